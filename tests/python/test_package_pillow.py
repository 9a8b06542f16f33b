"""rleguard.pillow."""
import io
import pickle
import struct
import subprocess
import sys

import pytest
from PIL import (BmpImagePlugin, CurImagePlugin, Image, ImageFile, ImageSequence,
                 UnidentifiedImageError)

import rleguard
import rleguard.pillow
from package_support import CORPUS, samples_in, tool_pixels
from tool_support import RLE_DIB, VALID, avi, bmp, dib, dll, grey, two_by_two, utah


@pytest.fixture(autouse=True)
def registered():
    rleguard.pillow.register()


def opened(data, **options):
    return Image.open(io.BytesIO(data), **options)


def rgba(image):
    return image.convert("RGBA").tobytes()


def saved(image, format, **options):
    file = io.BytesIO()
    image.save(file, format, **options)
    return file.getvalue()


def has_alpha(image):
    return "A" in (image.palette.mode if image.mode == "P" else image.mode)


def without_alpha(image, pixels):
    """In Pillow's own modes, skipped pixels take index 0, and a fourth byte is passed over."""
    picture = Image.frombytes("RGBA", image.size, pixels)
    if image.mode != "RGB":
        first_colour = tuple(image.getpalette()[:3]) if image.mode == "P" else (0, 0, 0)
        picture = Image.alpha_composite(Image.new("RGBA", image.size, first_colour), picture)
    return rgba(picture.convert("RGB"))


def assert_shows_our_entries(image, path):
    """Pillow chooses one entry for each size. It gives a cursor no mask."""
    mode = "RGBA" if has_alpha(image) else "RGB"
    ours = [((entry.width, entry.height),
             Image.frombytes("RGBA", (entry.width, entry.height), entry.pixels)
             .convert(mode).tobytes())
            for entry in rleguard.images(path.read_bytes()) if entry.pixels]
    for size in image.info.get("sizes", [None]):
        if size:
            image.size = size
        pixels = image.convert(mode).tobytes()
        assert (image.size, pixels) in ours, path.name


def compare_with_the_tool(build_dir, paths):
    """Returns Pillow's names for the formats that were compared."""
    formats = set()
    for path in paths:
        if not rleguard.validate(path.read_bytes()):
            continue
        expected = tool_pixels(build_dir, path, "--compose", "--straight-alpha")
        if not expected:
            with pytest.raises(UnidentifiedImageError, match="no picture"):
                Image.open(path)
            continue
        with Image.open(path) as image:
            formats.add(image.format)
            if image.format in ("ICO", "CUR"):
                assert_shows_our_entries(image, path)
                continue
            frames = [rgba(frame) for frame in ImageSequence.Iterator(image)]
            if image.format in ("BMP", "DIB", "TGA") and not has_alpha(image):
                expected = without_alpha(image, expected)
            assert b"".join(frames) == expected, path.name
            assert image.n_frames == len(frames)
    return formats


def test_every_valid_corpus_file_has_the_straight_pixels_of_the_tool(build_dir):
    assert compare_with_the_tool(build_dir, CORPUS) == {
        "BMP", "DIB", "AVI", "RLE-DIB", "UTAH", "TBMP", "TGA", "PCX", "ICO", "CUR"}


def test_every_sample_has_the_straight_pixels_of_the_tool(build_dir, shared_dir):
    assert compare_with_the_tool(build_dir, samples_in(shared_dir)) >= {
        "BMP", "TGA", "PCX", "ICO", "CUR"}


def test_every_other_corpus_file_raises():
    for path in CORPUS:
        report = rleguard.validate(path.read_bytes())
        if report or (report.format == "icon" and b"\x89PNG" in path.read_bytes()):
            continue
        with pytest.raises(UnidentifiedImageError) as raised:
            Image.open(path)
        if report.format not in (None, "pe", "mohawk"):
            assert raised.value.report == report, path.name


