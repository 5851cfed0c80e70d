"""Our charts on a sheet of the open workbook. Any other picture there is the user's."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from ...system.folders import scratch_folder
from ..book import PICTURE_PREFIX, Picture, is_chart_name
from .reading import area_of
from .refusals import Patience


def remove_charts(target: Any) -> list[str]:
    """Returns the names of the user's pictures. By name: on a Mac a picture from the list is only a position."""
    pictures = target.pictures
    names = [picture.name for picture in pictures]
    for name in filter(is_chart_name, names):
        pictures[name].delete()
    return [name for name in names if not is_chart_name(name)]


def add_charts(
    target: Any, charts: Sequence[Picture], others: list[str], patiently: Patience
) -> None:
    tops: dict[int, float] = {}
    pictures = patiently(lambda: target.pictures) if charts else None
    with scratch_folder() as folder:
        for number, chart in enumerate(charts, 1):
            file = folder / f"{number}.png"
            file.write_bytes(chart.png)
            if chart.row not in tops:
                tops[chart.row] = patiently(partial(_top_of, target, chart.row))
            patiently(
                _Placing(
                    pictures,
                    chart,
                    file,
                    tops[chart.row],
                    f"{PICTURE_PREFIX}{number}",
                    others,
                )
            )


def _top_of(target: Any, row: int) -> float:
    return float(area_of(target, (row, 0, row, 0)).top)


@dataclass
class _Placing:
    """Adds one chart. If Excel turned busy halfway, the next try first removes what that left."""

    pictures: Any
    chart: Picture
    file: Path
    top: float
    name: str
    others: list[str]
    tried: bool = False

    def __call__(self) -> None:
        if self.tried:
            self._remove_half_made()
        self.tried = True
        size = {"width": self.chart.width, "height": self.chart.height}
        # xlwings takes a left of 0 for none at all.
        picture = self.pictures.add(
            str(self.file), left=self.chart.left or 1, top=self.top, **size
        )
        picture.impl.name = (
            self.name
        )  # past xlwings' check that the name is free, which takes three calls

    def _remove_half_made(self) -> None:
        pictures = self.pictures
        for name in [picture.name for picture in pictures]:
            is_new = name == self.name or not (
                name in self.others or is_chart_name(name)
            )
            if (
                is_new
                and (round(pictures[name].width), round(pictures[name].height))
                == self.chart[-2:]
            ):
                pictures[name].delete()
