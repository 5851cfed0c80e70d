"""A plan is set against the rule of thumb, and an own plan against its parent."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...inputs.loading import Scenario
from ...model import accounts
from ...model.breaches import broken_limits
from ...model.firm import Firm
from ...model.flows import with_work
from ...model.plan import PEOPLE_COLUMNS, Plan
from ...money import in_words
from ...results.rule_of_thumb import rule_of_thumb
from ...results.solved_scenario import SolvedScenario
from ..compare.difference import is_a_tie

_RULE = "simply filling each year's gaps"
_NEXT_TO_NOTHING = 0.003  # of the income
_NOTHING = 1e-6  # of the income
_PEOPLE_WORTH_NAMING = 1.5
_MOST_EFFECTS = 3
_EFFECT_WORTH_NAMING = 0.2  # of the largest


class _GradeEffect(NamedTuple):
    """This is what one grade's people do to the profit, against another plan's."""

    grade: str
    profit: float  # over all years
    year: int  # in which the two headcounts differ most
    people: float  # more than in the other plan, in that year


def over_the_rule(scenario: Scenario, result: SolvedScenario, currency: str) -> str:
    """Say what the plan gains over the rule of thumb, or why the rule earns more."""
    plan = result.shown_plan
    assert plan is not None
    firm = result.solution.as_planned(scenario.as_lived).shown
    rule = rule_of_thumb(firm)
    totals = result.totals
    gain = totals.profit - totals.rule_of_thumb_profit
    amount = in_words(abs(gain), currency)
    rule_earns_more = f"By {_RULE}, the firm would earn {amount} more"

    broken = broken_limits(firm, rule, (*firm.limits, *firm.waived_limits))
    if gain < 0 and broken:
        limit = broken[0]
        return f"{rule_earns_more}, but would break {limit.kind} for {limit.scope}."
    if abs(gain) <= _NEXT_TO_NOTHING * totals.income:
        sentence = f"The plan gains next to nothing over {_RULE}"
        if abs(gain) > _NOTHING * totals.income:
            sentence += f", which earns {amount} {'less' if gain > 0 else 'more'}"
        return f"{sentence}."
    if gain < 0:
        reason = _why_the_rule_earns_more(firm, result, rule)
        return f"{rule_earns_more} in these years, {reason}."
    return f"The plan gains {amount} over {_RULE}. {_largest_part(firm, plan, rule)}."


def _why_the_rule_earns_more(firm: Firm, result: SolvedScenario, rule: Plan) -> str:
    if firm.held_years and firm.own_plan:
        return "as it needn't follow the typed numbers"
    if firm.held_years:
        return "as it needn't follow a plan for another future"
    if result.solution.levels is not None:
        return "as it staffs for the forecast"
    assert result.shown_plan is not None
    if _penalty(firm, rule) > _penalty(firm, result.shown_plan):
        return "but would stray further from the pyramid"
    if result.basis.look_ahead:
        return "but would leave the year after them worse off"
    return "with other luck in its leavers"


def _penalty(firm: Firm, plan: Plan) -> float:
    return float(accounts.penalty(firm, plan.headcount.sum(axis=0)).sum())


def _largest_part(firm: Firm, plan: Plan, rule: Plan) -> str:
    """Name the practice that gains most or, in a firm of one practice, the grade."""
    if len(firm.practices) > 1:
        names = [str(practice) for practice in firm.practices]
        other_axes = (1, 2)
    else:
        names = list(firm.grades)
        other_axes = (0, 2)
    gains = accounts.profit(firm, plan) - accounts.profit(firm, rule)
    best = int(gains.sum(axis=other_axes).argmax())
    person_years = (plan.headcount - rule.headcount).sum(axis=other_axes)[best]
    people = float(person_years) / len(firm.years)

    words = f"The largest part is in {names[best]}"
    if abs(people) >= _PEOPLE_WORTH_NAMING:
        direction = "more" if people > 0 else "fewer"
        words += f", where it keeps about {abs(people):,.0f} {direction} people"
    return words


def over_the_parent(
    scenario: Scenario,
    result: SolvedScenario,
    parent: SolvedScenario | None,
    currency: str,
) -> str | None:
    """Say what an own plan gains or loses against its parent, and in which grades.

    Return None if the scenario is no own plan, or if its parent has no current plan.
    """
    if not scenario.only_has_own_numbers or parent is None or parent.stale:
        return None
    plan = result.shown_plan
    parents_plan = parent.shown_plan
    if plan is None or parents_plan is None:
        return None

    if np.array_equal(plan.decisions, parents_plan.decisions):
        return f"{scenario.name} is exactly {parent.name}."
    if is_a_tie(result, parent):
        return (
            f"{scenario.name} differs from {parent.name} by less than the search or "
            "the leavers could explain."
        )

    effects = _effects_by_grade(scenario.firm.shown, plan, parents_plan)
    least = _EFFECT_WORTH_NAMING * abs(effects[0].profit)
    causes = [
        _effect_in_words(effect)
        for effect in effects[:_MOST_EFFECTS]
        if abs(effect.profit) >= least
    ]
    gain = result.totals.profit - parent.totals.profit
    direction = "more" if gain > 0 else "less"
    return (
        f"{scenario.name} earns {in_words(abs(gain), currency)} {direction} than "
        f"{parent.name} in the years shown. {' '.join(causes)}"
    )


def _effects_by_grade(firm: Firm, plan: Plan, other: Plan) -> list[_GradeEffect]:
    """Return what the other plan would gain if one grade alone had this plan's people.

    The largest effect comes first. Whole teams join the grades, so the effects needn't
    add up to the whole difference.
    """
    others_profit = accounts.profit(firm, other).sum()
    effects = []
    for g, grade in enumerate(firm.grades):
        is_this_grade = (np.arange(len(firm.grades)) == g)[:, None]
        mixed_people = {
            name: np.where(is_this_grade, getattr(plan, name), getattr(other, name))
            for name in PEOPLE_COLUMNS
        }
        mixed_profit = accounts.profit(firm, with_work(firm, mixed_people)).sum()
        more_by_year = (plan.headcount - other.headcount)[:, g].sum(axis=0)
        t = int(np.abs(more_by_year).argmax())
        effect = _GradeEffect(
            grade=grade,
            profit=float(mixed_profit - others_profit),
            year=firm.years[t],
            people=float(more_by_year[t]),
        )
        effects.append(effect)
    return sorted(effects, key=lambda effect: -abs(effect.profit))


def _effect_in_words(effect: _GradeEffect) -> str:
    gains = effect.profit > 0
    if effect.people > 0:
        direction = "more"
    elif gains:
        direction = "fewer"
    else:
        direction = "short"

    # Part of a person is shown in tenths, unless that would read as 1.0 or as 0.0.
    people = abs(effect.people)
    if people >= 0.95:
        how = f"with {people:,.0f} {direction} in {effect.year}"
    elif people >= 0.05:
        how = f"with {people:,.1f} {direction} in {effect.year}"
    else:
        how = "by other moves"
    verb = "gains" if gains else "loses"
    return f"{effect.grade} {verb} {in_words(abs(effect.profit))}, {how}."
