"""Under carried remainders, a scenario differs from its parent by its own changes and not by chance."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import consultplan
from consultplan import schema
from consultplan.inputs.files.sources import EXAMPLES, read_grids
from consultplan.inputs.loading import load
from consultplan.inputs.scenarios import Change
from consultplan.model.remainders import off_the_rates
from consultplan.planning.jobs import Options
from consultplan.planning.run import Planning
from consultplan.results.freshness import OutOfDate
from consultplan.solving import Job, Parent, solve_all

from ..excel.test_saved import edit
from ..support.random_firms import random_firm, with_limit, with_rules
from ..support.solving import seeded
from ..support.tabs import (
    ROOT,
    as_a_real_firm,
    base_firm,
    grids,
    text_of,
    with_limits,
    with_scenarios,
    write_folder,
)

EASINGS = {
    "labour_cost": 0.99,
    "hiring_cost": 0.9,
    "dismissal_cost": 0.9,
    "subcontractor_cost": 0.99,
    "max_overtime": 1.2,
    "min_income": 0.9,
    "pyramid_penalty": 0.5,
}


@seeded(14)
@given(
    seed=st.integers(0, 10**6),
    rules=st.sets(st.sampled_from(["teams", "flexible"])),
    easing=st.sampled_from([*EASINGS, "limit"]),
    gap=st.sampled_from([0.003, 0.05]),
)
def test_an_easing_never_lowers_the_objective(seed, rules, easing, gap):
    free = with_rules(
        random_firm(seed, 2, 3, 3, carries_remainders=True),
        seed,
        ["cover", *sorted(rules)],
    )
    firm = with_limit(free, "Max dismissals", 1)
    eased = (
        free
        if easing == "limit"
        else replace(firm, **{easing: getattr(firm, easing) * EASINGS[easing]})
    )
    (first,) = solve_all([Job("parent", firm, target_gap=gap)])
    (second,) = solve_all(
        [Job("child", eased, target_gap=gap, parent=Parent(firm.years, first))]
    )
    assert second.objective >= first.objective - 1e-6
    assert not off_the_rates(second.as_planned(eased), second.plan)


@pytest.mark.parametrize("method", ["auto", "single"])
@pytest.mark.slow
def test_slightly_cheaper_subcontractors_gain_slightly_on_the_boutique(method):
    planning = Planning(
        read_grids(EXAMPLES / "boutique"),
        options=Options(method=method, gap=1e-4, time_limit=1),
    )
    (base,) = planning.solve(["Base"])
    variant = planning.inputs.variant(
        planning.inputs.scenarios["Base"],
        "x",
        [Change(schema.SUBCONTRACTOR_COST, 0.99, True)],
    )
    (cheaper,) = planning._solve([variant])
    assert 0 <= cheaper.solution.objective - base.solution.objective < 60_000
    assert np.array_equal(cheaper.solution.offsets, base.solution.offsets)


@pytest.fixture
def family(tabs):
    tabs["Settings"].append(
        ["Target gap", 0.005]
    )  # which leaves more plans to choose from
    rows = (
        ("Slump", "Growth", "Set", -0.1),
        ("Kind", "Based on", "Set", "Slump"),
        ("Kind", "Max dismissals", "Set", 0),
    )
    return with_scenarios(as_a_real_firm(tabs), *rows, ("Longer", "Years", "Set", 3))


def test_a_scenario_gets_the_same_plan_alone_as_with_the_others(family, tmp_path):
    folder = write_folder(family, tmp_path / "firm")
    together = consultplan.solve(folder).plan
    for name in ("Kind", "Longer"):
        alone = consultplan.solve(folder, name).plan
        assert alone.equals(
            together[together["scenario"] == name].reset_index(drop=True)
        )


@pytest.mark.usefixtures("blank_charts")
def test_a_scenario_is_out_of_date_once_its_parent_has_other_leavers(
    tabs, make_workbook, run
):
    as_a_real_firm(tabs).pop("Limits")
    workbook = make_workbook(with_scenarios(tabs, ("Sticky", "Turnover", "Set", 0.05)))
    run("solve", workbook)
    edit(workbook, "Rates", "H5", 0.25)  # Base's turnover, which Sticky overrides
    run("solve", workbook, "--scenario", "Base")
    assert OutOfDate.INPUTS_CHANGED in text_of(workbook, "Sticky")
    run("solve", workbook, "--scenario", "Sticky")
    assert OutOfDate.INPUTS_CHANGED not in text_of(workbook, "Sticky")


@pytest.mark.parametrize("method", ["auto", "single"])
@pytest.mark.parametrize(("promotions", "status"), [(3, "optimal"), (4, "infeasible")])
def test_other_offsets_are_tried_before_a_firm_is_called_impossible(
    tabs, method, promotions, status
):
    """A fifth of Tax's twelve juniors are eligible: two, or with other offsets three."""
    tabs["Settings"].append(["Remainders", "Carried"])
    with_limits(
        tabs, {"Business line": "Tax", "Year": 2027, "Min promotions": promotions}
    )
    tabs["Staff"][1][3] = 22  # so that Audit has the first claim on the remainder
    (result,) = Planning(grids(tabs), options=Options(method=method)).solve()
    assert result.solution.status == status