@pytest.mark.parametrize("formats", [None, ["BMP"], ["bmp", "PNG"]])
def test_pillows_own_reader_does_not_get_an_invalid_bitmap(formats):
    data = bmp()[:-5]
    assert BmpImagePlugin.BmpImageFile(io.BytesIO(data)).size == (2, 2)
    Image.init()
    with pytest.raises(rleguard.Refused, match="pixel-data-truncated") as raised:
        opened(data, formats=formats)
    assert isinstance(raised.value, OSError)
    assert pickle.loads(pickle.dumps(raised.value)).report == raised.value.report


def test_registering_again_replaces_the_options():
    assert opened(RLE_DIB + b"more").format == "RLE-DIB"
    for options, code in [({"strict": True}, "trailing-data"), ({"max_bytes": 9}, "limit-bytes"),
                          ({"formats": ["bmp"]}, "format-mismatch")]:
        rleguard.pillow.register(**options)
        with pytest.raises(rleguard.pillow.Refused, match=code):
            opened(RLE_DIB + b"more")
    assert Image.ID.count("BMP") == 1


@pytest.mark.parametrize("format", ["PNG", "GIF", "JPEG", "TIFF", "PPM"])
def test_other_formats_are_left_to_pillow(format):
    rleguard.pillow.register(formats=["tbmp"], max_bytes=10)
    assert opened(saved(Image.new("RGB", (16, 16)), format)).format == format


def test_a_file_that_only_starts_like_a_tbmp_is_left_to_pillow():
    rleguard.pillow.register(formats=["tbmp"])
    data = saved(Image.new("L", (1024, 8)), "GIF")
    assert rleguard.validate(data, formats=["tbmp"]).format == "tbmp"
    assert opened(data).format == "GIF"


def test_an_invalid_tbmp_is_refused_when_it_is_the_only_format():
    data = next(data for data in (path.read_bytes() for path in CORPUS)
                if (report := rleguard.validate(data)).format == "tbmp" and report.images
                and report.verdict == "invalid")
    rleguard.pillow.register(formats=["tbmp"])
    with pytest.raises(rleguard.Refused, match="invalid"):
        opened(data)


def test_archives_are_not_opened():
    rleguard.pillow.register(archives=True)
    with pytest.raises(UnidentifiedImageError):
        opened(dll((2, 7, dib())))


def test_frames_can_be_sought_in_any_order():
    image = opened(avi([two_by_two(1), b"", b"\2\2\0\1", two_by_two(3)]))
    expected = [grey(1), grey(1), grey(1, 2) + grey(2, 2), grey(3)]
    assert (image.n_frames, image.is_animated, image.mode) == (4, True, "P")
    for frame in (2, 2, 0, 3, 1, 2):
        image.seek(frame)
        assert (image.tell(), rgba(image)) == (frame, expected[frame])
    image.seek(1)
    for frame in (4, -1):
        with pytest.raises(EOFError):
            image.seek(frame)
        assert (image.tell(), rgba(image)) == (1, expected[1])
    assert opened(saved(image, "GIF", save_all=True)).n_frames > 1


def test_each_frame_has_its_own_size_and_is_held_to_pillows_limit(monkeypatch):
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", 100)
    image = opened(utah(b"", 1, 1) + utah(b"", 3, 2) + utah(b"", 50, 50))
    image.load()
    image.seek(1)
    assert (image.size, image.tobytes()) == ((3, 2), b"\7" * 6)
    with pytest.raises(Image.DecompressionBombError):
        image.seek(2)
    with pytest.raises(Image.DecompressionBombError):
        opened(utah(b"", 50, 50))


