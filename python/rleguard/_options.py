"""Checks the keyword arguments that say which files to accept."""
import difflib
import operator
from collections.abc import Collection, Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias, TypedDict

from . import _native

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer
    Buffer: TypeAlias = ReadableBuffer
else:
    Buffer = bytes | bytearray | memoryview

NO_LIMIT = 2**64 - 1


class Options(TypedDict, total=False):
    """The keyword arguments that every check takes. Each is the rle-validate flag of that name.

    strict            warnings make a file invalid
    formats           accept only these formats, such as ["bmp", "avi"]
    allow             these warnings do not make a file invalid, even with `strict`
    deny              these findings make a file invalid
    archives          check the pictures inside PE and Mohawk files
    all_bitmaps       also check a PE file's uncompressed bitmaps
    palette           RGB triplets for RLE-DIB's palette modes, which are otherwise grey
    max_bytes         the input's size (512 MiB)
    max_pixels        pixels in one image (2**26)
    max_side          width or height (65535)
    max_total_pixels  pixels in one file, every frame counted (2**32)
    max_images        images, frames or members in one file (2**20)
    max_work          input bytes visited (4 times the size, plus 1 MiB)
    max_unchecked     bytes that are counted but not judged (no limit)

    None stands for the default. A wrong name or type raises TypeError, and a wrong value
    ValueError.
    """

    strict: bool | None
    formats: Iterable[str] | None
    allow: Iterable[str] | None
    deny: Iterable[str] | None
    archives: bool | None
    all_bitmaps: bool | None
    palette: Buffer | None
    max_bytes: int | None
    max_pixels: int | None
    max_side: int | None
    max_total_pixels: int | None
    max_images: int | None
    max_work: int | None
    max_unchecked: int | None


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


def view_of(name: str, value: Any) -> memoryview:
    try:
        return memoryview(value)
    except TypeError:
        raise TypeError(f"{name} must be a bytes-like object, not {type(value).__name__}") from None


class Policy:
    """Options that have been checked, and that the caller can no longer change."""

    def __init__(self, options: Mapping[str, object]) -> None:
        self.numbers: dict[str, int] = {}  # limits and switches, by the names of _native.OPTIONS
        self.formats: list[str] = []
        self.codes: dict[str, list[str]] = {"allow": [], "deny": []}
        self.palette: bytes | None = None
        for name, value in options.items():
            if name not in Options.__annotations__:
                hint = suggestion(name, Options.__annotations__)
                raise TypeError(f"unexpected keyword argument {name!r}{hint}")
            if value is not None:
                self._set(name, value)
        for code in self.codes["allow"]:
            if _native.CODES[code][1] in ("error", "stop"):
                raise ValueError(f"{code!r} cannot be allowed: only a warning or a note can")
            if code in self.codes["deny"]:
                raise ValueError(f"{code!r} is in both allow and deny")

    def _set(self, name: str, value: object) -> None:
        if name == "formats":
            self.formats = checked_names(name, value, "format", _native.FORMATS)
            # The library takes an empty set for every format, which is not what was asked.
            if not self.formats:
                raise ValueError("formats is empty; use None to accept every format")
        elif name in self.codes:
            self.codes[name] = checked_names(name, value, "code", _native.CODES)
        elif name == "palette":
            self.palette = view_of(name, value).tobytes()
            if not self.palette or len(self.palette) % 3:
                raise ValueError(f"palette must be RGB triplets, not {len(self.palette)} bytes")
        elif name.startswith("max_"):
            self.numbers[name] = checked_limit(name, value)
        else:
            self.numbers[name] = checked_switch(name, value)

    @property
    def max_bytes(self) -> int:
        return self.numbers.get("max_bytes", _native.OPTIONS["max_bytes"][1])

    def walk(self, data: bytes | memoryview, **switches: bool) -> _native.Walk:
        """A context for `data`, with this policy and any further options of the library."""
        formats = sum({_native.FORMATS[name] for name in self.formats})
        numbers = {**self.numbers, **switches, "formats": formats}
        if numbers.get("max_work") == NO_LIMIT:  # The library would take this for its default.
            numbers["max_work"] -= 1
        options = {_native.OPTIONS[name][0]: value for name, value in numbers.items()}
        policies = {_native.CODES[code][0]: policy
                    for name, policy in (("allow", _native.ALLOW), ("deny", _native.DENY))
                    for code in self.codes[name]}
        return _native.Walk(data, options, policies, self.palette)

    def flags(self) -> list[str]:
        """The policy as flags of rle-validate, apart from the palette."""
        lists = {"format": self.formats, **self.codes}
        flags = [f"--{name}={','.join(words)}" for name, words in lists.items() if words]
        for name, value in self.numbers.items():
            flag = "--" + name.replace("_", "-")
            if name.startswith("max_"):
                flags.append(f"{flag}={value}")
            elif value:
                flags.append(flag)
        return flags


class Cleaning:
    """The arguments that only cleaning has, checked."""

    def __init__(self, keep_palette: bool, salvage: bool, max_output_bytes: int | None) -> None:
        self.keep_palette = checked_switch("keep_palette", keep_palette)
        self.salvage = checked_switch("salvage", salvage)
        self.max_output_bytes = checked_limit(
            "max_output_bytes", 4 << 30 if max_output_bytes is None else max_output_bytes)

    def flags(self) -> list[str]:
        """The flags of rle-convert that mean the same."""
        return ["--clean", f"--max-output-bytes={self.max_output_bytes}",
                *["--keep-palette"] * self.keep_palette, *["--salvage"] * self.salvage]
