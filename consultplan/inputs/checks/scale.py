"""Numbers on the wrong scale, found by checking the firm against itself, so in any currency."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ... import schema
from ...errors import Problems
from ...model.arrays import divide
from ...money import in_figures, in_words
from ...schema import PARAMETERS, Kind
from ..firms import Draft, FirmBuilder
from ..growth import GROWTHS
from ..scenarios import Change
from .case import Case

_LEAST_PAY = 0.09  # of what a person bills; a twelfth of any profitable pay is below it
_USUAL_DEMAND = 0.3, 2.5  # times what today's staff can bill
_USUAL_IN_A_PRACTICE = 0.1, 10
_SHARED_DEMAND = 1.6  # the same, where one row goes to several practices
_ONE_OFF_COSTS = (
    schema.HIRING_COST,
    schema.DISMISSAL_COST,
    schema.PROMOTION_COST,
    schema.RETIREMENT_COST,
    schema.TRANSFER_COST,
)
_LEAST_ONE_OFF, _LEAST_OVERHEADS, _LEAST_PAID = 5e-4, 5e-4, 0.45
_NEVER_ALL = (
    schema.TURNOVER,
    schema.RETIREMENT,
    schema.POOR_PERFORMANCE,
    schema.ABSENCE,
    schema.PROMOTION_ELIGIBILITY,
    schema.MAX_OVERTIME,
)
_LEVERS = schema.LEVERS.values
_PRICES, _INCOMES = (
    (schema.PRICE_PER_HOUR, schema.BILL_RATE, schema.REALISATION, schema.PRICE_GROWTH),
    (schema.MAX_INCOME, schema.GROWTH, *_LEVERS),
)
# No scenario moves these far.
_STEADY = (
    schema.LABOUR_COST,
    schema.MAX_INCOME,
    schema.PRICE_PER_HOUR,
    schema.BILL_RATE,
    schema.PROJECT_HOURS,
    *_LEVERS,
)


def _warn_of_low_pay(case: Case) -> None:
    firm = case.firm
    share = divide(firm.labour_cost, firm.income_per_head)
    paid = (share > 0) & (firm.max_heads > 0)
    low, mended = (
        paid & (share < _LEAST_PAY),
        np.multiply.outer(share[paid], (8, 12, 1e3, 1e6)),
    )
    if (low == paid).all() and not ((mended > _LEAST_PAY) & (mended < 1)).any():
        return  # no usual slip explains it, so the costs are only weights
    for place, words in case.faults(low, schema.LABOUR_COST):
        slip = (
            "in thousands"
            if share[place] < 0.005
            else "monthly pay, or is the price a day's"
        )
        case.problems.warn(
            case.cell(schema.LABOUR_COST, place),
            f"{words} costs {in_figures(firm.labour_cost[place])} a year and bills "
            f"{in_figures(firm.income_per_head[place])}. Is the cost {slip}? Type a year's cost in full.",
        )


def _warn_of_odd_demand(case: Case) -> None:
    firm, source = case.firm, case.draft.parameters[schema.MAX_INCOME].source[:, 0, 0]
    demand, billable = (
        firm.max_income[:, 0],
        (firm.opening * firm.income_per_head[:, :, 0]).sum(axis=1),
    )
    judged = (demand > 0) & (billable > 0)
    if not judged.any() or case.problems.errors:
        return
    groups = [
        (judged & (source == row), (0.0, _SHARED_DEMAND))
        for row in np.unique(source[judged])
    ]
    groups = [*(one for one in groups if one[0].sum() > 1), (judged, _USUAL_DEMAND)]
    alone = np.flatnonzero(judged & (firm.opening.sum(axis=1) >= 5))
    for members, (least, most) in (
        *groups,
        *((np.arange(len(demand)) == p, _USUAL_IN_A_PRACTICE) for p in alone),
    ):
        ratio, first = (
            demand[members].sum() / billable[members].sum(),
            int(members.argmax()),
        )
        if not least <= ratio <= most:
            whose = (
                f"{members.sum()} practices"
                if members.sum() > 1
                else str(firm.practices[first])
            )
            case.problems.warn(
                case.cell(schema.MAX_INCOME, (first, 0, 0)),
                f"Max income for {whose} comes to {in_words(demand[members].sum())} in {firm.years[0]}, and today's "
                f"staff can bill {in_words(billable[members].sum())}. {_demand_slip(ratio, is_shared=not least)}",
            )
            if members.sum() > 1:
                return


def _demand_slip(ratio: float, is_shared: bool) -> str:
    if ratio > 100:
        return "Are the prices in thousands, or the hours in days? Type all money in one unit."
    if is_shared:
        return "A blank key means each, so every practice gets this row's whole amount. Give each its own row."
    if ratio < 0.01:
        return (
            f"Is it in {'millions' if ratio < 3e-5 else 'thousands'}? Type it in full."
        )
    if ratio < 1:
        return "Is it a month's income, or the price a day's? Check those, and the headcounts."
    return "Is it the total of several years? Check that, the project hours, and that no staff are missing."


def _warn_of_whole_rates(case: Case) -> None:
    for name in (*_NEVER_ALL, *GROWTHS):
        values = case.draft.parameters[name].values
        wrong = values >= 0.7 if name in GROWTHS else values == 1
        for place, _ in case.faults(wrong, name):
            value = case.draft.parameters[name].at(place)
            meant = "1%" if value == 1 else f"a factor, which is {value - 1:.0%}"
            text = f"{name} is {value:g}, which is {value:.0%}. If you meant {meant}, type that with the % sign."
            case.problems.warn(case.cell(name, place), text)


def _warn_of_tiny_amounts(case: Case) -> None:
    """Against what they belong with: a share typed as money, or money in thousands."""
    firm, parameters = case.firm, case.draft.parameters
    beside = dict.fromkeys(
        _ONE_OFF_COSTS, (firm.labour_cost, "a year's labour cost", _LEAST_ONE_OFF)
    )
    beside[schema.AMOUNT] = (
        firm.max_income.sum(axis=0)[None, None],
        "the firm's income",
        _LEAST_OVERHEADS,
    )
    beside[schema.MIN_INCOME] = (
        firm.max_income[:, None],
        schema.MAX_INCOME.name,
        _LEAST_ONE_OFF,
    )
    for name, (whole, what, least) in beside.items():
        values = parameters[name].values
        for place, _ in case.faults(
            (values > 0) & (values != 1) & (values < least * whole), name
        ):  # 1 is a token
            slip = "a share" if values[place] <= 1.5 else "in thousands"
            text = f"{name} comes to {case.value(name, place)}, and {what} is {in_figures(whole[place])}."
            case.problems.warn(
                case.cell(name, place), f"{text} Is it {slip}? Type the money in full."
            )


def _warn_of_a_discount(case: Case) -> None:
    paid = case.draft.parameters[schema.REALISATION].values
    for place, _ in case.faults((paid > 0) & (paid < _LEAST_PAID), schema.REALISATION):
        text = f"Realisation is the share of the rate that is paid. For a discount of {paid[place]:.0%},"
        case.problems.warn(
            case.cell(schema.REALISATION, place), f"{text} type {1 - paid[place]:.0%}."
        )


SCALE_CHECKS = (
    _warn_of_low_pay,
    _warn_of_odd_demand,
    _warn_of_whole_rates,
    _warn_of_tiny_amounts,
    _warn_of_a_discount,
)


def warn_of_odd_changes(
    changes: Sequence[Change], base: Draft, builder: FirmBuilder, problems: Problems
) -> None:
    """A scenario's value, against the one that it replaces."""
    for change in changes:
        if change.parameter in (*base.parameters, *_LEVERS) and (
            text := _slip_in(change, base, builder)
        ):
            problems.warn(change.cell, text)


