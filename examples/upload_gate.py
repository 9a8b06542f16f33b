#!/usr/bin/env python3
"""Keeps the uploads that rle-validate finds valid, and nothing else.

    upload_gate.py STORE FILE...

One rle-validate serves all uploads. It checks the gate's own copy of each, so the bytes that were
checked are the bytes that are kept, and no name that a client chose reaches it.
"""
from __future__ import annotations

import contextlib
import hashlib
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import BinaryIO

MAX_BYTES = 16 << 20
COMMAND = ["rle-validate", "--json", "-0", "--files-from", "-",
           "--strict", f"--max-bytes={MAX_BYTES}", "--max-pixels=16M"]


class Refused(Exception):
    """The upload is not valid, or could not be checked."""


class Gate:
    """Serves one thread. `store` is a folder that only the service can write to."""

    def __init__(self, store: Path) -> None:
        self.store = store.resolve()
        self.checker: subprocess.Popen[bytes] | None = None

    def admit(self, upload: BinaryIO) -> Path:
        """Stores the upload under its SHA-256, or raises Refused."""
        data = upload.read(MAX_BYTES + 1)  # one more, so that a longer one is refused, not cut
        with tempfile.NamedTemporaryFile(dir=self.store, prefix=".unchecked-") as copy:
            copy.write(data)
            copy.flush()
            report = json.loads(self._ask(copy.name))
            if report["verdict"] != "valid":
                codes = sorted({finding["code"] for finding in report["findings"]})
                raise Refused(f"{report['verdict']} ({', '.join(codes)})")
            kept = self.store / hashlib.sha256(data).hexdigest()
            with contextlib.suppress(FileExistsError):
                os.link(copy.name, kept)
        return kept

    def close(self) -> None:
        if self.checker:
            self.checker.kill()
            self.checker.communicate()
            self.checker = None

    def _ask(self, path: str) -> bytes:
        """One path in, one line out."""
        if not self.checker:
            self.checker = subprocess.Popen(COMMAND, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert self.checker.stdin and self.checker.stdout
        line = b""
        try:
            with contextlib.suppress(BrokenPipeError):
                self.checker.stdin.write(os.fsencode(path) + b"\0")
                self.checker.stdin.flush()
                line = self.checker.stdout.readline()
        finally:
            # Start afresh, or a late answer could be taken for the next upload's.
            if not line.endswith(b"\n"):
                self.close()
        if not self.checker:
            raise Refused("rle-validate gave no answer")
        return line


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
