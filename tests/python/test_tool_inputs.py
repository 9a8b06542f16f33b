"""How rle-validate finds and reads its inputs: directories, lists, pipes and changing files."""
import codecs
import ctypes
import errno
import fcntl
import hashlib
import json
import os
import resource
import select
import signal

import pytest

from tool_support import HANG_SECONDS, bmp, codes_of, parse_report, wait_until
from tool_support import tools_fixture  # noqa: F401


def test_directories_are_searched_depth_first_in_byte_order(tools):
    names = ["d/.hidden", "d/B", "d/a/1", "d/a/2/x", "d/a.b", "d/z", "d/é"]
    for name in reversed(names):
        tools.put(name, bmp())
    assert tools.verdicts("d/") == (0, [(name, "valid") for name in names])


def test_links_and_pipes_in_a_directory_are_unreadable(tools):
    tools.put("elsewhere/good", bmp())
    folder = tools.folder / "d"
    folder.mkdir()
    os.mkfifo(folder / "fifo")
    for name, target in [("to-file", "../good"), ("to-folder", "../elsewhere"), ("to-self", ".")]:
        (folder / name).symlink_to(target)
    assert tools.verdicts("d") == (5, [(f"d/{name}", "unreadable") for name in
                                       ("fifo", "to-file", "to-folder", "to-self")])
    assert tools.verdicts("d/to-file", "d/to-folder") == (
        0, [("d/to-file", "valid"), ("d/to-folder/good", "valid")])


def test_entries_swapped_after_the_listing_neither_block_nor_lead_outside(tools):
    for number in range(800):  # their reports fill the pipe, which holds the tool back
        tools.put(f"d/{number:0200}", b"")
    for name in ("d/w", "d/x", "d/y", "d/z/good", "elsewhere/good"):
        tools.put(name, bmp())
    with tools.start("--json", "-j1", "d") as process:
        process.stdout.read(1)
        for name in "wxyz":
            os.rename(tools.folder / "d" / name, tools.folder / name)
        os.mkfifo(tools.folder / "d/x")
        (tools.folder / "d/y").symlink_to("../good")
        (tools.folder / "d/z").symlink_to("../elsewhere")
        lines = process.communicate(timeout=HANG_SECONDS)[0].splitlines()
    assert [(r["path"], r["verdict"]) for r in map(parse_report, lines[800:])] == [
        (f"d/{name}", "unreadable") for name in "wxyz"]


@pytest.mark.parametrize("depth, status", [(256, 0), (257, 5)])
def test_a_tree_that_is_too_deep_is_unreadable(tools, depth, status):
    tools.put("d/" * depth + "good", bmp())
    assert tools.validate("d").returncode == status


def test_running_out_of_descriptors_is_unreadable(tools):
    tools.put("d/" * 40 + "good", bmp())
    assert tools.validate(
        "d", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (20, 20))
    ).returncode == 5


def test_a_directory_that_cannot_be_listed_is_unreadable(tools, needs):
    needs("SANDBOX")
    tools.put("d/good", bmp())
    tools.make_fail("getdents64", errno.EIO)
    assert tools.verdicts("d", "good") == (5, [("d", "unreadable"), ("good", "valid")])


