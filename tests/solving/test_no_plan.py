"""A firm with no plan gets a proof and advice, and a limit that binds gets a price."""

import copy
import re

import pytest

from consultplan.solving import Job, solve_all, stages, tuning
from consultplan.solving.plain_job import FREE_AHEAD

from ..support.editing import EACH_COUNTING, scale_column, set_setting, set_values
from ..support.solving import planning_of
from ..support.tabs import base_firm, with_limits

YEARS = (2027, 2028)


def solved(tabs, *limits, **options):
    """Return the solution of Base, with these rows on the Limits tab."""
    if limits:
        tabs = with_limits(dict(tabs), *limits)
    (result,) = planning_of(tabs, **options).solve(["Base"])
    return result.solution


def amounts_by_year(pattern, advice):
    """Return what the advice allows, from a pattern with an amount and a year."""
    return {int(year): int(amount) for amount, year in re.findall(pattern, advice)}


def with_minimums_lowered(tabs, advice, percent):
    """Return a copy of the tabs with a lower Min income for each practice named."""
    lowered = copy.deepcopy(tabs)
    factor = 1 - percent / 100
    for line in ("Audit", "Tax"):
        if f"Retail / {line}" in advice:
            scale_column(lowered, "Demand", "Min income", factor, label=line)
    return lowered


@pytest.mark.parametrize("method", ["auto", "single"])
@pytest.mark.parametrize("rounding", ["Whole people", "FTE"])
def test_each_piece_of_advice_restores_a_plan(tabs, method, rounding):
    set_setting(tabs, "Rounding", rounding)
    freeze = {"Max hires": 0}

    frozen = solved(tabs, freeze, method=method)

    advice = frozen.texts[-1]
    assert frozen.status == "infeasible"
    assert frozen.plan is None
    assert frozen.bound is None
    assert advice.startswith(
        "With Max hires = 0 (Limits, row 2, cell E2), Retail / Audit (Demand!D2)"
    )

    allowed = amounts_by_year(r"(\d+) hires in (\d+)", advice)
    eased_limits = [{"Year": year, "Max hires": allowed.get(year, 0)} for year in YEARS]
    percent = int(re.search(r"by (\d+)%", advice)[1])

    eased = solved(tabs, *eased_limits)
    lowered = solved(with_minimums_lowered(tabs, advice, percent), freeze)
    lowered_less = solved(with_minimums_lowered(tabs, advice, percent - 1), freeze)

    assert eased.plan is not None
    assert lowered.plan is not None
    assert lowered_less.plan is None


def test_prices_prove_a_shared_cap_too_low(tabs, monkeypatch):
    # The whole model mustn't help.
    monkeypatch.setattr(stages, "close_gap", None)
    monkeypatch.setattr(tuning, "SMALL_FIRM_PLACES", 0)
    monkeypatch.setattr(tuning, "TINY_FIRM_PLACES", 0)

    solution = solved(tabs, {"Max headcount": 34})

    assert solution.status == "infeasible"
    assert "Allow a headcount of" in solution.texts[-1]


def test_limits_that_conflict_whatever_the_income(tabs):
    solution = solved(tabs, {"Max dismissals": 0}, {"Max headcount": 20})

    assert "lowering Min income didn't help" in solution.texts[-1]
    assert "Max headcount = 20 (Limits, row 3" in solution.texts[-1]


def test_hires_who_bill_nothing(tabs):
    set_values(tabs, "Grades", "Junior", {"Hiring learning loss": 1})
    set_values(tabs, "Demand", "Audit", {"Min income": 4_400_000})

    solution = solved(tabs)

    assert solution.status == "infeasible"
    assert "Retail / Audit" in solution.texts[-1]
    assert "Hiring learning loss" in solution.texts[-1]


@pytest.mark.parametrize("method", ["auto", "single"])
def test_running_out_of_time_proves_nothing(tabs, method):
    with_limits(tabs, {"Max hires": 4})
    job = Job("Base", base_firm(tabs), time_limit=1e-9, method=method)

    (hurried,) = solve_all([job])
    with_time = solved(tabs)

    assert hurried.status == "no_plan"
    assert "one may exist" in hurried.texts[0]
    assert with_time.plan is not None


def test_a_limit_of_zero_has_a_price_too(tabs):
    set_values(tabs, "Demand", "Tax", {"Min income": 0, "Max income": 1_000_000})

    tight = solved(tabs, {"Year": 2027, "Max dismissals": 0}, gap=0)
    eased = solved(tabs, {"Year": 2027, "Max dismissals": 1}, gap=0)

    gain = eased.objective - tight.objective
    assert tight.limit_prices[0] == pytest.approx(gain, rel=0.3)


