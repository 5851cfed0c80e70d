"""These checks refuse a scenario that can't follow its parent's plan as it is told to.

It can do so only while the same people are there to carry the plan out.
"""

from __future__ import annotations

import numpy as np

from ... import schema
from ...errors import Problems
from ...model.firm import Firm
from ...schema import KNOWN_FROM, Column
from ..firms import Draft

# These parameters decide who is there.
_WHO_IS_THERE = (
    schema.TURNOVER,
    schema.PASSED_OVER_TURNOVER,
    schema.RETIREMENT,
    schema.POOR_PERFORMANCE,
    schema.PROMOTION_ELIGIBILITY,
    schema.JOINING,
    schema.LEAVING,
)
# These settings decide which years a plan has, and whether its moves are whole.
_FORM_OF_THE_PLAN = (
    schema.YEARS,
    schema.FIRST_YEAR,
    schema.LOOK_AHEAD,
    schema.ROUNDING,
)


def check_known_from(draft: Draft, parent: Firm, problems: Problems) -> None:
    """Refuse what keeps an own plan, or years before Known from, from following."""
    if draft.firm.own_plan:
        _check_form_of_own_plan(draft, parent, problems)
    held_years = draft.settings.years_until_known
    if not held_years:
        return

    firm = draft.firm
    cells = draft.settings.cells
    most_held = min(firm.shown_years - 1, parent.shown_years)
    if held_years > most_held:
        problems.error(
            cells[KNOWN_FROM],
            f"This leaves no year to plan. Type {firm.years[most_held]} or earlier.",
        )
    elif setting := _first_changed_rule(firm, parent):
        problems.error(
            cells[setting],
            f"{setting} holds for all years, so the firm can't follow its parent's "
            f"plan until {KNOWN_FROM} ({cells[KNOWN_FROM]}). "
            "Change it in the parent too, or remove one of the two.",
        )
    else:
        _check_who_is_there(draft, parent, problems)


def _check_form_of_own_plan(draft: Draft, parent: Firm, problems: Problems) -> None:
    firm = draft.firm
    if firm.years == parent.years and firm.whole_people == parent.whole_people:
        return
    cells = draft.settings.cells
    changed = [
        setting
        for setting in _FORM_OF_THE_PLAN
        if cells[setting].sheet == schema.SCENARIOS.name
    ]
    blamed = changed[0] if changed else schema.YEARS
    problems.error(
        cells[blamed],
        "An own plan starts from its parent's moves, "
        f"so it can't have another {blamed}.",
    )


def _first_changed_rule(firm: Firm, parent: Firm) -> Column | None:
    """Return a setting by which people move otherwise than in the parent, or None."""
    parents_rules = _rules_of_moves(parent)
    for setting, rule in _rules_of_moves(firm).items():
        if rule != parents_rules[setting]:
            return setting
    return None


def _rules_of_moves(firm: Firm) -> dict[Column, object]:
    return {
        schema.FIRST_YEAR: firm.years[0],
        schema.PROMOTION_POLICY: (firm.automatic_promotion, firm.flexible_promotion),
        schema.ROUNDING: firm.whole_people,
        schema.REMAINDERS: firm.carries_remainders,
        schema.TRANSFERS: firm.pool.tolist(),
    }


def _check_who_is_there(draft: Draft, parent: Firm, problems: Problems) -> None:
    """Refuse the first change to who is there in a year before Known from."""
    firm = draft.firm
    held_years = draft.settings.years_until_known
    for parameter in _WHO_IS_THERE:
        values = getattr(firm, parameter.field)[:, :, :held_years]
        parents_values = getattr(parent, parameter.field)[:, :, :held_years]
        changed = np.argwhere(values != parents_values)
        if len(changed) == 0:
            continue
        p, g, t = changed[0]
        problems.error(
            draft.parameters[parameter].cell((p, g, t)),
            f"This changes {parameter} in {firm.years[t]}, while the firm still "
            f"follows its parent's plan: see {KNOWN_FROM} "
            f"({draft.settings.cells[KNOWN_FROM]}). Give it a later year.",
        )
        return
