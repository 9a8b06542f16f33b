"""Minimises what fuzzing has found, and keeps the best of it in fuzz/corpus/."""

import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from fuzz_build import FuzzError, Job, Workshop, add_input, all_targets, folder
from fuzz_run import HANG_SECONDS, MAX_INPUT_SIZE

KEPT_BYTES = 1_800_000  # for all targets together
KEPT_FILES = 350  # for each target


def merger(target: str) -> Job:
    """The build that merges, whichever engine found the inputs."""
    return Job(target, "libfuzzer", "address")


def select(shop: Workshop, target: str, known: list[bytes], flags: list[str]) -> set[bytes]:
    """Small inputs of the corpus that together cover what it does, beyond the `known` ones."""
    log = shop.log(f"{target}-merge")
    with tempfile.TemporaryDirectory() as scratch, open(log, "wb") as output:
        chosen = folder(Path(scratch, "chosen"))
        for data in known:
            add_input(chosen, data)
        command = [str(shop.program(merger(target))), "-merge=1", f"-max_len={MAX_INPUT_SIZE}",
                   f"-timeout={HANG_SECONDS}", f"-artifact_prefix={scratch}/", *flags,
                   str(chosen), str(shop.corpus(target))]
        status = subprocess.run(command, stdout=output, stderr=output, start_new_session=True)
        # A merge steps over an input that crashes, so a new one would be lost in silence.
        reported = set(shop.crashes(target).iterdir())
        faults = {add_input(shop.crashes(target), path.read_bytes())
                  for path in Path(scratch).glob("*-*")} - reported
        if status.returncode != 0 or faults:
            raise FuzzError(f"merging {target} failed: see", log, *faults)
        return {path.read_bytes() for path in chosen.iterdir()} - set(known)


def merge(shop: Workshop, target: str) -> str:
    """Drops the inputs that add no coverage from the target's working corpus."""
    with shop.lock(target):
        wanted = select(shop, target, [], [])
        before = list(shop.corpus(target).iterdir())
        for path in before:
            if path.read_bytes() not in wanted:
                path.unlink()
    return f"{target}: merged {len(before)} inputs into {len(wanted)}"


def is_grown(name: str) -> bool:
    """The inputs that a person has named, seeds and past faults, are never dropped."""
    return re.fullmatch(r"[0-9a-f]{40}", Path(name).name) is not None


def keep(shop: Workshop, target: str) -> str:
    """Replaces the grown inputs of fuzz/corpus/TARGET with those that reach more edges."""
    with shop.lock(target):
        shop.sow(merger(target))
        named = [data for name, data in shop.seeds(merger(target)).items() if not is_grown(name)]
        wanted = sorted(select(shop, target, named, ["-use_counters=0"]), key=lambda d: (len(d), d))

    place = folder(shop.source / "fuzz/corpus" / target)
    for path in place.iterdir():
        if is_grown(path.name):
            path.unlink()
    room = KEPT_BYTES // len(all_targets()) - sum(path.stat().st_size for path in place.iterdir())
    count = size = 0
    for data in wanted[:KEPT_FILES]:
        if size + len(data) <= room:
            add_input(place, data)
            count += 1
            size += len(data)
    if not any(place.iterdir()):
        shutil.rmtree(place)
    return f"{target}: kept {count} of {len(wanted)} inputs ({size:,} bytes) in fuzz/corpus/"
