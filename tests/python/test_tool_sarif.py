"""--sarif."""
import json
import os
from urllib.parse import quote

import jsonschema
import pytest

from tool_support import INVALID, VALID, bmp, skip_with_sanitizers, uncompressed_bmp
from tool_support import tools_fixture  # noqa: F401

AWKWARD = [b"a b#?%41.bmp", b"c:\\d", b'"\n\x1b{0}[x](1)', "é😀".encode(), b"\xff"]


def run_of(tools, *arguments):
    result = tools.validate("--sarif", *arguments)
    [run] = json.loads(result.stdout.decode())["runs"]
    assert run["invocations"][0]["exitCode"] == result.returncode
    return run


def place_of(result):
    [location] = result["locations"]
    place = location["physicalLocation"]
    return place["artifactLocation"]["uri"], place["region"]


def test_the_log_of_the_corpus_and_of_awkward_names_fits_the_schema(tools, shared_dir, needs):
    needs("BASELINE")
    needs("SHA256")
    schema = shared_dir / "specs/sarif-schema-2.1.0.json"
    if not schema.exists():
        pytest.skip("needs the SARIF schema in specs/")
    tools.put("baseline", tools.validate("--json", "--sha256", "bad").stdout)
    names = [tools.put(name, bmp()[:-5]) for name in AWKWARD]
    log = json.loads(tools.validate("--sarif", "-v", "--archives", "--baseline=baseline", VALID,
                                    INVALID, "missing", *names).stdout)
    assert len(log["runs"][0]["results"]) > len(list(INVALID.iterdir()))
    jsonschema.Draft4Validator(json.loads(schema.read_text()),
                               format_checker=jsonschema.FormatChecker()).validate(log)


def test_every_finding_is_a_result_with_its_rule_and_bytes(tools):
    arguments = ["--strict", "--archives", VALID, INVALID]
    run = run_of(tools, "-j4", "-v", *arguments)
    reports = map(json.loads, tools.validate("--json", *arguments).stdout.splitlines())
    findings = [(report, finding) for report in reports for finding in report["findings"]]
    assert len(findings) == len(run["results"]) > 100
    for (report, finding), result in zip(findings, run["results"]):
        rule = run["tool"]["driver"]["rules"][result["ruleIndex"]]
        assert rule["id"] == result["ruleId"] == finding["code"]
        assert (result["level"] == "error") == (finding["rejects"] or finding["severity"] == "stop")
        assert place_of(result) == ("file://" + quote(report["path"]), {
            "startLine": 1, "byteOffset": finding["offset"],
            "byteLength": finding.get("length", int(finding["offset"] < report["size"]))})


def test_a_rule_has_the_explanation_as_its_help(tools):
    run = run_of(tools, "good")
    assert run["results"] == []
    [rule] = [rule for rule in run["tool"]["driver"]["rules"] if rule["id"] == "run-clipped"]
    explanation = tools.validate("--explain", "run-clipped").stdout.decode().split("\n\n")[-1]
    assert rule["help"]["text"].split() == explanation.split()


def test_paths_are_escaped_and_stay_relative(tools):
    run = run_of(tools, *(b"./" + os.fsencode(tools.put(name, b"text")) for name in AWKWARD))
    assert [place_of(result)[0] for result in run["results"]] == list(map(quote, AWKWARD))


def test_an_input_that_was_not_checked_is_a_result(tools):
    def levels(*arguments):
        return [(place_of(result)[0], result["level"], result["properties"]["verdict"])
                for result in run_of(tools, *arguments)["results"]]

    assert levels("missing", "other", "huge") == [
        ("missing", "error", "unreadable"), ("other", "error", "unsupported"),
        ("huge", "error", "over-limit")]
    assert levels("--skip-unsupported", "other") == []
    assert levels("--skip-unsupported", "-v", "other") == [("other", "note", "unsupported")]


def test_a_note_is_a_result_only_if_it_rejects_or_is_asked_for(tools):
    tools.put("plain", uncompressed_bmp(4, 1, 24, bytes(12)))
    assert [[result["level"] for result in run_of(tools, *flags, "plain", "padded")["results"]]
            for flags in ([], ["-v"], ["--deny=bitmap-uncompressed"])] == [
        ["warning"], ["note", "warning"], ["error", "warning"]]


def test_known_inputs_are_left_out(tools, needs):
    needs("BASELINE")
    needs("SHA256")
    tools.put("baseline", tools.validate("--json", "--sha256", "other").stdout)
    assert [(place_of(result)[0], result["baselineState"])
            for result in run_of(tools, "--baseline=baseline", "other", "huge")["results"]] == [
        ("huge", "new")]


@pytest.mark.parametrize("flags", [["--json", "good"], ["--dump", "good"], ["--framed"]])
def test_a_log_takes_no_other_form_of_report(tools, flags):
    result = tools.validate("--sarif", *flags)
    assert (result.returncode, result.stdout) == (2, b"")


def test_memory_does_not_grow_with_the_log(tools, build_options):
    skip_with_sanitizers(build_options)
    few, many = (tools.peak_memory("rle-validate", "--sarif", "-j1", "--files-from=-",
                                   input=b"padded\n" * count) for count in (1, 30000))
    assert many < few + 2 * 1024 * 1024
