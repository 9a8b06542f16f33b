"""Compares rleguard with the decoder of the RLE-DIB specification, which is not ours to ship.

The rule, limits aside: a file is invalid exactly when the reference raises an error, the image
count is 0, or the reference needs a byte from outside a payload. Otherwise the pixels are equal.
"""

import importlib.util
import json
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

# The reference reads bit by bit, so a file with more pixels than this is left out by default.
MAX_PIXELS = 1 << 17
FILES_PER_RUN = 500


class OutsidePayload(Exception):
    """The reference was about to invent zeros."""


@dataclass(frozen=True)
class Image:
    width: int
    height: int
    rgba: bytes


@dataclass(frozen=True)
class Decoded:
    """What the reference makes of a file: every sub-image, or why the file is invalid."""

    fault: str | None
    images: tuple[Image, ...] = ()

    @property
    def rgba(self) -> bytes:
        return b"".join(image.rgba for image in self.images)


class Reference:
    """SHARED/reference/rle_to_png.py, with a cursor that tells when it leaves the payload."""

    def __init__(self, shared_dir: Path) -> None:
        self.path = shared_dir / "reference" / "rle_to_png.py"
        spec = importlib.util.spec_from_file_location("rle_to_png", self.path)
        assert spec is not None
        self.module: Any = importlib.util.module_from_spec(spec)
        # Not through the loader, which would leave a cache in a folder that is not ours.
        exec(compile(self.path.read_bytes(), self.path, "exec"), vars(self.module))
        read_bits = self.module.BitCursor.read_bits

        # A row index that passes the payload needs no watch: row 0 starts after it.
        def watched(cursor: Any, count: int) -> Any:
            if 8 * cursor.byte_pos + cursor.bit_off + count > 8 * len(cursor.data):
                raise OutsidePayload
            return read_bits(cursor, count)

        self.module.BitCursor.read_bits = watched

    def decode(self, data: bytes, palette: bytes | None = None) -> Decoded:
        images = []
        try:
            for _, _, payload in self.module.parse_rle_file(data):
                width, height, rows = self.module.decode_subimage(payload, palette)
                images.append(Image(width, height, b"".join(rows)))
        except OutsidePayload:
            return Decoded("it reads outside a payload")
        except ValueError as error:
            return Decoded(f"it raises {error!r}")
        return Decoded(None if images else "the image count is 0", tuple(images))


@dataclass
class Comparison:
    """How many files both sides call valid or invalid, how many were too large, and the rest."""

    valid: int = 0
    invalid: int = 0
    over_limit: int = 0
    differences: list[str] = field(default_factory=list)


def run_tool(tool: Path, options: Sequence[str], paths: Sequence[Path],
             statuses: Sequence[int]) -> bytes:
    command = [str(tool), *options, *(str(path.absolute()) for path in paths)]
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True)
    if done.returncode not in statuses:
        raise RuntimeError(f"{tool.name} ended with {done.returncode} on {paths[0]} or a later "
                           f"file:\n{done.stderr.decode(errors='replace')}")
    return done.stdout


def validate(build_dir: Path, paths: Sequence[Path], options: Sequence[str] = ()) -> list[Any]:
    """rle-validate's JSON object for each file."""
    output = run_tool(build_dir / "rle-validate", ["--json", *options], paths, (0, 1, 3, 4))
    return [json.loads(line) for line in output.splitlines()]


def convert(build_dir: Path, paths: Sequence[Path], options: Sequence[str] = ()) -> bytes:
    """The RGBA of all images of these valid files."""
    if not paths:
        return b""
    return run_tool(build_dir / "rle-convert", ["--to", "rgba", "-o", "-", *options], paths, (0,))


def difference_in_report(report: Any, decoded: Decoded) -> str | None:
    if report["verdict"] != ("valid" if decoded.fault is None else "invalid"):
        return f"we say {report['verdict']}; of the reference, {decoded.fault or 'it decodes'}"
    if decoded.fault is not None:
        return None
    first = decoded.images[0]
    theirs = (len(decoded.images), first.width, first.height, len(decoded.rgba) // 4)
    ours = tuple(report[key] for key in ("images", "width", "height", "total_pixels"))
    return None if ours == theirs else f"images, size and pixels are {ours}, not {theirs}"


def compare(reference: Reference, build_dir: Path, paths: Sequence[Path],
            palette: Path | None = None, max_pixels: int = MAX_PIXELS) -> Comparison:
    """Holds the tools of a build to the rule, on any files."""
    result = Comparison()
    table = None if palette is None else palette.read_bytes()
    # The reference knows one layout, and a damaged file can look like the other.
    options = ["--format", "rle-dib", "--max-total-pixels", str(max_pixels),
               *(["-p", str(palette)] if palette else [])]
    for start in range(0, len(paths), FILES_PER_RUN):
        batch = paths[start:start + FILES_PER_RUN]
        reports = validate(build_dir, batch, options)
        expected: list[tuple[Path, bytes]] = []
        for path, report in zip(batch, reports, strict=True):
            if report["verdict"] == "over-limit":
                result.over_limit += 1
                continue
            decoded = reference.decode(path.read_bytes(), table)
            if difference := difference_in_report(report, decoded):
                result.differences.append(f"{path}: {difference}")
            elif decoded.fault is None:
                expected.append((path, decoded.rgba))
            else:
                result.invalid += 1
        compare_pixels(convert(build_dir, [path for path, _ in expected], options), expected,
                       result)
    return result


def compare_pixels(stream: bytes, expected: Sequence[tuple[Path, bytes]],
                   result: Comparison) -> None:
    at = 0
    for path, rgba in expected:
        if stream[at:at + len(rgba)] == rgba:
            result.valid += 1
        else:
            result.differences.append(f"{path}: the pixels differ")
        at += len(rgba)
    if at != len(stream):
        result.differences.append(f"rle-convert wrote {len(stream)} bytes, not {at}")
