"""Defines a chart, and the parts that all charts share. Lengths are in points.

Matplotlib takes a while to load, so it is imported only where it is needed.
"""

from __future__ import annotations

import io
import math
import threading
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from ...money import decimals_for
from .. import style
from . import fonts

if TYPE_CHECKING:
    from matplotlib.axes import Axes

WIDTH = 440
HEIGHT = 240
# Each picture names this as its software, within so many bytes of its start.
SIGNATURE = "consultplan"
SIGNED_WITHIN = 200

_POINTS_PER_INCH = 72
_DOTS_PER_INCH = 132
_YEAR_WIDTH = 41
_LEGEND_LETTER_WIDTH = 5.2
_LEGEND_ROW_HEIGHT = 12.5
_AXIS_LABEL_HEIGHT = 14
_SCALES = {"trillions": 1e12, "billions": 1e9, "millions": 1e6, "thousands": 1e3}
_LOOK: Any = {
    # A $ in a name is text.
    "text.parse_math": False,
    "text.usetex": False,
    # Hinting takes a fifth of the time, and a sheet scales the picture anyway.
    "text.hinting": "no_hinting",
    # Without this, room is worked out for a title that isn't there.
    "axes.titley": 1,
    "font.family": fonts.USUAL,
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
# Matplotlib's settings are global, so one thread draws at a time.
_drawing = threading.Lock()


@dataclass(frozen=True)
class Chart:
    """A chart has a title, and a function that draws it once its picture is needed.

    Charts travel to other processes by `pickle`, so `draw` can't be a lambda.
    """

    title: str
    draw: Callable[[Axes], None]
    height: int = HEIGHT
    width: int = WIDTH

    @property
    def across(self) -> int:
        """Return how many like it fit in a row, which holds two of the usual width."""
        return max(2 * WIDTH // self.width, 1)

    @cached_property
    def png(self) -> bytes:
        """Return the chart as a PNG file that bears our signature."""
        import matplotlib
        from PIL import Image
        from PIL.PngImagePlugin import PngInfo

        with _drawing, matplotlib.rc_context(_LOOK), warnings.catch_warnings():
            # Matplotlib warns of each letter that the font lacks.
            warnings.simplefilter("ignore")
            image = Image.fromarray(self._pixels()).convert("RGB")
        signature = PngInfo()
        signature.add_text("Software", SIGNATURE)
        file = io.BytesIO()
        dpi = (_DOTS_PER_INCH, _DOTS_PER_INCH)
        image.save(file, "png", pnginfo=signature, compress_level=1, dpi=dpi)
        return file.getvalue()

    def _pixels(self) -> Any:
        """Draw the chart, and return pixels that last until the next chart is drawn."""
        from matplotlib.figure import Figure

        inches = (self.width / _POINTS_PER_INCH, self.height / _POINTS_PER_INCH)
        figure = Figure(inches, dpi=_DOTS_PER_INCH)
        canvas = _canvas_for(self.width, self.height)
        canvas.figure = figure
        figure.set_canvas(canvas)
        figure.suptitle(
            self.title,
            x=0.012,
            y=1 - 5 / self.height,
            ha="left",
            size=10.5,
            weight="bold",
            color=style.NAVY,
        )
        axes = figure.add_subplot()
        self.draw(axes)
        _add_fonts(axes)
        self._fit(axes)
        canvas.draw()
        return np.asarray(canvas.buffer_rgba())

    def _fit(self, axes: Axes) -> None:
        """Set the margins from the labels. Matplotlib's own layout would draw twice."""
        figure: Any = axes.figure
        figure.subplots_adjust(
            left=_left_margin(axes) / self.width,
            bottom=min(_bottom_margin(axes) / self.height, 0.6),
            right=1 - _right_margin(axes) / self.width,
            top=1 - 25 / self.height,
        )
        box = axes.get_position()
        middle_x = (box.x0 + box.x1) / 2
        middle_y = (box.y0 + box.y1) / 2
        at_the_left = _AXIS_LABEL_HEIGHT / self.width
        below_the_ticks = box.y0 - 16 / self.height
        axes.yaxis.set_label_coords(at_the_left, middle_y, figure.transFigure)
        axes.xaxis.set_label_coords(middle_x, below_the_ticks, figure.transFigure)


def is_signed(png: bytes) -> bool:
    """Return whether a picture is a chart of ours, whatever it has been named."""
    return SIGNATURE.encode() in png[:SIGNED_WITHIN]


@lru_cache(8)
def _canvas_for(width: int, height: int) -> Any:
    """Return the canvas that charts of a size share. It remembers each text's size."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    return FigureCanvasAgg()


def _add_fonts(axes: Axes) -> None:
    """Give each text further fonts, for any letters that the usual one lacks."""
    figure: Any = axes.figure
    texts = [*figure.texts, *axes.texts]
    for figure_legend in figure.legends:
        texts += figure_legend.texts
    for axis in (axes.xaxis, axes.yaxis):
        texts += [axis.label, *axis.get_majorticklabels()]
    for text in texts:
        families = set()
        for letter in fonts.lacking(text.get_text()):
            if font := fonts.font_with(letter):
                families.add(font.name)
        if families:
            text.set_fontfamily([fonts.USUAL, *sorted(families)])


def _left_margin(axes: Axes) -> float:
    margin = _widest(axes.get_yticklabels()) + 10
    if axes.get_ylabel():
        margin += _AXIS_LABEL_HEIGHT
    return margin


def _right_margin(axes: Axes) -> float:
    """Return the right margin, with room for any labels that stand outside the axes."""
    outside = [
        text for text in axes.texts if getattr(text, "anncoords", "") == "axes fraction"
    ]
    margin = 12.0
    if label_width := _widest(outside):
        margin += label_width + 18
    return margin


def _bottom_margin(axes: Axes) -> float:
    figure: Any = axes.figure
    legend_rows = sum(math.ceil(len(key.texts) / key._ncols) for key in figure.legends)
    margin = 18.0
    if axes.get_xlabel():
        margin += _AXIS_LABEL_HEIGHT
    if legend_rows:
        margin += _LEGEND_ROW_HEIGHT * legend_rows + 6
    return margin


def _widest(texts: Iterable[Any]) -> float:
    """Return the width of the widest of Matplotlib's texts, or 0 if there are none."""
    from matplotlib.textpath import text_to_path

    widest = 0.0
    for text in texts:
        width, _, _ = text_to_path.get_text_width_height_descent(
            text.get_text(), text.get_fontproperties(), ismath=False
        )
        widest = max(widest, float(width))
    return widest


def height_for(rows: int) -> int:
    """Return a height that leaves room for a readable label on each row."""
    return max(HEIGHT, 90 + 14 * rows)


def shortened(name: str, most: int = 28) -> str:
    """Shorten a name to `most` letters. Names differ at the ends, so cut the middle."""
    if len(name) <= most:
        return name
    return f"{name[: most - 10]}…{name[-9:]}"


def scaled(values: Any, unit: str) -> tuple[float, str]:
    """Return what to divide by for short numbers, and the axis label that says so."""
    largest = _largest(values)
    for word, size in _SCALES.items():
        if largest >= 5 * size:
            label = f"{unit}, {word}" if unit else word
            return size, label
    return 1.0, unit


def labelled(values: Any, signed: bool = False) -> list[str]:
    """Return numbers to stand on bars: three digits for the largest, and a decimal."""
    decimals = max(decimals_for(_largest(values)) - 1, 1)
    sign = "+" if signed else ""
    return [f"{value:{sign}z,.{decimals}f}" for value in values]


def _largest(values: Any) -> float:
    return float(np.nanmax(np.abs(values), initial=0))


def value_axis(axes: Axes, which: Literal["x", "y"], label: str) -> None:
    """Make one axis that of the values, with a label, a grid and a few ticks."""
    axis = axes.yaxis if which == "y" else axes.xaxis
    axis.set_major_formatter(_tick_label)
    axis.set_label_text(label)
    axis.grid(visible=True)
    axes.locator_params(axis=which, nbins=5)


def _tick_label(value: float, _position: float) -> str:
    # Adding 0 takes the sign off a negative zero.
    return f"{round(value, 6) + 0:,.10g}"


def year_axis(axes: Axes, labels: Sequence[object]) -> None:
    """Label the x axis with years, and skip some at even steps if they don't fit."""
    labels_that_fit = int(_width_of(axes) / _YEAR_WIDTH)
    step = math.ceil(len(labels) / labels_that_fit)
    shown = [str(label) for label in labels[::step]]
    axes.set_xticks(range(0, len(labels), step), shown)


def name_axis(axes: Axes, names: Iterable[str]) -> None:
    """Give the y axis a row for each name, with the first on top."""
    labels = [shortened(name) for name in names]
    axes.set_yticks(range(len(labels)), labels)
    axes.set_ylim(len(labels) - 0.4, -0.6)


def legend(axes: Axes) -> None:
    """Put a legend below the chart, if anything in it has a label."""
    handles, labels = axes.get_legend_handles_labels()
    if not labels:
        return
    letters_in_a_row = int(_width_of(axes) / _LEGEND_LETTER_WIDTH)
    # Each entry takes a few letters more, for its swatch and the gap.
    if sum(len(label) + 5 for label in labels) < 1.07 * letters_in_a_row:
        rows = 1
    else:
        widest_entry = max(map(len, labels)) + 4
        most_columns = max(letters_in_a_row // widest_entry, 1)
        rows = math.ceil(len(labels) / most_columns)
    columns = math.ceil(len(labels) / rows)
    figure: Any = axes.figure
    figure.legend(handles, labels, loc="lower center", ncols=columns, borderaxespad=0.1)


def _width_of(axes: Axes) -> float:
    """Return the width of the whole chart that these axes are in."""
    figure: Any = axes.figure
    return float(figure.get_figwidth() * _POINTS_PER_INCH)


def stacked_bars(
    axes: Axes,
    series: Iterable[tuple[str, Any, Any]],
    width: float = 0.6,
    shift: float = 0,
) -> None:
    """Stack series, each a label, values and a colour, as upright bars.

    The bars stand at 0, 1, 2 and so on, plus `shift`. A series of zeros is left out.
    """
    from matplotlib.collections import PolyCollection

    base: Any = 0
    for label, values, colour in series:
        if not _shows(values):
            continue
        left = np.arange(len(values)) + shift - width / 2
        right = left + width
        low = base + 0 * values  # This gives the first base a value for each bar.
        high = base + values
        corners = np.array([[left, low], [left, high], [right, high], [right, low]])
        corners_by_bar = list(corners.transpose(2, 0, 1))
        # One shape for a whole series draws far faster than `Axes.bar` does.
        bars = PolyCollection(
            corners_by_bar, facecolors=colour, linewidths=0, label=label
        )
        bars.sticky_edges.y.append(0)
        axes.add_collection(bars)
        base = high
    axes.autoscale_view()


def stacked_rows(axes: Axes, series: dict[str, Any]) -> None:
    """Stack series by label as level bars: gains to the right of zero, losses left.

    A series of zeros is left out, and the others keep their colours.
    """
    rows = len(next(iter(series.values())))
    gains = np.zeros(rows)
    losses = np.zeros(rows)
    for (label, values), colour in zip(series.items(), style.PARTS, strict=False):
        if not _shows(values):
            continue
        start = np.where(values < 0, losses, gains)
        axes.barh(
            range(rows), values, height=0.66, left=start, label=label, color=colour
        )
        gains = gains + np.maximum(values, 0)
        losses = losses + np.minimum(values, 0)
    axes.use_sticky_edges = False
    if not losses.any():
        axes.set_xlim(0, 1.04 * gains.max() or 1)


def _shows(values: Any) -> bool:
    """Return whether a series is anything but zero throughout."""
    return bool(np.abs(values).max() > 1e-9)
