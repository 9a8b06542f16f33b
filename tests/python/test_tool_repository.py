"""Checking a repository: globs, baselines, empty runs, the summary and the pre-commit hook."""
import json
import os
import re
import shutil
import subprocess

import pytest

from tool_support import HANG_SECONDS, REPO, bmp, tools_fixture  # noqa: F401

TREE = [".git/x.bmp", "A.BMP", "art/b.bmp", "art/old/c.bmp", "art/old/d.rle", "e.txt"]
CUT = bmp()[:-5]


@pytest.fixture
def needs_baseline(needs):
    needs("BASELINE")
    needs("SHA256")


@pytest.mark.parametrize("flags, chosen", [
    ("--include=*.bmp", [0, 1, 2, 3]), ("--include=*.rle --include=e.*", [4, 5]),
    ("--exclude=.git --exclude=OLD", [1, 2, 5]), ("--include=*.bmp --exclude=art", [0, 1]),
    ("--include=art/*.bmp", [2]), ("--include=art/", [2, 3, 4]), ("--include=/*.bmp", [1]),
    ("--exclude=art/old", [0, 1, 2, 5]), ("--exclude=./tree/art/old/", [0, 1, 2, 5]),
    ("--exclude=e.txt/ --exclude=tree", [0, 1, 2, 3, 4, 5])])
def test_globs_choose_among_the_files_of_a_directory(tools, flags, chosen):
    for name in TREE:
        tools.put(f"tree/{name}", bmp())
    for root, start in [("tree", "tree/"), ("./tree/", "./tree/")]:
        assert tools.verdicts(*flags.split(), root) == (
            0, [(start + TREE[index], "valid") for index in chosen])


@pytest.mark.parametrize("glob, root, chosen", [
    ("tree/art/", "tree/art", [2, 3, 4]), ("tree/art", "./tree/art/", [2, 3, 4]),
    ("tree/art/", "tree/art/old", [3, 4]), ("./", "tree/art", [2, 3, 4]),
    ("tree/ar/", "tree/art", []), ("tree/*.bmp", "tree/art", [])])
def test_an_included_directory_may_be_at_the_search_root_or_above_it(tools, glob, root, chosen):
    for name in TREE:
        tools.put(f"tree/{name}", CUT)
    status, verdicts = tools.verdicts("--allow-empty", f"--include={glob}", root)
    assert [os.path.relpath(path, "tree") for path, _ in verdicts] == [TREE[i] for i in chosen]
    assert status == (1 if chosen else 0)


def test_rle_convert_takes_globs_too(tools):
    for name in TREE:
        tools.put(f"tree/{name}", bmp())
    flags = ["--include=*.bmp", "--exclude=.git", "--exclude=old"]
    assert tools.convert("--to=rgba", "-oout", *flags, "tree").returncode == 0
    assert set(tools.files()) == {"A.rgba", "art/b.rgba"}


def test_globs_spare_no_file_that_is_named_or_listed_and_no_link_that_matches(tools):
    assert tools.validate("--exclude=bad", "bad").returncode == 1
    assert tools.validate("--include=x", "--files-from=-", input=b"bad\n").returncode == 1
    (tools.folder / "link.bmp").symlink_to("good")
    assert tools.verdicts("--include=*.bmp", ".") == (5, [("./link.bmp", "unreadable")])


@pytest.mark.parametrize("tool", [["rle-validate"], ["rle-convert", "--to=rgba", "-oout"]])
@pytest.mark.parametrize("glob", ["*.bmp", "art/", "art/*.bmp"])
def test_a_linked_directory_is_unreadable_unless_it_is_excluded(tools, tool, glob):
    tools.put("elsewhere/a.bmp", CUT)
    (tools.folder / "tree").mkdir()
    (tools.folder / "tree/art").symlink_to("../elsewhere")
    arguments = [*tool[1:], f"--include={glob}", "tree"]
    for flags in ([], ["--follow-links"]):
        assert tools.verdicts(*arguments, *flags, tool=tool[0]) == (5, [("tree/art", "unreadable")])
    assert tools.verdicts(*arguments, "--exclude=art/", tool=tool[0]) == (2, [])


@pytest.mark.parametrize("target", ["deep/store", "../outside"])
@pytest.mark.parametrize("globs", [
    ["--include=art/*.bmp", "--include=good.bmp"], ["--include=art/", "--include=good.bmp"],
    ["--exclude=store"], ["--exclude=DEEP"], ["--exclude=deep/store/cut.bmp"]], ids=" ".join)
