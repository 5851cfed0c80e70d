"""Growth turns the money of the base year into each year's own."""

from __future__ import annotations

import numpy as np

from .. import schema
from ..model.arrays import Floats
from ..schema import Column, Kind

# The main amount that each rate of growth acts on, and that rate.
GROWS_BY = {
    schema.MAX_INCOME: schema.GROWTH,
    schema.BILL_RATE: schema.PRICE_GROWTH,
    schema.LABOUR_COST: schema.COST_GROWTH,
}
GROWTHS = tuple(GROWS_BY.values())

_COSTS = [column for column in schema.COSTS.values if column.kind is Kind.MONEY]


def with_growth(
    arrays: dict[Column, Floats],
    earlier_rates: dict[Column, Floats],
    *,
    grows_in_first_year: bool,
) -> dict[Column, Floats]:
    """Return the arrays with incomes, bill rates and costs in each year's own money.

    The bill rate becomes what is paid for an hour, after Realisation.

    Args:
        arrays: Each parameter on the axes that its tab has keys for.
        earlier_rates: The rates of growth in the years between the base year and the
            first. It is empty if there are no such years.
        grows_in_first_year: False if the base year is the first year itself.
    """
    grows = np.ones(arrays[schema.MAX_INCOME].shape[-1], bool)
    grows[0] = grows_in_first_year

    def factors(growth: Column) -> Floats:
        since_first_year = np.cumprod(1 + arrays[growth] * grows, axis=-1)
        if not earlier_rates:
            return np.asarray(since_first_year)
        before = np.prod(1 + earlier_rates[growth], axis=-1, keepdims=True)
        return np.asarray(before * since_first_year)

    grown = dict(arrays)
    income_factors = factors(schema.GROWTH)
    for income in (schema.MIN_INCOME, schema.MAX_INCOME):
        grown[income] = arrays[income] * income_factors
    cost_factors = factors(schema.COST_GROWTH)
    for cost in _COSTS:
        grown[cost] = arrays[cost] * cost_factors
    paid = arrays[schema.BILL_RATE] * arrays[schema.REALISATION]
    grown[schema.BILL_RATE] = paid * factors(schema.PRICE_GROWTH)[:, None, :]
    return grown
