"""The real xlwings.Book.caller() route, against a stand-in for Excel."""

import ast
import re
from pathlib import Path

import openpyxl
import pytest
import xlwings

from consultplan import macro, planning
from consultplan.analysis import result
from consultplan.excel import publish
from consultplan.solving import runner

from ..support import fake_excel
from ..support.fake_excel import Book, FormulaCell, Recorded
from ..support.tabs import cells, with_scenarios

NAMES = {"Junior": "=1+1", "Senior": "+Senior", "Audit": "1-2", "Tax": "007", "Retail": "'Zürich $x$"}
SCENARIOS = [
    "A/B: why? *",
    "a/b: WHY? *",
    "A name far too long for any sheet 1",
    "A name far too long for any sheet 2",
    "plan",
    "History",
]


@pytest.fixture
def book(tabs, make_workbook):
    return Book(make_workbook(tabs)).calls_python()


def text(sheet):
    return " ".join(map(str, sheet.contents.values()))


def assert_restored(app):
    assert (app.screen_updating, app.calculation, app.status_bar) == (True, "automatic", False)


def test_both_routes_give_the_same_cells_and_pictures(tabs, make_workbook, run, monkeypatch):
    for module in (result, publish):
        monkeypatch.setattr(module, "now", lambda: "today")
    solution = runner._solution
    monkeypatch.setattr(runner, "_solution", lambda best, _, stopped: solution(best, 1.0, stopped))
    tabs = {name: [[NAMES.get(cell, cell) for cell in row] for row in rows] for name, rows in tabs.items()}
    path = make_workbook(with_scenarios(tabs, *((name, "Hiring cost", "Set", n) for n, name in enumerate(SCENARIOS))))
    book = Book(path).calls_python()
    macro.solve_all()
    run("solve", path)

    saved = openpyxl.load_workbook(path)
    assert book.app.alerts == [] and [sheet.name for sheet in book.sheets] == saved.sheetnames
    assert len({name.lower() for name in saved.sheetnames}) == len(saved.sheetnames) == 13 + 7 + 4
    for sheet in (book.sheets[0], *book.sheets[13:]):
        assert sheet.contents == cells(path, sheet.name, values=False)
        assert [one.png for one in sheet.pictures] == [one._data() for one in saved[sheet.name]._images]
    plan = book.sheets("Plan").contents
    assert {plan[row, column] for row in range(2, 10) for column in (2, 3, 4)} == set(NAMES.values())
    assert not any(isinstance(value, FormulaCell) for value in plan.values())
    assert {cell.data_type for cell in saved["Plan"]["B"]} == {"s"}


def test_a_click_reads_unsaved_edits_and_works_in_blocks(book, capfd):
    book.sheets("Staff").contents[5, 4] = 25.0
    macro.solve_base()
    assert (book.active, book.app.alerts, capfd.readouterr().err) == ("Base", [], "")
    assert "All grades 2027.0 52.0" in text(book.sheets("Base"))
    assert [book.sheets(name).reads for name in ("Settings", "Staff", "Rates")] == [1, 1, 1]
    assert [book.sheets(name).writes for name in ("Base", "Plan")] == [1, 1]
    assert "consultplan 1." in text(book.sheets("Start")) and "SUMPRODUCT" in text(book.sheets("Start"))
    assert_restored(book.app)


def test_a_second_solve_refills_the_same_sheets_and_table(book):
    macro.solve_base()
    sheets, (table,) = list(book.sheets), book.sheets("Plan").tables
    book.sheets("Settings").contents[8, 2] = 1.0
    macro.solve_base()
    assert book.sheets[: len(sheets)] == sheets and [one.name for one in book.sheets[len(sheets) :]] == ["Checks"]
    assert len(book.sheets("Base").pictures) == 6
    assert book.sheets("Plan").tables[0] is table and table.corners == (1, 1, 5, 15) and table.show_autofilter
    assert max(book.sheets("Plan").contents)[0] == 5


def test_progress_shows_in_the_status_bar(book, monkeypatch):
    solve = runner.solve_by_practice

    def slowly(best, solver, workers, clock):
        solve(best, solver, workers, clock)
        clock.cancelled.wait(0.6)

    monkeypatch.setattr(runner, "solve_by_practice", slowly)
    macro.solve_base()
    assert any(
        re.fullmatch(r"consultplan: Base: best profit [\d,]+, gap 0.\d+%", str(one)) for one in book.app.statuses
    )


