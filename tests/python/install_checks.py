"""Each way to install or embed rleguard. scripts/dev/test-install runs these; ctest does not."""
import json
import os
import shlex
import subprocess
import tarfile
from pathlib import Path

import pytest
from PIL import Image

# A BMP of one RLE8 run: two pixels of the only colour, (3, 2, 1).
PICTURE = bytes.fromhex("424d 3e000000 00000000 3a000000"
                        "28000000 02000000 01000000 0100 0800 01000000 04000000"
                        "00000000 00000000 01000000 00000000"
                        "01020300 0200 0001")
PIXELS = bytes([3, 2, 1, 255] * 2)


def run(*command, status=0, stdin=b"", cwd=None, **environment):
    done = subprocess.run(command, input=stdin, capture_output=True, cwd=cwd,
                          env={**os.environ, **{k: str(v) for k, v in environment.items()}})
    assert done.returncode == status, (done.stdout + done.stderr).decode(errors="replace")
    return done.stdout


def assert_example_works(program, **environment):
    assert run(program, stdin=PICTURE, **environment).endswith(b"ENDHDR\n" + PIXELS)
    assert run(program, stdin=PICTURE[:-3], status=1, **environment) == b""


def assert_cmake_project_works(source, build, *options):
    run("cmake", "-S", source, "-B", build, *options)
    run("cmake", "--build", build)
    for name, shared in (("decode", True), ("decode_static", False)):
        assert_example_works(build / name)
        assert (b"[librleguard.so.1]" in run("readelf", "--dynamic", build / name)) == shared


@pytest.fixture(scope="module")
def deb(build_dir, tmp_path_factory):
    folder = tmp_path_factory.mktemp("deb")
    run("cpack", "--config", build_dir / "CPackConfig.cmake", "-B", folder, cwd=folder)
    [package] = folder.glob("rleguard_*.deb")
    return package


@pytest.fixture(scope="module")
def clone_build(repo_dir, tmp_path_factory):
    """The plain commands on a clone, with clang, as the other build is gcc's."""
    clone = tmp_path_factory.mktemp("clone") / "with space"
    run("git", "clone", repo_dir.as_uri(), clone)
    run("cmake", "-S", ".", "-B", "build", "-DRLG_WERROR=ON", cwd=clone, CC="clang")
    run("cmake", "--build", "build", cwd=clone)
    return clone / "build"


@pytest.fixture(scope="module", params=["deb", "clone"])
def prefix(request, tmp_path_factory):
    root = tmp_path_factory.mktemp("root")
    if request.param == "deb":
        run("dpkg-deb", "--extract", request.getfixturevalue("deb"), root)
    else:
        run("cmake", "--install", request.getfixturevalue("clone_build"), "--prefix", root / "old")
        (root / "old").rename(root / "usr")
    return root / "usr"


@pytest.fixture
def pkg_config(prefix):
    [file] = prefix.rglob("rleguard.pc")
    return lambda *options: shlex.split(
        run("pkg-config", *options, "rleguard", PKG_CONFIG_LIBDIR=file.parent).decode())


def test_the_tools_run(prefix, pkg_config, tmp_path):
    validate = prefix / "bin/rle-validate"
    assert json.loads(run(validate, "--json", "-", stdin=PICTURE))["verdict"] == "valid"
    run(validate, "-", stdin=PICTURE[:-3], status=1)
    assert pkg_config("--modversion")[0] in run(validate, "--version").decode()

    (tmp_path / "a.bmp").write_bytes(PICTURE)
    run(prefix / "bin/rle-convert", "-o", "out", "a.bmp", cwd=tmp_path)
    assert Image.open(tmp_path / "out/a.png").tobytes() == PIXELS

    run(prefix / "bin/rle-generate", "--format=bmp", "--flawed=0", "-o", "made", cwd=tmp_path)
    run(validate, tmp_path / "made/bmp.sound.1.bmp")
    assert (prefix / "share/man/man1/rle-generate.1").is_file()


def test_the_manuals_completion_schema_and_policies_are_installed(prefix):
    for tool in ("rle-validate", "rle-convert"):
        assert (prefix / f"share/man/man1/{tool}.1").is_file()
        assert (prefix / f"share/bash-completion/completions/{tool}").is_file()
    [schema] = prefix.glob("share/rleguard/*.json")
    assert "verdict" in json.loads(schema.read_text())["properties"]
    run(prefix / "bin/rle-validate", "--allow-empty",
        "--policy", prefix / "share/rleguard/repository.policy")
    assert (prefix / "share/rleguard/upload.policy").is_file()
    assert (prefix / "share/rleguard/clean.policy").is_file()


