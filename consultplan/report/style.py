"""One look for sheets, charts and the PDF. The series colours are Okabe and Ito's, safe for colour blindness."""

NAVY, INK, GREY, RULE, TINT, WHITE = (
    "#1F3552",
    "#222B36",
    "#66707D",
    "#D5DAE1",
    "#EEF2F7",
    "#FFFFFF",
)
ALERT, ASSUMED = "#B3261E", "#FFD9B3"
BLUE, ORANGE, GREEN, VERMILION, PURPLE, SKY, YELLOW = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#D55E00",
    "#CC79A7",
    "#56B4E9",
    "#F0E442",
)
SERIES = (BLUE, ORANGE, GREEN, VERMILION, PURPLE, SKY, "#8C8C8C", YELLOW)
PARTS = (*SERIES, "#5D3A9B", "#6B4226")  # of a stacked bar
INPUT_TAB, OPTIONAL_TAB, RESULT_TAB = ORANGE, "#F7DFAB", GREEN
FONT = "Calibri"

LABELS = {
    "hired": "Hired",
    "promoted_in": "Promoted",
    "dismissed": "Dismissed",
    "poor_performance": "Poor performance",
    "turnover": "Turnover",
    "retired": "Retired",
    "income": "Income",
    "labour_cost": "Labour cost",
    "hiring_cost": "Hiring cost",
    "promotion_cost": "Promotion cost",
    "dismissal_cost": "Dismissal cost",
    "retirement_cost": "Retirement cost",
    "overtime_cost": "Overtime cost",
    "subcontractor_cost": "Subcontractor cost",
    "transfer_cost": "Transfer cost",
    "overheads": "Overheads",
    "known_joiners": "Known joiners",
    "known_leavers": "Known leavers",
}


def scenario_colour(position: int) -> str:
    """By position among the scenarios, Base first, so that a scenario keeps its colour on every page."""
    return SERIES[(position - 1) % (len(SERIES) - 1)] if position else NAVY
