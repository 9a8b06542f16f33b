#!/usr/bin/env python3
"""Checks the pictures inside a ZIP, such as a skin or a mod, and writes a ZIP of clean copies.

    zip_gate.py POLICY INPUT.zip OUTPUT.zip

Use policies/clean.policy, or your own copy of it. One bad entry refuses the whole ZIP. Entries that
are not named as pictures are left out, since nothing here can vouch for them. Nothing is unpacked
to the disk, and no size that the ZIP states is trusted.
"""
import io
import re
import stat
import sys
import unicodedata
import zipfile
import zlib
from pathlib import Path

from rleguard import Client, Refused

PICTURES = (".bmp", ".cur", ".dib", ".ico", ".pcx", ".rle", ".tga")
MAX_ZIP_BYTES = 16 << 20  # This also bounds the directory, which zipfile reads whole.
MAX_ENTRIES = 1000
MAX_TOTAL_BYTES = 64 << 20  # of the unpacked pictures, and again of their copies
# A part of a name that is empty, that Windows would change, or that it would take for a device.
ODD_PART = re.compile(r'|.*[. ]|.*[<>:"|?*].*|(con|prn|aux|nul|com\d|lpt\d) *(\..*)?', re.I)


class BadZip(Exception):
    """The ZIP is refused, for the reason in the message."""


def safe_name(entry: zipfile.ZipInfo) -> str:
    """A relative path that stays inside the folder where it is unpacked, on any system."""
    name = entry.orig_filename.replace("\\", "/").removeprefix("./")  # as some packers write them
    if not name.isprintable() or any(
            ODD_PART.fullmatch(part) or len(part.encode()) > 255 for part in name.split("/")):
        raise BadZip("the name is not a plain relative path")
    if stat.S_IFMT(entry.external_attr >> 16) not in (0, stat.S_IFREG):
        raise BadZip("it is a link or a device")
    return name


def unpack(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, room: int) -> bytes:
    # For bzip2 and LZMA, zipfile unpacks without a bound, however little is asked for.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) or entry.flag_bits & 1:
        raise BadZip("it is encrypted, or neither stored nor deflated")
    with archive.open(entry) as file:
        data = file.read(room + 1)
    if len(data) > room:
        raise BadZip("the pictures are too large in all")
    if len(data) != entry.file_size:
        raise BadZip("its stated size is wrong")
    return data


def clean_pictures(data: bytes, client: Client) -> tuple[dict[str, bytes], list[str]]:
    """Returns the clean copies by name, and the names that were left out; or raises BadZip."""
    if len(data) > MAX_ZIP_BYTES:
        raise BadZip("the ZIP is too large")
    copies: dict[str, bytes] = {}
    left_out, seen, unpacked, cleaned, where = [], set(), 0, 0, ""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        if len(archive.infolist()) > MAX_ENTRIES:
            raise BadZip("the ZIP has too many entries")
        for entry in archive.infolist():
            # An entry can give a second name, which zipfile puts in `filename`. It is never used.
            given = entry.orig_filename
            where = f"{given!r}: "
            # macOS adds a file of metadata, named like the picture, to a folder __MACOSX.
            if not given.lower().endswith(PICTURES) or "__MACOSX/" in given:
                left_out.append(given)
                continue
            name = safe_name(entry)
            if (key := unicodedata.normalize("NFC", name).casefold()) in seen:
                raise BadZip("another entry has the same name")
            seen.add(key)
            picture = unpack(archive, entry, MAX_TOTAL_BYTES - unpacked)
            copies[name] = client.clean(picture)
            unpacked, cleaned = unpacked + len(picture), cleaned + len(copies[name])
            if cleaned > MAX_TOTAL_BYTES:
                raise BadZip("the clean copies are too large in all")
    except (BadZip, Refused, zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError,
            OverflowError, ValueError) as reason:
        raise BadZip(f"{where}{reason}") from None
    if not copies:
        raise BadZip("the ZIP has no pictures")
    return copies, left_out


def main(arguments: list[str]) -> int:
    if len(arguments) != 3:
        print("usage: zip_gate.py POLICY INPUT.zip OUTPUT.zip", file=sys.stderr)
        return 2
    policy, source, target = map(Path, arguments)
    try:
        with Client(policy=policy) as client, source.open("rb") as upload:
            copies, left_out = clean_pictures(upload.read(MAX_ZIP_BYTES + 1), client)
        with zipfile.ZipFile(target, "x", zipfile.ZIP_DEFLATED) as output:
            for name, copy in copies.items():
                output.writestr(name, copy)
    except (BadZip, OSError) as reason:
        print(f"refused: {reason}", file=sys.stderr)
        return 1
    print(f"kept {list(copies)}; left out {left_out}")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
