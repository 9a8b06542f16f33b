"""Icons and cursors through the tools: the samples, other writers, and other readers of copies."""
import csv
import hashlib
import io
import random
import struct
import subprocess
import tempfile

import pytest
from PIL import Image

from clean_support import (BACKGROUND, Picture, changed_pictures, clean, difference, our_pictures,
                           skip_unless_chosen, their_pictures, without_alpha)
from generated_files import generate_files
from tool_support import codes_of, tools_fixture  # noqa: F401

CURSOR = 2


def entries_of(data):
    """Each entry's first eight bytes, its size and its offset."""
    return list(struct.iter_unpack("<8sII", data[6:6 + 16 * data[4]]))


def output_of(*command, data):
    return subprocess.run(command, input=data, capture_output=True, check=True).stdout


# ---- The samples ----

@pytest.fixture(name="samples")
def samples_fixture(shared_dir):
    return {path.name: path.read_bytes() for path in (shared_dir / "samples/icon").iterdir()}


def test_samples_are_valid_and_give_their_digests(tools, shared_dir, samples):
    with open(shared_dir / "samples/icon.expected.tsv", newline="") as table:
        rows = {row["file"]: row for row in csv.DictReader(table, delimiter="\t")}
    assert sorted(rows) == sorted(samples)
    for name, pictures in zip(samples, our_pictures(tools, samples.values()), strict=True):
        rgba = b"".join(picture.rgba for picture in pictures)
        assert (len(pictures), len(rgba) // 4, hashlib.sha256(rgba).hexdigest()) == (
            int(rows[name]["images"]), int(rows[name]["pixels"]), rows[name]["sha256"]), name


def test_a_sample_that_is_cut_in_its_pixels_is_refused(tools, samples):
    """The small samples are cut at every byte, and the others near each entry's ends."""
    for name, data in samples.items():
        edges = [at for _, size, offset in entries_of(data) for at in (offset, offset + size)]
        sizes = {at + step for at in edges for step in (-4, -1, 0, 1, 4, 40)}
        sizes |= set(range(len(data) if len(data) < 1000 else 0))
        cuts = [data[:size] for size in sizes if size < max(edges)]
        result = tools.validate("--framed", input=b"".join(b"%d\n%b" % (len(c), c) for c in cuts))
        assert result.stdout.count(b'"verdict":') == len(cuts)
        assert b'"verdict":"valid"' not in result.stdout, name


def test_a_run_length_bitmap_inside_a_cursor_is_refused(tools, shared_dir):
    status, [report] = tools.reports(shared_dir / "cases/bypass.cur")
    assert (status, report["format"], report["images"]) == (3, "icon", 0)
    [finding] = report["findings"]
    assert finding["code"] == "unsupported-variant" and finding.get("expected") is None


# ---- Other writers ----

def picture(size, colours, alphas):
    rng = random.Random(f"{size} {colours} {alphas}")
    palette = [rng.randbytes(3) for _ in range(colours)]
    rgba = b"".join(rng.choice(palette) + bytes([rng.choice(alphas)])
                    for _ in range(size[0] * size[1]))
    return Image.frombytes("RGBA", size, rgba)


def saved(image, format, **options):
    stream = io.BytesIO()
    image.save(stream, format, **options)
    return stream.getvalue()


def by_pillow(mode):
    return lambda image: saved(image.convert(mode, palette=Image.ADAPTIVE), "ICO",
                               sizes=[image.size], bitmap_format="bmp")


def by_imagemagick(coder, *options):
    return lambda image: output_of("convert", "png:-", *options, f"{coder}:-",
                                   data=saved(image, "PNG"))


def by_ffmpeg(pixel_format):
    def write(image):
        # The muxer goes back to the directory, so it needs a file.
        with tempfile.NamedTemporaryFile(suffix=".ico") as file:
            output_of("ffmpeg", "-y", "-f", "png_pipe", "-i", "-", "-c:v", "bmp", "-pix_fmt",
                      pixel_format, file.name, data=saved(image, "PNG"))
            return file.read()
    return write


