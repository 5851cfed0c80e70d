"""Units in a heading, or in a row under it. One that scales the numbers is applied, and never dropped."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from ..schema import Column, Kind
from .names import key

_IN_HEADING = re.compile(
    r"(.+?)(?:\s*[(\[](.+)[)\]]|(?:,|\s+in)\s+(.+)|\s*(%|[k]?[€$£]k?)|\s+(k?[A-Z]{3}))"
)
_SCALES = {
    1e3: "k|000s?|1000s?|thousands?|tsd",
    1e6: "m|mm|mn|mio|millions?",
    1e9: "bn|billions?",
}
_CURRENCIES = {
    "€": "eur",
    "£": "gbp",
    "euro": "eur",
    "euros": "eur",
    "$": "$",
    "¥": "¥",
    "dollars": "$",
}
_CODES = re.compile(
    "eur|usd|gbp|chf|jpy|cny|inr|aud|cad|nzd|sek|nok|dkk|pln|czk|huf|ron|brl|mxn|zar|sgd|hkd|aed|sar|krw|try|ils"
)
_PERIODS = {
    "year": r"years?|yr|y|annum|annual(ly)?|yearly|pa",
    "month": r"months?|monthly|mo",
    "hour": r"hours?|hrs?|h|hourly",
}
_PLAIN = re.compile(
    r"per|a|an|of|in|each|person|people|heads?|persons|ftes?|headcount|staff|money|currency|number|no"
)


class Unit(NamedTuple):
    text: str
    factor: float = 1
    currency: str = ""
    is_percent: bool = False


@lru_cache(
    4096
)  # every tab's notes are tried as headings, and the pattern is slow on long text
def split_heading(heading: str) -> tuple[str, str]:
    """Its name, and what may be its unit."""
    match = _IN_HEADING.fullmatch(heading)
    return (
        (match[1], next(filter(None, match.groups()[1:]))) if match else (heading, "")
    )


def currency_in(text: str) -> str:
    words = _words(text)
    return next(
        (
            _CURRENCIES.get(one, one)
            for one in words
            if one in _CURRENCIES or _CODES.fullmatch(one)
        ),
        "",
    )


def unit_of(text: str, column: Column) -> Unit | None:
    """None unless every word is understood, and suits the column."""
    if column.is_text or column.kind is Kind.ANY or not (_words(text) or text == "-"):
        return None
    if key(text) in (key(column.unit), "-"):
        return Unit(text, is_percent=column.kind is Kind.PERCENT)
    factor, is_money, own = 1.0, column.kind is Kind.MONEY, _words(column.unit)
    for word in _words(text):
        scale = next(
            (size for size, words in _SCALES.items() if re.fullmatch(words, word)), None
        )
        period = next(
            (name for name, words in _PERIODS.items() if re.fullmatch(words, word)),
            None,
        )
        if scale and is_money:
            factor *= scale
        elif period == "month" and "year" in own and column.kind is not Kind.PERCENT:
            factor *= 12
        elif not (
            word in own
            or _PLAIN.fullmatch(word)
            or (period and {period, f"{period}s"} & set(own))
            or (is_money and currency_in(word))
        ):
            return None
    return Unit(text, factor, currency_in(text), "%" in _words(text))


def _words(text: str) -> list[str]:
    plain = (
        re.sub(r"\bper ?cent\b|\bpct\b", "%", key(text))
        .replace("p.a", "pa")
        .replace(",", "")
    )
    plain = re.sub(
        rf"\b([km])({_CODES.pattern})\b|\b({_CODES.pattern})([km])\b",
        r"\1\3 \2\4",
        plain,
    )
    return re.findall(r"[^\W\d_]+|\d+|[%€$£¥]", plain)
