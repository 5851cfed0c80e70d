"""The kinds of firm that the search treats differently."""

from __future__ import annotations

import math

from ...model.firm import Firm
from .. import tuning


def starts_from_outline(firm: Firm) -> bool:
    if firm.has_transfers:
        return math.prod(firm.shape) <= tuning.PLACES_WITH_TRANSFERS
    shares_a_limit = any(len(one.practices) * len(one.grades) > 1 and one.amount for one in firm.limits)
    return math.prod(firm.shape) <= tuning.FEW_PLACES and (shares_a_limit or has_large_practices(firm))


def has_large_practices(firm: Firm) -> bool:
    return bool(firm.opening.sum() >= tuning.LARGE_PRACTICE * len(firm.practices))


def is_small(firm: Firm) -> bool:
    return math.prod(firm.shape) <= tuning.SMALL_FIRM and (has_few_people(firm) or not firm.whole_people)


def is_tiny(firm: Firm) -> bool:
    return is_small(firm) and math.prod(firm.shape) <= tuning.TINY_FIRM


def has_few_people(firm: Firm) -> bool:
    return bool(firm.opening.sum() <= tuning.FEW_PEOPLE)
