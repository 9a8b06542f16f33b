"""rle-generate: its manifest is true, and its arguments are checked."""
import json
import re
import struct

import pytest

from generated_files import generate_files
from tool_support import REPO, Tools, tools_fixture  # noqa: F401

MANUAL = (REPO / "docs/man/rle-generate.1").read_text().replace("\\-", "-")


def generate(tools, *arguments):
    return tools.run("rle-generate", *arguments)


@pytest.fixture(scope="module", name="made")
def made_fixture(build_dir, tmp_path_factory):
    """The tools in a folder of generated files, and the manifest's entries by their format."""
    tools = Tools(build_dir, tmp_path_factory.mktemp("generated"))
    assert generate(tools, "-o", ".").returncode == 0
    entries = {}
    for entry in map(json.loads, (tools.folder / "manifest.jsonl").read_text().splitlines()):
        entries.setdefault(entry["format"], []).append(entry)
    return tools, entries


def test_each_file_has_the_verdict_and_the_code_of_its_entry(made):
    tools, formats = made
    for name, entries in formats.items():
        _, reports = tools.reports("--format", name, "--all-bitmaps", *(e["file"] for e in entries))
        assert [report["path"] for report in reports] == [entry["file"] for entry in entries]
        for entry, report in zip(entries, reports):
            assert report["verdict"] == entry["verdict"], entry
            found = {(finding["code"], finding["severity"]) for finding in report["findings"]}
            assert entry["code"] is None or (entry["code"], entry["severity"]) in found, entry
            assert entry["pixels"] is None or report["images"] == len(entry["images"]), entry


def test_a_sound_file_is_recognised_and_strictly_valid(made):
    tools, formats = made
    sound = [entry for entries in formats.values() for entry in entries
             if entry["severity"] in (None, "note") and entry["verdict"] == "valid"]
    status, reports = tools.reports("--strict", "--archives", "--all-bitmaps",
                                    *(entry["file"] for entry in sound))
    assert status == 0 and len(sound) > 20 * len(formats)
    assert [report["format"] for report in reports] == [entry["format"] for entry in sound]


def test_each_file_names_its_variant(made):
    for entry in (entry for entries in made[1].values() for entry in entries):
        assert all(re.fullmatch(r"[a-z0-9-]+", word) for word in entry["variant"]), entry
        # Utah RLE has one depth and one coding.
        stems = {"channels", "maps"} if entry["format"] == "utah" else {"depth", "coding"}
        assert stems <= {word.split("-")[0] for word in entry["variant"]}, entry


def test_the_variant_of_a_bitmap_is_what_its_header_says(tools):
    codings = ["uncompressed", "rle8", "rle4", "bit-fields", "rle24", None, "alpha-bit-fields"]
    for entry in generate_files(tools.build_dir, tools.folder / "out", "bmp", sound=200):
        header, _, height, _, bits, compression = struct.unpack_from(
            "<IiiHHI", entry["path"].read_bytes(), 14)
        if header == 12:
            height, bits, compression = 1, entry["path"].read_bytes()[24], 0
        assert set(entry["variant"]) - {"alpha"} == {
            f"header-{header}", f"depth-{bits}", f"coding-{codings[compression]}",
            *["top-down"] * (height < 0)}


@pytest.mark.parametrize("name", ["bmp", "dib", "avi"])
def test_a_cut_token_is_the_end_of_its_file(made, name):
    for number, token in (1, b"\0\2"), (2, b"\0\3"):
        path = made[0].folder / f"{name}.pixel-data-truncated.{number}.{name}"
        assert path.read_bytes().endswith(token)


@pytest.mark.parametrize("name, palette", [("bmp", 54), ("dib", 40), ("avi", 212)])
def test_an_index_past_the_palette_leads_just_past_the_end_of_the_file(made, name, palette):
    """So a decoder that looks colours up in its input meets a sanitizer's guard."""
    data = (made[0].folder / f"{name}.palette-index-out-of-range.1.{name}").read_bytes()
    at = data.index(b"movi") + 12 if name == "avi" else palette + 4 * 4
    indices = []
    while data[at] or data[at + 1] >= 3:
        count = 0 if data[at] else data[at + 1]
        indices += data[at + 2:at + 2 + count] or [data[at + 1]]
        at += 2 + count + count % 2
    assert any(0 <= palette + 4 * index - len(data) < 4 for index in indices)


def resource_names(tree, directory=0):
    """Yields each directory's count of named entries, and its names and numbers in their order."""
    named, numbered = struct.unpack_from("<HH", tree, directory + 12)
    names = []
    for entry in range(named + numbered):
        name, target = struct.unpack_from("<II", tree, directory + 16 + 8 * entry)
        if name >> 31:
            at = name % 2**31
            name = tree[at + 2:at + 2 + 2 * tree[at]].decode("utf-16-le")
        names.append(name)
        if target >> 31:
            yield from resource_names(tree, target % 2**31)
    yield named, names


