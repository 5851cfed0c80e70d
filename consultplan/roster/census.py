"""Reads a whole export: who works here on the as-of date, and whether that count can be trusted."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from ..inputs.names import key
from ..model.firm import Practice
from .counting import shapes
from .counting.history import DAYS_A_YEAR, dates_in, last_day
from .counting.tally import count_rows
from .counting.timelines import count_timelines
from .people import SUPPORT, UNASSIGNED, People, Person
from .questions import ask_about_labels, ask_about_stale_statuses
from .rates.card import from_the_card
from .rates.estimates import FEWEST_TO_HIDE_PAY, Estimate, labour_costs
from .rates.measuring import exit_rates, promotion_rates, years_of_undated_leavers
from .rates.pay import full_time_pay, support_pay
from .reading.dates import DAY_ORDERS, AmbiguousDatesError, DateReader, iso_date
from .reading.labels import LabelReader, text_of
from .reading.ladder import Ladder, Titles
from .reading.readings import (
    A_RATE,
    AS_OF,
    COLUMN,
    DATES,
    EVERYTHING,
    GRADE,
    HISTORY,
    OPTION,
    ORDER,
    OVERHEAD,
    REASON,
    SHAPE,
    THE_GRADES,
    Question,
    QuestionError,
    Readings,
)
from .reading.remarks import forget_grades_in, set_remarks_aside
from .reading.rows import RowReader
from .reading.sheets import ColumnFlags, read_extracts
from .reading.source import Extract, SourceSheet
from .reading.vocabulary import LEAVE_OUT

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
    is_stuck: bool = False  # even with the best guesses, it can't be read through
    support_pay: float | None = None  # a year's, of the departments that don't bill
    extracts: list[Extract] = field(default_factory=list)
    end: date = field(default_factory=date.today)  # of the export's history
    mean_pay: dict[str, float] = field(default_factory=dict)  # by grade, where enough are paid
    proposed_grades: list[str] = field(default_factory=list)  # while their order is in doubt

    @property
    def staff(self) -> float:
        return round(sum(one.count for one in self.people.staff), 2)

    @property
    def questions(self) -> list[Question]:
        """The largest effect first. No Staff may be written while there are any."""
        return sorted(self.readings.questions, key=lambda one: -one.weight)

    @property
    def obstacle(self) -> str:
        return "\n".join(one.text for one in self.questions)

    def get_stuck(self, why: str, kind: str = "", about: str = "") -> None:
        self.is_stuck = True
        self.readings.questions.append(Question(why, EVERYTHING, kind, about))

    @property
    def is_a_card(self) -> bool:
        """Whether it is an owner's table by grade, whose figures count as typed."""
        return self.uses("rate") or self.uses("exits")

    def uses(self, name: str) -> bool:
        return any(name in one.columns for one in self.extracts)


def grade_labels(readings: Readings, known: Known) -> set[str]:
    """The keys of all that is known to name a grade, before the export is read."""
    ladder = [one.chosen for one in readings.choices(ORDER)] or known.grades
    return set(map(key, [*ladder, *(one.label for one in readings.choices(GRADE))]))


def take_census(sheets: Sequence[SourceSheet], readings: Readings, known: Known, flags: ColumnFlags) -> Census:
    census = Census(readings)
    try:
        census.as_of = _as_of(readings)
        census.extracts = extracts = read_extracts(sheets, readings, flags, grade_labels(readings, known))
        years = _number(readings, HISTORY, "", "How far back the leavers go. Blank: as far as the dates show")
        rows, note, guessed = _rows(extracts, census, known)
        census.people = _count(extracts, rows, census, years, "count" in flags)
        census.people.notes += [note] if note else []
        _add_notes(census, rows)
        _guess_grades(census)
        ask_about_labels(census.people, readings, guessed)
        _check_count(census)
        _measure(census, years, known.currency)
    except QuestionError as question:
        census.get_stuck(str(question))
    return census


