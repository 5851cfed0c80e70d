"""Under carried remainders, a scenario differs from its parent by its changes alone."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import consultplan
from consultplan import schema
from consultplan.excel.saved import SavedBook
from consultplan.inputs.files.sources import EXAMPLES, read_grids
from consultplan.inputs.loading import load
from consultplan.inputs.scenarios import Change
from consultplan.model.remainders import off_the_rates
from consultplan.planning.jobs import Options
from consultplan.planning.run import Planning
from consultplan.results.freshness import OutOfDate
from consultplan.solving import Job, Method, Parent, Status, solve_all

from ..support.random_firms import random_firm, with_limit, with_rules
from ..support.solving import seeded
from ..support.tabs import (
    ROOT,
    as_a_real_firm,
    base_firm,
    cells,
    grids,
    text_of,
    with_limits,
    with_scenarios,
    write_folder,
)

# Multiplying one of these arrays of a firm by its factor can only help.
EASINGS = {
    "labour_cost": 0.99,
    "hiring_cost": 0.9,
    "dismissal_cost": 0.9,
    "subcontractor_cost": 0.99,
    "max_overtime": 1.2,
    "min_income": 0.9,
    "pyramid_penalty": 0.5,
}


def set_juniors(tabs, business_line, headcount):
    """Change the number of juniors of one business line on the Staff tab."""
    header, *rows = tabs["Staff"]
    for row in rows:
        if business_line in row and "Junior" in row:
            row[header.index("Headcount")] = headcount


def type_under(workbook, sheet, heading, value):
    """Type a value in the first row under a heading of a saved workbook."""
    filled = cells(workbook, sheet)
    ((row, column),) = [cell for cell, text in filled.items() if text == heading]
    book = SavedBook(workbook)
    # `cells` counts from 1 and the book from 0, so this row is the next one down.
    book.put(sheet, row=row, column=column - 1, content=value)
    book.save(workbook)


@seeded(14)
@given(
    seed=st.integers(0, 10**6),
    rules=st.sets(st.sampled_from(["teams", "flexible"])),
    easing=st.sampled_from([*EASINGS, "limit"]),
    gap=st.sampled_from([0.003, 0.05]),
)
def test_an_easing_never_lowers_the_objective(seed, rules, easing, gap):
    free = random_firm(seed, practices=2, grades=3, years=3, carries_remainders=True)
    free = with_rules(free, seed, ["cover", *sorted(rules)])
    firm = with_limit(free, "Max dismissals", 1)
    if easing == "limit":
        eased = free
    else:
        lighter = getattr(firm, easing) * EASINGS[easing]
        eased = replace(firm, **{easing: lighter})

    (first,) = solve_all([Job("parent", firm, target_gap=gap)])
    parent = Parent(firm.years, first)
    (second,) = solve_all([Job("child", eased, target_gap=gap, parent=parent)])

    assert second.objective >= first.objective - 1e-6
    assert not off_the_rates(second.as_planned(eased), second.plan)


@pytest.mark.parametrize("method", Method)
@pytest.mark.slow
def test_slightly_cheaper_subcontractors_gain_slightly_on_the_boutique(method):
    options = Options(method=method, gap=1e-4, time_limit=1)
    planning = Planning(read_grids(EXAMPLES / "boutique"), options=options)
    inputs = planning.inputs
    change = Change(schema.SUBCONTRACTOR_COST, 0.99, multiplies=True)
    variant = inputs.variant(inputs.scenarios["Base"], "x", [change])

    (base,) = planning.solve(["Base"])
    (cheaper,) = planning.search([variant])

    gain = cheaper.solution.objective - base.solution.objective
    assert 0 <= gain < 60_000
    assert np.array_equal(cheaper.solution.offsets, base.solution.offsets)


@pytest.fixture
def family(tabs):
    """Return a firm with two scenarios based on Base, and one based on a scenario."""
    # A wide gap leaves more plans to choose from.
    tabs["Settings"].append(["Target gap", 0.005])
    return with_scenarios(
        as_a_real_firm(tabs),
        ("Slump", "Growth", "Set", -0.1),
        ("Kind", "Based on", "Set", "Slump"),
        ("Kind", "Max dismissals", "Set", 0),
        ("Longer", "Years", "Set", 3),
    )


def test_a_scenario_gets_the_same_plan_alone_as_with_the_others(family, tmp_path):
    folder = write_folder(family, tmp_path / "firm")

    together = consultplan.solve(folder).plan
    alone = {name: consultplan.solve(folder, name).plan for name in ("Kind", "Longer")}

    for name, plan in alone.items():
        among_the_others = together[together["scenario"] == name]
        assert plan.equals(among_the_others.reset_index(drop=True))


@pytest.mark.usefixtures("blank_charts")
def test_a_scenario_is_out_of_date_once_its_parent_has_other_leavers(
    tabs, make_workbook, run
):
    del as_a_real_firm(tabs)["Limits"]
    workbook = make_workbook(with_scenarios(tabs, ("Sticky", "Turnover", "Set", 0.05)))
    run("solve", workbook)
    # This is Base's turnover, which Sticky overrides.
    type_under(workbook, "Rates", "Turnover", 0.25)

    run("solve", workbook, "--scenario", "Base")
    after_base = text_of(workbook, "Sticky")
    run("solve", workbook, "--scenario", "Sticky")
    after_sticky = text_of(workbook, "Sticky")

    assert OutOfDate.INPUTS_CHANGED in after_base
    assert OutOfDate.INPUTS_CHANGED not in after_sticky


@pytest.mark.parametrize("method", Method)
@pytest.mark.parametrize(
    ("promotions", "status"), [(3, Status.OPTIMAL), (4, Status.INFEASIBLE)]
)
def test_other_offsets_are_tried_before_a_firm_is_called_impossible(
    tabs, method, promotions, status
):
    """A fifth of Tax's 12 juniors are eligible: two, or with other offsets three."""
    tabs["Settings"].append(["Remainders", "Carried"])
    promise = {"Business line": "Tax", "Year": 2027, "Min promotions": promotions}
    with_limits(tabs, promise)
    # With these, Audit has the first claim on the remainder.
    set_juniors(tabs, "Audit", 22)

    (result,) = Planning(grids(tabs), options=Options(method=method)).solve()

    assert result.solution.status == status


