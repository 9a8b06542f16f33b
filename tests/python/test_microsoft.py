"""Bitmaps, AVIs and DLLs: real files, and files that other programs write and read."""
import csv
import hashlib
import io
import itertools
import json
import random
import struct
import subprocess

import pytest
from PIL import Image

from generated_files import generate_files
from tool_support import VALID, codes_of, tools_fixture  # noqa: F401

FFMPEG = ["ffmpeg", "-nostdin", "-v", "error"]


def run(folder, *command):
    return subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, check=True).stdout


def our_pixels(tools, *paths):
    done = tools.convert("-q", "--to", "rgba", "-o", "-", *paths)
    assert done.returncode == 0, done.stderr
    return done.stdout


def by_imagemagick(folder, name):
    return run(folder, "convert", name, "-depth", "8", "rgba:-")


def by_netpbm(folder, name):
    return Image.open(io.BytesIO(run(folder, "bmptopnm", "-quiet", name))).convert("RGBA").tobytes()


def by_ffmpeg(folder, *names):
    """The pixels of each file, from one run."""
    inputs = [word for name in names for word in ("-i", name)]
    outputs = [word for i, name in enumerate(names) for word in (
        "-map", f"{i}:v", "-vsync", "passthrough", "-pix_fmt", "rgba", "-f", "rawvideo",
        f"{name}.rgba")]
    run(folder, *FFMPEG, *inputs, *outputs)
    return [(folder / f"{name}.rgba").read_bytes() for name in names]


def expected_digests(shared_dir, kind):
    with open(shared_dir / f"samples/{kind}.expected.tsv", newline="") as table:
        return list(csv.DictReader(table, delimiter="\t"))


def assert_digests(rows, pixels):
    stream = io.BytesIO(pixels)
    wrong = [row["file"] for row in rows
             if hashlib.sha256(stream.read(4 * int(row["pixels"]))).hexdigest() != row["sha256"]]
    assert not wrong and not stream.read()


def build_dll(tools, resources):
    """Has windres and ld build res.dll of (name, type, path)."""
    script = "".join(f'{name} {kind} "{path}"\n' for name, kind, path in resources)
    tools.put("res.rc", f"LANGUAGE 9, 1\n{script}".encode())
    run(tools.folder, "x86_64-w64-mingw32-windres", "--preprocessor=cat", "res.rc", "res.o")
    run(tools.folder, "x86_64-w64-mingw32-ld", "--dll", "-e", "0", "-o", "res.dll", "res.o")


@pytest.fixture
def written(tools):
    """The names of generated files that other readers support, by format: a few of each depth."""
    entries = generate_files(tools.build_dir, tools.folder / "made", "bmp,avi", sound=100)
    names = {"bmp": [], "avi": []}
    for kind, bits in itertools.product(names, (8, 4)):
        plain = {"header-40", f"depth-{bits}", f"coding-rle{bits}"}
        fitting = [entry for entry in entries if entry["format"] == kind
                   and plain <= set(entry["variant"]) <= plain | {"palette-change"}
                   and 100 < entry["area"] < 10_000
                   and (kind == "bmp" or "palette-change" in entry["variant"])]
        assert len(fitting) >= 3
        names[kind] += [tools.put(entry["file"], entry["path"].read_bytes())
                        for entry in fitting[:3]]
    return names


def test_samples_are_valid_and_give_their_digests(tools, shared_dir):
    rows = expected_digests(shared_dir, "microsoft")
    paths = [shared_dir / "samples/microsoft" / row["file"] for row in rows]
    status, reports = tools.reports(*paths)
    assert (status, len(reports)) == (0, 124)
    assert [(r["images"], r["total_pixels"]) for r in reports] == [
        (int(row["images"]), int(row["pixels"])) for row in rows]
    assert_digests(rows, our_pixels(tools, *paths))
    assert [verdict for _, verdict in tools.verdicts("--strict", *paths)[1]].count("valid") == 110


