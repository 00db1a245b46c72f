"""Plain edge lists: words between spaces, comments behind # or %, and perhaps networkx's dictionaries."""

from __future__ import annotations

import ast
import dataclasses
import re
import warnings
from typing import Any

from combinatorial.problem import Instance
from combinatorial.problem.matroids.base import counted
from matrob.formats.source import Source
from matrob.formats.tables.cells import first_true
from matrob.formats.tables.grid import Grid
from matrob.formats.tables.headers import end_pairs
from matrob.formats.tables.kinds import table_instance
from matrob.formats.tables.layout import table_in
from matrob.formats.tables.table import Table, quoted

_LONGEST_DICTIONARY = 10_000


def read(source: Source) -> Instance:
    """Lines ``u v``, ``u v weight`` or ``u v {'weight': 3}``, or any table under a header."""
    grid = Grid.of_words(source.name, source.data)
    is_comment = grid.starts_with(b"#%")
    top = first_true(~is_comment)
    if top is None:
        raise source.error(source.last_line, "there are only comments; add the edges")
    if (row := first_true(is_comment[top:])) is not None:
        source.notes.append(
            f"skipped {counted(int(is_comment[top:].sum()), 'comment')}, from line {grid.line[top + row]}"
        )
    if grid.count[top] > 2 and grid.row(top)[2].startswith("{"):
        return table_instance(_with_dictionaries(source, grid.take(~is_comment)))
    if b'"' in source.data or re.search(rb"[ \t]#", source.data):
        grid = _cut_with_care(source, grid, is_comment.tolist())
    if top and _names_the_columns(words := grid.row(top - 1), int(grid.count[top])):
        is_comment[top - 1] = False
        skipped = len(words) - grid.count[top]
        grid.first[top - 1] += skipped
        grid.count[top - 1] -= skipped
    grid, options = grid.take(~is_comment), source.options
    if options.header is None and grid.count[0] == 2 and options.ends is None and not end_pairs(grid.row(0)):
        options = dataclasses.replace(options, header=False if grid.count.max() == 2 and options.rank is None else None)
    return table_instance(table_in(grid, options, source.notes, " "))


def _names_the_columns(comment: list[str], width: int) -> bool:
    names = comment[1:] if comment[0] in "#%" else comment
    return len(names) == width and bool(end_pairs(names))


def _cut_with_care(source: Source, grid: Grid, is_comment: list[bool]) -> Grid:
    """The same rows, with a name in quotes as one word, and without what follows a lone #."""
    lines = source.data.split(b"\n")
    rows = []
    for row, number in enumerate(grid.line.tolist()):
        words = re.findall(r'"[^"]*+"(?!\S)|\S++', lines[number - 1].decode()) or ["?"]
        if not is_comment[row] and "#" in words:
            words = words[: words.index("#")]
        rows.append([word[1:-1] if re.fullmatch(r'"\s*+[^"]++"', word) else word for word in words])
    careful = Grid.of_rows(source.name, rows, grid.line.tolist())
    return careful if len(careful) == len(grid) else grid


def _with_dictionaries(source: Source, grid: Grid) -> Table:
    lines = source.data.split(b"\n")
    records = []
    for number in grid.line.tolist():
        u, v, rest, *_ = *(part.decode() for part in lines[number - 1].split(None, 2)), "", ""
        attributes = _dictionary(rest)
        if attributes is None:
            raise source.error(number, f"{quoted(rest)} is not a dictionary like {{'weight': 3}}; correct the line")
        records.append({str(name): str(value) for name, value in attributes.items()} | {"source": u, "target": v})
    return Table.of_records(records, name=source.name, place=grid.place, options=source.options, notes=source.notes)


def _dictionary(text: str) -> dict[Any, Any] | None:
    """networkx writes Python's repr, in which infinity has no quotes and numpy's numbers name their type."""
    if len(text) > _LONGEST_DICTIONARY:
        return None
    text = re.sub(r"np\.\w++\(([^()]*+)\)", r"\1", text)
    text = re.sub(r"(?<=: )(-?(?:inf|nan|0[xob]\w++))(?=[,}])", r"'\1'", text)
    try:
        with warnings.catch_warnings(action="ignore"):
            value = ast.literal_eval(text.strip())
        str(value)
    except (SyntaxError, ValueError, TypeError, MemoryError, RecursionError):
        return None
    return value if isinstance(value, dict) else None
