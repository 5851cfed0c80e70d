"""These are the headings and the labels that an export may have, in each style."""

from enum import StrEnum
from typing import NamedTuple


class Style(StrEnum):
    """A style says how familiar an export's headings and labels are."""

    USUAL = "usual"
    UNUSUAL = "unusual"
    FOREIGN = "foreign"
    MEANINGLESS = "meaningless"  # The columns are numbered, and the labels are usual.


class Wording(NamedTuple):
    """This says what a column or a label truly means, and how exports put it.

    For each style, a column has a list of headings to choose from, and a label has one
    text.
    """

    meaning: str  # as it is chosen on the Import sheet
    usual: list[str] | str
    unusual: list[str] | str
    foreign: list[str] | str

    def in_style(self, style):
        """Return the headings, or the label, that an export of this style may have."""
        if style is Style.UNUSUAL:
            return self.unusual
        if style is Style.FOREIGN:
            return self.foreign
        return self.usual


# Each key is a field of a record.
COLUMNS = {
    "id": Wording(
        meaning="ID",
        usual=["Employee ID", "Staff Number", "EmpID"],
        unusual=["Consultant_ID", "Badge", "Payroll ref"],
        foreign=["Personalnummer", "Legajo"],
    ),
    "name": Wording(
        meaning="Not used",
        usual=["Name", "Full Name"],
        unusual=["Colleague", "Known as"],
        foreign=["Mitarbeiter", "Nombre"],
    ),
    "grade": Wording(
        meaning="Grade",
        usual=["Grade", "Job Level", "Career Level"],
        unusual=["Tier", "Step", "Ladder rung"],
        foreign=["Stufe", "Categoría"],
    ),
    "line": Wording(
        meaning="Business line",
        usual=["Business Line", "Department", "Practice"],
        unusual=["Capability", "Offering"],
        foreign=["Bereich", "Área"],
    ),
    "hired": Wording(
        meaning="Start date",
        usual=["Hire Date", "Date of Joining"],
        unusual=["Onboarded", "With us since"],
        foreign=["Eintritt", "Ingreso"],
    ),
    "left": Wording(
        meaning="Leaving date",
        usual=["Termination Date", "Leaving Date", "Exit Date"],
        unusual=["Relieving Date", "Offboarded"],
        foreign=["Austritt", "Baja"],
    ),
    "status": Wording(
        meaning="Status",
        usual=["Status", "Employment Status"],
        unusual=["Standing", "Situation"],
        foreign=["Zustand", "Estado"],
    ),
    "kind": Wording(
        meaning="Worker type",
        usual=["Worker Type", "Employment Type"],
        unusual=["Engagement basis", "Sourcing"],
        foreign=["Vertragsart", "Vínculo"],
    ),
    "fte": Wording(
        meaning="Count or FTE",
        usual=["FTE"],
        unusual=["Capacity", "Work fraction"],
        foreign=["Pensum", "Jornada"],
    ),
    "hours": Wording(
        meaning="Count or FTE",
        usual=["Weekly hours", "Contracted Hours"],
        unusual=["Basic week"],
        foreign=["Wochenstunden", "Horas"],
    ),
    "count": Wording(
        meaning="Count or FTE",
        usual=["Headcount", "FTE"],
        unusual=["Heads", "Strength"],
        foreign=["Anzahl", "Cantidad"],
    ),
    "pay": Wording(
        meaning="Pay",
        usual=["Annual Salary", "Salary", "Base Pay"],
        unusual=["Package", "Fixed CTC", "Actual Pay"],
        foreign=["Jahresgehalt", "Sueldo"],
    ),
    "on": Wording(
        meaning="Row date",
        usual=["Snapshot Date", "As of"],
        unusual=["Extracted", "Census"],
        foreign=["Stichtag", "Corte"],
    ),
    "from": Wording(
        meaning="Row date",
        usual=["Effective Date", "Valid From"],
        unusual=["Since", "Begins"],
        foreign=["Gültig ab", "Desde"],
    ),
    "until": Wording(
        meaning="Leaving date",
        usual=["End Date", "Valid To"],
        unusual=["Until", "Closes"],
        foreign=["Gültig bis", "Hasta"],
    ),
    "event": Wording(
        meaning="Status",
        usual=["Action", "Event Type"],
        unusual=["Movement", "Transaction"],
        foreign=["Maßnahme", "Movimiento"],
    ),
    "boss": Wording(
        meaning="Not used",
        usual=["Manager ID", "Supervisor"],
        unusual=["Coach ref", "Counsellor"],
        foreign=["Vorgesetzter", "Jefe"],
    ),
    "born": Wording(
        meaning="Not used",
        usual=["Date of Birth", "DOB"],
        unusual=["Born"],
        foreign=["Geburtstag", "Nacimiento"],
    ),
    "gender": Wording(
        meaning="Not used",
        usual=["Gender", "Sex"],
        unusual=["Identifies as"],
        foreign=["Geschlecht", "Sexo"],
    ),
    "office": Wording(
        meaning="Not used",
        usual=["Office", "Location"],
        unusual=["Based in"],
        foreign=["Standort", "Sede"],
    ),
    "bonus": Wording(
        meaning="Not used",
        usual=["Bonus", "Salary Cost of Reports"],
        unusual=["Variable"],
        foreign=["Prämie", "Bono"],
    ),
    "review": Wording(
        meaning="Not used",
        usual=["Last Review Date"],
        unusual=["Last check-in"],
        foreign=["Letztes Gespräch", "Evaluación"],
    ),
    "rating": Wording(
        meaning="Not used",
        usual=["Performance Rating"],
        unusual=["Score"],
        foreign=["Note", "Nota"],
    ),
}
# These fields say nothing that an import needs, but may look as if they did.
DECOYS = ("name", "boss", "born", "gender", "office", "bonus", "review", "rating")

# These fields hold a key of LABELS.
LABELLED = ("status", "kind", "event")
LABELS = {
    "here": Wording("Staff", "Active", "On the books", "Aktiv"),
    "gone": Wording("Left", "Terminated", "Alumnus", "Ausgetreten"),
    "own": Wording("Staff", "Employee", "Salaried", "Fest"),
    "external": Wording("Leave out", "Contractor", "Umbrella", "Extern"),
    "joins": Wording("Staff", "Hire", "Hire", "Eintritt"),
    "rises": Wording("Staff", "Promotion", "Step up", "Beförderung"),
    "leaves": Wording("Left", "Termination", "Offboarding", "Kündigung"),
}
