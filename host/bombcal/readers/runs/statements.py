"""Figures that a table of runs states outside its columns: above the header, between the runs, or in a remark."""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from bombcal.base.diagnostics import Diagnostic
from bombcal.base.errors import InputError
from bombcal.inputs.cells import is_value
from bombcal.inputs.headers import header_of, unit_spelt
from bombcal.inputs.numerals import leading_number, plain_number, plainest_reading, readings_of
from bombcal.inputs.unit_names import dimension_of, unit_named
from bombcal.inputs.units import in_si, measures
from bombcal.inputs.vocabulary import LONGEST, OTHER, affirms, ideas_in, says
from bombcal.readers.runs.bare_numbers import Runs
from bombcal.readers.runs.figures import WIRES, Figure, figure_in
from bombcal.readers.runs.header_rules import AID_KINDS, CORRECTIONS, NUMBERING, guess_from
from bombcal.readers.runs.meanings import MEANINGS, RISES, WEIGHTS, Cells, RunColumn
from bombcal.readers.runs.other_rows import Numbered
from bombcal.readers.runs.unused_columns import LEAST_BURN, is_water_in_the_bomb, with_reason_or_doubt

Stated = list[tuple[RunColumn, Figure]]
_CORRECTED_FOR = {"thread", "wire", "acid", "aid", "sulfur", "ignition", "extraneous", *AID_KINDS}  # small heats
_PER_DEGREE = re.compile(r"(/|per) ?(°|º|deg\w*)? ?[KCF℃](?![a-z])|K(-1|⁻¹)", re.I)
_FIGURE = re.compile(r"(?<![\w.,])\d")
_TWO_WORDS = re.compile(r"[^\W\d][\W\d]+[^\W\d]|\+")
_NUMBER_AND_UNIT = re.compile(r"\d\S* ?\S*")
_SI_UNITS = {"mass": "kg", "heat": "J", "equivalent": "J/K"}
_LARGEST_CORRECTION = {"mass": 2e-3, "heat": LEAST_BURN}  # in SI: no bomb takes more of an aid beside its sample
_USUAL_SAMPLE = 5e-4  # kg: a title that names this much or more, and no aid, tells of the samples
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
        if not any(column.place in taken or not _FIGURE.search(column.header) for column, _ in statements):
            said = [cell for cell in row if _tells_of_more(cell, used)]
            said += [f"{label}: {cell}" for label, cell in _bare_statements(row, used)]
        said += [cell for cell in row if _names_another_wire(cell, used) or _has_another_equivalent(cell, stated)]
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


def names_something_burnt(text: str, used: Sequence[RunColumn], is_remark: bool = False) -> bool:
    """Return whether a text tells of something that counts and has no column, like "with 0.2 g of oil" or "spiked".

    In the remark on a run, any amount of the right size does so, since no vocabulary has every aid.
    """
    has_aid = any(column.meaning == "aid" or (column.unit and column.ideas & {"aid", *AID_KINDS}) for column in used)
    if not has_aid and affirms("aided", text):
        return True
    amounts = list(_amounts_in(text))
    if not amounts:
        return False
    ideas = ideas_in(text)
    if burnt := ideas & {"aid", "thread", *AID_KINDS}:
        return not any(column.ideas & burnt for column in used)
    is_explained = ideas & {"ash", "water", "crucible"} or (has_aid and OTHER in ideas and "weight" not in ideas)
    return is_remark and any(
        dimension == "equivalent" or (size < _LARGEST_CORRECTION[dimension] and not is_explained)
        for dimension, size in amounts
    )


def names_an_admixture(name: str, used: Sequence[RunColumn]) -> bool:
    """Return whether a sample's name tells of an aid that has no column, like "sludge + benzoic acid"."""
    if not _TWO_WORDS.search(name):  # as most names have not
        return False
    has_aid = any(column.meaning in ("aid", "other_heat") and column.ideas & {"aid", *AID_KINDS} for column in used)
    if has_aid or not says("together", name):
        return not has_aid and affirms("aided", name)
    is_amount = any(_amounts_in(name)) and names_something_burnt(name, used, is_remark=True)
    return is_amount or says("benzoic", name) or says("capsule", name) or affirms("aided", name)


