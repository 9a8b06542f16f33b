"""Exit statuses, their precedence, policy and wrong usage."""
import errno
import itertools
import os
import resource

import pytest

from tool_support import RLE_DIB, bmp, codes_of, dib, dll, tools_fixture  # noqa: F401

GRAVEST_FIRST = [("bad", 1), ("missing", 5), ("huge", 4), ("other", 3), ("good", 0)]
BOTH = [["rle-validate"], ["rle-convert", "--to=rgba", "-o", "-"]]


@pytest.mark.parametrize("tool", BOTH)
def test_the_graver_status_wins_in_either_order(tools, tool):
    for (first, status), (second, _) in itertools.combinations_with_replacement(GRAVEST_FIRST, 2):
        assert tools.run(*tool, first, second).returncode == status
        assert tools.run(*tool, second, first).returncode == status


def test_each_verdict_has_its_name(tools):
    assert tools.verdicts(*dict(GRAVEST_FIRST)) == (1, [
        ("bad", "invalid"), ("missing", "unreadable"), ("huge", "over-limit"),
        ("other", "unsupported"), ("good", "valid")])


@pytest.mark.parametrize("tool", BOTH)
def test_a_full_disk_wins_over_every_verdict(tools, tool):
    with open(tools.folder / "report", "wb") as report:
        result = tools.run(*tool, *dict(GRAVEST_FIRST), stdout=report,
                           preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4, 4)))
    assert result.returncode == 6
    assert b"cannot write to standard output" in result.stderr


@pytest.mark.parametrize("command", [*(tool + ["good"] for tool in BOTH),
                                     ["rle-validate", "--help"]])
def test_a_closed_pipe_or_descriptor_is_status_6(tools, command):
    reader, writer = os.pipe()
    os.close(reader)
    assert tools.run(*command, stdout=writer).returncode == 6
    os.close(writer)
    assert tools.run(*command, preexec_fn=lambda: os.close(1)).returncode == 6


def test_an_error_that_only_closing_shows_is_status_6(tools, needs):
    needs("SANDBOX")
    tools.make_fail("close", errno.EIO, 0, 0xFFFFFFFF, 1)
    result = tools.validate("good")
    assert (result.returncode, result.stdout[:11]) == (6, b"good: valid")


def test_checking_nothing_is_never_a_pass(tools):
    (tools.folder / "empty/inner").mkdir(parents=True)
    for arguments in ([], ["empty"], ["--files-from", tools.put("list", b"\r\n\n")],
                      ["--files-from", "-"], ["--skip-unsupported", "other"], ["--"]):
        result = tools.validate(*arguments)
        assert result.returncode == 2 and result.stderr, arguments


def test_skipped_inputs_are_listed_and_leave_the_status_alone(tools):
    status, reports = tools.reports("--skip-unsupported", "other", "good")
    assert status == 0
    assert [(r["verdict"], r.get("skipped")) for r in reports] == [("unsupported", True),
                                                                   ("valid", None)]
    for name, status in GRAVEST_FIRST[:3]:
        assert tools.validate("--skip-unsupported", "other", name).returncode == status


@pytest.mark.parametrize("policy, status", [
    ([], 0), (["--strict"], 1), (["--deny", "trailing-data"], 1), (["--deny=unused-bytes"], 0),
    (["--strict", "--allow", "unused-bytes,trailing-data"], 0),
    (["--strict", "--allow=unused-bytes"], 1)])
def test_policy_decides_on_a_warning(tools, policy, status):
    actual, [report] = tools.reports(*policy, "padded")
    [finding] = report["findings"]
    assert (actual, finding["rejects"]) == (status, status == 1)
    assert (finding["code"], finding["offset"], finding["length"]) == (
        "trailing-data", len(RLE_DIB), 4)


def test_format_lists_add_up_and_refuse_the_rest(tools):
    _, reports = tools.reports("--format=avi,utah", "--format", "bmp", "good", "padded", "other")
    assert [codes_of(report) for report in reports] == [[], ["format-mismatch"], ["bad-magic"]]


def test_archives_are_opened_only_on_request(tools):
    tools.put("a.dll", dll((2, 7, dib())))
    result = tools.validate("a.dll")
    assert result.returncode == 3 and b"--archives" in result.stdout
    assert tools.validate("--archives", "a.dll").returncode == 0
    assert tools.validate("--format=pe", "a.dll").returncode == 0


@pytest.mark.parametrize("limit, needed", [("bytes", len(bmp())), ("pixels", 4), ("side", 2),
                                           ("total-pixels", 4), ("images", 1)])
def test_each_limit_holds_at_its_boundary_in_both_tools(tools, limit, needed):
    for tool in BOTH:
        assert tools.run(*tool, f"--max-{limit}={needed}", "good").returncode == 0
        result = tools.run(*tool, f"--max-{limit}={needed - 1}", "good")
        assert result.returncode == 4
        assert f"[limit-{limit},".encode() in result.stdout + result.stderr