def _slip_in(change: Change, base: Draft, builder: FirmBuilder) -> str:
    name, value = change.parameter, float(change.value)
    tab, column = PARAMETERS[name], name
    if change.multiplies and value >= 50 and tab is not schema.GRADES:
        return f"This makes {name} {value:g} times as much. For {value:g}%, type {value / 100:g}."
    # For a year or a practice, work may really stop.
    is_a_shock = (
        name in (schema.MAX_INCOME, schema.WORK)
        and change.part.specificity > 0
        and not change.onwards
    )
    if (
        change.multiplies
        and name in _STEADY
        and ((0 < value <= 0.25 and not is_a_shock) or value >= 5)
    ):
        rise = value if value < 1 else value / 100
        return f"This makes {name} {value:g} times as much. For {rise:.0%} more, type {1 + rise:g}."
    if change.multiplies or column.kind is Kind.PERCENT or not value:
        return ""
    values = base.parameters[name].values
    before = values[
        builder.structure.mask(change.part, base.settings.years, values.shape)
        & (values > 0)
    ]
    far = 5 if name in _STEADY else 500 if tab is schema.GRADES else 50
    if not before.size or before.min() / far <= value <= before.max() * far:
        return ""
    text = f"This sets {name} to {in_figures(value)}, where Base has {in_figures(float(np.median(before)))}."
    if 0.3 <= value <= 3:
        return f"{text} To scale it by {value:g}, choose Multiply under Change."
    return f"{text} Is it in other units, such as thousands, or a percentage that needs Multiply?"


def note_a_price_without_its_income(
    changes: Sequence[Change], problems: Problems
) -> None:
    changed = {one.parameter: one for one in changes}
    prices = [one for name, one in changed.items() if name in _PRICES]
    if prices and changed.keys().isdisjoint(_INCOMES):
        problems.note(
            prices[0].cell,
            f"{prices[0].parameter} changes and the income doesn't, so a higher price only means fewer hours and "
            "fewer staff. For the same work at other rates, multiply Fees instead.",
        )


def warn_of_rows_applied_twice(
    own: Sequence[Change], inherited: Sequence[Change], problems: Problems
) -> None:
    """A scenario has its parent's rows already. Repeating them and no more is a further step, and no slip."""

    def what(change: Change) -> tuple[object, ...]:
        return change.parameter, change.value, change.part, change.onwards

    last = [
        one
        for one in inherited
        if one.multiplies and one.generation == inherited[-1].generation
    ]
    repeated = [
        one for one in own if one.multiplies and what(one) in set(map(what, last))
    ]
    if 0 < len(last) <= len(repeated) < len(own):
        text = f"{last[0].cell} has this row already, in the scenario that this one is Based on, so it applies twice."
        problems.warn(
            repeated[0].cell, f"{text} Remove the copied rows, unless you mean that."
        )
