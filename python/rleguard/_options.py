"""The keyword arguments that say which files to accept, and how to clean them."""
import math
import os
import warnings
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypedDict

from . import _native
from ._arguments import (Buffer, checked_colour, checked_limit, checked_names, checked_seconds,
                         checked_switch, suggestion, view_of)
from ._policy_file import PolicyFile


class Options(TypedDict, total=False):
    """The keyword arguments that every check takes. All but `timeout` are flags of rle-validate.

    policy            the path of a policy file; the other keywords win over it
    strict            warnings make a file invalid
    formats           accept only these formats, such as ["bmp", "avi"]
    allow             these warnings do not make a file invalid, even with `strict`
    deny              these findings make a file invalid
    archives          check the pictures inside archives, such as PE and Mohawk files
    all_bitmaps       also check a PE file's uncompressed bitmaps
    palette           RGB triplets for RLE-DIB's palette modes, which are otherwise grey
    sha256            put the input's digest in the report
    max_bytes         the input's size (512 MiB)
    max_pixels        pixels in one image (2**26)
    max_side          width or height (65535)
    max_total_pixels  pixels in one file (2**24, plus 256 for each of its bytes; at most 2**32)
    max_images        images, frames or members in one file (2**20)
    max_work          input bytes visited (4 times the size, plus 1 MiB)
    max_unchecked     bytes that are counted but not judged (no limit)
    timeout           seconds for one call (10 in a Client, and otherwise no limit)
    sandbox           "auto", "require" or "off"; only a Client has a sandbox

    None stands for the default. A wrong name or type raises TypeError, a wrong value or policy
    ValueError, and a policy that cannot be read OSError.
    """

    policy: str | os.PathLike[str] | None
    strict: bool | None
    formats: Iterable[str] | None
    allow: Iterable[str] | None
    deny: Iterable[str] | None
    archives: bool | None
    all_bitmaps: bool | None
    palette: Buffer | None
    sha256: bool | None
    max_bytes: int | None
    max_pixels: int | None
    max_side: int | None
    max_total_pixels: int | None
    max_images: int | None
    max_work: int | None
    max_unchecked: int | None
    timeout: float | None
    sandbox: Literal["auto", "require", "off"] | None


class CleanOptions(Options, total=False):
    """The keyword arguments of clean() and Client: the Options, and these flags of rle-convert.

    keep_palette      keep every entry of a palette, and every index
    background        draw a picture with alpha on this colour: "RRGGBB", (r, g, b) or 0xRRGGBB
    salvage           also take an invalid file, and keep what can be decoded of it
    max_output_bytes  the copy's size (4 GiB)
    """

    keep_palette: bool | None
    background: str | tuple[int, int, int] | int | None
    salvage: bool | None
    max_output_bytes: int | None


_CHECK_NAMES = Options.__optional_keys__
_CLEAN_NAMES = CleanOptions.__optional_keys__
# The defaults of these are numbers that stand for "by the input's size".
_LIMITS_BY_SIZE = ("max_work", "max_total_pixels")


def _checked(name: str, value: Any) -> Any:
    """An option's value in one form, which the caller can no longer change."""
    if name == "formats":
        # The library takes an empty set for every format, which is not what was asked.
        if not (formats := checked_names(name, value, "format", _native.FORMATS)):
            raise ValueError("formats is empty; use None to accept every format")
        return formats
    if name in ("allow", "deny"):
        return checked_names(name, value, "code", _native.CODES)
    if name == "palette":
        palette = view_of(name, value).tobytes()
        if not palette or len(palette) % 3:
            raise ValueError(f"palette must be RGB triplets, not {len(palette)} bytes")
        return palette
    if name == "sandbox":
        if value not in ("auto", "require", "off"):
            raise ValueError(f"sandbox must be 'auto', 'require' or 'off', not {value!r}")
        return value
    if name == "background":
        return checked_colour(name, value)
    if name == "timeout":
        return checked_seconds(name, value)
    return checked_limit(name, value) if name.startswith("max_") else checked_switch(name, value)


def _add(values: dict[str, Any], name: str, value: object) -> None:
    """Checks an option and records it. As in the tools, a list that is given twice adds up."""
    checked = _checked(name, value)
    values[name] = values.get(name, []) + checked if isinstance(checked, list) else checked
    for code in values.get("allow", ()):
        if _native.CODES[code][1] in ("error", "stop"):
            raise ValueError(f"{code!r} cannot be allowed: only a warning or a note can")
        if code in values.get("deny", ()):
            raise ValueError(f"{code!r} is in both allow and deny")


