"""Reads files with other people's decoders, as Debian packages them.

None of them runs in a sandbox, so give them only files that you would open yourself.
"""

import shutil
import tempfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from . import browsers, libraries, programs
from .pictures import Reading

# It gets the format's name, and files with plain names in a folder that it may write to.
ReadFiles = Callable[[str, Sequence[Path]], list[Reading]]


@dataclass(frozen=True)
class Reader:
    read_files: ReadFiles
    packages: str
    formats: tuple[str, ...] = ("bmp",)
    is_quick: bool = True  # to install
    premultiplies: bool = False  # so it rounds the colours of translucent pixels


def native(name: str, package: str, *flags: str, formats: tuple[str, ...] = ("bmp",)) -> Reader:
    return Reader(partial(libraries.by_c, name, flags), f"gcc libc6-dev pkg-config {package}",
                  formats)


READERS: Mapping[str, Reader] = {
    "chromium": Reader(browsers.by_chromium, "chromium", is_quick=False, premultiplies=True),
    "firefox": Reader(browsers.by_firefox, "firefox-esr", is_quick=False, premultiplies=True),
    "pillow": Reader(partial(libraries.by_python, "pillow"), "python3-pil", ("bmp", "pcx", "tga")),
    "imagemagick": Reader(programs.by_imagemagick, "imagemagick",
                          ("bmp", "utah", "pcx", "tga", "icon")),
    "graphicsmagick": Reader(programs.by_graphicsmagick, "graphicsmagick",
                             ("bmp", "utah", "pcx", "tga")),
    "ffmpeg": Reader(programs.by_ffmpeg, "ffmpeg", ("bmp", "avi", "pcx", "tga")),
    "opencv": Reader(partial(libraries.by_python, "opencv"), "python3-opencv", ("bmp", "avi"),
                     is_quick=False),
    "qt": Reader(partial(libraries.by_python, "qt"), "python3-pyqt5", is_quick=False),
    "gdk-pixbuf": native("gdk_pixbuf", "libgdk-pixbuf-2.0-dev", "gdk-pixbuf-2.0",
                         formats=("bmp", "tga")),
    "sdl2": native("sdl2", "libsdl2-image-dev", "SDL2_image", formats=("bmp", "tga")),
    "gd": native("gd", "libgd-dev", "gdlib"),
    "freeimage": native("freeimage", "libfreeimage-dev", "-lfreeimage"),
    "stb": native("stb", "libstb-dev", "stb", formats=("bmp", "tga")),
    "netpbm": Reader(programs.by_netpbm, "netpbm", ("bmp", "utah", "pcx", "tga", "icon")),
    "java": Reader(libraries.by_java, "default-jdk-headless", is_quick=False),
}


def choose_readers(names: str) -> list[str]:
    """`names` is "all", "quick", or names with commas between them."""
    if names in ("all", "quick"):
        return [name for name, reader in READERS.items() if reader.is_quick or names == "all"]
    chosen = names.split(",")
    for name in chosen:
        if name not in READERS:
            raise ValueError(f"there is no reader {name!r}; choose from {', '.join(READERS)}")
    return chosen


def read(reader: str, kind: str, paths: Sequence[Path]) -> list[Reading]:
    """What one reader makes of files of the format `kind`. It may raise NotInstalled."""
    if not paths:
        return []
    # Several readers find options, or other files, in a name. So they get copies.
    with tempfile.TemporaryDirectory(prefix="readers-", ignore_cleanup_errors=True) as folder:
        copies = [Path(folder, f"{number}.{kind}") for number in range(len(paths))]
        for path, copy in zip(paths, copies):
            shutil.copyfile(path, copy)
        return READERS[reader].read_files(kind, copies)
