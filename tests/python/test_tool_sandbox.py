"""The sandbox. Every attempt is aimed at a file or socket that the test made."""
import ctypes
import errno
import os
import re
import signal
import socket
from pathlib import Path

import pytest

from tool_support import bmp, grey, parse_report, tools_fixture  # noqa: F401

WORKED, STOPPED, KILLED = 0, 1, -signal.SIGSYS
SYS_LANDLOCK_CREATE_RULESET = 444
CONVERT = ["--to=rgba", "-o", "out", "good"]


@pytest.fixture(autouse=True)
def whole_sandbox(tools, needs):
    needs("SANDBOX")
    # Ask the kernel, not the tool: a sandbox that is broken must fail these tests.
    landlock_abi = ctypes.CDLL(None).syscall(SYS_LANDLOCK_CREATE_RULESET, None, 0, 1)
    if landlock_abi < 1 or "Seccomp_filters" not in Path("/proc/self/status").read_text():
        pytest.skip("this kernel lacks seccomp or Landlock")
    tools.put("out/old", b"keep")


def without(tools, *layers):
    if "landlock" in layers:
        tools.make_fail("landlock_create_ruleset", errno.ENOSYS)
    if "seccomp" in layers:  # the mock's own filter is the last that can be loaded
        tools.make_fail("prctl", errno.EINVAL, 0, 0xFF, 22)
        tools.make_fail("seccomp", errno.ENOSYS)


def probe(tools, sandbox, folder, action, target, **options):
    return tools.run("tests/sandbox_probe", sandbox, folder, action, target, **options).returncode


@pytest.mark.parametrize("folder", ["-", "out"])
@pytest.mark.parametrize("action, target, expected", [
    ("create", "new", STOPPED), ("create", "out/../new", STOPPED), ("overwrite", "good", STOPPED),
    ("overwrite", "out/old", STOPPED), ("truncate", "good", STOPPED), ("remove", "good", STOPPED),
    ("chmod", "good", STOPPED), ("fork", "-", STOPPED), ("map-code", "-", STOPPED),
    ("execute", "./script", KILLED), ("connect", "socket", KILLED), ("read", "good", WORKED),
    ("make-folder", "new", STOPPED), ("chmod-descriptor", "good", STOPPED),
    ("chown-descriptor", "good", STOPPED), ("move-in", "good", STOPPED),
    ("sysinfo", "-", WORKED), ("create-set-uid", "out/new", STOPPED),
    ("create-set-gid", "out/new", STOPPED), ("create-unnamed-set-uid", "out", STOPPED)])
def test_what_works_outside_the_sandbox_is_stopped_inside(tools, monkeypatch, folder, action,
                                                          target, expected):
    (tools.folder / tools.put("script", b"#!/bin/sh\n")).chmod(0o700)
    monkeypatch.chdir(tools.folder)  # a socket's path must be short
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind("socket")
        listener.listen()
        assert probe(tools, "on", folder, action, target) == expected
        assert probe(tools, "off", folder, action, target) == WORKED


def test_only_the_output_folder_takes_new_files(tools):
    (tools.folder / "out/door").symlink_to("..")
    assert probe(tools, "on", "-", "create", "out/new") == STOPPED
    assert probe(tools, "on", "out", "create", "out/door/new") == STOPPED
    assert probe(tools, "on", "out", "create", "out/new") == WORKED


@pytest.mark.parametrize("mode", ["ab", "r+b"])
@pytest.mark.parametrize("can_list", [True, False])
def test_an_inherited_descriptor_cannot_be_written_to(tools, mode, can_list):
    if not can_list:
        tools.make_fail("openat", errno.ENOENT, 2, os.O_DIRECTORY, os.O_DIRECTORY)
    with open(tools.folder / "out/old", mode) as file:
        for sandbox, expected in (("on", STOPPED), ("off", WORKED)):
            assert probe(tools, sandbox, "-", "write-descriptor", str(file.fileno()),
                         pass_fds=[file.fileno()]) == expected


def test_an_inherited_read_write_file_can_still_be_an_input(tools):
    with open(tools.folder / "good", "r+b") as file:
        assert tools.validate(f"/dev/fd/{file.fileno()}", pass_fds=[file.fileno()]).returncode == 0