def test_the_example_builds_with_pkg_config(pkg_config, repo_dir, tmp_path):
    run("cc", repo_dir / "examples/decode.c", *pkg_config("--cflags", "--libs"),
        "-o", tmp_path / "decode")
    assert_example_works(tmp_path / "decode", LD_LIBRARY_PATH=pkg_config("--variable=libdir")[0])


def test_the_example_builds_with_find_package(prefix, repo_dir, tmp_path):
    assert_cmake_project_works(repo_dir / "examples", tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}")
    assert f"rleguard_DIR:PATH={prefix}/" in (tmp_path / "CMakeCache.txt").read_text()


@pytest.mark.parametrize("language, standard", [("c", "c99"), ("c++", "c++11")])
def test_each_header_stands_alone(prefix, repo_dir, language, standard):
    for header in repo_dir.glob("include/rleguard/*.h"):
        run("gcc", "-x", language, f"-std={standard}", "-Wall", "-Wextra", "-Wpedantic", "-Werror",
            "-fsyntax-only", f"-I{prefix}/include", "-",
            stdin=f"#include <rleguard/{header.name}>\n".encode())


def test_the_deb_depends_on_what_it_links(deb):
    depends = run("dpkg-deb", "--field", deb, "Depends").decode().split(",")
    names = [entry.split()[0] for entry in depends]
    stems = ["libc6", "libdeflate", "libinih", "libjansson", "libnettle", "libpng", "libseccomp"]
    assert len(names) == len(stems), names
    for name, stem in zip(sorted(names), stems):
        assert name.startswith(stem)
    run("apt-get", "install", "--simulate", deb)


def test_a_plain_build_is_hardened(clone_build, repo_dir):
    run(repo_dir / "scripts/dev/check-hardening", clone_build)


def assert_embeds(repo_dir, build, *options):
    """Without pkg-config, none of the tools' libraries could be found."""
    assert_cmake_project_works(repo_dir / "tests/parent", build, "-DCMAKE_C_FLAGS=",
                               "-DCMAKE_DISABLE_FIND_PACKAGE_PkgConfig=ON", *options)
    commands = json.loads((build / "compile_commands.json").read_text())
    parents = [each["command"] for each in commands if each["file"].endswith("examples/decode.c")]
    assert len(parents) == 2
    for command in parents:
        flags = [word for word in shlex.split(command) if word.startswith("-")]
        assert flags[1:] == ["-o", "-c"] and flags[0].endswith("/include")

    run("cmake", "--install", build, "--prefix", build / "installed")
    assert not (build / "installed").exists()


def test_fetch_content_leaves_the_parent_alone(repo_dir, tmp_path):
    commit = run("git", "rev-parse", "HEAD", cwd=repo_dir).decode().strip()
    assert_embeds(repo_dir, tmp_path, f"-DREPOSITORY={repo_dir.as_uri()}", f"-DCOMMIT={commit}")


def test_the_source_archive_is_the_checkout_and_builds_as_a_subdirectory(clone_build, repo_dir,
                                                                         tmp_path):
    run("cmake", "--build", clone_build, "--target", "package_source")
    [path] = clone_build.glob("rleguard-*.tar.gz")
    with tarfile.open(path) as archive:
        files = {Path(*Path(entry.name).parts[1:]) for entry in archive if not entry.isdir()}
        archive.extractall(tmp_path / "unpacked")
    tracked = run("git", "ls-files", "-z", cwd=clone_build.parent).decode().split("\0")[:-1]
    assert files == set(map(Path, tracked))

    [source] = (tmp_path / "unpacked").iterdir()
    assert_embeds(repo_dir, tmp_path / "build", f"-DSOURCE={source}")


@pytest.mark.parametrize("option, package", [
    ("RLG_PNG", "libpng-dev"), ("RLG_SANDBOX", "libseccomp-dev"), ("RLG_SHA256", "nettle-dev"),
    ("RLG_POLICY", "libinih-dev"), ("RLG_TESTS", "libcmocka-dev"), (None, None)])
