"""Cleans files, and holds the copies to their originals and to other people's readers.

RLG_READERS is "all", "quick" or a list, as for scripts/readers --only. Those readers must then be
installed. Without it, the quick ones that are installed are used.
"""
import functools
import json
import os
import struct
import subprocess
import sys
from dataclasses import dataclass

import pytest

from picture_writers import with_file_header
from tool_support import REPO

sys.path.insert(0, str(REPO / "scripts/lib"))
from other_readers import READERS, choose_readers, read  # noqa: E402
from other_readers.ours import read_ourselves  # noqa: E402
from other_readers.pictures import Picture, difference  # noqa: E402
from other_readers.running import NotInstalled  # noqa: E402

BACKGROUND = "3080c0"
UTAH_MAPS = 13  # the offset of their number
PCX_PLANES = 65  # likewise


@dataclass
class Copy:
    data: bytes
    dropped: list
    pictures: list  # as we decode it


def readers_of(kind):
    return [name for name, reader in READERS.items() if kind in reader.formats]


def put_all(tools, files):
    return [tools.folder / tools.put(f"read/{number}", data) for number, data in enumerate(files)]


def our_pictures(tools, files):
    readings = read_ourselves(tools.build_dir / "rle-convert", put_all(tools, files))
    assert {reading.verdict for reading in readings} == {"valid"}
    return [reading.pictures for reading in readings]


def clean(tools, files, *flags):
    """Gives a Copy for each of these files, by name."""
    _, answers = tools.answers("rle-convert", files.values(), "--clean", *flags)
    assert {name: report["findings"] for name, (report, outputs) in zip(files, answers)
            if not outputs} == {}
    copies = [outputs["stdin"] for _, outputs in answers]
    return {name: Copy(data, report["dropped"], pictures) for name, data, (report, _), pictures
            in zip(files, copies, answers, our_pictures(tools, copies))}


# ---- The copy and its original ----


def as_bmp(data):
    """Makes a BMP of a packed DIB without bit fields after its header. Other files stay."""
    if data[1:4] != bytes(3):
        return data
    size, bits, colours = struct.unpack_from("<I10xH16xI", data)
    start = size + 4 * (colours or (1 << bits if bits <= 8 else 0))
    return with_file_header(data[:start], data[start:])


def is_run_length_bitmap(data):
    return data[:2] == b"BM" and data[14] >= 20 and data[30] in (1, 2, 4)


def pixels_of(picture):
    return [picture.rgba[at:at + 4] for at in range(0, len(picture.rgba), 4)]


def with_skipped_pixels_painted(data, picture):
    """They take the palette's first colour, or black in RLE24."""
    if not is_run_length_bitmap(data) or 0 not in picture.rgba[3::4]:
        return picture
    palette = 14 + data[14]
    colour = (bytes(3) if data[28] == 24 else data[palette:palette + 3][::-1]) + b"\xff"
    return Picture(picture.width, picture.height,
                   b"".join(pixel if pixel[3] else colour for pixel in pixels_of(picture)))


def on_background(picture, is_premultiplied):
    @functools.cache
    def mix(pixel):
        cover = pixel[3] / 255
        weight = 1 if is_premultiplied and cover else cover
        return bytes(min(255, round(value * weight + behind * (1 - cover)))
                     for value, behind in zip(pixel, bytes.fromhex(BACKGROUND))) + b"\xff"
    if not has_alpha([picture]):
        return picture
    return Picture(picture.width, picture.height, b"".join(map(mix, pixels_of(picture))))


def has_alpha(pictures):
    return any(picture.rgba[3::4].strip(b"\xff") for picture in pictures)


def changed_pictures(tools, files, copies, has_background=False):
    """Says, by name, how each copy differs from what could be seen of its original."""
    changes = {}
    for (name, data), pictures in zip(files.items(), our_pictures(tools, files.values())):
        meant = [with_skipped_pixels_painted(as_bmp(data), picture) for picture in pictures]
        if has_background:
            meant = [on_background(picture, data[:2] == b"\x52\xcc") for picture in meant]
        changes[name] = difference(meant, copies[name].pictures)
    return {name: change for name, change in changes.items() if change}


# ---- The copy and other readers ----


def skip_unless_chosen(reader, build_options):
    if "sanitize" in build_options["CMAKE_C_FLAGS"]:
        pytest.skip("other readers get the copies of a build without sanitizers")
    if reader not in choose_readers(os.environ.get("RLG_READERS") or "quick"):
        pytest.skip(f"THE READER {reader} WAS LEFT OUT: scripts/test --readers all")


def their_pictures(tools, reader, kind, files):
    try:
        return read(reader, kind, put_all(tools, files))
    except NotInstalled as error:
        if os.environ.get("RLG_READERS"):
            raise
        pytest.skip(f"THE READER {reader} WAS LEFT OUT, as {error} is missing: "
                    "scripts/test --readers all")


def without_alpha(picture):
    rgba = bytearray(picture.rgba)
    rgba[3::4] = b"\xff" * (picture.width * picture.height)
    return Picture(picture.width, picture.height, bytes(rgba))


def dimmed_by_alpha(picture):
    """pcxtoppm takes a fourth plane for the intensity."""
    return without_alpha(Picture(picture.width, picture.height, bytes(
        value * pixel[3] // 256 for pixel in pixels_of(picture) for value in pixel)))


def expected_of(reader, kind, copy):
    """Our pictures, but for the exceptions that docs/cleaning.md lists. [] is a refusal."""
    if kind == "bmp":
        if reader == "stb" and is_run_length_bitmap(as_bmp(copy.data)):
            return []
        if reader in ("gd", "freeimage") and has_alpha(copy.pictures):
            return []
        if reader == "netpbm":
            return [without_alpha(copy.pictures[0])]
    if kind == "utah":
        # ImageMagick's bounds check refuses any data for the alpha of the bottom right pixel.
        if reader == "imagemagick" and any(has_alpha([picture]) and picture.rgba[-1] > 0
                                           for picture in copy.pictures):
            return []
        if reader == "imagemagick" and copy.data[UTAH_MAPS] > 0:  # only with --keep-palette
            return []
        if reader != "imagemagick":
            return copy.pictures[:1]
    if kind == "pcx" and copy.data[PCX_PLANES] == 4:
        if reader in ("pillow", "ffmpeg"):
            return []
        if reader == "netpbm":
            return [dimmed_by_alpha(copy.pictures[0])]
    return copy.pictures


def misread(tools, reader, kind, copies):
    """Says, by name, what a reader made of each copy that it does not show as we do."""
    readings = their_pictures(tools, reader, kind, [as_bmp(c.data) for c in copies.values()])
    faults, exceptions = {}, 0
    for (name, copy), theirs in zip(copies.items(), readings, strict=True):
        if fault := difference(copy.pictures, theirs, READERS[reader].premultiplies):
            expected = expected_of(reader, kind, copy)
            if theirs == expected:
                exceptions += 1
            else:
                faults[name] = fault
    print(f"{reader}, {kind}: {len(copies) - len(faults) - exceptions} of {len(copies)} the same, "
          f"{exceptions} listed exceptions, {len(faults)} faults")
    return faults


def shape_and_rate(tools, avi):
    """As FFmpeg would play it."""
    entries = "stream=width,height,sample_aspect_ratio,avg_frame_rate"
    stream, = json.loads(subprocess.check_output(
        ["ffprobe", "-v", "error", "-f", "avi", "-select_streams", "v", "-show_entries", entries,
         "-of", "json", *put_all(tools, [avi])]))["streams"]
    return {"sample_aspect_ratio": "1:1"} | stream
