"""The upload gates in examples/, and the Python in docs/uploads.md."""
import hashlib
import importlib.util
import io
import os
import re
import shutil
import subprocess
import sys

import pytest

from tool_support import RLE_DIB, bmp


@pytest.fixture
def valid():
    return RLE_DIB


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


def test_the_gate_keeps_only_what_is_valid(upload_gate, gate, valid, tmp_path):
    kept = gate.admit(io.BytesIO(valid))
    for data, reason in [(valid[:-1], "invalid"), (valid + b"<?php", "trailing-data"),
                         (b"", "unsupported"), (valid + bytes(16 << 20), "over-limit")]:
        with pytest.raises(upload_gate.Refused, match=reason):
            gate.admit(io.BytesIO(data))
    assert gate.admit(io.BytesIO(valid)) == kept
    assert list(tmp_path.iterdir()) == [tmp_path / hashlib.sha256(valid).hexdigest()]
    assert kept.read_bytes() == valid


def test_the_gate_refuses_when_its_checker_dies(upload_gate, valid, tmp_path, monkeypatch):
    """The mock answers the client's first, empty request, and ends at the next."""
    (tmp_path / "store").mkdir()
    (tmp_path / "rle-validate").write_text("""#!/bin/sh
        read size; echo '{"size":0,"verdict":"unsupported","findings":[]}'
        read size""")
    (tmp_path / "rle-validate").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    gate = upload_gate.Gate(tmp_path / "store")
    with pytest.raises(upload_gate.Refused, match="unreadable: .* without an answer"):
        gate.admit(io.BytesIO(valid))
    assert not list(gate.store.iterdir())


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


@pytest.mark.skipif(not shutil.which("node"), reason="needs node")
def test_the_node_gate_keeps_the_environment_from_its_tool(repo_dir, tmp_path):
    (tmp_path / "rle-validate").write_text("""#!/bin/sh
        read size; printf '{"verdict":"%s","findings":[]}\\n' "${PASSWORD:-valid}" """)
    (tmp_path / "rle-validate").chmod(0o755)
    command = [shutil.which("node"), repo_dir / "examples/upload_gate.js", os.devnull]
    environment = {**os.environ, "PATH": str(tmp_path), "PASSWORD": "secret"}
    assert subprocess.check_output(command, env=environment).endswith(b": valid\n")


def test_the_code_in_the_guide_runs(upload_gate, repo_dir):
    page = (repo_dir / "docs/uploads.md").read_text(encoding="utf-8")
    code = "".join(re.findall(r"```python\n(.*?)```", page, re.S))
    script = f"data = {bmp()!r}\n{code}print(report.verdict, image.format)"
    assert subprocess.check_output([sys.executable, "-c", script]) == b"2 2 16\nvalid BMP\n"
