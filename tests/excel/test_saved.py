"""Solving a saved workbook loses nothing."""

import json
import shutil
import zipfile
from unittest import mock

import openpyxl
import pytest
import xlsxwriter

from consultplan.excel import package_editor, saved
from consultplan.inputs.files import xlsx
from consultplan.inputs.files.xlsx import SavedSheets
from consultplan.planning import run as planning
from consultplan.results.freshness import OutOfDate
from consultplan.system.files import backup_of

from ..support.libreoffice import needs_libreoffice, saved_again
from ..support.tabs import (
    ROOT,
    as_openpyxl,
    cells,
    text_of,
    with_scenarios,
    write_folder,
)

pytestmark = pytest.mark.usefixtures("blank_charts")


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def edit(path, sheet, cell, value):
    book = saved.SavedBook(path)
    row, column = openpyxl.utils.cell.coordinate_to_tuple(cell)
    book.put(sheet, row - 1, column - 1, value)
    book.save(path)


def edit_setting(path, name, value):
    (row,) = (row for (row, _), text in cells(path, "Settings").items() if text == name)
    edit(path, "Settings", f"B{row}", value)


@pytest.fixture
def workbook(tabs, make_workbook):
    scenarios = (
        ("Dear", "Labour cost", "Multiply", 1.1),
        ("Sticky", "Turnover", "Set", 0.05),
    )
    return make_workbook(with_scenarios(tabs, *scenarios))


def test_a_users_sheets_formulas_and_charts_survive(tabs, tmp_path, run):
    with xlsxwriter.Workbook(path := tmp_path / "mine.xlsx") as book:
        for name, rows in {
            **tabs,
            "Base": [["my own Base"]],
            "plan": [["my own plan"]],
        }.items():
            sheet = book.add_worksheet(name)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
        sheet.write_formula("A2", "=SUM(Staff!D:D)", None, 47)
        sheet.write_rich_string("A3", "rich ", book.add_format({"bold": True}), "text")
        sheet.add_sparkline("A4", {"range": "Staff!D2:D5"})
        sheet.insert_textbox("C2", "a note")
        chart = book.add_chart({"type": "bar"})
        chart.add_series({"values": "=Staff!D2:D5"})
        sheet.insert_chart("C9", chart)
    before = parts(path)
    assert run("solve", path).status == run("solve", path).status == 0
    after = parts(path)
    theirs = [
        name
        for name in before
        if "/charts/" in name
        or "/drawings/" in name
        or name.endswith(("sheet8.xml", "sheet9.xml"))
    ]
    assert len(theirs) == 5 and all(after[name] == before[name] for name in theirs)
    assert cells(path, "plan") == {
        (1, 1): "my own plan",
        (2, 1): 47,
        (3, 1): "rich text",
    }
    assert openpyxl.load_workbook(path).sheetnames[9:] == [
        "Compare",
        "Base (2)",
        "Actions",
        "Bridge",
        "Figures",
        "Plan (2)",
        "consultplan data",
    ]


def test_solving_again_keeps_the_macro_and_leaves_nothing_stale(workbook, run):
    before = parts(workbook)
    run("solve", workbook)
    first = parts(workbook)
    edit_setting(workbook, "Years", 1)
    previous = workbook.read_bytes()
    run("solve", workbook)
    after, book = parts(workbook), openpyxl.load_workbook(workbook)
    assert all(
        after[name] == before[name]
        for name in (
            "xl/vbaProject.bin",
            "xl/drawings/vmlDrawing1.vml",
            "xl/sharedStrings.xml",
        )
    )
    assert sum("/media/" in name for name in after) <= sum(
        "/media/" in name for name in first
    )
    assert (
        len(book["Base"]._images) == 5
        and "2028" not in text_of(workbook, "Base").split(" · ")[-1].split()
    )
    assert (
        book["Plan"].max_row == 1 + 3 * 4
        and book["Plan"].tables["PlanRows"].ref == "A1:X13"
    )
    assert backup_of(workbook).read_bytes() == previous
    assert (
        [sheet.title for sheet in book if sheet.sheet_view.tabSelected]
        == [book.active.title]
        == ["Compare"]
    )


