"""The Own plan tab. A blank industry or line means their sum, a blank year each year, and every row holds."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from .. import schema
from ..errors import Problems
from ..model.limits import OWN_PLAN_KINDS, Limit
from ..schema import OWN_NUMBERS, Column
from .limits_tab import limit_of
from .resolve import Resolver, TypedValue
from .scenarios import Change, Definition
from .structure import Slice, Structure
from .tables import InputTable

OwnRows = dict[Column, list[TypedValue]]  # by column
_MOVES = tuple(schema.OWN_PLAN.column_named(kind) for kind in OWN_PLAN_KINDS)


def own_rows_in(table: InputTable, structure: Structure, problems: Problems) -> OwnRows:
    rows: OwnRows = {column: [] for column in _MOVES}
    for row in (row for row in table.rows if rows.keys() & row.values.keys()):
        if schema.GRADE not in row.values:
            where = table.heading(schema.GRADE)._replace(row=row.where.row)
            problems.error(
                where, "An own plan's numbers are for one grade. Type its Grade."
            )
        elif part := structure.slice_of(row, problems, strict=True):
            for name in (name for name in rows if name in row.values):
                rows[name].append(TypedValue(row.number(name), part, row.cell(name)))
    for one in (
        one
        for one in rows[schema.OWN_PROMOTIONS]
        if one.value and one.part.grade == structure.grades[0]
    ):
        problems.error(
            one.cell,
            f"Promotions count into a grade, and nobody is promoted into {one.part.grade}. Name the grade above.",
        )
    return rows


def with_the_own_plan(
    definitions: list[Definition], table: InputTable, problems: Problems
) -> list[Definition]:
    """Its rows make a scenario, or join one of that name. Their faults are that scenario's alone."""
    own = [
        one for one in problems if one.where.sheet == table.where.sheet and table.grid
    ]
    if (
        not any(row.values.keys() & _MOVES for row in table.rows)
        and not Problems(own).errors
    ):
        return definitions
    named = next((one for one in definitions if one.name == schema.OWN_PLAN.name), None)
    definition = named or Definition(schema.OWN_PLAN.name, table.where)
    definition.changes.append(Change(OWN_NUMBERS, "", cell=table.where))
    definition.problems.extend(own)
    return definitions if named else [definition, *definitions]


def own_numbers(
    rows: OwnRows, resolver: Resolver, whole_people: bool, problems: Problems
) -> tuple[Limit, ...]:
    """In the order in which they are applied: promotions, dismissals and hires, and the narrowest first."""
    numbers: list[Limit] = []
    for name, entries in rows.items():
        for one in (one for one in entries if whole_people and one.value % 1 > 0):
            problems.error(
                one.cell,
                f"{name} is {one.value:g}, and Rounding is Whole people. Type a whole number.",
            )
        found = [
            (limit_of(name, one, resolver), one)
            for one in _by_year(name, entries, resolver.years, problems)
        ]
        found.sort(
            key=lambda pair: (len(pair[0].practices), pair[0].year, -pair[0].grades[0])
        )
        _check_sums(found, problems)
        numbers += [limit for limit, _ in found]
    return tuple(numbers)


def _by_year(
    name: Column,
    entries: Sequence[TypedValue],
    years: tuple[int, ...],
    problems: Problems,
) -> list[TypedValue]:
    """A row with a year wins over one without."""
    chosen: dict[Slice, TypedValue] = {}
    for entry in sorted(entries, key=lambda one: one.part.specificity):
        for part in (
            entry.part._replace(year=year)
            for year in years
            if entry.part.year in (None, year)
        ):
            other = chosen.get(part, entry)
            if other.part == entry.part and other.value != entry.value:
                problems.error(
                    entry.cell,
                    f"{other.cell} gives other {name} for {entry.part.words()}. Keep one.",
                )
            chosen[part] = entry
    return [entry._replace(part=part) for part, entry in chosen.items()]


def _check_sums(found: list[tuple[Limit, TypedValue]], problems: Problems) -> None:
    """A sum must have room for the rows that lie within it."""
    together: dict[tuple[int, int], list[tuple[set[int], TypedValue]]] = {}
    for limit, entry in found:
        together.setdefault((limit.grades[0], limit.year), []).append(
            (set(limit.practices), entry)
        )
    for rows in together.values():
        for (first, one), (second, other) in combinations(rows, 2):
            if first & second and not first <= second:
                problems.error(
                    other.cell,
                    f"This overlaps {one.cell}. Type sums by industry or by line, not both.",
                )
        for at, (practices, entry) in enumerate(rows):
            left, typed = set(practices), 0.0
            for inner, one in reversed(rows[:at]):
                left, typed = (
                    (left - inner, typed + one.value)
                    if inner <= left
                    else (left, typed)
                )
            if typed > entry.value + 1e-9 or (not left and typed < entry.value - 1e-9):
                problems.error(
                    entry.cell,
                    f"This sum is {entry.value:g}, and its practices' own rows have {typed:g}. Make them agree.",
                )
