"""From a table to an instance of the kind that its columns tell."""

from __future__ import annotations

import dataclasses
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from combinatorial.problem import (
    InputError,
    Instance,
    LinearMatroid,
    Matroid,
    PartitionMatroid,
    SchedulingMatroid,
    TransversalMatroid,
    UniformMatroid,
)
from combinatorial.problem.column import Positions
from matrob.formats.tables import geometry
from matrob.formats.tables.cells import Cells, TextCells, blanks, first_true, is_blank, objects, some
from matrob.formats.tables.figures import finite, whole
from matrob.formats.tables.graphs import graph_instance
from matrob.formats.tables.headers import NAMES, WEIGHT_ALIASES, end_pairs
from matrob.formats.tables.names import names_in, note_slips
from matrob.formats.tables.roles import read_figures, read_ids
from matrob.formats.tables.table import Table, listed, quoted

_TELLING = {"partition": "group", "transversal": "options", "scheduling": "deadline", "linear": "vector"}


@dataclass(frozen=True)
class Setting:
    """What a file says outside its table of elements."""

    rank: int | None = None
    picks: Mapping[Hashable, int] | None = None
    modulus: int | None = None
    default_ids: Sequence[Hashable] | None = None


def table_instance(table: Table, setting: Setting | None = None) -> Instance:
    """The instance with an element for each row."""
    setting = setting or Setting()
    kind = kind_of(table, setting)
    used: set[int] = set()
    for index in table.under(["sense"])[:1]:
        if {str(value).lower() for value in table.column(index).tolist()} == {"max"}:
            table = dataclasses.replace(table, options=dataclasses.replace(table.options, maximize=True))
            used.add(index)
    if kind == "graphic":
        return _graph(table, used, setting)
    if table.options.ends is not None or (table.options.rank is not None and kind not in ("uniform", "partition")):
        flag = table.options.flag("rank" if table.options.ends is None else "ends")
        remedy = f"leave out {flag}, or change the kind with {table.options.flag('matroid')}"
        raise table.error(None, f"this is a {kind} matroid; {remedy}")
    ids = read_ids(table, used) or setting.default_ids or range(1, table.size + 1)
    build = {
        "uniform": _uniform,
        "partition": _partition,
        "transversal": _transversal,
        "scheduling": _scheduling,
        "linear": _linear,
    }[kind]
    matroid = build(table, used, ids, setting)
    return read_figures(table, used).instance(matroid, table)


def kind_of(table: Table, setting: Setting) -> str:
    """The kind that the user names, or else the only one that the columns fit."""
    options = table.options
    if options.matroid is not None or options.ends is not None:
        return options.matroid or "graphic"
    kinds = [kind for kind, name in _TELLING.items() if table.under(NAMES[name])]
    has_picks = bool(table.under(NAMES["pick"])) or setting.picks is not None
    if end_pairs(table.headers):
        kinds.insert(0, "graphic")
    if "partition" in kinds and not has_picks and len(kinds) > 1:
        kinds.remove("partition")
    if kinds == ["partition"] and not has_picks:
        each, overall = (f"{options.flag('matroid', kind)} {_rank_flag(table)}" for kind in ("partition", "uniform"))
        raise table.error(
            None,
            f"there are groups, but no {table.noun} 'pick' says how many to choose from each; add one, "
            f"or add {each} for so many from each group, or {overall} for so many in all",
        )
    if len(kinds) > 1:
        choices = " or ".join(options.flag("matroid", kind) for kind in kinds)
        raise table.error(None, f"the {table.noun}s fit several kinds of matroid; add {choices}")
    if kinds or table.under(NAMES["release"]):
        return kinds[0] if kinds else "scheduling"
    if options.rank is None and setting.rank is None and not has_picks:
        raise table.error(
            None,
            f"the {table.noun}s {listed(table.headers, 40)} do not tell the kind of matroid; for a graph name those "
            f"of the ends, as in {_ends_flag(table)}, and to select from a plain list add {_rank_flag(table)}",
        )
    return "uniform"


def _rank_flag(table: Table) -> str:
    if table.options.rank is not None:
        return table.options.flag("rank", table.options.rank)
    return table.options.flag("rank") + ("N" if table.options.in_python else " N")


