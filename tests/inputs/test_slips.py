"""Everyday edits that would otherwise give a confident, wrong plan."""

import zipfile
from itertools import takewhile

import pytest

from consultplan.answers.pages import Pages
from consultplan.errors import InputError
from consultplan.inputs.files.sources import EXAMPLES
from consultplan.inputs.loading import load, read_inputs
from consultplan.planning.run import Planning
from consultplan.report.blocks import Charts, Tone

from ..support.tabs import (
    KEYS,
    as_openpyxl,
    grids,
    with_limits,
    with_scenarios,
    write_folder,
)


def said(tabs):
    try:
        return "\n".join(map(str, read_inputs(grids(tabs)).problems))
    except InputError as error:
        return str(error)


def scale(tabs, tab, columns, factor):
    for row in tabs[tab][1:]:
        row[columns] = [one and one * factor for one in row[columns]]


def set_cell(tabs, tab, row, column, value):
    tabs[tab][row][column] = value


def add_offices(tabs):
    tabs["Demand"] = [
        [*tabs["Demand"][0], "Office"],
        *([*row, one] for row in tabs["Demand"][1:3] for one in "AB"),
    ]


def one_row_for_the_firm(tabs):
    tabs["Demand"][1:] = [[None, None, None, None, 7_500_000, 100, None]]


SLIPS = {
    "no headcount": (
        lambda t: set_cell(t, "Staff", 1, 3, None),
        "Warning: Staff!D2: This row has no headcount",
    ),
    "no value": (
        lambda t: t["Rates"].append(["Senior", "Retail"]),
        "Warning: Rates!C4: This row has keys but no",
    ),
    "staff twice": (
        lambda t: t["Staff"].extend(t["Staff"][1:]),
        "Warning: Staff!A6: This row repeats the place of row 2",
    ),
    "offices": (add_offices, "Warning: Demand!H1: The plan has no 'Office'"),
    "a year short": (
        lambda t: set_cell(t, "Rates", 2, 3, 2027),
        "typed for 2027 but not for 2028, which gets 0%",
    ),
    "no demand": (
        lambda t: t.update(Demand=t["Demand"][:1]),
        "Error: Demand!E1: No practice has any Max income",
    ),
    "income in thousands": (
        lambda t: scale(t, "Demand", slice(3, 5), 0.001),
        "Demand!E2: Max income for 2 practices",
    ),
    "one income in thousands": (
        lambda t: t["Demand"][2].__setitem__(slice(3, 5), [0, 3000]),
        "Demand!E3: Max income for Retail / Tax",
    ),
    "cost in thousands": (
        lambda t: set_cell(t, "Costs", 2, 4, 90),
        "Is the cost in thousands?",
    ),
    "monthly pay": (
        lambda t: scale(t, "Costs", slice(4, 5), 1 / 12),
        "Is the cost monthly pay",
    ),
    "firm-wide demand": (
        one_row_for_the_firm,
        "every practice gets this row's whole amount",
    ),
    "set for multiply": (
        lambda t: with_scenarios(t, ("Dear", "Labour cost", "Set", 1.05)),
        "choose Multiply",
    ),
    "110": (
        lambda t: with_scenarios(t, ("Up", "Max income", "Multiply", 110)),
        "For 110%, type 1.1",
    ),
    "5% for 105%": (
        lambda t: with_scenarios(t, ("Up", "Labour cost", "Multiply", 0.05)),
        "For 5% more, type 1.05",
    ),
    "growth of one": (
        lambda t: set_cell(t, "Demand", 3, 6, 1),
        "Demand!G4: Growth is 1, which is 100%",
    ),
    "growth as a factor": (
        lambda t: set_cell(t, "Demand", 3, 6, 1.05),
        "Did you mean 5%?",
    ),
    "a fall as a factor": (
        lambda t: set_cell(t, "Demand", 3, 6, 0.95),
        "a factor, which is -5%",
    ),
    "renamed grade": (
        lambda t: set_cell(t, "Grades", 1, 1, "Analyst"),
        "The choices are: Analyst, Senior.",
    ),
    "unknown unit": (
        lambda t: set_cell(t, "Demand", 0, 5, "Price per hour (EUR/day)"),
        "Error: Demand!F1: The unit",
    ),
    "other currency": (
        lambda t: set_cell(t, "Costs", 0, 4, "Labour cost (USD)"),
        "Nothing is exchanged",
    ),
}


