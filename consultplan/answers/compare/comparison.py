"""Each scenario against its parent: by how much it differs, whether that can be trusted, and why."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from ... import schema
from ...inputs.loading import Scenario
from ...inputs.scenarios import Change
from ...model.verifier import broken_rules
from ...results.figures import COSTS
from ...results.solved_scenario import SolvedScenario
from ...schema import BASE, OWN_NUMBERS

PROFIT_PARTS = ("income", *COSTS)
CHOICE, EVENT, BOTH, METHOD = "choice", "event", "both", "method"
# These change how a scenario is searched or shown, and not what it is.
BESIDE_THE_POINT = {
    *(
        schema.SOLVER,
        schema.TIME_LIMIT,
        schema.TARGET_GAP,
        schema.FUTURES,
        schema.RANDOM_SEED,
    ),
    *(
        schema.FIRM,
        schema.CURRENCY,
        schema.WORKING_HOURS,
        schema.PARTNERS_SHARE_THE_PROFIT,
        schema.PROFIT_TARGET,
    ),
}
_OF_METHOD = {
    schema.ROUNDING,
    schema.REMAINDERS,
    schema.WORK_SOLD,
    schema.LOOK_AHEAD,
    schema.YEARS,
    *BESIDE_THE_POINT,
}
_CHOSEN = {
    *(column for tab in (schema.LIMITS, schema.PYRAMID) for column in tab.values),
    *(
        schema.PYRAMID_PENALTY,
        schema.PROMOTION_POLICY,
        schema.STAFF_FOR,
        schema.STAFFING_LEVEL,
        schema.MAX_OVERTIME,
        schema.MAX_SUBCONTRACTED,
    ),
    *(schema.TRANSFERS, schema.MAX_SHORT, OWN_NUMBERS),
}
_DIFFERING = ("profit", "worth", "beyond", "penalty", "likely_mean", *PROFIT_PARTS)


def compare(
    results: Sequence[SolvedScenario], scenarios: Mapping[str, Scenario]
) -> pd.DataFrame:
    """A row for each scenario with a plan. The `d_` columns are differences from its `reference`, if that has one.

    `difference` is the one to show. It is that in profit, unless the hidden years or the penalty change its place
    among its reference's choices: then it counts them too, and `reordered` is set.
    """
    planned = {one.name: one for one in results if one.has_plan}
    rows = []
    for result in planned.values():
        reference, kind = reference_of(scenarios[result.name], scenarios)
        row = {
            **_totals(result),
            "reference": reference and reference.name,
            "kind": kind,
            "stale": result.stale,
        }
        row["basis"] = _basis(result)
        if reference and reference.name in planned:
            row |= _against(
                result,
                planned[reference.name],
                kind == CHOICE and _only_restricts(result, reference),
            )
        rows.append(row)
    flags = [
        "stale",
        "within_gap",
        "is_tie",
        "like_for_like",
        "is_fair",
        "is_restriction",
        "reordered",
        "restaffs",
        "escapes",
    ]
    numbers = ["broken_limits", *_DIFFERING, *(f"d_{name}" for name in _DIFFERING)]
    frame = pd.DataFrame(rows, list(planned))
    frame = frame.reindex(
        columns=list(
            dict.fromkeys(
                [*frame.columns, "reference", "kind", "basis", *numbers, *flags]
            )
        )
    )
    frame[flags] = frame[flags].eq(True)
    for parent, rivals in frame[frame["is_fair"] & (frame["kind"] == CHOICE)].groupby(
        "reference"
    ):
        by_profit, by_worth = (
            np.array([0, *rivals[name]]) for name in ("d_profit", "d_worth")
        )
        gaps = np.array(
            [planned[str(name)].uncertainty for name in (parent, *rivals.index)]
        )
        is_swapped = (by_profit[:, None] - by_profit) * (
            by_worth[:, None] - by_worth
        ) < 0
        is_swapped[1:, 1:] &= (
            np.abs(by_worth[1:, None] - by_worth[1:]) > gaps[1:, None] + gaps[1:]
        )  # or it is noise
        frame.loc[rivals.index, "reordered"] = is_swapped.any(axis=1)[1:]
    frame["difference"] = frame["d_worth"].where(frame["reordered"], frame["d_profit"])
    frame.loc[frame["is_restriction"] & (frame["difference"] > 0), "difference"] = 0.0
    return frame


def reference_of(
    scenario: Scenario, scenarios: Mapping[str, Scenario]
) -> tuple[Scenario | None, str]:
    """Its parent, and what kind of change it makes to that.

    One that adds a choice to the very events of a sibling is set against that sibling, which shows the choice alone.
    """
    own = _keys(scenario.own_changes)
    events = {key for key in own if key[0] not in _CHOSEN}
    if not own:
        return scenario.parent, METHOD
    if events == own:
        return scenario.parent, EVENT
    if all(key[0] == schema.KNOWN_FROM for key in events):
        return scenario.parent, CHOICE
    twins = (
        one
        for one in scenarios.values()
        if one.parent is scenario.parent and _keys(one.own_changes) == events
    )
    return next(((one, CHOICE) for one in twins), (scenario.parent, BOTH))


def _keys(changes: Iterable[Change]) -> set[tuple[object, ...]]:
    telling = (one for one in changes if one.parameter not in _OF_METHOD)
    return {
        (one.parameter, one.value, one.multiplies, one.part, one.onwards)
        for one in telling
    }


def _totals(result: SolvedScenario) -> dict[str, float]:
    return {
        name: value
        for name, value in vars(result.totals).items()
        if isinstance(value, int | float)
    }


def _against(
    result: SolvedScenario, other: SolvedScenario, is_restriction: bool
) -> dict[str, float | bool]:
    own, theirs = _totals(result), _totals(other)
    row = {
        f"d_{name}": own.get(name, math.nan) - theirs.get(name, math.nan)
        for name in _DIFFERING
    }
    if (
        result.solution.free_ahead != other.solution.free_ahead
    ):  # then only the years shown can be compared
        row["d_worth"] -= row["d_beyond"]
    like = _basis(result) == _basis(other)
    return row | {
        "within_gap": _difference(result, other) <= _gaps(result, other),
        "is_tie": is_a_tie(result, other) or (is_restriction and row["d_worth"] >= 0),
        "like_for_like": like,
        "is_fair": like and not result.stale and not other.stale,
        "is_restriction": is_restriction,
        "restaffs": result.solution.levels is not None
        or other.solution.levels is not None,
        "escapes": result.solution.free_ahead and not other.solution.free_ahead,
    }


def _basis(result: SolvedScenario) -> str:
    """Equal for those that are like for like."""
    return repr((result.years, result.whole_people, result.basis))


def is_a_tie(one: SolvedScenario, other: SolvedScenario) -> bool:
    """Whether the two gaps could explain the difference, with who happens to leave if that isn't the same."""
    has_the_same_leavers = np.array_equal(one.solution.offsets, other.solution.offsets)  # type: ignore[arg-type]
    chance = (
        0
        if has_the_same_leavers
        else math.hypot(one.totals.chance, other.totals.chance)
    )
    return _difference(one, other) <= _gaps(one, other) + chance


