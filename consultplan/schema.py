"""Every tab, column and setting, once. The reader, the template and docs/inputs.md are made from this."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

FORMAT_VERSION = 4
BASE = "Base"
EXAMPLE_FIRMS = ("Example Consulting", "Example Boutique", "Example Advisory")

# Sizes beyond which input is refused, each far above real use.
MOST_GRADES = 50
MOST_YEARS = 50
MOST_PRACTICES = 5_000
MOST_PLACES = 250_000  # grades × practices × years
MOST_PEOPLE = 1_000_000
MOST_SCENARIOS = 500
MOST_ROWS = 200_000
MOST_COLUMNS = 500
MOST_CELLS = 3_000_000
MOST_CSV_BYTES = 50 * 2**20
MOST_UNPACKED_BYTES = 500 * 2**20

Kind = Literal["name", "choice", "year", "whole", "number", "money", "percent", "any"]
Value = str | float


@dataclass(frozen=True, eq=False)
class Column:
    """A column of a tab, or a row of Settings."""

    name: str
    kind: Kind
    unit: str
    help: str
    default: Value | None = None
    low: float = 0
    high: float = math.inf
    choices: tuple[str, ...] = ()
    optional: bool = False  # may be missing though it has no fixed default
    since: int = 1  # the format that brought it

    @property
    def field(self) -> str:
        return self.name.lower().replace(" ", "_").replace("-", "_")

    @property
    def required(self) -> bool:
        return self.default is None and not self.optional

    @property
    def is_text(self) -> bool:
        return self.kind in ("name", "choice")


@dataclass(frozen=True, eq=False)
class Tab:
    name: str
    help: str
    columns: tuple[Column, ...]
    optional: bool = False
    since: int = 1  # the format that brought it
    adds_up: bool = False  # its rows for one place

    @cached_property
    def keys(self) -> tuple[Column, ...]:
        return tuple(column for column in self.columns if column in KEYS)

    @property
    def values(self) -> tuple[Column, ...]:
        return tuple(column for column in self.columns if column not in KEYS)


def _percent(name: str, unit: str, help_text: str, default: float | None = 0) -> Column:
    return Column(name, "percent", unit, help_text, default, high=1)


def _money(name: str, unit: str, help_text: str, default: float | None = 0) -> Column:
    return Column(name, "money", unit, help_text, default, high=1e15)


def _limit(name: str, kind: Kind, unit: str, help_text: str) -> Column:
    return Column(name, kind, unit, help_text, high=1e15, optional=True)


def _from_format(version: int, *columns: Column) -> tuple[Column, ...]:
    return tuple(replace(column, since=version) for column in columns)


def _count(name: str, help_text: str, default: float | None = 0) -> Column:
    return Column(
        name,
        "number",
        "people",
        help_text,
        default,
        high=MOST_PEOPLE,
        optional=default is None,
    )


def _choice(name: str, help_text: str, *choices: str) -> Column:
    return Column(
        name, "choice", " or ".join(choices), help_text, choices[0], choices=choices
    )


GRADE = Column("Grade", "name", "name", "A step of the career ladder", optional=True)
INDUSTRY = Column("Industry", "name", "name", "The clients' industry", optional=True)
LINE = Column("Business line", "name", "name", "The kind of work", optional=True)
YEAR = Column(
    "Year", "year", "year", "A year of the plan", low=1950, high=2200, optional=True
)
KEYS = (GRADE, INDUSTRY, LINE, YEAR)

FORMAT = Column(
    "Format version",
    "whole",
    "number",
    "The layout of this file. Leave it as it is",
    1,
    low=1,
)
BASE_YEAR = Column(
    "Base year",
    "year",
    "year",
    "The year whose money is typed; blank is the one before First year",
    None,
    1950,
    2200,
    (),
    True,
    3,
)
TRANSFER_POOLS = ("None", "Within an industry", "Within a business line", "Anywhere")
SETTING_GROUPS = {
    "What a planner chooses": (
        Column("Firm", "name", "text", "The name shown on results", ""),
        Column("Currency", "name", "text", "Shown beside money, such as EUR or $", ""),
        Column(
            "First year", "year", "year", "The first year to plan", low=1950, high=2200
        ),
        Column(
            "Years", "whole", "years", "How many years to plan", low=1, high=MOST_YEARS
        ),
        _choice(
            "Promotion policy",
            "Flexible: as pays. Restricted: before any outside hire. Blank means Automatic: all the eligible",
            "Automatic",
            "Restricted",
            "Flexible",
        ),
        Column(
            "Profit target",
            "money",
            "money",
            "Over all the years, for What matters most",
            None,
            -1e15,
            1e15,
            (),
            True,
            4,
        ),
    ),
    "The rest can stay as it is": (
        BASE_YEAR,
        _choice(
            "Rounding", "Count whole people, or allow fractions", "Whole people", "FTE"
        ),
        *_from_format(
            2,
            _choice(
                "Work sold",
                "Whole teams: work needs every grade of its team",
                "By grade",
                "Whole teams",
            ),
            _choice(
                "Remainders",
                "Carried: parts of a leaver add up until someone leaves",
                "Dropped",
                "Carried",
            ),
            Column(
                "Look ahead",
                "whole",
                "years",
                "Planned but not shown, so that the last year hires too",
                0,
                high=10,
            ),
        ),
        *_from_format(
            3,
            _choice(
                "Staff for",
                "Chance: for the best mean profit when demand varies",
                "Forecast",
                "Chance",
            ),
            _choice(
                "Transfers",
                "Where people may move, within their grade. Needs a Transfer cost",
                *TRANSFER_POOLS,
            ),
            _choice(
                "Partners share the profit",
                "Yes: Profit per partner includes the top grade's pay",
                "No",
                "Yes",
            ),
        ),
        _choice(
            "Combine factors",
            "Solve every combination of the factors on the Scenarios tab",
            "No",
            "Yes",
        ),
        Column(
            "Scenario sheets",
            "name",
            "text",
            "All, None, or scenario names with ; between them",
            "All",
        ),
        Column(
            "Study scenario",
            "name",
            "name",
            "The scenario for the pyramid, sensitivity and risk buttons",
            BASE,
        ),
        _percent(
            "Firm income spread",
            "%",
            "Risk: standard deviation of a year's demand, firm-wide",
            0.05,
        ),
        _percent(
            "Practice income spread",
            "%",
            "Risk: the same for the work that moves between practices",
            0.1,
        ),
        Column(
            "Futures",
            "whole",
            "number",
            "Risk: how many futures to play for its chances",
            5000,
            100,
            100_000,
        ),
        Column(
            "Random seed",
            "whole",
            "number",
            "Risk: the same seed gives the same futures",
            1,
            high=2**31,
        ),
        Column(
            "Solver",
            "name",
            "name",
            "CBC, HiGHS, or another that is installed, such as Gurobi",
            "CBC",
        ),
        Column(
            "Time limit",
            "number",
            "seconds",
            "The longest to spend on one scenario",
            60,
            0.01,
            1e6,
        ),
        _percent(
            "Target gap",
            "%",
            "Stop once no plan can be better by more than this",
            0.0001,
        ),
        FORMAT,
    ),
}
SETTING_ROWS = tuple(column for group in SETTING_GROUPS.values() for column in group)
BASED_ON = Column(
    "Based on",
    "name",
    "name",
    "The scenario whose rows this one has too, before its own",
    BASE,
    since=3,
)
KNOWN_FROM = Column(
    "Known from",
    "year",
    "year",
    "The firm follows the parent's plan until this year",
    None,
    1950,
    2200,
    (),
    True,
    3,
)
# These are typed on the Scenarios tab alone.
SCENARIO_SETTINGS = (BASED_ON, KNOWN_FROM)
# What a new firm starts with. The defaults are the paper's model, which older files rely on.
STARTING_SETTINGS: dict[str, Value] = {
    "Promotion policy": "Flexible",
    "Work sold": "Whole teams",
    "Remainders": "Carried",
    "Look ahead": 1,
    "Target gap": 0.001,
}
STARTING_RATES: dict[str, Value] = {"Max short": 0.25}
# These describe the run as a whole, so no scenario can change them.
RUN_SETTINGS = ("Combine factors", "Scenario sheets", "Study scenario", FORMAT.name)

SETTINGS = Tab(
    "Settings",
    "The horizon, the policies and how hard to search. A blank value takes the default.",
    (
        Column("Setting", "name", "name", "Which setting"),
        Column("Value", "any", "see Notes", "Its value"),
    ),
)
GRADES = Tab(
    "Grades",
    "The career ladder. People move up one level at a time.",
    (
        Column("Level", "number", "number", "1 is the most junior", low=-1e6, high=1e6),
        GRADE,
        _percent(
            "Promotion learning loss",
            "% of a year",
            "Time lost by someone newly promoted to this grade",
        ),
        _percent(
            "Hiring learning loss",
            "% of a year",
            "Time lost by someone newly hired into this grade",
        ),
        _money(
            "Pyramid penalty",
            "money per person²",
            "Charged yearly on the square of the people outside the band",
        ),
    ),
)
PYRAMID = Tab(
    "Pyramid",
    "The preferred share of all staff in each grade. A blank year means each year.",
    (
        GRADE,
        YEAR,
        _percent("Min share", "% of all staff", "The band's lower edge"),
        _percent("Max share", "% of all staff", "The band's upper edge", 1),
    ),
    optional=True,
)
STAFF = Tab(
    "Staff",
    "Who works here just before the first year. Rows for the same place add up.",
    (
        INDUSTRY,
        LINE,
        GRADE,
        Column("Headcount", "number", "people", "Staff today", high=MOST_PEOPLE),
    ),
    adds_up=True,
)
DEMAND = Tab(
    "Demand",
    "The income forecast. A blank key means each; the row with more keys filled wins.",
    (
        INDUSTRY,
        LINE,
        YEAR,
        _money("Min income", "money a year", "Work that must be served, before growth"),
        _money(
            "Max income",
            "money a year",
            "All the work that can be won, before growth",
            None,
        ),
        _money(
            "Price per hour",
            "money an hour",
            "What clients pay, for grades with no Bill rate",
            None,
        ),
        Column(
            "Growth",
            "percent",
            "% a year",
            "Of income. Compounds each year after Base year",
            0,
            low=-1,
            high=1,
        ),
        *_from_format(
            2,
            Column(
                "Price growth",
                "percent",
                "% a year",
                "Of prices: the same income takes fewer hours",
                0,
                -0.9,
                1,
            ),
        ),
    ),
)
TEAM_MIX = Tab(
    "Team mix",
    "How a practice's hours split between grades. A practice with no rows splits them as today's staff's hours do.",
    (
        INDUSTRY,
        LINE,
        GRADE,
        _percent(
            "Share", "% of hours", "Adds up to 100% in each practice and year", None
        ),
        YEAR,
    ),
    optional=True,
)
RATES = Tab(
    "Rates",
    "Working time and people's moves. A blank key means each; the row with more keys filled wins.",
    (
        *KEYS,
        Column(
            "Project hours",
            "number",
            "hours a year",
            "What one person can bill",
            high=8784,
        ),
        _percent("Absence", "% of hours", "Lost to sickness and leave"),
        _percent("Promotion eligibility", "% a year", "Ready for the next grade"),
        _percent("Turnover", "% a year", "Leave by their own choice"),
        Column(
            "Passed-over turnover",
            "percent",
            "% a year",
            "Leave when eligible but not promoted; blank takes Turnover",
            high=1,
            optional=True,
        ),
        _percent("Retirement", "% a year", "Retire"),
        _percent("Poor performance", "% a year", "Are dismissed for poor performance"),
        *_from_format(
            2,
            Column(
                "Bill rate",
                "money",
                "money an hour",
                "The rate card; blank takes Price per hour",
                high=1e15,
                optional=True,
            ),
            Column(
                "Realisation",
                "percent",
                "% of the rate",
                "What is paid after discounts",
                1,
                high=2,
            ),
            _percent(
                "Max overtime", "% of capacity", "Extra hours that staff may work"
            ),
            _percent(
                "Max subcontracted", "% of hours sold", "Hours that may be bought in"
            ),
        ),
        *_from_format(
            3,
            Column(
                "Staffing level",
                "percent",
                "% of demand",
                "Staff as though this much could be won",
                1,
                0.01,
                2,
            ),
            Column(
                "Working hours",
                "number",
                "hours a year",
                "Paid for; gives Billable utilisation",
                high=8784,
                optional=True,
            ),
        ),
        *_from_format(
            4,
            _percent(
                "Max short",
                "% of hours sold",
                "May go undone while the rest of the team works",
            ),
        ),
    ),
)
COSTS = Tab(
    "Costs",
    "What people and their moves cost. A blank key means each; the row with more keys filled wins.",
    (
        *KEYS,
        _money("Labour cost", "money a year", "Pay and benefits of one person", None),
        _money("Hiring cost", "money a person", "One hire into this grade"),
        _money("Promotion cost", "money a person", "One promotion into this grade"),
        _money(
            "Dismissal cost",
            "money a person",
            "One dismissal, poor performance included",
        ),
        _money("Retirement cost", "money a person", "One retirement"),
        *_from_format(
            2,
            Column(
                "Cost growth",
                "percent",
                "% a year",
                "Pay rises. Compounds on every cost",
                0,
                low=-1,
                high=1,
            ),
            Column(
                "Overtime cost",
                "money",
                "money an hour",
                "Needed with Max overtime",
                high=1e15,
                optional=True,
            ),
            Column(
                "Subcontractor cost",
                "money",
                "money an hour",
                "Needed with Max subcontracted",
                high=1e15,
                optional=True,
            ),
        ),
        *_from_format(
            3,
            Column(
                "Transfer cost",
                "money",
                "money a person",
                "One move into this place; blank allows none",
                high=1e15,
                optional=True,
            ),
        ),
    ),
)
LIMITS = Tab(
    "Limits",
    "What every plan keeps to. A blank grade, industry or line means their sum; a blank year, each year.",
    (
        *KEYS,
        _limit("Max hires", "number", "people a year", "0 is a hiring freeze"),
        _limit(
            "Max dismissals",
            "number",
            "people a year",
            "Poor performance isn't counted",
        ),
        _limit("Max headcount", "number", "people", "Staff after the year's moves"),
        _limit("Max labour cost", "money", "money a year", "A budget for labour"),
        *_from_format(
            2,
            _limit("Min hires", "number", "people a year", "Such as a campus intake"),
            _limit("Min headcount", "number", "people", "Staff after the year's moves"),
            _limit("Min promotions", "number", "people a year", "Into the grade"),
            _limit("Max promotions", "number", "people a year", "Into the grade"),
            Column(
                "Max hiring change",
                "percent",
                "% a year",
                "From last year's hires, plus one person",
                high=2,
                optional=True,
            ),
        ),
        *_from_format(
            3, _limit("Max transfers", "number", "people a year", "Those who arrive")
        ),
    ),
    optional=True,
)
SCENARIOS = Tab(
    "Scenarios",
    "Each scenario is Base, or the one it is Based on, with its own rows applied: every Set, then every Multiply.",
    (
        Column("Scenario", "name", "name", "Rows with one name make one scenario"),
        Column(
            "Parameter", "name", "name", "A value column of another tab, or a setting"
        ),
        *KEYS,
        _choice("Change", "Replace the value, or scale it", "Set", "Multiply"),
        Column(
            "Value",
            "any",
            "the parameter's unit, or a factor",
            "The new value: 0.1 or 10%",
        ),
        Column(
            "Factor",
            "name",
            "name",
            "Groups alternatives, for Combine factors",
            optional=True,
        ),
    ),
    optional=True,
)
KNOWN_MOVES = Tab(
    "Known moves",
    "People who have signed or given notice. Fill in all four keys. Rows add up.",
    (
        INDUSTRY,
        LINE,
        GRADE,
        YEAR,
        _count("Joining", "Have signed"),
        _count("Leaving", "Will leave, on top of the rates"),
    ),
    optional=True,
    since=3,
    adds_up=True,
)
OVERHEADS = Tab(
    "Overheads",
    "Costs that no hire or dismissal changes. A blank year means each year. Rows add up.",
    (
        Column(
            "Item", "name", "text", "Such as offices or support staff", optional=True
        ),
        YEAR,
        Column(
            "Amount",
            "money",
            "money a year",
            "Before growth. Other income is negative",
            None,
            -1e15,
            1e15,
        ),
        Column(
            "Growth",
            "percent",
            "% a year",
            "Compounds each year after Base year",
            0,
            low=-1,
            high=1,
        ),
    ),
    optional=True,
    since=3,
    adds_up=True,
)
ACTUALS = Tab(
    "Actuals",
    "What happened, to set against the adopted plan. A blank grade, industry or line means their sum.",
    (
        INDUSTRY,
        LINE,
        GRADE,
        YEAR,
        Column("Income", "money", "money a year", "Earned", high=1e15, optional=True),
        _count("Hires", "From outside", None),
        _count("Promotions", "Into the grade", None),
        _count("Exits", "Turnover, retirements and poor performance", None),
        _count("Dismissals", "For lack of work", None),
        Column(
            "Profit",
            "money",
            "money a year",
            "Of the whole firm",
            None,
            -1e15,
            1e15,
            (),
            True,
            4,
        ),
    ),
    optional=True,
    since=3,
)
OWN_PLAN = Tab(
    "Own plan",
    "Your own numbers, to set against Base. A blank value is Base's; a blank industry or line, their sum.",
    (
        INDUSTRY,
        LINE,
        GRADE,
        YEAR,
        _count("Hires", "From outside, besides known joiners", None),
        _count("Promotions", "Into the grade", None),
        _count("Dismissals", "For lack of work", None),
    ),
    optional=True,
    since=4,
)
TABS = (
    SETTINGS,
    GRADES,
    PYRAMID,
    STAFF,
    DEMAND,
    TEAM_MIX,
    RATES,
    COSTS,
    LIMITS,
    SCENARIOS,
    KNOWN_MOVES,
    OVERHEADS,
    ACTUALS,
    OWN_PLAN,
)

# These are typed on the Scenarios tab alone, and only multiply. They act once hours and prices have been worked out.
LEVERS = Tab(
    "Levers",
    "They multiply the hours and prices of any slice, once those have been worked out.",
    (
        *KEYS,
        *(
            Column(name, "percent", "a factor", help_text, 1, lowest, 1e6, since=4)
            for name, lowest, help_text in (
                ("Fees", 1e-6, "The same work at higher or lower rates"),
                ("Work", 0, "More or less work at the same rates"),
                ("Effort", 1e-6, "The same fee for more or fewer hours"),
            )
        ),
    ),
)
ONWARDS = "+"  # after a scenario's year: that one and all later ones

# What a scenario can change: name -> where it is typed.
PARAMETERS: dict[str, tuple[Tab, Column]] = {
    **{
        column.name: (tab, column)
        for tab in (
            LEVERS,
            GRADES,
            PYRAMID,
            DEMAND,
            TEAM_MIX,
            RATES,
            COSTS,
            LIMITS,
            KNOWN_MOVES,
        )
        for column in tab.values
        if column.name != "Level"
    },
    "Amount": (OVERHEADS, OVERHEADS.columns[2]),
    **{
        column.name: (SETTINGS, column)
        for column in SETTING_ROWS
        if column.name not in RUN_SETTINGS
    },
    **{column.name: (SETTINGS, column) for column in SCENARIO_SETTINGS},
}
