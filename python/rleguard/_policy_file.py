"""Reads a policy file as the tools' --policy does, and turns its lines into keyword arguments."""
import codecs
import os
import re
import sys
from collections.abc import Callable
from pathlib import Path

from ._arguments import suggestion

_MAX_FILE_BYTES = 1 << 20
_MAX_SETTING_BYTES = 196
_BLANKS = " \t\v\f"
_QUOTES = {'"': '"', "'": "'", "\u201C": "\u201D", "\u2018": "\u2019"}

_LISTS = {"format": "formats", "allow": "allow", "deny": "deny"}
# The tools' flags, each with a "=" if it takes a value. These have keywords.
_CHECKING = """strict archives all-bitmaps sha256 format= allow= deny= palette= sandbox= max-bytes=
    max-pixels= max-side= max-total-pixels= max-images= max-work= max-unchecked="""
_CLEANING = "keep-palette salvage background= max-output-bytes="
# These choose the tools' files, threads, reports and exit status, and the pictures that rle-convert
# writes. No verdict depends on them, so they are passed over.
_RUNNING = """skip-unsupported allow-empty baseline= include= exclude= follow-links files-from= null
    framed json sarif summary quiet verbose map dump jobs= vector"""
_CONVERTING = """output-dir= force max-outputs= clean fix extract to= compression=
    straight-alpha premultiplied tint= compose size= dpi= image= slices= hint"""


def _table(*groups: str) -> dict[str, bool]:
    return {word.rstrip("="): word.endswith("=") for group in groups for word in group.split()}


_TAKES_VALUE = _table(_CHECKING, _CLEANING, _RUNNING, _CONVERTING)
_WITH_KEYWORD = _table(_CHECKING, _CLEANING)
_OF_RLE_VALIDATE = _table(_CHECKING, _RUNNING)


class PolicyFile:
    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._path = os.fspath(path)
        self._flags: set[str] = set()

    def read(self, add: Callable[[str, object], None], *, may_clean: bool) -> None:
        """Calls `add` with each keyword and its value. A ValueError gets the line's number."""
        for number, line in enumerate(self._text().split("\n"), 1):
            try:
                if setting := _without_comment(line):
                    self._take(setting, add)
            except ValueError as error:
                raise ValueError(f"{self._path}: line {number}: {error}") from None
        # A failed copy leaves an empty file, which must not turn the checks off.
        if self._flags.isdisjoint(_TAKES_VALUE if may_clean else _OF_RLE_VALIDATE):
            raise ValueError(f"{self._path}: the policy has no option for this call")

    def _text(self) -> str:
        with open(self._path, "rb") as file:
            data = file.read(_MAX_FILE_BYTES + 1)
        if len(data) > _MAX_FILE_BYTES:
            raise ValueError(f"{self._path}: the file is too large for a policy")
        if not data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            # A comment may be in any code page, and a path keeps its bytes.
            return data.decode("utf-8-sig", sys.getfilesystemencodeerrors())
        try:
            return data.decode("utf-16")
        except UnicodeDecodeError:
            raise ValueError(f"{self._path}: this is not text; save the file as UTF-8") from None

    def _take(self, setting: str, add: Callable[[str, object], None]) -> None:
        name, *values = re.split("[=:]", setting, maxsplit=1)
        flag = _plain_name(name.strip(_BLANKS).removeprefix("--"))
        if flag not in _TAKES_VALUE:
            raise ValueError(f"{flag!r} is not an option of a policy"
                             + suggestion(flag, _TAKES_VALUE))
        if values and not _TAKES_VALUE[flag]:
            raise ValueError(f"{flag} takes no value")
        value = self._value_of(flag, "".join(values).strip(_BLANKS)) if _TAKES_VALUE[flag] else True
        if flag == "max-outputs" and value == 0:  # Any other number leaves room for a clean copy.
            raise ValueError("the Python package cannot honour max-outputs = 0")
        self._flags.add(flag)
        if flag in _WITH_KEYWORD:
            add(_LISTS.get(flag, flag.replace("-", "_")), value)

    def _value_of(self, flag: str, text: str) -> object:
        # In a list, each name may have quotes of its own.
        if not (flag in _LISTS and text.startswith(("'", '"'))):
            text = _without_quotes(text)
        if not text:
            raise ValueError(f"{flag} needs a value")
        if flag in _LISTS:
            return [_plain_name(name.strip(" \t\"'")) for name in text.split(",")]
        if flag.startswith("max-"):
            return _amount(flag, text)
        if flag == "palette":
            if flag in self._flags:
                raise ValueError("palette is given twice")
            return Path(text).read_bytes()
        return _plain_name(text)


def _without_comment(line: str) -> str:
    line = line.removesuffix("\r")
    if "\0" in line:
        raise ValueError("this is not a line of text; save the file as UTF-8")
    if "\r" in line:  # Otherwise a comment would swallow the options that follow it.
        raise ValueError("a line must end in LF or CRLF, not in CR alone")
    setting = re.split(f"(?:^|[{_BLANKS}])[#;]", line, maxsplit=1)[0].strip(_BLANKS)
    if len(os.fsencode(setting)) > _MAX_SETTING_BYTES:
        raise ValueError("the line is too long; split a list by repeating its option")
    if setting.startswith("["):
        raise ValueError("a policy has no sections")
    return setting


def _without_quotes(text: str) -> str:
    if text[:1] not in _QUOTES:
        return text
    inside, closing, rest = text[1:].partition(_QUOTES[text[0]])
    if not closing:
        raise ValueError("the quote is not closed, or a comment starts inside it")
    if rest:
        raise ValueError("text follows the closing quote; give one value a line")
    return inside


def _plain_name(name: str) -> str:
    return name.lower().replace("_", "-") if name.isascii() else name


def _amount(flag: str, text: str) -> int:
    match = re.fullmatch("([0-9]+)(?:([kmg])(?:ib)?)?", _plain_name(text))
    if not match:
        raise ValueError(f"{flag} needs a whole number, with or without K, M or G, not {text!r}")
    return int(match[1]) << {None: 0, "k": 10, "m": 20, "g": 30}[match[2]]
