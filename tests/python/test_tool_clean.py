"""rle-convert --clean: where its files go, what it refuses, and what it reports."""
import io
import re
import struct

import pytest
from PIL import Image

from tool_support import INVALID, REPO, RLE_DIB, SCHEMA, VALID, avi, bmp, codes_of, dib, dll, grey
from tool_support import skip_with_sanitizers, two_by_two, uncompressed_bmp, utah
from tool_support import tools_fixture  # noqa: F401

PICTURES = [path for path in sorted(VALID.iterdir()) if path.suffix not in (".dll", ".mhk")]
# Each key frame repeats the whole picture, which the input has only once.
NOISE = b"".join(bytes([1, (x * y) % 16]) for y in range(128) for x in range(128))
ROWS = b"".join(NOISE[at:at + 256] + b"\0\0" for at in range(0, len(NOISE), 256)) + b"\0\1"
GROWING = avi([ROWS] + [b"\0\1"] * 1000, 128, 128)


def clean(tools, *arguments):
    return tools.reports("--clean", "-o", "out", *arguments, tool="rle-convert")


def test_files_the_stream_and_frames_get_the_same_bytes(tools):
    assert clean(tools, *PICTURES)[0] == 0
    files = tools.files()
    cleaned = [files[path.name] for path in PICTURES]
    assert tools.convert("--clean", "-o-", *PICTURES).stdout == b"".join(cleaned)
    _, answers = tools.answers("rle-convert", [path.read_bytes() for path in PICTURES], "--clean")
    assert [outputs for _, outputs in answers] == [{"stdin": data} for data in cleaned]


def test_the_command_of_the_guide_gates_and_cleans_a_tree(tools, needs):
    needs("POLICY")
    needs("SHA256")
    tools.put("clean.policy", (REPO / "policies/clean.policy").read_bytes())
    page = (REPO / "docs/pipeline.md").read_text(encoding="utf-8").replace("\\\n", "")
    command = re.search(r"^rle-convert (--clean.*)", page, re.M)[1].split()
    command.insert(0, "--sandbox=auto")
    for name, data in [("a.bmp", bmp() + b"secret"), ("b/a.bmp", bmp()), ("b/cut", bmp()[:-5]),
                       ("c.rle", utah(b""))]:
        tools.put(f"uploads/{name}", data)
    status, reports = tools.reports(*command, tool="rle-convert")
    assert (status, [report["status"] for report in reports]) == (1, [0, 0, 1, 1])
    files = tools.files("clean")
    assert set(files) == {"a.bmp", "b/a.bmp"} and files["a.bmp"] == files["b/a.bmp"]
    assert tools.validate("--strict", "clean").returncode == 0


@pytest.mark.parametrize("inputs", [["out/a"], ["out"], ["d", "out/a"]])
def test_an_input_is_never_replaced(tools, inputs):
    tools.put("out/a", bmp() + b"keep")
    tools.put("d/a", bmp())
    status, reports = clean(tools, *inputs)
    assert (status, tools.files()) == (6, {"a": bmp() + b"keep"})
    assert all(report["outputs"] == report["dropped"] == [] for report in reports)


@pytest.mark.parametrize("flags", [["--clean"], ["--to=rle-dib"]])
def test_a_file_inside_an_input_folder_is_not_taken_for_an_older_output(tools, flags):
    tools.put("d/a.bin", RLE_DIB)
    tools.put("d/b.bin", RLE_DIB)
    tools.put("d/out/a.bin", b"keep")
    _, reports = tools.reports(*flags, "-o", "d/out", "d", tool="rle-convert")
    assert [report["status"] for report in reports] == [6, 0]
    assert tools.files("d/out")["a.bin"] == b"keep"


def test_bad_input_gets_the_usual_finding_and_no_output(tools):
    tools.put("a.dll", dll((2, 7, dib())))
    for name, status in [("bad", 1), ("other", 3), ("huge", 4), ("missing", 5), ("a.dll", 3)]:
        _, [report] = clean(tools, name)
        assert (report["status"], tools.files()) == (status, {})
        assert codes_of(report) == (
            ["unsupported-variant"] if name == "a.dll" else codes_of(tools.reports(name)[1][0]))


