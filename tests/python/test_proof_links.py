"""scripts/prove fails if an entry point can reach a function without a proof or a listed reason."""
import sys

import pytest

from tool_support import REPO

sys.path.insert(0, str(REPO / "scripts/lib"))
from proof_links import missing_proofs  # noqa: E402
from proof_sources import Function  # noqa: E402


def gaps(calls, proved="", assumed=""):
    """The names that the gaps start with. `calls` has pairs such as "entry>leaf". The function
    "vector" is out of scope, and "memcpy" is outside the library."""
    def node(name):
        contract = "//@ OUT_OF_SCOPE;" if name == "vector" else ""
        return name if name == "memcpy" else Function("src/a.c", name, 1, contract, True)

    pairs = [tuple(map(node, call.split(">"))) for call in calls.split()]
    graph = {function: {callee for caller, callee in pairs if caller == function}
             for pair in pairs for function in pair if function != "memcpy"}
    found = missing_proofs(graph, set(map(node, proved.split())), set(assumed.split()), {"entry"})
    return " ".join(sorted(gap.split()[0] for gap in found))


@pytest.mark.parametrize("calls, proved, assumed", [
    ("entry>leaf", "entry leaf", ""),
    ("entry>leaf leaf>memcpy", "entry", "leaf"),
    ("entry>inner inner>vector vector>leaf", "inner", "entry"),
    ("entry>leaf other>vector", "entry leaf", ""),
])
def test_proofs_that_join_up_pass(calls, proved, assumed):
    assert gaps(calls, proved, assumed) == ""


@pytest.mark.parametrize("calls, proved, assumed, missing", [
    ("entry>leaf", "leaf", "", "entry"),
    ("entry>inner inner>leaf", "entry inner", "", "leaf"),
    ("entry>memcpy", "entry", "", "memcpy"),
    ("entry>leaf other>inner", "entry leaf other", "", "inner"),
])
def test_a_function_without_a_proof_is_a_gap(calls, proved, assumed, missing):
    assert gaps(calls, proved, assumed) == missing


def test_the_search_goes_on_past_a_listed_wrapper():
    assert gaps("entry>inner inner>leaf", "inner", "entry") == "leaf"
    assert gaps("entry>inner inner>leaf", "entry", "inner") == "leaf"


def test_only_a_proved_caller_can_leave_a_function_out_of_scope():
    assert gaps("entry>vector entry>inner inner>vector", "inner", "entry") == "vector"


def test_a_listed_function_that_nothing_reaches_is_a_gap():
    assert gaps("entry>leaf other>leaf", "entry leaf", "other") == "other"


def test_an_entry_point_must_exist():
    assert missing_proofs({}, set(), set(), {"entry"}) == {"there is no function entry"}
