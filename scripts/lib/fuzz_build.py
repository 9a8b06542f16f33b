"""Builds the fuzz targets, always through fuzz/oss-fuzz/build.sh, and keeps their folders."""

import fcntl
import hashlib
import os
import re
import subprocess
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from format_table import formats

ROOT = Path(__file__).resolve().parents[2]
COMPILERS = {"libfuzzer": "clang", "afl": "afl-clang-fast"}
ENGINES = list(COMPILERS)
SANITIZERS = {"address": "address,undefined,integer", "memory": "memory"}


class FuzzError(Exception):
    """Fuzzing could not be done. It says nothing about the library."""


def all_targets() -> list[str]:
    return sorted([*(path.stem for path in (ROOT / "fuzz/targets").glob("*.c")),
                   *(row.id + kind for row in formats() for kind in ("", "_structured"))])


def packages_of(target: str) -> list[str]:
    """Those of the libraries that it links, from the line "Packages:" in its source."""
    path = ROOT / f"fuzz/targets/{target}.c"
    source = path.read_text() if path.exists() else ""
    return " ".join(re.findall(r"^ \* Packages: (.*)", source, re.MULTILINE)).split()


def need_packages(engines: Iterable[str]) -> None:
    packages = ["clang", "libclang-rt-dev", "llvm", "lld", "cmake", "ninja-build", "zip",
                "pkg-config", *(name for target in all_targets() for name in packages_of(target))]
    if "afl" in engines:
        packages.append("afl++")
    script = ['. "$0" && need_packages "$@"', str(ROOT / "scripts/lib/packages.sh")]
    if subprocess.run(["sh", "-c", *script, *packages]).returncode != 0:
        raise FuzzError("the packages that fuzzing needs could not be installed")


def folder(path: Path) -> Path:
    path.mkdir(parents=True, exist_ok=True)
    return path


def add_input(corpus: Path, data: bytes) -> Path:
    """Stores an input under libFuzzer's name for it, so that each is there once."""
    path = corpus / hashlib.sha1(data).hexdigest()
    if not path.exists():
        path.write_bytes(data)
    return path


@dataclass(frozen=True)
class Job:
    target: str
    engine: str
    sanitizer: str

    @property
    def name(self) -> str:
        return f"{self.target}-{self.engine}-{self.sanitizer}"

    @property
    def is_possible(self) -> bool:
        """MSan needs every library to be instrumented, and the system's are not."""
        return self.sanitizer != "memory" or not packages_of(self.target)


@dataclass(frozen=True)
class Workshop:
    """A folder with the builds of one source tree, and with all that their runs have found."""

    home: Path
    source: Path = ROOT
    optimisation: str = "-O2"
    shows_progress: bool = False

    def out(self, job: Job) -> Path:
        return self.home / f"{job.engine}-{job.sanitizer}" / "out"

    def program(self, job: Job) -> Path:
        return self.out(job) / job.target

    def corpus(self, target: str) -> Path:
        """All engines and sanitizers share it: that is how a run resumes."""
        return folder(self.home / "corpus" / target)

    def crashes(self, target: str) -> Path:
        return folder(self.home / "crashes" / target)

    def log(self, name: str) -> Path:
        return folder(self.home / "logs") / f"{name}.log"

    @contextmanager
    def lock(self, name: str, shared: bool = False) -> Iterator[None]:
        """So that several scripts can work in one folder."""
        with open(folder(self.home / "locks") / name, "w") as file:
            fcntl.flock(file, fcntl.LOCK_SH if shared else fcntl.LOCK_EX)
            yield

    def seeds(self, job: Job) -> dict[str, bytes]:
        """The target's seed archive, by each file's path in the source tree."""
        with zipfile.ZipFile(self.out(job) / f"{job.target}_seed_corpus.zip") as archive:
            return {name: archive.read(name) for name in archive.namelist()}

    def sow(self, job: Job, prefix: str = "") -> None:
        """Adds the seeds whose path starts with `prefix` to the target's corpus."""
        for name, data in self.seeds(job).items():
            if name.startswith(prefix):
                add_input(self.corpus(job.target), data)

    def resume(self, job: Job) -> None:
        """Sows the seeds and past crashes, so that no run is clean before those are fixed."""
        self.sow(job)
        for path in self.crashes(job.target).iterdir():
            add_input(self.corpus(job.target), path.read_bytes())

    def build(self, jobs: Iterable[Job]) -> None:
        """Builds what these jobs need and is not up to date."""
        wanted: dict[tuple[str, str], set[str]] = {}
        for job in jobs:
            if not job.is_possible:
                raise FuzzError(f"{job.target} cannot run with the sanitizer {job.sanitizer}")
            wanted.setdefault((job.engine, job.sanitizer), set()).add(job.target)
        for (engine, sanitizer), targets in wanted.items():
            with self.lock(f"build-{engine}-{sanitizer}"):
                self._build(engine, sanitizer, sorted(targets))

    def _build(self, engine: str, sanitizer: str, targets: list[str]) -> None:
        place = self.home / f"{engine}-{sanitizer}"
        flags = (f"{self.optimisation} -gline-tables-only -fno-omit-frame-pointer "
                 f"-fsanitize={SANITIZERS[sanitizer]} -fno-sanitize-recover=all")
        if engine == "libfuzzer":
            flags += " -fsanitize=fuzzer-no-link"
        environment = os.environ | {
            "CC": COMPILERS[engine], "CXX": COMPILERS[engine] + "++",
            "CFLAGS": flags, "CXXFLAGS": flags, "LIB_FUZZING_ENGINE": "-fsanitize=fuzzer",
            "WORK": str(folder(place / "work")), "OUT": str(folder(place / "out")),
            "LDFLAGS": "-fuse-ld=lld", "CMAKE_GENERATOR": "Ninja",
            "AFL_QUIET": "1", "AFL_DONT_OPTIMIZE": "1",
            "AFL_LLVM_DENYLIST": str(self.source / "fuzz/afl-denylist.txt"),
        }
        if self.shows_progress:
            print(f"Building {', '.join(targets)} for {engine}, with {sanitizer}", flush=True)
        with subprocess.Popen(["fuzz/oss-fuzz/build.sh", *targets], cwd=self.source,
                              env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                              text=True, errors="replace") as process:
            lines = []
            for line in process.stdout or []:
                lines.append(line)
                if self.shows_progress and (step := re.match(r"\[(\d+0)/(\d+)\]", line)):
                    print(f"  step {step[1]} of {step[2]}", flush=True)
        if process.returncode != 0:
            raise FuzzError(f"the {engine} build with {sanitizer} failed:\n{''.join(lines)}")
