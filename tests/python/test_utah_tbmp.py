"""Utah RLE, tBMP and Mohawk through the tools: the samples, netpbm, the generator, the bombs."""
import csv
import hashlib
import io
import random
import struct
import subprocess

import pytest
from PIL import Image

from generated_files import generate_files
from tool_support import VALID, codes_of, tools_fixture  # noqa: F401

SIZES = [(1, 1), (2, 3), (7, 1), (1, 9), (31, 5), (256, 2), (257, 3), (700, 4), (8193, 2)]


def rgba_of(tools, *paths):
    result = tools.convert("--to", "rgba", "-o", "-", *paths)
    assert result.returncode == 0, result.stderr
    return result.stdout


def assert_strictly_valid(tools, paths):
    status, reports = tools.reports("--strict", "--archives", *paths)
    assert status == 0 and len(reports) == len(paths) > 0, reports
    return reports


@pytest.mark.parametrize("kind", ["utah", "tbmp"])
def test_samples_are_strictly_valid_and_give_their_digests(tools, shared_dir, kind):
    folder = shared_dir / "samples" / kind
    with open(f"{folder}.expected.tsv", newline="") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    paths = [folder / row["file"] for row in rows]
    assert sorted(paths) == sorted(folder.iterdir())
    for row, path, report in zip(rows, paths, assert_strictly_valid(tools, paths)):
        digest = hashlib.sha256(rgba_of(tools, path)).hexdigest()
        assert (report["images"], report["total_pixels"], digest) == (
            int(row["images"]), int(row["pixels"]), row["sha256"]), path


# ---- netpbm ----

def netpbm(*command, data):
    return subprocess.run(command, input=data, capture_output=True, check=True).stdout


def plane(rng, size):
    """Runs and noise, both short and long."""
    values = bytearray()
    while len(values) < size:
        count = rng.choice([1, 2, 3, 4, 5, 30, 255, 256, 257, 600])
        values += rng.choice([bytes([rng.choice([0, 7, 255])]) * count, rng.randbytes(count)])
    return bytes(values[:size])


def picture(rng, mode, size):
    return Image.merge(mode, [Image.frombytes("L", size, plane(rng, size[0] * size[1]))
                              for _ in mode])


def pnm_of(image):
    stream = io.BytesIO()
    image.save(stream, "PPM")
    return stream.getvalue()


def rletopnm(data):
    return Image.open(io.BytesIO(netpbm("rletopnm", data=data))).convert("RGBA").tobytes()


@pytest.mark.parametrize("mode", ["L", "RGB"])
def test_what_pnmtorle_writes_decodes_to_its_input(tools, mode):
    rng = random.Random(mode)
    images = [picture(rng, mode, size) for size in SIZES * 3]
    paths = [tools.put(f"{i}.rle", netpbm("pnmtorle", data=pnm_of(image)))
             for i, image in enumerate(images)]
    assert_strictly_valid(tools, paths)
    expected = b"".join(image.convert("RGBA").tobytes() for image in images)
    assert rgba_of(tools, *paths) == expected

    together = tools.put("all.rle", b"".join((tools.folder / path).read_bytes() for path in paths))
    assert rgba_of(tools, together) == expected


@pytest.mark.parametrize("mode", ["L", "RGB"])
def test_pnmtorle_alpha_makes_black_transparent(tools, mode):
    image = picture(random.Random(1), mode, (300, 40))
    path = tools.put("a.rle", netpbm("pnmtorle", "-alpha", data=pnm_of(image)))
    assert_strictly_valid(tools, [path])
    expected = [(*rgb, 255 if any(rgb) else 0) for rgb in image.convert("RGB").getdata()]
    assert {pixel[3] for pixel in expected} == {0, 255}
    assert rgba_of(tools, path) == b"".join(map(bytes, expected))


def instruction(rng, opcode, datum):
    if datum > 255 or rng.random() < 0.2:
        return struct.pack("<BxH", opcode | 0x40, datum)
    return bytes([opcode, datum])


def random_channel(rng, width):
    data = b""
    while width > 0:
        count = min(width, rng.choice([1, 2, 3, 9, 33, 300]))
        width -= count
        data += rng.choice([
            instruction(rng, 3, count),
            instruction(rng, 5, count - 1) + rng.randbytes(count) + bytes(count % 2),
            instruction(rng, 6, count - 1) + bytes([rng.randrange(256), 0])])
    return data


