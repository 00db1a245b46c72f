"""A result as a person or another library wants it: a sentence, a frame, a table, an attacked graph."""

from __future__ import annotations

import math
import operator
from fractions import Fraction
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np

from combinatorial.problem.attack import best_base
from combinatorial.problem.errors import InputError
from combinatorial.problem.numbers import Figure, readable

if TYPE_CHECKING:
    from combinatorial.problem.instance import Instance
    from combinatorial.problem.result import Result

__all__ = ["attack_rows", "attacked_graph", "base_name", "finding", "result_frame", "result_html"]

_BASE_NAMES = {
    "graphic": "spanning tree",
    "uniform": "selection",
    "partition": "selection",
    "transversal": "assignment",
    "scheduling": "schedule",
}


def base_name(instance: Instance) -> str:
    """What users call a base of this instance."""
    if instance.kind == "graphic" and instance.graph("a forest").components > 1:
        return "spanning forest"
    return _BASE_NAMES.get(instance.kind, "base")


def finding(result: Result) -> str:
    """What was found, in a sentence."""
    instance, spent = result.instance, readable(result.spent)
    before, after, change = map(readable, (result.original_weight, result.final_weight, result.change))
    if result.target is not None and result.change < result.target:
        target = readable(result.target)
        if result.status == "unreachable":
            return f"No spending causes a change of {target}: at most {readable(result.bound)} is possible."
        return f"No attack that causes a change of {target} was found; the best one found causes {change}."
    who = f"Spending {spent}" if result.budget is None else f"A budget of {readable(result.budget)}"
    if result.model == "components":
        return f"{who} takes the graph from {before} to {after} component{'' if after == '1' else 's'}."
    base = base_name(instance)
    if result.change == math.inf:
        if result.model == "continuous":
            return f"Unbounded: every {base} holds one of the elements below, whose weights move at no cost."
        what = "disconnects the graph" if instance.kind == "graphic" else f"leaves no complete {base}"
        return f"Unbounded: a removal that costs {spent} {what}."
    if not result.change and result.status == "optimal":
        return f"{who} does not change the weight of the best {base}, {before}."
    verb, sign = ("raises", "+") if instance.sense == "min" else ("lowers", "-")
    signed = f"about {sign}{change[1:]}" if change.startswith("~") else sign + change
    return f"{who} {verb} the weight of the best {base} from {before} to {after} ({signed})."


def attack_rows(result: Result, limit: int | None = None) -> tuple[list[str], list[list[str]], int]:
    """The attack as text, dearest first: headers, at most ``limit`` rows, and the number of rows left out."""
    instance = result.instance
    weights, costs, label = instance.weights, instance.costs, instance.matroid.label
    if result.model != "continuous":
        removed = sorted(instance.matroid.positions(result.removed), key=costs.__getitem__, reverse=True)
        rows = [[label(e), readable(weights[e]), readable(costs[e])] for e in removed[:limit]]
        return ["removed", "weight", "cost"], rows, len(removed) - len(rows)
    positions, amounts = result.shifts.arrays
    with np.errstate(invalid="ignore", over="ignore"):
        order = np.argsort(-np.nan_to_num(amounts.floats() * costs.take(positions).floats()), kind="stable")
    rows = []
    for index in order[:limit].tolist():
        e, amount = int(positions[index]), amounts[index]
        spent = costs[e] and costs[e] * amount
        rows.append([label(e), *map(readable, (weights[e], _moved(instance, e, amount), spent))])
    return ["raised" if instance.sense == "min" else "lowered", "from", "to", "spent"], rows, len(order) - len(rows)


def _moved(instance: Instance, position: int, amount: Figure) -> Figure:
    return instance.sign * amount if amount == math.inf else instance.weights[position] + instance.sign * amount


