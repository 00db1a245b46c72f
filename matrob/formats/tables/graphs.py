"""From a table of edges, whose ends are known, to an instance."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Collection, Hashable, Sequence

from combinatorial.problem import GraphicMatroid, Instance
from combinatorial.problem.column import Positions
from matrob.formats.tables.arcs import Listing, kept_rows
from matrob.formats.tables.edge_ids import EdgeNames
from matrob.formats.tables.geometry import Geometry
from matrob.formats.tables.roles import read_figures, read_ids
from matrob.formats.tables.table import Table


def graph_instance(
    table: Table,
    graph: Geometry,
    listing: Listing,
    *,
    ids: Sequence[Hashable] | None = None,
    used: Collection[int] = (),
    default_ids: Callable[[Positions, Positions, Sequence[Hashable]], Sequence[Hashable]] = EdgeNames,
) -> Instance:
    """The instance whose edges are the table's rows. Its figures come from columns other than the ``used`` ones."""
    options = table.options
    if options.rank is not None or options.matroid not in (None, "graphic"):
        flag = options.flag("matroid" if options.rank is None else "rank")
        raise table.error(None, f"this is a graph, which sets its own matroid and rank; leave out {flag}")
    taken = set(used)
    if options.id is not None and not taken.intersection(table.matches(options.id)):
        ids = read_ids(table, taken)
    if options.coordinates is not None:
        graph = dataclasses.replace(graph, geographic=options.coordinates == "geographic")
    figures = read_figures(table, taken, graph)
    source, target = graph.source, graph.target
    if (rows := kept_rows(table, graph, figures, listing)) is not None:
        source, target, figures = source[rows], target[rows], figures.take(rows)
        ids = None if ids is None else [ids[row] for row in rows.tolist()]
    matroid = GraphicMatroid.from_positions(
        source, target, graph.vertices, ids=ids, coordinates=graph.coordinates, geographic=graph.geographic
    )
    if ids is None:
        matroid.ids = default_ids(matroid.source, matroid.target, graph.vertices)
    return figures.instance(matroid, table)
