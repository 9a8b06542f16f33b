"""rle-convert --fix, and the reports that say when it would help."""
import hashlib
import json
import os
import shutil
import struct

import pytest

from tool_support import HANG_SECONDS, INVALID, RLE_DIB, VALID, bmp, codes_of, dib, dll, wait_until
from tool_support import tools_fixture  # noqa: F401


def with_field(data, offset, value):
    return data[:offset] + struct.pack("<I", value) + data[offset + 4:]


WRONG_SIZE = with_field(bmp(), 2, 14)
UNFIXABLE = with_field(bmp(2, 2, b"\2\1\0\1"), 2, 14)  # it also skips a row


def fix(tools, *arguments):
    return tools.reports("--fix", *arguments, tool="rle-convert")


def identity(path):
    return path.stat().st_ino, path.stat().st_mtime_ns, path.parent.stat().st_mtime_ns


@pytest.mark.parametrize("flags", [[], ["--strict"]])
@pytest.mark.parametrize("faulty, right, code", [
    (WRONG_SIZE, bmp(), "file-size-mismatch"),
    (with_field(bmp() + b"more", 2, len(bmp()) + 4), bmp(), "trailing-data"),
    (RLE_DIB + b"more", RLE_DIB, "trailing-data")], ids=["size", "bmp", "rle-dib"])
def test_an_input_is_replaced_and_the_report_is_about_the_new_file(tools, needs, flags, faulty,
                                                                   right, code):
    needs("SHA256")
    tools.put("d/e/a.bmp", faulty)
    status, [report] = fix(tools, "--sha256", *flags, "d")
    assert (status, tools.files("d")) == (0, {"e/a.bmp": right})
    assert (report["verdict"], report["fixed"], codes_of(report)) == ("valid", [code], [])
    assert (report["size"], report["sha256"]) == (len(right), hashlib.sha256(right).hexdigest())
    assert report["outputs"] == [{"name": "d/e/a.bmp", "size": len(right)}]
    result = tools.convert("--fix", *flags, tools.put("b", faulty))
    assert (result.stdout, result.stderr) == (b"Wrote b\n", f"b: fixed: {code}\n".encode())


@pytest.mark.parametrize("data, status", [
    (bmp(), 0), (RLE_DIB + bytes(4), 0), (UNFIXABLE, 1), (bmp()[:-5], 1), (b"text", 3),
    (dll((2, 7, dib())), 3), (bmp(40000, 40000, b"\0\1"), 4)], ids=range(7))
def test_a_file_that_needs_nothing_or_would_still_fail_is_not_touched(tools, data, status):
    path = tools.folder / tools.put("d/a", data)
    before = identity(path)
    result, [report] = fix(tools, "--strict", "d/a")
    assert (result, report["outputs"], report["fixed"]) == (status, [], [])
    assert (path.read_bytes(), identity(path)) == (data, before)
    assert report["findings"] == tools.reports("--strict", "d/a")[1][0]["findings"]


def test_a_link_is_not_turned_into_a_file(tools):
    (tools.folder / "link").symlink_to(tools.put("a", WRONG_SIZE))
    status, [report] = fix(tools, "--strict", "link")
    assert (status, report["verdict"], report["fixed"]) == (6, "invalid", [])
    assert "symbolic link" in report["error"]
    assert (tools.folder / "link").is_symlink() and tools.files(".")["a"] == WRONG_SIZE


@pytest.mark.parametrize("flags", [[], ["--follow-links"]])
def test_the_links_in_a_directory_are_passed_over(tools, flags):
    tools.put("d/b", WRONG_SIZE)
    for name, target in [("a", "b"), ("c", "b"), ("e", ".."), ("f", "missing")]:
        (tools.folder / "d" / name).symlink_to(target)
    status, [report] = fix(tools, "--strict", *flags, "d")
    assert (status, report["path"], (tools.folder / "d/a").read_bytes()) == (0, "d/b", bmp())


def test_the_copies_that_version_control_keeps_are_not_fixed(tools):
    kept = [".git/lfs/objects/ab/cd/abcd", "sub/.svn/pristine/ab/ab.svn-base", ".hg/largefiles/ab"]
    for name in [*kept, ".github/a"]:
        tools.put(f"d/{name}", WRONG_SIZE)
    assert fix(tools, "d")[0] == 0
    assert tools.files("d") == {".github/a": bmp(), **dict.fromkeys(kept, WRONG_SIZE)}
    assert len(tools.reports("d")[1]) == 4


@pytest.mark.parametrize("policy, names, status", [
    (b"skip-unsupported", ["text", "good"], 0), (b"skip-unsupported", ["text"], 2),
    (b"skip-unsupported\nallow-empty", ["text"], 0), (b"allow-empty", [], 0),
    (b"skip-unsupported\nallow-empty", ["text", "bad"], 1)])
def test_fixing_and_no_other_mode_skips_as_validating_does(tools, needs, policy, names, status):
    needs("POLICY")
    tools.put("text", b"text")
    arguments = ["--policy", tools.put("policy", policy), *names]
    assert tools.validate(*arguments).returncode == status
    assert tools.convert("--fix", *arguments).returncode == status
    for mode in ("--clean", "--to=rgba"):
        assert tools.convert(mode, "-oout", *arguments).returncode != 0


@pytest.mark.parametrize("mode, unused", [
    ("--fix", "background=FFFFFF keep-palette salvage output-dir=out to=rle-dib slices=1,1,1,1"),
    ("--fix", "size=9x9 dpi=120 image=1 tint=FF0000 premultiplied compression=9"),
    ("--clean -o-", "baseline=missing to=png compose straight-alpha hint compression=9"),
    ("--clean -o-", "slices=1,1,1,1 dpi=120 image=1"),
    ("--to=rgba -o-", "baseline=missing background=FFFFFF keep-palette hint compression=9"),
    ("--to=rle-dib -o-", "salvage size=9x9 tint=FF0000 straight-alpha")])