def _amounts_in(text: str) -> Iterator[tuple[str, float]]:
    """Yield the dimension and the size in SI of each weight, heat and energy equivalent in a text."""
    for cell, unit in _quantities_in(text):
        if (si_unit := _SI_UNITS.get(dimension := dimension_of(unit))) and measures(unit, si_unit):
            yield dimension, in_si(plainest_reading(cell) or 0.0, unit, si_unit)


def _quantities_in(text: str) -> Iterator[tuple[str, str]]:
    """Yield each number in a text that a unit follows, as it is written, and that unit."""
    for match in _FIGURE.finditer(text[:LONGEST]):
        numbers, rest = leading_number(written := text[match.start() : LONGEST].strip())
        if numbers and (unit := unit_named(re.split(r"[\s,;)]", rest)[0])):
            yield written.removesuffix(rest).strip(), unit


def _tells_of_more(note: str, used: Sequence[RunColumn]) -> bool:
    """Return whether a note has an amount that could count, or a unit that the columns lack, like "all in °F"."""
    if amounts := list(_amounts_in(note)):
        is_the_sample = all(dimension == "mass" and size >= _USUAL_SAMPLE for dimension, size in amounts)
        has_its_column = any(ideas_in(note) & column.ideas & _CORRECTED_FOR for column in used if column.unit)
        return names_something_burnt(note, used, not (is_the_sample or has_its_column))
    unit = "" if _FIGURE.search(note) else header_of(note).unit.replace("°C", "K")
    units = {each.unit.replace("°C", "K") for each in used if dimension_of(each.unit) == dimension_of(unit)}
    is_another = dimension_of(unit) in ("mass", "heat", "length", "temperature") and units and unit not in units
    is_wrapped = ideas_in(note) & {"capsule", "tape"} and not any(each.ideas & {"aid", *AID_KINDS} for each in used)
    return bool(is_another or is_wrapped) or names_something_burnt(note, used)


def _bare_statements(row: Cells, used: Sequence[RunColumn]) -> Iterator[tuple[str, str]]:
    """Yield each label of something that counts and has no column, with the number after it, like "Cotton: 50"."""
    for label, cell in pairwise(part for each in row for part in _parts_of(each)):
        ideas = ideas_in(label)
        counting = ideas & {*_CORRECTED_FOR, *CORRECTIONS} and not ideas & {*NUMBERING, "dimensions"}
        if counting and plain_number(cell) and not _has_a_column(RunColumn(-1, label), used):
            yield label, cell


def _names_another_wire(text: str, used: Sequence[RunColumn]) -> bool:
    """Return whether a note names a metal for the wire, whose columns name none and do not give its heat."""
    wires = [each for each in used if each.meaning.startswith("wire")]
    is_known = any(each.meaning in ("wire", "wire_energy") or dimension_of(each.unit) == "heat" for each in wires)
    metals = ideas_in(text) & set(WIRES) - {idea for each in wires for idea in each.ideas}
    return bool(wires and metals) and not is_known and "wire" in ideas_in(text) and "nichrome" not in metals


def _has_another_equivalent(note: str, stated: Stated) -> bool:
    """Return whether a note ends in a bare number near the stated energy equivalent, like "Recalibrated: 10150"."""
    numbers = readings_of(note.split()[-1])[0].values() if note[-1:].isdecimal() else ()
    equivalents = [figure.number for column, figure in stated if column.meaning == "energy_equivalent"]
    return any(0 < abs(number / each - 1) < _RECALIBRATED for number in numbers for each in equivalents if each)


def _is_the_same(one: RunColumn, other: RunColumn) -> bool:
    return one.meaning == other.meaning and (one.meaning not in _ADD_UP or one.header == other.header)


