"""What the firm is made of: its settings, grades, practices and today's staff."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import schema
from ..errors import Address, InputError, Problem, Problems, Severity
from ..model.arrays import Floats
from ..model.firm import Practice
from ..schema import GRADE, INDUSTRY, LINE, YEAR, Column, Value
from .headers import TOTAL_WORDS
from .names import did_you_mean, key, slip_for
from .tables import InputTable, InputTables, Row

GENERAL = "General"
_NAMING_TABS = (schema.STAFF, schema.DEMAND, schema.TEAM_MIX)


class Slice(NamedTuple):
    """A row's keys, in their usual spelling. None means each."""

    grade: str | None = None
    industry: str | None = None
    business_line: str | None = None
    year: int | None = None

    @property
    def specificity(self) -> int:
        return sum(part is not None for part in self)

    def words(self, whole: str = "") -> str:
        practice = " / ".join(
            name for name in (self.industry, self.business_line) if name
        )
        return (
            ", ".join(str(part) for part in (self.grade, practice, self.year) if part)
            or whole
        )


@dataclass(frozen=True)
class Settings:
    values: dict[Column, Value]
    cells: dict[Column, Address]

    def text(self, name: Column) -> str:
        return str(self.values[name])

    def number(self, name: Column) -> float:
        return float(self.values[name])

    @property
    def base_year(self) -> int:
        return int(self.number(schema.BASE_YEAR) or self.number(schema.FIRST_YEAR) - 1)

    @property
    def years_until_known(self) -> int:
        return max(int(self.number(schema.KNOWN_FROM)) - self.years[0], 0)

    @property
    def years(self) -> tuple[int, ...]:
        """Empty if they couldn't be read."""
        first, count = self.number(schema.FIRST_YEAR), self.number(schema.YEARS)
        return (
            ()
            if math.isnan(first + count)
            else tuple(range(int(first), int(first + count)))
        )


def read_settings(table: InputTable, problems: Problems) -> Settings:
    values: dict[Column, Value] = {}
    cells = dict.fromkeys((*schema.SETTING_ROWS, schema.KNOWN_FROM), table.where)
    for row in table.rows:
        name = schema.SETTING_BY_NAME[row.text(schema.SETTING)]
        value = row.values.get(schema.SETTING_VALUE)
        if name in values and value not in (None, values[name]):
            problems.error(
                row.cell(schema.SETTING_VALUE),
                f"{name} is also set in {cells[name]}, to something else. Keep one.",
            )
        elif name not in values:
            cells[name] = row.cells.get(schema.SETTING_VALUE) or table.heading(
                schema.SETTING_VALUE
            )._replace(row=row.where.row)
            values.update({} if value is None else {name: value})
    for column in schema.SETTING_ROWS:
        if column.required and column not in values and not table.damaged:
            problems.error(
                cells[column],
                f"{column.name} isn't set. {column.help}: type it here.",
            )
        values.setdefault(
            column, math.nan if column.default is None else column.default
        )
    values[schema.KNOWN_FROM] = 0
    values[schema.BASE_YEAR] = float(np.nan_to_num(values[schema.BASE_YEAR]))
    if float(values[schema.FORMAT]) > schema.FORMAT_VERSION:
        text = (
            f"This file is in format {values[schema.FORMAT]:g}, from a newer consultplan; this one reads "
            f"up to format {schema.FORMAT_VERSION}. Upgrade consultplan to open it."
        )
        raise InputError([Problem(Severity.ERROR, cells[schema.FORMAT], text)])
    return Settings(values, cells)


