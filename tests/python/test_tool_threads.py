"""Any number of threads gives the same output. CI also runs this file under ThreadSanitizer."""
import shutil

import pytest

from tool_support import INVALID, VALID, avi, bmp, grey, tools_fixture, two_by_two  # noqa: F401

JOBS = ["-j2", "-j7", "-j1000"]


def same_for_any_jobs(run):
    expected = run("-j1")
    for jobs in JOBS:
        assert run(jobs) == expected, jobs
    return expected


def printed(result):
    return result.returncode, result.stdout, result.stderr


@pytest.mark.parametrize("mode", ["--json", "-v", "--dump"])
def test_reports_come_in_input_order(tools, mode):
    tools.put("slow", bmp(2, 20000, b"\2\1\0\0" * 20000 + b"\0\1"))
    listed = b"slow\n" + b"good\nbad\nmissing\nother\n" * 300  # more than can wait behind it
    status, out, err = same_for_any_jobs(lambda jobs: printed(tools.validate(
        jobs, mode, "--archives", VALID, INVALID, "--files-from=-", input=listed)))
    assert (status, err) == (1, b"") and out.count(b"unreadable") == 300


def test_streamed_pixels_and_complaints_come_in_input_order(tools):
    inputs = [*sorted(VALID.iterdir()), "bad", "missing", "good"] * 5
    status, out, err = same_for_any_jobs(
        lambda jobs: printed(tools.convert(jobs, "--to=rgba", "-o-", *inputs)))
    assert status == 1 and out.endswith(grey(1)) and err.count(b"missing: unreadable") == 5


@pytest.mark.parametrize("target", ["png", "rgba", "rle-dib"])
def test_the_earlier_input_keeps_a_contested_name(tools, needs, target):
    if target == "png":
        needs("PNG")
    inputs = [tools.put("a.avi", avi([two_by_two(1)] * (1 if target == "rle-dib" else 40)))]
    for name in ["a_img39.bmp", "a.bmp", "a.dib", *(f"b{number}" for number in range(40))]:
        inputs.append(tools.put(name, bmp(level=len(inputs) % 16)))

    def run(jobs):
        shutil.rmtree(tools.folder / "out", ignore_errors=True)
        return *printed(tools.convert(jobs, "--to", target, "-o", "out", *inputs)), tools.files()

    status, _, err, _ = same_for_any_jobs(run)
    assert status == 6 and err.count(b"cannot write") == 2
