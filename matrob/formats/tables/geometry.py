"""Where the vertices are, and the lengths that follow."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from combinatorial.problem import Column
from combinatorial.problem.column import Positions
from matrob.formats.tables.cells import Cells, TextCells, is_blank
from matrob.formats.tables.decimals import scan
from matrob.formats.tables.headers import key
from matrob.formats.tables.table import Table, listed

Coordinates: TypeAlias = NDArray[np.float64]

EARTH_RADIUS = 6371.0088
"""The mean radius, in kilometres."""
_AXES = (
    ("longitude", "latitude", True),
    ("lon", "lat", True),
    ("lng", "lat", True),
    ("long", "lat", True),
    ("x", "y", False),
)
_PLANAR_DIGITS = 9


@dataclass(frozen=True)
class Geometry:
    """Edge i joins ``vertices[source[i]]`` and ``vertices[target[i]]``; the rest is as in `GraphicMatroid`."""

    source: Positions
    target: Positions
    vertices: Sequence[Hashable]
    coordinates: Coordinates | None = None
    geographic: bool = False

    def unplaced(self) -> list[Hashable]:
        """The vertices that have an edge and no coordinates."""
        assert self.coordinates is not None
        lacking = ~np.isfinite(self.coordinates.sum(axis=1))
        ends = np.concatenate([self.source, self.target])
        return [self.vertices[vertex] for vertex in np.unique(ends[lacking[ends]]).tolist()]

    @property
    def is_complete(self) -> bool:
        """Whether every edge has a length."""
        return self.coordinates is not None and not self.unplaced()

    def lengths(self, table: Table, advice: str) -> Column:
        """Great-circle kilometres, to the metre; or straight lines, to nine digits of the longest."""
        assert self.coordinates is not None
        if unplaced := self.unplaced():
            raise table.error(
                None,
                f"distances need coordinates, which these vertices lack: {listed(unplaced, 30)}; "
                f"fill them in, or {advice}",
            )
        first, second = self.coordinates[self.source], self.coordinates[self.target]
        other = table.options.flag("coordinates", "planar" if self.geographic else "geographic")
        if self.geographic:
            if not (on_the_globe(first) and on_the_globe(second)):
                raise table.error(None, f"some coordinates are no longitude and latitude in degrees; add {other}")
            lengths, places = _great_circles(np.radians(first), np.radians(second)), 3
            table.notes.append("distances are great-circle kilometres, rounded to the metre")
        else:
            with np.errstate(over="ignore"):
                lengths = np.hypot(*(first - second).T)
            longest = float(lengths.max(initial=0)) or 1.0
            if not 1e-100 < longest < 1e100:
                raise table.error(None, f"the longest distance is {longest:g}; rescale the coordinates")
            places = max(0, _PLANAR_DIGITS - 1 - math.floor(math.log10(longest)))
            doubt = f"; if x and y are degrees, add {other}" if on_the_globe(self.coordinates) else ""
            table.notes.append(f"distances are straight lines in the plane, rounded to {places} decimals{doubt}")
        return Column(whole_floats(np.rint(lengths * 10.0**places)), 10**places)


def whole_floats(values: NDArray[np.float64]) -> NDArray[Any]:
    """Floats that are whole numbers, as integers."""
    if np.abs(values).max(initial=0) < 2**62:
        return values.astype(np.int64)
    return np.array([int(value) for value in values.tolist()], object)


def _great_circles(first: Coordinates, second: Coordinates) -> NDArray[np.float64]:
    across, along = (np.sin((first - second) / 2) ** 2).T
    haversine = along + np.cos(first[:, 1]) * np.cos(second[:, 1]) * across
    lengths: NDArray[np.float64] = 2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))
    return lengths


def on_the_globe(coordinates: Coordinates) -> bool:
    """Whether all known coordinates could be longitudes and latitudes."""
    return not (np.abs(coordinates) > (360, 90)).any()


def floats(cells: Cells) -> NDArray[np.float64]:
    """Cells as floats, NaN where they are no finite number."""
    if isinstance(cells, TextCells) and (decimals := scan(cells)).regular.all() and not decimals.exponent.any():
        return np.where(decimals.negative, -1.0, 1.0) * decimals.mantissa
    return np.array([_float(value) for value in cells.tolist()], float)


def _float(value: Any) -> float:
    try:
        number = float(value.replace(",", ".") if isinstance(value, str) else value)
    except (TypeError, ValueError, OverflowError):
        return math.nan
    return number if math.isfinite(number) else math.nan


def of_nodes(nodes: Table) -> tuple[Coordinates | None, bool]:
    """The coordinates in a table of vertices, and whether they are geographic."""
    for x, y, geographic in _AXES:
        if (across := nodes.under([x])) and (along := nodes.under([y])):
            return _known(
                np.column_stack([floats(nodes.column(across[0])), floats(nodes.column(along[0]))]), geographic
            )
    for index in nodes.under(["pos", "position"])[:1]:
        pairs = [_pair(value) for value in nodes.column(index).tolist()]
        return _known(np.array(pairs, float).reshape(-1, 2), False)
    return None, False


def _pair(value: Any) -> list[float]:
    is_pair = isinstance(value, list | tuple | np.ndarray) and not is_blank(value) and len(value) == 2
    return [_float(part) for part in value] if is_pair else [math.nan, math.nan]


def of_ends(
    table: Table, ends: Sequence[int], codes: Positions, size: int, used: set[int]
) -> tuple[Coordinates | None, bool]:
    """The coordinates in columns of an edge table, like source_x or to_lat. These are added to ``used``."""
    for x, y, geographic in _AXES:
        found = [
            table.under([f"{side}{axis}", f"{axis}{side}", f"{axis}{number}"])
            for number, side in enumerate((key(table.headers[end]) for end in ends), 1)
            for axis in (x, y)
        ]
        if all(len(columns) == 1 for columns in found):
            used.update(columns[0] for columns in found)
            points = np.column_stack([floats(table.column(columns[0])) for columns in found]).reshape(-1, 2)
            vertex = codes.T.reshape(-1)
            known = np.flatnonzero(~np.isnan(points).any(axis=1))
            coordinates = np.full((size, 2), math.nan)
            coordinates[vertex[known]] = points[known]
            if not np.allclose(coordinates[vertex[known]], points[known], rtol=1e-6):
                table.notes.append("the coordinates were not used, as some vertex has different ones in two rows")
                return None, False
            return _known(coordinates, geographic)
    return None, False


def _known(coordinates: Coordinates, geographic: bool) -> tuple[Coordinates | None, bool]:
    coordinates[np.isnan(coordinates).any(axis=1)] = math.nan
    return (None, False) if np.isnan(coordinates).all() else (coordinates, geographic and on_the_globe(coordinates))