@dataclass(frozen=True)
class Structure:
    grades: tuple[str, ...]
    practices: tuple[Practice, ...]

    @cached_property
    def _names(self) -> dict[Column, dict[str, str]]:
        industries, lines = (
            {practice[part] for practice in self.practices} for part in (0, 1)
        )
        named = {GRADE: self.grades, INDUSTRY: industries, LINE: lines}
        return {
            column: {key(name): name for name in names}
            for column, names in named.items()
        }

    @cached_property
    def _members(self) -> dict[tuple[str | None, str | None], list[int]]:
        members: dict[tuple[str | None, str | None], list[int]] = {}
        for index, (industry, line) in enumerate(self.practices):
            for group in (
                (industry, line),
                (industry, None),
                (None, line),
                (None, None),
            ):
                members.setdefault(group, []).append(index)
        return members

    def practices_in(self, part: Slice) -> list[int]:
        return self._members.get((part.industry, part.business_line), [])

    def grades_in(self, part: Slice) -> list[int]:
        return (
            list(range(len(self.grades)))
            if part.grade is None
            else [self.grades.index(part.grade)]
        )

    def mask(
        self, part: Slice, years: tuple[int, ...], shape: tuple[int, ...]
    ) -> NDArray[np.bool_]:
        """Which places of a [practice, grade, year] array the slice covers. Axes of one stand for all."""
        mask = np.zeros((len(self.practices), len(self.grades), len(years)), bool)
        in_years = [
            index for index, year in enumerate(years) if part.year in (None, year)
        ]
        mask[np.ix_(self.practices_in(part), self.grades_in(part), in_years)] = True
        return mask[: shape[0], : shape[1], : shape[2]]

    def slice_of(
        self, row: Row, problems: Problems, strict: bool = False
    ) -> Slice | None:
        """None for a row that is about nothing in this firm. With `strict`, that is always an error."""
        names: list[str | None] = []
        for column, known in self._names.items():
            typed = row.text(column)
            name = known.get(key(typed))
            if typed and name is None:
                name = _explain_unknown(
                    row, column, list(known.values()), strict, problems
                )
                if name is None:
                    return None
            names.append(name)
        year = row.text(YEAR).removesuffix(schema.ONWARDS)
        part = Slice(names[0], names[1], names[2], int(float(year)) if year else None)
        if self.practices_in(part):
            return part
        report = problems.error if strict else problems.warn
        report(
            row.cell(LINE),
            f"There is no practice {part.industry} / {part.business_line} for this row.",
        )
        return None


def _explain_unknown(
    row: Row, column: Column, known: list[str], strict: bool, problems: Problems
) -> str | None:
    """Returns the name that was surely meant, to carry on with, so that one slip causes no more errors."""
    typed, meant = row.text(column), slip_for(row.text(column), known)
    text = f"There is no {column.name.lower()} '{typed}'.{did_you_mean(typed, known)}"
    if key(typed) in TOTAL_WORDS and not strict:
        problems.note(row.cell(column), "This totals row was skipped.")
    elif meant or strict or column is GRADE:
        problems.error(row.cell(column), text)
    else:
        problems.warn(row.cell(column), f"{text} The row isn't used.")
    return meant


def read_structure(tables: InputTables, problems: Problems) -> Structure:
    return Structure(
        _read_grades(tables[schema.GRADES], problems),
        _read_practices(tables, problems),
    )


def read_staff(table: InputTable, structure: Structure, problems: Problems) -> Floats:
    terms: dict[tuple[int, int], list[float]] = {}
    for row in (row for row in table.rows if schema.HEADCOUNT in row.values):
        part = structure.slice_of(row, problems, strict=True)
        if part is None:
            continue
        places = [
            (p, g)
            for p in structure.practices_in(part)
            for g in structure.grades_in(part)
        ]
        if len(places) > 1 and row.number(schema.HEADCOUNT) > 0:
            problems.warn(
                row.where,
                f"A blank key means each, so this row puts {row.number(schema.HEADCOUNT):g} people in each of "
                f"{len(places)} places. Fill in every key if it is about one.",
            )
        for place in places:
            terms.setdefault(place, []).append(row.number(schema.HEADCOUNT))
    opening = np.zeros((len(structure.practices), len(structure.grades)))
    for place, people in terms.items():
        opening[place] = round(math.fsum(people), 9)  # the same in any order of rows
    _refuse_beyond(np.nansum(opening), schema.MOST_PEOPLE, "people", table.where)
    return opening


