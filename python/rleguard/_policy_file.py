"""Reads a policy file as the tools' --policy does, and turns its lines into keyword arguments."""
import codecs
import os
import re
import sys
from collections.abc import Callable
from pathlib import Path

from . import _native
from ._arguments import suggestion

_MAX_FILE_BYTES = 1 << 20
_MAX_SETTING_BYTES = 196
_BLANKS = " \t\v\f"
_QUOTES = {'"': '"', "'": "'", "\u201C": "\u201D", "\u2018": "\u2019"}

_LIMITS = {name.replace("_", "-") for name in _native.OPTIONS if name.startswith("max_")} | {
    "max-output-bytes"}
_LISTS = {"format": "formats", "allow": "allow", "deny": "deny"}
_SWITCHES = {"strict", "archives", "all-bitmaps", "sha256", "keep-palette", "salvage"}
_VALUES = {*_LIMITS, *_LISTS, "palette", "sandbox", "background"}
# These choose the tools' files, threads, form of report and exit status. No verdict depends on
# them, so they are passed over. Any other flag is an error, since it might be what a gate needs.
_IDLE_SWITCHES = {"skip-unsupported", "allow-empty", "null", "framed", "clean", "json", "sarif",
                  "summary", "quiet", "verbose", "dump", "vector", "follow-links", "force"}
_IDLE_VALUES = {"baseline", "include", "exclude", "files-from", "output-dir", "jobs"}
_FLAGS = _SWITCHES | _VALUES | _IDLE_SWITCHES | _IDLE_VALUES


class PolicyFile:
    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._path = os.fspath(path)
        self._has_palette = False

    def read(self, add: Callable[[str, object], None]) -> None:
        """Calls `add` with each keyword and its value. A ValueError gets the line's number."""
        has_option = False
        for number, line in enumerate(self._text().split("\n"), 1):
            try:
                if setting := _without_comment(line):
                    has_option = True
                    self._take(setting, add)
            except ValueError as error:
                raise ValueError(f"{self._path}: line {number}: {error}") from None
        if not has_option:  # A failed copy leaves such a file, which must not turn the checks off.
            raise ValueError(f"{self._path}: the policy has no option in it")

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
        if flag not in _FLAGS:
            raise ValueError(f"{flag!r} is not an option that the Python package can honour"
                             + suggestion(flag, _FLAGS))
        if flag in _SWITCHES | _IDLE_SWITCHES:
            if values:
                raise ValueError(f"{flag} takes no value")
            value: object = True
        else:
            value = self._value_of(flag, "".join(values).strip(_BLANKS))
        if flag in _SWITCHES | _VALUES:
            add(_LISTS.get(flag, flag.replace("-", "_")), value)

    def _value_of(self, flag: str, text: str) -> object:
        # In a list, each name may have quotes of its own.
        if not (flag in _LISTS and text.startswith(("'", '"'))):
            text = _without_quotes(text)
        if not text:
            raise ValueError(f"{flag} needs a value")
        if flag in _LISTS:
            return [_plain_name(name.strip(" \t\"'")) for name in text.split(",")]
        if flag in _LIMITS:
            return _amount(flag, text)
        if flag == "palette":
            if self._has_palette:
                raise ValueError("palette is given twice")
            self._has_palette = True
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
