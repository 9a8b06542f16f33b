#!/usr/bin/env python3
"""Reads the output of scripts/bench, and rewrites the tables of docs/performance.md from it.

The page shows only the rows and columns that TABLES chooses, and so no targets. A table for which
the input has no row stays as it is. So does one for which the input has only some of the rows, as
after a partial run, but that is reported and the exit status is 1.
"""
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

PAGE = Path(__file__).resolve().parent.parent / "docs/performance.md"

Row = dict[str, str]  # the cells, by the benchmark's headings
Column = Callable[[Row], str]


@dataclass(frozen=True)
class Table:
    source: tuple[str, ...]  # the benchmark's columns that name a row
    rows: list[str]  # patterns for those cells, joined by " | ", in the order of the page
    labels: dict[str, Column]  # the page's columns of text, by their headings
    figures: dict[str, Column]  # and those of numbers


def cell(*headings: str) -> Column:
    """Takes the first of these that the row has, since the benchmark's tables differ in wording."""
    return lambda row: next(row[heading] for heading in headings if heading in row)


def cost(row: Row) -> str:
    return f"{1 / float(row['Ratio'].rstrip('×')):.1f}×"


def time_for_1_mb(mode: str) -> Column:
    return lambda row: row[f"{mode}, ms"].split(" → ")[1]


RACE = ("Work", "Data")
WORST = "Input, 64 KB → 1 MB"
NODE = "BMP to RGBA in Node"
SPEED = cell("Ours, Mpx/s", "Million pixels a second")
RATIO = cell("Ratio", "Times as fast")

TABLES = [
    Table(RACE,
          ["RLE-DIB, validated in plain code | samples",
           "RLE-DIB, validated in vector code | samples",
           "RLE-DIB to RGBA | samples",
           "RLE8 to indices | samples",
           "RLE8 to RGBA | samples",
           "RLE8 to RGBA | noisy",
           "RLE4 to RGBA | samples",
           "AVI frames, on the canvas | samples",
           "AVI frames, copied out | samples",
           "Uncompressed 8-bit BMP to BGRA | *",
           "Uncompressed 24-bit BMP to RGBA | noisy",
           "Uncompressed 32-bit BMP to RGBA | noisy",
           "TGA to RGBA | samples",
           "PCX to RGBA | samples",
           "Utah RGB to raw pixels, whole process | the mandrill, tiled",
           "tBMP to RGBA | the landscape sample",
           "`rle-convert` to PNG | RLE-DIB samples",
           "`rle-convert` to PNG | RLE bitmap samples"],
          {"Work": cell("Work"), "Data": cell("Data"), "Against": cell("Against")},
          {"Mpx/s": SPEED, "Times as fast": RATIO}),
    Table(RACE,
          [f"Cleaning {files} | samples" for files in
           ("RLE-DIB", "RLE bitmaps", "uncompressed bitmaps", "AVIs", "Utah RLE", "tBMP")],
          {"Samples": lambda row: row["Work"].removeprefix("Cleaning ")},
          {"Mpx/s": SPEED, "Cost against decoding": cost}),
    Table(RACE, ["Cleaning at its slowest | *"],
          {"Slowest inputs": cell("Data")},
          {"Mpx/s": SPEED, "Cost against decoding": cost}),
    Table(RACE, ["32-bit BMPs of 16 to 64 pixels* | *", "Cleaning RLE-DIB, since 1.1.0 | *"],
          {"Work": lambda row: row["Work"].removesuffix(", since 1.1.0"), "Data": cell("Data")},
          {"Mpx/s": SPEED, "Times as fast as 1.1.0": RATIO}),
    Table(("Work", "Against", "Ours, µs"),
          ["`--framed`*", "`Client.validate`*", "`rleguard.validate`*", "`rleguard.clean`*",
           "`Image.open*"],
          {"Call": cell("Work"), "Against": cell("Against")},
          {"µs": cell("Ours, µs"), "Times as fast": RATIO}),
    Table((NODE,), ["*"],
          {"npm package": cell("Against"), "Data": cell(NODE)},
          {"Our Mpx/s": SPEED, "Times as fast": RATIO}),
    Table((WORST,), ["[!*]*"],  # without the closing row in bold, which repeats the others
          {"Input of 1 MB": cell(WORST)},
          {**{mode: time_for_1_mb(mode)
              for mode in ("Validate", "Decode", "Draw", "Salvage", "Clean", "PNG")},
           "Growth": cell("Greatest growth")}),
]


def tables_in(text: str) -> list[str]:
    return re.findall(r"(?m)(?:^\|.*\n)+", text)


def rows_in(text: str) -> list[Row]:
    rows: list[Row] = []
    for table in tables_in(text.replace(" **missed**", "")):
        headings, _, *lines = ([part.strip() for part in line.split("|")[1:-1]]
                               for line in table.splitlines())
        rows += (dict(zip(headings, line, strict=True)) for line in lines)
    return rows


def line_of(cells: list[str]) -> str:
    return f"| {' | '.join(cells)} |\n"


def matches(table: Table, row: Row, pattern: str) -> bool:
    return (all(heading in row for heading in table.source)
            and fnmatchcase(" | ".join(row[heading] for heading in table.source), pattern))


def updated(page: str, table: Table, rows: list[Row]) -> str:
    """Raises ValueError if the rows fill only a part of the table."""
    columns = table.labels | table.figures
    heading = line_of(list(columns))
    old = next((text for text in tables_in(page) if text.startswith(heading)), None)
    if old is None:
        sys.exit(f"{PAGE.name} has no table that starts with: {heading}")
    found = {pattern: [row for row in rows if matches(table, row, pattern)]
             for pattern in table.rows}
    lines = [line_of([column(row) for column in columns.values()])
             for chosen in found.values() for row in chosen]
    if not lines:
        return page
    missing = [pattern for pattern, chosen in found.items() if not chosen]
    if missing or len(lines) < old.count("\n") - 2:
        raise ValueError(f"Not updated: {heading.strip()}\n"
                         f"The input lacks: {'; '.join(missing) or 'rows that the page has'}")
    rule = "|" + "---|" * len(table.labels) + "--:|" * len(table.figures) + "\n"
    return page.replace(old, heading + rule + "".join(lines))


def main() -> int:
    rows = rows_in(sys.stdin.buffer.read().decode())
    if not rows:
        sys.exit("The input has no table.")
    page = PAGE.read_text(encoding="utf-8")
    status = 0
    for table in TABLES:
        try:
            page = updated(page, table, rows)
        except ValueError as fault:
            print(fault, file=sys.stderr)
            status = 1
    PAGE.write_text(page, encoding="utf-8")
    return status


if __name__ == "__main__":
    sys.exit(main())
