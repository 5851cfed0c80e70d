"""Writes docs/inputs.md from the schema: python docs/write_reference.py"""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from consultplan import schema
from consultplan.inputs.values import shown
from consultplan.model.firm import MOST_IN_A_GRADE
from consultplan.schema import KEYS, Column

PAGE = Path(__file__).with_name("inputs.md")
INTRODUCTION = """# Input reference

<!-- Written by write_reference.py from consultplan/schema.py. Edit those, not this. -->

The input is a workbook (.xlsm or .xlsx) with these tabs, or a folder with a CSV file for each. Key columns are
in *italics*. A column that has a default may be left out. [Reading rules](reading.md) says how rows combine and
how cells may be typed.
"""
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


def table(heading: str, columns: Iterable[Column]) -> str:
    lines = [f"| {heading} | Unit | Default | Meaning |", "|---|---|---|---|"]
    for column in columns:
        default = (
            "required"
            if column.required
            else ""
            if column.default is None
            else shown(column.default, column)
        )
        name = f"*{column.name}*" if column in KEYS else column.name
        lines.append(f"| {name} | {column.unit} | {default} | {column.help} |")
    return "\n".join(lines) + "\n"


def reference() -> str:
    parts = [INTRODUCTION]
    for tab in schema.TABS:
        parts.append(
            f"## {tab.name}{' (optional)' if tab.optional else ''}\n\n{tab.help}\n"
        )
        if tab is schema.SETTINGS:
            parts += [
                "Its columns are Setting and Value.\n",
                table("Setting", schema.SETTING_ROWS),
            ]
            parts += [
                "These can be set only in a scenario.\n",
                table("Setting", schema.SCENARIO_SETTINGS),
            ]
        else:
            parts.append(table("Column", tab.columns))
        if tab is schema.SCENARIOS:
            parts += [
                f"Three more parameters are typed only here. {schema.LEVERS.help}\n"
            ]
            parts += [table("Parameter", schema.LEVERS.values)]
    sizes = "".join(f"| {what} | {most:,} |\n" for what, most in SIZES.items())
    parts.append(
        f"## Sizes\n\nLarger input is refused.\n\n| What | At most |\n|---|--:|\n{sizes}"
    )
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
