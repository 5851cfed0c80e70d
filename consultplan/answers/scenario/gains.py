"""What a plan gains over the rule of thumb, and what an own plan gains over its parent."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...inputs.loading import Scenario
from ...model import accounts
from ...model.breaches import broken_limits
from ...model.firm import Firm
from ...model.plan import Plan
from ...money import in_words
from ...results.rule_of_thumb import rule_of_thumb
from ...results.solved_scenario import SolvedScenario
from ..compare.comparison import is_a_tie
from .differences import Effect, effects_by_grade

_NEXT_TO_NOTHING = 0.003  # of the income
_MOST_EFFECTS, _WORTH_NAMING = 3, 0.2  # of the largest
_RULE = "simply filling each year's gaps"


def over_the_rule(scenario: Scenario, result: SolvedScenario, currency: str) -> str:
    assert result.shown_plan is not None
    firm, plan = result.solution.as_planned(scenario.as_lived).shown, result.shown_plan
    rule, gain = (
        rule_of_thumb(firm),
        result.totals.profit - result.totals.rule_of_thumb_profit,
    )
    amount, broken = (
        in_words(abs(gain), currency),
        broken_limits(firm, rule, (*firm.limits, *firm.waived_limits)),
    )
    if gain < 0 and broken:
        return f"By {_RULE}, the firm would earn {amount} more, but would break {broken[0].kind} for {broken[0].scope}."
    if abs(gain) <= _NEXT_TO_NOTHING * result.totals.income:
        which = f", which earns {amount} {'less' if gain > 0 else 'more'}" * (
            abs(gain) > 1e-6 * result.totals.income
        )
        return f"The plan gains next to nothing over {_RULE}{which}."
    if gain < 0:
        return f"By {_RULE}, the firm would earn {amount} more in these years, {_why_less(firm, plan, rule, result)}."
    return f"The plan gains {amount} over {_RULE}{_where(firm, plan, rule)}."


def _why_less(firm: Firm, plan: Plan, rule: Plan, result: SolvedScenario) -> str:
    if firm.held_years:
        return "as it needn't follow " + (
            "the typed numbers" if firm.own_plan else "a plan for another future"
        )
    if result.solution.levels is not None:
        return "as it staffs for the forecast"
    penalties = [
        accounts.penalty(firm, one.headcount.sum(axis=0)).sum() for one in (rule, plan)
    ]
    if penalties[0] > penalties[1]:
        return "but would stray further from the pyramid"
    return (
        "but would leave the year after them worse off"
        if result.basis.look_ahead
        else "with other luck in its leavers"
    )


def _where(firm: Firm, plan: Plan, rule: Plan) -> str:
    """The practice that gains most, or in a firm of one practice the grade."""
    axes, names = (
        ((1, 2), firm.practices) if len(firm.practices) > 1 else ((0, 2), firm.grades)
    )
    at = int(
        (accounts.profit(firm, plan) - accounts.profit(firm, rule))
        .sum(axis=axes)
        .argmax()
    )
    more = float((plan.headcount - rule.headcount).sum(axis=axes)[at]) / len(firm.years)
    how = (
        f", where it keeps about {abs(more):,.0f} {'more' if more > 0 else 'fewer'} people"
        if abs(more) >= 1.5
        else ""
    )
    return f". The largest part is in {names[at]}{how}"


def over_the_parent(
    scenario: Scenario,
    result: SolvedScenario,
    parent: SolvedScenario | None,
    currency: str,
) -> Iterator[str]:
    """For an own plan."""
    if (
        not (
            scenario.only_has_own_numbers
            and parent
            and parent.shown_plan
            and result.shown_plan
        )
        or parent.stale
    ):
        return
    gain = result.totals.profit - parent.totals.profit
    if np.array_equal(result.shown_plan.decisions, parent.shown_plan.decisions):
        yield f"{scenario.name} is exactly {parent.name}."
    elif is_a_tie(result, parent):
        yield f"{scenario.name} differs from {parent.name} by less than the search or the leavers could explain."
    else:
        effects = effects_by_grade(
            scenario.firm.shown, result.shown_plan, parent.shown_plan
        )[:_MOST_EFFECTS]
        causes = " ".join(
            _in_words(one)
            for one in effects
            if abs(one.profit) >= _WORTH_NAMING * abs(effects[0].profit)
        )
        amount = f"{in_words(abs(gain), currency)} {'more' if gain > 0 else 'less'}"
        yield f"{scenario.name} earns {amount} than {parent.name} in the years shown. {causes}"


def _in_words(effect: Effect) -> str:
    gains = effect.profit > 0
    people = f"{abs(effect.people):,.{0 if abs(effect.people) >= 0.95 else 1}f} "
    people += "more" if effect.people > 0 else "fewer" if gains else "short"
    how = (
        f"with {people} in {effect.year}"
        if abs(effect.people) >= 0.05
        else "by other moves"
    )
    return f"{effect.grade} {'gains' if gains else 'loses'} {in_words(abs(effect.profit))}, {how}."
