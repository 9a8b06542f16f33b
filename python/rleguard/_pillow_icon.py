"""The Pillow plugin's readers for icons and cursors.

Pillow's own code reads the directory, chooses among the entries, and decodes those that are PNG.
The pixels of every other entry come from rleguard.
"""
import bisect
import io
from typing import TYPE_CHECKING, Any, ClassVar

from PIL import CurImagePlugin, IcoImagePlugin, Image

from ._pillow_file import CheckedFile, Pictures
from ._report import Report

if TYPE_CHECKING:
    from ._native import ImageInfo


class _IconFile(CheckedFile):
    ours = ("icon",)
    asks_alone = True
    pillow_accepts: ClassVar[Any]

    @classmethod
    def accept(cls, prefix: bytes) -> bool:
        return bool(cls.pillow_accepts(prefix)) and super().accept(prefix)

    def _may_open(self, report: Report) -> bool:
        """PNG entries are left to Pillow. docs/formats/icon.md says how a report shows them."""
        stop = next((finding for finding in report.findings
                     if finding.code == "unsupported-variant"), None)
        return bool(report) or (report.verdict == "unsupported" and stop is not None
                                and stop.expected is not None)

    def _bitmaps(self) -> dict[int, int]:
        """The number of the picture at each offset."""
        pictures = self._open_pictures()
        count, self.n_frames = self.n_frames, 1  # In Pillow the entries are sizes, not frames.
        return {pictures.move_to(number)["offset"]: number for number in range(count)}


class _Entries(IcoImagePlugin.IcoFile):
    def __init__(self, file: io.BytesIO, pictures: Pictures, bitmaps: dict[int, int]) -> None:
        super().__init__(file)
        self._pictures, self._bitmaps = pictures, bitmaps

    def frame(self, idx: int) -> Any:
        number = self._bitmaps.get(field_of(self.entry[idx], "offset"))
        if number is None:
            return super().frame(idx)
        self._pictures.start_clock()
        self._pictures.move_to(number)
        Image._decompression_bomb_check(self._pictures.size)
        return self._pictures.decode(number, "RGBA")


def field_of(entry: Any, name: str) -> Any:
    # An entry is a named tuple from Pillow 11 on.
    return entry[name] if isinstance(entry, dict) else getattr(entry, name)


class IcoFile(_IconFile, IcoImagePlugin.IcoImageFile):
    format, format_description = "ICO", "Windows Icon"
    mime_type = "image/x-icon"
    pillow_accepts = Image.OPEN["ICO"][1]

    def _start(self) -> None:
        self.ico = _Entries(self.fp, self._open_pictures(), self._bitmaps())
        self.info["sizes"] = self.ico.sizes()
        self.size = field_of(self.ico.entry[0], "dim")
        self.load()

    def load(self) -> Any:
        return IcoImagePlugin.IcoImageFile.load(self)


class CurFile(_IconFile, CurImagePlugin.CurImageFile):
    format, format_description = "CUR", "Windows Cursor"
    mime_type = "image/x-win-bitmap"
    pillow_accepts = Image.OPEN["CUR"][1]

    def _start(self) -> None:
        bitmaps = self._bitmaps()
        CurImagePlugin.CurImageFile._open(self)
        # Pillow tells its choice only by where that entry's rows start.
        offsets = sorted(bitmaps)
        before = bisect.bisect_left(offsets, self.tile[0][2])
        if before == 0:
            raise OSError("the cursor's largest entry has no pixels")
        self._select(bitmaps[offsets[before - 1]])

    def _describe(self, info: "ImageInfo") -> tuple[str, Any]:
        return self.mode, self._safe_palette(info)

    def tell(self) -> int:
        return 0

    def seek(self, frame: int) -> None:
        if frame != 0:
            raise EOFError("attempt to seek outside sequence")
