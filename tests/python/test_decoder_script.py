"""scripts/test-decoder tells each kind of fault, and docs/testing-decoders.md is true."""
import os
import re
import shlex
import subprocess
import sys

import PIL
import pytest

from tool_support import HANG_SECONDS, REPO

GUIDE = (REPO / "docs/testing-decoders.md").read_text()
ONE_FILE = ["--format", "utah", "--sound", "1", "--flawed", "0"]


@pytest.fixture(name="run")
def run_fixture(build_dir, tmp_path):
    def run(*arguments):
        path = f"{build_dir}{os.pathsep}{os.environ['PATH']}"
        command = [sys.executable, REPO / "scripts/test-decoder", f"--timeout={HANG_SECONDS}"]
        return subprocess.run([*command, *arguments], env=os.environ | {"PATH": path}, cwd=tmp_path,
                              text=True, capture_output=True, timeout=2 * HANG_SECONDS)
    return run


def test_our_own_decoder_has_no_faults(run):
    result = run("--format", "mohawk", "--sound", "3", "--",
                 "rle-convert", "--format", "mohawk", "--to", "rgba", "-o", "-", "{}")
    assert result.returncode == 0 and re.fullmatch(r"\d\d files; no faults\n", result.stdout)


@pytest.mark.parametrize("script, fault", [
    ("exit 3", "refuses a sound file (status 3)"),
    ("kill -KILL $$", "dies (signal 9)"),
    ("exit 134", "dies (status 134)"),
    ("printf abc", "other pixels (3 bytes, not "),
    ('cat "${0%.*}.rgba" "$0"', "other pixels (more bytes, not "),
    ('printf "?!?!"; tail -c +5 "${0%.*}.rgba"', "other pixels (image 0, x 0, y 0 is 3f213f21, "),
])
def test_a_fault_is_named(run, script, fault):
    result = run(*ONE_FILE, "--", "sh", "-c", script)
    assert result.returncode == 1 and result.stdout.startswith(f"utah.sound.1.rle: {fault}")


@pytest.mark.parametrize("script", ["sleep 999", "yes", "exec >&-; sleep 999"])
def test_a_decoder_that_does_not_end_is_stopped(run, script):
    result = run(*ONE_FILE, "--timeout", "0.1", "--", "sh", "-c", script)
    assert (result.returncode, result.stdout.splitlines()[-1]) == (1, "1 files; hangs: 1")


@pytest.mark.parametrize("script, summary", [
    ('sleep 999 & cat "${0%.*}.rgba"', "no faults"), ("yes & exit 3", "refuses a sound file: 1")])
def test_a_child_that_keeps_the_output_open_is_no_hang(run, script, summary):
    result = run(*ONE_FILE, "--", "sh", "-c", script)
    assert result.stdout.splitlines()[-1] == f"1 files; {summary}"


@pytest.mark.parametrize("arguments, message", [
    ([*ONE_FILE, "no-such-decoder"], "no-such-decoder"),
    ([*ONE_FILE, "--", "sh", "-c", "no-such-decoder"], "could not be run"),
    (["--format", "png", "true"], "unknown format"),
    ([*ONE_FILE, "--sound", "0", "true"], "no files"),
    ([*ONE_FILE, "--timeout", "0", "true"], "--timeout")])
def test_a_test_that_cannot_be_made_is_no_fault_of_the_decoder(run, arguments, message):
    result = run(*arguments)
    assert (result.returncode, result.stdout) == (2, "") and message in result.stderr


def test_the_guide_s_command_finds_faults_of_pillow(run, tmp_path):
    [command] = re.findall(r"^scripts/test-decoder (.*) /usr/bin/python3 (.*)", GUIDE, re.M)
    result = run(*shlex.split(command[0]), sys.executable, REPO / command[1])
    assert result.returncode == 1 and "accepts a broken file" in result.stdout
    assert sum("bmp.sound." in line for line in result.stdout.splitlines()) < 8
    assert (tmp_path / "files/manifest.jsonl").is_file()
    if not PIL.__version__.startswith("9.4."):
        pytest.skip("the guide's output is that of Pillow 9.4, so it was not compared")
    [shown] = re.findall(r"```text\n(.*?)```", GUIDE, re.S)
    assert set(shown.splitlines()) <= set(result.stdout.splitlines())
