"""Writes bitmaps, AVIs and Utah files with any palette and header. Rows are given from the top."""
import itertools
import struct

BLACK, WHITE = 0x000000, 0xFFFFFF
BGRA_MASKS = (0xFF0000, 0xFF00, 0xFF, 0xFF000000)
SKIP = None  # a pixel that the tokens leave unpainted

# ---- Bitmaps ----


def pack(values, bits):
    """Pixels side by side, in whole bytes."""
    if bits >= 8:
        return b"".join(value.to_bytes(bits // 8, "little") for value in values)
    digits = "".join(f"{value:0{bits}b}" for value in values)
    return bytes(int(digits[at:at + 8].ljust(8, "0"), 2) for at in range(0, len(digits), 8))


def padded(data, multiple):
    return data + bytes(-len(data) % multiple)


def plain_rows(rows, bits):
    return b"".join(padded(pack(row, bits), 4) for row in rows)


def row_tokens(row, bits, longest):
    tokens = b""
    for is_skipped, group in itertools.groupby(row, lambda value: value is SKIP):
        values = list(group)
        for piece in (values[at:at + longest] for at in range(0, len(values), longest)):
            if is_skipped:
                tokens += bytes([0, 2, len(piece), 0])
            elif len(piece) >= 3 and len(set(piece)) > 1:
                tokens += bytes([0, len(piece)]) + padded(pack(piece, bits), 2)
            else:
                for value, run in itertools.groupby(piece):
                    pixels = [value, value] if bits == 4 else [value]
                    tokens += bytes([len(list(run))]) + pack(pixels, bits)
    return tokens


def tokens(rows, bits, longest=255):
    """A row that ends in skipped pixels is ended early."""
    def painted(row):
        return list(itertools.dropwhile(lambda value: value is SKIP, row[::-1]))[::-1]
    return b"\0\0".join(row_tokens(painted(row), bits, longest) for row in rows[::-1]) + b"\0\1"


def dib_header(width, height, bits, compression, image_size, palette, size=40, masks=(), extra=b""):
    """With the palette. `extra` starts at the colour space, which is sRGB otherwise."""
    if size == 12:
        whole = [*palette, *[BLACK] * ((1 << bits) - len(palette) if bits <= 8 else 0)]
        return struct.pack("<I4H", 12, width, height, 1, bits) + pack(whole, 24)
    header = struct.pack("<IiiHHIIiiII", size, width, height, 1, bits, compression, image_size,
                         2835, 2835, len(palette), 0)
    if size == 40:
        return header + pack(masks, 32) + pack(palette, 32)
    header += pack(masks, 32).ljust(16, b"\0") + (extra or (b"BGRs" if size >= 108 else b""))
    return header.ljust(size, b"\0")[:size] + pack(palette, 32)


def with_file_header(header, pixels):
    start = 14 + len(header)
    return b"BM" + struct.pack("<III", start + len(pixels), 0, start) + header + pixels


def plain_bitmap(rows, bits, palette=(), top_down=False, masks=(), size=40, extra=b""):
    pixels = plain_rows(rows if top_down else rows[::-1], bits)
    compression = 0 if not masks else 6 if (size, len(masks)) == (40, 4) else 3
    return with_file_header(dib_header(len(rows[0]), len(rows) * (-1 if top_down else 1), bits,
                                       compression, len(pixels), palette, size, masks, extra),
                            pixels)


def run_length_bitmap(rows, bits, palette=(), size=40, longest=255):
    pixels = tokens(rows, bits, longest)
    return with_file_header(dib_header(len(rows[0]), len(rows), bits, {8: 1, 4: 2, 24: 4}[bits],
                                       len(pixels), palette, size), pixels)


# ---- AVI ----


def chunk(tag, data, pad=b"\0"):
    return tag + struct.pack("<I", len(data)) + data + pad * (len(data) % 2)


def stream_header(kind, frames, rate=(10, 1)):
    return chunk(b"strh", kind + struct.pack("<16x4I20x", rate[1], rate[0], 0, frames))


def video_properties(width, height, aspect):
    """The chunk that gives the shape of the whole frame, as (across, down)."""
    return chunk(b"vprp", struct.pack("<5I2H3I32x", 0, 0, 10, width, height, aspect[1], aspect[0],
                                      width, height, 1))


def palette_change(palette):
    colours = b"".join(colour.to_bytes(3, "big") + b"\0" for colour in palette)
    return chunk(b"00pc", bytes([0, len(palette) % 256, 0, 0]) + colours)


def animation(frames, bits=8, rate=(10, 1), aspect=None, other_stream=b""):
    """Each frame is (palette, rows). `other_stream` is the content of a second stream's list."""
    palette, rows = frames[0]
    width, height = len(rows[0]), len(rows)
    video = stream_header(b"vids", len(frames), rate)
    video += chunk(b"strf", dib_header(width, height, bits, 1 if bits == 8 else 2, 0, palette))
    video += video_properties(width, height, aspect) if aspect else b""
    headers = chunk(b"avih", struct.pack("<16x6I16x", len(frames), 0, 1 + bool(other_stream), 0,
                                         width, height))
    headers += b"".join(chunk(b"LIST", b"strl" + each) for each in (video, other_stream) if each)
    movie = b""
    for next_palette, rows in frames:
        movie += palette_change(next_palette) if next_palette != palette else b""
        movie += chunk(b"00dc", tokens(rows, bits))
        palette = next_palette
    return chunk(b"RIFF",
                 b"AVI " + chunk(b"LIST", b"hdrl" + headers) + chunk(b"LIST", b"movi" + movie))


# ---- Utah ----


def utah_image(channels, alpha=None, maps=(), position=(0, 0), size=None):
    """Each channel, and alpha, is a list of rows. Each map has 256 values."""
    planes = [*([(255, alpha)] if alpha else []), *enumerate(channels)]
    width, height = size or (len(planes[0][1][0]), len(planes[0][1]))
    header = b"\x52\xcc" + struct.pack("<2h2H5Bx", *position, width, height, 6 if alpha else 2,
                                       len(channels), 8, len(maps), 8)
    header += b"".join(pack([value << 8 for value in each], 16) for each in maps)
    rows = [b"".join(struct.pack("<BBBxH", 2, number, 0x45, width - 1) + padded(bytes(rows[y]), 2)
                     for number, rows in planes) for y in reversed(range(height if width else 0))]
    return header + b"\1\1".join(rows) + b"\7\0"
