"""These checks judge a value against its neighbours.

Those are the practices, grades and years beside it, other prices for the same hour, and
for a limit, what the firm has today.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ... import schema
from ...model.arrays import Floats, divide
from ...model.limits import LimitKind
from ...model.moves import HEADCOUNT
from ...money import in_figures
from ...schema import Column, Kind, Period
from ..resolve import TypedValue
from ..values import shown
from .case import COVER_COSTS, Axis, Case, Spot


class _Margins(NamedTuple):
    """On each axis, a value may differ from its neighbours by this factor."""

    practices: float
    grades: float
    years: float


_MARGINS_OF_MOVES = _Margins(practices=30, grades=30, years=7)
_MARGINS_OF_RATES = _Margins(practices=8, grades=8, years=8)
_MARGINS = {
    schema.LABOUR_COST: _Margins(practices=7, grades=4, years=4),
    schema.BILL_RATE: _Margins(practices=6, grades=4, years=4),
    schema.PRICE_PER_HOUR: _Margins(practices=6, grades=math.inf, years=4),
    schema.PROJECT_HOURS: _Margins(practices=6, grades=6, years=4),
    schema.MAX_INCOME: _Margins(practices=math.inf, grades=math.inf, years=7),
    schema.HIRING_COST: _MARGINS_OF_MOVES,
    schema.DISMISSAL_COST: _MARGINS_OF_MOVES,
    schema.PROMOTION_COST: _MARGINS_OF_MOVES,
    schema.TRANSFER_COST: _MARGINS_OF_MOVES,
    schema.TURNOVER: _MARGINS_OF_RATES,
    schema.PROMOTION_ELIGIBILITY: _MARGINS_OF_RATES,
}
_NEIGHBOURS_IN_WORDS = {
    Axis.PRACTICE: "other practices",
    Axis.GRADE: "the grades beside it",
    Axis.YEAR: "the years beside it",
}
# It takes this many values to tell which of them is the odd one.
_FEWEST_COMPARED = 3

# These are the usual slips, by the factor that each puts on a value.
_SLIPS = {
    8: "off by a digit",
    10: "off by a digit",
    100: "in cents",
    1000: "in other units",
    1 / 10: "off by a digit",
    1 / 1000: "in thousands",
    1e-6: "in millions",
}
_SLIPS_IN_A_PRICE = _SLIPS | {8: "by the day", 10: "by the day"}
_SLIPS_IN_PAY = _SLIPS | {
    1 / 10: "a month's",
    1 / 12: "a month's",
    1 / 52: "a week's",
    1 / 220: "a day's",
}

# Every grade of a real firm has some of each of these.
_OF_EVERY_GRADE = (
    schema.TURNOVER,
    schema.ABSENCE,
    schema.REALISATION,
    schema.COST_GROWTH,
)

# An hour of cover usually costs between these multiples of the staff's own hour.
_CHEAPEST_COVER = 0.125
_DEAREST_COVER = 5
# A cost of at most this is probably a multiple of the pay, such as 1.5.
_LARGEST_MULTIPLE = 3

# Growth runs away if it is this fast in every year, and this many times the other kind.
_FAST_GROWTH = 0.12
_TIMES_THE_OTHER = 4

# A limit is judged as a multiple of what it limits today.
_TIGHTEST_CAP = 0.5
_HIGHEST_MINIMUM = 3
# A cap that is this many times smaller is taken to be in thousands.
_CAP_IN_THOUSANDS = 200
# No cap on fewer people than this is odd, and no minimum up to this.
_FEWEST_CAPPED = 10
_MODEST_MINIMUM = 20


def warn_of_one_grades_rate(case: Case) -> None:
    """Warn of a rate that is typed for one grade, as though that were the firm's."""
    if len(case.firm.grades) < _FEWEST_COMPARED:
        return
    for rate in _OF_EVERY_GRADE:
        typed = case.typed(rate)
        grades = np.flatnonzero(typed.any(axis=(0, 2))).tolist()
        if len(grades) != 1:
            continue
        (g,) = grades
        spot = (0, g, 0)
        if typed[spot] and case.cell(rate, spot).sheet != schema.SCENARIOS.name:
            _warn_once(
                case,
                rate,
                spot=spot,
                text=f"Only {case.firm.grades[g]} has a {rate}. For all grades, type "
                "it in a row with no grade. "
                f"If the others have none, type {rate.default:.0%} there.",
            )