def test_a_slump_in_a_firm_with_an_intake_gets_a_good_plan():
    """A bound holds only for the leavers chosen, so it can't show that they are bad.

    In FTE, people leave at exactly the rates, and nothing is chosen. Whole people who
    follow the same rates should come within the target gap of that plan too.
    """
    inputs = load(ROOT / "benchmarks/firms/up-or-out")
    base = inputs.scenarios["Base"]
    slump = Change(schema.MAX_INCOME, 0.85, multiplies=True)
    firm = inputs.variant(base, "", [slump]).firm
    firm_in_fte = inputs.variant(base, "", [slump, Change(schema.ROUNDING, "FTE")]).firm
    gap = 0.05

    (solution,) = solve_all([Job("Whole people", firm, target_gap=gap)])
    (in_fte,) = solve_all([Job("FTE", firm_in_fte, target_gap=gap)])

    assert solution.status == Status.OPTIMAL
    assert in_fte.status == Status.OPTIMAL
    assert in_fte.objective - solution.objective < gap * solution.objective


def test_the_leavers_do_not_depend_on_the_method_or_the_time_limit(tabs):
    firm = base_firm(as_a_real_firm(tabs))
    jobs = [
        Job("", firm, time_limit=19, method=Method.AUTO),
        Job("", firm, time_limit=600, method=Method.AUTO),
        Job("", firm, time_limit=60, method=Method.SINGLE),
    ]

    short, long, single = solve_all(jobs)

    assert np.array_equal(long.offsets, short.offsets)
    assert np.array_equal(single.offsets, short.offsets)
    assert np.array_equal(long.plan.moves, short.plan.moves)
    assert long.route == short.route


@pytest.mark.parametrize("seed", range(4))
def test_the_plan_does_not_depend_on_what_the_practices_are_called(seed):
    free = random_firm(seed, practices=4, grades=3, years=3, carries_remainders=True)
    free = with_rules(free, seed, ["flexible", "transfers"][: seed % 3])
    free = replace(
        free,
        pyramid_penalty=np.zeros_like(free.pyramid_penalty),
        min_income=np.zeros_like(free.min_income),
    )
    firm = with_limit(free, "Max hires", 1, practices=(0,))
    order = [2, 0, 3, 1]
    # Pools 1 and 2 swap their numbers too. Zero stands for no pool.
    renamed = replace(free.with_practices(order), pool=(3 - free.pool[order]) % 3)
    renamed = with_limit(renamed, "Max hires", 1, practices=(order.index(0),))

    first, second = solve_all(
        [Job("", firm, target_gap=0.01), Job("", renamed, target_gap=0.01)]
    )

    assert np.array_equal(first.offsets[:, order], second.offsets)
    assert np.array_equal(first.plan.decisions[order], second.plan.decisions)
    assert first.is_valid_for(firm)
    assert second.is_valid_for(renamed)


def test_a_promise_that_only_leavers_beyond_the_tolerances_could_keep_is_impossible(
    tabs,
):
    """Four juniors in each practice make 0.8 eligible a year.

    Each of those may round to none, but not all six times.
    """
    tabs["Settings"] = [
        ["Setting", "Value"],
        ["First year", 2027],
        ["Years", 3],
        ["Remainders", "Carried"],
        ["Currency", "EUR"],
    ]
    tabs["Demand"] = [
        ["Industry", "Business line", "Max income", "Price per hour"],
        ["Retail", "Audit", 2_000_000, 100],
        ["Retail", "Tax", 2_000_000, 120],
    ]
    del tabs["Pyramid"]
    set_juniors(tabs, "Audit", 4)
    set_juniors(tabs, "Tax", 4)
    with_limits(tabs, {"Max promotions": 0}, {"Grade": "Junior", "Min headcount": 8})

    (result,) = Planning(grids(tabs)).solve()

    assert result.solution.status == Status.INFEASIBLE