def test_the_plan_sheet_is_the_json(workbook, run, tmp_path):
    run("solve", workbook, "--json", tmp_path / "out.json")
    scenarios = json.loads((tmp_path / "out.json").read_text())["scenarios"]
    rows = [
        (*row[:14], *row[15:24])
        for row in openpyxl.load_workbook(workbook)["Plan"].iter_rows(
            min_row=2, values_only=True
        )
    ]
    assert rows == [
        (one["name"], *row.values()) for one in scenarios for row in one["plan"]
    ]


@pytest.mark.slow
def test_other_results_are_kept_and_marked_once_their_inputs_change(workbook, run):
    run("solve", workbook)
    edit(workbook, "Rates", "H5", 0.25)  # Base's turnover, which Sticky overrides
    run("solve", workbook, "--scenario", "base")
    assert [
        OutOfDate.INPUTS_CHANGED in text_of(workbook, name)
        for name in ("Base", "Dear", "Sticky")
    ] == [False, True, False]
    assert "Next year's actions" in text_of(
        workbook, "Dear"
    ) and "Out of date" in text_of(workbook, "Compare")
    plan = openpyxl.load_workbook(workbook)["Plan"].iter_rows(
        min_row=2, values_only=True
    )
    assert {row[0]: row[14] for row in plan} == {
        "Base": "Current",
        "Dear": "Changed since",
        "Sticky": "Current",
    }

    edit(workbook, "Rates", "H5", 0.15)
    edit(workbook, "Scenarios", "A6", "Loyal")
    run("solve", workbook, "--scenario", "Base")
    assert OutOfDate.INPUTS_CHANGED not in text_of(
        workbook, "Dear"
    ) and OutOfDate.DELETED in text_of(workbook, "Sticky")
    assert "Sticky" not in text_of(workbook, "Compare") + text_of(workbook, "Plan")


def test_a_setting_says_which_scenarios_get_a_sheet(workbook, run):
    edit_setting(workbook, "Scenario sheets", "sticky; Base")
    run("solve", workbook)
    assert {"Base", "Dear", "Sticky"} - set(
        openpyxl.load_workbook(workbook).sheetnames
    ) == {"Dear"}
    assert "Dear" in text_of(workbook, "Compare")


def test_an_open_file_gets_its_results_beside_it(workbook, run):
    workbook.with_name(f"~${workbook.name}").touch()
    before, solved = workbook.read_bytes(), run("solve", workbook, "--scenario", "Base")
    assert workbook.read_bytes() == before and "open in Excel" in solved.out
    assert "Next year's actions" in text_of(
        workbook.with_name("plan (results).xlsm"), "Base"
    )


def test_bad_input_leaves_the_file_untouched(workbook, run):
    edit(workbook, "Rates", "H5", 17)
    before, refused = workbook.read_bytes(), run("solve", workbook)
    assert (
        refused.status == 2
        and "Rates!H5" in refused.err
        and workbook.read_bytes() == before
    )


def test_a_write_that_would_damage_the_file_is_not_made(workbook, run, monkeypatch):
    monkeypatch.setattr(
        package_editor, "cells_xml", lambda *_: b"<sheetData><row></sheetData>"
    )
    before, failed = workbook.read_bytes(), run("solve", workbook, "--scenario", "Base")
    assert (
        failed.status == 1
        and "consultplan.log" in failed.err
        and "Traceback" not in failed.err
    )
    assert workbook.read_bytes() == before and not list(
        workbook.parent.glob(".consultplan*")
    )


