"""Adds and removes our charts in open Excel. Any other picture is the user's.

Pictures are reached by name, as on a Mac one from the list is only a position.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...system.folders import scratch_folder
from ..book import PICTURE_PREFIX, Picture, is_chart_name, single_cell
from .reading import area_of
from .refusals import Patience


def remove_charts(target: Any) -> list[str]:
    """Remove our charts from a sheet, and return the names of the user's pictures."""
    pictures = target.pictures
    names = [picture.name for picture in pictures]
    for name in names:
        if is_chart_name(name):
            pictures[name].delete()
    return [name for name in names if not is_chart_name(name)]


def add_charts(
    target: Any,
    charts: Sequence[Picture],
    users_pictures: list[str],
    patiently: Patience,
) -> None:
    """Add charts to a sheet. `users_pictures` names those that are there already."""
    if not charts:
        return
    pictures = patiently(lambda: target.pictures)
    top_by_row: dict[int, float] = {}
    with scratch_folder() as folder:
        for number, chart in enumerate(charts, 1):
            file = folder / f"{number}.png"
            file.write_bytes(chart.png)
            if chart.row not in top_by_row:
                top_by_row[chart.row] = patiently(_top_of, target, chart.row)
            placing = _Placing(
                pictures=pictures,
                chart=chart,
                file=file,
                top=top_by_row[chart.row],
                name=f"{PICTURE_PREFIX}{number}",
                users_pictures=users_pictures,
            )
            patiently(placing.add)


def _top_of(target: Any, row: int) -> float:
    return float(area_of(target, single_cell(row, 0)).top)


@dataclass
class _Placing:
    """This adds one chart, in a way that is safe to repeat."""

    pictures: Any
    chart: Picture
    file: Path
    top: float
    name: str
    users_pictures: list[str]
    has_tried: bool = False

    def add(self) -> None:
        if self.has_tried:
            self._remove_half_made()
        self.has_tried = True
        picture = self.pictures.add(
            str(self.file),
            left=self.chart.left or 1,  # xlwings takes a left of 0 for none at all.
            top=self.top,
            width=self.chart.width,
            height=self.chart.height,
        )
        # This goes past xlwings' check that the name is free, which takes three calls.
        picture.impl.name = self.name

    def _remove_half_made(self) -> None:
        """Remove what an earlier try left when Excel turned busy halfway."""
        names = [picture.name for picture in self.pictures]
        for name in names:
            is_known = name in self.users_pictures or is_chart_name(name)
            may_be_this_chart = name == self.name or not is_known
            if may_be_this_chart and self._has_the_charts_size(name):
                self.pictures[name].delete()

    def _has_the_charts_size(self, name: str) -> bool:
        width: int = round(self.pictures[name].width)
        height: int = round(self.pictures[name].height)
        return width == self.chart.width and height == self.chart.height
