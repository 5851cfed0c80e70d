"""This module runs every check of a firm as a whole.

What can't be right comes first, and then what is probably wrong. The order matters, as
some checks keep quiet once there is an error, or a problem in the same cell.
"""

from __future__ import annotations

from ...errors import Problems
from ..firms import Draft, FirmBuilder
from . import consequences, contradictions, gaps, move_checks, neighbours, scale
from .case import Case

_CHECKS = (
    contradictions.check_whole_staff,
    contradictions.check_min_and_max,
    contradictions.check_exit_rates,
    contradictions.check_team_mix_adds_up,
    gaps.warn_of_a_team_mix_that_ends,
    gaps.check_income_is_set,
    gaps.check_income_has_a_price,
    gaps.check_income_has_hours,
    gaps.check_income_has_a_team,
    gaps.check_labour_cost,
    gaps.check_cover_has_a_cost,
    contradictions.check_size_of_grades,
    move_checks.check_whole_moves,
    move_checks.check_leavers_are_there,
    move_checks.warn_of_idle_transfers,
    scale.warn_of_few_working_hours,
    scale.warn_of_huge_overheads,
    scale.warn_of_low_pay,
    scale.warn_of_odd_demand,
    scale.warn_of_whole_rates,
    scale.warn_of_tiny_amounts,
    scale.warn_of_a_discount,
    neighbours.warn_of_one_grades_rate,
    neighbours.warn_of_outliers,
    neighbours.warn_of_odd_cover,
    neighbours.warn_of_runaway_growth,
    neighbours.warn_of_odd_limits,
    consequences.warn_of_double_growth,
    gaps.warn_of_staff_without_a_share,
    gaps.warn_of_missing_years,
    consequences.warn_of_losses,
    consequences.warn_of_staff_without_income,
    consequences.warn_of_impossible_bands,
    consequences.warn_of_weak_penalty,
)


def check_firm(draft: Draft, builder: FirmBuilder, problems: Problems) -> None:
    """Add the errors and the warnings of a drafted firm to `problems`."""
    case = Case(draft, builder, problems)
    for check in _CHECKS:
        check(case)
