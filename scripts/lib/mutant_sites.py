"""Finds what can be mutated in a C file.

Checks and amounts are wrapped in macros of mutant_runtime.h. Constants must be compiled anew.
"""

import re
import zlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

LEXER = re.compile(r"""
    /\*.*?\*/ | //[^\n]* | ^[ \t]*\#(?:\\\n|[^\n])*
  | (?P<token> "(?:\\.|[^"\\])*" | '(?:\\.|[^'\\])*' | \w+
      | <<= | >>= | << | >> | -> | \+\+ | -- | && | \|\| | [-+*/%&|^<>=!]= | \S)
""", re.VERBOSE | re.DOTALL | re.MULTILINE)

OPENERS = {"(", "[", "{"}
CLOSERS = {")", "]", "}"}
ORDERS = {"<", "<=", ">", ">="}
# What binds less tightly than a comparison, and so ends its operand.
LOOSER = {"==", "!=", "&", "^", "|", "&&", "||", "?", ":", ",", ";", "return", "=", "+=", "-=",
          "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>="}
# An == or != is taken for a bound if it has such a word.
EXTENT = re.compile(r"max|limit|slots|size|count|length|width|height|remaining|left|(\b|_)end\b",
                    re.IGNORECASE)
CLAMP = re.compile(r"(min|max)_\w+")
VECTOR_CLAMP = re.compile(r"_mm\d*_(min|max)_ep\w+")
# By function: the macro for its amount, and which argument that is, from 0.
AMOUNTS = {
    **dict.fromkeys(["read_bytes", "read_child", "read_copy", "skip", "seek", "raw_skip"],
                    ("MUTANT_SIZE", 1)),
    "charge_work": ("MUTANT_CHARGE", 2),
    "charge_pixels": ("MUTANT_CHARGE", 1),
}
# An array in a structure, unless its size is a plain number, as that of a file's field is.
MEMBER_ARRAY = re.compile(r"^    \w[\w ]* (\w+)\[([^\]]*[A-Z][^\]]*)\][^=\n]*;", re.MULTILINE)
STRUCT = re.compile(r"^struct (\w+) \{$.*?^\};", re.MULTILINE | re.DOTALL)
ENUMERATOR = re.compile(r"^    ([A-Z][A-Z_\d]*) = ([^,;\n]+?)(?=,| */\*|$)", re.MULTILINE)
# An enumerator is taken for a margin if it is a sum, or has such a word.
MARGIN = re.compile(r"OVERSHOOT|LONGEST|BLOCK|LEAD|SLACK|MARGIN|WIDE_")

# By macro: the changes that it can make, in its own order.
CHANGES = {
    "MUTANT_ORDER": ("false", "true", "right+1", "right-1"),
    "MUTANT_EQUALITY": ("false", "true"),
    "MUTANT_MIN": ("first", "second", "first+1", "second+1"),
    "MUTANT_MAX": ("first", "second", "first-1", "second-1"),
    "MUTANT_LANES": ("first", "second"),
    "MUTANT_SIZE": ("size+1", "size-1"),
    "MUTANT_CHARGE": ("free", "charge+1", "charge-1"),
}


class Token(NamedTuple):
    text: str
    start: int
    end: int


@dataclass(frozen=True)
class Site:
    file: str
    function: str
    expression: str  # with " #2" and so on where a function repeats it
    line: int
    macro: str

    @property
    def number(self) -> int:
        """It stays the same when other code changes, so that little is compiled again."""
        return zlib.crc32(f"{self.file} {self.function} {self.expression}".encode())


class Check(NamedTuple):
    macro: str
    first: int  # tokens of its function's body
    last: int
    operator: int | None  # None for a clamp; for an amount, the comma before it


def functions(tokens: list[Token]) -> Iterator[tuple[str, list[Token]]]:
    """Each one's name and body."""
    at = 0
    name = ""
    while at < len(tokens):
        if tokens[at].text in OPENERS:
            end = partner(tokens, at, 1)
            if tokens[at].text == "(":
                name = tokens[at - 1].text
            elif tokens[at].text == "{" and tokens[at - 1].text == ")":
                yield name, tokens[at:end + 1]
            at = end
        at += 1


def partner(tokens: list[Token], at: int, step: int) -> int:
    """The bracket that matches the one at `at`, which lies in the direction of `step`."""
    depth = 0
    while depth := depth + (tokens[at].text in OPENERS) - (tokens[at].text in CLOSERS):
        at += step
    return at


def operand_end(body: list[Token], operator: int, step: int) -> int:
    """The token of the left (-1) or right (1) operand that is furthest from the operator."""
    inward, outward = (OPENERS, CLOSERS) if step > 0 else (CLOSERS, OPENERS)
    at = operator
    while True:
        text, before = body[at + step].text, body[at + step - 1].text
        is_address = text == "&" and not re.match(r"[\w)\]]", before)
        if text in outward or (text in LOOSER and not is_address):
            return at
        at = partner(body, at + step, step) if text in inward else at + step


