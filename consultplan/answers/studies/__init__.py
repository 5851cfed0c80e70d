"""The one table of studies. Buttons, commands, sheets and the report all read it."""

from __future__ import annotations

from typing import Any

from . import if_wrong, pyramid_price, risk, sensitivity
from .risk_page import risk_page
from .study import Study

PYRAMID_PRICE = Study(
    title="Pyramid price",
    button="Price the pyramid",
    command="pyramid",
    find=pyramid_price.find,
    page=pyramid_price.page,
    stamp=pyramid_price.stamp,
)
SENSITIVITY = Study(
    title="Sensitivity",
    button="What matters most",
    command="sensitivity",
    find=sensitivity.find,
    page=sensitivity.page,
    stamp=sensitivity.stamp,
)
RISK = Study(
    title="Risk",
    button="Risk",
    command="risk",
    find=risk.find,
    page=risk_page,
    stamp=risk.stamp,
    is_stored=False,
    is_in_short_report=True,
)
IF_WRONG = Study(
    title=if_wrong.TITLE,
    button=if_wrong.TITLE,
    command="if-wrong",
    find=if_wrong.find,
    page=if_wrong.page,
    stamp=if_wrong.stamp,
    is_of_base=True,
    is_in_short_report=True,
)

# They stand in this order among the buttons and in the report.
STUDIES: tuple[Study[Any], ...] = (PYRAMID_PRICE, SENSITIVITY, RISK, IF_WRONG)
