"""Checks that the proofs would notice a write that passes from one member of a struct to the next.

Where WP models a struct as memory, a pointer is valid anywhere in the whole struct. Only a narrow
`assigns` clause then keeps a write inside its member. docs/proofs.md gives the rules, and this
finds the pointers to which they apply in clang's syntax tree of each unit.
"""

import json
import re
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from programs import ROOT, give_up
from proof_sources import Function, functions_to_prove

Node = dict[str, Any]

CASTS = ("ImplicitCastExpr", "CStyleCastExpr")
# What an address may pass through on the way to its use.
CARRIERS = (*CASTS, "ParenExpr", "BinaryOperator", "ConditionalOperator")


@dataclass(frozen=True)
class Pointer:
    """An address that is taken, and what becomes of it."""

    target: Node  # the array that decays, or the operand of &
    is_decay: bool
    carriers: list[Node]  # from the address itself outwards
    user: Node  # the call, declaration or statement that takes the last of them


def children(node: Node) -> list[Node]:
    return [child for child in node.get("inner", []) if child]


def type_of(node: Node) -> str:
    return str(node["type"].get("desugaredQualType", node["type"]["qualType"]))


def bare(node: Node) -> Node:
    while node["kind"] in ("ImplicitCastExpr", "ParenExpr"):
        node = children(node)[0]
    return node


def name_of(node: Node) -> str:
    return str(bare(node).get("referencedDecl", {}).get("name", ""))


def is_writable(node: Node) -> bool:
    pointee, star, _ = type_of(node).rpartition("*")
    return bool(star) and "const" not in pointee.rpartition("*")[2]


def pointers_in(node: Node, above: tuple[Node, ...] = ()) -> Iterator[Pointer]:
    is_decay = node.get("castKind") == "ArrayToPointerDecay"
    if (is_decay and above[-1]["kind"] != "ArraySubscriptExpr"
            or node["kind"] == "UnaryOperator" and node["opcode"] == "&"):
        carriers, users = [node], list(above)
        while (users[-1]["kind"] in CARRIERS and "*" in type_of(users[-1])
               and users[-1].get("opcode") != "="):
            carriers.append(users.pop())
        yield Pointer(bare(children(node)[0]), is_decay, carriers, users[-1])
    for child in children(node):
        yield from pointers_in(child, (*above, node))


def is_checked(index: Node) -> bool:
    """Whether an index is a constant, or that of ELEMENT."""
    index = bare(index)
    if index["kind"] == "CallExpr":
        return name_of(children(index)[0]) == "proved_below"
    return bool(index["kind"] == "IntegerLiteral"
                or index.get("referencedDecl", {}).get("kind") == "EnumConstantDecl")


def path_of(node: Node) -> str:
    """As in `s->a[0].b`. Every checked index is written as 0, and every other as `i`."""
    node = bare(node)
    if node["kind"] == "MemberExpr":
        return path_of(children(node)[0]) + ("->" if node["isArrow"] else ".") + str(node["name"])
    if node["kind"] == "ArraySubscriptExpr" and type_of(bare(children(node)[0])).endswith("]"):
        array, index = children(node)
        return path_of(array) + ("[0]" if is_checked(index) else "[i]")
    return name_of(node) or "(...)"


def parameters(function: Node) -> list[str]:
    return [child.get("name", "") for child in children(function) if child["kind"] == "ParmVarDecl"]


def is_number(type_name: str) -> bool:
    return re.search(r"\*|\b(struct|union)\b", type_name) is None


def clauses_of(contract: str, keyword: str) -> list[str]:
    """A semicolon does not end a clause if it follows the variables of a quantifier."""
    contract = re.sub(r"(\\(?:forall|exists|let)\b[^;]*);", r"\1:", contract)
    return re.findall(rf"\b{keyword}\b([^;]*);", contract)


def assigned_of(contract: str, root: str) -> set[str]:
    """What a contract's `assigns` clauses list of the object `*root`."""
    clauses = re.sub(r"\s", "", ",".join(clauses_of(contract, "assigns")))
    clauses = re.sub(r"\(&([\w>.-]+)\)->", r"\1.", clauses)
    clauses = re.sub(r"(?<!\w)\((\w+)\)", r"\1", clauses)
    return {item for item in re.split(r",(?![^()]*\))", clauses)
            if re.match(rf"[*(&]*{root}\b", item)}


def tells_address(contract: str, root: str, path: str) -> bool:
    """Whether a postcondition names an address in `*root`, and not only the values there."""
    address = rf"{re.escape(path)}\b(?!\[)|(?<!&)&\(*{root}\b|(?<![*\w>.]){root}\b(?!\)*->)"
    return any(re.search(address, clause) for clause in clauses_of(contract, "ensures"))


def clang(*arguments: str, source: str) -> str:
    done = subprocess.run(["clang", "-std=c11", "-w", "-Iinclude", "-Isrc",
                           *arguments, "-xc", "-"],
                          cwd=ROOT, input=source, capture_output=True, text=True)
    if done.returncode != 0:
        give_up(f"clang failed:\n{done.stderr}")
    return done.stdout


