"""Our own reading of files, from rle-convert."""

import json
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from .pictures import Picture, Reading


@dataclass(frozen=True)
class OurReading:
    kind: str | None  # the format's name
    verdict: str
    pictures: Reading


def read_ourselves(rle_convert: Path, paths: Sequence[Path]) -> list[OurReading]:
    """An image without pixels is left out, since no reader can show one."""
    requests = b"".join(b"%d\n%s" % (len(data), data) for data in map(Path.read_bytes, paths))
    readings = []
    with tempfile.TemporaryFile() as answers:
        subprocess.run([rle_convert, "--framed", "--to", "rgba"], input=requests, stdout=answers)
        answers.seek(0)
        for _ in paths:
            report = json.loads(answers.readline())
            pictures = [Picture(output["width"], output["height"], answers.read(output["size"]))
                        for output in report.get("outputs", []) if output["size"] > 0]
            readings.append(OurReading(report["format"], report["verdict"], pictures))
    return readings
