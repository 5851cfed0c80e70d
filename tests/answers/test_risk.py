"""The Risk study gives the chances that can be worked out by hand."""

from dataclasses import replace

import pytest

from consultplan.answers.studies.risk import assess
from consultplan.results import likely_range
from consultplan.results.likely_range import Chances, Hiring

from ..support.futures import CHANCES, doing_nothing, firm_with, with_work_for


def test_the_chance_of_running_short():
    """Ten are needed of the eleven there are."""
    firm = firm_with(staff=[11], years=1, turnover=0.08)
    firm = with_work_for(firm, at_least=10, at_most=11)

    risk = assess(firm, doing_nothing(firm), CHANCES)

    nobody_leaves = 0.92**11
    one_leaves = 11 * 0.08 * 0.92**10
    expected = pytest.approx(1 - nobody_leaves - one_leaves, abs=0.008)
    assert risk.short["kept_fixed"].item() == expected
    assert risk.cases[Hiring.KEPT_FIXED]["misses_minimum"].item() == expected


def test_the_seed_alone_decides_the_futures(solved_office, monkeypatch):
    firm = solved_office.inputs.scenarios["Base"].firm
    plan = solved_office.memory.results["Base"].solution.plan

    risk = assess(firm, plan, Chances(futures=1200))
    monkeypatch.setattr(likely_range, "core_count", lambda: 1)
    on_one_core = assess(firm, plan, Chances(futures=1200))
    with_another_seed = assess(firm, plan, Chances(futures=1200, seed=2))

    assert on_one_core.top_up_worth == risk.top_up_worth
    assert with_another_seed.top_up_worth != risk.top_up_worth
    assert len(risk.short) == 10
    assert (risk.cases[Hiring.TOPPED_UP]["exits"] > 1.15 * risk.planned["exits"]).all()


@pytest.mark.parametrize("teams", [False, True], ids=["by grade", "whole teams"])
def test_demand_never_falls_below_the_commitment(teams):
    firm = replace(firm_with(staff=[30], years=2), whole_teams=teams)
    firm = with_work_for(firm, at_least=10, at_most=10)

    risk = assess(firm, doing_nothing(firm), Chances(futures=500))

    for by_year in risk.cases.values():
        assert not by_year["misses_minimum"].any()
        assert not by_year["practices_under_minimum"].any()
