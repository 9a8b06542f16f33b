"""Builds the Python package's extension, with the library's sources compiled into it."""
import os
import re
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

# The hardening of cmake/Flags.cmake. Each is used if the compiler takes it.
COMPILE_FLAGS = """-std=c11 -fvisibility=hidden
    -fstack-protector-strong -fstack-clash-protection -fcf-protection=full
    -mbranch-protection=standard -fstrict-flex-arrays=3 -ftrivial-auto-var-init=zero
    -fno-delete-null-pointer-checks -fno-strict-overflow -fno-strict-aliasing""".split()
# -Bsymbolic keeps another librleguard in the process from standing in for the one compiled in.
LINK_FLAGS = "-Wl,-z,relro -Wl,-z,now -Wl,-z,noexecstack -Wl,-Bsymbolic".split()
RELEASE_FLAGS = ["-O3", "-g0", "-U_FORTIFY_SOURCE", "-D_FORTIFY_SOURCE=3"]
# A free-threaded Python has no stable ABI, so its wheel serves that version alone.
HAS_STABLE_ABI = not sysconfig.get_config_var("Py_GIL_DISABLED")


def sources(pattern: str) -> list[str]:
    paths = (path for folder in ("include", "src", "python/native")
             for path in Path(folder).rglob(pattern))
    return sorted(path.as_posix() for path in paths if not path.is_relative_to("src/tools"))


def version() -> str:
    header = Path("include/rleguard/rleguard.h").read_text(encoding="utf-8")
    return str(re.findall(r'#define RLG_VERSION "(.+)"', header)[0])


class HardenedBuild(build_ext):
    def accepted(self, flags: list[str]) -> list[str]:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "empty.c").write_text("int main(void) { return 0; }\n")
            command = [*self.compiler.linker_exe, "-Werror", "empty.c"]
            return [flag for flag in flags if subprocess.run(
                [*command, flag], cwd=folder, capture_output=True).returncode == 0]

    def build_extension(self, extension: Any) -> None:
        # As with CMake, an -O in CFLAGS wins, and hardening would hide faults from a sanitizer.
        user_flags = os.environ.get("CFLAGS", "")
        if self.compiler.compiler_type == "unix" and "-fsanitize=" not in user_flags:
            extension.extra_compile_args = self.accepted(COMPILE_FLAGS)
            extension.extra_link_args = self.accepted(LINK_FLAGS)
            if not re.search(r"(^|\s)-O", user_flags):
                extension.extra_compile_args += RELEASE_FLAGS
        super().build_extension(extension)


setup(version=version(),
      ext_modules=[Extension("rleguard._native", sources("*.c"), include_dirs=["include", "src"],
                             depends=sources("*.h") + sources("*.def"),
                             py_limited_api=HAS_STABLE_ABI)],
      cmdclass={"build_ext": HardenedBuild},
      # CMake's folder is build/.
      options={"build": {"build_base": "build-python"},
               "bdist_wheel": {"py_limited_api": "cp311" if HAS_STABLE_ABI else False}})
