"""Runs the tools for the test_tool_* files, and writes the small inputs that they need."""
import io
import json
import os
import struct
import subprocess
import sys
import time
from pathlib import Path

import jsonschema
import pytest

REPO = Path(__file__).resolve().parents[2]
VALID = REPO / "corpus/valid"
INVALID = REPO / "corpus/invalid"
SCHEMA = json.loads((REPO / "docs/report.schema.json").read_text())
CHECKER = jsonschema.Draft202012Validator(SCHEMA)
HANG_SECONDS = 120  # only turns a hang into a failure


def parse_report(line):
    """The schema allows later fields. Today's must all be in it."""
    report = json.loads(line.decode("utf-8"))
    CHECKER.validate(report)
    assert set(report) <= set(SCHEMA["properties"])
    for finding in report["findings"]:
        assert set(finding) <= set(SCHEMA["$defs"]["finding"]["properties"])
    for output in report.get("outputs", []):
        assert set(output) <= set(SCHEMA["$defs"]["output"]["properties"])
    for region in report.get("regions", []):
        assert set(region) <= set(SCHEMA["$defs"]["region"]["properties"])
    return report


def frame(data):
    return b"%d\n" % len(data) + data


def read_answer(stream):
    """One answer of --framed: its report, and its outputs by name."""
    report = parse_report(stream.readline())
    outputs = {output["name"]: stream.read(output["size"]) for output in report.get("outputs", [])}
    assert list(map(len, outputs.values())) == [
        output["size"] for output in report.get("outputs", [])]
    return report, outputs


def skip_with_sanitizers(build_options):
    if "sanitize" in build_options["CMAKE_C_FLAGS"]:
        pytest.skip("sanitizers need more memory")


def codes_of(report):
    return [finding["code"] for finding in report["findings"]]


def wait_until(condition):
    deadline = time.monotonic() + HANG_SECONDS
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


