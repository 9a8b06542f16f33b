"""The programs of earlier releases still work, and the files that they stored still open.

Each tests/release-VERSION/ holds files as that release shipped or wrote them. Never make them anew.

    rleguard/, decode.c  its headers, and its C example
    decoded.tsv          what that example gave on its own library
    inputs/              files of its corpus
    copies/              its clean copies of those, and written.bin from `--to rle-dib`
    *.policy             its shipped policies, and the example in its guide
    reports*             its reports, of which reports/repository.jsonl is also a baseline

test_package_examples_of_1_1_0.py runs the Python examples. test_encoding.py opens the file that
release 1.0.0 wrote.
"""
import hashlib
import json
import shutil
import subprocess

import pytest

from tool_support import CHECKER, REPO, dib, dll, tools_fixture, utah  # noqa: F401

each_release = pytest.mark.parametrize("release", ["1.0.0", "1.1.0"])

# These are the changes that docs/upgrading.md lists, as far as the stored files show them.
CORRECTED_STATUSES = {"1.0.0": {"missing-eof.rle": 1}, "1.1.0": {}}
CHANGED_FINDINGS = {
    "bitmap-uncompressed": {"clause": "image header"},
    "pixel-data-truncated": {"clause": "pixel data"},
    "pixels-skipped": {"severity": "warning"},
}
UPGRADE_STEP = "--allow=pixels-skipped"

# Release 1.1.0 wrote each reports/NAME.jsonl with this command and --json, and had this status.
RUNS = {
    "archives": ("rle-validate --archives inputs", 1),
    "clean": ("rle-convert --clean -o clean inputs", 1),
    "copies": ("rle-validate --strict copies", 0),
    "guide": ("rle-validate --policy guide.policy --include=*-data.* --include=row-* inputs", 1),
    "repository": ("rle-validate --policy repository.policy --sha256 inputs", 1),
    "upload": ("rle-validate --policy upload.policy --sandbox=auto inputs", 1),
}


def digest(data):
    return hashlib.sha256(data).hexdigest()[:16]


@each_release
def test_the_old_example_loads_the_new_shared_library(build_dir, release):
    loaded = subprocess.check_output(["ldd", build_dir / f"tests/decode_{release}"], text=True)
    assert f"librleguard.so.1 => {build_dir.resolve()}/" in loaded


@each_release
def test_the_old_example_gives_what_it_gave_on_its_own_library(build_dir, release):
    folder = REPO / f"tests/release-{release}"
    paths = [*REPO.glob("corpus/*/*"), *folder.glob("inputs/*"), *folder.glob("copies/*")]
    files = {digest(path.read_bytes()): path for path in paths}
    lines = (folder / "decoded.tsv").read_text().splitlines()
    rows = [line.split() for line in lines if not line.startswith("#")]
    assert {status for _, status, _ in rows} == {"0", "1"}
    changed = {}
    for name, status, output in rows:
        result = subprocess.run([build_dir / f"tests/decode_{release}"], capture_output=True,
                                input=files[name].read_bytes())
        if (result.returncode, digest(result.stdout)) != (int(status), output):
            changed[files[name].name] = result.returncode
    assert changed == CORRECTED_STATUSES[release]


def stored_reports(path):
    reports = [json.loads(line) for line in (REPO / path).read_bytes().splitlines()]
    for report in reports:
        CHECKER.validate(report)
        for finding in report["findings"]:
            finding.update(CHANGED_FINDINGS.get(finding["code"], {}))
    return reports


def assert_kept(old, new, where="reports"):
    """Requires every old field's value, as far as it was promised. New fields may appear."""
    if where.endswith((".message", ".error", ".sandbox", ".outputs.size")):
        assert type(new) is type(old), where
    elif where.endswith(".dropped"):
        assert set(new) >= set(old), where
    elif isinstance(old, dict):
        for key in old:
            assert_kept(old[key], new.get(key), f"{where}.{key}")
    elif isinstance(old, list):
        assert len(new) == len(old), (where, old, new)
        for old_item, new_item in zip(old, new):
            assert_kept(old_item, new_item, where)
    else:
        assert new == old, where


def test_the_reports_of_release_1_0_0_still_hold(tools):
    tools.put("a.dll", dll((2, 7, dib()[:-3])))
    tools.put("a.rle", utah(b"title=a\0"))
    stored = stored_reports("tests/release-1.0.0/reports.jsonl")
    stored[7]["unchecked_bytes"] = len(b"title=a\0")  # That release did not count comments.
    assert_kept(stored, tools.reports("--archives", *(report["path"] for report in stored))[1])


@pytest.fixture
def files_of_1_1_0(tools):
    shutil.copytree(REPO / "tests/release-1.1.0", tools.folder, dirs_exist_ok=True)


@pytest.mark.parametrize("name", RUNS)
def test_a_command_of_release_1_1_0_gives_its_stored_reports(tools, needs, files_of_1_1_0, name):
    command, old_status = RUNS[name]
    if "--policy" in command:
        needs("POLICY")
        needs("SHA256")
    tool, *arguments = command.split()
    status, reports = tools.reports(UPGRADE_STEP, *arguments, tool=tool)
    assert_kept(stored_reports(f"tests/release-1.1.0/reports/{name}.jsonl"), reports)
    assert status == old_status


def test_a_baseline_of_release_1_1_0_admits_only_its_faults(tools, needs, files_of_1_1_0):
    for feature in ("POLICY", "SHA256", "BASELINE"):
        needs(feature)
    flags = ["--policy=repository.policy", "--baseline=reports/repository.jsonl", UPGRADE_STEP]
    status, reports = tools.reports(*flags, "inputs")
    assert status == 0
    assert {report["verdict"] for report in reports} == {"valid", "invalid", "over-limit"}
    assert tools.validate(*flags, "inputs", "bad").returncode == 1


def test_the_copies_of_release_1_1_0_can_be_cleaned_again(tools, files_of_1_1_0):
    assert tools.convert("--clean", "-o", "again", "copies").returncode == 0
    assert set(tools.files("again")) == set(tools.files("copies"))
    status, reports = tools.reports("--strict", "again")
    assert (status, {report["format"] for report in reports}) == (
        0, {"rle-dib", "rle-dib-2007", "bmp", "dib", "avi", "utah", "tbmp"})
