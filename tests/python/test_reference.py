"""RLE-DIB against the specification's decoder, and against real files."""
import csv
import hashlib
import os
import random
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image

from generated_files import generate_files

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "scripts/lib"))
from reference import Comparison, Decoded, Reference, compare, convert, validate  # noqa: E402

# What the reference gave for corpus/. RLG_WRITE_CORPUS=1 writes it anew.
DIGESTS = Path(__file__).with_name("rle_dib_digests.tsv")
PALETTE_SIZES = {"none": None, "system": 93, "ragged": 100_001, "full": 3 * 65536}


def sha256(data):
    return hashlib.sha256(data).hexdigest()


def read_table(path):
    with path.open() as file:
        return list(csv.DictReader(file, delimiter="\t"))


def digests_of(build_dir, paths, options=()):
    """The SHA-256 of each file's pixels, from one run of each tool."""
    stream = memoryview(convert(build_dir, paths, options))
    digests = []
    for report in validate(build_dir, paths, options):
        digests.append(sha256(stream[:4 * report["total_pixels"]]))
        stream = stream[4 * report["total_pixels"]:]
    assert not stream
    return digests


@pytest.fixture(scope="module")
def reference(shared_dir):
    return Reference(shared_dir)


@pytest.fixture(scope="module")
def palettes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("palettes")
    paths = {name: size and folder / name for name, size in PALETTE_SIZES.items()}
    for name, path in paths.items():
        if path:
            path.write_bytes(hashlib.shake_128(b"palette").digest(PALETTE_SIZES[name]))
    return paths


