"""What a partner would ask about, though it may be just as it should be."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...analysis.actions import could_be_redeployed
from ...model.arrays import divide
from ...model.firm import Firm
from ...model.plan import Plan, opening_headcount
from ..blocks import Text
from ..wording import counted

_FAST_GROWTH, _FEW = 0.25, 3  # of a grade in a year, and in people
_MUCH_TURNED_AWAY = 0.1  # of a practice's work in a year


def remarks(firm: Firm, plan: Plan) -> Iterator[Text]:
    for remark in (_redeployment, _fast_growth, _work_turned_away):
        yield from map(Text, remark(firm, plan))


def _redeployment(firm: Firm, plan: Plan) -> Iterator[str]:
    if moved := round(plan.transferred_in.sum()):
        yield f"The plan moves {moved:,} {'person' if moved == 1 else 'people'} to another practice."
    if not firm.pool.any() and (people := round(could_be_redeployed(plan))):
        yield (
            f"Of the {plan.dismissed.sum():,.0f} whom it dismisses, {people:,} could be redeployed: another practice "
            "hires their grade in the same year. To allow that, set Transfers on Settings and a Transfer cost on Costs."
        )


def _fast_growth(firm: Firm, plan: Plan) -> Iterator[str]:
    before, after = opening_headcount(firm, plan).sum(axis=0), plan.headcount.sum(axis=0)
    is_fast = (after - before >= np.maximum(_FAST_GROWTH * before, _FEW) - 1e-6) & (before > 0)
    if is_fast.any():
        g, t = np.unravel_index(np.where(is_fast, after - before, 0).argmax(), is_fast.shape)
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
            f"{firm.practices[p]} turns away {lost[p, t] / most[p, t]:.0%} of its work in {firm.years[t]}"
            f"{_others(is_much.any(axis=1).sum() - 1, 'practice')}. The table of practices shows the income lost."
        )


def _others(count: int, what: str) -> str:
    return f", and it is much the same in {counted(int(count), f'other {what}')}" if count else ""
