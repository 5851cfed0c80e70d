"""These words and sentences are shared by several pages and commands."""

from __future__ import annotations

from collections.abc import Sequence

from ..errors import Problem, Severity
from ..model.firm import Firm
from ..solving import Solution, Status

STATUS_LABELS: dict[Status, str] = {
    Status.OPTIMAL: "Optimal",
    Status.FEASIBLE: "Valid plan",
    Status.INFEASIBLE: "Impossible",
    Status.NO_PLAN: "No plan found",
    Status.INVALID: "Input error",
}
LIKELY_RANGE = (
    "Eight in ten futures fall in the likely range. "
    "They are yearly ups and downs: a lasting change is a scenario."
)

_SMALLEST_GAP_SHOWN = 1e-5


def status_sentence(solution: Solution, firm: Firm | None = None) -> str:
    """Say how good a plan is proven to be or, without a firm, why there is none."""
    if solution.gap is None or firm is None:
        return _why_no_plan(solution.status)

    if solution.status == Status.OPTIMAL:
        lead = "Optimal"
    else:
        lead = "This plan keeps every rule, but may not be the best"
    sentence = f"{lead}: no {_rival(solution, firm)} can beat it"
    if solution.gap:
        sentence += f" by more than {max(solution.gap, _SMALLEST_GAP_SHOWN):.3%}"
    if firm.carries_remainders:
        sentence += ", if people leave where and when it expects"
    return f"{sentence}."


def _why_no_plan(status: Status) -> str:
    if status == Status.INFEASIBLE:
        return "There is no plan: the rules can't all be kept."
    if status == Status.INVALID:
        return "This scenario wasn't solved: its input has errors."
    return "No plan was found."


def _rival(solution: Solution, firm: Firm) -> str:
    """Describe the plans that the gap speaks of: those on this plan's terms."""
    terms = []
    if firm.limits:
        kinds = dict.fromkeys(limit.kind for limit in firm.limits)
        terms.append(f"keeps its limits ({', '.join(kinds)})")
    if firm.held_years:
        followed = "its own numbers" if firm.own_plan else "its parent"
        terms.append(f"follows {followed} through {firm.years[firm.held_years - 1]}")
    if solution.levels is not None:
        terms.append("has these staffing levels")
    return f"plan that {' and '.join(terms)}" if terms else "plan"


def counted(count: int, thing: str) -> str:
    """Return a count with its noun, such as "1 error" or "1,200 errors"."""
    return f"{count:,} {thing}{'' if count == 1 else 's'}"


def tally(problems: Sequence[Problem]) -> str:
    """Count the problems in words, such as "0 errors, 2 notes". Errors always show."""
    counts = []
    for severity in (Severity.ERROR, Severity.WARNING, Severity.NOTE):
        count = sum(problem.severity == severity for problem in problems)
        if count or severity == Severity.ERROR:
            counts.append(counted(count, severity.lower()))
    return ", ".join(counts)
