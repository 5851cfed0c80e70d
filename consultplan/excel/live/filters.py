"""Excel writes and clears only the rows that a filter shows, and repeats a block's first row in them."""

from __future__ import annotations

from typing import Any

from .refusals import optional


def show_all_rows(target: Any, is_mac: bool) -> None:
    """The sheet's own command reaches a table's filter only while the selection is in it, so each is asked too."""
    with optional("clearing a table's filter"):
        for table in target.tables:
            if table.show_autofilter:
                table.show_autofilter = False
                table.show_autofilter = True
    with optional("clearing a sheet's filter"):
        if is_mac and target.api.filter_mode.get() is True:
            target.api.show_all_data()
        elif not is_mac and target.api.FilterMode:
            target.api.ShowAllData()
