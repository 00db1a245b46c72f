"""JSON with its numbers as text, within the limits, and with a line for every fault."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from combinatorial.problem import InputError
from matrob.formats import limits
from matrob.formats.source import Source
from matrob.formats.tables.table import quoted

_STRING = r'"(?:[^"\\]++|\\.)*+"?'
_TOKENS = re.compile(rf'{_STRING}|[\[\]{{}},:]|[^\s"\[\]{{}},:]++', re.DOTALL)
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))


class _RepeatedKeyError(Exception):
    pass


def parse(source: Source) -> Any:
    """The file's value. A number stays as it is written, so that nothing is rounded."""
    brackets = np.frombuffer(re.sub(_STRING.encode(), b"", source.data).translate(None, _NOT_BRACKETS), np.uint8)
    steps = np.where(brackets | 32 == ord("{"), np.int8(1), np.int8(-1))
    if steps.cumsum(dtype=np.int32).max(initial=0) > limits.MAX_DEPTH:
        offset = next((offset for path, offset in _walk(source.text) if len(path) >= limits.MAX_DEPTH), 0)
        raise limits.too_deep(source.place(_line(source, offset)))
    try:
        return json.loads(source.text, parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        raise source.error(error.lineno, _explained(error)) from None
    except _RepeatedKeyError as error:
        raise _repeated(source, error.args[0]) from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        raise _RepeatedKeyError(Counter(key for key, _ in pairs).most_common(1)[0][0])
    return members


def _repeated(source: Source, key: str) -> InputError:
    seen = set()
    for path, offset in _walk(source.text):
        if path[-1:] == (key,):
            if path in seen:
                return source.error(_line(source, offset), f"the key {quoted(key)} is given twice; delete one")
            seen.add(path)
    return InputError(f"{source.name}: the key {quoted(key)} is given twice in one object; delete one")


def _explained(error: json.JSONDecodeError) -> str:
    rest = error.doc[error.pos :].strip()
    if rest.startswith(("//", "/*", "#")):
        return "JSON has no comments; delete this one"
    if "trailing comma" in error.msg or (rest[:1] in ("]", "}") and error.doc[: error.pos].rstrip().endswith(",")):
        return "JSON allows no comma after the last item; delete it"
    if not rest or error.msg.startswith("Unterminated"):
        return "the JSON breaks off; if the file is truncated, save it again"
    return f"this is not JSON ({error.msg.lower()}) at {quoted(rest[:20])}, in column {error.colno}; correct it"


def _walk(text: str) -> Iterator[tuple[tuple[Any, ...], int]]:
    """The path to each value, and where it starts."""
    path: list[Any] = []
    for token in _TOKENS.finditer(text):
        first = token[0][0]
        if first in "]}":
            del path[-1:]
        elif first == "," and path:
            path[-1] = path[-1] + 1 if isinstance(path[-1], int) else None
        elif first == '"' and path and path[-1] is None:
            path[-1] = token[0][1:-1]
        elif first != ":":
            yield tuple(path), token.start()
            if first in "[{":
                path.append(0 if first == "[" else None)


def _line(source: Source, offset: int) -> int:
    return source.text.count("\n", 0, offset) + 1


def place(source: Source, *path: str | int) -> str:
    """The file and the line of a value, to begin a message. The line is looked for only now."""
    offset = next((offset for found, offset in _walk(source.text) if found == path), 0)
    item = f", item {path[-1] + 1}" if path and isinstance(path[-1], int) else ""
    return source.place(_line(source, offset)) + item
