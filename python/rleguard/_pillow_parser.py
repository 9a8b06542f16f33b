"""Lets Pillow's ImageFile.Parser take a file of ours in time that grows only with its size.

Until Image.open succeeds, a Parser copies all that it has and tries again, for each piece that it
is fed. With the plugin, only a whole file opens. So the pieces of such a file are collected here,
and the file is opened when the parser is closed or asked for its image.
"""
import contextlib
import io
from collections.abc import Callable
from typing import Any

from PIL import (BmpImagePlugin, CurImagePlugin, IcoImagePlugin, Image, ImageFile, PcxImagePlugin,
                 TgaImagePlugin)

from ._pillow_file import set_mode
from ._recognition import format_of_file, formats_of_prefix

_PREFIX_BYTES = 16
_pillows_feed, _pillows_close = ImageFile.Parser.feed, ImageFile.Parser.close


def install() -> None:
    ImageFile.Parser._rleguard_received = None
    ImageFile.Parser._rleguard_failed_size = 0
    ImageFile.Parser.feed, ImageFile.Parser.close = _feed, _close
    ImageFile.Parser.image = _ImageSoFar()


def _feed(parser: Any, data: bytes) -> None:
    if parser._rleguard_received is not None:
        parser._rleguard_received += data
        return
    _pillows_feed(parser, data)
    if (parser.decoder is None and len(parser.data or b"") >= _PREFIX_BYTES
            and formats_of_prefix(bytes(parser.data[:_PREFIX_BYTES]))):
        parser._rleguard_received = bytearray(parser.data)


def _close(parser: Any) -> Any:
    if parser._rleguard_received is None:
        return _pillows_close(parser)
    parser.image = None
    parser.image = _loaded(parser._rleguard_received)
    return parser.image


def _opened(data: bytearray) -> Any:
    return Image.open(io.BytesIO(data))


def _loaded(data: bytearray) -> Any:
    image = _opened(data)
    image.load()
    return image


class _ImageSoFar:
    """Stands for Parser.image until a parser has one of its own."""

    def __get__(self, parser: Any, owner: object = None) -> Any:
        received = getattr(parser, "_rleguard_received", None)
        # Each try copies and checks all the data, so the next waits until that has doubled.
        if received is None or len(received) < 2 * parser._rleguard_failed_size:
            return None
        format = format_of_file(bytes(received))
        if format is None and "dib" in formats_of_prefix(bytes(received[:_PREFIX_BYTES])):
            format = "dib"  # The library knows a DIB only once it is whole.
        readers: list[Callable[[bytearray], Any]] = [*_ARRIVING.get(format, ()), _opened]
        for reader in readers:
            with contextlib.suppress(OSError, SyntaxError):  # Too little has arrived for it.
                parser.image = reader(received)
                return parser.image
        parser._rleguard_failed_size = len(received)
        return None


class _Arriving(ImageFile.ImageFile):
    """Programs feed a parser until it knows the size. Only a whole, valid file gives pixels."""

    _received: bytearray | None = None

    def __init__(self, received: bytearray) -> None:
        super().__init__(io.BytesIO(received))
        Image._decompression_bomb_check(self.size)
        self._received = received
        self.tile: list[Any] = []

    def load(self) -> Any:
        if self._received is not None:
            whole = _loaded(self._received)
            set_mode(self, whole.mode)
            self.im, self.palette, self._size = whole.im, whole.palette, whole.size
            self.readonly, self._received = 0, None
        return Image.Image.load(self)


class _ArrivingBmp(_Arriving, BmpImagePlugin.BmpImageFile):
    pass


class _ArrivingDib(_Arriving, BmpImagePlugin.DibImageFile):
    pass


class _ArrivingTga(_Arriving, TgaImagePlugin.TgaImageFile):
    pass


class _ArrivingPcx(_Arriving, PcxImagePlugin.PcxImageFile):
    pass


class _ArrivingCur(_Arriving, CurImagePlugin.CurImageFile):
    pass


class _ArrivingIco(_Arriving, IcoImagePlugin.IcoImageFile):
    def _open(self) -> None:
        set_mode(self, "RGBA")  # Pillow's reader would learn it by decoding.
        super()._open()


_ARRIVING: dict[str | None, tuple[type[_Arriving], ...]] = {
    "bmp": (_ArrivingBmp,), "dib": (_ArrivingDib,), "tga": (_ArrivingTga,), "pcx": (_ArrivingPcx,),
    "icon": (_ArrivingIco, _ArrivingCur)}
