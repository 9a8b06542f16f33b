"""Runs Frama-C's WP on some functions of one unit, and reads its log."""

import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

from programs import ROOT, give_up

HOME = ROOT / "build-proofs"

OPTIONS = [
    "-c11", "-cpp-extra-args=-Iinclude -Isrc",
    # proof_links.py checks that whatever a proved function calls has a contract.
    "-kernel-warn-key", "annot:missing-spec=inactive",
    "-warn-unsigned-overflow", "-no-warn-invalid-bool",
    "-wp", "-wp-rte", "-wp-definitions-terminate", "-wp-declarations-terminate",
    "-wp-model", "Typed+ref", "-wp-check-memory-model", "-wp-no-warn-memory-model",
    # These two halve the time. WP sleeps while it waits for a prover, so two keep one core busy.
    "-wp-no-pruning", "-wp-par", "2",
]

# A prover is limited in steps, so that a result does not depend on the machine or its load.
# A million of CVC4's take about eight seconds.
METHODS = {
    "cvc4": ["-wp-prover", "cvc4", "-wp-steps", "1000000"],
    "tactics": ["-wp-prover", "cvc4", "-wp-steps", "300000", "-wp-auto", "wp:range,wp:bitshift",
                "-wp-auto-depth", "3", "-wp-auto-width", "70"],
    "z3": ["-wp-prover", "cvc4,z3", "-wp-steps", "10000000"],
}

# These ask whether a precondition contradicts itself, which would make any proof trivial.
SMOKE = ["-wp-smoke-tests", "-wp-smoke-timeout", "1", "-wp-no-smoke-dead-code",
         "-wp-no-smoke-dead-call", "-wp-no-smoke-dead-loop", "-wp-no-smoke-dead-local-init"]


@dataclass(frozen=True)
class Job:
    unit: str
    method: str
    functions: tuple[str, ...]
    options: tuple[str, ...] = ()
    tree: Path = ROOT


@dataclass(frozen=True)
class Result:
    job: Job
    log: Path
    seconds: float  # of Frama-C's processor time, without the provers'
    goals: int
    proved: int
    open_goals: list[str]
    program: str  # as Frama-C prints it, with the memory model's hypotheses in the contracts


def prepare() -> None:
    (HOME / "cache").mkdir(parents=True, exist_ok=True)
    os.environ["WHY3CONFIG"] = str(HOME / "why3.conf")
    os.environ["OCAMLRUNPARAM"] = "s=4M,o=400"  # A larger heap saves a quarter of the time.
    if not (HOME / "why3.conf").exists():
        subprocess.run(["why3", "config", "detect"], check=True, capture_output=True)


def arguments_of(job: Job) -> list[str]:
    """Those of Frama-C's arguments on which the result depends."""
    return [f"proofs/{job.unit}.c", *OPTIONS, *METHODS[job.method], "-wp-timeout", "120",
            "-wp-fct", ",".join(job.functions), *job.options]


def run(job: Job) -> Result:
    """Frama-C exits with 0 whether or not the goals are proved, so the log decides."""
    log = job.tree / "build-proofs" / f"{job.unit}-{job.method}.log"
    log.parent.mkdir(exist_ok=True)
    command = ["frama-c", *arguments_of(job),
               "-wp-cache", "update", "-wp-cache-dir", str(HOME / "cache"),
               "-then", "-no-unicode", "-print", "-ocode", str(log.with_suffix(".c"))]
    with log.open("w") as output:
        process = subprocess.Popen(command, cwd=job.tree, stdout=output, stderr=subprocess.STDOUT)
        _, status, usage = os.wait4(process.pid, 0)
    text = log.read_text()
    counts = re.search(r"Proved goals: +(\d+) / (\d+)", text)
    if status != 0 or counts is None:
        give_up(f"Frama-C failed on {job.unit}:\n" + "\n".join(text.splitlines()[-25:]))
    open_goals = re.findall(r"^\[wp\] \[.*\] (?:Goal|Smoke-test(?<=Failed\] Smoke-test)) "
                            r"typed\w*?_ref_(\w+)\b(?! : Valid)", text, re.MULTILINE)
    return Result(job, log, usage.ru_utime + usage.ru_stime, int(counts[2]), int(counts[1]),
                  open_goals, log.with_suffix(".c").read_text())
