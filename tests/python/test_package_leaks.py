"""The extension leaks nothing. scripts/dev/test-python runs this under AddressSanitizer."""
import contextlib
import ctypes
import gc
import sys
import tracemalloc

import rleguard
from rleguard import _native
from tool_support import VALID, avi, bmp, two_by_two, utah

MOHAWK = min(VALID.glob("*.mhk")).read_bytes()
MOVIE = avi([two_by_two(1), b""])
CUT = bmp()[:-5]
COMMENTED = utah(b"a\0")
PALETTE = bytes(range(6))
NINE_PATCH = next(data for data in (path.read_bytes() for path in sorted(VALID.glob("*.bin")))
                  if next(rleguard.images(data)).tile_type)


def draw():
    walk = _native.Walk(NINE_PATCH, {}, {}, PALETTE)
    walk.restart()
    assert walk.next_image() and walk.measure_drawing() and walk.draw()


def refuse():
    with contextlib.suppress(rleguard.Refused):
        rleguard.images(CUT)


def refuse_to_clean():
    with contextlib.suppress(rleguard.Refused):
        rleguard.clean(MOVIE, max_output_bytes=300)


def misuse():
    with contextlib.suppress(SystemError):
        _native.Walk(CUT, {999: 1}, {}, None)


CALLS = [
    lambda: rleguard.validate(COMMENTED, palette=PALETTE, deny=["idle-data"]),
    lambda: rleguard.validate(MOVIE + b"more", strict=True),
    lambda: rleguard.validate(MOHAWK, archives=True),
    lambda: list(rleguard.images(MOVIE)),
    lambda: next(rleguard.images(bytearray(MOVIE))),
    lambda: rleguard.clean(MOVIE),
    lambda: rleguard.clean(COMMENTED),
    draw, refuse, refuse_to_clean, misuse,
]


def run(count):
    for number in range(count):
        CALLS[number % len(CALLS)]()
    gc.collect()


def test_calls_leak_neither_memory_nor_references():
    """The sanitizer counts every byte. Without it, Python's own count is too slow for so many."""
    allocated = getattr(ctypes.CDLL(None), "__sanitizer_get_current_allocated_bytes", None)
    if allocated:
        allocated.restype, count = ctypes.c_size_t, 100_000
    else:
        tracemalloc.start()
        allocated, count = lambda: tracemalloc.get_traced_memory()[0], 5_000
    held = [MOHAWK, MOVIE, CUT, COMMENTED, PALETTE, NINE_PATCH, _native.Walk]
    run(2_000)  # This fills Python's caches.
    references, before = list(map(sys.getrefcount, held)), allocated()
    run(count)
    growth = allocated() - before
    tracemalloc.stop()
    print(f"{count} calls: {growth} bytes more")
    # The smallest object has 16 bytes, so this is less than one for every call of any one kind.
    assert growth < 16 * count // len(CALLS) // 2
    assert list(map(sys.getrefcount, held)) == references
