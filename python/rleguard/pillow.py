"""Makes Pillow's Image.open use rleguard.

    import rleguard.pillow
    rleguard.pillow.register(strict=True)

Pillow then opens RLE-DIB, Utah RLE, tBMP and run-length AVI files, and opens BMP and DIB files
through rleguard. Image.open checks the whole file, and raises Refused unless it is valid.
"""
import io
import struct
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, BinaryIO, NamedTuple, NoReturn, Unpack

from PIL import Image, ImageFile, ImagePalette, UnidentifiedImageError

from . import _library, _report
from ._options import Options, Policy

if TYPE_CHECKING:
    from ._native import ImageInfo

__all__ = ["Refused", "register"]

_HEAD_BYTES = 4096  # more than any header that a format is recognised by
_INCHES_PER_METRE = 39.3701  # as in Pillow's own reader
_GREYS = bytes(value for level in range(256) for value in (level, level, level, 255))


class Refused(_report.Refused, UnidentifiedImageError):
    """Both rleguard.Refused and the OSError that Pillow raises for a file that it cannot open."""


class _Format(NamedTuple):
    name: str  # Pillow's
    ours: tuple[str, ...]
    accept: Callable[[bytes], bool]  # a first test, on 16 bytes; the library has the last word
    extensions: tuple[str, ...] = ()


def _may_be_tbmp(prefix: bytes) -> bool:
    """It has no magic. An 8-bit one has a table of 772 bytes, and 4 is the 24-bit format word."""
    return prefix[8:10] == b"\3\4" or prefix[6:8] == b"\0\4"


_FORMATS = [
    _Format("BMP", ("bmp",), lambda prefix: prefix.startswith(b"BM")),
    _Format("RLE-DIB", ("rle-dib", "rle-dib-2007"), lambda prefix: prefix.startswith(b"RLE")),
    _Format("AVI", ("avi",), lambda prefix: prefix[:4] + prefix[8:12] == b"RIFFAVI ", (".avi",)),
    _Format("UTAH", ("utah",), lambda prefix: prefix.startswith(b"\x52\xcc"), (".rle",)),
    _Format("TBMP", ("tbmp",), _may_be_tbmp, (".tbmp",)),
    _Format("DIB", ("dib",), lambda prefix: prefix[1:4] == b"\0\0\0" and prefix[0] >= 12),
]


def register(**options: Unpack[Options]) -> None:
    """Puts rleguard before Pillow's own readers, for the whole process.

    See rleguard.Options for the keywords; calling again replaces them. They apply to rleguard's
    formats only: Pillow still opens PNG, JPEG and the rest by itself. Archives are never opened.
    """
    policy = Policy(options)
    Image.preinit()  # Otherwise Pillow's bitmap readers would load later, and replace ours.
    for entry in _FORMATS:
        Image.OPEN[entry.name] = partial(_ImageFile, entry, policy), entry.accept
        Image.register_extensions(entry.name, list(entry.extensions))
    names = [entry.name for entry in _FORMATS]
    Image.ID[:] = names + [name for name in Image.ID if name not in names]


class _Pictures:
    """The pictures of a valid file that have pixels, one after another."""

    def __init__(self, data: bytes, policy: Policy) -> None:
        self.data, self.policy = data, policy
        self.walk = policy.walk(data, straight_alpha=True)
        self.info: ImageInfo | None = None  # of the picture that can be decoded now
        self.size = (0, 0)
        self.number = -1  # of the last picture that the walk reached
        self.has_ended = False

    def move_to(self, number: int) -> "ImageInfo | None":
        """Readies a picture for decode(). Returns None if there are too few."""
        if number == self.number and self.info:
            return self.info
        if not 0 <= self.number < number or self.has_ended:
            self.walk.restart()
            self.number, self.has_ended = -1, False
        self.info = None
        while info := self.walk.next_image():
            if info["tile"] > 0:
                continue
            self.size = info["width"], info["height"]
            if info["tile_type"]:
                self.size = self.walk.measure_drawing() or self.refuse()
            self.number += all(self.size)
            if self.number == number:
                self.info = info
                return info
        if self.walk.report()["verdict"] != "valid":
            self.refuse()
        self.has_ended = True
        return None

    def decode(self, number: int, mode: str) -> Any:
        """Returns a picture as a Pillow image."""
        info = self.move_to(number) or self.refuse()
        self.info = None
        as_indices = mode in ("1", "L", "P")
        if raw_mode := {"1": "1;8", "RGB": "RGBX"}.get(mode):
            pixels = self.walk.decode(as_indices, False) or self.refuse()
            return Image.frombytes(mode, self.size, pixels, "raw", raw_mode)
        # The other modes have our layout, so Pillow takes a bytearray for its own without a copy.
        array = self.walk.draw() if info["tile_type"] else self.walk.decode(as_indices, True)
        return Image.frombuffer(mode, self.size, array or self.refuse(), "raw", mode, 0, 1)

    def refuse(self) -> NoReturn:
        """A nine-patch that is drawn can pass a limit that its tiles are within."""
        report = _library.report_of(self.walk, len(self.data))
        self.number, self.info = -1, None
        raise Refused(report)


