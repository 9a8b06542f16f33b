"""rle-convert on directories and lists, with a policy, and with JSON."""
import base64
import hashlib
import io
import os
import resource

import pytest
from PIL import Image

from tool_support import RLE_DIB, bmp, codes_of, grey, parse_report, utah
from tool_support import tools_fixture  # noqa: F401


def convert(tools, *arguments, **options):
    return tools.reports("--to=rgba", *arguments, tool="rle-convert", **options)


def put_tree(tools):
    for level, name in enumerate(["d/a.bmp", "d/x/a.bmp", "d/x/y/b"], 1):
        tools.put(name, bmp(level=level))
    return {"a.rgba": grey(1), "x/a.rgba": grey(2), "x/y/b.rgba": grey(3)}


@pytest.mark.parametrize("argument", ["d", "d/", "./d//", "--files-from=list"])
def test_a_tree_is_kept_and_an_input_that_fails_gets_no_folder(tools, argument):
    expected = put_tree(tools)
    tools.put("d/z/bad", bmp()[:-5])
    tools.put("list", b"d\n")
    status, reports = convert(tools, "-o", "out", argument)
    assert (status, tools.files()) == (1, expected)
    assert [output["name"] for report in reports for output in report["outputs"]] == [
        f"out/{name}" for name in expected]
    assert not (tools.folder / "out/z").exists()


def test_the_output_folder_is_not_searched_however_often_the_run_is_repeated(tools):
    expected = put_tree(tools)
    for _ in range(2):
        status, reports = convert(tools, "-o", "d/x/out", "d")
        assert (status, len(reports), tools.files("d/x/out")) == (0, 3, expected)


@pytest.mark.parametrize("flags", [[], ["-o", "d"]])
def test_outputs_inside_a_searched_directory_do_not_become_inputs(tools, flags):
    expected = put_tree(tools)
    tools.put("first/x/y/c", bmp())
    status, reports = convert(tools, "-j1", *flags, "first", "d")
    assert (status, len(reports)) == (0, 4)
    assert tools.files("d").items() >= expected.items()


def test_a_directory_that_fails_to_open_only_after_the_inventory_is_reported(tools):
    tools.put("d/" * 20 + "a.bmp", bmp())
    os.mkfifo(tools.folder / "first")
    with tools.start("--json", "--to=rgba", "-j1", "-o", "out", "first", "d",
                     tool="rle-convert") as process:
        with open(tools.folder / "first", "wb") as pipe:
            resource.prlimit(process.pid, resource.RLIMIT_NOFILE, (16, 16))
            pipe.write(bmp())
        verdicts = [parse_report(line)["verdict"] for line in process.stdout]
    assert (process.returncode, verdicts) == (5, ["valid", "unreadable"])


def test_the_policy_file_is_not_replaced(tools, needs):
    needs("POLICY")
    tools.put("out/good", b"strict\n")
    result = tools.convert("--clean", "--policy=out/good", "-o", "out", "good")
    assert (result.returncode, tools.files()) == (6, {"good": b"strict\n"})


@pytest.mark.parametrize("inputs", [["good", "out"], ["--files-from=list"], ["--files-from=-"]])
def test_an_input_that_comes_later_is_not_replaced(tools, inputs):
    tools.put("out/good.rgba", bmp(level=2))
    tools.put("list", b"good\nout/good.rgba\n")
    status, reports = convert(tools, "-j1", "-o", "out", *inputs, input=b"good\nout/good.rgba\n")
    assert (status, tools.files()) == (6, {"good.rgba": bmp(level=2)})
    assert [(report["verdict"], report["status"], report["outputs"]) for report in reports] == [
        ("valid", 6, [])] * 2
    assert "input" in reports[0]["error"]


def test_of_two_files_with_one_output_the_first_wins(tools):
    for number in range(50):
        tools.put(f"d/{number}.a", bmp(level=1))
        tools.put(f"d/{number}.b", bmp(level=2))
    status, reports = convert(tools, "-j4", "-o", "out", "d")
    assert [report["status"] for report in reports] == [0, 6] * 50
    assert (status, set(tools.files().values())) == (6, {grey(1)})