def test_a_nine_patch_that_is_over_a_limit_once_drawn_is_refused():
    data = next(data for data in map(lambda path: path.read_bytes(), sorted(VALID.glob("*.bin")))
                if any(image.tile_type == 15 for image in rleguard.images(data)))
    tiles = [image.width * image.height for image in rleguard.images(data)]
    for options in ({"max_pixels": max(tiles)}, {"max_total_pixels": sum(tiles)}):
        rleguard.pillow.register(**options)
        with pytest.raises(rleguard.Refused, match="limit-(total-)?pixels"):
            [frame.load() for frame in ImageSequence.Iterator(opened(data))]


def test_a_dib_with_spare_bytes_opens_as_it_does_in_pillow_unless_the_policy_refuses_it():
    picture = Image.new("RGB", (3, 2), (1, 2, 3))
    data = saved(picture, "DIB") + b"left over by the clipboard"
    assert rgba(opened(data)) == rgba(picture)
    for options in ({"strict": True}, {"formats": ["bmp"]}):
        rleguard.pillow.register(**options)
        with pytest.raises(UnidentifiedImageError):
            opened(data)


@pytest.mark.parametrize("format", ["BMP", "DIB"])
@pytest.mark.parametrize("mode", ["1", "L", "P", "RGB"])
def test_a_bitmap_that_pillow_wrote_comes_back_in_its_mode(format, mode):
    original = Image.radial_gradient("L").resize((13, 7)).convert("RGB").convert(mode)
    image = opened(saved(original, format))
    assert isinstance(image, rleguard.pillow.CheckedFile)
    assert (image.format, image.mode, image.tobytes()) == (format, mode, original.tobytes())


# Its arguments are files. It prints what a program sees of each, before and after loading.
LOOKS = """
import pickle, sys
from PIL import Image
def looks(path):
    try:
        image = Image.open(path)
        mime_type = image.format != "CUR" and image.get_format_mimetype()  # Pillow has none for it.
        before = image.format, image.mode, image.size, dict(image.info), mime_type
        return before, image.getpalette(), pickle.loads(pickle.dumps(image)).format
    except (OSError, ValueError):
        return None
"""


def compare_with_pillow_alone(paths):
    """Returns how many files both can read."""
    paths = [path for path in paths if (report := rleguard.validate(path.read_bytes()))
             and report.format in ("bmp", "dib", "tga", "pcx", "icon") and report.total_pixels]
    script = LOOKS + "pickle.dump([looks(path) for path in sys.argv[1:]], sys.stdout.buffer)"
    alone = pickle.loads(subprocess.check_output([sys.executable, "-c", script, *paths]))
    exec(LOOKS, scope := {})
    for path, expected in zip(paths, alone, strict=True):
        ours = scope["looks"](path)
        assert ours is not None, path.name
        if expected is None:
            continue
        codes = [finding.code for finding in rleguard.validate(path.read_bytes()).findings]
        if "palette-misplaced" in codes and expected[0][1] == "L":  # Pillow does not find it.
            assert ours[0][1] == "P"
            continue
        if expected[2] == "TGA" and path.read_bytes()[7] in (15, 16):
            expected = expected[0], ours[1], expected[2]  # Pillow misreads or widens it otherwise.
        if expected[1] and "palette-index-out-of-range" in codes:
            expected = expected[0], ours[1], expected[2]  # Ours is filled up with black.
        assert ours == expected, path.name
    return sum(looks is not None for looks in alone)


def test_every_corpus_file_has_the_mode_palette_and_info_that_pillow_gives_it():
    assert compare_with_pillow_alone(CORPUS) > 5


def test_every_sample_has_the_mode_palette_and_info_that_pillow_gives_it(shared_dir):
    assert compare_with_pillow_alone(samples_in(shared_dir)) > 250


def test_a_bitmap_with_implicit_alpha_can_be_saved_as_jpeg():
    image = opened(saved(Image.new("RGBA", (8, 8), (10, 20, 30, 128)), "BMP"))
    assert isinstance(image, BmpImagePlugin.BmpImageFile)
    assert (image.mode, image.getpixel((0, 0))) == ("RGB", (10, 20, 30))
    assert opened(saved(image, "JPEG")).size == (8, 8)


