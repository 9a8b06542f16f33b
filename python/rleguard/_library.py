"""The checks that run in this process."""
import hashlib
import time
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Unpack

from . import _native
from ._arguments import Buffer, checked_switch, view_of
from ._options import CleanOptions, Options, Policy, unconfined_policy
from ._report import Cleaned, Finding, Refused, Report, report_from_native

# The JSON report has U+FFFD for each byte that is not UTF-8. Python's "replace" joins some.
_REPLACE_ESCAPED_BYTES = dict.fromkeys(range(0xDC80, 0xDD00), 0xFFFD)
_DIGEST_STEP = 16 << 20  # Ctrl-C and the timeout are noticed between two steps.


@dataclass(frozen=True, kw_only=True)
class Image:
    """A still picture, a frame, or one tile of an RLE-DIB nine-patch."""

    width: int  # either may be 0
    height: int
    pixels: bytes = field(repr=False)  # R, G, B and A for each pixel; the top row comes first
    premultiplied: bool  # whether the colour in `pixels` is multiplied by the alpha
    format: str  # in an archive, the member's
    member: str | None  # of an archive
    picture: int  # from 0 in each file or member; the tiles of a nine-patch share one
    tile: int  # from 0, row by row
    tile_type: int  # the nine-patch's borders: 1 left, 2 top, 4 right, 8 bottom
    dpi: int  # the design DPI of an RLE-DIB that scales; otherwise 0

    @property
    def mode(self) -> str:
        """Pillow's name for the layout of `pixels`: "RGBa" if they are premultiplied, or "RGBA"."""
        return "RGBa" if self.premultiplied else "RGBA"


def validate(data: Buffer, **options: Unpack[Options]) -> Report:
    """Checks a file that is given as any bytes-like object. See Options for the keywords.

    A bad file raises nothing: the report is then false.
    """
    policy = unconfined_policy(options)
    try:
        return Input(data, policy).check()
    except Refused as refusal:
        return refusal.report


def images(data: Buffer, *, straight_alpha: bool = False,
           **options: Unpack[Options]) -> Iterator[Image]:
    """Checks the whole file, and then decodes each image when the iterator reaches it.

    The call itself raises Refused unless the file is valid. `timeout` covers the check and all the
    decoding, but not the caller's time between images. Pixels are as stored, so those of RLE-DIB
    and Utah are multiplied by alpha, unless `straight_alpha` is true.
    """
    checked_switch("straight_alpha", straight_alpha)
    source = Input(data, unconfined_policy(options), straight_alpha=straight_alpha)
    report = source.check()
    if not report:
        raise Refused(report)
    return _decode_each(source, report, source.seconds_left(), straight_alpha)


def _decode_each(source: "Input", report: Report, seconds: float,
                 straight_alpha: bool) -> Iterator[Image]:
    walk = source.walk
    source.allow_time(seconds)
    walk.restart()
    while (info := walk.next_image()) and (pixels := walk.decode(False)) is not None:
        image = Image(width=info["width"], height=info["height"], pixels=pixels,
                      premultiplied=info["premultiplied"] and not straight_alpha,
                      format=info["format"], member=info["member"], picture=info["picture"],
                      tile=info["tile"], tile_type=info["tile_type"], dpi=info["dpi"])
        # With many small images, most of the time passes here and not in the library.
        if (seconds := source.seconds_left()) <= 0:
            raise Refused(stopped(report, source.policy, "cancelled"))
        yield image
        del image, pixels  # The caller may be done with them before the next image is decoded.
        source.allow_time(seconds)
    if not (report := source.report()):
        raise Refused(report)


