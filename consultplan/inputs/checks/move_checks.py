"""Checks on known moves, transfers, working hours and overheads."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ... import schema
from ...model.caps import reachable
from .case import Case


def _check_whole_moves(case: Case) -> None:
    for name in (schema.JOINING, schema.LEAVING) if case.firm.whole_people else ():
        for place, words in case.faults(
            case.draft.parameters[name].values % 1 > 0, name
        ):
            text = f"{name} is {case.value(name, place)} for {words}, and Rounding is Whole people. Type a whole number."
            case.problems.error(case.cell(name, place), text)


def _check_leavers_are_there(case: Case) -> None:
    """They are among last year's staff. In a later year the plan could hire them first, only to lose them."""
    firm = case.firm
    if not firm.leaving.any() or case.problems.errors:
        return
    nobody_hired = reachable(replace(firm, limits=()), np.full(firm.shape, np.inf), 0)
    there = np.concatenate([firm.opening[:, :, None], nobody_hired[:, :, :-1]], axis=2)
    there -= firm.leaving.cumsum(axis=2) - firm.leaving
    for place, words in case.faults(firm.leaving > there + 1e-9, schema.LEAVING):
        who = (
            "are there today"
            if place[2] == 0
            else "could be there by then, of today's staff and the known joiners"
        )
        text = f"{firm.leaving[place]:g} known leavers for {words}, but only {max(there[place], 0):g} people {who}."
        case.problems.error(
            case.cell(schema.LEAVING, place), f"{text} Lower it, or check its keys."
        )


def _warn_of_idle_transfers(case: Case) -> None:
    firm, settings = case.firm, case.draft.settings
    if settings.text(schema.TRANSFERS) == schema.TransferPool.NONE:
        return
    if not firm.pools:
        text = f"Transfers is {settings.text(schema.TRANSFERS)}, but that leaves no practice another to move people to."
        case.problems.warn(settings.cells[schema.TRANSFERS], text)
    elif not firm.takes_transfers.any():
        text = "Nobody moves to a place with a blank Transfer cost, and all are blank. Type one on Costs: 0 if it is free."
        case.problems.warn(settings.cells[schema.TRANSFERS], text)


def _warn_of_few_working_hours(case: Case) -> None:
    firm = case.firm
    for place, words in case.faults(
        (firm.working_hours > 0) & (firm.working_hours < firm.hours_per_head),
        schema.WORKING_HOURS,
    ):
        text = f"{words} works {case.value(schema.WORKING_HOURS, place)} hours and bills {firm.hours_per_head[place]:,.0f}."
        case.problems.warn(
            case.cell(schema.WORKING_HOURS, place), f"{text} Type a whole year's hours."
        )


def _warn_of_huge_overheads(case: Case) -> None:
    firm = case.firm
    for place, _ in case.faults(
        (firm.overheads > firm.max_income.sum(axis=0))[None, None], schema.AMOUNT
    ):
        text = f"The overheads of {firm.years[place[2]]} are more than all its Max income. Check the amount's unit."
        case.problems.warn(case.cell(schema.AMOUNT, place), text)


MOVE_CHECKS = (
    _check_whole_moves,
    _check_leavers_are_there,
    _warn_of_idle_transfers,
    _warn_of_few_working_hours,
    _warn_of_huge_overheads,
)