def test_skipped_pixels_take_index_0_as_in_pillow():
    image = opened(bmp(2, 2, b"\2\1\0\1"))
    assert (image.mode, image.tobytes()) == ("L", bytes([0, 0, 1, 1]))


def test_an_index_past_a_grey_palette_has_our_colour():
    data = bmp(level=200)
    assert (opened(data).mode, rgba(opened(data))) == ("L", next(rleguard.images(data)).pixels)


def test_every_format_has_a_mime_type_and_keeps_both_when_it_is_pickled():
    types = {}
    for path in CORPUS:
        report = rleguard.validate(path.read_bytes())
        if report and report.total_pixels:
            image = opened(path.read_bytes())
            twin = pickle.loads(pickle.dumps(image))
            assert (twin.format, rgba(twin), twin.n_frames) == (image.format, rgba(image), 1)
            types[twin.format] = twin.get_format_mimetype()
    assert types == {"BMP": "image/bmp", "DIB": "image/bmp", "AVI": "video/x-msvideo",
                     "RLE-DIB": "image/x-rle-dib", "UTAH": "image/x-utah-rle",
                     "TBMP": "image/x-tbmp", "TGA": "image/x-tga", "PCX": "image/x-pcx",
                     "ICO": "image/x-icon", "CUR": "image/x-win-bitmap"}


def test_a_movie_keeps_its_speed_as_a_gif():
    """The writer gives ten frames a second."""
    image = opened(avi([two_by_two(1), two_by_two(2)]))
    for movie in (image, opened(saved(image, "GIF", save_all=True))):
        assert [frame.info["duration"] for frame in ImageSequence.Iterator(movie)] == [100, 100]


def test_a_file_of_any_format_over_max_bytes_is_refused_for_that():
    files = [path.read_bytes() for path in CORPUS if path.parent == VALID]
    files = [data for data in files if (report := rleguard.validate(data)) and report.total_pixels]
    rleguard.pillow.register(max_bytes=16)
    for data in [*files, saved(Image.new("RGB", (100, 100)), "DIB")]:
        with pytest.raises(rleguard.pillow.Refused, match="limit-bytes"):
            opened(data)


@pytest.mark.skipif(not hasattr(Image.Image, "__arrow_c_array__"), reason="needs Pillow 11.2")
def test_an_image_can_be_given_to_arrow():
    for data in (bmp(), RLE_DIB, avi([two_by_two(1)])):
        assert len(opened(data).__arrow_c_array__()) == 2


def test_an_image_of_the_library_goes_to_pillow_by_its_mode():
    checked = 0
    for data in map(lambda path: path.read_bytes(), VALID.glob("*.bin")):
        for stored, straight in zip(rleguard.images(data),
                                    rleguard.images(data, straight_alpha=True)):
            if stored.pixels != straight.pixels:
                assert (stored.mode, straight.mode) == ("RGBa", "RGBA")
                ours = rgba(Image.frombytes(stored.mode, (stored.width, stored.height),
                                            stored.pixels))
                assert all(abs(a - b) <= 1 for at in range(0, len(ours), 4) if ours[at + 3]
                           for a, b in zip(ours[at:at + 4], straight.pixels[at:at + 4]))
                checked += 1
    assert checked


def test_a_bitmap_keeps_its_resolution():
    data = bytearray(bmp())
    struct.pack_into("<2I", data, 38, 3780, 11811)
    assert opened(data).info["dpi"] == BmpImagePlugin.BmpImageFile(io.BytesIO(data)).info["dpi"]


def test_an_image_can_be_changed_copied_and_pickled(tmp_path):
    (tmp_path / "a").write_bytes(bmp())
    image = Image.open(tmp_path / "a")
    file = image.fp
    image.load()[0, 0] = 2
    assert file.closed
    assert rgba(image) == rgba(image.copy()) == grey(2, 1) + grey(1, 3)
    assert rgba(pickle.loads(pickle.dumps(image))) == rgba(image)
    image.thumbnail((1, 1))
    assert len(rgba(image)) == 4


