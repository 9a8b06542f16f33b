"""PCX through the tools: the samples, what other programs write, and how they read clean copies."""
import io
import random
import struct
import subprocess

import pytest
from PIL import Image

from clean_support import (BACKGROUND, changed_pictures, clean, misread, readers_of,
                           skip_unless_chosen)
from generated_files import generate_files
from still_support import assert_prefixes_are_invalid, assert_valid_with_digests, readings_of
from tool_support import VALID, Tools, codes_of, tools_fixture  # noqa: F401

HEADER, PALETTE = 128, 769
SIZES = [(3, 1), (4, 2), (17, 15), (64, 8), (1101, 3)]


# ---- Samples ----

@pytest.fixture(scope="module", name="samples")
def samples_fixture(shared_dir):
    return {path.name: path.read_bytes() for path in sorted(shared_dir.glob("samples/pcx/*"))}


def test_samples_are_valid_and_give_their_digests(tools, shared_dir, samples):
    assert_valid_with_digests(tools, shared_dir, "pcx", samples)


def end_of_rows(data):
    top, bottom, planes, step = struct.unpack_from("<6xH2xH53xBH", data)
    at, left = HEADER, (bottom - top + 1) * planes * step
    while left > 0:
        is_run = data[2] == 1 and data[at] >= 0xC0
        left -= data[at] - 0xC0 if is_run else 1
        at += 1 + is_run
    return at


def test_a_prefix_that_cuts_the_rows_is_invalid(tools, samples):
    for name, data in samples.items():
        assert_prefixes_are_invalid(tools, name, data, range(HEADER, end_of_rows(data)))


# ---- What other programs write ----

def picture(size, colours):
    """Runs and noise, in so many colours. 2 gives black and white, and 0 gives greys."""
    rng = random.Random(f"{size} {colours}")
    palette = ([bytes(3), b"\xff" * 3] if colours == 2 else
               [rng.randbytes(3) for _ in range(colours)] or [bytes([v] * 3) for v in range(256)])
    pixels = palette[:3]
    while len(pixels) < size[0] * size[1]:
        pixels += [rng.choice(palette)] * rng.choice([1, 1, 1, 1, 2, 3, 62, 63, 64])
    return Image.frombytes("RGB", size, b"".join(pixels))


def saved(image, kind):
    stream = io.BytesIO()
    image.save(stream, kind)
    return stream.getvalue()


def by_program(*command):
    return lambda image: subprocess.run(command, input=saved(image, "PPM"), capture_output=True,
                                        check=True).stdout


def by_pillow(mode):
    return lambda image: saved(image.quantize() if mode == "P" else image.convert(mode), "PCX")


def by_ffmpeg(layout):
    return by_program("ffmpeg", "-v", "error", "-f", "ppm_pipe", "-i", "-", "-sws_dither", "none",
                      "-pix_fmt", layout, "-c:v", "pcx", "-f", "image2pipe", "-")


def by_imagemagick(*options):
    return by_program("convert", "ppm:-", *options, "pcx:-")


WRITERS = {
    "pillow 1": (by_pillow("1"), 2),
    "pillow L": (by_pillow("L"), 0),
    "pillow P": (by_pillow("P"), 100),
    "pillow RGB": (by_pillow("RGB"), 999),
    "ffmpeg monob": (by_ffmpeg("monob"), 2),
    "ffmpeg gray": (by_ffmpeg("gray"), 0),
    "ffmpeg rgb24": (by_ffmpeg("rgb24"), 999),
    "imagemagick bilevel": (by_imagemagick("-type", "bilevel"), 2),
    "imagemagick palette": (by_imagemagick("-type", "palette"), 100),
    "imagemagick truecolor": (by_imagemagick("-type", "truecolor"), 999),
    "imagemagick alpha": (by_imagemagick("-type", "truecoloralpha"), 999),
    "imagemagick uncompressed": (by_imagemagick("-type", "truecolor", "-compress", "none"), 999),
    "netpbm 4": (by_program("ppmtopcx"), 4),
    "netpbm 8": (by_program("ppmtopcx"), 8),
    "netpbm 16": (by_program("ppmtopcx"), 16),
    "netpbm packed 4": (by_program("ppmtopcx", "-packed"), 4),
    "netpbm packed 16": (by_program("ppmtopcx", "-packed"), 16),
    "netpbm 8bit": (by_program("ppmtopcx", "-8bit"), 100),
    "netpbm 24bit": (by_program("ppmtopcx", "-24bit"), 999),
}


