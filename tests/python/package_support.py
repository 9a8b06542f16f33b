"""What the tests of the Python package share. They import whichever rleguard Python finds."""
import json
import subprocess

import pytest

from tool_support import INVALID, VALID

CORPUS = sorted(path for folder in (VALID, INVALID) for path in folder.iterdir()
                if path.suffix not in (".tsv", ".md"))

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
