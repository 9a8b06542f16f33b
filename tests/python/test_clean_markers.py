"""A marker, in each place that can hide data, is in no clean file."""
import struct

import pytest

from picture_writers import chunk
from tool_support import INVALID, VALID, tools_fixture  # noqa: F401

MARKER = b"\xd1\xd3\xd7\xd9\xdb\xdd\xdf\xe3"
FILL = MARKER * 256


def hider(place):
    """hide(name, plain) gives marker bytes in the one place that is asked for, and else `plain`."""
    def hide(name, plain, size=None):
        hide.places.append(name)
        return FILL[:len(plain) if size is None else size] if name == place else plain
    hide.places = []
    return hide


def palette(hide, entries=16):
    used = b"".join(bytes([i, 2 * i, 3 * i]) + hide("fourth bytes", b"\0") for i in range(4))
    return used + hide("unused colours", bytes(4 * (entries - 4)))


def dib_header(hide, width, bits, compression, size, colours, masks=bytes(16)):
    fields = struct.pack("<iiHHI", width, 2, 1, bits, compression)
    fields += hide("image size", struct.pack("<I", size)) + bytes(8) + struct.pack("<I", colours)
    fields += hide("important colours", bytes(4)) + masks + hide("colour space", bytes(56))
    return struct.pack("<I", 124) + fields + bytes(8) + hide("reserved field", bytes(4))


def bmp_file(hide, header, pixels):
    header += hide("gap", b"", 8)
    size = hide("file size", struct.pack("<I", 14 + len(header) + len(pixels)))
    return (b"BM" + size + hide("reserved words", bytes(4)) + struct.pack("<I", 14 + len(header))
            + header + pixels + hide("trailing data", b"", 8))


def tokens(hide):
    """Two rows of five pixels."""
    row = hide("idle deltas", b"", 1) and b"\0\2\0\0" * 9
    row += b"\0\3\1\2\3" + hide("run padding", b"\0")
    row += b"\2\1" if not hide("choice of tokens", b"", 1) else b"\1\1\1\1"
    encoded_padding = hide("encoded row padding", b"", 3)
    row += encoded_padding and b"\0\3" + encoded_padding + b"\0"
    return row + b"\0\0" + row + b"\0\1" + hide("after the last token", b"", 8)


def rle_bitmap(hide):
    pixels = tokens(hide)
    colours = 16 + len(hide("long palette", b"", 284))
    return bmp_file(hide, dib_header(hide, 5, 8, 1, len(pixels), colours) + palette(hide, colours),
                    pixels)


def profiled_bitmap(hide):
    profile = hide("profile", bytes(16))
    header = bytearray(dib_header(hider(None), 1, 24, 0, 8, 0))
    header[56:60] = b"KNIL" if hide("linked profile", b"", 1) else b"DEBM"
    header[112:120] = struct.pack("<II", 124 + 8, len(profile))
    return bmp_file(hider(None), bytes(header), b"\1\2\3\0" * 2 + profile)


def indexed_bitmap(hide):
    # Entries 0 and 9 are both black.
    first = 0x91 if hide("choice among equal entries", b"", 1) else 0x01
    rest = bytes([0x23, 0x10 | hide("spare bits", b"\0")[0] % 16]) + hide("row padding", b"\0")
    return bmp_file(hide, dib_header(hide, 5, 4, 0, 8, 16) + palette(hide),
                    b"\1" + rest + bytes([first]) + rest)


