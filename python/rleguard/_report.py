"""The result of a check."""
from collections.abc import Mapping
from dataclasses import MISSING, dataclass, field, fields
from typing import Any, Self, TypeVar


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

    It leaves out the fields about the tools' own run: paths, baselines, outputs and exit statuses.
    Two reports are equal if they say the same of the file, wherever it was checked.
    """

    size: int | None
    sha256: str | None = None  # with that option, of the bytes that were checked
    format: str | None = None  # of the outermost file; None if none was recognised
    verdict: str  # "valid", "invalid", "unsupported", "over-limit" or "unreadable"
    fixable: bool = False  # it is invalid, and rle-convert --fix would make it valid
    error: str | None = None  # why it is "unreadable": a tool died, or gave no answer in time
    images: int = 0
    width: int = 0  # of the first image
    height: int = 0
    total_pixels: int = 0
    unchecked_bytes: int = 0  # counted but not judged: comments, profiles, sound, code
    comments: tuple[str, ...] = ()  # text from the file; untrusted
    sandbox: str = field(default="none", compare=False)  # the layers that confined the check
    file_access: bool | None = field(default=None, compare=False)  # False if they allowed none
    dropped: tuple[str, ...] | None = None  # from cleaning: what the copy lacks
    findings: tuple[Finding, ...] = ()

    def __bool__(self) -> bool:
        return self.verdict == "valid"

    def to_dict(self) -> dict[str, Any]:
        """The JSON report of rle-validate for these bytes on standard input, and any `dropped`."""
        result: dict[str, Any] = {"schema": 1, "path": "-"}
        result.update((entry.name, getattr(self, entry.name)) for entry in fields(self))
        result["comments"] = list(self.comments) or None
        result["findings"] = [finding.to_dict() for finding in self.findings]
        result["dropped"] = None if self.dropped is None else list(self.dropped)
        result["fixable"] = self.fixable or None
        for optional in ("sha256", "fixable", "error", "comments", "file_access", "dropped"):
            if result[optional] is None:
                del result[optional]
        return result


class Cleaned(bytes):
    """The bytes of a clean copy. `report` is about the original."""

    report: Report

    def __new__(cls, data: bytes, report: Report) -> Self:
        copy = super().__new__(cls, data)
        copy.report = report
        return copy

    def __reduce__(self) -> tuple[type[Self], tuple[bytes, Report]]:
        return type(self), (bytes(self), self.report)

    @property
    def dropped(self) -> tuple[str, ...]:
        """What the original had and the copy lacks, such as "sound" or "profile"."""
        return self.report.dropped or ()


class Refused(Exception):
    """A file was not accepted. `report` says why, and is never valid."""

    def __init__(self, report: Report) -> None:
        super().__init__(report)
        self.report = report

    def __str__(self) -> str:
        report = self.report
        # With salvage, it is not the fault but a later stop that keeps a file from being cleaned.
        faults = [finding for finding in report.findings if finding.rejects]
        stops = [finding for finding in report.findings if finding.severity == "stop"]
        reasons = "; ".join(f"{finding.message} [{finding.code}, at byte {finding.offset}]"
                            for finding in dict.fromkeys(faults[:1] + stops[:1])) or report.error
        return f"{report.verdict}: {reasons}" if reasons else report.verdict


_FINDING_KEYS = frozenset(entry.name for entry in fields(Finding))
_REPORT_KEYS = frozenset(entry.name for entry in fields(Report))


def _known(items: Mapping[str, Any], keys: frozenset[str]) -> dict[str, Any]:
    return {key: value for key, value in items.items() if key in keys}


def report_from_dict(items: Mapping[str, Any]) -> Report:
    """Reads a JSON report. A later release of the tools may add keys, which are left out."""
    known = _known(items, _REPORT_KEYS)
    known["comments"] = tuple(items.get("comments", ()))
    if "dropped" in items:
        known["dropped"] = tuple(items["dropped"])
    known["findings"] = tuple(Finding(**_known(finding, _FINDING_KEYS))
                              for finding in items["findings"])
    return Report(**known)


_Result = TypeVar("_Result", Finding, Report)
_DEFAULTS = {kind: {entry.name: entry.default for entry in fields(kind)
                    if entry.default is not MISSING} for kind in (Finding, Report)}


def _filled(kind: type[_Result], items: dict[str, Any]) -> _Result:
    """As kind(**items), which for a frozen class takes longer than checking a small file."""
    result = object.__new__(kind)
    object.__setattr__(result, "__dict__", _DEFAULTS[kind] | items)
    return result


def report_from_native(items: dict[str, Any]) -> Report:
    """Takes over a dict of the extension's, whose keys are all known."""
    items["findings"] = tuple([_filled(Finding, finding) for finding in items["findings"]])
    return _filled(Report, items)