@pytest.mark.parametrize("flags", [[], ["--salvage"]])
def test_no_cleaned_file_of_the_invalid_corpus_fails_its_own_check(tools, flags):
    _, reports = clean(tools, *flags, INVALID)
    assert any(report["outputs"] for report in reports)
    assert [(report["path"], report["error"]) for report in reports if "error" in report] == []
    assert all(report["outputs"] for report in reports if report["verdict"] == "valid")


def test_salvage_repairs_and_the_status_stays(tools):
    status, [report] = clean(tools, "--salvage", "bad")
    assert (status, report["verdict"], list(tools.files())) == (1, "invalid", ["bad"])
    assert tools.validate("--strict", "out/bad").returncode == 0
    assert tools.convert("--to=rgba", "-o-", "out/bad").stdout[8:] == grey(1, 2)


@pytest.mark.parametrize("flag", ["--clean", "--to=rgba"])
def test_salvage_makes_no_huge_picture_of_one_row(tools, flag):
    tools.put("a", uncompressed_bmp(1024, 65535, 32, bytes(4096)))
    _, [report] = tools.reports(flag, "--salvage", "-oout", "a", tool="rle-convert")
    assert "limit-total-pixels" in codes_of(report) and tools.files() == {}
    assert (report["verdict"], report["status"]) == ("over-limit", 4)


@pytest.mark.parametrize("flag", ["--clean", "--to=rgba"])
def test_status_1_under_salvage_is_not_given_if_a_limit_keeps_the_output_back(tools, flag):
    tools.put("a", uncompressed_bmp(4, 9, 32, bytes(16)))
    _, [report] = tools.reports(flag, "--salvage", "--max-output-bytes=99", "-oout", "a",
                                tool="rle-convert")
    assert (report["verdict"], report["status"]) == ("over-limit", 4) and tools.files() == {}


def test_unused_palette_entries_stay_only_on_request(tools):
    entry = bytes([9, 9, 9, 0])
    tools.put("a", bmp(level=15))
    assert entry not in tools.convert("--clean", "-o-", "a").stdout
    assert entry in tools.convert("--clean", "--keep-palette", "-o-", "a").stdout


def test_a_background_makes_the_copy_opaque(tools):
    pixels = bytes([0, 0, 200, 255, 0, 0, 200, 128, 9, 9, 9, 0, 0, 0, 0, 64])
    status, [report] = clean(tools, "--background=FF8000",
                             tools.put("a", uncompressed_bmp(4, 1, 32, pixels)))
    assert status == 0 and "alpha" in report["dropped"]
    expected = Image.alpha_composite(Image.new("RGBA", (4, 1), "#FF8000"),
                                     Image.frombytes("RGBA", (4, 1), pixels, "raw", "BGRA"))
    assert Image.open(io.BytesIO(tools.files()["a"])).tobytes() == expected.convert("RGB").tobytes()


def test_the_schema_and_the_manual_name_every_loss():
    header = (REPO / "include/rleguard/clean.h").read_text()
    losses = [name.lower().replace("_", "-") for name in re.findall(r"RLG_LOSS_(\w+) =", header)]
    assert SCHEMA["properties"]["dropped"]["items"]["examples"] == losses
    page = (REPO / "docs/cleaning.md").read_text(encoding="utf-8")
    assert [name for name in losses if f"`{name}`" not in page] == []


def test_the_users_limits_and_policy_judge_only_the_input(tools):
    status, [report] = clean(tools, f"--max-bytes={len(GROWING)}", f"--max-work={2 * len(GROWING)}",
                             "--deny=buffer-too-small", tools.put("a", GROWING))
    assert (status, codes_of(report)) == (0, codes_of(tools.reports("a")[1][0]))
    assert report["outputs"][0]["size"] > 2 * len(GROWING)


def test_warnings_about_the_picture_itself_do_not_keep_it_back(tools):
    widest = struct.pack(">4H", 16382, 1, 16382, 0x0A) + bytes([3, 4, 24, 255]) + bytes(768 + 16382)
    inputs = [tools.put("widest", widest), *INVALID.glob("empty-image*"),
              *INVALID.glob("patch-size-mismatch*"), *INVALID.glob("size-over-32767*")]
    assert clean(tools, *inputs)[0] == 0
    assert {code for report in tools.reports("out")[1] for code in codes_of(report)} >= {
        "row-bytes-unusual", "empty-image", "patch-size-mismatch", "size-over-32767"}