def _measure(census: Census, years: float | None, currency: str) -> None:
    people, readings = census.people, census.readings
    years = years or years_of_undated_leavers(people, readings.read(OPTION, HISTORY), readings)
    found = exit_rates(people, census.end, years, bool(readings.made(REASON)))
    found += promotion_rates(people, census.end, census.grades)
    note = "Labour cost is pay times this, such as 1.3"
    overhead = (census.uses("pay") and _number(readings, OVERHEAD, "1", note)) or 1
    if census.is_a_card:
        found += from_the_card(people.staff, max(one.heading("rate") for one in census.extracts), overhead)
    elif census.uses("pay"):
        paid = full_time_pay(people, readings, currency, max(one.heading("pay") for one in census.extracts))
        census.mean_pay = {one.grade: one.value for one in labour_costs(paid, 1) if one.practice is None}
        found += labour_costs(paid, overhead)
        people.notes.append(
            f"Labour cost is mean full-time pay for a year × the Overhead factor. A grade of fewer than "
            f"{FEWEST_TO_HIDE_PAY} people gets no mean, to keep their pay private."
        )
    if pay := support_pay(people, readings):
        census.support_pay = round(pay * overhead)
    elif SUPPORT in people.skipped:
        people.notes.append("Too few support staff have readable pay for a total. Add their cost to Overheads.")
    order = census.grades.index
    census.estimates = sorted(found, key=lambda one: (one.practice is not None, one.practice or (), order(one.grade)))


def _ask_for_order(census: Census, ladder: Ladder) -> None:
    census.proposed_grades = ladder.grades
    for reading in (one for one in census.readings.made(GRADE) if not one.value):
        reading.guess = ladder.grade_of.get(reading.label, "")
    titles = ", and each job title's grade" if ladder.grade_of else ""
    text = f"The order of the grades is only a guess, from {ladder.reason}: {', '.join(ladder.grades)}."
    question = Question(f"{text} Check it, most junior first (--grades){titles}.", THE_GRADES, ORDER)
    census.readings.questions.append(question)


def _guess_grades(census: Census) -> None:
    if unknown := [one for one in census.readings.made(GRADE) if not (one.value or one.guess)]:
        guesses = Titles(census.extracts, census.readings).grades_on(census.grades, (one.label for one in unknown))
        for one in unknown:
            one.guess = guesses.get(one.label, "")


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


def _rows(extracts: Sequence[Extract], census: Census, known: Known) -> tuple[list[list[Person]], str, set[str]]:
    """Each sheet's, a note if the grades' order was worked out here, and the kinds of label that were guessed."""
    for extract in extracts:
        shapes.find_spells(extract, census.readings)
        shapes.find_row_date(extract, census.readings)
        if "row_date" in extract.columns and extract.columns["row_date"] != extract.columns.get("start_date"):
            census.readings.read(COLUMN, extract.heading("row_date")).found = "Row date"
    dates, remarks = _date_reader(extracts, census), [set_remarks_aside(one) for one in extracts]
    for extract in extracts:
        forget_grades_in(extract, LabelReader(extract, census.readings).support())
    census.grades = _ladder(extracts, census.readings, known)
    ladder = None if census.grades else Titles(extracts, census.readings).ladder()
    census.grades = ladder.grades if ladder else census.grades
    readers = [RowReader(one, census.readings, census.grades, known.only_practice, dates) for one in extracts]
    if ladder and not ladder.is_sure:
        _ask_for_order(census, ladder)
    rows = [
        list(reader.people(f"{reader.extract.name}!" if len(extracts) > 1 else "", own))
        for reader, own in zip(readers, remarks, strict=True)
    ]
    note = (
        f"The grades are in order of {ladder.reason}: {', '.join(ladder.grades)}." if ladder and ladder.is_sure else ""
    )
    return rows, note, {kind for reader in readers for kind in reader.guessed}


