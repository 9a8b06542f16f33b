"""Runs one target under libFuzzer or AFL++, and deals with what it finds."""

import math
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NoReturn

from fuzz_build import FuzzError, Job, Workshop, add_input

MAX_INPUT_SIZE = 8192
HANG_SECONDS = 25  # what OSS-Fuzz files as a bug
MINIMISING_SECONDS = 10
PROGRESS_SECONDS = 10
SEPARATOR = b"<after>"  # see fuzz/harness/earlier_file.h

# Stack traces of allocations halve the speed. Reproducing a crash gives them.
ASAN_OPTIONS = "malloc_context_size=0:quarantine_size_mb=16"
AFL_ENVIRONMENT = {
    "AFL_NO_UI": "1", "AFL_NO_AFFINITY": "1", "AFL_SKIP_CPUFREQ": "1", "AFL_FAST_CAL": "1",
    "AFL_BENCH_UNTIL_CRASH": "1", "AFL_HANG_TMOUT": str(HANG_SECONDS * 1000),
    # Where core dumps go to a program, a crash may pass for a hang. Both count as faults here.
    "AFL_I_DONT_CARE_ABOUT_MISSING_CRASHES": "1",
    "ASAN_OPTIONS": ASAN_OPTIONS + ":abort_on_error=1:symbolize=0:detect_leaks=0",
}

# Set by an interrupt: the engines stop, and what they have done so far is kept.
stopping = threading.Event()


@dataclass(frozen=True)
class Budget:
    """How long an engine runs."""

    seconds: float
    of_cpu: bool = False  # processor time, which other work on the machine does not change
    shows_progress: bool = False

    @property
    def for_engine(self) -> int:
        """The engines count only wall time, so run_engine stops them after processor time."""
        return 10**6 if self.of_cpu else math.ceil(self.seconds)


@dataclass
class Result:
    wall: float
    cpu: float
    status: int
    executions: int = 0
    crash: Path | None = None
    interrupted: bool = False

    def __str__(self) -> str:
        return f"{self.executions:,} executions in {self.wall:.0f} s ({self.cpu:.0f} s of CPU)"


def run_script(main: Callable[[], bool]) -> NoReturn:
    """Exits with 0 if `main` found no fault, 1 if it did, and 2 if it could not do its work."""
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, lambda *_: stopping.set())
    try:
        clean = main()
    except FuzzError as error:
        print(f"{Path(sys.argv[0]).name}:", *error.args, file=sys.stderr)
        sys.exit(2)
    sys.exit(1 if not clean else 2 if stopping.is_set() else 0)


def cpu_seconds(pid: int) -> float:
    """Of a process and all below it. AFL++ never waits for its last child, so rusage lacks it."""
    try:
        fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    except OSError:
        return 0.0
    own = sum(int(ticks) for ticks in fields[11:15]) / os.sysconf("SC_CLK_TCK")
    return own + sum(cpu_seconds(int(child)) for child in children)


def progress_in(log: Path) -> str:
    status = re.findall(r"^#(\d+)\s.* corp: (\d+)", log.read_text(errors="replace"), re.MULTILINE)
    return f": over {int(status[-1][0]):,} executions, {status[-1][1]} inputs" if status else ""


def run_engine(command: list[str], environment: dict[str, str], log: Path,
               budget: Budget) -> Result:
    start = time.monotonic()
    with open(log, "wb") as output:
        # In a session of its own, so that it gets one interrupt, from here.
        process = subprocess.Popen(command, env=os.environ | environment, stdout=output,
                                   stdin=subprocess.DEVNULL, stderr=output, start_new_session=True)
    cpu = 0.0
    interrupted = False
    shown = 0
    while True:
        cpu = max(cpu, cpu_seconds(process.pid))
        pid, status, usage = os.wait4(process.pid, os.WNOHANG)
        if pid != 0:
            process.returncode = os.waitstatus_to_exitcode(status)
            cpu = max(cpu, usage.ru_utime + usage.ru_stime)
            return Result(time.monotonic() - start, cpu, process.returncode,
                          interrupted=interrupted)
        if budget.shows_progress and time.monotonic() - start >= shown + PROGRESS_SECONDS:
            shown += PROGRESS_SECONDS
            print(f"  {shown} s{progress_in(log)}", flush=True)
        if (stopping.is_set() or (budget.of_cpu and cpu >= budget.seconds)) and not interrupted:
            os.kill(process.pid, signal.SIGINT)
            interrupted = True
        time.sleep(0.1)


