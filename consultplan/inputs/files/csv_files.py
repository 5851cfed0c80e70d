"""CSV files, in the encodings and with the separators that spreadsheet programs save."""

from __future__ import annotations

import codecs
import csv
import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from ...errors import InputError
from ...system.files import read_bytes
from .grid import TAB_ROOM, Grid, Room

# A spreadsheet would run such text as a formula. An apostrophe before it keeps it text.
_FORMULA_LIKE = re.compile(r"'*[=+\-@\t\r]")
_SEPARATORS = ",;\t"


def read_csv(path: Path, room: Room = TAB_ROOM) -> Grid:
    if path.stat().st_size > room.csv_bytes:
        raise InputError(
            f"{path.name} is too large: the limit is {room.csv_bytes // 2**20} MB."
        )
    text = _decoded(path)
    announced = re.match(r'"?sep=(.)"?\s*?\n', text)
    separator = announced[1] if announced else _separator(text)
    grid = Grid(path.stem, path.name, point_is_decimal=separator == ",", room=room)
    rows = csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True
    )
    try:
        for row, values in enumerate(rows):
            for column, value in enumerate(values):
                if value:
                    grid.put(row, column, _unguarded(value))
    except csv.Error as error:
        raise InputError(
            f"{path.name}, line {rows.line_num}, can't be read as CSV ({error})."
        ) from None
    if text.count('"') % 2 and _ends_inside_quotes(text, separator):
        raise InputError(
            f"{path.name} has a quotation mark that is never closed. Remove it, or close it."
        )
    return grid


def csv_bytes(rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([_guarded(value) for value in row] for row in rows)
    return text.getvalue().encode(
        "utf-8-sig"
    )  # without the byte-order mark Excel garbles accents


def _guarded(value: object) -> object:
    if isinstance(value, float):
        return int(value) if value.is_integer() else value
    return (
        f"'{value}" if isinstance(value, str) and _FORMULA_LIKE.match(value) else value
    )


def _unguarded(value: str) -> str:
    return value[1:] if value[0] == "'" and _FORMULA_LIKE.match(value) else value


def _ends_inside_quotes(text: str, separator: str) -> bool:
    rows = csv.reader(
        io.StringIO(text + "\n\n", newline=""),
        delimiter=separator,
        skipinitialspace=True,
    )
    return any(row and row[-1].endswith("\n\n") for row in rows)


def _decoded(path: Path) -> str:
    data = read_bytes(path)
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16", "replace")
    elif max(even, odd) > len(data[:400]) / 4:
        text = data.decode("utf-16-le" if odd > even else "utf-16-be", "replace")
    else:
        # Byte by byte, as a file that two programs have edited can hold both UTF-8 and Windows-1252.
        text = re.sub(
            "[\udc80-\udcff]+", _as_western, data.decode("utf-8-sig", "surrogateescape")
        )
    if re.search("[\x01-\x08\uffff]", text):
        raise InputError(
            f"{path.name} isn't text in UTF-8, UTF-16 or Windows-1252. Save it again as CSV UTF-8."
        )
    return text.replace("\0", "").rstrip("\x1a")


def _as_western(found: re.Match[str]) -> str:
    """Western languages have no four accented letters in a row: that is some other code page."""
    text = found[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")
    return "\uffff" if len(text.replace("\xa0", "")) > 3 or "\ufffd" in text else text


def _separator(text: str) -> str:
    """The one that splits the most lines into the same number of cells, the header first among them."""
    lines = [
        re.sub(r'"[^"]*"', "", line)
        for line in text[:100_000].splitlines()
        if line.strip()
    ][:60]

    def evenness(separator: str) -> tuple[int, bool]:
        counts = [line.count(separator) for line in lines if separator in line]
        # Decimal commas split lines too, so a tie goes to the other separators.
        return max(map(counts.count, counts), default=0), separator != ","

    best = max(_SEPARATORS, key=evenness)
    return best if evenness(best)[0] else ","
