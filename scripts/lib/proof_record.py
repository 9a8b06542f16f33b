"""Remembers the jobs that have passed, each by a hash of all that it reads.

proofs/passed.txt, which is committed, has a line for each job of the last whole run that passed.
build-proofs/passed/ has such a line, in a file of its own, for each job that has passed here.
A line also has the job's hypotheses, so that the links are checked even if the job is skipped.
"""

import hashlib
import json
import subprocess
from pathlib import Path

from programs import ROOT
from proof_run import HOME, Job, Result, arguments_of, run

RECORD = ROOT / "proofs" / "passed.txt"


def prover_versions() -> str:
    """Frama-C's version also stands for its own C library, which the proofs include."""
    return "".join(subprocess.check_output([tool, "--version"], text=True).splitlines()[0]
                   for tool in ("frama-c", "why3", "cvc4", "z3"))


def hash_of_job(job: Job, versions: str) -> str:
    """It covers the provers, their arguments, the source, and the script that reads their log."""
    rule = subprocess.check_output(["gcc", "-MM", "-D__FRAMAC__", "-Iinclude", "-Isrc",
                                    f"proofs/{job.unit}.c"], cwd=job.tree, text=True)
    files = {word for word in rule.split()[1:] if word != "\\"} | {"scripts/lib/proof_run.py"}
    contents = [(file, (job.tree / file).read_bytes()) for file in sorted(files)]
    return hashlib.sha256(repr((versions, arguments_of(job), contents)).encode()).hexdigest()


def line_for(key: str, result: Result) -> str:
    facts = json.dumps([result.goals, result.needs, result.meets], separators=(",", ":"))
    return f"{key} {result.job.unit}-{result.job.method} {facts}\n"


def recall(job: Job, key: str, record: Path) -> Result | None:
    for line in record.read_text().splitlines() if record.exists() else []:
        if line.startswith(key):
            goals, needs, meets = json.loads(line.split(" ", 2)[2])
            return Result(job, record, 0, goals, goals, [], needs, meets, is_skipped=True)
    return None


def run_and_remember(job: Job, key: str, versions: str, may_skip: bool) -> Result:
    """`key` is the job's hash."""
    saved = HOME / "passed" / key
    if may_skip and (earlier := recall(job, key, RECORD) or recall(job, key, saved)):
        return earlier
    result = run(job)
    # A file may have been edited while the provers ran.
    if result.proved == result.goals and key == hash_of_job(job, versions):
        saved.parent.mkdir(exist_ok=True)
        saved.write_text(line_for(key, result))
    return result


def write_record(keys: list[str], results: list[Result]) -> None:
    lines = map(line_for, keys, results)
    RECORD.write_text("".join(sorted(lines, key=lambda line: line.split()[1])))
