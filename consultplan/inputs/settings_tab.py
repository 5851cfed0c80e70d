"""This module reads the Settings tab, and fills in the defaults."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from .. import schema
from ..errors import Address, InputError, Problem, Problems, Severity
from ..schema import Column, Value
from .tables import InputTable, Row


@dataclass(frozen=True)
class Settings:
    """The settings of one scenario hold a value and a cell for every setting.

    Attributes:
        values: Each setting's value. It is NaN if it couldn't be read, or if it is
            blank and has no default. A blank Base year or Known from is 0.
        cells: Where each was typed, or the tab's header if it has no row.
    """

    values: dict[Column, Value]
    cells: dict[Column, Address]

    def text(self, setting: Column) -> str:
        """Return the value of a setting that is a name or a choice."""
        return str(self.values[setting])

    def number(self, setting: Column) -> float:
        """Return the value of a setting that is a number."""
        return float(self.values[setting])

    @property
    def base_year(self) -> int:
        """Return the year whose money is typed: by default, that before the first."""
        if typed := self.number(schema.BASE_YEAR):
            return int(typed)
        return int(self.number(schema.FIRST_YEAR) - 1)

    @property
    def years_until_known(self) -> int:
        """Return for how many years a scenario follows its parent's plan."""
        return max(int(self.number(schema.KNOWN_FROM)) - self.years[0], 0)

    @property
    def years(self) -> tuple[int, ...]:
        """Return the years that are shown, or none if they couldn't be read."""
        first = self.number(schema.FIRST_YEAR)
        end = first + self.number(schema.YEARS)
        if math.isnan(end):
            return ()
        return tuple(range(int(first), int(end)))


def read_settings(table: InputTable, problems: Problems) -> Settings:
    """Return Base's settings. Raise InputError if the file's format is too new."""
    settings = _typed_settings(table, problems)
    values = settings.values
    for setting in schema.SETTING_ROWS:
        if setting in values:
            continue
        if setting.required and not table.damaged:
            problems.error(
                settings.cells[setting],
                f"{setting.name} isn't set. {setting.help}: type it here.",
            )
        values[setting] = math.nan if setting.default is None else setting.default
    values[schema.KNOWN_FROM] = 0
    values[schema.BASE_YEAR] = float(np.nan_to_num(values[schema.BASE_YEAR]))
    _refuse_a_newer_format(settings)
    return settings


def _typed_settings(table: InputTable, problems: Problems) -> Settings:
    """Return the values that are typed, with a cell for every setting."""
    values: dict[Column, Value] = {}
    cells = dict.fromkeys((*schema.SETTING_ROWS, schema.KNOWN_FROM), table.where)
    for row in table.rows:
        setting = schema.SETTING_BY_NAME[row.text(schema.SETTING)]
        value = row.values.get(schema.SETTING_VALUE)
        if setting not in values:
            cells[setting] = _value_cell(table, row)
            if value is not None:
                values[setting] = value
        elif value not in (None, values[setting]):
            problems.error(
                row.cell(schema.SETTING_VALUE),
                f"{setting.name} is also set in {cells[setting]}, to something else. "
                "Keep one.",
            )
    return Settings(values, cells)


def _value_cell(table: InputTable, row: Row) -> Address:
    """Return the cell that holds the row's value, even if it is blank."""
    if schema.SETTING_VALUE in row.cells:
        return row.cells[schema.SETTING_VALUE]
    return table.heading(schema.SETTING_VALUE)._replace(row=row.where.row)


def _refuse_a_newer_format(settings: Settings) -> None:
    version = settings.number(schema.FORMAT)
    if version > schema.FORMAT_VERSION:
        text = (
            f"This file is in format {version:g}, from a newer consultplan; this one "
            f"reads up to format {schema.FORMAT_VERSION}. "
            "Upgrade consultplan to open it."
        )
        raise InputError([Problem(Severity.ERROR, settings.cells[schema.FORMAT], text)])
