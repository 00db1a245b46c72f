"""TSPLIB: the complete graph of the cities, under the library's own rounded distances."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from combinatorial.problem import Instance
from combinatorial.problem.column import Positions
from matrob.formats import limits
from matrob.formats.readers import numbered
from matrob.formats.source import Source
from matrob.formats.tables.cells import Cells, first_true
from matrob.formats.tables.geometry import Coordinates, Geometry, floats, on_the_globe, whole_floats
from matrob.formats.tables.graphs import graph_instance
from matrob.formats.tables.grid import Grid
from matrob.formats.tables.table import Table, quoted

_PI = 3.141592  # as the library defines it; the true value changes some distances
_RADIUS = 6378.388
_LARGEST = 1e100
_TRIANGLES = {  # whether the numbers come in the order of an upper triangle's rows, and whether they skip the diagonal
    "UPPER_ROW": (True, 1),
    "LOWER_COL": (True, 1),
    "UPPER_DIAG_ROW": (True, 0),
    "LOWER_DIAG_COL": (True, 0),
    "LOWER_ROW": (False, 1),
    "UPPER_COL": (False, 1),
    "LOWER_DIAG_ROW": (False, 0),
    "UPPER_DIAG_COL": (False, 0),
}


def _degrees(coordinates: Coordinates) -> Coordinates:
    """From the form DDD.MM."""
    whole = np.trunc(coordinates)
    return whole + 5.0 * (coordinates - whole) / 3.0


def _geographical(city: Coordinates, others: Coordinates) -> NDArray[np.float64]:
    (latitude, longitude), (latitudes, longitudes) = (_PI * _degrees(points).T / 180.0 for points in (city, others))
    across, apart, together = np.cos(longitude - longitudes), np.cos(latitude - latitudes), np.cos(latitude + latitudes)
    cosine = np.clip(0.5 * ((1.0 + across) * apart - (1.0 - across) * together), -1, 1)
    return np.asarray(np.floor(_RADIUS * np.arccos(cosine) + 1.0))


_DISTANCES: dict[str, Callable[[Coordinates, Coordinates], NDArray[np.float64]]] = {
    "EUC": lambda city, others: np.floor(np.sqrt(((city - others) ** 2).sum(axis=1)) + 0.5),
    "CEIL": lambda city, others: np.ceil(np.sqrt(((city - others) ** 2).sum(axis=1))),
    "MAN": lambda city, others: np.floor(np.abs(city - others).sum(axis=1) + 0.5),
    "MAX": lambda city, others: np.floor(np.abs(city - others).max(axis=1) + 0.5),
    "ATT": lambda city, others: np.ceil(np.sqrt(((city - others) ** 2).sum(axis=1) / 10.0)),
    "GEO": _geographical,
}
_TYPES = ("EUC_2D", "EUC_3D", "CEIL_2D", "MAN_2D", "MAN_3D", "MAX_2D", "MAX_3D", "ATT", "GEO", "EXPLICIT")


@dataclass(frozen=True)
class _Entry:
    """A keyword's line, the first word of its value, and the rows of numbers below it."""

    line: int
    value: str
    rows: Grid


class _File:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.entries: dict[str, _Entry] = {}
        grid = Grid.of_words(source.name, source.data)
        starts = np.flatnonzero(~grid.starts_with(b"0123456789+-.")).tolist()
        limits.check(source.name, len(starts), limits.MAX_COLUMNS, "lines of keywords")
        for start, end in zip(starts, [*starts[1:], len(grid)], strict=False):
            text = " ".join(grid.row(start))
            keyword, value, *_ = *re.split(r"[\s:]++", text.upper(), maxsplit=2), ""
            if keyword == "EOF":
                break
            if not re.fullmatch(
                r"\w++\s*+:.*|[A-Z_]+_SECTION|(?:NAME|COMMENT|TYPE|DIMENSION|EDGE_W\w++)\s.*", text, re.I
            ):
                raise grid.error(start, f"{quoted(text)} is neither 'KEYWORD: value' nor numbers; correct the line")
            if keyword in self.entries and keyword != "COMMENT":
                raise grid.error(start, f"{keyword} is given twice; delete one")
            self.entries[keyword] = _Entry(int(grid.line[start]), value, grid.take(slice(start + 1, end)))

    def entry(self, keyword: str, choices: tuple[str, ...] = ()) -> _Entry:
        if keyword not in self.entries:
            raise self.source.error(
                self.source.last_line, f"the file ends without {keyword}; if it is truncated, fetch it again"
            )
        entry = self.entries[keyword]
        if choices and entry.value not in choices:
            raise self.source.error(
                entry.line, f"the {keyword} {quoted(entry.value)} cannot be read; use one of {', '.join(choices)}"
            )
        return entry

    def points(self, keyword: str, vertices: range, dimension: int) -> Coordinates:
        rows = self.entry(keyword).rows
        numbered.check_count(self.source, self.entry("DIMENSION").line, len(vertices), len(rows), "cities")
        numbered.check_lines(rows, dimension + 1, " ".join(["CITY", *"XYZ"[:dimension]]))
        cities = numbered.positions(self.source, rows, 0, vertices)
        order = np.argsort(cities, kind="stable")
        if (repeat := first_true(np.diff(cities[order]) == 0)) is not None:
            raise rows.error(
                int(order[repeat + 1]), f"the city {vertices[cities[order[repeat]]]} is given twice; renumber one"
            )
        points = np.column_stack([floats(rows.column(1 + axis)) for axis in range(dimension)])
        if (row := first_true(~(np.abs(points).max(axis=1) < _LARGEST))) is not None:
            raise rows.error(row, f"the coordinates {quoted(' '.join(rows.row(row)[1:]))} must be numbers below 1e100")
        return points[order]


