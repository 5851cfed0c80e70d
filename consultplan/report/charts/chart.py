"""A chart, and the parts that all charts share."""

from __future__ import annotations

import io
import threading
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from ...money import decimals_for
from .. import style
from . import fonts

if TYPE_CHECKING:
    from matplotlib.axes import Axes

WIDTH, HEIGHT = 440, 240  # points
SIGNATURE = "consultplan"
SIGNED_WITHIN = 200  # bytes from the start of a picture
_DOTS_PER_INCH = 132
_drawing = threading.Lock()  # matplotlib's settings are global
_LOOK: Any = {
    "text.parse_math": False,  # a $ in a name is text
    "text.usetex": False,
    "text.hinting": "no_hinting",  # it takes a fifth of the time, and a sheet scales the picture anyway
    "axes.titley": 1,  # or room is worked out for a title that isn't there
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


@dataclass(frozen=True)
class Chart:
    title: str
    draw: Callable[[Axes], None]
    height: int = HEIGHT
    width: int = WIDTH

    @property
    def across(self) -> int:
        """How many like it fit in a row."""
        return max(2 * WIDTH // self.width, 1)

    @cached_property
    def png(self) -> bytes:
        import matplotlib
        from matplotlib.figure import Figure
        from PIL import Image
        from PIL.PngImagePlugin import PngInfo

        picture = io.BytesIO()
        with _drawing, matplotlib.rc_context(_LOOK), warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of a glyph that the font lacks
            figure = Figure((self.width / 72, self.height / 72), dpi=_DOTS_PER_INCH)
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
            self.draw(axes := figure.add_subplot())
            _add_fonts(axes)
            self._fit(axes)
            canvas.draw()
            drawn = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
        signature = PngInfo()
        signature.add_text("Software", SIGNATURE)
        drawn.save(
            picture,
            "png",
            pnginfo=signature,
            compress_level=1,
            dpi=(_DOTS_PER_INCH, _DOTS_PER_INCH),
        )
        return picture.getvalue()

    def _fit(self, axes: Axes) -> None:
        """Margins from the lengths of the labels. Matplotlib's own layout would draw everything twice."""
        from matplotlib.textpath import text_to_path

        def widest(texts: Iterable[Any]) -> float:
            sizes = (
                text_to_path.get_text_width_height_descent(
                    one.get_text(), one.get_fontproperties(), False
                )
                for one in texts
            )
            return float(max((width for width, *_ in sizes), default=0))

        figure: Any = axes.figure
        legend_rows = sum(-(-len(one.texts) // one._ncols) for one in figure.legends)
        outside = widest(
            one
            for one in axes.texts
            if getattr(one, "anncoords", "") == "axes fraction"
        )
        left = widest(axes.get_yticklabels()) + 10 + 14 * bool(axes.get_ylabel())
        right = 12 + (outside + 18 if outside else 0)
        bottom = (
            18
            + 14 * bool(axes.get_xlabel())
            + 12.5 * legend_rows
            + 6 * bool(legend_rows)
        )
        width, height = self.width, self.height
        figure.subplots_adjust(
            left / width, min(bottom / height, 0.6), 1 - right / width, 1 - 25 / height
        )
        box = axes.get_position()
        axes.yaxis.set_label_coords(
            14 / width, (box.y0 + box.y1) / 2, figure.transFigure
        )
        axes.xaxis.set_label_coords(
            (box.x0 + box.x1) / 2, box.y0 - 16 / height, figure.transFigure
        )


def is_signed(png: bytes) -> bool:
    """Return whether a picture is a chart of ours, whatever it has been named."""
    return SIGNATURE.encode() in png[:SIGNED_WITHIN]


@lru_cache(8)
def _canvas_for(width: int, height: int) -> Any:
    """Charts of one size share it, as it remembers how large each text is."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    return FigureCanvasAgg()


def _add_fonts(axes: Axes) -> None:
    figure: Any = axes.figure
    texts = [
        *figure.texts,
        *axes.texts,
        *(one for key in figure.legends for one in key.texts),
    ]
    for axis in (axes.xaxis, axes.yaxis):
        texts += [axis.label, *axis.get_majorticklabels()]
    for text in texts:
        if found := sorted(
            {
                font[0]
                for font in map(fonts.font_with, fonts.lacking(text.get_text()))
                if font
            }
        ):
            text.set_fontfamily([fonts.USUAL, *found])


def height_for(rows: int) -> int:
    """Tall enough for a readable label on each row."""
    return max(HEIGHT, 90 + 14 * rows)


def short(name: str, most: int = 28) -> str:
    """Names that are too long differ at either end, so the middle goes."""
    return name if len(name) <= most else f"{name[: most - 10]}…{name[-9:]}"


def scaled(values: Any, unit: str) -> tuple[float, str]:
    """What to divide by for short numbers, and the axis label that says so."""
    largest = float(np.nanmax(np.abs(values), initial=0))
    size, word = next(
        (
            one
            for one in (
                (1e12, "trillions"),
                (1e9, "billions"),
                (1e6, "millions"),
                (1e3, "thousands"),
            )
            if largest >= 5 * one[0]
        ),
        (1.0, ""),
    )
    return size, ", ".join(filter(None, [unit, word]))


def value_axis(axes: Axes, which: str, label: str) -> None:
    axis = axes.yaxis if which == "y" else axes.xaxis
    axis.set_major_formatter(lambda value, _: f"{round(value, 6) + 0:,.10g}")
    axis.set_label_text(label)
    axis.grid(True)
    axes.locator_params(axis="y" if which == "y" else "x", nbins=5)


def year_axis(axes: Axes, labels: Sequence[object]) -> None:
    figure: Any = axes.figure
    step = -(
        -len(labels) // int(figure.get_figwidth() * 72 / 41)
    )  # a year needs so many points
    axes.set_xticks(
        range(0, len(labels), step), [str(label) for label in labels[::step]]
    )


def name_axis(axes: Axes, names: Iterable[str]) -> None:
    """A row for each name, the first on top."""
    labels = [short(name) for name in names]
    axes.set_yticks(range(len(labels)), labels)
    axes.set_ylim(len(labels) - 0.4, -0.6)


def legend(axes: Axes) -> None:
    handles, labels = axes.get_legend_handles_labels()
    if labels:
        figure: Any = axes.figure
        letters = int(figure.get_figwidth() * 72 / 5.2)  # that fit in a row
        rows = -(-len(labels) // max(letters // (max(map(len, labels)) + 4), 1))
        rows = 1 if sum(len(label) + 5 for label in labels) < 1.07 * letters else rows
        figure.legend(
            handles,
            labels,
            loc="lower center",
            ncols=-(-len(labels) // rows),
            borderaxespad=0.1,
        )


def labelled(values: Any, signed: bool = False) -> list[str]:
    """Numbers to stand on bars, with three digits for the largest."""
    decimals = max(decimals_for(float(np.nanmax(np.abs(values), initial=0))) - 1, 0)
    return [
        f"{value:{'+' if signed else ''}z,.{max(decimals, 1)}f}" for value in values
    ]


def _with_colours(series: dict[str, Any]) -> list[tuple[str, Any, str]]:
    """Without those that are zero throughout. The others keep their colours."""
    return [
        (*one, colour)
        for one, colour in zip(series.items(), style.PARTS, strict=False)
        if np.abs(one[1]).max() > 1e-9
    ]


def stacked_bars(
    axes: Axes,
    series: Iterable[tuple[str, Any, Any]],
    width: float = 0.6,
    shift: float = 0,
) -> None:
    """Each series is a label, values and a colour. One shape for each draws far faster than `Axes.bar` does."""
    from matplotlib.collections import PolyCollection

    base: Any = 0
    for label, values, colour in (one for one in series if np.abs(one[1]).max() > 1e-9):
        left, low, high = (
            np.arange(len(values)) + shift - width / 2,
            base + 0 * values,
            base + values,
        )
        corners = np.array(
            [[left, low], [left, high], [left + width, high], [left + width, low]]
        ).transpose(2, 0, 1)
        bars = PolyCollection(
            list(corners), facecolors=colour, linewidths=0, label=label
        )
        bars.sticky_edges.y.append(0)
        axes.add_collection(bars)
        base = high
    axes.autoscale_view()


def stacked_rows(axes: Axes, series: dict[str, Any]) -> None:
    """Gains stack to the right of zero and losses to the left."""
    gains = losses = np.zeros(len(next(iter(series.values()))))
    for label, values, colour in _with_colours(series):
        axes.barh(
            range(len(values)),
            values,
            0.66,
            np.where(values < 0, losses, gains),
            label=label,
            color=colour,
        )
        gains, losses = gains + np.maximum(values, 0), losses + np.minimum(values, 0)
    axes.use_sticky_edges = False
    if not losses.any():
        axes.set_xlim(0, 1.04 * gains.max() or 1)
