"""Excel workbooks, through openpyxl."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

from combinatorial.problem import InputError, Instance
from matrob.formats import limits
from matrob.formats.source import Source
from matrob.formats.tables.grid import Grid
from matrob.formats.tables.headers import familiarity
from matrob.formats.tables.kinds import table_instance
from matrob.formats.tables.layout import table_in
from matrob.formats.tables.table import listed, quoted
from matrob.formats.tables.top import HEAD, given_names

_MOST_ROWS = 2**20
_MOST_CELLS = 20_000_000
_NO_VALUE = re.compile(rb'(?<!t="str")><f>[^<]*+</f>(?:<v ?/>|<v></v>)?</c>')
_DOCTYPE = re.compile(rb"<\0?!\0?D\0?O\0?C\0?T\0?Y\0?P\0?E")


def read(source: Source) -> Instance:
    """The sheet that the user names, or else the only one that looks like a table of elements."""
    if not source.raw.startswith(b"PK"):
        raise InputError(
            f"{source.name}: this is no .xlsx workbook (old .xls and locked ones are not); save it as .xlsx or CSV"
        )
    import openpyxl

    with _reading(source):
        lacks_values = _check_archive(source)
        workbook = openpyxl.load_workbook(io.BytesIO(source.raw), read_only=True, data_only=True, keep_links=False)
        sheet = _chosen(source, {sheet.title: sheet for sheet in workbook.worksheets})
        numbered_rows = list(_rows(source, sheet))
    name = source.name if len(workbook.worksheets) == 1 else f"{source.name}, sheet {quoted(sheet.title)}"
    grid = Grid.of_rows(name, [row for _, row in numbered_rows], [number for number, _ in numbered_rows], "row")
    remark = "some formulas were saved without their values, and read as empty; a spreadsheet program saves both"
    source.notes.extend([remark] * lacks_values)
    try:
        return table_instance(table_in(grid, source.options, source.notes))
    except InputError as error:
        raise InputError(f"{error} ({remark})" if lacks_values else str(error)) from None


@contextmanager
def _reading(source: Source) -> Iterator[None]:
    """openpyxl and zipfile meet a damaged file with exceptions of every kind, and unknown features with warnings."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:
        cause = quoted(str(error))
        raise InputError(f"{source.name}: the workbook is truncated or damaged ({cause}); save it again") from None


def _check_archive(source: Source) -> bool:
    """Refuse what is past the limits. The result is whether some formula has no value."""
    lacks_values = False
    with zipfile.ZipFile(io.BytesIO(source.raw)) as archive:
        parts = archive.infolist()
        if "[Content_Types].xml" not in archive.namelist() or not any(
            part.filename.startswith("xl/") for part in parts
        ):
            raise InputError(
                f"{source.name}: this archive is not an .xlsx workbook; unpack it, or save it as .xlsx or CSV"
            )
        limits.check_expansion(source.name, len(source.raw), sum(part.file_size for part in parts))
        for part in parts:
            xml = archive.read(part) if part.filename.endswith((".xml", ".rels")) else b""
            lacks_values = lacks_values or bool(_NO_VALUE.search(xml))
            if _DOCTYPE.search(xml):
                raise InputError(
                    f"{source.name}: XML entities, as in {quoted(part.filename)}, are not read; save it as CSV"
                )
    return lacks_values


def _chosen(source: Source, sheets: dict[str, Any]) -> Any:
    wanted = source.options.sheet
    if wanted is not None:
        titles = [title for title in sheets if title.casefold() == str(wanted).casefold()]
        if not titles:
            raise InputError(
                f"{source.name}: there is no sheet {wanted!r}, only {listed(list(sheets), 40)}; correct --sheet"
            )
        return sheets[titles[0]]
    heads = {title: [row for _, row in islice(_rows(source, sheet), HEAD)] for title, sheet in sheets.items()}
    filled = [title for title, head in heads.items() if head]
    if not filled:
        raise InputError(f"{source.name}: the workbook is empty; save it again")
    given = given_names(source.options)
    titles = [title for title in filled if any(familiarity(row, given) > 1 for row in heads[title])] or filled
    if len(titles) > 1:
        choices = " or ".join(source.options.flag("sheet", title) for title in titles[:40])
        raise InputError(f"{source.name}: several sheets could hold the elements; add {choices}")
    return sheets[titles[0]]


def _rows(source: Source, sheet: Any) -> Iterator[tuple[int, list[str]]]:
    """The rows that hold anything, with their numbers. A formula gives the value that was saved with it."""
    sheet.reset_dimensions()  # the stated ones are often wrong
    cells = 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        cells += len(values)
        if number > _MOST_ROWS or cells > _MOST_CELLS:
            limits.check(source.name, number, _MOST_ROWS, "rows")
            limits.check(source.name, cells, _MOST_CELLS, "cells")
        if values.count(None) < len(values) and any(row := list(map(_text, values))):
            yield number, row


def _text(value: object) -> str:
    """A number is the shortest decimal that rounds to it, which is what was typed."""
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "" if value is None else str(value).strip()
