"""These checks refuse values that can't hold together, or are too large to plan."""

from __future__ import annotations

import numpy as np

from ... import schema
from ...model.firm import MOST_IN_A_GRADE
from .case import ROUNDING_ERROR, Case, Mask, first_true

_MINIMA_AND_MAXIMA = (
    (schema.MIN_SHARE, schema.MAX_SHARE),
    (schema.MIN_INCOME, schema.MAX_INCOME),
)
# A minimum may be above its maximum by this share, through rounding alone.
_MINIMUM_TOLERANCE = 1e-12
_EXIT_RATES = (
    schema.PROMOTION_ELIGIBILITY,
    schema.TURNOVER,
    schema.RETIREMENT,
    schema.POOR_PERFORMANCE,
)
# A team mix may miss 100% by a point.
_TEAM_MIX_TOLERANCE = 0.01
_LARGEST_GRADE = MOST_IN_A_GRADE // 2
_MOST_FRACTIONS_REPORTED = 50


def check_whole_staff(case: Case) -> None:
    """Refuse a fraction of a person on Staff, if the firm counts whole people."""
    firm = case.firm
    if not firm.whole_people:
        return
    for p, g in np.argwhere(firm.opening % 1 > 0)[:_MOST_FRACTIONS_REPORTED]:
        case.problems.error(
            case.staff_cell(p, g, fractional=True),
            f"{firm.grades[g]}, {firm.practices[p]} has {firm.opening[p, g]:g} people, "
            "and Rounding is Whole people. Type a whole number, or set Rounding to FTE "
            "on the Settings tab.",
        )


def check_min_and_max(case: Case) -> None:
    """Refuse a minimum that is above its typed maximum."""
    for least, most in _MINIMA_AND_MAXIMA:
        is_above = case.values(least) > case.values(most) * (1 + _MINIMUM_TOLERANCE)
        for spot, words in case.faults(is_above & case.typed(most), least, most):
            case.error(
                least,
                spot,
                f"{least} for {words} is {case.shown(least, spot)}, above its {most} "
                f"of {case.shown(most, spot)} in {case.cell(most, spot)}. "
                "Lower the one or raise the other.",
            )


def check_exit_rates(case: Case) -> None:
    """Refuse rates by which more than everyone would leave a grade."""
    firm = case.firm
    total = (
        firm.promotion_eligibility
        + firm.turnover
        + firm.retirement
        + firm.poor_performance
    )
    for spot, words in case.faults(total > 1 + ROUNDING_ERROR, *_EXIT_RATES):
        rates = [rate for rate in _EXIT_RATES if getattr(firm, rate.field)[spot]]
        rates.sort(key=lambda rate: -case.value(rate, spot))
        terms = ", ".join(
            f"{rate} {case.shown(rate, spot)} ({case.cell(rate, spot)})"
            for rate in rates
        )
        case.error(
            rates[0],
            spot,
            f"For {words} the rates add up to {total[spot]:.1%}, more than everyone: "
            f"{terms}. Lower one of them.",
        )


def check_team_mix_adds_up(case: Case) -> None:
    """Refuse a team mix that isn't 100%, in each practice's first such year."""
    if case.is_damaged(schema.TEAM_MIX):
        return
    firm = case.firm
    total = firm.team_share.sum(axis=1)
    has_rows = np.asarray(case.typed(schema.SHARE).any(axis=1))
    wrong = has_rows & (np.abs(total - 1) > _TEAM_MIX_TOLERANCE + ROUNDING_ERROR)
    for p in np.flatnonzero(wrong.any(axis=1)).tolist():
        t = first_true(wrong[p])
        g = _share_to_blame(case, p, wrong[p])
        when = "" if wrong[p].all() else f" in {firm.years[t]}"
        case.error(
            schema.SHARE,
            (p, g, t),
            f"The team mix of {firm.practices[p]} adds up to {total[p, t]:.1%}{when}. "
            "Make its shares add up to 100%.",
        )


def _share_to_blame(case: Case, p: int, is_wrong_year: Mask) -> int:
    """Return a grade with a typed share in a practice's first wrong year.

    If it can, it picks one whose cell isn't also that of a year that adds up.
    """
    shares = case.draft.parameters[schema.SHARE]
    wrong_year = first_true(is_wrong_year)
    right_year = first_true(~is_wrong_year)
    suspects = shares.typed[p, :, wrong_year]
    differs = shares.source[p, :, wrong_year] != shares.source[p, :, right_year]
    if differs.any():
        suspects = suspects & differs
    return first_true(suspects)


def check_size_of_grades(case: Case) -> None:
    """Refuse more staff, or work for more, than one grade of a practice can hold."""
    firm = case.firm
    limit = f"The limit for one grade of one practice is {_LARGEST_GRADE:,}."
    for p, g in np.argwhere(firm.opening > _LARGEST_GRADE):
        case.problems.error(
            case.staff_cell(p, g),
            f"This makes {firm.opening[p, g]:,.0f} people. {limit}",
        )
    for spot, words in case.faults(firm.max_heads > _LARGEST_GRADE, schema.MAX_INCOME):
        case.error(
            schema.MAX_INCOME,
            spot,
            f"This income is work for {firm.max_heads[spot]:,.0f} people in {words}. "
            f"{limit} Check the units of income, price and hours.",
        )
