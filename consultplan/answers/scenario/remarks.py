"""What a partner would ask about, though it may be just as it should be."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...model.accounts import binds
from ...model.arrays import divide
from ...model.firm import Firm
from ...model.moves import PROMOTED_IN
from ...model.plan import Plan, opening_headcount
from ...model.steady_year import steady_year
from ...report.blocks import Text
from ..wording import counted
from .first_year import could_be_redeployed

_FAST_GROWTH, _FEW = 0.25, 3  # of a grade in a year, and in people
_DEEP_CUT = 1 / 3  # of the year before's promotions are left
_MUCH_TURNED_AWAY = 0.1  # of a practice's work in a year


def remarks(firm: Firm, plan: Plan, today: Firm) -> Iterator[Text]:
    yield from map(
        Text, _few_promotions(firm, plan, float(steady_year(today).promoted_in.sum()))
    )
    for remark in (_redeployment, _fast_growth, _work_turned_away):
        yield from map(Text, remark(firm, plan))


def _redeployment(firm: Firm, plan: Plan) -> Iterator[str]:
    if not firm.pool.any() and (people := round(could_be_redeployed(plan))):
        yield (
            f"Of the {plan.dismissed.sum():,.0f} whom it dismisses, {people:,} could be redeployed: another practice "
            "hires their grade in the same year. To allow that, set Transfers on Settings and a Transfer cost on Costs."
        )


def _few_promotions(firm: Firm, plan: Plan, usual: float) -> Iterator[str]:
    """`usual` are those of a steady year."""
    promoted, eligible = (
        plan.promoted_in.sum(axis=(0, 1)),
        plan.eligible.sum(axis=(0, 1)),
    )
    before = np.array([usual, *promoted[:-1]])
    is_cut = (promoted <= _DEEP_CUT * before) & (before - promoted >= 2 * _FEW)
    if len(firm.grades) > 1 and promoted[0] < 0.05:
        t, what = (
            0,
            f"The plan promotes nobody in {'any year' if promoted.sum() < 0.05 else firm.years[0]}",
        )
    elif is_cut.any():
        t = int(np.where(is_cut, before - promoted, 0).argmax())
        when = f"in {firm.years[t - 1]}" if t else "in a steady year"
        what = f"Promotions fall from {before[t]:,.0f} {when} to {promoted[t]:,.0f} in {firm.years[t]}"
    else:
        return
    if (passed_over := eligible[t] - promoted[t]) < 0.05:
        yield f"{what}, as nobody else is eligible. Check Promotion eligibility on Rates."
    elif any(
        one.move == PROMOTED_IN
        and one.is_cap
        and one.year == t
        and binds(firm, plan, one)
        for one in firm.limits
    ):
        yield f"{what}, under Max promotions. That passes over {passed_over:,.0f} people."
    else:
        yield f"{what}. That passes over {passed_over:,.0f} people. Min promotions on Limits would prevent it."


def _fast_growth(firm: Firm, plan: Plan) -> Iterator[str]:
    before, after = (
        opening_headcount(firm, plan).sum(axis=0),
        plan.headcount.sum(axis=0),
    )
    is_fast = (after - before >= np.maximum(_FAST_GROWTH * before, _FEW) - 1e-6) & (
        before > 0
    )
    if is_fast.any():
        g, t = np.unravel_index(
            np.where(is_fast, after - before, 0).argmax(), is_fast.shape
        )
        yield (
            f"{firm.grades[g]} grows from {before[g, t]:,.0f} to {after[g, t]:,.0f} people in {firm.years[t]}"
            f"{_others(is_fast.any(axis=1).sum() - 1, 'grade')}. Can the firm take so many in?"
        )


def _work_turned_away(firm: Firm, plan: Plan) -> Iterator[str]:
    most = (firm.max_hours * firm.price).sum(axis=1)
    lost = most - plan.income.sum(axis=1)
    is_much = divide(lost, most) >= _MUCH_TURNED_AWAY - 1e-9
    if is_much.any():
        p, t = np.unravel_index(np.where(is_much, lost, 0).argmax(), is_much.shape)
        yield (
            f"{firm.practices[p]} can't serve {lost[p, t] / most[p, t]:.0%} of its work in {firm.years[t]}"
            f"{_others(is_much.any(axis=1).sum() - 1, 'practice')}. The table of practices shows the income lost."
        )


def _others(count: int, what: str) -> str:
    return (
        f", and it is much the same in {counted(int(count), f'other {what}')}"
        if count
        else ""
    )