def _ends_flag(table: Table) -> str:
    """With the first two columns that have no other purpose and share a value, as the ends of a path do."""
    known = table.under([*WEIGHT_ALIASES, *(name for names in NAMES.values() for name in names)])
    values = {
        header: set(map(str, some(table.column(index), slice(1000)).tolist())) - {""}
        for index, header in enumerate(table.headers[:20])
        if index not in known and header != ""
    }
    sharing = (pair for pair in combinations(values, 2) if values[pair[0]] & values[pair[1]])
    return table.options.flag("ends", *next(sharing, values if len(values) == 2 else ("COLUMN", "COLUMN")))


def end_columns(table: Table) -> list[int]:
    """The two columns that hold the ends of the edges."""
    options = table.options
    if options.ends is not None:
        ends = [table.named(name, "ends") for name in options.ends]
        if ends[0] == ends[1]:
            raise table.error(
                None, f"both ends are the same {table.noun}; give {options.flag('ends')} two different ones"
            )
        return ends
    pairs = [[table.only(table.under([name]), "end") or 0 for name in pair] for pair in end_pairs(table.headers)]
    if len(pairs) > 1:
        choices = " or ".join(options.flag("ends", *(table.headers[index] for index in pair)) for pair in pairs)
        raise table.error(None, f"several pairs of {table.noun}s could hold the ends of the edges; add {choices}")
    if not pairs:
        lacking = "target" if table.under(["source"]) else "source"
        raise table.error(None, f"{table.lacks(lacking)}; name the two ends, as in {_ends_flag(table)}")
    return pairs[0]


def _graph(table: Table, used: set[int], setting: Setting) -> Instance:
    ends = end_columns(table)
    used.update(ends)
    codes, vertices = names_in(
        table, [table.column(end) for end in ends], [f"end {quoted(table.headers[end])}" for end in ends]
    )
    note_slips(table, vertices, "vertices")
    graph = geometry.Geometry(codes[0], codes[1], vertices, *geometry.of_ends(table, ends, codes, len(vertices), used))
    ids = read_ids(table, used)
    return graph_instance(table, graph, "named" if ids else "unknown", ids=ids or setting.default_ids, used=used)


def _required(table: Table, name: str, used: set[int]) -> Cells:
    index = table.only(table.under(NAMES[name]), name)
    if index is None and table.size:
        raise table.error(None, f"{table.lacks(name)}; add it")
    if index is None:
        return objects([])
    used.add(index)
    return table.column(index)


def _by_group(table: Table, cells: Cells, group: Positions, what: str) -> dict[int, int]:
    """A whole number that the rows of a group share. All of them but one may leave it empty."""
    rows = np.flatnonzero(~blanks(cells))
    stated = table.take(rows)
    values = whole(stated, some(cells, rows), what)
    if (row := first_true(values < 0)) is not None:
        raise stated.error(row, f"the {what} is {values[row]}; it must be 0 or more")
    groups, firsts, inverse = np.unique(group[rows], return_index=True, return_inverse=True)
    earlier = values[firsts][inverse]
    if (row := first_true(values != earlier)) is not None:
        raise stated.error(row, f"the {what} is {values[row]}, but {earlier[row]} in an earlier row; make them agree")
    return dict(zip(groups.tolist(), values[firsts].tolist(), strict=True))


def _shared(table: Table, names: Sequence[str], used: set[int]) -> int | None:
    """A whole number that a column repeats in every row."""
    index = table.only(table.under(names), names[0])
    if index is None:
        return None
    used.add(index)
    return _by_group(table, table.column(index), np.zeros(table.size, np.int64), names[0]).get(0)


def _uniform(table: Table, used: set[int], ids: Sequence[Hashable], setting: Setting) -> Matroid:
    rank = setting.rank if table.options.rank is None else table.options.rank
    if rank is None and (rank := _shared(table, NAMES["pick"], used)) is None:
        raise table.error(None, f"nothing says how many elements to select; add {_rank_flag(table)}")
    if rank > table.size:
        table.notes.append(f"the rank {rank:,} is above the number of elements, so all are selected")
    return UniformMatroid(ids, rank)


