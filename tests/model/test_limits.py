"""The kinds of limit are the headings that users type under."""

import pytest

from consultplan import schema
from consultplan.model.limits import LIMITS_TAB_KINDS, OWN_PLAN_KINDS, LimitKind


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
