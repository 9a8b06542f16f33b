"""The programs in examples/. test_package_examples.py has those that use the Python package."""
import os
import shutil
import subprocess

import pytest

from tool_support import HANG_SECONDS


@pytest.fixture
def valid(repo_dir):
    return (repo_dir / "corpus/valid/rle-dib-nine-patch.bin").read_bytes()


def decode(build_dir, data):
    return subprocess.run([build_dir / "tests/example_decode"], input=data, capture_output=True)


def pam_pixels(stream):
    pixels = b""
    while stream:
        header, stream = stream.split(b"ENDHDR\n", 1)
        fields = dict(line.split() for line in header.splitlines()[1:])
        size = int(fields[b"WIDTH"]) * int(fields[b"HEIGHT"]) * int(fields[b"DEPTH"])
        assert len(stream) >= size
        pixels, stream = pixels + stream[:size], stream[size:]
    return pixels


@pytest.mark.parametrize("extension", ["bin", "bmp", "avi", "rle", "tbmp"])
def test_decode_gives_the_pixels_of_rle_convert(build_dir, repo_dir, extension):
    files = sorted(repo_dir.glob(f"corpus/valid/*.{extension}"))[:4]
    assert files
    expected = subprocess.check_output([build_dir / "rle-convert", "--straight-alpha",
                                        "--to", "rgba", "-o", "-", *files])
    results = [decode(build_dir, file.read_bytes()) for file in files]
    assert [result.returncode for result in results] == [0] * len(files)
    assert b"".join(pam_pixels(result.stdout) for result in results) == expected


def test_decode_writes_nothing_for_a_cut_file(build_dir, valid):
    result = decode(build_dir, valid[:-1])
    assert (result.returncode, result.stdout) == (1, b"")
    assert b"[record-payload-truncated]" in result.stderr


def test_decode_refuses_a_long_input_rather_than_cutting_it(build_dir, valid):
    result = decode(build_dir, valid + bytes(16 << 20))
    assert (result.returncode, result.stdout) == (1, b"")
    assert b"[limit-bytes]" in result.stderr


@pytest.fixture
def node(repo_dir, tmp_path, valid):
    """Runs Node in a folder with the files "good" and "cut", and finds the tool in `folder`."""
    program = shutil.which("node")
    if not program:
        pytest.skip("needs node, so examples/upload_gate.js IS NOT TESTED")
    (tmp_path / "good").write_bytes(valid)
    (tmp_path / "cut").write_bytes(valid[:-1])

    def run(folder, *arguments):
        return subprocess.run([program, *arguments], cwd=tmp_path, text=True, capture_output=True,
                              env={**os.environ, "PATH": str(folder)}, timeout=HANG_SECONDS)
    return run


def test_the_node_gate_gives_each_upload_its_verdict(node, build_dir, repo_dir):
    gate = repo_dir / "examples/upload_gate.js"
    assert node(build_dir, gate, "good").returncode == 0
    result = node(build_dir, gate, "good", "cut", os.devnull, "good")
    assert result.returncode == 1
    assert [line.split()[1] for line in result.stdout.splitlines()] == [
        "valid", "invalid", "unsupported", "valid"]


def test_the_node_gate_refuses_without_its_tool(node, repo_dir, tmp_path):
    result = node(tmp_path, repo_dir / "examples/upload_gate.js", "good")
    assert (result.returncode, result.stdout) == (1, '"good": unreadable\n')


@pytest.mark.parametrize("fault, timeout_ms", [("exit", 120_000), ("exec /bin/sleep 120", 100)])
def test_the_node_gate_recovers_from_a_tool_that_fails(node, build_dir, repo_dir, tmp_path, fault,
                                                       timeout_ms):
    (tmp_path / "rle-validate").write_text(f"#!/bin/sh\n{fault}\n")
    (tmp_path / "rle-validate").chmod(0o755)
    script = f"""(async () => {{
        const gate = new (require(process.argv[1]).Gate)({timeout_ms});
        const upload = require("fs").readFileSync("good");
        console.log((await gate.check(upload)).verdict);
        [process.env.PATH, gate.timeoutMs] = [process.argv[2], 120000];
        console.log((await gate.check(upload)).verdict);
        gate.close();
    }})()"""
    result = node(tmp_path, "-e", script, repo_dir / "examples/upload_gate.js", build_dir)
    assert result.stdout.split() == ["unreadable", "valid"]
