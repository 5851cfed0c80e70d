"""What each platform does to the cells that it hands over."""

from datetime import datetime

import pytest

from ..support.excel import mac
from ..support.excel.checks import cell_of, on_mac, snapshot
from ..support.excel.model import CellError, Currency

NOT_AVAILABLE = CellError("#N/A")


def test_every_error_cell_is_named_and_nothing_shifts(excel, book):
    places = {"A5": (5, 1), "E5": (5, 5), "F5": (5, 6), "H6": (6, 8), "K6": (6, 11)}
    book["Rates"].cells.update(dict.fromkeys(places.values(), NOT_AVAILABLE))
    assert "errors" in excel.click(book, "Solve")[0]
    checks = book["Checks"].cells
    named = {
        checks[row, 2].split('"')[3]
        for (row, _), text in checks.items()
        if "shows an error" in str(text)
    }
    assert named == {f"Rates!{cell}" for cell in places}


def test_errors_beside_the_inputs_change_nothing(excel, book):
    book["Costs"].cells.update({(1, 2): NOT_AVAILABLE, (1, 20): NOT_AVAILABLE})
    book["Start"].cells.update(
        {(row, 1): NOT_AVAILABLE for row in range(1, 40)} | {(2, 31): NOT_AVAILABLE}
    )
    assert excel.click(book, "Solve") == []
    row, column = book["Start"].find("Outcome")
    assert book["Start"].cells[row, column + 1].startswith("Base: optimal")


@on_mac
@pytest.mark.parametrize(
    "spoil",
    [lambda rows: rows[1:], lambda rows: rows[0], lambda rows: [[0, *r] for r in rows]],
)
def test_a_read_of_the_wrong_shape_is_never_solved(excel, book, monkeypatch, spoil):
    get, before = mac._Event.get, snapshot(book)

    def spoiled(event):
        return (
            spoil(get(event))
            if event.path[-1] == "value" and ("worksheets", "Staff") in event.path
            else get(event)
        )

    monkeypatch.setattr(mac._Event, "get", spoiled)
    assert (
        "only part of the sheet Staff" in excel.click(book, "Solve")[0]
        and snapshot(book) == before
    )


def test_dates_and_currency_cells_are_copied_exactly(excel, book):
    """Start compares the tabs with this copy."""
    book["Staff"].cells[2, 7] = datetime(2026, 3, 1, 12)
    book["Demand"].cells[cell_of(book["Demand"], "Year", 3)] = datetime(2028, 1, 1)
    book["Costs"].cells[cell_of(book["Costs"], "Labour cost")] = Currency(45_000.123456)
    assert excel.click(book, "Solve") == []
    assert {46082.5, 46753.0, 45_000.123456} <= set(
        book["consultplan data"].cells.values()
    )


def test_merged_keys_and_formatting_to_the_last_row(excel, book):
    staff = book["Staff"]
    staff.merges, staff.formatted_to = [(5, 1, 8, 1), (5, 2, 6, 2)], (1_048_576, 30)
    for place in ((6, 1), (7, 1), (8, 1), (6, 2)):
        del staff.cells[place]
    staff.cells[8, 4] = 6.0
    assert excel.click(book, "Solve") == [] and "All grades 48.0" in book["Base"].text
