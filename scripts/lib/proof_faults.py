"""Plants each fault of proofs/faults/ in a copy of the source, where it must break a proof."""

import shutil
import tempfile
import tomllib
from dataclasses import dataclass, replace
from pathlib import Path

from programs import ROOT, give_up
from proof_run import Job, run
from proof_sources import PROOFS


@dataclass(frozen=True)
class Fault:
    unit: str
    name: str
    file: str
    function: str  # whose proof must fail
    old: str  # must occur once in the file
    new: str


def read_faults() -> list[Fault]:
    """Each is known to fit today's code."""
    faults = [Fault(path.stem, name, **fields) for path in sorted(PROOFS.glob("faults/*.toml"))
              for name, fields in tomllib.loads(path.read_text()).items()]
    for fault in faults:
        if (count := (ROOT / fault.file).read_text().count(fault.old)) != 1:
            give_up(f"{fault.name}: {fault.file} has {count} matches, not 1, of {fault.old!r}")
    return faults


def is_noticed(fault: Fault, job: Job) -> bool:
    with tempfile.TemporaryDirectory() as scratch:
        tree = Path(scratch)
        for folder in ("include", "proofs", "src"):
            shutil.copytree(ROOT / folder, tree / folder)
        path = tree / fault.file
        path.write_text(path.read_text().replace(fault.old, fault.new))
        result = run(replace(job, tree=tree))
    noticed = result.proved < result.goals
    outcome = "noticed by " + ", ".join(result.open_goals[:2]) if noticed else "NOT NOTICED"
    print(f"{fault.unit}, {fault.name}: {outcome}", flush=True)
    return noticed
