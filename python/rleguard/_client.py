"""The checks that run in a sandboxed process."""
import os
import shutil
from typing import Literal, Self, Unpack

from ._options import Buffer, Options, Policy, view_of
from ._process import NoAnswer, Process
from ._report import Report

_START_SECONDS = 10.0


class Client:
    """Checks files in `rle-validate --framed`, which can open no file and no socket.

    The results are those of the functions of the same names. If the tool dies, or takes more than
    `timeout` seconds over a file, that file's verdict is "unreadable", and the next file gets a new
    process. Threads may share a client, and take turns. A forked child starts its own process.

    `tools` is the folder that has the tools, if they are not on PATH. `sandbox` is their --sandbox
    mode. See Options for the other keywords. Raises OSError if the tool cannot be started.
    """

    def __init__(self, *, timeout: float = 10.0, tools: str | os.PathLike[str] | None = None,
                 sandbox: Literal["auto", "require", "off"] = "auto",
                 **options: Unpack[Options]) -> None:
        if isinstance(timeout, bool) or not isinstance(timeout, (int, float)):
            raise TypeError(f"timeout must be a number of seconds, not {type(timeout).__name__}")
        if not timeout > 0:
            raise ValueError(f"timeout must be more than 0, not {timeout}")
        if sandbox not in ("auto", "require", "off"):
            raise ValueError(f"sandbox must be 'auto', 'require' or 'off', not {sandbox!r}")
        self._timeout = timeout
        self._policy = Policy(options)
        self._folder = None if tools is None else os.path.abspath(tools)
        self._flags = ["--framed", f"--sandbox={sandbox}"]
        self._validator = self._start("rle-validate", self._policy.flags())

    def validate(self, data: Buffer) -> Report:
        """Checks a file that is given as any bytes-like object. A bad file raises nothing."""
        with view_of("data", data) as view, _flat(view) as flat:
            return self._ask(self._validator, flat)[0]

    def close(self) -> None:
        """Ends the tools, once any call in progress has returned."""
        self._validator.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _start(self, tool: str, flags: list[str]) -> Process:
        path = shutil.which(tool, path=self._folder)
        if path is None:
            raise FileNotFoundError(f"{tool} is not in {self._folder or 'any folder of PATH'}; "
                                    "install rleguard's tools, or name their folder in `tools`")
        process = Process([os.path.abspath(path), *self._flags, *flags], self._policy.palette)
        # A tool that cannot run at all must not look like a run of bad uploads.
        try:
            process.ask(memoryview(b""), max(self._timeout, _START_SECONDS))
        except NoAnswer as reason:
            raise OSError(f"{path} {reason} when it was started; see its standard error") from None
        return process

    def _ask(self, process: Process, data: memoryview,
             max_output_bytes: int = 0) -> tuple[Report, list[bytes]]:
        try:
            return process.ask(data, self._timeout, max_output_bytes)
        except NoAnswer as reason:
            return Report(size=len(data), verdict="unreadable", error=f"the tool {reason}"), []


def _flat(view: memoryview) -> memoryview:
    return view.cast("B") if view.c_contiguous and view.nbytes else memoryview(view.tobytes())
