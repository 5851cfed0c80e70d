"""Reads a whole export: who works here on the as-of date, and whether that count can be trusted."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from ..inputs.names import key
from ..model.firm import Practice
from .counting import shapes
from .counting.tally import count_rows
from .counting.timelines import count_timelines, is_old, newest_date
from .people import UNASSIGNED, People, Person
from .rates.estimates import DAYS_A_YEAR, Estimate
from .rates.measuring import measure
from .reading.dates import DAY_ORDERS, AmbiguousDatesError, DateReader, iso_date
from .reading.labels import text_of
from .reading.readings import (
    AS_OF,
    COLUMN,
    DATES,
    GRADE,
    HISTORY,
    LEAVE_OUT,
    OPTION,
    ORDER,
    OVERHEAD,
    SHAPE,
    QuestionError,
    Readings,
)
from .reading.rows import RowReader
from .reading.sheets import ColumnFlags, read_extracts
from .reading.source import Extract, SourceSheet

MOST_LOST = 0.03  # of the people
IN_RANGE = "a number above 0 and up to 20"
LADDER_RULE = "must name each grade once, most junior first, and none may be 'All'"


@dataclass(frozen=True)
class Known:
    """What the workbook says already."""

    grades: Sequence[str]
    is_example: bool
    only_practice: Practice
    currency: str


@dataclass
class Census:
    readings: Readings
    as_of: date = field(default_factory=date.today)
    grades: list[str] = field(default_factory=list)
    people: People = field(default_factory=People)
    estimates: list[Estimate] = field(default_factory=list)
    obstacle: str = ""  # why no Staff may be written


def take_census(sheets: Sequence[SourceSheet], readings: Readings, known: Known, flags: ColumnFlags) -> Census:
    census = Census(readings)
    try:
        census.as_of = _as_of(readings)
        extracts = read_extracts(sheets, readings, flags)
        census.grades = _ladder(extracts, readings, known)
        years = _number(readings, HISTORY, "", "How far back the leavers go. Blank: as far as the dates show")
        rows = _rows(extracts, census, known.only_practice)
        if not census.grades:
            labels = [one.label for one in readings.made(GRADE)]
            raise QuestionError(
                "The order of the grades can't be guessed. Set it under Grade order, most junior first (--grades)."
                + (f" The roster has: {', '.join(labels)}." if len(labels) <= 20 else "")
            )
        census.people = _count(extracts, rows, census, years, "count" in flags)
        is_stale = _add_notes(census, rows)
        _check_count(census.people)
        has_pay = any("pay" in one.columns for one in extracts)
        overhead = _number(readings, OVERHEAD, "1", "Labour cost is pay times this, such as 1.3") if has_pay else None
        census.estimates = measure(census, years, is_stale, overhead, known.currency)
    except QuestionError as question:
        census.obstacle = str(question)
    return census


def _as_of(readings: Readings) -> date:
    day = iso_date(readings.read(OPTION, AS_OF, date.today().isoformat()).value)
    if day is None:
        raise QuestionError(f"'{AS_OF}' isn't a date. Give one such as 2026-12-31.")
    return day


def _number(readings: Readings, name: str, usual: str, note: str) -> float | None:
    typed = readings.read(OPTION, name, usual, note=note).value
    try:
        number = float(typed.replace(",", ".")) if typed else None
    except ValueError:
        number = math.nan
    if not is_in_range(number):
        raise QuestionError(f"'{name}' must be {IN_RANGE}.")
    return number


def is_in_range(number: float | None) -> bool:
    """For the overhead and the years of history, which may be left out."""
    return number is None or 0 < number <= 20


def is_a_ladder(grades: Sequence[str]) -> bool:
    return len(set(map(key, grades)) - {"all", key(LEAVE_OUT)}) == len(grades) > 0


def _ladder(extracts: Sequence[Extract], readings: Readings, known: Known) -> list[str]:
    if chosen := [one.chosen for one in readings.choices(ORDER)]:
        if not is_a_ladder(chosen):
            raise QuestionError(f"Grade order {LADDER_RULE}.")
        return chosen
    labels = [text_of(cell) for one in extracts for cell in one.values_of("grade")]
    meant = {key(readings.chosen(GRADE, label) or label) for label in labels} - {key(LEAVE_OUT)}
    # The example's ladder is the user's only if it fits their whole roster.
    return list(known.grades) if not known.is_example or meant <= set(map(key, known.grades)) else []


def _rows(extracts: Sequence[Extract], census: Census, only: Practice) -> list[list[Person]]:
    for extract in extracts:
        shapes.find_spells(extract, census.readings)
        shapes.find_row_date(extract, census.readings)
        if "row_date" in extract.columns and extract.columns["row_date"] != extract.columns.get("start_date"):
            census.readings.read(COLUMN, extract.heading("row_date")).found = "Row date"
    dates = _date_reader(extracts, census)
    return [
        list(
            RowReader(one, census.readings, census.grades, only, dates).people(
                f"{one.name}!" if len(extracts) > 1 else ""
            )
        )
        for one in extracts
    ]


def _date_reader(extracts: Sequence[Extract], census: Census) -> DateReader:
    dated = [
        (one, name) for one in extracts for name in ("leaving_date", "start_date", "row_date") if one.heading(name)
    ]
    headings = " and ".join(dict.fromkeys(f"'{one.heading(name)}'" for one, name in dated))
    cells = [cell for one, name in dated for cell in one.values_of(name)]
    if not cells:
        return DateReader.settled_by([], census.as_of, None, "")
    reading = census.readings.read(OPTION, DATES, allowed=tuple(DAY_ORDERS))
    try:
        reader = DateReader.settled_by(cells, census.as_of, DAY_ORDERS.get(reading.value), headings)
    except AmbiguousDatesError as error:
        raise QuestionError(str(error)) from None
    reading.found = "As the dates show"
    return reader


def _count(
    extracts: Sequence[Extract], rows: list[list[Person]], census: Census, years: float | None, is_count_given: bool
) -> People:
    main = max(range(len(extracts)), key=lambda index: (not extracts[index].are_leavers, len(rows[index])))
    reading = census.readings.read(OPTION, SHAPE, shapes.shape_of(extracts[main], rows[main]), shapes.SHAPES)
    if not reading.chosen and not is_count_given:
        try:
            shapes.check_for_a_count(extracts[main], census.readings)
        except QuestionError:
            reading.found = ""
            raise
    shape, everyone = reading.value, [one for sheet in rows for one in sheet]
    if not shape:
        raise QuestionError(
            f"The rows are dated by '{extracts[main].heading('row_date')}' but have no ID, so a person may have "
            "several. Choose the ID under Columns (--id-column), or the Shape (--row-date-column none)."
        )
    if shape in (shapes.PERSONS, shapes.GROUPS):
        people = count_rows(everyone, census.as_of, shape == shapes.GROUPS)
        if "leaving_date" in extracts[main].columns:  # a leaver whose end is still open
            people.disagreements += sum(one.left_on is None for one in people.leavers)
    else:
        people = count_timelines(everyone, census.as_of, shape == shapes.SNAPSHOTS, years)
    apart = ", with leavers on a sheet of their own" if any(one.are_leavers for one in extracts) else ""
    people.notes.insert(0, f"The export's shape: {shape.lower()}{apart}.")
    return people


def _add_notes(census: Census, sheets: list[list[Person]]) -> bool:
    """Returns whether the export is too old to speak for the last years."""
    people, newest = census.people, newest_date([one for rows in sheets for one in rows], census.as_of)
    if people.disagreements:
        people.notes.append(
            f"Status and dates disagree for {people.disagreements:,} of the people, as with a rehire or an open end. "
            "The status decides."
        )
    if unassigned := sum(one.count for one in people.staff if UNASSIGNED in one.practice):
        people.notes.append(f"{unassigned:g} staff have no industry or line, and are under '{UNASSIGNED}'.")
    if newest is None or not is_old(newest, census.as_of):
        return False
    age = (census.as_of - newest).days / DAYS_A_YEAR
    age_in_words = f"{math.floor(age)} years" if age >= 2 else f"{12 * age:.0f} months"
    people.notes.append(f"The newest date in the export is {age_in_words} old ({newest:%B %Y}). Is it today's export?")
    return True


def _check_count(people: People) -> None:
    lost, counted = people.lost, sum(one.count for one in people.everyone)
    if lost > MOST_LOST * (lost + counted):
        raise QuestionError(
            f"{lost:,.10g} of {lost + counted:,.10g} people are unaccounted for, for the reasons under Skipped. "
            "Say how each unknown label is to be read, or mend the export."
        )
    if any(one.count > 2 for one in people.everyone) and not all(skip.has_count for skip in people.skipped):
        raise QuestionError("A group's count can't be read, so any number may be missing. Mend it, with 0 for nobody.")
    if not any(one.count for one in people.staff):
        raise QuestionError("No row of the roster is a member of staff. Check the columns and the statuses.")
