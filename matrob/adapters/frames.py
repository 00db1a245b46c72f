"""Any kind of instance from a pandas frame."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

from combinatorial.problem import InputError, Instance
from matrob.adapters.arrays import as_array
from matrob.formats.options import Options
from matrob.formats.tables.headers import key
from matrob.formats.tables.kinds import Setting, table_instance
from matrob.formats.tables.table import Table, quoted


def from_dataframe(
    frame: Any,
    weight: Hashable = None,
    cost: Hashable = None,
    cap: Hashable = None,
    *,
    id: Hashable = None,
    ends: Sequence[Hashable] | None = None,
    matroid: str | None = None,
    rank: int | None = None,
    maximize: bool = False,
    arcs: str | None = None,
    one_way: str = "keep",
    coordinates: str | None = None,
) -> Instance:
    """The instance with an element for each row. The columns and the keywords are those of a CSV file in `load`.

    Names keep their types. The ids are the column ``id`` or a ``name`` without repeats, and otherwise the index.
    A cell of ``options`` or ``vector`` may hold a list.

    >>> import pandas
    >>> frame = pandas.DataFrame({"from": ["a", "b"], "to": ["b", "c"], "miles": [2.5, 4]}, index=[10, 20])
    >>> from_dataframe(frame, weight="miles").ids
    (10, 20)
    """
    if not (hasattr(frame, "iloc") and hasattr(frame, "columns")):
        raise InputError(f"from_dataframe needs a pandas DataFrame, not a {type(frame).__name__}; convert it first")
    options = Options(
        weight=weight,
        cost=cost,
        cap=cap,
        id=id,
        ends=ends,
        matroid=matroid,
        rank=rank,
        maximize=maximize,
        arcs=arcs,
        one_way=one_way,
        coordinates=coordinates,
        in_python=True,
    )
    index, headers = frame.index, list(frame.columns)
    levels = [level for level, name in enumerate(index.names) if name is not None and name not in headers]

    def column(number: int) -> Any:
        """The named levels of the index follow the columns."""
        is_level = number >= len(headers)
        values = index.get_level_values(levels[number - len(headers)]) if is_level else frame.iloc[:, number]
        return as_array(values, "column")

    table = Table(
        name="the frame",
        headers=[*headers, *(index.names[level] for level in levels)],
        size=len(frame),
        column=column,
        place=lambda row: f"the frame, row {quoted(index[row])}",
        options=options,
    )
    if index.is_unique:
        ids = range(index.start, index.stop, index.step) if hasattr(index, "step") else index.tolist()
    else:
        ids = range(len(frame))
        if id is None and "id" not in map(key, headers):
            table.notes.append("the index has repeats, so the ids are the positions of the rows")
    return table_instance(table, Setting(default_ids=ids))
