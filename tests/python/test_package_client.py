"""rleguard.Client, with the real tools and with mock ones that fail."""
import contextlib
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import rleguard
from package_support import (CORPUS, ENDLESS, NO_LIMITS, each_policy,  # noqa: F401
                             new_client_fixture, tool_reports)
from tool_support import CHECKER, HANG_SECONDS, INVALID, bmp, wait_until

# It answers "valid", except that it runs a request that starts with "do " as Python.
MOCK_TOOL = f"""#!{sys.executable} -S
import os, sys, time
VALID = b'{{"size":0,"verdict":"valid","file_access":false,"later":1,"findings":[]}}\\n'
while line := sys.stdin.buffer.readline():
    if int(line) > 1 << 20:
        time.sleep({HANG_SECONDS})
    request = sys.stdin.buffer.read(int(line))
    exec(request[3:]) if request.startswith(b"do ") else os.write(1, VALID)
"""


def children(parent=None):
    found = set()
    for status in Path("/proc").glob("[0-9]*/status"):
        with contextlib.suppress(OSError):
            if f"\nPPid:\t{parent or os.getpid()}\n".encode() in status.read_bytes():
                found.add(int(status.parent.name))
    return found


@pytest.fixture(name="client")
def client_fixture(new_client):
    with new_client() as client:
        yield client


def mock_tools(folder, text=MOCK_TOOL):
    for tool in ("rle-validate", "rle-convert"):
        (folder / tool).write_text(text)
        (folder / tool).chmod(0o755)
    return folder


@each_policy
def test_every_corpus_file_gets_the_same_report_three_ways(build_dir, new_client, options, flags):
    with new_client(sandbox="off", **options) as client:
        for path, expected in zip(CORPUS, tool_reports(build_dir, flags, CORPUS)):
            report = client.validate(path.read_bytes())
            assert report.to_dict() == expected, path.name
            assert report == rleguard.validate(path.read_bytes(), **options)


def test_a_palette_reaches_the_tool(new_client):
    with new_client(palette=b"\1\2\3") as client:
        for data in map(Path.read_bytes, CORPUS):
            assert client.validate(data) == rleguard.validate(data, palette=b"\1\2\3")


def test_the_report_says_that_no_file_can_be_opened(needs, client):
    needs("SANDBOX")
    report = client.validate(bmp())
    assert ("seccomp" in report.sandbox, report.file_access) == (True, False)
    CHECKER.validate(report.to_dict())


def test_any_bytes_like_object_of_any_size_can_be_sent(client):
    for data in (b"", bytearray(bmp()), memoryview(bmp() * 2)[::2], memoryview(bmp()).cast("H"),
                 bmp() + bytes(3 << 20)):
        assert client.validate(data) == rleguard.validate(data)
    with pytest.raises(TypeError, match="bytes-like"):
        client.validate("a.bmp")


def test_threads_get_their_own_answers(client):
    files = [path.read_bytes() for path in CORPUS] * 3
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(client.validate, files)) == list(map(rleguard.validate, files))


def test_one_process_serves_all_and_is_replaced_if_it_dies_while_idle(new_client):
    others = children()
    with new_client() as client:
        [tool] = children() - others
        assert client.validate(bmp()) and not client.validate(bmp()[:-5])
        assert children() - others == {tool}
        os.kill(tool, signal.SIGKILL)
        wait_until(lambda: os.waitid(os.P_PID, tool, os.WEXITED | os.WNOHANG | os.WNOWAIT))
        assert client.validate(bmp())
    assert children() == others
    with pytest.raises(ValueError, match="closed"):
        client.validate(bmp())


def test_a_client_that_is_dropped_ends_its_process(new_client):
    others = children()
    assert new_client().validate(bmp())
    assert children() == others


def test_a_forked_child_leaves_the_parents_process_alone(client):
    tools = children()
    child = os.fork()
    if child == 0:
        try:
            has_its_own = client.validate(bmp()) and children()
            client.close()
            os._exit(0 if has_its_own else 1)
        finally:
            os._exit(2)
    assert os.waitpid(child, 0)[1] == 0
    assert client.validate(bmp()) and children() == tools


