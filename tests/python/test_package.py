"""rleguard.validate and rleguard.images."""
import array
import hashlib
import inspect
import mmap
import pickle
import re
import subprocess
import sys
import sysconfig
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import pytest

import rleguard
from package_support import CORPUS, each_policy, samples_in, tool_pixels, tool_reports
from tool_support import (CHECKER, REPO, RLE_DIB, SCHEMA, VALID, avi, bmp, dib, dll, grey,
                          two_by_two, utah)


def peak_memory(function):
    tracemalloc.start()
    try:
        function()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


# ---- Reports ----

@each_policy
def test_every_corpus_file_gets_the_report_of_the_tool(build_dir, options, flags):
    for path, expected in zip(CORPUS, tool_reports(build_dir, flags, CORPUS)):
        report = rleguard.validate(path.read_bytes(), **options)
        assert report.to_dict() == expected, path.name
        assert bool(report) == (expected["verdict"] == "valid")


def test_every_sample_gets_the_report_of_the_tool(build_dir, shared_dir):
    paths = samples_in(shared_dir)
    reports = [rleguard.validate(path.read_bytes(), archives=True).to_dict() for path in paths]
    assert reports == tool_reports(build_dir, "--archives", paths)


@pytest.mark.parametrize("comments", [
    b"a=1\0\0b\0", b"cut \xe2\x82 \xed\xa0\x80 \xff \xc3\xa9\0", b"no end", b"x" * 5000 + b"\0"],
    ids=["several", "not UTF-8", "unended", "long"])
def test_comments_are_those_of_the_tool(build_dir, tmp_path, comments):
    (tmp_path / "a").write_bytes(utah(comments) * 3)
    [expected] = tool_reports(build_dir, "", [tmp_path / "a"])
    assert expected["comments"]
    assert rleguard.validate(utah(comments) * 3).to_dict() == expected


def test_a_palette_is_used_as_by_the_tool(build_dir, tmp_path):
    (tmp_path / "palette").write_bytes(b"\1\2\3")
    reports = [rleguard.validate(path.read_bytes(), palette=b"\1\2\3") for path in CORPUS]
    assert [report.to_dict() for report in reports] == tool_reports(
        build_dir, f"-p {tmp_path / 'palette'}", CORPUS)
    assert reports != [rleguard.validate(path.read_bytes()) for path in CORPUS]


def test_a_report_has_the_json_names_as_attributes():
    report = rleguard.validate(bmp()[:-5])
    assert (report.verdict, report.format, report.width) == ("invalid", "bmp", 2)
    finding = report.findings[-1]
    assert (finding.code, finding.rejects, finding.member) == ("pixel-data-truncated", True, None)
    CHECKER.validate(report.to_dict())
    with pytest.raises(AttributeError):
        report.verdict = "valid"


def test_the_guide_names_exactly_the_json_fields_that_a_report_lacks():
    page = (REPO / "docs/uploads.md").read_text(encoding="utf-8")
    named = re.findall(r"`(\w+)`", re.search(r"about the tools' own run:(.*?)\.", page, re.S)[1])
    report = rleguard.validate(bmp()[:-5])
    assert set(named) == {name for name in SCHEMA["properties"] if not hasattr(report, name)}
    assert all(hasattr(report.findings[0], name)
               for name in SCHEMA["$defs"]["finding"]["properties"])


def test_a_report_says_whether_a_fix_would_help():
    assert rleguard.validate(bmp() + b"more", strict=True).fixable
    assert not rleguard.validate(bmp() + b"more").fixable
    assert not rleguard.validate(bmp()[:-5]).fixable


def test_the_digest_is_that_of_the_tool(needs, build_dir):
    needs("SHA256")
    reports = [rleguard.validate(path.read_bytes(), sha256=True, max_bytes=900).to_dict()
               for path in CORPUS]
    assert reports == tool_reports(build_dir, "--sha256 --max-bytes 900", CORPUS)
    data = bmp() + bytes(17 << 20)
    assert rleguard.validate(data, sha256=True).sha256 == hashlib.sha256(data).hexdigest()


def test_a_refusal_names_its_reason_and_can_be_pickled():
    with pytest.raises(rleguard.Refused, match=r"^invalid: .*\[pixel-data-truncated, at") as raised:
        rleguard.images(bmp()[:-5])
    copy = pickle.loads(pickle.dumps(raised.value))
    assert copy.report == rleguard.validate(bmp()[:-5])
    assert str(copy) == str(raised.value)


