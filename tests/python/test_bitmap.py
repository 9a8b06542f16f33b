"""Uncompressed bitmaps: real files, and files that other programs write."""
import random
import struct

import pytest
from PIL import Image

from test_microsoft import (FFMPEG, assert_digests, build_dll, by_imagemagick, expected_digests,
                            our_pixels, run)
from tool_support import VALID, codes_of, tools_fixture  # noqa: F401

WIDTHS = (1, 6, 37)


def picture(width, colours=None, levels=(255, 255, 255, 0)):
    """Random RGBA. Each channel is one of so many steps above 0; alpha with none is opaque."""
    rng = random.Random(width)

    def colour():
        return bytes((510 * rng.randint(0, most) + most) // (2 * most) if most else 255
                     for most in levels)
    palette = [colour() for _ in range(colours or 20 * width)]
    if colours == 2:
        palette = [b"\0\0\0\xff", b"\xff\xff\xff\xff"]
    return Image.frombytes("RGBA", (width, 20), b"".join(rng.choices(palette, k=20 * width)))


def assert_sound(tools, name, bits, source):
    data = (tools.folder / name).read_bytes()
    assert struct.unpack_from("<H", data, 24 if data[14] == 12 else 28) == (bits,)
    status, (report,) = tools.reports("--strict", name)
    assert status == 0 and "bitmap-uncompressed" in codes_of(report), report
    assert our_pixels(tools, name) == source.convert("RGBA").tobytes()


def test_samples_are_valid_and_give_their_digests(tools, shared_dir):
    rows = expected_digests(shared_dir, "bitmap")
    paths = [shared_dir / "samples/bitmap" / row["file"] for row in rows]
    status, reports = tools.reports(*paths)
    assert (status, len(reports)) == (0, 109)
    assert_digests(rows, our_pixels(tools, *paths))
    _, verdicts = tools.verdicts("--deny", "bitmap-uncompressed", *paths)
    assert [verdict for _, verdict in verdicts] == ["invalid"] * 109


@pytest.mark.parametrize("header, bits, source, options", [
    *((header, *kind) for header in ("BMP2", "BMP3", "BMP") for kind in (
        (1, {"colours": 2}, "-type bilevel"),
        (4, {"colours": 16}, "-type palette"),
        (8, {"colours": 200}, "-type palette"),
        (24, {}, "-type truecolor"))),
    ("BMP", 16, {"levels": (31, 31, 31, 0)}, "-define bmp:subtype=RGB555"),
    ("BMP", 16, {"levels": (31, 63, 31, 0)}, "-define bmp:subtype=RGB565"),
    ("BMP", 16, {"levels": (31, 31, 31, 1)}, "-define bmp:subtype=ARGB1555"),
    ("BMP", 16, {"levels": (15, 15, 15, 15)}, "-define bmp:subtype=ARGB4444"),
    ("BMP", 32, {"levels": (255,) * 4}, "-type truecoloralpha"),
    ("BMP3", 32, {"levels": (255,) * 4}, "-type truecoloralpha -define bmp3:alpha=true"),
])
def test_bitmaps_that_imagemagick_writes(tools, header, bits, source, options):
    image = picture(37, **source)
    image = image if "ARGB" in options or bits == 32 else image.convert("RGB")
    # It rounds down to 16 bits, so each level must be given from above.
    (image.point(lambda value: value + (0 < value < 255)) if bits == 16 else image).save(
        tools.folder / "in.png")
    run(tools.folder, "convert", "in.png", *options.split(), "-compress", "none",
        f"{header}:out.bmp")
    assert_sound(tools, "out.bmp", bits, image)


@pytest.mark.parametrize("header", ["-windows", "-os2"])
@pytest.mark.parametrize("bits, colours", [(1, 2), (4, 16), (8, 200), (24, None)])
def test_bitmaps_that_netpbm_writes(tools, header, bits, colours):
    for width in WIDTHS:
        image = picture(width, colours).convert("RGB")
        image.save(tools.folder / "in.ppm")
        tools.put("out.bmp", run(tools.folder, "ppmtobmp", "-quiet", header, f"-bpp={bits}",
                                 "in.ppm"))
        assert_sound(tools, "out.bmp", bits, image)


