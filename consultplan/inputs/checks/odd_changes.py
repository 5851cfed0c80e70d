"""These checks warn of a scenario's rows that probably don't do what was meant."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ... import schema
from ...errors import Problems
from ...money import in_figures
from ...schema import PARAMETERS, Kind
from ..firms import Draft, FirmBuilder
from ..scenarios import Change

_LEVERS = schema.LEVERS.values
_PRICES = (
    schema.PRICE_PER_HOUR,
    schema.BILL_RATE,
    schema.REALISATION,
    schema.PRICE_GROWTH,
)
_INCOMES = (schema.MAX_INCOME, schema.GROWTH, *_LEVERS)
# No scenario moves these far.
_STEADY = (
    schema.LABOUR_COST,
    schema.MAX_INCOME,
    schema.PRICE_PER_HOUR,
    schema.BILL_RATE,
    schema.PROJECT_HOURS,
    *_LEVERS,
)

# A value is far from Base's if it is this many times as large, or as small.
_FAR = 50
_FAR_IF_STEADY = 5
_FAR_ON_GRADES = 500
# A factor of at most this, on something steady, is probably the rise alone.
_LARGEST_RISE = 0.25
# A value in this range that is far from Base's is probably a factor.
_LEAST_FACTOR = 0.3
_MOST_FACTOR = 3


def warn_of_odd_changes(
    changes: Sequence[Change], base: Draft, builder: FirmBuilder, problems: Problems
) -> None:
    """Warn of each change that takes a value far from the one that it replaces."""
    for change in changes:
        if change.parameter not in base.parameters and change.parameter not in _LEVERS:
            continue
        if change.multiplies:
            warning = _slip_in_factor(change)
        else:
            warning = _slip_in_value(change, base, builder)
        if warning:
            problems.warn(change.cell, warning)


def _slip_in_factor(change: Change) -> str | None:
    """Return the warning for a factor that seems to be a percentage, or a rise."""
    parameter = change.parameter
    factor = float(change.value)
    effect = f"This makes {parameter} {factor:g} times as much."
    if factor >= _FAR and PARAMETERS[parameter] is not schema.GRADES:
        return f"{effect} For {factor:g}%, type {factor / 100:g}."
    if parameter not in _STEADY:
        return None

    # For one year or one practice, work may really stop.
    is_work = parameter in (schema.MAX_INCOME, schema.WORK)
    may_be_a_shock = is_work and change.part.specificity > 0 and not change.onwards
    if 0 < factor <= _LARGEST_RISE and not may_be_a_shock:
        rise = factor
    elif factor >= _FAR_IF_STEADY:
        rise = factor / 100
    else:
        return None
    return f"{effect} For {rise:.0%} more, type {1 + rise:g}."


def _slip_in_value(change: Change, base: Draft, builder: FirmBuilder) -> str | None:
    """Return the warning for a value that is set far from all that it replaces."""
    parameter = change.parameter
    value = float(change.value)
    if parameter.kind is Kind.PERCENT or value == 0:
        return None
    of_base = base.parameters[parameter].values
    places = builder.structure.mask(change.part, base.settings.years, of_base.shape)
    replaced = of_base[places & (of_base > 0)]

    if parameter in _STEADY:
        far = _FAR_IF_STEADY
    elif PARAMETERS[parameter] is schema.GRADES:
        far = _FAR_ON_GRADES
    else:
        far = _FAR
    if replaced.size == 0 or replaced.min() / far <= value <= replaced.max() * far:
        return None

    usual = float(np.median(replaced))
    effect = (
        f"This sets {parameter} to {in_figures(value)}, "
        f"where Base has {in_figures(usual)}."
    )
    if _LEAST_FACTOR <= value <= _MOST_FACTOR:
        return f"{effect} To scale it by {value:g}, choose Multiply under Change."
    return (
        f"{effect} Is it in other units, such as thousands, "
        "or a percentage that needs Multiply?"
    )


def note_a_price_without_its_income(
    changes: Sequence[Change], problems: Problems
) -> None:
    """Point out a change of price that leaves the income as it was."""
    last_changes = {change.parameter: change for change in changes}
    if any(income in last_changes for income in _INCOMES):
        return
    for parameter, change in last_changes.items():
        if parameter in _PRICES:
            problems.note(
                change.cell,
                f"{parameter} changes and the income doesn't, so a higher price only "
                "means fewer hours and fewer staff. "
                "For the same work at other rates, multiply Fees instead.",
            )
            return


def warn_of_rows_applied_twice(
    own: Sequence[Change], inherited: Sequence[Change], problems: Problems
) -> None:
    """Warn of a scenario that repeats all its parent's factors, and adds other rows.

    It has its parent's rows already. To repeat them and do no more is a further step,
    and no slip.
    """
    parents_factors = [
        change
        for change in inherited
        if change.multiplies and change.generation == inherited[-1].generation
    ]
    effects = {_effect_of(change) for change in parents_factors}
    repeated = [
        change for change in own if change.multiplies and _effect_of(change) in effects
    ]
    if 0 < len(parents_factors) <= len(repeated) < len(own):
        problems.warn(
            repeated[0].cell,
            f"{parents_factors[0].cell} has this row already, in the scenario that "
            "this one is Based on, so it applies twice. "
            "Remove the copied rows, unless you mean that.",
        )


def _effect_of(change: Change) -> tuple[object, ...]:
    """Return what a change does, without where it was typed."""
    return change.parameter, change.value, change.part, change.onwards