# ---- Arguments ----

@pytest.mark.parametrize("options, error, message", [
    ({"strick": True}, TypeError, "did you mean 'strict'"),
    ({"strict": "no"}, TypeError, "strict must be True or False"),
    ({"formats": "bmp"}, TypeError, "formats must be a list"),
    ({"formats": 2}, TypeError, "formats must be a list"),
    ({"formats": []}, ValueError, "formats is empty"),
    ({"formats": ["BMP"]}, ValueError, "did you mean 'bmp'"),
    ({"deny": [4]}, TypeError, "deny must hold names"),
    ({"deny": ["trailing_data"]}, ValueError, "did you mean 'trailing-data'"),
    ({"allow": ["header-truncated"]}, ValueError, "cannot be allowed"),
    ({"allow": ["limit-bytes"]}, ValueError, "cannot be allowed"),
    ({"allow": ["idle-data"], "deny": ["idle-data"]}, ValueError, "both allow and deny"),
    ({"max_pixels": -1}, ValueError, "max_pixels must be from 0"),
    ({"max_pixels": 2**64}, ValueError, "max_pixels must be from 0"),
    ({"max_pixels": 1e6}, TypeError, "max_pixels must be an int"),
    ({"max_pixels": True}, TypeError, "max_pixels must be an int"),
    ({"timeout": 0}, ValueError, "timeout must be more than 0"),
    ({"timeout": "1"}, TypeError, "timeout must be a number"),
    ({"sandbox": "require"}, ValueError, "use rleguard.Client"),
    ({"policy": 0}, TypeError, "policy must be a path"),
    ({"palette": "grey.pal"}, TypeError, "palette must be a bytes-like"),
    ({"palette": b"\1\2"}, ValueError, "palette must be RGB triplets"),
])
def test_a_wrong_option_raises_at_the_call(options, error, message):
    for function in (rleguard.validate, rleguard.images, rleguard.clean):
        with pytest.raises(error, match=message):
            function(bmp(), **options)


@pytest.mark.parametrize("data", ["a.bmp", None, 7, REPO])
def test_data_must_be_bytes(data):
    with pytest.raises(TypeError, match="data must be a bytes-like object"):
        rleguard.validate(data)


def test_none_is_the_default_of_every_option():
    assert rleguard.validate(bmp(), **dict.fromkeys(rleguard.Options.__annotations__))


def test_every_option_and_limit_is_documented():
    page = (REPO / "docs/uploads.md").read_text(encoding="utf-8")
    flags = (REPO / "src/tools/text/flags.def").read_text()
    limits = re.findall(r'"--(max-[\w-]+)", 0, BOTH', flags)
    assert limits
    assert {limit.replace("-", "_") for limit in limits} < set(rleguard.Options.__annotations__)
    keywords = inspect.getdoc(rleguard.Options) + inspect.getdoc(rleguard.CleanOptions)
    for name in rleguard.CleanOptions.__annotations__:
        assert f"`{name}`" in page and f"\n{name} " in keywords
    assert all(inspect.getdoc(getattr(rleguard, name)) for name in rleguard.__all__)


def test_the_version_is_that_of_the_tools(build_dir):
    assert rleguard.__version__ in subprocess.check_output(
        [build_dir / "rle-validate", "--version"], text=True).split()


def test_pillow_is_not_needed_without_the_plugin():
    script = "import sys, rleguard; sys.exit('PIL' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


# ---- Buffers and threads ----

