"""Asks the library which format a file has, without checking the file."""
import functools

from . import _native
from ._arguments import NO_LIMIT
from ._options import Policy

_BY_CONTENT = Policy({"max_bytes": NO_LIMIT})
_ASKING_FOR = {name: Policy({"formats": [name], "max_pixels": NO_LIMIT, "max_side": NO_LIMIT,
                             "max_total_pixels": NO_LIMIT})
               for name, bit in _native.FORMATS.items() if bit & _native.LOOSE_FORMATS}


def format_of_file(data: bytes) -> str | None:
    walk = _BY_CONTENT.walk(data)
    walk.restart()
    format: str | None = walk.report()["format"]
    return format


@functools.lru_cache(maxsize=1)  # Pillow asks each of its readers about the same bytes.
def formats_of_prefix(prefix: bytes) -> tuple[str, ...]:
    """The formats that a file with these first 16 bytes may have.

    The library tells a format that has no magic by the whole file, so it is asked for each alone.
    """
    if format := format_of_file(prefix):
        return (format,)
    return tuple(name for name in _ASKING_FOR if _starts_soundly(name, prefix))


def _starts_soundly(format: str, prefix: bytes) -> bool:
    """Whether a walk reaches an image, or else the end of the prefix."""
    walk = _ASKING_FOR[format].walk(prefix)
    walk.restart()
    return walk.next_image() is not None or any(
        finding["code"].endswith("-truncated") for finding in walk.report()["findings"])
