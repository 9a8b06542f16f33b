"""The report on a nine-patch has all that is needed to encode it again."""
import itertools
import random

import pytest
from PIL import Image

from tool_support import dll, tools_fixture  # noqa: F401


@pytest.fixture(name="encode")
def encode_fixture(tools, needs):
    needs("PNG")
    noise = random.Random(1).randbytes(3 * 12 * 11)
    Image.frombytes("RGB", (12, 11), noise).save(tools.folder / "art.png")

    def encode(*flags, source="art.png"):
        result = tools.convert("--to=rle-dib", "-o-", *flags, source)
        assert result.returncode == 0, result.stderr
        return result.stdout
    return encode


def outputs_of(tools, data, *flags):
    _, [report] = tools.reports("-oout", *flags, tools.put("a.bin", data), tool="rle-convert")
    assert report["outputs"]
    return report["outputs"]


@pytest.mark.parametrize("slices, dpi, hint", zip(
    itertools.product((0, 1), (0, 2), (0, 3), (0, 4)), itertools.cycle((0, 96, 144)),
    itertools.cycle(([], ["--hint"]))))
def test_a_nine_patch_comes_back_from_its_png_and_its_report(tools, encode, slices, dpi, hint):
    original = encode("--slices=%d,%d,%d,%d" % slices, f"--dpi={dpi}", *hint)
    [output] = outputs_of(tools, original, "--compose")
    assert (output["slices"], output["dpi"]) == (list(slices), dpi)
    assert original == encode("--slices=%d,%d,%d,%d" % tuple(output["slices"]),
                              f"--dpi={output['dpi']}", *["--hint"] * output.get("hint", False),
                              source=output["name"])


def test_each_tile_has_the_slices_of_its_own_picture(tools, encode):
    archive = dll((4000, 1, encode("--slices=1,2,3,4")), (4000, 2, encode("--slices=0,0,5,0")))
    assert [output["slices"] for output in outputs_of(tools, archive)] == (
        9 * [[1, 2, 3, 4]] + 2 * [[0, 0, 5, 0]])


def test_slices_that_might_not_fit_the_output_are_left_out(tools, encode):
    whole = encode("--slices=1,2,3,4")
    for data, flag in [(whole, "--size=30x30"), (whole, "--dpi=192"), (whole[:-30], "--salvage"),
                       (tools.files(".")["good"], "--compose")]:
        assert not any("slices" in output for output in outputs_of(tools, data, flag)), flag
