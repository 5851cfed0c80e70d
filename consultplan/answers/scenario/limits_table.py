"""How much of each limit a plan uses, and what easing it would bring."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping

from ...model.accounts import binds, limit_use
from ...model.firm import Firm
from ...model.limits import Limit, LimitKind
from ...model.plan import Plan
from ...money import in_figures
from ...report.blocks import Block, Entry, Table, Text, Tone
from ...report.formats import TEXT, YEAR, in_currency, money_format, people_format


def limits_table(
    firm: Firm, plan: Plan, prices: Mapping[int, float], currency: str
) -> Iterator[Block]:
    """`firm` and `plan` include the look-ahead years, by whose limits `prices` are numbered."""
    budget_step = 10.0 ** (
        math.floor(math.log10(firm.money_unit)) - 1
    )  # 1,000 where a person costs 50,000
    rows: dict[tuple[object, ...], list[Entry]] = {}
    for index, limit in enumerate(firm.limits):
        binding, price = binds(firm, plan, limit), prices.get(index)
        worth: Entry = 0 if not binding else "not estimated" if price is None else price
        if limit.kind == LimitKind.MAX_LABOUR_COST and isinstance(worth, float):
            worth *= budget_step
        state = "Has room" if not binding else "Binds" if worth else "Just enough"
        key = limit.kind, limit.scope, limit.year
        # A hiring change shows its side that binds, or else the side that the hires went to.
        if limit.year < firm.shown_years and (
            key not in rows or binding or _has_fallen(firm, plan, limit)
        ):
            where = f"For {limit.scope} ({limit.source})"
            used = float(limit_use(firm, plan, limit).sum())
            rows[key] = [
                limit.kind.value,
                firm.years[limit.year],
                _allowed(firm, plan, limit),
                used,
                worth,
                state,
                where,
            ]
    if not rows:
        return
    kinds = {kind for kind, *_ in rows}
    amounts = [row[2] for row in rows.values() if row[0] == LimitKind.MAX_LABOUR_COST]
    counts = (
        money_format(amounts, in_full=True)
        if amounts
        else people_format(firm.whole_people)
    )
    formats = [
        TEXT,
        YEAR,
        counts,
        counts,
        money_format([row[4] for row in rows.values()], in_full=True),
        TEXT,
        TEXT,
    ]
    header = ["Limit", "Year", "Allowed", "Used", "Easing by one ≈", "State", "Where"]
    yield Table("Limits", header, list(rows.values()), formats)
    note = f"“Easing by one” is an estimate of the extra {in_currency('profit', currency)} from one person's leeway"
    note += (
        f", or {in_figures(budget_step)} more of labour cost."
        if LimitKind.MAX_LABOUR_COST in kinds
        else "."
    )
    if LimitKind.MAX_HIRING_CHANGE in kinds:
        note += " A hiring change is shown as the hires that it allows."
    yield Text(note, Tone.QUIET)


def _has_fallen(firm: Firm, plan: Plan, limit: Limit) -> bool:
    return bool(
        limit.on_falls
        and limit_use(firm, plan, limit).sum()
        < limit_use(firm, plan, limit, limit.year - 1).sum()
    )


def _allowed(firm: Firm, plan: Plan, limit: Limit) -> float:
    if limit.kind != LimitKind.MAX_HIRING_CHANGE:
        return limit.amount
    (_, sign), (last_year, factor) = limit.terms
    most = limit.allowance - factor * limit_use(firm, plan, limit, last_year).sum()
    return max(float(sign * firm.whole(most)), 0)
