"""A stored plan outlives the version that found it, and a new search starts from it."""

import json
from dataclasses import replace

import numpy as np
import pytest

from consultplan.inputs.loading import load
from consultplan.planning.jobs import Options, job_for
from consultplan.planning.run import Planning
from consultplan.results.memory import Memory
from consultplan.results.solved_scenario import SolvedScenario
from consultplan.solving import Job, Parent, solve_all
from consultplan.solving.staffed_search import ROUGH

from ..support.tabs import ROOT, as_a_real_firm, grids, with_scenarios


@pytest.mark.parametrize(
    ("messages", "status"), [((ROUGH,), "feasible"), ((), "optimal")]
)
def test_only_a_search_that_was_kept_short_on_purpose_is_not_repeated(
    tabs, messages, status
):
    planning = Planning(grids(tabs))
    (first,) = planning.solve()
    planning.memory.results["Base"] = replace(
        first, solution=replace(first.solution, status="feasible", messages=messages)
    )
    assert planning.solve()[0].solution.status == status


def test_an_upgrade_keeps_the_plans_without_a_search(tabs, monkeypatch):
    planning = Planning(
        grids(with_scenarios(as_a_real_firm(tabs), ("Boom", "Work", "Multiply", 1.1)))
    )
    before, stored = planning.solve(), json.loads(json.dumps(planning.memory.to_json()))
    for one in stored["results"]:
        one |= {
            "figures_by": "1.2.2",
            "searched_with": f"1.2.2 {one['searched_with']}",
            "range_for": "1.2.2",
        }
    monkeypatch.setattr("consultplan.solving.runner._solve", None)
    for old, new in zip(
        before, Planning(grids(tabs), Memory.from_json(stored)).solve(), strict=True
    ):
        assert np.array_equal(old.solution.plan.decisions, new.solution.plan.decisions)
        assert vars(new.totals) == pytest.approx(vars(old.totals), nan_ok=True)


@pytest.mark.parametrize("method", ["auto", "single"])
def test_a_new_search_keeps_the_stored_leavers(tabs, method):
    planning = Planning(grids(as_a_real_firm(tabs)))
    (own,), base = planning.solve(), planning.inputs.scenarios["Base"]
    other = replace(own.solution, offsets=own.solution.offsets * 0.9 + 0.05)
    (stored,) = solve_all(
        [
            replace(
                job_for(base, planning.options, planning.freshness),
                stored=None,
                parent=Parent(base.firm.years, other),
            )
        ]
    )
    assert not np.array_equal(stored.offsets, own.solution.offsets)
    memory = Memory({"Base": SolvedScenario.of(base, stored)})
    (again,) = Planning(grids(tabs), memory, Options(gap=1e-6, method=method)).solve()
    assert (
        np.array_equal(again.solution.offsets, stored.offsets)
        and again.solution.objective >= stored.objective
    )


def test_a_search_with_no_time_still_has_the_stored_plan():
    firm = load(ROOT / "benchmarks/firms/small-with-cap").scenarios["Base"].firm
    (stored,) = solve_all([Job("", firm, target_gap=0.01)])
    assert solve_all([Job("", firm, time_limit=1e-9, stored=stored)])[
        0
    ].objective == pytest.approx(stored.objective)
