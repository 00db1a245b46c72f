"""From the bytes that a program saved to UTF-8."""

from __future__ import annotations

import codecs
import re

from combinatorial.problem import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "gbk", "cp932", "cp949", "big5", "mac-roman")
_SAMPLE = 2**16


def as_utf8(raw: bytes, name: str, encoding: str | None, notes: list[str]) -> bytes:
    """The text, without a byte-order mark.

    A mark decides, then the caller, then an XML declaration, then validity as UTF-8. What is left is taken for
    Windows-1252, with a note, if it reads like a Western language, and is otherwise refused.
    """
    encoding = _marked(raw) or encoding or _declared(raw)
    if encoding is None and re.search(rb"\0[\x01-\x08]|[\x01-\x08]\0", raw[:_SAMPLE]):
        raise InputError(f"{name}: this is not a text file or an .xlsx workbook; export it as CSV")
    if encoding is None and raw.isascii():
        return raw
    try:
        text = raw.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding is not None:
            line = raw[: error.start].count(b"\n") + 1
            raise InputError(
                f"{name}, line {line}: the text is not valid {encoding}; save it as UTF-8, or correct --encoding"
            ) from None
        text = _from_code_page(raw, error.start, name, notes)
    except (LookupError, ValueError):
        raise InputError(f"{name}: unknown encoding {encoding!r}; give one like --encoding cp1252") from None
    return text.lstrip("\ufeff").encode(errors="backslashreplace")


def _marked(raw: bytes) -> str | None:
    """By its byte-order mark or, for UTF-16 without one, by the zero half of each ASCII character."""
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    if re.match(rb"(?:[\t-~]\0){4}", raw):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(?:\0[\t-~]){4}", raw) else None


def _declared(raw: bytes) -> str | None:
    """A declaration that can be read as ASCII cannot be right about UTF-16, and UTF-8 is tried anyway."""
    match = re.match(rb"\s*<\?xml[^>]{0,100}encoding=[\"']([\w.-]+)", raw)
    return match[1].decode() if match and not match[1].lower().startswith(b"utf") else None


def _from_code_page(raw: bytes, position: int, name: str, notes: list[str]) -> str:
    before = raw[:position].replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    line = before.count(b"\n") + 1
    word = re.split(rb'[\n\t,;"<>]', before[-30:])[-1] + re.split(rb'[\r\n\t,;"<>]', raw[position : position + 200])[0]
    pages = [page for page in _CODE_PAGES if _decodes(raw, page)]
    sample = raw[max(0, position - _SAMPLE) : position + _SAMPLE]
    high = len(re.findall(rb"[\x80-\xff]", sample))
    is_stray = sum(byte > 127 for byte in raw[max(0, position - 1) : position + 2]) == 1
    if _share_of_utf8(sample) > (0.5 if is_stray else 0.9):
        raise InputError(f"{name}, line {line}: {_shown(word, 'utf-8')} is not UTF-8, as other lines are; retype it")
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{3,}|(?<![A-Za-z])(?:[\x80-\xff][@-\xff]){2,}+(?![a-z])", sample)))
    if "cp1252" in pages and 2 * in_runs < high:
        notes.append(
            f"the file is not UTF-8 and was read as Windows-1252, so line {line} has {_shown(word, 'cp1252')}; "
            "if that is wrong, add --encoding NAME"
        )
        return raw.decode("cp1252")
    choices = ", ".join(f"--encoding {page} for {_shown(word, page)}" for page in pages)
    raise InputError(
        f"{name}, line {line}: the text is not UTF-8, and its encoding cannot be told; "
        f"save it as UTF-8, or add {choices or '--encoding NAME'}"
    )


def _share_of_utf8(sample: bytes) -> float:
    """The share of the bytes outside ASCII that are valid UTF-8."""
    ascii_count = len(sample.decode("ascii", "ignore"))
    return (len(sample.decode(errors="ignore").encode()) - ascii_count) / (len(sample) - ascii_count)


def _decodes(raw: bytes, encoding: str) -> bool:
    try:
        raw.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _shown(word: bytes, encoding: str) -> str:
    return repr(word.decode(encoding, "replace").strip()[:40])