@pytest.mark.parametrize("writer", WRITERS)
def test_what_others_write_is_strictly_valid_with_their_pixels(tools, writer):
    write, colours = WRITERS[writer]
    images = [picture(size, colours) for size in SIZES]
    assert readings_of(tools, map(write, images)) == [
        ("valid", set(), image.convert("RGBA").tobytes()) for image in images]


def test_pillow_leaves_the_blue_out_of_a_picture_that_is_one_pixel_wide(tools):
    """That is a fault of Pillow 9.4. A file that is whole must give its pixel."""
    data = saved(Image.new("RGB", (1, 1), (1, 2, 3)), "PCX")
    assert readings_of(tools, [data]) == [
        ("valid", set(), b"\1\2\3\xff") if 3 in data[HEADER:] else
        ("invalid", {"pixel-data-truncated"}, b"")]


def test_two_colours_from_netpbm_are_right_or_get_a_warning(tools):
    """It puts any two colours in the header, in any order. We show black and white."""
    colours = [bytes(3), b"\xff" * 3, b"\xff\0\0", b"\0\0\xff"]
    images = [Image.frombytes("RGB", (2, 1), a + b) for a in colours for b in colours]
    readings = readings_of(tools, map(by_program("ppmtopcx"), images))
    assert {(verdict, *warnings, rgba == image.convert("RGBA").tobytes())
            for image, (verdict, warnings, rgba) in zip(images, readings)} == {
                ("valid", True), ("valid", "palette-ambiguous", False)}


# ---- Clean copies ----

WAYS = [[], ["--background", BACKGROUND], ["--keep-palette"]]


@pytest.fixture(scope="module", name="cleaned", params=["generated", "samples"])
def cleaned_fixture(request, build_dir, tmp_path_factory):
    """Files by name, and their copies for each of WAYS."""
    tools = Tools(build_dir, tmp_path_factory.mktemp("pcx"))
    if request.param == "samples":
        files = request.getfixturevalue("samples")
    else:
        entries = generate_files(build_dir, tools.folder / "made", "pcx", sound=40)
        # ImageMagick and netpbm refuse a very wide picture, whatever its form.
        files = {entry["file"]: entry["path"].read_bytes() for entry in entries
                 if entry["images"][0]["width"] <= 16000}
    return files, [clean(tools, files, *way) for way in WAYS]


def test_a_copy_shows_its_original_is_strictly_valid_and_cleans_to_itself(tools, cleaned):
    files, each_way = cleaned
    for way, copies in zip(WAYS, each_way):
        assert changed_pictures(tools, files, copies, BACKGROUND in way) == {}
        again = clean(tools, {name: copy.data for name, copy in copies.items()}, "--strict", *way)
        assert [name for name, copy in again.items()
                if copy.data != copies[name].data or copy.dropped] == []


@pytest.mark.parametrize("reader", readers_of("pcx"))
def test_a_reader_shows_our_picture_of_a_copy(tools, build_options, cleaned, reader):
    skip_unless_chosen(reader, build_options)
    distinct = {copy.data: (f"{name} {way}", copy) for way, copies in zip(WAYS, cleaned[1])
                for name, copy in copies.items()}
    assert misread(tools, reader, "pcx", dict(distinct.values())) == {}


def test_a_huge_picture_in_a_small_file_is_over_limit(tools):
    data = bytearray((VALID / "pcx-1-bit.pcx").read_bytes())
    struct.pack_into("<4H", data, 4, 0, 0, 29999, 29999)
    struct.pack_into("<H", data, 66, 3750)
    status, [report] = tools.reports(tools.put("bomb", data))
    assert (status, codes_of(report)) == (4, ["limit-pixels"])
