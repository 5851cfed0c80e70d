"""Seeded small firms."""

from dataclasses import replace

import numpy as np

from consultplan.model.firm import Firm, Practice, dropping_remainders
from consultplan.model.limits import Limit, LimitKind


def random_firm(seed, practices=2, grades=3, years=2, size=8, **fixed):
    """Has empty grades, new practices, rates that differ by year, and penalties from none to crushing."""
    random = np.random.default_rng(seed)
    shape = practices, grades, years

    def rate(high):
        return random.uniform(0, high, shape).round(2) * (random.random(shape) < 0.8)

    opening = random.integers(0, size + 1, shape[:2]) * (random.random(shape[:2]) < 0.8)
    opening[0] *= random.random() < 0.85
    price = random.uniform(60, 140, (practices, years)).round()
    max_income = (
        random.uniform(0.2, 0.7, (practices, years)) * size * grades * 1000 * price
    ).round()
    centre = random.dirichlet(np.full(grades, 3.0))[:, None].repeat(years, axis=1)
    eligibility = rate(0.5)
    eligibility[:, -1] = 0
    firm = Firm(
        grades=tuple(f"Grade {g + 1}" for g in range(grades)),
        practices=tuple(
            Practice("Industry", f"Line {p + 1}") for p in range(practices)
        ),
        years=tuple(range(2027, 2027 + years)),
        automatic_promotion=bool(seed % 2),
        whole_people=True,
        whole_teams=False,
        carries_remainders=False,
        look_ahead=0,
        limits=(),
        promotion_learning_loss=random.choice([0, 0.1, 0.25], grades),
        hiring_learning_loss=random.choice([0, 0.2, 0.5], grades),
        pyramid_penalty=np.full(grades, [0.0, 3_000.0, 80_000.0][seed // 2 % 3]),
        min_share=(0.85 * centre).round(3),
        max_share=np.minimum(1.15 * centre, 1).round(3),
        opening=opening.astype(float),
        team_share=random.dirichlet(np.full(grades, 2.0), practices)[:, :, None].repeat(
            years, axis=2
        ),
        min_income=(max_income * random.choice([0, 0.4, 0.8], (practices, 1))).round(),
        max_income=max_income,
        price=price[:, None].repeat(grades, axis=1),
        project_hours=np.full(shape, 1000.0),
        absence=rate(0.1),
        promotion_eligibility=eligibility,
        turnover=rate(0.25),
        passed_over_turnover=rate(0.6),
        retirement=rate(0.12),
        poor_performance=rate(0.12),
        labour_cost=random.uniform(30_000, 110_000, shape).round(-2),
        hiring_cost=random.uniform(0, 20_000, shape).round(-2),
        promotion_cost=random.uniform(0, 5_000, shape).round(-2),
        dismissal_cost=random.uniform(0, 60_000, shape).round(-2),
        retirement_cost=random.uniform(0, 10_000, shape).round(-2),
        **dict.fromkeys(
            (
                "max_overtime",
                "max_subcontracted",
                "overtime_cost",
                "subcontractor_cost",
            ),
            np.zeros(shape),
        ),
        offsets=dropping_remainders(shape),
    )
    return replace(firm, **fixed)


def with_rules(firm, seed, rules):
    """With some of: rate card, cover, flexible, teams, short teams, offsets, transfers, known moves, changing mix."""
    random, shape = np.random.default_rng(seed), firm.shape
    changes = {
        "rate card": {"price": (firm.price * random.uniform(0.5, 1.6, shape)).round()},
        "cover": {
            "max_overtime": random.choice([0, 0.1, 0.3], shape),
            "max_subcontracted": random.choice(
                [0, 0.2, 0.5, 1], shape, p=[0.3, 0.4, 0.2, 0.1]
            ),
            "overtime_cost": random.uniform(40, 160, shape).round(),
            "subcontractor_cost": random.uniform(40, 160, shape).round(),
        },
        "flexible": {"flexible_promotion": True, "automatic_promotion": False},
        "teams": {"whole_teams": True},
        "offsets": {
            "carries_remainders": True,
            "offsets": random.uniform(0, 0.8, (4, *shape)).round(3) + 0.00005,
        },
        "transfers": {
            "pool": np.minimum(np.arange(shape[0]) // (2 + seed % 2) + 1.0, 2),
            "takes_transfers": 1.0 * (random.random(shape) < 0.85),
            "transfer_cost": random.uniform(0, 15_000, shape).round(-2),
            # One practice shrinks as another grows, or nobody would move.
            **{
                name: getattr(firm, name) * np.resize([0.3, 1.6], shape[0])[:, None]
                for name in ("min_income", "max_income")
            },
        },
        "known moves": {
            "joining": 1.0 * random.choice([0, 0, 1, 2], shape),
            "leaving": np.minimum(random.random(shape) < 0.3, firm.opening[:, :, None]),
        },
        "changing mix": {
            "team_share": random.dirichlet(np.full(shape[1], 2.0), shape[::2]).swapaxes(
                1, 2
            )
        },
        "short teams": {
            "whole_teams": True,
            "max_short": random.choice(
                [0, 0.25, 0.6, 1], shape, p=[0.1, 0.5, 0.3, 0.1]
            ),
        },
    }
    return replace(
        firm, **{name: value for rule in rules for name, value in changes[rule].items()}
    )


def with_limit(firm, kind, amount, grades=None, practices=None, years=None):
    everyone = [tuple(range(size)) for size in firm.shape]
    added = [
        Limit(
            LimitKind(kind),
            practices or everyone[0],
            grades or everyone[1],
            year,
            amount,
            source="Limits, row 4",
        )
        for year in years or everyone[2]
    ]
    if kind == "Max hiring change":
        added = [
            replace(one, on_falls=falls)
            for one in added
            if one.year
            for falls in (False, True)
        ]
    return replace(firm, limits=(*firm.limits, *added))