def _date_reader(extracts: Sequence[Extract], census: Census) -> DateReader:
    dated = [
        (one, name)
        for one in extracts
        for name in ("leaving_date", "start_date", "rehire_date", "row_date")
        if one.heading(name)
    ]
    headings = " and ".join(dict.fromkeys(f"'{one.heading(name)}'" for one, name in dated))
    cells = [cell for one, name in dated for cell in one.values_of(name)]
    if not cells:
        return DateReader.settled_by([], census.as_of, None, "")
    reading = census.readings.read(OPTION, DATES, allowed=tuple(DAY_ORDERS))
    try:
        reader = DateReader.settled_by(cells, census.as_of, DAY_ORDERS.get(reading.value), headings)
    except AmbiguousDatesError as error:
        guess = census.readings.ask(reading, str(error), next(iter(DAY_ORDERS)), A_RATE)
        return DateReader.settled_by(cells, census.as_of, DAY_ORDERS[guess], headings)
    reading.found = "As the dates show"
    return reader


def _count(
    extracts: Sequence[Extract], rows: list[list[Person]], census: Census, years: float | None, is_count_given: bool
) -> People:
    main = max(range(len(extracts)), key=lambda index: (not extracts[index].are_leavers, len(rows[index])))
    reading = census.readings.read(OPTION, SHAPE, shapes.shape_of(extracts[main], rows[main]), shapes.SHAPES)
    if not reading.chosen:
        try:
            if reading.value in (shapes.SNAPSHOTS, shapes.HISTORY):
                shapes.check_for_a_timesheet(extracts[main], rows[main])
            if not is_count_given:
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
        ask_about_stale_statuses(everyone, census.as_of, census.readings)
        people = count_rows(everyone, census.as_of, shape == shapes.GROUPS)
        if "leaving_date" in extracts[main].columns:  # a leaver whose end is still open
            people.disagreements += sum(one.left_on is None for one in people.leavers)
    else:
        people = count_timelines(everyone, census.as_of, shape == shapes.SNAPSHOTS, years)
    apart = ", with leavers on a sheet of their own" if any(one.are_leavers for one in extracts) else ""
    people.notes.insert(0, f"The export's shape: {shape.lower()}{apart}.")
    return people


def _add_notes(census: Census, sheets: list[list[Person]]) -> None:
    people, days = census.people, dates_in([one for rows in sheets for one in rows], census.as_of)
    census.end = last_day(days, census.as_of)
    if people.disagreements:
        people.notes.append(
            f"Status and dates disagree for {people.disagreements:,} of the people, as with a rehire or an open end. "
            "The status decides."
        )
    if unassigned := sum(one.count for one in people.staff if UNASSIGNED in one.practice):
        people.notes.append(f"{unassigned:g} staff have no industry or line, and are under '{UNASSIGNED}'.")
    if (age := (census.as_of - census.end).days / DAYS_A_YEAR) > 1:
        age_in_words = f"{math.floor(age)} years" if age >= 2 else f"{12 * age:.0f} months"
        people.notes.append(
            f"The newest date in the export is {age_in_words} old ({census.end:%B %Y}). Is it today's export?"
        )


def _check_count(census: Census) -> None:
    """Rows that an answer would mend have been asked about."""
    people = census.people
    lost, counted = people.lost, sum(one.count for one in people.everyone)
    if any(one.count > 2 for one in people.everyone) and not all(skip.has_count for skip in people.skipped):
        census.get_stuck("A group's count can't be read, so any number may be missing. Mend it, with 0 for nobody.")
    elif people.awaits_an_answer:
        census.is_stuck = True
    elif lost > MOST_LOST * (lost + counted):
        text = f"{lost:,.10g} of {lost + counted:,.10g} people are unaccounted for, for the reasons under Skipped."
        census.get_stuck(f"{text} Check the columns, or mend the export.", COLUMN)
    elif not any(one.count for one in people.staff):
        raise QuestionError("No row of the roster is a member of staff. Check the columns and the statuses.")
