"""The Python examples of release 1.1.0, on today's package and tools. See test_release.py."""
import hashlib
import os
import re
import subprocess
import sys

import pytest

import rleguard
from tool_support import REPO, bmp

RELEASE = REPO / "tests/release-1.1.0"


@pytest.fixture
def python(needs, build_dir, monkeypatch, tmp_path):
    needs("SANDBOX")
    monkeypatch.setenv("PATH", str(build_dir), prepend=os.pathsep)
    return lambda *arguments: subprocess.run([sys.executable, *arguments], cwd=tmp_path, text=True,
                                             stdout=subprocess.PIPE)


def test_the_code_in_the_old_guides_runs(python):
    code = "".join(re.findall(r"```python\n(.*?)```", (RELEASE / "examples.md").read_text(), re.S))
    result = python("-c", f"data, store = {bmp()!r}, print\n{code}"
                          "print(report.verdict, image.format, image.size, clean)")
    copy = rleguard.clean(bmp())
    assert (result.returncode, result.stdout) == (0, f"{copy}\n2 2 16\nvalid BMP (2, 2) {copy}\n")


def test_the_old_gate_keeps_only_the_valid_upload(python, tmp_path):
    good, bad = RELEASE / "inputs/bmp-2-bit.bmp", RELEASE / "inputs/trailing-data.bmp.bmp"
    result = python(RELEASE / "upload_gate.py", ".", bad, good)
    assert result.returncode == 1
    assert re.search(r": refused: invalid: .*trailing-data.*\n.*: kept as ", result.stdout)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {
        hashlib.sha256(good.read_bytes()).hexdigest(): good.read_bytes()}
