"""Checks that the proofs of single functions join up to proofs of the entry points."""

import graphlib
from collections.abc import Container, Iterable, Set

from programs import give_up
from proof_run import Result
from proof_sources import Function, call_graph, functions_to_prove, read_assumed, read_units

ENTRY_POINTS = {"validating": {"rlg_validate", "rlg_open", "rlg_next_image", "rlg_finish"},
                "decoding": {"rlg_decode"},
                "drawing": {"rlg_measure_drawing", "rlg_draw", "rlg_fill_tint_palette"},
                "cleaning": {"rlg_measure_clean", "rlg_clean"}}

Graph = dict[Function, set[Function | str]]


def reached_from(graph: Graph, start: Iterable[Function], proved: set[Function],
                 assumed: Container[str]) -> set[Function | str]:
    """Only a proof shows that a call of a function which is out of scope never happens. The reason
    for an assumed function covers the calls that leave the library, but none inside it."""
    reached: set[Function | str] = set(start)
    waiting = list(reached)
    while waiting:
        caller = waiting.pop()
        if not isinstance(caller, Function):
            continue
        for callee in graph[caller] - reached:
            is_excused = (callee.is_out_of_scope and caller in proved
                          if isinstance(callee, Function) else caller.name in assumed)
            if not is_excused:
                reached.add(callee)
                waiting.append(callee)
    return reached


def name_of(function: Function | str) -> str:
    return function if isinstance(function, str) else function.name


def missing_proofs(graph: Graph, proved: set[Function], assumed: Set[str],
                   entry_points: set[str]) -> set[str]:
    """Checks all that an entry point or a proved function can reach."""
    start = [function for function in graph if function.name in entry_points]
    reached = reached_from(graph, [*start, *proved], proved, assumed)
    names = set(map(name_of, reached))
    unproved = set(map(name_of, reached - proved))
    return ({f"{name} can be reached, but is neither proved nor in proofs/assumed.tsv"
             for name in unproved - assumed}
            | {f"{name} is in proofs/assumed.tsv, but is not reached" for name in assumed - names}
            | {f"there is no function {name}" for name in entry_points - names})


def unmet_hypotheses(results: list[Result], graph: Graph,
                     to_prove: dict[str, list[Function]]) -> set[str]:
    """WP works out what its memory model needs of a function's pointers from the function's body,
    and proves that at each call. A caller in another unit does not see the body, so it must have
    come to the same hypotheses, or find them in the contract."""
    result_of = {(result.job.unit, name): result
                 for result in results for name in result.job.functions}
    unit_of = {function: unit for unit, some in to_prove.items() for function in some}
    problems = set()
    for caller, unit in unit_of.items():
        for callee in graph[caller]:
            if not isinstance(callee, Function) or unit_of.get(callee, unit) == unit:
                continue
            needed = result_of[unit_of[callee], callee.name].needs.get(callee.name)
            if needed is None:
                give_up(f"Frama-C's copy of the program shows no contract for {callee.name}")
            met = result_of[unit, caller.name].meets.get(callee.name, [])
            problems |= {f"{callee.name} must require {condition}, for its callers in {unit}"
                         for condition in needed if condition not in met}
    return problems


def unseen_contracts(graph: Graph, to_prove: dict[str, list[Function]]) -> set[str]:
    """Frama-C guesses a contract for a callee if it sees none."""
    return {f"the contract of {callee.name} must be in a header, for its callers in {unit.name}"
            for unit in read_units() for caller in to_prove[unit.name] for callee in graph[caller]
            if isinstance(callee, Function) and not callee.has_public_contract
            and callee.file not in unit.files}


def recursion(graph: Graph) -> set[str]:
    """Each unit takes it on trust that a function of another unit terminates."""
    calls: dict[Function | str, set[Function | str]] = {caller: graph[caller] for caller in graph}
    try:
        graphlib.TopologicalSorter(calls).prepare()
    except graphlib.CycleError as error:
        return {"these call each other: " + ", ".join(map(name_of, error.args[1][1:]))}
    return set()


def print_share(title: str, functions: list[Function], proved: set[Function]) -> None:
    done = [function for function in functions if function in proved]
    lines, all_lines = (sum(function.lines for function in some) for some in (done, functions))
    print(f"Proved, of what {title}: {len(done)} of {len(functions)} functions, "
          f"{lines} of {all_lines} lines ({1000 * lines // max(all_lines, 1) / 10}%)")


def check_links(functions: list[Function], results: list[Result]) -> list[str]:
    """Prints how much is proved, and returns the gaps."""
    graph, assumed = call_graph(functions), read_assumed().keys()
    to_prove = functions_to_prove(functions)
    proved = {function for some in to_prove.values() for function in some}
    for task, names in ENTRY_POINTS.items():
        reached = reached_from(graph, (f for f in functions if f.name in names), proved, assumed)
        print_share(f"{task} can reach", [f for f in functions if f in reached], proved)
    print_share("the library has", functions, proved)

    entry_points = {name for names in ENTRY_POINTS.values() for name in names}
    return sorted(missing_proofs(graph, proved, assumed, entry_points)
                  | unmet_hypotheses(results, graph, to_prove) | unseen_contracts(graph, to_prove)
                  | recursion(graph))
