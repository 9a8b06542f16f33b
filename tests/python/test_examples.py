"""The programs in examples/."""
import hashlib
import importlib.util
import io
import os
import subprocess
import sys

import pytest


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
def upload_gate(build_dir, repo_dir, monkeypatch):
    monkeypatch.setenv("PATH", f"{build_dir}{os.pathsep}{os.environ['PATH']}")
    spec = importlib.util.spec_from_file_location("gate", repo_dir / "examples/upload_gate.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.fixture
def gate(upload_gate, tmp_path):
    gate = upload_gate.Gate(tmp_path)
    yield gate
    gate.close()


def test_the_gate_keeps_only_what_is_valid_with_one_process(upload_gate, gate, valid, tmp_path):
    kept = gate.admit(io.BytesIO(valid))
    checker = gate.checker
    for data, reason in [(valid[:-1], "invalid"), (valid + b"<?php", "trailing-data"),
                         (b"", "unsupported"), (valid + bytes(16 << 20), "over-limit")]:
        with pytest.raises(upload_gate.Refused, match=reason):
            gate.admit(io.BytesIO(data))
    assert gate.admit(io.BytesIO(valid)) == kept
    assert gate.checker is checker
    assert list(tmp_path.iterdir()) == [tmp_path / hashlib.sha256(valid).hexdigest()]
    assert kept.read_bytes() == valid


def test_the_gate_refuses_when_its_checker_dies_and_then_recovers(upload_gate, gate, valid):
    gate.admit(io.BytesIO(valid)).unlink()
    gate.checker.kill()
    gate.checker.wait()
    with pytest.raises(upload_gate.Refused, match="no answer"):
        gate.admit(io.BytesIO(valid))
    assert not list(gate.store.iterdir())
    assert gate.admit(io.BytesIO(valid)).exists()


def test_the_gate_as_a_command(upload_gate, valid, tmp_path):
    (tmp_path / "store").mkdir()
    (tmp_path / "good").write_bytes(valid)
    (tmp_path / "cut").write_bytes(valid[:-1])
    command = [sys.executable, upload_gate.__file__, "store"]
    assert subprocess.run([*command, "good"], cwd=tmp_path).returncode == 0
    result = subprocess.run([*command, "cut", "absent", "good"], cwd=tmp_path, text=True,
                            capture_output=True)
    assert result.returncode == 1
    assert [line.split()[1] for line in result.stdout.splitlines()] == [
        "refused:", "refused:", "kept"]
