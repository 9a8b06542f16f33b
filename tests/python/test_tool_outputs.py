"""rle-convert's files: their limits, their names, and that an input gives all of them or none."""
import contextlib
import errno
import os
import resource
import signal
import subprocess

import pytest

from tool_support import HANG_SECONDS, RLE_DIB, avi, bitmap_header, bmp, dib, dll
from tool_support import dll_of_shared_resource, grey, skip_with_sanitizers, two_by_two, wait_until
from tool_support import tools_fixture  # noqa: F401

MOVIE = avi([two_by_two(1), two_by_two(2), two_by_two(3)])
TO_FILES = ["--to=rgba", "-o", "out"]
OLDER = {"a_img0.rgba": b"older 0", "a_img2.rgba": b"older 2"}


def put_older_files(tools):
    for name, data in OLDER.items():
        tools.put(f"out/{name}", data)


# ---- Limits ----

def test_a_small_archive_of_171450_pictures_is_over_the_limit_and_gives_no_file(tools):
    one_pixel = b"\5" + (1 | 1 << 3 | 1 << 20).to_bytes(4, "little") + b"\0"
    nine_patches = b"RLE" + bytes([127, 15 << 2, 0]) + one_pixel * 9 * 127
    data = dll_of_shared_resource(4000, 150, nine_patches)
    assert len(data) < 16384
    assert tools.reports("--archives", tools.put("a.dll", data))[1][0]["images"] == 171450
    result = tools.convert(*TO_FILES, "a.dll")
    assert (result.returncode, tools.files()) == (4, {})
    assert b"(171450, limit 65536) [limit-outputs," in result.stderr
    streamed = tools.convert("--to=rgba", "-o-", "a.dll")
    assert (streamed.returncode, len(streamed.stdout)) == (0, 4 * 171450)


def test_a_small_movie_of_over_4_gib_is_over_the_limit_and_gives_no_file(tools):
    result = tools.convert(*TO_FILES, "--max-total-pixels=4G",
                           tools.put("a", avi([b"\0\1"] * 257, 2048, 2048)))
    assert (result.returncode, tools.files()) == (4, {})
    assert b"(limit 4294967296) [limit-output-bytes," in result.stderr


@pytest.mark.parametrize("limit", ["outputs", "output-bytes"])
@pytest.mark.parametrize("target, data", [
    ("png", MOVIE), ("rgba", MOVIE), ("rle-dib", bmp()), ("rle-dib", RLE_DIB),
    ("rle-dib", dll((2, 1, dib()), (2, 2, dib()))), ("png", bmp())],
    ids=["png", "rgba", "encoded", "rewritten", "members", "one png"])
def test_each_output_limit_holds_at_its_boundary_for_each_input(tools, needs, limit, target, data):
    if target == "png":
        needs("PNG")
    inputs = [f"--to={target}", tools.put("a", data), tools.put("b", data)]
    assert tools.convert("-o", "out", *inputs).returncode == 0
    whole = tools.files()
    needed = (len(whole) if limit == "outputs" else sum(map(len, whole.values()))) // 2
    for folder in ("out", "-"):
        assert tools.convert("-o", folder, f"--max-{limit}={needed}", *inputs).returncode == 0
        for name in whole:
            tools.put(f"out/{name}", b"older")
        result = tools.convert("-o", folder, f"--max-{limit}={needed - 1}", *inputs)
        assert (result.returncode, result.stdout) == (4, b"")
        assert result.stderr.count(f"[limit-{limit},".encode()) == 2
        assert tools.files() == dict.fromkeys(whole, b"older")


@pytest.mark.parametrize("flags, copies", [
    (["--to=rgba"], 1), (["--to=rgba", "--compose"], 2), (["--to=rle-dib"], 2)])
def test_memory_is_within_what_the_manual_says(tools, build_options, flags, copies):
    skip_with_sanitizers(build_options)
    width, height = 4080, 2048
    row = b"".join(bytes([255, level]) for level in range(16))
    tools.put("a", bmp(width, height, (row + b"\0\0") * height + b"\0\1"))
    peak = tools.peak_memory("rle-convert", "-o", "out", *flags, "a")
    assert peak < (copies + 0.5) * 4 * width * height


# ---- Names ----

