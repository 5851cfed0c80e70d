"""Write docs/inputs.md from the schema.

python docs/write_reference.py
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path

from consultplan import schema
from consultplan.inputs.values import shown
from consultplan.model.firm import MOST_IN_A_GRADE
from consultplan.schema import KEYS, Column, Tab

PAGE = Path(__file__).with_name("inputs.md")
INTRODUCTION = (
    "# Input reference\n"
    "\n"
    "<!-- Written by write_reference.py from consultplan/schema/. "
    "Edit those, not this. -->\n"
    "\n"
    "The input is a workbook (.xlsm or .xlsx) with these tabs, "
    "or a folder with a CSV file for each. Key columns are\n"
    "in *italics*. A column that has a default may be left out. "
    "[Reading rules](reading.md) says how rows combine and\n"
    "how cells may be typed.\n"
)
SIZES = {
    "Grades": schema.MOST_GRADES,
    "Years": schema.MOST_YEARS,
    "Practices": schema.MOST_PRACTICES,
    "Grades × practices × years": schema.MOST_PLACES,
    "People": schema.MOST_PEOPLE,
    "People, or work for people, in one grade of one practice": MOST_IN_A_GRADE // 2,
    "Scenarios": schema.MOST_SCENARIOS,
    "Filled rows on a tab or in a roster": schema.MOST_ROWS,
    "Filled columns": schema.MOST_COLUMNS,
    "Filled cells": schema.MOST_CELLS,
    "MB in a CSV file": schema.MOST_CSV_BYTES // 2**20,
    "MB in a workbook, unpacked": schema.MOST_UNPACKED_BYTES // 2**20,
}


def default_of(column: Column) -> str:
    """Return what the reference says under Default for a column."""
    if column.required:
        return "required"
    if column.default is None:
        return ""
    return shown(column.default, column)


def table(heading: str, columns: Iterable[Column]) -> str:
    """Return a table with a row for each column, with their names under `heading`."""
    lines = [f"| {heading} | Unit | Default | Meaning |", "|---|---|---|---|"]
    for column in columns:
        name = f"*{column.name}*" if column in KEYS else column.name
        default = default_of(column)
        lines.append(f"| {name} | {column.unit} | {default} | {column.help} |")
    return "\n".join(lines) + "\n"


def tab_section(tab: Tab) -> Iterator[str]:
    """Yield the heading, the paragraphs and the tables that describe a tab."""
    title = f"{tab.name} (optional)" if tab.optional else tab.name
    yield f"## {title}\n"
    yield f"{tab.help}\n"
    if tab is schema.SETTINGS:
        yield "Its columns are Setting and Value.\n"
        yield table("Setting", schema.SETTING_ROWS)
        yield "These can be set only in a scenario.\n"
        yield table("Setting", schema.SCENARIO_SETTINGS)
    else:
        yield table("Column", tab.columns)
    if tab is schema.SCENARIOS:
        yield f"Three more parameters are typed only here. {schema.LEVERS.help}\n"
        yield table("Parameter", schema.LEVERS.values)


def sizes_section() -> Iterator[str]:
    """Yield the heading, the paragraph and the table of the largest sizes allowed."""
    yield "## Sizes\n"
    yield "Larger input is refused.\n"
    lines = ["| What | At most |", "|---|--:|"]
    lines += [f"| {what} | {most:,} |" for what, most in SIZES.items()]
    yield "\n".join(lines) + "\n"


def reference() -> str:
    """Return the whole page, as Markdown."""
    parts = [INTRODUCTION]
    for tab in schema.TABS:
        parts += tab_section(tab)
    parts += sizes_section()
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
