"""The default limit on pixels, which follows a file's size, refuses no real file."""
from sample_folders import sample_folders
from tool_support import tools_fixture  # noqa: F401


def test_every_valid_sample_is_drawn_within_the_default_total(tools, shared_dir):
    folders = sample_folders(shared_dir)
    assert len(folders) >= 6
    for folder in folders:
        samples = sorted(folder.iterdir())
        _, reports = tools.reports("--archives", "--max-total-pixels", "4G", *samples)
        valid = [path for path, report in zip(samples, reports) if report["verdict"] == "valid"]
        assert valid
        result = tools.convert("--compose", "--to", "rgba", "-o", "-", *valid)
        assert result.returncode == 0, result.stderr