def read(source: Source) -> Instance:
    """The weights are called ``distance``. The cities keep their numbers."""
    file = _File(source)
    if "TYPE" in file.entries:
        file.entry("TYPE", ("TSP", "ATSP", "CVRP"))
    dimension = file.entry("DIMENSION")
    size = numbered.count(source, dimension.line, dimension.value, "cities", limits.MAX_CITIES)
    if "EDGE_DATA_SECTION" in file.entries:
        raise source.error(file.entry("EDGE_DATA_SECTION").line, "only complete graphs can be read; give an edge list")
    if "FIXED_EDGES_SECTION" in file.entries:
        source.notes.append("the fixed edges were treated like all others")
    kind = file.entry("EDGE_WEIGHT_TYPE", _TYPES).value
    listed = [name for name in ("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION") if name in file.entries]
    if kind != "EXPLICIT":
        listed = ["NODE_COORD_SECTION"]
    rows = file.entry(listed[0]).rows if listed else None
    from_zero = rows is not None and bool(rows.column(0).equals(b"0").any())
    vertices = range(1 - from_zero, size + 1 - from_zero)
    points = file.points(listed[0], vertices, 3 if kind.endswith("3D") else 2) if listed else None
    cells: Cells
    if points is None or kind == "EXPLICIT":
        source_, target, cells, place = _explicit(file, size)
    else:
        source_, target = np.triu_indices(size, 1)
        measure = _DISTANCES[kind.split("_")[0]]
        cells = whole_floats(np.concatenate([[], *(measure(points[city], points[city + 1 :]) for city in range(size))]))
        place = lambda _: source.name  # noqa: E731
    if points is not None:
        points = _degrees(points)[:, ::-1].copy() if kind == "GEO" else points[:, :2]
    graph = Geometry(source_, target, vertices, points, points is not None and kind == "GEO" and on_the_globe(points))
    table = Table.of_columns(
        {"distance": cells}, name=source.name, size=len(cells), place=place, options=source.options, notes=source.notes
    )
    return graph_instance(table, graph, "matrix" if len(cells) > math.comb(size, 2) else "edges")


def _explicit(file: _File, size: int) -> tuple[Positions, Positions, Cells, Callable[[int], str]]:
    """The ends and the text of each entry off the diagonal, and its place."""
    layout = file.entry("EDGE_WEIGHT_FORMAT", ("FULL_MATRIX", *_TRIANGLES)).value
    rows = file.entry("EDGE_WEIGHT_SECTION").rows
    cells, row_of = rows.flat()
    by_upper_rows, offset = _TRIANGLES.get(layout, (True, 0))
    promised = size**2 if layout == "FULL_MATRIX" else math.comb(size + 1 - offset, 2)
    numbered.check_count(file.source, file.entry("DIMENSION").line, promised, len(cells), "distances")
    if layout == "FULL_MATRIX":
        source, target = np.divmod(np.arange(promised), size)
    else:
        source, target = np.triu_indices(size, offset) if by_upper_rows else np.tril_indices(size, -offset)[::-1]
    off = np.flatnonzero(source != target)
    return source[off], target[off], cells.take(off), lambda edge: rows.place(int(row_of[off[edge]]))
