"""What all of the Pillow plugin's readers share: checking a file, and decoding its pictures."""
import io
from typing import TYPE_CHECKING, Any, BinaryIO, ClassVar, NoReturn

from PIL import Image, ImageFile, ImagePalette, UnidentifiedImageError

from . import _library, _report
from ._options import Policy
from ._recognition import format_of_file, formats_of_prefix

if TYPE_CHECKING:
    from ._native import ImageInfo

GREYS = bytes(value for level in range(256) for value in (level, level, level, 255))


class Refused(_report.Refused, UnidentifiedImageError):
    """Both rleguard.Refused and the OSError that Pillow raises for a file that it cannot open."""

    __module__ = "rleguard.pillow"


def set_mode(image: Any, mode: str) -> None:
    # The mode is a property from Pillow 10.1 on.
    setattr(image, "_mode" if hasattr(Image.Image, "mode") else "mode", mode)


class Pictures:
    """The pictures of a valid file that have pixels, one after another.

    Going back starts the walk again, and with it the count of pixels. So no order of seeks can pass
    a limit that the check has not.
    """

    def __init__(self, source: _library.Input) -> None:
        self.source, self.walk = source, source.walk
        self.info: ImageInfo | None = None  # of the picture that can be decoded now
        self.size = (0, 0)
        self.number: int | None = None  # of the last picture that the walk reached, if it can go on

    def start_clock(self) -> None:
        self.source.allow_time(self.source.policy.timeout)

    def move_to(self, number: int) -> "ImageInfo":
        """Readies a picture for decode()."""
        if number == self.number and self.info:
            return self.info
        # If an exception interrupts this, the next move starts from the beginning.
        reached, self.number, self.info = self.number, None, None
        if reached is None or reached >= number:
            self.walk.restart()
            reached = -1
        while True:
            info = self.walk.next_image() or self.refuse()
            if info["tile"] > 0:
                continue
            self.size = info["width"], info["height"]
            if info["tile_type"]:
                self.size = self.walk.measure_drawing() or self.refuse()
            reached += all(self.size)
            if reached == number:
                self.number, self.info = number, info
                return info

    def decode(self, number: int, mode: str) -> Any:
        """Returns a picture as a Pillow image."""
        info = self.move_to(number)
        self.number, self.info = None, None
        palette = info["palette"] if mode in ("1", "L", "P") else None
        pixels = (self.walk.draw() if info["tile_type"]
                  else self.walk.decode(palette is not None)) or self.refuse()
        self.number = number
        if palette is None and mode in ("L", "LA"):
            return Image.frombytes("RGBA", self.size, pixels).convert(mode)
        if palette is not None and mode != "P":
            pixels = pixels.translate(palette[::4])
        # This copies the pixels. Pillow 12 crashes when it gives Arrow an image that borrows them.
        raw_mode = {"1": "1;8", "RGB": "RGBX"}.get(mode, mode)
        return Image.frombytes(mode, self.size, pixels, "raw", raw_mode)

    def refuse(self) -> NoReturn:
        """The file has been checked, so only the timeout can have ended the walk."""
        raise Refused(self.source.report())


