"""A parameter is a column or a setting that a scenario can change."""

from __future__ import annotations

from . import tabs
from .firm_columns import LEVEL
from .plan_columns import AMOUNT
from .settings import RUN_SETTINGS, SCENARIO_SETTINGS, SETTING_ROWS
from .types import Column, Kind, Tab

# Nobody types this one. The Own plan tab acts as a change to it, so that scenarios
# inherit its numbers like any other change.
OWN_NUMBERS = Column(
    name="Numbers from the Own plan tab",
    kind=Kind.NAME,
    unit="",
    help="",
)

_TABS_OF_PARAMETERS = (
    tabs.LEVERS,
    tabs.GRADES,
    tabs.PYRAMID,
    tabs.DEMAND,
    tabs.TEAM_MIX,
    tabs.RATES,
    tabs.COSTS,
    tabs.LIMITS,
    tabs.KNOWN_MOVES,
)


def _parameters() -> dict[Column, Tab]:
    parameters = {}
    for tab in _TABS_OF_PARAMETERS:
        for column in tab.values:
            if column is not LEVEL:
                parameters[column] = tab
    parameters[AMOUNT] = tabs.OVERHEADS
    for setting in (*SETTING_ROWS, *SCENARIO_SETTINGS):
        if setting not in RUN_SETTINGS:
            parameters[setting] = tabs.SETTINGS
    return parameters


# The tab of each parameter, in the order of the drop-down list on the Scenarios tab.
PARAMETERS = _parameters()

# For a heading that arrives as text, such as from a cell. No two parameters share one.
PARAMETER_BY_NAME = {column.name: column for column in PARAMETERS}
