"""Makes Pillow's Image.open use rleguard.

    import rleguard.pillow
    rleguard.pillow.register(strict=True)

Pillow then opens RLE-DIB, Utah RLE, tBMP and run-length AVI files, and opens BMP, DIB, TGA, PCX,
ICO and CUR files through rleguard. Image.open checks the whole file, and raises Refused unless it
is valid.
"""
import contextlib
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar, Unpack

from PIL import BmpImagePlugin, Image, ImagePalette, PcxImagePlugin, TgaImagePlugin

from . import _pillow_parser
from ._options import Options, unconfined_policy
from ._pillow_file import GREYS, CheckedFile, Refused
from ._pillow_icon import CurFile, IcoFile

if TYPE_CHECKING:
    from ._native import ImageInfo

__all__ = ["Refused", "register"]


def register(**options: Unpack[Options]) -> None:
    """Puts rleguard before Pillow's own readers, for the whole process.

    See rleguard.Options for the keywords; calling again replaces them. They apply to rleguard's
    formats only: Pillow still opens PNG, JPEG and the rest by itself. Archives are never opened.
    `timeout` holds for each open, seek and load.
    """
    policy = unconfined_policy(options)
    Image.preinit()  # Otherwise Pillow's bitmap readers would load later, and replace ours.
    for reader in _READERS:
        Image.OPEN[reader.format] = partial(reader, policy=policy), reader.accept
        Image.register_extensions(reader.format, list(reader.extensions))
        Image.MIME.setdefault(reader.format, reader.mime_type)
    names = [reader.format for reader in _READERS]
    Image.ID[:] = names + [name for name in Image.ID if name not in names]
    _pillow_parser.install()


class _BmpFile(CheckedFile, BmpImagePlugin.BmpImageFile):
    """It looks as it would without the plugin, but its pixels come from rleguard."""

    format, format_description = "BMP", "Windows Bitmap"
    ours: ClassVar[tuple[str, ...]] = ("bmp",)
    mime_type = "image/bmp"

    def _describe(self, info: "ImageInfo") -> tuple[str, Any]:
        # Pillow's reader gets the header of a file that is valid, and never its pixels.
        with contextlib.suppress(OSError):  # It knows fewer kinds of bitmap than rleguard does.
            super(CheckedFile, self)._open()
            return self.mode, self._safe_palette(info)
        return super()._describe(info)


class _DibFile(_BmpFile, BmpImagePlugin.DibImageFile):
    format = "DIB"
    ours = ("dib",)
    asks_alone = True


class _TgaFile(CheckedFile, TgaImagePlugin.TgaImageFile):
    format, format_description = "TGA", "Targa"
    ours = ("tga",)
    mime_type = "image/x-tga"
    asks_alone = True

    def _describe(self, info: "ImageInfo") -> tuple[str, Any]:
        try:
            super(CheckedFile, self)._open()
        except (OSError, SyntaxError):  # Pillow knows no values of 15 bits.
            return super()._describe(info)
        if self.mode != "P" or info["palette"] is None:
            return self.mode, None
        is_short = "palette-index-out-of-range" in self._codes
        colours = info["palette"] if is_short else info["palette"][:4 * info["palette_entries"]]
        palette = ImagePalette.raw("RGBA" if info["alpha"] else "RGBX", colours)
        palette.mode = "RGBA" if info["alpha"] else "RGB"
        return "P", palette


class _PcxFile(CheckedFile, PcxImagePlugin.PcxImageFile):
    format, format_description = "PCX", "Paintbrush"
    ours = ("pcx",)
    mime_type = "image/x-pcx"
    asks_alone = True

    def _describe(self, info: "ImageInfo") -> tuple[str, Any]:
        with contextlib.suppress(OSError, SyntaxError):  # Pillow knows fewer layouts.
            super(CheckedFile, self)._open()
            # It also takes a picture for grey if the palette is not at the file's very end.
            if self.mode != "L" or info["palette"] == GREYS:
                return self.mode, self.palette
        return super()._describe(info)


class _RleDibFile(CheckedFile):
    format, format_description = "RLE-DIB", "RLE-DIB"
    ours = ("rle-dib", "rle-dib-2007")
    mime_type = "image/x-rle-dib"

    def _describe(self, info: "ImageInfo") -> tuple[str, Any]:
        return "RGBA", None


class _AviFile(CheckedFile):
    format, format_description = "AVI", "Microsoft RLE video"
    ours = ("avi",)
    mime_type, extensions = "video/x-msvideo", (".avi",)

    def _describe(self, info: "ImageInfo") -> tuple[str, Any]:
        self.info["duration"] = info["duration"] / 1000
        mode, palette = super()._describe(info)
        if mode in ("1", "L"):  # A later frame may change the palette.
            return "P", ImagePalette.raw("RGBX", info["palette"])
        return mode, palette


class _UtahFile(CheckedFile):
    format, format_description = "UTAH", "Utah RLE"
    ours = ("utah",)
    mime_type, extensions = "image/x-utah-rle", (".rle",)


class _TbmpFile(CheckedFile):
    format, format_description = "TBMP", "Mohawk bitmap"
    ours = ("tbmp",)
    mime_type, extensions = "image/x-tbmp", (".tbmp",)


_READERS: list[type[CheckedFile]] = [_BmpFile, _RleDibFile, _AviFile, _UtahFile, _TbmpFile,
                                     _DibFile, IcoFile, CurFile, _PcxFile, _TgaFile]
