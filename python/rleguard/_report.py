"""The result of a check."""
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Finding:
    """One thing that a check found. A field that does not apply is None.

    `rle-validate --explain CODE` describes each code.
    """

    code: str
    severity: str  # "error", "stop", "warning" or "note"
    offset: int  # in the outermost file
    bit: int | None = None  # within that byte, from the least significant
    length: int | None = None  # of a span of bytes
    member: str | None = None  # of an archive
    image: int | None = None  # from 0, over the whole file
    row: int | None = None  # from 0, from the top
    expected: int | None = None
    actual: int | None = None
    omitted: int | None = None  # how many more findings of this code there were
    rejects: bool  # whether it makes the file invalid under the options
    clause: str  # the rule's source
    message: str  # for people; its wording may change

    def to_dict(self) -> dict[str, Any]:
        """The finding as in the JSON report."""
        values = ((entry.name, getattr(self, entry.name)) for entry in fields(self))
        return {name: value for name, value in values if value is not None}


@dataclass(frozen=True, kw_only=True)
class Report:
    """The result for one file, under the names of `rle-validate --json`. True only if it is valid.

    Two reports are equal if they say the same of the file, wherever it was checked.
    """

    size: int | None
    format: str | None = None  # of the outermost file; None if none was recognised
    verdict: str  # "valid", "invalid", "unsupported", "over-limit" or "unreadable"
    error: str | None = None  # why it is "unreadable": a tool died, or cleaning failed
    images: int = 0
    width: int = 0  # of the first image
    height: int = 0
    total_pixels: int = 0
    unchecked_bytes: int = 0  # counted but not judged: comments, profiles, sound, code
    comments: tuple[str, ...] = ()  # a Utah file's; untrusted
    sandbox: str = field(default="none", compare=False)  # the layers that confined the check
    file_access: bool | None = field(default=None, compare=False)  # False if they allowed none
    findings: tuple[Finding, ...] = ()

    def __bool__(self) -> bool:
        return self.verdict == "valid"

    def to_dict(self) -> dict[str, Any]:
        """The JSON report that the tool gives for the same bytes on its standard input."""
        result: dict[str, Any] = {"schema": 1, "path": "-"}
        result.update((entry.name, getattr(self, entry.name)) for entry in fields(self))
        result["comments"] = list(self.comments) or None
        result["findings"] = [finding.to_dict() for finding in self.findings]
        for optional in ("error", "comments", "file_access"):
            if result[optional] is None:
                del result[optional]
        return result


class Refused(Exception):
    """A file was not accepted. `report` says why, and is never valid."""

    def __init__(self, report: Report) -> None:
        super().__init__(report)
        self.report = report

    def __str__(self) -> str:
        report = self.report
        for finding in report.findings:
            if finding.rejects if report.verdict == "invalid" else finding.severity == "stop":
                return (f"{report.verdict}: {finding.message} "
                        f"[{finding.code}, at byte {finding.offset}]")
        return f"{report.verdict}: {report.error}" if report.error else report.verdict


_FINDING_KEYS = frozenset(entry.name for entry in fields(Finding))
_REPORT_KEYS = frozenset(entry.name for entry in fields(Report))


def _known(items: Mapping[str, Any], keys: frozenset[str]) -> dict[str, Any]:
    return {key: value for key, value in items.items() if key in keys}


def report_from_dict(items: Mapping[str, Any]) -> Report:
    """Reads a JSON report. A later release of the tools may add keys, which are left out."""
    known = _known(items, _REPORT_KEYS)
    known["comments"] = tuple(items.get("comments", ()))
    known["findings"] = tuple(Finding(**_known(finding, _FINDING_KEYS))
                              for finding in items["findings"])
    return Report(**known)
