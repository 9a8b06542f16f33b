"""The programs in examples/. test_package_examples.py has those that use the Python package."""
import subprocess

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


@pytest.mark.parametrize("extension", ["bin", "bmp", "avi", "rle", "tbmp", "pcx", "tga", "ico"])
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
