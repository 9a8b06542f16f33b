"""What a reader gives, the two forms in which it arrives, and how it is compared with ours."""

import io
import re
import struct
from dataclasses import dataclass

PAM_HEADER = re.compile(
    rb"P7\nWIDTH (\d+)\nHEIGHT (\d+)\nDEPTH ([1-4])\nMAXVAL (\d+)\n(?:TUPLTYPE .*\n)*ENDHDR\n")


@dataclass(frozen=True, repr=False)
class Picture:
    width: int
    height: int
    rgba: bytes  # the top row is first

    def __repr__(self) -> str:
        return f"{self.width}x{self.height}"


# Every image or frame of one file. It is empty if the reader refuses the file.
Reading = list[Picture]


def parse_answers(data: bytes, files: int) -> list[Reading]:
    """Reads what our drivers write: for each picture its width, height and RGBA, and after each
    file a width and a height of 0. The numbers have 32 bits, and are little-endian."""
    stream = io.BytesIO(data)
    readings: list[Reading] = []
    for _ in range(files):
        readings.append([])
        while (size := struct.unpack("<II", stream.read(8))) != (0, 0):
            readings[-1].append(Picture(size[0], size[1], stream.read(4 * size[0] * size[1])))
    if stream.read():
        raise ValueError("a reader gave more answers than it had files")
    return readings


def parse_pam(data: bytes) -> Reading:
    """Reads PAM images of up to 8 bits, one after the other."""
    pictures, at = [], 0
    while header := PAM_HEADER.match(data, at):
        width, height, depth, most = map(int, header.groups())
        at = header.end() + width * height * depth
        widened = bytes(min(value, most) * 255 // most for value in range(256))
        values = data[header.end():at].translate(widened)
        rgba = bytearray(b"\xff") * (4 * width * height)
        for channel in range(3):
            rgba[channel::4] = values[channel if depth >= 3 else 0::depth]
        if depth % 2 == 0:
            rgba[3::4] = values[depth - 1::depth]
        pictures.append(Picture(width, height, bytes(rgba)))
    if at != len(data):
        raise ValueError(f"a reader wrote something other than PAM: {data[at:at + 80]!r}")
    return pictures


def look_alike(ours: bytes, theirs: bytes, premultiplies: bool) -> bool:
    """Compares two pixels. Colour under an alpha of 0 does not show."""
    alpha = ours[3]
    if theirs[3] != alpha:
        return False
    if premultiplies and alpha < 255:
        return all(abs(a - b) * alpha <= 255 for a, b in zip(ours, theirs))
    return alpha == 0 or ours == theirs


def difference(ours: Reading, theirs: Reading, premultiplies: bool = False) -> str | None:
    """Says how a reading differs from ours, or gives None if it shows the same."""
    if not theirs:
        return "refused"
    if len(theirs) != len(ours):
        return f"{len(theirs)} of our {len(ours)} images"
    for number, (our, their) in enumerate(zip(ours, theirs)):
        image = f"image {number}: " if len(ours) > 1 else ""
        if (our.width, our.height) != (their.width, their.height):
            return f"{image}{their}, not {our}"
        if our.rgba == their.rgba:
            continue
        wrong = [at for at in range(0, len(our.rgba), 4)
                 if not look_alike(our.rgba[at:at + 4], their.rgba[at:at + 4], premultiplies)]
        if wrong:
            at = wrong[0]
            y, x = divmod(at // 4, our.width)
            return (f"{image}{len(wrong)} of {our.width * our.height} pixels differ; x {x}, y {y} "
                    f"is {their.rgba[at:at + 4].hex()}, not {our.rgba[at:at + 4].hex()}")
    return None