def test_long_resource_names_that_differ_only_at_their_end_give_a_file_each(tools):
    start = "TOOLBAR_BUTTON_BACKGROUND_NORMAL_"
    tools.put("a.dll", dll((2, start + "LEFT", dib(1)), (2, start + "RIGHT", dib(2)),
                           (2, 7, dib(3))))
    assert tools.convert(*TO_FILES, "a.dll").returncode == 0
    assert sorted(tools.files().values()) == [grey(1), grey(2), grey(3)]


def test_members_whose_file_names_would_be_equal_are_numbered(tools):
    tools.put("a.dll", dll((2, "A_B_C", dib(1), "D"), (2, "A_B", dib(2), "C_D"),
                           (2, "A", dib(3), "b_c_d")))
    for _ in range(2):
        assert tools.convert(*TO_FILES, "a.dll").returncode == 0
        assert tools.files() == {"a_2_A_B_C_D.rgba": grey(1), "a_2_A_B_C_D~2.rgba": grey(2),
                                 "a_2_A_b_c_d~3.rgba": grey(3)}


def test_names_that_are_too_long_are_shortened_and_stay_distinct(tools):
    inputs = [tools.put("é" * 110 + middle + "é" * 17, bmp(level=level))
              for level, middle in ((4, "x"), (5, "y"))]
    inputs.append(tools.put("n" * 255, MOVIE))
    inputs.append(tools.put("a.dll", dll(*((2, "Ж" * 31 + last, dib(level), "Ж" * 32)
                                           for level, last in ((6, "x"), (7, "y"))))))
    result = tools.convert(*TO_FILES, *inputs)
    assert result.returncode == 0
    files = tools.files()
    assert sorted(files.values()) == [grey(level) for level in range(1, 8)]
    assert [data for name, data in files.items() if name.endswith("n_img1.rgba")] == [grey(2)]
    assert all(f"Wrote out/{name} (2x2)\n".encode() in result.stdout for name in files)


@pytest.mark.parametrize("reused", ["out/good.rgba", "good"], ids=["output", "input"])
def test_a_reused_inode_number_is_not_taken_for_a_file_of_the_run(tools, reused):
    """Moving a file stands in for another process that frees its inode and gets it again."""
    os.mkfifo(tools.folder / "later")
    with tools.start(*TO_FILES, "-j1", "good", "later", tool="rle-convert") as process:
        with open(tools.folder / "later", "wb") as pipe:
            os.rename(tools.folder / reused, tools.folder / "out/later.rgba")
            tools.put(reused, b"from another run")
            pipe.write(bmp(level=2))
        assert process.wait(HANG_SECONDS) == 0
    assert tools.files()["later.rgba"] == grey(2)


def test_runs_into_one_folder_at_the_same_time_all_succeed(tools):
    inputs = [tools.put(f"in/{number}", MOVIE) for number in range(100)]
    runs = [tools.start("-q", *TO_FILES, *order, tool="rle-convert")
            for order in (inputs, inputs[::-1], inputs)]
    for run in runs:
        run.communicate(timeout=HANG_SECONDS)
    assert [run.returncode for run in runs] == [0, 0, 0]
    assert tools.files() == {f"{number}_img{frame}.rgba": grey(frame + 1)
                             for number in range(100) for frame in range(3)}


# ---- All or nothing ----

def test_lack_of_memory_at_the_second_image_leaves_no_file(tools, build_options):
    skip_with_sanitizers(build_options)
    tools.put("a.dll", dll((2, 1, dib()), (2, 2, bitmap_header(8000, 8000, 2) + b"\0\1")))
    tools.put("out/a_2_1_1033.rgba", b"older")
    result = tools.convert(*TO_FILES, "--max-total-pixels=1G", "a.dll",
                           preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, [1 << 27] * 2))
    assert (result.returncode, result.stdout) == (4, b"") and b"out-of-memory" in result.stderr
    assert tools.files() == {"a_2_1_1033.rgba": b"older"}


def test_lack_of_memory_for_the_png_compressor_is_over_limit(tools, needs, build_options):
    """At level 12 the compressor takes about 9 MB, so some step leaves too little only for it."""
    needs("PNG")
    skip_with_sanitizers(build_options)
    for limit in range(64 << 20, 0, -4 << 20):
        result = tools.convert(
            "-j1", "--compression=12", "-o-", "good",
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, [limit] * 2))
        if result.returncode != 0:
            break
    assert result.returncode == 4 and b"out-of-memory" in result.stderr


