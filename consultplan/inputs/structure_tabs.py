"""This module reads a firm's grades, its practices and today's staff."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable
from itertools import product
from typing import NamedTuple

import numpy as np

from .. import schema
from ..errors import Address, InputError, Problem, Problems, Severity
from ..model.arrays import Floats
from ..model.firm import Practice
from ..schema import GRADE, HEADCOUNT, INDUSTRY, LEVEL, LINE, Column, Tab
from .names import did_you_mean, key
from .settings_tab import Settings
from .structure import GENERAL, Structure
from .tables import InputTable, InputTables, Row

# A practice exists if a row of one of these tabs names it in full.
_NAMING_TABS = (schema.STAFF, schema.DEMAND, schema.TEAM_MIX)

# Looking for a like name is slow, so only this many new practices get a guess.
_MOST_GUESSES = 50


class _Mention(NamedTuple):
    """A row names a practice in full, in a spelling of its own."""

    tab: Tab
    row: Row
    industry: str
    line: str


def read_structure(tables: InputTables, problems: Problems) -> Structure:
    """Return the firm's grades and practices. Raise InputError if they are too many."""
    grades = _read_grades(tables[schema.GRADES], problems)
    practices = _read_practices(tables, problems)
    return Structure(grades, practices)


def read_staff(table: InputTable, structure: Structure, problems: Problems) -> Floats:
    """Return today's headcounts, by [practice, grade]."""
    headcounts: dict[tuple[int, int], list[float]] = {}
    for row in table.rows:
        if HEADCOUNT not in row.values:
            continue
        part = structure.slice_of(row, problems, strict=True)
        if part is None:
            continue
        people = row.number(HEADCOUNT)
        places = list(product(structure.practices_in(part), structure.grades_in(part)))
        if len(places) > 1 and people > 0:
            problems.warn(
                row.where,
                f"A blank key means each, so this row puts {people:g} people in each "
                f"of {len(places)} places. Fill in every key if it is about one.",
            )
        for place in places:
            headcounts.setdefault(place, []).append(people)

    opening = np.zeros((len(structure.practices), len(structure.grades)))
    for place, terms in headcounts.items():
        # This sum is the same in any order of rows.
        opening[place] = round(math.fsum(terms), 9)
    everyone = np.nansum(opening)
    _refuse_beyond(everyone, "people", most=schema.MOST_PEOPLE, where=table.where)
    return opening


def check_places(structure: Structure, settings: Settings) -> None:
    """Raise InputError if grades × practices × years is too large to plan."""
    years = len(settings.years) + settings.number(schema.LOOK_AHEAD)
    _refuse_beyond(
        len(structure.grades) * len(structure.practices) * years,
        "grades × practices × years",
        most=schema.MOST_PLACES,
        where=settings.cells[schema.YEARS],
    )


def _refuse_beyond(count: float, what: str, *, most: int, where: Address) -> None:
    if count > most:
        text = (
            f"There are {count:,.0f} {what}, and the limit is {most:,}. "
            "Plan the firm in parts."
        )
        raise InputError([Problem(Severity.ERROR, where, text)])


def _read_grades(table: InputTable, problems: Problems) -> tuple[str, ...]:
    """Return the grades in the order of their levels. Any without one come last."""
    count = len(table.rows)
    _refuse_beyond(count, "grades", most=schema.MOST_GRADES, where=table.where)
    by_name: dict[str, Row] = {}
    by_level: dict[float, Row] = {}
    for row in table.rows:
        name = row.text(GRADE)
        if not name:
            if LEVEL in row.values:
                problems.error(
                    row.cell(GRADE),
                    "This level has no grade. Name it, as anything but 'All'.",
                )
        elif key(name) in by_name:
            problems.error(
                row.cell(GRADE),
                f"'{name}' is also in {by_name[key(name)].where}. Keep one row.",
            )
        else:
            by_name[key(name)] = row
            _claim_level(row, by_level, problems)
    if not by_name and not table.damaged:
        problems.error(
            table.where,
            "There are no grades. Add a row for each, the most junior at level 1.",
        )
    ordered = sorted(by_name.values(), key=_level_of)
    return tuple(row.text(GRADE) for row in ordered)