def masked_bitmap(hide):
    masks = struct.pack("<4I", 0xF, 0xF0, 0xF00, 0xFF000000)
    row = b"\1\2" + hide("outside the masks", b"\0") + b"\xff"
    # The colour of most clear pixels stays, so the marker is under only one in three.
    row += hide("under alpha", bytes(3)) + b"\0" + bytes(8)
    suggested = hide("suggested palette", b"", 8)
    header = dib_header(hide, 4, 32, 3, 32, len(suggested) // 4, masks)
    return bmp_file(hide, header + suggested, row * 2)


def animation(hide):
    def optional(name, tag):
        data = hide(name, b"", 9)
        return data and chunk(tag, data, MARKER[:1])

    frame = tokens(hide)
    change = hide("palette change", b"", 10)
    items = [(b"00pc", b"\x09\2" + change)] if change else []
    items += [(b"00db" if hide("frame tag", b"", 1) else b"00dc", frame), (b"00dc", frame)]
    sound = hide("sound", b"", 8)
    items += [(b"01wb", sound)] if sound else []
    movie, index = b"movi", b""
    for tag, data in items:
        index += tag + hide("index flags", bytes(4)) + struct.pack("<II", len(movie), len(data))
        movie += chunk(tag, data)
    index += hide("index entries", b"", 32)

    main = hide("avih", bytes(16)) + struct.pack("<6I", 2, 0, 1 + bool(sound), 0, 5, 2)
    stream = b"vidsmrle" + hide("strh", bytes(12)) + struct.pack("<4I", 1, 10, 0, 2)
    form = struct.pack("<IiiHHI", 40, 5, 2, 1, 8, 1) + hide("strf", bytes(12))
    form += struct.pack("<II", 16, 0) + palette(hide)
    lists = chunk(b"LIST", b"strl" + chunk(b"strh", stream + hide("strh's end", bytes(20)))
                  + chunk(b"strf", form) + optional("stream name", b"strn"))
    if sound:
        audio = chunk(b"strh", b"auds" + bytes(52)) + chunk(b"strf", sound)
        lists += chunk(b"LIST", b"strl" + audio)
    info = optional("metadata", b"ISFT")
    body = chunk(b"LIST", b"hdrl" + chunk(b"avih", main + hide("avih's end", bytes(16))) + lists)
    body += (info and chunk(b"LIST", b"INFO" + info)) + optional("junk", b"JUNK")
    body += optional("unknown chunk", b"zzzz")
    body += chunk(b"LIST", movie + optional("junk among frames", b"JUNK")) + chunk(b"idx1", index)
    return chunk(b"RIFF", b"AVI " + body) + hide("trailing data", b"", 8)


def utah_image(hide):
    comments = hide("comments", b"", 8)
    flags = 0x05 | 8 * bool(comments) | hide("reserved flags", b"\0")[0] & 0xF0
    extra = hide("extra channels", b"", 2)
    colours = 3 + 2 * bool(extra)
    data = b"\x52\xcc" + hide("position", bytes(4))
    data += struct.pack("<2H5B", 3, 1, flags, colours, 8, 1, 8)
    data += hide("painted background", bytes(3)) + extra
    data += b"".join(hide("low bytes of maps", b"\0") + bytes([9 * i]) for i in range(4))
    data += hide("unused map entries", bytes(2 * 252))
    data += comments and struct.pack("<H", len(comments)) + comments
    data += hide("idle instructions", b"", 1) and b"\3\0" * 9
    data += b"\2\xff\5\2\xff\0\xff" + hide("filler", b"\0")
    overwritten = hide("overwritten values", b"", 3)
    data += overwritten and b"\2\0\5\2" + overwritten + b"\0"
    for channel in range(3):
        outside = hide("outside the box", b"", 8)
        data += bytes([2, channel, 5, 2 + len(outside), 1]) + hide("under alpha", b"\0") + b"\2"
        data += outside + b"\0"
    data += extra and b"\2\4\5\1" + extra
    data += b"\7" + hide("filler", b"\0")
    empty = hide("image without pixels", b"", 6)
    data += empty and b"\x52\xcc" + empty + bytes([0, 0, 2, 1, 8, 0, 0, 0, 7, 0])
    return data + hide("trailing data", b"", 8)


def pcx_image(hide):
    """Two rows of three pixels, in 256 colours."""
    header = b"\x0a\5\0\x08" + struct.pack("<6H", 0, 0, 2, 1, 72, 72)
    header += hide("header colours", bytes(48)) + hide("filler", b"\0") + b"\1\4\0"
    header += hide("hints", bytes(6)) + hide("last filler", bytes(54))
    rows = (b"\0\1\2" + hide("row padding", b"\0")) * 2
    colours = bytes(range(9)) + hide("unused colours", bytes(759))
    return header + rows + hide("gap", b"", 8) + b"\x0c" + colours


def tga_image(hide):
    """Two rows of three pixels, with a map of 16 colours and an extension area."""
    name = hide("ID field", b"", 8)
    header = bytes([len(name), 1, 9, 0, 0, 16, 0, 24]) + hide("place", bytes(4))
    header += struct.pack("<HHBB", 3, 2, 8, 0) + name
    surplus = hide("surplus", b"", 8)
    data = header + bytes(range(9)) + hide("unused colours", bytes(39)) + b"\2\0\1\2"
    data += bytes([2 + len(surplus), 0, 1, 2]) + surplus + hide("gap", b"", 8)
    footer = struct.pack("<II", len(data), 0) + b"TRUEVISION-XFILE.\0"
    return data + hide("extension area", bytes(482)) + bytes(13) + footer


def tbmp_image(hide):
    row = b"\1\2\3" + hide("row padding", b"\0") + hide("long rows", b"", 8)
    header = struct.pack(">4H", 3, 2, len(row), 0x040A) + bytes([3, 4, 24, 255])
    table = bytes(range(12)) + hide("unused colours", bytes(756))
    stream = hide("idle instructions", b"", 1) and b"\xc0" * 9
    stream += (bytes([len(row) // 2]) + row) * 2
    return (header + table + hide("buffer size", struct.pack(">I", 308)) + stream + b"\0\0"
            + hide("trailing data", b"", 8))


def rle_dib_image(hide):
    def bits(*fields):
        number = count = 0
        for value, width in fields:
            number, count = number | value % (1 << width) << count, count + width
        spare = hide("padding bits", b"\0")[0] | 3 * bool(hide("padding bits", b"", 1))
        size = (count + 7) // 8
        return ((number | spare << count) % (1 << 8 * size)).to_bytes(size, "little")

    # Two pixels: one with an alpha of 0, and an opaque one. A literal token has type 3.
    hidden = hide("under alpha", b"\0")[0]
    clipped = hide("clipped run", b"", 1)
    first = [(1, 2), (3, 2), (0, 1), (0, 8)] + [(3, 2), (0, 1), (hidden, 8)] * 3
    last = [(3, 2), (len(clipped), 1), (7, 8), *((value, 8) for value in clipped)]
    row = bits(*first, (2, 2), (0, 1), *last * 3)
    width = 1 + len(hide("field widths", b"", 2))
    gap = hide("between rows", b"", 8)
    reserved = hide("reserved bits", b"\0")[0]
    header = 2 | 2 << 3 | 1 << 16 | reserved % 2 << 17 | (width - 1) << 18 | 2 << 20
    payload = struct.pack("<I", header) + (width + len(row + gap)).to_bytes(width, "little")
    payload += row + gap + row + hide("after the rows", b"", 8) + b"\xfe"
    return (b"RLE" + bytes([1 | reserved & 0x80, width - 1 | reserved & 0xC0, reserved & 0xF8])
            + len(payload).to_bytes(width, "little") + payload + hide("trailing data", b"", 8))


def cleaned(tools, inputs):
    """The clean copy of each input, or else its findings."""
    _, answers = tools.answers("rle-convert", inputs, "--clean")
    return [outputs.get("stdin", report["findings"]) for report, outputs in answers]


@pytest.mark.parametrize("build", [rle_bitmap, profiled_bitmap, indexed_bitmap, masked_bitmap,
                                   animation, utah_image, tbmp_image, rle_dib_image,
                                   pcx_image, tga_image])
def test_a_marker_changes_nothing_in_the_clean_file(tools, build):
    nowhere = hider(None)
    plain = build(nowhere)
    places = sorted(set(nowhere.places))
    marked = [build(hider(place)) for place in places]
    assert plain not in marked
    expected, *others = cleaned(tools, [plain, *marked, plain + bytes(100)])
    assert isinstance(expected, bytes) and not set(expected) & set(MARKER[1:]), expected
    assert {place: other for place, other in zip([*places, "zero padding"], others)
            if other != expected} == {}


def test_every_warning_but_those_about_the_picture_is_gone(tools):
    """Each code has a file in the corpus."""
    tools.convert("--clean", "-o", "out", INVALID, *VALID.iterdir())
    left = {finding["code"] for report in tools.reports("out")[1] for finding in report["findings"]
            if finding["severity"] != "note"}
    assert left == {"empty-image", "patch-size-mismatch", "size-over-32767"}
