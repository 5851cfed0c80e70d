"""A setting is a row of the Settings tab, and is described as a column is."""

from .choices import (
    PeopleRounding,
    PromotionPolicy,
    Remainders,
    StaffFor,
    TransferPool,
    WorkSold,
    YesNo,
    choice_column,
)
from .sizes import EARLIEST_YEAR, LATEST_YEAR, MOST_MONEY, MOST_YEARS
from .types import Column, Kind, Value

FORMAT_VERSION = 4

# The scenario that is the input as typed.
BASE = "Base"

# What the examples have as their Firm.
EXAMPLE_FIRMS = ("Example Consulting", "Example Boutique", "Example Advisory")

# The two columns of the Settings tab

SETTING = Column(
    name="Setting",
    kind=Kind.NAME,
    unit="name",
    help="Which setting",
)
SETTING_VALUE = Column(
    name="Value",
    kind=Kind.ANY,
    unit="see Notes",
    help="Its value",
)

# Its rows

FIRM = Column(
    name="Firm",
    kind=Kind.NAME,
    unit="text",
    help="The name shown on results",
    default="",
)
CURRENCY = Column(
    name="Currency",
    kind=Kind.NAME,
    unit="text",
    help="Shown beside money, such as EUR or $",
    default="",
)
FIRST_YEAR = Column(
    name="First year",
    kind=Kind.YEAR,
    unit="year",
    help="The first year to plan",
    low=EARLIEST_YEAR,
    high=LATEST_YEAR,
)
YEARS = Column(
    name="Years",
    kind=Kind.WHOLE,
    unit="years",
    help="How many years to plan",
    low=1,
    high=MOST_YEARS,
)
PROMOTION_POLICY = choice_column(
    name="Promotion policy",
    help=(
        "Flexible: as pays. Restricted: before any outside hire. "
        "Blank means Automatic: all the eligible"
    ),
    choices=PromotionPolicy,
)
PROFIT_TARGET = Column(
    name="Profit target",
    kind=Kind.MONEY,
    unit="money",
    help="Over all the years, for What matters most",
    low=-MOST_MONEY,
    high=MOST_MONEY,
    optional=True,
    since=4,
)
BASE_YEAR = Column(
    name="Base year",
    kind=Kind.YEAR,
    unit="year",
    help="The year whose money is typed; blank is the one before First year",
    low=EARLIEST_YEAR,
    high=LATEST_YEAR,
    optional=True,
    since=3,
)
ROUNDING = choice_column(
    name="Rounding",
    help="Count whole people, or allow fractions",
    choices=PeopleRounding,
)
WORK_SOLD = choice_column(
    name="Work sold",
    help="Whole teams: work needs every grade of its team",
    choices=WorkSold,
    since=2,
)
REMAINDERS = choice_column(
    name="Remainders",
    help="Carried: parts of a leaver add up until someone leaves",
    choices=Remainders,
    since=2,
)
LOOK_AHEAD = Column(
    name="Look ahead",
    kind=Kind.WHOLE,
    unit="years",
    help="Planned but not shown, so that the last year hires too",
    default=0,
    high=10,
    since=2,
)
STAFF_FOR = choice_column(
    name="Staff for",
    help="Chance: for the best mean profit when demand varies",
    choices=StaffFor,
    since=3,
)
TRANSFERS = choice_column(
    name="Transfers",
    help="Where people may move, within their grade. Needs a Transfer cost",
    choices=TransferPool,
    since=3,
)
PARTNERS_SHARE_THE_PROFIT = choice_column(
    name="Partners share the profit",
    help="Yes: Profit per partner includes the top grade's pay",
    choices=YesNo,
    since=3,
)
COMBINE_FACTORS = choice_column(
    name="Combine factors",
    help="Solve every combination of the factors on the Scenarios tab",
    choices=YesNo,
)
SCENARIO_SHEETS = Column(
    name="Scenario sheets",
    kind=Kind.NAME,
    unit="text",
    help="All, None, or scenario names with ; between them",
    default="All",
)
STUDY_SCENARIO = Column(
    name="Study scenario",
    kind=Kind.NAME,
    unit="name",
    help="The scenario for the pyramid, sensitivity and risk buttons",
    default=BASE,
)
FIRM_INCOME_SPREAD = Column(
    name="Firm income spread",
    kind=Kind.PERCENT,
    unit="%",
    help="Risk: standard deviation of a year's demand, firm-wide",
    default=0.05,
    high=1,
)
PRACTICE_INCOME_SPREAD = Column(
    name="Practice income spread",
    kind=Kind.PERCENT,
    unit="%",
    help="Risk: the same for the work that moves between practices",
    default=0.1,
    high=1,
)
FUTURES = Column(
    name="Futures",
    kind=Kind.WHOLE,
    unit="number",
    help="Risk: how many futures to play for its chances",
    default=5000,
    low=100,
    high=100_000,
)
RANDOM_SEED = Column(
    name="Random seed",
    kind=Kind.WHOLE,
    unit="number",
    help="Risk: the same seed gives the same futures",
    default=1,
    high=2**31,
)
SOLVER = Column(
    name="Solver",
    kind=Kind.NAME,
    unit="name",
    help="CBC, HiGHS, or another that is installed, such as Gurobi",
    default="CBC",
)
TIME_LIMIT = Column(
    name="Time limit",
    kind=Kind.NUMBER,
    unit="seconds",
    help="The longest to spend on one scenario",
    default=60,
    low=0.01,
    high=1e6,
)
TARGET_GAP = Column(
    name="Target gap",
    kind=Kind.PERCENT,
    unit="%",
    help="Stop once no plan can be better by more than this",
    default=0.0001,
    high=1,
)
FORMAT = Column(
    name="Format version",
    kind=Kind.WHOLE,
    unit="number",
    help="The layout of this file. Leave it as it is",
    default=1,
    low=1,
)