def _partition(table: Table, used: set[int], ids: Sequence[Hashable], setting: Setting) -> Matroid:
    (group,), names = names_in(table, [_required(table, "group", used)], ["group"])
    note_slips(table, names, "groups")
    options = table.options
    if options.rank is not None and options.matroid is None:
        each, overall = (options.flag("matroid", kind) for kind in ("partition", "uniform"))
        remedy = f"leave out {options.flag('rank')}, or add {each} (so many from each) or {overall} (so many in all)"
        raise table.error(None, f"the groups have their own picks; {remedy}")
    if options.rank is not None:
        picks = dict.fromkeys(range(len(names)), options.rank)
    elif setting.picks is not None:
        picks = {number: setting.picks[name] for number, name in enumerate(names) if name in setting.picks}
    else:
        picks = _by_group(table, _required(table, "pick", used), group, "group's pick")
    if (row := first_true(~np.isin(group, list(picks)))) is not None:
        raise table.error(row, f"the group {quoted(names[group[row]])} has no pick; say how many to choose from it")
    matroid = PartitionMatroid(group, picks, ids=ids)
    matroid.group_names = names
    return matroid


def _lists(table: Table, cells: Cells, what: str) -> tuple[Table, Cells, list[int]]:
    """Cells that hold lists, or texts like ``a|b|c``: a table with a row for each entry, the entries, and each
    list's length."""
    lists: list[Any] = cells.tolist()
    for row, value in enumerate(lists):
        if isinstance(value, str):
            lists[row] = [part.strip() for part in value.split("|")] if value.strip() else []
        elif isinstance(value, set | frozenset):
            lists[row] = sorted(value, key=str)
        elif table.options.in_python and not isinstance(value, list | tuple | np.ndarray):
            lists[row] = [] if is_blank(value) else [value]
        elif not isinstance(value, list | tuple | np.ndarray):
            raise table.error(row, f"the {what} must be a list, not {quoted(value)}; write one like [1, 2]")
    lengths = list(map(len, lists))
    entries = [entry for own in lists for entry in own]
    flat = TextCells.of(entries) if isinstance(cells, TextCells) else objects(entries)
    return table.take(np.arange(table.size).repeat(lengths)), flat, lengths


def _regrouped(entries: Sequence[Any], lengths: Sequence[int]) -> list[Sequence[Any]]:
    ends = np.cumsum(lengths, dtype=np.int64).tolist()
    return [entries[end - length : end] for end, length in zip(ends, lengths, strict=True)]


def _transversal(table: Table, used: set[int], ids: Sequence[Hashable], setting: Setting) -> Matroid:
    entries, cells, lengths = _lists(table, _required(table, "options", used), "options")
    (codes,), names = names_in(entries, [cells], ["option"])
    note_slips(table, names, "options")
    if 0 in lengths:
        table.notes.append(f"{quoted(ids[lengths.index(0)])} has no options, so it is never chosen")
    if max(lengths, default=0) == 1 and (name := next((n for n in names if {",", ";"} & set(str(n))), None)):
        table.notes.append(f"{quoted(name)} was read as one option; separate several by |")
    return TransversalMatroid(_regrouped([names[code] for code in codes.tolist()], lengths), ids=ids)


def _scheduling(table: Table, used: set[int], ids: Sequence[Hashable], setting: Setting) -> Matroid:
    release, deadline = (whole(table, _required(table, name, used), name) for name in ("release", "deadline"))
    if (row := first_true(deadline <= release)) is not None:
        raise table.error(row, f"the deadline {deadline[row]} is not after the release {release[row]}; correct one")
    return SchedulingMatroid(release, deadline, ids=ids)


def _linear(table: Table, used: set[int], ids: Sequence[Hashable], setting: Setting) -> Matroid:
    entries, cells, lengths = _lists(table, _required(table, "vector", used), "vector")
    for row, length in enumerate(lengths):
        if length != lengths[0]:
            raise table.error(
                row, f"the vector has {length} entries, and the first has {lengths[0]}; give equally many"
            )
    vectors = _regrouped(list(finite(entries, cells, "vector's entry")), lengths)
    modulus = _shared(table, ["modulus"], used) if setting.modulus is None else setting.modulus
    try:
        return LinearMatroid(vectors, modulus=modulus, ids=ids)
    except InputError as error:
        raise table.error(None, str(error)) from None
