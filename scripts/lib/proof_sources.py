"""Finds the library's functions, their contracts and their calls, and the units that prove them."""

import re
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from programs import ROOT, library_files

PROOFS = ROOT / "proofs"

# The head of a definition or a declaration, after a contract if it has one.
HEAD = re.compile(r"^(?P<contract>(?://@[^\n]*\n)|/\*@(?:(?!\*/).)*\*/\n)?"
                  r"(?P<type>[A-Za-z][^(){}=;#/]*?)\b(?P<name>\w+)\([^{};]*\)(?P<end>;|\n\{)",
                  re.MULTILINE | re.DOTALL)


@dataclass(frozen=True)
class Function:
    file: str  # from the top of the checkout
    name: str
    lines: int
    contract: str  # from its definition or its declaration; empty if it has none
    has_public_contract: bool  # false if any of it stands in a .c file

    @property
    def is_out_of_scope(self) -> bool:
        return "OUT_OF_SCOPE" in self.contract


@dataclass(frozen=True)
class Unit:
    """A file of proofs/. It proves each function with a contract in the files that it includes."""

    name: str
    files: list[str]
    methods: dict[str, str]  # for the functions that need more than CVC4 alone
    options: list[str]  # for Frama-C


def library_functions() -> list[Function]:
    texts = {file: (ROOT / file).read_text() for file in library_files()}
    declared = {head["name"]: head["contract"] for text in texts.values()
                for head in HEAD.finditer(text) if head["end"] == ";" and head["contract"]}
    functions = []
    for file, text in texts.items():
        for head in HEAD.finditer(text):
            if head["end"] == ";":
                continue
            start, end = head.start("type"), text.index("\n}", head.end() - 1)
            contract = head["contract"] or ""
            is_public = file.endswith(".h") or not contract
            if not head["type"].startswith("static"):
                contract += declared.get(head["name"], "")
            functions.append(Function(file, head["name"], text.count("\n", start, end) + 2,
                                      contract, is_public))
    return functions


def read_units() -> list[Unit]:
    units = []
    for path in sorted(PROOFS.glob("*.c")):
        text = path.read_text()
        methods = {name: method
                   for method, names in re.findall(r"// Prove with (tactics|z3): (.*)", text)
                   for name in names.split()}
        files = ["src/" + file for file in re.findall(r'#include "(.*)"', text)]
        options = " ".join(re.findall(r"// Options: (.*)", text)).split()
        units.append(Unit(path.stem, files, methods, options))
    return units


def read_assumed() -> dict[str, str]:
    """The functions that validating may reach without a proof, each with the reason."""
    lines = (PROOFS / "assumed.tsv").read_text().splitlines()
    return dict(line.split("\t") for line in lines if not line.startswith("#"))


def functions_to_prove(functions: list[Function]) -> dict[str, list[Function]]:
    """By the name of their unit."""
    assumed = read_assumed()
    return {unit.name: [function for function in functions
                        if function.file in unit.files and function.contract
                        and not function.is_out_of_scope and function.name not in assumed]
            for unit in read_units()}


def call_graph(functions: list[Function]) -> dict[Function, set[Function | str]]:
    """What each function calls, as gcc sees it. A callee outside the library is just a name."""
    by_place = {(function.file, function.name): function for function in functions}
    external = {function.name: function for function in functions if function.file.endswith(".c")}
    graph: dict[Function, set[Function | str]] = {function: set() for function in functions}
    with tempfile.TemporaryDirectory() as scratch:
        output = Path(scratch) / "out.s"
        for file in library_files():
            if not file.endswith(".c") or file.endswith(("_avx2.c", "_wasm.c")):
                continue
            subprocess.run(["gcc", "-std=c11", "-S", "-O0", "-w", "-fcallgraph-info", "-Iinclude",
                            "-Isrc", "-Dalways_inline=used", "-o", output, file],
                           cwd=ROOT, check=True)
            text = output.with_suffix(".ci").read_text()
            nodes: dict[str, Function | str] = {}
            for title, name, place in re.findall(r'title: "(.*?)" label: "(.*?)(?:\\n(.*?):|")',
                                                 text):
                nodes[title] = by_place.get((place, name)) or external.get(name) or name
            for source, target in re.findall(r'sourcename: "(.*?)" targetname: "(.*?)"', text):
                caller = nodes[source]
                if isinstance(caller, Function):
                    graph[caller].add(nodes[target])
    return graph
