"""Solving a saved workbook loses nothing."""

import shutil
from unittest import mock

import openpyxl
import pytest
import xlsxwriter

from consultplan.excel import package_editor
from consultplan.inputs.files import xlsx
from consultplan.inputs.files.xlsx import SavedSheets
from consultplan.results.freshness import OutOfDate
from consultplan.system.files import backup_of

from ..support.libreoffice import needs_libreoffice, saved_again
from ..support.sheets import (
    FIRST_ROW,
    edit,
    edit_setting,
    edited_by_openpyxl,
    parts_of,
    place_under,
    put,
)
from ..support.tabs import (
    TEMPLATE,
    as_openpyxl,
    cells,
    text_of,
    with_scenarios,
    write_folder,
)

pytestmark = pytest.mark.usefixtures("blank_charts")


def write_users_workbook(tabs, path):
    """Write the tabs, and then two sheets of the user's that have names like ours."""
    sheets = tabs | {"Base": [["my own Base"]], "plan": [["my own plan"]]}
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
        plan = book.get_worksheet_by_name("plan")
        plan.write_formula("A2", "=SUM(Staff!D:D)", value=47)
        plan.write_rich_string("A3", "rich ", book.add_format({"bold": True}), "text")
        plan.add_sparkline("A4", {"range": "Staff!D2:D5"})
        plan.insert_textbox("C2", "a note")
        chart = book.add_chart({"type": "bar"})
        chart.add_series({"values": "=Staff!D2:D5"})
        plan.insert_chart("C9", chart)


def is_the_users(part):
    """Return whether a part of that workbook belongs to the user's two sheets."""
    is_drawn = "/charts/" in part or "/drawings/" in part
    return is_drawn or part.endswith(("sheet8.xml", "sheet9.xml"))


def picture_count(parts):
    """Return how many of a workbook's parts are pictures."""
    return sum("/media/" in name for name in parts)


def contents_of(folder):
    """Return the bytes of each file in a folder."""
    return {file: file.read_bytes() for file in folder.iterdir()}


def error_cells(path):
    """Return the cells of a saved workbook that show an error."""
    errors = []
    for sheet in openpyxl.load_workbook(path, data_only=True):
        for row in sheet.iter_rows():
            errors += [cell for cell in row if cell.data_type == "e"]
    return errors


def all_that_is_read(path):
    """Return all that our own reader finds on each sheet."""
    book = SavedSheets(path)
    grids = [book.grid(name) for name in book.names]
    return [(grid.rows, grid.merges, grid.padded) for grid in grids]


def test_a_users_sheets_formulas_and_charts_survive(tabs, tmp_path, run):
    path = tmp_path / "mine.xlsx"
    write_users_workbook(tabs, path)
    before = parts_of(path)
    theirs = [name for name in before if is_the_users(name)]

    first = run("solve", path)
    second = run("solve", path)

    assert first.status == 0
    assert second.status == 0
    after = parts_of(path)
    assert len(theirs) == 5
    for name in theirs:
        assert after[name] == before[name], name
    assert cells(path, "plan") == {
        (1, 1): "my own plan",
        (2, 1): 47,
        (3, 1): "rich text",
    }
    added_sheets = openpyxl.load_workbook(path).sheetnames[len(tabs) + 2 :]
    assert added_sheets == [
        "Compare",
        "Base (2)",
        "Actions",
        "Bridge",
        "Figures",
        "Plan (2)",
        "consultplan data",
    ]


def test_solving_again_keeps_the_macro_and_leaves_nothing_stale(workbook, run):
    unsolved = parts_of(workbook)
    run("solve", workbook)
    solved_once = parts_of(workbook)
    edit_setting(workbook, "Years", 1)
    previous = workbook.read_bytes()

    run("solve", workbook)

    after = parts_of(workbook)
    kept = ("xl/vbaProject.bin", "xl/drawings/vmlDrawing1.vml", "xl/sharedStrings.xml")
    for name in kept:
        assert after[name] == unsolved[name], name
    assert picture_count(after) <= picture_count(solved_once)
    assert backup_of(workbook).read_bytes() == previous

    book = openpyxl.load_workbook(workbook)
    *_, below_the_heading = text_of(workbook, "Base").split(" · ")
    selected = [sheet.title for sheet in book if sheet.sheet_view.tabSelected]
    assert len(book["Base"]._images) == 5
    assert "2028" not in below_the_heading.split()
    assert book["Plan"].max_row == 1 + 3 * 4  # Each scenario has four rows.
    assert book["Plan"].tables["PlanRows"].ref == "A1:X13"
    assert selected == ["Compare"]
    assert book.active.title == "Compare"