def test_a_link_in_the_output_folder_is_not_followed(tools):
    tools.put("d/x/a", bmp())
    tools.put("elsewhere/keep", b"")
    (tools.folder / "out").mkdir()
    (tools.folder / "out/x").symlink_to("../elsewhere")
    assert convert(tools, "--sandbox=off", "-o", "out", "d")[0] == 6
    assert list(tools.files("elsewhere")) == ["keep"]


def test_a_saved_list_on_standard_input_is_read_from_where_it_stands(tools):
    tools.put("out/good.rgba", b"older")
    with open(tools.folder / tools.put("list", b"bad\0good\0"), "rb", buffering=0) as file:
        file.seek(4)
        assert convert(tools, "-0", "--files-from=-", "-o", "out", stdin=file)[0] == 0
    assert tools.files() == {"good.rgba": grey(1)}


def test_a_piped_list_gets_each_answer_once_its_files_are_there(tools):
    with tools.start("--json", "--to=rgba", "-0", "--files-from=-", "-o", "out",
                     tool="rle-convert") as process:
        process.stdin.write(b"good\0")
        assert parse_report(process.stdout.readline())["status"] == 0
        assert tools.files() == {"good.rgba": grey(1)}
    assert process.returncode == 0


@pytest.mark.parametrize("target", ["rgba", "rle-dib"])
@pytest.mark.parametrize("flags, status", [
    ([], 0), (["--strict"], 1), (["--strict", "--allow=trailing-data"], 0),
    (["--deny=trailing-data"], 1), (["--format=bmp"], 1), (["--format=rle-dib"], 0)])
def test_the_policy_decides_what_is_written(tools, target, flags, status):
    result = tools.convert(f"--to={target}", "-o", "out", *flags, "padded")
    assert (result.returncode, len(tools.files())) == (status, 1 - status)


def test_the_report_is_that_of_rle_validate_and_names_the_outputs(tools, needs):
    needs("SHA256")
    names = ["good", "bad", "other", "huge", "missing", tools.put(b"\xff", utah(b"a=b\0"))]
    _, reports = convert(tools, "--sha256", "-o", "out", *names)
    assert [report.pop("status") for report in reports] == [0, 1, 3, 4, 5, 0]
    outputs = [report.pop("outputs") for report in reports]
    assert reports == tools.reports("--sha256", *names)[1]
    assert outputs[0] == [{"name": "out/good.rgba", "size": 16, "width": 2, "height": 2}]
    assert outputs[1:5] == [[]] * 4
    assert base64.b64decode(outputs[5][0]["name_base64"]) == b"out/\xff.rgba"


def test_the_text_report_has_the_digest(tools, needs):
    needs("SHA256")
    result = tools.convert("--to=rle-dib", "--sha256", "-o", "out", tools.put("a", RLE_DIB))
    assert hashlib.sha256(RLE_DIB).hexdigest().encode() in result.stderr


@pytest.mark.parametrize("flags, cut, verdict, status", [
    ([], 0, "valid", 0), ([], 20, "invalid", 1), (["--max-pixels=5"], 0, "over-limit", 4),
    (["--slices=9,9,9,9"], 0, "valid", 2), (["--image=1"], 0, "valid", 2)])
def test_the_report_on_a_png(tools, needs, flags, cut, verdict, status):
    needs("PNG")
    png = io.BytesIO()
    Image.new("RGBA", (3, 2)).save(png, "PNG")
    tools.put("a.png", png.getvalue()[:-cut or None])
    _, [report] = convert(tools, "--to=rle-dib", *flags, "a.png")
    assert (report["format"], report["verdict"], report["status"]) == ("png", verdict, status)
    assert len(report["outputs"]) == (status == 0)
    if verdict == "valid":
        assert (report["images"], report["width"], report["height"]) == (1, 3, 2)
    _, [report] = convert(tools, "--to=rle-dib", "--format=bmp", "a.png")
    assert report["verdict"] == "invalid" and codes_of(report) != []


@pytest.mark.parametrize("flags, message", [
    (["--json", "-o-", "good"], b"--framed gives both"), (["--files-from=good"], b"needs -o")])
def test_flags_that_leave_the_outputs_no_place_are_refused(tools, flags, message):
    result = tools.convert(*flags)
    assert (result.returncode, result.stdout) == (2, b"") and message in result.stderr
