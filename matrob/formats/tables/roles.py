"""Which columns hold the weights, costs, caps and ids."""

from __future__ import annotations

import dataclasses
import difflib
import math
from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from combinatorial.problem import Column, InputError, Instance, Matroid, Origin
from combinatorial.problem.column import Positions
from combinatorial.problem.instance import Sense
from combinatorial.problem.numbers import figure
from matrob.formats.tables.cells import blanks
from matrob.formats.tables.figures import figures, finite, non_negative
from matrob.formats.tables.geometry import Geometry
from matrob.formats.tables.headers import ID_ALIASES, NAMES, WEIGHT_ALIASES, key
from matrob.formats.tables.marks import is_number
from matrob.formats.tables.names import element_names
from matrob.formats.tables.table import Table, listed, quoted

_MOST_CANDIDATES = 40


@dataclass(frozen=True)
class Figures:
    """The figures of all elements, and what the weights and costs were read from."""

    weights: Column
    costs: Column
    caps: Column
    weight_name: str | None
    cost_name: str | None

    def take(self, rows: Positions) -> Figures:
        """Those of some elements."""
        weights, costs, caps = (column.take(rows) for column in (self.weights, self.costs, self.caps))
        return Figures(weights, costs, caps, self.weight_name, self.cost_name)

    def instance(self, matroid: Matroid, table: Table) -> Instance:
        """The instance with these figures and the table's notes."""
        origin = Origin(table.name, self.weight_name, self.cost_name, tuple(dict.fromkeys(table.notes)))
        sense: Sense = "max" if table.options.maximize else "min"
        return Instance(matroid, self.weights, self.costs, self.caps, sense=sense, origin=origin)


def read_figures(table: Table, used: Collection[int], geometry: Geometry | None = None) -> Figures:
    """The weights, costs and caps, from columns other than the ``used`` ones. Only a graph has a ``geometry``."""
    chosen = {role: _chosen(table, role, used, geometry) for role in ("weight", "cost", "cap")}
    named = {*used, *(choice for choice in chosen.values() if isinstance(choice, int))}
    for role in chosen:
        if chosen[role] is None:
            chosen[role] = _usual(table, role, named)
    taken = {*used, *(choice for choice in chosen.values() if isinstance(choice, int))}
    weight, cost, cap = chosen.values()
    if weight is None:
        weight = _no_weights(table, named, geometry)
    _note_near_misses(table, [role for role in ("cost", "cap") if chosen[role] is None], taken)

    def name(choice: int | Column, given: Hashable) -> str:
        return str(table.headers[choice] if isinstance(choice, int) else 1 if given is None else given)

    def what(role: str, index: int) -> str:
        return role if key(table.headers[index]) == role else f"{role} ({quoted(table.headers[index])})"

    names = name(weight, table.options.weight), None if cost is None else name(cost, table.options.cost)
    if isinstance(weight, int):
        weight = finite(table, table.column(weight), what("weight", weight))
    if isinstance(cost, int):
        cost = non_negative(table, figures(table, table.column(cost), what("cost", cost), missing=1), "cost")
    if isinstance(cap, int):
        cap = non_negative(table, figures(table, table.column(cap), what("cap", cap), blank=True), "cap")
    costs = Column.filled(table.size, 1) if cost is None else cost
    return Figures(weight, costs, Column.filled(table.size, math.inf) if cap is None else cap, *names)


def _chosen(table: Table, role: str, used: Collection[int], geometry: Geometry | None) -> int | Column | None:
    """What the user asked for: a column, one number for all, or the distance between an edge's ends."""
    name = getattr(table.options, role)
    if name is None:
        return None
    is_constant = not isinstance(name, str | tuple) or is_number(name if isinstance(name, str) else "")
    found = table.only([index for index in table.matches(name) if not (is_constant and index in used)], role)
    if found is not None:
        return found
    if is_constant:
        value = figure(name, table.options.flag(role))
        if value == math.inf if role == "weight" else value < 0:
            raise InputError(f"the {role} cannot be {name}; correct {table.options.flag(role)}")
        return Column.filled(table.size, value)
    if key(name) == "distance" and geometry is not None and geometry.coordinates is not None:
        return geometry.lengths(table, _advice(table, role, _candidates(table, used), None))
    if not table.size:
        return Column.filled(0, 1)
    raise table.error(None, f"{table.lacks(name)}; {_advice(table, role, _candidates(table, used), geometry)}")


