from typing import Any, Self, TypedDict, final

VERSION: str
ALLOW: int
DENY: int
NONE: int  # as a background: there is none
OPTIONS: dict[str, tuple[int, int]]  # the number and the default
CODES: dict[str, tuple[int, str, str, str]]  # the number, severity, clause and summary
FORMATS: dict[str, int]  # the bit in the option "formats"
LOOSE_FORMATS: int  # the bits of those that a file is taken for if one alone is asked for


class ImageInfo(TypedDict):
    width: int
    height: int
    offset: int
    format: str
    member: str | None
    picture: int
    tile: int
    tile_type: int
    dpi: int
    duration: int  # of an AVI's frame, in microseconds
    alpha: bool
    premultiplied: bool
    palette_entries: int
    palette: bytes | None  # 256 entries of RGBA, if the image has indices


@final
class Walk:
    """A context with one input. Where a method returns None for a failure, report() says why."""

    def __new__(cls, data: bytes | memoryview, options: dict[int, int], policies: dict[int, int],
                palette: bytes | None, /) -> Self:
        """Nothing may change `data` while the walk exists."""

    def allow_time(self, seconds: float, /) -> None:
        """From now on, work that goes on for longer ends with the stop "cancelled"."""

    def check(self, will_draw: bool, /) -> tuple[bytes, int]:
        """Validates the whole input. Returns its comments, each of which ends in a zero byte.

        With `will_draw`, drawn nine-patches count towards the limits, and the number is that of the
        pictures that have pixels.
        """

    def can_fix(self) -> bool:
        """Whether the input would be valid without its harmless faults. The report is then lost."""

    def report(self) -> dict[str, Any]:
        """What the library has found so far, under the JSON report's names."""

    def restart(self) -> None:
        """Goes back to before the first image."""

    def next_image(self) -> ImageInfo | None:
        """Moves to the next image, if there is one."""

    def decode(self, as_indices: bool, /) -> bytes | None:
        """Decodes the current image, once."""

    def measure_drawing(self) -> tuple[int, int] | None:
        """The natural size of the picture that starts with the current image."""

    def draw(self) -> bytes | None:
        """Draws that picture as RGBA, in place of decoding its tiles."""

    def clean(self, keep_palette: bool, background: int, max_output_bytes: int,
              /) -> tuple[bytes, list[str]] | None:
        """Returns the clean copy, and the names of its losses."""