@pytest.mark.parametrize("mark, encoding", [
    (b"", "utf-8"), (codecs.BOM_UTF8, "utf-8"), (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be")])
@pytest.mark.parametrize("ending", ["", "\r\n"])
def test_a_list_saved_on_windows_works(tools, mark, encoding, ending):
    names = ["good", tools.put(" é\u0a0a😀 ", bmp()), tools.put("-", bmp()), "bad"]
    tools.put("list", mark + ("\r\n\r\n".join(names) + ending).encode(encoding))
    assert tools.verdicts("--files-from", "list") == (
        1, list(zip(names, ["valid"] * 3 + ["invalid"])))


@pytest.mark.parametrize("entries, hint", [
    (b"good\0bad\0", "use -0"),
    ("good".encode("utf-16-le"), "UTF-8"),
    (b"./" * 2046 + b"good" + b"-not", "too long"),
    (codecs.BOM_UTF16_LE + "good".encode("utf-16-le") + b"x", "UTF-16"),
    (codecs.BOM_UTF16_LE + "good".encode("utf-16-le") + b"\0\xd8\n\0", "UTF-16"),
    (b"good\rbad\r", "lone CR"),
    (b"good \n", "spaces"),
    (b'"good"\n', "quotes"),
], ids=["zero", "utf16-unmarked", "long", "utf16-odd", "utf16-surrogate", "cr", "space", "quotes"])
def test_a_faulty_entry_is_not_taken_for_the_file_that_it_starts_with(tools, entries, hint):
    status, [report] = tools.reports("--files-from", "-", input=entries)
    assert status == 5 and hint in report["error"]


def test_a_line_of_spaces_is_blank_unless_a_file_has_that_name(tools):
    tools.put(" ", b"hidden")
    assert tools.verdicts("--files-from=-", input=b"  \t\r\ngood\n \n") == (
        3, [("good", "valid"), (" ", "unsupported")])


def test_a_directory_is_searched_in_a_saved_list_but_not_in_a_piped_one(tools):
    inside = [tools.put(name, bmp()) for name in ("d/a", "d/b/c")]
    (tools.folder / "empty").mkdir()
    entries = b"empty\nd\nbad\nd/b\n"
    assert tools.verdicts("--files-from", tools.put("list", entries)) == (
        1, list(zip([*inside, "bad", "d/b/c"], ["valid", "valid", "invalid", "valid"])))
    assert tools.verdicts("--files-from", tools.put("list", b"empty")) == (2, [])
    status, [report] = tools.reports("--files-from=-", input=b"d\n")
    assert status == 5 and "through a pipe" in report["error"]


def test_every_piped_path_gets_exactly_one_answer(tools):
    os.mkfifo(tools.folder / "fifo")
    names = [tools.put("a\nb\r", bmp()), "", ".", "fifo", "x" * 5000, "good"]
    _, reports = tools.reports("-0", "--files-from=-", input="\0".join(names).encode())
    assert [r["verdict"] for r in reports] == ["valid"] + ["unreadable"] * 4 + ["valid"]


def test_a_listed_fifo_is_refused_without_being_opened(tools):
    """Opening it would wake a waiting writer, and closing it would then kill that writer."""
    os.mkfifo(tools.folder / "fifo")
    in_open = 0x20
    libc = ctypes.CDLL(None)
    with open(libc.inotify_init1(os.O_NONBLOCK), "rb", buffering=0) as events:
        assert libc.inotify_add_watch(events.fileno(), bytes(tools.folder / "fifo"), in_open) >= 0
        status, [report] = tools.reports("--files-from=-", input=b"fifo\n")
        assert status == 5 and "a pipe" in report["error"]
        assert events.read(4096) is None
        os.close(os.open(tools.folder / "fifo", os.O_RDONLY | os.O_NONBLOCK))
        assert events.read(4096)


@pytest.mark.parametrize("arguments", [["d"], ["--files-from=list"]])
def test_a_leased_file_is_read_once_its_holder_lets_go(tools, arguments):
    tools.put("list", b"d/a")
    handler = signal.signal(signal.SIGIO, signal.SIG_IGN)
    with open(tools.folder / tools.put("d/a", bmp()), "r+b") as file:
        try:
            fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_WRLCK)
        except OSError:
            pytest.skip("this file system has no leases")
        with tools.start("--json", *arguments) as process:
            wait_until(lambda: fcntl.fcntl(file, fcntl.F_GETLEASE) != fcntl.F_WRLCK)
            fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_UNLCK)
            report = parse_report(process.communicate(timeout=HANG_SECONDS)[0])
    signal.signal(signal.SIGIO, handler)
    assert report["verdict"] == "valid"


@pytest.mark.parametrize("name", ["missing", "."])
def test_a_list_that_cannot_be_read_is_unreadable(tools, name):
    assert tools.verdicts("good", "--files-from", name) == (
        5, [("good", "valid"), (name, "unreadable")])


@pytest.mark.parametrize("jobs, blocking", [("-j1", True), ("-j4", True), ("-j2", False)])
def test_the_co_process_answers_each_path_before_it_gets_the_next(tools, jobs, blocking):
    with tools.start("--json", "-0", "--files-from", "-", jobs,
                     preexec_fn=lambda: os.set_blocking(0, blocking)) as process:
        for name, verdict in [("good", "valid"), ("x", "unreadable"), ("bad", "invalid")] * 2:
            process.stdin.write(name.encode() + b"\0")
            assert select.select([process.stdout], [], [], HANG_SECONDS)[0]
            assert parse_report(process.stdout.readline())["verdict"] == verdict
    assert process.returncode == 1


def test_the_co_process_ends_when_nobody_reads_its_answers(tools):
    with tools.start("--json", "-0", "--files-from", "-", "-j4") as process:
        process.stdout.close()
        process.stdin.write(b"good\0")
        assert process.wait(HANG_SECONDS) == 6


@pytest.mark.parametrize("data", [bmp(), bmp()[:-5], b"", bmp() + bytes(300000)], ids=len)
def test_standard_input_and_named_pipes_give_the_report_of_a_file(tools, data):
    _, [expected] = tools.reports(tools.put("file", data))
    reader, writer = os.pipe()
    with tools.start("--json", f"/dev/fd/{reader}", pass_fds=[reader]) as process:
        with open(writer, "wb") as pipe:
            pipe.write(data)
        named = json.loads(process.stdout.readall())
    os.close(reader)
    with open(tools.folder / tools.put("later", b"read" + data), "rb", buffering=0) as file:
        file.seek(4)
        _, [redirected] = tools.reports("-", stdin=file)
    for report in (named, redirected, *tools.reports("-", input=data)[1]):
        assert {**report, "path": "file"} == expected


def test_closed_standard_input_is_unreadable(tools):
    assert tools.verdicts("good", "-", preexec_fn=lambda: os.close(0))[0] == 5


def test_a_file_over_the_limit_is_not_read(tools):
    with open(tools.folder / "sparse", "w+b") as file:
        file.truncate(1 << 33)
        status, [report] = tools.reports("-", stdin=file)
        assert os.lseek(file.fileno(), 0, os.SEEK_CUR) == 0
    [finding] = report["findings"]
    assert (status, report["size"], finding["code"]) == (4, 1 << 33, "limit-bytes")
    assert (finding["expected"], finding["actual"]) == (512 << 20, 1 << 33)
    assert tools.reports("--deny=limit-bytes", "sparse")[0] == 1


def test_a_stream_is_cut_off_just_past_the_limit(tools):
    assert tools.validate("-", f"--max-bytes={len(bmp())}", input=bmp()).returncode == 0
    status, [report] = tools.reports("-", f"--max-bytes={len(bmp())}", input=bmp() + b"x")
    assert (status, report["size"], codes_of(report)) == (4, None, ["limit-bytes"])


def test_lack_of_memory_is_over_limit(tools, build_options):
    if "sanitize" in build_options["CMAKE_C_FLAGS"]:
        pytest.skip("sanitizers need more address space")
    os.truncate(tools.folder / "other", 500 << 20)
    status, reports = tools.reports(
        "other", "good", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (1 << 26,) * 2))
    assert (status, [codes_of(report) for report in reports]) == (4, [["out-of-memory"], []])


def test_a_file_with_more_bytes_than_its_size_is_unreadable(tools):
    _, [report] = tools.reports("/proc/self/cmdline")  # the tool's own, of size 0
    assert "changed" in report["error"]


def test_a_file_that_shrinks_is_unreadable(tools, needs):
    needs("SANDBOX")
    tools.put("file", bmp().ljust(12344))
    tools.make_fail("read", 0, 2, 0xFFFFFFFF, 12345)  # the read of the whole file finds its end
    assert "changed" in tools.reports("file")[1][0]["error"]


def test_sha256_is_of_the_bytes_that_were_checked(tools, needs):
    needs("SHA256")
    names = ["good", "bad", tools.put("empty", b"")]
    _, reports = tools.reports("--sha256", "--max-bytes=200", *names, "padded", "missing")
    digests = [hashlib.sha256((tools.folder / name).read_bytes()).hexdigest() for name in names]
    assert [report.get("sha256") for report in reports] == digests + [None, None]
    assert digests[0] in tools.validate("--sha256", "good").stdout.decode()
