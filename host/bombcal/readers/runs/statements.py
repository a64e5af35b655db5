"""Figures that a table of runs states outside its columns: above the header, between the runs, or in a header."""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from bombcal.base.diagnostics import Diagnostic
from bombcal.base.errors import InputError
from bombcal.inputs.cells import is_value
from bombcal.inputs.headers import header_of, unit_spelt
from bombcal.inputs.numerals import plain_number, readings_of
from bombcal.inputs.unit_names import dimension_of
from bombcal.inputs.vocabulary import ideas_in
from bombcal.readers.runs.bare_numbers import Runs
from bombcal.readers.runs.figures import Figure, figure_in
from bombcal.readers.runs.header_rules import AID_KINDS, CORRECTIONS, NUMBERING, guess_from
from bombcal.readers.runs.meanings import MEANINGS, RISES, WEIGHTS, Cells, RunColumn
from bombcal.readers.runs.mentions import CORRECTED_FOR, names_another_wire, quantities_in, tells_of_more
from bombcal.readers.runs.other_rows import Numbered
from bombcal.readers.runs.unused_columns import is_water_in_the_bomb, with_reason_or_doubt

Stated = list[tuple[RunColumn, Figure]]
_PER_DEGREE = re.compile(r"(/|per) ?(°|º|deg\w*)? ?[KCF℃](?![a-z])|K(-1|⁻¹)", re.I)
_NUMBER_AND_UNIT = re.compile(r"\d\S* ?\S*")
_RECALIBRATED = 0.03  # of an energy equivalent: more than a repair or a new bucket changes it
_PER_ROW = 1000  # statements that a row could hold at most; it keeps their places apart
# What may be stated above the header, and the meanings of which the table must have one for it to matter.
_STATED = {
    **dict.fromkeys(("energy_equivalent", "water_equivalent", "bucket_water"), RISES),
    **dict.fromkeys(("wire_burnt", "other_heat", "acid"), RISES),
    "wire_before": {"wire_left"},
    "wire_energy": {"wire_burnt", "wire_left"},
    "thread_energy": {"thread"},
    "aid_energy": {"aid"},
    "concentration": {"titrant", "burette_after"},
}
_CONSTANTS = ("wire_energy", "thread_energy", "aid_energy", "concentration")  # these multiply a column's figures
_ADD_UP = ("other_heat", "aid_energy")  # of these, each subject has its own


def stated_above(preamble: Numbered, used: Sequence[RunColumn], mark: str, notes: list[str]) -> Stated:
    """Read figures for all the runs, like "EE = 2410 cal/°C", or "Cotton (J)" with "50" in the next cell.

    Raises:
        InputError: Two of them contradict each other, and the table has no column that settles it.
    """
    meanings = {column.meaning for column in used}
    stated: Stated = []
    for number, row in preamble:
        for column, figure in _usable(number, row, used, mark):
            earlier = [other for each, other in stated if _is_the_same(each, column)]
            if earlier and earlier[0] != figure and column.meaning not in meanings:
                text = (
                    f"{MEANINGS[column.meaning].words} stands above the header as {earlier[0]} and as {figure}; "
                    "give it a column, so that each run has its own"
                )
                raise InputError(Diagnostic("stated-twice", text))
            if figure not in earlier:
                stated.append((column, figure))
                notes.append(_note_on(column, figure, number))
    # What is stated twice is left to the table's own column.
    return [(column, figure) for column, figure in stated if sum(_is_the_same(each, column) for each, _ in stated) == 1]


def stated_in_headers(used: Sequence[RunColumn], mark: str) -> Stated:
    """Read the energy that the header of a wire or an aid gives, like "Capsule (g, 4600 cal/g)"."""
    stated = []
    for each in used:
        header, thing = header_of(each.header), each.meaning.partition("_")[0]
        if header.energy and each.meaning in ("aid", "thread", "wire_burnt", "wire_before", "wire_left"):
            column = RunColumn(-1 - each.place, header.name, f"{thing}_energy", header.energy.partition(" ")[2])
            with suppress(InputError):  # an aid for each centimetre has no energy, and its rows say so
                stated.append((column, figure_in(header.energy, column, mark)))
    return stated


