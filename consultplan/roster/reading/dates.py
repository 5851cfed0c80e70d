"""Dates as HR systems export them. Which part is the day is settled by all of them together."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache

from ...errors import InputError
from ...inputs.files.grid import Cell

_DAY_FIRST, _MONTH_FIRST, _YEAR_FIRST = "dmy", "mdy", "ymd"
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_PARTS = re.compile(r"(\d{1,4}|[a-z]{3,9})[-/. ]+(\d\d?|[a-z]{3,9})[-/., ]+(\d{1,4})(?:[ t]\d\d?:.*)?")
_EXCEL_EPOCH = date(1899, 12, 30)
DAY_ORDERS = {"Day first": True, "Month first": False}
_NO_DATE = re.compile(r"n/?a|null|none|nan|nat|open|[0\W]*|295846\d(\.\d+)?|1(\.0)?")  # 2958465 is 9999-12-31
_PERIOD = re.compile(r"(?:fy ?)?((?:19|20)\d\d)(?:\.0|[-/ ]?(0[1-9]|1[0-2]))?|([a-z]{3,9}|\d\d?)[-/ ]((?:19|20)\d\d)")


class AmbiguousDatesError(InputError):
    pass


@dataclass(frozen=True)
class DateReader:
    order: str
    today: date

    @classmethod
    def settled_by(cls, cells: Iterable[Cell], today: date, day_first: bool | None, heading: str) -> DateReader:
        if day_first is not None:
            return cls(_DAY_FIRST if day_first else _MONTH_FIRST, today)
        texts = sorted({cell for cell in cells if isinstance(cell, str) and not is_blank_date(cell)})
        readings = {
            order: [cls(order, today).read(text) for text in texts] for order in (_DAY_FIRST, _MONTH_FIRST, _YEAR_FIRST)
        }
        readable = [index for index in range(len(texts)) if any(dates[index] for dates in readings.values())]
        fitting = {order: found for order, dates in readings.items() if all(found := tuple(dates[k] for k in readable))}
        # Days read as two-digit years run far into the future.
        plausible = {
            order: dates
            for order, dates in fitting.items()
            if all(not one or not 2 < one.year - today.year < 100 for one in dates)
        }
        fitting = plausible or fitting
        if len(set(fitting.values())) == 1:
            return cls(next(iter(fitting)), today)
        fault = "could be day first or month first" if fitting else "are partly day first and partly month first"
        raise AmbiguousDatesError(f"The dates in {heading} {fault}. Which (--day-first or --month-first)?")

    def period_end(self, cell: Cell) -> date | None:
        """Of a snapshot that is named by its year or its month. One that is under way counts as today's."""
        match = _PERIOD.fullmatch(str(cell).lower())
        month = (match[2] or match[3] or "12") if match else ""
        number = int(month) if month.isdecimal() else _MONTHS.index(month[:3]) + 1 if month[:3] in _MONTHS else 0
        if not match or not 1 <= number <= 12:
            return None
        year = int(match[1] or match[4])
        end = date(year + number // 12, number % 12 + 1, 1) - timedelta(1)
        start = date(year, number if match[2] or match[3] else 1, 1)
        return self.today if start <= self.today <= end else end

    def read(self, cell: Cell) -> date | None:
        if isinstance(cell, date):
            return date(cell.year, cell.month, cell.day)
        text = f"{cell:.0f}" if isinstance(cell, float) else str(cell).lower()
        if re.fullmatch(r"\d{5}(\.\d+)?", text):
            return _EXCEL_EPOCH + timedelta(int(float(text)))
        match = _PARTS.fullmatch(text) or re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text)
        return self._from_parts(match.groups(), "-" in text) if match else None

    def _from_parts(self, parts: tuple[str, ...], has_dashes: bool) -> date | None:
        if parts[0].isalpha():
            order = _MONTH_FIRST
        elif len(parts[0]) == 4:
            order = _YEAR_FIRST
        elif parts[1].isalpha():
            order = _DAY_FIRST
        elif self.order == _YEAR_FIRST and (not has_dashes or len(parts[2]) > 2):
            return None
        else:
            order = self.order
        named = dict(zip(order, parts, strict=True))
        try:
            month = _MONTHS.index(named["m"][:3]) + 1 if named["m"].isalpha() else int(named["m"])
            year = int(named["y"])
            if len(named["y"]) <= 2:  # the century that puts it no more than ten years ahead
                year = self.today.year + 10 - (self.today.year + 10 - year) % 100
            return date(year, month, int(named["d"]))
        except ValueError:
            return None


@lru_cache(maxsize=20_000)
def readings_of(cell: Cell) -> tuple[date, ...]:
    """In each order that gives one, for use before the order is settled."""
    readings = (DateReader(order, date.today()).read(cell) for order in (_DAY_FIRST, _MONTH_FIRST, _YEAR_FIRST))
    return tuple(filter(None, readings))


def is_date(cell: Cell) -> bool:
    return bool(readings_of(cell))


def is_period(cell: Cell) -> bool:
    return DateReader(_YEAR_FIRST, date.today()).period_end(cell) is not None


def is_blank_date(cell: Cell) -> bool:
    """Systems write zeros, 1900 or a far year such as 9999 where there is no date."""
    day = next(iter(readings_of(cell)), None)
    return not 1900 < day.year < 2099 if day else bool(_NO_DATE.fullmatch(str(cell).lower()))


def iso_date(text: str) -> date | None:
    try:
        return _EXCEL_EPOCH + timedelta(int(text)) if re.fullmatch(r"\d{5}", text) else date.fromisoformat(text)
    except ValueError:
        return None
