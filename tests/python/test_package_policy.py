"""policy=PATH, which must mean what --policy does."""
import io
import re
import subprocess
import warnings

import pytest
from PIL import Image

import rleguard
import rleguard.pillow
from package_support import CORPUS, new_client_fixture, tool_reports  # noqa: F401
from rleguard import _policy_file
from tool_support import REPO, RLE_DIB, bmp

SHIPPED = sorted((REPO / "policies").glob("*.policy"))
PADDED = RLE_DIB + b"more"

RIGHT = [
    "strict", "--Strict\n", "archives\nALL_BITMAPS ; a comment", "sha256",
    "# Ours, café\n\nstrict  # no warnings\n\tallow = idle-data, trailing-data\nmax-side=9",
    "STRICT\nAllow: \"Idle_Data\", 'TRAILING-DATA'", "deny = \u201Cpixels-skipped,idle-data\u201D",
    "deny = idle-data\ndeny = trailing-data", "format = BMP\nformat = 'avi , utah'",
    "max-bytes = 1k", "max-bytes = '1KiB'", "max-bytes = 1\nmax-bytes = 900", "max-pixels = 0",
    "max-total-pixels = 30\nmax-work = 1M\nmax-images = 1\nmax-unchecked = 0\nmax-side = 1G",
    "max-work = 18446744073709551615", "palette = Colours#1", "sandbox = OFF",
    "strict\nto = rgba\nsalvage\nmax-outputs = 1\nmax-output-bytes = 1",
    "include = *.none\nexclude = *\njobs = 2\nquiet\njson\nvector",
    "#" * 1000 + "\n    strict", "format = bmp" + " " * 300, "max-side = " + "0" * 184 + "9"]
WRONG = [
    "", "# only a comment\n\n", "keep-palette", "strict\nbackground = red",
    "strikt", "strict = false", "strict =", "strict#comment", "= 1",
    "max-bytes", "max-bytes =", "max-bytes = -1", "max-bytes = 1.5M", "max-bytes = 1 M",
    "max-bytes = 1MB", "max-bytes = 1_000", "max-bytes = \u0661", "max-bytes = 17179869184G",
    "max-bytes = 1\u212A", "allow = pixel-data-truncated", "allow = idle-data\ndeny = idle-data",
    "deny = idle-data,", "deny = idle", "format = ''", "format = png", "help", "version",
    "policy = policy", "[rleguard]\nstrict", "allow = " + "idle-data," * 30 + "idle-data",
    "max-side = " + "0" * 185 + "9", "# Mac\rstrict", "str\0ict", "max-side = \"9", "quiet = 1",
    "max-side = '9' 9", "max-side = \"9 # nine\"", "sandbox = maybe", "timeout = 1", "include",
    "formats = bmp", "palette = Colours#1\npalette = Colours#1", "strict\n" + "#" * (1 << 20)]


@pytest.fixture(name="policy")
def policy_fixture(needs, tmp_path, monkeypatch):
    """Writes a policy file, in a working directory that also has a palette."""
    needs("POLICY")
    needs("SHA256")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "Colours#1").write_bytes(b"\1\2\3")

    def write(text, encoding="utf-8"):
        (tmp_path / "policy").write_bytes(text.encode(encoding))
        return "policy"
    return write


def compare_with_the_tool(build_dir, path):
    reports = [rleguard.validate(file.read_bytes(), policy=path, sandbox="off").to_dict()
               for file in CORPUS]
    assert reports == tool_reports(build_dir, f"--policy {path}", CORPUS)


def short(text):
    return ascii(text[:30])


@pytest.mark.parametrize("text", RIGHT, ids=short)
def test_a_policy_gives_the_reports_of_the_tool(build_dir, policy, text):
    compare_with_the_tool(build_dir, policy(text))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_policy_is_read_as_windows_saves_it(build_dir, policy, encoding):
    compare_with_the_tool(build_dir, policy("strict\r\n# café\r\nmax-side = 9\r\n", encoding))


@pytest.mark.parametrize("text", WRONG, ids=short)
def test_what_the_tool_refuses_raises_for_the_same_line(build_dir, policy, text):
    tool = subprocess.run([build_dir / "rle-validate", "--policy", policy(text), CORPUS[0]],
                          capture_output=True)
    assert tool.returncode == 2
    with pytest.raises(ValueError, match="^policy: ") as raised:
        rleguard.validate(bmp(), policy="policy")
    if "too large" not in str(raised.value):
        assert re.findall(r"line \d+", str(raised.value)) == re.findall(
            r"line \d+", tool.stderr.decode(errors="replace"))


