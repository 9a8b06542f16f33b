"""Valid files of every kind that can be cleaned and that other programs read, by name."""
import itertools
import random

from picture_writers import (BGRA_MASKS, BLACK, SKIP, WHITE, animation, plain_bitmap,
                             run_length_bitmap, utah_image)

SIZES = [(1, 1), (2, 1), (1, 2), (3, 1), (1, 3), (2, 2), (4, 1), (5, 3), (7, 4), (8, 8), (9, 2),
         (31, 5), (33, 17), (64, 9), (255, 3), (256, 2), (257, 3), (600, 4), (3, 300)]
GREYS = [0x010101 * level for level in range(256)]
MASKS = [(16, (0xF800, 0x7E0, 0x1F)), (16, (0xF00, 0xF0, 0xF, 0xF000)),
         (16, (0x7C00, 0x3E0, 0x1F, 0x8000)), (16, (0x30, 0xE, 0x1)), (32, BGRA_MASKS[:3]),
         (32, BGRA_MASKS), (32, (0xFF000000, 0xFF0000, 0xFF00, 0xFF)),
         (32, (0x3FF00000, 0xFFC00, 0x3FF, 0xC0000000)), (32, (0xFFE00000, 0x1FFC00, 0x3FF))]


def flat(value, width, height):
    return [[value] * width for _ in range(height)]


def paint(dice, size, next_value):
    """Runs of any length, pairs that take turns, and noise."""
    width, height = size
    values = []
    while len(values) < width * height:
        length = dice.choice([1, 2, 3, 5, 9, 40, 300])
        pattern = [next_value() for _ in range(dice.choice([1, 1, 2, length]))]
        values += itertools.islice(itertools.cycle(pattern), length)
    return [values[y * width:(y + 1) * width] for y in range(height)]


