"""Builds the programs that exercise the library alone: the unit tests and the corpus replays."""

import json
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

ROOT = Path(__file__).resolve().parents[2]
COPIED = ["CMakeLists.txt", "cmake", "corpus", "examples", "fuzz", "include", "python", "src",
          "testkit", "tests"]


def give_up(message: str) -> NoReturn:
    """For what keeps a script from measuring, which is not the same as a bad result."""
    print(message, file=sys.stderr)
    sys.exit(2)


def run(*command: str | Path, cwd: Path = ROOT) -> str:
    """A command's output. It is shown only if the command fails."""
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, errors="replace")
    if done.returncode != 0:
        give_up(f"{done.stdout}{done.stderr}{command[0]} ended with {done.returncode}")
    return done.stdout


def need_test_packages(*packages: str) -> None:
    script = ['. "$0" && need_test_packages "$@"', str(ROOT / "scripts/lib/packages.sh")]
    if subprocess.run(["sh", "-c", *script, *packages]).returncode != 0:
        give_up("the packages could not be installed")


def library_files(paths: Sequence[Path] = ()) -> list[str]:
    """The library's sources and headers, or those in `paths`; from the top of the checkout."""
    files = [file for file in sorted(ROOT.glob("src/**/*.[ch]"))
             if not file.is_relative_to(ROOT / "src/tools")]
    chosen = set() if paths else set(files)
    for path in paths:
        inside = [file for file in files if file.is_relative_to(path.resolve())]
        if not inside:
            give_up(f"{path} holds no file of the library")
        chosen.update(inside)
    return [file.relative_to(ROOT).as_posix() for file in sorted(chosen)]


def read_checkout() -> dict[str, bytes]:
    """The files that a build needs, by their paths from the top of the checkout."""
    return {file.relative_to(ROOT).as_posix(): file.read_bytes() for name in COPIED
            for file in [ROOT / name, *(ROOT / name).rglob("*")] if file.is_file()}


def copy_checkout(contents: dict[str, bytes], tree: Path) -> None:
    """Leaves each unchanged file of an earlier copy alone, so that it is not compiled again."""
    for old in list(tree.rglob("*")):
        if old.is_file() and old.relative_to(tree).as_posix() not in contents:
            old.unlink()
    for name, content in contents.items():
        path = tree / name
        if not path.exists() or path.read_bytes() != content:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)


def build_programs(source: Path, build: Path, options: Sequence[str],
                   pattern: str) -> dict[str, list[str]]:
    """Builds the programs whose names match `pattern`, and returns their commands by name."""
    def listed() -> Any:
        return json.loads(run("ctest", "--test-dir", build, "--show-only=json-v1",
                              "-L", "^(unit|replay)$", "-R", pattern))["tests"]

    run("cmake", "-S", source, "-B", build, "-DRLG_TESTS=ON", "-DRLG_TOOLS=OFF",
        "-DRLG_INSTALL=OFF", *options)
    names = [test["name"] for test in listed()]
    if not names:
        give_up(f"no test program matches {pattern}")
    run("cmake", "--build", build, "--target", *names)
    # ctest knows a command only once its program exists.
    return {test["name"]: test["command"] for test in listed()}
