"""Statuses in plain words."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..errors import Problem

if TYPE_CHECKING:
    from ..model.firm import Firm
from ..errors import Severity
from ..results.totals import Totals
from ..solving import Solution, Status

STATUS_LABELS: dict[Status, str] = {
    Status.OPTIMAL: "Optimal",
    Status.FEASIBLE: "Valid plan",
    Status.INFEASIBLE: "Impossible",
    Status.NO_PLAN: "No plan found",
    Status.INVALID: "Input error",
}
LIKELY_RANGE = "Eight in ten futures fall in the likely range. They are yearly ups and downs: a lasting change is a scenario."


def capacity_sentence(totals: Totals) -> str:
    demand = totals.max_hours
    if not demand:
        return "There is no demand to set the staff's capacity against."
    parts = [
        f"The staff's capacity is {totals.capacity_hours / demand:.1%} of the hours demanded."
    ]
    if (cover := totals.overtime_hours + totals.subcontracted_hours) >= 5e-4 * demand:
        parts.append(f"Overtime and subcontractors add {cover / demand:.1%}.")
    unserved = totals.unserved_hours / demand
    if (short := totals.short_hours) >= 5e-4 * demand:
        parts.append(f"Short teams leave {short / demand:.1%} undone.")
    parts.append(
        f"{unserved:.1%} is turned away."
        if unserved >= 5e-4
        else "Next to nothing is turned away."
    )
    return " ".join(parts)


def utilisation_note(firm: Firm) -> str:
    pay = ", with their pay added back" if firm.partners_share_profit else ""
    hours = (
        "working hours"
        if firm.working_hours.any()
        else "project hours, after absence and learning"
    )
    return (
        f"Leverage is other staff, and Profit per partner is profit, for each {firm.grades[-1]}{pay}. "
        f"Utilisation is the staff's own hours sold, as a share of {hours}."
    )


def status_sentence(solution: Solution, firm: Firm | None = None) -> str:
    if solution.gap is None or firm is None:
        return {
            Status.INFEASIBLE: "There is no plan: the rules can't all be kept.",
            Status.INVALID: "This scenario wasn't solved: its input has errors.",
        }.get(solution.status, "No plan was found.")
    terms = (
        [
            f"keeps its limits ({', '.join(dict.fromkeys(one.kind for one in firm.limits))})"
        ]
        if firm.limits
        else []
    )
    if firm.held_years:
        whose = "its own numbers" if firm.own_plan else "its parent"
        terms.append(f"follows {whose} through {firm.years[firm.held_years - 1]}")
    terms += ["has these staffing levels"] if solution.levels is not None else []
    rival = "plan" + (f" that {' and '.join(terms)}" if terms else "")
    by = f" by more than {max(solution.gap, 1e-5):.3%}" if solution.gap else ""
    lead = (
        "Optimal"
        if solution.status == Status.OPTIMAL
        else "This plan keeps every rule, but may not be the best"
    )
    chance = (
        ", if people leave where and when it expects" if firm.carries_remainders else ""
    )
    return f"{lead}: no {rival} can beat it{by}{chance}."


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'' if count == 1 else 's'}"


def tally(problems: Sequence[Problem]) -> str:
    counts = [
        (sum(one.severity == kind for one in problems), kind.lower())
        for kind in (Severity.ERROR, Severity.WARNING, Severity.NOTE)
    ]
    return ", ".join(
        counted(count, kind) for count, kind in counts if count or kind == "error"
    )
