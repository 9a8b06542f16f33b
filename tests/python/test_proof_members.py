"""scripts/prove refuses a pointer through which a write could pass unseen to the next member."""
import shutil
import sys

import pytest

from tool_support import REPO

sys.path.insert(0, str(REPO / "scripts/lib"))
from proof_members import UnitTree  # noqa: E402

pytestmark = pytest.mark.skipif(not shutil.which("clang"), reason="clang is not installed")

SOURCE = """
#include "core/contracts.h"
#define ALL(x) *(x)
#define FIRST(x) (x)->a[..]
struct lone { char a[4]; };
struct pair { char a[4], b[4], grid[2][2], *kept; int n; struct lone lones[2], lone; };
void fill(char *p, int n);
void poke(char *p, int n);
void look(const char *p);
void clear(struct lone *lone);
void count(int *n);
void f(struct pair *s, struct lone *lone, char **out, int i) { %s; }
"""
CALLEES = {"fill": "//@ assigns p[0 .. n - 1];", "poke": "//@ assigns p[n];",
           "clear": "//@ assigns *lone;", "count": "//@ assigns *n;"}


def problems(code, contract):
    return UnitTree(SOURCE % code, {**CALLEES, "f": f"/*@ {contract}; */"}).problems_in("f")


@pytest.mark.parametrize("code, contract", [
    ("s->a[i] = s->grid[i][i] = 0", "assigns *s"),
    ("look(s->a)", "assigns *s"),
    ("count(&s->n); clear(&s->lone); clear(&s->lones[1])", "assigns *s"),
    ("clear(ELEMENT(s->lones, i))", "assigns *s"),
    ("fill(s->a, i)", "assigns s->a[..], s->b[..]"),
    ("fill(s->a + 1, i)", "assigns FIRST(s), *out"),
    ("fill(lone->a + 1, i)", "assigns *lone"),
    ("char *p = s->a; p[i] = 0", "assigns s->a[..]; ensures s->a[0] == s->n && is_pair(*s)"),
])
def test_a_write_that_the_proof_bounds_passes(code, contract):
    assert problems(code, contract) == set()


@pytest.mark.parametrize("code, contract, words", [
    ("fill(s->a, i)", "assigns *s", "must not assign *s"),
    ("fill(s->a, i)", "assigns ALL(s)", "must not assign *s"),
    ("fill(s->lone.a, i)", "assigns s->lone", "must not assign s->lone"),
    ("fill(s->a + i, 1)", "assigns s->a[..], s->b[..]", "must not assign s->b[..]"),
    ("fill(&s->a[i], 1)", "assigns s->a[..], s->b[..]", "must not assign s->b[..]"),
    ("poke(s->a, i)", "assigns s->a[..], s->b[..]", "must not assign s->b[..]"),
    ("char *p = s->a; p[i] = 0", "assigns s->a[..]; assigns s->b[..]", "must not assign s->b[..]"),
    ("fill((char *)&s->n, i)", "assigns *s", "must not assign *s"),
    ("(&s->n)[i] = 0", "assigns *s", "must not assign *s"),
    ("clear(&s->lones[i])", "assigns *s", "must not assign *s"),
    ("fill(s->grid[i], 2)", "assigns s->grid[..][..]", "a function that takes the struct"),
    ("fill(s->lones[0].a, i)", "assigns s->lones[..]", "a function that takes the struct"),
    ("struct pair own; fill(own.a, i)", "assigns \\nothing", "a function that takes the struct"),
    ("*out = s->a", "assigns *out; ensures *out == s->a + 0", "must not ensure"),
    ("*out = s->a", "assigns *out; ensures *out == &s->a[0]", "must not ensure"),
    ("*out = s->a", "assigns *out; ensures \\forall int j; points_into(*out, s)",
     "must not ensure"),
])
def test_a_write_that_could_pass_its_member_is_named(code, contract, words):
    [problem] = problems(code, contract)
    assert words in problem
