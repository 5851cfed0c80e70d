"""This module picks the rows of a sheet that hold input, past remarks and totals."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from .. import schema
from ..errors import Address, Problems
from ..schema import GRADE, INDUSTRY, LINE, YEAR, Column
from .files.grid import Cell, Grid, Merges
from .headers import TOTAL_WORDS, Header
from .names import key, label_key
from .tables import InputTable
from .values import BadValueError, Reader

SETTING_BY_LABEL = {label_key(column.name): column for column in schema.SETTING_ROWS}

# On these tabs a row may hold nothing but a name.
_TABS_OF_NAMES = (schema.GRADES, schema.SCENARIOS)
_TABS_WITHOUT_TOTALS = (schema.GRADES, schema.LIMITS, schema.SCENARIOS)
# On these tabs, a row with no grade may be the total of an industry or a line.
_TABS_WITH_PRACTICE_TOTALS = (
    schema.TEAM_MIX,
    schema.KNOWN_MOVES,
    schema.ACTUALS,
    schema.OWN_PLAN,
)
_NAMES_OF_TOTALS = {*TOTAL_WORDS, "grand total"}
_FEWEST_WORDS_IN_A_FOOTNOTE = 3


class FilledCell(NamedTuple):
    """A filled cell has its content, which hasn't been read yet, and its address."""

    content: Cell
    address: Address


RowCells = dict[Column, FilledCell]


@dataclass
class SheetRow:
    """A sheet row holds those filled cells of a row that the header has a use for.

    Attributes:
        index: Its row on the sheet, counted from zero.
        by_position: All those cells, by their positions.
        by_column: Those of the schema's columns, so not those of grades or years.
        note: What its Notes column says.
    """

    index: int
    by_position: dict[int, FilledCell]
    by_column: RowCells
    note: str

    def keys(self) -> dict[Column, str]:
        """Return the keys of the names and the year in its key columns."""
        return {
            column: key(str(cell.content))
            for column, cell in self.by_column.items()
            if column.is_key
        }


