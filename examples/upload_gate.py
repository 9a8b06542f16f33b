#!/usr/bin/env python3
"""Keeps a clean copy of each upload that rleguard accepts, and nothing else.

    upload_gate.py POLICY STORE FILE...

Use policies/clean.policy, or your own copy of it. One sandboxed rle-convert checks and cleans all
uploads, in memory. No upload itself reaches the disk, and no name that a client chose is used.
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

    def __init__(self, policy: Path, store: Path) -> None:
        self.store = store.resolve()
        self.client = Client(policy=policy, max_bytes=MAX_BYTES, timeout=10)

    def admit(self, upload: BinaryIO) -> tuple[Path, tuple[str, ...]]:
        """Stores the copy under its SHA-256. Returns its path and losses, or raises Refused."""
        data = upload.read(MAX_BYTES + 1)  # one more, so that a longer one is refused, not cut
        clean = self.client.clean(data)
        kept = self.store / hashlib.sha256(clean).hexdigest()
        # The file gets its name only once it is whole, and on the disk.
        with tempfile.NamedTemporaryFile(dir=self.store, prefix=".partial-") as file:
            file.write(clean)
            file.flush()
            os.fsync(file.fileno())
            with contextlib.suppress(FileExistsError):
                os.link(file.name, kept)
        return kept, clean.dropped

    def close(self) -> None:
        self.client.close()


def main(arguments: list[str]) -> int:
    if len(arguments) < 3:
        print("usage: upload_gate.py POLICY STORE FILE...", file=sys.stderr)
        return 2
    status = 0
    with contextlib.closing(Gate(Path(arguments[0]), Path(arguments[1]))) as gate:
        for name in arguments[2:]:
            try:
                with open(name, "rb") as upload:
                    kept, dropped = gate.admit(upload)
                print(f"{name!r}: kept as {kept.name}; dropped: {', '.join(dropped) or 'nothing'}")
            except (Refused, OSError) as reason:
                print(f"{name!r}: refused: {reason}")
                status = 1
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
