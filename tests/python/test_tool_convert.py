"""rle-convert: names, pixels, and that nothing is lost or half written."""
import bisect
import io
import os
import resource
import signal
import struct
import zlib

import pytest
from PIL import Image

from tool_support import RLE_DIB, VALID, avi, bmp, dib, dll, grey, skip_with_sanitizers, two_by_two
from tool_support import tools_fixture  # noqa: F401

NINE_PATCH = (VALID / "rle-dib-nine-patch.bin").read_bytes()
TWO_PICTURES = (VALID / "rle-dib-two-pictures.bin").read_bytes()
MOVIE = avi([two_by_two(1), two_by_two(2), b""])
TO_FILES = ["--to=rgba", "-o", "out"]
TO_STREAM = ["--to=rgba", "-o", "-"]


def stems(tools):
    return sorted(name.rsplit(".", 1)[0] for name in tools.files())


@pytest.mark.parametrize("name, data, flags, expected", [
    ("a.b.bin", RLE_DIB, [], ["a.b"]),
    (".hidden", bmp(), [], [".hidden"]),
    ("a.bin", NINE_PATCH, [], [f"a_img0_patch{tile}" for tile in range(9)]),
    ("a.bin", NINE_PATCH, ["--compose"], ["a"]),
    ("a.bin", TWO_PICTURES, ["--size=3x3"], ["a_img0", "a_img1"]),
    ("a.bin", TWO_PICTURES, ["--image=1"], ["a"]),
    ("a.avi", MOVIE, [], ["a_img0", "a_img1", "a_img2"]),
    ("a.avi", avi([two_by_two(1)]), [], ["a"]),
    ("res.dll", dll((2, 7, dib()), (4006, 8, NINE_PATCH), (4000, 9, RLE_DIB)), [],
     ["res_2_7_1033", "res_4000_9_1033", *(f"res_4006_8_1033_img0_patch{n}" for n in range(9))]),
    ("a.bmp", bmp(0, 2, b"\0\1"), [], []),
    ("a.bmp", bmp(0, 2, b"\0\1"), ["--size=5x5"], []),
], ids=lambda value: value if isinstance(value, str) else "")
def test_names(tools, name, data, flags, expected):
    assert tools.convert(*TO_FILES, *flags, tools.put(name, data)).returncode == 0
    assert stems(tools) == expected


def test_mohawk_members_are_named_by_their_id(tools):
    assert tools.convert(*TO_FILES, sorted(VALID.glob("*.mhk"))[0]).returncode == 0
    assert stems(tools) and all(stem.split("_tBMP_")[1].isdigit() for stem in stems(tools))


def test_pngs_go_beside_each_input_and_hold_the_streamed_pixels(tools, needs):
    needs("PNG")
    alpha = (VALID / "rle-dib-rgb8-alpha.bin").read_bytes()
    result = tools.convert(tools.put("x/a.bin", alpha), tools.put("y/a.bin", bmp()))
    assert result.returncode == 0 and result.stdout.endswith(b"Wrote y/a.png (2x2)\n")
    for folder in "xy":
        with Image.open(tools.folder / folder / "a.png") as image:
            assert image.tobytes() == tools.convert(*TO_STREAM, "--straight-alpha",
                                                    f"{folder}/a.bin").stdout != b""


