"""The key columns say which grade, practice and year a row is about."""

from .sizes import EARLIEST_YEAR, LATEST_YEAR
from .types import Column, Kind, Period

GRADE = Column(
    name="Grade",
    kind=Kind.NAME,
    unit="name",
    help="A step of the career ladder",
    optional=True,
    is_key=True,
)
INDUSTRY = Column(
    name="Industry",
    kind=Kind.NAME,
    unit="name",
    help="The clients' industry",
    optional=True,
    is_key=True,
)
LINE = Column(
    name="Business line",
    kind=Kind.NAME,
    unit="name",
    help="The kind of work",
    optional=True,
    is_key=True,
)
YEAR = Column(
    name="Year",
    kind=Kind.YEAR,
    unit="year",
    period=Period.YEAR,
    help="A year of the plan",
    low=EARLIEST_YEAR,
    high=LATEST_YEAR,
    optional=True,
    is_key=True,
)
KEYS = (GRADE, INDUSTRY, LINE, YEAR)

# After a scenario's year, as in 2028+, this means that year and all later ones.
ONWARDS = "+"
