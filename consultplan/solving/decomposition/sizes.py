"""The kinds of firm that the search treats differently."""

from __future__ import annotations

import math

from ...model.firm import Firm
from .. import tuning


def starts_from_outline(firm: Firm) -> bool:
    if firm.has_transfers or (_shares_a_limit(firm) and not firm.whole_people):
        return math.prod(firm.shape) <= tuning.MOST_PLACES_IN_AN_LP
    return has_few_places(firm) and (_shares_a_limit(firm) or has_large_practices(firm))


def _shares_a_limit(firm: Firm) -> bool:
    return any(len(one.practices) * len(one.grades) > 1 and one.amount for one in firm.limits)


def plans_by_its_outline(firm: Firm) -> bool:
    """Otherwise the outline only shows the practices where to look, and they find the plan sooner than it would."""
    return _shares_a_limit(firm) or not firm.whole_people


def suits_the_whole_model(firm: Firm) -> bool:
    """In FTE it has only switches to branch on, so a solver does well from the outline's plan."""
    return starts_from_outline(firm) and has_few_places(firm) and not firm.whole_people


def has_few_places(firm: Firm) -> bool:
    return math.prod(firm.shape) <= tuning.FEW_PLACES


def starts_by_prices(firm: Firm, can_wait: bool) -> bool:
    """Whether a firm that isn't given its leavers tries prices alone first, so that saved workbooks keep their plans.

    In large practices prices take seconds to give any plan, and far longer under a limit.
    """
    if not (firm.whole_people and starts_from_outline(firm)):
        return firm.whole_people
    if firm.has_transfers or (has_large_practices(firm) and _shares_a_limit(firm)):
        return False
    if firm.carries_remainders:  # the drafts choose the leavers, so they are worth the wait
        return can_wait or not has_large_practices(firm)
    return can_wait and _shares_a_limit(firm) and not is_small(firm)


def keeps_to_prices(firm: Firm) -> bool:
    """Having started by prices alone. Those do badly on a minimum, and on a cap that a few practices share."""
    return has_only_caps(firm) and not (starts_from_outline(firm) and _shares_a_limit(firm))


def has_only_caps(firm: Firm) -> bool:
    return all(one.is_cap for one in firm.limits)


def has_large_practices(firm: Firm) -> bool:
    return bool(firm.opening.sum() >= tuning.LARGE_PRACTICE * len(firm.practices))


def is_small(firm: Firm) -> bool:
    return math.prod(firm.shape) <= tuning.SMALL_FIRM and (has_few_people(firm) or not firm.whole_people)


def is_tiny(firm: Firm) -> bool:
    return is_small(firm) and math.prod(firm.shape) <= tuning.TINY_FIRM


def has_few_people(firm: Firm) -> bool:
    return bool(firm.opening.sum() <= tuning.FEW_PEOPLE)
