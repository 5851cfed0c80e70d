"""This module reads one cell as a value.

It takes numbers, years and names as people in many countries type them.
"""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from ..schema import Column, Kind, Value, YesNo
from .files.grid import Cell, Unreadable
from .names import label_key, nearest

_CURRENCY = r"(?:[A-Z]{0,2}[$€£¥₹₩₺₽₪₦₱฿]|[A-Z]{3}|kr\.?|zł|Kč)"
_NUMBER = re.compile(
    rf"(?P<sign>[-+]?)\s*(?P<before>{_CURRENCY})?\s*(?P<inner_sign>-?)"
    r"(?P<digits>\d[\d.,' ]*?|[.,]\d+)(?P<exponent>[eE][-+]?\d+)?"
    rf"\s*(?:(?P<percent>%)|(?P<after>{_CURRENCY}))?"
)
_LONGEST_NUMBER = 59  # characters
# The part of a number before its decimal mark.
_WHOLE_PART = re.compile(
    r"\d*"  # 1234567
    r"|[1-9]\d{0,2}([.,' ])\d{3}(\1\d{3})*"  # 1,234,567
    r"|[1-9]\d?(,\d\d)+,\d{3}"  # 12,34,567, in lakhs
)
# In digits such as 1,234 the mark may be the decimal one, or may group the thousands.
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_OTHER_MARK = {".": ",", ",": "."}

# In each of these, the year is in the first group or else in the second.
_YEAR = re.compile(r"(?:[FC]Y ?)?(\d{4})(?:[.,]0+)?|FY ?'?(\d\d)", re.IGNORECASE)
_DATE = re.compile(
    r"(?:(\d{4})[-/.]\d\d?[-/.]\d\d?|\d\d?[-/. ]\w{1,9}[-/. ](\d{4}))(?:[ T][\d:.]+)?"
)

_OTHER_SPELLINGS = {"true": label_key(YesNo.YES), "false": label_key(YesNo.NO)}
# There are few choices, so one is offered even if it is only this alike.
_CLOSE_CHOICE = 0.6


class BadValueError(ValueError):
    """A cell can't be used. The message says what was found, and what to do."""


@dataclass(frozen=True)
class Reader:
    """A reader reads the cells of one file, which share a way of writing numbers.

    Attributes:
        decimal_marks: The marks that some number in the file surely has as its decimal
            one. If there is just one, it settles the numbers that are in doubt.
        point_is_decimal: Whether 1.234 is a decimal if nothing else settles it.
    """

    decimal_marks: frozenset[str] = frozenset()
    point_is_decimal: bool = False

    @classmethod
    def settled_by(
        cls, cells: Iterable[Cell], point_is_decimal: bool = False
    ) -> Reader:
        """Return a reader that goes by the numbers that these cells hold as text."""
        texts = {cell for cell in cells if isinstance(cell, str)}
        marks = set()
        for text in texts:
            if match := _match_number(text):
                marks.add(_sure_decimal_mark(match["digits"]))
        marks.discard("")
        return cls(frozenset(marks), point_is_decimal)

    def read(self, cell: Cell, column: Column) -> Value:
        """Return the value of a cell in this column, or raise BadValueError."""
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
        """Return a cell's number, in range or not, or raise BadValueError."""
        if isinstance(cell, date):
            raise BadValueError(
                f"{column.name} is the date {cell:%Y-%m-%d}. "
                "Type a number, formatted as one."
            )
        number = cell if isinstance(cell, float) else self._from_text(str(cell), column)
        if not math.isfinite(number):
            raise BadValueError(f"{column.name} is {number}. Type an ordinary number.")
        return number

    def _from_text(self, text: str, column: Column) -> float:
        if text.isdecimal():
            return float(text)
        match = _match_for_column(text, column)
        digits = _without_grouping(match["digits"], self._decimal_mark(match))
        if digits is None:
            raise BadValueError(
                f"'{text}' has its separators in odd places. Type it without any."
            )
        number = float(digits + (match["exponent"] or ""))
        if match["percent"]:
            number = float(f"{number / 100:.15g}")
        is_negative = "-" in (match["sign"], match["inner_sign"])
        return -number if is_negative else number

    def _decimal_mark(self, match: re.Match[str]) -> str:
        """Return a number's decimal mark, or raise BadValueError if it is in doubt."""
        digits = match["digits"]
        if not _EITHER_WAY.fullmatch(digits):
            return _sure_decimal_mark(digits) or "."
        mark = "." if "." in digits else ","
        if match["percent"] or match["exponent"]:
            return mark
        if _has_currency(match):
            # Money isn't written with three decimals.
            return _OTHER_MARK[mark]
        if len(self.decimal_marks) == 1:
            (settled_mark,) = self.decimal_marks
            return settled_mark
        if mark == "." and self.point_is_decimal:
            return mark
        whole = digits.replace(mark, "")
        decimal = digits.replace(mark, ".")
        raise BadValueError(
            f"'{digits}' could be {whole} or {decimal}, and the rest of the file "
            f"doesn't settle it. Type {whole}, or {digits}0 for the decimal."
        )


def as_name(cell: Cell) -> str:
    """Return a cell as text with single spaces, or raise BadValueError."""
    if isinstance(cell, Unreadable):
        raise BadValueError(cell.why)
    if isinstance(cell, date):
        raise BadValueError(
            f"This name became the date {cell:%Y-%m-%d}. "
            "Format the cell as Text and retype it."
        )
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return " ".join(unicodedata.normalize("NFC", cell).split())


