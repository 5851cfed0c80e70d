"""Counts of an export's dated moves: those agreed for the future, and those of the last calendar year."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, timedelta

from ... import schema
from ...model.firm import Practice
from ...schema import Column
from ..people import CHANGES_GRADE, JOINS, LEAVES, People, Person
from ..reading.vocabulary import LAID_OFF

Counts = dict[tuple[Practice, str, int], dict[Column, float]]  # by practice, grade and year, and then by column
_FURTHEST = timedelta(731)  # a later date is a plan to retire or a contract's end, and no notice
_NEARLY_OVER = timedelta(45)  # of a year


def known_moves(people: People, as_of: date, first_year: int) -> Counts:
    """Those before the first year count in it, as Staff is of the as-of date."""
    return _counts(
        (column, move.person, max(move.day.year, first_year))
        for kind, column in ((JOINS, schema.JOINING), (LEAVES, schema.LEAVING))
        for move in people.moved(kind, as_of, as_of + _FURTHEST)
    )


def actuals(people: People, grades: Sequence[str], end: date) -> Counts:
    """Of the last year that is over, or nearly. A column that the export has no evidence for is left out."""
    year = (end + _NEARLY_OVER).year - 1
    span = date(year - 1, 12, 31), min(date(year, 12, 31), end)
    found = [(schema.ACTUAL_HIRES, one.person) for one in people.moved(JOINS, *span)]
    found += [
        (schema.ACTUAL_DISMISSALS if one.person.reason == LAID_OFF else schema.ACTUAL_EXITS, one.person)
        for one in people.moved(LEAVES, *span)
    ]
    changes = [(one.person, one.grade_before) for one in people.moved(CHANGES_GRADE, *span)]
    if people.outcomes is None and abs(end - date(year, 12, 31)) <= _NEARLY_OVER:  # a year ago is that year's start
        changes = [(one, one.previous_grade) for one in people.staff if one.previous_grade]
    found += [
        (schema.ACTUAL_PROMOTIONS, one) for one, before in changes if grades.index(one.grade) > grades.index(before)
    ]
    counts = _counts((column, person, year) for column, person in found)
    columns = {column for column, _ in found} | (
        {schema.ACTUAL_DISMISSALS} if any(column == schema.ACTUAL_EXITS for column, _ in found) else set()
    )
    places = [*counts, *((one.practice, one.grade, year) for one in people.staff)] if found else []
    return {
        place: dict.fromkeys(sorted(columns, key=str), 0.0) | counts.get(place, {}) for place in dict.fromkeys(places)
    }


def _counts(moves: Iterable[tuple[Column, Person, int]]) -> Counts:
    counts: Counts = defaultdict(dict)
    for column, person, year in moves:
        row = counts[person.practice, person.grade, year]
        row[column] = round(row.get(column, 0) + person.count, 6)
    return dict(counts)
