"""rle-convert --compose on real files, against the drawing rules applied to the loose tiles."""
import sys
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "scripts/lib"))
from reference import Reference, convert, validate  # noqa: E402


def cells(tile_type, sizes, length, scale):
    """Along one axis: the length of each cell. `sizes` are the first tile's and the last's."""
    start, end = scale(sizes[0]) * (tile_type & 1), scale(sizes[1]) * (tile_type >> 2 & 1)
    if length < start + end:
        start, end = length * start // (start + end), length - length * start // (start + end)
    return [start] * (tile_type & 1) + [length - start - end] + [end] * (tile_type >> 2 & 1)


def stretched_row(tile, y, width, height):
    row = (2 * y + 1) * tile.height // (2 * height) * tile.width
    places = (4 * (row + (2 * x + 1) * tile.width // (2 * width)) for x in range(width))
    return b"".join(tile.rgba[at:at + 4] for at in places)


def draw(data, tiles, width, height, dpi):
    tile_type, design = data[4] >> 2, 96 + 24 * data[5]

    def scale(size):
        return size if dpi is None or data[5] == 7 else int(size * dpi / design + 0.5)

    pixels = []
    count = len(tiles) // data[3]
    for picture in (tiles[at:at + count] for at in range(0, len(tiles), count)):
        first, last = picture[0], picture[-1]
        widths = cells(tile_type, (first.width, last.width), width, scale)
        heights = cells(tile_type >> 1, (first.height, last.height), height, scale)
        pixels += (stretched_row(picture[row * len(widths) + column], y, across, down)
                   for row, down in enumerate(heights) for y in range(down)
                   for column, across in enumerate(widths))
    return b"".join(pixels)


@pytest.fixture(scope="module")
def tiled_samples(shared_dir):
    """The samples with several tiles or images, and their tiles as the reference decodes them."""
    reference = Reference(shared_dir)
    files = {path: path.read_bytes() for path in sorted((shared_dir / "samples/rle-dib").iterdir())}
    return {path: (data, reference.decode(data).images) for path, data in files.items()
            if data[3] > 1 or data[4] >> 2}


@pytest.mark.parametrize("width, height, dpi", [(5, 4, None), (61, 37, None), (61, 37, 144),
                                                (30, 90, 60)])
def test_real_nine_patches_are_drawn_by_the_rules(build_dir, tiled_samples, width, height, dpi):
    assert tiled_samples
    options = ["--compose", "--size", f"{width}x{height}", *(["--dpi", str(dpi)] if dpi else [])]
    assert convert(build_dir, list(tiled_samples), options) == b"".join(
        draw(data, tiles, width, height, dpi) for data, tiles in tiled_samples.values())


@pytest.mark.parametrize("name", ["microsoft", "utah", "tbmp"])
def test_a_picture_of_another_format_is_one_tile_without_dpi(build_dir, shared_dir, name):
    paths = sorted(path for path in (shared_dir / "samples" / name).rglob("*") if path.is_file())
    reports = validate(build_dir, paths, ["--archives"])
    valid = [path for path, report in zip(paths, reports, strict=True)
             if report["verdict"] == "valid" and report["total_pixels"] < 1 << 20]
    assert valid
    assert convert(build_dir, valid, ["--compose", "--dpi", "192"]) == convert(build_dir, valid)
