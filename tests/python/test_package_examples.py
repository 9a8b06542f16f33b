"""The upload gates in examples/, and the Python in docs/uploads.md."""
import hashlib
import importlib.util
import io
import os
import re
import subprocess
import sys

import pytest

import rleguard
from tool_support import REPO, RLE_DIB, bmp

POLICY = REPO / "policies/clean.policy"


@pytest.fixture
def valid():
    return RLE_DIB


@pytest.fixture
def upload_gate(needs, build_dir, repo_dir, monkeypatch):
    needs("SANDBOX")
    needs("SHA256")
    monkeypatch.setenv("PATH", f"{build_dir}{os.pathsep}{os.environ['PATH']}")
    spec = importlib.util.spec_from_file_location("gate", repo_dir / "examples/upload_gate.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.fixture
def gate(upload_gate, tmp_path):
    gate = upload_gate.Gate(POLICY, tmp_path)
    yield gate
    gate.close()


def test_the_gate_keeps_only_clean_copies(upload_gate, gate, valid, tmp_path):
    kept, dropped = gate.admit(io.BytesIO(valid + b"<?php"))
    assert "hidden-bytes" in dropped
    for data, reason in [(valid[:-1], "invalid"), (b"", "invalid"),
                         (valid + bytes(16 << 20), "over-limit")]:
        with pytest.raises(upload_gate.Refused, match=reason):
            gate.admit(io.BytesIO(data))
    assert gate.admit(io.BytesIO(valid))[0] == kept
    clean = rleguard.clean(valid)
    assert list(tmp_path.iterdir()) == [tmp_path / hashlib.sha256(clean).hexdigest()]
    assert kept.read_bytes() == clean


def test_the_gate_refuses_when_its_cleaner_dies(upload_gate, valid, tmp_path, monkeypatch):
    """The mock answers the client's first, empty request, and ends at the next."""
    (tmp_path / "store").mkdir()
    (tmp_path / "rle-convert").write_text("""#!/bin/sh
        read size; echo '{"size":0,"verdict":"unsupported","file_access":false,"findings":[]}'
        read size""")
    (tmp_path / "rle-convert").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    gate = upload_gate.Gate(POLICY, tmp_path / "store")
    with pytest.raises(upload_gate.Refused, match="unreadable: .* without an answer"):
        gate.admit(io.BytesIO(valid))
    assert not list(gate.store.iterdir())


def test_the_gate_as_a_command(upload_gate, valid, tmp_path):
    (tmp_path / "store").mkdir()
    (tmp_path / "good").write_bytes(valid)
    (tmp_path / "cut").write_bytes(valid[:-1])
    command = [sys.executable, upload_gate.__file__, POLICY, "store"]
    assert subprocess.run([*command, "good"], cwd=tmp_path).returncode == 0
    result = subprocess.run([*command, "cut", "absent", "good"], cwd=tmp_path, text=True,
                            capture_output=True)
    assert result.returncode == 1
    assert [line.split()[1] for line in result.stdout.splitlines()] == [
        "refused:", "refused:", "kept"]


def test_the_code_in_the_readme_runs(repo_dir):
    page = (repo_dir / "README.md").read_text(encoding="utf-8")
    [code] = re.findall(r"```python\n(.*?)```", page, re.S)
    script = f"data = {bmp() + b'more'!r}\n{code}"
    assert b"hidden-bytes" in subprocess.check_output([sys.executable, "-c", script])


def test_the_code_in_the_guide_runs(upload_gate, repo_dir, tmp_path):
    page = (repo_dir / "docs/uploads.md").read_text(encoding="utf-8")
    code = "".join(re.findall(r"```python\n(.*?)```", page, re.S))
    script = f"data = {bmp()!r}\n{code}print(report.verdict, image.format)"
    (tmp_path / "policies").symlink_to(repo_dir / "policies")
    assert subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path) == (
        b"('palette',)\n2 2 16\nvalid BMP\n")
