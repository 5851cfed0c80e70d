"""A solve reports in messages. Code reads their kind, and people their text."""

from __future__ import annotations

from enum import StrEnum
from typing import NamedTuple


class MessageKind(StrEnum):
    """A kind says what a message is about. Workbooks store the values, so they stay."""

    CUT_SHORT = "cut_short"  # the time limit ended the search
    STALLED = "stalled"  # the search could get no further
    KEPT_SHORT = "kept_short"  # on purpose, at staffing levels that were chosen
    STOPPED = "stopped"  # by the user
    NO_PLAN = "no_plan"  # why there is none, or what would give one
    OFF_THE_RATES = "off_the_rates"  # the exits stray from what the rates imply
    BREACH = "breach"  # years that weren't searched cut a number, or break a rule
    NOTE = "note"  # anything else that the reader of the plan should know


class Message(NamedTuple):
    """A message is one or more sentences, and what they are about."""

    kind: MessageKind
    text: str

    @property
    def explains_the_gap(self) -> bool:
        """Tell whether it only says why the search ended with a gap left."""
        return self.kind in (
            MessageKind.CUT_SHORT,
            MessageKind.STALLED,
            MessageKind.KEPT_SHORT,
        )
