"""The rows of include/rleguard/formats.def."""

import re
from dataclasses import dataclass
from pathlib import Path

TABLE = Path(__file__).resolve().parents[2] / "include/rleguard/formats.def"


@dataclass(frozen=True)
class Format:
    is_archive: bool
    id: str  # as in the names of its functions and its fuzz targets
    name: str  # as in reports and in --format
    extension: str


def formats() -> list[Format]:
    rows = re.findall(r'(PICTURE|ARCHIVE)\(\d+,\s*\w+,\s*(\w+),\s*"(.*?)",\s*"(.*?)"',
                      TABLE.read_text())
    return [Format(kind == "ARCHIVE", *columns) for kind, *columns in rows]