def test_bitmaps_that_ffmpeg_writes(tools):
    """Its conversions round in their own way, so it gets pixels that it need not convert."""
    rng = random.Random(1)
    fields = {"rgb565le": (16, 0xF800, 0x7E0, 0x1F, 0), "rgb555le": (16, 0x7C00, 0x3E0, 0x1F, 0),
              "rgb444le": (16, 0xF00, 0xF0, 0xF, 0), "bgr24": (24, 0xFF0000, 0xFF00, 0xFF, 0),
              "bgra": (32, 0xFF0000, 0xFF00, 0xFF, 0xFF000000), "gray": (8, 0xFF, 0xFF, 0xFF, 0)}
    sources = {}
    for name, (bits, *masks) in fields.items():
        values = [rng.getrandbits(bits) for _ in range(37 * 20)]
        rgba = bytes((510 * (value & mask) + mask) // (2 * mask) if mask else 255
                     for value in values for mask in masks)
        raw = b"".join(value.to_bytes(bits // 8, "little") for value in values)
        sources[name] = bits, raw, Image.frombytes("RGBA", (37, 20), rgba)
    mono, indexed = picture(37, 2).convert("1"), picture(37, 200).convert("RGB").quantize()
    sources["monob"] = 1, mono.tobytes(), mono
    palette = bytes(indexed.getpalette()).ljust(768, b"\0")
    sources["pal8"] = 8, indexed.tobytes() + b"".join(
        palette[i:i + 3][::-1] + b"\xff" for i in range(0, 768, 3)), indexed

    inputs, outputs = [], []
    for i, (name, (_, raw, _)) in enumerate(sources.items()):
        inputs += ["-f", "rawvideo", "-pix_fmt", name, "-s", "37x20", "-i", tools.put(name, raw)]
        outputs += ["-map", str(i), "-pix_fmt", name, f"{name}.bmp"]
    fixed_palettes = ("rgb8", "bgr8", "rgb4_byte", "bgr4_byte")
    for name in fixed_palettes:
        outputs += ["-map", "0", "-pix_fmt", name, f"{name}.bmp"]
    run(tools.folder, *FFMPEG, *inputs, *outputs)
    for name, (bits, _, image) in sources.items():
        assert_sound(tools, f"{name}.bmp", bits, image)
    for name in fixed_palettes:
        theirs = Image.frombytes("RGBA", (37, 20), by_imagemagick(tools.folder, f"{name}.bmp"))
        assert_sound(tools, f"{name}.bmp", 8, theirs)


@pytest.mark.parametrize("mode, bits", [("1", 1), ("L", 8), ("P", 8), ("RGB", 24), ("RGBA", 32)])
def test_bitmaps_that_pillow_writes(tools, mode, bits):
    for width in WIDTHS:
        image = picture(width, levels=(255,) * 4)
        image = image if mode == "RGBA" else image.convert("RGB").convert(mode)
        image.save(tools.folder / "out.bmp")
        assert_sound(tools, "out.bmp", bits, image)
        image.save(tools.folder / "out.dib")
        assert tools.validate("--strict", "out.dib").returncode == 0
        assert our_pixels(tools, "out.dib") == our_pixels(tools, "out.bmp")


def test_picture_that_is_wholly_transparent_is_opaque_without_an_alpha_mask(tools):
    Image.new("RGBA", (2, 2), (1, 2, 3, 0)).save(tools.folder / "out.bmp")
    assert_sound(tools, "out.bmp", 32, Image.new("RGB", (2, 2), (1, 2, 3)))


def test_dll_from_windres_gives_uncompressed_bitmaps_when_asked(tools):
    paths = [VALID / name for name in ("bmp-rle8.bmp", "bmp-core.bmp", "bmp-5-6-5.bmp")]
    build_dll(tools, [(i + 1, "BITMAP", path) for i, path in enumerate(paths)])
    assert our_pixels(tools, "res.dll") == our_pixels(tools, paths[0])
    assert our_pixels(tools, "--all-bitmaps", "--strict", "res.dll") == our_pixels(tools, *paths)
