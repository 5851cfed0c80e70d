"""Fees, Work and Effort, and years such as 2028+."""

import numpy as np
import pytest

import consultplan
from consultplan.answers.pages import Pages
from consultplan.inputs.loading import load
from consultplan.planning.run import Planning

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


@pytest.mark.parametrize(
    ("lever", "hours", "price"),
    [("Fees", 1, 0.8), ("Work", 0.8, 1), ("Effort", 0.8, 1.25)],
)
def test_a_lever_acts_on_its_slice_alone_and_on_the_years_ahead(
    tabs, lever, hours, price
):
    keys = {"Grade": "Junior", "Business line": "Tax", "Year": "2028+"}
    inputs = read(
        with_scenarios(as_a_real_firm(tabs), ("A", lever, "Multiply", 0.8, keys))
    )
    base, changed = (one.firm for one in inputs.scenarios.values())
    here = np.zeros(base.shape, bool)
    here[1, 0, 1:] = True
    for name, factor in (("min_hours", hours), ("max_hours", hours), ("price", price)):
        assert getattr(changed, name) == pytest.approx(
            getattr(base, name) * np.where(here, factor, 1)
        )
    assert not [one for one in inputs.problems if one.scenario]


def test_a_lever_acts_after_the_other_rows_and_a_childs_on_top_of_its_parents(tabs):
    rows = [
        ("A", "Fees", None, "110%"),
        ("B", "Based on", "Set", "A"),
        ("B", "Fees", "Multiply", 1.1),
    ]
    base, _, child = read(
        with_scenarios(tabs, *rows, ("B", "Max income", "Multiply", 2))
    ).scenarios.values()
    assert child.firm.price == pytest.approx(1.21 * base.firm.price)
    assert child.firm.max_hours == pytest.approx(2 * base.firm.max_hours)


def test_no_work_at_all_leaves_a_practice_without_income(tabs):
    inputs = read(
        with_scenarios(tabs, ("A", "Work", "Multiply", 0, {"Business line": "Tax"}))
    )
    assert inputs.scenarios["A"].firm.max_hours.any(axis=(1, 2)).tolist() == [
        True,
        False,
    ]


@pytest.mark.parametrize(
    ("row", "says"),
    [
        (
            ("Fees", "Set", 1.05),
            "Error: Scenarios!C2: In scenario 'A': Fees only multiplies",
        ),
        (("Effort", "Multiply", 0), "Error: Scenarios!D2"),
        (("Work", "Multiply", -0.1), "Error: Scenarios!D2"),
        (("Fees", "Multiply", "5%"), "For 5% more, type 1.05"),
        (
            ("Fees", "Multiply", 1.05, {"Year": "2029+"}),
            "This row changes nothing: Fees × 1.05 from 2029",
        ),
        (("Fees", "Multiply", 1.05, {"Year": "soon+"}), "Error: Scenarios!H2"),
    ],
)
def test_slips(tabs, row, says):
    assert any(
        says in str(one) for one in read(with_scenarios(tabs, ("A", *row))).problems
    )


@pytest.mark.parametrize(
    "row",
    [
        ("Turnover", "Set", 0.3),
        ("Max hires", "Set", 5),
        ("Max income", "Multiply", 1.2),
    ],
)
def test_a_year_onwards_is_a_row_for_each_year_of_the_scenarios_own_horizon(tabs, row):
    rows = [
        ("Short", *row, {"Year": "FY28 +"}),
        *(("Long", *row, {"Year": year}) for year in (2028, 2029, 2030)),
    ]
    scenarios = read(
        with_scenarios(
            tabs, *rows, *((name, "Years", "Set", 4) for name in ("Short", "Long"))
        )
    ).scenarios
    assert scenarios["Short"].fingerprint == scenarios["Long"].fingerprint


def test_a_year_onwards_survives_a_workbook_an_export_and_a_dataframe(
    tabs, make_workbook, run, tmp_path
):
    workbook = make_workbook(
        with_scenarios(tabs, ("A", "Work", "Multiply", 0.9, {"Year": "2027+"}))
    )
    run("export", workbook, tmp_path / "out", "--scenario", "A")
    assert (
        load(tmp_path / "out").scenarios["A"].fingerprint
        == read(tabs).scenarios["A"].fingerprint
    )
    assert consultplan.load(write_folder(tabs, tmp_path / "firm"))["Scenarios"][
        "Year"
    ].tolist() == ["2027+"]


def test_other_tabs_take_no_year_onwards(tabs):
    tabs["Demand"][3][2] = "2028+"
    assert "Demand!C4: Only a scenario takes a year such as '2028+'" in errors(tabs)[0]


def test_a_price_that_changes_without_the_income_gets_a_note_that_names_fees(tabs):
    rows = [(name, "Price per hour", "Multiply", 1.05) for name in "AB"]
    planning = Planning(
        grids(with_scenarios(tabs, *rows, ("B", "Max income", "Multiply", 1.05)))
    )
    planning.solve()
    assert [(one.severity, one.scenario) for one in planning.inputs.problems] == [
        ("Note", "A")
    ]
    assert [
        "multiply Fees" in words(Pages(planning).scenario(name)) for name in "AB"
    ] == [True, False]


def test_a_scenario_leaves_the_growth_of_years_that_are_over(tabs):
    with_column(tabs, "Costs", "Cost growth", 0.1, 0.1)["Settings"].append(
        ["Base year", 2024]
    )
    firm = (
        read(with_scenarios(tabs, ("A", "Cost growth", "Set", 0.2))).scenarios["A"].firm
    )
    assert firm.labour_cost[0, 0, 0] == pytest.approx(45_000 * 1.1**2 * 1.2)
