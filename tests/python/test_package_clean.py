"""rleguard.clean, and Client.clean, which gives what rle-convert --clean does."""
import copy
import io
import pickle

import pytest
from PIL import Image

import rleguard
from package_support import CORPUS, new_client_fixture, samples_in  # noqa: F401
from tool_support import CHECKER, RLE_DIB, avi, bmp, dib, dll, two_by_two, utah


def outcome(clean, data, **options):
    try:
        return clean(data, **options)
    except rleguard.Refused as refusal:
        assert not refusal.report
        CHECKER.validate(refusal.report.to_dict())
        return refusal.report


def compare_with_the_client(new_client, paths, options):
    """Returns how many files were cleaned."""
    cleaned = 0
    with new_client(**options) as client:
        for path in paths:
            ours = outcome(rleguard.clean, path.read_bytes(), **options)
            theirs = outcome(client.clean, path.read_bytes())
            assert ours == theirs, path.name
            if isinstance(ours, bytes):
                assert (ours.dropped, ours.report) == (theirs.dropped, theirs.report), path.name
                cleaned += 1
    return cleaned


@pytest.mark.parametrize("options", [
    {}, {"keep_palette": True, "salvage": True}, {"strict": True, "archives": True},
    {"max_output_bytes": 200, "all_bitmaps": True}, {"formats": ["tbmp"], "max_bytes": 1000},
    {"background": "#ff8000"}],
    ids=lambda options: "+".join(options) or "default")
def test_every_corpus_file_is_cleaned_or_refused_as_by_the_tool(new_client, options):
    assert 0 < compare_with_the_client(new_client, CORPUS, options) < len(CORPUS)


def test_every_sample_is_cleaned_as_by_the_tool(new_client, shared_dir):
    assert compare_with_the_client(new_client, samples_in(shared_dir), {}) > 0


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


def test_a_copy_names_its_losses_and_has_the_report_of_the_original(new_client):
    data = utah(b"secret\0")
    with new_client() as client:
        for cleaned in (rleguard.clean(data), client.clean(data)):
            assert isinstance(cleaned, bytes) and "comments" in cleaned.dropped
            assert (cleaned.report.size, cleaned.report.comments) == (len(data), ("secret",))
            assert cleaned.report.to_dict()["dropped"] == list(cleaned.dropped)
            assert rleguard.clean(cleaned).dropped == client.clean(cleaned).dropped == ()


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_a_copy_keeps_its_losses_when_it_is_pickled(protocol):
    cleaned = rleguard.clean(bmp() + b"<?php")
    for twin in (pickle.loads(pickle.dumps(cleaned, protocol)), copy.deepcopy(cleaned)):
        assert (twin, twin.report) == (cleaned, cleaned.report)
        assert "hidden-bytes" in twin.dropped


@pytest.mark.parametrize("colour", ["0A14FF", "#0a14ff", (10, 20, 255), 0x0A14FF])
def test_a_background_shows_where_the_picture_is_clear(colour):
    picture = Image.frombytes("RGBA", (2, 1), bytes([1, 2, 3, 255, 0, 0, 0, 0]))
    picture.save(file := io.BytesIO(), "BMP")
    cleaned = rleguard.clean(file.getvalue(), background=colour)
    assert next(rleguard.images(cleaned)).pixels == bytes([1, 2, 3, 255, 10, 20, 255, 255])
    assert "alpha" in cleaned.dropped


def test_only_salvage_takes_an_invalid_file():
    assert outcome(rleguard.clean, bmp()[:-5]).verdict == "invalid"
    cleaned = rleguard.clean(bmp()[:-5], salvage=True)
    assert rleguard.validate(cleaned, strict=True)
    assert "damage" in cleaned.dropped and cleaned.report.verdict == "invalid"
    with pytest.raises(rleguard.Refused, match="pixel-data-truncated.*limit-output-bytes"):
        rleguard.clean(bmp()[:-5], salvage=True, max_output_bytes=10)


def test_archives_and_pngs_are_refused(new_client):
    with new_client(archives=True) as client:
        for data in (dll((2, 7, dib())), b"\x89PNG\r\n\x1a\n" + bytes(30)):
            report = outcome(rleguard.clean, data, archives=True)
            assert report.verdict == "unsupported" and report == outcome(client.clean, data)


@pytest.mark.parametrize("options, error", [
    ({"salvage": 1}, TypeError), ({"keep_palette": "no"}, TypeError),
    ({"max_output_bytes": -1}, ValueError), ({"background": "red"}, ValueError),
    ({"background": (1, 2)}, ValueError), ({"background": (1, 2, 256)}, ValueError),
    ({"background": 1 << 24}, ValueError), ({"background": True}, TypeError)])
def test_a_wrong_argument_raises(options, error):
    with pytest.raises(error, match=next(iter(options))):
        rleguard.clean(bmp(), **options)
