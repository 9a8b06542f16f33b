"""Asks the library which format a file has, without checking the file."""
import functools

from ._arguments import NO_LIMIT
from ._options import Policy

_BY_CONTENT = Policy({"max_bytes": NO_LIMIT})
_AS_DIB = Policy({"formats": ["dib"]})
_AS_TBMP = Policy({"formats": ["tbmp"], "max_pixels": NO_LIMIT, "max_total_pixels": NO_LIMIT})


def format_of_file(data: bytes) -> str | None:
    return _format_under(_BY_CONTENT, data)


@functools.lru_cache(maxsize=1)  # Pillow asks each of its readers about the same bytes.
def format_of_prefix(prefix: bytes) -> str | None:
    """The format that a file with these first 16 bytes may have.

    DIB and tBMP have no magic, and the library tells them by the whole file. Asked for one of them
    alone, it takes a DIB by its header's size, and finds a tBMP's image if its header is sound.
    """
    if format := _format_under(_AS_DIB, prefix):
        return format
    walk = _AS_TBMP.walk(prefix)
    walk.restart()
    return "tbmp" if walk.next_image() else None


def _format_under(policy: Policy, data: bytes) -> str | None:
    walk = policy.walk(data)
    walk.restart()
    format: str | None = walk.report()["format"]
    return format
