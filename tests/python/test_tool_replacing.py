"""What rle-convert does to a file that has an output's name already."""
import errno
import os
import stat
import struct
import tempfile
from pathlib import Path

import pytest

from tool_support import avi, bmp, grey, two_by_two, tools_fixture  # noqa: F401

MOVIE = avi([two_by_two(1), two_by_two(2)])
REPLACING = pytest.mark.parametrize("flags, name", [
    (["--to=rgba", "--force", "good"], "good.rgba"),
    (["--to=rgba", "-oout", "a.avi"], "out/a_img0.rgba"),
    (["--clean", "-oout", "good"], "out/good"),
    (["--fix", "a.bmp"], "a.bmp")], ids=["force", "folder", "clean", "fix"])
OLDER = bmp() + b"older"


@pytest.fixture(autouse=True)
def movie(tools):
    tools.put("a.avi", MOVIE)


def mode_of(path):
    return stat.S_IMODE(path.stat().st_mode)


@pytest.mark.parametrize("older", [b"mine", b"", grey(2), grey(1) + b"\0", grey(1)[:-1]])
@pytest.mark.parametrize("argument", ["d/a.bmp", "d"])
def test_without_a_folder_other_content_is_replaced_only_by_force(tools, older, argument):
    tools.put("d/a.bmp", bmp())
    tools.put("d/a.rgba", older)
    flags = ["--to=rgba", "--include=*.bmp", argument]
    result = tools.convert(*flags)
    assert (result.returncode, tools.files("d")) == (6, {"a.bmp": bmp(), "a.rgba": older})
    assert b"--force" in result.stderr
    for more in (["--force"], []):
        assert tools.convert(*flags, *more).returncode == 0
        assert tools.files("d") == {"a.bmp": bmp(), "a.rgba": grey(1)}


def test_one_file_with_other_content_keeps_back_all_of_an_input(tools):
    tools.put("d/a_img1.rgba", b"mine")
    assert tools.convert("--to=rgba", tools.put("d/a.avi", MOVIE)).returncode == 6
    assert sorted(os.listdir(tools.folder / "d")) == ["a.avi", "a_img1.rgba"]


def test_a_link_is_replaced_only_by_force_and_an_input_never(tools):
    (tools.folder / "good.rgba").symlink_to(tools.put("same", grey(1)))
    assert tools.convert("--to=rgba", "good").returncode == 6
    assert (tools.folder / "good.rgba").is_symlink()
    assert tools.convert("--to=rgba", "--force", tools.put("b.rgba", bmp())).returncode == 6
    assert (tools.folder / "b.rgba").read_bytes() == bmp()


@REPLACING
@pytest.mark.parametrize("mode", [0o600, 0o444, 0o666, 0o750, 0o4755], ids=oct)
def test_a_replacement_keeps_the_mode_and_a_new_file_follows_the_umask(tools, flags, name, mode):
    path = tools.folder / tools.put(name, OLDER)
    path.chmod(mode)
    assert tools.convert(*flags, umask=0o027).returncode == 0
    assert path.read_bytes() != OLDER and mode_of(path) == mode & 0o777
    if "a.avi" in flags:
        assert mode_of(tools.folder / "out/a_img1.rgba") == 0o640


@REPLACING
def test_a_replacement_opens_a_file_to_no_other_group(tools, flags, name):
    if os.geteuid() != 0:
        pytest.skip("only root can give a file away")
    path = tools.folder / tools.put(name, OLDER)
    os.chown(path, 1234, 5678)
    path.chmod(0o664)
    assert tools.convert(*flags).returncode == 0
    assert (path.stat().st_uid, path.stat().st_gid, mode_of(path)) == (
        (1234, 5678, 0o664) if "--fix" in flags else (0, os.getegid(), 0o644))


def set_acl(path, kind):
    """The owner and user 1234 may read and write; the group and all others may do nothing."""
    entries = [(1, 6, -1), (2, 6, 1234), (4, 0, -1), (16, 6, -1), (32, 0, -1)]
    try:
        os.setxattr(path, f"system.posix_acl_{kind}", struct.pack("<I", 2) + b"".join(
            struct.pack("<HHi", *entry) for entry in entries))
    except OSError as error:
        pytest.skip(f"needs a file system with ACLs: {error}")


@REPLACING
@pytest.mark.parametrize("kind", ["access", "default"])
def test_a_file_is_not_replaced_by_one_with_another_acl(tools, flags, name, kind):
    path = tools.folder / tools.put(name, OLDER)
    set_acl(path if kind == "access" else path.parent, kind)
    before = tools.files(".")
    result = tools.convert(*flags)
    assert (result.returncode, tools.files(".")) == (6, before)
    assert b"access control list" in result.stderr


@REPLACING
def test_a_file_with_the_acl_of_its_folder_is_replaced(tools, flags, name):
    path = tools.folder / name
    path.parent.mkdir(exist_ok=True)
    set_acl(path.parent, "default")
    path.write_bytes(OLDER)
    acl = os.getxattr(path, "system.posix_acl_access")
    assert tools.convert(*flags).returncode == 0
    assert path.read_bytes() != OLDER and os.getxattr(path, "system.posix_acl_access") == acl


@REPLACING
def test_the_older_file_stays_unless_the_new_one_is_synced(tools, needs, flags, name):
    needs("SANDBOX")
    tools.make_fail("fsync", errno.EIO)
    tools.put(name, OLDER)
    before = tools.files(".")
    assert (tools.convert(*flags).returncode, tools.files(".")) == (6, before)
    assert list(tools.folder.rglob(".rle-convert*")) == []
    assert tools.convert("--to=rgba", "-o", "new", "good").returncode == 0


def test_files_are_written_where_no_hidden_folder_can_be_made(tools, needs):
    needs("SANDBOX")
    tools.make_fail("mkdirat", errno.EACCES)
    tools.put("out/a_img0.rgba", OLDER)
    assert tools.convert("--to=rgba", "-oout", "a.avi").returncode == 0
    assert tools.files() == {"a_img0.rgba": grey(1), "a_img1.rgba": grey(2)}


def test_one_run_writes_to_two_file_systems(tools):
    if not os.access("/dev/shm", os.W_OK) or (
            os.stat("/dev/shm").st_dev == tools.folder.stat().st_dev):
        pytest.skip("needs /dev/shm as a second file system")
    with tempfile.TemporaryDirectory(dir="/dev/shm") as other:
        Path(other, "b.avi").write_bytes(MOVIE)
        Path(other, "b_img0.rgba").write_bytes(OLDER)
        assert tools.convert("--to=rgba", "-j1", "--force", "good", f"{other}/b.avi"
                             ).returncode == 0
        assert tools.files(other) == {"b.avi": MOVIE, "b_img0.rgba": grey(1),
                                      "b_img1.rgba": grey(2)}
    assert list(tools.folder.glob(".rle-convert*")) == []
