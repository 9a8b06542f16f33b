"""What a call may cost: the default limit on pixels, the timeout and Ctrl-C."""
import io
import signal
import struct
import time

import pytest
from PIL import Image

import rleguard
import rleguard.pillow
from package_support import ENDLESS, NO_LIMITS, new_client_fixture  # noqa: F401
from tool_support import avi, bmp, two_by_two, utah


def empty_nine_patches(count, side):
    """Each has tiles without a pixel, and yet is drawn 2 * side wide and `side` high."""
    wide, high = (struct.pack("<BI", 4, 2 | size) for size in (side << 3, side << 20))
    return b"RLE" + bytes([count, 3 << 2, 0]) + (wide * 2 + high * 2) * count


def opened(data, **options):
    rleguard.pillow.register(**options)
    return Image.open(io.BytesIO(data))


def every_image(data, **options):
    for _ in rleguard.images(data, **options):
        pass


# ---- The limit on pixels ----

def test_a_small_file_of_many_pixels_is_refused_by_every_call(new_client):
    data = utah(b"", 8192, 8192) * 4
    with new_client() as client:
        for report in (rleguard.validate(data), client.validate(data)):
            assert report.verdict == "over-limit"
        for call in (rleguard.images, rleguard.clean, client.clean, opened):
            with pytest.raises(rleguard.Refused, match="limit-total-pixels"):
                call(data)
    assert rleguard.validate(data, max_total_pixels=4 * 8192 * 8192)


def test_the_number_that_stands_for_the_default_is_an_ordinary_limit():
    default = rleguard._native.OPTIONS["max_total_pixels"][1]
    assert rleguard.validate(utah(b"", 8192, 8192), max_total_pixels=default)


def test_a_file_that_would_draw_too_much_is_refused_when_it_is_opened():
    """Each picture is within the limit, but not all of them."""
    data = empty_nine_patches(127, 1000)
    assert rleguard.validate(data).total_pixels == 0
    assert opened(empty_nine_patches(2, 1000)).n_frames == 2
    with pytest.raises(rleguard.Refused, match="limit-total-pixels"):
        opened(data)


@pytest.mark.parametrize("data, pixels", [
    (empty_nine_patches(3, 10), 600), (avi([two_by_two(1)] * 3), 12), (utah(b"", 2, 2) * 3, 12)],
    ids=["drawn", "avi", "utah"])
def test_seeking_about_does_not_use_up_the_limit(data, pixels):
    with pytest.raises(rleguard.Refused, match="limit-total-pixels"):
        opened(data, max_total_pixels=pixels - 1)
    image = opened(data, max_total_pixels=pixels)
    for frame in (0, 1, 2, 2, 1, 0, 2, 0, 1, 2) * 3:
        image.seek(frame)
        assert len(image.convert("RGBA").tobytes()) == 4 * pixels // 3


# ---- Time ----

# Checking this takes no time to speak of. Its one picture takes far longer than the timeouts here.
LARGE = bmp(8000, 8000, (b"\xFA\1" * 32 + b"\0\0") * 7999 + b"\xFA\1" * 32 + b"\0\1")


@pytest.mark.parametrize("call", [every_image, rleguard.clean,
                                  lambda data, **options: rleguard.clean(data, salvage=True,
                                                                         **options)],
                         ids=["images", "clean", "salvage"])
def test_a_call_ends_at_its_timeout(call):
    with pytest.raises(rleguard.Refused, match=r"^over-limit: .*\[cancelled"):
        call(ENDLESS, timeout=0.2, **NO_LIMITS)


def test_a_check_that_runs_out_of_time_gives_a_false_report():
    assert rleguard.validate(LARGE, timeout=float("inf"))
    for options in ({}, {"sha256": True}):
        report = rleguard.validate(LARGE, timeout=1e-9, **options)
        assert (report.verdict, report.findings[-1].code) == ("over-limit", "cancelled")
    with pytest.raises(rleguard.pillow.Refused, match="cancelled"):
        opened(LARGE, timeout=1e-9)


def test_many_small_images_end_at_the_timeout_too(monkeypatch):
    frames = rleguard.images(avi([two_by_two(1)] * 100), timeout=1000)
    clock = iter(range(0, 10**6, 100))
    monkeypatch.setattr(time, "monotonic", lambda: next(clock))
    assert next(frames)
    with pytest.raises(rleguard.Refused, match="cancelled"):
        list(frames)


def test_the_callers_time_between_images_does_not_count(monkeypatch):
    clock = [0]
    monkeypatch.setattr(time, "monotonic", lambda: clock[0])
    for _ in rleguard.images(avi([two_by_two(1)] * 3), timeout=1000):
        clock[0] += 2000
    assert clock == [6000]


def test_a_frame_whose_loading_ran_out_of_time_can_be_loaded_again():
    image = opened(LARGE)
    policy = image._pictures.source.policy
    policy.timeout = 1e-9
    with pytest.raises(rleguard.pillow.Refused, match="^over-limit: .*cancelled"):
        image.load()
    policy.timeout = float("inf")
    assert image.getpixel((7999, 0)) == 1


@pytest.fixture(name="ctrl_c")
def ctrl_c_fixture():
    """The handler of Ctrl-C runs once this process has worked for a third of a second."""
    handler = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.3)
    yield
    signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    signal.signal(signal.SIGVTALRM, handler)


@pytest.mark.parametrize("call", [every_image, rleguard.clean])
def test_ctrl_c_ends_a_call(ctrl_c, call):
    """If the library kept the signal waiting, this would take hours."""
    with pytest.raises(KeyboardInterrupt):
        call(ENDLESS, **NO_LIMITS)
