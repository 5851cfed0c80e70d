"""A tab is a list of columns, and a column says what may be typed in it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

# What a cell holds once it has been read.
Value = str | float


class Kind(Enum):
    """The kind of a column decides how its cells are read, checked and shown."""

    NAME = auto()
    CHOICE = auto()
    YEAR = auto()
    WHOLE = auto()
    NUMBER = auto()
    MONEY = auto()
    PERCENT = auto()
    ANY = auto()  # Another cell of the row says what kind of value this one holds.


class Period(Enum):
    """A period is the time that a value is for, as a salary is for a year."""

    YEAR = auto()
    HOUR = auto()


@dataclass(frozen=True, eq=False, kw_only=True)
class Column:
    """A column of a tab, or a row of Settings, describes one value that is typed.

    A column equals only itself, as two tabs may use one heading for different things.

    Attributes:
        name: The heading.
        kind: How its cells are read.
        unit: The unit, in words.
        period: The time that a value is for, or None if it is for no set time.
        help: What it means, as shown above the heading and in the reference.
        default: What a blank cell stands for, or None if there is no fixed default.
        low: The least number that may be typed.
        high: The greatest number that may be typed.
        choices: The texts that a column of choices accepts.
        optional: Whether it may be missing though it has no fixed default.
        is_key: Whether it says which grade, practice or year a row is about.
        since: The format version that brought it.
    """

    name: str
    kind: Kind
    unit: str
    period: Period | None = None
    help: str
    default: Value | None = None
    low: float = 0
    high: float = math.inf
    choices: tuple[str, ...] = ()
    optional: bool = False
    is_key: bool = False
    since: int = 1

    def __str__(self) -> str:
        return self.name

    @property
    def field(self) -> str:
        """Return the heading as a Python name, such as `passed_over_turnover`."""
        return self.name.lower().replace(" ", "_").replace("-", "_")

    @property
    def required(self) -> bool:
        """Return whether a value has to be typed."""
        return self.default is None and not self.optional

    @property
    def is_text(self) -> bool:
        """Return whether the cells hold words rather than numbers."""
        return self.kind in (Kind.NAME, Kind.CHOICE)


@dataclass(frozen=True, eq=False, kw_only=True)
class Tab:
    """A tab is one table of the input: a sheet of a workbook, or a CSV file.

    Attributes:
        name: The name of the sheet or file.
        help: What it holds, as shown under its title and in the reference.
        columns: Its columns, in the order of the template.
        optional: Whether it may be left out.
        since: The format version that brought it.
        adds_up: Whether several rows for one place are added together.
    """

    name: str
    help: str
    columns: tuple[Column, ...]
    optional: bool = False
    since: int = 1
    adds_up: bool = False

    def __str__(self) -> str:
        return self.name

    @cached_property
    def keys(self) -> tuple[Column, ...]:
        """Return the columns that say which places a row is about."""
        return tuple(column for column in self.columns if column.is_key)

    @cached_property
    def values(self) -> tuple[Column, ...]:
        """Return the columns that aren't keys."""
        return tuple(column for column in self.columns if not column.is_key)

    def column_named(self, heading: str) -> Column:
        """Return the column with exactly this heading, or raise KeyError."""
        for column in self.columns:
            if column.name == heading:
                return column
        raise KeyError(heading)
