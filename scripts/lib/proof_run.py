"""Runs Frama-C's WP on some functions of one unit, and reads its log."""

import os
import re
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

from programs import ROOT, give_up

HOME = ROOT / "build-proofs"

OPTIONS = [
    "-c11", "-cpp-extra-args=-Iinclude -Isrc", "-kernel-warn-key", "annot:missing-spec=inactive",
    "-warn-unsigned-overflow", "-no-warn-invalid-bool",
    "-wp", "-wp-rte", "-wp-definitions-terminate", "-wp-declarations-terminate",
    "-wp-model", "Typed+ref", "-wp-check-memory-model",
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


@dataclass(frozen=True)
class Job:
    unit: str
    method: str
    functions: tuple[str, ...]
    options: tuple[str, ...] = ()
    tree: Path = ROOT


@dataclass
class Result:
    job: Job
    log: Path
    seconds: float  # of processor time
    goals: int = 0
    proved: int = 0
    open_goals: list[str] = field(default_factory=list)
    dead_lines: list[tuple[str, int]] = field(default_factory=list)  # from smoke tests
    hypotheses: dict[str, set[str]] = field(default_factory=dict)  # the memory model's


def prepare() -> None:
    (HOME / "cache").mkdir(parents=True, exist_ok=True)
    os.environ["WHY3CONFIG"] = str(HOME / "why3.conf")
    os.environ["OCAMLRUNPARAM"] = "s=4M,o=400"  # A larger heap saves a quarter of the time.
    if not (HOME / "why3.conf").exists():
        subprocess.run(["why3", "config", "detect"], check=True, capture_output=True)


def read_hypotheses(log: str) -> dict[str, set[str]]:
    found = re.findall(r"hypotheses for function '(\w+)':\s+/\*@(.*?)\*/", log, re.DOTALL)
    return {name: {"".join(clause.split()) for clause in re.findall(r"requires([^;]*);", text)}
            for name, text in found}


def run(job: Job) -> Result:
    """Frama-C exits with 0 whether or not the goals are proved, so the log decides."""
    log = job.tree / "build-proofs" / f"{job.unit}-{job.method}.log"
    log.parent.mkdir(exist_ok=True)
    command = ["frama-c", f"proofs/{job.unit}.c", *OPTIONS, *METHODS[job.method],
               "-wp-timeout", "120", "-wp-fct", ",".join(job.functions),
               "-wp-cache", "update", "-wp-cache-dir", str(HOME / "cache"), *job.options]
    with log.open("w") as output:
        process = subprocess.Popen(command, cwd=job.tree, stdout=output, stderr=subprocess.STDOUT)
        _, status, usage = os.wait4(process.pid, 0)
    text = log.read_text()
    counts = re.search(r"Proved goals: +(\d+) / (\d+)", text)
    if status != 0 or counts is None:
        give_up(f"Frama-C failed on {job.unit}:\n" + "\n".join(text.splitlines()[-25:]))
    return Result(
        job, log, usage.ru_utime + usage.ru_stime, int(counts[2]), int(counts[1]),
        re.findall(r"^\[wp\] \[.*\] Goal typed\w*?_ref_(\w+)\b(?! : Valid)", text, re.MULTILINE),
        [(file, int(line))
         for file, line in re.findall(r"\[wp\] (.*):(\d+): Warning: Failed smoke-test", text)],
        read_hypotheses(text))
