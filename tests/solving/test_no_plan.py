import re

import pytest

from consultplan.planning.jobs import Options
from consultplan.planning.run import Planning
from consultplan.solving import stages, tuning
from consultplan.solving.job import Job
from consultplan.solving.plain_job import FREE_AHEAD
from consultplan.solving.runner import solve_all

from ..support.tabs import base_firm, grids, with_limits


def solved(tabs, **options):
    return Planning(grids(tabs), options=Options(**options)).solve(["Base"])[0].solution


@pytest.mark.parametrize("method", ["auto", "single"])
@pytest.mark.parametrize("rounding", ["Whole people", "FTE"])
def test_each_piece_of_advice_restores_a_plan(tabs, method, rounding):
    tabs["Settings"].append(["Rounding", rounding])
    frozen = solved(with_limits(tabs, {"Max hires": 0}), method=method)
    advice = frozen.texts[-1]
    assert (frozen.status, frozen.plan, frozen.bound) == ("infeasible", None, None)
    assert advice.startswith(
        "With Max hires = 0 (Limits, row 2, cell E2), Retail / Audit (Demand!D2)"
    )

    allowed = {
        int(year): int(hires)
        for hires, year in re.findall(r"(\d+) hires in (\d+)", advice)
    }
    assert solved(
        with_limits(
            tabs,
            *(
                {"Year": year, "Max hires": allowed.get(year, 0)}
                for year in (2027, 2028)
            ),
        )
    ).plan

    percent = int(re.search(r"by (\d+)%", advice)[1])
    for cut, has_plan in ((percent, True), (percent - 1, False)):
        lowered = {
            **with_limits(tabs, {"Max hires": 0}),
            "Demand": [list(row) for row in tabs["Demand"]],
        }
        for row in lowered["Demand"][1:3]:
            row[3] *= 1 - cut / 100 * (f"Retail / {row[1]}" in advice)
        assert (solved(lowered).plan is not None) == has_plan


def test_prices_prove_a_shared_cap_too_low(tabs, monkeypatch):
    monkeypatch.setattr(stages, "close_gap", None)
    monkeypatch.setattr(tuning, "SMALL_FIRM", 0)
    monkeypatch.setattr(tuning, "TINY_FIRM", 0)
    solution = solved(with_limits(tabs, {"Max headcount": 34}))
    assert solution.status == "infeasible"
    assert "Allow a headcount of" in solution.texts[-1]


def test_limits_that_conflict_whatever_the_income(tabs):
    solution = solved(with_limits(tabs, {"Max dismissals": 0}, {"Max headcount": 20}))
    assert "lowering Min income didn't help" in solution.texts[-1]
    assert "Max headcount = 20 (Limits, row 3" in solution.texts[-1]


def test_hires_who_bill_nothing(tabs):
    tabs["Grades"][1][2], tabs["Demand"][1][3] = 1, 4_400_000
    solution = solved(tabs)
    assert solution.status == "infeasible"
    assert (
        "Retail / Audit" in solution.texts[-1]
        and "Hiring learning loss" in solution.texts[-1]
    )


@pytest.mark.parametrize("method", ["auto", "single"])
def test_running_out_of_time_proves_nothing(tabs, method):
    (solution,) = solve_all(
        [
            Job(
                "Base",
                base_firm(with_limits(tabs, {"Max hires": 4})),
                time_limit=1e-9,
                method=method,
            )
        ]
    )
    assert solution.status == "no_plan"
    assert "one may exist" in solution.texts[0]
    assert solved(tabs).plan


def test_a_limit_of_zero_has_a_price_too(tabs):
    tabs["Demand"][2][3:5] = 0, 1_000_000
    none, one = (
        solved(with_limits(tabs, {"Year": 2027, "Max dismissals": cap}), gap=0)
        for cap in (0, 1)
    )
    assert none.limit_prices[0] == pytest.approx(
        one.objective - none.objective, rel=0.3
    )


def test_a_limit_has_a_price_where_the_whole_model_found_the_plan(tabs):
    for row in tabs["Staff"][1:] + tabs["Demand"][1:3]:
        row[3:5] = (60 * value for value in row[3:5])
    tight, eased = (
        solved(with_limits(tabs, {"Year": 2027, "Max hires": cap}))
        for cap in (400, 410)
    )
    assert tight.limit_prices[0] == pytest.approx(
        (eased.objective - tight.objective) / 10, rel=0.3
    )


