#!/usr/bin/env python3
"""Keeps the uploads that rleguard finds valid, and nothing else.

    upload_gate.py STORE FILE...

One sandboxed rle-validate checks all uploads, in memory. The bytes that were checked are the bytes
that are kept, nothing reaches the disk before its verdict, and no name that a client chose is used.
"""
import contextlib
import hashlib
import os
import sys
import tempfile
from pathlib import Path
from typing import BinaryIO

from rleguard import Client, Refused

MAX_BYTES = 16 << 20


class Gate:
    """Serves any number of threads. `store` is a folder that only the service can write to."""

    def __init__(self, store: Path) -> None:
        self.store = store.resolve()
        self.client = Client(timeout=10, strict=True, max_bytes=MAX_BYTES, max_pixels=16 << 20,
                             max_total_pixels=256 << 20, max_images=1024, max_unchecked=4096)

    def admit(self, upload: BinaryIO) -> Path:
        """Stores the upload under its SHA-256, or raises Refused."""
        data = upload.read(MAX_BYTES + 1)  # one more, so that a longer one is refused, not cut
        report = self.client.validate(data)
        if not report:
            raise Refused(report)
        kept = self.store / hashlib.sha256(data).hexdigest()
        # The file gets its name only once it is whole.
        with tempfile.NamedTemporaryFile(dir=self.store, prefix=".partial-") as copy:
            copy.write(data)
            copy.flush()
            with contextlib.suppress(FileExistsError):
                os.link(copy.name, kept)
        return kept

    def close(self) -> None:
        self.client.close()


def main(arguments: list[str]) -> int:
    if len(arguments) < 2:
        print("usage: upload_gate.py STORE FILE...", file=sys.stderr)
        return 2
    status = 0
    with contextlib.closing(Gate(Path(arguments[0]))) as gate:
        for name in arguments[1:]:
            try:
                with open(name, "rb") as upload:
                    print(f"{name!r}: kept as {gate.admit(upload).name}")
            except (Refused, OSError) as reason:
                print(f"{name!r}: refused: {reason}")
                status = 1
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
