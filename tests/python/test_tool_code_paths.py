"""Which code the tools run. No output shows that, so a debugger counts the calls."""
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from tool_support import HANG_SECONDS, INVALID, VALID, avi, two_by_two, tools_fixture  # noqa: F401


@pytest.fixture
def count_calls(tools, build_options):
    if shutil.which("gdb") is None or "sanitize" in build_options["CMAKE_C_FLAGS"]:
        pytest.skip("needs gdb, and a build without sanitizers")

    def count(function, tool, *arguments):
        steps = [f"break {function}", "ignore 1 1000000", "run", "info breakpoints"]
        log = subprocess.run(
            ["gdb", "-batch", "-nx", *(f"-ex={step}" for step in steps), "--args",
             *tools.command(tool, "--sandbox=off", *arguments)],
            cwd=tools.folder, capture_output=True, text=True, timeout=HANG_SECONDS)
        if "ptrace" in log.stderr:
            pytest.skip("this system lets no debugger run")
        assert "Breakpoint 1 at" in log.stdout and "exited" in log.stdout, log
        return sum(map(int, re.findall(r"already hit (\d+)", log.stdout)))
    return count


def test_a_frame_that_repeats_is_not_compressed_again(tools, needs, count_calls):
    needs("PNG")
    tools.put("a", avi([two_by_two(1), two_by_two(1), b"\0\1", two_by_two(2), b""]))
    assert count_calls("libdeflate_zlib_compress", "rle-convert", "-o", "out", "a") == 2
    assert len(tools.files()) == 5


def test_validation_reaches_vector_code_only_with_the_flag(count_calls):
    if "avx2" not in Path("/proc/cpuinfo").read_text():
        pytest.skip("needs a CPU with AVX2")
    assert count_calls("rlg_rle_dib_scan_avx2", "rle-validate", VALID) == 0
    assert count_calls("rlg_rle_dib_scan_avx2", "rle-validate", "--vector", VALID) > 0


def test_vector_code_gives_the_same_report(tools):
    plain = tools.validate("--json", "--archives", VALID, INVALID)
    vector = tools.validate("--json", "--archives", "--vector", VALID, INVALID)
    assert plain.returncode == vector.returncode == 1
    assert plain.stdout == vector.stdout
