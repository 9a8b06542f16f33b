"""The help, man pages, completions and docs say what the tools do."""
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from tool_support import REPO, bmp, tools_fixture  # noqa: F401

COMPLETION = REPO / "src/tools/completion"


def test_the_page_of_codes_is_current():
    made = subprocess.check_output([sys.executable, REPO / "scripts/dev/document-codes"])
    assert (REPO / "docs/codes.md").read_bytes() == made, "run scripts/dev/document-codes"


def test_the_tool_lists_and_explains_the_codes_of_that_page(tools):
    page = (REPO / "docs/codes.md").read_text(encoding="utf-8")
    listed = tools.validate("--list-codes").stdout.decode().splitlines()
    rows = sorted(re.findall(r"\| (\d+) \| `(\S+)` \| (\w+)", page), key=lambda row: int(row[0]))
    assert [tuple(line.split()[:2]) for line in listed] == [row[1:] for row in rows]
    _, facts, explanation = tools.validate("--explain", "run-clipped").stdout.decode().split("\n\n")
    assert f"{' '.join(explanation.split())} | {facts.split('Offset:')[1].strip()} |" in page


def test_the_files_that_follow_from_the_flags_and_formats_are_current():
    done = subprocess.run([sys.executable, REPO / "scripts/dev/document-flags", "--check"],
                          capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, ""), "run scripts/dev/document-flags"


@pytest.mark.parametrize("tool, flag", [
    ("rle-validate", "--format"), ("rle-validate", "--sandbox"), ("rle-convert", "--to")])
def test_the_choices_in_the_help_are_those_that_are_accepted(tools, tool, flag):
    accepted = re.search(r"choose from (.*)", tools.run(tool, flag, "?" * 20).stderr.decode())[1]
    text = " ".join(tools.run(tool, "--help").stdout.decode().replace("\n\n", " -").split())
    listed = re.search(rf" {flag} [A-Z]+ [^:]*: (.*?) -", text)[1]
    assert listed == accepted
    assert f"choices='{accepted.replace(',', '')}'" in (COMPLETION / f"{tool}.bash").read_text()


def test_a_new_row_of_the_format_table_reaches_every_list(tmp_path):
    for name in ("docs/man", "src/tools/completion", "policies"):
        shutil.copytree(REPO / name, tmp_path / name)
    for name in ("scripts/dev/document-flags", "src/tools/text/flags.def",
                 "docs/report.schema.json", "include/rleguard/formats.def",
                 ".pre-commit-hooks.yaml"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(REPO / name, tmp_path / name)
    with open(tmp_path / "include/rleguard/formats.def", "a") as table:
        table.write('ARCHIVE(63, NOVEL, novel, "novel", "aaa", novel, FIRM, "aaa zzz")\n')
    changed = subprocess.check_output([sys.executable, tmp_path / "scripts/dev/document-flags"],
                                      text=True).split()
    texts = {name: (tmp_path / name).read_text() for name in changed}
    assert re.search(r"= \*\.aaa\n.*= \*\.zzz\n$", texts.pop("policies/repository.policy"), re.S)
    assert len(re.findall(r"\(aaa\|bmp.*\|zzz\)", texts.pop(".pre-commit-hooks.yaml"))) == 2
    assert len(texts) == 9 and all("novel" in text for text in texts.values())


@pytest.mark.parametrize("tool", ["rle-validate", "rle-convert"])
def test_every_flag_is_documented_and_completed(tools, tool):
    source = (REPO / "src/tools/text/flags.def").read_text()
    table = re.findall(r'FLAG\("--([\w-]+)", \S+, (\w+),', source)
    flags = {flag for flag, owner in table if owner in ("BOTH", tool[4:].upper())}
    assert len(flags) > 20
    texts = {
        "help": tools.run(tool, "--help").stdout.decode(),
        "man": (REPO / f"docs/man/{tool}.1").read_text().replace("\\-", "-"),
        "bash": (COMPLETION / f"{tool}.bash").read_text(),
        "zsh": (COMPLETION / f"_{tool}").read_text(),
        "fish": (COMPLETION / f"{tool}.fish").read_text().replace(" -l ", " --"),
    }
    for where, text in texts.items():
        assert set(re.findall(r"--(\w[\w-]*)", text)) == flags, where


@pytest.mark.parametrize("words, expected", [
    (["--str"], ["--strict"]), (["--sandbox", "=", "r"], ["require"]), (["file"], []),
    (["--allow", "row-overlap,trail"], ["row-overlap,trailing-data"])])
def test_bash_completes_flags_and_their_values(build_dir, words, expected):
    script = ('. "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1));'
              '_rle_validate "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[@]}"')
    printed = subprocess.check_output(["bash", "-c", script, COMPLETION / "rle-validate.bash",
                                       build_dir / "rle-validate", *words], text=True)
    assert printed.split() == expected


def test_the_allow_line_of_the_guide_admits_encoded_padding(tools):
    tools.put("a", bmp(2, 1, b"\4\1\0\1"))
    [line] = re.findall(r"^rle-validate (.*--allow.*) --",
                        (REPO / "docs/pipeline.md").read_text(encoding="utf-8"), re.M)
    assert tools.validate("--strict", "a").returncode == 1
    assert tools.validate(*shlex.split(line), "a").returncode == 0