@pytest.fixture
def generate(build_dir, tmp_path):
    def run(seed, count, areas):
        """Valid files with that many pixels. Half of them have a warning."""
        entries = generate_files(build_dir, tmp_path / f"generated-{seed}", "rle-dib", seed=seed,
                                 sound=count * 3 // 4 + 80, flawed=count // 10 + 16)
        fitting = [entry for entry in entries if entry["area"] in areas]
        paths = []
        for has_warning in (False, True):
            kind = [entry["path"] for entry in fitting if bool(entry["code"]) == has_warning]
            paths += random.Random(seed).sample(kind, count // 2)
        return paths
    return run


def damage(data, chance):
    """Changes a byte or a bit, adds or drops some, or cuts the file or its first payload."""
    data = bytearray(data)
    at = chance.randrange(len(data))
    how = chance.randrange(8)
    if how < 3:
        data[at] ^= 1 << chance.randrange(8)
    elif how < 5:
        data[at] = chance.choice([0, 255, chance.randrange(256)])
    elif how == 5:
        data[at:at + chance.randrange(3)] = chance.randbytes(chance.randrange(3))
    elif how == 6:
        del data[at:]
    else:
        field = slice(6, 7 + data[4] % 4)
        size = int.from_bytes(data[field], "little")
        lost = chance.randint(1, 3)
        data[field] = (size - lost).to_bytes(field.stop - field.start, "little")
        del data[field.stop + size - lost:field.stop + size]
    return data


def test_samples_are_strictly_valid_and_give_their_digests(build_dir, shared_dir):
    rows = read_table(shared_dir / "samples/rle-dib.expected.tsv")
    paths = [shared_dir / "samples/rle-dib" / row["file"] for row in rows]
    assert paths and sorted(paths) == sorted((shared_dir / "samples/rle-dib").iterdir())
    for row, report in zip(rows, validate(build_dir, paths, ["--strict"]), strict=True):
        assert (report["verdict"], report["findings"]) == ("valid", []), row["file"]
        assert (report["images"], report["total_pixels"]) == (int(row["images"]),
                                                              int(row["pixels"]))
    assert digests_of(build_dir, paths) == [row["sha256"] for row in rows]


def test_palette_samples_match_the_reference_under_a_palette(build_dir, shared_dir, reference,
                                                             palettes):
    paths = sorted((shared_dir / "samples/rle-dib").glob("rle_4006_*"))
    result = compare(reference, build_dir, paths, palettes["full"])
    assert not result.differences
    assert result.valid > len(paths) / 2


@pytest.mark.parametrize("seed, palette", enumerate(PALETTE_SIZES))
def test_generated_files_give_the_pixels_of_the_reference(build_dir, reference, palettes, generate,
                                                          seed, palette):
    paths = generate(seed, 300, range(1, 600)) + generate(10 + seed, 16, range(600, 30_000))
    result = compare(reference, build_dir, paths, palettes[palette])
    assert not result.differences
    assert result.valid == len(paths)


@pytest.mark.parametrize("seed, palette", enumerate(PALETTE_SIZES, 20))
def test_damaged_files_are_invalid_exactly_by_the_rule(build_dir, reference, palettes, generate,
                                                       seed, palette):
    chance = random.Random(seed)
    paths = generate(seed, 800, range(1, 400))
    for path in paths:
        path.write_bytes(damage(path.read_bytes(), chance))
    result = compare(reference, build_dir, paths, palettes[palette], max_pixels=20_000)
    assert not result.differences
    assert min(result.valid, result.invalid) > 200 and result.over_limit < 50


def test_corpus_follows_the_rule(build_dir, repo_dir, reference):
    result = compare(reference, build_dir, sorted(repo_dir.glob("corpus/*/*.bin")))
    assert not result.differences
    assert result.valid and result.invalid


def test_file_of_2007_is_compared_in_the_later_layout(build_dir, reference, tmp_path):
    path = tmp_path / "2007.rle"
    path.write_bytes(bytes.fromhex("524c4501 00 07 05 defd0000 00 fe"))
    assert validate(build_dir, [path])[0]["format"] == "rle-dib-2007"
    assert compare(reference, build_dir, [path]) == Comparison(valid=1)


def test_comparison_notices_a_difference_of_each_kind(build_dir, repo_dir, shared_dir):
    valid = repo_dir / "corpus/valid/rle-dib-palette8-alpha.bin"
    invalid = repo_dir / "corpus/invalid/bit-cursor-overread.bin"
    changed = Reference(shared_dir)
    changed.module._premultiply = lambda colour, alpha: colour * alpha >> 8
    assert compare(changed, build_dir, [valid]).differences == [f"{valid}: the pixels differ"]
    decoded = changed.decode(valid.read_bytes())
    for path, answer in (valid, Decoded("it fails")), (invalid, decoded):
        changed.decode = lambda data, palette: answer
        assert len(compare(changed, build_dir, [path]).differences) == 1


def pictures_in(folder):
    pictures = {}
    for path in folder.iterdir():
        with Image.open(path) as image:
            pictures[path.name] = (image.mode, image.size, sha256(image.tobytes()))
    return pictures


@pytest.mark.parametrize("palette", ["none", "ragged"])
def test_pngs_have_the_names_and_pixels_of_the_reference(build_dir, shared_dir, reference, palettes,
                                                         generate, needs, tmp_path, palette):
    needs("PNG")
    samples = sorted((shared_dir / "samples/rle-dib").iterdir())
    paths = generate(30, 40, range(1, 400)) + samples[::15]
    for number, name in enumerate(["no-extension", "two.dots.rle", ".hidden", "ends-in-a-dot."]):
        paths[number] = paths[number].rename(tmp_path / name)
    options = ["-p", palettes[palette]] if palettes[palette] else []
    for folder, tool in (("ours", [build_dir / "rle-convert", "--premultiplied"]),
                         ("theirs", [sys.executable, reference.path])):
        subprocess.run([*tool, "-o", tmp_path / folder, *options, *paths], check=True)
    theirs = pictures_in(tmp_path / "theirs")
    assert len(theirs) > len(paths)
    assert pictures_in(tmp_path / "ours") == theirs


def test_committed_digests_are_those_of_the_reference(repo_dir, reference, palettes):
    tables = {name: path and path.read_bytes() for name, path in palettes.items()}

    def digests(name):
        data = (repo_dir / "corpus" / name).read_bytes()
        return {"file": name, **{key: sha256(reference.decode(data, table).rgba)
                                 for key, table in tables.items()}}

    if os.environ.get("RLG_WRITE_CORPUS"):
        names = [f"{path.parent.name}/{path.name}" for path in repo_dir.glob("corpus/*/*.bin")
                 if not path.name.startswith("limit-")
                 and reference.decode(path.read_bytes()).fault is None]
        rows = [["file", *tables], *(digests(name).values() for name in sorted(names))]
        DIGESTS.write_text("".join("\t".join(row) + "\n" for row in rows))
    rows = read_table(DIGESTS)
    assert rows and rows == [digests(row["file"]) for row in rows]


@pytest.mark.parametrize("palette", PALETTE_SIZES)
def test_corpus_gives_the_committed_digests(build_dir, repo_dir, palettes, palette):
    rows = read_table(DIGESTS)
    options = ["-p", str(palettes[palette])] if palettes[palette] else []
    paths = [repo_dir / "corpus" / row["file"] for row in rows]
    assert rows and digests_of(build_dir, paths, options) == [row[palette] for row in rows]