def cleaned_or_none(clean, data, **options):
    try:
        return clean(data, **options)
    except rleguard.Refused:
        return None


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.name)
def test_a_shipped_policy_cleans_what_the_tool_does(build_dir, new_client, policy, tmp_path, path):
    subprocess.run([build_dir / "rle-convert", "--clean", "-q", "--sandbox=off", "--policy", path,
                    "-o", "out", *[file for file in CORPUS if file.parent.name == "valid"]],
                   capture_output=True)
    expected = {file.name: file.read_bytes() for file in (tmp_path / "out").iterdir()}
    assert expected
    with new_client(policy=path) as client:
        for file in (file for file in CORPUS if file.parent.name == "valid"):
            data = file.read_bytes()
            assert (cleaned_or_none(rleguard.clean, data, policy=path, sandbox="off")
                    == cleaned_or_none(client.clean, data) == expected.get(file.name)), file.name
            assert client.validate(data) == rleguard.validate(data, policy=path, sandbox="off")


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.name)
def test_a_shipped_policy_gives_the_reports_of_the_tool(build_dir, policy, path):
    compare_with_the_tool(build_dir, policy(path.read_text()))


def test_a_policy_can_say_how_to_clean(new_client, policy):
    options = {"salvage": True, "keep_palette": True, "background": "00FF00"}
    path = policy("max-side = 999\nsalvage\nkeep-palette\nbackground = '#00ff00'")
    with new_client(policy=path) as client:
        for data in (bmp()[:-5], RLE_DIB):
            expected = rleguard.clean(data, **options)
            assert rleguard.clean(data, policy=path) == client.clean(data) == expected
    assert not rleguard.validate(bmp()[:-5], policy=path)
    with pytest.raises(rleguard.Refused, match="limit-output-bytes"):
        rleguard.clean(bmp(), policy=policy("max-output-bytes = 10"))


def test_every_call_takes_a_policy(new_client, policy):
    path = policy("strict")
    rleguard.pillow.register(policy=path)
    with new_client(policy=path) as client:
        assert not client.validate(PADDED)
        for call in (lambda: rleguard.images(PADDED, policy=path), lambda: client.clean(PADDED),
                     lambda: rleguard.clean(PADDED, policy=path),
                     lambda: Image.open(io.BytesIO(PADDED))):
            with pytest.raises(rleguard.Refused, match="trailing-data"):
                call()


@pytest.mark.parametrize("format", ["BMP", "DIB", "TGA", "PCX", "ICO"])
def test_pillow_opens_each_format_under_a_policy_that_is_also_for_cleaning(policy, format):
    file = io.BytesIO()
    Image.new("RGB", (16, 16), (1, 2, 3)).save(file, format, bitmap_format="bmp")
    rleguard.pillow.register(policy=policy("max-pixels = 1K\nmax-output-bytes = 1M\nkeep-palette"))
    image = Image.open(file)
    assert isinstance(image, rleguard.pillow.CheckedFile)
    assert (image.format, image.convert("RGB").getpixel((0, 0))) == (format, (1, 2, 3))


@pytest.mark.parametrize("text, options, alone, together", [
    ("max-bytes = 1", {"max_bytes": 1 << 20}, False, True),
    ("format = rle-dib,avi", {"formats": ["avi"]}, True, False),
    ("deny = trailing-data", {"allow": ["trailing-data"]}, False, True),
    ("allow = trailing-data", {"deny": ["trailing-data"]}, True, False),
    ("deny = trailing-data", {"deny": ["idle-data"]}, False, False),
    ("strict", {"strict": False}, False, True), ("strict", {"strict": None}, False, False)])
def test_a_keyword_wins_over_the_file(policy, text, options, alone, together):
    assert bool(rleguard.validate(PADDED, policy=policy(text))) == alone
    assert bool(rleguard.validate(PADDED, policy="policy", **options)) == together


def test_a_sandbox_that_a_policy_requires_is_not_left_out_in_silence(policy):
    path = policy("sandbox = require")
    for call in (rleguard.validate, rleguard.images, rleguard.clean,
                 lambda data, **options: rleguard.pillow.register(**options)):
        with pytest.warns(RuntimeWarning, match="requires the sandbox") as caught:
            call(bmp(), policy=path)
        assert caught[0].filename == __file__
        with warnings.catch_warnings(action="error"):
            call(bmp(), policy=path, sandbox="off")
    assert "--sandbox=require" in rleguard._options.Policy({"policy": path}).flags(
        for_cleaning=False)


def test_every_flag_of_the_tools_is_known_and_every_limit_has_a_keyword():
    rows = re.findall(r'^FLAG\("--([\w-]+)", \S+, (\w+), (\w+), (\w+)',
                      (REPO / "src/tools/text/flags.def").read_text(), re.M)
    rows = [row for row in rows if row[0] != "policy" and row[3] != "set_action"]
    assert _policy_file._TAKES_VALUE == {flag: value != "NONE" for flag, _, value, _ in rows}
    assert set(_policy_file._OF_RLE_VALIDATE) == {row[0] for row in rows if row[1] != "CONVERT"}
    limits = {row[0] for row in rows if row[3] == "set_limit"}
    assert limits - set(_policy_file._WITH_KEYWORD) == {"max-outputs"}


def test_a_policy_that_allows_no_output_raises(policy):
    with pytest.raises(ValueError, match="cannot honour max-outputs"):
        rleguard.clean(bmp(), policy=policy("max-outputs = 0"))


def test_a_policy_that_cannot_be_read_raises(tmp_path):
    with pytest.raises(FileNotFoundError):
        rleguard.validate(bmp(), policy=tmp_path / "missing")