@pytest.mark.parametrize("method", ["auto", "single"])
@pytest.mark.slow
def test_advice_on_a_minimum_restores_a_plan(tabs, method):
    tabs["Settings"].append(["Look ahead", 1])
    asked = solved(
        with_limits(tabs, {"Grade": "Senior", "Min promotions": 9}), method=method
    )
    assert (
        asked.status == "infeasible"
        and "Min promotions = 9 (Limits, row 2" in asked.texts[-1]
    )
    allowed = {
        int(year): int(n)
        for n, year in re.findall(
            r"only (\d+) promotions for Senior in (\d+)", asked.texts[-1]
        )
    }
    rows = (
        {"Grade": "Senior", "Year": year, "Min promotions": allowed.get(year, 9)}
        for year in (2027, 2028)
    )
    assert allowed[2027] == 6 and solved(with_limits(tabs, *rows), gap=1).plan


def test_advice_on_the_hiring_change(tabs):
    rows = (
        {"Max hiring change": 0.1},
        {"Year": 2027, "Max hires": 10},
        {"Year": 2028, "Min hires": 30},
    )
    solution = solved(with_limits(tabs, *rows))
    assert (
        solution.status == "infeasible"
        and "Max hiring change = 10% (Limits, row 2" in solution.texts[-1]
    )


def test_impossible_holds_for_all_offsets_under_carried_remainders(tabs):
    tabs["Settings"].append(["Remainders", "Carried"])
    solution = solved(with_limits(tabs, {"Max hires": 0}))
    assert (
        solution.status == "infeasible"
        and solution.texts[0] == "No plan is possible: this has been proved."
    )


@pytest.mark.parametrize(
    "keys",
    [{}, {"Grade": "Junior", "Industry": "Retail", "Business line": "Tax"}],
    ids=["firm", "place"],
)
def test_a_minimum_has_a_price(tabs, keys):
    tight, eased = (
        solved(with_limits(tabs, {**keys, "Year": 2028, "Min hires": least}), gap=0)
        for least in (25, 24)
    )
    assert tight.limit_prices[0] == pytest.approx(
        eased.objective - tight.objective, rel=0.3
    )


@pytest.mark.parametrize("method", ["auto", "single"])
@pytest.mark.parametrize(
    "counting",
    [["Rounding", "FTE"], ["Remainders", "Dropped"], ["Remainders", "Carried"]],
)
def test_the_hidden_year_never_makes_a_firm_impossible(tabs, method, counting):
    """Growth compounds once more in it, while the cap stays."""
    tabs["Settings"] += [["Look ahead", 1], counting]
    tabs["Demand"][3][-1] = 0.3
    planning = Planning(
        grids(with_limits(tabs, {"Max headcount": 50})), options=Options(method=method)
    )
    (result,) = planning.solve(["Base"])
    assert result.solution.status == "optimal" and result.solution.messages == (
        FREE_AHEAD,
    )
    assert result.shown_plan.headcount.sum(axis=(0, 1)).max() <= 50 + 1e-6
    assert planning.freshness.current(planning.inputs.scenarios["Base"])


def test_a_hidden_year_that_can_keep_its_limits_does(tabs):
    tabs["Settings"].append(["Look ahead", 1])
    solution = solved(with_limits(tabs, {"Max headcount": 50}))
    assert not solution.messages and solution.plan.headcount[:, :, -1].sum() <= 50


@pytest.mark.slow
def test_advice_is_for_the_years_shown(tabs):
    tabs["Demand"][3][-1] = 0.3
    alone = solved(with_limits(tabs, {"Max headcount": 42})).texts
    tabs["Settings"].append(["Look ahead", 1])
    assert "in 2028. Allow a headcount of" in alone[-1] and solved(tabs).texts == alone


def test_known_joiners_who_alone_break_a_freeze_are_named_with_no_search(tabs):
    tabs["Known moves"] = [
        ["Industry", "Business line", "Grade", "Year", "Joining"],
        ["Retail", "Tax", "Junior", 2027, 6],
    ]
    solution = solved(with_limits(tabs, {"Max hires": 0}))
    assert (solution.status, solution.stages) == ("infeasible", ())
    assert re.search(
        r"Known moves .* Max hires = 0 \(Limits, row 2.* 6 hires in 2027",
        solution.texts[-1],
    )
