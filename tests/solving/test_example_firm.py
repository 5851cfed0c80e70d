"""The example reaches the best answers known, and bears out the paper's findings."""

from dataclasses import replace

import numpy as np
import pytest

from consultplan.model.verifier import broken_rules
from consultplan.parallel import Seat
from consultplan.parallel.processes import SideProcess
from consultplan.planning.jobs import job_for
from consultplan.solving import Job, runner, solve_all
from consultplan.solving.order import slowest_first

from ..support.random_firms import with_limit
from ..support.solving import BEST_KNOWN

SCENARIOS = [name for firm, name in BEST_KNOWN if firm == "office"]


@pytest.fixture
def totals(solved_office):
    """These are the totals of each solved scenario, by its name."""
    return {result.name: result.totals for result in solved_office.solved}


@pytest.mark.parametrize("name", SCENARIOS)
def test_each_scenario_reaches_the_best_known(solved_office, name):
    firm = solved_office.inputs.scenarios[name].firm
    solution = solved_office.memory.results[name].solution

    assert solution.objective >= BEST_KNOWN["office", name] * (1 - 1e-4)
    assert solution.bound >= BEST_KNOWN["office", name] - 1
    assert solution.gap <= 2e-4
    assert broken_rules(firm, solution.plan, solution.objective) == []


def test_automatic_promotion_earns_less_with_more_staff_hires_and_promotions(totals):
    automatic = totals["Automatic promotion"]
    base = totals["Base"]

    assert automatic.profit < base.profit
    assert automatic.headcount > base.headcount
    assert automatic.hired > base.hired
    assert automatic.promoted_in > base.promoted_in


def test_a_downturn_cuts_hiring_most(totals):
    downturn = totals["Downturn"]
    base = totals["Base"]

    fewer_hires = base.hired - downturn.hired

    assert fewer_hires > 0
    assert fewer_hires >= abs(downturn.promoted_in - base.promoted_in)
    assert fewer_hires >= abs(downturn.dismissed - base.dismissed)
    assert fewer_hires >= abs(downturn.turnover - base.turnover)


@pytest.mark.slow
def test_the_same_input_gives_the_same_plan_here_and_in_a_side_process(
    solved_office, solved_example
):
    side = SideProcess(runner.__name__)
    cases = [(solved_office, "More analysts"), (solved_example, "Automatic promotion")]
    for planning, name in cases:
        first = planning.memory.results[name].solution
        scenario = planning.inputs.scenarios[name]
        job = job_for(scenario, planning.options, planning.freshness)
        job = replace(job, stored=None)

        (here,) = solve_all([job])
        aside = side.run(runner._solve, job, Seat())

        for again in (here, aside):
            assert np.array_equal(again.plan.moves, first.plan.moves)
            assert again.bound == first.bound
    side.stop()


def test_a_limits_price_is_near_what_more_of_it_brings(solved_office):
    capped = solved_office.memory.results["Hiring cap"].solution
    base_firm = solved_office.inputs.scenarios["Base"].firm
    three_more_hires = with_limit(base_firm, "Max hires", 343)

    (eased,) = solve_all([Job("eased", three_more_hires, target_gap=2e-5)])

    assert capped.plan.hired.sum(axis=(0, 1)).tolist() == [340, 340, 340]
    gain_per_hire = (eased.objective - capped.objective) / 3
    assert sum(capped.limit_prices.values()) == pytest.approx(gain_per_hire, rel=0.25)


def test_base_starts_first_and_the_quick_scenarios_last(office):
    jobs = [Job(name, scenario.firm) for name, scenario in office.scenarios.items()]

    names = [jobs[index].name for index in slowest_first(jobs)]

    assert names[0] == "Base"
    assert set(names[-2:]) == {"Boom", "Downturn"}
