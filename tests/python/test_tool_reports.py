"""What rle-validate prints: JSON, text, and what a terminal gets on top."""
import base64
import contextlib
import os
import pty
import re
import select

import jsonschema
import pytest

from tool_support import CHECKER, HANG_SECONDS, INVALID, RLE_DIB, SCHEMA, VALID
from tool_support import bmp, codes_of, dib, dll, tools_fixture, utah  # noqa: F401

HOSTILE = '"\\\n\x1b[2J\x7f\x9b\u202e\u2028\U000e0041é😀'
HOSTILE_SHOWN = r'"\\\x0a\x1b[2J\x7f\u{009b}\u{202e}\u{2028}\u{e0041}é😀'


def test_every_corpus_file_gives_a_report_that_fits_the_schema(tools):
    jsonschema.Draft202012Validator.check_schema(SCHEMA)
    assert tools.reports("--strict", "--archives", VALID)[0] == 0
    status, reports = tools.reports("--strict", "--archives", INVALID)
    assert (status, len(reports)) == (1, len(list(INVALID.iterdir())))


def test_the_schema_refuses_a_valid_report_with_an_error(tools):
    _, [report] = tools.reports("bad")
    assert not CHECKER.is_valid({**report, "verdict": "valid"})


def test_names_and_comments_stay_text(tools):
    tools.put(HOSTILE, utah(HOSTILE.encode() + b"\0b=\xff\0"))
    _, [report] = tools.reports(HOSTILE)
    assert (report["path"], report["comments"]) == (HOSTILE, [HOSTILE, "b=\ufffd"])
    assert "path_base64" not in report
    assert tools.validate("--json", HOSTILE).stdout.decode()[:-1].isprintable()
    assert tools.validate("-v", HOSTILE).stdout.decode().split("\n") == [
        f"{HOSTILE_SHOWN}: comment: {HOSTILE_SHOWN}", f"{HOSTILE_SHOWN}: comment: b=\\xff",
        f"{HOSTILE_SHOWN}: valid (utah, 1 image, 1x1, 31 unchecked bytes)", ""]
    assert tools.convert("--to=rgba", HOSTILE).stdout.decode() == (
        f"Wrote {HOSTILE_SHOWN}.rgba (1x1)\n")


def test_long_and_unterminated_comments_are_cut(tools):
    _, [report] = tools.reports(tools.put("a", utah(b"x" * 3000 + b"\0" + b"y" * 3000)))
    assert report["comments"] == ["x" * 3000, "y" * 1095]


def test_a_path_that_is_not_utf8_is_given_in_base64(tools):
    names = [b"\xff", b"a\xc3", b"\xc0\xaf!", b"\xed\xa0\x80", b"\xf4\x90\x80\x80", b"\xe0\x9f\xbf"]
    status, reports = tools.reports(*(tools.put(name, bmp()) for name in names))
    assert status == 0
    assert [base64.b64decode(report["path_base64"]) for report in reports] == names
    assert reports[1]["path"] == "a\ufffd"


def test_repeats_past_the_cap_are_counted(tools):
    tools.put("a", dll(*[(4000, number, RLE_DIB + b"x") for number in range(11)]))
    _, [report] = tools.reports("--archives", "a")
    assert codes_of(report) == ["trailing-data"] * 8
    assert [finding.get("omitted") for finding in report["findings"]] == [None] * 7 + [3]
    assert re.search(rb"member 4000/7/1033: .*; and 3 more",
                     tools.validate("--archives", "a").stdout)


def test_text_is_in_the_manner_of_a_compiler(tools):
    tools.put("a", (INVALID / "row-index-out-of-bounds.bin").read_bytes())
    finding = tools.reports("a")[1][0]["findings"][0]
    lines = tools.validate("a").stdout.decode().splitlines()
    assert lines[0] == (f"a:{finding['offset']:#x}: error: image 0, row {finding['row']}: "
                        f"{finding['message']} [row-index-out-of-bounds, RLE-DIB §15]")
    assert lines[-1].startswith("a: invalid (rle-dib, 1 image")


def test_quiet_prints_only_what_fails(tools):
    result = tools.validate("-q", "--skip-unsupported", "good", "padded", "other", "bad")
    assert {line.split(b":")[0] for line in result.stdout.splitlines()} == {b"bad"}
    assert len(tools.reports("-q", "good", "bad")[1]) == 2


