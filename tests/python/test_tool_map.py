"""rle-validate --map and rle-convert --extract."""
import random
import re
import struct

import pytest

from tool_support import (INVALID, REPO, RLE_DIB, VALID, bmp, codes_of, dib,  # noqa: F401
                          dll, dll_of_section, dll_of_shared_resource, resource_directory,
                          tools_fixture, two_by_two, utah)

ZIP = b"PK\3\4 and so on"
BITMAP = 2  # the type of its resource


def regions_of(tools, data, *flags):
    _, [report] = tools.reports("--map", *flags, "-", input=data)
    return report["regions"]


def extract(tools, data, *flags):
    status, [(report, outputs)] = tools.answers("rle-convert", [data], "--extract", *flags)
    for output in report["outputs"]:
        assert outputs[output["name"]] == data[output["offset"]:][:output["size"]]
    return status, report, outputs


def check_maps(tools, *folders):
    _, reports = tools.reports("--map", "--archives", *folders)
    assert len(reports) > 100
    for report in reports:
        end, before = 0, None
        for region in report["regions"]:
            what = [region.get(key) for key in ("kind", "name", "member", "image")]
            assert region["offset"] == end and what != before, report["path"]
            end, before = end + region["length"], what
            assert report["verdict"] != "valid" or region["name"] != "not reached", report["path"]
        assert end == report["size"], report["path"]
        del report["regions"]
    assert reports == tools.reports("--archives", *folders)[1]


def test_the_maps_of_the_corpus_cover_each_byte_once_and_change_no_verdict(tools):
    check_maps(tools, VALID, INVALID)


def test_so_do_the_maps_of_the_samples(tools, shared_dir):
    check_maps(tools, shared_dir / "samples")


def test_the_guide_shows_what_the_tools_print(tools):
    tools.put("odd.bmp", bmp() + ZIP)
    page = (REPO / "docs/tools.md").read_text(encoding="utf-8")
    examples = re.findall(r"^\$ (\S+) (.*odd\.bmp)\n([^$`]+)", page, re.M)
    assert len(examples) == 2
    for tool, arguments, printed in examples:
        assert tools.run(tool, *arguments.split()).stdout.decode().startswith(printed)
    assert list(tools.files("parts").values()) == [ZIP]


@pytest.mark.parametrize("payload, name", [
    (ZIP, "ZIP"), (dll(), "PE"), (b"\x89PNG\r\n\x1a\n", "PNG"), (b"\x7fELF\2\1", "ELF"),
    (b"PK\3", None)], ids=lambda value: str(value)[:8])
def test_a_region_with_a_known_magic_says_so(tools, payload, name):
    assert regions_of(tools, bmp() + payload)[-1].get("looks_like") == name


def test_pixels_never_look_like_anything(tools):
    pixels = regions_of(tools, bmp(83, 1, b"PK\3\4\0\1"))[-1]
    assert (pixels["kind"], pixels["length"], pixels.get("looks_like")) == ("pixels", 6, None)


def test_what_is_not_reached_is_named_so(tools):
    assert regions_of(tools, ZIP) == [{"offset": 0, "length": len(ZIP), "kind": "unchecked",
                                       "name": "not reached", "looks_like": "ZIP"}]
    assert regions_of(tools, b"") == []
    assert "regions" not in tools.reports("--map", "absent")[1][0]


def test_trying_a_fix_leaves_the_map_alone(tools):
    assert regions_of(tools, bmp() + ZIP, "--strict") == regions_of(tools, bmp() + ZIP)


@pytest.mark.parametrize("seed", range(3))
def test_of_members_that_overlap_the_later_one_holds(tools, seed):
    chance, count = random.Random(seed), 60
    start = 24 + 16 + 48 * count
    spans = [(start + 200 * chance.randrange(12), chance.randrange(150, 900)) for _ in range(count)]
    section = resource_directory((BITMAP, 1 << 31 | 24)) + resource_directory(
        *((number, 1 << 31 | 40 + 8 * count + 40 * number) for number in range(count)))
    for offset, size in spans:
        section += resource_directory((0, len(section) + 24))
        section += struct.pack("<II8x", 0x1000 + offset, size)
    data = dll_of_section(section + 20 * dib().ljust(200, b"x"))
    expected = [None] * len(data)
    for number, (offset, size) in enumerate(spans):
        expected[512 + offset:512 + offset + size] = [f"2/{number}/0"] * size
    assert [region.get("member") for region in regions_of(tools, data, "--archives")
            for _ in range(region["length"])] == expected


def test_the_hex_has_ascii_beside_it_that_stays_text(tools):
    text = tools.validate("-v", "-", input=bmp() + b"..hi\x1b\xff##[error]").stdout.decode("ascii")
    assert re.search(r"68 69 1b ff 23 23 .* \|hi\.\..*error\]\|\n", text)
    assert "##[" not in text and "\x1b" not in text


# ---- Extracting ----

