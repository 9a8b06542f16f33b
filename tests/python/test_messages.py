"""A finding says why: it names the variant, or gives the numbers that disagree."""
import pytest

from tool_support import INVALID, avi, tools_fixture  # noqa: F401

ABOUT_A_NUMBER = """
    archive-size-mismatch archive-truncated avi-chunk-truncated avi-frame-count-mismatch
    avi-index-mismatch avi-palette-change-invalid bitmap-truncated buffer-size-too-small
    channel-count-unusual channel-out-of-range colormap-too-large colormap-truncated
    colormap-unusual comment-truncated data-outside-box dimension-too-large header-truncated
    member-index-invalid member-name-invalid member-out-of-bounds operand-too-large output-overrun
    output-short reference-before-start resource-data-out-of-bounds resource-depth-invalid
    resource-name-out-of-bounds row-bytes-invalid row-bytes-unusual section-misaligned
    section-overlap size-over-32767 table-out-of-bounds
""".split()


@pytest.mark.parametrize("code", ABOUT_A_NUMBER)
def test_a_finding_about_a_number_gives_both(tools, code):
    _, reports = tools.reports("--archives", *sorted(INVALID.glob(f"{code}.*")))
    assert reports
    for report in reports:
        finding = next(f for f in report["findings"] if f["code"] == code)
        detail = finding["message"].rpartition("(")[2]
        assert str(finding["expected"]) in detail and str(finding["actual"]) in detail, finding


@pytest.mark.parametrize("name, start", [
    ("PNG", b"\x89PNG\r\n\x1a\n"), ("JPEG", b"\xff\xd8\xff\xe0"), ("GIF", b"GIF89a"),
    ("GIF", b"GIF87a"), ("a damaged icon or cursor", b"\0\0\2\0\1\0"), ("ZIP", b"PK\3\4"),
    ("ZIP", b"PK\5\6")])
def test_a_common_format_is_named(tools, name, start):
    tools.put("a", start + bytes(40))
    for options, code in (((), "unknown-format"), (("--format", "bmp"), "bad-magic")):
        [finding] = tools.reports(*options, "a")[1][0]["findings"]
        assert finding["code"] == code and finding["message"].endswith(f"{name})")


@pytest.mark.parametrize("codec, words", [
    (b"MJPG", "the codec MJPG"), (b"a%e\x1b", "the codec a?e?"), (bytes(4), "uncompressed video"),
    (b"\3\0\0\0", "the codec number 3")])
def test_an_avi_of_another_codec_names_it(tools, codec, words):
    data = avi([b"\0\1"])
    at = data.index(b"strf") + 8 + 16
    tools.put("a", data[:at] + codec + data[at + 4:])
    [finding] = tools.reports("a")[1][0]["findings"]
    assert finding["message"].endswith(f"({words})")


def test_no_pictures_tells_an_empty_program_from_a_packed_one(tools):
    _, (empty, packed) = tools.reports("--archives", INVALID / "no-pictures.dll",
                                       INVALID / "unsupported-variant.pe.dll")
    assert [f["code"] for f in empty["findings"]] == ["unsupported-variant", "no-pictures"]
    [finding] = packed["findings"]
    assert finding["message"].endswith("(a packed program)")
