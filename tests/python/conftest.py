"""Where things are. ctest sets RLG_BUILD_DIR and RLG_SHARED_DIR."""
import os
import re
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def repo_dir():
    return Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def build_dir():
    value = os.environ.get("RLG_BUILD_DIR")
    if not value:
        pytest.fail("RLG_BUILD_DIR is not set: name a build folder, or run the tests with ctest")
    return Path(value).resolve()


@pytest.fixture(scope="session")
def shared_dir():
    """A folder with samples/ and reference/, which are not ours to distribute."""
    value = os.environ.get("RLG_SHARED_DIR")
    if not value:
        pytest.skip("needs the samples and the reference: scripts/test --shared DIR")
    if not Path(value, "samples").is_dir():
        pytest.fail(f"RLG_SHARED_DIR is {value}, which has no samples/")
    return Path(value).resolve()


@pytest.fixture(scope="session")
def build_options(build_dir):
    """The build's CMake cache, by name."""
    lines = (build_dir / "CMakeCache.txt").read_text().splitlines()
    entries = (re.fullmatch(r"(\w+):\w+=(.*)", line) for line in lines)
    return dict(entry.groups() for entry in entries if entry)


@pytest.fixture(scope="session")
def needs(build_options):
    """needs("PNG") skips a test in a build without RLG_PNG; likewise for the other options."""
    def skip_without(feature):
        if build_options[f"RLG_{feature}"].upper() not in ("ON", "1", "TRUE", "YES"):
            pytest.skip(f"built without RLG_{feature}")
    return skip_without
