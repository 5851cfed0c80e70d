"""One cell to one value: numbers, years and names as people in many countries type them."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from ..schema import Column, Kind, Value
from .files.grid import Cell, Unreadable
from .names import label_key, nearest

_CURRENCY = r"(?:[A-Z]{0,2}[$€£¥₹₩₺₽₪₦₱฿]|[A-Z]{3}|kr\.?|zł|Kč)"
_NUMBER = re.compile(
    rf"(?P<sign>[-+]?)\s*(?P<before>{_CURRENCY})?\s*(?P<inner_sign>-?)"
    r"(?P<digits>\d[\d.,' ]*?|[.,]\d+)(?P<exponent>[eE][-+]?\d+)?"
    rf"\s*(?:(?P<percent>%)|(?P<after>{_CURRENCY}))?"
)
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_OTHER_MARK = {".": ",", ",": "."}
_YEAR = re.compile(r"(?:[FC]Y ?)?(\d{4})(?:[.,]0+)?|FY ?'?(\d\d)", re.IGNORECASE)
_DATE = re.compile(
    r"(?:(\d{4})[-/.]\d\d?[-/.]\d\d?|\d\d?[-/. ]\w{1,9}[-/. ](\d{4}))(?:[ T][\d:.]+)?"
)
_ALIASES = {"true": "yes", "false": "no"}


class BadValueError(ValueError):
    """Says what was found and what to do."""


@dataclass(frozen=True)
class Reader:
    """Reads the cells of one file, whose numbers may have settled which mark is the decimal one."""

    decimal_marks: frozenset[str] = frozenset()
    point_is_decimal: bool = False

    @classmethod
    def settled_by(
        cls, cells: Iterable[Cell], point_is_decimal: bool = False
    ) -> Reader:
        matches = (
            _match(text) for text in {cell for cell in cells if isinstance(cell, str)}
        )
        marks = {_plain_decimal_mark(match["digits"]) for match in matches if match}
        return cls(frozenset(marks - {""}), point_is_decimal)

    def read(self, cell: Cell, column: Column) -> Value:
        if isinstance(cell, Unreadable):
            raise BadValueError(cell.why)
        if column.kind is Kind.NAME:
            return as_name(cell)
        if column.kind is Kind.CHOICE:
            return _as_choice(as_name(cell), column)
        if column.kind is Kind.YEAR:
            return _as_year(cell, column)
        number = self.number(cell, column)
        check_range(number, column, typed_as_percent="%" in str(cell))
        return number

    def number(self, cell: Cell, column: Column) -> float:
        if isinstance(cell, date):
            raise BadValueError(
                f"{column.name} is the date {cell:%Y-%m-%d}. Type a number, formatted as one."
            )
        number = cell if isinstance(cell, float) else self._from_text(str(cell), column)
        if not math.isfinite(number):
            raise BadValueError(f"{column.name} is {number}. Type an ordinary number.")
        return number

    def _from_text(self, text: str, column: Column) -> float:
        if text.isdecimal():
            return float(text)
        if text.startswith("="):
            raise BadValueError(
                f"'{text}' is a formula with no value. Type its result."
            )
        match = _match(text)
        currency = bool(match and (match["before"] or match["after"]))
        if not match or (currency and column.kind is not Kind.MONEY):
            raise BadValueError(
                f"{column.name} is '{text}', which isn't a number. Type a number, or clear it."
            )
        if match["percent"] and column.kind is not Kind.PERCENT:
            raise BadValueError(
                f"{column.name} is '{text}'. Type it in {column.unit}, not as a percentage."
            )
        mark = self._decimal_mark(match, currency)
        digits = _without_grouping(match["digits"], mark)
        if digits is None:
            raise BadValueError(
                f"'{text}' has its separators in odd places. Type it without any."
            )
        number = float(digits + (match["exponent"] or ""))
        number = float(f"{number / 100:.15g}") if match["percent"] else number
        return -number if "-" in (match["sign"], match["inner_sign"]) else number

    def _decimal_mark(self, match: re.Match[str], currency: bool) -> str:
        digits = match["digits"]
        if not _EITHER_WAY.fullmatch(digits):
            return _plain_decimal_mark(digits) or "."
        mark = digits[-4]
        if match["percent"] or match["exponent"]:
            return mark
        if currency:  # money isn't written with three decimals
            return _OTHER_MARK[mark]
        if len(self.decimal_marks) == 1:
            return min(self.decimal_marks)
        if mark == "." and self.point_is_decimal:
            return mark
        raise BadValueError(
            f"'{digits}' could be {digits.replace(mark, '')} or {digits.replace(mark, '.')}, and the rest of "
            f"the file doesn't settle it. Type {digits.replace(mark, '')}, or {digits}0 for the decimal."
        )


def as_name(cell: Cell) -> str:
    if isinstance(cell, Unreadable):
        raise BadValueError(cell.why)
    if isinstance(cell, date):
        raise BadValueError(
            f"This name became the date {cell:%Y-%m-%d}. Format the cell as Text and retype it."
        )
    return (
        f"{cell:.15g}"
        if isinstance(cell, float)
        else " ".join(unicodedata.normalize("NFC", cell).split())
    )


def year_in(cell: Cell) -> int | None:
    if isinstance(cell, date):
        return cell.year
    text = "" if isinstance(cell, Unreadable) else as_name(cell)
    if match := _YEAR.fullmatch(text):
        return int(match[1] or "20" + match[2])
    match = _DATE.fullmatch(text)
    return int(match[1] or match[2]) if match else None


def shown(value: Value, column: Column) -> str:
    if isinstance(value, str):
        return value
    if column.kind is Kind.PERCENT:
        return f"{value * 100:.6g}%"
    return f"{value:.0f}" if column.kind is Kind.YEAR else f"{value:,.10g}"


def check_range(number: float, column: Column, typed_as_percent: bool = True) -> None:
    if column.kind is Kind.WHOLE and not number.is_integer():
        raise BadValueError(f"{column.name} is {number:g}. Type a whole number.")
    if column.low <= number <= column.high:
        return
    factor = number / 100 if number > 100 else number
    if (
        column.kind is Kind.PERCENT and column.low < 0 and 1 < factor < 2
    ):  # a rate of growth
        found = f"{column.name} is {shown(number, column) if typed_as_percent else f'{number:g}'}"
        either = (
            f", or {number:g}%"
            if number < 2 and not typed_as_percent and number * 10 % 1 == 0
            else ""
        )
        raise BadValueError(
            f"{found}. Did you mean {(factor - 1) * 100:.6g}%{either}? Type the rise alone, with the % sign."
        )
    if (
        column.kind is Kind.PERCENT
        and not typed_as_percent
        and column.low <= number / 100 <= column.high
    ):
        raise BadValueError(
            f"{column.name} is {number:g}, which is {number:,.0%}. Did you mean {number:g}%? Type it with the % sign."
        )
    side, edge = ("least", column.low) if number < column.low else ("most", column.high)
    found = "negative: " if number < 0 == column.low else ""
    raise BadValueError(
        f"{column.name} is {found}{shown(number, column)}. Type at {side} {shown(edge, column)}."
    )


def _as_year(cell: Cell, column: Column) -> float:
    year = year_in(cell)
    # A year typed into a cell formatted as a date is a day in 1905.
    if year is None or not column.low <= year <= column.high:
        found = f"{cell:%Y-%m-%d}" if isinstance(cell, date) else as_name(cell)
        raise BadValueError(f"{column.name} is '{found}'. Type a year, such as 2027.")
    return float(year)


def _as_choice(text: str, column: Column) -> str:
    typed = _ALIASES.get(label_key(text), label_key(text))
    for choice in column.choices:
        if label_key(choice) == typed:
            return choice
    hint = (
        f" Did you mean '{guess}'?"
        if (guess := nearest(text, column.choices, 0.6))
        else ""
    )
    raise BadValueError(f"{column.name} is '{text}'.{hint} Choose {column.unit}.")


def _match(text: str) -> re.Match[str] | None:
    plain = unicodedata.normalize("NFKC", text).replace("−", "-").replace("’", "'")
    return _NUMBER.fullmatch(plain) if len(plain) < 60 else None


def _plain_decimal_mark(digits: str) -> str:
    """The decimal mark, where these digits can be read only one way."""
    if _EITHER_WAY.fullmatch(digits):
        return ""
    readings = [mark for mark in ".," if _without_grouping(digits, mark) is not None]
    return readings[0] if len(readings) == 1 else ""


def _without_grouping(digits: str, decimal_mark: str) -> str | None:
    """Python's spelling of the number, or None if it isn't grouped in threes (or in lakhs)."""
    whole, _, fraction = digits.partition(decimal_mark)
    grouped = re.fullmatch(
        r"\d*|[1-9]\d{0,2}([.,' ])\d{3}(\1\d{3})*|[1-9]\d?(,\d\d)+,\d{3}", whole
    )
    if not grouped or not re.fullmatch(r"\d*", fraction):
        return None
    return re.sub(r"\D", "", whole) + "." + fraction
