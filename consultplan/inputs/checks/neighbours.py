"""A value against its neighbours: the grades, years and practices beside it, and other prices for the same hour."""

from __future__ import annotations

import math

import numpy as np

from ... import schema
from ...model.arrays import Floats, divide
from ...model.limits import LimitKind
from ...model.moves import HEADCOUNT
from ...money import in_figures
from ...schema import Column, Kind
from ..values import shown
from .case import Case

# How many times its nearest two neighbours a value may be, or a part of them: among practices, grades and years.
_APART = {
    schema.LABOUR_COST: (7, 4, 4),
    schema.BILL_RATE: (6, 4, 4),
    schema.PRICE_PER_HOUR: (6, math.inf, 4),
    schema.PROJECT_HOURS: (6, 6, 4),
    schema.MAX_INCOME: (math.inf, math.inf, 7),
    **dict.fromkeys(
        (
            schema.HIRING_COST,
            schema.DISMISSAL_COST,
            schema.PROMOTION_COST,
            schema.TRANSFER_COST,
        ),
        (30, 30, 7),
    ),
    **dict.fromkeys((schema.TURNOVER, schema.PROMOTION_ELIGIBILITY), (8, 8, 8)),
}
_OF_EVERY_GRADE = (
    schema.TURNOVER,
    schema.ABSENCE,
    schema.REALISATION,
    schema.COST_GROWTH,
)
_AXES = ("other practices", "the grades beside it", "the years beside it")
_SLIPS = {
    8: "by the day",
    10: "off by a digit",
    100: "in cents",
    1000: "in other units",
    1 / 10: "off by a digit",
}
_SLIPS |= {1 / 1000: "in thousands", 1e-6: "in millions"}
_OF_PAY = {1 / 12: "a month's", 1 / 52: "a week's", 1 / 220: "a day's"}
_HOURLY = 0.125, 5  # times the staff's own cost of an hour
_FAST, _TIMES_THE_OTHER = (
    0.12,
    4,
)  # a year, and times the other of Price growth and Cost growth
_TIGHT, _LOOSE = 0.5, 3  # times what a limit caps


def _warn(case: Case, name: Column, place: tuple[int, int, int], text: str) -> None:
    """One warning for a cell is enough."""
    if not any(problem.where == case.cell(name, place) for problem in case.problems):
        case.problems.warn(case.cell(name, place), text)


def _warn_of_outliers(case: Case) -> None:
    for name, limits in _APART.items():
        resolved = case.draft.parameters[name]
        for axis, most in (
            (axis, most)
            for axis, most in enumerate(limits)
            if resolved.values.shape[axis] > 2
        ):
            near, other = _neighbours(resolved.values, axis)
            ratios = divide(resolved.values, near, 1), divide(resolved.values, other, 1)
            is_odd = (np.minimum(*ratios) > most) | (np.maximum(*ratios) < 1 / most)
            for place, words in case.faults(
                is_odd & resolved.typed & (resolved.values > 0), name
            ):
                low, high = (
                    shown(float(one), name)
                    for one in sorted((near[place], other[place]))
                )
                beside = low if low == high else f"{low} and {high}"
                ratio = math.sqrt(ratios[0][place] * ratios[1][place])
                _warn(
                    case,
                    name,
                    place,
                    f"{name} for {words} is {case.value(name, place)}, against {beside} in {_AXES[axis]}. Is "
                    f"it {_slip(name, ratio)}?",
                )


def _neighbours(values: Floats, axis: int) -> tuple[Floats, Floats]:
    """One on each side, or at an end the next two. Practices have no order, so theirs is the median."""
    if axis == 0:
        middle = np.broadcast_to(np.median(values, axis=0, keepdims=True), values.shape)
        return middle, middle
    size = values.shape[axis]
    return values.take([2, *range(size - 1)], axis), values.take(
        [*range(1, size), size - 3], axis
    )


def _slip(name: Column, ratio: float) -> str:
    is_hourly = name.unit == "money an hour"
    slips = _SLIPS | (
        _OF_PAY | {1 / 10: "a month's"} if name == schema.LABOUR_COST else {}
    )
    slips |= {10: "by the day"} if is_hourly else {8: "off by a digit"}
    return slips[min(slips, key=lambda factor: abs(math.log(ratio / factor)))]


