"""Plants each fault of proofs/faults/ in a copy of the source, where it must break a proof."""

import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

from faults import PROOF_SETS, Fault, planted, read_sets
from programs import ROOT
from proof_run import Job, run


def read_faults() -> list[Fault]:
    return read_sets(PROOF_SETS)


def is_noticed(fault: Fault, job: Job) -> bool:
    with tempfile.TemporaryDirectory() as scratch:
        tree = Path(scratch)
        for folder in ("include", "proofs", "src"):
            shutil.copytree(ROOT / folder, tree / folder)
        with planted(fault, tree):
            result = run(replace(job, tree=tree))
    noticed = result.proved < result.goals
    outcome = "noticed by " + ", ".join(result.open_goals[:2]) if noticed else "NOT NOTICED"
    print(f"{fault.unit}, {fault.name}: {outcome}", flush=True)
    return noticed
