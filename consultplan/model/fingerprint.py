"""Says whether a stored plan is for today's inputs."""

from __future__ import annotations

import hashlib
from dataclasses import fields

import numpy as np

from .arrays import Floats
from .firm import LIMIT_FIELDS, Firm

# Released workbooks hold fingerprints of these, in this order. Any other field counts only where it is used.
_FORMAT_1 = (
    *("grades", "practices", "years", "automatic_promotion", "whole_people"),
    *(
        "promotion_learning_loss",
        "hiring_learning_loss",
        "pyramid_penalty",
        "min_share",
        "max_share",
    ),
    *(
        "opening",
        "team_share",
        "min_income",
        "max_income",
        "price",
        "project_hours",
        "absence",
    ),
    *(
        "promotion_eligibility",
        "turnover",
        "passed_over_turnover",
        "retirement",
        "poor_performance",
    ),
    *(
        "labour_cost",
        "hiring_cost",
        "promotion_cost",
        "dismissal_cost",
        "retirement_cost",
    ),
)
_LATER = sorted(
    {field.name for field in fields(Firm)} - {*_FORMAT_1, *LIMIT_FIELDS, "offsets"}
)


def fingerprint(firm: Firm) -> str:
    """Equal for firms that have the same plans, wherever their rows were typed."""
    typed = (one for name in LIMIT_FIELDS for one in getattr(firm, name))
    limits = sorted(
        (one.kind.value, one.practices, one.grades, one.year, float(one.amount))
        for one in typed
    )
    values = {name: getattr(firm, name) for name in _FORMAT_1}
    if (firm.price == firm.price[:, :1]).all():
        values["price"] = firm.price[:, 0]  # format 1 had one price for each practice
    if (firm.team_share == firm.team_share[:, :, :1]).all():
        values["team_share"] = firm.team_share[
            :, :, 0
        ]  # and one team mix for all years
    digest = hashlib.sha256(repr(limits).encode())
    for value in values.values():
        digest.update(_as_bytes(value))
    for name in (name for name in _LATER if np.any(getattr(firm, name))):
        digest.update(name.encode() + _as_bytes(getattr(firm, name)))
    return digest.hexdigest()[:20]


def digest_of_arrays(*arrays: Floats) -> str:
    return hashlib.sha256(b"".join(map(_as_bytes, arrays))).hexdigest()[:20]


def _as_bytes(value: object) -> bytes:
    # Single precision forgives the digits that saving in another program drops.
    return (
        (value + 0.0).astype("<f4").tobytes()
        if isinstance(value, np.ndarray)
        else repr(value).encode()
    )