SIZE_FIELDS = {"file-size-mismatch": 2, "image-size-mismatch": 34}


def test_fixed_samples_decode_as_before_and_differ_only_where_they_were_at_fault(tools, shared_dir):
    originals = {f"in/{path.name}": path.read_bytes() for kind in ("bitmap", "microsoft")
                 for path in (shared_dir / "samples" / kind).iterdir()}
    names = [tools.put(name, data) for name, data in originals.items()]
    pixels, (_, reports) = our_pixels(tools, *names), tools.reports(*names)
    for _ in range(2):
        assert tools.convert("--fix", *names).returncode == 0
        changed = 0
        for name, report in zip(names, reports, strict=True):
            expected, fixed = bytearray(originals[name]), (tools.folder / name).read_bytes()
            cuts = [finding for finding in report["findings"] if finding["code"] == "trailing-data"
                    or (finding["code"], report["format"]) == ("unused-bytes", "bmp")]
            for cut in sorted(cuts, key=lambda finding: -finding["offset"]):
                del expected[cut["offset"]:cut["offset"] + cut["length"]]
            fields = [SIZE_FIELDS[code] for code in codes_of(report) if code in SIZE_FIELDS]
            if cuts and report["format"] == "bmp":
                fields += [2, 10] + ([126] if "embedded-profile" in codes_of(report) else [])
            for at in fields:
                expected[at:at + 4] = fixed[at:at + 4]
            assert fixed == expected, name
            changed += fixed != originals[name]
        assert changed == 9
    assert our_pixels(tools, *names) == pixels
    left = {code for report in tools.reports(*names)[1] for code in codes_of(report)}
    assert not left & {*SIZE_FIELDS, "trailing-data"}


def test_documented_policy_admits_the_samples(tools, shared_dir, repo_dir):
    page = (repo_dir / "docs/formats/microsoft.md").read_text()
    line = page.split("rle-validate --strict --allow")[1].split("FILE")[0].replace("\\", "")
    _, verdicts = tools.verdicts("--strict", "--allow", *line.split(),
                                 shared_dir / "samples/microsoft")
    assert [verdict for _, verdict in verdicts] == ["valid"] * 124


def test_bitmaps_that_imagemagick_writes_give_its_input(tools):
    rng = random.Random(1)
    names, pixels = [], b""
    for width in (1, 2, 3, 4, 37, 300):
        for header in ("BMP3", "BMP"):
            colours = [rng.randbytes(3) for _ in range(40)]
            rgb = b"".join(rng.choice(colours) * rng.choice((1, 2, 9)) for _ in range(30 * width))
            picture = Image.frombytes("RGB", (width, 30), rgb[:90 * width])
            picture.save(tools.folder / "in.ppm")
            names.append(f"{header}-{width}.bmp")
            run(tools.folder, "convert", "in.ppm", "-type", "palette", "-compress", "RLE",
                f"{header}:{names[-1]}")
            pixels += picture.convert("RGBA").tobytes()
    status, reports = tools.reports(*names)
    assert status == 0
    assert [set(codes_of(report)) for report in reports] == [
        {"row-padding-encoded"} if report["width"] % 4 else set() for report in reports]
    assert our_pixels(tools, *names) == pixels


@pytest.mark.parametrize("reader", [by_imagemagick, by_netpbm])
def test_other_readers_agree_on_our_bitmaps(tools, written, reader):
    assert tools.validate("--strict", *written["bmp"]).returncode == 0
    for name in written["bmp"]:
        assert our_pixels(tools, name) == reader(tools.folder, name), name


def test_ffmpeg_agrees_on_our_bitmaps_and_animations(tools, written):
    names = written["bmp"] + written["avi"]
    names += [tools.put(name, (VALID / name).read_bytes())
              for name in ("avi-raw.avi", "avi-rle4-absolute.avi")]
    assert tools.validate("--strict", *names).returncode == 0
    for name, theirs in zip(names, by_ffmpeg(tools.folder, *names)):
        assert our_pixels(tools, name) == theirs, name


