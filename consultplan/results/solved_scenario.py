"""A solved scenario, with the figures that still hold after its inputs have changed."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..inputs.loading import Scenario
from ..model import accounts
from ..model.breaches import broken_limits
from ..model.firm import Firm, Practice
from ..model.moves import DISMISSED, HIRED
from ..model.plan import PEOPLE_COLUMNS, PLAN_COLUMNS, Plan
from ..solving import Solution, StageRun
from ..version import VERSION
from . import figures
from .likely_range import Outlook
from .named_figures import ALL_YEARS, LIKELY, YEARLY, Figures, named_figures
from .rule_of_thumb import rule_of_thumb
from .totals import Totals

PLAN_KEYS = ("grade", "industry", "business_line", "year")


class Basis(NamedTuple):
    """These settings say how a plan counts. The defaults are the paper's model."""

    whole_teams: bool = False
    carries_remainders: bool = False
    look_ahead: int = 0


class FigureRow(NamedTuple):
    """This is one row of the Figures sheet."""

    scenario: str
    figure: str
    year: int | str
    value: float


@dataclass(frozen=True)
class SolvedScenario:
    """This is a scenario's solution, with all that is needed to show it later.

    Workbooks store the fields by these names: see `stored_results.py`.
    """

    name: str
    solution: Solution
    changes: str  # from its parent, in words
    fingerprint: str  # of the firm that was solved
    solved_at: str

    # These are empty where there is no plan.
    grades: tuple[str, ...] = ()
    practices: tuple[Practice, ...] = ()
    years: tuple[int, ...] = ()  # those shown
    whole_people: bool = True
    basis: Basis = field(default_factory=Basis)
    totals: Totals = field(default_factory=Totals)
    headcount: tuple[float, ...] = ()  # today's, and then each year's
    figures: Figures = field(default_factory=dict)

    # These stamps say what it was made from, so that `Freshness` can tell if it holds.
    searched_with: str = ""  # the options of the search
    range_for: str = ""  # the chances behind the likely range
    after: str = ""  # a digest of what it took over from its parent's plan
    figures_by: str = ""  # the version that worked out `totals` and `figures`

    # `Freshness.marked` sets these two.
    stale: bool = False
    corrected: bool = False  # stale only because an earlier version misread the inputs

    typed: str = ""  # which of the memory's copies of the input it was solved from
    since_last: str = ""  # what was changed before this solve, and what that did

    @classmethod
    def of(cls, scenario: Scenario, solution: Solution) -> SolvedScenario:
        """Work out the figures of a solution that has just been found."""
        result = cls(
            name=scenario.name,
            solution=solution,
            changes=scenario.in_words,
            fingerprint=scenario.fingerprint,
            solved_at=now(),
            figures_by=VERSION,
        )
        if solution.plan is None:
            return result
        firm = scenario.firm.shown
        plan = solution.plan.shown(scenario.firm)
        yearly = figures.by_year(firm, plan)
        totals = _all_totals(scenario.firm, solution, figures.totals(yearly))
        return replace(
            result,
            grades=firm.grades,
            practices=firm.practices,
            years=firm.years,
            whole_people=firm.whole_people,
            basis=Basis(
                firm.whole_teams, firm.carries_remainders, scenario.firm.look_ahead
            ),
            totals=totals,
            headcount=(float(firm.opening.sum()), *yearly["headcount"].tolist()),
            figures=named_figures(firm, plan, yearly, totals),
        )

    def with_outlook(self, outlook: Outlook, range_for: str) -> SolvedScenario:
        """Return it with its likely range, and the stamp of the chances behind that."""
        totals = replace(
            self.totals,
            likely_low=outlook.low[-1],
            likely_high=outlook.high[-1],
            likely_mean=outlook.mean[-1],
            staffing_gain=outlook.staffing_gain,
        )
        likely: Figures = {
            LIKELY["likely_low"]: list(outlook.low),
            LIKELY["likely_high"]: list(outlook.high),
            LIKELY["likely_mean"]: list(outlook.mean),
        }
        return replace(
            self, totals=totals, figures=self.figures | likely, range_for=range_for
        )

    @property
    def has_plan(self) -> bool:
        """Tell whether the solve found a plan."""
        return self.solution.plan is not None

    @property
    def shown_plan(self) -> Plan | None:
        """Return the plan without its look-ahead years, if there is one."""
        if self.solution.plan is None:
            return None
        return self.solution.plan.first(len(self.years))

    @property
    def uncertainty(self) -> float:
        """Return how much better than this plan the best one could be."""
        return (self.solution.bound or 0) - (self.solution.objective or 0)

    def summary(self) -> dict[str, Any]:
        """Return the keys of `--json` in their order, all but the plan's rows."""
        solution = self.solution
        totals = self.totals
        return {
            "name": self.name,
            "status": solution.status.value,
            "objective": self._after_overheads(solution.objective),
            "profit": if_known(totals.profit),
            "penalty": if_known(totals.penalty),
            "bound": self._after_overheads(solution.bound),
            "gap": solution.gap,
            "seconds": round(solution.seconds, 3),
            "messages": solution.texts,
            "beyond": if_known(totals.beyond),
            "likely_low": totals.likely_low,
            "likely_high": totals.likely_high,
            "likely_mean": totals.likely_mean,
            "rule_of_thumb_profit": if_known(totals.rule_of_thumb_profit),
            "route": solution.route,
            "stages": [self._stage_summary(stage) for stage in solution.stages],
        }

    def _stage_summary(self, run: StageRun) -> dict[str, Any]:
        return {
            "stage": run.stage,
            "seconds": round(run.seconds, 3),
            "objective": self._after_overheads(run.objective),
            "bound": self._after_overheads(run.bound),
        }

    def _after_overheads(self, money: float | None) -> float | None:
        """Take the overheads off a figure of the search, which leaves them out."""
        if money is None or not math.isfinite(money):
            return None
        return money - self.totals.overheads if self.has_plan else money

    def figure_rows(self) -> list[FigureRow]:
        """Return its rows of the Figures sheet."""
        # A result of format 1 has only its profit.
        known = self.figures or {YEARLY["profit"]: [if_known(self.totals.profit)]}
        columns: list[int | str] = [*self.years, ALL_YEARS]
        rows = []
        for figure, values in known.items():
            for year, value in zip(columns[-len(values) :], values, strict=True):
                if value is not None:
                    rows.append(FigureRow(self.name, figure, year, value))
        return rows

    def plan_rows(self) -> pd.DataFrame:
        """Return a row for each practice, grade and year."""
        plan = self.shown_plan
        if plan is None:
            return pd.DataFrame(columns=[*PLAN_KEYS, *PLAN_COLUMNS])
        places = product(self.practices, self.grades, self.years)
        keys = [(grade, *practice, year) for practice, grade, year in places]
        rows = pd.DataFrame(keys, columns=list(PLAN_KEYS))
        for name in PLAN_COLUMNS:
            values = getattr(plan, name).ravel()
            is_count = self.whole_people and name in PEOPLE_COLUMNS
            if is_count and not np.isnan(values).any():
                values = values.astype(int)
            rows[name] = values
        return rows

    def moves(self) -> pd.DataFrame:
        """Return the plan's rows by year, with `opening` and `promoted_out` too."""
        plan = self.shown_plan
        assert plan is not None
        gained = plan.moves[:, HIRED] + plan.known_joiners + plan.promoted_in
        departed = plan.moves[:, DISMISSED] + plan.known_leavers
        lost = departed + plan.promoted_out + plan.exits
        rows = self.plan_rows()
        rows["opening"] = (plan.headcount - gained + lost).round(9).ravel()
        rows["promoted_out"] = plan.promoted_out.ravel()
        return rows.sort_values("year", kind="stable")


