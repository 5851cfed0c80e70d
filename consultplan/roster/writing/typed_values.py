"""Sets an import's estimates beside what the user has typed, which stays unless they agree."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ... import schema
from ...inputs.firms import Draft
from ...inputs.values import shown
from ...model.arrays import Floats
from ...report.blocks import Entry
from ...schema import Column
from ..census import Census
from ..rates.estimates import ENOUGH_FOR_A_RATE, Estimate
from ..reading.readings import KEEP, OPTION, OVERHEAD, REPLACE, TYPED, TYPED_VALUES, Readings

_COST = schema.LABOUR_COST
_LIKELY_OVERHEAD = 1, 3


@dataclass
class Disagreements:
    readings: Readings
    rows: list[list[Entry]] = field(default_factory=list)  # what, theirs, ours, and which is taken
    kept: int = 0  # how many of those stay as they were typed

    def may_write(self, what: str, column: Column, theirs: float | None, ours: float) -> bool:
        if theirs is None:
            return True
        both = [shown(round(one, 4), column) for one in (theirs, ours)]
        if both[0] == both[1]:
            return False
        for_all = self.readings.read(OPTION, TYPED_VALUES, KEEP, (KEEP, REPLACE), "For all that differ").value
        reading = self.readings.read(
            TYPED, what, for_all, (KEEP, REPLACE), f"Yours: {both[0]}. The import's: {both[1]}"
        )
        self.rows.append([what, *both, "Replaced" if reading.value == REPLACE else "Yours stays"])
        if reading.value != REPLACE:
            self.kept += 1
        return reading.value == REPLACE


def typed_for(one: Estimate, draft: Draft) -> float | None:
    """The mean over today's staff of what the tabs hold there, if anything."""
    firm, resolved = draft.firm, draft.parameters[one.parameter]
    places = np.outer(
        [one.practice in (None, own) for own in firm.practices], [one.grade == own for own in firm.grades]
    )
    typed = places & resolved.typed[:, :, 0]
    return (
        float(np.average(resolved.values[:, :, 0][typed], weights=firm.opening[typed] + 1e-9)) if typed.any() else None
    )


def weighed(one: Estimate, typed: float | None) -> Estimate:
    """A rate from few people is drawn towards the typed one, or else towards the firm's own."""
    if one.person_years >= ENOUGH_FOR_A_RATE:
        return one
    own = one.person_years / ENOUGH_FOR_A_RATE
    prior, whose = (one.firm_wide, "the firm's") if typed is None else (typed, "your")
    basis = f"{one.basis}. That is few, so {one.value:.1%} is drawn towards {whose} {prior:.1%}"
    return one._replace(value=round(own * one.value + (1 - own) * prior, 4), basis=basis)


def in_their_terms(census: Census, draft: Draft) -> list[Estimate]:
    """With costs in Base year's money, and on the footing of those that are typed."""
    costs = [_in_base_year(one, census.as_of.year, draft) for one in census.estimates if one.parameter == _COST]
    factor = 1.0 if census.readings.chosen(OPTION, OVERHEAD) else _overhead_implied(costs, draft)
    if factor != 1:
        census.readings.read(OPTION, OVERHEAD).chosen = f"{factor:g}"  # so that it is kept for next year
    implied = f", × the overhead factor of {factor:g} that your costs imply" * (factor != 1)
    costs = [one._replace(value=round(one.value * factor), basis=one.basis + implied) for one in costs]
    return [*(weighed(one, typed_for(one, draft)) for one in census.estimates if one.parameter != _COST), *costs]


def _in_base_year(cost: Estimate, paid_in: int, draft: Draft) -> Estimate:
    base_year, grade = draft.settings.base_year, draft.firm.grades.index(cost.grade)
    rises: Floats = draft.parameters[schema.COST_GROWTH].values[:, grade, 0]
    grown = (1 + float(rises.mean())) ** max(min(paid_in, draft.firm.years[0]) - base_year, 0)
    return (
        cost if grown == 1 else cost._replace(value=cost.value / grown, basis=f"{cost.basis}, in {base_year}'s money")
    )


def _overhead_implied(costs: Sequence[Estimate], draft: Draft) -> float:
    staff = dict(zip(draft.firm.grades, draft.firm.opening.sum(axis=0), strict=True))
    pairs = [
        (typed * staff[one.grade], one.value * staff[one.grade])
        for one in costs
        if one.practice is None and (typed := typed_for(one, draft))
    ]
    factor = sum(typed for typed, _ in pairs) / (sum(pay for _, pay in pairs) or 1)
    return round(float(factor), 2) if _LIKELY_OVERHEAD[0] < factor <= _LIKELY_OVERHEAD[1] else 1.0


def to_write(estimates: Sequence[Estimate], draft: Draft, disagreements: Disagreements) -> list[Estimate]:
    return [
        one
        for one in estimates
        if disagreements.may_write(
            ", ".join(filter(None, [one.parameter.name, one.grade, one.practice and str(one.practice)])),
            one.parameter,
            typed_for(one, draft),
            one.value,
        )
    ]
