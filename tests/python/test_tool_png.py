"""The PNGs that rle-convert writes, held to pngcheck and Pillow."""
import io
import random
import shutil
import struct
import subprocess

import pytest
from PIL import Image

from tool_support import VALID, avi, bitmap_header, bmp, dll, grey, skip_with_sanitizers
from tool_support import two_by_two, tools_fixture  # noqa: F401


@pytest.fixture(autouse=True)
def needs_png(needs):
    needs("PNG")


def pixels_of(png):
    assert png[24:29] == bytes([8, 6, 0, 0, 0])  # 8-bit RGBA, not interlaced
    return Image.open(io.BytesIO(png)).tobytes()


def assert_pngcheck_passes(tools):
    if shutil.which("pngcheck") is None:
        pytest.skip("needs pngcheck")
    subprocess.run(["pngcheck", "-q", *tools.files()], cwd=tools.folder / "out", check=True)


def assert_pngs_hold_the_raw_pixels(tools, inputs, *flags):
    assert tools.convert("-o", "out", *flags, *inputs).returncode == 0
    assert tools.convert("-o", "raw", "--to=rgba", "--straight-alpha", *inputs).returncode == 0
    pngs, raw = tools.files(), tools.files("raw")
    assert len(pngs) == len(raw) > 0
    for name, png in pngs.items():
        assert pixels_of(png) == raw[name[:-len("png")] + "rgba"], name
    assert_pngcheck_passes(tools)


def noise(width, height):
    """A true-colour bitmap that cannot be compressed."""
    file = io.BytesIO()
    pixels = random.Random(1).randbytes(3 * width * height)
    Image.frombytes("RGB", (width, height), pixels).save(file, "BMP")
    return file.getvalue()


def test_the_corpus_keeps_its_pixels(tools):
    assert_pngs_hold_the_raw_pixels(tools, [VALID])


@pytest.mark.parametrize("pattern", [
    "rle-dib/*", "rle-dib-2007/*", "microsoft/*.dib", "bitmap/*", "utah/*", "tbmp/*.tbmp"])
def test_the_samples_keep_their_pixels(tools, shared_dir, pattern):
    assert_pngs_hold_the_raw_pixels(tools, sorted((shared_dir / "samples").glob(pattern)))


def test_premultiplied_pngs_hold_the_stored_pixels(tools):
    source = VALID / "rle-dib-rgb8-alpha.bin"
    stored = tools.convert("--to=rgba", "-o-", source).stdout
    assert pixels_of(tools.convert("--premultiplied", "-o-", source).stdout) == stored
    assert pixels_of(tools.convert("-o-", source).stdout) != stored
    assert tools.convert("--premultiplied", "--straight-alpha", "-o-", source).returncode == 2


def assert_a_trip_through_png_changes_nothing(tools, inputs, *flags):
    for arguments in (["--to=rgba", "-oraw", *inputs], [*flags, "-opng", *inputs],
                      [*flags, "--to=rle-dib", "-oback", "png"], ["--to=rgba", "-oout", "back"]):
        assert tools.convert(*arguments).returncode == 0
    assert tools.files() == tools.files("raw") != {}


@pytest.mark.parametrize("flags", [[], ["--premultiplied"]])
def test_every_colour_under_every_alpha_survives_a_trip_through_png(tools, flags):
    pixels = bytes(value for alpha in range(256) for colour in range(256)
                   for value in [colour] * 3 + [alpha])
    Image.frombytes("RGBA", (256, 256), pixels).save(tools.folder / "a.png")
    assert tools.convert("--to=rle-dib", "a.png").returncode == 0
    assert_a_trip_through_png_changes_nothing(tools, ["a.bin"], *flags)


@pytest.mark.parametrize("folder", ["rle-dib", "rle-dib-2007"])
def test_the_samples_survive_a_trip_through_png(tools, shared_dir, folder):
    assert_a_trip_through_png_changes_nothing(tools, [shared_dir / "samples" / folder])


@pytest.mark.parametrize("level", [0, 1, 6, 12])
def test_each_kind_of_level_keeps_the_pixels_of_narrow_and_odd_rows(tools, level):
    inputs = [tools.put(f"{width}x{height}", noise(width, height))
              for width, height in [(1, 1), (1, 40), (3, 30), (4, 2), (5, 9), (67, 1)]]
    assert_pngs_hold_the_raw_pixels(tools, inputs, f"--compression={level}")


