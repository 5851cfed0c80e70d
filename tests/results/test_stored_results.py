"""A result comes back from the stored JSON whole, whichever version wrote it."""

import json
from dataclasses import replace

import pytest

from consultplan.planning.run import Planning
from consultplan.results.solved_scenario import Basis
from consultplan.results.stored_results import result_from_json, result_to_json
from consultplan.results.totals import StaffingGain
from consultplan.solving import Message, MessageKind

from ..support.tabs import grids

BREACH = "This breaks Max hires = 12 for Researcher (Limits, row 2), with 15 in 2027."


@pytest.fixture
def result(tabs):
    """Return the small firm's solved Base."""
    (base,) = Planning(grids(tabs)).solve(["Base"])
    return base


def as_stored(result):
    """Return a result's JSON, as it is read back from a workbook."""
    return json.loads(json.dumps(result_to_json(result)))


def test_each_kind_of_message_is_kept(result):
    messages = tuple(Message(kind, "The same words.") for kind in MessageKind)
    result = replace(result, solution=replace(result.solution, messages=messages))

    read_back = result_from_json(as_stored(result))

    assert read_back.solution.messages == messages


@pytest.mark.parametrize(
    ("text", "explains_the_gap"),
    [
        ("The time limit of 60 seconds cut the search short.", True),
        ("The search stopped because it had stalled.", True),
        ("The search at the chosen levels was kept short.", True),
        (BREACH, False),
    ],
    ids=["time limit", "stalled", "kept short", "a grade called Researcher"],
)
def test_a_message_stored_without_a_kind_gets_one(result, text, explains_the_gap):
    stored = as_stored(result)
    stored["solution"]["messages"] = [text]
    del stored["solution"]["message_kinds"]

    (message,) = result_from_json(stored).solution.messages

    assert message.text == text
    assert message.explains_the_gap == explains_the_gap


def test_a_kind_from_a_later_version_is_shown_as_a_note(result):
    stored = as_stored(result)
    stored["solution"]["messages"] = [BREACH]
    stored["solution"]["message_kinds"] = ["not invented yet"]

    read_back = result_from_json(stored)

    assert read_back.solution.messages == (Message(MessageKind.NOTE, BREACH),)


def test_the_basis_is_stored_in_the_words_of_released_formats(result):
    basis = Basis(whole_teams=True, carries_remainders=True, look_ahead=2)

    stored = as_stored(replace(result, basis=basis))
    read_back = result_from_json(stored)

    assert stored["basis"] == "teams carried aheadahead"
    assert read_back.basis == basis


def test_a_staffing_gain_is_stored_under_the_keys_of_released_formats(result):
    gain = StaffingGain(on_average=1, in_a_bad_future=2, cost_if_the_forecast_holds=3)
    result = replace(result, totals=replace(result.totals, staffing_gain=gain))

    stored = as_stored(result)
    read_back = result_from_json(stored)

    assert stored["totals"]["chance_gain"] == 1
    assert stored["totals"]["chance_gain_low"] == 2
    assert stored["totals"]["chance_cost"] == 3
    assert read_back.totals.staffing_gain == gain
