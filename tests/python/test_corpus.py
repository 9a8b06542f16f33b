"""Each file of corpus/ is what its name says."""
import json
import re
import subprocess

import pytest

# These say something about the caller, the machine or a run of rle-convert, not about a file.
NOT_ABOUT_A_FILE = {"buffer-too-small", "out-of-memory", "limit-outputs", "limit-output-bytes",
                    "cancelled"}
# A note that always stands beside another code, which gives the verdict.
BESIDE = {"no-pictures": "unsupported-variant"}
VERDICTS = {"ERROR": "invalid", "UNSUPPORTED": "unsupported", "OVER_LIMIT": "over-limit",
            "WARNING": "valid", "NOTE": "valid"}

# The files that show their code only under some options. All others get --archives.
OPTIONS = {
    "bad-magic.rle-dib.bin": ["--format", "rle-dib"],
    "format-mismatch.rle-dib.bin": ["--format", "bmp"],
    "limit-bytes.rle-dib.bin": ["--max-bytes", "17"],
    "limit-images.rle-dib.bin": ["--max-images", "1"],
    "limit-pixels.rle-dib.bin": ["--max-pixels", "5"],
    "limit-side.rle-dib.bin": ["--max-side", "2"],
    "limit-total-pixels.rle-dib.bin": ["--max-total-pixels", "11"],
    "limit-unchecked.rle": ["--max-unchecked", "0"],
    "palette-index-out-of-range.rle-dib.bin": ["-p", "system-palette"],
}


def code_of(path):
    return path.name.partition(".")[0]


def options_for(path):
    if code_of(path) == "archive-not-opened":
        return ()
    return tuple(OPTIONS.get(path.name, ["--archives"]))


@pytest.fixture(scope="module")
def verdict_of_code(repo_dir):
    table = (repo_dir / "include/rleguard/codes.def").read_text()
    rows = re.findall(r'^RLG_CODE\(\d+, \w+, "(.+?)",\s+(\w+),', table, re.MULTILINE)
    assert len(rows) == table.count("\nRLG_CODE(")
    return {name: VERDICTS[kind] for name, kind in rows}


@pytest.fixture
def validate(build_dir, tmp_path):
    (tmp_path / "system-palette").write_bytes(bytes(93))

    def run(options, paths):
        done = subprocess.run([build_dir / "rle-validate", "--json", *options, *paths],
                              cwd=tmp_path, capture_output=True)
        assert done.returncode in (0, 1, 3, 4), done.stderr
        return zip(paths, map(json.loads, done.stdout.splitlines()), strict=True)
    return run


def test_valid_files_are_strictly_valid_and_of_the_format_named(repo_dir, validate):
    paths = sorted((repo_dir / "corpus/valid").iterdir())
    wrong = [report for path, report in validate(["--strict", "--archives"], paths)
             if report["verdict"] != "valid" or not path.name.startswith(report["format"] + "-")]
    assert paths and not wrong


def test_invalid_files_show_their_code_and_its_verdict(repo_dir, validate, verdict_of_code):
    paths = sorted((repo_dir / "corpus/invalid").iterdir())
    wrong = []
    for options in {options_for(path) for path in paths}:
        for path, report in validate(options, [p for p in paths if options_for(p) == options]):
            codes = [finding["code"] for finding in report["findings"]]
            if code_of(path) not in codes or report["verdict"] != verdict_of_code[
                    BESIDE.get(code_of(path), code_of(path))]:
                wrong.append((path.name, report["verdict"], codes))
    assert not wrong


def test_every_code_that_a_file_can_show_has_a_file(repo_dir, verdict_of_code):
    shown = {code_of(path) for path in (repo_dir / "corpus/invalid").iterdir()}
    assert shown == set(verdict_of_code) - NOT_ABOUT_A_FILE
