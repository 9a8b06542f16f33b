"""The checks that run in a sandboxed process."""
import os
import shutil
import time
from dataclasses import replace
from typing import Self, Unpack

from ._arguments import Buffer, checked_seconds, view_of
from ._options import CleanOptions, Policy
from ._process import Command, NoAnswer, Process
from ._report import Cleaned, Refused, Report

_DEFAULT_SECONDS = 10.0
_START_SECONDS = 10.0


class Client:
    """Checks and cleans files in the tools, which can then open no file and no socket.

    The results are those of the functions of the same names. If the tool dies, or a call takes more
    than `timeout` seconds, that file's verdict is "unreadable", and the next file gets a new
    process. Threads may share a client and take turns; the wait counts towards the timeout. A
    forked child starts its own process.

    `tools` is the folder that has the tools, if they are not on PATH. See CleanOptions for the
    other keywords. Raises OSError if a tool is missing or cannot be started, or if the system
    cannot confine it and `sandbox` is not "off".
    """

    def __init__(self, *, tools: str | os.PathLike[str] | None = None,
                 **options: Unpack[CleanOptions]) -> None:
        self._policy = policy = Policy(options, may_clean=True)
        self._timeout: float = policy.values.get("timeout", _DEFAULT_SECONDS)
        self._validator, self._cleaner = (
            Process(Command([_find(tool, tools), "--framed", *policy.flags(for_cleaning=cleans)],
                            palette=policy.values.get("palette"),
                            must_be_confined=policy.values.get("sandbox") != "off"))
            for tool, cleans in (("rle-validate", False), ("rle-convert", True)))
        # A tool that cannot run at all must not look like a run of bad uploads.
        try:
            self._validator.ask(memoryview(b""),
                                time.monotonic() + max(self._timeout, _START_SECONDS))
        except NoAnswer as reason:
            raise OSError(f"rle-validate {reason} when it was started") from None

    def validate(self, data: Buffer, *, timeout: float | None = None) -> Report:
        """Checks a file that is given as any bytes-like object. A bad file raises nothing."""
        return self._ask(self._validator, data, timeout)[0]

    def clean(self, data: Buffer, *, timeout: float | None = None) -> Cleaned:
        """Writes the file again from its picture alone, or raises Refused."""
        report, outputs = self._ask(self._cleaner, data, timeout, self._policy.max_output_bytes)
        if len(outputs) == 1 and (report or self._policy.salvage):
            return Cleaned(outputs[0], report)
        if report:  # The input is valid, and `error` says why it was not cleaned.
            report = replace(report, verdict="unreadable")
        raise Refused(report)

    def close(self) -> None:
        """Ends the tools, once any call in progress has returned."""
        self._validator.close()
        self._cleaner.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _ask(self, process: Process, data: Buffer, timeout: float | None,
             max_output_bytes: int = 0) -> tuple[Report, list[bytes]]:
        seconds = self._timeout if timeout is None else checked_seconds("timeout", timeout)
        deadline = time.monotonic() + seconds
        with view_of("data", data) as view, _flat(view) as flat:
            try:
                return process.ask(flat, deadline, max_output_bytes)
            except NoAnswer as reason:
                return Report(size=len(flat), verdict="unreadable", error=f"the tool {reason}"), []


def _find(tool: str, folder: str | os.PathLike[str] | None) -> str:
    path = shutil.which(tool if folder is None else os.path.join(os.path.abspath(folder), tool))
    if path is None:
        raise FileNotFoundError(f"{tool} is not in {folder or 'any folder of PATH'}; install "
                                "rleguard's tools, or name their folder in `tools`")
    return os.path.abspath(path)


def _flat(view: memoryview) -> memoryview:
    return view.cast("B") if view.c_contiguous and view.nbytes else memoryview(view.tobytes())
