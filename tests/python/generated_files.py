"""Runs rle-generate for the tests that need files of our own making."""
import json
import subprocess


def generate_files(build_dir, folder, formats, *, seed=0, sound=0, flawed=0):
    """The manifest's entries. Each also has its file's `path` and its `area` in pixels."""
    subprocess.run([build_dir / "rle-generate", "-o", folder, f"--format={formats}",
                    f"--seed={seed}", f"--sound={sound}", f"--flawed={flawed}"], check=True)
    entries = map(json.loads, (folder / "manifest.jsonl").read_text().splitlines())
    return [entry | {"path": folder / entry["file"],
                     "area": sum(image["width"] * image["height"] for image in entry["images"])}
            for entry in entries]
