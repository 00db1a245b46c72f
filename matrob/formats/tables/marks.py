"""Decimal commas and thousands separators: which is which, decided from the table and never by a silent guess."""

from __future__ import annotations

import re

import numpy as np

from matrob.formats.tables.cells import TextCells, first_true
from matrob.formats.tables.decimals import Decimals, scan
from matrob.formats.tables.table import Table, quoted

_OTHER = {".": ",", ",": "."}
_WORDS = {".": "point", ",": "comma"}
_LOOKALIKES = {0xFF01 + offset: 0x21 + offset for offset in range(94)} | {0x2212: ord("-")}
_SPACED = re.compile(r"[+-]?[1-9]\d{0,2}(?:[ '\u2019\xa0\u2009\u202f]\d{3})+(?:[.,]\d+)?", re.ASCII)
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:[{_OTHER[mark]}]\d{{3}})+(?:[{mark}]\d+)?", re.ASCII) for mark in _OTHER
}
_WITH_COMMA = re.compile(r"[+-]?\d*,\d+(?:[eE][+-]?\d+)?", re.ASCII)
_NUMBER = re.compile(r"[+-]?(?:[.,]?\d[\d.,/]*+(?:e[+-]?\d+)?|inf(?:inity)?)", re.IGNORECASE)
_SAMPLE = 1000


def plain_number(text: str, mark: str | None = None) -> str:
    """A number's text in ASCII and without spaces between its thousands; given its decimal mark, as Python writes it.

    >>> plain_number("1 234,5", ","), plain_number("1,234.5", "."), plain_number("1,23,4", ".")
    ('1234.5', '1234.5', '1,23,4')
    """
    text = text.translate(_LOOKALIKES).strip()
    if text.startswith("'-"):
        text = text[1:]
    if _SPACED.fullmatch(text):
        text = re.sub(r"[^\d.,+-]", "", text)
    elif mark and _GROUPED[mark].fullmatch(text):
        text = text.replace(_OTHER[mark], "")
    return text.replace(",", ".") if mark == "," and _WITH_COMMA.fullmatch(text) else text


def is_number(text: str) -> bool:
    """Whether a cell looks like a number, under any decimal mark."""
    return bool(_NUMBER.fullmatch(plain_number(text[:100])))


def settle_marks(table: Table, cells: TextCells, decimals: Decimals, what: str) -> str:
    """The column's decimal mark. Cells like 1,234 in which the other one sets off thousands are put right.

    A cell like 12,5 or 1,234.5 shows the mark. Failing that the rest of the table may, and failing that it is a point,
    unless a comma or a table with semicolons leaves real doubt.
    """
    if decimals.regular.all() and not decimals.mark.any():
        return "."
    options = table.options
    shown = _shown(cells, decimals)
    doubts = {mark: decimals.doubtful & (decimals.mark == ord(mark)) for mark in _OTHER}
    points_may_group = table.separator is not None and (options.decimal or table.separator in ";\t")
    if not points_may_group and (row := first_true(doubts.pop("."))) is not None:
        shown.setdefault(".", row)
    doubted = {mark: row for mark, mask in doubts.items() if (row := first_true(mask)) is not None}
    if options.decimal:
        mark = "." if options.decimal == "point" else ","
        if (row := shown.get(_OTHER[mark])) is not None and (table.separator or mark == "."):
            remedy = f"correct it, or {options.flag('decimal')}"
            raise table.error(row, f"the {what} {quoted(cells[row])} has no decimal {options.decimal}; {remedy}")
    elif len(shown) == 2:
        raise table.error(
            shown[","],
            f"the {what} {quoted(cells[shown[',']])} has a decimal comma, but {quoted(cells[shown['.']])} in the same "
            f"{table.noun} has a decimal point; use one of them throughout",
        )
    elif shown or not doubted:
        mark = next(iter(shown), ".")
    elif list(doubted) == ["."] and table.separator != ";":
        mark = _mark_elsewhere(table) or "."
    elif not (mark := _mark_elsewhere(table)):
        mark, row = min(doubted.items())
        raise table.error(
            row,
            f"the {what} {quoted(cells[row])} can be read in two ways; add {options.flag('decimal', _WORDS[mark])} if "
            f"it has decimals, or {options.flag('decimal', _WORDS[_OTHER[mark]])} if it is "
            f"{cells[row].replace(mark, '')}",
        )
    if (row := doubted.get(_OTHER[mark])) is not None:
        decimals.exponent[doubts[_OTHER[mark]]] = 0
        table.notes.append(f"the {what} {cells[row]} was read as {cells[row].replace(_OTHER[mark], '')}, and so on")
    return mark


def _shown(cells: TextCells, decimals: Decimals) -> dict[str, int]:
    """For each mark, a row in which it can only be the decimal mark."""
    certain = decimals.mark * ~decimals.doubtful
    shown = {mark: row for mark in _OTHER if (row := first_true(certain == ord(mark))) is not None}
    rows = np.flatnonzero(~decimals.regular & (cells.lengths > 3))
    for row, text in zip(rows.tolist(), cells.take(rows).tolist(), strict=True):
        if "," in text or "." in text:
            marks = [mark for mark in _OTHER if re.fullmatch(r"[+-]?\d*+\.?\d*+(e[+-]?\d+)?", plain_number(text, mark))]
            if len(marks) == 1 or (marks and "," not in text):
                return {marks[0]: row} | shown
    return shown


def _mark_elsewhere(table: Table) -> str:
    """The one mark that the table's columns of numbers show, or nothing."""
    marks: set[str] = set()
    for index in range(min(len(table.headers), 50)):
        if isinstance(cells := table.column(index), TextCells):
            cells = cells.take(slice(_SAMPLE))
            if all(map(is_number, filter(None, cells.tolist()))):
                marks.update(_shown(cells, scan(cells)))
    return marks.pop() if len(marks) == 1 else ""
