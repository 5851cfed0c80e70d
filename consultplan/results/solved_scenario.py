"""A solved scenario, with the figures that stay meaningful after its inputs have changed."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, field, fields, replace
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd

from ..inputs.loading import Scenario
from ..model.accounts import objective, outside_band, profit
from ..model.breaches import broken_limits
from ..model.firm import Practice
from ..model.flows import play
from ..model.moves import DISMISSED, HIRED
from ..model.plan import OPTIONAL_COLUMNS, PEOPLE_COLUMNS, PLAN_COLUMNS, Plan
from ..solving import ARRAYS, Message, MessageKind, Solution, StageRun, Status
from ..version import VERSION
from .figures import by_year, chance_of_exits, totals
from .named_figures import ALL_YEARS, LIKELY, Figures, named_figures
from .risk import Outlook
from .rule_of_thumb import rule_of_thumb

PLAN_KEYS = ("grade", "industry", "business_line", "year")
# Stored as a list in this order, where later formats store them by name.
_FORMAT_1_COLUMNS = (
    *(
        "headcount",
        "hired",
        "promoted_in",
        "dismissed",
        "poor_performance",
        "retired",
        "turnover",
    ),
    *("hours_sold", "capacity_hours"),
)


# Those formats stored no kind. This is how their messages began.
_KINDS_UP_TO_FORMAT_4 = {
    "The time limit of ": MessageKind.CUT_SHORT,
    "The search stopped because ": MessageKind.STALLED,
    "The search at the chosen levels ": MessageKind.KEPT_SHORT,
    "Some exits are further from their rates ": MessageKind.OFF_THE_RATES,
}


@dataclass(frozen=True)
class SolvedScenario:
    name: str
    solution: Solution
    changes: str  # from its parent, in words
    fingerprint: str  # of the firm that was solved
    solved_at: str
    grades: tuple[str, ...] = ()
    practices: tuple[Practice, ...] = ()
    years: tuple[int, ...] = ()
    whole_people: bool = True
    totals: dict[str, float] = field(default_factory=dict)  # empty without a plan
    headcount: tuple[float, ...] = ()  # today's, then each year's
    stale: bool = False
    corrected: bool = False  # stale though its inputs are unchanged, because an earlier version misread them
    basis: str = (
        ""  # the settings that it was counted under, where they aren't the paper's
    )
    figures: Figures = field(default_factory=dict)
    searched_with: str = ""  # the options
    range_for: str = ""  # the chances behind the likely range in `totals`
    after: str = ""  # a digest of what it took over from its parent's plan
    typed: str = ""  # which of the memory's copies of the input it was solved from
    since_last: str = (
        ""  # what was changed before this solve, and what that did, in words
    )
    figures_by: str = ""  # the version that worked out `totals` and `figures`

    @classmethod
    def of(cls, scenario: Scenario, solution: Solution) -> SolvedScenario:
        changes = scenario.in_words
        result = cls(
            scenario.name,
            solution,
            changes,
            scenario.fingerprint,
            now(),
            figures_by=VERSION,
        )
        if solution.plan is None:
            return result
        firm, plan = scenario.firm.shown, solution.plan.shown(scenario.firm)
        yearly = by_year(firm, plan)
        figures = totals(yearly)
        figures["outside_band"] = float(
            outside_band(firm, plan.headcount.sum(axis=0)).sum(axis=0).mean()
        )
        # For the whole forecast, whatever it is staffed for.
        figures["worth"] = (
            objective(scenario.firm, solution.plan) - figures["overheads"]
        )
        figures["beyond"] = (
            figures["worth"] - figures["objective"] if scenario.firm.look_ahead else 0.0
        )
        rule = rule_of_thumb(solution.as_planned(scenario.firm).shown)
        figures["rule_of_thumb_profit"] = (
            float(profit(firm, rule).sum()) - figures["overheads"]
        )
        figures["broken_limits"] = len(broken_limits(firm, plan, firm.waived_limits))
        figures["chance"] = chance_of_exits(firm, plan)
        ahead = (
            "ahead" * scenario.firm.look_ahead
        )  # once for each year, as stored results spell it
        basis = (
            "teams" if firm.whole_teams else "",
            "carried" if firm.carries_remainders else "",
            ahead,
        )
        return replace(
            result,
            grades=firm.grades,
            practices=firm.practices,
            years=firm.years,
            whole_people=firm.whole_people,
            totals=figures,
            headcount=(float(firm.opening.sum()), *yearly["headcount"].tolist()),
            figures=named_figures(firm, plan, yearly, figures),
            basis=" ".join(filter(None, basis)),
        )

    def with_outlook(self, found: Outlook, range_for: str) -> SolvedScenario:
        ends = dict(zip(LIKELY, (found.low, found.high, found.mean), strict=True))
        totals = (
            self.totals
            | found.levels
            | {name: values[-1] for name, values in ends.items()}
        )
        figures: Figures = {
            **self.figures,
            **{LIKELY[name]: [*values] for name, values in ends.items()},
        }
        return replace(self, totals=totals, figures=figures, range_for=range_for)

    @property
    def shown_plan(self) -> Plan | None:
        """Without the look-ahead years."""
        return self.solution.plan and self.solution.plan.first(len(self.years))

    @property
    def has_plan(self) -> bool:
        return self.solution.plan is not None

    @property
    def uncertainty(self) -> float:
        """How much better than this plan the best one could be."""
        return (self.solution.bound or 0) - (self.solution.objective or 0)

    def summary(self) -> dict[str, Any]:
        """The keys and their order are those of `--json`."""
        solution, overheads = (
            self.solution,
            self.totals.get("overheads", 0),
        )  # the search leaves them out
        return {
            "name": self.name,
            "status": solution.status.value,
            "objective": None
            if solution.objective is None
            else solution.objective - overheads,
            "profit": self.totals.get("profit"),
            "penalty": self.totals.get("penalty"),
            "bound": None if solution.bound is None else solution.bound - overheads,
            "gap": solution.gap,
            "seconds": round(solution.seconds, 3),
            "messages": solution.texts,
            "beyond": self.totals.get("beyond", 0.0) if self.has_plan else None,
            **{name: self.totals.get(name) for name in LIKELY},
            "rule_of_thumb_profit": self.totals.get("rule_of_thumb_profit"),
            "route": solution.route,
            "stages": [_stage_in_json(one, overheads) for one in solution.stages],
        }

    def figure_rows(self) -> list[tuple[str, str, int | str, float]]:
        """Scenario, figure, year and value. A result from an earlier version has only its profit."""
        known = self.figures or {"Profit": [self.totals.get("profit")]}
        years: list[int | str] = [*self.years, ALL_YEARS]
        return [
            (self.name, figure, year, value)
            for figure, values in known.items()
            for year, value in zip(years[-len(values) :], values, strict=True)
            if value is not None
        ]

    def plan_rows(self) -> pd.DataFrame:
        """One row for each practice, grade and year."""
        plan = self.shown_plan
        if plan is None:
            return pd.DataFrame(columns=[*PLAN_KEYS, *PLAN_COLUMNS])
        places = [
            (grade, *practice, year)
            for practice in self.practices
            for grade in self.grades
            for year in self.years
        ]
        rows = pd.DataFrame(places, columns=list(PLAN_KEYS))
        for name in PLAN_COLUMNS:
            values = getattr(plan, name).ravel()
            is_count = (
                self.whole_people
                and name in PEOPLE_COLUMNS
                and not np.isnan(values).any()
            )
            rows[name] = values.astype(int) if is_count else values
        return rows

    def moves(self) -> pd.DataFrame:
        """The same rows by year, with each one's opening headcount and its promotions out."""
        plan = self.shown_plan
        assert plan is not None
        gained = plan.moves[:, HIRED] + plan.known_joiners + plan.promoted_in
        lost = (
            plan.moves[:, DISMISSED]
            + plan.known_leavers
            + plan.promoted_out
            + plan.exits
        )
        more = {
            "opening": (plan.headcount - gained + lost).round(9).ravel(),
            "promoted_out": plan.promoted_out.ravel(),
        }
        return self.plan_rows().assign(**more).sort_values("year", kind="stable")

    def brought_up_to_date(self, scenario: Scenario) -> SolvedScenario:
        """With today's columns, figures and words for its changes, if it is still the same firm."""
        solution = self.solution
        if self.fingerprint != scenario.fingerprint:
            has_its_range = (
                LIKELY["likely_low"] in self.figures
            )  # formats 2 and 3 took bad luck off twice
            return replace(
                self,
                totals={
                    k: v
                    for k, v in self.totals.items()
                    if has_its_range or k not in LIKELY
                },
            )
        if solution.plan is None or self.figures_by == VERSION:
            return replace(self, changes=scenario.in_words)
        if not solution.plan.is_complete:
            solution = replace(
                solution,
                plan=play(solution.as_planned(scenario.firm), solution.plan.decisions),
            )
        return replace(
            SolvedScenario.of(scenario, solution),
            solved_at=self.solved_at,
            after=self.after,
            searched_with=self.searched_with,
        )

    def to_json(self) -> dict[str, Any]:
        plan = self.solution.plan
        arrays = {
            name: one.tolist()
            for name, one in vars(self.solution).items()
            if isinstance(one, np.ndarray)
        }
        used = [
            name
            for name in PLAN_COLUMNS
            if plan and (name not in OPTIONAL_COLUMNS or getattr(plan, name).any())
        ]
        arrays["plan"] = plan and {name: getattr(plan, name).tolist() for name in used}
        messages = {
            "messages": self.solution.texts,
            "message_kinds": [message.kind for message in self.solution.messages],
        }
        return {**vars(self), "solution": vars(self.solution) | arrays | messages}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> SolvedScenario:
        """What an earlier version didn't store gets its default, and what a later one added is ignored."""
        solution = _known(Solution, stored["solution"])
        solution["status"] = Status(solution["status"])
        solution["messages"] = _stored_messages(stored["solution"])
        solution["plan"] = solution["plan"] and _stored_plan(solution["plan"])
        solution["limit_prices"] = {
            int(index): price for index, price in solution["limit_prices"].items()
        }
        solution |= {
            name: np.array(solution[name]) for name in ARRAYS if solution.get(name)
        }
        practices = tuple(Practice(*names) for names in stored["practices"])
        solution["stages"] = tuple(StageRun(*one) for one in solution.get("stages", ()))
        options = re.sub(
            r"^[\d.]+ ", "", stored.get("searched_with", "")
        )  # formats 2 and 3 put their version first
        own = {
            "practices": practices,
            "solution": Solution(**solution),
            "searched_with": options,
        }
        return cls(**{**_known(cls, stored), **own})