@pytest.mark.parametrize("data", [bmp(), GROWING], ids=["small", "growing"])
def test_the_output_limit_holds_at_its_boundary(tools, data):
    size = len(tools.convert("--clean", "-o-", tools.put("a", data)).stdout)
    status, [report] = clean(tools, f"--max-output-bytes={size - 1}", "a")
    assert (status, tools.files()) == (4, {})
    assert codes_of(report) == codes_of(tools.reports("a")[1][0]) + ["limit-output-bytes"]
    assert clean(tools, f"--max-output-bytes={size}", "a")[0] == 0


@pytest.mark.parametrize("flags", [["-o", "out", "a"], ["--framed"]])
def test_memory_is_the_input_the_output_and_the_workspace(tools, build_options, flags):
    skip_with_sanitizers(build_options)
    width, height = 4080, 2048
    data = bmp(width, height, (b"\xff\1" * 16 + b"\0\0") * height + b"\0\1")
    tools.put("a", data)
    peak = tools.peak_memory("rle-convert", "--clean", *flags, input=b"%d\n" % len(data) + data)
    assert peak < 2 * 4 * width * height


def avi_with_stream(kind):
    """Adds a second stream's list at the end of the headers."""
    data = avi([two_by_two(1)])
    chunks = b"strh" + struct.pack("<I", 56) + kind + bytes(52) + b"strf" + bytes(4)
    stream = b"LIST" + struct.pack("<I", 4 + len(chunks)) + b"strl" + chunks
    end = data.index(b"movi") - 8
    data = bytearray(data[:end] + stream + data[end:])
    for at, more in ((4, len(stream)), (16, len(stream)), (56, 1)):
        struct.pack_into("<I", data, at, struct.unpack_from("<I", data, at)[0] + more)
    return bytes(data)


def utah_with_channels(count):
    header = struct.pack("<4H5B", 0, 0, 1, 1, 0x01, count, 8, 0, 0)
    return b"\x52\xcc" + header + bytes(count | 1) + b"\7\0"


@pytest.mark.parametrize("data, dropped", [
    (uncompressed_bmp(4, 1, 24, bytes(12)), []), (RLE_DIB + bytes(4), []), (bmp(), ["palette"]),
    (bmp(2, 2, b"\2\1\0\1"), ["palette", "skipped-pixels"]), (utah_with_channels(2), ["depth"]),
    (avi_with_stream(b"auds"), ["sound", "palette"]),
    (avi_with_stream(b"txts"), ["other-streams", "palette"]),
    ((VALID / "bmp-profile.bmp").read_bytes(), ["profile"]),
    ((VALID / "avi-metadata.avi").read_bytes(), ["metadata"]),
    (utah_with_channels(5), ["extra-channels", "depth"]),
    (RLE_DIB + b"more", ["hidden-bytes"]),
    (utah(b"a=b\0") + b"more", ["comments", "hidden-bytes"]),
], ids=lambda value: ",".join(value) if isinstance(value, list) else "")
def test_both_reports_name_what_was_dropped(tools, data, dropped):
    status, [report] = clean(tools, tools.put("a", data))
    assert (status, report["dropped"]) == (0, dropped)
    assert set(dropped) <= set(SCHEMA["properties"]["dropped"]["items"]["examples"])
    lines = re.findall(r"^a: dropped: (.*)", tools.convert("--clean", "-o-", "a").stderr.decode(),
                       re.M)
    assert lines == ([", ".join(dropped)] if dropped else [])


@pytest.mark.parametrize("flags, message", [
    ("--clean", "needs -o"), ("--keep-palette", "needs --clean"),
    ("--background=FFFFFF", "needs --clean"), ("--clean -oout --background=red", "hexadecimal"),
    ("--clean -oout --premultiplied", "as it is"),
    ("--clean -oout --to=png", "no --to"), ("--clean -oout --image=0", "as it is"),
    ("--clean -oout --straight-alpha", "as it is"), ("--clean -oout --tint=123456", "as it is")])
def test_flags_that_do_not_fit_are_refused(tools, flags, message):
    result = tools.convert(*flags.split(), "good")
    assert result.returncode == 2 and message in result.stderr.decode()
