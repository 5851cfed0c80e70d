"""Installed fonts for the letters that the usual one lacks."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path

USUAL = "DejaVu Sans"
_SURELY_THERE = "\u024f"  # Latin, up to here


def usual_font(bold: bool = False) -> str:
    import matplotlib

    return str(
        Path(
            matplotlib.get_data_path(),
            "fonts",
            "ttf",
            "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf",
        )
    )


def lacking(text: str) -> set[str]:
    unusual = {
        letter for letter in text if letter > _SURELY_THERE and letter not in "–−“”…€≈"
    }
    return unusual - _letters_of(usual_font()) if unusual else unusual


def font_with(
    letter: str, is_usable: Callable[[str], bool] = bool
) -> tuple[str, str] | None:
    """Its name and its file."""
    return next(
        (
            (name, file)
            for name, file in _installed()
            if letter in _letters_of(file) and is_usable(file)
        ),
        None,
    )


def warning_for(text: str, is_usable: Callable[[str], bool] = bool) -> str:
    absent = "".join(
        sorted(letter for letter in lacking(text) if not font_with(letter, is_usable))
    )
    advice = "They show as boxes in charts or the PDF, until a TrueType font for that script is installed."
    return (
        f"No installed font has these letters: {absent[:12]}. {advice}"
        if absent
        else ""
    )


@cache
def _installed() -> list[tuple[str, str]]:
    """Plain sans-serif faces first. Last Resort has a placeholder for every letter."""
    from matplotlib.font_manager import fontManager

    fonts = [
        one for one in fontManager.ttflist if "last resort" not in one.name.lower()
    ]
    fonts.sort(
        key=lambda one: (
            one.style != "normal",
            one.weight != 400,
            "sans" not in one.name.lower(),
            one.name,
        )
    )
    return list(dict.fromkeys((one.name, one.fname) for one in fonts))


@cache
def _letters_of(file: str) -> frozenset[str]:
    from matplotlib.ft2font import FT2Font

    with suppress(
        OSError, RuntimeError
    ):  # removed since matplotlib listed it, or damaged
        font = FT2Font(file)
        return frozenset(map(chr, font.get_charmap())) if font.scalable else frozenset()
    return frozenset()
