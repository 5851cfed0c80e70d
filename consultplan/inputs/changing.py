"""This module applies a scenario's changes to its settings and to its parameters.

The changes act one generation at a time, and within each, every Set comes before every
Multiply. Limits have rules of their own, which are in limits_tab.py.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ..errors import Problems
from ..schema import Column
from .resolve import Resolved, Resolver, TypedValue
from .scenarios import Change, year_by_year
from .settings_tab import Settings
from .structure import Slice
from .values import BadValueError, check_range

# A list of changes for each generation, starting with that nearest to Base.
Generations = list[list[Change]]

# A parameter that nothing changes has no generations.
ChangesByParameter = defaultdict[Column, Generations]


def changed_settings(
    settings: Settings, generations: Generations, problems: Problems
) -> Settings:
    """Return the settings after the changes. Changes to anything else are ignored."""
    for generation in generations:
        changes = [
            change for change in generation if change.parameter in settings.values
        ]
        if changes:
            settings = _settings_after(settings, changes, problems)
    return settings


def _settings_after(
    before: Settings, changes: Sequence[Change], problems: Problems
) -> Settings:
    """Return the settings after one generation's changes to them."""
    values = dict(before.values)
    cells = dict(before.cells)
    set_already: set[Column] = set()
    for change in sorted(changes, key=lambda change: change.multiplies):
        setting = change.parameter
        value = change.value
        if change.multiplies:
            value = float(values[setting]) * float(value)
            if fault := _fault_of_product(value, setting):
                problems.error(change.cell, fault)
                continue
        elif setting in set_already and value != values[setting]:
            problems.error(
                change.cell,
                f"{cells[setting]} sets {setting.name} to something else. Keep one.",
            )
        set_already.add(setting)
        values[setting] = value
        cells[setting] = change.cell
    return Settings(values, cells)


def by_parameter(
    generations: Generations, years: tuple[int, ...]
) -> ChangesByParameter:
    """Return each parameter's own changes, with a `2028+` spelt out year by year."""
    all_changes: ChangesByParameter = defaultdict(list)
    for generation in generations:
        of_generation: dict[Column, list[Change]] = defaultdict(list)
        for change in year_by_year(generation, years):
            of_generation[change.parameter].append(change)
        for parameter, changes in of_generation.items():
            all_changes[parameter].append(changes)
    return all_changes


def changed_parameter(
    resolved: Resolved,
    generations: Generations,
    *,
    resolver: Resolver,
    problems: Problems,
) -> Resolved:
    """Return a parameter after its changes, which `by_parameter` has picked out."""
    if not generations:
        return resolved
    parameter = generations[0][0].parameter
    is_multiplied = False
    # The factors since the last Set wait here, by slice, and are applied together. A
    # long lineage repeats few slices.
    waiting: dict[Slice, list[Change]] = {}
    for changes in generations:
        sets = [
            TypedValue(float(change.value), change.part, change.cell)
            for change in changes
            if not change.multiplies
        ]
        if sets:
            heading = resolved.cells[-1]
            new = resolver.resolve(parameter, sets, heading=heading, problems=problems)
            resolved = _multiplied(resolved, waiting, resolver).overlaid(new)
            waiting.clear()
        factors = [change for change in changes if change.multiplies]
        for change in sorted(factors, key=lambda change: change.value):
            # The slice moves to the end, so that its cell is the one remembered.
            earlier = waiting.pop(change.part, [])
            waiting[change.part] = [*earlier, change]
            is_multiplied = True
    resolved = _multiplied(resolved, waiting, resolver)
    if is_multiplied:
        _check_extremes(resolved, parameter, problems)
    return resolved


def _multiplied(
    resolved: Resolved, factors: dict[Slice, list[Change]], resolver: Resolver
) -> Resolved:
    for part, changes in factors.items():
        places = resolver.structure.mask(part, resolver.years, resolved.values.shape)
        factor = math.prod(float(change.value) for change in changes)
        resolved = resolved.scaled(factor, places, changes[-1].cell)
    return resolved


def _check_extremes(resolved: Resolved, parameter: Column, problems: Problems) -> None:
    """Report if multiplying has put the least or the greatest value out of range."""
    values = resolved.values
    for position in (np.argmin(values), np.argmax(values)):
        place = [int(index) for index in np.unravel_index(position, values.shape)]
        if fault := _fault_of_product(round(resolved.at(place), 12), parameter):
            problems.error(resolved.cell(place), fault)


def _fault_of_product(value: float, parameter: Column) -> str:
    """Return the error for a multiplied value that is out of range, or else ""."""
    try:
        check_range(value, parameter)
    except BadValueError as error:
        return f"After multiplying, {error}"
    return ""
