"""rleguard.pillow."""
import io
import pickle
import struct

import pytest
from PIL import BmpImagePlugin, Image, ImageSequence, UnidentifiedImageError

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
            frames = [rgba(frame) for frame in ImageSequence.Iterator(image)]
            assert b"".join(frames) == expected, path.name
            assert image.n_frames == len(frames)
            formats.add(image.format)
    return formats


def test_every_valid_corpus_file_has_the_straight_pixels_of_the_tool(build_dir):
    assert compare_with_the_tool(build_dir, CORPUS) == {
        "BMP", "DIB", "AVI", "RLE-DIB", "UTAH", "TBMP"}


def test_every_sample_has_the_straight_pixels_of_the_tool(build_dir, shared_dir):
    assert "BMP" in compare_with_the_tool(build_dir, samples_in(shared_dir))


def test_every_other_corpus_file_raises():
    for path in CORPUS:
        report = rleguard.validate(path.read_bytes())
        if report:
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


@pytest.mark.parametrize("format", ["PNG", "GIF", "JPEG", "TIFF", "TGA", "ICO", "PPM"])
def test_other_formats_are_left_to_pillow(format):
    rleguard.pillow.register(formats=["tbmp"], max_bytes=10)
    assert opened(saved(Image.new("RGB", (16, 16)), format)).format == format


@pytest.mark.parametrize("format, size", [("GIF", (1024, 8)), ("PCX", (1028, 8))])
def test_a_file_that_only_starts_like_a_tbmp_is_left_to_pillow(format, size):
    rleguard.pillow.register(formats=["tbmp"])
    data = saved(Image.new("L", size), format)
    assert rleguard.validate(data, formats=["tbmp"]).format == "tbmp"
    assert opened(data).format == format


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


@pytest.mark.parametrize("format", ["BMP", "DIB"])
@pytest.mark.parametrize("mode", ["1", "L", "P", "RGB"])
def test_a_bitmap_that_pillow_wrote_comes_back_in_its_mode(format, mode):
    original = Image.radial_gradient("L").resize((13, 7)).convert("RGB").convert(mode)
    image = opened(saved(original, format))
    assert isinstance(image, rleguard.pillow._ImageFile)
    assert (image.format, image.mode, image.tobytes()) == (format, mode, original.tobytes())


def test_skipped_pixels_are_transparent():
    image = opened(bmp(2, 2, b"\2\1\0\1"))
    assert (image.mode, image.tobytes()) == ("RGBA", bytes(8) + grey(1, 2))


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
