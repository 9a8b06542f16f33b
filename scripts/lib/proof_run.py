"""Runs Frama-C's WP on some functions of one unit, and reads its log."""

import itertools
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

# These ask whether a precondition contradicts itself, which would make any proof trivial. They
# leave out every other kind of goal.
SMOKE = ["-wp-smoke-tests", "-wp-smoke-timeout", "1", "-wp-no-smoke-dead-code",
         "-wp-no-smoke-dead-call", "-wp-no-smoke-dead-loop", "-wp-no-smoke-dead-local-init",
         "-wp-prop=-@requires,-@ensures,-@assigns,-@assert,-@invariant,-@variant,-@terminates"]


# By the name of a function: the pointers that are valid, and the pairs that are separate.
Conditions = dict[str, list[str]]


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
    needs: Conditions  # what the memory model took for granted, for each of the job's functions
    meets: Conditions  # what was proved at each call, for the other functions
    is_skipped: bool = False  # because it has passed before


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


def conditions(text: str) -> list[str]:
    """Each pointer that these clauses require to be valid, and each pair to be separate."""
    clauses = " ".join(re.findall(r"\brequires\b([^;]*);", text))
    found = set()
    for kind, arguments in re.findall(r"\\(valid|separated)(?:_read)?\(((?:[^()]|\((?:[^()]|"
                                      r"\([^()]*\))*\))*)\)", clauses):
        names = sorted(re.findall(r"(?:^|,)\s*(?:\([^()]*\*\))?[&(]*(\w+)", arguments))
        groups = itertools.combinations(names, 1 if kind == "valid" else 2)
        found |= {f"\\{kind}({', '.join(group)})" for group in groups}
    return sorted(found)


def hypotheses_in(program: str, job: Job) -> tuple[Conditions, Conditions]:
    """Frama-C prints the program with the memory model's hypotheses at the end of each contract."""
    needs: Conditions = {}
    meets: Conditions = {}
    for contract, name in re.findall(r"/\*@((?:(?!\*/).)*)\*/\n\w[^(){};]*\b(\w+)\(", program,
                                     re.DOTALL):
        if name in job.functions:
            needs[name] = conditions(contract.partition("behavior wp_typed")[2])
        elif found := conditions(contract):
            meets[name] = found
    return needs, meets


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
    # Functions without a precondition have no smoke test.
    is_empty = SMOKE[0] in job.options and "No goal generated" in text
    if status != 0 or (counts is None and not is_empty):
        give_up(f"Frama-C failed on {job.unit}:\n" + "\n".join(text.splitlines()[-25:]))
    open_goals = re.findall(r"^\[wp\] \[.*\] (?:Goal|Smoke-test(?<=Failed\] Smoke-test)) "
                            r"typed\w*?_ref_(\w+)\b(?! : Valid)", text, re.MULTILINE)
    proved, goals = map(int, counts.groups()) if counts else (0, 0)
    return Result(job, log, usage.ru_utime + usage.ru_stime, goals, proved,
                  open_goals, *hypotheses_in(log.with_suffix(".c").read_text(), job))
