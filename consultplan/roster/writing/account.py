"""What an import tells the user, on its sheet and in the terminal."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import timedelta

from ... import schema
from ...answers.wording import counted
from ...report.blocks import Block, Entry, KeyFigures, Table, Text, Tone
from ...report.formats import PERCENT, TEXT, WHOLE, Format
from ..census import Census
from ..people import JOINS, LEAVES, People

_COUNT = Format("General", ",.10g")
_ROWS_NAMED = 8


def staff_in(census: Census) -> str:
    return f"{census.staff:,.10g} staff"


def _known_by_heart(census: Census) -> Iterator[Block]:
    """A wrong reading shows in these at a glance."""
    people, year_ago = census.people, census.as_of - timedelta(365)
    tiles = [(f"Staff on {census.as_of}", census.staff, _COUNT)]
    for kind, label in ((JOINS, "Joined in 12 months"), (LEAVES, "Left in 12 months")):
        if any(one.kind == kind for one in people.moves):
            count = sum(one.person.count for one in people.moved(kind, year_ago, census.as_of))
            tiles.append((label, round(count, 2), _COUNT))
    yield KeyFigures(tiles)
    counts = {(grade, left): 0.0 for grade in census.grades for left in (False, True)}
    for one in people.everyone:
        counts[one.grade, one.has_left] += one.count
    rows: list[list[Entry]] = [
        [grade, round(counts[grade, False], 6), round(counts[grade, True], 6), census.mean_pay.get(grade)]
        for grade in census.grades
    ]
    columns = 4 if census.mean_pay else 3
    header, formats = ["Grade", "Staff", "Leavers in the file", "Mean full-time pay"], [TEXT, _COUNT, _COUNT, WHOLE]
    yield Table("Is this your firm?", header[:columns], [row[:columns] for row in rows], formats[:columns])


def findings(census: Census) -> Iterator[Block]:
    people = census.people
    if people.everyone:
        yield from _known_by_heart(census)
    yield from map(Text, people.notes)
    yield from _skipped(people)


def _skipped(people: People) -> Iterator[Block]:
    if people.skipped:
        yield Text(f"Skipped {sum(map(len, people.skipped.values())):,} row(s):", Tone.STRONG)
    for skip, rows in sorted(people.skipped.items(), key=lambda item: -len(item[1]))[:30]:
        named = ", ".join(one.row for one in rows[:_ROWS_NAMED]) + (", …" if len(rows) > _ROWS_NAMED else "")
        yield Text(f"{len(rows):,} × {skip.why}: row{'s' if len(rows) > 1 else ''} {named}")


def beside_the_typed(rows: Sequence[Sequence[Entry]]) -> list[Block]:
    advice = "To take a value, choose Replace on the Import sheet and import again. --replace-typed takes them all."
    table = Table(
        "Where the export differs from what you typed", ["Value", "Yours", "The import's", "Taken"], rows, [TEXT] * 4
    )
    return [table, Text(advice, Tone.QUIET)] if rows else []


def kept_in_words(kept: int) -> str:
    return f"The export differs from {counted(kept, 'value')} that you typed, and yours stay. " * bool(kept)


def next_steps(assumed: Sequence[str], to_do: Sequence[str]) -> Iterator[Block]:
    if to_do:
        yield Text("Still to fill in:", Tone.ALERT)
        yield from map(Text, to_do)
    if assumed:
        yield Text("Starting values, shaded on their tabs and assumed until you change or confirm them:", Tone.STRONG)
        yield from map(Text, assumed)


def estimate_tables(census: Census) -> Iterator[Block]:
    for parameter in dict.fromkeys(one.parameter for one in census.estimates):
        rows: list[list[Entry]] = [
            [one.grade, str(one.practice or "All"), one.value, one.basis]
            for one in census.estimates
            if one.parameter == parameter
        ]
        shown = WHOLE if parameter in (schema.LABOUR_COST, schema.BILL_RATE) else PERCENT
        yield Table(parameter.name, ["Grade", "Practice", "Value", "From"], rows, [TEXT, TEXT, shown, TEXT])
    if census.estimates:
        yield Text(
            "A practice that isn't listed is too small for a figure of its own, and takes its grade's.", Tone.QUIET
        )
