"""Every released workbook opens whole, through both back ends, and keeps its stored results."""

import shutil

import pytest

from consultplan.excel.memory_sheet import read_memory
from consultplan.excel.saved import SavedBook
from consultplan.inputs.files.sources import grids_of
from consultplan.inputs.loading import load
from consultplan.planning.run import Planning

from ..support.excel.checks import assert_restored
from ..support.tabs import RELEASED

FORMATS = pytest.mark.parametrize(
    "name", sorted(one.stem for one in RELEASED.glob("*.xlsm"))
)


@FORMATS
def test_its_stored_plans_are_current_and_solving_again_gives_them(name):
    book = SavedBook(RELEASED / f"{name}.xlsm")
    stored, fresh = (
        Planning(grids_of(book), read_memory(book)),
        Planning(grids_of(book)),
    )
    planned = [one for one in stored.results() if one.has_plan]
    assert planned and all(
        stored.freshness.current(stored.inputs.scenarios[one.name]) for one in planned
    )
    (base,) = fresh.solve(["Base"])
    assert base.solution.objective == pytest.approx(
        planned[0].solution.objective, rel=1e-4
    )
    assert load(RELEASED / name).scenarios["Base"].fingerprint == base.fingerprint


@FORMATS
def test_its_own_macro_still_solves(excel, name, tmp_path):
    book = excel.open(shutil.copy(RELEASED / f"{name}.xlsm", tmp_path / "plan.xlsm"))
    assert excel.click(book, "Solve") == [] and "The plan earns" in book["Base"].text
    assert_restored(excel.app)
