"""A fingerprint says whether a stored plan is for today's inputs."""

from __future__ import annotations

import hashlib
from dataclasses import fields

import numpy as np

from .arrays import Floats
from .firm import LIMIT_FIELDS, Firm

# Released workbooks hold fingerprints of these fields, in this order.
_FORMAT_1 = (
    "grades",
    "practices",
    "years",
    "automatic_promotion",
    "whole_people",
    "promotion_learning_loss",
    "hiring_learning_loss",
    "pyramid_penalty",
    "min_share",
    "max_share",
    "opening",
    "team_share",
    "min_income",
    "max_income",
    "price",
    "project_hours",
    "absence",
    "promotion_eligibility",
    "turnover",
    "passed_over_turnover",
    "retirement",
    "poor_performance",
    "labour_cost",
    "hiring_cost",
    "promotion_cost",
    "dismissal_cost",
    "retirement_cost",
)
# Any other field counts only where it is used.
_LATER = sorted(
    {field.name for field in fields(Firm)} - {*_FORMAT_1, *LIMIT_FIELDS, "offsets"}
)
_LENGTH = 20  # A digest is cut to so many characters.


def fingerprint(firm: Firm) -> str:
    """Return a digest that is equal for firms that have the same plans.

    It doesn't matter where their rows were typed.
    """
    digest = hashlib.sha256(_limits_as_bytes(firm))
    for value in _format_1_values(firm):
        digest.update(_as_bytes(value))
    for name in _LATER:
        value = getattr(firm, name)
        if np.any(value):
            digest.update(name.encode() + _as_bytes(value))
    return digest.hexdigest()[:_LENGTH]


def digest_of_arrays(*arrays: Floats) -> str:
    """Return a digest of the arrays' values, taken in single precision."""
    return hashlib.sha256(b"".join(map(_as_bytes, arrays))).hexdigest()[:_LENGTH]


def _limits_as_bytes(firm: Firm) -> bytes:
    rows = []
    for name in LIMIT_FIELDS:
        for limit in getattr(firm, name):
            # Stored fingerprints have the kind as plain text.
            kind = limit.kind.value
            amount = float(limit.amount)
            rows.append((kind, limit.practices, limit.grades, limit.year, amount))
    return repr(sorted(rows)).encode()


def _format_1_values(firm: Firm) -> list[object]:
    """Return the fields of format 1, in the shapes that they had there if they fit."""
    values = {name: getattr(firm, name) for name in _FORMAT_1}
    # Format 1 had one price for all of a practice's grades.
    if (firm.price == firm.price[:, :1]).all():
        values["price"] = firm.price[:, 0]
    # It also had one team mix for all years.
    if (firm.team_share == firm.team_share[:, :, :1]).all():
        values["team_share"] = firm.team_share[:, :, 0]
    return list(values.values())


def _as_bytes(value: object) -> bytes:
    if isinstance(value, np.ndarray):
        # Single precision forgives the digits that saving in another program drops.
        # Adding zero turns −0 into 0.
        return (value + 0.0).astype("<f4").tobytes()
    return repr(value).encode()