def _all_totals(whole_firm: Firm, solution: Solution, sums: Totals) -> Totals:
    """Add the totals that aren't sums of the years shown."""
    assert solution.plan is not None
    firm = whole_firm.shown
    plan = solution.plan.shown(whole_firm)
    # The worth is for the whole forecast, whatever the plan is staffed for.
    worth = accounts.objective(whole_firm, solution.plan) - sums.overheads
    outside_band = accounts.outside_band(firm, plan.headcount.sum(axis=0))
    rule = rule_of_thumb(solution.as_planned(whole_firm).shown)
    return replace(
        sums,
        outside_band=float(outside_band.sum(axis=0).mean()),
        worth=worth,
        beyond=worth - sums.objective if whole_firm.look_ahead else 0.0,
        rule_of_thumb_profit=float(accounts.profit(firm, rule).sum()) - sums.overheads,
        broken_limits=len(broken_limits(firm, plan, firm.waived_limits)),
        chance=_chance_of_exits(firm, plan),
    )


def _chance_of_exits(firm: Firm, plan: Plan) -> float:
    """Return how far the profit may move with who happens to leave.

    Under carried remainders each grade of each practice is out by about half a person
    over the years. That person costs a replacement or, where people are idle, saves
    their pay for half of the years.
    """
    if not firm.carries_remainders:
        return 0.0
    lost_to_learning = firm.hiring_learning_loss[:, None] * firm.income_per_head
    replacement = firm.hiring_cost + lost_to_learning
    pay_saved = firm.labour_cost * len(firm.years) / 2
    is_idle = plan.capacity_hours - plan.hours_sold >= firm.hours_per_head
    of_a_person = np.where(is_idle, pay_saved, replacement) * (plan.headcount > 0)
    return float(np.linalg.norm(of_a_person.mean(axis=2)) / 2)


def if_known(figure: float) -> float | None:
    """Return the figure, or None if it is not a number."""
    return None if math.isnan(figure) else figure


def now() -> str:
    """Return the date and the time, as the sheets show them."""
    return f"{datetime.now():%d %b %Y, %H:%M}"