def test_animations_that_ffmpeg_muxes_keep_their_pixels(tools, written):
    # FFmpeg would claim 256 colours for a shorter palette.
    source = next(name for name in written["avi"]
                  if struct.unpack_from("<I", (tools.folder / name).read_bytes(), 204) == (256,))
    tools.put("piped.avi", run(
        tools.folder, *FFMPEG, "-i", source, "-f", "lavfi", "-i", "sine=d=0.4",
        "-map", "0", "-c", "copy", "copied.avi",
        "-map", "1", "-map", "0", "-c:v", "copy", "-c:a", "pcm_u8", "sound.avi",
        "-map", "0", "-c:v", "mjpeg", "mjpeg.avi",
        "-map", "0", "-c", "copy", "-f", "avi", "-"))
    _, (copied, sound, piped, mjpeg) = tools.reports("copied.avi", "sound.avi", "piped.avi",
                                                     "mjpeg.avi")
    assert "unused-bytes" not in codes_of(copied) + codes_of(sound)
    assert tools.validate("--strict", "copied.avi").returncode == 0
    assert "avi-index-mismatch" not in codes_of(copied) + codes_of(sound)
    assert codes_of(sound).count("avi-data-unchecked") == 1
    assert sound["unchecked_bytes"] >= 0.4 * 44100
    assert "avi-size-unknown" in codes_of(piped)
    assert (mjpeg["verdict"], codes_of(mjpeg)) == ("unsupported", ["unsupported-variant"])
    pixels = our_pixels(tools, source)
    assert our_pixels(tools, "copied.avi", "sound.avi", "piped.avi") == 3 * pixels


def chunk(tag, *parts):
    data = b"".join(parts)
    return tag + struct.pack("<I", len(data)) + data + bytes(len(data) % 2)


def vprp(aspect, frame, size=68):
    return chunk(b"vprp", struct.pack("<20x2H2I36x", *aspect[::-1], *frame)[:size])


WIDE, TALL = vprp((16, 9), (2, 1)), vprp((3, 4), (2, 1))


@pytest.mark.parametrize("places, expected", [
    ({}, None),
    ({"strl": WIDE}, "16:9"),
    ({"strl": vprp((4, 3), (720, 576))}, "32:15"),
    ({"strl": WIDE + TALL}, "3:4"),
    ({"strl": WIDE + vprp((0, 1), (2, 1)) + vprp((5, 4), (2, 1), 36)}, "16:9"),
    ({"strl": WIDE, "hdrl": TALL}, "3:4"),
    ({"strl": WIDE, "riff": TALL}, "3:4"),
    ({"strl": WIDE, "riff": chunk(b"LIST", b"odml", TALL)}, "3:4"),
    ({"strl": WIDE, "riff": chunk(b"LIST", b"INFO", TALL)}, "16:9"),
    ({"first": WIDE, "last": TALL}, None),
    ({"strl": WIDE, "hdrl": chunk(b"LIST", b"strl", chunk(b"strh", b"txts", bytes(52)),
                                  chunk(b"strf"), TALL)}, "16:9"),
])
def test_clean_copy_has_the_aspect_ratio_that_ffmpeg_finds(tools, places, expected):
    plain = (VALID / "avi-metadata.avi").read_bytes()  # Its frame is 2 by 1.

    def copied(tag):
        start = plain.index(tag) + 8
        return chunk(tag, plain[start:start + struct.unpack_from("<I", plain, start - 4)[0]])

    def at(place):
        return places.get(place, b"")

    def aspect(name):
        streams = run(tools.folder, "ffprobe", "-v", "error", "-of", "json", "-show_streams", name)
        return json.loads(streams)["streams"][0].get("display_aspect_ratio")

    strl = chunk(b"LIST", b"strl", copied(b"strh"), copied(b"strf"), at("strl"))
    tools.put("in.avi", chunk(
        b"RIFF", b"AVI ", chunk(b"LIST", b"hdrl", copied(b"avih"), at("first"), strl, at("hdrl")),
        at("riff"), chunk(b"LIST", b"movi", copied(b"00dc")), at("last")))
    tools.put("out.avi", tools.convert("--clean", "in.avi", "-o", "-", check=True).stdout)
    assert aspect("in.avi") == aspect("out.avi") == expected