@pytest.mark.parametrize(("edit", "says"), SLIPS.values(), ids=SLIPS)
def test_a_slip_is_named(tabs, edit, says):
    assert said(tabs) == ""
    edit(tabs)
    assert says in said(tabs)


@pytest.mark.parametrize("name", ["Limits 2027", "Grenzen"])
def test_a_tab_under_another_name_is_named(tabs, tmp_path, name):
    tabs[name] = with_limits(tabs, {"Max hires": 3}).pop("Limits")
    as_openpyxl(tabs).save(tmp_path / "firm.xlsx")
    for source in (tmp_path / "firm.xlsx", write_folder(tabs, tmp_path / "firm")):
        (problem,) = load(source).problems
        assert (problem.severity, problem.where.sheet) == ("Warning", name)


def test_units_in_a_heading_or_under_it_give_the_same_firm(tabs):
    plain = read_inputs(grids(tabs)).scenarios["Base"].fingerprint
    tabs["Demand"][0][3:6] = (
        "Min income (kEUR)",
        "Max income in €000",
        "Price per hour [EUR/h]",
    )
    scale(tabs, "Demand", slice(3, 5), 0.001)
    tabs["Costs"][0][4] = "Labour cost (EUR per month)"
    scale(tabs, "Costs", slice(4, 5), 1 / 12)
    scale(tabs, "Rates", slice(5, 7), 100)
    tabs["Rates"].insert(1, [*[None] * len(KEYS), "hours", "%", "% a year"])
    assert read_inputs(grids(tabs)).scenarios["Base"].fingerprint == plain
    assert "multiplied by 1,000" in said(tabs) and "Warning" not in said(tabs)


def test_strict_open_xml_is_read_and_says_how_to_save_it(tabs, run, tmp_path):
    as_openpyxl(tabs).save(tmp_path / "usual.xlsx")
    with (
        zipfile.ZipFile(tmp_path / "usual.xlsx") as usual,
        zipfile.ZipFile(path := tmp_path / "s.xlsx", "w") as strict,
    ):
        for name in usual.namelist():
            data = usual.read(name)
            for part in (b"spreadsheetml/", b"officeDocument/"):
                data = data.replace(
                    b"schemas.openxmlformats.org/" + part + b"2006/",
                    b"purl.oclc.org/ooxml/" + part,
                )
            strict.writestr(name, data)
    assert "47 people" in run("check", path).out and "Save As" in run("solve", path).err


@pytest.mark.parametrize("example", ["office-teams", "boutique"])
def test_the_examples_raise_no_alarm(example):
    assert load(EXAMPLES / example).problems == ()


def alerts(tabs):
    planning = Planning(grids(tabs))
    planning.solve()
    blocks = Pages(planning).scenario("Base").blocks
    above_the_charts = list(takewhile(lambda one: not isinstance(one, Charts), blocks))
    red = [
        one.text for one in above_the_charts if getattr(one, "tone", "") == Tone.ALERT
    ]
    assert not red or blocks[0].text == red[0]
    return " ".join(red)


def test_warnings_and_a_drastic_plan_head_the_sheet(tabs):
    assert "This plan" not in alerts(tabs)
    scale(tabs, "Demand", slice(3, 5), 0.001)
    assert all(
        one in alerts(tabs)
        for one in ("Check Demand!E2", "This plan dismisses", "check Demand")
    )


def test_a_plan_that_swings_or_empties_a_grade_says_so(tabs):
    tabs["Demand"][3][6], tabs["Costs"][2][4] = 0.6, 400_000
    for row in tabs["Demand"][1:3]:
        row[3] = None
    assert all(
        one in alerts(tabs)
        for one in ("leaves nobody as Senior (in 2027)", "Max hiring change")
    )