@pytest.mark.parametrize("tool", [["rle-validate", "--archives"], BOTH[1]])
def test_the_limit_on_unchecked_bytes_holds_at_its_boundary(tools, tool):
    _, [report] = tools.reports("--archives", tools.put("a", dll((2, 7, dib()))))
    needed = report["unchecked_bytes"]
    assert tools.run(*tool, f"--max-unchecked={needed}", "a").returncode == 0
    result = tools.run(*tool, f"--max-unchecked={needed - 1}", "a")
    assert result.returncode == 4 and b"[limit-unchecked," in result.stdout + result.stderr


def test_the_work_limit_reaches_the_library(tools):
    assert codes_of(tools.reports("--max-work=1", "padded")[1][0]) == ["limit-work"]


@pytest.mark.parametrize("text, value", [("1K", 1 << 10), ("3m", 3 << 20), ("1GiB", 1 << 30)])
def test_units_are_powers_of_1024(tools, text, value):
    _, [report] = tools.reports("--max-pixels", text, "huge")
    assert report["findings"][0]["expected"] == value


@pytest.mark.parametrize("tool, arguments, hint", [
    ("rle-validate", "--stirct", "did you mean '--strict'?"),
    ("rle-validate", "--skip", "did you mean '--skip-unsupported'?"),
    ("rle-validate", "--deny trailing_dta", "did you mean 'trailing-data'?"),
    ("rle-validate", "--format BNP", "did you mean 'bmp'?"),
    ("rle-validate", "--format bmp,", "unknown format ''"),
    ("rle-validate", "--sandbox=yes", "choose from auto, require, off"),
    ("rle-validate", "--allow header-truncated", "cannot be allowed"),
    ("rle-validate", "--allow limit-work", "cannot be allowed"),
    ("rle-validate", "--allow row-overlap --deny row-overlap", "both allowed and denied"),
    ("rle-validate", "--max-bytes=-1", "needs a whole number"),
    ("rle-validate", "--max-bytes=1.5M", "needs a whole number"),
    ("rle-validate", "--max-bytes=18446744073709551616", "needs a whole number"),
    ("rle-validate", "--max-bytes=17179869184G", "needs a whole number"),
    ("rle-validate", "--max-side", "--max-side needs"),
    ("rle-validate", "-j0", "from 1 up"),
    ("rle-validate", "--strict=no", "takes no value"),
    ("rle-validate", "--files-from a --files-from b", "given twice"),
    ("rle-validate", "--files-from - -", "only once"),
    ("rle-validate", "-0", "needs --files-from"),
    ("rle-convert", "--tint=12345", "six hexadecimal digits"),
    ("rle-convert", "--tint=0x1234", "six hexadecimal digits"),
    ("rle-convert", "--tint=123456 -pgood", "its own palette"),
    ("rle-convert", "--tint=123456 --to=rle-dib", "not rle-dib"),
    ("rle-convert", "--hint", "needs --to rle-dib"),
    ("rle-validate", "--json --dump", "cannot be combined"),
    ("rle-validate", "-x", "put -- before"),
    ("rle-validate", "--salvage", "unknown option"),
    ("rle-validate", "--\x1b[2J", "'--\\x1b[2J'"),
    ("rle-convert", "--to rgb", "did you mean 'rgba'?"),
    ("rle-convert", "--size 0x4", "width and height"),
    ("rle-convert", "--size 4", "width and height"),
    ("rle-convert", "--dpi 0", "--dpi 0"),
    ("rle-convert", "--dpi 65536", "up to 65535"),
    ("rle-convert", "--slices 1,1,1,1", "needs --to rle-dib"),
    ("rle-convert", "--to rle-dib --slices 1,1,1", "four borders"),
    ("rle-convert", "--to rle-dib --dpi 100", "120"),
    ("rle-convert", "--to rle-dib --size 2x2", "not rle-dib"),
    ("rle-convert", "--to rle-dib --salvage", "not rle-dib"),
    ("rle-convert", "--to rle-dib --straight-alpha", "always premultiplied"),
])
def test_wrong_usage_is_status_2_and_says_what_to_do(tools, tool, arguments, hint):
    result = tools.run(tool, "good", *arguments.split())
    assert (result.returncode, result.stdout) == (2, b"")
    assert hint in result.stderr.decode()


@pytest.mark.parametrize("name", ["--help", "-h", "--version", "--list-codes",
                                  "--explain=row-overlap"])
def test_a_file_named_like_a_request_for_help_cannot_make_a_run_pass(tools, name):
    assert tools.validate(name).returncode == 0
    assert tools.validate(name, "bad").returncode == 2
    assert tools.validate("--json", name).returncode == 2
    assert tools.verdicts("--", tools.put(name, bmp()[:-5])) == (1, [(name, "invalid")])


def test_a_missing_palette_ends_the_run(tools):
    for tool in BOTH:
        result = tools.run(*tool, "-p", "missing", "good")
        assert (result.returncode, result.stdout) == (5, b"")
