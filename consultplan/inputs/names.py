"""Matching names as people type them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from difflib import SequenceMatcher
from functools import lru_cache

_MOST_LISTED = 25


@lru_cache(maxsize=50_000)
def key(name: str) -> str:
    """Equal for names that differ only in case or spacing, and for 1 and 1.0."""
    plain = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
    return re.sub(r"^(\d+)[.,]0+$", r"\1", plain)


@lru_cache(maxsize=50_000)
def label_key(name: str) -> str:
    """For our own labels, where `business_line` and `Passed over turnover` can mean only one thing."""
    return re.sub(r"[\s_\-\u2010-\u2015:]+", "", key(name))


def nearest(name: str, known: Iterable[str], at_least: float = 0.0) -> str | None:
    scores = [(_likeness(key(name), key(other), at_least), other) for other in known]
    score, best = max(scores, default=(-1.0, ""))
    return best if score >= at_least else None


def slip_for(name: str, known: Iterable[str]) -> str | None:
    """The known name that this is probably a typing slip for. `Region 7` is no slip for `Region 1`."""
    words = re.sub(r"\d", "", key(name))
    return nearest(
        name, (other for other in known if re.sub(r"\d", "", key(other)) != words), 0.78
    )


def label_slip_for(name: str, labels: Iterable[str]) -> str | None:
    """As `slip_for`, and also a label with a unit after it: `Turnover (%)`."""
    return slip_for(re.sub(r"\s*([(\[].*|%)$", "", name) + "~", labels)


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A name only if it is close, and otherwise the choices."""
    names, typed = list(dict.fromkeys(known)), set(key(name).split())
    holding = [
        one
        for one in names
        if typed and (typed <= set(key(one).split()) or set(key(one).split()) <= typed)
    ]
    if best := nearest(name, names, 0.7) or (holding[0] if len(holding) == 1 else None):
        return f" Did you mean '{best}'?"
    more = f" and {len(names) - _MOST_LISTED} more" if len(names) > _MOST_LISTED else ""
    return (
        f" The choices are: {', '.join(names[:_MOST_LISTED])}{more}." if names else ""
    )


def _likeness(one: str, other: str, at_least: float) -> float:
    matcher = SequenceMatcher(None, one[:100], other[:100])
    if matcher.real_quick_ratio() < at_least:
        return 0.0
    # Two swapped letters are the commonest slip, and in a short word the ratio alone misses it.
    same_letters = sorted(one.rstrip("~")) == sorted(other)
    return max(matcher.ratio(), 0.8 if same_letters else 0.0)