def test_a_valid_file_has_its_notes_counted_and_its_warnings_listed(tools):
    tools.put("a", RLE_DIB + bytes(4))
    assert re.fullmatch(rb"a: valid \(rle-dib, .*, 1 note\)\n", tools.validate("a").stdout)
    assert b": note: " in tools.validate("-v", "a").stdout
    assert b": note (denied): " in tools.validate("--deny=zero-padding", "a").stdout
    assert b": warning: " in tools.validate("padded").stdout


def test_verbose_marks_the_culprit(tools):
    lines = tools.validate("-v", "padded").stdout.decode().splitlines()
    marked = [above[mark.start():mark.end()] for above, line in zip(lines, lines[1:])
              for mark in re.finditer(r"\^\^", line)]
    assert bytes.fromhex("".join(marked)) == b"more"
    result = tools.validate("-v", "--format=bmp", tools.put("empty", b""))
    assert b"^^ (the end of the file)" in result.stdout


def test_dump_lists_every_token_with_its_offset(tools):
    rows = 5000
    tools.put("tall", bmp(2, rows, b"\2\1\0\0" * rows + b"\0\1"))
    lines = tools.validate("--dump", "tall").stdout.decode().splitlines()
    assert (lines[0], lines[-1]) == ("tall:", f"tall: valid (bmp, 1 image, 2x{rows})")
    first = len(bmp()) - 8
    assert {int(line[:8], 16) for line in lines[1:-1]} >= set(range(first, first + 4 * rows, 2))


def drain(terminal):
    text = b""
    with contextlib.suppress(OSError), open(terminal, "rb", buffering=0) as file:
        while more := file.read(4096):  # EIO at the end
            text += more
    return text


def on_terminal(tools, *arguments, tool="rle-validate", **variables):
    master, slave = pty.openpty()
    tools.run(tool, *arguments, stdout=slave, stderr=slave,
              env={**os.environ, "TERM": "xterm", "NO_COLOR": "", **variables})
    os.close(slave)
    return drain(master)


def test_a_terminal_gets_colour_and_a_closing_count(tools):
    text = on_terminal(tools, "good", "bad", "good")
    assert b"\x1b[1;31minvalid\x1b[0m" in text
    assert text.endswith(b"3 files: 2 valid, 1 invalid\r\n")
    piped = tools.validate("good", "bad")
    assert b"\x1b" not in piped.stdout and piped.stderr == b""


@pytest.mark.parametrize("variables", [{"NO_COLOR": "1"}, {"TERM": "dumb"}])
def test_colour_can_be_turned_off(tools, variables):
    assert b"\x1b" not in on_terminal(tools, "bad", **variables)


def test_pixels_are_not_written_to_a_terminal(tools):
    assert b"redirect" in on_terminal(tools, "--to=rgba", "-o-", "good", tool="rle-convert")


def test_a_long_run_shows_progress_and_then_erases_it(tools):
    master, slave = pty.openpty()
    with tools.start("-0", "--files-from=-", stderr=slave,
                     env={**os.environ, "TERM": "xterm"}) as process:
        os.close(slave)
        for _ in range(HANG_SECONDS * 5):
            process.stdin.write(b"good\0")
            if select.select([master], [], [], 0.2)[0]:
                break
        process.communicate()
    assert re.search(rb"\d+ valid \.\.\.\r\x1b\[K", drain(master))


@pytest.mark.parametrize("name, shown", [
    ("::error::x", r"\x3a:error::x"), (":", r"\x3a"),
    (" \u3000::notice::x", " \u3000\\x3a:notice::x"),
    ("a##[error]x", r"a\x23#[error]x"), ("###vso[task.complete]", r"#\x23#vso[task.complete]"),
    ("C# a::b ##1 [x]", "C# a::b ##1 [x]")])
def test_a_name_does_not_become_a_command_in_a_ci_log(tools, name, shown):
    tools.put(name, b"text")
    for text in (tools.validate(name).stdout, tools.convert("--to=rgba", name).stderr):
        assert all(line.startswith(shown + ":") for line in text.decode().splitlines()) and text
    line = tools.validate("--json", name).stdout
    assert b"##[" not in line and b"##vso[" not in line
    assert tools.verdicts(name) == (3, [(name, "unsupported")])
