"""Real files, cleaned: by our own judgement, and as other programs read them."""
import io
import re
import shutil
import struct
import subprocess

import pytest
from PIL import Image, ImageChops

from test_microsoft import by_ffmpeg, our_pixels, run
from tool_support import REPO, Tools

FOLDERS = ["rle-dib", "rle-dib-2007", "microsoft", "bitmap", "utah", "tbmp"]


@pytest.fixture(scope="module", name="tools")
def cleaned_samples(build_dir, shared_dir, tmp_path_factory):
    """Tools whose folder has each sample that is not an archive in in/, and its copy in out/."""
    tools = Tools(build_dir, tmp_path_factory.mktemp("clean"))
    for folder in FOLDERS:
        shutil.copytree(shared_dir / "samples" / folder, tools.folder / "in", dirs_exist_ok=True,
                        ignore=shutil.ignore_patterns("*.mhk"), copy_function=shutil.copyfile)
        (tools.folder / "in").chmod(0o700)
    assert tools.convert("--clean", "-o", "out", "in").returncode == 0
    assert len(tools.files("in")) == len(tools.files("out")) == 455
    return tools


def as_row(rgba):
    return Image.frombytes("RGBA", (len(rgba) // 4, 1), rgba)


def difference(ours, theirs):
    """The greatest in any colour of a pixel that is visible to us."""
    assert len(theirs) == len(ours)
    visible = as_row(ours).getchannel("A").point(lambda alpha: 255 * (alpha > 0))
    apart = ImageChops.difference(as_row(ours).convert("RGB"), as_row(theirs).convert("RGB"))
    return max(ImageChops.darker(band, visible).getextrema()[1] for band in apart.split())


def test_they_are_strictly_valid_with_nothing_unchecked(tools):
    status, reports = tools.reports("--strict", "--max-unchecked=0", "out")
    assert (status, {report["unchecked_bytes"] for report in reports}) == (0, {0})
    shapes = [[[report[key] for key in ("format", "images", "width", "height")] for report in each]
              for each in (reports, tools.reports("in")[1])]
    assert shapes[0] == shapes[1]


def test_they_show_the_same_pixels(tools):
    before, after = our_pixels(tools, "in"), our_pixels(tools, "out")
    assert before[3::4] == after[3::4] and difference(before, after) == 0


def test_they_clean_to_themselves(tools):
    assert tools.convert("--clean", "-o", "again", "out").returncode == 0
    assert tools.files("again") == tools.files("out")


def test_their_sizes_are_as_the_guide_says(tools):
    sizes = {}
    for before, after in zip(tools.reports("in")[1], tools.reports("out")[1]):
        for kind in (before["format"], "all"):
            count, old, new = sizes.get(kind, (0, 0, 0))
            sizes[kind] = (count + 1, old + before["size"], new + after["size"])
    page = (REPO / "docs/cleaning.md").read_text(encoding="utf-8")
    stated = re.findall(r"^\| `?([\w-]+)`? \| (\d+) \| ([\d.]+) \|$", page, re.M)
    assert {kind.lower(): (int(count), ratio) for kind, count, ratio in stated} == {
        kind: (count, f"{new / old:.2f}") for kind, (count, old, new) in sizes.items()}
    assert sizes["all"][2] <= sizes["all"][1]


def names_of(tools, magic):
    return sorted(f"out/{name}" for name, data in tools.files().items() if data.startswith(magic))


def allowed_difference(data):
    """None for a depth or for masks that the other readers do not all know."""
    bits, compression = struct.unpack_from("<HI", data, 28)
    masks = struct.unpack_from("<3I", data, 54) if compression == 3 else None
    if bits == 16:  # Each reader has its own way to widen five bits to eight.
        return 1 if masks in (None, (0xF800, 0x7E0, 0x1F), (0x7C00, 0x3E0, 0x1F)) else None
    known = bits != 2 and compression != 4 and masks in (None, (0xFF0000, 0xFF00, 0xFF))
    return 0 if known else None


@pytest.fixture(scope="module", name="bitmaps")
def common_bitmaps(tools):
    """For each name, our pixels and how far another reader's may be from them."""
    allowed = {name: allowed_difference((tools.folder / name).read_bytes())
               for name in names_of(tools, b"BM")}
    common = {name: (our_pixels(tools, name), most) for name, most in allowed.items()
              if most is not None}
    assert (len(allowed), len(common)) == (214, 194)
    return common


def misread(bitmaps, readings):
    return [name for (name, (ours, most)), theirs in zip(bitmaps.items(), readings, strict=True)
            if len(theirs) != len(ours) or difference(ours, theirs) > most]


def test_ffmpeg_reads_the_bitmaps(tools, bitmaps):
    copies = [tools.put(f"ffmpeg/{i}.bmp", (tools.folder / name).read_bytes())
              for i, name in enumerate(bitmaps)]
    assert misread(bitmaps, by_ffmpeg(tools.folder, *copies)) == []


def test_imagemagick_reads_the_bitmaps(tools, bitmaps):
    stream = io.BytesIO(run(tools.folder, "convert", *(f"bmp:{name}" for name in bitmaps),
                            "-depth", "8", "rgba:-"))
    assert misread(bitmaps, [stream.read(len(ours)) for ours, _ in bitmaps.values()]) == []


def test_pillow_reads_the_bitmaps_that_skip_no_pixels(tools, bitmaps):
    def skips(name):
        is_run_length = (tools.folder / name).read_bytes()[30] in (1, 2)
        return is_run_length and 0 in bitmaps[name][0][3::4]

    whole = {name: expected for name, expected in bitmaps.items() if not skips(name)}
    assert len(bitmaps) - len(whole) == 5
    assert misread(whole, [Image.open(tools.folder / name).convert("RGBA").tobytes()
                           for name in whole]) == []


def test_ffmpeg_reads_the_animations(tools):
    copies = [tools.put(f"ffmpeg/{i}.avi", (tools.folder / name).read_bytes())
              for i, name in enumerate(names_of(tools, b"RIFF"))]
    assert len(copies) == 14
    assert b"".join(by_ffmpeg(tools.folder, *copies)) == our_pixels(tools, *copies)


def test_rletopnm_reads_the_utah_files_whose_box_starts_at_0(tools):
    names = names_of(tools, b"\x52\xcc")
    misplaced = []
    for name in names:
        pnm = run(tools.folder, "rletopnm", name)
        assert pnm == run(tools.folder, "rletopnm", name.replace("out/", "in/"))
        theirs = Image.open(io.BytesIO(pnm)).convert("RGBA").tobytes()
        if difference(our_pixels(tools, name), theirs) > 0:
            misplaced.append(name)
    assert (len(names), misplaced) == (4, ["out/tack_w_shadow.rle"])


def test_imagemagick_reads_the_utah_files_that_it_read_before(tools):
    refused = []
    for name in names_of(tools, b"\x52\xcc"):
        readings = [subprocess.run(["convert", f"rle:{path}", "-depth", "8", "rgba:-"],
                                   cwd=tools.folder, capture_output=True).stdout
                    for path in (name, name.replace("out/", "in/"))]
        if readings[0]:
            ours = our_pixels(tools, name)
            assert difference(ours, readings[0]) == 0 and ours[3::4] == readings[0][3::4], name
        else:
            refused.append((name, readings[1]))
    assert refused == [("out/mandrill.rle", b"")]
