#!/usr/bin/env python3
"""uploads.py TOOLS [SHARED]: prints the table "Uploads" of docs/performance.md."""

import io
import json
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

from PIL import BmpImagePlugin, Image

import rleguard
import rleguard.pillow

ROOT = Path(__file__).resolve().parents[1]


def least_times(clock: Callable[[], float], turns: int,
                *sides: Callable[[], object]) -> list[float]:
    """Runs the sides in turns, and returns the least time of each."""
    least = [float("inf")] * len(sides)
    for _ in range(turns):
        for number, side in enumerate(sides):
            start = clock()
            side()
            least[number] = min(least[number], clock() - start)
    return least


def print_row(work: str, against: str, ours: float, theirs: float, target: int | None) -> None:
    goal = "" if target is None else f"{target}×" + " **missed**" * (theirs < target * ours)
    print(f"| {work} | {against} | {ours * 1e6:.0f} | {theirs * 1e6:.0f} | {theirs / ours:.1f}× "
          f"| {goal} |")


def time_framed(tools: Path, count: int = 10) -> None:
    """This takes wall time, as other processes do some of the work."""
    upload = (ROOT / "corpus/valid/rle-dib-rgb8.bin").read_bytes()
    request = b"%d\n%s" % (len(upload), upload)
    tool = tools / "rle-validate"

    def start_the_tool() -> None:
        for _ in range(count):
            done = subprocess.run([tool, "--json", "-"], input=upload, stdout=subprocess.PIPE)
            assert json.loads(done.stdout)["verdict"] == "valid"

    def ask_the_pipe() -> None:
        assert server.stdin and server.stdout
        for _ in range(count):
            server.stdin.write(request)
            server.stdin.flush()
            assert json.loads(server.stdout.readline())["verdict"] == "valid"

    def ask(validate: Callable[[bytes], rleguard.Report]) -> None:
        for _ in range(count):
            assert validate(upload)

    with (subprocess.Popen([tool, "--framed"], stdin=subprocess.PIPE,
                           stdout=subprocess.PIPE) as server,
          rleguard.Client(tools=tools) as client):
        started, *ours = least_times(time.perf_counter, 60, start_the_tool, ask_the_pipe,
                                     lambda: ask(client.validate), lambda: ask(rleguard.validate))
    rows = [("`--framed`", 20), ("`Client.validate`", None), ("`rleguard.validate`", None)]
    for (name, target), seconds in zip(rows, ours):
        print_row(f"{name}, {len(upload)} bytes", "starting `rle-validate`", seconds / count,
                  started / count, target)


def time_pillow(shared: Path) -> None:
    rleguard.pillow.register()
    ours = Image.OPEN["BMP"]
    theirs = BmpImagePlugin.BmpImageFile, ours[1]

    def load(reader: object, files: list[bytes]) -> None:
        Image.OPEN["BMP"] = reader
        for data in files:
            Image.open(io.BytesIO(data)).load()

    def both_load(data: bytes) -> bool:
        try:
            load(ours, [data])
            load(theirs, [data])
        except (OSError, ValueError):
            return False
        return data.startswith(b"BM")

    files = list(filter(both_load, map(Path.read_bytes, shared.glob("samples/microsoft/*"))))
    our_time, their_time = least_times(time.process_time, 9,
                                       lambda: load(ours, files), lambda: load(theirs, files))
    print_row(f"`Image.open(...).load()`, mean of {len(files)} RLE bitmap samples",
              "Pillow's reader", our_time / len(files), their_time / len(files), 5)


def time_cleaning(shared: Path, folder: str, kind: str, target: int) -> None:
    """This needs Pillow's own reader, so it comes before time_pillow."""
    def save_again(data: bytes) -> None:
        Image.open(io.BytesIO(data)).save(io.BytesIO(), "BMP")

    def both_clean(data: bytes) -> bool:
        try:
            rleguard.clean(data)
            save_again(data)
        except (OSError, ValueError, rleguard.Refused):
            return False
        return True

    files = list(filter(both_clean, map(Path.read_bytes, shared.glob(f"samples/{folder}/*.bmp"))))
    our_time, their_time = least_times(time.process_time, 15,
                                       lambda: all(map(rleguard.clean, files)),
                                       lambda: any(map(save_again, files)))
    print_row(f"`rleguard.clean`, mean of {len(files)} {kind} bitmap samples",
              "Pillow's `open` and `save`", our_time / len(files), their_time / len(files), target)


def main() -> None:
    print("| Work | Against | Ours, µs | Theirs, µs | Ratio | Target |\n|---|---|--:|--:|--:|--:|")
    time_framed(Path(sys.argv[1]))
    if len(sys.argv) > 2:
        time_cleaning(Path(sys.argv[2]), "bitmap", "uncompressed", 2)
        time_cleaning(Path(sys.argv[2]), "microsoft", "RLE", 6)
        time_pillow(Path(sys.argv[2]))


if __name__ == "__main__":
    main()
