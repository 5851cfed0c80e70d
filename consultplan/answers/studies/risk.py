"""How a plan fares in thousands of futures, year by year and place by place."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ... import schema
from ...inputs.loading import Inputs, Scenario
from ...inputs.scenarios import Change
from ...model.arrays import Floats
from ...model.firm import Firm
from ...model.futures import Outcomes, minimum_income
from ...model.plan import Plan
from ...planning.jobs import job_for
from ...planning.run import NoPlanError, Planning
from ...results.figures import by_year
from ...results.freshness import scenario_stamp
from ...results.likely_range import (
    HIGH_PERCENTILE,
    LOW_PERCENTILE,
    Chances,
    Hiring,
    Outlook,
    Playable,
    outlook,
    simulate,
)
from ...results.totals import StaffingGain
from ...solving import solve_all

_MOST_PLACES = 10
# What staffing for chance would bring is only a hint, so its search is kept short.
_HINT_GAP = 0.005
_HINT_SECONDS = 20


@dataclass(frozen=True)
class Risk:
    """This is what the futures say of one plan."""

    chances: Chances
    planned: pd.DataFrame  # the plan's own figures, by year
    outlook: Outlook
    cases: dict[Hiring, pd.DataFrame]  # the futures' figures, by year
    misses_minimum: dict[Hiring, float]  # the chance of ever missing Min income
    top_up_worth: float  # the mean profit that is lost if the decisions are kept fixed
    short: pd.DataFrame  # the places that are most likely to run short
    for_chance: StaffingGain | None = None  # what staffing for chance would bring


def find(planning: Planning, scenario: Scenario) -> Risk:
    """Play the scenario's plan through the futures, solving it first if need be."""
    result = planning.freshness.current(scenario)
    if result is None:
        (result,) = planning.solve([scenario.name])
    if not result.has_plan:
        why = " ".join(result.solution.texts)
        raise NoPlanError(f"{scenario.name} has no plan to assess. {why}")

    playable = Playable.of(scenario, result.solution)
    planning.tell(f"{scenario.name}: playing {playable.chances.futures:,} futures")
    risk = assess(*playable)
    if risk.outlook.staffing_gain or _is_tried_for_chance(planning.inputs, scenario):
        return risk
    return replace(risk, for_chance=_gain_for_chance(planning, scenario))


def stamp(inputs: Inputs, scenario: Scenario) -> str:
    """Return the stamp of the input that the study rests on."""
    return scenario_stamp(scenario)


def _is_tried_for_chance(inputs: Inputs, scenario: Scenario) -> bool:
    """Tell whether a child of the scenario staffs for chance, and so says more."""
    return any(
        other.parent is scenario and other.draft and other.firm.spreads
        for other in inputs.scenarios.values()
    )


def _gain_for_chance(planning: Planning, scenario: Scenario) -> StaffingGain | None:
    change = Change(schema.STAFF_FOR, schema.StaffFor.CHANCE.value)
    name = f"{scenario.name}, staffed for chance"
    variant = planning.inputs.variant(scenario, name, [change])
    job = job_for(variant, planning.options, planning.freshness)
    short_job = replace(
        job,
        target_gap=max(job.target_gap, _HINT_GAP),
        time_limit=min(job.time_limit, _HINT_SECONDS),
    )
    (solution,) = solve_all([short_job], planning.tell, planning.crew)
    if solution.plan is None:
        return None
    return outlook(*Playable.of(variant, solution)).staffing_gain


def assess(firm: Firm, plan: Plan, chances: Chances, plain: Plan | None = None) -> Risk:
    """Play the futures. The range of profit is the outlook's, as on every sheet."""
    outcomes = simulate(firm, plan, chances)
    minimum = minimum_income(firm).sum(axis=0) * (1 - 1e-9)
    cases = {}
    misses_minimum = {}
    for case, futures in outcomes.items():
        cases[case] = _by_year(firm, futures, minimum)
        misses_minimum[case] = float((futures.income < minimum).any(axis=1).mean())

    top_up_gain = outcomes[Hiring.TOPPED_UP].profit - outcomes[Hiring.KEPT_FIXED].profit
    return Risk(
        chances=chances,
        planned=by_year(firm, plan),
        outlook=outlook(firm, plan, chances, plain),
        cases=cases,
        misses_minimum=misses_minimum,
        top_up_worth=float(top_up_gain.sum(axis=1).mean()),
        short=_most_often_short(firm, plan, outcomes, chances.futures),
    )


def _by_year(firm: Firm, outcomes: Outcomes, minimum: Floats) -> pd.DataFrame:
    columns = {
        "hired_low": np.percentile(outcomes.hired, LOW_PERCENTILE, axis=0),
        "hired_high": np.percentile(outcomes.hired, HIGH_PERCENTILE, axis=0),
        "misses_minimum": (outcomes.income < minimum).mean(axis=0),
        "practices_under_minimum": outcomes.practices_under_minimum.mean(axis=0),
        "hired": outcomes.hired.mean(axis=0),
        "exits": outcomes.exits.mean(axis=0),
    }
    return pd.DataFrame(columns, pd.Index(firm.years, name="year"))


def _most_often_short(
    firm: Firm, plan: Plan, outcomes: dict[Hiring, Outcomes], futures: int
) -> pd.DataFrame:
    """Return the places that lack hours most often, with that chance in each case."""

    def chance_under(case: Hiring) -> Floats:
        return np.asarray(outcomes[case].short.sum(axis=0).ravel() / futures)

    places = [
        (str(practice), grade) for practice in firm.practices for grade in firm.grades
    ]
    short = pd.DataFrame(places, columns=["practice", "grade"])
    short["planned"] = plan.headcount[:, :, -1].ravel()
    short["topped_up"] = chance_under(Hiring.TOPPED_UP)
    short["kept_fixed"] = chance_under(Hiring.KEPT_FIXED)
    short = short[short["topped_up"] + short["kept_fixed"] > 0]
    by_chance = ["topped_up", "kept_fixed"]
    short = short.sort_values(by_chance, ascending=False, kind="stable")
    return short.head(_MOST_PLACES)
