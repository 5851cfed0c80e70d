"""This table shows how much of each limit a plan uses, and what easing it brings."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ...model.accounts import binds, limit_use
from ...model.firm import Firm
from ...model.limits import Limit, LimitKind
from ...model.plan import Plan
from ...money import in_figures
from ...report.blocks import Block, Entry, Table, Text, Tone
from ...report.formats import TEXT, YEAR, in_currency, money_format, people_format
from ...solving import Solution

_HEADER = ["Limit", "Year", "Allowed", "Used", "Easing by one ≈", "State", "Where"]


class _LimitUse(NamedTuple):
    """This is how a plan stands to one limit."""

    limit: Limit
    allowed: float
    used: float
    is_binding: bool
    worth: float | None  # of easing it by one step; None if there is no estimate

    @property
    def state(self) -> str:
        if not self.is_binding:
            return "Has room"
        return "Just enough" if self.worth == 0 else "Binds"

    def row(self, firm: Firm) -> list[Entry]:
        limit = self.limit
        return [
            limit.kind.value,
            firm.years[limit.year],
            self.allowed,
            self.used,
            "not estimated" if self.worth is None else self.worth,
            self.state,
            f"For {limit.scope} ({limit.source})",
        ]


def limits_table(
    whole_firm: Firm, solution: Solution, currency: str
) -> Iterator[Block]:
    """Yield the table of limits and its note, if the years shown have any limit.

    `whole_firm` includes the look-ahead years, as the solution's prices are numbered by
    the limits of all years.
    """
    assert solution.plan is not None
    firm = solution.as_planned(whole_firm)
    uses = _uses(firm, solution.plan, solution.limit_prices)
    if not uses:
        return

    budgets = [
        use.allowed for use in uses if use.limit.kind == LimitKind.MAX_LABOUR_COST
    ]
    if budgets:
        amount = money_format(budgets, in_full=True)
    else:
        amount = people_format(firm.whole_people)
    worth = money_format([use.worth for use in uses], in_full=True)
    yield Table(
        title="Limits",
        header=_HEADER,
        rows=[use.row(firm) for use in uses],
        formats=[TEXT, YEAR, amount, amount, worth, TEXT, TEXT],
    )
    yield Text(_note(firm, {use.limit.kind for use in uses}, currency), Tone.QUIET)


def _uses(firm: Firm, plan: Plan, prices: Mapping[int, float]) -> list[_LimitUse]:
    """Return the use of each limit in the years shown.

    A hiring change is two limits, and shows as one: its side that binds, or else the
    side that the hires went to.
    """
    uses = {}
    for index, limit in enumerate(firm.limits):
        if limit.year >= firm.shown_years:
            continue
        is_binding = binds(firm, plan, limit)
        key = (limit.kind, limit.scope, limit.year)
        if key not in uses or is_binding or _has_fallen(firm, plan, limit):
            uses[key] = _LimitUse(
                limit=limit,
                allowed=_allowed(firm, plan, limit),
                used=float(limit_use(firm, plan, limit).sum()),
                is_binding=is_binding,
                worth=_worth(firm, limit, prices.get(index)) if is_binding else 0,
            )
    return list(uses.values())


def _has_fallen(firm: Firm, plan: Plan, limit: Limit) -> bool:
    """Tell whether this is a limit on falls in hiring, and the hires have fallen."""
    if not limit.on_falls:
        return False
    hires = limit_use(firm, plan, limit).sum()
    last_years_hires = limit_use(firm, plan, limit, limit.year - 1).sum()
    return bool(hires < last_years_hires)


def _allowed(firm: Firm, plan: Plan, limit: Limit) -> float:
    """Return the limit's amount or, for a hiring change, the hires that it allows."""
    if limit.kind != LimitKind.MAX_HIRING_CHANGE:
        return limit.amount
    (_, sign), (last_year, factor) = limit.terms
    most = limit.allowance - factor * limit_use(firm, plan, limit, last_year).sum()
    return max(float(sign * firm.whole(most)), 0)


def _worth(firm: Firm, limit: Limit, price: float | None) -> float | None:
    """Return the profit from one more person, or from one more step of a budget."""
    if limit.kind == LimitKind.MAX_LABOUR_COST and price is not None:
        return price * _budget_step(firm)
    return price


def _budget_step(firm: Firm) -> float:
    """Return a small round amount of money: 1,000 where a person costs 50,000."""
    return 10.0 ** (math.floor(math.log10(firm.money_unit)) - 1)


def _note(firm: Firm, kinds: set[LimitKind], currency: str) -> str:
    profit = in_currency("profit", currency)
    note = (
        f"“Easing by one” is an estimate of the extra {profit} from one person's leeway"
    )
    if LimitKind.MAX_LABOUR_COST in kinds:
        note += f", or {in_figures(_budget_step(firm))} more of labour cost"
    note += "."
    if LimitKind.MAX_HIRING_CHANGE in kinds:
        note += " A hiring change is shown as the hires that it allows."
    return note