def expand_macros(unit_source: str, contracts: dict[str, str]) -> dict[str, str]:
    marker = "next_contract"
    texts = (re.sub(r"/[/*]@|\*/|//.*", " ", text).replace("..", " .. ")
             for text in contracts.values())
    output = clang("-E", "-P", "-D__FRAMAC__",
                   source=unit_source + "".join(f"\n{marker} {text}" for text in texts))
    return dict(zip(contracts, output.split(marker)[1:], strict=True))


class UnitTree:
    """The syntax tree of one unit, and the contracts that it can see."""

    def __init__(self, source: str, contracts: dict[str, str]) -> None:
        # A unit declares this built-in for Frama-C, which clang would refuse.
        source = "#define __builtin_prefetch prefetch\n" + source
        declarations = children(json.loads(
            clang("-fsyntax-only", "-Xclang", "-ast-dump=json", source=source)))
        self.functions = {node["name"]: node for node in declarations
                          if node["kind"] == "FunctionDecl"}
        self.bodies = {node["name"]: node for node in declarations
                       if any(child["kind"] == "CompoundStmt" for child in children(node))}
        self.only_members = {children(node)[0]["id"] for node in declarations
                             if node["kind"] == "RecordDecl" and len(children(node)) == 1}
        self.contracts = expand_macros(source, {name: contracts.get(name, "")
                                                for name in self.functions})

    def assigned_by_callee(self, pointer: Pointer) -> set[str]:
        """What the function that is given the pointer assigns through it, which is called `p`."""
        if pointer.user["kind"] != "CallExpr":
            return set()
        callee, *arguments = children(pointer.user)
        names = parameters(self.functions.get(name_of(callee), {}))
        return {item.replace(name, "p", 1) for name, argument in zip(names, arguments)
                if argument is pointer.carriers[-1]
                for item in assigned_of(self.contracts[name_of(callee)], name)}

    def may_move(self, pointer: Pointer) -> bool:
        """Whether a pointer to one object is cast, added to, or given to a callee as an array."""
        return (any(node.get("castKind") == "BitCast" or node["kind"] == "BinaryOperator"
                    for node in pointer.carriers)
                or pointer.user["kind"] == "ArraySubscriptExpr"
                or any(re.match(r"p\[|\*?\(p\+", item)
                       for item in self.assigned_by_callee(pointer)))

    def is_written_from_start(self, pointer: Pointer) -> bool:
        """Whether an array goes straight to a callee whose range starts at its first element."""
        return (pointer.is_decay and len(pointer.carriers) == 1
                and pointer.user["kind"] == "CallExpr" and is_number(type_of(pointer.user))
                and all(item.startswith("p[0..") for item in self.assigned_by_callee(pointer)))

    def problem_with(self, pointer: Pointer, function: Node) -> str | None:
        path = path_of(pointer.target)
        is_dropped = pointer.user.get("castKind") == "ToVoid"
        if is_dropped or not is_writable(pointer.carriers[-1]) or not re.search(r"->|\.\w", path):
            return None
        if not pointer.is_decay and "[i]" not in path and not self.may_move(pointer):
            return None
        if not pointer.is_decay and path.endswith("]"):
            return self.problem_with_range(pointer, bare(children(pointer.target)[0]), function)
        return self.problem_with_range(pointer, pointer.target, function)

    def problem_with_range(self, pointer: Pointer, member: Node, function: Node) -> str | None:
        """For a pointer through which any part of `member` may be written."""
        path = path_of(member)
        root = path.partition("->")[0]
        if (root not in parameters(function) or not re.fullmatch(r"\w+->[\w.]+", path)
                or type_of(member).count("[") > 1):
            return f"points into {path}: use ELEMENT, or a function that takes the struct"
        contract = self.contracts[function["name"]]
        if tells_address(contract, root, path):
            return f"points into {path}, and so must not ensure anything of an address in *{root}"

        own = path + "[..]" if type_of(member).endswith("]") else path
        others = assigned_of(contract, root) - {own}
        if member["referencedMemberDecl"] in self.only_members and "." not in path:
            others.discard(f"*{root}")
        # WP wants a callee's range to lie within one item, so only those that hold its start count.
        if self.is_written_from_start(pointer):
            others = {item for item in others if not item.startswith(f"{root}->")
                      or path.startswith(item + ".") or item.startswith(path + "[")}
        return f"points into {path}, and so must not assign {min(others)}" if others else None

    def problems_in(self, name: str) -> set[str]:
        body = self.bodies[name]
        return {problem for pointer in pointers_in(body)
                if (problem := self.problem_with(pointer, body))}


def check_members(functions: list[Function], units: list[str]) -> list[str]:
    """The gaps in these units."""
    gaps = set()
    for unit, proved in functions_to_prove(functions).items():
        if unit not in units:
            continue
        # Static functions of several files may share a name, so the unit's own come last.
        tree = UnitTree(f'#include "proofs/{unit}.c"\n',
                        {function.name: function.contract for function in functions + proved})
        gaps |= {f"{function.name} in {function.file} {problem}" for function in proved
                 for problem in tree.problems_in(function.name)}
    return sorted(gaps)
