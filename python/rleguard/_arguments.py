"""Checks single arguments. A wrong type raises TypeError, and a wrong value ValueError."""
import difflib
import operator
import re
from collections.abc import Collection, Iterable
from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer
    Buffer: TypeAlias = ReadableBuffer
else:
    Buffer = bytes | bytearray | memoryview

NO_LIMIT = 2**64 - 1


def suggestion(word: str, choices: Collection[str]) -> str:
    nearest = difflib.get_close_matches(word.lower(), choices, n=1)
    return f"; did you mean {nearest[0]!r}?" if nearest else ""


def checked_switch(name: str, value: object) -> bool:
    if not isinstance(value, bool):
        raise TypeError(f"{name} must be True or False, not {type(value).__name__}")
    return value


def checked_limit(name: str, value: Any) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be an int, not {type(value).__name__}")
    number = operator.index(value)
    if not 0 <= number <= NO_LIMIT:
        raise ValueError(f"{name} must be from 0 to 2**64 - 1, not {number}")
    return number


def checked_seconds(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, (int, float)):
        raise TypeError(f"{name} must be a number of seconds, not {type(value).__name__}")
    if not value > 0:
        raise ValueError(f"{name} must be more than 0, not {value}")
    return float(value)


def checked_names(name: str, value: object, kind: str, choices: Collection[str]) -> list[str]:
    if isinstance(value, (str, bytes)) or not isinstance(value, Iterable):
        raise TypeError(f"{name} must be a list of names, not {type(value).__name__}")
    words = list(value)
    for word in words:
        if not isinstance(word, str):
            raise TypeError(f"{name} must hold names, not {type(word).__name__}")
        if word not in choices:
            raise ValueError(f"unknown {kind} {word!r} in {name}{suggestion(word, choices)}")
    return words


def checked_colour(name: str, value: Any) -> int:
    """Returns 0xRRGGBB."""
    if isinstance(value, str):
        if re.fullmatch("#?[0-9a-fA-F]{6}", value):
            return int(value[-6:], 16)
    elif isinstance(value, (tuple, list)):
        levels = [checked_limit(name, level) for level in value]
        if len(levels) == 3 and max(levels) <= 255:
            return int.from_bytes(levels, "big")
    elif (rgb := checked_limit(name, value)) <= 0xFFFFFF:
        return rgb
    raise ValueError(f"{name} must be a colour such as 'CBE5FF', (203, 229, 255) or 0xCBE5FF, "
                     f"not {value!r}")


def view_of(name: str, value: Any) -> memoryview:
    try:
        return memoryview(value)
    except TypeError:
        raise TypeError(f"{name} must be a bytes-like object, not {type(value).__name__}") from None
