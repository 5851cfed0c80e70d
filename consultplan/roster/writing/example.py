"""What is left of the example firm in a workbook that gets real staff."""

from __future__ import annotations

from functools import cache

from ... import schema
from ...answers.checks_page import CHECKS
from ...errors import Problems
from ...excel.book import Book
from ...excel.memory_sheet import read_memory, write_memory
from ...excel.page_layout import page_sheet
from ...excel.sheet_names import free_name, is_ours
from ...excel.start import FIELDS, OUTCOME, update_start
from ...inputs.files.sources import EXAMPLES, read_grids
from ...inputs.table_reading import read_tables
from ...inputs.tables import InputTables, Row
from ...report.blocks import Page, Text
from ...results.memory import Memory
from ...schema import Column, Tab, Value

# Released workbooks still hold these scenarios.
_ONCE_IN_THE_EXAMPLE: tuple[dict[Column, Value], ...] = (
    {
        schema.SCENARIO: "Restricted promotion",
        schema.PARAMETER: schema.PROMOTION_POLICY.name,
        schema.SCENARIO_VALUE: schema.PromotionPolicy.RESTRICTED.value,
    },
    {
        schema.SCENARIO: "Campus intake",
        schema.PARAMETER: schema.MIN_HIRES.name,
        schema.GRADE: "Analyst",
        schema.SCENARIO_VALUE: 140.0,
    },
)


def example_rows(tables: InputTables) -> dict[Tab, list[Row]]:
    """By tab, the rows that are just as in one of the examples."""
    known = _examples_rows()
    return {name: [row for row in table.rows if (name, _content(row)) in known] for name, table in tables.items()}


@cache
def _examples_rows() -> set[tuple[Tab, frozenset[tuple[Column, Value]]]]:
    examples = [read_tables(read_grids(one), Problems()) for one in sorted(EXAMPLES.iterdir()) if one.is_dir()]
    rows = {(name, _content(row)) for one in examples for name, table in one.items() for row in table.rows}
    return rows | {
        (schema.SCENARIOS, frozenset({schema.CHANGE: schema.ChangeKind.SET.value, **one}.items()))
        for one in _ONCE_IN_THE_EXAMPLE
    }


def clear_results(book: Book) -> None:
    memory = read_memory(book)
    cleared = Page("Not solved yet", "Cleared by an import", [Text("This sheet held results for the example firm.")])
    for name in {*(one.sheet for one in memory.written.values()), free_name(book, CHECKS, ())}:
        if is_ours(book, name):
            book.write(page_sheet(cleared, name))
    if memory.written:
        write_memory(book, Memory())
    update_start(book, {**dict.fromkeys(FIELDS), OUTCOME: "Not solved yet"}, False)


def _content(row: Row) -> frozenset[tuple[Column, Value]]:
    return frozenset((name, round(one, 9) if isinstance(one, float) else one) for name, one in row.values.items())