def test_one_name_that_is_taken_keeps_every_file_of_the_input_back(tools):
    put_older_files(tools)
    (tools.folder / "out/a_img1.rgba").mkdir()
    result = tools.convert(*TO_FILES, tools.put("a", MOVIE))
    (tools.folder / "out/a_img1.rgba").rmdir()
    assert (result.returncode, result.stdout, tools.files()) == (6, b"", OLDER)


@pytest.mark.parametrize("hard_links", [True, False])
def test_a_rename_that_fails_late_brings_the_older_files_back(tools, needs, hard_links):
    if not hard_links:
        needs("SANDBOX")
        tools.make_fail("linkat", errno.EPERM, 4, 0xFFFFFFFF, 0)
    put_older_files(tools)
    last = tools.folder / "out/a_img2.rgba"
    if subprocess.run(["sh", "-c", 'chattr +i "$0"', last], capture_output=True).returncode != 0:
        pytest.skip("cannot make a file immutable here")
    try:
        result = tools.convert(*TO_FILES, tools.put("a", MOVIE))
    finally:
        subprocess.check_call(["chattr", "-i", last])
    assert (result.returncode, tools.files()) == (6, OLDER)
    assert tools.convert(*TO_FILES, "a").returncode == 0
    assert tools.files() == {f"a_img{frame}.rgba": grey(frame + 1) for frame in range(3)}


@pytest.mark.parametrize("hard_links", [True, False])
def test_an_older_file_that_cannot_get_its_name_back_is_not_removed(tools, needs, hard_links):
    """Only a rename to the first final name fails: after "to/", that string has an odd address."""
    needs("SANDBOX")
    tools.make_fail("renameat", errno.EIO, 3, 1, 1)
    if not hard_links:
        tools.make_fail("linkat", errno.EPERM, 4, 0xFFFFFFFF, 0)
    tools.put("to/a_img0.rgba", b"older")
    result = tools.convert("--to=rgba", "-o", "to", tools.put("a", MOVIE))
    assert (result.returncode, list(tools.files("to").values())) == (6, [b"older"])


@contextlib.contextmanager
def stalled_run(tools, **options):
    """The movie's files are written, and wait for an earlier input whose names could be theirs."""
    put_older_files(tools)
    os.mkfifo(tools.folder / "a.bmp")
    with tools.start(*TO_FILES, "-j2", "a.bmp", tools.put("a.avi", MOVIE), tool="rle-convert",
                     **options) as process:
        try:
            wait_until(lambda: len(list(tools.folder.glob("out/.*/*"))) == 3)
            yield process
        finally:
            process.kill()


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT, signal.SIGHUP])
def test_a_signal_leaves_no_temporary_file(tools, number):
    with stalled_run(tools, preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)) as process:
        process.send_signal(number)
        assert process.wait(HANG_SECONDS) == -number
    assert tools.files() == OLDER and len(os.listdir(tools.folder / "out")) == len(OLDER)


def test_sigkill_leaves_one_hidden_folder_that_no_later_run_converts(tools):
    with stalled_run(tools) as process:
        process.kill()
    [hidden] = set(os.listdir(tools.folder / "out")) - set(OLDER)
    assert hidden.startswith(".") and (tools.folder / "out" / hidden).stat().st_mode & 0o77 == 0
    _, reports = tools.reports("--to=rgba", "-o", "next", "out", tool="rle-convert")
    assert [report["path"] for report in reports] == [f"out/{name}" for name in OLDER]
    # A gate must not pass over a name that an uploader could choose.
    assert len(tools.reports("out")[1]) == len(OLDER) + 3


def test_an_ignored_signal_stays_ignored(tools):
    with stalled_run(tools,
                     preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN)) as process:
        process.send_signal(signal.SIGHUP)
        tools.put("a.bmp", bmp())
        assert process.wait(HANG_SECONDS) == 0
    assert len(tools.files()) == 4


def test_a_closed_standard_output_leaves_no_temporary_file(tools):
    with stalled_run(tools) as process:
        process.stdout.close()
        tools.put("a.bmp", bmp() + b"a warning makes the tool flush its output")
        assert process.wait(HANG_SECONDS) == 6
    assert tools.files() == {**OLDER, "a.rgba": grey(1)}
