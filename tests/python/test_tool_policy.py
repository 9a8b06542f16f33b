"""--policy."""
import pytest

from tool_support import avi, bmp, tools_fixture, two_by_two  # noqa: F401

TEXT = "# Ours, café\n\nstrict  # no warnings\n\tallow = idle-data, trailing-data\nmax-side=9"


@pytest.fixture(autouse=True)
def needs_policy(needs):
    needs("POLICY")


def policy(tools, text):
    return "--policy=" + tools.put("policy", text.encode())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_a_policy_is_read_as_windows_saves_it(tools, encoding, newline):
    tools.put("policy", TEXT.replace("\n", newline).encode(encoding))
    tools.put("warned", bmp(2, 1, b"\4\1\0\1"))
    assert tools.verdicts("--policy=policy", "good", "warned", tools.put("wide", bmp(10))) == (
        1, [("good", "valid"), ("warned", "invalid"), ("wide", "over-limit")])


@pytest.mark.parametrize("text", [
    "STRICT\nAllow = Trailing-Data\nFORMAT = BMP,RLE-DIB\nMax-Bytes = 1MIB\nSandbox = Off",
    'strict\nallow = "trailing-data"\nformat = "bmp, rle-dib"\nmax-bytes = "1M"\nsandbox: "off"',
    "strict\nallow = trailing_data\nformat = 'bmp' , 'rle-dib'\nmax_bytes='1m' # x\nsandbox=off",
    "--strict\nallow = “trailing-data”\nformat = ‘bmp,rle-dib’\nmax-bytes = “1M”\nsandbox=off"])
def test_letter_case_and_quotes_make_no_difference(tools, text):
    inputs = ["good", "padded", tools.put("warned", bmp(2, 1, b"\4\1\0\1")),
              tools.put("movie", avi([two_by_two(1)])), tools.put("large", bytes(2 << 20))]
    status, reports = tools.reports(policy(tools, text), *inputs)
    assert [report["verdict"] for report in reports] == [
        "valid", "valid", "invalid", "invalid", "over-limit"]
    assert (status, reports) == tools.reports("--strict", "--allow=trailing-data", "--max-bytes=1M",
                                              "--format=bmp,rle-dib", "--sandbox=off", *inputs)


def test_a_path_keeps_its_letter_case_and_the_spaces_in_its_quotes(tools):
    flag = policy(tools, 'TO = RGBA\nSize = 2X2\nOutput-Dir = "My Files "')
    assert tools.convert(flag, "good").returncode == 0
    assert set(tools.files("My Files ")) == {"good.rgba"}


@pytest.mark.parametrize("text", ["", "\ufeff", "\r\n \n", "# strict\n; format = bmp\n"])
@pytest.mark.parametrize("tool", ["rle-validate", "rle-convert"])
def test_a_policy_without_any_option_is_a_usage_error(tools, tool, text):
    result = tools.run(tool, policy(tools, text), "good")
    assert (result.returncode, result.stdout) == (2, b"")
    assert b"policy: the policy has no option" in result.stderr


def test_a_long_comment_and_an_indent_hide_no_option(tools):
    flag = policy(tools, "#" * 1000 + "\nformat = rle-dib\n    strict\n")
    assert tools.validate(flag, "padded").returncode == 1


@pytest.mark.parametrize("line, message", [
    ("strikt", "did you mean '--strict'"), ("strict = false", "takes no value"),
    ("strict =", "takes no value"), ("max-bytes", "needs a whole number"),
    ("max-bytes =", "needs a whole number"), ("allow = pixel-data-truncated", "cannot be allowed"),
    ("deny = idle-data", "both allowed and denied"), ("help", "cannot be used in a policy"),
    ("policy = policy", "cannot be used in a policy"), ("[rleguard]", "no sections"),
    ('include = "*.bmp', "not closed"), ('include = "a #1"', "a comment starts inside"),
    ('include = "*.bmp", "*.rle"', "one value a line"), ('include = ""', "needs a glob"),
    ("include = *.bmp, *.rle", "takes one glob"),
    ("allow = " + "idle-data," * 30, "too long"), ("# Mac\rstrict", "CR alone"),
    ("str\0ict", "UTF-8"), ("= 1", "unknown option"), ("to = gif", "unknown output format")])
def test_a_wrong_line_is_a_usage_error_with_its_number(tools, line, message):
    flag = policy(tools, f"allow = idle-data\r\n\r\n# Next\r\n{line}\r\nstrict\r\n")
    result = tools.validate(flag, "--max-bytes=1M", "good")
    assert (result.returncode, result.stdout) == (2, b"")
    assert result.stderr.startswith(b"rle-validate: policy: line 4: ")
    assert message in result.stderr.decode()


def test_a_policy_that_cannot_be_read_ends_the_run(tools):
    for path, status in [("missing", 5), (".", 5), ("/dev/zero", 2)]:
        result = tools.validate("--policy", path, "good")
        assert (result.returncode, result.stdout) == (status, b"")


@pytest.mark.parametrize("text, flag, name, alone, together", [
    ("max-bytes = 1", "--max-bytes=1M", "good", 4, 0),
    ("format = bmp,avi", "--format=avi", "good", 0, 1),
    ("deny = trailing-data", "--allow=trailing-data", "padded", 1, 0),
    ("allow = trailing-data", "--deny=trailing-data", "padded", 0, 1),
    ("deny = trailing-data", "--deny=idle-data", "padded", 1, 1),
    ("json", "--sarif", "good", 0, 0),
    ("include = good", "--include=bad", ".", 0, 1),
    ("include = ?ood\ninclude = bad\nexclude = bad", "--exclude=other", ".", 0, 0)])
def test_the_command_line_wins_wherever_it_stands(tools, text, flag, name, alone, together):
    file = policy(tools, text)
    assert [tools.validate(*flags, name).returncode
            for flags in ([file], [file, flag], [flag, file])] == [alone, together, together]


def test_rle_convert_takes_a_policy_and_checks_it_with_the_command_line(tools):
    flag = policy(tools, "strict\nto = rgba\noutput-dir = out\n")
    assert tools.convert(flag, "good", "padded").returncode == 1
    assert set(tools.files()) == {"good.rgba"}
    assert b"both need standard output" in tools.convert(
        policy(tools, "output-dir = -\n"), "--json", "good").stderr


def test_one_policy_serves_both_tools(tools):
    flag = policy(tools, "strict\nmax-output-bytes = 1\nskip-unsupported\n")
    assert tools.validate(flag, "good", "other").returncode == 0
    assert [tools.convert(flag, "--to=rgba", name).returncode
            for name in ("good", "other")] == [4, 3]
    assert tools.validate(policy(tools, "max-output-bytes = 1"), "good").returncode == 2