def test_a_slump_in_a_firm_with_an_intake_gets_a_good_plan():
    inputs = load(ROOT / "benchmarks/firms/up-or-out")
    firm = inputs.variant(
        inputs.scenarios["Base"], "", [Change(schema.MAX_INCOME, 0.85, True)]
    ).firm
    (solution,) = solve_all([Job("Base", firm, target_gap=0.05)])
    assert solution.status == "optimal" and solution.objective > 425e6


def test_the_leavers_do_not_depend_on_the_method_or_the_time_limit(tabs):
    firm = base_firm(as_a_real_firm(tabs))
    first, *others = solve_all(
        [
            Job("", firm, time_limit=seconds, method=how)
            for seconds, how in ((19, "auto"), (600, "auto"), (60, "single"))
        ]
    )
    assert all(np.array_equal(one.offsets, first.offsets) for one in others)
    assert (
        np.array_equal(others[0].plan.moves, first.plan.moves)
        and others[0].route == first.route
    )


@pytest.mark.parametrize("seed", range(4))
def test_the_plan_does_not_depend_on_what_the_practices_are_called(seed):
    firm = with_rules(
        random_firm(seed, 4, 3, 3, carries_remainders=True),
        seed,
        ["flexible", "transfers"][: seed % 3],
    )
    firm = replace(
        firm, pyramid_penalty=0 * firm.pyramid_penalty, min_income=0 * firm.min_income
    )
    order = [2, 0, 3, 1]
    renamed = replace(firm.with_practices(order), pool=(3 - firm.pool[order]) % 3)
    firm, renamed = (
        with_limit(one, "Max hires", 1, practices=(at,))
        for one, at in ((firm, 0), (renamed, 1))
    )
    first, second = solve_all(
        [Job("", one, target_gap=0.01) for one in (firm, renamed)]
    )
    assert np.array_equal(first.offsets[:, order], second.offsets)
    assert np.array_equal(first.plan.decisions[order], second.plan.decisions)
    assert first.is_valid_for(firm) and second.is_valid_for(renamed)


def test_a_promise_that_only_leavers_beyond_the_tolerances_could_keep_is_impossible(
    tabs,
):
    """Four juniors in each practice make 0.8 eligible a year. Each may round to none, but not all six times."""
    tabs["Settings"][2:4] = [["Years", 3], ["Remainders", "Carried"]]
    tabs["Staff"][1][3], tabs["Staff"][3][3] = 4, 4
    del tabs["Pyramid"], tabs["Demand"][3]
    tabs["Demand"][1][3:5] = tabs["Demand"][2][3:5] = None, 2_000_000
    limits = {"Max promotions": 0}, {"Grade": "Junior", "Min headcount": 8}
    assert (
        Planning(grids(with_limits(tabs, *limits))).solve()[0].solution.status
        == "infeasible"
    )
