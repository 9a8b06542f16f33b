"""A proof is skipped only while all that it reads is unchanged."""
import shutil
import sys
from dataclasses import replace

import pytest

from tool_support import REPO

sys.path.insert(0, str(REPO / "scripts/lib"))
from proof_record import hash_of_job  # noqa: E402
from proof_run import Job  # noqa: E402

pytestmark = pytest.mark.skipif(not shutil.which("gcc"), reason="gcc is not installed")


@pytest.fixture
def job(tmp_path):
    for folder in "include", "src", "proofs", "scripts/lib":
        shutil.copytree(REPO / folder, tmp_path / folder)
    return Job("report", "cvc4", ("rlg_add_finding",), tree=tmp_path)


@pytest.mark.parametrize("file, is_read", [
    ("proofs/report.c", True), ("src/core/report.c", True), ("src/core/contracts.h", True),
    ("include/rleguard/codes.def", True), ("src/api/pull.c", False)])
def test_the_hash_follows_the_files_that_are_read(job, file, is_read):
    before = hash_of_job(job, "25")
    with (job.tree / file).open("a") as source:
        source.write("//@ lemma wrong: 0 == 1;\n")
    assert (hash_of_job(job, "25") != before) == is_read


def test_the_hash_follows_the_provers_the_options_and_the_functions(job):
    others = [replace(job, options=("-machdep", "x86_32")), replace(job, method="z3"),
              replace(job, functions=("rlg_add_trace",))]
    hashes = {hash_of_job(job, "25"), hash_of_job(job, "26"),
              *(hash_of_job(other, "25") for other in others)}
    assert len(hashes) == 5