def _warn_of_odd_cover(case: Case) -> None:
    firm = case.firm
    own = divide(firm.labour_cost, firm.hours_per_head)
    for share, name in (
        (schema.MAX_OVERTIME, schema.OVERTIME_COST),
        (schema.MAX_SUBCONTRACTED, schema.SUBCONTRACTOR_COST),
    ):
        resolved = case.draft.parameters[name]
        ratio = divide(getattr(firm, name.field), own, 1)
        is_used = (case.draft.parameters[share].values > 0) & (resolved.values > 0)
        for place, words in case.faults(
            is_used & ((ratio < _HOURLY[0]) | (ratio > _HOURLY[1])), name
        ):
            slip = (
                "a multiple of the pay"
                if resolved.at(place) <= 3
                else "by the day"
                if ratio[place] > 1
                else "in other units"
            )
            text = (
                f"{name} for {words} is {case.value(name, place)} an hour, and the staff's own hour costs "
                f"{in_figures(own[place])}."
            )
            _warn(case, name, place, f"{text} Is it {slip}? Type the cost of one hour.")


def _warn_of_runaway_growth(case: Case) -> None:
    """Where money loses its worth quickly, prices and pay both rise. One alone is likely a slip."""
    parameters, shape = case.draft.parameters, case.firm.shape
    for name, other in (
        (schema.PRICE_GROWTH, schema.COST_GROWTH),
        (schema.COST_GROWTH, schema.PRICE_GROWTH),
    ):
        own, theirs = (
            np.abs(parameters[one].values).min(axis=2, keepdims=True)
            for one in (name, other)
        )
        is_odd = (
            (own >= _FAST) & (own > _TIMES_THE_OTHER * theirs.max()) & (shape[2] > 1)
        )
        for place, _ in case.faults(
            np.broadcast_to(is_odd, parameters[name].values.shape), name
        ):
            rate = parameters[name].at(place)
            text = (
                f"{name} is {rate:.0%} in every year, and {other} at most {theirs.max():.0%}. Did you mean "
                f"{rate / 10:.1%}?"
            )
            _warn(case, name, place, text)


def _warn_of_odd_limits(case: Case) -> None:
    firm, structure = case.firm, case.builder.structure
    typed = {
        entry.cell: (kind, entry)
        for (kind, _), entries in case.draft.limits.items()
        for entry in entries
    }
    for kind, entry in typed.values():
        at = np.ix_(structure.practices_in(entry.part), structure.grades_in(entry.part))
        today = float(
            (
                firm.opening
                * (firm.labour_cost[:, :, 0] if kind is schema.MAX_LABOUR_COST else 1)
            )[at].sum()
        )
        lead, is_minimum = (
            f"{kind} is {entry.value:,.15g}",
            LimitKind(kind.name).is_minimum,
        )
        size = (
            f"a labour cost of {today:,.0f}"
            if kind is schema.MAX_LABOUR_COST
            else f"{today:,.0f} people"
        )
        against = f"{lead}, and {entry.part._replace(year=None).words('the firm')} has {size} today."
        if kind.kind is Kind.NUMBER and 0 < entry.value < 1 and today >= 10:
            case.problems.warn(
                entry.cell,
                f"{lead}, which is less than a person. For a share of the staff, type it as people: "
                f"{entry.value * today:,.0f}.",
            )
        elif (
            LimitKind(kind.name).move == HEADCOUNT
            and not is_minimum
            and 0 < entry.value < _TIGHT * today
            and today >= 10
        ):
            slip = (
                "in thousands"
                if entry.value < today / 200
                else "for one grade or practice, as a blank key means their sum"
            )
            case.problems.warn(entry.cell, f"{against} Is it {slip}?")
        elif is_minimum and entry.value > max(_LOOSE * today, 20):
            case.problems.warn(
                entry.cell, f"{against} Is it for the whole firm, or for all the years?"
            )


def _warn_of_one_grades_rate(case: Case) -> None:
    """A rate that every grade has, typed on the first row as though that were the firm's."""
    for name in _OF_EVERY_GRADE if len(case.firm.grades) > 2 else ():
        typed = case.draft.parameters[name].typed
        grades = np.flatnonzero(typed.any(axis=(0, 2)))
        if (
            len(grades) == 1
            and case.cell(name, place := (0, int(grades[0]), 0)).sheet
            != schema.SCENARIOS.name
        ):
            text = f"Only {case.firm.grades[place[1]]} has a {name}. For all grades, type it in a row with no grade."
            if typed[place]:
                _warn(
                    case,
                    name,
                    place,
                    f"{text} If the others have none, type {name.default:.0%} there.",
                )


NEIGHBOUR_CHECKS = (
    _warn_of_one_grades_rate,
    _warn_of_outliers,
    _warn_of_odd_cover,
    _warn_of_runaway_growth,
    _warn_of_odd_limits,
)
