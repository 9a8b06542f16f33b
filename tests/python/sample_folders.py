"""Which folders of samples hold the formats that the library has."""
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "scripts/lib"))
from format_table import formats  # noqa: E402


def sample_folders(shared_dir):
    """A folder has its format's name, except for the two that hold BMP, DIB and AVI files."""
    names = ["bitmap", "microsoft", *(row.name for row in formats())]
    return [folder for name in names if (folder := shared_dir / "samples" / name).is_dir()]