class CheckedFile(ImageFile.ImageFile):
    """It keeps the file's bytes and one frame. Each of Pillow's format names has a subclass."""

    format: ClassVar[str]
    ours: ClassVar[tuple[str, ...]]  # the library's names for it
    mime_type: ClassVar[str]
    extensions: ClassVar[tuple[str, ...]] = ()
    # Pillow knows some formats by less than the library does, such as a DIB with spare bytes after
    # it, as the clipboard leaves them. The library takes such a file if asked for its format alone.
    asks_alone: ClassVar[bool] = False

    fp: Any
    # These also serve an image that was unpickled, which has its pixels and no file.
    n_frames = 1
    custom_mimetype = None
    _pictures: Pictures | None = None
    _frame = 0
    _is_loaded = True

    @classmethod
    def accept(cls, prefix: bytes) -> bool:
        return any(format in cls.ours for format in formats_of_prefix(prefix))

    def __init__(self, fp: BinaryIO, filename: Any, *, policy: Policy) -> None:
        if self.asks_alone and self.ours[0] in policy.values.get("formats", self.ours):
            policy = Policy({**policy.values, "formats": self.ours})
        self._policy = policy
        super().__init__(fp, filename)

    def _open(self) -> None:
        data = self._read()
        source = _library.Input(data, self._policy, straight_alpha=True)
        report = source.check(will_draw=True)
        # A lone format with no magic is assumed of any file, so a fault may show that it is none.
        if (report.format if report else format_of_file(data)) not in self.ours:
            raise SyntaxError(f"not a {self.format} file")  # Pillow then tries its next reader.
        if not self._may_open(report):
            raise Refused(report)
        if report and not source.pictures:
            raise UnidentifiedImageError("the file is valid, but has no picture with pixels")
        self._codes = {finding.code for finding in report.findings}
        self._pictures, self.n_frames = Pictures(source), source.pictures
        # Whatever reads the header again must get the bytes that were checked.
        file, self.fp = self.fp, io.BytesIO(data)
        try:
            self._start()
        finally:
            self.fp = file
        self.tile: list[Any] = []

    def _may_open(self, report: _report.Report) -> bool:
        return bool(report)

    def _start(self) -> None:
        """Chooses the picture that the file shows when it is opened."""
        self._select(0)

    def _read(self) -> bytes:
        fp: BinaryIO = self.fp
        start = fp.tell()
        fp.seek(0, io.SEEK_END)
        size = fp.tell() - start
        fp.seek(start)
        if size > self._policy.max_bytes:
            raise Refused(_library.too_long(size, self._policy))
        return bytes(fp.read(size))

    def _select(self, frame: int) -> None:
        """Takes on a frame's size, mode, palette and info."""
        pictures = self._open_pictures()
        info = pictures.move_to(frame)
        if frame > 0:  # Image.open checks the first.
            Image._decompression_bomb_check(pictures.size)
        mode, self.palette = self._describe(info)
        self._frame, self._size, self._is_loaded = frame, pictures.size, False
        set_mode(self, mode)
        self.im = None
        self.pyaccess = None

    def _describe(self, info: "ImageInfo") -> tuple[str, Any]:
        """Returns the frame's mode and palette."""
        if info["alpha"] or "pixels-skipped" in self._codes:
            return "RGBA", None
        palette = info["palette"]
        if palette is None:
            return "RGB", None
        used = palette[:4 * info["palette_entries"]]
        if used and "palette-index-out-of-range" not in self._codes:
            if used == GREYS[:4] + GREYS[-4:]:
                return "1", None
            if GREYS.startswith(used):
                return "L", None
        return "P", ImagePalette.raw("RGBX", palette)

    def _safe_palette(self, info: "ImageInfo") -> Any:
        """Pillow's palette, unless it has too few entries for the pixels or too many to load."""
        if self.mode != "P" or info["palette"] is None:
            return None
        entries = len(self.palette.palette) // len(self.palette.rawmode)
        if entries > 256 or "palette-index-out-of-range" in self._codes:
            return ImagePalette.raw("RGBX", info["palette"])
        return self.palette

    def _open_pictures(self) -> Pictures:
        if self._pictures is None:
            raise ValueError("Operation on closed image")
        return self._pictures

    def load(self) -> Any:
        if not self._is_loaded:
            pictures = self._open_pictures()
            pictures.start_clock()
            self.im = pictures.decode(self._frame, self.mode).im
            self.readonly = 0
            self._is_loaded = True
            self._release_file()
        return Image.Image.load(self)

    def _release_file(self) -> None:
        """Closes the file after loading, as Pillow's readers do. Later frames do not need it."""
        if self._exclusive_fp and self.fp:
            self.fp.close()
        self.fp = None
        if self.n_frames == 1:
            self._pictures = None

    def close(self) -> None:
        self._pictures = None
        super().close()

    def seek(self, frame: int) -> None:
        if not 0 <= frame < self.n_frames:
            raise EOFError("attempt to seek outside sequence")
        if frame != self._frame:
            self._open_pictures().start_clock()
            self._select(frame)

    def tell(self) -> int:
        return self._frame

    @property
    def is_animated(self) -> bool:
        return self.n_frames > 1
