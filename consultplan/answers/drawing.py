"""Draws many charts at once, on every core."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from operator import attrgetter

from ..parallel import Crew, outcomes
from ..report.blocks import Page
from ..solving import Tell

# Fewer charts than this are drawn in about the time that a process takes to start.
_WORTH_PROCESSES = 24
_PRELOAD = f"{__package__}.preload"


def get_ready_to_draw(crew: Crew) -> None:
    """Have a side process load matplotlib while this one solves.

    Loading it takes as long as drawing one plan's charts.
    """
    crew.for_tasks(2, _PRELOAD, worth_starting="matplotlib" not in sys.modules)


def draw_charts(pages: Iterable[Page], crew: Crew, tell: Tell) -> None:
    """Draw the pages' charts ahead of the layout, which would draw each in turn."""
    # `Chart.png` is a cached property, which keeps its value among the chart's `vars`.
    charts = []
    for page in pages:
        charts += [chart for chart in page.charts if "png" not in vars(chart)]
    pictures = outcomes(
        crew,
        attrgetter("png"),
        charts,
        needs=_PRELOAD,
        worth_starting=len(charts) >= _WORTH_PROCESSES,
    )
    for done, (chart, png) in enumerate(zip(charts, pictures, strict=True), 1):
        vars(chart)["png"] = png
        tell("Drawing the charts", done / len(charts))