def test_a_closed_image_raises():
    image = opened(avi([two_by_two(1)] * 2))
    image.close()
    for use in (image.load, lambda: image.seek(1)):
        with pytest.raises(ValueError, match="closed"):
            use()


# ---- TGA, PCX and icons ----

@pytest.mark.parametrize("format, mode, options", [
    *[("TGA", mode, {"rle": rle}) for mode in ("L", "LA", "P", "RGB", "RGBA") for rle in (0, 1)],
    *[("PCX", mode, {}) for mode in ("1", "L", "P", "RGB")],
    ("ICO", "RGBA", {"bitmap_format": "bmp"})])
def test_a_picture_that_pillow_wrote_comes_back_in_its_mode(format, mode, options):
    gradient = Image.radial_gradient("L").resize((16, 16))
    bands = gradient, gradient.rotate(45), Image.linear_gradient("L").resize((16, 16)), gradient
    original = Image.merge("RGBA", bands)
    original = (original if "A" in mode else original.convert("RGB")).convert(mode)
    image = opened(saved(original, format, **options))
    assert isinstance(image, rleguard.pillow.CheckedFile)
    assert (image.format, image.mode, rgba(image)) == (format, mode, rgba(original))


@pytest.mark.parametrize("format, options", [("TGA", {}), ("TGA", {"rle": True}), ("PCX", {}),
                                             ("ICO", {"bitmap_format": "bmp"})])
