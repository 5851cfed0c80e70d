"""Finds installed fonts for the letters that the usual one lacks.

Matplotlib takes a while to load, so it is imported only where it is needed.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from matplotlib.font_manager import FontEntry

USUAL = "DejaVu Sans"
# The usual font is known to have all the Latin letters, and these signs.
_LAST_LATIN_LETTER = "\u024f"
_USUAL_SIGNS = "–−“”…€≈"
_REGULAR_WEIGHT = 400
_MOST_LETTERS_NAMED = 12


class InstalledFont(NamedTuple):
    """A font on this computer has the name of its family, and a file."""

    name: str
    file: str


def usual_font(bold: bool = False) -> str:
    """Return the file of the usual font, which comes with Matplotlib."""
    import matplotlib

    name = "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"
    return str(Path(matplotlib.get_data_path(), "fonts", "ttf", name))


def lacking(text: str) -> set[str]:
    """Return the letters of a text that the usual font doesn't have."""
    unusual = {
        letter
        for letter in text
        if letter > _LAST_LATIN_LETTER and letter not in _USUAL_SIGNS
    }
    if not unusual:
        return set()  # This spares loading the font.
    return unusual - _letters_of(usual_font())


def font_with(
    letter: str, is_usable: Callable[[str], bool] = bool
) -> InstalledFont | None:
    """Return the plainest font that has a letter and whose file `is_usable`, if any."""
    for font in _installed():
        if letter in _letters_of(font.file) and is_usable(font.file):
            return font
    return None


def warning_for(text: str, is_usable: Callable[[str], bool] = bool) -> str:
    """Return a warning of the letters that no usable font has, or "" if it is none."""
    absent = [letter for letter in lacking(text) if not font_with(letter, is_usable)]
    if not absent:
        return ""
    letters = "".join(sorted(absent)[:_MOST_LETTERS_NAMED])
    return (
        f"No installed font has these letters: {letters}. They show as boxes in charts "
        "or the PDF, until a TrueType font for that script is installed."
    )


@cache
def _installed() -> list[InstalledFont]:
    """Return the fonts on this computer, with plain sans-serif faces first."""
    from matplotlib.font_manager import fontManager

    # Last Resort has only a placeholder for every letter.
    entries = [
        entry
        for entry in fontManager.ttflist
        if "last resort" not in entry.name.lower()
    ]
    entries.sort(key=_plainest_first)
    fonts = [InstalledFont(entry.name, entry.fname) for entry in entries]
    return list(dict.fromkeys(fonts))


def _plainest_first(entry: FontEntry) -> tuple[bool, bool, bool, str]:
    return (
        entry.style != "normal",
        entry.weight != _REGULAR_WEIGHT,
        "sans" not in entry.name.lower(),
        entry.name,
    )


@cache
def _letters_of(file: str) -> frozenset[str]:
    """Return the letters that a font can draw at any size."""
    from matplotlib.ft2font import FT2Font

    # The file may be damaged, or have been removed since Matplotlib listed it.
    with suppress(OSError, RuntimeError):
        font = FT2Font(file)
        if font.scalable:
            return frozenset(map(chr, font.get_charmap()))
    return frozenset()
