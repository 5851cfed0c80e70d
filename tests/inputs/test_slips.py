"""Everyday edits are named, where they would otherwise give a confident, wrong plan."""

import zipfile

import pytest

from consultplan.answers.pages import Pages
from consultplan.errors import InputError
from consultplan.inputs.files.sources import EXAMPLES
from consultplan.inputs.loading import load
from consultplan.planning.run import Planning
from consultplan.report.blocks import Charts, Tone

from ..support.editing import scale_column
from ..support.tabs import (
    as_openpyxl,
    grids,
    read,
    with_limits,
    with_scenarios,
    write_folder,
)
from .retyping import (
    AUDIT,
    IN_2028,
    JUNIOR,
    SENIOR,
    TAX,
    add_row,
    row_of,
    set_cell,
    set_heading,
)


def all_problems(tabs):
    """Return a firm's problems as they are printed, whether or not it is refused."""
    try:
        problems = read(tabs).problems
    except InputError as error:
        return str(error)
    return "\n".join(map(str, problems))


def type_incomes_in_thousands(tabs):
    """Divide each income on Demand by a thousand."""
    scale_column(tabs, "Demand", "Min income", 0.001)
    scale_column(tabs, "Demand", "Max income", 0.001)


def alerts(tabs):
    """Solve, and return the red text above Base's charts, which must head its sheet."""
    planning = Planning(grids(tabs))
    planning.solve()
    blocks = Pages(planning).scenario("Base").blocks
    red = []
    for block in blocks:
        if isinstance(block, Charts):
            break
        if getattr(block, "tone", None) == Tone.ALERT:
            red.append(block.text)
    if red:
        assert blocks[0].text == red[0]
    return " ".join(red)


@pytest.mark.parametrize(
    ("tab", "keys", "heading", "value", "says"),
    [
        pytest.param(
            "Staff",
            AUDIT | JUNIOR,
            "Headcount",
            None,
            "Warning: Staff!D2: This row has no headcount",
            id="no headcount",
        ),
        pytest.param(
            "Rates",
            JUNIOR,
            "Year",
            2027,
            "typed for 2027 but not for 2028, which gets 0%",
            id="a year short",
        ),
        pytest.param(
            "Costs",
            SENIOR,
            "Labour cost",
            90,
            "Is the cost in thousands?",
            id="cost in thousands",
        ),
        pytest.param(
            "Grades",
            JUNIOR,
            "Grade",
            "Analyst",
            "The choices are: Analyst, Senior.",
            id="renamed grade",
        ),
    ],
)
def test_a_slip_in_one_cell_is_named(tabs, tab, keys, heading, value, says):
    set_cell(tabs, tab, keys, heading, value)

    said = all_problems(tabs)

    assert says in said


@pytest.mark.parametrize(
    ("growth", "says"),
    [
        (1, "Demand!G4: Growth is 1, which is 100%"),
        (1.05, "Did you mean 5%?"),
        (0.95, "a factor, which is -5%"),
    ],
)
def test_growth_typed_in_points_or_as_a_factor_is_named(tabs, growth, says):
    set_cell(tabs, "Demand", IN_2028, "Growth", growth)

    said = all_problems(tabs)

    assert says in said


@pytest.mark.parametrize(
    ("tab", "heading", "unit", "says"),
    [
        ("Demand", "Price per hour", "EUR/day", "Error: Demand!F1: The unit"),
        ("Costs", "Labour cost", "USD", "Nothing is exchanged"),
    ],
)
def test_a_unit_that_does_not_suit_is_named(tabs, tab, heading, unit, says):
    set_heading(tabs, tab, heading, f"{heading} ({unit})")

    said = all_problems(tabs)

    assert says in said


@pytest.mark.parametrize(
    ("parameter", "change", "value", "says"),
    [
        ("Labour cost", "Set", 1.05, "choose Multiply"),
        ("Max income", "Multiply", 110, "For 110%, type 1.1"),
        ("Labour cost", "Multiply", 0.05, "For 5% more, type 1.05"),
    ],
)
def test_a_slip_in_a_scenarios_factor_is_named(tabs, parameter, change, value, says):
    with_scenarios(tabs, ("Up", parameter, change, value))

    said = all_problems(tabs)

    assert says in said


def test_a_row_with_no_value_is_named(tabs):
    add_row(tabs, "Rates", SENIOR | {"Industry": "Retail"})

    said = all_problems(tabs)

    assert "Warning: Rates!C4: This row has keys but no" in said


def test_staff_pasted_twice_are_named(tabs):
    header, *rows = tabs["Staff"]
    tabs["Staff"] = [header, *rows, *rows]

    said = all_problems(tabs)

    assert "Warning: Staff!A6: This row repeats the place of row 2" in said


def test_a_column_of_offices_is_named(tabs):
    header, audit, tax, _ = tabs["Demand"]
    tabs["Demand"] = [
        [*header, "Office"],
        [*audit, "A"],
        [*audit, "B"],
        [*tax, "A"],
        [*tax, "B"],
    ]

    said = all_problems(tabs)

    assert "Warning: Demand!H1: The plan has no 'Office'" in said


