"""The RLE-DIB layout of 2007 through the tools: alone, in a DLL, drawn and written again."""
import csv
import hashlib

import pytest

from tool_support import VALID, codes_of, dll, tools_fixture  # noqa: F401

NINE_PATCH = (VALID / "rle-dib-2007-nine-patch.bin").read_bytes()
HINTED = (VALID / "rle-dib-2007-rgb8-alpha.bin").read_bytes()
LATER = (VALID / "rle-dib-nine-patch.bin").read_bytes()


@pytest.fixture
def samples(shared_dir):
    """Each sample's path, and the row that says what it holds."""
    with open(shared_dir / "samples/rle-dib-2007.expected.tsv", newline="") as table:
        rows = {shared_dir / "samples/rle-dib-2007" / row["file"]: row
                for row in csv.DictReader(table, delimiter="\t")}
    assert rows and set(rows) == set((shared_dir / "samples/rle-dib-2007").iterdir())
    return rows


def pixels(tools, *arguments):
    result = tools.convert("--to", "rgba", "-o", "-", *arguments)
    assert result.returncode == 0, result.stderr
    return result.stdout


def assert_digests(samples, stream):
    for row in samples.values():
        size = 4 * int(row["pixels"])
        assert hashlib.sha256(stream[:size]).hexdigest() == row["sha256"], row["file"]
        stream = stream[size:]
    assert not stream


def test_samples_are_strictly_valid_and_give_their_digests(tools, samples):
    status, reports = tools.reports("--strict", *samples)
    assert status == 0
    assert [(r["format"], r["images"], r["findings"]) for r in reports] == [
        ("rle-dib-2007", int(row["images"]), []) for row in samples.values()]
    assert_digests(samples, pixels(tools, *samples))


def test_so_they_do_inside_a_dll(tools, samples):
    tools.put("a.dll", dll(*((4000, i + 1, path.read_bytes()) for i, path in enumerate(samples))))
    status, (report,) = tools.reports("--strict", "--archives", "a.dll")
    assert (status, report["images"]) == (0, sum(int(row["images"]) for row in samples.values()))
    assert_digests(samples, pixels(tools, "a.dll"))


@pytest.mark.parametrize("multiple", [1, 512, 4096])
def test_zeros_after_a_sample_change_nothing_alone_or_in_a_dll(tools, samples, multiple):
    files = [path.read_bytes() for path in samples]
    files = [data + bytes(multiple - len(data) % multiple) for data in files]
    paths = [tools.put(f"{i}.bin", data) for i, data in enumerate(files)]
    status, reports = tools.reports("--strict", *paths)
    assert status == 0
    assert {(r["format"], *codes_of(r)) for r in reports} == {("rle-dib-2007", "zero-padding")}
    assert_digests(samples, pixels(tools, *paths))
    tools.put("a.dll", dll(*((4000, i + 1, data) for i, data in enumerate(files))))
    assert_digests(samples, pixels(tools, "a.dll"))


def test_samples_are_written_again_in_the_later_layout_with_the_same_pictures(tools, samples):
    assert tools.convert("--to", "rle-dib", "-o", "out", *samples).returncode == 0
    written = [f"out/{path.name}" for path in samples]
    status, reports = tools.reports("--strict", *written)
    assert status == 0 and {report["format"] for report in reports} == {"rle-dib"}
    assert_digests(samples, pixels(tools, *written))
    drawn = ["--compose", "--dpi", "192"]
    assert pixels(tools, *drawn, *written) == pixels(tools, *drawn, *samples)


def test_writing_again_keeps_the_hint_and_leaves_the_next_input_alone(tools):
    inputs = [tools.put("old.bin", HINTED), tools.put("new.bin", LATER), "good"]
    assert tools.convert("--to", "rle-dib", "-o", "out", *inputs).returncode == 0
    files = tools.files()
    assert set(files) == {"old.bin", "new.bin", "good.bin"}
    first_payload = 7 + files["old.bin"][4] % 4
    assert files["old.bin"][first_payload] & 4


def test_members_of_both_layouts_share_a_dll(tools):
    tools.put("a.dll", dll((4000, 1, NINE_PATCH), (4000, 2, LATER)))
    loose = [tools.put("old", NINE_PATCH), tools.put("new", LATER)]
    assert pixels(tools, "a.dll") == pixels(tools, *loose)


def test_tiles_are_files_of_their_own_unless_they_are_composed(tools):
    tools.put("a.bin", NINE_PATCH)
    assert tools.convert("--to", "rgba", "-o", "tiles", "a.bin").returncode == 0
    assert len(tools.files("tiles")) == 9
    assert len(pixels(tools, "--compose", "--size", "30x20", "a.bin")) == 4 * 30 * 20


def test_a_damaged_file_is_judged_in_its_own_layout_if_only_that_is_named(tools):
    tools.put("a.bin", NINE_PATCH + b"more")
    assert tools.reports("a.bin")[1][0]["format"] == "rle-dib"
    status, (report,) = tools.reports("--format", "rle-dib-2007", "a.bin")
    assert (status, report["format"], codes_of(report)) == (0, "rle-dib-2007", ["trailing-data"])