def test_a_fork_while_another_thread_looks_at_the_tool_harms_neither(client):
    tools = children()
    with client._validator._connection.child._waitpid_lock:  # Popen.poll() holds this lock.
        child = os.fork()
        if child == 0:
            os._exit(0)
    try:
        wait_until(lambda: os.waitid(os.P_PID, child, os.WEXITED | os.WNOHANG | os.WNOWAIT))
    finally:
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
    assert client.validate(bmp()) and children() == tools


def test_the_tool_does_not_get_the_secrets_in_the_environment(tmp_path, monkeypatch):
    monkeypatch.setenv("PASSWORD", "secret")
    monkeypatch.setenv("LD_LIBRARY_PATH", str(tmp_path))
    with rleguard.Client(tools=mock_tools(tmp_path), timeout=HANG_SECONDS) as client:
        assert client.validate(b"do assert 'PASSWORD' not in os.environ; "
                               b"assert 'LD_LIBRARY_PATH' in os.environ; os.write(1, VALID)")


def test_the_largest_max_work_is_no_limit_as_in_the_tool(new_client):
    data = (INVALID / "limit-work.rle-dib.bin").read_bytes()
    report = rleguard.validate(data, max_work=2**64 - 1)
    assert "limit-work" not in [finding.code for finding in report.findings]
    with new_client(max_work=2**64 - 1) as client:
        assert client.validate(data) == report


@pytest.mark.parametrize("fault, error", [
    (b"os._exit(0)", "ended without an answer"),
    (b"os.write(1, VALID[:-1]); os._exit(0)", "ended without an answer"),
    (b"os.write(1, b'[]\\n')", "not a report"),
    (b"os.write(1, b'{\"verdict\":\"valid\"}\\n')", "not a report"),
    (b"os.write(1, VALID * 2)", "more than one answer"),
    (b"os.write(1, b' ' * (8 << 20))", "too long"),
    (b"os.write(1, VALID.replace(b'\"later\":1', b'\"outputs\":[{\"size\":9}]'))", "too long"),
])
def test_a_tool_that_fails_refuses_that_upload_only(tmp_path, fault, error):
    with rleguard.Client(tools=mock_tools(tmp_path), timeout=HANG_SECONDS) as client:
        report = client.validate(b"do " + fault)
        assert (bool(report), report.verdict) == (False, "unreadable")
        assert error in report.error
        CHECKER.validate(report.to_dict())
        assert client.validate(b"next")


@pytest.mark.parametrize("fault", [
    b"os.write(1, VALID)",
    b"os.write(1, VALID.replace(b'\"later\":1', b'\"outputs\":[{\"size\":9}]') + b'cut'); exit()"])
def test_cleaning_without_a_whole_output_is_refused(tmp_path, fault):
    with rleguard.Client(tools=mock_tools(tmp_path), timeout=HANG_SECONDS) as client:
        with pytest.raises(rleguard.Refused, match="unreadable"):
            client.clean(b"do " + fault)


@pytest.mark.parametrize("upload", [b"do time.sleep(120)", bytes(2 << 20)],
                         ids=["no answer", "not even read"])
def test_a_tool_that_hangs_is_ended(tmp_path, upload):
    others = children()
    with rleguard.Client(tools=mock_tools(tmp_path), timeout=0.1) as client:
        assert "in time" in client.validate(upload).error
        assert children() == others


def test_an_interrupted_call_leaves_no_answer_for_the_next(tmp_path):
    late = b"do os.kill(os.getppid(), 2); time.sleep(1); os.write(1, b'late\\n')"
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    with rleguard.Client(tools=mock_tools(tmp_path), timeout=HANG_SECONDS) as client:
        with pytest.raises(KeyboardInterrupt):
            client.validate(late)
        signal.signal(signal.SIGINT, handler)
        assert client.validate(b"next")


def test_a_tool_that_cannot_start_raises_at_once(tmp_path):
    with pytest.raises(FileNotFoundError, match="rle-validate is not in"):
        rleguard.Client(tools=tmp_path)
    with pytest.raises(OSError, match=r"\(no sandbox\) when it was started"):
        rleguard.Client(tools=mock_tools(tmp_path, "#!/bin/sh\necho no sandbox >&2; exit 6\n"))


