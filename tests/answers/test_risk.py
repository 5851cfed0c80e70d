from dataclasses import replace

import pytest

from consultplan.answers.studies.risk import assess
from consultplan.results import likely_range
from consultplan.results.likely_range import Chances, Hiring

from ..support.futures import CHANCES, doing_nothing, firm_with


def test_the_chance_of_running_short():
    """Ten are needed of the eleven there are."""
    firm = firm_with(1, 1, [11], turnover=0.08)
    firm = replace(
        firm,
        min_income=10 * firm.income_per_head[:, 0],
        max_income=11 * firm.income_per_head[:, 0],
    )
    found, expected = (
        assess(firm, doing_nothing(firm), CHANCES),
        1 - 0.92**11 - 11 * 0.08 * 0.92**10,
    )
    assert [
        found.short["kept_fixed"].iloc[0],
        found.cases[Hiring.KEPT_FIXED]["misses_minimum"].iloc[0],
    ] == pytest.approx([expected] * 2, abs=0.008)


def test_the_seed_alone_decides_the_futures(solved_office, monkeypatch):
    firm, plan = (
        solved_office.inputs.scenarios["Base"].firm,
        solved_office.memory.results["Base"].solution.plan,
    )
    first = assess(firm, plan, Chances(1200))
    monkeypatch.setattr(likely_range, "core_count", lambda: 1)
    assert assess(firm, plan, Chances(1200)).top_up_worth == first.top_up_worth
    assert assess(firm, plan, Chances(1200, seed=2)).top_up_worth != first.top_up_worth
    assert (
        len(first.short) == 10
        and (
            first.cases[Hiring.TOPPED_UP]["exits"] > 1.15 * first.planned["exits"]
        ).all()
    )


@pytest.mark.parametrize("teams", [False, True])
def test_demand_never_falls_below_the_commitment(teams):
    firm = replace(firm_with(1, 2, [30]), whole_teams=teams)
    firm = replace(
        firm,
        min_income=10 * firm.income_per_head[:, 0],
        max_income=10 * firm.income_per_head[:, 0],
    )
    for case in assess(firm, doing_nothing(firm), Chances(500)).cases.values():
        assert (
            not case["misses_minimum"].any()
            and not case["practices_under_minimum"].any()
        )
