"""The record of a campaign's runs, a line of JSON each, and the table that sums them up."""

import json
import subprocess
from dataclasses import asdict, dataclass, field

from fuzz_build import Job, Workshop
from fuzz_run import Result


@dataclass
class Total:
    wall: float = 0
    cpu: float = 0
    executions: int = 0
    crashes: int = 0
    clean: float = 0  # seconds since the last crash
    crash: str | None = None  # the input, if the last run ended in one
    revisions: set[str] = field(default_factory=set)


def revision_of(shop: Workshop) -> str:
    try:
        return subprocess.run(["git", "describe", "--always", "--dirty"], cwd=shop.source,
                              capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return "unknown"


def record(shop: Workshop, job: Job, result: Result, revision: str) -> None:
    line = json.dumps({"job": asdict(job), "revision": revision, **asdict(result)}, default=str)
    with shop.lock("record"), open(shop.home / "runs.jsonl", "a") as file:
        print(line, file=file)


def forget(shop: Workshop) -> None:
    (shop.home / "runs.jsonl").unlink(missing_ok=True)


def totals(shop: Workshop) -> dict[Job, Total]:
    path = shop.home / "runs.jsonl"
    sums: dict[Job, Total] = {}
    with shop.lock("record"):
        lines = path.read_text().splitlines() if path.exists() else []
    for run in map(json.loads, lines):
        total = sums.setdefault(Job(**run["job"]), Total())
        total.wall += run["wall"]
        total.cpu += run["cpu"]
        total.executions += run["executions"]
        total.crash = run["crash"]
        total.crashes += total.crash is not None
        total.clean = 0 if total.crash is not None else total.clean + run["wall"]
        total.revisions.add(run["revision"])
    return sums


def table(sums: dict[Job, Total]) -> str:
    """In Markdown, with aligned columns."""
    def figures(totals: list[Total]) -> list[str]:
        columns = zip(*((t.wall, t.clean, t.cpu, t.executions, t.crashes) for t in totals))
        return [f"{sum(column):,.0f}" for column in columns]

    rows = [["Target", "Engine", "Sanitizer", "Wall s", "Clean s", "CPU s", "Executions",
             "Crashes"]]
    for job, total in sorted(sums.items(), key=lambda item: item[0].name):
        rows.append([job.target, job.engine, job.sanitizer, *figures([total])])
    rows.append(["all", "", "", *figures([Total(), *sums.values()])])

    widths = [max(map(len, column)) for column in zip(*rows)]
    rows.insert(1, ["-" * (width - 1) + "-:"[i >= 3] for i, width in enumerate(widths)])
    lines = ["| " + " | ".join(cell.rjust(width) if i >= 3 else cell.ljust(width)
                               for i, (cell, width) in enumerate(zip(row, widths))) + " |"
             for row in rows]
    revisions = sorted({revision for total in sums.values() for revision in total.revisions})
    return "\n".join([*lines, "", f"Revisions: {', '.join(revisions)}"])