def clean(data: Buffer, **options: Unpack[CleanOptions]) -> Cleaned:
    """Writes the file again, in its own format, from its picture alone.

    Returns bytes that also have `dropped` and `report`. Raises Refused unless the file is valid and
    is no archive. See CleanOptions for the keywords.
    """
    policy = unconfined_policy(options, may_clean=True)
    try:
        source = Input(data, policy, salvage=policy.salvage)
    except Refused as refusal:
        raise Refused(replace(refusal.report, dropped=())) from None
    result = source.walk.clean(policy.values.get("keep_palette", False),
                               policy.values.get("background", _native.NONE),
                               policy.max_output_bytes)
    report = source.report(dropped=tuple(result[1]) if result else ())
    if report.unchecked_bytes:  # These may be comments, which only a check collects.
        report = replace(report, comments=source.check().comments)
    if result is None:
        raise Refused(report)
    return Cleaned(result[0], report)


class Input:
    """A file under a policy, with the library's walk over it. Its time starts when it is made.

    Raises Refused if the file has too many bytes. `switches` are further options of the library.
    """

    def __init__(self, data: Buffer, policy: Policy, **switches: bool) -> None:
        self._deadline = time.monotonic() + policy.timeout
        frozen = _frozen(data, policy)
        self.policy, self.size = policy, len(frozen)
        self.pictures = 0  # those that have pixels, after a check for drawing
        self._sha256 = self._digest(memoryview(frozen)) if policy.values.get("sha256") else None
        self.walk = policy.walk(frozen, **switches)
        self.allow_time(self.seconds_left())

    def _digest(self, data: memoryview) -> str:
        digest = hashlib.sha256()
        for start in range(0, len(data), _DIGEST_STEP):
            if self.seconds_left() <= 0:
                raise Refused(stopped(_unread(self.size), self.policy, "cancelled"))
            digest.update(data[start:start + _DIGEST_STEP])
        return digest.hexdigest()

    def allow_time(self, seconds: float) -> None:
        self._deadline = time.monotonic() + seconds
        self.walk.allow_time(seconds)

    def seconds_left(self) -> float:
        return self._deadline - time.monotonic()

    def check(self, *, will_draw: bool = False) -> Report:
        """Validates the whole file."""
        comments, self.pictures = self.walk.check(will_draw)
        text = comments.decode("utf-8", "surrogateescape").translate(_REPLACE_ESCAPED_BYTES)
        return self.report(comments=tuple(text.split("\0")[:-1]))

    def report(self, **more: Any) -> Report:
        """The report of a walk that has ended."""
        report = report_from_native(
            {**self.walk.report(), "size": self.size, "sha256": self._sha256, **more})
        if (report.verdict == "invalid"
                and all(finding.severity in ("warning", "note") for finding in report.findings)
                and self.walk.can_fix()):
            return replace(report, fixable=True)
        return report


def _frozen(data: Buffer, policy: Policy) -> bytes | memoryview:
    """The input as bytes that nothing can change. Raises Refused if there are too many.

    The library reads some bytes twice, and other threads run meanwhile. A read-only buffer is not
    enough: it may be a view of a bytearray, or the mapping of a file that can be written to.
    """
    with view_of("data", data) as view:
        if view.nbytes > policy.max_bytes:
            raise Refused(too_long(view.nbytes, policy))
        if type(view.obj) in (bytes, Cleaned) and view.c_contiguous and view.nbytes:
            return view.cast("B")
        return view.tobytes()


def _unread(size: int) -> Report:
    return Report(size=size, verdict="over-limit")


def too_long(size: int, policy: Policy) -> Report:
    return stopped(_unread(size), policy, "limit-bytes", expected=policy.max_bytes, actual=size,
                   detail=f" ({size} bytes, limit {policy.max_bytes})")


def stopped(report: Report, policy: Policy, code: str, *, expected: int | None = None,
            actual: int | None = None, detail: str = "") -> Report:
    """Adds the finding for a limit that the package applies itself."""
    _, severity, clause, summary = _native.CODES[code]
    stop = Finding(code=code, severity=severity, offset=0, expected=expected, actual=actual,
                   rejects=code in policy.values.get("deny", ()), clause=clause,
                   message=summary + detail)
    return replace(report, verdict="invalid" if stop.rejects else "over-limit",
                   findings=(*report.findings, stop))
