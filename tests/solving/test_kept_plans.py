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
from consultplan.solving import Job, Parent, runner, solve_all
from consultplan.solving.staffed_search import ROUGH

from ..support.solving import planning_of
from ..support.tabs import ROOT, as_a_real_firm, grids, with_scenarios


@pytest.mark.parametrize(
    ("messages", "status"),
    [((ROUGH,), "feasible"), ((), "optimal")],
    ids=["kept short", "unfinished"],
)
def test_only_a_search_that_was_kept_short_on_purpose_is_not_repeated(
    tabs, messages, status
):
    planning = planning_of(tabs)
    (first,) = planning.solve()
    with_a_gap = replace(first.solution, status="feasible", messages=messages)
    planning.memory.results["Base"] = replace(first, solution=with_a_gap)

    (again,) = planning.solve()

    assert again.solution.status == status


def test_an_upgrade_keeps_the_plans_without_a_search(tabs, monkeypatch):
    with_scenarios(as_a_real_firm(tabs), ("Boom", "Work", "Multiply", 1.1))
    planning = planning_of(tabs)
    before = planning.solve()
    stored = json.loads(json.dumps(planning.memory.to_json()))
    for result in stored["results"]:
        result["figures_by"] = "1.2.2"
        result["searched_with"] = f"1.2.2 {result['searched_with']}"
        result["range_for"] = "1.2.2"
    monkeypatch.setattr(runner, "_solve", None)

    after = Planning(grids(tabs), Memory.from_json(stored)).solve()

    for old, new in zip(before, after, strict=True):
        assert np.array_equal(old.solution.plan.decisions, new.solution.plan.decisions)
        assert vars(new.totals) == pytest.approx(vars(old.totals), nan_ok=True)


@pytest.mark.parametrize("method", ["auto", "single"])
def test_a_new_search_keeps_the_stored_leavers(tabs, method):
    planning = planning_of(as_a_real_firm(tabs))
    base = planning.inputs.scenarios["Base"]
    (usual,) = planning.solve()
    # A parent with other offsets gives a plan with other leavers than the usual.
    other = replace(usual.solution, offsets=usual.solution.offsets * 0.9 + 0.05)
    parent = Parent(base.firm.years, other)
    job = job_for(base, planning.options, planning.freshness)
    (stored,) = solve_all([replace(job, stored=None, parent=parent)])
    memory = Memory({"Base": SolvedScenario.of(base, stored)})

    (again,) = Planning(grids(tabs), memory, Options(gap=1e-6, method=method)).solve()

    assert not np.array_equal(stored.offsets, usual.solution.offsets)
    assert np.array_equal(again.solution.offsets, stored.offsets)
    assert again.solution.objective >= stored.objective


def test_a_search_with_no_time_still_has_the_stored_plan():
    firm = load(ROOT / "benchmarks/firms/small-with-cap").scenarios["Base"].firm
    (stored,) = solve_all([Job("", firm, target_gap=0.01)])

    (hurried,) = solve_all([Job("", firm, time_limit=1e-9, stored=stored)])

    assert hurried.objective == pytest.approx(stored.objective)
