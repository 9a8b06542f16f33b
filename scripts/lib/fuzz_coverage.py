"""Which of the library's files are a target's own, and how much of them its corpus reaches."""

import re
import subprocess

from fuzz_build import FuzzError, Job, Workshop

RLE_DIB = "src/formats/rle_dib/"
MICROSOFT = "src/formats/microsoft/"
# By the start of a target's name. Each path is a prefix.
OWN_FILES = {
    "rle_dib": [RLE_DIB],
    "bmp": [MICROSOFT, "src/pixels/bit_fields", "src/pixels/packed_indices"],
    "avi": ["src/containers/avi/", MICROSOFT + "rle", MICROSOFT + "fast", MICROSOFT + "runs"],
    "pe": ["src/containers/pe/", "src/containers/spans"],
    "mohawk": ["src/containers/mohawk/", "src/containers/spans"],
    "utah": ["src/formats/utah/", "src/pixels/planes"],
    "tbmp": ["src/formats/tbmp/"],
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


def is_own_file(target: str, file: str) -> bool:
    """A target that is not in the table owns the whole library."""
    if target == "fix" or FIXERS.match(file):
        return target == "fix" and FIXERS.match(file) is not None
    if target.startswith("clean"):
        return WRITERS.match(file) is not None
    if WRITERS.match(file) and target != "round_trip":
        return False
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
