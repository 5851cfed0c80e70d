"""A solved scenario as the JSON that workbooks hold, in every released format.

What an earlier version didn't store gets its default, and what a later one added is
ignored.
"""

from __future__ import annotations

import re
from dataclasses import fields, replace
from typing import Any

import numpy as np

from ..inputs.loading import Scenario
from ..model.firm import Practice
from ..model.flows import play
from ..model.plan import OPTIONAL_COLUMNS, PLAN_COLUMNS, Plan
from ..solving import ARRAYS, Message, MessageKind, Solution, StageRun, Status
from ..version import VERSION
from .figures import COSTS
from .named_figures import LIKELY
from .solved_scenario import Basis, SolvedScenario
from .totals import StaffingGain, Totals

Json = dict[str, Any]

# Format 1 stored a plan as a list in this order. Later formats store it by name.
_FORMAT_1_COLUMNS = (
    "headcount",
    "hired",
    "promoted_in",
    "dismissed",
    "poor_performance",
    "retired",
    "turnover",
    "hours_sold",
    "capacity_hours",
)
# Messages up to format 4 may have no kind. This is how those versions' sentences began.
_KINDS_BY_OPENING = {
    "The time limit of ": MessageKind.CUT_SHORT,
    "The search stopped because ": MessageKind.STALLED,
    "The search at the chosen levels ": MessageKind.KEPT_SHORT,
    "Some exits are further from their rates ": MessageKind.OFF_THE_RATES,
}
# A version that didn't store one of these totals had no rule that could give any.
_ZERO_IF_NOT_STORED = (*COSTS, "short_hours", "beyond", "chance", "broken_limits")
_STAFFING_GAIN_KEYS = ("chance_gain", "chance_gain_low", "chance_cost")
# The words of a stored basis. The last is written once for each look-ahead year.
_TEAMS = "teams"
_CARRIED = "carried"
_AHEAD = "ahead"


def result_to_json(result: SolvedScenario) -> Json:
    """Return what a workbook stores of a result."""
    return vars(result) | {
        "solution": _solution_to_json(result.solution),
        "basis": _basis_to_text(result.basis),
        "totals": _totals_to_json(result),
    }


def result_from_json(stored: Json) -> SolvedScenario:
    """Read a result that any released version stored."""
    solution = _solution_from_json(stored["solution"])
    values = _fields_of(SolvedScenario, stored)
    values["solution"] = solution
    values["practices"] = tuple(Practice(*names) for names in stored["practices"])
    values["basis"] = _basis_from_text(stored.get("basis", ""))
    values["totals"] = _totals_from_json(stored["totals"], solution)
    # Formats 2 and 3 put their version before the options.
    values["searched_with"] = re.sub(r"^[\d.]+ ", "", stored.get("searched_with", ""))
    return SolvedScenario(**values)


def migrated(result: SolvedScenario, scenario: Scenario) -> SolvedScenario:
    """Give a stored result today's columns and figures, if its firm is the same."""
    if result.fingerprint != scenario.fingerprint:
        return _without_a_wrong_range(result)
    solution = result.solution
    if solution.plan is None or result.figures_by == VERSION:
        return replace(result, changes=scenario.in_words)
    if not solution.plan.is_complete:
        plan = play(solution.as_planned(scenario.firm), solution.plan.decisions)
        solution = replace(solution, plan=plan)
    return replace(
        SolvedScenario.of(scenario, solution),
        solved_at=result.solved_at,
        after=result.after,
        searched_with=result.searched_with,
    )


def _without_a_wrong_range(result: SolvedScenario) -> SolvedScenario:
    """Drop the likely range of formats 2 and 3, which took bad luck off twice."""
    if LIKELY["likely_low"] in result.figures:
        return result
    totals = replace(result.totals, likely_low=None, likely_high=None, likely_mean=None)
    return replace(result, totals=totals)


def _fields_of(kind: type[Any], stored: Json) -> dict[str, Any]:
    """Return what is stored of a dataclass's fields, with lists as tuples."""
    values = {}
    for field in fields(kind):
        if field.name in stored:
            value = stored[field.name]
            values[field.name] = tuple(value) if isinstance(value, list) else value
    return values


