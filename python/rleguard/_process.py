"""One tool that runs with --framed, and is started again whenever it is needed."""
import contextlib
import json
import os
import select
import subprocess
import tempfile
import threading
import time
import weakref
from typing import Any, NamedTuple

from ._report import Report, report_from_dict

# An answer is untrusted too, in case an input has taken the tool over.
MAX_LINE_BYTES = 4 << 20
READ_BYTES = 1 << 16
MAX_POLL_SECONDS = 3600  # poll() takes no more than an int of milliseconds
# The rest of the environment may hold secrets, which a tool that was taken over could give away.
PASSED_VARIABLES = ("PATH", "LD_LIBRARY_PATH")


class NoAnswer(Exception):
    """The tool ended, ran out of time or broke the protocol."""


class Command(NamedTuple):
    words: list[str]
    palette: bytes | None
    must_be_confined: bool


class _Connection:
    """A running tool and its pipes. The tool ends by itself once nobody can read its answers."""

    def __init__(self, command: Command) -> None:
        words = command.words
        with contextlib.ExitStack() as stack:
            inherited = []
            if command.palette is not None:
                file = stack.enter_context(tempfile.TemporaryFile())
                file.write(command.palette)
                file.seek(0)
                inherited = [file.fileno()]
                words = [*words, f"--palette=/dev/fd/{file.fileno()}"]
            environment = {key: os.environ[key] for key in PASSED_VARIABLES if key in os.environ}
            # Our own standard error could be a log, a terminal or a socket, so it is not shared.
            self.child = subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                          stderr=subprocess.PIPE, bufsize=0, pass_fds=inherited,
                                          env=environment)
        self.close = weakref.finalize(self, self._end, self.child, os.getpid())
        assert self.child.stdin and self.child.stdout and self.child.stderr
        self.requests, self.answers = self.child.stdin.fileno(), self.child.stdout.fileno()
        self.complaints = self.child.stderr
        os.set_blocking(self.requests, False)
        os.set_blocking(self.complaints.fileno(), False)
        self.deadline = 0.0

    @staticmethod
    def _end(child: "subprocess.Popen[bytes]", parent: int) -> None:
        # After a fork, only the pipes are ours to close. Popen neither signals nor waits for a
        # process that it takes to have ended, and so needs no lock that a lost thread may hold.
        if os.getpid() != parent:
            child.returncode = 0
        with child:
            child.kill()

    def greet(self, deadline: float, must_be_confined: bool) -> None:
        """Sends an empty request, so that no file reaches a tool that is not fit for it."""
        try:
            report, _ = self.exchange(memoryview(b""), deadline, 0)
        except NoAnswer as reason:
            # The tool has seen no file yet, so what it says can be trusted.
            said = (self.complaints.read(READ_BYTES) or b"").decode(errors="replace").strip()
            raise NoAnswer(f"{reason} ({said})" if said else reason) from None
        # Landlock alone would leave sockets open to the tool.
        if must_be_confined and report.file_access is not False:
            raise OSError(f"the tools cannot confine themselves here (their sandbox is "
                          f"{report.sandbox!r}, without seccomp); pass sandbox='off' to run them "
                          "unconfined")

    def exchange(self, data: memoryview, deadline: float,
                 max_output_bytes: int) -> tuple[Report, list[bytes]]:
        self.deadline = deadline
        self._send(memoryview(b"%d\n" % len(data)))
        self._send(data)
        received = bytearray()
        while b"\n" not in received:
            if len(received) > MAX_LINE_BYTES:
                raise NoAnswer("gave an answer that is too long")
            received += self._receive()
        line, _, received = received.partition(b"\n")
        report, sizes = _parse(line)
        if sum(sizes) > max_output_bytes:
            raise NoAnswer("gave an answer that is too long")
        outputs = []
        for size in sizes:
            while len(received) < size:
                received += self._receive()
            outputs.append(bytes(memoryview(received)[:size]))
            del received[:size]
        if received:
            raise NoAnswer("gave more than one answer")
        return report, outputs

    def _wait(self, pipe: int, event: int) -> None:
        poll = select.poll()
        poll.register(pipe, event)
        while (seconds := self.deadline - time.monotonic()) > 0:
            if poll.poll(1000 * min(seconds, MAX_POLL_SECONDS)):
                return
        raise NoAnswer("gave no answer in time")

    def _send(self, data: memoryview) -> None:
        sent = 0
        while sent < len(data):
            try:
                sent += os.write(self.requests, data[sent:])
            except BlockingIOError:
                self._wait(self.requests, select.POLLOUT)
            except BrokenPipeError:
                raise NoAnswer("ended without an answer") from None

    def _receive(self) -> bytes:
        self._wait(self.answers, select.POLLIN)
        piece = os.read(self.answers, READ_BYTES)
        if not piece:
            raise NoAnswer("ended without an answer")
        return piece


def _parse(line: bytearray) -> tuple[Report, list[int]]:
    """An answer's report, and the sizes of the outputs that follow it."""
    try:
        answer: Any = json.loads(line)
        report = report_from_dict(answer)
        sizes = [output["size"] for output in answer.get("outputs", ())]
        if all(isinstance(size, int) and size >= 0 for size in sizes):
            return report, sizes
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        pass
    raise NoAnswer("gave an answer that is not a report")


class Process:
    """Serves one request at a time; other threads wait for their turn."""

    def __init__(self, command: Command) -> None:
        self._command = command
        self._lock = threading.Lock()
        self._connection: _Connection | None = None
        self._closed = False
        _PROCESSES.add(self)

    def ask(self, data: memoryview, deadline: float,
            max_output_bytes: int = 0) -> tuple[Report, list[bytes]]:
        """Sends one file. Returns the report and the outputs, or raises NoAnswer."""
        lock = self._lock
        seconds = min(deadline - time.monotonic(), threading.TIMEOUT_MAX)
        if not lock.acquire(timeout=max(seconds, 0)):
            raise NoAnswer("was busy with other files, and gave no answer in time")
        try:
            return self._connected(deadline).exchange(data, deadline, max_output_bytes)
        except BaseException:
            # Otherwise a late answer could be taken for the next file's.
            self._disconnect()
            raise
        finally:
            lock.release()

    def _connected(self, deadline: float) -> _Connection:
        if self._closed:
            raise ValueError("the client is closed")
        if self._connection is None or self._connection.child.poll() is not None:
            self._disconnect()
            self._connection = _Connection(self._command)
            self._connection.greet(deadline, self._command.must_be_confined)
        return self._connection

    def close(self) -> None:
        with self._lock:
            self._closed = True
            self._disconnect()

    def leave_to_parent(self) -> None:
        """After a fork, the tool and the state of the lock belong to the parent."""
        self._lock = threading.Lock()
        self._disconnect()

    def _disconnect(self) -> None:
        connection, self._connection = self._connection, None
        if connection is not None:
            connection.close()


def _after_fork() -> None:
    for process in _PROCESSES:
        process.leave_to_parent()


_PROCESSES: "weakref.WeakSet[Process]" = weakref.WeakSet()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
