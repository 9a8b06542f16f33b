"""--framed: bytes in and answers out, in both tools."""
import io
import select
import subprocess

import pytest

from tool_support import HANG_SECONDS, INVALID, VALID, avi, bmp, codes_of, frame, grey, read_answer
from tool_support import skip_with_sanitizers, two_by_two, tools_fixture  # noqa: F401

BOTH = pytest.mark.parametrize("tool, flags", [
    ("rle-validate", []), ("rle-convert", ["--to=rgba"])])
MOVIE = avi([two_by_two(1), two_by_two(2)])


def test_every_corpus_file_sent_ahead_gets_the_report_of_its_path(tools, needs):
    needs("SHA256")
    paths = sorted([*VALID.iterdir(), *INVALID.iterdir()])
    flags = ["--archives", "--sha256", "-j4"]
    status, reports = tools.reports(*flags, *paths)
    framed_status, answers = tools.answers("rle-validate", [p.read_bytes() for p in paths], *flags)
    assert framed_status == status
    for report, (answer, _) in zip(reports, answers):
        answer.pop("file_access", None)
        assert answer == {**report, "path": "-"}


@BOTH
@pytest.mark.parametrize("jobs", ["-j1", "-j3"])
def test_each_answer_comes_before_the_next_request_is_awaited(tools, tool, flags, jobs):
    with tools.start("--framed", jobs, *flags, tool=tool) as process:
        stream = io.BufferedReader(process.stdout)
        for data, verdict in [(bmp(), "valid"), (b"", "unsupported"), (bmp()[:-5], "invalid")] * 2:
            for byte in frame(data):
                process.stdin.write(bytes([byte]))
            assert select.select([process.stdout], [], [], HANG_SECONDS)[0]
            assert read_answer(stream)[0]["verdict"] == verdict
    assert process.returncode == 1


def test_outputs_follow_their_report_in_order(tools):
    status, answers = tools.answers("rle-convert", [MOVIE, bmp()[:-5], bmp(level=3)] * 50,
                                    "--to=rgba", "-j4")
    assert status == 1
    assert [(report["status"], outputs) for report, outputs in answers] == [
        (0, {"stdin_img0.rgba": grey(1), "stdin_img1.rgba": grey(2)}), (1, {}),
        (0, {"stdin.rgba": grey(3)})] * 50


def test_framed_pngs_are_those_of_files_and_a_limit_takes_all_back(tools, needs):
    needs("PNG")
    tools.convert("-o", "out", "-", input=MOVIE)
    assert tools.answers("rle-convert", [MOVIE])[1][0][1] == tools.files()
    limit = sum(map(len, tools.files().values())) - 1
    status, answers = tools.answers("rle-convert", [MOVIE, bmp()], f"--max-output-bytes={limit}")
    assert (status, [len(outputs) for _, outputs in answers]) == (4, [0, 1])
    assert codes_of(answers[0][0])[-1] == "limit-output-bytes"


def test_outputs_that_are_too_large_to_hold_are_still_sent(tools, build_options):
    frames = [bytes([1, level, 0, 1]) for level in range(1, 13)]
    _, [(_, outputs), (_, after)] = tools.answers(
        "rle-convert", [avi(frames, 1024, 1024), bmp()], "--to=rgba")
    assert [pixels[-4096:][:4] for pixels in outputs.values()] == [grey(n, 1) for n in range(1, 13)]
    assert after == {"stdin.rgba": grey(1)}
    skip_with_sanitizers(build_options)
    request = frame(avi([b"\0\1"] * 100, 1024, 1024))
    assert tools.peak_memory("rle-convert", "--framed", "--to=rgba", "--max-total-pixels=1G",
                             input=request) < 100 << 20


def test_the_tool_ends_with_its_client_in_the_middle_of_a_request(tools, needs):
    """The request would take hours."""
    needs("PNG")
    movie = avi([bytes([1, number % 2, 0, 1]) for number in range(60000)], 4096, 4096)
    with tools.start("--framed", "--max-total-pixels=1000G", "--max-output-bytes=1000G",
                     tool="rle-convert", stderr=subprocess.PIPE) as process:
        try:
            process.stdout.close()
            process.stdin.write(frame(movie))
            assert process.wait(HANG_SECONDS) == 6
        finally:
            process.kill()
        assert b"its reader has gone" in process.stderr.read()


@BOTH
def test_a_request_over_the_limit_is_read_past(tools, tool, flags):
    size = len(bmp())
    status, answers = tools.answers(tool, [bmp() + b"\0", frame(bmp()) * 9000, bmp()],
                                    f"--max-bytes={size}", *flags)
    assert status == 4
    assert [codes_of(report) for report, _ in answers] == [["limit-bytes"], ["limit-bytes"], []]
    assert answers[0][0]["size"] == size + 1


def test_a_request_over_the_limit_is_not_kept(tools, build_options):
    skip_with_sanitizers(build_options)
    with tools.start("--framed", "--max-bytes=1M") as process:
        process.stdin.write(b"%d\n" % (128 << 20))
        for _ in range(128):
            process.stdin.write(bytes(1 << 20))
        assert read_answer(process.stdout)[0]["verdict"] == "over-limit"
        with open(f"/proc/{process.pid}/status") as status:
            [peak] = [int(line.split()[1]) for line in status if line.startswith("VmHWM")]
    assert peak < 16 * 1024


@BOTH
@pytest.mark.parametrize("broken", [
    b"\n", b"x", b"-1\n", b"+1\na", b" 1\na", b"1\r\na", b"1K\n", b"12", b"5\nabcd",
    b"18446744073709551616\n", b"18446744073709551615\nabc", b"0" * 21 + b"\n"])
def test_a_broken_frame_is_status_2_after_the_earlier_answers(tools, tool, flags, broken):
    result = tools.run(tool, "--framed", *flags, input=frame(bmp()[:-5]) + broken)
    assert (result.returncode, len(result.stdout.splitlines())) == (2, 1)
    assert b"broken frame: " in result.stderr


@pytest.mark.parametrize("tool, flag", [
    ("rle-validate", "good"), ("rle-validate", "--files-from=good"), ("rle-validate", "--dump"),
    ("rle-convert", "-oout")])
def test_framed_takes_no_paths(tools, tool, flag):
    result = tools.run(tool, "--framed", flag, input=frame(bmp()))
    assert (result.returncode, result.stdout) == (2, b"") and b"--framed" in result.stderr
