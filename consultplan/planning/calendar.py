"""What can go wrong between one year's round of planning and the next."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from .. import schema
from ..errors import Problem
from ..inputs.growth import GROWTHS
from ..inputs.loading import Inputs
from .memory import Forecast, Memory


def doubts_about_the_year(inputs: Inputs, memory: Memory) -> Iterator[Problem]:
    base = inputs.scenarios[schema.BASE]
    first, adopted = base.firm.years[0], memory.adopted_before(inputs)
    if adopted and adopted[-1].has_the_staff_of(base.firm):
        text = f"Staff is still last year's: the same as at the start of {adopted[-1].year}. Import or type today's."
        yield Problem("Warning", inputs.tables[schema.STAFF.name].where, text)
    if (before := memory.forecast) and has_lost_growth(inputs, before):
        yield Problem(
            "Warning",
            inputs.settings.cells["First year"],
            f"First year has moved from {before.first_year} to {first} with the same Demand, so the growth "
            "in between is "
            f"lost. If the typed amounts are still those of {before.first_year - 1}, type that as Base year. "
            f"If they are those of {first - 1}, type that.",
        )


def has_lost_growth(inputs: Inputs, before: Forecast) -> bool:
    base, now = inputs.scenarios[schema.BASE], forecast_of(inputs)
    grows = base.draft is not None and any(base.draft.parameters[name].values.any() for name in GROWTHS)
    is_same = now.first_year > before.first_year and math.isclose(now.income, before.income, rel_tol=1e-3)
    return grows and is_same and not inputs.settings.number(schema.BASE_YEAR.name)


def forecast_of(inputs: Inputs) -> Forecast:
    firm = inputs.scenarios[schema.BASE].firm
    return Forecast(firm.years[0], float((firm.max_hours * firm.price)[:, :, 0].sum()))


def with_doubts(inputs: Inputs, memory: Memory) -> Inputs:
    return replace(inputs, problems=(*doubts_about_the_year(inputs, memory), *inputs.problems))
