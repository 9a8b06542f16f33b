"""scripts/test-decoder tells each kind of fault, and docs/testing-decoders.md is true."""
import json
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
    ([*ONE_FILE, "--only", "coding-rle8", "true"], "no files"),
    ([*ONE_FILE, "--timeout", "0", "true"], "--timeout")])
def test_a_test_that_cannot_be_made_is_no_fault_of_the_decoder(run, arguments, message):
    result = run(*arguments)
    assert (result.returncode, result.stdout) == (2, "") and message in result.stderr


def test_variants_are_printed_and_can_be_left_out(run, tmp_path):
    def tried(*flags):
        result = run("--format", "bmp", "--sound", "30", "--flawed", "0", *flags, "false")
        lines = re.findall(r"^(\S+): refuses .* \[(.*)\]$", result.stdout, re.M)
        return {name: variant.split() for name, variant in lines}, result

    everything, _ = tried("-o", "files")
    manifest = map(json.loads, (tmp_path / "files/manifest.jsonl").read_text().splitlines())
    assert everything == {entry["file"]: entry["variant"] for entry in manifest}

    some, result = tried("--without", "coding-rle8, top-down", "--without=depth-4")
    assert some and some == {name: words for name, words in everything.items()
                             if not {"coding-rle8", "top-down", "depth-4"} & set(words)}
    assert f"{len(some)} files ({30 - len(some)} left out); " in result.stdout

    some, _ = tried("--only", "header-40,coding-rle8")
    assert some and some == {name: words for name, words in everything.items()
                             if {"header-40", "coding-rle8"} <= set(words)}

    some, result = tried("--without", "coding-rel8")
    assert some == everything and "no file has the variant coding-rel8" in result.stderr


@pytest.mark.parametrize("macro, flaw", [
    ("SOUND", None), ("UNCHECKED_INDEX", "palette-index-out-of-range"),
    ("UNCHECKED_DELTA", "pixel-data-truncated")])
def test_a_missing_check_in_a_c_decoder_is_caught(run, tmp_path, macro, flaw):
    def build(source, *flags, **options):
        return subprocess.run(["cc", "-fsanitize=address", "-xc", source, *flags, "-o", "decoder"],
                              cwd=tmp_path, **options).returncode == 0

    if not build("-", input=b"int main(void) { return 0; }"):
        pytest.skip("cc cannot build with AddressSanitizer")
    assert build(REPO / "tests/decoders/rle8_bmp.c", f"-D{macro}")
    result = run("--format", "bmp", "--only", "header-40,coding-rle8", "./decoder")
    if flaw is None:
        assert result.returncode == 0 and result.stdout.endswith("; no faults\n")
    else:
        assert result.returncode == 1
        assert re.search(rf"^bmp\.{flaw}\.\d\.bmp: dies ", result.stdout, re.M)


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
