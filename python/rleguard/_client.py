"""The checks that run in a sandboxed process."""
import os
import shutil
from dataclasses import replace
from typing import Literal, Self, Unpack

from ._options import Buffer, Cleaning, Options, Policy, view_of
from ._process import NoAnswer, Process
from ._report import Refused, Report

_START_SECONDS = 10.0


class Client:
    """Checks and cleans files in the tools, which can then open no file and no socket.

    The results are those of the functions of the same names. If the tool dies, or takes more than
    `timeout` seconds over a file, that file's verdict is "unreadable", and the next file gets a new
    process. Threads may share a client, and take turns. A forked child starts its own process.

    `tools` is the folder that has the tools, if they are not on PATH. `sandbox` is their --sandbox
    mode. `keep_palette`, `salvage` and `max_output_bytes` are for clean(); see Options for the
    other keywords. Raises OSError if a tool is missing or cannot be started.
    """

    def __init__(self, *, timeout: float = 10.0, tools: str | os.PathLike[str] | None = None,
                 sandbox: Literal["auto", "require", "off"] = "auto", keep_palette: bool = False,
                 salvage: bool = False, max_output_bytes: int | None = None,
                 **options: Unpack[Options]) -> None:
        if isinstance(timeout, bool) or not isinstance(timeout, (int, float)):
            raise TypeError(f"timeout must be a number of seconds, not {type(timeout).__name__}")
        if not timeout > 0:
            raise ValueError(f"timeout must be more than 0, not {timeout}")
        if sandbox not in ("auto", "require", "off"):
            raise ValueError(f"sandbox must be 'auto', 'require' or 'off', not {sandbox!r}")
        self._timeout = timeout
        self._cleaning = Cleaning(keep_palette, salvage, max_output_bytes)
        policy = Policy(options)
        flags = ["--framed", f"--sandbox={sandbox}", *policy.flags()]
        # rle-convert has no --archives, and cleans no archive.
        cleaner_flags = [flag for flag in flags if flag != "--archives"] + self._cleaning.flags()
        self._validator = Process([_find("rle-validate", tools), *flags], policy.palette)
        self._cleaner = Process([_find("rle-convert", tools), *cleaner_flags], policy.palette)
        # A tool that cannot run at all must not look like a run of bad uploads.
        try:
            self._validator.ask(memoryview(b""), max(timeout, _START_SECONDS))
        except NoAnswer as reason:
            raise OSError(f"rle-validate {reason} when it was started; see its standard "
                          "error") from None

    def validate(self, data: Buffer) -> Report:
        """Checks a file that is given as any bytes-like object. A bad file raises nothing."""
        return self._ask(self._validator, data)[0]

    def clean(self, data: Buffer) -> bytes:
        """Writes the file again from its picture alone, or raises Refused."""
        report, outputs = self._ask(self._cleaner, data, self._cleaning.max_output_bytes)
        if len(outputs) == 1 and (report or self._cleaning.salvage):
            return outputs[0]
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

    def _ask(self, process: Process, data: Buffer,
             max_output_bytes: int = 0) -> tuple[Report, list[bytes]]:
        with view_of("data", data) as view, _flat(view) as flat:
            try:
                return process.ask(flat, self._timeout, max_output_bytes)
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
