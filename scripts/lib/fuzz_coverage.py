"""Which of the library's files are a target's own, and how much of them its corpus reaches."""

import re
import subprocess
from collections import Counter
from functools import cache

from format_table import formats
from fuzz_build import ROOT, FuzzError, Job, Workshop

RLE_DIB = "src/formats/rle_dib/"
MICROSOFT = "src/formats/microsoft/"
# For the targets that are not a format's, by the start of their names. Each path is a prefix.
OWN_FILES = {
    "draw": ["src/api/draw", "src/api/tile", "src/pixels/stretch", "src/pixels/nine_patch",
             RLE_DIB + "grid"],
    "round_trip": ["src/api/encode", RLE_DIB + "write", RLE_DIB + "search"],
    "ffmpeg": ["src/containers/avi/", MICROSOFT],
    "tool": ["src/tools/"],
    "api": ["src/api/", "src/core/"],
}
# The files that write belong to the targets that write, whichever folder they are in.
WRITERS = re.compile(r"^src/(?!tools/).*/(clean|write|compress|search|encode|usage|flatten|sink)"
                     r"[^/]*$")
FIXERS = re.compile(r"^src/(?!tools/).*/(fix|edits)\.[ch]$")


@cache
def files_of_formats() -> dict[str, list[str]]:
    """By each format's id: the folder that opens it, and the modules that it but few others use.

    Each path is a prefix.
    """
    folders = {row.id: source.parent for source in ROOT.glob("src/*/*/*.c") for row in formats()
               if re.search(rf"^\w.* rlg_{row.id}_open\(", source.read_text(), re.MULTILINE)}
    used = {folder: {module for source in folder.glob("*.[ch]") for module in re.findall(
        r'#include "((?:formats|containers|pixels)/.*)\.h"', source.read_text())}
        for folder in folders.values()}
    users = Counter(module for modules in used.values() for module in modules)
    return {name: [f"{folder.relative_to(ROOT)}/",
                   *(f"src/{module}" for module in used[folder] if users[module] <= 2)]
            for name, folder in folders.items()}


def is_own_file(target: str, file: str) -> bool:
    """A target that is neither a format's nor in OWN_FILES owns the whole library."""
    if target == "fix" or FIXERS.match(file):
        return target == "fix" and FIXERS.match(file) is not None
    if target.startswith("clean"):
        return WRITERS.match(file) is not None
    if WRITERS.match(file) and target != "round_trip":
        return False
    if own := files_of_formats().get(target.removesuffix("_structured")):
        return file.startswith(tuple(own))
    prefixes = [paths for name, paths in OWN_FILES.items() if target.startswith(name)]
    return file.startswith(tuple(prefixes[0]) if prefixes else "src/")


def own_coverage(shop: Workshop, target: str) -> str:
    """How much of the target's own files its working corpus reaches, under libFuzzer."""
    program = shop.program(Job(target, "libfuzzer", "address"))
    command = [str(program), "-runs=0", "-print_coverage=1", "-detect_leaks=0",
               f"-artifact_prefix={shop.crashes(target)}/", str(shop.corpus(target))]
    with shop.lock(target, shared=True):
        result = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if result.returncode != 0:
        raise FuzzError(f"{target} fails on its corpus:\n{result.stderr[-2000:]}")
    functions = re.findall(r"COVERED_FUNC: hits: \d+ edges: (\d+)/(\d+) \S+ \S*/(src/\S+?):",
                           result.stderr)
    own = [(int(reached), int(edges)) for reached, edges, file in functions
           if is_own_file(target, file)]
    return (f"{sum(reached > 0 for reached, _ in own)} of {len(own)} functions and "
            f"{sum(reached for reached, _ in own):,} of {sum(edges for _, edges in own):,} edges")
