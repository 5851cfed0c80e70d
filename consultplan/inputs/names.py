"""This module matches names as people type them, and guesses what a slip meant."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from difflib import SequenceMatcher
from functools import lru_cache

# Likeness runs from 0 to 1. From the first of these a name is offered as a guess, and
# from the second it is taken for a typing slip.
_CLOSE = 0.7
_SLIP = 0.78
# Names with the same letters in another order are at least this alike.
_SAME_LETTERS = 0.8

_LONGEST_COMPARED = 100  # characters
_MOST_LISTED = 25

# This ends a typed label in place of any unit, so that it always differs from ours.
_END_MARK = "~"


@lru_cache(maxsize=50_000)
def key(name: str) -> str:
    """Return a text that is the same for names that differ only in case or spacing.

    It is also the same for 1 and 1.0.
    """
    folded = unicodedata.normalize("NFKC", name).casefold()
    plain = " ".join(folded.split())
    return re.sub(r"^(\d+)[.,]0+$", r"\1", plain)


@lru_cache(maxsize=50_000)
def label_key(name: str) -> str:
    """Return a key that also ignores spaces, hyphens, underscores and colons.

    It suits our own labels, where `business_line` and `Passed over turnover` can mean
    only one thing.
    """
    return re.sub(r"[\s_\-\u2010-\u2015:]+", "", key(name))


def nearest(name: str, known: Iterable[str], at_least: float = 0.0) -> str | None:
    """Return the most alike of the known names, or None if it isn't alike enough.

    `at_least` is a likeness from 0 to 1.
    """
    scores = [(_likeness(key(name), key(other), at_least), other) for other in known]
    if not scores:
        return None
    score, best = max(scores)
    return best if score >= at_least else None


def slip_for(name: str, known: Iterable[str]) -> str | None:
    """Return the known name that this is probably a typing slip for, or None.

    Names that differ only in their digits don't count: `Region 7` is no slip for
    `Region 1`.
    """
    words = _without_digits(name)
    others = [other for other in known if _without_digits(other) != words]
    return nearest(name, others, at_least=_SLIP)


def label_slip_for(name: str, labels: Iterable[str]) -> str | None:
    """Return the label that this is probably a slip for, or None.

    A label with a unit after it, such as `Turnover (%)`, counts as a slip too.
    """
    without_unit = re.sub(r"\s*([(\[].*|%)$", "", name)
    return slip_for(without_unit + _END_MARK, labels)


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """Return a sentence that offers a close name, or else lists the choices.

    It starts with a space, to follow another. It is empty if no name is known.
    """
    names = list(dict.fromkeys(known))
    if not names:
        return ""
    guess = nearest(name, names, at_least=_CLOSE) or _with_the_same_words(name, names)
    if guess:
        return f" Did you mean '{guess}'?"
    choices = ", ".join(names[:_MOST_LISTED])
    if len(names) > _MOST_LISTED:
        choices += f" and {len(names) - _MOST_LISTED} more"
    return f" The choices are: {choices}."


def words_of(name: str) -> set[str]:
    """Return the words of a name, as they are in its key."""
    return set(key(name).split())


def _with_the_same_words(name: str, known: Iterable[str]) -> str | None:
    """Return the only known name that has all of this one's words, or no others."""
    typed = words_of(name)
    if not typed:
        return None
    alike = [
        other for other in known if typed <= words_of(other) or words_of(other) <= typed
    ]
    return alike[0] if len(alike) == 1 else None


def _without_digits(name: str) -> str:
    return re.sub(r"\d", "", key(name))


def _likeness(typed: str, known: str, at_least: float) -> float:
    """Return how alike two keys are, or 0 if their lengths rule out `at_least`."""
    matcher = SequenceMatcher(a=typed[:_LONGEST_COMPARED], b=known[:_LONGEST_COMPARED])
    if matcher.real_quick_ratio() < at_least:
        return 0.0
    # Two swapped letters are the commonest slip, and in a short word the ratio alone
    # misses it.
    if sorted(typed.rstrip(_END_MARK)) == sorted(known):
        return max(matcher.ratio(), _SAME_LETTERS)
    return matcher.ratio()
