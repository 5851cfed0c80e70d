"""A message or a question in Excel's own box."""

from __future__ import annotations

from typing import Any

from ..safe_xlwings import mac_back_end
from .refusals import Patience

_TITLE = "consultplan"


def show_message(app: Any, text: str, patiently: Patience) -> None:
    patiently(
        lambda: (
            _on_mac(app, text, "OK") if patiently.is_mac else app.alert(text, _TITLE)
        )
    )


def ask(app: Any, question: str, patiently: Patience) -> bool:
    if patiently.is_mac:
        return patiently(lambda: _on_mac(app, question, ["No", "Yes"])) == "Yes"
    return bool(patiently(lambda: app.alert(question, _TITLE, "yes_no")) == "yes")


def _on_mac(app: Any, text: str, buttons: str | list[str]) -> str:
    """With no timeout. xlwings' own box gives up on a user after a minute, which looks like a busy Excel."""
    back_end = mac_back_end()
    additions = back_end.osax.OSAX(pid=app.pid)
    additions.activate()
    answer = additions.display_alert(
        _TITLE, message=text, buttons=buttons, as_=back_end.kw.informational, timeout=0
    )
    return str(answer[back_end.kw.button_returned])