def any_palette(dice, bits):
    """It may be short, grey, or have several entries of one colour."""
    entries = dice.choice([1 << bits, dice.randint(1, 1 << bits)])
    few = [BLACK, WHITE, dice.getrandbits(24)]
    return dice.choice([[dice.getrandbits(24) for _ in range(entries)],
                        [dice.getrandbits(24) for _ in range(entries)],
                        dice.choices(few, k=entries), GREYS[:entries],
                        GREYS[::255 // ((1 << bits) - 1)][:entries]])


def indices(dice, size, palette, skips=False):
    return paint(dice, size, lambda: SKIP if skips and dice.random() < 0.3
                 else dice.randrange(len(palette)))


def alpha_kinds(dice):
    """Each gives a pixel of 32 bits."""
    def colour():
        return dice.getrandbits(24)
    return {
        "none": colour,
        "opaque": lambda: 255 << 24 | colour(),
        "any": lambda: dice.getrandbits(32),
        "on-white": lambda: dice.choice([WHITE, 255 << 24 | colour(), dice.getrandbits(32)]),
        "hidden": lambda: dice.choice([0, 255, 255]) << 24 | colour(),
        "stray": lambda: dice.choice([255, *[0] * 9]) << 24 | colour(),
    }


def any_bitmaps(dice, size):
    """One of each depth and coding."""
    def layout(*sizes):
        header = dice.choice([40, 40, 56, 108, 124, *sizes])
        return {"size": header, "top_down": header not in (12, 16, 64) and dice.random() < 0.3}

    for bits in (1, 2, 4, 8):
        palette = any_palette(dice, bits)
        yield f"{bits}-bit", plain_bitmap(indices(dice, size, palette), bits, palette,
                                          **layout(12, 52, 64))
    for bits, skips in itertools.product((4, 8), (False, True)):
        palette = any_palette(dice, bits)
        yield f"rle{bits}{'-skips' * skips}", run_length_bitmap(
            indices(dice, size, palette, skips), bits, palette, layout(52, 64)["size"],
            dice.choice([3, 8, 255]))
    yield "rle24", run_length_bitmap(
        paint(dice, size, lambda: dice.choice([SKIP, WHITE, dice.getrandbits(24)])), 24, size=64)
    for bits, headers in ((16, [52]), (24, [12, 16, 64])):
        yield f"{bits}-bit", plain_bitmap(paint(dice, size, lambda: dice.getrandbits(bits)), bits,
                                          **layout(*headers))
    for bits, masks in dice.sample(MASKS, 2):
        yield f"masks-{masks[0]:x}-{len(masks)}", plain_bitmap(
            paint(dice, size, lambda: dice.getrandbits(bits)), bits, masks=masks, **layout())
    for name, pixel in dice.sample(list(alpha_kinds(dice).items()), 3):
        masks = dice.choice([(), BGRA_MASKS])
        yield f"alpha-{name}{'-masked' * bool(masks)}", plain_bitmap(paint(dice, size, pixel), 32,
                                                                     masks=masks, **layout())


def bitmap_traps():
    """Pictures whose plainest copy some reader refuses or misreads."""
    for (name, palette), row in itertools.product(
            {"black-white": [BLACK, WHITE], "white-black": [WHITE, BLACK], "blacks": [BLACK, BLACK],
             "whites": [WHITE, WHITE], "red-black": [0xFF0000, BLACK],
             "greys": GREYS[:2]}.items(), ([0, 0], [1, 1], [0, 1])):
        name = f"{name}-{row[0]}{row[1]}"
        yield f"1-bit-{name}", plain_bitmap([row * 4] * 2, 1, palette)
        yield f"8-bit-{name}", plain_bitmap([row * 4] * 2, 8, palette)
        yield f"rle4-{name}", run_length_bitmap([row * 4] * 2, 4, palette)
    for bits, count in ((2, 4), (4, 15), (4, 16), (8, 16), (8, 256)):
        rows = [list(range(count))] * 2
        yield f"{bits}-bit-{count}-greys", plain_bitmap(rows, bits, GREYS[:count])
        if bits >= 4:
            yield f"rle{bits}-{count}-greys", run_length_bitmap(rows, bits, GREYS[:count])
    for bits in (4, 8):
        yield f"rle{bits}-all-skipped", run_length_bitmap(flat(SKIP, 5, 3), bits, [WHITE])
        yield f"rle{bits}-large-and-flat", run_length_bitmap(flat(1, 1020, 700), bits, [0, WHITE])
    for name, pixel in {"black": BLACK, "white": WHITE, "almost": 1 << 24 | WHITE}.items():
        yield f"clear-{name}", plain_bitmap(flat(pixel, 4, 4), 32, masks=BGRA_MASKS, size=108)
    # Its copy has an alpha mask, under which a few opaque pixels do not make the picture opaque.
    yield "one-opaque-pixel", plain_bitmap([[WHITE] * 30 + [255 << 24]], 32)


def bitmaps():
    dice = random.Random(1)
    files = {f"{width}x{height}-{name}": data for width, height in SIZES
             for name, data in any_bitmaps(dice, (width, height))}
    return files | dict(bitmap_traps())


def any_animation(dice, size, bits, changes):
    """Frames may repeat, and skip pixels. With `changes`, so does the palette."""
    palette = any_palette(dice, bits)
    frames = []
    for _ in range(dice.choice([1, 2, 5, 70] if size[0] * size[1] < 100 else [1, 2, 5])):
        if changes and dice.random() < 0.5:
            palette = dice.choice([dice.sample(palette, len(palette)),
                                   [dice.getrandbits(24) for _ in palette]])
        is_still = frames and dice.random() < 0.3
        frames.append((palette, flat(SKIP, *size) if is_still
                       else indices(dice, size, palette, skips=dice.random() < 0.5)))
    return animation(frames, bits, rate=dice.choice([(10, 1), (30000, 1001), (50, 2)]),
                     aspect=dice.choice([None, (4, 3), (16, 9), (1, 1), (8, 6)]))


def animations():
    dice = random.Random(2)
    files = {f"{size[0]}x{size[1]}-{bits}-bit{'-changes' * changes}":
             any_animation(dice, size, bits, changes)
             for size in SIZES for bits, changes in ((8, False), (8, True), (4, True))}
    every_index = [list(range(256))] * 2
    files["more-than-256-colours"] = animation(
        [([dice.getrandbits(24) for _ in range(256)], every_index) for _ in range(4)])
    return files


def any_utah_image(dice, size, colours, alpha_values, maps):
    def plane(values=range(256)):
        return paint(dice, size, lambda: dice.choice(values))
    return utah_image([plane() for _ in range(colours)], alpha_values and plane(alpha_values),
                      [dice.choices(range(256), k=256) for _ in range(maps)],
                      dice.choice([(0, 0), (7, -3)]))


def utah_files():
    dice = random.Random(3)
    alphas = {"": None, "-opaque": [255], "-cut-out": [0, 255], "-alpha": range(256), "-clear": [0]}
    files = {}
    for colours, (name, alpha), maps in itertools.product((1, 2, 3, 5), alphas.items(), (0, 1, 3)):
        for size in dice.sample(SIZES, 2):
            files[f"{size[0]}x{size[1]}-{colours}-channels-{maps}-maps{name}"] = any_utah_image(
                dice, size, colours, alpha, maps)
    for name, values in {"black": [0], "grey": [9], "red": [255, 0, 0]}.items():
        channels = [flat(value, 700, 500) for value in values]
        files[f"large-and-{name}"] = utah_image(channels)
        files[f"large-and-clear-{name}"] = utah_image(channels, flat(0, 700, 500))
        files[f"wide-and-{name}"] = utah_image([flat(value, 9000, 70) for value in values])
    speck = flat(0, 3000, 200)
    speck[100][100] = 255
    files["large-with-a-speck"] = utah_image([speck], speck)
    files["two-images"] = b"".join(any_utah_image(dice, (5, 3), 3, None, 0) for _ in range(2))
    return files