def random_utah(rng, channels, width, height):
    """What pnmtorle never writes: a background, skips, small long forms, channels in any order."""
    data = b"\x52\xcc" + struct.pack("<4H5B", 0, 0, width, height, 1, channels, 8, 0, 8)
    data += rng.randbytes(channels)
    y = 0
    while y < height:
        for channel in rng.sample(range(channels), channels):
            data += bytes([2, channel]) + random_channel(rng, rng.choice([width, width // 2]))
        step = rng.choice([1, 1, 2])
        data += instruction(rng, 1, step)
        y += step
    return data + b"\7\0"


@pytest.mark.parametrize("channels", [1, 3])
def test_rletopnm_agrees_on_plain_grey_and_rgb(tools, channels):
    rng = random.Random(channels)
    files = [random_utah(rng, channels, *size) for size in SIZES * 3]
    paths = [tools.put(f"{i}.rle", data) for i, data in enumerate(files)]
    assert_strictly_valid(tools, paths)
    assert rgba_of(tools, *paths) == b"".join(map(rletopnm, files))


def test_every_cut_of_what_pnmtorle_writes_is_refused(tools):
    data = netpbm("pnmtorle", data=pnm_of(picture(random.Random(2), "RGB", (9, 4))))
    paths = [tools.put(f"{size}.rle", data[:size]) for size in range(2, len(data))]
    _, verdicts = tools.verdicts("--strict", *paths)
    assert verdicts == [(path, "invalid") for path in paths]


# ---- tBMP ----

def test_generated_images_give_the_pixels_that_were_meant(tools, build_dir):
    entries = generate_files(build_dir, tools.folder / "made", "tbmp", sound=100)
    paths = [entry["path"] for entry in entries]
    assert {report["format"] for report in assert_strictly_valid(tools, paths)} == {"tbmp"}
    assert rgba_of(tools, *paths) == b"".join(p.with_suffix(".rgba").read_bytes() for p in paths)


def test_members_are_extracted_under_their_names(tools, needs):
    needs("PNG")
    path = tools.put("a.mhk", (VALID / "mohawk-directory-last.mhk").read_bytes())
    assert tools.convert("-o", "out", path).returncode == 0
    pixels = {name: Image.open(io.BytesIO(png)).tobytes() for name, png in tools.files().items()}
    assert pixels == {"a_tBMP_50044.png": b"222\xff", "a_tBMP_7.png": b"111\xff"}


# ---- Bombs ----

def utah_header(width, height):
    return b"\x52\xcc" + struct.pack("<4H5Bx", 0, 0, width, height, 2, 1, 8, 0, 0)


def repainted(again):
    return utah_header(32767, 1) + (struct.pack("<BxHH", 0x46, 32766, 1) + again) * 10**6 + b"\7\0"


def shared_tables():
    """5,000 types, each with the same table of 5,000 resources."""
    count = 5000
    files = 4 + 8 * count
    table = files + 14
    directory = struct.pack(">HH", files, count)
    directory += struct.pack(">4sHH", b"tMOV", table, files) * count
    directory += struct.pack(">II6xH", 1, 0, count) + struct.pack(">HH", 1, 1) * count
    size = 28 + len(directory)
    return struct.pack(">4sI4sHHIIHH", b"MHWK", size - 8, b"RSRC", 256, 0, size, 28, files,
                       14) + directory


BOMBS = {
    "a billion pixels": (lambda: utah_header(32767, 32767) + b"\7\0", "limit-pixels"),
    "repainted after SetColor": (lambda: repainted(b"\2\0"), "limit-work"),
    "repainted after SkipLines 0": (lambda: repainted(b"\1\0"), "limit-work"),
    "a huge tBMP": (lambda: struct.pack(">3H", 16380, 16383, 16380)
                    + (VALID / "tbmp-generated-small.tbmp").read_bytes()[6:], "limit-pixels"),
    "shared Mohawk tables": (shared_tables, "limit-work"),
}


@pytest.mark.parametrize("name", BOMBS)
def test_bombs_are_over_limit_in_both_tools(tools, name):
    make, code = BOMBS[name]
    path = tools.put("bomb", make())
    status, [report] = tools.reports("--archives", path)
    assert (status, codes_of(report)[-1]) == (4, code)
    result = tools.convert("--to", "rgba", "-o", "-", path)
    assert (result.returncode, result.stdout) == (4, b"")
