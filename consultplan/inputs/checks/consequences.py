"""These checks warn of valid input that leads to a plan that few would want."""

from __future__ import annotations

import numpy as np

from ... import schema
from ...money import in_figures
from ...schema import Column
from ..growth import GROWS_BY
from .case import ROUNDING_ERROR, Axis, Case, Mask, first_true

# Typed amounts grow at about a rate if they rise by between these multiples of it.
_LEAST_OF_THE_RATE = 0.3
_MOST_OF_THE_RATE = 3
_MOST_PRACTICES_REPORTED = 50


def warn_of_double_growth(case: Case) -> None:
    """Warn of amounts that already rise at about the rate that comes on top."""
    last_year = len(case.firm.years) - 1
    if last_year == 0:
        return
    for amount, growth in GROWS_BY.items():
        wrong = _rises_at_the_rate(case, amount, growth) & _is_of_base(case, growth)
        for fault in case.faults(wrong, each=Axis.YEAR):
            p, g, _ = fault.spot
            second_year = case.cell(amount, (p, g, 1))
            case.warn(
                growth,
                (p, g, last_year),
                f"{amount} for {fault.words} is typed by year and already changes "
                f"({second_year}), and {growth} comes on top of that. "
                "Clear one of them, or it is counted twice.",
            )


def _rises_at_the_rate(case: Case, amount: Column, growth: Column) -> Mask:
    """Return where an amount always follows its growth, by [practice, grade, 1]."""
    amounts = case.values(amount)
    rates = case.values(growth)
    # Dividing by infinity gives 0 where there is no amount, or no rate.
    rises = np.diff(amounts) / np.where(amounts > 0, amounts, np.inf)[:, :, :-1]
    multiples = rises / np.where(rates != 0, rates, np.inf)[:, :, 1:]
    is_alike = (multiples > _LEAST_OF_THE_RATE) & (multiples < _MOST_OF_THE_RATE)
    return np.asarray(is_alike.all(axis=2, keepdims=True))


def _is_of_base(case: Case, growth: Column) -> Mask:
    """Return where the last year's rate is no scenario's, by [practice, grade, 1]."""
    rates = case.draft.parameters[growth]
    of_base = np.array([cell.sheet != schema.SCENARIOS.name for cell in rates.cells])
    return of_base[rates.source[:, :, -1:]]


def warn_of_losses(case: Case) -> None:
    """Warn of a grade that costs more than it can bill.

    In a whole team a grade may do that, so there the team is judged instead.
    """
    if case.firm.whole_teams:
        _warn_of_losing_teams(case)
    else:
        _warn_of_losing_grades(case)


def _warn_of_losing_grades(case: Case) -> None:
    firm = case.firm
    loses = (firm.labour_cost > firm.income_per_head) & (firm.max_heads > 0)
    for spot, words in case.faults(loses, each=Axis.GRADE):
        case.warn(
            schema.LABOUR_COST,
            spot,
            f"{words} costs {in_figures(firm.labour_cost[spot])} a year, more than the "
            f"{in_figures(firm.income_per_head[spot])} it can bill, so the plan keeps "
            "as few as it may. Check the cost, hours and price.",
        )


def _warn_of_losing_teams(case: Case) -> None:
    firm = case.firm
    cost_of_grades = firm.labour_cost * firm.max_heads
    cost = cost_of_grades.sum(axis=1, keepdims=True)
    income = (firm.income_per_head * firm.max_heads).sum(axis=1, keepdims=True)
    for spot, words in case.faults(cost > income, each=Axis.PRACTICE):
        p, _, t = spot
        dearest_grade = int(cost_of_grades[p, :, t].argmax())
        case.warn(
            schema.LABOUR_COST,
            (p, dearest_grade, t),
            f"The team of {words} costs {cost[spot] / income[spot]:.0%} of what it can "
            "bill, so the plan sells as little as it may. "
            "Check the costs, hours and prices.",
        )


def warn_of_staff_without_income(case: Case) -> None:
    """Warn of a practice that has staff, and no income in any year."""
    if case.is_damaged(schema.DEMAND):
        return
    firm = case.firm
    has_staff = firm.opening.sum(axis=1) > 0
    has_no_income = (firm.max_income == 0).all(axis=1)
    for p in np.flatnonzero(has_staff & has_no_income)[:_MOST_PRACTICES_REPORTED]:
        case.problems.warn(
            case.staff_cell(p),
            f"{firm.practices[p]} has staff but no income, so the plan may dismiss "
            "them. Add it to Demand.",
        )


def warn_of_impossible_bands(case: Case) -> None:
    """Warn of the first year whose least shares pass 100%, or whose most fall short."""
    firm = case.firm
    least = firm.min_share.sum(axis=0)
    most = firm.max_share.sum(axis=0)
    edges = (
        (schema.MIN_SHARE, least, least > 1 + ROUNDING_ERROR),
        (schema.MAX_SHARE, most, most < 1 - ROUNDING_ERROR),
    )
    for share, total, is_wrong_year in edges:
        if not is_wrong_year.any():
            continue
        t = first_true(is_wrong_year)
        g = first_true(case.typed(share)[0, :, t])
        case.warn(
            share,
            (0, g, t),
            f"The grades' {share}s add up to {total[t]:.1%} in {firm.years[t]}, so the "
            "pyramid's bands can't all hold. Widen them.",
        )


def warn_of_weak_penalty(case: Case) -> None:
    """Warn of a Pyramid penalty that is too small to matter.

    It is if, with a tenth of the firm outside the band, one more person would cost
    under a hundredth of a salary.
    """
    firm = case.firm
    has_band = ((firm.min_share > 0) | (firm.max_share < 1)).any(axis=1)
    people_outside = max(firm.opening.sum() / 10, 1)
    # The penalty is on the square of those people, and this is its slope.
    cost_of_one_more = 2 * firm.pyramid_penalty * people_outside
    salary = firm.labour_cost.mean(axis=(0, 2))
    weak = np.flatnonzero(has_band & (cost_of_one_more < salary / 100)).tolist()
    if not weak:
        return
    grades = ", ".join(firm.grades[g] for g in weak)
    case.warn(
        schema.PYRAMID_PENALTY,
        (0, weak[0], 0),
        f"The Pyramid penalty of {grades} is too small to matter beside labour costs, "
        "so the band will hardly change the plan. "
        "'Price the pyramid' shows what larger ones do.",
    )
