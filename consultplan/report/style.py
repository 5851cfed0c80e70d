"""Gives sheets, charts and the PDF one look."""

FONT = "Calibri"

NAVY = "#1F3552"
INK = "#222B36"
GREY = "#66707D"
RULE = "#D5DAE1"
TINT = "#EEF2F7"
WHITE = "#FFFFFF"
ALERT = "#B3261E"

# Blue text is the modeller's sign for a typed number.
TYPED = "#0B4FBF"
# These are the backgrounds of a cell to fill in, and of a value that is only assumed.
TO_FILL_IN = "#FFF8E6"
ASSUMED = "#FFD9B3"

# These are Okabe and Ito's colours, which are safe for colour blindness.
BLUE = "#0072B2"
ORANGE = "#E69F00"
GREEN = "#009E73"
VERMILION = "#D55E00"
PURPLE = "#CC79A7"
SKY = "#56B4E9"
YELLOW = "#F0E442"
SERIES = (BLUE, ORANGE, GREEN, VERMILION, PURPLE, SKY, "#8C8C8C", YELLOW)
# A stacked bar may have more parts than that.
PARTS = (*SERIES, "#5D3A9B", "#6B4226")

INPUT_TAB = ORANGE
OPTIONAL_TAB = "#F7DFAB"
RESULT_TAB = GREEN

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
    """Return the colour of a scenario by its position among them all, with Base at 0.

    That way a scenario keeps its colour on every page.
    """
    if position == 0:
        return NAVY
    return SERIES[(position - 1) % (len(SERIES) - 1)]
