"""The policies that are shipped admit what common programs write, and refuse what they must."""
import random
import shutil
import struct
import subprocess

import pytest
from PIL import Image

from tool_support import REPO, avi, bmp, codes_of, dib, dll, two_by_two, uncompressed_bmp
from tool_support import tools_fixture  # noqa: F401

CLEAN, UPLOAD = (["--policy", REPO / f"policies/{name}.policy", "--sandbox=auto"]
                 for name in ("clean", "upload"))
PALETTED = [f"rgb.ppm -colors {colours} -type Palette -compress {coding} {header}:OUT"
            for colours in (2, 16, 200) for coding in ("None", "RLE")
            for header in ("bmp", "bmp2", "bmp3")]
FFMPEG = "ffmpeg -v error -i rgba.png"
WRITERS = {
    "convert": [f"convert {rest}" for rest in [*PALETTED, "rgb.ppm bmp:OUT", "rgba.png bmp:OUT"]],
    "gm": [f"gm convert {rest}" for rest in [*PALETTED, "rgb.ppm bmp:OUT", "rgba.png bmp:OUT"]],
    "ppmtobmp": [f"ppmtobmp {flags} {source} > OUT" for flags in ("-windows", "-os2")
                 for source in ("rgb.ppm", "two.ppm", "few.ppm")],
    "ffmpeg": [f"{FFMPEG} -pix_fmt {layout} -c:v bmp -f image2 OUT" for layout in
               "bgra bgr24 rgb565le rgb555le rgb444le rgb8 rgb4_byte gray pal8 monob".split()]}


@pytest.fixture(name="picture", autouse=True)
def picture_fixture(tools, needs):
    """Its width is odd, so that each row has padding."""
    needs("POLICY")
    needs("SHA256")
    picture = Image.frombytes("RGBA", (37, 23), random.Random(1).randbytes(4 * 37 * 23))
    picture.save(tools.folder / "rgba.png")
    picture.convert("RGB").save(tools.folder / "rgb.ppm")
    for name, colours in (("two", 2), ("few", 16)):
        picture.convert("RGB").quantize(colours).convert("RGB").save(tools.folder / f"{name}.ppm")
    (tools.folder / "in").mkdir()
    return picture


def write(tools, commands):
    program = commands[0].split()[0]
    if shutil.which(program) is None:
        pytest.skip(f"needs {program}")
    for number, command in enumerate(commands):
        subprocess.run(command.replace("OUT", f"in/{number}"), shell=True, check=True,
                       cwd=tools.folder, stdin=subprocess.DEVNULL)


def assert_all_are_cleaned(tools, count):
    result = tools.convert("--clean", *CLEAN, "-oout", "in")
    assert (result.returncode, len(tools.files())) == (0, count), result.stderr
    assert tools.validate(*UPLOAD, "--format=bmp,avi", "out").returncode == 0


@pytest.mark.parametrize("program", WRITERS)
def test_the_bitmaps_of_common_programs_are_cleaned(tools, program):
    write(tools, WRITERS[program])
    assert_all_are_cleaned(tools, len(WRITERS[program]))


def test_pillows_bitmaps_are_cleaned(tools, picture):
    for mode in ("1", "L", "P", "RGB", "RGBA"):
        picture.convert(mode).save(tools.folder / "in" / mode, "BMP")
    assert_all_are_cleaned(tools, 5)


def test_ffmpegs_movies_are_cleaned(tools):
    if shutil.which("ffmpeg") is None or b" msrle " not in subprocess.check_output(
            ["ffmpeg", "-v", "error", "-encoders"]):
        pytest.skip("needs an FFmpeg that writes msrle: 6.1 or later")
    write(tools, [f"ffmpeg -v error {sources} -pix_fmt pal8 -c:v msrle -f avi OUT" for sources in (
        "-f lavfi -i testsrc=s=37x23:d=1", "-f lavfi -i color=s=640x480:d=20",
        "-f lavfi -i testsrc=s=64x48:d=1 -f lavfi -i sine=d=1 -c:a pcm_s16le")])
    assert_all_are_cleaned(tools, 3)


def test_imagemagicks_paletted_bitmaps_may_be_passed_on(tools):
    write(tools, [f"convert {rest}" for rest in PALETTED])
    status, reports = tools.reports(*UPLOAD, "in")
    assert status == 0 and any("row-padding-encoded" in codes_of(report) for report in reports)


@pytest.mark.parametrize("data, code", [
    (bmp(2, 2, b"\0\2\1\0\1\1\0\0\2\1\0\1"), "pixels-skipped"),
    (bmp(2, 2, b"\1\1\0\0\2\1\0\1"), "pixels-skipped"),
    (uncompressed_bmp(2, 1, 32, struct.pack("8B", 9, 9, 9, 0, 7, 7, 7, 255)), "implicit-alpha")],
    ids=["delta", "short row", "fourth byte"])
def test_a_file_that_readers_show_differently_is_cleaned_but_not_passed_on(tools, data, code):
    status, [report] = tools.reports(*UPLOAD, tools.put("in/a", data))
    assert (status, [finding["code"] for finding in report["findings"] if finding["rejects"]]) == (
        1, [code])
    assert_all_are_cleaned(tools, 1)


@pytest.mark.parametrize("policy", [CLEAN, UPLOAD], ids=["clean", "upload"])
def test_a_small_file_buys_no_more_pixels_than_by_default(tools, policy):
    tools.put("a", avi([b"\0\1"] * 3, 4096, 4096))
    for flags in ([], [*policy, "--format=avi", "--allow=pixels-skipped"]):
        assert codes_of(tools.reports(*flags, "a")[1][0])[-1] == "limit-total-pixels"


def test_the_upload_policy_bounds_images_and_unchecked_bytes_in_both_tools(tools):
    tools.put("frames", avi([two_by_two(1)] * 1025))
    tools.put("code", dll((2, 7, dib()), (10, 1, b"x" * 5000)))
    _, reports = tools.reports(*UPLOAD, "--format=bmp,avi,pe", "good", "frames", "code")
    assert [codes_of(report)[-1:] for report in reports] == [
        [], ["limit-images"], ["limit-unchecked"]]
    assert tools.convert(*UPLOAD, "--to=rgba", "-oout", "good", "padded").returncode == 1
    assert set(tools.files()) == {"good.rgba"}
