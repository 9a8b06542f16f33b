"""Files whose copies release 1.1.0 got wrong.

Each test runs on a file that it builds, and on the one of that name in the shared cases/.
"""
import io
import random
import zipfile

import pytest

from clean_support import (changed_pictures, clean, has_alpha, misread, our_pictures, pixels_of,
                           readers_of, shape_and_rate, skip_unless_chosen)
from generated_pictures import GREYS, flat
from picture_writers import (BGRA_MASKS, BLACK, SKIP, WHITE, animation, chunk, plain_bitmap,
                             run_length_bitmap, stream_header, utah_image)
from tool_support import REPO, codes_of, tools_fixture  # noqa: F401

OPAQUE = 255 << 24


def two_drawings(first, second, neither):
    """The diagonals of a square. Each reader that differs shows one of them."""
    return [[first if x == y else second if x == 7 - y else neither for x in range(8)]
            for y in range(8)]


def zip_file():
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as files:
        files.writestr(zipfile.ZipInfo("secret.txt"), "Nobody will look here.")
    return archive.getvalue()


def noise(count, bits):
    dice = random.Random(count)
    return [dice.getrandbits(bits) for _ in range(count)]


def with_a_zip(width, height):
    data = zip_file().ljust(width * height, b"\0")
    return [list(data[y * width:(y + 1) * width]) for y in range(height)]


