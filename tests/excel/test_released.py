"""Every released workbook opens whole, by each route, and keeps its stored results."""

import shutil

import pytest

from consultplan.excel.memory_sheet import read_memory
from consultplan.excel.saved import SavedBook
from consultplan.inputs.files.sources import grids_of
from consultplan.inputs.loading import load
from consultplan.planning.run import Planning

from ..support.excel.checks import assert_restored
from ..support.tabs import RELEASED, text_of

EACH_FORMAT = pytest.mark.parametrize(
    "name", sorted(file.stem for file in RELEASED.glob("*.xlsm"))
)


@EACH_FORMAT
def test_its_stored_plans_are_current_and_solving_again_gives_them(name):
    book = SavedBook(RELEASED / f"{name}.xlsm")
    stored = Planning(grids_of(book), read_memory(book))
    planned = [result for result in stored.results() if result.has_plan]
    as_csv_files = load(RELEASED / name)

    (base,) = Planning(grids_of(book)).solve(["Base"])

    assert planned
    for result in planned:
        scenario = stored.inputs.scenarios[result.name]
        assert stored.freshness.current(scenario), result.name
    stored_objective = planned[0].solution.objective
    assert base.solution.objective == pytest.approx(stored_objective, rel=1e-4)
    assert as_csv_files.scenarios["Base"].fingerprint == base.fingerprint


@EACH_FORMAT
def test_its_own_macro_still_solves(excel, name, tmp_path):
    path = shutil.copy(RELEASED / f"{name}.xlsm", tmp_path / "plan.xlsm")
    book = excel.open(path)

    said = excel.click(book, "Solve")

    assert said == []
    assert "The plan earns" in book["Base"].text
    assert_restored(excel.app)


@pytest.mark.usefixtures("blank_charts")
@pytest.mark.parametrize(
    ("name", "profit"),
    [("format-1", "9,598,000"), ("format-2", "9,598,000"), ("format-3", "13,798,384")],
)
def test_a_released_workbook_still_solves_and_keeps_its_results(
    name, profit, run, tmp_path
):
    base_exactly = ["--scenario", "Base", "--gap", 0]
    out = tmp_path / "out.xlsm"

    as_workbook = run("solve", RELEASED / f"{name}.xlsm", *base_exactly, "--out", out)
    as_csv_files = run("solve", RELEASED / name, *base_exactly)

    assert as_workbook.status == 0
    assert profit in as_workbook.out
    assert profit in as_csv_files.out
    comparison = text_of(out, "Compare")
    assert "Freeze" in comparison
    assert "Out of date" not in comparison