# The rows in order, under the headings that the template gives them.
SETTING_GROUPS = {
    "What a planner chooses": (
        FIRM,
        CURRENCY,
        FIRST_YEAR,
        YEARS,
        PROMOTION_POLICY,
        PROFIT_TARGET,
    ),
    "The rest can stay as it is": (
        BASE_YEAR,
        ROUNDING,
        WORK_SOLD,
        REMAINDERS,
        LOOK_AHEAD,
        STAFF_FOR,
        TRANSFERS,
        PARTNERS_SHARE_THE_PROFIT,
        COMBINE_FACTORS,
        SCENARIO_SHEETS,
        STUDY_SCENARIO,
        FIRM_INCOME_SPREAD,
        PRACTICE_INCOME_SPREAD,
        FUTURES,
        RANDOM_SEED,
        SOLVER,
        TIME_LIMIT,
        TARGET_GAP,
        FORMAT,
    ),
}
SETTING_ROWS = tuple(column for group in SETTING_GROUPS.values() for column in group)

# For a heading that arrives as text, such as from a cell.
SETTING_BY_NAME = {setting.name: setting for setting in SETTING_ROWS}

# These describe the run as a whole, so no scenario can change them.
RUN_SETTINGS = (COMBINE_FACTORS, SCENARIO_SHEETS, STUDY_SCENARIO, FORMAT)

# These are typed on the Scenarios tab alone.
BASED_ON = Column(
    name="Based on",
    kind=Kind.NAME,
    unit="name",
    help="The scenario whose rows this one has too, before its own",
    default=BASE,
    since=3,
)
KNOWN_FROM = Column(
    name="Known from",
    kind=Kind.YEAR,
    unit="year",
    help="The firm follows the parent's plan until this year",
    low=EARLIEST_YEAR,
    high=LATEST_YEAR,
    optional=True,
    since=3,
)
SCENARIO_SETTINGS = (BASED_ON, KNOWN_FROM)

# A new firm starts with these. The defaults are the paper's model, which older files
# rely on.
STARTING_SETTINGS: dict[Column, Value] = {
    PROMOTION_POLICY: PromotionPolicy.FLEXIBLE.value,
    WORK_SOLD: WorkSold.WHOLE_TEAMS.value,
    REMAINDERS: Remainders.CARRIED.value,
    LOOK_AHEAD: 1,
    TARGET_GAP: 0.001,
}
