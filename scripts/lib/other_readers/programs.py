"""The readers that are programs."""

from collections.abc import Sequence
from pathlib import Path

from .pictures import Picture, Reading, parse_pam
from .running import output_of

MAGICK_CODERS = {"bmp": "bmp", "utah": "rle", "pcx": "pcx", "tga": "tga", "icon": "ico"}
FFMPEG_BATCH = 16  # FFmpeg takes longer to start than to read a file


def by_magick(command: list[str], kind: str, path: Path) -> Reading:
    """It is asked for bare RGBA, since GraphicsMagick's PAM is wrong for a picture of two greys."""
    rgba = path.with_suffix(".rgba")
    # ImageMagick 6.9.11 leaves a TGA's rows in the file's order, and only notes the orientation.
    turn = ["-auto-orient"] if kind == "tga" else []
    sizes = output_of(*command, f"{MAGICK_CODERS[kind]}:{path}", *turn, "-depth", "8", "-matte",
                      "-format", "%w %h\n", "-write", "info:-", f"rgba:{rgba}")
    if sizes is None:
        return []
    numbers = [int(word) for word in sizes.split()]
    with rgba.open("rb") as pixels:
        return [Picture(width, height, pixels.read(4 * width * height))
                for width, height in zip(numbers[::2], numbers[1::2])]


def by_imagemagick(kind: str, paths: Sequence[Path]) -> list[Reading]:
    return [by_magick(["convert"], kind, path) for path in paths]


def by_graphicsmagick(kind: str, paths: Sequence[Path]) -> list[Reading]:
    return [by_magick(["gm", "convert"], kind, path) for path in paths]


def by_rletopnm(path: Path) -> bytes | None:
    """It writes alpha to a file of its own, and writes zeros there for an image without any."""
    alpha = path.with_suffix(".alpha")
    pnm = output_of("rletopnm", f"--alphaout={alpha}", path)
    has_alpha = path.read_bytes()[10] & 4
    return pnm and output_of("pamstack", "-", *([alpha] if has_alpha else []), given=pnm)


def by_bmptopnm(path: Path) -> bytes | None:
    pnm = output_of("bmptopnm", path)
    return pnm and output_of("pamtopam", given=pnm)


def by_pcxtoppm(path: Path) -> bytes | None:
    ppm = output_of("pcxtoppm", path)
    return ppm and output_of("pamtopam", given=ppm)


def by_tgatoppm(path: Path) -> bytes | None:
    """Like rletopnm, it writes alpha to a file of its own."""
    alpha = path.with_suffix(".alpha")
    ppm = output_of("tgatoppm", f"--alphaout={alpha}", path)
    has_alpha = path.read_bytes()[16] == 32
    return ppm and output_of("pamstack", "-", *([alpha] if has_alpha else []), given=ppm)


def by_winicontopam(path: Path) -> bytes | None:
    return output_of("winicontopam", "-allimages", path)


def by_netpbm(kind: str, paths: Sequence[Path]) -> list[Reading]:
    convert = {"bmp": by_bmptopnm, "utah": by_rletopnm, "pcx": by_pcxtoppm,
               "tga": by_tgatoppm, "icon": by_winicontopam}[kind]
    return [parse_pam(convert(path) or b"") for path in paths]


def ffmpeg_reads(kind: str, paths: Sequence[Path]) -> bool:
    """Writes each file's frames beside it, in one process."""
    command: list[str | Path] = ["ffmpeg", "-nostdin", "-y", "-v", "error", "-filter_threads", "1"]
    for path in paths:
        whole_file = [f"{kind}_pipe", "-frame_size", str(path.stat().st_size)]
        # FFmpeg knows a TGA only by its name.
        demuxer = {"avi": ["avi"], "icon": ["ico"], "tga": ["image2"]}.get(kind, whole_file)
        command += ["-f", *demuxer, "-i", path]
    for number, path in enumerate(paths):
        command += ["-map", f"{number}:v", "-vsync", "passthrough", "-threads", "1", "-pix_fmt",
                    "rgba", "-c:v", "pam", "-f", "image2pipe", path.with_suffix(".pam")]
    return output_of(*command) is not None


def by_ffmpeg(kind: str, paths: Sequence[Path]) -> list[Reading]:
    if len(paths) <= FFMPEG_BATCH and ffmpeg_reads(kind, paths):
        return [parse_pam(path.with_suffix(".pam").read_bytes()) for path in paths]
    # One file that is refused ends the whole process, so it is sought by halves.
    half = len(paths) // 2
    return by_ffmpeg(kind, paths[:half]) + by_ffmpeg(kind, paths[half:]) if half else [[]]
