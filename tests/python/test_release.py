"""A program of release 1.0.0, on today's shared library.

tests/release-1.0.0/ has that release's example and headers, unchanged. Its reports are read in
test_tool_reports.py, and a file that it wrote in test_encoding.py. Its inputs/ has the files that
were in the corpus then, and are not in today's.
"""
import hashlib
import subprocess

# The results that were wrong, and that docs/upgrading.md lists, with today's exit status.
CORRECTED = {"missing-eof.rle": 1}  # it is cut between two rows


def digest(data):
    return hashlib.sha256(data).hexdigest()[:16]


def test_the_old_example_loads_the_new_shared_library(build_dir):
    loaded = subprocess.check_output(["ldd", build_dir / "tests/release_decode"], text=True)
    assert f"librleguard.so.1 => {build_dir.resolve()}/" in loaded


def test_the_old_example_gives_what_it_gave_on_its_own_library(build_dir, repo_dir):
    paths = [*repo_dir.glob("corpus/*/*"), *repo_dir.glob("tests/release-1.0.0/inputs/*")]
    corpus = {digest(path.read_bytes()): path for path in paths}
    lines = (repo_dir / "tests/release-1.0.0/decoded.tsv").read_text().splitlines()
    rows = [line.split() for line in lines if not line.startswith("#")]
    assert {status for _, status, _ in rows} == {"0", "1"}
    changed = {}
    for name, status, output in rows:
        result = subprocess.run([build_dir / "tests/release_decode"], capture_output=True,
                                input=corpus[name].read_bytes())
        if (result.returncode, digest(result.stdout)) != (int(status), output):
            changed[corpus[name].name] = result.returncode
    assert changed == CORRECTED