def warn_of_outliers(case: Case) -> None:
    """Warn of a value that is far above both of its neighbours, or far below both."""
    for parameter, margins in _MARGINS.items():
        for axis in Axis:
            if case.values(parameter).shape[axis] >= _FEWEST_COMPARED:
                _warn_of_outliers_on(case, parameter, axis=axis, margin=margins[axis])


def _warn_of_outliers_on(
    case: Case, parameter: Column, *, axis: Axis, margin: float
) -> None:
    values = case.values(parameter)
    before, after = _neighbours(values, axis)
    times_before = divide(values, before, otherwise=1)
    times_after = divide(values, after, otherwise=1)
    is_high = np.minimum(times_before, times_after) > margin
    is_low = np.maximum(times_before, times_after) < 1 / margin
    wrong = (is_high | is_low) & case.typed(parameter) & (values > 0)

    for spot, words in case.faults(wrong, parameter):
        low, high = sorted([float(before[spot]), float(after[spot])])
        beside = shown(low, parameter)
        if shown(high, parameter) != beside:
            beside += f" and {shown(high, parameter)}"
        ratio = math.sqrt(times_before[spot] * times_after[spot])
        _warn_once(
            case,
            parameter,
            spot=spot,
            text=f"{parameter} for {words} is {case.shown(parameter, spot)}, against "
            f"{beside} in {_NEIGHBOURS_IN_WORDS[axis]}. "
            f"Is it {_likeliest_slip(parameter, ratio)}?",
        )


def _neighbours(values: Floats, axis: Axis) -> tuple[Floats, Floats]:
    """Return each value's neighbour on either side, or at an end the next two.

    Practices have no order, so both of theirs are the median.
    """
    if axis is Axis.PRACTICE:
        median = np.median(values, axis=0, keepdims=True)
        everywhere = np.broadcast_to(median, values.shape)
        return everywhere, everywhere
    last = values.shape[axis] - 1
    before = [2, *range(last)]
    after = [*range(1, last + 1), last - 2]
    return values.take(before, axis), values.take(after, axis)


def _likeliest_slip(parameter: Column, ratio: float) -> str:
    """Return the words for the slip whose factor is nearest to this ratio."""
    if parameter is schema.LABOUR_COST:
        slips = _SLIPS_IN_PAY
    elif parameter.period is Period.HOUR:
        slips = _SLIPS_IN_A_PRICE
    else:
        slips = _SLIPS
    nearest = min(slips, key=lambda factor: abs(math.log(ratio / factor)))
    return slips[nearest]


def warn_of_odd_cover(case: Case) -> None:
    """Warn of overtime or subcontracting whose hourly cost is far from the staff's."""
    firm = case.firm
    staff_cost = divide(firm.labour_cost, firm.hours_per_head)
    for share, cost in COVER_COSTS.items():
        ratio = divide(getattr(firm, cost.field), staff_cost, otherwise=1)
        is_used = (case.values(share) > 0) & (case.values(cost) > 0)
        is_odd = (ratio < _CHEAPEST_COVER) | (ratio > _DEAREST_COVER)
        for spot, words in case.faults(is_used & is_odd, cost):
            if case.value(cost, spot) <= _LARGEST_MULTIPLE:
                slip = "a multiple of the pay"
            elif ratio[spot] > 1:
                slip = "by the day"
            else:
                slip = "in other units"
            _warn_once(
                case,
                cost,
                spot=spot,
                text=f"{cost} for {words} is {case.shown(cost, spot)} an hour, and the "
                f"staff's own hour costs {in_figures(staff_cost[spot])}. "
                f"Is it {slip}? Type the cost of one hour.",
            )