def test_hidden_and_unchecked_bytes_become_files(tools):
    tools.put("in/a.bmp", bmp() + ZIP)
    tools.put("in/b/c.rle", utah(b"a=secret\0"))
    assert tools.convert("--extract", "-oout", "in").returncode == 0
    files = tools.files()
    assert files.pop("a_0x0000007e_hidden.dat") == ZIP
    [(name, comments)] = files.items()
    assert re.fullmatch(r"b/c_0x\w{8}_unchecked\.dat", name) and b"a=secret\0" in comments


def test_members_are_written_whole_even_if_they_are_broken(tools):
    members = {"stdin_2_1_1033.dib": dib() + ZIP, "stdin_2_2_1033.dib": dib()[:-3],
               "stdin_4000_3_1033.bin": RLE_DIB, "stdin_2_4_1033.dat": dib()[:30]}
    archive = dll(*((int(name.split("_")[1]), number, data)
                    for number, (name, data) in enumerate(members.items(), 1)))
    status, _, outputs = extract(tools, archive)
    assert status == 1 and ZIP in outputs.values()
    assert {name: data for name, data in outputs.items() if "_0x" not in name} == members


def test_an_invalid_file_gives_the_bytes_that_were_not_reached(tools):
    broken = bmp()[:28] + b"\7" + bmp()[29:] + ZIP
    status, _, outputs = extract(tools, broken)
    assert status == 1
    assert any(name.endswith("_unchecked.dat") and two_by_two(1) in data
               for name, data in outputs.items())


def test_some_inputs_give_nothing(tools):
    result = tools.convert("--extract", "-oout", "good")
    assert (result.returncode, result.stderr) == (0, b"good: nothing to extract\n")
    assert tools.convert("--extract", "-oout", "other").returncode == 3
    tools.put("a", bmp(40000, 40000, b"\0\1") + ZIP)
    assert tools.convert("--extract", "-oout", "a").returncode == 4
    assert tools.files() == {}


def test_hostile_member_names_stay_in_the_folder_and_apart(tools):
    names = ["../../x", "a/b", "A_B", "a_b", "..", "\x1b[2J\n", "\u4e00" * 99, "\u4e00" * 98 + "x"]
    tools.put("a.dll", dll(*((BITMAP, name, dib(level), name) for level, name in enumerate(names))))
    before = set(tools.files("."))
    tools.convert("--extract", "-oout", "a.dll")
    files = {name: data for name, data in tools.files(".").items() if name not in before}
    assert all(re.fullmatch(r"out/a_[\w%~.-]+", name, re.A) for name in files)
    assert len({name.lower() for name in files}) == len(files)
    assert {dib(level) for level in range(len(names))} <= set(files.values())


def test_no_file_of_the_user_is_replaced(tools):
    tools.put("d/a.dll", dll((BITMAP, 1, dib()), (BITMAP, 2, dib())))
    tools.put("d/a_2_2_1033.dib", dib(5))
    tools.put("d/parts/a_2_2_1033.dib", dib(5))
    before = tools.files("d")
    for arguments in (["d/a.dll"], ["--force", "d"], ["-od/parts", "d"]):
        assert tools.convert("--extract", *arguments).returncode == 6
        assert tools.files("d") == before


@pytest.mark.parametrize("flag, code", [("--max-outputs=1", "limit-outputs"),
                                        ("--max-output-bytes=200", "limit-output-bytes")])
def test_a_limit_leaves_no_output(tools, flag, code):
    status, report, outputs = extract(tools, dll((BITMAP, 1, dib())), flag)
    assert (status, codes_of(report)[-1], outputs) == (4, code, {})


def test_a_small_file_buys_neither_many_files_nor_many_bytes(tools):
    many = dll_of_shared_resource(BITMAP, 2000, dib())
    status, report, outputs = extract(tools, many)
    assert (status, codes_of(report)[-1], outputs) == (4, "limit-outputs", {})
    assert len(extract(tools, many, "--max-outputs=3000")[2]) > 2000
    large = dll_of_shared_resource(BITMAP, 500, dib() + bytes(50000))
    for flags in ([], ["--max-work=1G"]):
        assert extract(tools, large, *flags)[::2] == (4, {})


def test_parts_that_are_too_large_to_hold_are_still_framed(tools):
    payload = b"x" * (33 << 20)
    status, answers = tools.answers("rle-convert", [bmp() + payload, bmp() + ZIP], "--extract")
    assert status == 0
    assert [list(outputs.values()) for _, outputs in answers] == [[payload], [ZIP]]


@pytest.mark.parametrize("flag", ["-o-", "--clean", "--fix", "--to=png", "--salvage", "--image=0"])
def test_a_flag_that_does_not_fit_extracting_is_refused(tools, flag):
    result = tools.convert("--extract", flag, "padded")
    assert (result.returncode, result.stdout) == (2, b"") and b"--extract" in result.stderr


def test_a_policy_for_other_modes_serves_too(tools, needs):
    needs("POLICY")
    tools.put("policy", b"to = rgba\nsalvage\nsize = 4x4\nkeep-palette\nmap\n")
    assert list(extract(tools, bmp() + ZIP, "--policy=policy")[2].values()) == [ZIP]
    assert tools.validate("--policy=policy", "--sarif", "good").returncode == 0
    assert tools.validate("--map", "--sarif", "good").returncode == 2
