"""What the tests of the Python package share. They import whichever rleguard Python finds."""
import json
import subprocess

import pytest

import rleguard
from tool_support import HANG_SECONDS, INVALID, VALID, avi

CORPUS = sorted(path for folder in (VALID, INVALID) for path in folder.iterdir()
                if path.suffix not in (".tsv", ".md"))

# With the limits lifted, its frames take hours to decode or to clean.
ENDLESS = avi([b"\1\1\0\1", b"\1\2\0\1"] * 100_000, 8000, 8000)
NO_LIMITS = {"max_total_pixels": 2**64 - 1}

# Each set of keywords, and the flags that mean the same.
POLICIES = [
    ({}, ""),
    ({"archives": True, "strict": True, "allow": ["trailing-data", "idle-data"]},
     "--archives --strict --allow trailing-data,idle-data"),
    ({"formats": ("bmp", "mohawk", "bmp"), "deny": {"pixels-skipped"}},
     "--format bmp,mohawk --deny pixels-skipped"),
    ({"max_bytes": 900, "max_pixels": 12, "max_unchecked": 0, "archives": True},
     "--max-bytes 900 --max-pixels 12 --max-unchecked 0 --archives"),
    ({"max_bytes": 1200, "deny": ["limit-bytes"], "max_side": 4, "max_images": 1},
     "--max-bytes 1200 --deny limit-bytes --max-side 4 --max-images 1"),
    ({"max_total_pixels": 30, "max_work": 100, "strict": False},
     "--max-total-pixels 30 --max-work 100"),
]
each_policy = pytest.mark.parametrize("options, flags", POLICIES,
                                      ids=[flags or "default" for _, flags in POLICIES])


@pytest.fixture(name="new_client")
def new_client_fixture(build_dir, build_options):
    """Makes a Client of the tools that were built. One without the sandbox must be told so."""
    has_sandbox = build_options["RLG_SANDBOX"].upper() in ("ON", "1", "TRUE", "YES")
    defaults = {"tools": build_dir, "timeout": HANG_SECONDS,
                "sandbox": None if has_sandbox else "off"}
    return lambda **options: rleguard.Client(**{**defaults, **options})


def tool_reports(build_dir, flags, paths):
    """The tool's JSON for each file, as it would be for that file on standard input."""
    done = subprocess.run([build_dir / "rle-validate", "--json", "--sandbox=off", *flags.split(),
                           *paths], stdout=subprocess.PIPE)
    reports = [{**json.loads(line), "path": "-"} for line in done.stdout.splitlines()]
    assert len(reports) == len(paths) > 0
    return reports


def tool_pixels(build_dir, path, *flags):
    return subprocess.check_output([build_dir / "rle-convert", "--quiet", "--to", "rgba", "-o", "-",
                                    *flags, path])


def samples_in(shared_dir):
    return sorted(path for path in shared_dir.glob("samples/*/*") if path.is_file())
