"""A remark names what a partner would ask about, though it may be as it should be."""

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

_NOBODY = 0.05  # people; fewer would be shown as 0.0

# A cut in promotions is deep if it passes both of these.
_DEEP_CUT_LEAVES = 1 / 3  # of the year before's promotions
_DEEP_CUT_PEOPLE = 6

# A grade's growth in a year is fast if it reaches both of these.
_FAST_GROWTH_SHARE = 0.25
_FAST_GROWTH_PEOPLE = 3

_MUCH_TURNED_AWAY = 0.1  # of a practice's work in a year


def remarks(firm: Firm, plan: Plan, today: Firm) -> list[Text]:
    """Return the remarks on a plan. `today` is the firm before its first year."""
    sentences = [
        *_few_promotions(firm, plan, today),
        *_redeployment(firm, plan),
        *_fast_growth(firm, plan),
        *_work_turned_away(firm, plan),
    ]
    return [Text(sentence) for sentence in sentences]


def _few_promotions(firm: Firm, plan: Plan, today: Firm) -> Iterator[str]:
    """Remark on a first year with no promotions, or else on their deepest cut."""
    promoted = plan.promoted_in.sum(axis=(0, 1))
    in_a_steady_year = float(steady_year(today).promoted_in.sum())
    before = np.array([in_a_steady_year, *promoted[:-1]])
    fall = before - promoted
    is_cut = (promoted <= _DEEP_CUT_LEAVES * before) & (fall >= _DEEP_CUT_PEOPLE)

    if len(firm.grades) > 1 and promoted[0] < _NOBODY:
        t = 0
        when = "any year" if promoted.sum() < _NOBODY else firm.years[0]
        what = f"The plan promotes nobody in {when}"
    elif is_cut.any():
        t = int(np.where(is_cut, fall, 0).argmax())
        when = firm.years[t - 1] if t else "a steady year"
        what = (
            f"Promotions fall from {before[t]:,.0f} in {when} "
            f"to {promoted[t]:,.0f} in {firm.years[t]}"
        )
    else:
        return

    passed_over = plan.eligible.sum(axis=(0, 1))[t] - promoted[t]
    effect = f"That passes over {passed_over:,.0f} people."
    if passed_over < _NOBODY:
        remedy = "Check Promotion eligibility on Rates."
        yield f"{what}, as nobody else is eligible. {remedy}"
    elif _promotions_are_capped(firm, plan, t):
        yield f"{what}, under Max promotions. {effect}"
    else:
        yield f"{what}. {effect} Min promotions on Limits would prevent it."


def _promotions_are_capped(firm: Firm, plan: Plan, t: int) -> bool:
    for limit in firm.limits:
        caps_promotions = limit.move == PROMOTED_IN and limit.is_cap
        if caps_promotions and limit.year == t and binds(firm, plan, limit):
            return True
    return False


def _redeployment(firm: Firm, plan: Plan) -> Iterator[str]:
    """Remark on those dismissed in a year when another practice hires their grade."""
    if firm.pool.any():  # Transfers are already allowed.
        return
    matched = np.minimum(plan.dismissed.sum(axis=0), plan.hired.sum(axis=0))
    if people := round(float(matched.sum())):
        yield (
            f"Of the {plan.dismissed.sum():,.0f} whom it dismisses, {people:,} could "
            "be redeployed: another practice hires their grade in the same year. "
            "To allow that, set Transfers on Settings and a Transfer cost on Costs."
        )


def _fast_growth(firm: Firm, plan: Plan) -> Iterator[str]:
    """Remark on the grade that grows by most people, of those that grow fast."""
    before = opening_headcount(firm, plan).sum(axis=0)
    after = plan.headcount.sum(axis=0)
    growth = after - before
    least = np.maximum(_FAST_GROWTH_SHARE * before, _FAST_GROWTH_PEOPLE)
    is_fast = (growth >= least - 1e-6) & (before > 0)
    if not is_fast.any():
        return
    g, t = np.unravel_index(np.where(is_fast, growth, 0).argmax(), is_fast.shape)
    others = _and_others(is_fast.any(axis=1).sum() - 1, "grade")
    yield (
        f"{firm.grades[g]} grows from {before[g, t]:,.0f} to {after[g, t]:,.0f} "
        f"people in {firm.years[t]}{others}. Can the firm take so many in?"
    )


def _work_turned_away(firm: Firm, plan: Plan) -> Iterator[str]:
    """Remark on the practice that loses most income, of those that turn much away."""
    demand = (firm.max_hours * firm.price).sum(axis=1)
    lost = demand - plan.income.sum(axis=1)
    is_much = divide(lost, demand) >= _MUCH_TURNED_AWAY - 1e-9
    if not is_much.any():
        return
    p, t = np.unravel_index(np.where(is_much, lost, 0).argmax(), is_much.shape)
    others = _and_others(is_much.any(axis=1).sum() - 1, "practice")
    yield (
        f"{firm.practices[p]} can't serve {lost[p, t] / demand[p, t]:.0%} of its work "
        f"in {firm.years[t]}{others}. The table of practices shows the income lost."
    )


def _and_others(count: int, thing: str) -> str:
    if not count:
        return ""
    return f", and it is much the same in {counted(int(count), f'other {thing}')}"
