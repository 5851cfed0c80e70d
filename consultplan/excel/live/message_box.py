"""Shows a message or asks a question in Excel's own box."""

from __future__ import annotations

from typing import Any

from ..safe_xlwings import mac_back_end
from .refusals import Patience

_TITLE = "consultplan"


def show_message(app: Any, text: str, patiently: Patience) -> None:
    """Show a message, and wait until the user has dismissed it."""
    if patiently.is_mac:
        patiently(_alert_on_mac, app, text, buttons="OK")
    else:
        patiently(app.alert, text, _TITLE)


def ask(app: Any, question: str, patiently: Patience) -> bool:
    """Ask a question, and return whether the answer is yes."""
    if patiently.is_mac:
        return patiently(_alert_on_mac, app, question, buttons=["No", "Yes"]) == "Yes"
    answer: str = patiently(app.alert, question, _TITLE, buttons="yes_no")
    return answer == "yes"


def _alert_on_mac(app: Any, text: str, buttons: str | list[str]) -> str:
    """Show a box with no timeout, and return the button that was chosen.

    xlwings' own box gives up on a user after a minute, which looks like a busy Excel.
    """
    back_end = mac_back_end()
    additions = back_end.osax.OSAX(pid=app.pid)
    additions.activate()
    answer = additions.display_alert(
        _TITLE, message=text, buttons=buttons, as_=back_end.kw.informational, timeout=0
    )
    return str(answer[back_end.kw.button_returned])