def last_number(pattern: str, text: str) -> int:
    numbers = re.findall(pattern, text)
    return int(numbers[-1]) if numbers else 0


def dictionary_of(shop: Workshop, job: Job) -> list[Path]:
    return list(shop.out(job).glob(f"{job.target}.dict"))


def run_libfuzzer(shop: Workshop, job: Job, budget: Budget, seed: int, scratch: Path) -> Result:
    command = [str(shop.program(job)), f"-max_total_time={budget.for_engine}", f"-seed={seed}",
               f"-max_len={MAX_INPUT_SIZE}", f"-timeout={HANG_SECONDS}", "-print_final_stats=1",
               f"-exact_artifact_path={scratch}/crash", "-detect_leaks=0",
               "-entropic_scale_per_exec_time=1",
               # It searches its list of rare features for each feature of each run.
               "-entropic_feature_frequency_threshold=16",
               "-len_control=100",  # libFuzzer's default, which a custom mutator turns off
               *(f"-dict={path}" for path in dictionary_of(shop, job)),
               str(shop.corpus(job.target))]
    result = run_engine(command, {"ASAN_OPTIONS": ASAN_OPTIONS}, shop.log(job.name), budget)
    log = shop.log(job.name).read_text(errors="replace")
    result.executions = last_number(r"number_of_executed_units: *(\d+)", log)
    if (scratch / "crash").exists():
        result.crash = scratch / "crash"
    return result


def run_afl(shop: Workshop, job: Job, budget: Budget, seed: int, scratch: Path) -> Result:
    corpus = shop.corpus(job.target)
    command = ["afl-fuzz", "-i", str(corpus), "-o", str(scratch), "-V", str(budget.for_engine),
               "-G", str(MAX_INPUT_SIZE), "-t", "2000", *(["-s", str(seed)] if seed else []),
               *(f"-x{path}" for path in dictionary_of(shop, job)), "--", str(shop.program(job))]
    environment = dict(AFL_ENVIRONMENT)
    has_file_seeds = any(name.startswith("corpus/valid/") for name in shop.seeds(job))
    if has_file_seeds and not job.target.endswith("_structured"):
        environment["AFL_CUSTOM_MUTATOR_LIBRARY"] = str(shop.out(job) / "mutator.so")
    result = run_engine(command, environment, shop.log(job.name), budget)
    found = scratch / "default"
    if (found / "fuzzer_stats").exists():
        stats = (found / "fuzzer_stats").read_text()
        result.executions = last_number(r"execs_done *: (\d+)", stats)
    for path in found.glob("queue/id:*"):
        add_input(corpus, path.read_bytes())

    # It exits with 0 after a crash, and only warns of a seed that crashes.
    log = shop.log(job.name).read_text(errors="replace")
    faults = [corpus / name for name in re.findall(r"orig:(\w+)' results in a crash", log)]
    faults += [*found.glob("crashes/id:*"), *found.glob("hangs/id:*")]
    result.crash = faults[0] if faults else None
    return result


def fuzz(shop: Workshop, job: Job, seconds: int | Budget, seed: int = 0) -> Result:
    """Runs a built and sown job until the time is up or it crashes. A seed of 0 is random."""
    engine = run_afl if job.engine == "afl" else run_libfuzzer
    budget = seconds if isinstance(seconds, Budget) else Budget(seconds)
    with shop.lock(job.target, shared=True), tempfile.TemporaryDirectory() as scratch:
        result = engine(shop, job, budget, seed, Path(scratch))
        if result.crash is not None:
            result.crash = add_input(shop.crashes(job.target), result.crash.read_bytes())
        elif (result.status != 0 or result.executions == 0) and not result.interrupted:
            tail = shop.log(job.name).read_text(errors="replace").splitlines()[-20:]
            raise FuzzError("\n".join([f"{job.name} failed with status {result.status}:", *tail]))
    return result


