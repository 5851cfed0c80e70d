"""The Scenarios tab: named lists of changes to Base, and their combinations."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise, product

from .. import schema
from ..errors import Address, InputError, Problem, Problems, Severity
from ..schema import BASE, KEYS, OWN_NUMBERS, PARAMETERS, Column, Kind, Value
from .names import key, slip_for
from .structure import Slice, Structure
from .tables import InputTable, Row
from .values import shown

_SPELL_ALIKE = "Spell them alike if they are one."


@dataclass(frozen=True)
class Change:
    parameter: Column
    value: Value
    multiplies: bool = False
    part: Slice = field(default_factory=Slice)
    cell: Address = field(default_factory=lambda: Address(schema.SCENARIOS.name))
    onwards: bool = False  # also in all years after its own

    generation: int = 0  # how many scenarios lie between its own and Base. Each generation acts on the one before

    def as_row(self, scenario: str) -> list[Value | None]:
        keys = (
            *self.part[:-1],
            f"{self.part.year}{schema.ONWARDS}" if self.onwards else self.part.year,
        )
        return [
            scenario,
            self.parameter.name,
            *keys,
            schema.ChangeKind.MULTIPLY.value
            if self.multiplies
            else schema.ChangeKind.SET.value,
            self.value,
            None,
        ]

    def __str__(self) -> str:
        if self.parameter == OWN_NUMBERS:
            return OWN_NUMBERS.name
        column = self.parameter
        how = (
            f"× {self.value:g}" if self.multiplies else f"= {shown(self.value, column)}"
        )
        part, since = (
            (self.part._replace(year=None), f" from {self.part.year}")
            if self.onwards
            else (self.part, "")
        )
        return (
            f"{self.parameter} {how}"
            + (f" ({part.words()})" if part.specificity else "")
            + since
        )


def by_generation(changes: Iterable[Change]) -> list[list[Change]]:
    ordered = sorted(changes, key=lambda one: one.generation)
    return [list(same) for _, same in groupby(ordered, lambda one: one.generation)]


def year_by_year(changes: Iterable[Change], years: tuple[int, ...]) -> Iterator[Change]:
    """With a change for each of the years that a `2028+` stands for."""
    for change in changes:
        if change.onwards and change.part.year:
            later = (year for year in years if year >= change.part.year)
            yield from (
                replace(change, part=change.part._replace(year=year), onwards=False)
                for year in later
            )
        else:
            yield change


def in_words(changes: Iterable[Change]) -> str:
    """Changes that differ only in their year are told as one."""
    years: dict[str, list[int | None]] = {}
    for change in changes:
        year = None if change.onwards else change.part.year
        years.setdefault(
            str(
                replace(change, part=change.part._replace(year=None))
                if year
                else change
            ),
            [],
        ).append(year)
    told = []
    for text, found in years.items():
        listed = sorted({year for year in found if year})
        is_run = len(listed) > 2 and listed[-1] - listed[0] == len(listed) - 1
        when = f"{listed[0]}–{listed[-1]}" if is_run else ", ".join(map(str, listed))
        if None in found:
            told.append(text)
        if listed:
            told.append(f"{text} in {when}")
    return "; ".join(told)


@dataclass
class Definition:
    name: str
    where: Address
    factor: str = ""
    changes: list[Change] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    @property
    def own_changes(self) -> list[Change]:
        return [one for one in self.changes if one.parameter != schema.BASED_ON]

    @property
    def based_on(self) -> list[Change]:
        return [one for one in self.changes if one.parameter == schema.BASED_ON]


def read_definitions(
    table: InputTable, structure: Structure, combine: bool, problems: Problems
) -> list[Definition]:
    by_name: dict[tuple[str, str], Definition] = {}
    by_row: dict[tuple[str, int], list[Problem]] = {}
    for problem in problems:
        by_row.setdefault(problem.where[:2], []).append(problem)
    for row in table.rows:
        name, factor = (
            row.text(schema.SCENARIO),
            row.text(schema.FACTOR) if combine else "",
        )
        if not name or key(name) == key(BASE):
            found = (
                f"'{BASE}' is the input as typed"
                if name
                else "This row names no scenario"
            )
            problems.error(
                row.cell(schema.SCENARIO),
                f"{found}. Give the scenario a name of its own.",
            )
            continue
        definition = by_name.setdefault(
            (name, key(factor)),
            Definition(name, row.cell(schema.SCENARIO), key(factor)),
        )
        found_here = Problems(by_row.get(row.where[:2], []))
        change = _change(row, structure, found_here)
        definition.changes.extend([change] if change else [])
        definition.problems.extend(found_here)
    definitions = _combined(_with_factors_filled(list(by_name.values())), table.where)
    _check_names(definitions, problems)
    return definitions


def _change(row: Row, structure: Structure, problems: Problems) -> Change | None:
    parameter, value = row.text(schema.PARAMETER), row.values.get(schema.SCENARIO_VALUE)
    if problems.errors or not parameter:
        return None
    if value is None:
        problems.error(
            row.cell(schema.PARAMETER),
            f"{parameter} has no value in this row. Type one.",
        )
        return None
    column = schema.PARAMETER_BY_NAME[parameter]
    tab = PARAMETERS[column]
    for extra in (one for one in KEYS if one in row.values and one not in tab.keys):
        problems.error(
            row.cell(extra),
            f"{parameter} doesn't depend on the {extra.name.lower()}. Clear this cell.",
        )
    multiplies = (
        row.text(schema.CHANGE) == schema.ChangeKind.MULTIPLY or tab is schema.LEVERS
    )
    if tab is schema.LEVERS and row.text(schema.CHANGE) == schema.ChangeKind.SET:
        problems.error(
            row.cell(schema.CHANGE),
            f"{parameter} only multiplies. Choose Multiply: 1.05 is 5% more.",
        )
    if multiplies and (column.is_text or column.kind is Kind.YEAR):
        problems.error(
            row.cell(schema.CHANGE), f"{parameter} can't be multiplied. Choose Set."
        )
    part = structure.slice_of(row, problems, strict=True)
    if part is None or problems.errors:
        return None
    return Change(
        column,
        value,
        multiplies,
        part,
        row.cell(schema.SCENARIO_VALUE),
        row.text(schema.YEAR).endswith(schema.ONWARDS),
    )


def _with_factors_filled(definitions: list[Definition]) -> list[Definition]:
    """An alternative needs its factor on only one of its rows."""
    owners: dict[str, list[Definition]] = {}
    for one in (one for one in definitions if one.factor):
        owners.setdefault(one.name, []).append(one)
    kept = []
    for one in definitions:
        if one.factor or len(owners.get(one.name, ())) != 1:
            kept.append(one)
        else:
            owners[one.name][0].changes.extend(one.changes)
            owners[one.name][0].problems.extend(one.problems)
    return kept


def _combined(definitions: list[Definition], where: Address) -> list[Definition]:
    alone = [one for one in definitions if not one.factor]
    factors: dict[str, list[Definition]] = {}
    for one in (one for one in definitions if one.factor):
        factors.setdefault(one.factor, []).append(one)
    count = len(alone) + (math.prod(map(len, factors.values())) if factors else 0)
    if count > schema.MOST_SCENARIOS:
        text = f"This makes {count:,} scenarios, and the limit is {schema.MOST_SCENARIOS}. Remove some."
        raise InputError([Problem(Severity.ERROR, where, text)])
    return alone + [
        replace(
            picks[0],
            name=" ".join(pick.name for pick in picks),
            changes=[change for pick in picks for change in pick.changes],
            problems=[problem for pick in picks for problem in pick.problems],
        )
        for picks in (product(*factors.values()) if factors else ())
    ]


def _is_a_slip_for(one: Definition, other: Definition) -> bool:
    """Nearly its name, and rows that go on from its rows. Real alternatives change the same thing in two ways."""
    own, theirs = (
        {(change.parameter, change.part) for change in each.changes}
        for each in (one, other)
    )
    words, others = key(one.name).split(), key(other.name).split()
    differing = [
        pair for pair in zip(words, others, strict=False) if pair[0] != pair[1]
    ]
    is_alike = (
        len(words) == len(others)
        and len(differing) == 1
        and slip_for(differing[0][0], differing[0][1:])
    )
    return bool(is_alike) and own.isdisjoint(theirs) and not one.factor


def _check_names(definitions: list[Definition], problems: Problems) -> None:
    for before, one in pairwise(definitions):
        if _is_a_slip_for(one, before) and not one.based_on:
            problems.warn(
                one.where,
                f"'{one.name}' and '{before.name}' are two scenarios. {_SPELL_ALIKE}",
            )
    seen: dict[str, Definition] = {}
    for one in definitions:
        other = seen.setdefault(key(one.name), one)
        if other is not one and other.name == one.name:
            problems.error(
                one.where,
                f"Two scenarios get the name '{one.name}': see {other.where}. Rename one.",
            )
        elif other is not one:
            problems.warn(
                one.where,
                f"'{one.name}' and '{other.name}' are two scenarios. {_SPELL_ALIKE}",
            )
