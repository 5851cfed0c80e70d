"""Reads an export from a file, and finds each sheet's headings."""

from __future__ import annotations

import re
import statistics
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError
from ...inputs.files.csv_files import read_csv
from ...inputs.files.grid import ROSTER_ROOM, Cell, Grid
from ...inputs.files.xlsx import SavedSheets
from ...inputs.names import label_key
from ...inputs.values import BadValueError, Reader
from ...schema import Column, Kind
from ...system.files import read_bytes
from .fields import FIELDS
from .profiles import Profile
from .vocabulary import words_of

_ROWS_SEARCHED, _ROWS_TRIED, _LARGE = 30, 3000, 500
_MONEY = Column(name="pay", kind=Kind.MONEY, unit="money", help="")
_USUAL = {label_key(name) for one in FIELDS for name in one.usual_names.split(",")}


class SourceSheet(NamedTuple):
    name: str
    grid: Callable[[], Grid]  # read only when it is wanted
    is_hidden: bool = False


@dataclass
class Extract:
    """The table on one sheet."""

    name: str
    headings: dict[int, str]
    rows: dict[int, dict[int, Cell]]
    point_is_decimal: bool
    columns: dict[str, int] = field(default_factory=dict)  # by field
    are_leavers: bool = False
    rows_a_line: int = 1  # more in a pivot table, where each number becomes a row
    _values: dict[int, Counter[Cell]] = field(default_factory=dict)
    _profiles: dict[int, Profile] = field(default_factory=dict)

    def heading(self, name: str) -> str:
        return self.headings[self.columns[name]] if name in self.columns else ""

    def values(self, at: int | None) -> Counter[Cell]:
        if at is not None and at not in self._values:
            self._values[at] = Counter(cells[at] for cells in self.rows.values() if at in cells)
        return Counter() if at is None else self._values[at]

    def profile(self, at: int) -> Profile:
        if at not in self._profiles:
            self._profiles[at] = Profile(self.headings[at], self.values(at), len(self.rows))
        return self._profiles[at]

    def values_of(self, name: str) -> Counter[Cell]:
        return self.values(self.columns.get(name))

    def amounts(self, at: int | None) -> dict[Cell, float]:
        """Its cells that are money or plain numbers."""
        reader = Reader.settled_by(self.values(at), self.point_is_decimal)
        return {cell: amount for cell in self.values(at) if (amount := amount_in(cell, reader)) is not None}

    def is_large(self, at: int) -> bool:
        """As pay is."""
        return self.profile(at).holds_figures and statistics.median([*self.amounts(at).values()] or [0]) > _LARGE

    def explained(self, figures: int, labels: int) -> float:
        """The share of a column's variance that lies between another's labels, less what chance would give."""
        amounts, groups = self.amounts(figures), defaultdict[Cell | None, list[float]](list)
        for cells in islice(self.rows.values(), _ROWS_TRIED):
            groups[cells.get(labels)] += [amounts[cells[figures]]] if cells.get(figures) in amounts else []
        everyone = [one for group in groups.values() for one in group]
        if len(everyone) <= len(groups) or len(set(everyone)) < 2:
            return 0
        within = sum(len(group) * statistics.pvariance(group) for group in groups.values() if group)
        return 1 - within / (len(everyone) - len(groups)) / statistics.variance(everyone)

    def drop(self, rows: Collection[int]) -> None:
        for row in rows:
            del self.rows[row]
            self._values.clear()
            self._profiles.clear()

    @property
    def unused(self) -> list[int]:
        return [at for at in self.headings if at not in self.columns.values()]


def amount_in(cell: Cell, reader: Reader) -> float | None:
    # Money has no three decimals, so 3,000 is read as if it had a currency sign.
    for text in (cell, f"€{cell}"):
        with suppress(BadValueError):
            return reader.number(text, _MONEY)
    return None


def sheets_in_file(path: Path) -> list[SourceSheet]:
    if not path.is_file():
        raise InputError(f"There is no file {path}.")
    is_workbook = read_bytes(path, 4) in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0") or path.suffix.lower().startswith(".xls")
    if not is_workbook:
        return [SourceSheet(path.stem, partial(read_csv, path, ROSTER_ROOM))]
    book = SavedSheets(path)
    return [SourceSheet(name, partial(book.grid, name, room=ROSTER_ROOM), name in book.hidden) for name in book.parts]


