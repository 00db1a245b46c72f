"""A column of cells as exact figures, or an error that names the cell."""

from __future__ import annotations

import math
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from combinatorial.problem import Column, Figure, InputError
from combinatorial.problem.column import Integers, Positions
from combinatorial.problem.numbers import decimal_text, figure
from matrob.formats.tables.cells import MISSING, PADDING, Cells, TextCells, first_true, is_blank, objects
from matrob.formats.tables.decimals import Decimals, scan
from matrob.formats.tables.marks import plain_number, settle_marks
from matrob.formats.tables.names import distinct_cells
from matrob.formats.tables.table import Table, quoted

_MAX_BITS = 2**33
_MANY = 10_000  # cells from which two-word integers beat Python's


def figures(table: Table, cells: Cells, what: str, *, missing: int | None = None, blank: bool = False) -> Column:
    """The figures in some cells of the table, one for each row.

    A record without the field gets ``missing``, if that is given. With ``blank``, an empty cell is infinite.
    """
    if not isinstance(cells, TextCells):
        if cells.dtype == object:
            cells = _typed(table, cells.tolist(), what, missing, blank)
        if cells.dtype.kind in "iu" or (cells.dtype == object and set(map(type, cells)) <= {int, Fraction}):
            return Column.of(cells if cells.dtype != object else cells.tolist(), what)
        if cells.dtype.kind == "f":
            return _of_floats(table, np.where(np.isnan(cells), math.inf, cells) if blank else cells, what)
        cells = TextCells.of(list(map(_text, cells.tolist() if cells.dtype.kind in "Ub" else cells)))
    return _of_texts(table, cells, what, blank)


def finite(table: Table, cells: Cells, what: str) -> Column:
    """As `figures`, with no infinity."""
    column = figures(table, cells, what)
    if (row := first_true(column.infinite)) is not None:
        raise table.error(row, f"the {what} is infinite; give a finite number, or leave the element out")
    return column


def non_negative(table: Table, column: Column, what: str) -> Column:
    """The column, checked."""
    for row in column.negative()[:1].tolist():
        raise table.error(row, f"the {what} is {decimal_text(column[row])}; it must be 0 or more")
    return column


def whole(table: Table, cells: Cells, what: str) -> Positions:
    """Whole numbers that fit a machine word."""
    column = finite(table, cells, what)
    numbers = column.numerators
    wrong = np.zeros(len(numbers), bool)
    if column.denominator > 1:
        wrong = numbers.astype(object) % column.denominator != 0
        numbers = numbers.astype(object) // column.denominator
    if (row := first_true(wrong | (abs(numbers) >= 2**61))) is not None:
        raise table.error(row, f"the {what} is {quoted(cells[row])}; it must be a whole number, below 2^61")
    return np.asarray(numbers, np.int64)


def one_figure(table: Table, row: int | None, value: object, what: str) -> Figure:
    """The figure in one cell."""
    try:
        return figure(plain_number(value) if isinstance(value, str) else value, f"the {what}")
    except InputError as error:
        raise table.error(row, str(error)) from None


def _typed(table: Table, values: list[Any], what: str, missing: int | None, blank: bool) -> NDArray[Any]:
    """Python's values with the gaps filled, as floats if that is what they all are."""
    if blank:
        values = [math.inf if is_blank(value) else value for value in values]
    elif missing is not None:
        values = [missing if value is MISSING else value for value in values]
    kinds = set(map(type, values))
    if type(MISSING) in kinds:
        row = next(row for row, value in enumerate(values) if value is MISSING)
        raise table.error(row, f"the {what} is missing; give one for each element")
    return np.array(values) if kinds and kinds <= {float, np.float64} else objects(values)


def _text(value: object) -> str:
    if type(value) is int:
        return str(Decimal(value))
    return "" if value is None else str(value).strip()


def _of_floats(table: Table, floats: NDArray[Any], what: str) -> Column:
    """Each float means the shortest decimal that rounds to it."""
    if (row := first_true(np.isnan(floats) | (floats == -math.inf))) is not None:
        one_figure(table, row, str(floats[row]), what)
        raise table.error(row, f"the {what} is -inf; give a finite number")
    if floats.dtype == np.float64:
        return Column.of(floats, what)
    texts = floats.astype("S32")
    start = np.arange(len(texts)) * 32
    cells = TextCells(texts.tobytes() + PADDING, start, start + np.strings.str_len(texts))
    return _column(table, cells, scan(cells), what, False, ".")


def _of_texts(table: Table, cells: TextCells, what: str, blank: bool) -> Column:
    decimals = scan(cells)
    return _column(table, cells, decimals, what, blank, settle_marks(table, cells, decimals, what))


def _column(table: Table, cells: TextCells, decimals: Decimals, what: str, blank: bool, mark: str) -> Column:
    """The cells that `scan` has left are read one distinct text at a time."""
    rows = np.flatnonzero(~decimals.regular)
    codes, firsts = distinct_cells([cells.take(rows)])
    others: list[Figure] = []
    for row in rows[firsts].tolist():
        text = plain_number(cells[row], mark)
        others.append(math.inf if blank and not text else one_figure(table, row, text, what))
        if others[-1] == -math.inf:
            raise table.error(row, f"the {what} is -inf; give a finite number")
    try:
        rest = Column.of(others, "figure")
    except InputError as error:
        raise table.error(None, str(error)) from None
    power = 10 ** decimals.places()
    denominator = math.lcm(power, rest.denominator)
    if (denominator.bit_length() + 4 * int(decimals.exponent.max(initial=0))) * len(cells) > _MAX_BITS:
        raise table.error(None, f"the {what} varies so much in size that it needs over 1 GB; round or rescale it")
    finest = np.flatnonzero(decimals.exponent == -decimals.places())[:64]
    if not len(rows) and len(cells) > _MANY and math.gcd(power, *decimals.mantissa[finest].tolist()) == 1:
        return Column(decimals.numerators(packed=True), power)
    numerators = decimals.numerators()
    infinite = np.zeros(len(cells), bool)
    if len(rows):
        filling = rest.scaled(denominator)
        numerators = Column(numerators, power).scaled(denominator)
        numerators = numerators.astype(object if filling.dtype == object else numerators.dtype, copy=False)
        numerators[rows], infinite[rows] = filling[codes], rest.infinite[codes]
    divisor = _common_divisor(numerators, math.gcd(denominator, *numerators[finest].tolist()))
    return Column(numerators // divisor if divisor > 1 else numerators, denominator // divisor, infinite)


def _common_divisor(numerators: Integers, divisor: int) -> int:
    """The greatest one of them all. The cells with the most places have nearly always brought ``divisor`` to 1."""
    if divisor > 1 and not numerators.any():
        return 1 if divisor >= 2**62 else divisor
    return math.gcd(divisor, int(np.gcd.reduce(numerators))) if divisor > 1 else 1
