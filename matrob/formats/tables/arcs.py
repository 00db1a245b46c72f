"""From arcs to edges: which of the rows are kept."""

from __future__ import annotations

from typing import Literal, TypeAlias

import numpy as np

from combinatorial.problem import Column
from combinatorial.problem.column import Positions
from combinatorial.problem.matroids.base import counted
from combinatorial.problem.numbers import readable
from matrob.formats.tables.cells import Mask, first_true
from matrob.formats.tables.geometry import Geometry
from matrob.formats.tables.names import first_occurrences
from matrob.formats.tables.roles import Figures
from matrob.formats.tables.table import Table, quoted

Listing: TypeAlias = Literal["edges", "arcs", "mixed", "matrix", "unknown", "named"]
"""What the rows are:

- ``edges`` or ``arcs``: the format says so.
- ``mixed``: edges, some of which may be listed in both directions.
- ``matrix``: the two halves of a dense matrix, which must be equal.
- ``unknown``: arcs if each has its equal in the other direction, and otherwise edges.
- ``named``: edges, as each has an id, though opposite ones deserve a note.
"""


def kept_rows(table: Table, graph: Geometry, figures: Figures, listing: Listing) -> Positions | None:
    """The rows that stand for the edges, or None for all of them.

    Opposite arcs are paired, equal ones first, and one arc of each pair is kept with all its figures.
    """
    options = table.options
    is_asked = options.arcs is not None or options.one_way != "keep"
    if options.arcs == "parallel" and options.one_way == "keep":
        return None
    if not is_asked and (
        listing == "edges" or (listing in ("mixed", "unknown", "named") and not _has_opposites(graph))
    ):
        return None
    low, high = np.minimum(graph.source, graph.target), np.maximum(graph.source, graph.target)
    weights, costs, caps = map(_ranks, (figures.weights, figures.costs, figures.caps))
    ends, forward = low * len(graph.vertices) + high, graph.source < graph.target
    alone = low != high
    equal = _pairs(np.column_stack([ends, weights, costs, caps]), forward, weights, alone)
    unequal = _pairs(ends[:, None], forward, weights, alone)
    pairs = equal.shape[1] + unequal.shape[1]
    keep_all, merge = options.flag("arcs", "parallel"), options.flag("arcs", "min")
    if not is_asked and listing in ("unknown", "named") and (listing == "named" or unequal.size or alone.any()):
        table.notes.append(
            f"{counted(pairs, 'pair')} of opposite rows stayed parallel edges; {merge} makes each pair one edge"
        )
        return None
    kept = np.ones(table.size, bool)
    if options.arcs != "parallel":
        kept[equal[1]] = False
        if pairs and (listing != "matrix" or unequal.size):
            table.notes.append(f"{counted(pairs, 'pair')} of opposite arcs became one edge each; {keep_all} keeps both")
        if unequal.size:
            rule = options.arcs or ("equal" if listing == "matrix" else "min")
            kept[_losers(table, graph, figures, unequal, weights, rule)] = False
    if alone.any() and (listing != "mixed" or options.one_way != "keep"):
        _one_way(table, graph, alone, kept)
    return None if kept.all() else np.flatnonzero(kept)


def _has_opposites(graph: Geometry) -> bool:
    codes = np.minimum(graph.source, graph.target) * len(graph.vertices) + np.maximum(graph.source, graph.target)
    codes = np.sort(2 * codes + (graph.source < graph.target))
    return bool((codes[1:] ^ codes[:-1] == 1).any())


def _ranks(column: Column) -> Positions:
    """Machine integers in the order of the figures."""
    numbers = column.numerators
    ranks = np.unique(numbers, return_inverse=True)[1] if numbers.dtype == object else numbers
    return np.where(column.infinite, 2**62, ranks)


def _pairs(keys: Positions, forward: Mask, weights: Positions, alone: Mask) -> Positions:
    """Among the rows that are ``alone`` and share a key, pair the k-th lightest of each direction.

    These are then no longer alone. The result has the earlier rows of the pairs, and below them the later ones.
    """
    rows = np.flatnonzero(alone)
    group = first_occurrences(keys[rows])
    ahead = np.bincount(group[forward[rows]], minlength=len(rows))
    behind = np.bincount(group[~forward[rows]], minlength=len(rows))
    mixed = np.flatnonzero((ahead[group] > 0) & (behind[group] > 0))
    order = mixed[np.lexsort((weights[rows[mixed]], 2 * group[mixed] + forward[rows[mixed]]))]
    rows, group = rows[order], group[order]
    turn = np.arange(len(rows)) - np.searchsorted(group, group)
    backward = np.flatnonzero(turn < np.minimum(ahead, behind)[group])
    pairs = np.sort([rows[backward], rows[backward + behind[group[backward]]]], axis=0)
    alone[pairs] = False
    return pairs


def _losers(
    table: Table, graph: Geometry, figures: Figures, pairs: Positions, weights: Positions, rule: str
) -> Positions:
    earlier, later = pairs
    first, second = pairs[:, later.argmin()].tolist()
    flag = table.options.flag
    if rule == "equal":
        what, column = next(
            (what, column)
            for what, column in (("weight", figures.weights), ("cost", figures.costs), ("cap", figures.caps))
            if column[first] != column[second]
        )
        raise table.error(
            second,
            f"{_arc(graph, second)} has {what} {readable(column[second])}, and the opposite one "
            f"{readable(column[first])}; make them equal, or add {flag('arcs', 'min')} or {flag('arcs', 'max')} "
            "to keep the lighter or the heavier",
        )
    kept, other = ("lighter", "max") if rule == "min" else ("heavier", "min")
    table.notes.append(
        f"in {counted(len(later), 'pair')} the two arcs differ, as for {_arc(graph, first)}, and the {kept} was kept; "
        f"{flag('arcs', other)} keeps the other, and {flag('arcs', 'equal')} refuses them"
    )
    later_wins = weights[later] < weights[earlier] if rule == "min" else weights[later] > weights[earlier]
    return np.where(later_wins, earlier, later)


def _one_way(table: Table, graph: Geometry, alone: Mask, kept: Mask) -> None:
    flag, count = table.options.flag, counted(int(alone.sum()), "one-way arc")
    if table.options.one_way == "refuse":
        row = first_true(alone) or 0
        raise table.error(row, f"{_arc(graph, row)} has no opposite; add one, or use {flag('one_way', 'keep')}")
    if table.options.one_way == "drop":
        kept &= ~alone
        table.notes.append(f"dropped {count}")
    else:
        table.notes.append(f"{count} became one edge each; {flag('one_way', 'drop')} leaves them out")


def _arc(graph: Geometry, row: int) -> str:
    source, target = (quoted(graph.vertices[int(ends[row])]) for ends in (graph.source, graph.target))
    return f"the arc from {source} to {target}"
