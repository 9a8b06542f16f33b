"""The manual's links and references lead somewhere, and its tables follow the benchmark."""
import re
import shutil
import subprocess
import sys

import pytest

from tool_support import REPO

PAGES = [REPO / "README.md", REPO / "SECURITY.md", *sorted((REPO / "docs").rglob("*.md"))]


def prose_of(page):
    return re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.S)


def anchors_of(page):
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
            for heading in re.findall(r"^#+ (.*)", prose_of(page), re.M)}


def test_every_link_leads_to_a_file_and_a_heading():
    broken = []
    for page in PAGES:
        for path, anchor in re.findall(r"\]\(([^):#]*)#?([^):]*)\)", prose_of(page)):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors_of(target)):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert broken == []


def test_every_safety_rule_names_a_code_and_a_test_that_exist():
    section = prose_of(REPO / "SECURITY.md").split("## From clause")[1].split("\n## ")[0]
    rules = re.findall(r"\| `([\w-]+)`[^|]* \| `(\w+)` \| `", section)
    table = (REPO / "tests/safety-rules.tsv").read_text().splitlines()
    rules += [tuple(line.split("\t")[1:3]) for line in table if not line.startswith("#")]
    assert len(rules) > 25
    codes = (REPO / "docs/codes.md").read_text(encoding="utf-8")
    tests = "".join(path.read_text(encoding="utf-8") for path in (REPO / "tests/unit").rglob("*.c"))
    assert [(code, test) for code, test in rules
            if f"`{code}`" not in codes or f"{test}(" not in tests] == []


@pytest.fixture(name="update")
def update_fixture(tmp_path):
    """Runs a copy of update_tables.py on these rows. Returns its status and the page."""
    for name in ("bench/update_tables.py", "docs/performance.md"):
        (tmp_path / name).parent.mkdir()
        shutil.copy(REPO / name, tmp_path / name)

    def update(*works):
        text = "| Work | Data | Ours, Mpx/s | Ratio | Target |\n|---|---|--:|--:|--:|\n" + "".join(
            f"| Cleaning {work} | samples | 12345 **missed** | 0.25× | 9× |\n" for work in works)
        done = subprocess.run([sys.executable, tmp_path / "bench/update_tables.py"],
                              input=text.encode(), capture_output=True)
        return done.returncode, (tmp_path / "docs/performance.md").read_text(encoding="utf-8")
    return update


def test_a_table_takes_the_chosen_rows_without_their_targets(update):
    status, page = update("RLE-DIB", "RLE bitmaps", "uncompressed bitmaps", "AVIs", "Utah RLE",
                          "tBMP", "something else")
    assert status == 0 and "| AVIs | 12345 | 4.0× |\n" in page
    assert page.count("12345") == 6 and "missed" not in page


def test_a_partial_run_changes_no_table(update):
    assert update("AVIs") == (1, (REPO / "docs/performance.md").read_text(encoding="utf-8"))