def _solution_to_json(solution: Solution) -> Json:
    stored = dict(vars(solution))
    for name in ARRAYS:
        if stored[name] is not None:
            stored[name] = stored[name].tolist()
    if solution.plan is not None:
        stored["plan"] = _plan_to_json(solution.plan)
    stored["messages"] = solution.texts
    stored["message_kinds"] = [message.kind for message in solution.messages]
    return stored


def _solution_from_json(stored: Json) -> Solution:
    values = _fields_of(Solution, stored)
    for name in ARRAYS:
        if stored.get(name):
            values[name] = np.array(stored[name])
    if stored["plan"]:
        values["plan"] = _plan_from_json(stored["plan"])
    values["status"] = Status(stored["status"])
    values["messages"] = _messages_from_json(stored)
    values["stages"] = tuple(StageRun(*run) for run in stored.get("stages", ()))
    values["limit_prices"] = {
        int(index): price for index, price in stored["limit_prices"].items()
    }
    return Solution(**values)


def _plan_to_json(plan: Plan) -> Json:
    stored = {}
    for name in PLAN_COLUMNS:
        column = getattr(plan, name)
        if name not in OPTIONAL_COLUMNS or column.any():
            stored[name] = column.tolist()
    return stored


def _plan_from_json(stored: Json | list[Any]) -> Plan:
    """Read a plan. A missing column is unknown, or zero if its rule may be off."""
    if isinstance(stored, list):
        stored = dict(zip(_FORMAT_1_COLUMNS, stored, strict=True))
    shape = np.shape(stored["headcount"])
    columns = {}
    for name in PLAN_COLUMNS:
        if name in stored:
            columns[name] = np.array(stored[name], float)
        elif name in OPTIONAL_COLUMNS:
            columns[name] = np.zeros(shape)
        else:
            columns[name] = np.full(shape, np.nan)
    return Plan(**columns)


def _messages_from_json(solution: Json) -> tuple[Message, ...]:
    texts = solution["messages"]
    if "message_kinds" not in solution:
        return tuple(Message(_kind_by_opening(text), text) for text in texts)
    messages = []
    for kind, text in zip(solution["message_kinds"], texts, strict=True):
        is_known = kind in list(MessageKind)
        messages.append(
            Message(MessageKind(kind) if is_known else MessageKind.NOTE, text)
        )
    return tuple(messages)


def _kind_by_opening(text: str) -> MessageKind:
    for opening, kind in _KINDS_BY_OPENING.items():
        if text.startswith(opening):
            return kind
    return MessageKind.NOTE


def _totals_to_json(result: SolvedScenario) -> Json:
    if not result.has_plan:
        return {}
    totals = result.totals
    stored = {name: value for name, value in vars(totals).items() if value is not None}
    if gain := stored.pop("staffing_gain", None):
        stored.update(zip(_STAFFING_GAIN_KEYS, gain, strict=True))
    return stored


def _totals_from_json(stored: Json, solution: Solution) -> Totals:
    if solution.plan is None:
        return Totals()
    values: dict[str, Any] = dict.fromkeys(_ZERO_IF_NOT_STORED, 0.0)
    values["worth"] = solution.objective or 0.0  # formats 1 and 2 had no other
    values |= _fields_of(Totals, stored)
    if all(key in stored for key in _STAFFING_GAIN_KEYS):
        gain = [stored[key] for key in _STAFFING_GAIN_KEYS]
        values["staffing_gain"] = StaffingGain(*gain)
    return Totals(**values)


def _basis_to_text(basis: Basis) -> str:
    words = []
    if basis.whole_teams:
        words.append(_TEAMS)
    if basis.carries_remainders:
        words.append(_CARRIED)
    if basis.look_ahead:
        words.append(_AHEAD * basis.look_ahead)
    return " ".join(words)


def _basis_from_text(text: str) -> Basis:
    return Basis(
        whole_teams=_TEAMS in text,
        carries_remainders=_CARRIED in text,
        look_ahead=text.count(_AHEAD),
    )
