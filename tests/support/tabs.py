"""A small firm as rows, to edit in tests, and ways to hand it over."""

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
KEYS = ["Grade", "Industry", "Business line", "Year"]


def small_firm():
    return {
        "Settings": [
            ["Setting", "Value"],
            ["First year", 2027],
            ["Years", 2],
            ["Promotion policy", "Restricted"],
            ["Currency", "EUR"],
        ],
        "Grades": [
            ["Level", "Grade", "Hiring learning loss", "Pyramid penalty"],
            [1, "Junior", 0.2, 4000],
            [2, "Senior", 0.1, 4000],
        ],
        "Pyramid": [
            ["Grade", "Year", "Min share", "Max share"],
            ["Junior", None, 0.7, 0.8],
            ["Senior", None, 0.2, 0.3],
        ],
        "Staff": [
            ["Industry", "Business line", "Grade", "Headcount"],
            ["Retail", "Audit", "Junior", 20],
            ["Retail", "Audit", "Senior", 10],
            ["Retail", "Tax", "Junior", 12],
            ["Retail", "Tax", "Senior", 5],
        ],
        "Demand": [
            [
                "Industry",
                "Business line",
                "Year",
                "Min income",
                "Max income",
                "Price per hour",
                "Growth",
            ],
            ["Retail", "Audit", None, 3600000, 4500000, 100, None],
            ["Retail", "Tax", None, 1500000, 3000000, 120, None],
            [None, None, 2028, None, None, None, 0.1],
        ],
        "Rates": [
            [*KEYS, "Project hours", "Promotion eligibility", "Turnover"],
            [None, None, None, None, 1500, None, 0.15],
            ["Junior", None, None, None, None, 0.2, None],
        ],
        "Costs": [
            [*KEYS, "Labour cost", "Hiring cost", "Dismissal cost"],
            ["Junior", None, None, None, 45000, 5000, 8000],
            ["Senior", None, None, None, 90000, 12000, 20000],
        ],
    }


def with_column(tabs, tab, name, *values):
    """A value for each of the tab's first rows."""
    for row, value in zip_longest(tabs[tab], [name, *values]):
        row.append(value)
    return tabs


def as_a_real_firm(tabs):
    """With every rule that the paper's model lacks."""
    tabs["Settings"] += [
        ["Work sold", "Whole teams"],
        ["Remainders", "Carried"],
        ["Look ahead", 1],
    ]
    with_column(tabs, "Rates", "Bill rate", 160, 70)
    for name, value in (
        ("Realisation", 0.95),
        ("Max overtime", 0.1),
        ("Max subcontracted", 0.1),
    ):
        with_column(tabs, "Rates", name, value)
    for name, values in (
        ("Overtime cost", (45, 90)),
        ("Subcontractor cost", (40, 95)),
        ("Cost growth", (0.03, 0.03)),
    ):
        with_column(tabs, "Costs", name, *values)
    with_column(tabs, "Demand", "Price growth", 0.02, 0.02)
    return with_limits(
        tabs, {"Grade": "Junior", "Min hires": 8, "Max hiring change": 0.3}
    )


def with_scenarios(tabs, *rows):
    """Each row: scenario, parameter, change, value, and then keys or a factor by name."""
    header = ["Scenario", "Parameter", "Change", "Value", *KEYS, "Factor"]
    tabs["Scenarios"] = [
        header,
        *(
            [*row[:4], *map((row[4] if row[4:] else {}).get, header[4:])]
            for row in rows
        ),
    ]
    return tabs


def with_limits(tabs, *rows):
    header = [column.name for column in schema.LIMITS.columns]
    tabs["Limits"] = [header, *([row.get(name) for name in header] for row in rows)]
    return tabs


def grids(tabs):
    return [Grid.of(name, rows) for name, rows in tabs.items()]


def read(tabs):
    return read_inputs(grids(tabs))


def base_firm(tabs):
    return read(tabs).scenarios["Base"].firm


def errors(tabs):
    with pytest.raises(InputError) as refused:
        read(tabs)
    return [
        str(problem)
        for problem in refused.value.problems
        if problem.severity == "Error"
    ]


def write_folder(tabs, folder, encoding="utf-8", delimiter=","):
    folder.mkdir(exist_ok=True)
    for name, rows in tabs.items():
        with (folder / f"{name}.csv").open("w", newline="", encoding=encoding) as file:
            csv.writer(file, delimiter=delimiter).writerows(rows)
    return folder


def as_openpyxl(tabs):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in tabs.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def cells(path, sheet, values=True):
    """The filled cells of a saved sheet, by row and column from 1."""
    with closing(
        openpyxl.load_workbook(path, read_only=True, data_only=values)
    ) as book:
        book[sheet].reset_dimensions()
        return {
            (cell.row, cell.column): cell.value
            for row in book[sheet]
            for cell in row
            if cell.value is not None
        }


def text_of(path, sheet):
    return " ".join(str(value) for value in cells(path, sheet).values())
