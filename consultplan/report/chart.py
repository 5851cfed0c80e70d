"""A chart, and the parts that all charts share."""

from __future__ import annotations

import io
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from . import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

WIDTH, HEIGHT = 440, 240  # points
SIGNATURE = "consultplan"
_DOTS_PER_INCH = 132
_LOOK: Any = {
    "text.parse_math": False,  # a $ in a name is text
    "text.usetex": False,
    "font.family": "DejaVu Sans",
    "font.size": 8.5,
    "text.color": style.INK,
    "axes.edgecolor": style.RULE,
    "axes.labelcolor": style.GREY,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": style.TINT,
    "xtick.major.size": 0,
    "ytick.major.size": 0,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "legend.handlelength": 1.1,
    "legend.columnspacing": 1.1,
    "legend.handletextpad": 0.5,
}


@dataclass(frozen=True)
class Chart:
    title: str
    draw: Callable[[Axes], None]
    height: int = HEIGHT
    width: int = WIDTH

    @cached_property
    def png(self) -> bytes:
        import matplotlib
        from matplotlib.figure import Figure

        picture = io.BytesIO()
        with matplotlib.rc_context(_LOOK), warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of a glyph that the font lacks
            figure = Figure((self.width / 72, self.height / 72), dpi=_DOTS_PER_INCH, layout="constrained")
            figure.suptitle(self.title, x=0.012, ha="left", size=10.5, weight="bold", color=style.NAVY)
            self.draw(figure.add_subplot())
            figure.savefig(picture, format="png", metadata={"Software": SIGNATURE}, pil_kwargs={"compress_level": 3})
        return picture.getvalue()


def height_for(rows: int) -> int:
    """Tall enough for a readable label on each row."""
    return max(HEIGHT, 90 + 14 * rows)


def short(name: str, most: int = 26) -> str:
    """Names that are too long differ at either end, so the middle goes."""
    return name if len(name) <= most else f"{name[: most - 10]}…{name[-9:]}"


def scaled(values: Any, unit: str) -> tuple[float, str]:
    """What to divide by for short numbers, and the axis label that says so."""
    largest = float(np.nanmax(np.abs(values), initial=0))
    size, word = next(
        (one for one in ((1e9, "billions"), (1e6, "millions"), (1e3, "thousands")) if largest >= 5 * one[0]), (1.0, "")
    )
    return size, ", ".join(filter(None, [unit, word]))


def value_axis(axes: Axes, which: str, label: str) -> None:
    axis = axes.yaxis if which == "y" else axes.xaxis
    axis.set_major_formatter(lambda value, _: f"{round(value, 6) + 0:,.10g}")
    axis.set_label_text(label)
    axis.grid(True)
    axes.locator_params(axis="y" if which == "y" else "x", nbins=5)


def year_axis(axes: Axes, labels: Sequence[object]) -> None:
    step = -(-len(labels) // 10)
    axes.set_xticks(range(0, len(labels), step), [str(label) for label in labels[::step]])


def name_axis(axes: Axes, names: Iterable[str]) -> None:
    """A row for each name, the first on top."""
    labels = [short(name) for name in names]
    axes.set_yticks(range(len(labels)), labels)
    axes.set_ylim(len(labels) - 0.4, -0.6)


def legend(axes: Axes, most_columns: int = 6) -> None:
    handles, labels = axes.get_legend_handles_labels()
    columns = max(min(most_columns, len(labels), 88 // (max(map(len, labels), default=0) + 3)), 1)
    figure: Any = axes.figure
    figure.legend(handles, labels, loc="outside lower center", ncols=columns)


def grouped_bars(axes: Axes, series: dict[str, Any], colours: Sequence[str]) -> None:
    width = 0.8 / len(series)
    for index, (label, values) in enumerate(series.items()):
        places = np.arange(len(values)) - 0.4 + width * (index + 0.5)
        axes.bar(places, values, 0.92 * width, label=label, color=colours[index])


def stacked_rows(axes: Axes, series: dict[str, Any]) -> None:
    """Gains stack to the right of zero and losses to the left."""
    gains = losses = np.zeros(len(next(iter(series.values()))))
    for (label, values), colour in zip(series.items(), style.SERIES, strict=False):
        axes.barh(range(len(values)), values, 0.66, np.where(values < 0, losses, gains), label=label, color=colour)
        gains, losses = gains + np.maximum(values, 0), losses + np.minimum(values, 0)
    axes.use_sticky_edges = False
    if not losses.any():
        axes.set_xlim(0, 1.04 * gains.max() or 1)
