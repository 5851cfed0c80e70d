"""This module reads the Own plan tab.

A blank industry or line means their sum, a blank year means each year, and every row
holds.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from .. import schema
from ..errors import Problems
from ..model.limits import OWN_PLAN_KINDS, Limit
from ..schema import Column
from .limits_tab import limit_of
from .resolve import Resolver, TypedValue
from .scenarios import Change
from .scenarios_tab import Definition
from .structure import Slice, Structure
from .tables import InputTable

# The numbers that are typed in each of the tab's columns.
OwnRows = dict[Column, list[TypedValue]]

# The columns, in the order in which their numbers are applied.
_MOVES = tuple(schema.OWN_PLAN.column_named(kind) for kind in OWN_PLAN_KINDS)

# Sums that differ by no more than this many people agree.
_TOLERANCE = 1e-9


class _Number(NamedTuple):
    """A number of one year is held as the model takes it, and as it was typed."""

    limit: Limit
    entry: TypedValue


def own_rows_in(table: InputTable, structure: Structure, problems: Problems) -> OwnRows:
    """Return the numbers that are typed on the tab, by column."""
    rows: OwnRows = {move: [] for move in _MOVES}
    for row in table.rows:
        moves = [move for move in _MOVES if move in row.values]
        if not moves:
            continue
        if schema.GRADE not in row.values:
            problems.error(
                table.heading(schema.GRADE)._replace(row=row.where.row),
                "An own plan's numbers are for one grade. Type its Grade.",
            )
        elif part := structure.slice_of(row, problems, strict=True):
            for move in moves:
                rows[move].append(TypedValue(row.number(move), part, row.cell(move)))
    for entry in rows[schema.OWN_PROMOTIONS]:
        if entry.value and entry.part.grade == structure.grades[0]:
            problems.error(
                entry.cell,
                "Promotions count into a grade, and nobody is promoted into "
                f"{entry.part.grade}. Name the grade above.",
            )
    return rows


def with_the_own_plan(
    definitions: list[Definition], table: InputTable, problems: Problems
) -> list[Definition]:
    """Return the scenarios, with one for the own plan if the tab has numbers or errors.

    Its rows make a scenario named Own plan, or join one of that name. Their faults are
    that scenario's alone.
    """
    if table.grid is None:
        return definitions
    tab_problems = Problems(
        problem for problem in problems if problem.where.sheet == table.where.sheet
    )
    has_numbers = any(row.values.keys() & _MOVES for row in table.rows)
    if not has_numbers and not tab_problems.errors:
        return definitions

    name = schema.OWN_PLAN.name
    namesakes = [definition for definition in definitions if definition.name == name]
    own_plan = namesakes[0] if namesakes else Definition(name, table.where)
    own_plan.changes.append(Change(schema.OWN_NUMBERS, "", cell=table.where))
    own_plan.problems.extend(tab_problems)
    return definitions if namesakes else [own_plan, *definitions]


def own_numbers(
    rows: OwnRows, resolver: Resolver, problems: Problems, *, whole_people: bool
) -> tuple[Limit, ...]:
    """Return the own plan's numbers, in the order in which they are applied.

    That is promotions, dismissals and then hires, each with the narrowest first.
    """
    limits: list[Limit] = []
    for move, entries in rows.items():
        if whole_people:
            _check_whole(move, entries, problems)
        by_year = _by_year(move, entries, years=resolver.years, problems=problems)
        numbers = [_Number(limit_of(move, entry, resolver), entry) for entry in by_year]
        numbers.sort(key=_narrowest_first)
        _check_sums(numbers, problems)
        limits += [number.limit for number in numbers]
    return tuple(limits)


def _narrowest_first(number: _Number) -> tuple[int, int, int]:
    """Order by the count of practices, then by year, then from the top grade down."""
    limit = number.limit
    return len(limit.practices), limit.year, -limit.grades[0]


def _check_whole(
    move: Column, entries: Sequence[TypedValue], problems: Problems
) -> None:
    for entry in entries:
        if entry.value % 1 > 0:
            problems.error(
                entry.cell,
                f"{move.name} is {entry.value:g}, and Rounding is Whole people. "
                "Type a whole number.",
            )


def _by_year(
    move: Column,
    entries: Sequence[TypedValue],
    *,
    years: tuple[int, ...],
    problems: Problems,
) -> list[TypedValue]:
    """Return entries of one year each. A row with a year wins over one without."""
    chosen: dict[Slice, TypedValue] = {}
    for entry in sorted(entries, key=lambda entry: entry.part.specificity):
        for part in entry.part.year_by_year(years):
            other = chosen.get(part, entry)
            if other.part == entry.part and other.value != entry.value:
                problems.error(
                    entry.cell,
                    f"{other.cell} gives other {move.name} for {entry.part.words()}. "
                    "Keep one.",
                )
            chosen[part] = entry
    return [entry._replace(part=part) for part, entry in chosen.items()]


def _check_sums(numbers: list[_Number], problems: Problems) -> None:
    """Check the numbers of each grade and year, narrowest first, against each other."""
    by_grade_and_year: dict[tuple[int, int], list[_Number]] = {}
    for number in numbers:
        grade_and_year = (number.limit.grades[0], number.limit.year)
        by_grade_and_year.setdefault(grade_and_year, []).append(number)
    for group in by_grade_and_year.values():
        sums = [(set(limit.practices), entry) for limit, entry in group]
        _check_overlaps(sums, problems)
        _check_room(sums, problems)


def _check_overlaps(
    sums: list[tuple[set[int], TypedValue]], problems: Problems
) -> None:
    """Report two sums that share practices, unless one lies within the other."""
    for (narrower, other), (wider, entry) in combinations(sums, 2):
        if narrower & wider and not narrower <= wider:
            problems.error(
                entry.cell,
                f"This overlaps {other.cell}. Type sums by industry or by line, not "
                "both.",
            )


def _check_room(sums: list[tuple[set[int], TypedValue]], problems: Problems) -> None:
    """Report a sum that is less than the rows within it, or that they can't reach."""
    for index, (practices, entry) in enumerate(sums):
        free_practices = set(practices)
        typed_within = 0.0
        # With the widest first, a row that lies within another isn't counted twice.
        for inner_practices, inner in reversed(sums[:index]):
            if inner_practices <= free_practices:
                free_practices -= inner_practices
                typed_within += inner.value
        is_passed = typed_within > entry.value + _TOLERANCE
        is_short = typed_within < entry.value - _TOLERANCE
        if is_passed or (is_short and not free_practices):
            problems.error(
                entry.cell,
                f"This sum is {entry.value:g}, and its practices' own rows have "
                f"{typed_within:g}. Make them agree.",
            )