def test_out_makes_the_kind_of_file_that_its_name_says(workbook, run, tmp_path):
    before = workbook.read_bytes()
    run(
        "solve",
        workbook,
        "--scenario",
        "Base",
        "--out",
        plain := tmp_path / "plain.xlsx",
    )
    assert workbook.read_bytes() == before
    assert b"macroEnabled" not in parts(plain)[
        "[Content_Types].xml"
    ] and "xl/vbaProject.bin" not in parts(plain)


def test_a_folder_is_never_written_to(tabs, run, tmp_path):
    folder = write_folder(tabs, tmp_path / "firm")
    before = {file: file.read_bytes() for file in folder.iterdir()}
    assert (
        run("solve", folder, "--out", tmp_path / "out.xlsm").status
        == run("solve", folder).status
        == 0
    )
    assert {file: file.read_bytes() for file in folder.iterdir()} == before
    assert "Next year's actions" in text_of(tmp_path / "out.xlsm", "Base")


def test_a_workbook_made_by_openpyxl(tabs, run, tmp_path):
    as_openpyxl(tabs).save(path := tmp_path / "plain.xlsx")
    assert run("solve", path).status == 0 and "Next year's actions" in text_of(
        path, "Base"
    )


def test_a_workbook_saved_again_by_openpyxl_keeps_its_results(workbook, run):
    run("solve", workbook)
    openpyxl.load_workbook(workbook, keep_vba=True).save(workbook)
    assert run("solve", workbook, "--scenario", "Base").status == 0
    assert len(
        openpyxl.load_workbook(workbook)["Base"]._images
    ) == 5 and "Dear" in text_of(workbook, "Compare")


@needs_libreoffice
def test_libreoffice_finds_no_error_and_start_notices_an_edit(workbook, run, tmp_path):
    edit(workbook, "Costs", "A5", " junior ")
    edit(workbook, "Costs", "E6", 400_000)  # for a warning, and so a link
    for command in ("solve", "risk"):
        run(command, workbook)
    edit(changed := shutil.copy(workbook, tmp_path / "changed.xlsm"), "Staff", "D9", 1)
    template, solved, changed = saved_again(
        [ROOT / "workbook_template.xlsm", workbook, changed], tmp_path / "out"
    )
    for path in (template, solved):
        assert not [
            cell
            for sheet in openpyxl.load_workbook(path, data_only=True)
            for row in sheet.iter_rows()
            for cell in row
            if cell.data_type == "e"
        ]
    assert "changed since No" in text_of(
        solved, "Start"
    ) and "changed since Yes" in text_of(changed, "Start")
    assert run("solve", solved, "--scenario", "Base").status == 0
    assert len(
        openpyxl.load_workbook(solved)["Base"]._images
    ) == 5 and OutOfDate.INPUTS_CHANGED not in text_of(solved, "Dear")


@pytest.mark.parametrize(
    ("name", "profit"),
    [("format-1", "9,598,000"), ("format-2", "9,598,000"), ("format-3", "13,798,384")],
)
def test_a_released_workbook_still_solves_and_keeps_its_results(
    name, profit, run, tmp_path
):
    released = ROOT / "tests" / "released" / f"{name}.xlsm"
    solved = run(
        "solve",
        released,
        "--scenario",
        "Base",
        "--gap",
        0,
        "--out",
        out := tmp_path / "out.xlsm",
    )
    assert solved.status == 0 and profit in solved.out
    assert "Freeze" in text_of(out, "Compare") and "Out of date" not in text_of(
        out, "Compare"
    )
    assert (
        profit
        in run("solve", released.with_suffix(""), "--scenario", "Base", "--gap", 0).out
    )  # the same firm as CSV files


def figures_of(path):
    header, *rows = openpyxl.load_workbook(path)["Figures"].iter_rows(values_only=True)
    assert header[:4] == ("Scenario", "Figure", "Year", "Value")
    return {row[:3]: row[3] for row in rows}


