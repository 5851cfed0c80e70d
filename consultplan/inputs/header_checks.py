"""This module reports the headings that aren't understood, or are lacking."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from .. import schema
from ..errors import Address, Problems
from ..schema import Column, Tab
from .files.grid import Cell, Grid
from .headers import (
    NOTES_KEY,
    TOTAL_WORDS,
    Header,
    as_heading,
    possible_columns,
    takes_a_unit,
)
from .names import did_you_mean, label_key, label_slip_for, words_of
from .units import split_heading
from .values import year_in

# Columns with these headings are the user's own, and are ignored without a word.
_REMARKS = frozenset(["note", NOTES_KEY, "comment", "comments", "source", "id"])
_PARTS_OF_NUMBERS = "-+€$£%., 0123456789"

# A tab can't be read without these columns.
_NEEDED: dict[Tab, tuple[Column, ...]] = {
    schema.SETTINGS: (schema.SETTING, schema.SETTING_VALUE),
    schema.GRADES: (schema.LEVEL, schema.GRADE),
    schema.STAFF: (schema.GRADE, schema.HEADCOUNT),
    schema.TEAM_MIX: (schema.SHARE,),
    schema.KNOWN_MOVES: schema.KNOWN_MOVES.keys,
    schema.OVERHEADS: (schema.AMOUNT,),
    schema.SCENARIOS: (schema.SCENARIO, schema.PARAMETER, schema.SCENARIO_VALUE),
}
# In a tab that is typed wide, the columns of years stand in for these.
_SPREAD_OVER_YEARS = (schema.YEAR, schema.AMOUNT)


@dataclass(frozen=True, kw_only=True)
class HeaderCheck:
    """A header check reports what is wrong with the header that was found on a sheet.

    Attributes:
        grid: The sheet.
        tab: The tab that it is read as.
        header: Its header, to whose `misspelt` the check adds.
        grades: The firm's grades.
        version: The file's format. Nothing is taken for a slip for a newer column.
        problems: Where the problems go.
    """

    grid: Grid
    tab: Tab
    header: Header
    grades: Sequence[str]
    version: float
    problems: Problems

    def explain_heading(self, position: int) -> None:
        """Report a heading that is none of ours, unless its column does no harm."""
        cell = self.grid.rows[self.header.row][position]
        heading = as_heading(cell)
        if label_key(heading) in _REMARKS or TOTAL_WORDS & words_of(heading):
            return
        where = Address(self.grid.name, self.header.row, position)
        meant = self._report_odd_unit(heading, where)
        if meant is None:
            meant = self._report_slip(heading, where)
        if meant is not None:
            self.header.misspelt.append(meant)
        elif self._holds_numbers(position):
            self._report_unused_numbers(cell, where)

    def report_number_without_heading(self) -> None:
        """Report the first number that is in a column with no heading."""
        where = self._first_number_without_heading()
        if where is None:
            return
        last_heading = max(self.grid.rows[self.header.row])
        # In a comma-separated file, this is how an unquoted 0,15 or 45,000 shows.
        if self.grid.point_is_decimal and where.column == last_heading + 1:
            self.problems.error(
                where,
                "This row has more cells than the header. Put quotes around any comma.",
            )
        else:
            self.problems.warn(
                where, "This number is in a column with no heading, so it isn't used."
            )

    def require_columns(self) -> bool:
        """Report each needed column that is lacking, and return whether all is well.

        It isn't if a key or a needed column is misspelt, which is reported already.
        """
        header = self.header
        needed = _NEEDED.get(self.tab, ())
        present = {*header.columns.values(), *header.misspelt}
        if header.spread and self.tab is schema.STAFF:
            needed = ()
        elif header.spread:
            present.update(_SPREAD_OVER_YEARS)

        missing = [column for column in needed if column not in present]
        for column in missing:
            self.problems.error(
                Address(self.grid.name, header.row),
                f"There is no {column.name} column. Add it to this row.",
            )
        vital = {*needed, *self.tab.keys}
        return not missing and vital.isdisjoint(header.misspelt)

    def _absent_columns(self) -> list[Column]:
        columns = possible_columns(self.tab)
        return [column for column in columns if self.header.position(column) is None]

    def _expected_columns(self) -> list[Column]:
        """Return the absent columns that the file's format has."""
        absent = self._absent_columns()
        return [column for column in absent if column.since <= self.version]

    def _report_odd_unit(self, heading: str, where: Address) -> Column | None:
        """Report and return the column that a heading names with an unknown unit."""
        name, unit = split_heading(heading)
        if not unit:
            return None
        for column in self._expected_columns():
            if label_key(column.name) == label_key(name) and takes_a_unit(column):
                self.problems.error(
                    where,
                    f"The unit '{unit}' isn't understood. "
                    f"Give {column.name} in {column.unit}, and say so here.",
                )
                return column
        return None

    def _report_slip(self, heading: str, where: Address) -> Column | None:
        """Report and return the column that a heading nearly names."""
        by_name = {column.name: column for column in self._expected_columns()}
        meant = label_slip_for(heading, by_name) or _named_in_part(heading, by_name)
        if meant is None:
            return None
        self.problems.error(
            where, f"There is no column '{heading}'. Did you mean '{meant}'? Rename it."
        )
        return by_name[meant]

    def _report_unused_numbers(self, cell: Cell, where: Address) -> None:
        """Report the heading of a column of numbers that is like none of ours."""
        heading = as_heading(cell)
        if self.header.spread and self.tab is schema.STAFF:
            guess = did_you_mean(heading, self.grades)
            self.problems.error(
                where, f"'{heading}' isn't a grade on the Grades tab.{guess}"
            )
        elif self.header.spread:
            self.problems.error(
                where,
                f"'{heading}' isn't a year. "
                "Type one, such as 2027, or head the column Notes.",
            )
        elif year_in(cell) and schema.YEAR in self.tab.keys:
            self.problems.error(
                where,
                "With a column for each year, "
                "add a Parameter column that says what each row holds.",
            )
        else:
            absent = [column.name for column in self._absent_columns()]
            guess = did_you_mean(heading, absent)
            self.problems.warn(where, f"The column '{heading}' isn't used.{guess}")

    def _holds_numbers(self, position: int) -> bool:
        for row, cells in self.grid.rows.items():
            if row > self.header.row and _looks_like_a_number(cells.get(position)):
                return True
        return False

    def _first_number_without_heading(self) -> Address | None:
        headings = self.grid.rows[self.header.row]
        for row, cells in self.grid.rows.items():
            if row <= self.header.row:
                continue
            for position, cell in cells.items():
                if position not in headings and _looks_like_a_number(cell):
                    return Address(self.grid.name, row, position)
        return None


def _named_in_part(heading: str, names: Iterable[str]) -> str | None:
    """Return the only name that a heading shortens, or adds the word "rate" to.

    So `Line` gives `Business line`, and `Turnover rate` gives `Turnover`.
    """
    words = words_of(heading)
    if not words or words & _REMARKS:
        return None
    alike = [
        name
        for name in names
        if words < words_of(name) or words - {"rate"} == words_of(name)
    ]
    return alike[0] if len(alike) == 1 else None


def _looks_like_a_number(cell: Cell | None) -> bool:
    if isinstance(cell, str):
        return cell != "" and cell.strip(_PARTS_OF_NUMBERS) == ""
    return isinstance(cell, float)
