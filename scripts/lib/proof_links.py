"""Checks that the proofs of single functions join up to a proof of validating as a whole."""

import graphlib

from programs import give_up
from proof_run import Result
from proof_sources import Function, call_graph, functions_to_prove, read_assumed, read_units

ENTRY_POINTS = {"rlg_validate", "rlg_open", "rlg_next_image", "rlg_finish"}

Graph = dict[Function, set[Function | str]]


def reached_from(graph: Graph, start: list[Function]) -> set[Function | str]:
    """The search stops at a function that is assumed, or whose callers prove not to call it."""
    assumed = read_assumed()
    reached: set[Function | str] = set()
    waiting: list[Function | str] = list(start)
    while waiting:
        function = waiting.pop()
        if function in reached or (isinstance(function, Function) and function.is_out_of_scope):
            continue
        reached.add(function)
        if isinstance(function, Function) and function.name not in assumed:
            waiting += graph[function]
    return reached


def name_of(function: Function | str) -> str:
    return function if isinstance(function, str) else function.name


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


def check_links(functions: list[Function], results: list[Result]) -> list[str]:
    """Prints how much is proved, and returns the gaps."""
    graph, assumed = call_graph(functions), read_assumed()
    to_prove = functions_to_prove(functions)
    proved = {function for some in to_prove.values() for function in some}
    called = reached_from(graph, list(proved))
    validating = reached_from(graph, [function for function in functions
                                      if function.name in ENTRY_POINTS])

    for title, some in (("validating can reach", [f for f in functions if f in validating]),
                        ("the library has", functions)):
        done = [function for function in some if function in proved]
        lines, all_lines = (sum(function.lines for function in part) for part in (done, some))
        print(f"Proved, of what {title}: {len(done)} of {len(some)} functions, "
              f"{lines} of {all_lines} lines ({1000 * lines // all_lines / 10}%)")

    names = {name_of(function) for function in called | validating}
    return sorted(
        {f"{name_of(function)} can be reached, but is neither proved nor in proofs/assumed.tsv"
         for function in called | validating
         if function not in proved and name_of(function) not in assumed}
        | {f"{name} is in proofs/assumed.tsv, but is not reached"
           for name in assumed.keys() - names}
        | {f"there is no function {name}" for name in ENTRY_POINTS - names}
        | unmet_hypotheses(results, graph, to_prove) | unseen_contracts(graph, to_prove)
        | recursion(graph))
