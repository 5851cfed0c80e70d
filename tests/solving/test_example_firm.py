"""The example against the best answers known, and against the paper's findings."""

import csv
from dataclasses import replace

import numpy as np
import pytest

from consultplan.model.verifier import broken_rules
from consultplan.parallel import Seat
from consultplan.parallel.processes import SideProcess
from consultplan.solving import runner
from consultplan.solving.job import Job
from consultplan.solving.order import slowest_first
from consultplan.solving.runner import solve_all

from ..support.random_firms import with_limit
from ..support.tabs import ROOT

with (ROOT / "benchmarks" / "firms" / "best-known.csv").open() as file:
    BEST_KNOWN = {
        row["Scenario"]: float(row["Objective"])
        for row in csv.DictReader(file)
        if row["Firm"] == "office"
    }


@pytest.fixture
def totals(solved_office):
    return {result.name: vars(result.totals) for result in solved_office.solved}


@pytest.mark.parametrize("name", BEST_KNOWN)
def test_each_scenario_reaches_the_best_known(solved_office, name):
    solution = solved_office.memory.results[name].solution
    assert solution.objective >= BEST_KNOWN[name] * (1 - 1e-4)
    assert solution.bound >= BEST_KNOWN[name] - 1
    assert solution.gap <= 2e-4
    assert (
        broken_rules(
            solved_office.inputs.scenarios[name].firm, solution.plan, solution.objective
        )
        == []
    )


def test_automatic_promotion_earns_less_with_more_staff_hires_and_promotions(totals):
    automatic, base = totals["Automatic promotion"], totals["Base"]
    assert automatic["profit"] < base["profit"]
    assert all(
        automatic[figure] > base[figure]
        for figure in ("headcount", "hired", "promoted_in")
    )


def test_a_downturn_cuts_hiring_most(totals):
    change = {
        flow: totals["Downturn"][flow] - totals["Base"][flow]
        for flow in ("hired", "promoted_in", "dismissed", "turnover")
    }
    assert change["hired"] < 0
    assert max(change, key=lambda flow: abs(change[flow])) == "hired"


@pytest.mark.slow
def test_the_same_input_gives_the_same_plan_here_and_in_a_side_process(
    solved_office, solved_example
):
    side = SideProcess(runner.__name__)
    for planning, name in (
        (solved_office, "More analysts"),
        (solved_example, "Automatic promotion"),
    ):
        job = replace(planning._job(planning.inputs.scenarios[name]), stored=None)
        first = planning.memory.results[name].solution
        for again in (*solve_all([job]), side.run(runner._solve, job, Seat())):
            assert (
                np.array_equal(again.plan.moves, first.plan.moves)
                and again.bound == first.bound
            )
    side.stop()


def test_a_limits_price_is_near_what_more_of_it_brings(solved_office):
    capped = solved_office.memory.results["Hiring cap"].solution
    base = solved_office.inputs.scenarios["Base"].firm
    (eased,) = solve_all(
        [Job("eased", with_limit(base, "Max hires", 343), target_gap=2e-5)]
    )
    assert capped.plan.hired.sum(axis=(0, 1)).tolist() == [340] * 3
    assert sum(capped.limit_prices.values()) == pytest.approx(
        (eased.objective - capped.objective) / 3, rel=0.25
    )


def test_base_starts_first_and_the_quick_scenarios_last(office):
    jobs = [Job(name, scenario.firm) for name, scenario in office.scenarios.items()]
    first, *_, last_but_one, last = (jobs[index].name for index in slowest_first(jobs))
    assert first == "Base" and {last_but_one, last} == {"Boom", "Downturn"}