class Tools:
    """Both tools, run in a scratch folder that paths are relative to."""

    def __init__(self, build_dir, folder):
        self.build_dir, self.folder, self.prefix = build_dir, folder, []

    def put(self, name, data):
        path = self.folder / os.fsdecode(name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
        return name

    def command(self, tool, *arguments):
        return [*self.prefix, self.build_dir / tool, *arguments]

    def run(self, tool, *arguments, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        if "input" not in options:
            options.setdefault("stdin", subprocess.DEVNULL)
        return subprocess.run(self.command(tool, *arguments), cwd=self.folder,
                              timeout=HANG_SECONDS, **options)

    def start(self, *arguments, tool="rle-validate", **options):
        options = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, **options}
        return subprocess.Popen(self.command(tool, *arguments), cwd=self.folder, bufsize=0,
                                **options)

    def validate(self, *arguments, **options):
        return self.run("rle-validate", *arguments, **options)

    def convert(self, *arguments, **options):
        return self.run("rle-convert", *arguments, **options)

    def answers(self, tool, requests, *arguments):
        result = self.run(tool, "--framed", *arguments, input=b"".join(map(frame, requests)))
        stream = io.BytesIO(result.stdout)
        answers = [read_answer(stream) for _ in requests]
        assert stream.read() == b""
        return result.returncode, answers

    def peak_memory(self, tool, *arguments, **options):
        """A small process starts the tool, because a child's peak begins at its parent's size."""
        script = ("import resource, subprocess, sys;"
                  "subprocess.check_call(sys.argv[1:], stdout=subprocess.DEVNULL);"
                  "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)")
        command = [sys.executable, "-c", script, *self.command(tool, *arguments)]
        return 1024 * int(subprocess.check_output(command, cwd=self.folder, **options))

    def reports(self, *arguments, tool="rle-validate", **options):
        result = self.run(tool, "--json", *arguments, **options)
        return result.returncode, [parse_report(line) for line in result.stdout.splitlines()]

    def verdicts(self, *arguments, **options):
        status, reports = self.reports(*arguments, **options)
        return status, [(report["path"], report["verdict"]) for report in reports]

    def files(self, folder="out"):
        root = self.folder / folder
        return {str(path.relative_to(root)): path.read_bytes()
                for path in root.rglob("*") if not path.is_dir()}

    def make_fail(self, call, error, argument=0, bits=0, value=0):
        """From now on, run on a mock kernel: see tests/tools/failing_kernel.c."""
        self.prefix += [self.build_dir / "tests/failing_kernel", call,
                        *map(str, (error, argument, bits, value))]


@pytest.fixture(name="tools")
def tools_fixture(build_dir, tmp_path):
    tools = Tools(build_dir, tmp_path)
    tools.put("good", bmp())
    tools.put("bad", bmp()[:-5])
    tools.put("padded", RLE_DIB + b"more")
    tools.put("other", b"just some text")
    tools.put("huge", bmp(40000, 40000, b"\0\1"))
    return tools


# ---- Inputs ----

RLE_DIB = (VALID / "rle-dib-rgb8.bin").read_bytes()


def grey(level, pixels=4):
    return bytes([level, level, level, 255]) * pixels


def bitmap_header(width, height, size):
    palette = b"".join(bytes([level] * 3 + [0]) for level in range(16))
    return struct.pack("<IiiHHIIiiII", 40, width, height, 1, 8, 1, size, 0, 0, 16, 0) + palette


def two_by_two(level):
    return bytes([2, level, 0, 0, 2, level, 0, 1])


def dib(level=1):
    """2 by 2 pixels of grey(level)."""
    return bitmap_header(2, 2, 8) + two_by_two(level)


def bmp(width=2, height=2, tokens=None, level=1):
    tokens = tokens or two_by_two(level)
    header = bitmap_header(width, height, len(tokens))
    start = 14 + len(header)
    return b"BM" + struct.pack("<III", start + len(tokens), 0, start) + header + tokens


def uncompressed_bmp(width, height, depth, rows):
    header = struct.pack("<IiiHHIIiiII", 40, width, height, 1, depth, 0, len(rows), 0, 0, 0, 0)
    return b"BM" + struct.pack("<III", 54 + len(rows), 0, 54) + header + rows


def avi(frames, width=2, height=2):
    def chunk(tag, data):
        return tag + struct.pack("<I", len(data)) + data

    main = struct.pack("<14I", 1000, 0, 0, 0, len(frames), 0, 1, 0, width, height, 0, 0, 0, 0)
    stream = b"vidsmrle" + struct.pack("<12I", 0, 0, 0, 1, 10, 0, len(frames), 0, 0, 0, 0, 0)
    streams = chunk(b"strh", stream) + chunk(b"strf", bitmap_header(width, height, 0))
    headers = chunk(b"avih", main) + chunk(b"LIST", b"strl" + streams)
    movie = b"".join(chunk(b"00dc", frame) for frame in frames)
    return chunk(b"RIFF",
                 b"AVI " + chunk(b"LIST", b"hdrl" + headers) + chunk(b"LIST", b"movi" + movie))


def resource_directory(*entries):
    named = sum(name >> 31 for name, _ in entries)
    return struct.pack("<12xHH", named, len(entries) - named) + b"".join(
        struct.pack("<II", *entry) for entry in entries)


def dll(*resources):
    """Each resource is (type, ID, data) or (type, ID, data, language), and has its own branch.

    An ID or a language is a number or a string. The default language is 1033.
    """
    types, branches = [], b""
    for kind, name, data, *language in resources:
        at = 16 + 8 * len(resources) + len(branches)
        keys, strings = [], b""
        for key in (name, *(language or [1033])):
            keys.append(key if isinstance(key, int) else 1 << 31 | at + 64 + len(strings))
            if isinstance(key, str):
                strings += struct.pack("<H", len(key)) + key.encode("utf-16-le")
        types.append((kind, 1 << 31 | at))
        branches += resource_directory((keys[0], 1 << 31 | at + 24))
        branches += resource_directory((keys[1], at + 48))
        branches += struct.pack("<II8x", 0x1000 + at + 64 + len(strings), len(data))
        branches += strings + data
    return dll_of_section(resource_directory(*types) + branches)


def dll_of_shared_resource(kind, count, data):
    """`count` IDs that all lead to the same data."""
    languages = 24 + 16 + 8 * count
    return dll_of_section(
        resource_directory((kind, 1 << 31 | 24))
        + resource_directory(*((number, 1 << 31 | languages) for number in range(count)))
        + resource_directory((1033, languages + 24))
        + struct.pack("<II8x", 0x1000 + languages + 40, len(data)) + data)


def dll_of_section(section):
    optional = struct.pack("<H90xI16xII104x", 0x10B, 16, 0x1000, len(section))
    headers = b"MZ" + struct.pack("<58xI4s2xH12xH2x", 64, b"PE\0\0", 1, len(optional)) + optional
    headers += struct.pack("<8s4I16x", b".rsrc", len(section), 0x1000, len(section), 512)
    return headers.ljust(512, b"\0") + section


def utah(comments, width=1, height=1):
    """All background."""
    header = b"\x52\xcc" + struct.pack("<4H5B", 0, 0, width, height, 0x09, 1, 8, 0, 0) + b"\x07"
    return header + struct.pack("<H", len(comments)) + comments + bytes(len(comments) % 2) + b"\7\0"