def _over_policy_file(path: Any, keywords: dict[str, Any], may_clean: bool) -> dict[str, Any]:
    """The file's options, with the keywords in their place. Codes are replaced one by one."""
    if not isinstance(path, (str, os.PathLike)):
        raise TypeError(f"policy must be a path, not {type(path).__name__}")
    stored: dict[str, Any] = {}
    PolicyFile(path).read(lambda name, value: _add(stored, name, value), may_clean=may_clean)
    names = _CLEAN_NAMES if may_clean else _CHECK_NAMES
    values = {name: value for name, value in stored.items() if name in names} | keywords
    for name, opposite in (("allow", "deny"), ("deny", "allow")):
        kept = [code for code in stored.get(name, ()) if code not in keywords.get(opposite, ())]
        values[name] = kept + keywords.get(name, [])
    return values


class Policy:
    """Options that have been checked. `values` has those that were given, by their keywords."""

    def __init__(self, options: Mapping[str, object], *, may_clean: bool = False) -> None:
        names = _CLEAN_NAMES if may_clean else _CHECK_NAMES
        self.values: dict[str, Any] = {}
        for name, value in options.items():
            if name not in names:
                raise TypeError(f"unexpected keyword argument {name!r}{suggestion(name, names)}")
            if value is not None and name != "policy":
                _add(self.values, name, value)
        if (path := options.get("policy")) is not None:
            self.values = _over_policy_file(path, self.values, may_clean)
        self.timeout: float = self.values.get("timeout", math.inf)
        self.max_bytes: int = self.values.get("max_bytes", _native.OPTIONS["max_bytes"][1])
        self.max_output_bytes: int = self.values.get("max_output_bytes", 4 << 30)
        self.salvage: bool = self.values.get("salvage", False)

    def walk(self, data: bytes | memoryview, **switches: bool) -> _native.Walk:
        """A context for `data`, with this policy and any further options of the library."""
        if not self.values and not any(switches.values()):
            return _native.Walk(data, {}, {}, None)
        numbers = {name: value for name, value in self.values.items()
                   if name in _native.OPTIONS and name in _CHECK_NAMES}
        numbers.update(switches)
        numbers["formats"] = sum({_native.FORMATS[name] for name in numbers.get("formats", ())})
        for name in _LIMITS_BY_SIZE:
            if numbers.get(name) == _native.OPTIONS[name][1]:
                numbers[name] -= 1
        options = {_native.OPTIONS[name][0]: value for name, value in numbers.items()}
        policies = {_native.CODES[code][0]: policy
                    for name, policy in (("allow", _native.ALLOW), ("deny", _native.DENY))
                    for code in self.values.get(name, ())}
        return _native.Walk(data, options, policies, self.values.get("palette"))

    def flags(self, *, for_cleaning: bool) -> list[str]:
        """The policy as flags of rle-validate or of rle-convert --clean, apart from the palette."""
        # rle-convert has no --archives, and cleans no archive.
        names = _CLEAN_NAMES - {"archives"} if for_cleaning else _CHECK_NAMES
        flags = ["--clean"] if for_cleaning else []
        for name, value in self.values.items():
            if name not in names or name in ("palette", "timeout") or value is False or value == []:
                continue
            flag = "--format" if name == "formats" else "--" + name.replace("_", "-")
            if name == "background":
                value = f"{value:06X}"
            elif isinstance(value, list):
                value = ",".join(value)
            flags.append(flag if value is True else f"{flag}={value}")
        return flags


def unconfined_policy(options: Mapping[str, object], *, may_clean: bool = False) -> Policy:
    """The policy for a public function that works in this process, and so has no sandbox."""
    policy = Policy(options, may_clean=may_clean)
    if options.get("sandbox") == "require":
        raise ValueError("sandbox cannot be 'require' in this process; use rleguard.Client")
    if policy.values.get("sandbox") == "require":
        warnings.warn(f"{options['policy']} requires the sandbox, and this call has none; use "
                      "rleguard.Client, or pass sandbox='off'", RuntimeWarning, stacklevel=3)
    return policy
