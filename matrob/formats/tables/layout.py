"""Finding the table in a grid: below the titles, under its header, above its totals."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Hashable, Sequence

import numpy as np

from combinatorial.problem import InputError
from combinatorial.problem.matroids.base import counted
from matrob.formats.options import Options
from matrob.formats.tables.cells import first_true
from matrob.formats.tables.figures import figures, is_number
from matrob.formats.tables.grid import Grid
from matrob.formats.tables.headers import familiarity
from matrob.formats.tables.names import tidy
from matrob.formats.tables.table import Table, quoted

HEAD = 60
"""The header is looked for in so many rows."""
_TOTAL = re.compile(r"(?:grand )?(?:totals?|sum|summe|gesamt|somme|totale?|totaal)\W*", re.IGNORECASE)


def given_names(options: Options) -> list[Hashable]:
    """The headers that the user has named."""
    names = [options.weight, options.cost, options.cap, options.id, *(options.ends or ())]
    return [name for name in names if name is not None]


def table_in(grid: Grid, options: Options, notes: list[str], separator: str | None = None) -> Table:
    """The table in a grid. Without a header it is an edge list: source, target and perhaps weight."""
    if not len(grid):
        raise InputError(f"{grid.name}: there are no rows; save or export the table again")
    head = [grid.row(row) for row in range(min(len(grid), HEAD))]
    top, has_header = _top(grid, head, options)
    if top:
        notes.append(f"skipped {counted(top, grid.unit)} above the table, from {quoted(_joined(head[0]))}")
    if has_header:
        headers = [tidy(header) for header in head[top]]
        while not headers[-1] and len(headers) > 1:
            headers.pop()
    else:
        headers = edge_list_headers(max(index for index, cell in enumerate(head[top]) if cell) + 1)
        notes.append(f"there is no header, so the columns were named {', '.join(headers[:6])}")
    body = _without_remarks(grid.take(slice(top + has_header, None)), len(headers), notes)
    if not len(body):
        raise grid.error(top, "there are no rows below the header; save or export the table again")
    _check_widths(body, headers)
    return _without_totals(body, _table(body, headers, options, notes, separator))


def edge_list_headers(width: int) -> list[str]:
    """Names for columns that have none. Only a third and last one is surely the weight."""
    return ["source", "target", *(["weight"] if width == 3 else (f"column{n}" for n in range(3, width + 1)))]


def _table(body: Grid, headers: Sequence[Hashable], options: Options, notes: list[str], separator: str | None) -> Table:
    return Table(
        name=body.name,
        headers=headers,
        size=len(body),
        column=body.column,
        place=body.place,
        options=options,
        notes=notes,
        separator=separator,
    )


def _joined(row: Sequence[str]) -> str:
    return " ".join(filter(None, row))


def _top(grid: Grid, head: list[list[str]], options: Options) -> tuple[int, bool]:
    """The table's first row, and whether that is a header.

    The header is the row with the most familiar names among those above the first full row that holds a number.
    """
    filled = [sum(map(bool, row)) for row in head]
    usual = max(Counter(filled).items(), key=lambda item: (item[0] > 1, item[1], item[0]))[0]
    full = next(row for row, count in enumerate(filled) if count >= usual or count >= 3)
    if options.header is False:
        return next(row for row, count in enumerate(filled) if count >= min(usual, 2)), False
    numeric = [any(map(is_number, row)) for row in head]
    stop = next((row for row, count in enumerate(filled) if numeric[row] and count >= max(usual, 3)), len(head))
    scores = [familiarity(row, given_names(options)) for row in head[: stop + 1]]
    candidates = [row for row, score in enumerate(scores) if score > (2 * numeric[row] or filled[row] < min(usual, 2))]
    top = max(candidates, key=scores.__getitem__, default=None)
    if top is not None and usual == 2 and not any(numeric[top + 1 :]) and top > full:
        top = None  # pairs of words: a familiar one further down is an edge like the others
    if options.header:
        return full if top is None else top, True
    if top is None and numeric[full]:
        return next(row for row, count in enumerate(filled) if count >= min(usual, 2)), False
    top = full if top is None else top
    if usual != 2 or filled[top] != 2 or len(head) == 1:
        return top, True
    later = grid.take(slice(top + 1, 10_000))
    if {*later.column(0).tolist(), *later.column(1).tolist()}.intersection(filter(None, head[top])):
        return top, False
    if top in candidates or any(numeric[top + 1 :]):
        return top, True
    raise grid.error(top, f"{quoted(_joined(head[top]))} may be a header or an edge; add --header or --no-header")


def _without_remarks(body: Grid, width: int, notes: list[str]) -> Grid:
    """Without the lines that start with # and have only one cell."""
    if width > 1 and body.count.min(initial=2) == 1:
        remarks = (body.count == 1) & body.starts_with(b"#")
        if (row := first_true(remarks)) is not None:
            notes.append(f"skipped {counted(int(remarks.sum()), 'comment')}, from {body.unit} {body.line[row]}")
            return body.take(~remarks)
    return body


def _check_widths(body: Grid, headers: Sequence[str]) -> None:
    """A cell past the header means that the row has slipped, and a lone short last row that the file is cut off."""
    width = len(headers)
    long = np.flatnonzero(body.count > width)
    extras = Grid(body.name, body.cells, body.first[long] + width, body.count[long] - width, body.line[long])
    cells, rows = extras.flat()
    if (cell := first_true(cells.lengths > 0)) is not None:
        raise body.error(
            int(long[rows[cell]]),
            f"{quoted(cells[cell])} stands past the last of the {width} columns; give its column a header or, "
            "if a name or a number here holds the separator, put that in quotes",
        )
    is_cut_off = body.unit == "line" and body.count[-1] < width <= body.count[:-1].min(
        initial=0 if len(body) < 2 else width
    )
    if is_cut_off and not any(map(_TOTAL.fullmatch, body.row(len(body) - 1))):
        raise body.error(
            len(body) - 1,
            f"the last row has {counted(int(body.count[-1]), 'cell')}, not {width}, so its "
            f"{quoted(headers[body.count[-1]])} is missing; complete it or, if the file is truncated, "
            "save it again",
        )


def _without_totals(body: Grid, table: Table) -> Table:
    """A last row that calls itself a total is dropped if it is one."""
    last = body.row(len(body) - 1)
    words = [cell for cell in last if cell and not is_number(cell)]
    if len(body) < 2 or len(words) != 1 or not _TOTAL.fullmatch(words[0]):
        return table
    where = f"{body.unit} {body.line[-1]}"
    for index in (index for index, cell in enumerate(last[:50]) if is_number(cell)):
        try:
            *values, total = figures(table, table.column(index), "figure").floats().tolist()
        except InputError:
            continue
        if math.isclose(sum(values), total, rel_tol=1e-4):
            table.notes.append(f"skipped the totals in {where}")
            return table.take(np.arange(len(body) - 1))
    table.notes.append(f"{quoted(words[0])} in {where} was read as an element, as it is not the sum of the rows above")
    return table
