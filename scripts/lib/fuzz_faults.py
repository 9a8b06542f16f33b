"""Reads a set of faults, and plants one at a time in a copy of the checkout."""

import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from fuzz_build import ROOT, FuzzError, all_targets
from fuzz_coverage import is_own_file
from programs import copy_checkout, read_checkout


@dataclass(frozen=True)
class Fault:
    name: str
    file: str
    old: str  # must occur once in the file
    new: str
    targets: list[str] | None = None  # by default, those whose own files include `file`
    tests: str = "."  # a regular expression for the names of the test programs to try

    def chosen_targets(self) -> list[str]:
        if self.targets is not None:
            return self.targets
        # The target ffmpeg compares with another decoder, and is not built everywhere.
        return [target for target in all_targets()
                if is_own_file(target, self.file) and target != "ffmpeg"] or ["api"]

    def planted_text(self, tree: Path) -> str:
        text = (tree / self.file).read_text()
        if text.count(self.old) != 1:
            raise FuzzError(f"{self.name}: {self.file} has {text.count(self.old)} matches, not 1, "
                            f"of {self.old!r}")
        return text.replace(self.old, self.new)


def read_faults(path: Path, pattern: str) -> list[Fault]:
    """Those whose names match. Each is known to fit today's code."""
    try:
        faults = [Fault(name, **fields) for name, fields in tomllib.loads(path.read_text()).items()
                  if re.search(pattern, name)]
        for fault in faults:
            fault.planted_text(ROOT)
            if unknown := set(fault.chosen_targets()) - set(all_targets()):
                raise FuzzError(f"{fault.name}: there is no target {min(unknown)}")
    except (OSError, TypeError, tomllib.TOMLDecodeError, re.error) as error:
        raise FuzzError(f"{path}: {error}") from error
    if not faults:
        raise FuzzError(f"{path} has no fault that matches {pattern}")
    return faults


def copy_source(tree: Path) -> Path:
    copy_checkout(read_checkout(), tree)
    (tree / "fuzz/oss-fuzz/build.sh").chmod(0o755)
    return tree


@contextmanager
def planted(fault: Fault, tree: Path) -> Iterator[None]:
    file = tree / fault.file
    sound = file.read_text()
    file.write_text(fault.planted_text(tree))
    try:
        yield
    finally:
        file.write_text(sound)
