"""Usage: read_files.py pillow|opencv|qt FILE...

Answers as parse_answers in pictures.py expects. Without a file, it only loads the library.
"""

import importlib
import struct
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Pictures = Iterator[tuple[int, int, bytes]]


def by_pillow(pillow: Any, path: Path) -> Pictures:
    with pillow.open(path) as image:
        yield image.width, image.height, image.convert("RGBA").tobytes()


def opencv_frames(cv2: Any, path: Path) -> Iterator[Any]:
    if path.suffix != ".avi":
        yield cv2.imread(str(path), cv2.IMREAD_UNCHANGED)
        return
    video = cv2.VideoCapture(str(path), cv2.CAP_FFMPEG)
    while (frame := video.read()[1]) is not None:
        yield frame


def by_opencv(cv2: Any, path: Path) -> Pictures:
    conversions = {(): cv2.COLOR_GRAY2RGBA, (3,): cv2.COLOR_BGR2RGBA, (4,): cv2.COLOR_BGRA2RGBA}
    for frame in opencv_frames(cv2, path):
        rgba = cv2.cvtColor(frame, conversions[frame.shape[2:]])
        yield frame.shape[1], frame.shape[0], rgba.tobytes()


def by_qt(gui: Any, path: Path) -> Pictures:
    image = gui.QImage.fromData(path.read_bytes()).convertToFormat(gui.QImage.Format_RGBA8888)
    yield image.width(), image.height(), image.constBits().asstring(image.sizeInBytes())


def main() -> None:
    module, read = {"pillow": ("PIL.Image", by_pillow), "opencv": ("cv2", by_opencv),
                    "qt": ("PyQt5.QtGui", by_qt)}[sys.argv[1]]
    library = importlib.import_module(module)
    for path in sys.argv[2:]:
        try:
            pictures = list(read(library, Path(path)))
        except Exception as error:  # Each library has its own ways to refuse a file.
            print(f"{path}: {error}", file=sys.stderr)
            pictures = []
        for width, height, rgba in [*pictures, (0, 0, b"")]:
            sys.stdout.buffer.write(struct.pack("<II", width, height) + rgba)


main()
