"""Writing for the outside world: whole files or none, and users' text as text."""

from __future__ import annotations

import csv
import io
import os
import re
import secrets
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from combinatorial.problem.errors import InputError

__all__ = ["atomic", "csv_text", "terminal_text", "write_text"]

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


@contextmanager
def atomic(path: str | os.PathLike[str]) -> Iterator[Path]:
    """A temporary path, with the same suffix, that replaces ``path`` once the block has written it without error."""
    final = Path(os.path.realpath(path))
    if final.exists() and not final.is_file():
        raise InputError(f"{path}: cannot write there, as it is not an ordinary file; give a file's name")
    temporary = final.with_name(f".{secrets.token_hex(6)}.partial{final.suffix}")
    try:
        yield temporary
        os.replace(temporary, final)
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror or error}; check the folder") from None
    finally:
        if temporary.exists():
            temporary.unlink()


def write_text(path: str | os.PathLike[str], text: str) -> None:
    """Write UTF-8, atomically."""
    with (
        atomic(path) as temporary,
        open(temporary, "w", encoding="utf-8", errors="backslashreplace", newline="") as file,
    ):
        file.write(text)
        file.flush()
        os.fsync(file.fileno())


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    """CSV for a spreadsheet: a cell that it would run as a formula gets an apostrophe in front.

    >>> print(csv_text([["=1+1", -2.5, None]]), end="")
    '=1+1,-2.5,
    """
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows([_cell(value) for value in row] for row in rows)
    return buffer.getvalue()


def _cell(value: object) -> str:
    text = "" if value is None else str(value)
    is_formula = text.lstrip().startswith(("=", "+", "-", "@")) and not _NUMBER.fullmatch(text)
    return f"'{text}" if is_formula else text


def terminal_text(text: object) -> str:
    r"""Text with its control characters spelt out, so that a terminal shows them and does not obey them.

    >>> print(terminal_text("a\x1b[2Jb"))
    a\x1b[2Jb
    """
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], str(text))
