"""Draws many charts at once, on every core."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from operator import attrgetter

from ..parallel import Crew, outcomes
from ..report.blocks import Page
from ..solving import Tell

_WORTH_PROCESSES = (
    24  # charts. Fewer are drawn in about the time that a process takes to start
)
_PRELOAD = f"{__package__}.preload"


def get_ready_to_draw(crew: Crew) -> None:
    """Loading matplotlib takes as long as one plan's charts, so a side process does it while this one solves."""
    crew.for_tasks(2, _PRELOAD, worth_starting="matplotlib" not in sys.modules)


def draw_charts(pages: Iterable[Page], crew: Crew, tell: Tell) -> None:
    """Ahead of the layout, which would otherwise draw each in turn."""
    charts = [
        chart for page in pages for chart in page.charts if "png" not in vars(chart)
    ]
    pictures = outcomes(
        crew, attrgetter("png"), charts, _PRELOAD, len(charts) >= _WORTH_PROCESSES
    )
    for done, (chart, png) in enumerate(zip(charts, pictures, strict=True), 1):
        vars(chart)["png"] = png  # where the cached property keeps it
        tell("Drawing the charts", done / len(charts))
