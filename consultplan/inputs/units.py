"""This module understands a unit that is typed in a heading, or in a row under it.

A unit that scales the numbers is applied, and never dropped.
"""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from ..schema import Column, Kind, Period
from .names import key

# A row of units has this for a column whose numbers are in the usual unit.
NO_UNIT = "-"

# The first group is the name. The unit is in whichever other group matches.
_NAME_AND_UNIT = re.compile(
    r"(.+?)(?:"
    r"\s*[(\[](.+)[)\]]"  # Max income (kEUR)
    r"|(?:,|\s+in)\s+(.+)"  # Max income in thousands
    r"|\s*(%|[k]?[€$£]k?)"  # Turnover %
    r"|\s+(k?[A-Z]{3})"  # Max income EUR
    r")"
)
_SCALES = {
    1e3: re.compile("k|000s?|1000s?|thousands?|tsd"),
    1e6: re.compile("m|mm|mn|mio|millions?"),
    1e9: re.compile("bn|billions?"),
}
_CURRENCY_WORDS = {
    "€": "eur",
    "£": "gbp",
    "euro": "eur",
    "euros": "eur",
    "$": "$",
    "¥": "¥",
    "dollars": "$",
}
_CURRENCY_CODE = re.compile(
    "eur|usd|gbp|chf|jpy|cny|inr|aud|cad|nzd|sek|nok|dkk|pln|czk|huf|ron|brl|mxn|zar"
    "|sgd|hkd|aed|sar|krw|try|ils"
)
# A scale that is joined to a currency, as in kEUR or EURm.
_SCALED_CURRENCY = re.compile(
    rf"\b([km])({_CURRENCY_CODE.pattern})\b|\b({_CURRENCY_CODE.pattern})([km])\b"
)
_MONTH = re.compile("months?|monthly|mo")
_MONTHS_IN_A_YEAR = 12
# Any spelling in one of these groups stands for any other.
_SPELLINGS = (
    re.compile("years?|yr|y|annum|annual(ly)?|yearly|pa"),
    re.compile("hours?|hrs?|h|hourly"),
)
# These words change no number, so they suit any column.
_HARMLESS = re.compile(
    "per|a|an|of|in|each|person|people|heads?|persons|ftes?|headcount|staff|money"
    "|currency|number|no"
)


class Unit(NamedTuple):
    """A unit says what the numbers of a column are typed in.

    Attributes:
        text: The unit as it was typed.
        factor: What its numbers are multiplied by, such as 1,000 for kEUR.
        currency: The currency that it names, as `currency_in` gives it.
        is_percent: Whether it is a percentage.
    """

    text: str
    factor: float = 1
    currency: str = ""
    is_percent: bool = False


# Every tab's notes are tried as headings, and the pattern is slow on long text.
@lru_cache(maxsize=4096)
def split_heading(heading: str) -> tuple[str, str]:
    """Return a heading's name, and what may be its unit, which is "" if it has none."""
    match = _NAME_AND_UNIT.fullmatch(heading)
    if match is None:
        return heading, ""
    name, unit = [group for group in match.groups() if group]
    return name, unit


def currency_in(text: str) -> str:
    """Return the first currency in a text, as a lower-case code or a sign, or ""."""
    for word in _words(text):
        if word in _CURRENCY_WORDS:
            return _CURRENCY_WORDS[word]
        if _CURRENCY_CODE.fullmatch(word):
            return word
    return ""


def unit_of(text: str, column: Column) -> Unit | None:
    """Return the unit, or None unless every word is understood and suits the column."""
    if column.is_text or column.kind is Kind.ANY:
        return None
    words = _words(text)
    if not words and text != NO_UNIT:
        return None
    if key(text) in (key(column.unit), NO_UNIT):
        return Unit(text, is_percent=column.kind is Kind.PERCENT)

    factor = 1.0
    for word in words:
        factor_of_word = _factor_of(word, column)
        if factor_of_word is None:
            return None
        factor *= factor_of_word
    return Unit(text, factor, currency=currency_in(text), is_percent="%" in words)


def _factor_of(word: str, column: Column) -> float | None:
    """Return what one word of a unit multiplies by, or None if it doesn't suit."""
    if column.kind is Kind.MONEY:
        for scale, spellings in _SCALES.items():
            if spellings.fullmatch(word):
                return scale
        if currency_in(word):
            return 1
    is_yearly_amount = column.period is Period.YEAR and column.kind is not Kind.PERCENT
    if is_yearly_amount and _MONTH.fullmatch(word):
        return _MONTHS_IN_A_YEAR
    if _HARMLESS.fullmatch(word) or _repeats_the_usual_unit(word, column):
        return 1
    return None


def _repeats_the_usual_unit(word: str, column: Column) -> bool:
    """Return whether a word, however spelt, is in the unit that users are shown."""
    shown_words = _words(column.unit)
    for spellings in _SPELLINGS:
        if spellings.fullmatch(word):
            return any(spellings.fullmatch(shown) for shown in shown_words)
    return word in shown_words


def _words(text: str) -> list[str]:
    """Split a unit into its words, numbers and signs, in lower case."""
    plain = re.sub(r"\bper ?cent\b|\bpct\b", "%", key(text))
    plain = plain.replace("p.a", "pa").replace(",", "")
    plain = _SCALED_CURRENCY.sub(r"\1\3 \2\4", plain)
    return re.findall(r"[^\W\d_]+|\d+|[%€$£¥]", plain)
