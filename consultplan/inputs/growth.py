"""From money of the base year to each year's own."""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import schema
from ..model.arrays import Floats
from ..schema import Kind

GROWS_BY = {
    schema.MAX_INCOME: schema.GROWTH,
    schema.BILL_RATE: schema.PRICE_GROWTH,
    schema.LABOUR_COST: schema.COST_GROWTH,
}
GROWTHS = (schema.GROWTH, schema.PRICE_GROWTH, schema.COST_GROWTH)
_COSTS = [column.field for column in schema.COSTS.values if column.kind is Kind.MONEY]


def apply_growth(
    arrays: dict[str, Any], earlier: dict[str, Floats], grows_in_first_year: bool
) -> None:
    """Replaces the three growth rates, and the parts of a price, by what they lead to.

    `earlier` has the rates of any years between the base year and the first.
    """

    def factors(field: str) -> Floats:
        rates = arrays.pop(field) * (
            np.arange(arrays["max_income"].shape[-1]) + grows_in_first_year > 0
        )
        so_far = np.prod(1 + earlier[field], axis=-1, keepdims=True) if earlier else 1
        return np.asarray(so_far * np.cumprod(1 + rates, axis=-1))

    income, price, cost = map(factors, ("growth", "price_growth", "cost_growth"))
    for name in ("min_income", "max_income"):
        arrays[name] = arrays[name] * income
    for name in _COSTS:
        arrays[name] = arrays[name] * cost
    arrays["price"] = (
        arrays.pop("bill_rate") * arrays.pop("realisation") * price[:, None, :]
    )
    del arrays["price_per_hour"]
