"""A scenario can follow its parent's plan only while the same people are there to carry it out."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ... import schema
from ...errors import Problems
from ...model.firm import Firm
from ...schema import KNOWN_FROM, SCENARIOS, Column
from ..firms import Draft

_WHO_IS_THERE = (
    schema.TURNOVER,
    schema.PASSED_OVER_TURNOVER,
    schema.RETIREMENT,
    schema.POOR_PERFORMANCE,
    schema.PROMOTION_ELIGIBILITY,
    schema.JOINING,
    schema.LEAVING,
)
_OF_THE_PLAN = (schema.YEARS, schema.FIRST_YEAR, schema.LOOK_AHEAD, schema.ROUNDING)
_HOW_THEY_MOVE: dict[Column, Callable[[Firm], object]] = {
    schema.FIRST_YEAR: lambda firm: firm.years[0],
    schema.PROMOTION_POLICY: lambda firm: (
        firm.automatic_promotion,
        firm.flexible_promotion,
    ),
    schema.ROUNDING: lambda firm: firm.whole_people,
    schema.REMAINDERS: lambda firm: firm.carries_remainders,
    schema.TRANSFERS: lambda firm: firm.pool.tolist(),
}


def check_known_from(draft: Draft, parent: Firm, problems: Problems) -> None:
    firm, cells = draft.firm, draft.settings.cells
    if firm.own_plan and (firm.years, firm.whole_people) != (
        parent.years,
        parent.whole_people,
    ):
        name = next(
            (one for one in _OF_THE_PLAN if cells[one].sheet == SCENARIOS.name),
            _OF_THE_PLAN[0],
        )
        problems.error(
            cells[name],
            f"An own plan starts from its parent's moves, so it can't have another {name}.",
        )
    held, known = (
        draft.settings.years_until_known,
        f"{KNOWN_FROM.name} ({cells[KNOWN_FROM]})",
    )
    if not held:
        return
    if held >= firm.shown_years or held > parent.shown_years:
        last = firm.years[min(firm.shown_years - 1, parent.shown_years)]
        problems.error(
            cells[KNOWN_FROM],
            f"This leaves no year to plan. Type {last} or earlier.",
        )
        return
    if changed := [
        name
        for name, value_of in _HOW_THEY_MOVE.items()
        if value_of(firm) != value_of(parent)
    ]:
        text = f"{changed[0]} holds for all years, so the firm can't follow its parent's plan until {known}."
        problems.error(
            cells[changed[0]],
            f"{text} Change it in the parent too, or remove one of the two.",
        )
        return
    for name in _WHO_IS_THERE:
        own, parents = (getattr(one, name.field)[:, :, :held] for one in (firm, parent))
        for place in np.argwhere(own != parents)[:1]:
            text = f"This changes {name} in {firm.years[place[2]]}, while the firm still follows its parent's plan"
            problems.error(
                draft.parameters[name].cell(place),
                f"{text}: see {known}. Give it a later year.",
            )
            return