class _ImageFile(ImageFile.ImageFile):
    """It keeps the file's bytes and one frame."""

    format_description = "checked by rleguard"
    fp: Any
    # These also serve an image that was unpickled, which has its pixels and no file.
    _pictures: _Pictures | None = None
    _frame = 0
    _frame_count: int | None = 1
    _is_loaded = True

    def __init__(self, entry: _Format, policy: Policy, fp: BinaryIO, filename: Any) -> None:
        self._entry, self._policy = entry, policy
        self.format = entry.name
        super().__init__(fp, filename)

    def _open(self) -> None:
        self.tile: list[Any] = []
        data = self._read()
        self._pictures = _Pictures(data, self._policy)
        report = _library.check(self._pictures.walk, len(data))
        self._claim(report)
        if not report:
            if self._policy.formats:
                # A lone format with no magic is assumed of any file, even of a GIF.
                self._claim(_library.validate(data, max_bytes=len(data), max_images=0))
            raise Refused(report)
        self._codes = {finding.code for finding in report.findings}
        self._frame_count = 1 if report.images == 1 else None
        if self.format in ("BMP", "DIB"):
            self._read_resolution(data, 14 if self.format == "BMP" else 0)
        if not self._select(0):
            raise UnidentifiedImageError("the file is valid, but has no picture with pixels")

    def _read(self) -> bytes:
        fp: BinaryIO = self.fp
        start = fp.tell()
        fp.seek(0, io.SEEK_END)
        size = fp.tell() - start
        fp.seek(start)
        if size > self._policy.max_bytes:
            self._claim(_library.validate(fp.read(_HEAD_BYTES)))
            raise Refused(_library.too_long(size, self._policy))
        return bytes(fp.read(size))

    def _claim(self, report: _report.Report) -> None:
        """A SyntaxError makes Pillow try its next reader."""
        if report.format not in self._entry.ours:
            raise SyntaxError(f"not a {self.format} file")

    def _read_resolution(self, data: bytes, header: int) -> None:
        if data[header] >= 32:  # A shorter header ends before these fields.
            per_metre = struct.unpack_from("<2I", data, header + 24)
            self.info["dpi"] = tuple(value / _INCHES_PER_METRE for value in per_metre)

    def _mode_of(self, info: "ImageInfo") -> str:
        if info["alpha"] or self.format == "RLE-DIB" or "pixels-skipped" in self._codes:
            return "RGBA"
        palette = info["palette"]
        if palette is None:
            return "RGB"
        used = palette[:4 * info["palette_entries"]]
        if self.format == "AVI" or not used or "palette-index-out-of-range" in self._codes:
            return "P"
        if used == _GREYS[:4] + _GREYS[-4:]:
            return "1"
        return "L" if _GREYS.startswith(used) else "P"

    def _select(self, frame: int) -> bool:
        """Takes on a frame's size, mode and palette. Returns False if there is no such frame."""
        pictures = self._open_pictures()
        info = pictures.move_to(frame)
        if info is None:
            return False
        if frame > 0:  # Image.open checks the first.
            Image._decompression_bomb_check(pictures.size)
        self._frame, self._size, self._is_loaded = frame, pictures.size, False
        mode = self._mode_of(info)
        # The mode is a property from Pillow 10.1 on.
        setattr(self, "_mode" if hasattr(Image.Image, "mode") else "mode", mode)
        self.palette = None
        if mode == "P" and info["palette"]:
            self.palette = ImagePalette.raw("RGBX", info["palette"])
        self.im = None
        self.pyaccess = None
        return True

    def _open_pictures(self) -> _Pictures:
        if self._pictures is None:
            raise ValueError("Operation on closed image")
        return self._pictures

    def load(self) -> Any:
        if not self._is_loaded:
            self.im = self._open_pictures().decode(self._frame, self.mode).im
            self.readonly = 0
            self._is_loaded = True
            self._release_file()
        return Image.Image.load(self)

    def _release_file(self) -> None:
        """Closes the file after loading, as Pillow's readers do. Later frames do not need it."""
        if self._exclusive_fp and self.fp:
            self.fp.close()
        self.fp = None
        if self._frame_count == 1:
            self._pictures = None

    def close(self) -> None:
        self._pictures = None
        super().close()

    def seek(self, frame: int) -> None:
        if frame == self._frame:
            return
        if frame < 0 or self._frame_count == 1 or not self._select(frame):
            raise EOFError("attempt to seek outside sequence")

    def tell(self) -> int:
        return self._frame

    @property
    def n_frames(self) -> int:
        if self._frame_count is None:
            pictures = _Pictures(self._open_pictures().data, self._policy)
            pictures.move_to(2**64)
            self._frame_count = pictures.number + 1
        return self._frame_count

    @property
    def is_animated(self) -> bool:
        return self.n_frames > 1
