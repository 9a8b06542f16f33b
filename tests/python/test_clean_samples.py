"""Real files of every format, cleaned. test_clean_readers.py holds them to other programs."""
import re
import shutil

import pytest

from clean_support import changed_pictures, clean
from sample_folders import sample_folders
from tool_support import REPO, Tools


@pytest.fixture(scope="module", name="tools")
def cleaned_samples(build_dir, shared_dir, tmp_path_factory):
    """Tools whose folder has each sample that is not an archive in in/, and its copy in out/."""
    tools = Tools(build_dir, tmp_path_factory.mktemp("clean"))
    for folder in sample_folders(shared_dir):
        shutil.copytree(folder, tools.folder / "in", dirs_exist_ok=True,
                        ignore=shutil.ignore_patterns("*.mhk"), copy_function=shutil.copyfile)
        (tools.folder / "in").chmod(0o700)
    assert tools.convert("--clean", "-o", "out", "in").returncode == 0
    assert len(tools.files("in")) == len(tools.files("out")) >= 455
    return tools


def test_they_are_strictly_valid_with_nothing_unchecked(tools):
    status, reports = tools.reports("--strict", "--max-unchecked=0", "out")
    assert (status, {report["unchecked_bytes"] for report in reports}) == (0, {0})
    shapes = [[[report[key] for key in ("format", "images", "width", "height")] for report in each]
              for each in (reports, tools.reports("in")[1])]
    assert shapes[0] == shapes[1]


def test_they_show_what_could_be_seen(tools):
    files = tools.files("in")
    assert changed_pictures(tools, files, clean(tools, files)) == {}


def test_they_clean_to_themselves(tools):
    assert tools.convert("--clean", "-o", "again", "out").returncode == 0
    assert tools.files("again") == tools.files("out")


def test_their_sizes_are_as_the_guide_says(tools):
    sizes = {}
    for before, after in zip(tools.reports("in")[1], tools.reports("out")[1]):
        for kind in (before["format"], "all"):
            count, old, new = sizes.get(kind, (0, 0, 0))
            sizes[kind] = (count + 1, old + before["size"], new + after["size"])
    page = (REPO / "docs/cleaning.md").read_text(encoding="utf-8")
    stated = re.findall(r"^\| `?([\w-]+)`? \| (\d+) \| ([\d.]+) \|$", page, re.M)
    assert {kind.lower(): (int(count), ratio) for kind, count, ratio in stated} == {
        kind: (count, f"{new / old:.2f}") for kind, (count, old, new) in sizes.items()}
    for _, old, new in (sizes["all"], sizes["bmp"]):
        assert new <= 1.15 * old
