"""The kinds of limit are the headings that users type under, and their traits."""

import numpy as np
import pytest

from consultplan import schema
from consultplan.model import limits
from consultplan.model.flows import play
from consultplan.model.futures import play_futures
from consultplan.model.limits import LIMITS_TAB_KINDS, OWN_PLAN_KINDS, LimitKind
from consultplan.model.moves import DISMISSED, no_moves

from ..support.futures import firm_with, with_work_for
from ..support.random_firms import with_limit


@pytest.mark.parametrize(
    ("tab", "kinds"),
    [(schema.LIMITS, LIMITS_TAB_KINDS), (schema.OWN_PLAN, OWN_PLAN_KINDS)],
    ids=["Limits", "Own plan"],
)
def test_the_kinds_are_the_value_columns_of_their_tab(tab, kinds):
    keys = {key.name for key in schema.KEYS}

    headings = {column.name for column in tab.columns} - keys

    assert headings == {kind.value for kind in kinds}


@pytest.mark.parametrize("kind", LimitKind)
def test_a_kind_is_a_minimum_if_its_heading_says_so(kind):
    assert kind.is_minimum == kind.value.startswith("Min ")


@pytest.fixture
def min_dismissals(monkeypatch):
    """Return a kind that is a minimum on dismissals, which no tab has a column for."""
    kind = LimitKind.MAX_DISMISSALS
    traits = limits._TRAITS[kind]._replace(is_minimum=True)
    monkeypatch.setitem(limits._TRAITS, kind, traits)
    return kind


def test_a_minimum_on_dismissals_asks_for_no_headcount(min_dismissals):
    firm = with_work_for(firm_with([10], years=1), at_least=0, at_most=4)

    limited = with_limit(firm, min_dismissals, 6)

    assert limited.fewest_needed.item() == 0


def test_a_minimum_on_dismissals_caps_none_in_a_future(min_dismissals):
    firm = with_work_for(firm_with([10], years=1), at_least=0, at_most=4)
    moves = no_moves(*firm.shape)
    moves[:, DISMISSED] = 6
    plan = play(firm, moves)
    limited = with_limit(firm, min_dismissals, 1)
    as_forecast = np.ones((1, 1, 1))

    free = play_futures(firm, plan, as_forecast, True, np.random.default_rng(0))
    held = play_futures(limited, plan, as_forecast, True, np.random.default_rng(0))

    assert held.profit == pytest.approx(free.profit)
