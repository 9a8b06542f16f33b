"""examples/zip_gate.py, with ordinary ZIPs and hostile ones."""
import importlib.util
import io
import random
import stat
import struct
import sys
import tracemalloc
import warnings
import zipfile
import zlib

import pytest

import rleguard
from package_support import new_client_fixture  # noqa: F401
from tool_support import REPO, bmp

spec = importlib.util.spec_from_file_location("zip_gate", REPO / "examples/zip_gate.py")
zip_gate = importlib.util.module_from_spec(spec)
spec.loader.exec_module(zip_gate)


@pytest.fixture(name="gate")
def gate_fixture(new_client):
    with new_client() as client:
        yield lambda data: zip_gate.clean_pictures(data, client)


def zip_of(*entries, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive, warnings.catch_warnings(action="ignore"):
        for name, data in entries:
            archive.writestr(name, data)
    return file.getvalue()


def with_stated_size(data, size):
    at = data.rindex(b"PK\1\2") + 24
    return data[:at] + struct.pack("<I", size) + data[at + 4:]


def test_a_skin_gives_a_zip_of_clean_copies_and_replaces_no_file(needs, build_dir, tmp_path,
                                                                 monkeypatch, capsys):
    needs("SANDBOX")
    needs("SHA256")
    monkeypatch.setenv("PATH", str(build_dir))
    (tmp_path / "in.zip").write_bytes(zip_of(
        ("skin/", b""), ("skin\\MAIN.BMP", bmp() + b"<?php"), ("./é b.bmp", bmp()),
        ("run.exe", b"MZ"), ("__MACOSX/skin/._MAIN.BMP", b"metadata")))
    arguments = [REPO / "policies/clean.policy", tmp_path / "in.zip", tmp_path / "out.zip"]
    assert zip_gate.main(arguments) == 0
    assert "run.exe" in capsys.readouterr().out
    assert zip_gate.main(arguments) == 1
    with zipfile.ZipFile(tmp_path / "out.zip") as result:
        assert {name: result.read(name) for name in result.namelist()} == dict.fromkeys(
            ["skin/MAIN.BMP", "é b.bmp"], rleguard.clean(bmp()))


@pytest.mark.parametrize("name", [
    "../a.bmp", "a/../../b.bmp", "..\\a.bmp", "/a.bmp", "C:a.bmp", "a//b.bmp", "a /b.bmp",
    "NUL.bmp", "a\n.bmp", "a\x1b[2J.bmp", "a\u202e.bmp", "a" * 252 + ".bmp"])
def test_an_odd_name_is_refused_and_shown_as_text(gate, name):
    with pytest.raises(zip_gate.BadZip, match="not a plain relative path") as refusal:
        gate(zip_of((name, bmp())))
    assert str(refusal.value).isprintable()


@pytest.mark.skipif(sys.version_info < (3, 12), reason="zipfile reads a second name from 3.12 on")
def test_an_entry_with_two_names_is_judged_by_the_one_that_its_copy_would_get(gate):
    entry = zipfile.ZipInfo("run.php")
    entry.extra = struct.pack("<HHBI5s", 0x7075, 10, 1, zlib.crc32(b"run.php"), b"b.bmp")
    copies, left_out = gate(zip_of(("a.bmp", bmp()), (entry, bmp())))
    assert (list(copies), left_out) == (["a.bmp"], ["run.php"])


def test_each_other_fault_is_named(gate):
    link = zipfile.ZipInfo("a.bmp")
    link.external_attr = stat.S_IFLNK << 16
    good = zip_of(("a.bmp", bmp()))
    for data, reason in [
            (zip_of(("a.bmp", bmp()), ("b.bmp", bmp()[:-5])), "'b.bmp': invalid"),
            (zip_of(("a.bmp", bmp()), ("A.BMP", bmp())), "same name"),
            (zip_of((link, bmp())), "a link"), (zip_of(("a.txt", b"")), "no pictures"),
            (zip_of(*((str(number), b"") for number in range(1001))), "too many entries"),
            (zip_of(("a.bmp", bmp()), method=zipfile.ZIP_BZIP2), "neither stored nor deflated"),
            (with_stated_size(good, 1 << 31), "stated size"), (with_stated_size(good, 9), "CRC"),
            (bytes(16 << 20) + good, "ZIP is too large"), (b"text", "not a zip")]:
        with pytest.raises(zip_gate.BadZip, match=reason):
            gate(data)


def test_a_bomb_is_unpacked_only_up_to_the_limit(gate, monkeypatch):
    monkeypatch.setattr(zip_gate, "MAX_TOTAL_BYTES", 1 << 16)
    bomb = zip_of(("a.bmp", bytes(16 << 20)))
    tracemalloc.start()
    try:
        for data, reason in [(bomb, "pictures are too large"), (with_stated_size(bomb, 9), "CRC")]:
            with pytest.raises(zip_gate.BadZip, match=reason):
                gate(data)
        assert tracemalloc.get_traced_memory()[1] < 1 << 20
    finally:
        tracemalloc.stop()
    for picture, reason in [(bmp() + bytes(4000), "pictures"), (bmp(), "clean copies")]:
        with pytest.raises(zip_gate.BadZip, match=f"{reason} are too large"):
            gate(zip_of(*((f"{number}.bmp", picture) for number in range(100))))


def test_a_damaged_zip_raises_nothing_else(gate):
    good, chance, refused = zip_of(("é.bmp", bmp())), random.Random(1), 0
    for _ in range(1000):
        data = bytearray(good)
        for _ in range(2):
            data[chance.randrange(len(data))] = chance.choice([0, 1, 0x20, 0x40, 0xFF])
        try:
            assert list(gate(bytes(data))[0].values()) == [rleguard.clean(bmp())]
        except zip_gate.BadZip:
            refused += 1
    assert 0 < refused < 1000
