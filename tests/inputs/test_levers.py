"""Scenarios take the levers Fees, Work and Effort, and years such as 2028+."""

import numpy as np
import pytest

import consultplan
from consultplan.answers.pages import Pages
from consultplan.inputs.loading import load
from consultplan.planning.run import Planning

from ..support.editing import set_setting
from ..support.pages import words
from ..support.tabs import (
    as_a_real_firm,
    errors,
    grids,
    read,
    with_column,
    with_scenarios,
    write_folder,
)
from .retyping import IN_2028, JUNIOR, TAX, set_cell


@pytest.mark.parametrize(
    ("lever", "hours_factor", "price_factor"),
    [("Fees", 1, 0.8), ("Work", 0.8, 1), ("Effort", 0.8, 1.25)],
)
def test_a_lever_acts_on_its_slice_alone_and_on_the_years_ahead(
    tabs, lever, hours_factor, price_factor
):
    keys = JUNIOR | TAX | {"Year": "2028+"}
    with_scenarios(as_a_real_firm(tabs), ("A", lever, "Multiply", 0.8, keys))

    inputs = read(tabs)

    base = inputs.scenarios["Base"].firm
    changed = inputs.scenarios["A"].firm
    in_slice = np.zeros(base.shape, bool)
    in_slice[1, 0, 1:] = True  # Tax, Junior, from 2028
    hours_factors = np.where(in_slice, hours_factor, 1)
    price_factors = np.where(in_slice, price_factor, 1)
    assert changed.min_hours == pytest.approx(base.min_hours * hours_factors)
    assert changed.max_hours == pytest.approx(base.max_hours * hours_factors)
    assert changed.price == pytest.approx(base.price * price_factors)
    assert [problem for problem in inputs.problems if problem.scenario] == []


def test_a_lever_acts_after_the_other_rows_and_a_childs_on_top_of_its_parents(tabs):
    with_scenarios(
        tabs,
        ("Parent", "Fees", None, "110%"),
        ("Child", "Based on", "Set", "Parent"),
        ("Child", "Fees", "Multiply", 1.1),
        ("Child", "Max income", "Multiply", 2),
    )

    scenarios = read(tabs).scenarios

    base = scenarios["Base"].firm
    child = scenarios["Child"].firm
    assert child.price == pytest.approx(1.21 * base.price)
    assert child.max_hours == pytest.approx(2 * base.max_hours)


def test_no_work_at_all_leaves_a_practice_without_income(tabs):
    with_scenarios(tabs, ("A", "Work", "Multiply", 0, TAX))

    firm = read(tabs).scenarios["A"].firm

    audit_hours, tax_hours = firm.max_hours
    assert audit_hours.any()
    assert not tax_hours.any()


@pytest.mark.parametrize(
    ("row", "says"),
    [
        pytest.param(
            ("Fees", "Set", 1.05),
            "Error: Scenarios!C2: In scenario 'A': Fees only multiplies",
            id="set",
        ),
        pytest.param(("Effort", "Multiply", 0), "Error: Scenarios!D2", id="no effort"),
        pytest.param(("Work", "Multiply", -0.1), "Error: Scenarios!D2", id="negative"),
        pytest.param(
            ("Fees", "Multiply", "5%"), "For 5% more, type 1.05", id="the rise alone"
        ),
        pytest.param(
            ("Fees", "Multiply", 1.05, {"Year": "2029+"}),
            "This row changes nothing: Fees × 1.05 from 2029",
            id="after the horizon",
        ),
        pytest.param(
            ("Fees", "Multiply", 1.05, {"Year": "soon+"}),
            "Error: Scenarios!H2",
            id="no year",
        ),
    ],
)
def test_a_slip_in_a_lever_is_named(tabs, row, says):
    with_scenarios(tabs, ("A", *row))

    problems = read(tabs).problems

    assert says in "\n".join(map(str, problems))


@pytest.mark.parametrize(
    ("parameter", "change", "value"),
    [
        ("Turnover", "Set", 0.3),
        ("Max hires", "Set", 5),
        ("Max income", "Multiply", 1.2),
    ],
)
def test_a_year_onwards_is_a_row_for_each_year_of_the_scenarios_own_horizon(
    tabs, parameter, change, value
):
    with_scenarios(
        tabs,
        ("Onwards", parameter, change, value, {"Year": "FY28 +"}),
        ("Each year", parameter, change, value, {"Year": 2028}),
        ("Each year", parameter, change, value, {"Year": 2029}),
        ("Each year", parameter, change, value, {"Year": 2030}),
        ("Onwards", "Years", "Set", 4),
        ("Each year", "Years", "Set", 4),
    )

    scenarios = read(tabs).scenarios

    assert scenarios["Onwards"].fingerprint == scenarios["Each year"].fingerprint


def test_a_year_onwards_survives_a_workbook_and_an_export(
    tabs, make_workbook, run, tmp_path
):
    with_scenarios(tabs, ("A", "Work", "Multiply", 0.9, {"Year": "2027+"}))
    typed = read(tabs).scenarios["A"]

    run("export", make_workbook(tabs), tmp_path / "out", "--scenario", "A")

    exported = load(tmp_path / "out").scenarios["A"]
    assert exported.fingerprint == typed.fingerprint


def test_a_year_onwards_survives_a_dataframe(tabs, tmp_path):
    with_scenarios(tabs, ("A", "Work", "Multiply", 0.9, {"Year": "2027+"}))

    frames = consultplan.load(write_folder(tabs, tmp_path / "firm"))

    assert frames["Scenarios"]["Year"].tolist() == ["2027+"]


def test_other_tabs_take_no_year_onwards(tabs):
    cell = set_cell(tabs, "Demand", IN_2028, "Year", "2028+")

    first, *_ = errors(tabs)

    assert f"{cell}: Only a scenario takes a year such as '2028+'" in first


def test_a_price_that_changes_without_the_income_gets_a_note_that_names_fees(tabs):
    with_scenarios(
        tabs,
        ("Price", "Price per hour", "Multiply", 1.05),
        ("Both", "Price per hour", "Multiply", 1.05),
        ("Both", "Max income", "Multiply", 1.05),
    )
    planning = Planning(grids(tabs))

    planning.solve()

    (problem,) = planning.inputs.problems
    pages = Pages(planning)
    assert problem.severity == "Note"
    assert problem.scenario == "Price"
    assert "multiply Fees" in words(pages.scenario("Price"))
    assert "multiply Fees" not in words(pages.scenario("Both"))


def test_a_scenario_leaves_the_growth_of_years_that_are_over(tabs):
    with_column(tabs, "Costs", "Cost growth", 0.1, 0.1)
    set_setting(tabs, "Base year", 2024)
    with_scenarios(tabs, ("A", "Cost growth", "Set", 0.2))

    firm = read(tabs).scenarios["A"].firm

    assert firm.labour_cost[0, 0, 0] == pytest.approx(45_000 * 1.1**2 * 1.2)