def _claim_level(row: Row, by_level: dict[float, Row], problems: Problems) -> None:
    """Enter a grade's row in `by_level`, unless its level is missing or taken."""
    if LEVEL not in row.values:
        problems.error(
            row.where,
            f"'{row.text(GRADE)}' has no level. Type one: 1 is the most junior.",
        )
        return
    first = by_level.setdefault(row.number(LEVEL), row)
    if first is not row:
        problems.error(
            row.cell(LEVEL),
            f"This level is also in {first.cell(LEVEL)}. Give each its own.",
        )


def _level_of(row: Row) -> float:
    return float(row.values.get(LEVEL, math.inf))


def _read_practices(tables: InputTables, problems: Problems) -> tuple[Practice, ...]:
    """Return the practices in alphabetical order."""
    mentions = _mentions(tables)
    industries = _usual_spellings(mention.industry for mention in mentions)
    lines = _usual_spellings(mention.line for mention in mentions)
    first_mentions: dict[Practice, _Mention] = {}
    for mention in mentions:
        practice = Practice(industries[key(mention.industry)], lines[key(mention.line)])
        first_mentions.setdefault(practice, mention)

    staff = tables[schema.STAFF]
    count = len(first_mentions)
    _refuse_beyond(count, "practices", most=schema.MOST_PRACTICES, where=staff.where)
    if not staff.damaged:
        _warn_of_practices_without_staff(first_mentions, problems)
        if not first_mentions:
            problems.error(
                staff.where,
                "There are no staff. Add a row for each grade, with its practice if "
                "there are several.",
            )
    return tuple(sorted(first_mentions, key=lambda names: tuple(map(key, names))))


def _mentions(tables: InputTables) -> list[_Mention]:
    """Return the rows that name a practice in full, those of Staff first."""
    usual_industry = _name_for_a_blank(tables, INDUSTRY)
    usual_line = _name_for_a_blank(tables, LINE)
    mentions = []
    for tab in _NAMING_TABS:
        for row in tables[tab].rows:
            industry = row.text(INDUSTRY) or usual_industry
            line = row.text(LINE) or usual_line
            if industry and line:
                mention = _Mention(tab=tab, row=row, industry=industry, line=line)
                mentions.append(mention)
    return mentions


def _name_for_a_blank(tables: InputTables, column: Column) -> str:
    """Return General if the firm never fills in this key, and otherwise no name."""
    for tab in _NAMING_TABS:
        if any(row.text(column) for row in tables[tab].rows):
            return ""
    return GENERAL


def _usual_spellings(names: Iterable[str]) -> dict[str, str]:
    """Return the commonest spelling of each name, by its key.

    On a tie, one with mixed case wins.
    """
    counts = Counter(names)

    def preference(name: str) -> tuple[int, bool, str]:
        has_mixed_case = name not in (name.upper(), name.lower())
        return counts[name], has_mixed_case, name

    # The best spelling comes last, and so replaces the others.
    return {key(name): name for name in sorted(counts, key=preference)}


def _warn_of_practices_without_staff(
    first_mentions: dict[Practice, _Mention], problems: Problems
) -> None:
    staffed = []
    unstaffed = []
    for practice, mention in first_mentions.items():
        if mention.tab is schema.STAFF:
            staffed.append(str(practice))
        else:
            unstaffed.append(practice)
    for count, practice in enumerate(unstaffed):
        guess = did_you_mean(str(practice), staffed) if count < _MOST_GUESSES else ""
        problems.warn(
            first_mentions[practice].row.cell(LINE),
            f"{practice} isn't on the Staff tab: a new practice, or a typing "
            f"slip.{guess}",
        )
