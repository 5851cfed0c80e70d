"""What HR systems' labels mean. Each function returns an empty string for a label that it doesn't know."""

from __future__ import annotations

import re
from functools import lru_cache

STAYS, LEFT = "Staff", "Left"
TURNOVER, RETIREMENT, POOR_PERFORMANCE = RATED_REASONS = ("Turnover", "Retirement", "Poor performance")
LAID_OFF = "Laid off"  # a decision, so in no rate
LEAVE_OUT = "Leave out"
PERIODS_IN_A_YEAR = {
    "year": 1,
    "half year": 2,
    "quarter": 4,
    "month": 12,
    "four weeks": 13,
    "half month": 24,
    "fortnight": 26,
    "week": 52,
    "day": 260,
    "hour": 2080,
}

_YES, _NO = {"yes", "y", "true", "1", "x"}, {"no", "n", "false", "f", "0"}
_NOTHING = re.compile(r"n ?a|null|none|nan|nat|not applicable|n a still\w* ?\w*|")
_CONTRACT = re.compile(
    r"((full|part) ?time|[fp]t|permanent|regular|temp(orary)?|fixed "
    r"term|contract|casual|salaried|hourly|seasonal| |employee)+"
)
_ON_THE_PAYROLL = re.compile(r"intern(al|ship)?|apprentice|trainee|partner|staff|payroll|fte|perm|ftc|(non )?exempt")
_VACANT = re.compile(r"(vacant|vacancy|open|unfilled|eliminated|frozen)( post| position)?|tbh|to be hired")
_EXTERNAL = re.compile(r"(independent |sub ?)?contractor|(contingent|agency|external)( worker| staff)?|freelancer?")
_STAYS = re.compile(
    r"active( employee| assignment)?|employed|current|employee|staff|stay(s|ed)|working|probation|(on )?notice|"
    r"(active )?(on )?(\w+ )?leave( of absence| with pay)?|loa|sabbatical|second(ed|ment)|suspended"
)
_MOVES = re.compile(
    r"(new |re ?)?hired?( employee)?|promot\w+|demot\w+|transfer\w*|(\w+ ){1,2}change|change \w+|merit|return from .*"
)
_GONE = re.compile(
    r"(in|non ?|not )active|(in)?voluntar.*|term(inat.*|ed)?|left|leaver|former|ex .*|exit.*|resign.*|attrit\w+|"
    r"retire(d|e|ment)|dismissed|separat(ed|ion)|withdrawn|deceased|laid off|redundant"
)
_STATUS_CODES = {"a": STAYS, "l": STAYS, "t": LEFT}  # active, on leave, terminated: PeopleSoft's and ADP's
_REASONS = {
    RETIREMENT: r"retir|\bpension",
    LAID_OFF: r"redundan|lay ?off|laid off|restructur|reorgani|downsiz|\brif\b|eliminat|closure|closing|"
    r"reduction in (work ?)?force|(work ?force|headcount|staff) reduction",
    # Who ended it says more than when or over what.
    POOR_PERFORMANCE: r"dismiss|fired|^(?!.*\b(resign|quit|(?<!non )voluntar)).*(perform|misconduct|for cause|"
    r"capability|attendance|probation|disciplin)",
    "": r"involuntar|non ?voluntar",  # a layoff or a dismissal: only the user knows
    TURNOVER: r"resign|voluntar|quit|(another|new|better|other) (job|position|offer|role|employ|opportunit)|career|"
    r"personal|family|relocat|school|stud(y|ies)|health|medical|competitor|unhappy|more money|death|deceased",
}
_PERIODS = {
    "half month": r"semi ?month|half month",
    "fortnight": r"(bi|two|2) ?week|fortnight",
    "four weeks": r"(four|4) ?week",
    "half year": r"(half|semi) ?(year|annu)|(six|6) ?month",
    "quarter": r"quarter|(three|3) ?month",
    "": r"\b(bi|tri|semi|half|twice|every|two|three|four|five|\d) ?(year|annu|month|week|da[iy])",  # any other multiple
    "year": r"year|annu|^(p ?a|a|y|yr)$",
    "month": r"month|^(p ?m|m|mo)$",
    "week": r"week|^(w|wk)$",
    "day": r"\bday|daily|^d$",
    "hour": r"hour|^(h|hr)$",
}
_SYMBOLS = {"€": "EUR", "£": "GBP", "₹": "INR"}  # $ and ¥ are each several currencies


@lru_cache(maxsize=10_000)
def words_of(text: str) -> str:
    """`EmployeeID` and `employee_id` are both `employee id`."""
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold()))


def is_nothing(label: str) -> bool:
    return bool(_NOTHING.fullmatch(words_of(label)))


def is_contract(label: str) -> bool:
    """Full-Time or Permanent, which says nothing of leaving."""
    return bool(_CONTRACT.fullmatch(words_of(label)))


def is_vacancy(label: str) -> bool:
    return bool(_VACANT.fullmatch(words_of(label)))


def is_no_employee(label: str) -> bool:
    return is_vacancy(label) or bool(_EXTERNAL.fullmatch(words_of(label)))


def worker_type_of(label: str, heading: str) -> str:
    word = words_of(label)
    if word in _YES | _NO and is_no_employee(words_of(heading).removeprefix("is ").removesuffix(" flag")):
        return LEAVE_OUT if word in _YES else STAYS
    return STAYS if _ON_THE_PAYROLL.fullmatch(word) or word == "filled" else status_in_words(label)


def status_in_words(label: str) -> str:
    words = words_of(label)
    if is_no_employee(label):
        return LEAVE_OUT
    if _STAYS.fullmatch(words) or _MOVES.fullmatch(words) or is_contract(label):
        return STAYS
    return LEFT if _GONE.fullmatch(words) else ""


def is_only_signed(label: str) -> bool:
    return bool(re.fullmatch(r"(pre ?)?hired?|signed|offer( accepted)?|onboarding", words_of(label)))


def is_at_work(label: str) -> bool:
    return bool(_STAYS.fullmatch(words_of(label)))


def status_of(label: str, heading: str) -> str:
    """Yes and No mean what the heading says."""
    word, about = words_of(label), words_of(heading)
    means_staying = bool(re.search(r"(?<!in)active|employed|current", about))
    is_flag = means_staying or bool(re.search(r"leaver|left|attrit|termin|termd|exit|inactive|churn", about))
    if is_flag and word in {*_YES, *_NO, "t"}:
        return STAYS if (word not in _NO) == means_staying else LEFT
    return status_in_words(label) or _STATUS_CODES.get(word, "")


def reason_of(label: str) -> str:
    return next((reason for reason, words in _REASONS.items() if re.search(words, words_of(label))), "")


def period_of(label: str) -> str:
    return next((period for period, words in _PERIODS.items() if re.search(words, words_of(label))), "")


def fte_of(label: str) -> str:
    """Part Time could be any share."""
    return {"fulltime": "1", "ft": "1", "full": "1", "halftime": "0.5"}.get(words_of(label).replace(" ", ""), "")


def currency_of(text: str) -> str:
    mark = re.sub(r"[\d\s.,'+-]", "", text).upper()
    return _SYMBOLS.get(mark, mark) if len(mark) <= 4 else "other"
