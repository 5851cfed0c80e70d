"""The security policies that block the buttons, each with what to do."""

from __future__ import annotations

import importlib
import plistlib
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

Registry = Callable[
    [str, str], object
]  # a key and a value's name -> the value, or None

MAC_POLICIES = Path("/Library/Managed Preferences/com.microsoft.office.plist")
_RULES = r"Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
_DEFENDER = (
    rf"HKLM\SOFTWARE\Policies\Microsoft\{_RULES}",
    rf"HKLM\SOFTWARE\Microsoft\{_RULES}",
)
_INTUNE = r"HKLM\SOFTWARE\Policies\Microsoft\Windows Defender\Policy Manager"
_BLOCKS = ("1", "6")  # block, and warn
_FORBIDDEN = {
    "D4F940AB-401B-4EFC-AADC-AD5F3C50688A": "Office from starting other programs",
    "92E97FA1-2EDF-4476-BDD6-9DD0B4DDDC7B": "macros from calling Windows",
}
# The first that has a value wins: the cloud's policy, the group's, and then the user's own choice.
_OFFICE = tuple(
    rf"HKCU\Software\{one}\Office\16.0"
    for one in (r"Policies\Microsoft\Cloud", r"Policies\Microsoft", "Microsoft")
)
_SIGN = "IT can sign the workbook's macro and the xlwings add-in, and trust their publisher."
_NO_MACROS = (
    "IT can allow macros for you, or make the workbook's folder a Trusted Location."
)


class BlockingPolicy(NamedTuple):
    policy: str
    effect: str
    remedy: str


def windows_registry(key: str, name: str) -> object:
    with suppress(ImportError, OSError):
        registry, (hive, _, path) = (
            importlib.import_module("winreg"),
            key.partition("\\"),
        )
        with registry.OpenKey(
            registry.HKEY_LOCAL_MACHINE
            if hive == "HKLM"
            else registry.HKEY_CURRENT_USER,
            path,
        ) as one:
            return registry.QueryValueEx(one, name)[0]
    return None


def blocks_on_windows(read: Registry) -> Iterator[BlockingPolicy]:
    by_intune = dict(
        re.findall(r"([\dA-F-]{36})=(\d)", str(read(_INTUNE, "ASRRules")).upper())
    )
    for rule, what in _FORBIDDEN.items():
        states = (
            *(read(key, rule) for key in _DEFENDER[:1]),
            by_intune.get(rule),
            read(_DEFENDER[1], rule),
        )
        if str(next((one for one in states if one is not None), "")) in _BLOCKS:
            remedy = "IT can exclude consultplan's python.exe, the xlwings add-in and the workbook's folder from it."
            yield BlockingPolicy(f"Defender rule {rule}", f"it stops {what}", remedy)

    def office(key: str, name: str) -> object:
        return next(
            (
                value
                for root in _OFFICE
                if (value := read(rf"{root}\{key}", name)) is not None
            ),
            None,
        )

    macros = office(r"Excel\Security", "VBAWarnings")
    if macros in (3, 4):
        effect = "only signed macros run" if macros == 3 else "no macro runs"
        no_folder = (
            office(r"Common\Security\Trusted Locations", "Allow User Locations") == 0
        )
        also = ", and you can't trust a folder yourself" * no_folder
        yield BlockingPolicy(
            f"VBAWarnings = {macros}",
            effect + also,
            _SIGN if macros == 3 else _NO_MACROS,
        )
    if office(r"Excel\Security", "RequireAddinSig") == 1:
        yield BlockingPolicy("RequireAddinSig = 1", "only signed add-ins load", _SIGN)
    if office("Common", "VBAOff") == 1:
        yield BlockingPolicy(
            "VBAOff = 1", "Office has no macros at all", "IT can switch VBA on for you."
        )


def blocks_on_a_mac(policies: Path) -> Iterator[BlockingPolicy]:
    try:
        managed = plistlib.loads(policies.read_bytes())
    except (OSError, ValueError):
        return
    blocking = {
        "VisualBasicMacroExecutionState": "DisabledWithoutWarnings",
        "VisualBasicEntirelyDisabled": True,
    }
    for name in (
        name for name, value in blocking.items() if managed.get(name) == value
    ):
        yield BlockingPolicy(name, "no macro runs", "IT can allow macros for you.")
