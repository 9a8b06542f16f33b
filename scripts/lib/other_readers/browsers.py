"""The readers that are browsers.

A server on the loopback address hands them one page and the files. It is their proxy too, and
refuses every other request, so a browser talks to nothing else.
"""

import http.server
import json
import os
import queue
import signal
import subprocess
import threading
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from .pictures import Reading, parse_answers
from .running import HANG_SECONDS, MESSAGES, need_program

PAGE = Path(__file__).resolve().parent / "drivers/read_files.html"
LOOPBACK = "127.0.0.1"


class Server(http.server.ThreadingHTTPServer):
    def __init__(self, paths: Sequence[Path]) -> None:
        super().__init__((LOOPBACK, 0), Handler)
        self.pages = {"/": PAGE.read_bytes(), "/count": b"%d" % len(paths)}
        self.pages |= {f"/{number}": path.read_bytes() for number, path in enumerate(paths)}
        self.answers: queue.Queue[bytes] = queue.Queue()

    def handle_error(self, *_: Any) -> None:
        """A browser that is ended leaves broken connections."""


class Handler(http.server.BaseHTTPRequestHandler):
    server: Server

    def do_GET(self) -> None:
        if self.path not in self.server.pages:
            self.send_error(http.HTTPStatus.FORBIDDEN)
            return
        self.send_response(http.HTTPStatus.OK)
        self.send_header("Content-Type", "text/html" if self.path == "/" else "image/bmp")
        self.end_headers()
        self.wfile.write(self.server.pages[self.path])

    def do_POST(self) -> None:
        if self.path != "/answers":
            self.send_error(http.HTTPStatus.FORBIDDEN)
            return
        self.server.answers.put(self.rfile.read(int(self.headers["Content-Length"])))
        self.send_response(http.HTTPStatus.NO_CONTENT)
        self.end_headers()

    def log_message(self, *_: Any) -> None:
        """Requests are of no interest."""


def await_answers(server: Server, command: list[str], home: Path) -> bytes:
    need_program(command[0])
    url = f"http://{LOOPBACK}:{server.server_port}/"
    with subprocess.Popen([*command, url], stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL,
                          stderr=MESSAGES, env=os.environ | {"HOME": str(home)},
                          start_new_session=True) as browser:
        try:
            return server.answers.get(timeout=HANG_SECONDS)
        except queue.Empty:
            raise RuntimeError(f"{command[0]} gave no answer; READERS_VERBOSE=1 shows why")
        finally:
            os.killpg(browser.pid, signal.SIGKILL)


def by_browser(prepare: Callable[[Path, int], list[str]], paths: Sequence[Path]) -> list[Reading]:
    home = paths[0].with_name("home")
    home.mkdir()
    with Server(paths) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            answers = await_answers(server, prepare(home, server.server_port), home)
        finally:
            server.shutdown()
    return parse_answers(answers, len(paths))


def prepare_chromium(home: Path, port: int) -> list[str]:
    as_root = ["--no-sandbox"] if os.geteuid() == 0 else []  # it would not start otherwise
    return ["chromium", "--headless", *as_root, "--disable-gpu", "--disable-quic", "--disable-sync",
            "--disable-background-networking", "--disable-component-update", "--no-first-run",
            "--disable-dev-shm-usage", "--force-color-profile=srgb", f"--user-data-dir={home}",
            f"--proxy-server={LOOPBACK}:{port}",
            f"--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE {LOOPBACK}"]


def prepare_firefox(home: Path, port: int) -> list[str]:
    settings = {
        "network.proxy.type": 1,
        "network.proxy.http": LOOPBACK,
        "network.proxy.http_port": port,
        "network.proxy.ssl": LOOPBACK,
        "network.proxy.ssl_port": port,
        "network.proxy.failover_direct": False,
        "network.proxy.allow_bypass": False,
        "network.dns.disabled": True,
        "network.trr.mode": 5,
        "network.captive-portal-service.enabled": False,
        "network.connectivity-service.enabled": False,
        "datareporting.policy.dataSubmissionEnabled": False,
        "browser.shell.checkDefaultBrowser": False,
        "privacy.baselineFingerprintingProtection": False,  # it would add noise to the canvas
    }
    (home / "user.js").write_text("".join(f'user_pref("{name}", {json.dumps(value)});\n'
                                          for name, value in settings.items()))
    return ["firefox-esr", "--headless", "--no-remote", "--profile", str(home)]


def by_chromium(kind: str, paths: Sequence[Path]) -> list[Reading]:
    return by_browser(prepare_chromium, paths)


def by_firefox(kind: str, paths: Sequence[Path]) -> list[Reading]:
    return by_browser(prepare_firefox, paths)
