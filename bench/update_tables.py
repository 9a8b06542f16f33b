#!/usr/bin/env python3
"""Reads the output of scripts/bench, and puts its tables into docs/performance.md.

Each table replaces the one with the same heading row. A table that is shorter than the one it would
replace comes from a partial run, and is refused.
"""
import re
import sys
from pathlib import Path

PAGE = Path(__file__).resolve().parent.parent / "docs/performance.md"


def tables_in(text: str) -> dict[str, str]:
    return {table.splitlines()[0]: table for table in re.findall(r"(?m)(?:^\|.*\n)+", text)}


def main() -> None:
    page = PAGE.read_text(encoding="utf-8")
    old = tables_in(page)
    new = tables_in(sys.stdin.buffer.read().decode())
    if not new:
        sys.exit("The input has no table.")
    for heading, table in new.items():
        if heading not in old:
            sys.exit(f"{PAGE.name} has no table that starts with: {heading}")
        if table.count("\n") < old[heading].count("\n"):
            sys.exit(f"Rows are missing from the table that starts with: {heading}")
        page = page.replace(old[heading], table)
    PAGE.write_text(page, encoding="utf-8")


if __name__ == "__main__":
    main()