def result_html(result: Result) -> str:
    """The finding and the attack, for a notebook."""
    headers, rows, more = attack_rows(result, 15)
    parts = [f"<p><b>{escape(finding(result))}</b><br>{result.status}, by {escape(result.method)}</p>"]
    if rows:
        lines = [[f"<th>{cell}</th>" for cell in headers], *([f"<td>{escape(c)}</td>" for c in row] for row in rows)]
        body = "".join(f"<tr>{''.join(line)}</tr>" for line in lines)
        parts.append(f'<table class="tex2jax_ignore mathjax_ignore">{body}</table>')
    if more:
        parts.append(f"<p>and {more:,} more</p>")
    return "".join(parts)


def result_frame(result: Result) -> Any:
    """One row for each element."""
    import pandas

    instance = result.instance
    everything = np.arange(len(instance))
    columns: dict[str, Any] = {}
    if instance.kind == "graphic":
        graph = instance.graph("a frame of edges")
        names = pandas.Index(list(graph.vertices), tupleize_cols=False)
        columns = {"source": names[graph.source], "target": names[graph.target]}
    columns |= {"weight": instance.weights.floats(), "cost": instance.costs.floats()}
    if result.model == "continuous":
        positions, amounts = result.shifts.arrays
        shift = np.zeros(len(instance))
        shift[positions] = amounts.floats()
        columns |= {"shift": shift, "final_weight": columns["weight"] + instance.sign * shift}
    else:
        columns["removed"] = np.isin(everything, instance.matroid.positions(result.removed))
    columns["in_base_before"] = np.isin(everything, best_base(instance))
    columns["in_base_after"] = np.isin(everything, result.evaluate().base)
    return pandas.DataFrame(columns, index=pandas.Index(list(instance.ids), name="id", tupleize_cols=False))


def attacked_graph(result: Result, graph: Any, weight: str | None) -> Any:
    """A copy of a networkx graph whose edge keys are the instance's ids, after the attack.

    A new weight is exact: an integer, a float whose decimal says it, or else a `Fraction`. An attribute that the
    weights were not read from is written on every edge. Two arcs that were read as one edge share its fate.
    """
    instance = result.instance
    attacked = graph.copy()
    edge: Any
    for edge in (*result.removed, *result.shifts):
        if not (isinstance(edge, tuple) and len(edge) == 2 + graph.is_multigraph() and graph.has_edge(*edge)):
            raise InputError(
                f"the graph has no edge {edge!r}; apply a result to the graph that from_networkx was given"
            )
    name = weight or instance.origin.weight or "weight"
    twins = _twins(instance, graph) if graph.is_directed() else {}
    shifts = dict(result.shifts.items())
    is_read_from = name == instance.origin.weight
    for edge in shifts if is_read_from else (edge for edge in instance.ids if isinstance(edge, tuple)):
        moved = _moved(instance, instance.matroid.position(edge), shifts.get(edge, Fraction(0)))
        for arc in (edge, *twins.get(edge, ())):
            if graph.has_edge(*arc):
                attacked.edges[arc][name] = _plainest(moved)
    attacked.remove_edges_from(arc for edge in result.removed for arc in (edge, *twins.get(edge, ())))
    return attacked


def _twins(instance: Instance, graph: Any) -> dict[Any, list[Any]]:
    """For an arc that is an element, the opposite one that was merged into it. Equal weights are matched first."""
    twins: dict[Any, list[Any]] = {}
    merged = set(graph.edges).difference(instance.ids)
    edges: list[Any] = [edge for edge in instance.ids if isinstance(edge, tuple) and graph.has_edge(*edge)]
    for must_be_equal in (True, False):
        for edge in edges:
            u, v = edge[:2]
            if edge not in twins and graph.has_edge(v, u):
                opposites = [(v, u, key) for key in graph[v][u]] if graph.is_multigraph() else [(v, u)]
                for arc in opposites:
                    values = (graph.edges[either].get(instance.origin.weight) for either in (arc, edge))
                    if arc in merged and (not must_be_equal or operator.eq(*values)):
                        merged.remove(arc)
                        twins[edge] = [arc]
                        break
    return twins


def _plainest(value: Figure) -> Figure:
    if isinstance(value, float):
        return value
    if value.denominator == 1:
        return value.numerator
    return float(value) if abs(value) < 2**53 and type(value)(repr(float(value))) == value else value
