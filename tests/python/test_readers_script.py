"""scripts/readers tells a file that readers agree on from one that they do not."""
import os
import subprocess

import pytest

from clean_support import Picture, difference
from picture_writers import BLACK, SKIP, WHITE, plain_bitmap, run_length_bitmap
from tool_support import REPO, VALID, tools_fixture  # noqa: F401

PLAIN = plain_bitmap([[0x123456, WHITE]] * 2, 24)


def compare(tools, *arguments, only="ffmpeg,netpbm"):
    done = subprocess.run([REPO / "scripts/readers", "--build", tools.build_dir, "--only", only,
                           "--", *arguments], cwd=tools.folder, capture_output=True, text=True,
                          env=os.environ | {"RLG_NO_INSTALL": "1"})
    return done.returncode, [" ".join(line.split()) for line in done.stdout.splitlines()]


def test_readers_agree_on_a_plain_file_of_any_name(tools):
    assert compare(tools, tools.put("-a\n\x1b[0].png", PLAIN)) == (0, [
        r"'-a\n\x1b[0].png': bmp, 2x2; 2 of 2 readers show our picture",
        "ffmpeg the same", "netpbm the same"])


def test_a_difference_and_a_refusal_are_told_apart(tools):
    tools.put("a", run_length_bitmap([[SKIP, 1]], 8, [WHITE, BLACK]))
    assert compare(tools, "a") == (1, [
        "'a': bmp, 2x1; 0 of 2 readers show our picture",
        "ffmpeg 1 of 2 pixels differ; x 0, y 0 is ffffffff, not 00000000", "netpbm refused"])


def test_a_file_that_is_not_compared_does_not_pass(tools):
    tools.put("tbmp", (VALID / "tbmp-plain.tbmp").read_bytes())
    assert compare(tools, "bad", "tbmp") == (1, ["'bad': invalid, so no reader got it",
                                                 "'tbmp': none of these readers knows tbmp"])


def test_a_missing_file_or_an_unknown_reader_is_status_2(tools):
    assert compare(tools, "missing") == compare(tools, "good", only="paint") == (2, [])


@pytest.mark.parametrize("ours, theirs, exact, in_a_browser", [
    ("10203000", "00000000", True, True), ("10203080", "11203080", False, True),
    ("10203080", "13203080", False, False), ("102030ff", "112030ff", False, False),
    ("10203080", "10203081", False, False)])
def test_only_a_browser_may_round_and_only_under_alpha(ours, theirs, exact, in_a_browser):
    readings = [[Picture(1, 1, bytes.fromhex(pixel))] for pixel in (ours, theirs)]
    assert [difference(*readings, premultiplies) is None for premultiplies in (False, True)] == [
        exact, in_a_browser]