def test_a_link_is_not_passed_over_if_the_globs_may_choose_files_only_through_it(tools, target,
                                                                                 globs):
    tools.put("t/good.bmp", bmp())
    tools.put(f"t/{target}/cut.bmp", CUT)
    (tools.folder / "t/art").symlink_to(target)
    assert tools.verdicts("--follow-links", *globs, "t") == (
        5, [("t/art", "unreadable"), ("t/good.bmp", "valid")])
    assert tools.verdicts("--follow-links", *globs, "--exclude=art", "--include=*.bmp", "t/art",
                          "t")[1][0] == ("t/art/cut.bmp", "invalid")


def test_a_link_is_passed_over_if_the_exclusions_are_about_other_directories(tools):
    tools.put("t/deep/store/cut.bmp", CUT)
    tools.put("t/deep/.git/cut.bmp", CUT)
    (tools.folder / "t/art").symlink_to("deep/store")
    assert tools.verdicts("--follow-links", "--exclude=.git", "--include=*.bmp", "t") == (
        1, [("t/deep/store/cut.bmp", "invalid")])


def test_links_that_are_followed_give_each_file_and_no_directory_twice(tools):
    tools.put("tree/art/a", bmp())
    os.mkfifo(tools.folder / "pipe")
    for name, target in [("b", "../bad"), ("c", "missing"), ("d", "../pipe"), ("e", "e"),
                         ("f", "art"), ("g", "."), ("h", "..")]:
        (tools.folder / "tree" / name).symlink_to(target)
    assert tools.verdicts("--follow-links", "tree") == (1, [
        ("tree/art/a", "valid"), ("tree/b", "invalid"),
        *((f"tree/{name}", "unreadable") for name in "cdeh")])


@pytest.mark.parametrize("globs", [[""], ["a/**/*.bmp"], ["*.{bmp,rle}"], ["*.bmp,*.rle"],
                                   ["x"] * 257])
def test_a_glob_that_would_miss_files_is_refused(tools, globs):
    flags = [f"--include={glob}" for glob in globs]
    assert tools.validate("--allow-empty", *flags, ".").returncode == 2


@pytest.mark.parametrize("arguments, without, with_flag", [
    ([], 2, 0), (["--include=x", "."], 2, 0), (["--files-from=-"], 2, 0),
    (["--skip-unsupported", "other"], 2, 0), (["other"], 3, 3), (["missing"], 5, 5),
    (["--files-from=missing"], 5, 5)])
def test_allow_empty_excuses_only_having_nothing_to_check(tools, arguments, without, with_flag):
    assert tools.validate(*arguments).returncode == without
    assert tools.validate("--allow-empty", *arguments).returncode == with_flag


def record(tools, *arguments):
    report = tools.validate("--json", "--sha256", *arguments).stdout
    tools.put("baseline", report)
    return report


def known(tools, *arguments):
    status, reports = tools.reports("--baseline=baseline", *arguments)
    return status, [report.get("known", False) for report in reports]


def test_a_known_fault_stands_until_its_bytes_or_verdict_change(tools, needs_baseline):
    record(tools, "good", "bad", "other", "huge", "padded")
    assert known(tools, "good", tools.put("moved", CUT), "other", "huge") == (0, [True] * 4)
    assert b"bad: invalid, known (" in tools.validate("--baseline=baseline", "bad").stdout
    assert tools.validate("-q", "--baseline=baseline", "bad").stdout == b""
    assert known(tools, "--strict", "padded") == (1, [False])
    assert known(tools, tools.put("bad", CUT[:-1]), "moved") == (1, [False, True])


def test_an_input_that_was_not_read_whole_is_never_known(tools, needs_baseline):
    tools.put("baseline", record(tools, "huge") + record(tools, "--max-bytes=9", "huge", "missing"))
    assert known(tools, "--max-bytes=9", "huge") == (4, [False])
    assert known(tools, "missing") == (5, [False])


def test_a_baseline_works_where_no_file_can_be_opened(tools, needs_baseline):
    record(tools, "bad")
    status, [(report, _)] = tools.answers("rle-validate", [CUT], "--baseline=baseline")
    assert (status, report["known"]) == (0, True)


def test_a_baseline_may_be_from_release_1_0_and_saved_on_windows(tools, needs_baseline):
    old = json.loads((REPO / "tests/release-1.0.0/reports.jsonl").read_bytes().splitlines()[1])
    old.update(sha256=json.loads(record(tools, "bad"))["sha256"], total_pixels=2**64 - 1,
               comments=["x" * 100000])
    tools.put("baseline", "\r\n\r\n".join([json.dumps(old)] * 2).encode("utf-8-sig"))
    assert known(tools, "bad") == (0, [True])


@pytest.mark.parametrize("line, message", [
    (b"bad: invalid", "not JSON"), (b"[]", "verdict"), (b"[" * 100000, "not JSON"),
    (b'{"verdict":"invalid","format":"bmp"}', "--sha256"), ("{}".encode("utf-16"), "UTF-8"),
    (b'{"verdict":"invalid","sha256":"12"}', "64 hexadecimal")], ids=range(6))
