"""Writes a fit to last year into the workbook that is being imported into."""

from __future__ import annotations

import math

from ... import schema
from ...errors import Problems
from ...inputs.assumptions import FITTED, Assumption, assumptions_in
from ...model.arrays import divide
from ...money import in_words
from ...schema import Column, Value
from ..rates.card import HOURS_A_DAY, WORKING_DAYS
from . import fit
from .fit import HOURS, RATES, LastYear
from .target import Target, keys_of

_OTHER_COSTS = "All other costs"


def fit_to(last: LastYear, target: Target) -> list[str]:
    """Returns what was derived, in words."""
    said = []
    if last.growth is not None:
        target.editor(schema.DEMAND).set({schema.GROWTH: last.growth})
    if last.income:
        said.append(_fit_the_income(last.income, target))
    if last.profit is not None and target.has_tab(schema.OVERHEADS):
        said.append(_fit_the_profit(last.profit, target))
    figures = {
        name: one
        for name, one in ((schema.ACTUAL_INCOME, last.income), (schema.ACTUAL_PROFIT, last.profit))
        if one is not None
    }
    if figures and target.has_tab(schema.ACTUALS):
        target.editor(schema.ACTUALS).set({schema.YEAR: float(target.settings.years[0] - 1), **figures})
    target.read()
    return said


def _fit_the_income(income: float, target: Target) -> str:
    today = target.builder().today
    open_to_change = [*assumptions_in(target.tables), *assumptions_in(target.tables, FITTED)]
    # Where both are assumed, the rates are the wilder guess.
    lever = next((name for name in (RATES, HOURS) if any(one.parameter == name for one in open_to_change)), None)
    said = "Project hours and Bill rate are your own, so they stay. The Checks sheet says if they miss the income."
    if lever:
        own = [one for one in open_to_change if one.parameter == lever]
        scale = fit.scale_for(income, today, lever)
        said = fit.what_it_implies(income, today, lever, scale)
        for _ in range(fit.ROUNDS):  # again, where only some grades' are assumed
            if abs(scale - 1) < 1e-6:
                break
            _replace(target, [(one, round(one.row.number(lever) * scale, 4)) for one in own])
            today = target.builder().today
            own = [one for one in assumptions_in(target.tables, FITTED) if one.parameter == lever]
            scale = fit.scale_for(income, today, lever)
    if lever == HOURS and not today.working_hours.any():  # so that the results give that same utilisation
        _set(target, schema.RATES, keys_of(None, None), {schema.WORKING_HOURS: float(WORKING_DAYS * HOURS_A_DAY)})
    _type_the_income(income, target)
    return said


def _type_the_income(income: float, target: Target) -> None:
    """In Base year's money."""
    builder = target.builder()
    today, typed = builder.today, builder.draft((), Problems()).parameters[schema.MAX_INCOME].values[:, 0, 0]
    growth = divide(today.max_income[:, 0], typed, 1)
    for practice, amount in zip(today.practices, fit.shares_of(income, today) / growth, strict=True):
        # Never a cent above what they can bill, which would be work for one more of each grade.
        _set(target, schema.DEMAND, keys_of(None, practice), {schema.MAX_INCOME: math.floor(amount * (1 - 1e-6))})


def _fit_the_profit(profit: float, target: Target) -> str:
    keys: dict[Column, Value | None] = {schema.ITEM: _OTHER_COSTS}
    _set(target, schema.OVERHEADS, keys, {schema.AMOUNT: 0.0})
    amount = fit.other_costs(profit, target.builder().today)
    _set(target, schema.OVERHEADS, keys, {schema.AMOUNT: round(amount)})
    return f"Your profit implies other costs of {in_words(amount)} a year, which go to Overheads."


def _replace(target: Target, values: list[tuple[Assumption, float]]) -> None:
    for one, value in values:
        keys = {column: one.row.values.get(column) for column in one.tab.keys}
        _set(target, one.tab, keys, {one.parameter: value})


def _set(target: Target, tab: schema.Tab, keys: dict[Column, Value | None], values: dict[Column, Value]) -> None:
    target.editor(tab).note(keys, values, FITTED)
