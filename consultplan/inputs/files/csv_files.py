"""This module reads and writes CSV files.

It reads the encodings and the separators that spreadsheet programs save.
"""

from __future__ import annotations

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ...errors import InputError
from ...system.files import read_bytes
from .grid import TAB_ROOM, Grid, Room

if TYPE_CHECKING:
    from _csv import Reader as CsvRows

# A spreadsheet would run such text as a formula. An apostrophe before it keeps it text.
_FORMULA_LIKE = re.compile(r"'*[=+\-@\t\r]")

_SEPARATORS = ",;\t"
# Excel takes a first line such as `sep=;` to name the separator.
_NAMED_SEPARATOR = re.compile(r'"?sep=(.)"?\s*?\n')
_QUOTED = re.compile(r'"[^"]*"')

# The encoding and the separator are guessed from this much of a file.
_BYTES_SAMPLED = 400
_CHARACTERS_SAMPLED = 100_000
_LINES_SAMPLED = 60

# Decoding with "surrogateescape" turns each byte that isn't UTF-8 into one of these.
_NOT_UTF8 = re.compile("[\udc80-\udcff]+")
_MOST_ACCENTS_IN_A_ROW = 3
_NO_BREAK_SPACE = "\xa0"
_REPLACEMENT_CHARACTER = "\ufffd"
# This is put in place of bytes that are in no encoding that we know.
_UNKNOWN_ENCODING = "\uffff"
_NOT_TEXT = re.compile(f"[\x01-\x08{_UNKNOWN_ENCODING}]")
_DOS_END_OF_FILE = "\x1a"


def read_csv(path: Path, room: Room = TAB_ROOM) -> Grid:
    """Return the cells of a CSV file, or raise InputError."""
    if path.stat().st_size > room.csv_bytes:
        raise InputError(
            f"{path.name} is too large: the limit is {room.csv_bytes // 2**20} MB."
        )
    text = _read_text(path)
    separator = _separator_in(text)
    grid = Grid(path.stem, path.name, point_is_decimal=separator == ",", room=room)
    rows = _split(text, separator)
    try:
        for row, values in enumerate(rows):
            for column, value in enumerate(values):
                if value:
                    grid.put(row, column, _unguarded(value))
    except csv.Error as error:
        raise InputError(
            f"{path.name}, line {rows.line_num}, can't be read as CSV ({error})."
        ) from None
    if _ends_inside_quotes(text, separator):
        raise InputError(
            f"{path.name} has a quotation mark that is never closed. "
            "Remove it, or close it."
        )
    return grid


def csv_bytes(rows: Iterable[Sequence[object]]) -> bytes:
    """Return a CSV file of these rows that is safe to open in a spreadsheet."""
    text = io.StringIO()
    writer = csv.writer(text)
    for row in rows:
        writer.writerow([_guarded(value) for value in row])
    # Without the byte-order mark, Excel garbles accents.
    return text.getvalue().encode("utf-8-sig")


def _guarded(value: object) -> object:
    """Return a value as it is written: 3.0 as 3, and no text as a formula."""
    if isinstance(value, float) and value.is_integer():
        return int(value)
    if isinstance(value, str) and _FORMULA_LIKE.match(value):
        return f"'{value}"
    return value


def _unguarded(text: str) -> str:
    """Return a text without the apostrophe that `_guarded` puts before it."""
    if text[0] == "'" and _FORMULA_LIKE.match(text):
        return text[1:]
    return text


def _split(text: str, separator: str) -> CsvRows:
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _ends_inside_quotes(text: str, separator: str) -> bool:
    if text.count('"') % 2 == 0:
        return False
    # A quotation that is still open takes in whatever is added to the file.
    added = "\n\n"
    rows = _split(text + added, separator)
    return any(row and row[-1].endswith(added) for row in rows)


def _read_text(path: Path) -> str:
    text = _decoded(read_bytes(path))
    if _NOT_TEXT.search(text):
        raise InputError(
            f"{path.name} isn't text in UTF-8, UTF-16 or Windows-1252. "
            "Save it again as CSV UTF-8."
        )
    return text.replace("\0", "").rstrip(_DOS_END_OF_FILE)


def _decoded(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")

    # In UTF-16, every other byte of Western text is zero.
    sample = data[:_BYTES_SAMPLED]
    even_zeros = sample[0::2].count(0)
    odd_zeros = sample[1::2].count(0)
    if max(even_zeros, odd_zeros) > len(sample) / 4:
        encoding = "utf-16-le" if odd_zeros > even_zeros else "utf-16-be"
        return data.decode(encoding, "replace")

    # A file that two programs have edited can hold both UTF-8 and Windows-1252, so only
    # the bytes that aren't the one are taken for the other.
    text = data.decode("utf-8-sig", "surrogateescape")
    return _NOT_UTF8.sub(_as_windows_1252, text)


def _as_windows_1252(not_utf8: re.Match[str]) -> str:
    """Decode a run of bytes, or mark it if it is in some other code page.

    It is if it has more accented letters in a row than a Western language does.
    """
    data = not_utf8[0].encode("utf-8", "surrogateescape")
    text = data.decode("cp1252", "replace")
    accents = len(text.replace(_NO_BREAK_SPACE, ""))
    if accents > _MOST_ACCENTS_IN_A_ROW or _REPLACEMENT_CHARACTER in text:
        return _UNKNOWN_ENCODING
    return text


def _separator_in(text: str) -> str:
    """Return the separator that splits the most lines into equally many cells."""
    if named := _NAMED_SEPARATOR.match(text):
        return named[1]
    lines = [line for line in text[:_CHARACTERS_SAMPLED].splitlines() if line.strip()]
    unquoted = [_QUOTED.sub("", line) for line in lines[:_LINES_SAMPLED]]
    scores = {mark: _lines_split_alike(unquoted, mark) for mark in _SEPARATORS}
    # Decimal commas split lines too, so a tie goes to the other separators.
    best = max(_SEPARATORS, key=lambda mark: (scores[mark], mark != ","))
    return best if scores[best] else ","


def _lines_split_alike(lines: list[str], separator: str) -> int:
    """Return the most lines that hold this separator equally often."""
    counts = Counter(line.count(separator) for line in lines if separator in line)
    return max(counts.values(), default=0)