def test_an_open_file_gets_its_results_beside_it(workbook, run):
    workbook.with_name(f"~${workbook.name}").touch()
    before = workbook.read_bytes()

    solved = run("solve", workbook, "--scenario", "Base")

    beside = workbook.with_name("plan (results).xlsm")
    assert workbook.read_bytes() == before
    assert "open in Excel" in solved.out
    assert "Next year's actions" in text_of(beside, "Base")


def test_bad_input_leaves_the_file_untouched(workbook, run):
    edit(workbook, "Rates", FIRST_ROW, {"Turnover": 17})
    before = workbook.read_bytes()

    refused = run("solve", workbook)

    assert refused.status == 2
    assert "Rates!H5" in refused.err
    assert workbook.read_bytes() == before


def test_a_write_that_would_damage_the_file_is_not_made(workbook, run, monkeypatch):
    malformed = b"<sheetData><row></sheetData>"
    monkeypatch.setattr(package_editor, "cells_xml", lambda *_: malformed)
    before = workbook.read_bytes()

    failed = run("solve", workbook, "--scenario", "Base")

    assert failed.status == 1
    assert "consultplan.log" in failed.err
    assert "Traceback" not in failed.err
    assert workbook.read_bytes() == before
    assert list(workbook.parent.glob(".consultplan*")) == []


def test_out_makes_the_kind_of_file_that_its_name_says(workbook, run, tmp_path):
    before = workbook.read_bytes()
    plain = tmp_path / "plain.xlsx"

    run("solve", workbook, "--scenario", "Base", "--out", plain)

    parts = parts_of(plain)
    assert workbook.read_bytes() == before
    assert b"macroEnabled" not in parts["[Content_Types].xml"]
    assert "xl/vbaProject.bin" not in parts


def test_a_folder_is_never_written_to(tabs, run, tmp_path):
    folder = write_folder(tabs, tmp_path / "firm")
    before = contents_of(folder)
    out = tmp_path / "out.xlsm"

    with_out = run("solve", folder, "--out", out)
    without_out = run("solve", folder)

    assert with_out.status == 0
    assert without_out.status == 0
    assert contents_of(folder) == before
    assert "Next year's actions" in text_of(out, "Base")


def test_a_workbook_made_by_openpyxl_is_solved(tabs, run, tmp_path):
    path = tmp_path / "plain.xlsx"
    as_openpyxl(tabs).save(path)

    solved = run("solve", path)

    assert solved.status == 0
    assert "Next year's actions" in text_of(path, "Base")


def test_a_workbook_saved_again_by_openpyxl_keeps_its_results(workbook, run):
    run("solve", workbook)
    with edited_by_openpyxl(workbook):
        pass

    solved = run("solve", workbook, "--scenario", "Base")

    book = openpyxl.load_workbook(workbook)
    assert solved.status == 0
    assert len(book["Base"]._images) == 5
    assert "Dear" in text_of(workbook, "Compare")


@needs_libreoffice
def test_libreoffice_finds_no_error_and_start_notices_an_edit(workbook, run, tmp_path):
    edit(workbook, "Costs", "Junior", {"Grade": " junior "})
    # This cost gets a warning, and the warning gets a link.
    edit(workbook, "Costs", "Senior", {"Labour cost": 400_000})
    run("solve", workbook)
    run("risk", workbook)
    edited = shutil.copy(workbook, tmp_path / "changed.xlsm")
    staff = cells(edited, "Staff")
    last_row, column = place_under("Headcount", ("Tax", "Senior"), staff)
    put(edited, "Staff", {(last_row + 1, column): 1})

    originals = [TEMPLATE, workbook, edited]
    template, solved, changed = saved_again(originals, tmp_path / "out")

    assert error_cells(template) == []
    assert error_cells(solved) == []
    assert "changed since No" in text_of(solved, "Start")
    assert "changed since Yes" in text_of(changed, "Start")

    solved_again = run("solve", solved, "--scenario", "Base")

    book = openpyxl.load_workbook(solved)
    assert solved_again.status == 0
    assert len(book["Base"]._images) == 5
    assert OutOfDate.INPUTS_CHANGED not in text_of(solved, "Dear")


def test_plain_cells_read_the_same_without_openpyxl(
    make_workbook, tabs, run, monkeypatch
):
    with_scenarios(tabs, ("R&D <_x0041_> é", "Max income", "Multiply", 1.1))
    path = make_workbook(tabs)
    run("solve", path)
    unescape = mock.Mock(wraps=xlsx.saxutils.unescape)

    with mock.patch.object(xlsx.saxutils, "unescape", unescape):
        without_openpyxl = all_that_is_read(path)
    monkeypatch.setattr(xlsx, "_after_plain_cells", lambda grid, xml, dates: xml)
    with_openpyxl = all_that_is_read(path)

    assert unescape.call_count > 100, "the quick way should have read the texts"
    assert without_openpyxl == with_openpyxl