def check_places(structure: Structure, settings: Settings) -> None:
    places = (
        len(structure.grades)
        * len(structure.practices)
        * (len(settings.years) + settings.number(schema.LOOK_AHEAD))
    )
    _refuse_beyond(
        places,
        schema.MOST_PLACES,
        "grades × practices × years",
        settings.cells[schema.YEARS],
    )


def _refuse_beyond(count: float, most: int, what: str, where: Address) -> None:
    if count > most:
        text = f"There are {count:,.0f} {what}, and the limit is {most:,}. Plan the firm in parts."
        raise InputError([Problem(Severity.ERROR, where, text)])


def _read_grades(table: InputTable, problems: Problems) -> tuple[str, ...]:
    _refuse_beyond(len(table.rows), schema.MOST_GRADES, "grades", table.where)
    by_name: dict[str, Row] = {}
    by_level: dict[float, Row] = {}
    for row in table.rows:
        name = row.text(GRADE)
        if not name:
            if schema.LEVEL in row.values:
                problems.error(
                    row.cell(GRADE),
                    "This level has no grade. Name it, as anything but 'All'.",
                )
        elif key(name) in by_name:
            problems.error(
                row.cell(GRADE),
                f"'{name}' is also in {by_name[key(name)].where}. Keep one row.",
            )
        elif schema.LEVEL not in by_name.setdefault(key(name), row).values:
            problems.error(
                row.where, f"'{name}' has no level. Type one: 1 is the most junior."
            )
        elif (other := by_level.setdefault(row.number(schema.LEVEL), row)) is not row:
            problems.error(
                row.cell(schema.LEVEL),
                f"This level is also in {other.cell(schema.LEVEL)}. Give each its own.",
            )
    if not by_name and not table.damaged:
        problems.error(
            table.where,
            "There are no grades. Add a row for each, the most junior at level 1.",
        )
    ordered = sorted(
        by_name.values(), key=lambda row: float(row.values.get(schema.LEVEL, math.inf))
    )
    return tuple(row.text(GRADE) for row in ordered)


def _read_practices(tables: InputTables, problems: Problems) -> tuple[Practice, ...]:
    typed = [(name, row) for name in _NAMING_TABS for row in tables[name].rows]
    # A firm that never names an industry has one, and likewise a business line.
    unnamed = {
        one: "" if any(row.text(one) for _, row in typed) else GENERAL
        for one in (INDUSTRY, LINE)
    }
    named = (
        (name, row, [row.text(one) or otherwise for one, otherwise in unnamed.items()])
        for name, row in typed
    )
    rows = [(name, row, names) for name, row, names in named if all(names)]
    industries, lines = (
        _usual_spellings(names[part] for *_, names in rows) for part in (0, 1)
    )
    first: dict[Practice, tuple[schema.Tab, Row]] = {}
    for name, row, (industry, line) in rows:
        first.setdefault(
            Practice(industries[key(industry)], lines[key(line)]), (name, row)
        )
    staff = tables[schema.STAFF]
    _refuse_beyond(len(first), schema.MOST_PRACTICES, "practices", staff.where)
    staffed = [
        str(practice) for practice, (name, _) in first.items() if name == schema.STAFF
    ]
    new = [
        (practice, row)
        for practice, (name, row) in first.items()
        if name != schema.STAFF
    ]
    for count, (practice, row) in enumerate([] if staff.damaged else new):
        guess = did_you_mean(str(practice), staffed if count < 50 else [])
        problems.warn(
            row.cell(LINE),
            f"{practice} isn't on the Staff tab: a new practice, or a typing slip.{guess}",
        )
    if not first and not staff.damaged:
        problems.error(
            staff.where,
            "There are no staff. Add a row for each grade, with its practice if there are several.",
        )
    return tuple(sorted(first, key=lambda practice: tuple(map(key, practice))))


def _usual_spellings(names: Iterable[str]) -> dict[str, str]:
    """The commonest spelling of each name. On a tie, one with mixed case."""
    counts = Counter(names)
    return {
        key(name): name
        for name in sorted(
            counts, key=lambda n: (counts[n], n not in (n.upper(), n.lower()), n)
        )
    }
