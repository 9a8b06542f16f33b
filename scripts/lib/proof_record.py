"""Remembers the proofs that have passed, by a hash of all that they read.

build-proofs/passed/ has the result of each job. proofs/passed.txt, which is committed, has one
hash for the last run in which all jobs and the links between them passed.
"""

import hashlib
import json
import subprocess
from collections.abc import Iterable
from pathlib import Path

from programs import ROOT, library_files
from proof_run import HOME, Job, Result, arguments_of, run

RECORD = ROOT / "proofs" / "passed.txt"


def prover_versions() -> str:
    """Frama-C's version also stands for its own C library, which the proofs include."""
    return "".join(subprocess.check_output([tool, "--version"], text=True).splitlines()[0]
                   for tool in ("frama-c", "why3", "cvc4", "z3"))


def hash_of(settings: object, tree: Path, files: Iterable[str]) -> str:
    contents = [(file, (tree / file).read_bytes()) for file in sorted(set(files))]
    return hashlib.sha256(repr((settings, contents)).encode()).hexdigest()


def hash_of_job(job: Job, versions: str) -> str:
    rule = subprocess.check_output(["gcc", "-MM", "-D__FRAMAC__", "-Iinclude", "-Isrc",
                                    f"proofs/{job.unit}.c"], cwd=job.tree, text=True)
    included = [word for word in rule.split()[1:] if word != "\\"]
    return hash_of((versions, arguments_of(job)), job.tree, included)


def hash_of_run(jobs: list[Job], versions: str) -> str:
    """The links are checked over the whole library, so this covers its other files too."""
    scripts = [str(path.relative_to(ROOT)) for path in ROOT.glob("scripts/lib/proof_*.py")]
    return hash_of(sorted(hash_of_job(job, versions) for job in jobs), ROOT,
                   [*library_files(), *scripts, "scripts/prove", "proofs/assumed.tsv"])


def run_if_changed(job: Job, versions: str) -> Result:
    saved = HOME / "passed" / hash_of_job(job, versions)
    if saved.exists():
        goals, program = json.loads(saved.read_text())
        return Result(job, saved, 0, goals, goals, [], program)
    result = run(job)
    # A file may have been edited while the provers ran.
    if result.proved == result.goals and saved.name == hash_of_job(job, versions):
        saved.parent.mkdir(exist_ok=True)
        saved.write_text(json.dumps([result.goals, result.program]))
    return result
