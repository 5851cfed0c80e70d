"""These checks are of known moves, and of transfers."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ... import schema
from ...model.arrays import Floats
from ...model.caps import reachable
from ...model.firm import Firm
from .case import ROUNDING_ERROR, Axis, Case


def check_whole_moves(case: Case) -> None:
    """Refuse a known move of part of a person, if the firm counts whole people."""
    if not case.firm.whole_people:
        return
    for move in (schema.JOINING, schema.LEAVING):
        for spot, words in case.faults(case.values(move) % 1 > 0, move):
            case.error(
                move,
                spot,
                f"{move} is {case.shown(move, spot)} for {words}, and Rounding is "
                "Whole people. Type a whole number.",
            )


def check_leavers_are_there(case: Case) -> None:
    """Refuse more known leavers than could be among the staff of the year before.

    In a later year the plan could otherwise hire them first, only to lose them.
    """
    firm = case.firm
    if not firm.leaving.any() or case.problems.errors:
        return
    there = _most_there_without_hiring(firm)
    too_many = firm.leaving > there + ROUNDING_ERROR
    for spot, words in case.faults(too_many, schema.LEAVING):
        if spot[Axis.YEAR] == 0:
            when = "are there today"
        else:
            when = "could be there by then, of today's staff and the known joiners"
        case.error(
            schema.LEAVING,
            spot,
            f"{firm.leaving[spot]:g} known leavers for {words}, but only "
            f"{max(there[spot], 0):g} people {when}. Lower it, or check its keys.",
        )


def _most_there_without_hiring(firm: Firm) -> Floats:
    """Return the most people at the start of each year, by [practice, grade, year]."""
    no_cap = np.full(firm.shape, np.inf)
    at_year_end = reachable(replace(firm, limits=()), no_cap, 0)
    at_start = np.concatenate(
        [firm.opening[:, :, None], at_year_end[:, :, :-1]], axis=2
    )
    earlier_leavers = firm.leaving.cumsum(axis=2) - firm.leaving
    return np.asarray(at_start - earlier_leavers)


def warn_of_idle_transfers(case: Case) -> None:
    """Warn if transfers are switched on, but nobody can move."""
    settings = case.draft.settings
    transfers = settings.text(schema.TRANSFERS)
    if transfers == schema.TransferPool.NONE:
        return
    if not case.firm.pools:
        case.problems.warn(
            settings.cells[schema.TRANSFERS],
            f"Transfers is {transfers}, but that leaves no practice another to move "
            "people to.",
        )
    elif not case.firm.takes_transfers.any():
        case.problems.warn(
            settings.cells[schema.TRANSFERS],
            "Nobody moves to a place with a blank Transfer cost, and all are blank. "
            "Type one on Costs: 0 if it is free.",
        )