@pytest.mark.parametrize("layers", ["none", "landlock"])
def test_a_tool_that_is_not_confined_gets_no_file_unless_the_sandbox_is_off(tmp_path, layers):
    unconfined = MOCK_TOOL.replace('"file_access":false', f'"sandbox":"{layers}"')
    others = children()
    for options in ({}, {"sandbox": "auto"}):
        with pytest.raises(OSError, match=f"'{layers}'.*sandbox='off'"):
            rleguard.Client(tools=mock_tools(tmp_path, unconfined), **options)
    assert children() == others
    assert rleguard.Client(tools=tmp_path, sandbox="off", timeout=HANG_SECONDS).validate(b"file")

    (tmp_path / "rle-validate").write_text(MOCK_TOOL)
    with rleguard.Client(tools=tmp_path, timeout=HANG_SECONDS) as client:
        with pytest.raises(OSError, match="sandbox='off'"):
            client.clean(f"do open({str(tmp_path / 'seen')!r}, 'w')".encode())
    assert not (tmp_path / "seen").exists()


def test_the_tool_cannot_write_to_our_standard_error(tmp_path, capfd):
    with rleguard.Client(tools=mock_tools(tmp_path), timeout=HANG_SECONDS) as client:
        assert client.validate(b"do os.write(2, b'forged log line'); os.write(1, VALID)")
    assert capfd.readouterr().err == ""


def test_the_timeout_covers_the_wait_for_a_turn(tmp_path):
    """The first request is held until the second has given up."""
    started, released = tmp_path / "started", tmp_path / "released"
    slow = (f"do open({str(started)!r}, 'w')\n"
            f"while not os.path.exists({str(released)!r}): time.sleep(0.01)\nos.write(1, VALID)")
    with (rleguard.Client(tools=mock_tools(tmp_path), timeout=HANG_SECONDS) as client,
          ThreadPoolExecutor(1) as pool):
        first = pool.submit(client.validate, slow.encode())
        wait_until(started.exists)
        second = client.validate(b"second", timeout=0.05)
        released.touch()
        assert (second.verdict, "busy" in second.error) == ("unreadable", True)
        assert first.result()


def test_the_tool_outlives_the_thread_that_started_it(new_client):
    others = children()
    with ThreadPoolExecutor(1) as pool:
        client = pool.submit(new_client).result()
    with client:
        tools = children() - others
        assert client.validate(bmp()) and children() - others == tools


def process_fields(pid):
    """The fields of /proc/PID/stat from the state on. A process that is gone counts as a zombie."""
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    except OSError:
        return ["Z"]


def test_the_tool_ends_when_its_parent_is_killed_during_a_request(needs, build_dir):
    needs("SANDBOX")
    script = f"""import sys, rleguard
client = rleguard.Client(tools={str(build_dir)!r}, timeout=1e9, **{NO_LIMITS})
client.clean(sys.stdin.buffer.read())"""
    with subprocess.Popen([sys.executable, "-c", script], stdin=subprocess.PIPE) as parent:
        try:
            parent.stdin.write(ENDLESS)
            parent.stdin.close()
            wait_until(lambda: len(children(parent.pid)) == 2)
            tools = children(parent.pid)
            # The twelfth field counts the processor's time, in hundredths of a second.
            wait_until(lambda: any(int(process_fields(tool)[11]) > 20 for tool in tools))
        finally:
            parent.kill()
    try:
        wait_until(lambda: all(process_fields(tool)[0] == "Z" for tool in tools))
    except AssertionError:
        for tool in tools:
            if process_fields(tool)[0] != "Z":
                os.kill(tool, signal.SIGKILL)
        raise


@pytest.mark.parametrize("options, error", [
    ({"timeout": 0}, ValueError), ({"timeout": float("nan")}, ValueError),
    ({"timeout": "1"}, TypeError), ({"sandbox": True}, ValueError), ({"max_byte": 1}, TypeError)])
def test_a_wrong_argument_raises(build_dir, options, error):
    with pytest.raises(error, match=next(iter(options))):
        rleguard.Client(tools=build_dir, **options)
