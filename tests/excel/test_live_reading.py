"""Cells are read rightly, whatever each platform does as it hands them over."""

from datetime import datetime

import pytest

from ..support.excel import mac
from ..support.excel.checks import on_mac, snapshot
from ..support.excel.model import CellError, Currency
from ..support.sheets import FIRST_ROW, edit, place_of, place_under, put, value_beside

NOT_AVAILABLE = CellError("#N/A")
LAST_ROW_OF_EXCEL = 1_048_576


def cells_named_for_an_error(checks):
    """Return the addresses to which the Checks sheet links for showing an error."""
    addresses = set()
    for (row, _), text in checks.items():
        if "shows an error" in str(text):
            _, link_column = place_of("Cell", checks)
            link = checks[row, link_column]  # It is =HYPERLINK("target","address").
            addresses.add(link.split('"')[3])
    return addresses


def test_every_error_cell_is_named_and_nothing_shifts(excel, book):
    in_first_row = ["Grade", "Project hours", "Absence"]
    in_juniors_row = ["Turnover", "Poor performance"]
    edit(book, "Rates", FIRST_ROW, dict.fromkeys(in_first_row, NOT_AVAILABLE))
    edit(book, "Rates", "Junior", dict.fromkeys(in_juniors_row, NOT_AVAILABLE))

    said = excel.click(book, "Solve")

    named = cells_named_for_an_error(book["Checks"].cells)
    assert "errors" in said[0]
    assert named == {"Rates!A5", "Rates!E5", "Rates!F5", "Rates!H6", "Rates!K6"}


def test_errors_beside_the_inputs_change_nothing(excel, book):
    # These cells are in the margins, where there is no label to go by.
    beside_the_title = [(1, 2), (1, 20)]
    down_the_left = [(row, 1) for row in range(1, 40)]
    far_right = (2, 31)
    put(book, "Costs", dict.fromkeys(beside_the_title, NOT_AVAILABLE))
    put(book, "Start", dict.fromkeys([*down_the_left, far_right], NOT_AVAILABLE))

    said = excel.click(book, "Solve")

    outcome = value_beside("Outcome", book["Start"].cells)
    assert said == []
    assert outcome.startswith("Base: optimal")


@on_mac
@pytest.mark.parametrize(
    "spoil",
    [
        pytest.param(lambda rows: rows[1:], id="a row short"),
        pytest.param(lambda rows: rows[0], id="one flat row"),
        pytest.param(lambda rows: [[0, *row] for row in rows], id="a column too many"),
    ],
)
def test_a_read_of_the_wrong_shape_is_never_solved(excel, book, monkeypatch, spoil):
    before = snapshot(book)
    get = mac._Event.get

    def get_with_staff_spoiled(event):
        if event.path[-1] == "value" and ("worksheets", "Staff") in event.path:
            return spoil(get(event))
        return get(event)

    monkeypatch.setattr(mac._Event, "get", get_with_staff_spoiled)

    said = excel.click(book, "Solve")

    assert "only part of the sheet Staff" in said[0]
    assert snapshot(book) == before


def test_dates_and_currency_cells_are_copied_exactly(excel, book):
    """Start compares the tabs with this copy, in which a date is a number of days."""
    above_the_table = (2, 7)
    put(book, "Staff", {above_the_table: datetime(2026, 3, 1, 12)})
    edit(book, "Demand", 2028, {"Year": datetime(2028, 1, 1)})
    edit(book, "Costs", "Junior", {"Labour cost": Currency(45_000.123456)})

    said = excel.click(book, "Solve")

    copied = set(book["consultplan data"].cells.values())
    assert said == []
    assert {46082.5, 46753.0, 45_000.123456} <= copied


def merge_down(sheet, heading, row_count):
    """Merge the first cells under a heading, which leaves only the top one filled."""
    top, column = place_under(heading, FIRST_ROW, sheet.cells)
    bottom = top + row_count - 1
    sheet.merges.append((top, column, bottom, column))
    for row in range(top + 1, bottom + 1):
        del sheet.cells[row, column]


def test_merged_keys_and_formatting_to_the_last_row(excel, book):
    edit(book, "Staff", ("Tax", "Senior"), {"Headcount": 6})
    staff = book["Staff"]
    staff.merges = []
    merge_down(staff, "Industry", row_count=4)
    merge_down(staff, "Business line", row_count=2)
    staff.formatted_to = (LAST_ROW_OF_EXCEL, 30)

    said = excel.click(book, "Solve")

    assert said == []
    assert "All grades 48.0" in book["Base"].text
