"""This module finds the security policies that block the buttons, and their cures."""

from __future__ import annotations

import importlib
import plistlib
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

# A registry takes a key and a value's name. It returns the value, or None.
Registry = Callable[[str, str], object]

MAC_POLICIES = Path("/Library/Managed Preferences/com.microsoft.office.plist")
_BLOCKING_ON_A_MAC = {
    "VisualBasicMacroExecutionState": "DisabledWithoutWarnings",
    "VisualBasicEntirelyDisabled": True,
}

_RULES = r"Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
_DEFENDER_BY_GROUP_POLICY = rf"HKLM\SOFTWARE\Policies\Microsoft\{_RULES}"
_DEFENDER_BY_INTUNE = (
    r"HKLM\SOFTWARE\Policies\Microsoft\Windows Defender\Policy Manager"
)
_DEFENDER_ON_THIS_COMPUTER = rf"HKLM\SOFTWARE\Microsoft\{_RULES}"
_BLOCKING_STATES = ("1", "6")  # These mean "block" and "warn".
_WHAT_A_RULE_STOPS = {
    "D4F940AB-401B-4EFC-AADC-AD5F3C50688A": "Office from starting other programs",
    "92E97FA1-2EDF-4476-BDD6-9DD0B4DDDC7B": "macros from calling Windows",
}

# The first that has a value wins: the cloud's policy, the group's, and then the user's
# own choice.
_OFFICE_KEYS = (
    r"HKCU\Software\Policies\Microsoft\Cloud\Office\16.0",
    r"HKCU\Software\Policies\Microsoft\Office\16.0",
    r"HKCU\Software\Microsoft\Office\16.0",
)
# These are the two values of VBAWarnings that block our macro.
_ONLY_SIGNED_MACROS = 3
_NO_MACROS = 4

_EXCLUDE = (
    "IT can exclude consultplan's python.exe, the xlwings add-in and the workbook's "
    "folder from it."
)
_SIGN = (
    "IT can sign the workbook's macro and the xlwings add-in, and trust their "
    "publisher."
)
_ALLOW_MACROS = (
    "IT can allow macros for you, or make the workbook's folder a Trusted Location."
)


class BlockingPolicy(NamedTuple):
    """A policy blocks the buttons. This names it, its effect and what IT can do."""

    policy: str
    effect: str
    remedy: str


def windows_registry(key: str, name: str) -> object:
    """Return a value from Windows' registry, or None if it can't be read."""
    with suppress(ImportError, OSError):
        winreg = importlib.import_module("winreg")
        hive, _, path = key.partition("\\")
        root = winreg.HKEY_LOCAL_MACHINE if hive == "HKLM" else winreg.HKEY_CURRENT_USER
        with winreg.OpenKey(root, path) as opened:
            return winreg.QueryValueEx(opened, name)[0]
    return None


def blocks_on_windows(read: Registry) -> Iterator[BlockingPolicy]:
    """Yield the policies of Defender and of Office that block the buttons."""
    yield from _blocks_by_defender(read)
    yield from _blocks_by_office(read)


def blocks_on_a_mac(policies: Path) -> Iterator[BlockingPolicy]:
    """Yield the policies in a file of managed preferences that block the buttons."""
    try:
        managed = plistlib.loads(policies.read_bytes())
    except (OSError, ValueError):
        return
    for name, blocking_value in _BLOCKING_ON_A_MAC.items():
        if managed.get(name) == blocking_value:
            yield BlockingPolicy(name, "no macro runs", "IT can allow macros for you.")


def _blocks_by_defender(read: Registry) -> Iterator[BlockingPolicy]:
    # Intune keeps all its rules in one text, each as "rule=state".
    intune_rules = str(read(_DEFENDER_BY_INTUNE, "ASRRules")).upper()
    by_intune = dict(re.findall(r"([\dA-F-]{36})=(\d)", intune_rules))
    for rule, what in _WHAT_A_RULE_STOPS.items():
        # The first that has a value wins.
        states = (
            read(_DEFENDER_BY_GROUP_POLICY, rule),
            by_intune.get(rule),
            read(_DEFENDER_ON_THIS_COMPUTER, rule),
        )
        in_force = next((state for state in states if state is not None), "")
        if str(in_force) in _BLOCKING_STATES:
            yield BlockingPolicy(f"Defender rule {rule}", f"it stops {what}", _EXCLUDE)


def _blocks_by_office(read: Registry) -> Iterator[BlockingPolicy]:
    macros = _office_setting(read, r"Excel\Security", "VBAWarnings")
    if macros in (_ONLY_SIGNED_MACROS, _NO_MACROS):
        if macros == _ONLY_SIGNED_MACROS:
            effect = "only signed macros run"
            remedy = _SIGN
        else:
            effect = "no macro runs"
            remedy = _ALLOW_MACROS
        locations = r"Common\Security\Trusted Locations"
        if _office_setting(read, locations, "Allow User Locations") == 0:
            effect += ", and you can't trust a folder yourself"
        yield BlockingPolicy(f"VBAWarnings = {macros}", effect, remedy)
    if _office_setting(read, r"Excel\Security", "RequireAddinSig") == 1:
        yield BlockingPolicy("RequireAddinSig = 1", "only signed add-ins load", _SIGN)
    if _office_setting(read, "Common", "VBAOff") == 1:
        yield BlockingPolicy(
            "VBAOff = 1", "Office has no macros at all", "IT can switch VBA on for you."
        )


def _office_setting(read: Registry, key: str, name: str) -> object:
    """Return the value of a setting that is in force, or None if it isn't set."""
    for root in _OFFICE_KEYS:
        value = read(rf"{root}\{key}", name)
        if value is not None:
            return value
    return None