def equivalent_in(number: int, row: Cells, mark: str, notes: list[str]) -> Stated:
    """Read an energy equivalent that is stated between the runs, as after a new calibration; or nothing."""
    if not _PER_DEGREE.search(" ".join(row)) or sum(bool(readings_of(cell)[0]) for cell in row) > 1:  # a run has more
        return []
    for column, cell in _statements(number, row, False):
        with suppress(InputError):  # then it is a remark like any other
            if column.meaning == "energy_equivalent":
                notes.append(_note_on(column, figure := figure_in(cell, column, mark), number))
                return [(column, figure)]
    return []


def doubts_in(notes: Numbered, stated: Stated, used: Sequence[RunColumn]) -> list[Diagnostic]:
    """Question each title or note that states a figure which could count and was not used, like "Tape: 0.05 g"."""
    taken, doubts = {column.place for column, _ in stated}, []
    for number, row in notes if any(column.meaning in RISES for column in used) else ():
        statements = list(_statements(number, row, False))
        said = [
            f"{column.header}: {cell}"
            for column, cell in statements
            if column.place not in taken and not _has_a_column(column, used) and _could_count(column, cell, used)
        ]
        if all(column.place not in taken and any(quantities_in(column.header)) for column, _ in statements):
            said += [cell for cell in row if tells_of_more(cell, used)]
            said += [f"{label}: {cell}" for label, cell in _bare_statements(row, used)]
        said += [cell for cell in row if names_another_wire(cell, used) or _has_another_equivalent(cell, stated)]
        if said:
            text = (
                f'The result leaves out "{said[0][:60]}" in row {number}. Give that a column, or put it in the shared '
                f'sheet. Then, or if it has no bearing on the result, set the row aside with "row {number}=ignore"'
            )
            doubts.append(Diagnostic("unused-statement", text, "columns", holds_back=True))
    return doubts


