"""What rle-convert --to rle-dib writes, and the colour tables."""
import colorsys
import random
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "scripts/lib"))
from reference import Reference, convert, run_tool, validate  # noqa: E402


def encode(build_dir, paths, folder, *options):
    run_tool(build_dir / "rle-convert", ["--to", "rle-dib", "-o", str(folder), *options], paths,
             (0,))
    return [folder / f"{path.stem}.bin" for path in paths]


def make_palette(repo_dir, *arguments):
    return subprocess.run([sys.executable, repo_dir / "scripts/make-palette", *arguments],
                          capture_output=True)


def assert_strictly_valid(build_dir, paths):
    reports = validate(build_dir, paths, ["--strict"])
    assert [(r["verdict"], r["findings"]) for r in reports] == [("valid", [])] * len(paths)


@pytest.fixture(scope="module")
def rewritten(build_dir, shared_dir, tmp_path_factory):
    """Each sample, and what it becomes."""
    samples = sorted((shared_dir / "samples/rle-dib").iterdir())
    assert samples
    return dict(zip(samples, encode(build_dir, samples, tmp_path_factory.mktemp("rewritten"))))


def test_samples_written_again_are_strictly_valid(build_dir, rewritten):
    assert_strictly_valid(build_dir, list(rewritten.values()))


def test_no_sample_grows_by_one_percent_and_together_they_shrink_by_four_percent(rewritten):
    sizes = [(old.stat().st_size, new.stat().st_size) for old, new in rewritten.items()]
    assert all(new < 1.01 * old for old, new in sizes)
    assert sum(new for _, new in sizes) <= 0.96 * sum(old for old, _ in sizes)


def test_the_reference_finds_the_same_flags_and_pixels_in_them(shared_dir, rewritten):
    reference = Reference(shared_dir)
    table = random.Random(1).randbytes(3 * 65536)
    with_palette = 0

    def headers(data):
        """Without the widths of the size fields and the index entries."""
        records = reference.module.parse_rle_file(data)
        return (data[3], data[4] >> 2, data[5],
                [int.from_bytes(payload[:4], "little") & ~(3 << 18) for _, _, payload in records])

    for sample, copy in rewritten.items():
        old, new = sample.read_bytes(), copy.read_bytes()
        assert headers(new) == headers(old), sample.name
        has_indices = any(header & 1 for header in headers(old)[3])
        with_palette += has_indices
        for palette in (None, table) if has_indices else (None,):
            decoded = reference.decode(new, palette)
            assert decoded.fault is None and decoded == reference.decode(old, palette), sample.name
    assert with_palette > 0


def test_a_picture_of_each_other_format_keeps_its_pixels(build_dir, shared_dir, tmp_path):
    for name in ("microsoft", "utah", "tbmp"):
        paths = sorted(path for path in (shared_dir / "samples" / name).rglob("*")
                       if path.is_file())
        single = [path for path, report in zip(paths, validate(build_dir, paths), strict=True)
                  if report["verdict"] == "valid" and report["images"] == 1
                  and 0 < report["total_pixels"] < 1 << 18]
        chosen = list({path.stem: path for path in single}.values())[:6]
        assert chosen, name
        copies = encode(build_dir, chosen, tmp_path / name)
        assert_strictly_valid(build_dir, copies)
        assert convert(build_dir, copies) == convert(build_dir, chosen), name


def stored_picture():
    """Straight RGBA, 40 by 12: flat, rising, falling and rough stretches under all kinds of alpha.

    tests/release-1.0.0/written.bin is this, with --slices 8,3,5,4 --dpi 144. Never make it anew.
    """
    def pixel(x, y):
        if x < 8 and y < 3:
            return (8 * x, 248 - 16 * y, 64, 255)
        alpha = (0, 255, 6 * x + y, 255 - x)[(x // 9 + y) % 4]
        return (3 * x + y, 200 - 2 * x, (x * x * 37 + y * 101) % 256 if y % 2 else 90, alpha)
    return [pixel(x, y) for y in range(12) for x in range(40)]


def premultiplied(pixels):
    return bytes(value for *colour, alpha in pixels
                 for value in (*(round(c * alpha / 255) for c in colour), alpha))


def test_a_png_is_premultiplied_and_sliced(build_dir, needs, tmp_path):
    needs("PNG")
    picture = Image.new("RGBA", (40, 12))
    picture.putdata(stored_picture())
    picture.save(tmp_path / "a.png")
    files = encode(build_dir, [tmp_path / "a.png"], tmp_path, "--slices", "8,3,5,4", "--dpi", "144")
    assert_strictly_valid(build_dir, files)
    header = files[0].read_bytes()
    assert (header[3], header[4] >> 2, header[5]) == (1, 15, 2)
    assert convert(build_dir, files, ["--compose"]) == premultiplied(stored_picture())


def test_a_file_that_release_1_0_0_wrote_still_opens(build_dir, repo_dir):
    files = [repo_dir / "tests/release-1.0.0/written.bin"]
    assert_strictly_valid(build_dir, files)
    assert convert(build_dir, files, ["--compose", "--dpi", "144"]) == premultiplied(
        stored_picture())
    assert len(convert(build_dir, files, ["--compose", "--dpi", "288"])) == 4 * 80 * 24


def one_pixel_file(is_8_bit, *values):
    """A palette image of one pixel: a fill for each channel."""
    bits = 8 if is_8_bit else 5
    row = sum(value << 3 + channel * (3 + bits) for channel, value in enumerate(values))
    payload = (1 | is_8_bit << 1 | 1 << 3 | 1 << 20).to_bytes(4, "little")
    payload += row.to_bytes(3 if is_8_bit else 1, "little")
    return b"RLE\1\0\0" + bytes([len(payload)]) + payload


def colour_under(build_dir, tmp_path, table, file):
    (tmp_path / "table").write_bytes(table)
    (tmp_path / "a.bin").write_bytes(file)
    return convert(build_dir, [tmp_path / "a.bin"], ["-p", str(tmp_path / "table")])


def test_the_system_table_has_31_colours_that_can_be_set_by_name(build_dir, repo_dir, tmp_path):
    table = make_palette(repo_dir, "system", "highlight=102030", "MenuBar=A0B0C0").stdout
    assert len(table) == 93
    for index, colour in ((5, "ffffff"), (13, "102030"), (30, "a0b0c0")):
        assert colour_under(build_dir, tmp_path, table, one_pixel_file(0, index)).hex() == (
            colour + "ff")


@pytest.mark.parametrize("change", ["nothing=102030", "window=12345", "window"])
def test_a_wrong_system_colour_is_refused(repo_dir, change):
    done = make_palette(repo_dir, "system", change)
    assert (done.returncode, done.stdout) == (2, b"")
    assert b"NAME=RRGGBB" in done.stderr


def test_the_tint_table_is_indexed_by_saturation_then_lightness(build_dir, repo_dir, tmp_path):
    table = make_palette(repo_dir, "tint", "210").stdout
    assert len(table) == 3 * 65536
    pixel = colour_under(build_dir, tmp_path, table, one_pixel_file(1, 204, 102))
    assert colorsys.rgb_to_hls(*(c / 255 for c in pixel[:3])) == pytest.approx(
        (210 / 360, 0.4, 0.8), abs=0.01)