def test_a_missing_library_is_named_with_its_option(repo_dir, tmp_path, option, package):
    options = [f"-D{name}={'ON' if name == option else 'OFF'}"
               for name in ("RLG_PNG", "RLG_SANDBOX", "RLG_SHA256", "RLG_POLICY", "RLG_HARDEN",
                            "RLG_TESTS")]
    done = subprocess.run(["cmake", "-S", repo_dir, "-B", tmp_path, *options], text=True,
                          capture_output=True,
                          env={**os.environ, "PKG_CONFIG_LIBDIR": tmp_path, "PKG_CONFIG_PATH": ""})
    assert done.returncode == (1 if option else 0), done.stderr
    if option:
        assert package in done.stderr and f"-D{option}=OFF" in done.stderr


def test_a_missing_libdeflate_is_named_with_its_option(repo_dir, tmp_path):
    (tmp_path / "libpng.pc").write_text("Name: libpng\nDescription: a stand-in\nVersion: 1.6\n")
    done = subprocess.run(["cmake", "-S", repo_dir, "-B", tmp_path / "build", "-DRLG_HARDEN=OFF"],
                          text=True, capture_output=True,
                          env={**os.environ, "PKG_CONFIG_LIBDIR": tmp_path, "PKG_CONFIG_PATH": ""})
    assert done.returncode == 1
    assert "libdeflate-dev" in done.stderr and "-DRLG_PNG=OFF" in done.stderr


def test_missing_landlock_headers_are_named_with_their_option(repo_dir, tmp_path):
    (tmp_path / "linux").mkdir()
    (tmp_path / "linux/landlock.h").write_text("#error this stands in for a missing header\n")
    command = ["cmake", "-S", repo_dir, "-B", tmp_path / "build", "-DRLG_HARDEN=OFF",
               f"-DCMAKE_C_FLAGS=-I{tmp_path}"]
    done = subprocess.run(command, text=True, capture_output=True)
    assert done.returncode == 1
    assert "linux-libc-dev" in done.stderr and "-DRLG_SANDBOX=OFF" in done.stderr
    (tmp_path / "linux/landlock.h").unlink()
    run(*command)


def test_the_digest_compiles_against_the_declarations_of_nettle_4(repo_dir, tmp_path):
    (tmp_path / "nettle").mkdir()
    (tmp_path / "nettle/version.h").write_text("#define NETTLE_VERSION_MAJOR 4\n")
    (tmp_path / "nettle/sha2.h").write_text(
        "struct sha256_ctx { int state; };\n"
        "void sha256_init(struct sha256_ctx *);\n"
        "void sha256_update(struct sha256_ctx *, size_t, const uint8_t *);\n"
        "void sha256_digest(struct sha256_ctx *, uint8_t *);\n")
    run("gcc", "-fsyntax-only", "-Werror", "-D_GNU_SOURCE", "-DRLG_SHA256=1", f"-I{tmp_path}",
        "-Iinclude", "-Isrc/tools", "src/tools/run/digest.c", cwd=repo_dir)


def test_the_c_tests_configure_without_pytest_and_the_rest_are_listed_as_skipped(repo_dir,
                                                                                 tmp_path):
    for module in ("pytest", "jsonschema"):
        (tmp_path / f"{module}.py").write_text("raise ImportError\n")
    command = ["cmake", "-S", repo_dir, "-B", tmp_path / "build", "-DRLG_TESTS=ON",
               "-DRLG_HARDEN=OFF"]
    done = subprocess.run(command, text=True, capture_output=True,
                          env={**os.environ, "PYTHONPATH": tmp_path})
    assert done.returncode == 0 and "THE PYTHON TESTS ARE SKIPPED" in done.stderr
    assert b"test_" in run("ctest", "--test-dir", tmp_path / "build", "-N", "-L", "unit")
    assert b"(Skipped)" in run("ctest", "--test-dir", tmp_path / "build", "-L", "python")
    run(*command, "-DRLG_REQUIRE_PYTHON=ON", status=1, PYTHONPATH=tmp_path)


def test_the_users_flags_have_the_last_word(repo_dir, tmp_path):
    run("cmake", "-S", repo_dir, "-B", tmp_path, "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON",
        "-DCMAKE_C_FLAGS=-O1 -D_FORTIFY_SOURCE=2 -fno-stack-protector")
    for entry in json.loads((tmp_path / "compile_commands.json").read_text()):
        words = entry["command"].split()
        assert [word for word in words if word.startswith(("-O", "-D_FORTIFY"))] == [
            "-O1", "-D_FORTIFY_SOURCE=2"]
        assert words.index("-fno-stack-protector") > words.index("-fstack-protector-strong")
