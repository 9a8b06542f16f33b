"""Clean copies of real and generated files: every reader shows the picture of the original.

Run pytest with -s to see each reader's counts.
"""
import functools

import pytest

import generated_pictures
from clean_support import (BACKGROUND, changed_pictures, clean, has_alpha, misread, readers_of,
                           shape_and_rate, skip_unless_chosen)
from tool_support import Tools

GENERATORS = {"bmp": generated_pictures.bitmaps, "avi": generated_pictures.animations,
              "utah": generated_pictures.utah_files}
SAMPLES = {"bmp": ["bitmap/*", "microsoft/*.bmp", "microsoft/*.dib", "microsoft/*.rle"],
           "avi": ["microsoft/*.avi"], "utah": ["utah/*"]}
COUNTS = {("generated", "bmp"): 375, ("generated", "avi"): 58, ("generated", "utah"): 131,
          ("samples", "bmp"): 219, ("samples", "avi"): 14, ("samples", "utah"): 4}
WAYS = {"plain": [], "background": ["--background", BACKGROUND], "palette": ["--keep-palette"]}

each_kind = pytest.mark.parametrize("kind", GENERATORS)
each_way = pytest.mark.parametrize("way", WAYS)


@pytest.fixture(name="source", params=["generated", "samples"])
def source_fixture(request):
    """Each test of the samples is skipped here if they are missing."""
    if request.param == "samples":
        request.getfixturevalue("shared_dir")
    return request.param


@pytest.fixture(scope="module", name="tools")
def shared_tools(build_dir, tmp_path_factory):
    return Tools(build_dir, tmp_path_factory.mktemp("readers"))


@pytest.fixture(scope="module", name="originals")
def originals_fixture(request):
    """originals(source, kind) gives files by name."""
    @functools.cache
    def originals(source, kind):
        if source == "generated":
            files = GENERATORS[kind]()
        else:
            samples = request.getfixturevalue("shared_dir") / "samples"
            files = {path.name: path.read_bytes()
                     for pattern in SAMPLES[kind] for path in sorted(samples.glob(pattern))}
        assert len(files) == COUNTS[source, kind]
        return files
    return originals


@pytest.fixture(scope="module", name="copies")
def copies_fixture(tools, originals):
    """copies(source, kind, way) gives their clean copies by name."""
    return functools.cache(
        lambda source, kind, way: clean(tools, originals(source, kind), *WAYS[way]))


def data_of(copies):
    return {name: copy.data for name, copy in copies.items()}


@each_kind
@each_way
def test_a_copy_shows_what_could_be_seen(tools, originals, copies, source, kind, way):
    files = originals(source, kind)
    assert changed_pictures(tools, files, copies(source, kind, way), way == "background") == {}


@each_kind
@each_way
def test_a_copy_is_strictly_valid_and_cleans_to_itself(tools, copies, source, kind, way):
    files = data_of(copies(source, kind, way))
    again = clean(tools, files, "--strict", *WAYS[way])
    assert [name for name, copy in again.items() if copy.data != files[name] or copy.dropped] == []


@each_kind
def test_a_background_takes_away_alpha_and_nothing_else(copies, source, kind):
    plain = copies(source, kind, "plain")
    for name, copy in copies(source, kind, "background").items():
        assert not has_alpha(copy.pictures), name
        if has_alpha(plain[name].pictures):
            assert "alpha" in copy.dropped, name
        else:
            assert copy == plain[name], name


@pytest.mark.parametrize("kind, reader",
                         [(kind, reader) for kind in GENERATORS for reader in readers_of(kind)])
def test_a_reader_shows_our_picture(tools, build_options, copies, source, kind, reader):
    """Copies that an option leaves as they are would only be read twice."""
    skip_unless_chosen(reader, build_options)
    plain = copies(source, kind, "plain")
    faults = {}
    for way in WAYS:
        chosen = {f"{name}, {way}": copy for name, copy in copies(source, kind, way).items()
                  if way == "plain" or copy.data != plain[name].data}
        print(f"{source}, {way}: ", end="")
        faults |= misread(tools, reader, kind, chosen)
    assert not faults, "\n".join(f"{name}: {fault}" for name, fault in faults.items())


def test_ffmpeg_plays_a_copy_at_the_same_shape_and_rate(tools, build_options, originals, copies,
                                                        source):
    skip_unless_chosen("ffmpeg", build_options)
    before, after = ({name: shape_and_rate(tools, data) for name, data in files.items()}
                     for files in (originals(source, "avi"),
                                   data_of(copies(source, "avi", "plain"))))
    assert after == before
    ratios = {stream["sample_aspect_ratio"] for stream in before.values()}
    assert len(ratios) > 10 or source == "samples"