def _stage_in_json(run: StageRun, overheads: float) -> dict[str, Any]:
    objective, bound = (
        one - overheads if math.isfinite(one) else None
        for one in (run.objective, run.bound)
    )
    return {
        "stage": run.stage,
        "seconds": round(run.seconds, 3),
        "objective": objective,
        "bound": bound,
    }


def _known(kind: Any, stored: dict[str, Any]) -> dict[str, Any]:
    known = {one.name: stored[one.name] for one in fields(kind) if one.name in stored}
    return {
        name: tuple(value) if isinstance(value, list) else value
        for name, value in known.items()
    }


def _stored_messages(solution: dict[str, Any]) -> tuple[Message, ...]:
    texts = solution["messages"]
    kinds = solution.get("message_kinds") or map(_kind_up_to_format_4, texts)
    return tuple(map(Message, map(MessageKind, kinds), texts))


def _kind_up_to_format_4(text: str) -> MessageKind:
    for opening, kind in _KINDS_UP_TO_FORMAT_4.items():
        if text.startswith(opening):
            return kind
    return MessageKind.NOTE


def _stored_plan(stored: dict[str, Any] | tuple[Any, ...]) -> Plan:
    """A column that wasn't stored is not a number, or zero if it belongs to a rule that may be off."""
    columns = (
        stored
        if isinstance(stored, dict)
        else dict(zip(_FORMAT_1_COLUMNS, stored, strict=True))
    )
    unknown = np.full(np.shape(columns["headcount"]), np.nan)
    columns = dict.fromkeys(OPTIONAL_COLUMNS, np.zeros(unknown.shape)) | columns
    return Plan(*(np.array(columns.get(name, unknown), float) for name in PLAN_COLUMNS))


def now() -> str:
    return f"{datetime.now():%d %b %Y, %H:%M}"
