"""Progress, in Excel's status bar."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from .refusals import Patience, is_busy, optional

if TYPE_CHECKING:
    from ...solving import Tell

_LONGEST = 250


@contextmanager
def status_bar(app: Any, patiently: Patience) -> Iterator[Tell]:
    shown = ""

    def tell(text: str, done: float | None = None) -> None:
        nonlocal shown
        try:
            with optional("the status bar"):
                if text != shown:
                    app.status_bar = f"consultplan: {text}"[:_LONGEST]
            shown = text
        except Exception as error:  # the solve goes on meanwhile
            if is_busy(error) and patiently.is_mac:
                patiently.say_waiting()

    before = patiently(lambda: app.status_bar)
    try:
        yield tell
    finally:
        is_text = isinstance(before, str) and before.upper() != "FALSE"
        patiently(lambda: setattr(app, "status_bar", before if is_text else False))