def warn_of_runaway_growth(case: Case) -> None:
    """Warn if only prices, or only costs, grow fast in every year.

    Where money loses its worth quickly, both rise. One alone is probably a slip.
    """
    if len(case.firm.years) == 1:
        return
    pairs = (
        (schema.PRICE_GROWTH, schema.COST_GROWTH),
        (schema.COST_GROWTH, schema.PRICE_GROWTH),
    )
    for growth, other in pairs:
        slowest = _slowest_year(case.values(growth))
        most_of_other = _slowest_year(case.values(other)).max()
        is_odd = (slowest >= _FAST_GROWTH) & (
            slowest > _TIMES_THE_OTHER * most_of_other
        )
        wrong = np.broadcast_to(is_odd, case.values(growth).shape)
        for spot, _ in case.faults(wrong, growth):
            rate = case.value(growth, spot)
            _warn_once(
                case,
                growth,
                spot=spot,
                text=f"{growth} is {rate:.0%} in every year, and {other} at most "
                f"{most_of_other:.0%}. Did you mean {rate / 10:.1%}?",
            )


def _slowest_year(rates: Floats) -> Floats:
    """Return the least rise or fall of any year, by [practice, grade, 1]."""
    return np.asarray(np.abs(rates).min(axis=2, keepdims=True))


def warn_of_odd_limits(case: Case) -> None:
    """Warn of a limit that is far from what the firm has today."""
    # A cell with a blank year is listed under every year, but is judged once.
    by_cell = {}
    for (column, _), entries in case.draft.limits.items():
        for entry in entries:
            by_cell[entry.cell] = (column, entry)
    for column, entry in by_cell.values():
        if warning := _slip_in_limit(case, column, entry):
            case.problems.warn(entry.cell, warning)


def _slip_in_limit(case: Case, column: Column, entry: TypedValue) -> str | None:
    kind = LimitKind(column.name)
    limit = entry.value
    today = _size_today(case, column, entry)
    typed = f"{column} is {limit:,.15g}"
    is_judged = limit > 0 and today >= _FEWEST_CAPPED
    if is_judged and column.kind is Kind.NUMBER and limit < 1:
        return (
            f"{typed}, which is less than a person. "
            f"For a share of the staff, type it as people: {limit * today:,.0f}."
        )

    caps_the_staff = kind.move == HEADCOUNT and not kind.is_minimum
    if is_judged and caps_the_staff and limit < today / _CAP_IN_THOUSANDS:
        slip = "in thousands"
    elif is_judged and caps_the_staff and limit < _TIGHTEST_CAP * today:
        slip = "for one grade or practice, as a blank key means their sum"
    elif kind.is_minimum and limit > max(_HIGHEST_MINIMUM * today, _MODEST_MINIMUM):
        slip = "for the whole firm, or for all the years"
    else:
        return None

    scope = entry.part._replace(year=None).words("the firm")
    if column is schema.MAX_LABOUR_COST:
        size = f"a labour cost of {today:,.0f}"
    else:
        size = f"{today:,.0f} people"
    return f"{typed}, and {scope} has {size} today. Is it {slip}?"


def _size_today(case: Case, column: Column, entry: TypedValue) -> float:
    """Return the people that a limit is about, or for a budget their labour cost."""
    structure = case.builder.structure
    size = case.firm.opening
    if column is schema.MAX_LABOUR_COST:
        size = size * case.firm.labour_cost[:, :, 0]
    places = np.ix_(structure.practices_in(entry.part), structure.grades_in(entry.part))
    return float(size[places].sum())


def _warn_once(case: Case, parameter: Column, *, spot: Spot, text: str) -> None:
    """Warn, unless the cell has a problem already."""
    cell = case.cell(parameter, spot)
    if not any(problem.where == cell for problem in case.problems):
        case.problems.warn(cell, text)