def _usual(table: Table, role: str, taken: Collection[int]) -> int | None:
    for names in (NAMES[role], WEIGHT_ALIASES if role == "weight" else ()):
        if found := [index for index in table.under(names) if index not in taken]:
            return table.only(found, role)
    return None


def _no_weights(table: Table, taken: Collection[int], geometry: Geometry | None) -> Column:
    """Unit weights for a graph that offers nothing else; otherwise the user must choose."""
    others = set(range(len(table.headers))).difference(taken, table.under(["id", "key"]))
    if not table.size:
        return Column.filled(0, 1)
    if geometry is not None and geometry.coordinates is None and not others:
        table.notes.append("the edges have no weights, so each weighs 1")
        return Column.filled(table.size, 1)
    among = f" among {listed(table.headers, _MOST_CANDIDATES)}" if table.headers else ""
    advice = _advice(table, "weight", _candidates(table, taken), geometry)
    raise table.error(None, f"no {table.noun}{among} is named as the weight; {advice}")


def _candidates(table: Table, taken: Collection[int]) -> list[Hashable]:
    """The headers of the columns that are full of numbers, not all zero."""
    found = []
    for index, header in enumerate(table.headers[:_MOST_CANDIDATES]):
        if index not in taken and header != "" and key(header) not in ("id", "key"):
            try:
                if finite(dataclasses.replace(table, notes=[], place=str), table.column(index), "").numerators.any():
                    found.append(header)
            except InputError:
                continue
    return found


def _advice(table: Table, role: str, candidates: Sequence[Hashable], geometry: Geometry | None) -> str:
    flag = table.options.flag
    choices = [flag(role, header) for header in candidates]
    if geometry is not None and geometry.is_complete:
        choices.append(f"{flag(role, 'distance')} (from the coordinates)")
    return "add " + " or ".join([*choices, flag(role, "inf") if role == "cap" else f"{flag(role, 1)} (all the same)"])


def _note_near_misses(table: Table, roles: Sequence[str], taken: Collection[int]) -> None:
    for role in roles:
        for index, header in enumerate(table.headers[:_MOST_CANDIDATES]):
            text = key(header)
            is_near = sorted(text) == sorted(role) or (role == "cost" and _resembles_cost(text))
            if is_near and index not in taken:
                flag = table.options.flag(role, header)
                table.notes.append(f"the {table.noun} {quoted(header)} was not used; if it is the {role}, add {flag}")
                break


def _resembles_cost(text: str) -> bool:
    return "cost" in text or (len(text) < 6 and difflib.SequenceMatcher(None, text, "cost").ratio() > 0.8)


def read_ids(table: Table, used: set[int]) -> list[Hashable] | None:
    """The ids, if a column holds them. That column is added to ``used``."""
    if table.options.id is not None:
        index: int | None = table.named(table.options.id, "id")
    else:
        index = table.only([index for index in table.under(NAMES["id"]) if index not in used], "id")
        if index is not None and np.all(blanks(table.column(index))):
            used.add(index)
            if table.size:
                table.notes.append(f"the {table.noun} {quoted(table.headers[index])} is empty, so ids were made up")
            index = None
    if index is not None:
        used.add(index)
        return element_names(table, table.column(index))
    for index in [index for alias in ID_ALIASES for index in table.under([alias])[:1] if index not in used]:
        try:
            ids = element_names(dataclasses.replace(table, place=str), table.column(index))
        except InputError:
            continue
        used.add(index)
        return ids
    return None