def test_no_demand_is_an_error(tabs):
    header, *_ = tabs["Demand"]
    tabs["Demand"] = [header]

    said = all_problems(tabs)

    assert "Error: Demand!E1: No practice has any Max income" in said


def test_all_incomes_in_thousands_are_named(tabs):
    type_incomes_in_thousands(tabs)

    said = all_problems(tabs)

    assert "Demand!E2: Max income for 2 practices" in said


def test_one_income_in_thousands_is_named(tabs):
    set_cell(tabs, "Demand", TAX, "Min income", 0)
    cell = set_cell(tabs, "Demand", TAX, "Max income", 3000)

    said = all_problems(tabs)

    assert f"{cell}: Max income for Retail / Tax" in said


def test_the_firms_income_in_a_row_for_each_practice_is_named(tabs):
    tabs["Demand"] = [["Max income", "Price per hour"], [7_500_000, 100]]

    said = all_problems(tabs)

    assert "every practice gets this row's whole amount" in said


def test_monthly_pay_is_named(tabs):
    scale_column(tabs, "Costs", "Labour cost", 1 / 12)

    said = all_problems(tabs)

    assert "Is the cost monthly pay" in said


@pytest.mark.parametrize("name", ["Limits 2027", "Grenzen"])
def test_a_tab_under_another_name_is_named(tabs, tmp_path, name):
    with_limits(tabs, {"Max hires": 3})
    tabs[name] = tabs.pop("Limits")
    workbook = tmp_path / "firm.xlsx"
    as_openpyxl(tabs).save(workbook)
    folder = write_folder(tabs, tmp_path / "firm")

    for source in (workbook, folder):
        (problem,) = load(source).problems

        assert problem.severity == "Warning"
        assert problem.where.sheet == name


def test_units_in_a_heading_or_under_it_give_the_same_firm(tabs):
    plain = read(tabs).scenarios["Base"]
    type_incomes_in_thousands(tabs)
    set_heading(tabs, "Demand", "Min income", "Min income (kEUR)")
    set_heading(tabs, "Demand", "Max income", "Max income in €000")
    set_heading(tabs, "Demand", "Price per hour", "Price per hour [EUR/h]")
    scale_column(tabs, "Costs", "Labour cost", 1 / 12)
    set_heading(tabs, "Costs", "Labour cost", "Labour cost (EUR per month)")
    scale_column(tabs, "Rates", "Promotion eligibility", 100)
    scale_column(tabs, "Rates", "Turnover", 100)
    units = {
        "Project hours": "hours",
        "Promotion eligibility": "%",
        "Turnover": "% a year",
    }
    header, *rows = tabs["Rates"]
    tabs["Rates"] = [header, row_of(tabs, "Rates", units), *rows]

    with_units = read(tabs).scenarios["Base"]
    said = all_problems(tabs)

    assert with_units.fingerprint == plain.fingerprint
    assert "multiplied by 1,000" in said
    assert "Warning" not in said


def save_as_strict(ordinary_path, strict_path):
    """Copy a workbook, with the namespaces of Strict Open XML."""
    with (
        zipfile.ZipFile(ordinary_path) as ordinary,
        zipfile.ZipFile(strict_path, "w") as strict,
    ):
        for name in ordinary.namelist():
            data = ordinary.read(name)
            for namespace in (b"spreadsheetml/", b"officeDocument/"):
                data = data.replace(
                    b"schemas.openxmlformats.org/" + namespace + b"2006/",
                    b"purl.oclc.org/ooxml/" + namespace,
                )
            strict.writestr(name, data)


def test_strict_open_xml_is_read_and_says_how_to_save_it(tabs, run, tmp_path):
    as_openpyxl(tabs).save(tmp_path / "ordinary.xlsx")
    save_as_strict(tmp_path / "ordinary.xlsx", tmp_path / "strict.xlsx")

    checked = run("check", tmp_path / "strict.xlsx")
    solved = run("solve", tmp_path / "strict.xlsx")

    assert "47 people" in checked.out
    assert "Save As" in solved.err


@pytest.mark.parametrize("example", ["office-teams", "boutique"])
def test_the_examples_raise_no_alarm(example):
    inputs = load(EXAMPLES / example)

    assert inputs.problems == ()


def test_an_ordinary_plan_has_no_alert(tabs):
    said = alerts(tabs)

    assert "This plan" not in said


def test_warnings_and_a_drastic_plan_head_the_sheet(tabs):
    type_incomes_in_thousands(tabs)

    said = alerts(tabs)

    assert "Check Demand!E2" in said
    assert "This plan dismisses" in said
    assert "check Demand" in said


def test_a_plan_that_swings_or_empties_a_grade_says_so(tabs):
    set_cell(tabs, "Demand", IN_2028, "Growth", 0.6)
    set_cell(tabs, "Costs", SENIOR, "Labour cost", 400_000)
    for practice in (AUDIT, TAX):
        set_cell(tabs, "Demand", practice, "Min income", None)

    said = alerts(tabs)

    assert "leaves nobody as Senior (in 2027)" in said
    assert "Max hiring change" in said