def _has_a_column(stated: RunColumn, used: Sequence[RunColumn]) -> bool:
    """Return whether the table's own columns give what is stated, so that the statement only describes the practice."""
    measured = {idea for column in used if column.unit for idea in column.ideas & _CORRECTED_FOR}
    meanings = {column.meaning for column in used}
    is_own = stated.meaning in meanings and stated.meaning not in ("aid", "weight", *_ADD_UP)
    return is_own or bool(stated.ideas & measured) or (stated.meaning in WEIGHTS and "other" not in stated.ideas)


def _could_count(column: RunColumn, cell: str, used: Sequence[RunColumn]) -> bool:
    if column.meaning in ("wire_energy", "concentration"):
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
    measured = {idea for column in used if column.unit for idea in column.ideas & _CORRECTED_FOR}
    for column, cell in _statements(number, row, "wire_left" in meanings):
        is_heat = dimension_of(column.unit) == "heat"
        is_needed = _STATED.get(column.meaning, set()) & meanings and not (is_heat and column.ideas & measured)
        with suppress(InputError):  # then `doubts_in` questions it
            if is_needed and (column.meaning != "wire_burnt" or is_heat) and not _is_in_the_bomb(column, cell):
                yield column, figure_in(cell, column, mark)
            is_of_the_standard = column.meaning == "certified" or (
                column.meaning == "aid_energy" and "benzoic" in column.ideas
            )
            if is_of_the_standard and "energy_equivalent" not in meanings:
                yield (
                    replace(column, place=column.place - _PER_ROW // 2, meaning="certified"),
                    figure_in(cell, column, mark),
                )


def _is_in_the_bomb(column: RunColumn, cell: str) -> bool:
    return column.meaning == "bucket_water" and is_water_in_the_bomb(column.unit, [cell])


def _note_on(column: RunColumn, figure: Figure, number: int) -> str:
    return f"Row {number} gives {MEANINGS[column.meaning].words} as {figure}, for each run below it that has none"


def _statements(number: int, row: Cells, has_wire_left: bool) -> Iterator[tuple[RunColumn, str]]:
    """Yield each label, as a column, with the figure after it. The unit may stand in either, or in the next cell."""
    parts = [part for cell in row for part in _parts_of(cell)]
    if (whole := header_of(" ".join(row))).concentration and "acid" in whole.ideas:  # like "Titrant: 0.1 N NaOH"
        yield RunColumn(-(number + 1) * _PER_ROW + 1, " ".join(row), "concentration", "mol/L"), whole.concentration
    for place, sentence in enumerate(part for part in parts if not is_value(part)):
        for cell, unit in _quantities_in(sentence):  # like "The wire gives 4.1 J/cm"
            meaning = guess_from(f"{_NUMBER_AND_UNIT.sub(' ', sentence)} ({unit})").meaning
            if meaning in ("wire_energy", "bucket_water"):
                yield RunColumn(-(number + 1) * _PER_ROW + 2 + place, sentence, meaning, unit), cell
    for place, (label, value) in enumerate(pairwise(parts)):
        numbers, own = readings_of(value)
        following = "".join(parts[place + 2 : place + 3])
        unit = header_of(f"({own})").unit or header_of(label).unit or unit_spelt(following) or ""
        if not numbers or not unit or is_value(label):
            continue
        meaning = guess_from(f"{label} ({unit})").meaning
        if meaning == "wire_burnt" and has_wire_left and dimension_of(unit) != "heat":
            meaning = "wire_before"
        yield RunColumn(-number * _PER_ROW - place, label, meaning, unit), value


def _parts_of(cell: str) -> list[str]:
    """Split a cell at its colons and equals signs. A workbook's number must keep its type."""
    parts = re.split("[:=]", cell)
    return [cell] if cell and len(parts) == 1 else [part.strip() for part in parts if part.strip()]