def only_counts(body: list[Token], first: int, last: int) -> bool:
    """Whether this is the middle of `for (...; i < n; i++`."""
    around = [token.text for token in [body[first - 1], body[first + 1], *body[last + 1:last + 4]]]
    return around == [";", "<", ";", body[first].text, "++"]


def checks(body: list[Token]) -> Iterator[Check]:
    constant = False  # whether the statement is one that the compiler must evaluate
    for at, token in enumerate(body):
        constant = token.text in ("static", "_Static_assert", "enum") or (
            constant and token.text != ";")
        if constant:
            continue
        if token.text in ORDERS | {"==", "!="}:
            first, last = operand_end(body, at, -1), operand_end(body, at, 1)
            words = " ".join(token.text for token in body[first:last + 1])
            if token.text in ORDERS and not only_counts(body, first, last):
                yield Check("MUTANT_ORDER", first, last, at)
            elif token.text not in ORDERS and EXTENT.search(words):
                yield Check("MUTANT_EQUALITY", first, last, at)
        elif token.text == "(" and CLAMP.fullmatch(name := body[at - 1].text):
            if len(commas(body, at)) == 1:
                yield Check(f"MUTANT_{name[:3].upper()}", at - 1, partner(body, at, 1), None)
        elif token.text == "(" and VECTOR_CLAMP.fullmatch(body[at - 1].text):
            yield Check("MUTANT_LANES", at - 1, partner(body, at, 1), None)
        elif token.text == "(" and body[at - 1].text in AMOUNTS:
            macro, argument = AMOUNTS[body[at - 1].text]
            yield Check(macro, at - 1, partner(body, at, 1), commas(body, at)[argument - 1])


def commas(body: list[Token], opener: int) -> list[int]:
    found = []
    at = opener + 1
    while body[at].text != ")":
        if body[at].text == ",":
            found.append(at)
        at = (partner(body, at, 1) if body[at].text in OPENERS else at) + 1
    return found


def wrap(pieces: dict[Token, str], body: list[Token], check: Check, number: int) -> None:
    """Rewrites the check's tokens. One that lies within another must be wrapped first."""
    first, last = body[check.first], body[check.last]
    head = f"{check.macro}({number}U, "
    if check.operator is not None and body[check.operator].text == ",":
        ends = [*commas(body, check.first + 1), check.last]
        end = body[ends[ends.index(check.operator) + 1]]
        pieces[body[check.operator]] += f" {head}("
        pieces[end] = "))" + pieces[end]
        return
    if check.operator is not None:
        operator = body[check.operator]
        pieces[first] = f"{head}({pieces[first]}"
        pieces[operator] = f"), {operator.text}, ("
        pieces[last] += "))"
        return
    pieces[first] = head + first.text
    pieces[body[check.first + 1]] = ", "


def instrument(file: str, source: str) -> tuple[str, list[Site]]:
    """The source with all its mutants in, each on its own line as before, and their sites."""
    tokens = [Token(match[0], *match.span()) for match in LEXER.finditer(source) if match["token"]]
    pieces = {token: token.text for token in tokens}
    sites = []
    seen: Counter[tuple[str, str]] = Counter()
    for function, body in functions(tokens):
        found = []
        for check in checks(body):
            start = body[check.first].start
            expression = " ".join(source[start:body[check.last].end].split())
            seen[function, expression] += 1
            if seen[function, expression] > 1:
                expression += f" #{seen[function, expression]}"
            line = source.count("\n", 0, start) + 1
            sites.append(Site(file, function, expression, line, check.macro))
            found.append((check.last - check.first, check, sites[-1].number))
        for _, check, number in sorted(found, key=lambda entry: entry[0]):
            wrap(pieces, body, check, number)

    ends = [0, *(token.end for token in tokens)]
    text = "".join(source[end:token.start] + pieces[token] for end, token in zip(ends, tokens))
    return text + source[ends[-1]:], sites


class Constant(NamedTuple):
    """A change to an array's size or to a margin."""

    scope: str
    name: str
    change: str
    line: int
    source: str  # the whole file, with the change


def constants(source: str) -> Iterator[Constant]:
    def changed(scope: str, match: re.Match[str], change: str) -> Constant:
        start, end = match.span(2)
        return Constant(scope, match[1], change, source.count("\n", 0, start) + 1,
                        f"{source[:start]}({match[2]}){change}{source[end:]}")

    for struct in STRUCT.finditer(source):
        for array in MEMBER_ARRAY.finditer(source, *struct.span()):
            yield changed(f"struct {struct[1]}", array, "-1")
    for enumerator in ENUMERATOR.finditer(source):
        if "+" in enumerator[2] or MARGIN.search(enumerator[1]):
            yield changed("enum", enumerator, "-1")
            yield changed("enum", enumerator, "/2")