def test_a_wrong_baseline_is_a_usage_error_with_its_line(tools, needs_baseline, line, message):
    tools.put("baseline", record(tools, "bad") + line)
    result = tools.validate("--baseline=baseline", "--sarif", "good")
    assert (result.returncode, result.stdout) == (2, b"")
    assert re.search(f"baseline: line 2: .*{message}", result.stderr.decode())


def test_a_baseline_that_cannot_be_read_ends_the_run(tools, needs_baseline):
    for path in ("missing", "."):
        result = tools.validate("--baseline", path, "good")
        assert (result.returncode, result.stdout) == (5, b"")


@pytest.mark.parametrize("flag, options", [("--policy", ["POLICY"]),
                                           ("--baseline", ["BASELINE", "SHA256"])])
def test_a_flag_is_refused_only_in_a_build_without_its_library(tools, build_options, flag, options):
    is_built = all(build_options[f"RLG_{name}"].upper() in ("ON", "1", "TRUE", "YES")
                   for name in options)
    result = tools.validate(flag, tools.put("file", b"strict" * (flag == "--policy")), "good")
    assert result.returncode == (0 if is_built else 2)
    assert (f"this build has no {flag}" in result.stderr.decode()) != is_built


def test_the_summary_counts_files_by_code_and_by_verdict(tools):
    result = tools.validate("--summary", "-q", "good", "padded", "padded", "huge", "missing")
    assert result.stderr.decode().splitlines() == [
        "trailing-data (warning): 2 files", "limit-pixels (stop): 1 file",
        "5 files: 3 valid, 1 over-limit, 1 unreadable"]


def test_the_hooks_and_the_workflow_stop_only_a_new_fault(tools, needs, needs_baseline, build_dir):
    needs("POLICY")
    if shutil.which("pre-commit") is None:
        pytest.skip("needs pre-commit")
    environment = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
    environment.update(PATH=f"{build_dir}:{os.environ['PATH']}", HOME=str(tools.folder),
                       PRE_COMMIT_HOME=str(tools.folder / "cache"), GIT_CONFIG_NOSYSTEM="1")
    tools.put(".gitconfig", b"[user]\nname = A\nemail = a@example.com\n")

    def shell(folder, script, status=0):
        done = subprocess.run(["sh", "-ec", script], cwd=tools.folder / folder, env=environment,
                              capture_output=True, text=True, timeout=HANG_SECONDS)
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout + done.stderr

    def block(language, word):
        page = (REPO / "docs/repository.md").read_text(encoding="utf-8")
        return next(text for text in re.findall(f"```{language}\n(.*?)```", page, re.S)
                    if word in text)

    commit = "git add -A; git commit -qm change"
    tools.put("hooks/.pre-commit-hooks.yaml", (REPO / ".pre-commit-hooks.yaml").read_bytes())
    revision = shell("hooks", f"git init -qb main; {commit}; git rev-parse HEAD").strip()
    config = block("yaml", "repos:").replace("RLEGUARD_URL", str(tools.folder / "hooks"))
    tools.put("assets/.pre-commit-config.yaml", config.replace("COMMIT", revision).encode())
    tools.put("assets/rleguard.policy", (REPO / "policies/repository.policy").read_bytes())
    tools.put("assets/old.bmp", CUT)
    shell("assets", block("sh", "--sha256"), status=1)
    (tools.folder / "assets/old.bmp").unlink()

    assert "no files to check" in shell("assets", f"git init -q; pre-commit install; {commit}")
    tools.put("assets/old.bmp", CUT)
    assert "Passed" in shell("assets", commit)
    tools.put("assets/--NEW.BMP", CUT[:-1])
    assert "--NEW.BMP: invalid" in shell("assets", commit, status=1)
    assert shell("assets", "git rev-list --count HEAD") == "2\n"

    check = re.search("run: (rle-validate.*)", block("yaml", "jobs:"))[1]
    shell("assets", check, status=1)
    [run] = json.loads((tools.folder / "assets/rleguard.sarif").read_text())["runs"]
    assert {result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"]
            for result in run["results"]} == {"--NEW.BMP"}

    tools.put("assets/--NEW.BMP", bmp() + b"more")
    assert "fixed: trailing-data" in shell("assets", commit, status=1)
    assert (tools.folder / "assets/--NEW.BMP").read_bytes() == bmp()
    shell("assets", commit)

    for number, (data, status) in enumerate([(bmp(), 0), (CUT[:-1], 1)]):
        tools.put(f"assets/art/{number}.data", data)
        shell("assets", f"ln -s art/{number}.data {number}.bmp; ln -s art folder{number}")
        shell("assets", commit, status)
        shell("assets", check, status)
