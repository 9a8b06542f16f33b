"""The fuzzing scripts know which targets link system libraries, as docs/fuzzing.md lists them."""
import re
import sys

from tool_support import REPO

sys.path.insert(0, str(REPO / "scripts/lib"))
from fuzz_build import Job, all_targets  # noqa: E402


def test_only_the_targets_with_system_libraries_are_kept_from_msan():
    guide = (REPO / "docs/fuzzing.md").read_text()
    listed = re.findall(r"`(\w+)`", re.search(r"^(.*) link system libraries", guide, re.M)[1])
    left_out = [target for target in all_targets()
                if not Job(target, "libfuzzer", "memory").is_possible]
    assert sorted(left_out) == sorted(listed)