def test_any_bytes_like_object_gives_the_same_report():
    data = bmp()
    doubled = bytes(byte for byte in data for _ in range(2))
    for other in (bytearray(data), memoryview(b"ab" + data + b"c")[2:-1], array.array("H", data),
                  memoryview(doubled)[::2], memoryview(data).cast("B", (2, len(data) // 2))):
        assert rleguard.validate(other) == rleguard.validate(data)
    assert rleguard.validate(memoryview(b"")).verdict == "unsupported"


def test_bytes_and_views_of_them_are_not_copied():
    data = bmp() + bytes(8 << 20)
    for source in (data, memoryview(data)[:-1]):
        assert peak_memory(lambda: list(rleguard.images(source))) < 1 << 20


def test_an_input_over_the_limit_is_neither_copied_nor_held():
    data = bytearray(8 << 20)
    assert peak_memory(lambda: rleguard.validate(data, max_bytes=100)) < 1 << 20
    with pytest.raises(rleguard.Refused, match="limit-bytes") as raised:
        rleguard.images(data, max_bytes=100)
    data.clear()  # This raises while any view of it exists.
    assert raised.value.report.size == 8 << 20


@pytest.mark.parametrize("wrap", [lambda data: data, lambda data: memoryview(data).toreadonly()])
def test_a_change_to_the_input_after_the_check_has_no_effect(wrap):
    data = bytearray(bmp(level=1))
    images = rleguard.images(wrap(data))
    data[:] = bmp(level=2)
    assert next(images).pixels == grey(1)


def test_a_change_to_a_file_that_is_mapped_read_only_has_no_effect(tmp_path):
    with open(tmp_path / "a", "w+b", buffering=0) as file:
        file.write(bmp(level=1))
        with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as mapping:
            images = rleguard.images(mapping)
            file.seek(0)
            file.write(bmp(level=2))
            assert next(images).pixels == grey(1)


@pytest.mark.parametrize("stage", ["validate", "decode"])
def test_other_threads_run_during_a_call(stage):
    """With so long an interval, the threads change places only where the GIL is given up."""
    data = avi([(b"\1\1" * 1000 + b"\0\0") * 499 + b"\0\1"] + [b""] * 999, 1000, 500)
    frames = rleguard.images(data)
    go, seen = threading.Event(), []
    thread = threading.Thread(target=lambda: seen.append(go.wait()))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        thread.start()
        go.set()
        for _ in range(1000):
            assert next(frames) if stage == "decode" else rleguard.validate(data)
            if seen:
                break
        assert seen
    finally:
        sys.setswitchinterval(interval)
        thread.join()


def test_a_second_thread_is_kept_out_of_a_context():
    """Threads that share a Pillow image share its context, and the GIL does not protect that."""
    data = bmp(1000, 1000, (b"\1\1" * 1000 + b"\0\0") * 999 + b"\0\1")
    walk, errors = rleguard._native.Walk(data, {}, {}, None), []

    def check_until_refused():
        for _ in range(10_000):
            try:
                if not errors:
                    walk.check(False)
            except RuntimeError as error:
                errors.append(str(error))

    with ThreadPoolExecutor(2) as pool:
        for _ in range(2):
            pool.submit(check_until_refused)
    assert errors == ["another thread is using this image"]


def test_importing_leaves_a_free_threaded_python_free():
    has_gil = getattr(sys, "_is_gil_enabled", lambda: True)()
    assert has_gil != bool(sysconfig.get_config_var("Py_GIL_DISABLED"))


def test_threads_get_their_own_results():
    files = [path.read_bytes() for path in CORPUS] * 4
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(rleguard.validate, files)) == list(map(rleguard.validate, files))


# ---- Images ----

@pytest.mark.parametrize("straight", [False, True])
def test_the_pixels_of_the_valid_corpus_are_those_of_the_tool(build_dir, straight):
    formats = set()
    for path in CORPUS:
        report = rleguard.validate(path.read_bytes(), archives=True)
        if path.parent != VALID or not report:
            continue
        formats.add(report.format)
        images = list(rleguard.images(path.read_bytes(), archives=True, straight_alpha=straight))
        assert len(images) == report.images
        assert all(len(image.pixels) == 4 * image.width * image.height for image in images)
        assert not (straight and any(image.premultiplied for image in images))
        assert b"".join(image.pixels for image in images) == tool_pixels(
            build_dir, path, *["--straight-alpha"] * straight), path.name
    assert formats >= {"rle-dib", "bmp", "avi", "utah", "tbmp", "pe", "mohawk"}


def test_a_fault_after_the_last_image_is_raised_before_the_first():
    with pytest.raises(rleguard.Refused, match="trailing-data"):
        rleguard.images(RLE_DIB + b"more", strict=True)


def test_an_image_says_where_it_is_from():
    [image] = rleguard.images(dll((2, 7, dib(3))), archives=True)
    assert (image.format, image.member, image.pixels) == ("dib", "2/7/1033", grey(3))
    frames = list(rleguard.images(avi([two_by_two(1), b"", two_by_two(2)])))
    assert [(frame.picture, frame.pixels) for frame in frames] == [
        (0, grey(1)), (1, grey(1)), (2, grey(2))]


def test_frames_are_not_all_held_at_once():
    data = avi([b"\0\1"] + [b""] * 99, 512, 512)
    frame_bytes = 4 * 512 * 512
    assert peak_memory(lambda: sum(1 for _ in rleguard.images(data))) < 4 * frame_bytes
