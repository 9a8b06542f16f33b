"""The default limit on pixels, which follows a file's size, refuses no real file."""
import pytest

from tool_support import tools_fixture  # noqa: F401


@pytest.mark.parametrize("folder",
                         ["bitmap", "microsoft", "rle-dib", "rle-dib-2007", "tbmp", "utah"])
def test_every_valid_sample_is_drawn_within_the_default_total(tools, shared_dir, folder):
    samples = sorted((shared_dir / "samples" / folder).iterdir())
    _, reports = tools.reports("--archives", "--max-total-pixels", "4G", *samples)
    valid = [path for path, report in zip(samples, reports) if report["verdict"] == "valid"]
    assert valid
    result = tools.convert("--compose", "--to", "rgba", "-o", "-", *valid)
    assert result.returncode == 0, result.stderr