def _difference(one: SolvedScenario, other: SolvedScenario) -> float:
    return max(
        abs(_totals(one)[name] - _totals(other)[name]) for name in ("profit", "worth")
    )


def _gaps(one: SolvedScenario, other: SolvedScenario) -> float:
    return one.uncertainty + other.uncertainty + 0.005


def _only_restricts(result: SolvedScenario, reference: Scenario) -> bool:
    """Whether its plan is just as valid in the reference and worth the same there, so that any gain is luck.

    Look-ahead years that escaped their limits escape them there too.
    """
    solution = result.solution
    if (
        reference.draft is None
        or solution.plan is None
        or solution.plan.headcount.shape != reference.firm.shape
    ):
        return False
    if result.stale or reference.firm.spreads or reference.firm.staffing_level.any():
        return False
    firm = solution.as_planned(reference.firm)
    return not broken_rules(
        firm, solution.plan, _totals(result)["worth"] + firm.overheads.sum()
    )


def profit_bridge(comparison: pd.DataFrame) -> pd.DataFrame:
    """What income and each kind of cost add to the difference in profit."""
    others = comparison.dropna(subset="d_profit")
    return effects_on_profit(
        pd.DataFrame({part: others[f"d_{part}"] for part in PROFIT_PARTS})
    )


def effects_on_profit(differences: pd.DataFrame) -> pd.DataFrame:
    return (
        differences.astype(float)
        * [1 if part == "income" else -1 for part in differences.columns]
        + 0.0
    )


def against_base(comparison: pd.DataFrame) -> pd.Series[float]:
    base = comparison["profit"].get(BASE, math.nan)
    return comparison["difference"].where(
        comparison["reference"] == BASE, comparison["profit"] - base
    )