def doubts_of_stated_aids(stated: Stated, kept: Collection[int]) -> list[Diagnostic]:
    """Question an aid's heat above the header, since few laboratories burn an aid in every run."""
    text = (
        "The heat of {0} in row {1} was subtracted from every run. If some had none, give it a column. If all had it, "
        'confirm that with "row {1}=keep"'
    )
    rows = ((column, -column.place // _PER_ROW) for column, _ in stated)
    return [
        Diagnostic("unsure-row", text.format(column.title, number), "columns", holds_back=True)
        for column, number in rows
        if column.meaning == "other_heat" and column.ideas & {"aid", *AID_KINDS} and number not in kept
    ]


def _bare_statements(row: Cells, used: Sequence[RunColumn]) -> Iterator[tuple[str, str]]:
    """Yield each label of something that counts and has no column, with the number after it, like "Cotton: 50"."""
    for label, cell in pairwise(part for each in row for part in _parts_of(each)):
        ideas = ideas_in(label)
        counting = ideas & {*CORRECTED_FOR, *CORRECTIONS} and not ideas & {*NUMBERING, "dimensions"}
        if counting and plain_number(cell) and not _has_a_column(RunColumn(-1, label), used):
            yield label, cell


def _has_another_equivalent(note: str, stated: Stated) -> bool:
    """Return whether a note ends in a bare number near the stated energy equivalent, like "Recalibrated: 10150"."""
    numbers = readings_of(note.split()[-1])[0].values() if note[-1:].isdecimal() else ()
    equivalents = [figure.number for column, figure in stated if column.meaning == "energy_equivalent"]
    return any(0 < abs(number / each - 1) < _RECALIBRATED for number in numbers for each in equivalents if each)


def _is_the_same(one: RunColumn, other: RunColumn) -> bool:
    return one.meaning == other.meaning and (one.meaning not in _ADD_UP or one.header == other.header)


def _has_a_column(stated: RunColumn, used: Sequence[RunColumn]) -> bool:
    """Return whether the table's own columns give what is stated, so that the statement only describes the practice."""
    measured = {idea for column in used if column.unit for idea in column.ideas & CORRECTED_FOR}
    meanings = {column.meaning for column in used}
    if stated.meaning in _CONSTANTS:
        return stated.meaning in meanings
    is_own = stated.meaning in meanings and stated.meaning not in ("aid", "weight", *_ADD_UP)
    return is_own or bool(stated.ideas & measured) or (stated.meaning in WEIGHTS and "other" not in stated.ideas)


def _could_count(column: RunColumn, cell: str, used: Sequence[RunColumn]) -> bool:
    if column.meaning in _CONSTANTS:
        return any(each.meaning in _STATED[column.meaning] and dimension_of(each.unit) != "heat" for each in used)
    if _is_in_the_bomb(column, cell):
        return False
    if dimension_of(column.unit) not in ("mass", "heat", "volume", "length", "temperature", "equivalent"):
        return False
    unused = RunColumn(column.place, column.header, unit=column.unit)
    return bool(with_reason_or_doubt(unused, [cell], Runs(used)).doubt)


def _usable(number: int, row: Cells, used: Sequence[RunColumn], mark: str) -> Iterator[tuple[RunColumn, Figure]]:
    """Yield the statements of a row that the table's runs need."""
    meanings = {column.meaning for column in used}
    measured = {idea for column in used if column.unit for idea in column.ideas & CORRECTED_FOR}
    for column, cell in _statements(number, row, "wire_left" in meanings):
        is_heat = dimension_of(column.unit) == "heat"
        is_needed = _STATED.get(column.meaning, set()) & meanings and not (is_heat and column.ideas & measured)
        with suppress(InputError):  # then `doubts_in` questions it
            if is_needed and (column.meaning != "wire_burnt" or is_heat) and not _is_in_the_bomb(column, cell):
                yield column, figure_in(cell, column, mark)
            is_benzoic = column.meaning == "aid_energy" and "benzoic" in column.ideas
            if (is_benzoic or column.meaning == "certified") and "energy_equivalent" not in meanings:
                twin = column.place - 1 if is_needed else column.place  # it may serve both an aid and the standard
                yield replace(column, place=twin, meaning="certified"), figure_in(cell, column, mark)


def _is_in_the_bomb(column: RunColumn, cell: str) -> bool:
    return column.meaning == "bucket_water" and is_water_in_the_bomb(column.unit, [cell])


def _note_on(column: RunColumn, figure: Figure, number: int) -> str:
    return f"Row {number} gives {MEANINGS[column.meaning].words} as {figure}, for each run below it that has none"


def _statements(number: int, row: Cells, has_wire_left: bool) -> Iterator[tuple[RunColumn, str]]:
    """Yield each label of a row, as a column, with its figure. Every second place stays free."""
    for count, (label, meaning, unit, cell) in enumerate(_labelled_figures(row)):
        is_put_in = meaning == "wire_burnt" and has_wire_left and dimension_of(unit) != "heat"
        yield RunColumn(-number * _PER_ROW - 2 * count, label, "wire_before" if is_put_in else meaning, unit), cell


def _labelled_figures(row: Cells) -> Iterator[tuple[str, str, str, str]]:
    """Yield each label with its meaning, its unit and its figure. The unit may stand in either, or in the next cell."""
    parts = [part for cell in row for part in _parts_of(cell)]
    if (whole := header_of(" ".join(row))).concentration and "acid" in whole.ideas:  # like "Titrant: 0.1 N NaOH"
        yield " ".join(row), "concentration", "mol/L", whole.concentration
    for sentence in (part for part in parts if not is_value(part)):
        for cell, unit in quantities_in(sentence):  # like "The wire gives 4.1 J/cm"
            meaning = guess_from(f"{_NUMBER_AND_UNIT.sub(' ', sentence)} ({unit})").meaning
            if meaning in ("wire_energy", "bucket_water"):
                yield sentence, meaning, unit, cell
    for place, (label, value) in enumerate(pairwise(parts)):
        numbers, own = readings_of(value)
        following = "".join(parts[place + 2 : place + 3])
        if (
            numbers
            and not is_value(label)
            and (its := header_of(f"({own})").unit or header_of(label).unit or unit_spelt(following))
        ):
            yield label, guess_from(f"{label} ({its})").meaning, its, value


def _parts_of(cell: str) -> list[str]:
    """Split a cell at its colons and equals signs. A workbook's number must keep its type."""
    parts = re.split("[:=]", cell)
    return [cell] if cell and len(parts) == 1 else [part.strip() for part in parts if part.strip()]
