"""Fills what an export can't tell with stated assumptions, so that a first plan can be solved."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from ... import schema
from ...inputs.firms import Draft
from ...model.arrays import Floats
from ...model.firm import Practice
from ...schema import Column

YEARS = 3
_PROJECT_HOURS = 1500
_BILLS_TIMES_COST = 2.5
_STEP_IN_PAY = 1.35  # from one grade to the next
_USUAL_RATES = {schema.TURNOVER: 0.15, schema.PROMOTION_ELIGIBILITY: 0.15}
_SHARES_OF_LABOUR_COST = {schema.HIRING_COST: 0.15, schema.DISMISSAL_COST: 0.5}
BASES = {
    schema.PROJECT_HOURS: f"{_PROJECT_HOURS:,} a year",
    schema.LABOUR_COST: f"{_STEP_IN_PAY:g} times the grade below, where too few are paid for a mean",
    schema.BILL_RATE: f"so that a year's project hours bill {_BILLS_TIMES_COST:g} times labour cost",
    schema.MAX_INCOME: "what each practice's staff can bill today",
    **{name: f"{rate:.0%} a year" for name, rate in _USUAL_RATES.items()},
    **{name: f"{share:.0%} of labour cost" for name, share in _SHARES_OF_LABOUR_COST.items()},
}


class Assumed(NamedTuple):
    parameter: Column
    grade: str | None
    practice: Practice | None
    value: float


def working_life(draft: Draft, wanted: Collection[Column]) -> Iterator[Assumed]:
    """A firm that has been planned before may have left a rate out on purpose, so only those `wanted` are filled."""
    size = draft.firm.opening.shape
    yield from _where_missing(draft, schema.PROJECT_HOURS, np.full(size, _PROJECT_HOURS))
    yield from _where_missing(draft, schema.LABOUR_COST, np.broadcast_to(_ladder_of_costs(draft), size))
    for name, rate in (one for one in _USUAL_RATES.items() if one[0] in wanted):
        rates = np.full(size, rate)
        rates[:, -1] *= name != schema.PROMOTION_ELIGIBILITY
        yield from _where_missing(draft, name, rates)


def prices(draft: Draft, wanted: Collection[Column]) -> Iterator[Assumed]:
    cost, hours = draft.firm.labour_cost[:, :, 0], draft.firm.hours_per_head[:, :, 0]
    yield from _where_missing(draft, schema.BILL_RATE, _BILLS_TIMES_COST * cost / np.where(hours > 0, hours, math.inf))
    for name, share in (one for one in _SHARES_OF_LABOUR_COST.items() if one[0] in wanted):
        yield from _where_missing(draft, name, share * cost)


def demand(draft: Draft, wanted: Collection[Column]) -> Iterator[Assumed]:
    firm = draft.firm
    incomes = (firm.opening * firm.income_per_head[:, :, 0]).sum(axis=1)
    for practice, income, typed in zip(firm.practices, incomes, draft.parameters[schema.MAX_INCOME].typed, strict=True):
        if income > 0 and not typed.any():
            # Never a cent above, which would be work for one more of each grade.
            yield Assumed(schema.MAX_INCOME, None, practice, math.floor(income * 100 + 1e-4) / 100)


def _ladder_of_costs(draft: Draft) -> Floats:
    """Each grade's cost, from the nearest grade that has one."""
    costs: Floats = draft.firm.labour_cost[:, :, 0].max(axis=0)
    known = np.flatnonzero(costs > 0)
    if not known.size:
        return costs
    levels = np.arange(len(costs))
    between = np.exp(np.interp(levels, known, np.log(costs[known])))
    return np.asarray(between * _STEP_IN_PAY ** (levels - np.clip(levels, known[0], known[-1])))


def _where_missing(draft: Draft, name: Column, values: Floats) -> Iterator[Assumed]:
    """One row for a grade that has no value anywhere, and otherwise one for each practice that lacks it."""
    firm, missing = draft.firm, draft.parameters[name].typed.sum(axis=2) == 0
    for g, grade in enumerate(firm.grades):
        places: list[tuple[Practice | None, float]] = [
            (firm.practices[p], values[p, g]) for p in np.flatnonzero(missing[:, g])
        ]
        if missing[:, g].all():
            places = [(None, float(np.average(values[:, g], weights=firm.opening[:, g] + 1e-9)))]
        yield from (Assumed(name, grade, where, float(f"{value:.3g}")) for where, value in places if value > 0)
