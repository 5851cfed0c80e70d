"""A solve fills a saved workbook's result sheets, and redoes only what it must."""

import json

import openpyxl
import pytest

from consultplan.excel.saved import SavedBook
from consultplan.planning import run as planning
from consultplan.results.freshness import OutOfDate

from ..support.sheets import FIRST_ROW, edit, edit_setting, edited_by_openpyxl
from ..support.tabs import text_of

pytestmark = pytest.mark.usefixtures("blank_charts")

SCENARIOS = {"Base", "Dear", "Sticky"}


def table_on(path, sheet):
    """Return the rows of the sheet's one table, each as its cells by heading."""
    header, *rows = openpyxl.load_workbook(path)[sheet].iter_rows()
    headings = []
    for cell in header:
        if cell.value is None:  # A note to the user stands beyond the first gap.
            break
        headings.append(cell.value)
    return [dict(zip(headings, row, strict=False)) for row in rows]


def figures_of(path):
    """Return each value on the Figures sheet, by its scenario, figure and year."""
    header, *rows = openpyxl.load_workbook(path)["Figures"].values
    assert header[:4] == ("Scenario", "Figure", "Year", "Value")
    return {
        (scenario, figure, year): value for scenario, figure, year, value, *_ in rows
    }


def test_the_plan_sheet_is_the_json(workbook, run, tmp_path):
    out = tmp_path / "out.json"

    run("solve", workbook, "--json", out)

    in_json = []
    for scenario in json.loads(out.read_text())["scenarios"]:
        in_json += [[scenario["name"], *row.values()] for row in scenario["plan"]]
    on_sheet = []
    for row in table_on(workbook, "Plan"):
        del row["Inputs"]  # Only the sheet says whether a plan is out of date.
        on_sheet.append([cell.value for cell in row.values()])
    assert on_sheet == in_json


def test_figures_keep_their_names_when_the_scenario_sheet_changes_shape(
    workbook, run, tmp_path
):
    out = tmp_path / "out.json"

    run("solve", workbook, "--json", out)

    figures = figures_of(workbook)
    base = json.loads(out.read_text())["scenarios"][0]
    first_year = [row for row in base["plan"] if row["year"] == 2027]
    juniors = sum(row["headcount"] for row in first_year if row["grade"] == "Junior")
    seniors = sum(row["headcount"] for row in first_year if row["grade"] == "Senior")
    income = sum(row["income"] for row in first_year)
    profit = figures["Base", "Profit", 2027]
    ratios = {
        "Margin": profit / income,
        "Income per head": income / (juniors + seniors),
        "Leverage": juniors / seniors,
        "Profit per partner": profit / seniors,
    }
    assert figures["Base", "Profit", "All years"] == pytest.approx(base["profit"])
    for name, ratio in ratios.items():
        assert figures["Base", name, 2027] == pytest.approx(ratio), name

    edit_setting(workbook, "Rounding", "FTE")
    run("solve", workbook)

    assert figures_of(workbook).keys() == figures.keys()


def test_each_figure_is_shown_in_its_own_unit(workbook, run):
    run("solve", workbook)

    formats = {}
    for row in table_on(workbook, "Figures"):
        formats.setdefault(row["Figure"].value, set()).add(row["Value"].number_format)
    header = next(openpyxl.load_workbook(workbook)["Figures"].iter_rows())
    alignments = {cell.value: cell.alignment.horizontal for cell in header}
    for figure, used in formats.items():
        assert len(used) == 1, figure
    assert alignments["Value"] == "right"
    assert formats["Margin"] == {"0.0%"}
    assert formats["Share promoted: Junior"] == {"0.0%"}
    assert formats["Growth in staff: Retail / Tax"] == {"0.0%"}
    assert formats["Hires"] == {"#,##0"}
    assert formats["Leverage"] == {"#,##0.0"}
    assert formats["Profit"] == {"#,##0"}
    assert formats["Income: Retail / Tax"] == {"#,##0"}


def test_a_setting_says_which_scenarios_get_a_sheet(workbook, run):
    edit_setting(workbook, "Scenario sheets", "sticky; Base")

    run("solve", workbook)

    sheets = set(openpyxl.load_workbook(workbook).sheetnames)
    assert SCENARIOS - sheets == {"Dear"}
    assert "Dear" in text_of(workbook, "Compare")


@pytest.mark.slow
def test_other_results_are_kept_and_marked_once_their_inputs_change(workbook, run):
    run("solve", workbook)

    # Sticky sets a turnover of its own, so this is no change to it.
    edit(workbook, "Rates", FIRST_ROW, {"Turnover": 0.25})
    run("solve", workbook, "--scenario", "base")

    assert OutOfDate.INPUTS_CHANGED not in text_of(workbook, "Base")
    assert OutOfDate.INPUTS_CHANGED in text_of(workbook, "Dear")
    assert OutOfDate.INPUTS_CHANGED not in text_of(workbook, "Sticky")
    assert "Next year's actions" in text_of(workbook, "Dear")
    assert "Out of date" in text_of(workbook, "Compare")
    plan = table_on(workbook, "Plan")
    marks = {row["Scenario"].value: row["Inputs"].value for row in plan}
    assert marks == {"Base": "Current", "Dear": "Changed since", "Sticky": "Current"}

    edit(workbook, "Rates", FIRST_ROW, {"Turnover": 0.15})
    edit(workbook, "Scenarios", "Sticky", {"Scenario": "Loyal"})
    run("solve", workbook, "--scenario", "Base")

    assert OutOfDate.INPUTS_CHANGED not in text_of(workbook, "Dear")
    assert OutOfDate.DELETED in text_of(workbook, "Sticky")
    assert "Sticky" not in text_of(workbook, "Compare")
    assert "Sticky" not in text_of(workbook, "Plan")


@pytest.mark.slow
def test_editing_one_scenario_costs_one_scenario_and_a_lost_sheet_comes_back(
    workbook, run, monkeypatch
):
    run("solve", workbook)
    solved = []
    written = []
    solve_all = planning.solve_all
    write = SavedBook.write

    def note_and_solve(jobs, *rest):
        solved.extend(job.name for job in jobs)
        return solve_all(jobs, *rest)

    def note_and_write(book, sheet):
        written.append(sheet.name)
        write(book, sheet)

    monkeypatch.setattr(planning, "solve_all", note_and_solve)
    monkeypatch.setattr(SavedBook, "write", note_and_write)

    unchanged = run("solve", workbook)

    assert unchanged.status == 0
    assert solved == []
    assert written == ["consultplan data"]

    edit(workbook, "Scenarios", "Dear", {"Value": 1.2})
    run("solve", workbook)

    assert solved == ["Dear"]
    assert SCENARIOS & set(written) == {"Dear"}

    with edited_by_openpyxl(workbook) as book:
        del book["Sticky"]
    run("solve", workbook)

    assert solved == ["Dear"]
    assert "Next year's actions" in text_of(workbook, "Sticky")

    run("solve", workbook, "--scenario", "Base", "--method", "single")

    assert solved == ["Dear", "Base"]
