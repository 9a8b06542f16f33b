"""Reads the planted faults, which show that the proofs, the fuzzers and the tests can fail.

A set of faults is a TOML file. The proofs must notice those in proofs/faults/, where each set is
named after its unit. The fuzzers and the tests must find those in fuzz/faults/. A fault is a table:

    [NAME]
    file      the file to change
    old, new  text that occurs once in it, and what replaces that
    function  in proofs/faults/: the function whose proof must fail
    targets   optional: the fuzz targets to try. By default, those whose own files include `file`
    tests     optional: a regular expression for the test programs to try. By default, all
"""

import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from programs import ROOT, give_up

PROOF_SETS = sorted(ROOT.glob("proofs/faults/*.toml"))
FUZZ_SETS = sorted(ROOT.glob("fuzz/faults/*.toml"))


@dataclass(frozen=True)
class Fault:
    source: Path  # its set
    name: str
    file: str
    old: str
    new: str
    function: str = ""
    targets: list[str] | None = None
    tests: str = "."

    @property
    def unit(self) -> str:
        return self.source.stem

    def misfit(self, tree: Path) -> str | None:
        """Why it cannot be planted in this checkout, if it cannot."""
        if not (tree / self.file).is_file():
            return f"there is no file {self.file}"
        count = (tree / self.file).read_text().count(self.old)
        return None if count == 1 else f"{self.file} has {count} matches, not 1, of {self.old!r}"


def read_sets(paths: list[Path]) -> list[Fault]:
    faults = []
    for path in paths:
        try:
            faults += [Fault(path, name, **fields)
                       for name, fields in tomllib.loads(path.read_text()).items()]
        except (OSError, TypeError, tomllib.TOMLDecodeError) as error:
            give_up(f"{path}: {error}")
    return faults


@contextmanager
def planted(fault: Fault, tree: Path) -> Iterator[None]:
    """`tree` is a copy of the checkout, which has the fault until the block ends."""
    if misfit := fault.misfit(tree):
        give_up(f"{fault.name}: {misfit}")
    file = tree / fault.file
    sound = file.read_text()
    file.write_text(sound.replace(fault.old, fault.new))
    try:
        yield
    finally:
        file.write_text(sound)