def test_problems_go_to_checks_with_links_and_earlier_results_stay(book):
    macro.solve_base()
    before, rates = dict(book.sheets("Base").contents), book.sheets("Rates").contents
    rates[5, 8], rates[5, 6] = 17.0, fake_excel.ERRORS["#REF!"]
    macro.solve_base()
    assert (book.active, book.app.alerts) == ("Checks", ["2 errors. The Checks sheet links to each cell."])
    assert """=HYPERLINK("#'Rates'!H5","Rates!H5")""" in text(book.sheets("Checks"))
    assert "shows an error" in text(book.sheets("Checks")) and book.sheets("Base").contents == before
    rates[5, 8], rates[5, 6] = 0.17, 0.0
    macro.check_inputs()
    assert book.app.alerts[-1] == "0 errors. Ready to solve." and "H5" not in text(book.sheets("Checks"))


def test_merged_keys_and_formatting_to_the_last_row(book):
    staff = book.sheets("Staff")
    staff.merges, staff.formatted_to = [(5, 1, 8, 1), (5, 2, 6, 2)], (1_048_576, 30)
    for place in ((6, 1), (7, 1), (8, 1), (6, 2)):
        del staff.contents[place]
    macro.solve_base()
    assert "All grades 2027.0 47.0" in text(book.sheets("Base"))


def test_a_failure_goes_to_the_log_and_excel_is_restored(book, monkeypatch, capfd):
    monkeypatch.setattr(publish, "plan_sheet", lambda *_: 1 / 0)
    macro.solve_base()
    (message,) = book.app.alerts
    assert "ZeroDivisionError" in Path(message.split(" are in ")[1]).read_text(encoding="utf-8")
    assert "Error" not in message and capfd.readouterr().err == ""
    assert_restored(book.app)


def test_a_second_click_is_refused(book, monkeypatch):
    solve = planning.solve_all
    monkeypatch.setattr(planning, "solve_all", lambda *arguments: macro.check_inputs() or solve(*arguments))
    macro.solve_base()
    assert book.active == "Base" and ["still working" in one for one in book.app.alerts] == [True]


def test_manual_calculation_is_brought_up_to_date_and_kept(book):
    book.app.calculation = "manual"
    macro.check_inputs()
    assert "calculate" in book.app.macros and book.app.calculation == "manual"


@pytest.mark.parametrize(
    ("button", "sheet"), [("price_pyramid", "Pyramid price"), ("sensitivity", "Sensitivity"), ("risk", "Risk")]
)
def test_the_study_buttons(book, button, sheet):
    book.sheets("Grades").contents.update({(5, 5): 40.0, (6, 5): 40.0})
    getattr(macro, button)()
    assert (book.active, book.app.alerts) == (sheet, []) and book.sheets(sheet).pictures


def members(backend):
    """By class: each member's ways of use, and its arguments. Parsed, as neither back end imports here."""
    trees = [ast.parse(Path(xlwings.__file__).with_name(name).read_bytes()) for name in ("base_classes.py", backend)]
    found = {}
    for owner in (node for tree in trees for node in tree.body if isinstance(node, ast.ClassDef)):
        for name in re.findall(
            r"self\.(\w+) = ", "".join(ast.unparse(one) for one in owner.body if "__init__" in vars(one).values())
        ):
            found[owner.name, name, "get"] = ["self"]
        for method in (node for node in owner.body if isinstance(node, ast.FunctionDef)):
            if not any(isinstance(line, ast.Raise) for line in method.body):
                how = "set" if any("setter" in ast.unparse(one) for one in method.decorator_list) else "get"
                found[owner.name, method.name, how] = [argument.arg for argument in method.args.args]
    return found


@pytest.mark.parametrize("backend", ["_xlwindows.py", "_xlmac.py"])
def test_every_call_exists_in_both_back_ends(book, backend):
    """Whatever xlwings passed on to the stand-in, the real back end takes in the same way."""
    book.sheets("Staff").merges, book.sheets("Costs").contents[6, 5] = [(5, 1, 6, 1)], 9e5
    book.app.calculation = "manual"
    for click in (macro.solve_base, macro.solve_base, macro.check_inputs):
        click()
    real, used = members(backend), {use for use in Recorded.used if use[1] != "options"}
    assert len(used) > 45 and len(book.app.alerts) == 1
    for owner, name, how in used:
        arguments = real.get((owner, name, how)) or real.get(("Collection", name, how))
        assert arguments, f"{backend} has no {owner}.{name} to {how}"
        method = getattr(getattr(fake_excel, owner), name, None)
        if how == "get" and hasattr(method, "__code__"):
            assert arguments == list(method.__code__.co_varnames[: method.__code__.co_argcount]), f"{owner}.{name}"