def by_pamtowinicon(image):
    header = b"P7\nWIDTH %d\nHEIGHT %d\nDEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA\nENDHDR\n"
    return output_of("pamtowinicon", data=header % image.size + image.tobytes())


def by_ppmtowinicon(image):
    return output_of("ppmtowinicon", data=saved(image.convert("RGB"), "PPM"))


OPAQUE, MASKED, TRANSLUCENT = [255], [0, 255], [0, 77, 255]
WRITERS = {
    "Pillow, 8 bits": (by_pillow("P"), 1, OPAQUE),
    "Pillow, 24 bits": (by_pillow("RGB"), 999, OPAQUE),
    "Pillow, 32 bits": (by_pillow("RGBA"), 999, TRANSLUCENT),
    "ImageMagick, 2 colours": (by_imagemagick("ico", "-type", "Palette"), 2, OPAQUE),
    "ImageMagick, 12 colours": (by_imagemagick("ico", "-type", "PaletteAlpha"), 6, MASKED),
    "ImageMagick, 32 bits": (by_imagemagick("ico"), 999, TRANSLUCENT),
    "ImageMagick, cursor": (by_imagemagick("cur"), 999, TRANSLUCENT),
    "FFmpeg, 24 bits": (by_ffmpeg("bgr24"), 999, OPAQUE),
    "FFmpeg, 32 bits": (by_ffmpeg("bgra"), 999, TRANSLUCENT),
    "pamtowinicon, 2 colours": (by_pamtowinicon, 2, OPAQUE),
    "pamtowinicon, masked": (by_pamtowinicon, 100, MASKED),
    "pamtowinicon, 32 bits": (by_pamtowinicon, 999, TRANSLUCENT),
    "ppmtowinicon, 16 colours": (by_ppmtowinicon, 16, OPAQUE),
    "ppmtowinicon, 200 colours": (by_ppmtowinicon, 200, OPAQUE),
}

# The faults that docs/formats/icon.md lists, for each of SIZES.
SIZES = [(16, 16), (32, 32), (37, 5)]
CUT, NO_MASK, LONG = "pixel-data-truncated", "mask-truncated", "unused-bytes"
FAULTS = {
    "Pillow, 8 bits": [CUT, None, CUT],
    "Pillow, 24 bits": [CUT, None, CUT],
    "Pillow, 32 bits": [NO_MASK] * 3,
    "FFmpeg, 24 bits": [CUT, LONG, CUT],
    "FFmpeg, 32 bits": [NO_MASK, LONG, NO_MASK],
    "pamtowinicon, masked": ["icon-entry-mismatch", None, "icon-entry-mismatch"],
}


@pytest.mark.parametrize("writer", WRITERS)
def test_what_others_write_has_only_its_known_fault_and_gives_its_pixels(tools, writer):
    write, colours, alphas = WRITERS[writer]
    for size, fault in zip(SIZES, FAULTS.get(writer, [None] * 3)):
        image = picture(size, colours, alphas)
        path = tools.put("a", write(image))
        _, [report] = tools.reports(path)
        faults = [f["code"] for f in report["findings"] if f["severity"] != "note"]
        assert (report["format"], faults) == ("icon", [fault] if fault else []), size
        flags = ["--salvage"] if fault == CUT else []
        copy = tools.convert("--clean", *flags, "-o", "-", path).stdout
        for data in [copy] if flags else [copy, (tools.folder / path).read_bytes()]:
            assert not difference([Picture(*size, image.tobytes())], our_pictures(tools, [data])[0])


def test_what_pillow_writes_by_default_is_png(tools):
    data = saved(picture((32, 32), 9, OPAQUE), "ICO")
    status, [report] = tools.reports(tools.put("a", data))
    assert (status, codes_of(report)) == (3, ["unsupported-variant"] * data[4])
    assert {finding["expected"] for finding in report["findings"]} == {data[4]}