@pytest.mark.parametrize("command", [["rle-validate"], ["rle-convert", "--to=rgba", "-o-"]])
def test_a_descriptor_of_another_process_is_refused_with_the_reason(tools, command):
    with open(tools.folder / "good", "rb") as file:
        path = f"/proc/{os.getpid()}/fd/{file.fileno()}"
        result = tools.run(*command, path)
        assert result.returncode == 5 and b"name it /dev/fd/N" in result.stdout + result.stderr
        assert tools.run(*command, "--sandbox=off", path).returncode == 0


@pytest.mark.parametrize("missing", ["landlock", "seccomp"])
def test_either_layer_alone_keeps_rle_validate_from_writing(tools, missing):
    without(tools, missing)
    for action, target in [("create", "new"), ("overwrite", "good"), ("remove", "good")]:
        assert probe(tools, "on", "-", action, target) == STOPPED


@pytest.mark.parametrize("missing", [[], ["landlock"]])
@pytest.mark.parametrize("action", ["read", "open-path", "stat", "read-descriptor"])
def test_the_sandbox_of_framed_reaches_no_file(tools, missing, action):
    without(tools, *missing)
    with open(tools.folder / "good", "rb") as file:
        target = str(file.fileno()) if action == "read-descriptor" else "good"
        for sandbox, expected in (("no-files", STOPPED), ("on", WORKED)):
            assert probe(tools, sandbox, "-", action, target, pass_fds=[file.fileno()]) == expected


@pytest.mark.parametrize("tool, flag", [("rle-validate", "-j2"), ("rle-convert", "--to=rgba")])
@pytest.mark.parametrize("mode, missing, is_claimed", [
    ("require", [], True), ("auto", ["landlock"], True), ("auto", ["seccomp"], False),
    ("off", [], False)])
def test_no_file_access_is_claimed_only_when_it_is_so(tools, tool, flag, mode, missing, is_claimed):
    without(tools, *missing)
    status, [(report, _)] = tools.answers(tool, [bmp()], flag, f"--sandbox={mode}")
    assert (status, "file_access" in report) == (0, is_claimed)
    assert "file_access" not in tools.reports("good")[1][0]


def confinement_of(process):
    """Of each thread: whether it may gain privileges, and how many filters it has."""
    pattern = r"NoNewPrivs:\s(\d).*Seccomp_filters:\s(\d+)"
    return {tuple(map(int, re.search(pattern, path.read_text(), re.S).groups()))
            for path in Path(f"/proc/{process}/task").glob("*/status")}


@pytest.mark.parametrize("mode, name", [("require", "seccomp+landlock"), ("off", "none")])
def test_every_thread_is_as_confined_as_the_report_says(tools, mode, name):
    [ours] = confinement_of("self")
    with tools.start("--json", "-j3", "--files-from=-", f"--sandbox={mode}") as process:
        process.stdin.write(b"good\n")
        assert parse_report(process.stdout.readline())["sandbox"] == name
        assert confinement_of(process.pid) == {ours if mode == "off" else (1, ours[1] + 1)}
    assert process.returncode == 0


@pytest.mark.parametrize("missing, left", [
    (["landlock"], "seccomp"), (["seccomp"], "landlock"), (["landlock", "seccomp"], "none")])
def test_a_missing_layer_is_reported_and_fails_require(tools, missing, left):
    without(tools, *missing)
    for result in (tools.validate("--sandbox=require", "bad"),
                   tools.convert("--sandbox=require", *CONVERT)):
        assert (result.returncode, result.stdout) == (6, b"")
    assert "good.rgba" not in tools.files()

    status, [report] = tools.reports("good")
    assert (status, report["sandbox"]) == (0, left)
    assert tools.convert(*CONVERT).returncode == 0
    assert tools.files()["good.rgba"] == grey(1)


def test_rle_convert_parses_nothing_before_it_is_confined(tools):
    """A kill on loading the filter must come before any result."""
    tools.make_fail("landlock_restrict_self", "kill")
    result = tools.convert(*CONVERT, "bad")
    assert (result.returncode, result.stderr, list(tools.files())) == (KILLED, b"", ["old"])
