"""TGA through the tools: the samples, what other programs write, and how they read clean copies."""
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
from tool_support import Tools, tools_fixture  # noqa: F401

HEADER = 18
SIZES = [(1, 1), (3, 2), (17, 15), (129, 4), (700, 3)]


# ---- Samples ----

@pytest.fixture(scope="module", name="samples")
def samples_fixture(shared_dir):
    return {path.name: path.read_bytes() for path in sorted(shared_dir.glob("samples/tga/*"))}


def test_samples_are_valid_and_give_their_digests(tools, shared_dir, samples):
    assert_valid_with_digests(tools, shared_dir, "tga", samples)


def end_of_pixels(data):
    id_size, has_map, kind, entries, entry_bits, width, height, bits = struct.unpack_from(
        "<3B2xHB4x2HB", data)
    at, size = HEADER + id_size + has_map * entries * ((entry_bits + 7) // 8), (bits + 7) // 8
    left = width * height
    if kind < 8:
        return at + left * size
    while left > 0:
        count = data[at] % 128 + 1
        left -= count
        at += 1 + size * (1 if data[at] >= 128 else count)
    return at


def test_a_prefix_that_cuts_the_pixels_is_invalid(tools, samples):
    for name, data in samples.items():
        assert_prefixes_are_invalid(tools, name, data, range(HEADER, end_of_pixels(data)))


# ---- What other programs write ----

def picture(size, mode):
    """Runs and noise, in at most 100 colours. Alpha is never 0, under which writers drop colour."""
    rng = random.Random(f"{size} {mode}")
    palette = [bytes(rng.randrange(1, 256) for _ in mode) for _ in range(100)]
    pixels = palette[:3]
    while len(pixels) < size[0] * size[1]:
        pixels += [rng.choice(palette)] * rng.choice([1, 1, 1, 1, 2, 3, 127, 128, 129])
    return Image.frombytes(mode, size, b"".join(pixels))


def saved(image, kind, **options):
    stream = io.BytesIO()
    image.save(stream, kind, **options)
    return stream.getvalue()


def pam_of(image):
    kind = {"L": "GRAYSCALE", "LA": "GRAYSCALE_ALPHA", "RGB": "RGB", "RGBA": "RGB_ALPHA"}
    return (f"P7\nWIDTH {image.width}\nHEIGHT {image.height}\nDEPTH {len(image.mode)}\n"
            f"MAXVAL 255\nTUPLTYPE {kind[image.mode]}\nENDHDR\n").encode() + image.tobytes()


def by_program(*command):
    return lambda image: subprocess.run(command, input=pam_of(image), capture_output=True,
                                        check=True).stdout


def by_pillow(is_mapped=False, **options):
    return lambda image: saved(image.quantize() if is_mapped else image, "TGA", **options)


def by_ffmpeg(layout, *options):
    return by_program("ffmpeg", "-v", "error", "-f", "pam_pipe", "-i", "-", "-pix_fmt", layout,
                      "-c:v", "targa", *options, "-f", "image2pipe", "-")


def by_imagemagick(kind, coding):
    return by_program("convert", "pam:-", "-orient", "TopLeft", "-type", kind, "-compress", coding,
                      "tga:-")


WRITERS = {
    "pillow L": (by_pillow(), "L"),
    "pillow P": (by_pillow(is_mapped=True, rle=True), "RGB"),
    "pillow RGB": (by_pillow(rle=True, orientation=1), "RGB"),
    "pillow RGBA": (by_pillow(rle=True, id_section=b"name"), "RGBA"),
    "ffmpeg gray": (by_ffmpeg("gray"), "L"),
    "ffmpeg bgr24": (by_ffmpeg("bgr24", "-rle", "0"), "RGB"),
    "ffmpeg bgra": (by_ffmpeg("bgra"), "RGBA"),
    "imagemagick grayscale": (by_imagemagick("grayscale", "rle"), "L"),
    "imagemagick palette": (by_imagemagick("palette", "none"), "RGB"),
    "imagemagick truecolor": (by_imagemagick("truecolor", "rle"), "RGB"),
    "imagemagick alpha": (by_imagemagick("truecoloralpha", "rle"), "RGBA"),
    "netpbm mono": (by_program("pamtotga", "-mono"), "L"),
    "netpbm cmap": (by_program("pamtotga", "-cmap"), "RGB"),
    "netpbm rgb": (by_program("pamtotga", "-rgb", "-norle"), "RGB"),
    "netpbm alpha": (by_program("pamtotga", "-rgb"), "RGBA"),
}


@pytest.mark.parametrize("writer", WRITERS)
def test_what_others_write_is_strictly_valid_with_their_pixels(tools, writer):
    write, mode = WRITERS[writer]
    images = [picture(size, mode) for size in SIZES]
    assert readings_of(tools, map(write, images)) == [
        ("valid", set(), image.convert("RGBA").tobytes()) for image in images]


def test_without_an_orientation_imagemagick_gives_what_ffmpeg_sees(tools):
    """Version 6.9.11 then puts the top row first, but marks it as the bottom one."""
    image = picture((17, 15), "RGB")
    path = tools.folder / tools.put("a.tga", by_program("convert", "pam:-", "tga:-")(image))
    theirs = subprocess.check_output(["ffmpeg", "-nostdin", "-v", "error", "-i", path, "-pix_fmt",
                                      "rgba", "-f", "rawvideo", "-"])
    assert readings_of(tools, [path.read_bytes()]) == [("valid", set(), theirs)]


def test_grey_with_alpha_from_pillow_is_right_but_gets_a_warning(tools):
    image = picture((17, 15), "LA")
    assert readings_of(tools, [saved(image, "TGA", rle=True)]) == [
        ("valid", {"layout-ambiguous"}, image.convert("RGBA").tobytes())]


def test_one_bit_from_pillow_is_unsupported(tools):
    assert readings_of(tools, [saved(Image.new("1", (9, 2)), "TGA")]) == [
        ("unsupported", {"unsupported-variant"}, b"")]


# ---- Clean copies ----

WAYS = [[], ["--background", BACKGROUND], ["--keep-palette"]]


@pytest.fixture(scope="module", name="cleaned", params=["generated", "samples"])
def cleaned_fixture(request, build_dir, tmp_path_factory):
    """Files by name, and their copies for each of WAYS."""
    tools = Tools(build_dir, tmp_path_factory.mktemp("tga"))
    if request.param == "samples":
        files = request.getfixturevalue("samples")
    else:
        entries = generate_files(build_dir, tools.folder / "made", "tga", sound=40)
        # ImageMagick's policy refuses a very long side, whatever the file's form.
        files = {entry["file"]: entry["path"].read_bytes() for entry in entries
                 if max(entry["images"][0]["width"], entry["images"][0]["height"]) <= 16000}
    return files, [clean(tools, files, *way) for way in WAYS]


def test_a_copy_shows_its_original_is_strictly_valid_and_cleans_to_itself(tools, cleaned):
    files, each_way = cleaned
    _, answers = tools.answers("rle-validate", files.values())
    straight = {name: data for (name, data), (report, _) in zip(files.items(), answers)
                if "premultiplied-alpha" not in [f["code"] for f in report["findings"]]}
    for way, copies in zip(WAYS, each_way):
        assert changed_pictures(tools, straight, copies, BACKGROUND in way) == {}
        again = clean(tools, {name: copy.data for name, copy in copies.items()}, "--strict", *way)
        assert [name for name, copy in again.items()
                if copy.data != copies[name].data or copy.dropped] == []


def test_a_copy_has_straight_alpha_and_keeps_the_colour_under_it(tools, cleaned):
    files, (copies, *_) = cleaned
    assert [copy.pictures[0].rgba for copy in copies.values()] == [
        rgba for _, _, rgba in readings_of(tools, files.values(), "--straight-alpha")]


@pytest.mark.parametrize("reader", readers_of("tga"))
def test_a_reader_shows_our_picture_of_a_copy(tools, build_options, cleaned, reader):
    skip_unless_chosen(reader, build_options)
    distinct = {copy.data: (f"{name} {way}", copy) for way, copies in zip(WAYS, cleaned[1])
                for name, copy in copies.items()}
    assert misread(tools, reader, "tga", dict(distinct.values())) == {}