def test_dll_from_windres_gives_every_picture(tools, needs):
    needs("PNG")
    members = {"AVI_3": "avi-rle4-absolute.avi", "2_LOGO": "bmp-rle8-wide.bmp",
               "4000_1": "bmp-rle4-wide.bmp", "4006_2": "rle-dib-rgb8-alpha.bin"}
    names = [(3, "AVI"), ("LOGO", "BITMAP"), (1, 4000), (2, 4006)]
    build_dll(tools, [(*name, VALID / file) for name, file in zip(names, members.values())]
              + [(9, 4000, "other")])
    assert tools.validate("--strict", "--archives", "res.dll").returncode == 0
    assert tools.convert("--premultiplied", "res.dll", "-o", "out").returncode == 0
    assert {name: Image.open(io.BytesIO(png)).tobytes() for name, png in tools.files().items()} == {
        f"res_{member}_1033.png": our_pixels(tools, VALID / name)
        for member, name in members.items()}


def test_finding_in_a_dll_has_its_member_and_its_offset_there(tools):
    build_dll(tools, [(1, 4000, "good"), (2, 4000, "bad")])
    start = (tools.folder / "res.dll").read_bytes().rindex((tools.folder / "bad").read_bytes())
    status, (alone, inside) = tools.reports("--archives", "bad", "res.dll")
    assert status == 1 and alone["findings"]
    assert [(f["code"], f["member"], f["offset"] - start) for f in inside["findings"]] == [
        (f["code"], "4000/2/1033", f["offset"]) for f in alone["findings"]]


def test_dll_of_the_rle_dib_samples_gives_their_digests(tools, shared_dir):
    rows = expected_digests(shared_dir, "rle-dib")
    assert len(rows) == 153
    paths = [shared_dir / "samples/rle-dib" / row["file"] for row in rows]
    build_dll(tools, [(i + 1, 4000 if i < 100 else 4006, path) for i, path in enumerate(paths)])
    assert_digests(rows, our_pixels(tools, "res.dll"))

    status, (report,) = tools.reports("--archives", "res.dll")
    assert (status, report["images"]) == (0, sum(int(row["images"]) for row in rows))
    assert report["unchecked_bytes"] == report["size"] - sum(path.stat().st_size for path in paths)
    status, (report,) = tools.reports("res.dll")
    assert (status, codes_of(report)) == (3, ["archive-not-opened"])


def test_bombs_are_over_the_limit_and_nothing_is_written(tools):
    entries = generate_files(tools.build_dir, tools.folder / "made", "bmp,avi,pe", flawed=2)
    bombs = {f"made/{entry['file']}": entry["code"] for entry in entries
             if entry["verdict"] == "over-limit" and entry["file"].startswith(
                 ("bmp.limit-pixels", "avi.", "pe."))}
    assert set(bombs.values()) == {"limit-pixels", "limit-total-pixels", "limit-work"}
    status, reports = tools.reports("--archives", *bombs)
    assert status == 4
    assert {r["path"]: (r["verdict"], codes_of(r)) for r in reports} == {
        name: ("over-limit", [code]) for name, code in bombs.items()}
    done = tools.convert("--to", "rgba", "-o", "-", *bombs)
    assert (done.returncode, done.stdout) == (4, b"")