def test_a_sound_pe_has_a_tree_that_a_binary_search_can_use(tools):
    generate(tools, "--format=pe", "--sound=60", "--flawed=0", "-o", "out")
    files = [data for name, data in tools.files().items() if name.endswith(".dll")]
    assert len(files) == 60
    for data in files:
        for named, names in resource_names(data[512:]):
            texts = sorted({name for name in names if isinstance(name, str)})
            assert (named, names) == (len(texts), texts + sorted(set(names) - set(texts)))


def test_each_valid_file_converts_to_its_pixels(made):
    tools, formats = made
    for name, entries in formats.items():
        valid = [entry for entry in entries if entry["verdict"] == "valid"]
        assert valid == [entry for entry in entries if entry["pixels"]]
        requests = [(tools.folder / entry["file"]).read_bytes() for entry in valid]
        result = tools.convert("--framed", "--format", name, "--all-bitmaps", "--to", "rgba",
                               input=b"".join(b"%d\n%b" % (len(data), data) for data in requests))
        at = 0
        for entry in valid:
            pixels = (tools.folder / entry["pixels"]).read_bytes()
            sizes = [4 * image["width"] * image["height"] for image in entry["images"]]
            line = result.stdout[at:result.stdout.index(b"\n", at) + 1]
            outputs = json.loads(line)["outputs"]
            assert [output["size"] for output in outputs] == [size for size in sizes if size], entry
            assert len(pixels) == sum(sizes) and result.stdout.startswith(pixels, at + len(line))
            at += len(line) + len(pixels)


def test_each_code_has_a_file_or_a_stated_reason(made):
    tools, formats = made
    codes = re.findall(r"^\S+", tools.validate("--list-codes").stdout.decode(), re.M)
    section = MANUAL.split(".SH CODES WITHOUT A FILE")[1].split(".SH")[0]
    excused = ", ".join(re.findall(r"\.TP\n(.*)\n[A-Z]", section)).split(", ")
    with_file = {entry["code"] for entries in formats.values() for entry in entries} - {None}
    assert sorted([*with_file, *excused]) == sorted(codes)


def test_a_file_depends_only_on_the_seed_and_its_name(made, tools):
    for seed in "01":
        generate(tools, "--format=utah,avi", "--sound=3", "--flawed=0", "--seed", seed, "-o", seed)
    same, other = tools.files("0"), tools.files("1")
    assert len(same) == 2 * 2 * 3 + 1 and same.keys() == other.keys()
    for name in same.keys() - {"manifest.jsonl"}:
        assert same[name] == (made[0].folder / name).read_bytes() != other[name]


def test_the_guide_shows_a_true_entry(made):
    [line] = re.findall(r"```json\n(.*)\n", (REPO / "docs/testing-decoders.md").read_text())
    assert json.loads(line) in made[1]["bmp"]


@pytest.mark.parametrize("folder, problem", [
    (".", b"not empty"), ("good", b"Not a directory"), ("no/such", b"No such file")])
def test_nothing_is_written_but_into_an_empty_directory(tools, folder, problem):
    before = tools.files(".")
    result = generate(tools, "-o", folder)
    assert result.returncode == 6 and problem in result.stderr
    assert tools.files(".") == before


def test_a_failed_write_leaves_no_manifest_and_no_part_of_a_file(made, tools):
    tools.prefix = ["sh", "-c", 'ulimit -f 8; exec "$@"', "sh"]
    result = generate(tools, "-o", "out")
    assert result.returncode == 6 and b"File too large" in result.stderr
    assert "manifest.jsonl" not in tools.files()
    for name, data in tools.files().items():
        assert data == (made[0].folder / name).read_bytes()


@pytest.mark.parametrize("arguments, message", [
    ("--seed -1", "--seed: needs a number"), ("--seed 4294967296", "--seed: needs a number"),
    ("--sound 100001", "--sound: needs a number"), ("--flawed x", "--flawed: needs a number"),
    ("--format bmp,png", "png: unknown format"), ("--format bmp,", "'': unknown format"),
    ("--seed", "--seed: needs a value"), ("--\x1b", "--\\x1b: unknown option"),
    ("more", "more: not an option"), ("--output=", "-o: a directory must be named")])
def test_a_bad_argument_is_named(tools, arguments, message):
    result = generate(tools, "-o", "out", *arguments.split())
    assert result.returncode == 2 and message.lower() in result.stderr.decode().lower()
    assert not (tools.folder / "out").exists()


def test_the_help_and_the_manual_have_the_same_flags_and_every_format(made):
    tools, formats = made
    text = generate(tools, "--help").stdout.decode()
    options = MANUAL.split(".SH MANIFEST")[0]
    assert set(re.findall(r"--\w+", text)) == set(re.findall(r"--\w+", options))
    assert sorted(text.split("Formats:")[1].split()) == sorted(formats)
    assert generate(tools, "--version").stdout.startswith(b"rle-generate 1.")