@dataclass(kw_only=True)
class RowFinder:
    """A row finder goes once down the rows under a header.

    Attributes:
        table: The table that is being read.
        grid: Its cells, in the units of the schema.
        header: Its header.
        reader: The reader of its file.
        grade_keys: The keys of the names of the firm's grades.
        problems: Where the problems go.
    """

    table: InputTable
    grid: Grid
    header: Header
    reader: Reader
    grade_keys: set[str]
    problems: Problems
    # On Staff, this is the sum so far of the headcounts at each position.
    _staff_above: dict[int, float] = field(default_factory=dict)

    def rows_of_input(self) -> Iterator[SheetRow]:
        """Yield the rows that are neither remarks nor totals, from the top down."""
        header = self.header
        positions = [*header.columns, *header.spread]
        merges = self.grid.merged_into(positions)
        for index in sorted(self.grid.rows):
            if index <= header.row or index == header.units_row:
                continue
            row = self._row_at(index, positions, merges)
            keys = row.keys()
            self._warn_if_it_has_no_value(row, keys)
            if self._is_remark(row):
                continue
            if self._is_total(row, keys):
                where = Address(self.grid.name, index, min(row.by_position))
                self.problems.note(where, "This totals row was skipped.")
                continue
            yield row

    def _row_at(self, index: int, positions: list[int], merges: Merges) -> SheetRow:
        """Return a row, in which each cell of a merge has the content that shows."""
        contents = self.grid.rows[index]
        by_position = {}
        by_column = {}
        for position in positions:
            if (index, position) in merges:
                top, left = merges[index, position]
                cell = self._merged_cell(position, Address(self.grid.name, top, left))
            elif position in contents:
                address = Address(self.grid.name, index, position)
                cell = FilledCell(contents[position], address)
            else:
                cell = None
            if cell is None:
                continue
            by_position[position] = cell
            if column := self.header.columns.get(position):
                by_column[column] = cell

        notes = self.header.notes
        note = "" if notes is None else str(contents.get(notes, ""))
        return SheetRow(index, by_position, by_column, note=note)

    def _merged_cell(self, position: int, shown: Address) -> FilledCell | None:
        """Return what a hidden cell of a merge takes from the cell that shows."""
        content = self.grid.rows.get(shown.row, {}).get(shown.column)
        if content is None or shown.row <= self.header.row:
            return None
        is_key = self._is_key(position)
        if shown.column != position and (is_key or isinstance(content, str)):
            # A label that is merged across columns belongs to the first of them.
            return None
        if self.table.tab is schema.STAFF and not is_key:
            self.problems.error(
                shown, "This headcount is merged. Give each its own cell."
            )
        return FilledCell(content, shown)

    def _is_key(self, position: int) -> bool:
        column = self.header.columns.get(position)
        return column is not None and column.is_key

    def _warn_if_it_has_no_value(self, row: SheetRow, keys: dict[Column, str]) -> None:
        has_only_keys = len(keys) == len(row.by_position)
        if not has_only_keys or self.table.damaged or self.table.tab in _TABS_OF_NAMES:
            return
        names_a_place = len(keys) > 1 or keys.get(GRADE) in self.grade_keys
        if not names_a_place or TOTAL_WORDS & set(keys.values()):
            return
        if self.table.tab is schema.STAFF:
            text = "This row has no headcount, so nobody is counted. Type one, or 0."
        else:
            text = (
                "This row has keys but no value, so it does nothing. "
                "Type one, or clear it."
            )
        after_the_keys = max(row.by_position) + 1
        self.problems.warn(Address(self.grid.name, row.index, after_the_keys), text)

    def _is_remark(self, row: SheetRow) -> bool:
        """Return whether a row is empty, a footnote, a subheading or a header."""
        if not row.by_position:
            return True
        if len(row.by_position) == 1 and self.table.tab not in _TABS_OF_NAMES:
            return self._is_footnote_or_subheading(row)
        return _repeats_the_header(row.by_column)

    def _is_footnote_or_subheading(self, row: SheetRow) -> bool:
        """Return whether a row's only cell is a remark, and no input."""
        (cell,) = row.by_position.values()
        text = cell.content if isinstance(cell.content, str) else ""
        if row.by_column and label_key(text) in SETTING_BY_LABEL:
            # This is a setting that is left blank.
            return False
        if any(column.is_text or column is YEAR for column in row.by_column):
            return True
        # Footnotes start at the left edge. Further in, words are a value gone wrong.
        is_at_edge = cell.address.column == self.table.where.column
        has_many_words = len(text.split()) >= _FEWEST_WORDS_IN_A_FOOTNOTE
        return is_at_edge and has_many_words and text[0].isalpha()

    def _is_total(self, row: SheetRow, keys: dict[Column, str]) -> bool:
        """Return whether a row sums others. Its sums may be out of range if read."""
        tab = self.table.tab
        if tab is schema.STAFF:
            return self._is_total_of_staff(row, keys)
        if tab in _TABS_WITHOUT_TOTALS:
            return False
        if GRADE in keys:
            # With a grade, its industry and its line may be called anything.
            return self._says_total(keys[GRADE])
        if tab not in _TABS_WITH_PRACTICE_TOTALS:
            return False
        return any(self._says_total(keys.get(name, "")) for name in (INDUSTRY, LINE))

    def _says_total(self, name: str) -> bool:
        return name in TOTAL_WORDS and name not in self.grade_keys

    def _is_total_of_staff(self, row: SheetRow, keys: dict[Column, str]) -> bool:
        """Return whether a row of Staff is a total, by its label or by its sum.

        If it isn't, its headcounts are added to the sums that later rows are held to.
        """
        labels = {column: name.strip(":") for column, name in keys.items()}
        headcounts = {
            position: self._headcount(cell.content)
            for position, cell in row.by_position.items()
            if not self._is_key(position)
        }
        key_columns = sum(column.is_key for column in self.header.columns.values())
        if len(labels) == key_columns:
            # An industry may be called Total, but then its row names a place in full.
            names = {labels.get(GRADE), labels.get(LINE)}
            is_total = not names.isdisjoint(_NAMES_OF_TOTALS)
        elif any(TOTAL_WORDS & set(label.split()) for label in labels.values()):
            is_total = True
        else:
            is_vague = len(labels) < 2 and GRADE not in labels
            is_total = is_vague and self._sums_the_rows_above(headcounts)

        if not is_total:
            for position, headcount in headcounts.items():
                above = self._staff_above.get(position, 0)
                self._staff_above[position] = above + headcount
        return is_total

    def _sums_the_rows_above(self, headcounts: dict[int, float]) -> bool:
        if not self._staff_above:
            return False
        return all(
            math.isclose(headcount, self._staff_above.get(position, 0))
            for position, headcount in headcounts.items()
        )

    def _headcount(self, cell: Cell) -> float:
        try:
            return self.reader.number(cell, schema.HEADCOUNT)
        except BadValueError:
            return math.nan


def _repeats_the_header(cells: RowCells) -> bool:
    for column, (content, _) in cells.items():
        if not isinstance(content, str) or label_key(content) != label_key(column.name):
            return False
    return len(cells) > 1