def test_a_limit_has_a_price_where_the_whole_model_found_the_plan(tabs):
    scale_column(tabs, "Staff", "Headcount", factor=60)
    scale_column(tabs, "Demand", "Min income", factor=60)
    scale_column(tabs, "Demand", "Max income", factor=60)

    tight = solved(tabs, {"Year": 2027, "Max hires": 400})
    eased = solved(tabs, {"Year": 2027, "Max hires": 410})

    gain_per_hire = (eased.objective - tight.objective) / 10
    assert tight.limit_prices[0] == pytest.approx(gain_per_hire, rel=0.3)


@pytest.mark.parametrize(
    "keys",
    [{}, {"Grade": "Junior", "Industry": "Retail", "Business line": "Tax"}],
    ids=["firm", "place"],
)
def test_a_minimum_has_a_price(tabs, keys):
    tight = solved(tabs, {**keys, "Year": 2028, "Min hires": 25}, gap=0)
    eased = solved(tabs, {**keys, "Year": 2028, "Min hires": 24}, gap=0)

    gain = eased.objective - tight.objective
    assert tight.limit_prices[0] == pytest.approx(gain, rel=0.3)


@pytest.mark.parametrize("method", ["auto", "single"])
@pytest.mark.slow
def test_advice_on_a_minimum_restores_a_plan(tabs, method):
    set_setting(tabs, "Look ahead", 1)

    asked = solved(tabs, {"Grade": "Senior", "Min promotions": 9}, method=method)

    advice = asked.texts[-1]
    allowed = amounts_by_year(r"only (\d+) promotions for Senior in (\d+)", advice)
    assert asked.status == "infeasible"
    assert "Min promotions = 9 (Limits, row 2" in advice
    assert allowed[2027] == 6

    eased_limits = [
        {"Grade": "Senior", "Year": year, "Min promotions": allowed.get(year, 9)}
        for year in YEARS
    ]
    eased = solved(tabs, *eased_limits, gap=1)

    assert eased.plan is not None


def test_advice_on_the_hiring_change(tabs):
    solution = solved(
        tabs,
        {"Max hiring change": 0.1},
        {"Year": 2027, "Max hires": 10},
        {"Year": 2028, "Min hires": 30},
    )

    assert solution.status == "infeasible"
    assert "Max hiring change = 10% (Limits, row 2" in solution.texts[-1]


def test_impossible_holds_for_all_offsets_under_carried_remainders(tabs):
    set_setting(tabs, "Remainders", "Carried")

    solution = solved(tabs, {"Max hires": 0})

    assert solution.status == "infeasible"
    assert solution.texts[0] == "No plan is possible: this has been proved."


@pytest.mark.parametrize("method", ["auto", "single"])
@EACH_COUNTING
def test_the_hidden_year_never_makes_a_firm_impossible(tabs, method, counting):
    """Growth compounds once more in it, while the cap stays."""
    set_setting(tabs, "Look ahead", 1)
    set_setting(tabs, *counting)
    set_values(tabs, "Demand", 2028, {"Growth": 0.3})
    with_limits(tabs, {"Max headcount": 50})
    planning = planning_of(tabs, method=method)

    (result,) = planning.solve(["Base"])

    assert result.solution.status == "optimal"
    assert result.solution.messages == (FREE_AHEAD,)
    assert result.shown_plan.headcount.sum(axis=(0, 1)).max() <= 50 + 1e-6
    assert planning.freshness.current(planning.inputs.scenarios["Base"])


def test_a_hidden_year_that_can_keep_its_limits_does(tabs):
    set_setting(tabs, "Look ahead", 1)

    solution = solved(tabs, {"Max headcount": 50})

    assert not solution.messages
    assert solution.plan.headcount[:, :, -1].sum() <= 50


@pytest.mark.slow
def test_advice_is_for_the_years_shown(tabs):
    set_values(tabs, "Demand", 2028, {"Growth": 0.3})
    with_limits(tabs, {"Max headcount": 42})

    alone = solved(tabs)
    set_setting(tabs, "Look ahead", 1)
    looking_ahead = solved(tabs)

    assert "in 2028. Allow a headcount of" in alone.texts[-1]
    assert looking_ahead.texts == alone.texts


def test_known_joiners_who_alone_break_a_freeze_are_named_with_no_search(tabs):
    tabs["Known moves"] = [
        ["Industry", "Business line", "Grade", "Year", "Joining"],
        ["Retail", "Tax", "Junior", 2027, 6],
    ]

    solution = solved(tabs, {"Max hires": 0})

    assert solution.status == "infeasible"
    assert solution.stages == ()
    advice = r"Known moves .* Max hires = 0 \(Limits, row 2.* 6 hires in 2027"
    assert re.search(advice, solution.texts[-1])