def test_pillows_own_reader_does_not_get_a_cut_picture(format, options):
    data = saved(Image.radial_gradient("L").resize((16, 16)).convert("RGB"), format, **options)
    Image.init()
    for formats in (None, [format]):
        with pytest.raises(rleguard.Refused, match="truncated|out-of-bounds"):
            opened(data[:len(data) // 2], formats=formats)


def icon_of(*entries, type=1):
    """Each entry is a side and its bytes."""
    directory, offset = struct.pack("<3H", 0, type, len(entries)), 6 + 16 * len(entries)
    for side, data in entries:
        directory += struct.pack("<4B2H2I", side, side, 0, 0, 1, 32, len(data), offset)
        offset += len(data)
    return directory + b"".join(data for _, data in entries)


PNG_ENTRY = 32, saved(Image.new("RGBA", (32, 32), (9, 8, 7, 6)), "PNG")
BITMAP_ENTRY = 1, struct.pack("<3I2H24x", 40, 1, 2, 1, 32) + bytes([3, 2, 1, 4]) + bytes(4)
RUN_LENGTH_ENTRY = 1, struct.pack("<3I2HI12xI4x", 40, 1, 2, 1, 8, 1, 1) + bytes(4) + b"\xff\0\0\1"


def test_an_icon_with_a_png_entry_opens_at_each_of_its_sizes():
    image = opened(icon_of(BITMAP_ENTRY, PNG_ENTRY))
    assert (image.info["sizes"], image.getpixel((0, 0))) == ({(1, 1), (32, 32)}, (9, 8, 7, 6))
    image.size = (1, 1)
    assert rgba(image) == bytes([1, 2, 3, 4])


@pytest.mark.parametrize("entry", [(1, BITMAP_ENTRY[1][:42]), RUN_LENGTH_ENTRY], ids=["cut", "rle"])
def test_a_png_entry_does_not_let_an_unsound_bitmap_in(entry):
    for entries in ([entry, PNG_ENTRY], [PNG_ENTRY, entry], [PNG_ENTRY] * 100 + [entry]):
        with pytest.raises(rleguard.Refused):
            opened(icon_of(*entries))


def test_a_run_length_bitmap_inside_a_cursor_is_refused():
    with pytest.raises(rleguard.Refused, match="unsupported-variant"):
        opened(icon_of(RUN_LENGTH_ENTRY, type=2))


def test_the_cursor_that_pillow_alone_decodes_is_refused(shared_dir):
    path = shared_dir / "cases/bypass.cur"
    with CurImagePlugin.CurImageFile(path) as alone:
        assert alone.format == "CUR"
    with pytest.raises(rleguard.Refused):
        Image.open(path)


# ---- ImageFile.Parser ----

def fed(data, size):
    parser = ImageFile.Parser()
    for start in range(0, len(data), size):
        parser.feed(data[start:start + size])
    return parser


@pytest.mark.parametrize("size", [1, 100, 1 << 20])
def test_a_parser_gives_what_open_does(size):
    picture = Image.radial_gradient("L").resize((20, 10))
    others = [saved(picture, format) for format in ("BMP", "DIB", "TGA", "PCX", "PNG", "GIF")]
    others += [saved(picture.resize((16, 16)).convert("RGBA"), "ICO", bitmap_format=entries)
               for entries in ("bmp", "png")]
    for data in (bmp(), dib(), RLE_DIB, avi([two_by_two(1)] * 2), utah(b"") * 2, *others):
        image, expected = fed(data, size).close(), opened(data)
        assert (image.format, rgba(image)) == (expected.format, rgba(expected))
        assert fed(data, size).image.size == expected.size
    movie = fed(avi([two_by_two(1), two_by_two(2)]), size).close()
    assert [rgba(frame) for frame in ImageSequence.Iterator(movie)] == [grey(1), grey(2)]


@pytest.mark.parametrize("data", [saved(Image.new("RGB", (300, 300)), "BMP"),
                                  saved(Image.new("RGB", (300, 300)), "DIB"),
                                  avi([two_by_two(1)] * 9000)], ids=["bmp", "dib", "avi"])
def test_a_parser_neither_opens_nor_copies_the_file_for_each_piece(monkeypatch, data):
    opens, pillows_open = [], Image.open
    monkeypatch.setattr(Image, "open", lambda file: opens.append(1) or pillows_open(file))
    parser = fed(data, 1024)
    assert len(parser.data) == 1024
    assert parser.close().size == pillows_open(io.BytesIO(data)).size
    assert len(opens) == 2


@pytest.mark.parametrize("data", [avi([two_by_two(1)] * 9000), utah(b"a" * 60000)],
                         ids=["avi", "utah"])
def test_a_parser_that_is_asked_after_each_piece_tries_only_when_the_data_has_doubled(monkeypatch,
                                                                                      data):
    sizes, pillows_open = [], Image.open
    monkeypatch.setattr(Image, "open",
                        lambda file: sizes.append(len(file.getvalue())) or pillows_open(file))
    parser = ImageFile.Parser()
    for start in range(0, len(data) - 256, 256):
        parser.feed(data[start:start + 256])
        assert parser.image is None
    assert sizes[1:] == [256 << n for n in range(((len(data) - 1) // 256).bit_length())]
    parser.feed(data[start + 256:])
    assert parser.close().size == pillows_open(io.BytesIO(data)).size


def test_a_parser_knows_the_size_of_a_bitmap_early_and_its_pixels_only_at_the_end():
    original = Image.radial_gradient("L").convert("RGB")
    data = saved(original, "BMP")
    parser = fed(data[:100], 10)
    image = parser.image
    assert (image.format, image.mode, image.size) == ("BMP", "RGB", (256, 256))
    with pytest.raises(rleguard.Refused, match="pixel-data-truncated"):
        image.load()
    parser.feed(data[100:])
    assert image.tobytes() == original.tobytes()


@pytest.mark.parametrize("size", [10, len(bmp())])
def test_a_parser_refuses_a_file_for_what_follows_a_valid_start(size):
    rleguard.pillow.register(deny=["trailing-data"])
    parser = fed(bmp() + b"<?php", size)
    with pytest.raises(rleguard.pillow.Refused, match="trailing-data"):
        parser.close()
