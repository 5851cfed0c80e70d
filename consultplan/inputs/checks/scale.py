"""These checks find numbers on the wrong scale.

They judge the firm against itself, so they work in any currency.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ... import schema
from ...model.arrays import Floats, divide
from ...money import in_figures, in_words
from ...schema import Column
from ..growth import GROWTHS
from .case import Axis, Case, Mask, first_true


class _Range(NamedTuple):
    least: float
    most: float


# Pay is judged as a share of what a person bills. A twelfth of any profitable pay is
# below the first of these, and pay below the second is taken to be in thousands.
_LEAST_PAY = 0.09
_PAY_IN_THOUSANDS = 0.005
# A price by the day, pay by the month, and pay in thousands or in millions each make
# that share too small by one of these factors.
_SLIPS_IN_PAY = (8, 12, 1e3, 1e6)

# Demand is judged as a multiple of what today's staff can bill.
_USUAL_IN_THE_FIRM = _Range(0.3, 2.5)
_USUAL_IN_A_PRACTICE = _Range(0.1, 10)
_USUAL_IN_A_SHARED_ROW = _Range(0, 1.6)
_PRICES_IN_THOUSANDS = 100
_DEMAND_IN_THOUSANDS = 0.01
_DEMAND_IN_MILLIONS = 3e-5
_FEWEST_JUDGED_ALONE = 5  # people in a practice

# None of these rates is likely to be exactly 100%, nor any growth to reach this.
_NEVER_ALL = (
    schema.TURNOVER,
    schema.RETIREMENT,
    schema.POOR_PERFORMANCE,
    schema.ABSENCE,
    schema.PROMOTION_ELIGIBILITY,
    schema.MAX_OVERTIME,
)
_UNLIKELY_GROWTH = 0.7

_ONE_OFF_COSTS = (
    schema.HIRING_COST,
    schema.DISMISSAL_COST,
    schema.PROMOTION_COST,
    schema.RETIREMENT_COST,
    schema.TRANSFER_COST,
)
# An amount is tiny if it is under this share of what it belongs with.
_TINY = 5e-4
# A tiny amount of at most this is taken to be a share.
_LARGEST_SHARE = 1.5
_LEAST_REALISATION = 0.45


def warn_of_few_working_hours(case: Case) -> None:
    """Warn of Working hours that are fewer than the hours that a person bills."""
    firm = case.firm
    too_few = (firm.working_hours > 0) & (firm.working_hours < firm.hours_per_head)
    for spot, words in case.faults(too_few, schema.WORKING_HOURS):
        case.warn(
            schema.WORKING_HOURS,
            spot,
            f"{words} works {case.shown(schema.WORKING_HOURS, spot)} hours and bills "
            f"{firm.hours_per_head[spot]:,.0f}. Type a whole year's hours.",
        )


def warn_of_huge_overheads(case: Case) -> None:
    """Warn of overheads that are more than all the income of their year."""
    firm = case.firm
    too_large = firm.overheads > firm.max_income.sum(axis=0)
    for spot, _ in case.faults(too_large[None, None], schema.AMOUNT):
        case.warn(
            schema.AMOUNT,
            spot,
            f"The overheads of {firm.years[spot[Axis.YEAR]]} are more than all its "
            "Max income. Check the amount's unit.",
        )


def warn_of_low_pay(case: Case) -> None:
    """Warn of a Labour cost that is a very small share of what a person bills."""
    firm = case.firm
    share = divide(firm.labour_cost, firm.income_per_head)
    is_paid = (share > 0) & (firm.max_heads > 0)
    is_low = is_paid & (share < _LEAST_PAY)
    mended = np.multiply.outer(share[is_paid], _SLIPS_IN_PAY)
    a_slip_explains_it = ((mended > _LEAST_PAY) & (mended < 1)).any()
    if (is_low == is_paid).all() and not a_slip_explains_it:
        # The costs are only weights.
        return
    for spot, words in case.faults(is_low, schema.LABOUR_COST):
        if share[spot] < _PAY_IN_THOUSANDS:
            slip = "in thousands"
        else:
            slip = "monthly pay, or is the price a day's"
        case.warn(
            schema.LABOUR_COST,
            spot,
            f"{words} costs {in_figures(firm.labour_cost[spot])} a year and bills "
            f"{in_figures(firm.income_per_head[spot])}. Is the cost {slip}? "
            "Type a year's cost in full.",
        )


def warn_of_odd_demand(case: Case) -> None:
    """Warn of a first year's demand that is far from what today's staff can bill."""
    firm = case.firm
    demand = firm.max_income[:, 0]
    billable = (firm.opening * firm.income_per_head[:, :, 0]).sum(axis=1)
    judged = (demand > 0) & (billable > 0)
    if not judged.any() or case.problems.errors:
        return
    for members, usual in _groups_to_judge(case, judged):
        their_demand = demand[members].sum()
        their_billable = billable[members].sum()
        ratio = their_demand / their_billable
        if usual.least <= ratio <= usual.most:
            continue
        p = first_true(members)
        are_several = members.sum() > 1
        whose = f"{members.sum()} practices" if are_several else str(firm.practices[p])
        slip = _slip_in_demand(ratio, is_shared=usual is _USUAL_IN_A_SHARED_ROW)
        case.warn(
            schema.MAX_INCOME,
            (p, 0, 0),
            f"Max income for {whose} comes to {in_words(their_demand)} in "
            f"{firm.years[0]}, and today's staff can bill {in_words(their_billable)}. "
            f"{slip}",
        )
        if are_several:
            # That slip would show again in each of the smaller groups.
            return


def _groups_to_judge(case: Case, judged: Mask) -> Iterator[tuple[Mask, _Range]]:
    """Yield groups of the judged practices, each with its usual range of demand.

    First come those that share a row of Demand, then all together, then each alone.
    """
    rows = case.draft.parameters[schema.MAX_INCOME].source[:, 0, 0]
    for row in np.unique(rows[judged]):
        sharing = judged & (rows == row)
        if sharing.sum() > 1:
            yield sharing, _USUAL_IN_A_SHARED_ROW
    yield judged, _USUAL_IN_THE_FIRM
    is_large = case.firm.opening.sum(axis=1) >= _FEWEST_JUDGED_ALONE
    for p in np.flatnonzero(judged & is_large):
        yield np.arange(len(judged)) == p, _USUAL_IN_A_PRACTICE


def _slip_in_demand(ratio: float, *, is_shared: bool) -> str:
    if ratio > _PRICES_IN_THOUSANDS:
        return (
            "Are the prices in thousands, or the hours in days? "
            "Type all money in one unit."
        )
    if is_shared:
        return (
            "A blank key means each, so every practice gets this row's whole amount. "
            "Give each its own row."
        )
    if ratio < _DEMAND_IN_MILLIONS:
        return "Is it in millions? Type it in full."
    if ratio < _DEMAND_IN_THOUSANDS:
        return "Is it in thousands? Type it in full."
    if ratio < 1:
        return (
            "Is it a month's income, or the price a day's? "
            "Check those, and the headcounts."
        )
    return (
        "Is it the total of several years? "
        "Check that, the project hours, and that no staff are missing."
    )


def warn_of_whole_rates(case: Case) -> None:
    """Warn of a rate of 1 that may mean 1%, and of a growth that may be a factor."""
    for rate in (*_NEVER_ALL, *GROWTHS):
        values = case.values(rate)
        wrong = values >= _UNLIKELY_GROWTH if rate in GROWTHS else values == 1
        for spot, _ in case.faults(wrong, rate):
            value = case.value(rate, spot)
            meant = "1%" if value == 1 else f"a factor, which is {value - 1:.0%}"
            case.warn(
                rate,
                spot,
                f"{rate} is {value:g}, which is {value:.0%}. "
                f"If you meant {meant}, type that with the % sign.",
            )


def warn_of_tiny_amounts(case: Case) -> None:
    """Warn of a share that is typed as money, and of money in thousands."""
    firm = case.firm
    for cost in _ONE_OFF_COSTS:
        _warn_if_tiny(case, cost, whole=firm.labour_cost, noun="a year's labour cost")
    income = firm.max_income.sum(axis=0)[None, None]
    _warn_if_tiny(case, schema.AMOUNT, whole=income, noun="the firm's income")
    most = firm.max_income[:, None]
    _warn_if_tiny(case, schema.MIN_INCOME, whole=most, noun=schema.MAX_INCOME.name)


def _warn_if_tiny(case: Case, amount: Column, *, whole: Floats, noun: str) -> None:
    """Warn where an amount is tiny beside a whole, which `noun` names."""
    values = case.values(amount)
    is_token = values == 1
    is_tiny = (values > 0) & (values < _TINY * whole)
    for spot, _ in case.faults(is_tiny & ~is_token, amount):
        slip = "a share" if values[spot] <= _LARGEST_SHARE else "in thousands"
        case.warn(
            amount,
            spot,
            f"{amount} comes to {case.shown(amount, spot)}, and {noun} is "
            f"{in_figures(whole[spot])}. Is it {slip}? Type the money in full.",
        )


def warn_of_a_discount(case: Case) -> None:
    """Warn of a Realisation so low that it is probably the discount."""
    paid = case.values(schema.REALISATION)
    is_low = (paid > 0) & (paid < _LEAST_REALISATION)
    for spot, _ in case.faults(is_low, schema.REALISATION):
        case.warn(
            schema.REALISATION,
            spot,
            "Realisation is the share of the rate that is paid. "
            f"For a discount of {paid[spot]:.0%}, type {1 - paid[spot]:.0%}.",
        )