def test_the_options_of_other_modes_are_passed_over_only_in_a_policy(tools, needs, mode, unused):
    needs("POLICY")
    tools.put("policy", "\n".join(["strict", *unused.split()]).encode())
    expected = tools.convert(*mode.split(), "good").stdout
    flags = [*mode.split(), "--policy=policy"]
    result = tools.convert(*flags, "good")
    assert (result.returncode, result.stdout) == (0, expected)
    assert tools.convert(*flags, tools.put("a", UNFIXABLE)).returncode == 1
    for option in unused.split():
        assert tools.convert(*flags, f"--{option}", "good").returncode == 2


@pytest.mark.parametrize("policy, flags", [(b"clean", ["--fix"]), (b"fix\noutput-dir = out", [])])
def test_a_policy_that_asks_for_copies_lets_no_input_be_replaced(tools, needs, policy, flags):
    needs("POLICY")
    arguments = ["--policy", tools.put("policy", policy), tools.put("a", WRONG_SIZE)]
    assert (tools.convert(*flags, *arguments).returncode, tools.files(".")["a"]) == (2, WRONG_SIZE)


def test_a_file_that_is_saved_meanwhile_is_not_lost(tools):
    """The fixed file waits for an earlier input, which is a pipe."""
    os.mkfifo(tools.folder / "first")
    tools.put("d/a", WRONG_SIZE)
    with tools.start("--fix", "-j2", "first", "d", tool="rle-convert") as process:
        try:
            wait_until(lambda: list(tools.folder.glob("d/.*/*")))
            tools.put("d/a", b"new work")
        finally:
            tools.put("first", bmp())
        assert process.wait(HANG_SECONDS) == 6
    assert tools.files("d") == {"a": b"new work"}


def test_a_baseline_excuses_a_known_fault_but_no_failure_to_write(tools, needs):
    needs("BASELINE")
    needs("SHA256")
    names = [tools.put("a", WRONG_SIZE), tools.put("b", UNFIXABLE)]
    (tools.folder / "link").symlink_to("a")
    tools.put("baseline", tools.validate("--strict", "--json", "--sha256", *names).stdout)
    assert fix(tools, "--strict", "--baseline=baseline", "link")[0] == 6
    assert fix(tools, "--strict", "--baseline=baseline", *names)[0] == 0
    assert [tools.files(".")[name] for name in names] == [bmp(), UNFIXABLE]


def test_every_report_says_when_a_fix_would_help(tools):
    for data, helps in [(WRONG_SIZE, True), (UNFIXABLE, False), (bmp()[:-5], False)]:
        arguments = ["--strict", tools.put("a", data)]
        [run] = json.loads(tools.validate("--sarif", *arguments).stdout)["runs"]
        texts = [tools.validate("-q", *arguments).stdout.decode(),
                 tools.convert("--to=rgba", *arguments).stderr.decode(),
                 run["results"][0]["message"]["text"]]
        assert ["rle-convert --fix would" in text for text in texts] == [helps] * 3
        assert ("fixable" in tools.reports(*arguments)[1][0]) == helps
    assert "fixable" not in tools.reports(tools.put("a", WRONG_SIZE))[1][0]


def test_trying_a_fix_adds_nothing_to_a_dump(tools):
    plain, strict = (
        [line for line in tools.validate("--dump", *flags, "padded").stdout.splitlines()
         if not line.startswith(b"padded")] for flags in ([], ["--strict"]))
    assert plain == strict != []


def assert_the_advice_is_exact_and_the_pixels_stay(tools, folders):
    for number, folder in enumerate(folders):
        shutil.copytree(folder, tools.folder / f"d/{number}", copy_function=shutil.copyfile)
    before = tools.files("d")
    advised = {report["path"] for report in tools.reports("--strict", "d")[1]
               if report.get("fixable")}
    fix(tools, "--strict", "d")
    changed = {name for name, data in tools.files("d").items() if data != before[name]}
    assert {f"d/{name}" for name in changed} == advised != set()
    assert tools.validate("--strict", *advised).returncode == 0
    for name in changed:
        old = tools.convert("--to=rgba", "-o-", "-", input=before[name])
        assert (old.returncode, old.stdout) == (
            0, tools.convert("--to=rgba", "-o-", f"d/{name}").stdout), name


def test_the_corpus_is_fixed_where_the_report_says_so(tools):
    assert_the_advice_is_exact_and_the_pixels_stay(tools, [VALID, INVALID])


def test_the_samples_are_fixed_where_the_report_says_so(tools, shared_dir):
    assert_the_advice_is_exact_and_the_pixels_stay(
        tools, [shared_dir / "samples/bitmap", shared_dir / "samples/microsoft"])


@pytest.mark.parametrize("flags, message", [
    ("--fix --clean a", "cleans or converts"), ("--fix --to=png a", "cleans or converts"),
    ("--fix --salvage a", "cleans or converts"), ("--fix --image=0 a", "cleans or converts"),
    ("--fix -oout a", "no -o"), ("--fix -", "as arguments"), ("--fix --framed", "as arguments"),
    ("--fix --files-from=a", "as arguments"), ("--baseline=a a", "needs --fix"),
    ("--skip-unsupported a", "needs --fix"), ("--allow-empty a", "needs --fix")])
def test_flags_that_do_not_fit_are_refused(tools, flags, message):
    tools.put("a", WRONG_SIZE)
    result = tools.convert(*flags.split())
    assert result.returncode == 2 and message in result.stderr.decode()
    assert tools.files(".")["a"] == WRONG_SIZE