def test_a_count_of_colours_that_gives_ffmpeg_other_pixels_is_a_mismatch(tools, build_options):
    skip_unless_chosen("ffmpeg", build_options)
    data = bytearray(by_pillow("RGB")(picture((32, 32), 999, OPAQUE)))
    for colours, codes in (0, []), (2, ["icon-entry-mismatch"]), (255, []):
        data[8] = colours
        files = [bytes(data)]
        is_alike = their_pictures(tools, "ffmpeg", "icon", files) == our_pictures(tools, files)
        _, [report] = tools.reports(tools.put("a", files[0]))
        assert (codes_of(report), is_alike) == (codes, not codes)


# ---- Clean copies ----

def single_entries(data):
    """Most readers give only one entry of a file, so each gets a file of its own."""
    return [data[:4] + struct.pack("<H8sII", 1, start, size, 22) + data[offset:offset + size]
            for start, size, offset in entries_of(data)]


def expected_of(tools, reader, data, ours):
    """Our picture, but for the exceptions that docs/formats/icon.md lists. [] is a refusal."""
    is_cursor, bits = data[2] == CURSOR, data[22 + 14]
    if reader == "netpbm" and is_cursor:
        return []
    uses_mask = bits < 32 or not any(ours.rgba[3::4])
    if uses_mask and (reader == "ffmpeg" or (reader == "pillow" and is_cursor and bits < 32)):
        return [without_alpha(ours)]
    if reader == "gdk-pixbuf" and bits == 1:
        black_and_white = data[:62] + bytes(4) + b"\xff\xff\xff\0" + data[70:]
        return our_pictures(tools, [black_and_white])[0]
    return [ours]


def assert_copies_look_alike(tools, reader, files, flags):
    copies = clean(tools, files, *flags)
    assert changed_pictures(tools, files, copies, has_background=bool(flags)) == {}
    entries = {(name, number): entry for name, copy in copies.items() for number, entry
               in enumerate(zip(single_entries(copy.data), copy.pictures, strict=True))}
    readings = their_pictures(tools, reader, "icon", [data for data, _ in entries.values()])
    faults = {}
    for (key, (data, ours)), theirs in zip(entries.items(), readings, strict=True):
        expected = expected_of(tools, reader, data, ours)
        if theirs != expected:
            faults[key] = difference(expected, theirs)
    assert {key: fault for key, fault in faults.items() if fault} == {}


def test_pillow_takes_the_alpha_of_a_cursor_only_if_it_has_one_entry(tools):
    png = saved(picture((16, 16), 999, TRANSLUCENT), "PNG")
    for more, mode in ([], "RGBA"), (["(", "+clone", ")"], "RGB"):
        data = output_of("convert", "png:-", *more, "ico:-", data=png)
        [copy] = clean(tools, {"a": b"\0\0\2" + data[3:]}).values()
        assert Image.open(io.BytesIO(copy.data)).mode == mode


READERS = ["pillow", "imagemagick", "ffmpeg", "netpbm", "gdk-pixbuf"]


@pytest.mark.parametrize("flags", [(), ("--background", BACKGROUND)], ids=["plain", "background"])
@pytest.mark.parametrize("reader", READERS)
def test_copies_of_generated_files_look_alike(tools, build_options, reader, flags):
    skip_unless_chosen(reader, build_options)
    entries = generate_files(tools.build_dir, tools.folder / "made", "icon", sound=40)
    files = {entry["file"]: entry["path"].read_bytes() for entry in entries
             if entry["area"] < 5000 and len(entry["images"]) <= 3}
    assert len(files) > 20
    assert_copies_look_alike(tools, reader, files, flags)


@pytest.mark.parametrize("reader", READERS)
def test_copies_of_the_samples_look_alike(tools, build_options, samples, reader):
    skip_unless_chosen(reader, build_options)
    assert_copies_look_alike(tools, reader, samples, ())
