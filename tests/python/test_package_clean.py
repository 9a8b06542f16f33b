"""rleguard.clean, and Client.clean, which gives what rle-convert --clean does."""
import struct
from unittest import mock

import pytest

import rleguard
from package_support import CORPUS, samples_in
from tool_support import CHECKER, HANG_SECONDS, RLE_DIB, avi, bmp, dib, dll, two_by_two, utah


def outcome(clean, data, **options):
    try:
        return clean(data, **options)
    except rleguard.Refused as refusal:
        assert not refusal.report
        CHECKER.validate(refusal.report.to_dict())
        return refusal.report


def compare_with_the_client(build_dir, paths, options):
    """Returns how many files were cleaned."""
    cleaned = 0
    with rleguard.Client(tools=build_dir, timeout=HANG_SECONDS, **options) as client:
        for path in paths:
            ours = outcome(rleguard.clean, path.read_bytes(), **options)
            assert ours == outcome(client.clean, path.read_bytes()), path.name
            cleaned += isinstance(ours, bytes)
    return cleaned


@pytest.mark.parametrize("options", [
    {}, {"keep_palette": True, "salvage": True}, {"strict": True, "archives": True},
    {"max_output_bytes": 200, "all_bitmaps": True}, {"formats": ["tbmp"], "max_bytes": 1000}],
    ids=lambda options: "+".join(options) or "default")
def test_every_corpus_file_is_cleaned_or_refused_as_by_the_tool(build_dir, options):
    assert 0 < compare_with_the_client(build_dir, CORPUS, options) < len(CORPUS)


def test_every_sample_is_cleaned_as_by_the_tool(build_dir, shared_dir):
    assert compare_with_the_client(build_dir, samples_in(shared_dir), {}) > 0


def test_cleaning_keeps_the_picture_and_drops_the_rest():
    for data in (RLE_DIB + b"<?php", bmp() + b"<?php", utah(b"<?php\0")):
        cleaned = rleguard.clean(bytearray(data))
        assert b"<?php" not in cleaned and rleguard.validate(cleaned, strict=True)
        assert list(rleguard.images(cleaned)) == list(rleguard.images(data))
        assert rleguard.clean(cleaned) == cleaned


def test_a_file_that_grows_is_cleaned_up_to_the_exact_limit():
    data = avi([two_by_two(1)] + [b""] * 1000)
    cleaned = rleguard.clean(data)
    assert len(cleaned) > len(data) + 4096
    assert rleguard.clean(data, max_output_bytes=len(cleaned)) == cleaned
    with pytest.raises(rleguard.Refused, match="over-limit: .*limit-output-bytes"):
        rleguard.clean(data, max_output_bytes=len(cleaned) - 1)


def test_a_clean_file_that_fails_its_own_check_is_not_returned(monkeypatch):
    monkeypatch.setitem(rleguard._library._CLEAN_OPTIONS, "deny", ["pixels-skipped"])
    with pytest.raises(rleguard.Refused, match="its clean file is invalid"):
        rleguard.clean(bmp(2, 2, b"\2\1\0\1"))


@pytest.mark.parametrize("width, row_bytes, is_returned", [(16380, 16382, False),
                                                           (16382, 16382, True)])
def test_only_the_widest_clean_tbmp_may_have_an_unusual_row(monkeypatch, width, row_bytes,
                                                            is_returned):
    """The writer is replaced by one that gives its input back."""
    data = (struct.pack(">4H", width, 1, row_bytes, 0x0A) + bytes([3, 4, 24, 255])
            + bytes(768 + row_bytes))
    walk_of = rleguard._options.Policy.walk

    def walk_with_that_writer(*arguments, **options):
        return mock.Mock(wraps=walk_of(*arguments, **options), clean=lambda *_: data)

    monkeypatch.setattr(rleguard._options.Policy, "walk", walk_with_that_writer)
    assert (outcome(rleguard.clean, data) == data) == is_returned


def test_only_salvage_takes_an_invalid_file():
    assert outcome(rleguard.clean, bmp()[:-5]).verdict == "invalid"
    assert rleguard.validate(rleguard.clean(bmp()[:-5], salvage=True), strict=True)


def test_archives_and_pngs_are_refused(build_dir):
    with rleguard.Client(tools=build_dir, timeout=HANG_SECONDS, archives=True) as client:
        for data in (dll((2, 7, dib())), b"\x89PNG\r\n\x1a\n" + bytes(30)):
            report = outcome(rleguard.clean, data, archives=True)
            assert report.verdict == "unsupported" and report == outcome(client.clean, data)


@pytest.mark.parametrize("options, error", [
    ({"salvage": 1}, TypeError), ({"keep_palette": "no"}, TypeError),
    ({"max_output_bytes": -1}, ValueError)])
def test_a_wrong_argument_raises(options, error):
    with pytest.raises(error, match=next(iter(options))):
        rleguard.clean(bmp(), **options)