def extract_of(grid: Grid, named: Collection[str]) -> Extract:
    """`named` are headings that the user has mentioned."""
    known = _USUAL | set(map(label_key, named))
    top = _header_row(grid, known)
    if top is None:
        return Extract(grid.name, {}, {}, grid.point_is_decimal)
    top, headings = _headings(grid, top, known)
    rows = {row: cells for row, cells in sorted(grid.rows.items()) if row > top and cells != grid.rows[top]}
    for (row, at), (first, left) in grid.merged_into(headings).items():
        if row in rows and left in rows.get(first, ()):
            rows[row][at] = rows[first][left]
    return Extract(grid.name, headings, rows, grid.point_is_decimal)


def _score(cells: Mapping[int, Cell], known: set[str]) -> int:
    texts = [cell for cell in cells.values() if isinstance(cell, str)]
    telling = sum(any(one.tells(words_of(text)) for one in FIELDS) for text in texts if len(text) < 40)
    return 2 * sum(label_key(words_of(text)) in known or label_key(text) in known for text in texts) + telling


def _headings(grid: Grid, top: int, known: set[str]) -> tuple[int, dict[int, str]]:
    """Their last row, and each column's. They may take two rows, if joining those makes more sense of them."""

    def texts(row: int) -> dict[int, str]:
        return {at: " ".join(cell.split()) for at, cell in grid.rows.get(row, {}).items() if isinstance(cell, str)}

    options = [(top, texts(top))]
    for upper, lower in ((top - 1, top), (top, top + 1)):
        above, below = texts(upper), texts(lower)
        is_data = len(below) < len(grid.rows.get(lower, ())) or any(re.search(r"\d", one) for one in below.values())
        recurs = any(
            cells.get(at) == one for cells in islice(grid.rows.values(), lower + 1, 200) for at, one in below.items()
        )
        if len(above) > 1 and len(below) > 1 and (lower == top or not (is_data or recurs)):
            above |= {
                at: above[left]
                for (row, at), (_, left) in grid.merged_into(below).items()
                if row == upper and left in above
            }
            options.append((lower, {at: f"{above.get(at, '')} {below.get(at, '')}".strip() for at in above | below}))
    last, headings = max(options, key=lambda option: _score(option[1], known))
    return last, dict(sorted(headings.items()))


def _header_row(grid: Grid, known: set[str]) -> int | None:
    def score(row: int) -> int:
        return _score(grid.rows[row], known)

    rows = list(islice(sorted(grid.rows), _ROWS_SEARCHED))
    widest = max((len(grid.rows[row]) for row in rows), default=0)
    rows = [row for row in rows if 2 * len(grid.rows[row]) > widest] or rows
    plain = rows[0] if rows and _is_unlike_the_rest(grid, rows[0]) else None
    return max(
        (row for row in rows if row == plain or (score(row) > 1 and not _is_data(grid, row))), key=score, default=None
    )


def _is_data(grid: Grid, row: int) -> bool:
    """A person's row may well say Active or Employee, but then so do others that differ from it."""
    cells = grid.rows[row]
    others = [one for one in islice(grid.rows.values(), 200) if one != cells]
    return sum(any(other.get(at) == cell for other in others) for at, cell in cells.items()) > len(cells) / 4


def _is_unlike_the_rest(grid: Grid, top: int) -> bool:
    """Headings in an unknown language, and not a person's row, which must never be shown."""
    cells, below = grid.rows[top], [one for row, one in islice(grid.rows.items(), 2000) if row > top]
    if not all(isinstance(cell, str) and not re.search(r"@|^[\d\W]+$", cell) for cell in cells.values()):
        return False
    recurs = any(other.get(at) == cell for other in below for at, cell in cells.items())
    columns = [[other[at] for other in below if at in other] for at in cells]
    has_figures = any(one and not any(isinstance(c, str) and re.search(r"[^\d\W]", c) for c in one) for one in columns)
    return not recurs and (has_figures or any(3 * len(set(one)) < len(one) for one in columns))
