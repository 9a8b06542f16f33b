"""Starts the readers' processes. With READERS_VERBOSE=1, their own messages are shown."""

import os
import shutil
import subprocess
from pathlib import Path

MESSAGES = None if os.environ.get("READERS_VERBOSE") == "1" else subprocess.DEVNULL
HANG_SECONDS = 600


class NotInstalled(Exception):
    """Its argument names what a reader lacks."""


def need_program(name: str) -> None:
    if shutil.which(name) is None:
        raise NotInstalled(name)


def output_of(*command: str | Path, given: bytes = b"") -> bytes | None:
    """Gives None if the command fails."""
    need_program(str(command[0]))
    done = subprocess.run(command, input=given, stdout=subprocess.PIPE, stderr=MESSAGES,
                          timeout=HANG_SECONDS)
    return done.stdout if done.returncode == 0 else None
