"""This module reads the Scenarios tab: named lists of changes, and combinations."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from itertools import pairwise, product

from .. import schema
from ..errors import Address, InputError, Problem, Problems, Severity
from ..schema import BASE, ChangeKind, Column, Kind
from .names import key, slip_for
from .scenarios import Change
from .structure import Structure
from .tables import InputTable, Row


@dataclass
class Definition:
    """A definition is a scenario as it is typed, before its firm is built.

    Attributes:
        name: The scenario's name.
        where: The first cell that names it.
        factor: The key of the factor that it is an alternative of, or "" if none.
        changes: A change for each of its rows that could be read.
        problems: What is wrong with its rows. That stops no other scenario.
    """

    name: str
    where: Address
    factor: str = ""
    changes: list[Change] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    @property
    def own_changes(self) -> list[Change]:
        """Return the changes, without those that name its parent."""
        return [
            change for change in self.changes if change.parameter is not schema.BASED_ON
        ]

    @property
    def based_on(self) -> list[Change]:
        """Return the changes that name its parent."""
        return [
            change for change in self.changes if change.parameter is schema.BASED_ON
        ]


def read_definitions(
    table: InputTable, structure: Structure, problems: Problems, *, combine: bool
) -> list[Definition]:
    """Return the scenarios that the tab defines. Raise InputError if they are too many.

    With `combine`, scenarios that have a Factor are alternatives, and make way for
    every combination of one from each factor.
    """
    problems_by_row: dict[tuple[str, int], list[Problem]] = {}
    for problem in problems:
        problems_by_row.setdefault(_row_of(problem.where), []).append(problem)

    typed: dict[tuple[str, str], Definition] = {}
    for row in table.rows:
        if not _names_a_scenario(row, problems):
            continue
        name = row.text(schema.SCENARIO)
        factor = key(row.text(schema.FACTOR)) if combine else ""
        if (name, factor) not in typed:
            typed[name, factor] = Definition(name, row.cell(schema.SCENARIO), factor)
        definition = typed[name, factor]
        row_problems = Problems(problems_by_row.get(_row_of(row.where), []))
        if change := _read_change(row, structure, row_problems):
            definition.changes.append(change)
        definition.problems.extend(row_problems)

    definitions = _with_factors_filled(list(typed.values()))
    definitions = _combined(definitions, table.where)
    _check_names(definitions, problems)
    return definitions


def _row_of(cell: Address) -> tuple[str, int]:
    return cell.sheet, cell.row


def _names_a_scenario(row: Row, problems: Problems) -> bool:
    """Return whether a row has a name that a scenario may have, and report if not."""
    name = row.text(schema.SCENARIO)
    if not name:
        fault = "This row names no scenario"
    elif key(name) == key(BASE):
        fault = f"'{BASE}' is the input as typed"
    else:
        return True
    problems.error(
        row.cell(schema.SCENARIO), f"{fault}. Give the scenario a name of its own."
    )
    return False


def _read_change(row: Row, structure: Structure, problems: Problems) -> Change | None:
    """Return a row's change, if it has one. `problems` are this row's alone."""
    name = row.text(schema.PARAMETER)
    if problems.errors or not name:
        return None
    if schema.SCENARIO_VALUE not in row.values:
        problems.error(
            row.cell(schema.PARAMETER), f"{name} has no value in this row. Type one."
        )
        return None
    parameter = schema.PARAMETER_BY_NAME[name]
    _check_keys(row, parameter, problems)
    multiplies = _multiplies(row, parameter, problems)
    part = structure.slice_of(row, problems, strict=True)
    if part is None or problems.errors:
        return None
    return Change(
        parameter=parameter,
        value=row.values[schema.SCENARIO_VALUE],
        multiplies=multiplies,
        part=part,
        cell=row.cell(schema.SCENARIO_VALUE),
        onwards=row.text(schema.YEAR).endswith(schema.ONWARDS),
    )


def _check_keys(row: Row, parameter: Column, problems: Problems) -> None:
    """Report each key of the row that the parameter's own tab doesn't have."""
    tab = schema.PARAMETERS[parameter]
    for column in schema.KEYS:
        if column in row.values and column not in tab.keys:
            problems.error(
                row.cell(column),
                f"{parameter.name} doesn't depend on the {column.name.lower()}. "
                "Clear this cell.",
            )


def _multiplies(row: Row, parameter: Column, problems: Problems) -> bool:
    """Return whether a row multiplies, and report if that doesn't suit its parameter.

    A lever multiplies even if the cell under Change is blank.
    """
    typed = row.text(schema.CHANGE)
    cell = row.cell(schema.CHANGE)
    if schema.PARAMETERS[parameter] is schema.LEVERS:
        if typed == ChangeKind.SET:
            problems.error(
                cell,
                f"{parameter.name} only multiplies. Choose Multiply: 1.05 is 5% more.",
            )
        return True
    multiplies = typed == ChangeKind.MULTIPLY
    if multiplies and (parameter.is_text or parameter.kind is Kind.YEAR):
        problems.error(cell, f"{parameter.name} can't be multiplied. Choose Set.")
    return multiplies


def _with_factors_filled(definitions: list[Definition]) -> list[Definition]:
    """Join rows that have no factor to the one alternative of the same name, if any.

    An alternative then needs its factor on only one of its rows.
    """
    alternatives: dict[str, list[Definition]] = {}
    for definition in definitions:
        if definition.factor:
            alternatives.setdefault(definition.name, []).append(definition)
    kept = []
    for definition in definitions:
        namesakes = alternatives.get(definition.name, [])
        if not definition.factor and len(namesakes) == 1:
            namesakes[0].changes.extend(definition.changes)
            namesakes[0].problems.extend(definition.problems)
        else:
            kept.append(definition)
    return kept


def _combined(definitions: list[Definition], where: Address) -> list[Definition]:
    """Return the scenarios that have no factor, and then every combination."""
    alone = []
    by_factor: dict[str, list[Definition]] = {}
    for definition in definitions:
        if definition.factor:
            by_factor.setdefault(definition.factor, []).append(definition)
        else:
            alone.append(definition)

    combinations = math.prod(map(len, by_factor.values())) if by_factor else 0
    count = len(alone) + combinations
    if count > schema.MOST_SCENARIOS:
        text = (
            f"This makes {count:,} scenarios, and the limit is "
            f"{schema.MOST_SCENARIOS}. Remove some."
        )
        raise InputError([Problem(Severity.ERROR, where, text)])
    if not by_factor:
        return alone
    return alone + [_combination(picks) for picks in product(*by_factor.values())]


def _combination(picks: tuple[Definition, ...]) -> Definition:
    return replace(
        picks[0],
        name=" ".join(pick.name for pick in picks),
        changes=[change for pick in picks for change in pick.changes],
        problems=[problem for pick in picks for problem in pick.problems],
    )


def _check_names(definitions: list[Definition], problems: Problems) -> None:
    """Report names that are the same, and those that were probably meant to be."""
    for before, definition in pairwise(definitions):
        if _is_a_slip_for(definition, before):
            _warn_of_two_spellings(definition, before, problems)
    first_by_key: dict[str, Definition] = {}
    for definition in definitions:
        first = first_by_key.setdefault(key(definition.name), definition)
        if first is definition:
            continue
        if first.name == definition.name:
            problems.error(
                definition.where,
                f"Two scenarios get the name '{definition.name}': see {first.where}. "
                "Rename one.",
            )
        else:
            _warn_of_two_spellings(definition, first, problems)


def _warn_of_two_spellings(
    definition: Definition, other: Definition, problems: Problems
) -> None:
    problems.warn(
        definition.where,
        f"'{definition.name}' and '{other.name}' are two scenarios. "
        "Spell them alike if they are one.",
    )


def _is_a_slip_for(definition: Definition, other: Definition) -> bool:
    """Return whether a scenario has nearly another's name, and goes on from its rows.

    Real alternatives change the same thing in two ways.
    """
    if definition.factor or definition.based_on:
        return False
    if not _differ_by_a_slip(definition.name, other.name):
        return False
    changed = {(change.parameter, change.part) for change in definition.changes}
    return changed.isdisjoint(
        (change.parameter, change.part) for change in other.changes
    )


def _differ_by_a_slip(name: str, other: str) -> bool:
    """Return whether two names differ in just one word, and there only by a slip."""
    words = key(name).split()
    other_words = key(other).split()
    if len(words) != len(other_words):
        return False
    pairs = zip(words, other_words, strict=True)
    differing = [(word, other_word) for word, other_word in pairs if word != other_word]
    if len(differing) != 1:
        return False
    word, other_word = differing[0]
    return slip_for(word, [other_word]) is not None
