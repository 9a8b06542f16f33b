"""The checks that run in this process."""
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Unpack

from . import _native
from ._options import NO_LIMIT, Buffer, Cleaning, Options, Policy, checked_switch, view_of
from ._report import Finding, Refused, Report, report_from_dict

# The JSON report has U+FFFD for each byte that is not UTF-8. Python's "replace" joins some.
_REPLACE_ESCAPED_BYTES = dict.fromkeys(range(0xDC80, 0xDD00), 0xFFFD)

# A clean file may have these warnings, which are about the picture itself. No limit applies to it.
_PICTURE_WARNINGS = ["empty-image", "patch-size-mismatch", "channel-count-unusual",
                     "size-over-32767"]
_CLEAN_OPTIONS: dict[str, object] = {
    "strict": True, **{name: NO_LIMIT for name in _native.OPTIONS if name.startswith("max_")}}
_WIDEST_USUAL_TBMP = 16380  # A wider row cannot be rounded up to four bytes.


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


def validate(data: Buffer, **options: Unpack[Options]) -> Report:
    """Checks a file that is given as any bytes-like object. See Options for the keywords.

    A bad file raises nothing: the report is then false.
    """
    policy = Policy(options)
    try:
        source = frozen_input(data, policy)
    except Refused as refusal:
        return refusal.report
    return check(policy.walk(source), len(source))


def images(data: Buffer, *, straight_alpha: bool = False,
           **options: Unpack[Options]) -> Iterator[Image]:
    """Checks the whole file, and then decodes each image when the iterator reaches it.

    The call itself raises Refused unless the file is valid. RLE-DIB and Utah store colour that is
    multiplied by alpha; `straight_alpha` undoes that, as PNG and Pillow's "RGBA" expect.
    """
    checked_switch("straight_alpha", straight_alpha)
    policy = Policy(options)
    source = frozen_input(data, policy)
    walk = policy.walk(source, straight_alpha=straight_alpha)
    report = check(walk, len(source))
    if not report:
        raise Refused(report)
    return _decode_each(walk, len(source), straight_alpha)


def _decode_each(walk: _native.Walk, size: int, straight_alpha: bool) -> Iterator[Image]:
    walk.restart()
    while info := walk.next_image():
        pixels = walk.decode(False, False)
        if pixels is None:
            break
        yield Image(width=info["width"], height=info["height"], pixels=pixels,
                    premultiplied=info["premultiplied"] and not straight_alpha,
                    format=info["format"], member=info["member"], picture=info["picture"],
                    tile=info["tile"], tile_type=info["tile_type"], dpi=info["dpi"])
        del pixels  # The caller may be done with them before the next image is decoded.
    if not (report := report_of(walk, size)):
        raise Refused(report)


def clean(data: Buffer, *, keep_palette: bool = False, salvage: bool = False,
          max_output_bytes: int | None = None, **options: Unpack[Options]) -> bytes:
    """Writes the file again, in its own format, from its picture alone.

    Raises Refused unless the file is valid, is no archive, and gives at most `max_output_bytes`
    (4 GiB). `keep_palette` keeps the colours that no pixel uses. `salvage` also takes an invalid
    file, and keeps what can be decoded of it.
    """
    cleaning = Cleaning(keep_palette, salvage, max_output_bytes)
    policy = Policy(options)
    source = frozen_input(data, policy)
    walk = policy.walk(source, salvage=salvage)
    may_clean = walk.prepare_clean()
    report = report_of(walk, len(source))
    if report.format == "utah":  # Only a check collects its comments.
        report = check(walk, len(source))
    if not may_clean:
        raise Refused(report)

    # Most files are no longer once they are clean, and then one pass is enough.
    result = walk.clean(keep_palette, min(len(source) + 4096, cleaning.max_output_bytes))
    if isinstance(result, int):
        if result > cleaning.max_output_bytes:
            raise Refused(over_limit(report, policy, "limit-output-bytes",
                                     cleaning.max_output_bytes))
        result = walk.clean(keep_palette, result)
    if not isinstance(result, bytes):
        raise Refused(report_of(walk, len(source)))

    for_rows = ["row-bytes-unusual"] if report.width > _WIDEST_USUAL_TBMP else []
    # The formats are kept, because they can decide how a file is read.
    verifier = Policy({**_CLEAN_OPTIONS, "allow": _PICTURE_WARNINGS + for_rows,
                       "formats": policy.formats or None})
    output = check(verifier.walk(result), len(result))
    if not output or output.format != report.format:
        reason = "of another format" if output else Refused(output)
        raise Refused(replace(report, verdict="unreadable", error=f"its clean file is {reason}"))
    return result


def frozen_input(data: Buffer, policy: Policy) -> bytes | memoryview:
    """The input as bytes that nothing can change. Raises Refused if there are too many.

    The library reads some bytes twice, and other threads run meanwhile. A read-only buffer is not
    enough: it may be a view of a bytearray, or the mapping of a file that can be written to.
    """
    with view_of("data", data) as view:
        if view.nbytes > policy.max_bytes:
            raise Refused(too_long(view.nbytes, policy))
        if type(view.obj) is bytes and view.c_contiguous and view.nbytes:
            return view.cast("B")
        return view.tobytes()


def too_long(size: int, policy: Policy) -> Report:
    unread = Report(size=size, verdict="over-limit")
    return over_limit(unread, policy, "limit-bytes", policy.max_bytes, size)


def over_limit(report: Report, policy: Policy, code: str, limit: int,
               size: int | None = None) -> Report:
    """Adds the finding for a limit on bytes that the package applies itself, as the tools do."""
    _, severity, clause, summary = _native.CODES[code]
    detail = f"limit {limit}" if size is None else f"{size} bytes, limit {limit}"
    stop = Finding(code=code, severity=severity, offset=0, expected=limit, actual=size,
                   rejects=code in policy.codes["deny"], clause=clause,
                   message=f"{summary} ({detail})")
    verdict = "invalid" if stop.rejects or report.verdict == "invalid" else "over-limit"
    return replace(report, verdict=verdict, findings=(*report.findings, stop))


def check(walk: _native.Walk, size: int) -> Report:
    text = walk.check().decode("utf-8", "surrogateescape").translate(_REPLACE_ESCAPED_BYTES)
    return report_from_dict({**walk.report(), "size": size, "comments": text.split("\0")[:-1]})


def report_of(walk: _native.Walk, size: int) -> Report:
    return report_from_dict({**walk.report(), "size": size})