def year_in(cell: Cell) -> int | None:
    """Return the year in a cell such as 2027, FY27 or a date, or else None."""
    if isinstance(cell, Unreadable):
        return None
    if isinstance(cell, date):
        return cell.year
    text = as_name(cell)
    if match := _YEAR.fullmatch(text):
        return int(match[1] or "20" + match[2])
    if match := _DATE.fullmatch(text):
        return int(match[1] or match[2])
    return None


def shown(value: Value, column: Column) -> str:
    """Return a value as a message shows it, such as 15%, 2027 or 45,000."""
    if isinstance(value, str):
        return value
    if column.kind is Kind.PERCENT:
        return f"{value * 100:.6g}%"
    if column.kind is Kind.YEAR:
        return f"{value:.0f}"
    return f"{value:,.10g}"


def check_range(number: float, column: Column, typed_as_percent: bool = True) -> None:
    """Raise BadValueError unless the column allows this number.

    If it wasn't typed with a % sign, the message may suggest one.
    """
    if column.kind is Kind.WHOLE and not number.is_integer():
        raise BadValueError(f"{column.name} is {number:g}. Type a whole number.")
    if column.low <= number <= column.high:
        return
    if column.kind is Kind.PERCENT:
        _refuse_factor_for_growth(number, column, typed_as_percent=typed_as_percent)
        if not typed_as_percent and column.low <= number / 100 <= column.high:
            raise BadValueError(
                f"{column.name} is {number:g}, which is {number:,.0%}. "
                f"Did you mean {number:g}%? Type it with the % sign."
            )

    typed = shown(number, column)
    if number < 0 and column.low == 0:
        typed = f"negative: {typed}"
    if number < column.low:
        allowed = f"at least {shown(column.low, column)}"
    else:
        allowed = f"at most {shown(column.high, column)}"
    raise BadValueError(f"{column.name} is {typed}. Type {allowed}.")


def _refuse_factor_for_growth(
    number: float, column: Column, *, typed_as_percent: bool
) -> None:
    """Raise BadValueError if a growth of 5% seems to be typed as 1.05 or as 105."""
    # Of the percentages, only growth may be negative.
    is_growth = column.low < 0
    factor = number / 100 if number > 100 else number
    if not (is_growth and 1 < factor < 2):
        return
    typed = shown(number, column) if typed_as_percent else f"{number:g}"
    meant = f"{(factor - 1) * 100:.6g}%"
    has_one_decimal = number * 10 % 1 == 0
    if not typed_as_percent and number < 2 and has_one_decimal:
        meant += f", or {number:g}%"
    raise BadValueError(
        f"{column.name} is {typed}. Did you mean {meant}? "
        "Type the rise alone, with the % sign."
    )


def _as_year(cell: Cell, column: Column) -> float:
    year = year_in(cell)
    # A year that is typed into a cell formatted as a date becomes a day in 1905.
    if year is None or not column.low <= year <= column.high:
        typed = f"{cell:%Y-%m-%d}" if isinstance(cell, date) else as_name(cell)
        raise BadValueError(f"{column.name} is '{typed}'. Type a year, such as 2027.")
    return float(year)


def _as_choice(text: str, column: Column) -> str:
    typed = label_key(text)
    typed = _OTHER_SPELLINGS.get(typed, typed)
    for choice in column.choices:
        if label_key(choice) == typed:
            return choice
    guess = nearest(text, column.choices, at_least=_CLOSE_CHOICE)
    hint = f" Did you mean '{guess}'?" if guess else ""
    raise BadValueError(f"{column.name} is '{text}'.{hint} Choose {column.unit}.")


def _match_for_column(text: str, column: Column) -> re.Match[str]:
    """Return the parts of a number that suits the column, or raise BadValueError."""
    if text.startswith("="):
        raise BadValueError(f"'{text}' is a formula with no value. Type its result.")
    match = _match_number(text)
    if match is None or (_has_currency(match) and column.kind is not Kind.MONEY):
        raise BadValueError(
            f"{column.name} is '{text}', which isn't a number. "
            "Type a number, or clear it."
        )
    if match["percent"] and column.kind is not Kind.PERCENT:
        raise BadValueError(
            f"{column.name} is '{text}'. Type it in {column.unit}, not as a percentage."
        )
    return match


def _match_number(text: str) -> re.Match[str] | None:
    plain = unicodedata.normalize("NFKC", text).replace("−", "-").replace("’", "'")
    if len(plain) > _LONGEST_NUMBER:
        return None
    return _NUMBER.fullmatch(plain)


def _has_currency(match: re.Match[str]) -> bool:
    return bool(match["before"] or match["after"])


def _sure_decimal_mark(digits: str) -> str:
    """Return the decimal mark if these digits can be read only one way, or else ""."""
    if _EITHER_WAY.fullmatch(digits):
        return ""
    marks = [mark for mark in ".," if _without_grouping(digits, mark) is not None]
    return marks[0] if len(marks) == 1 else ""


def _without_grouping(digits: str, decimal_mark: str) -> str | None:
    """Return Python's spelling of the digits, or None if they are grouped oddly."""
    whole, _, fraction = digits.partition(decimal_mark)
    if not _WHOLE_PART.fullmatch(whole) or not re.fullmatch(r"\d*", fraction):
        return None
    return re.sub(r"\D", "", whole) + "." + fraction
