"""These are the words that a cell with a drop-down list accepts.

The first member of each enum is what a blank cell stands for.
"""

from __future__ import annotations

from enum import StrEnum

from .types import Column, Kind


class PromotionPolicy(StrEnum):
    """The promotion policy says how many of the eligible are promoted."""

    AUTOMATIC = "Automatic"
    RESTRICTED = "Restricted"
    FLEXIBLE = "Flexible"


class PeopleRounding(StrEnum):
    """A plan counts whole people, or allows fractions of them."""

    WHOLE_PEOPLE = "Whole people"
    FTE = "FTE"


class WorkSold(StrEnum):
    """Each grade sells its hours alone, or work needs every grade of its team."""

    BY_GRADE = "By grade"
    WHOLE_TEAMS = "Whole teams"


class Remainders(StrEnum):
    """Parts of a leaver are dropped, or add up until someone leaves."""

    DROPPED = "Dropped"
    CARRIED = "Carried"


class StaffFor(StrEnum):
    """A plan staffs for the forecast, or for the best mean profit as demand varies."""

    FORECAST = "Forecast"
    CHANCE = "Chance"


class TransferPool(StrEnum):
    """A transfer pool holds the practices between which people may move."""

    NONE = "None"
    INDUSTRY = "Within an industry"
    LINE = "Within a business line"
    ANYWHERE = "Anywhere"


class YesNo(StrEnum):
    """A setting that is a switch is either off or on."""

    NO = "No"
    YES = "Yes"


class ChangeKind(StrEnum):
    """A row of a scenario replaces a value, or scales it."""

    SET = "Set"
    MULTIPLY = "Multiply"


def choice_column(
    *, name: str, help: str, choices: type[StrEnum], since: int = 1
) -> Column:
    """Return a column that accepts the members of an enum, the first by default."""
    texts = tuple(choice.value for choice in choices)
    return Column(
        name=name,
        kind=Kind.CHOICE,
        unit=" or ".join(texts),
        help=help,
        default=texts[0],
        choices=texts,
        since=since,
    )