def test_figures_keep_their_names_when_the_scenario_sheet_changes_shape(
    workbook, run, tmp_path
):
    run("solve", workbook, "--json", tmp_path / "out.json")
    base, whole = (
        json.loads((tmp_path / "out.json").read_text())["scenarios"][0],
        figures_of(workbook),
    )
    first = [row for row in base["plan"] if row["year"] == 2027]
    juniors, seniors = (
        sum(row["headcount"] for row in first if row["grade"] == one)
        for one in ("Junior", "Senior")
    )
    income, profit = sum(row["income"] for row in first), whole["Base", "Profit", 2027]
    assert whole["Base", "Profit", "All years"] == pytest.approx(base["profit"])
    assert [
        whole["Base", name, 2027]
        for name in ("Margin", "Income per head", "Leverage", "Profit per partner")
    ] == (
        pytest.approx(
            [
                profit / income,
                income / (juniors + seniors),
                juniors / seniors,
                profit / seniors,
            ]
        )
    )
    edit_setting(workbook, "Rounding", "FTE")
    run("solve", workbook)
    assert figures_of(workbook).keys() == whole.keys()


@pytest.mark.slow
def test_editing_one_scenario_costs_one_scenario_and_a_lost_sheet_comes_back(
    workbook, run, monkeypatch
):
    run("solve", workbook)
    solve, write, solved, written = planning.solve_all, saved.SavedBook.write, [], []
    monkeypatch.setattr(
        planning,
        "solve_all",
        lambda jobs, *rest: solved.extend(jobs) or solve(jobs, *rest),
    )
    monkeypatch.setattr(
        saved.SavedBook,
        "write",
        lambda book, sheet: written.append(sheet.name) or write(book, sheet),
    )
    assert (
        run("solve", workbook).status == 0
        and not solved
        and written == ["consultplan data"]
    )

    edit(workbook, "Scenarios", "H5", 1.2)
    run("solve", workbook)
    assert [job.name for job in solved] == ["Dear"] and {
        "Base",
        "Dear",
        "Sticky",
    } & set(written) == {"Dear"}

    book = openpyxl.load_workbook(workbook, keep_vba=True)
    del book["Sticky"]
    book.save(workbook)
    run("solve", workbook)
    assert len(solved) == 1 and "Next year's actions" in text_of(workbook, "Sticky")

    run("solve", workbook, "--scenario", "Base", "--method", "single")
    assert [job.name for job in solved] == ["Dear", "Base"]


def test_each_figure_is_shown_in_its_own_unit(workbook, run):
    run("solve", workbook)
    header, *rows = openpyxl.load_workbook(workbook)["Figures"].iter_rows(max_col=4)
    shown = {(row[1].value, row[3].number_format) for row in rows}
    assert len(shown) == len(dict(shown)) and header[3].alignment.horizontal == "right"
    assert shown >= {
        ("Margin", "0.0%"),
        ("Share promoted: Junior", "0.0%"),
        ("Growth in staff: Retail / Tax", "0.0%"),
    }
    assert shown >= {
        ("Hires", "#,##0"),
        ("Leverage", "#,##0.0"),
        ("Profit", "#,##0"),
        ("Income: Retail / Tax", "#,##0"),
    }


def test_plain_cells_read_the_same_without_openpyxl(
    make_workbook, tabs, run, monkeypatch, blank_charts
):
    path = make_workbook(
        with_scenarios(tabs, ("R&D <_x0041_> é", "Max income", "Multiply", 1.1))
    )
    run("solve", path)

    def read():
        book = SavedSheets(path)
        return [
            (grid.rows, grid.merges, grid.padded) for grid in map(book.grid, book.names)
        ]

    with mock.patch.object(
        xlsx.saxutils, "unescape", wraps=xlsx.saxutils.unescape
    ) as texts:
        quickly = read()
    monkeypatch.setattr(xlsx, "_after_plain_cells", lambda grid, xml, dates: xml)
    assert texts.call_count > 100 and quickly == read()
