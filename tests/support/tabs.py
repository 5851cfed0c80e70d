"""This is a small firm for tests to edit, with ways to hand it over and read it back.

A firm's `tabs` map each tab's name to its rows, of which the first is the header. The
helpers that add to a firm change its tabs in place, and return them too.
"""

import csv
from contextlib import closing
from itertools import zip_longest
from pathlib import Path

import openpyxl
import pytest

from consultplan import schema
from consultplan.errors import InputError
from consultplan.inputs.files.grid import Grid
from consultplan.inputs.loading import read_inputs

ROOT = Path(__file__).parents[2]
RELEASED = ROOT / "tests" / "released"
TEMPLATE = ROOT / "workbook_template.xlsm"
KEYS = ["Grade", "Industry", "Business line", "Year"]


def small_firm():
    """Return the tabs of 47 people in two grades and two practices, for two years."""
    practice = ["Industry", "Business line"]
    incomes = ["Min income", "Max income"]
    # fmt: off
    return {
        "Settings": [
            ["Setting",          "Value"],
            ["First year",       2027],
            ["Years",            2],
            ["Promotion policy", "Restricted"],
            ["Currency",         "EUR"],
        ],
        "Grades": [
            ["Level", "Grade",  "Hiring learning loss", "Pyramid penalty"],
            [1,       "Junior", 0.2,                    4000],
            [2,       "Senior", 0.1,                    4000],
        ],
        "Pyramid": [
            ["Grade",  "Year", "Min share", "Max share"],
            ["Junior", None,   0.7,         0.8],
            ["Senior", None,   0.2,         0.3],
        ],
        "Staff": [
            [*practice,         "Grade",  "Headcount"],
            ["Retail", "Audit", "Junior", 20],
            ["Retail", "Audit", "Senior", 10],
            ["Retail", "Tax",   "Junior", 12],
            ["Retail", "Tax",   "Senior", 5],
        ],
        "Demand": [
            [*practice,         "Year", *incomes,         "Price per hour", "Growth"],
            ["Retail", "Audit", None,   3600000, 4500000, 100,              None],
            ["Retail", "Tax",   None,   1500000, 3000000, 120,              None],
            [None,     None,    2028,   None,    None,    None,             0.1],
        ],
        "Rates": [
            [*KEYS, "Project hours", "Promotion eligibility", "Turnover"],
            [None,     None, None, None,    1500, None, 0.15],
            ["Junior", None, None, None,    None, 0.2,  None],
        ],
        "Costs": [
            [*KEYS, "Labour cost", "Hiring cost", "Dismissal cost"],
            ["Junior", None, None, None,    45000, 5000,  8000],
            ["Senior", None, None, None,    90000, 12000, 20000],
        ],
    }
    # fmt: on


def with_column(tabs, tab, name, *values):
    """Add a column to a tab, with a value for each of its first rows."""
    for row, value in zip_longest(tabs[tab], [name, *values]):
        row.append(value)
    return tabs


def as_a_real_firm(tabs):
    """Add every rule that the paper's model lacks to the small firm."""
    tabs["Settings"] += [
        ["Work sold", "Whole teams"],
        ["Remainders", "Carried"],
        ["Look ahead", 1],
    ]
    with_column(tabs, "Rates", "Bill rate", 160, 70)
    with_column(tabs, "Rates", "Realisation", 0.95)
    with_column(tabs, "Rates", "Max overtime", 0.1)
    with_column(tabs, "Rates", "Max subcontracted", 0.1)
    with_column(tabs, "Costs", "Overtime cost", 45, 90)
    with_column(tabs, "Costs", "Subcontractor cost", 40, 95)
    with_column(tabs, "Costs", "Cost growth", 0.03, 0.03)
    with_column(tabs, "Demand", "Price growth", 0.02, 0.02)
    with_limits(tabs, {"Grade": "Junior", "Min hires": 8, "Max hiring change": 0.3})
    return tabs


def with_scenarios(tabs, *rows):
    """Replace the Scenarios tab with these rows.

    Each is a scenario, a parameter, a change and a value. It may end with a dict that
    gives keys or a factor by heading.
    """
    optional = [*KEYS, "Factor"]
    tab = [["Scenario", "Parameter", "Change", "Value", *optional]]
    for scenario, parameter, change, value, *rest in rows:
        others = [None] * len(optional)
        if rest:
            others = [rest[0].get(heading) for heading in optional]
        tab.append([scenario, parameter, change, value, *others])
    tabs["Scenarios"] = tab
    return tabs


def with_limits(tabs, *rows):
    """Replace the Limits tab with these rows, each a dict of values by heading."""
    header = [column.name for column in schema.LIMITS.columns]
    tabs["Limits"] = [header]
    for row in rows:
        tabs["Limits"].append([row.get(heading) for heading in header])
    return tabs


def grids(tabs):
    """Return the tabs as the grids that a workbook's reader would give."""
    return [Grid.of(name, rows) for name, rows in tabs.items()]


def read(tabs):
    """Read the tabs as inputs, and raise InputError if they hold an error."""
    return read_inputs(grids(tabs))


def base_firm(tabs):
    """Return the firm that the tabs describe in the Base scenario."""
    return read(tabs).scenarios["Base"].firm


def errors(tabs):
    """Return the text of each error for which the tabs are refused, as they must be."""
    with pytest.raises(InputError) as refused:
        read(tabs)
    problems = refused.value.problems
    return [str(problem) for problem in problems if problem.severity == "Error"]


def write_folder(tabs, folder, encoding="utf-8", delimiter=","):
    """Write each tab as a CSV file in the folder, and return the folder."""
    folder.mkdir(exist_ok=True)
    for name, rows in tabs.items():
        with (folder / f"{name}.csv").open("w", newline="", encoding=encoding) as file:
            csv.writer(file, delimiter=delimiter).writerows(rows)
    return folder


def as_openpyxl(tabs):
    """Return the tabs as an unsaved openpyxl workbook, with nothing else in it."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in tabs.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def cells(path, sheet, values=True):
    """Return the filled cells of a saved sheet, by row and column from 1.

    A formula gives its stored value, or its own text if `values` is false.
    """
    book = openpyxl.load_workbook(path, read_only=True, data_only=values)
    filled = {}
    with closing(book):
        book[sheet].reset_dimensions()
        for row in book[sheet]:
            for cell in row:
                if cell.value is not None:
                    filled[cell.row, cell.column] = cell.value
    return filled


def text_of(path, sheet):
    """Return all that a saved sheet shows, row by row, with spaces between cells."""
    return " ".join(str(value) for value in cells(path, sheet).values())