def test_long_flags_of_the_reference_and_a_folder_that_is_not_there_yet(tools):
    source = VALID / "rle-dib-palette5.bin"
    tools.put("palette", b"\1\2\3" * 32)
    result = tools.convert("-q", "--to=rgba", "--output-dir", "a/b/", "--palette=palette", source)
    assert (result.returncode, result.stdout, result.stderr) == (0, b"", b"")
    [pixels] = tools.files("a/b").values()
    assert pixels == b"\1\2\3\xff" * (len(pixels) // 4)


def test_straight_alpha_changes_only_translucent_colour(tools):
    source = VALID / "rle-dib-rgb8-alpha.bin"
    stored = tools.convert(*TO_STREAM, source).stdout
    expected = b"".join(
        bytes([*(min(255, (255 * c + a // 2) // a) if a else c for c in colour), a])
        for *colour, a in struct.iter_unpack("4B", stored))
    assert tools.convert(*TO_STREAM, "--straight-alpha", source).stdout == expected != stored


def test_a_stream_has_all_images_of_the_valid_inputs_in_order(tools):
    tools.put("cut", avi([two_by_two(3), b"\7\1"]))
    result = tools.convert(*TO_STREAM, "good", "cut", tools.put("a", MOVIE), "-", "good",
                           input=bmp(level=9))
    assert (result.returncode, result.stdout) == (1, b"".join(map(grey, (1, 1, 2, 2, 9, 1))))


@pytest.mark.parametrize("last, status", [(b"", 0), (b"\0\2\xff\xff" * 9, 1)], ids=["sound", "bad"])
def test_a_stream_too_large_to_hold_is_still_all_or_nothing(tools, last, status):
    frames = [bytes([2, level, 0, 1]) for level in range(1, 10)]
    result = tools.convert(*TO_STREAM, tools.put("a", avi(frames + [last], 1024, 1024)))
    size = 4 << 20
    assert (result.returncode, len(result.stdout)) == (status, 0 if status else 10 * size)
    painted = [result.stdout[end - 4096] for end in range(size, len(result.stdout) + 1, size)]
    assert painted == ([] if status else [*range(1, 10), 9])


def test_a_late_fault_writes_nothing_unless_salvage_is_asked_for(tools):
    tools.put("a.avi", avi([two_by_two(3), b"\7\1"]))
    assert tools.convert(*TO_FILES, "a.avi", "huge", "other").returncode == 1
    assert tools.files() == {}
    assert tools.convert(*TO_FILES, "--salvage", "a.avi", "huge", "other").returncode == 1
    assert stems(tools) == ["a_img0", "a_img1"] and tools.files()["a_img0.rgba"] == grey(3)
    streamed = tools.convert(*TO_STREAM, "--salvage", "a.avi")
    assert (streamed.returncode, streamed.stdout[:16], len(streamed.stdout)) == (1, grey(3), 32)


@pytest.mark.parametrize("flags, status", [
    (["--image=2"], 2), (["--size=65536x1"], 4), (["--size=100x100", "--max-pixels=9999"], 4),
    (["--size=1000x1000", "--max-total-pixels=1500000"], 4), (["--size=3000x3000"], 4)])
def test_a_drawing_that_cannot_be_made_writes_nothing(tools, flags, status):
    assert tools.convert(*TO_FILES, *flags, tools.put("a", TWO_PICTURES)).returncode == status
    assert tools.files() == {}
    assert tools.convert(*TO_STREAM, *flags, "a").stdout == b""


def test_two_inputs_of_one_name_are_refused_before_anything_is_written(tools):
    result = tools.convert(*TO_FILES, "good", tools.put("x/good", bmp(level=2)))
    assert result.returncode == 2 and b"same name" in result.stderr
    assert tools.files() == {}


@pytest.mark.parametrize("first, second, name", [
    ("a.bmp", "a.dib", "a.rgba"), ("a_img0.bmp", "a.avi", "a_img0.rgba")])
def test_a_later_output_never_replaces_an_earlier_one(tools, first, second, name):
    tools.put(second, MOVIE if second == "a.avi" else dib())
    result = tools.convert(*TO_FILES, tools.put(first, bmp(level=9)), second)
    assert result.returncode == 6 and b"another picture of this run" in result.stderr
    assert tools.files() == {name: grey(9)}


@pytest.mark.parametrize("arguments", [
    ["out/good.rgba"], ["good", "link"], ["good", "-p", "out/good.rgba"], ["good", "-"]])
def test_an_input_is_never_replaced(tools, arguments):
    tools.put("out/good.rgba", bmp())
    (tools.folder / "link").symlink_to("out/good.rgba")
    with open(tools.folder / "link", "rb") as stdin:
        result = tools.convert(*TO_FILES, *arguments, stdin=stdin)
    assert result.returncode == 6 and b"it is an input" in result.stderr
    assert tools.files()["good.rgba"] == bmp()


@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_a_planted_link_is_replaced_and_not_written_through(tools, link):
    (tools.folder / "out").mkdir()
    link(tools.folder / tools.put("victim", b"keep"), tools.folder / "out/good.rgba")
    assert tools.convert(*TO_FILES, "--sandbox=off", "good").returncode == 0
    assert (tools.folder / "victim").read_bytes() == b"keep"
    assert tools.files() == {"good.rgba": grey(1)}


def test_an_output_that_cannot_be_made_is_status_6(tools):
    (tools.folder / "out/good.rgba").mkdir(parents=True)
    for arguments in (["-o", "bad/out", "good"], ["-o", "out", "good", "bad"]):
        assert tools.convert("--to=rgba", *arguments).returncode == 6
    assert os.listdir(tools.folder / "out") == ["good.rgba"]


def test_a_full_disk_keeps_the_older_file_and_leaves_no_litter(tools):
    tools.put("out/good.rgba", b"older")
    result = tools.convert(*TO_FILES, "good",
                           preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (8, 8)))
    assert (result.returncode, tools.files()) == (6, {"good.rgba": b"older"})
    assert tools.convert(*TO_FILES, "good").returncode == 0
    assert tools.files() == {"good.rgba": grey(1)}


def test_a_kill_while_writing_keeps_the_older_file(tools, needs):
    needs("SANDBOX")
    tools.put("out/good.rgba", b"older")
    tools.make_fail("write", "kill", 2, 0xFFFFFFFF, len(grey(1)))
    assert tools.convert(*TO_FILES, "good").returncode == -signal.SIGSYS
    visible = {name: data for name, data in tools.files().items() if name[0] != "."}
    assert visible == {"good.rgba": b"older"}


# ---- --to rle-dib ----

def encoded_pixels(tools, data, *flags):
    result = tools.convert("--to=rle-dib", "-o-", *flags, "-", input=data)
    assert result.returncode == 0, result.stderr
    return tools.convert(*TO_STREAM, "-", input=result.stdout).stdout


def png(width, height, rows, depth=8, colour=0, interlace=0, extra=(), late=()):
    chunks = [(b"IHDR", struct.pack(">IIBBBBB", width, height, depth, colour, 0, 0, interlace)),
              *extra, (b"IDAT", zlib.compress(rows)), *late, (b"IEND", b"")]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(data)) + tag + data + struct.pack(">I", zlib.crc32(tag + data))
        for tag, data in chunks)


@pytest.mark.parametrize("mode", ["1", "L", "LA", "P", "RGB", "RGBA"])
def test_every_kind_of_png_is_read(tools, needs, mode):
    needs("PNG")
    image = Image.frombytes("RGB", (5, 3), bytes(range(0, 225, 5))).convert(mode)
    file = io.BytesIO()
    image.save(file, "PNG")
    assert encoded_pixels(tools, file.getvalue()) == image.convert("RGBA").tobytes()


def test_deep_interlaced_and_keyed_pngs_are_read_without_gamma(tools, needs):
    needs("PNG")
    linear = [(b"gAMA", struct.pack(">I", 100000))]
    assert encoded_pixels(tools, png(1, 1, b"\0\x40\x40", depth=16, extra=linear)) == grey(64, 1)
    assert encoded_pixels(tools, png(2, 2, b"\0\1" b"\0\2" b"\0\3\4", interlace=1)) == b"".join(
        grey(level, 1) for level in (1, 2, 3, 4))
    keyed = png(2, 1, b"\0\7\x08", extra=[(b"tRNS", b"\0\7")])
    assert encoded_pixels(tools, keyed) == bytes(4) + grey(8, 1)


@pytest.mark.parametrize("depth, colour, row, key, opaque", [
    (8, 0, b"\7\x08", b"\1\7", 8), (4, 0, b"\x78", b"\xff\xf7", 0x88),
    (8, 2, b"\7\7\7\x08\x08\x08", b"\1\7\0\7\xff\7", 8)])
def test_the_high_bits_of_a_transparent_key_are_masked(tools, needs, depth, colour, row, key,
                                                       opaque):
    needs("PNG")
    data = png(2, 1, b"\0" + row, depth, colour, extra=[(b"tRNS", key)])
    assert encoded_pixels(tools, data) == bytes(4) + grey(opaque, 1)


def test_damage_that_leaves_a_pngs_pixels_alone_is_passed_over(tools, needs):
    needs("PNG")
    data = png(1, 1, b"\0\7\xff", colour=4, extra=[(b"tRNS", b"\0\7"), (b"tEXt", b"a\0text")])
    assert encoded_pixels(tools, data.replace(b"text", b"harm")) == grey(7, 1)


@pytest.mark.parametrize("data, flags, status, hint", [
    (png(1, 1, b"\0\7", extra=[(b"tRNS", b"\7")]), [], 1, "tRNS: invalid"),
    (png(1, 1, b"\0\7", extra=[(b"tRNS", b"\0\7")]).replace(b"tRNS\0", b"tRNS\1"), [], 1, "tRNS"),
    (png(1, 1, b"\0\0", colour=3, extra=[(b"PLTE", b"rgb"), (b"tRNS", b"\0\0")]), [], 1, "tRNS"),
    (png(1, 1, b"\0\7", late=[(b"tRNS", b"\0\7")]), [], 1, "tRNS comes after"),
    (png(1, 1, b"\0\0")[:-6], [], 1, "cut short"),
    (png(2, 2, b"\0\0\0"), [], 1, "PNG: "),
    (png(0, 1, b""), [], 1, "PNG: "),
    (png(1, 1, bytes(100 << 20)), [], 1, "far more image data"),
    (png(2000000000, 2000000000, b""), [], 4, "limit-pixels"),
    (png(70000, 1, b""), [], 4, "limit-side"),
    (png(2, 1, b"\0\0\0"), ["--max-total-pixels=1"], 4, "limit-total-pixels"),
    (png(8000, 4000, b""), [], 4, "--max-total-pixels (32000000, limit 16793856)"),
    (png(8000, 4000, b""), ["--max-total-pixels=32M"], 1, "PNG: "),
    (png(8192, 1, b""), [], 4, "too large for RLE-DIB"),
    (png(2, 1, b"\0\0\0"), ["--slices=1,0,1,0"], 2, "error: "),
    (png(1, 1, b"\0\0"), ["--image=1"], 2, "no such --image"),
    (MOVIE, [], 2, "choose with --image"),
    (RLE_DIB, ["--hint"], 2, "takes no"),
    (RLE_DIB, ["--dpi=96"], 2, "takes no"),
    (RLE_DIB[:-9], [], 1, "record-payload-truncated"),
    (dll((4000, 1, RLE_DIB)), [], 3, "inside an archive"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_what_cannot_be_encoded_is_a_clear_error(tools, needs, data, flags, status, hint):
    if data.startswith(b"\x89PNG"):
        needs("PNG")
    result = tools.convert("--to=rle-dib", "-o", "out", *flags, tools.put("a", data))
    assert (result.returncode, tools.files()) == (status, {})
    assert hint in result.stderr.decode()


def test_lack_of_memory_does_not_make_a_png_invalid(tools, needs, build_options):
    """Halving finds the highest limit that is too low. In the steps below it, libpng runs out."""
    needs("PNG")
    skip_with_sanitizers(build_options)
    tools.put("a", png(24000, 3, bytes(3 * (1 + 8 * 24000)), depth=16, colour=6))

    def status_within(limit):
        return tools.convert(
            "-j1", "--to=rle-dib", "--slices=8000,1,8000,1", "-o-", "a",
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, [limit] * 2)).returncode

    limits = range(1 << 20, 128 << 20, 32 << 10)
    first = bisect.bisect(limits, False, key=lambda limit: status_within(limit) == 0)
    statuses = {status_within(limit) for limit in limits[first - 40:first]}
    assert 4 in statuses and 1 not in statuses


def test_one_frame_of_a_movie_is_encoded(tools):
    assert encoded_pixels(tools, MOVIE, "--image=1") == grey(2)


def test_rewriting_drops_hidden_bytes_and_never_works_in_place(tools):
    tools.put("a.bin", RLE_DIB + b"more")
    assert tools.convert("--to=rle-dib", "a.bin").returncode == 6
    assert tools.convert("--to=rle-dib", "-o", "out", "a.bin").returncode == 0
    assert tools.verdicts("--strict", "a.bin", "out/a.bin")[1] == [("a.bin", "invalid"),
                                                                   ("out/a.bin", "valid")]


def test_tint_gives_its_hue_to_palette_images_of_8_bit_values_only(tools):
    tinted = tools.convert(*TO_STREAM, "--tint=FF0000", VALID / "rle-dib-palette8.bin").stdout
    red, green, blue = (tinted[channel::4] for channel in range(3))
    assert green == blue != red and all(r >= g for r, g in zip(red, green))
    assert tools.convert(*TO_STREAM, "--tint=#0000ff", VALID / "rle-dib-palette8.bin").stdout[
        2::4] == red
    others = [VALID / "rle-dib-palette5.bin", VALID / "rle-dib-rgb8.bin", "good"]
    assert tools.convert(*TO_STREAM, "--tint=FF0000", *others).stdout == tools.convert(
        *TO_STREAM, *others).stdout != b""


def test_hint_sets_one_bit_of_the_tile(tools):
    plain, hinted = (int.from_bytes(tools.convert("--to=rle-dib", "-o-", *flags, "good").stdout,
                                    "little") for flags in ([], ["--hint"]))
    assert hinted > plain and bin(hinted ^ plain).count("1") == 1
