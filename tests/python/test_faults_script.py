"""scripts/dev/check-faults names each way in which a planted fault can cease to fit the code."""
import subprocess
import sys

from tool_support import HANG_SECONDS, REPO

FITTING = {"file": "CMakeLists.txt", "old": "project(", "new": ""}
MISFITS = {
    "there is no file src/gone.c": {"file": "src/gone.c"},
    "has 0 matches": {"old": "no such text"},
    "matches, not 1, of 'option('": {"old": "option("},
    "the unit does not prove 'gone'": {"function": "gone"},
    "there is no target gone": {"targets": ["gone"]},
    "no test program matches test_gone": {"tests": "test_gone"},
}


def check(path, changes):
    path.write_text("".join(
        f"[fault-{number}]\n" + "".join(f"{key} = {value!r}\n"
                                        for key, value in (FITTING | change).items())
        for number, change in enumerate(changes)))
    return subprocess.run([sys.executable, REPO / "scripts/dev/check-faults", path],
                          text=True, capture_output=True, timeout=HANG_SECONDS)


def test_a_fault_that_fits_passes(tmp_path):
    result = check(tmp_path / "core.toml", [{"targets": ["api"], "tests": "replay_api"}])
    assert (result.returncode, result.stdout) == (0, "1 of 1 faults fit the code.\n")


def test_every_misfit_is_named(tmp_path):
    result = check(tmp_path / "core.toml", MISFITS.values())
    *lines, summary = result.stdout.splitlines()
    assert (result.returncode, summary) == (1, f"0 of {len(MISFITS)} faults fit the code.")
    for message, line in zip(MISFITS, lines, strict=True):
        assert message in line


def test_an_unknown_field_is_an_error(tmp_path):
    result = check(tmp_path / "core.toml", [{"target": "api"}])
    assert result.returncode == 2 and "'target'" in result.stderr