def test_a_large_png_is_split_into_chunks_of_a_mebibyte(tools):
    assert_pngs_hold_the_raw_pixels(tools, [tools.put("a", noise(800, 800))], "--compression=0")
    png, at, sizes = tools.files()["a.png"], 8, []
    while at < len(png):
        sizes += struct.unpack_from(">I", png, at)
        at += 12 + sizes[-1]
    assert sizes[:3] == [13, 1 << 20, 1 << 20] and len(sizes) == 5


def test_a_higher_level_gives_a_smaller_file_and_the_default_is_1(tools):
    generator = random.Random(1)
    rows = [b"".join(bytes([4, generator.randrange(4)]) for _ in range(50)) for _ in range(50)]
    tools.put("a", bmp(200, 50, b"\0\0".join(rows) + b"\0\1"))
    stored, fast, small = (tools.convert("-o-", f"--compression={level}", "a").stdout
                           for level in (0, 1, 12))
    assert len(stored) > 4 * 200 * 50 > len(fast) > len(small)
    assert tools.convert("-o-", "a").stdout == fast


@pytest.mark.parametrize("flags, message", [
    ("--compression=13", "from 0 to 12"), ("--compression=-1", "from 0 to 12"),
    ("--compression=", "from 0 to 12"), ("--compression=1 --to=rgba", "only to PNG"),
    ("--compression=1 --to=rle-dib", "only to PNG"), ("--compression=1 --clean", "only to PNG")])
def test_a_level_that_cannot_apply_is_wrong_usage(tools, flags, message):
    result = tools.convert("-o", "out", *flags.split(), "good")
    assert (result.returncode, tools.files()) == (2, {}) and message in result.stderr.decode()


def test_frames_that_repeat_are_right_in_files_streams_and_answers(tools):
    levels = [1, 1, 1, 2, 2, 1, 3, 3]
    movie = avi([two_by_two(level) for level in levels])
    tools.convert("-o", "out", "-", input=movie)
    pngs = [png for _, png in sorted(tools.files().items())]
    assert list(map(pixels_of, pngs)) == list(map(grey, levels))
    size = sum(map(len, pngs))  # a limit this near makes a dry run first
    assert tools.convert("-o-", f"--max-output-bytes={size}", "-",
                         input=movie).stdout == b"".join(pngs)
    assert tools.convert("-o-", f"--max-output-bytes={size - 1}", "-", input=movie).stdout == b""
    _, answers = tools.answers("rle-convert", [movie, movie], "-j1")
    assert [outputs for _, outputs in answers] == [tools.files()] * 2


def test_the_same_scanline_bytes_in_another_shape_are_no_repeat(tools):
    """Both pictures are 45 bytes of zeros, once each row has its filter type."""
    shapes = [(1, 9), (2, 5)]
    tools.put("a.dll", dll(*((2, width, bitmap_header(width, height, 2) + b"\0\1")
                             for width, height in shapes)))
    tools.convert("-o", "out", "a.dll")
    pngs = [png for _, png in sorted(tools.files().items())]
    assert [Image.open(io.BytesIO(png)).size for png in pngs] == shapes
    assert list(map(pixels_of, pngs)) == [bytes(36), bytes(40)]


def test_an_answer_that_is_too_large_to_hold_still_has_its_repeats(tools):
    _, [(_, outputs)] = tools.answers("rle-convert", [avi([b"\1\1\0\1"] * 9, 1024, 1024)],
                                      "--compression=0")
    [png] = set(outputs.values())
    assert len(outputs) * len(png) > 32 << 20
    assert tools.convert("-o-", "--compression=0", f"--max-output-bytes={9 * len(png)}", "-",
                         input=avi([b"\1\1\0\1"] * 9, 1024, 1024)).stdout == 9 * png
    assert pixels_of(png)[-4096:][:4] == grey(1, 1)


@pytest.mark.parametrize("frames, pictures", [(1, 1), (3, 2)])
def test_memory_is_the_canvas_the_file_and_at_most_two_pictures(tools, build_options, frames,
                                                                pictures):
    skip_with_sanitizers(build_options)
    width, height = 4096, 2048
    tools.put("a", avi([bytes([1, level, 0, 1]) for level in range(frames)], width, height))
    peak = tools.peak_memory("rle-convert", "-o-", "--compression=0", "a")
    assert peak < (0.25 + 1 + pictures + 0.5) * 4 * width * height
