"""Which code the tools run. No output shows that, so a debugger counts the calls."""
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from tool_support import HANG_SECONDS, INVALID, VALID, avi, bmp, two_by_two
from tool_support import tools_fixture  # noqa: F401


@pytest.fixture
def count_calls(tools, build_options):
    if shutil.which("gdb") is None or "sanitize" in build_options["CMAKE_C_FLAGS"]:
        pytest.skip("needs gdb, and a build without sanitizers")

    def count(function, tool, *arguments):
        steps = [f"break {function}", "ignore 1 1000000", "run", "info breakpoints"]
        log = subprocess.run(
            ["gdb", "-batch", "-nx", *(f"-ex={step}" for step in steps), "--args",
             *tools.command(tool, "--sandbox=off", *arguments)],
            cwd=tools.folder, capture_output=True, errors="replace", timeout=HANG_SECONDS)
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


def test_a_png_is_not_compressed_twice_or_when_it_cannot_fit(tools, needs, count_calls):
    needs("PNG")
    tools.put("a", avi([two_by_two(1), two_by_two(2)]))
    tools.put("large", bmp(2000, 2000, b"\0\1"))
    for name, calls in (("a", 2), ("large", 0)):
        assert count_calls("libdeflate_zlib_compress", "rle-convert", "-o-",
                           "--max-output-bytes=500", name) == calls


def test_a_copy_that_is_far_larger_than_its_input_is_written_once(tools, count_calls):
    tools.put("a", bmp(2000, 2000, b"\0\1"))
    assert count_calls("rlg_clean", "rle-convert", "--clean", "-oout", "a") == 1
    assert len(tools.files()["a"]) > 30000


def test_validation_reaches_vector_code_only_with_the_flag(count_calls):
    if "avx2" not in Path("/proc/cpuinfo").read_text():
        pytest.skip("needs a CPU with AVX2")
    assert count_calls("rlg_rle_dib_scan_avx2", "rle-validate", VALID) == 0
    assert count_calls("rlg_rle_dib_scan_avx2", "rle-validate", "--vector", VALID) > 0
    for flags in (["--clean", "-oout"], ["--to=rgba", "-oout"]):
        arguments = ["rlg_rle_dib_scan_avx2", "rle-convert", *flags, VALID]
        # Decoding uses it either way.
        assert count_calls(*arguments) < count_calls(*arguments, "--vector")


def test_vector_code_gives_the_same_report(tools):
    plain = tools.validate("--json", "--archives", VALID, INVALID)
    vector = tools.validate("--json", "--archives", "--vector", VALID, INVALID)
    assert plain.returncode == vector.returncode == 1
    assert plain.stdout == vector.stdout