DOT = [flat(7, 1, 1)]
FRAME = ([BLACK, WHITE], flat(1, 64, 32))
CALIBRATED = bytes(4) + bytes(range(1, 37)) + (1 << 16).to_bytes(4, "little") * 3
BUILT = {
    # A reader that takes a delta's operands for tokens loses its place.
    "two-pictures-by-delta.bmp": run_length_bitmap(
        [[SKIP, *row] for row in two_drawings(1, 2, 2)], 8, [WHITE, BLACK, WHITE]),
    "two-pictures-by-skips.bmp": run_length_bitmap(two_drawings(SKIP, 2, 1), 8,
                                                   [WHITE, WHITE, BLACK]),
    "two-pictures-by-fourth-byte.bmp": plain_bitmap(
        two_drawings(OPAQUE | BLACK, 1 << 24 | BLACK, 1 << 24 | WHITE), 32),
    "skip-white.bmp": run_length_bitmap([[SKIP] * 28 + [1] * 4 + [SKIP] * 28] * 32, 8,
                                        [WHITE, BLACK]),
    "alpha-mask-all-zero.bmp": plain_bitmap(flat(0xF08020, 32, 32), 32, masks=BGRA_MASKS, size=124),
    "fourth-byte-partly-set.bmp": plain_bitmap([[OPAQUE | WHITE, *noise(14, 24)]], 32),
    "1bit-all-black.bmp": plain_bitmap(flat(1, 8, 2), 1, [WHITE, BLACK]),
    "4bit-grey-0-15.bmp": plain_bitmap([list(range(16))] * 2, 4, GREYS[:16]),
    "white-holds-a-zip.bmp": plain_bitmap(with_a_zip(32, 16), 8, [WHITE] * 256),
    "utah-flat-map.rle": utah_image([[noise(16, 8)]] * 3, maps=[[255] * 256]),
    "utah-empty-images.rle": utah_image([flat(9, 1, 1)]) + b"".join(
        utah_image([[]], position=(value, value // 3), size=(0, value)) for value in noise(50, 15)),
    "sound-after-junk.avi": animation([FRAME], other_stream=chunk(b"JUNK", bytes(4))
                                      + stream_header(b"auds", 1) + chunk(b"strf", bytes(16))),
    "utah-ninth-image-loses-channels.rle": utah_image(DOT * 2) * 8 + utah_image(DOT * 5),
    "gamma.bmp": plain_bitmap(flat(0x404040, 32, 32), 24, size=108, extra=CALIBRATED),
    "aspect.avi": animation([FRAME] * 3, aspect=(1, 1)),
}


@pytest.fixture(name="case", params=["built", "shared"])
def case_fixture(request):
    """case(name) gives that file's bytes."""
    if request.param == "built":
        return BUILT.__getitem__
    folder = request.getfixturevalue("shared_dir") / "cases"
    if not folder.is_dir():
        pytest.skip(f"there is no {folder}")
    return lambda name: (folder / name).read_bytes()


def copy_of(tools, data):
    return clean(tools, {"": data})[""]


@pytest.mark.parametrize("name, code", [("two-pictures-by-delta.bmp", "pixels-skipped"),
                                        ("two-pictures-by-skips.bmp", "pixels-skipped"),
                                        ("two-pictures-by-fourth-byte.bmp", "implicit-alpha")])
def test_the_upload_policy_refuses_a_file_of_two_pictures(tools, needs, case, name, code):
    needs("POLICY")
    status, (report,) = tools.reports("--policy", REPO / "policies/upload.policy", "--sandbox=auto",
                                      tools.put(name, case(name)))
    assert status == 1
    assert {finding["code"] for finding in report["findings"] if finding["rejects"]} == {code}


def test_each_copy_shows_what_could_be_seen(tools, case):
    files = {name: case(name) for name in BUILT}
    assert changed_pictures(tools, files, clean(tools, files)) == {}


@pytest.mark.parametrize("reader", readers_of("bmp"))
def test_each_copy_of_a_bitmap_shows_one_picture(tools, build_options, case, reader):
    skip_unless_chosen(reader, build_options)
    copies = clean(tools, {name: case(name) for name in BUILT if name.endswith(".bmp")})
    assert misread(tools, reader, "bmp", copies) == {}


def test_ink_on_skipped_white_stays_black_on_white(tools, case):
    copy = copy_of(tools, case("skip-white.bmp"))
    black, white = b"\0\0\0\xff", b"\xff" * 4
    assert pixels_of(copy.pictures[0]) == ([white] * 28 + [black] * 4 + [white] * 28) * 32
    assert "skipped-pixels" in copy.dropped


@pytest.mark.parametrize("name", ["alpha-mask-all-zero.bmp", "fourth-byte-partly-set.bmp"])
def test_alpha_that_would_hide_the_picture_is_ignored(tools, case, name):
    status, (report,) = tools.reports(tools.put(name, case(name)))
    assert status == 0 and "alpha-ignored" in codes_of(report)
    copy = copy_of(tools, case(name))
    assert not has_alpha(copy.pictures) and [copy.pictures] == our_pictures(tools, [case(name)])
    assert "alpha" in copy.dropped


@pytest.mark.parametrize("name, blank, loss", [
    ("white-holds-a-zip.bmp", plain_bitmap(flat(0, 32, 16), 8, [WHITE]), "palette"),
    ("utah-flat-map.rle", utah_image([flat(255, 16, 1)]), "palette"),
    ("utah-empty-images.rle", utah_image([flat(9, 1, 1)]), "images")], ids=lambda value: value[:21])
def test_a_blank_picture_keeps_no_data(tools, case, name, blank, loss):
    copy = copy_of(tools, case(name))
    assert copy.data == copy_of(tools, blank).data and loss in copy.dropped


@pytest.mark.parametrize("name, loss", [("sound-after-junk.avi", "sound"),
                                        ("utah-ninth-image-loses-channels.rle", "extra-channels"),
                                        ("gamma.bmp", "profile")])
def test_a_loss_is_named(tools, case, name, loss):
    assert loss in copy_of(tools, case(name)).dropped


def test_a_film_keeps_its_aspect_ratio(tools, case):
    before = shape_and_rate(tools, case("aspect.avi"))
    assert before["sample_aspect_ratio"] == "1:2"
    assert shape_and_rate(tools, copy_of(tools, case("aspect.avi")).data) == before
