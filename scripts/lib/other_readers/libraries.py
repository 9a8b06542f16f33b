"""The readers that are libraries. A small driver gets the paths, and answers for each in turn."""

import shlex
from collections.abc import Sequence
from pathlib import Path

from .pictures import Reading, parse_answers
from .running import NotInstalled, output_of

HERE = Path(__file__).resolve().parent
DEBIAN_PYTHON = "/usr/bin/python3"  # the one that sees Debian's packages


def drive(command: Sequence[str | Path], paths: Sequence[Path]) -> list[Reading]:
    answers = output_of(*command, *paths)
    if answers is None:
        raise RuntimeError(f"{command[0]} failed; READERS_VERBOSE=1 shows why")
    return parse_answers(answers, len(paths))


def by_c(name: str, libraries: Sequence[str], kind: str, paths: Sequence[Path]) -> list[Reading]:
    """Each of `libraries` is a name for pkg-config, or a flag for the linker."""
    flags = []
    for library in libraries:
        found = (library.encode() if library.startswith("-")
                 else output_of("pkg-config", "--cflags", "--libs", library))
        if found is None:
            raise NotInstalled(library)
        flags += shlex.split(found.decode())
    program = paths[0].with_name(name)
    sources = [HERE / "native/main.c", HERE / f"native/{name}.c"]
    if output_of("gcc", "-O1", "-o", program, *sources, *flags) is None:
        raise NotInstalled(f"what native/{name}.c is built with")
    return drive([program], paths)


def by_python(name: str, kind: str, paths: Sequence[Path]) -> list[Reading]:
    command: list[str | Path] = [DEBIAN_PYTHON, HERE / "drivers/read_files.py", name]
    if output_of(*command) is None:
        raise NotInstalled(f"{name} for {DEBIAN_PYTHON}")
    return drive(command, paths)


def by_java(kind: str, paths: Sequence[Path]) -> list[Reading]:
    return drive(["java", "-Djava.awt.headless=true", "-XX:+UseSerialGC",
                  HERE / "drivers/ReadFiles.java"], paths)