def failure_of(program: Path, file: Path) -> str | None:
    """What the program says if the file makes it fail."""
    try:
        result = subprocess.run([program, file], capture_output=True, text=True, errors="replace",
                                timeout=HANG_SECONDS)
    except subprocess.TimeoutExpired:
        return f"It runs for more than {HANG_SECONDS} s."
    return result.stderr if result.returncode != 0 else None


def first_to_fail(program: Path, files: list[Path]) -> Path | None:
    """Runs the files in one process of a libFuzzer build, which names each as it starts it."""
    if not files:
        return None
    result = subprocess.run([program, f"-timeout={HANG_SECONDS}", "-detect_leaks=0", *files],
                            capture_output=True, text=True, errors="replace",
                            env=os.environ | {"ASAN_OPTIONS": ASAN_OPTIONS + ":symbolize=0"})
    started = re.findall(r"^Running: (.*)", result.stderr, re.MULTILINE)
    return Path(started[-1]) if result.returncode != 0 and started else None


def with_earlier_file(shop: Workshop, job: Job, crash: Path) -> Path:
    """If the crash needs an earlier file's state, joins it to one of the corpus that leaves it."""
    if failure_of(shop.program(job), crash) is not None:
        return crash
    runner = replace(job, engine="libfuzzer")
    shop.build([runner])
    file = crash.read_bytes().partition(SEPARATOR)[0]
    with tempfile.TemporaryDirectory() as scratch:
        pairs = [add_input(Path(scratch), file + SEPARATOR + earlier.read_bytes())
                 for earlier in sorted(shop.corpus(job.target).iterdir())]
        while (pair := first_to_fail(shop.program(runner), pairs)) is not None:
            if failure_of(shop.program(job), pair) is not None:
                return add_input(shop.crashes(job.target), pair.read_bytes())
            pairs = pairs[pairs.index(pair) + 1:]
    return crash


def minimise(shop: Workshop, job: Job, crash: Path) -> Path:
    """A smaller input that also fails. libFuzzer does it for both engines."""
    minimiser = replace(job, engine="libfuzzer")
    shop.build([minimiser])
    smallest = crash
    with tempfile.TemporaryDirectory() as scratch:
        command = ["timeout", str(2 * MINIMISING_SECONDS), str(shop.program(minimiser)),
                   "-minimize_crash=1", f"-max_total_time={MINIMISING_SECONDS // 2}",
                   f"-timeout={HANG_SECONDS}", f"-artifact_prefix={scratch}/", str(crash)]
        subprocess.run(command, capture_output=True)
        for path in sorted(Path(scratch).iterdir(), key=lambda path: path.stat().st_size):
            if failure_of(shop.program(job), path) is not None:
                smallest = path
                break
        return Path(shutil.copyfile(smallest, crash.with_suffix(".min")))


def describe_crash(shop: Workshop, job: Job, crash: Path) -> str:
    """Minimises a crash, and says what goes wrong and how to see it again."""
    crash = with_earlier_file(shop, job, crash)
    smallest = minimise(shop, job, crash)
    failure = failure_of(shop.program(job), smallest) or "It does not fail when it is run alone."
    lines = [line for line in failure.splitlines()
             if not re.search(r"^INFO|^Reading|Running", line)]
    return "\n".join([
        f"{job.name} CRASHED:", *(f"    {line}" for line in lines[:12]),
        f"  input: {crash} ({crash.stat().st_size} bytes; minimised, {smallest.stat().st_size})",
        f"  reproduce: {shop.program(job)} {smallest}"])
