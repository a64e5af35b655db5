"""Settles the meaning and the unit of each column of a table of runs.

Each header is guessed by itself. The guesses are then set against each other, since a table often gives one thing
twice, and against the size of the figures. Where no result can be had without a guess, there is none: one error names
every question, with the answer that settles it. Where a result can be had and might be wrong, the column gets a doubt.
"""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from bombcal.base.diagnostics import Diagnostic
from bombcal.base.errors import InputError
from bombcal.inputs.cells import HEADER_WITHIN, fault_of, is_value
from bombcal.inputs.dates import is_written_date
from bombcal.inputs.headers import header_of, is_unit_column, unit_spelt
from bombcal.inputs.numerals import readings_of
from bombcal.inputs.run_choice import split_file_choice
from bombcal.inputs.unit_names import dimension_of
from bombcal.inputs.units import in_si
from bombcal.inputs.vocabulary import OTHER, has_word, is_just
from bombcal.readers.runs.aids import KnownAids, with_named_aids
from bombcal.readers.runs.analyses import is_of_samples, of_samples
from bombcal.readers.runs.answers import chosen_column
from bombcal.readers.runs.competing_columns import LABELS, resolve_competing_columns
from bombcal.readers.runs.figures import method_in
from bombcal.readers.runs.header_rules import AID_KINDS, NUMBERING, WEAK, guess_from
from bombcal.readers.runs.meanings import (
    EITHER,
    ELEMENTS,
    FLAGS,
    GROSS_VALUES,
    MEANINGS,
    RESULTS,
    RISES,
    TM,
    UNSIGNED,
    WEIGHTS,
    Cells,
    RunColumn,
)
from bombcal.readers.runs.unsure_columns import doubt_of_use
from bombcal.readers.runs.unused_columns import LARGEST_CORRECTION, is_water_in_the_bomb, size_of, unit_in

# All that matters in a table of finished values.
_OF_A_VALUE = {*LABELS, *ELEMENTS, "gross", "formula", "moisture", "total_moisture", "dry_matter", TM}
_WETTEST_COAL = 70  # %: a "TM" above this is the dry matter
_FULLEST_BOMB = 60  # bar: more is the pressure in the cylinder
_WARMEST_BUCKET = {"°C": 60, "°F": 140, "K": 333}
# Weights from which the sample's may follow, each with the meanings that account for the rest of it.
_TARES = {
    "crucible": set[str](),
    "crucible_and_sample": {"aid"},
    "aid_and_sample": {"aid", "crucible"},
    "wire_and_sample": {"wire_before", "wire_burnt", "wire_left"},
}
# A message offers several, lest the one that it shows be copied without a thought.
_SUCH_UNITS = {
    "mass": "g, mg",
    "length": "cm",
    "volume": "mL",
    "heat": "J, cal",
    "amount": "mmol",
    "equivalent": "J/K, kJ/K, cal/K",
    "specific": "J/g, kJ/g, cal/g, kcal/g, Btu/lb",
    "share": "%, g/g, g/kg",
}
# The unit of bare numbers, by where their median lies. It is given only where no other unit could put it there.
_BY_SIZE: dict[str, dict[str, tuple[float, float]]] = {
    "weight": {"g": (0.005, 5), "mg": (20, 5000)},
    "mass": {"g": (0.005, 5), "mg": (20, 5000)},
    **{name: {"g": (1, 50)} for name in ("crucible", "crucible_and_sample")},
    "initial": {"°C": (5, 50), "°F": (55, 110), "K": (275, 325)},
    "final": {"°C": (5, 50), "°F": (55, 110), "K": (275, 325)},
    **{name: {"K": (-15, 15)} for name in ("rise", "corrected_rise", "cooling_correction", "correction")},
    "gross": {"MJ/kg": (12, 60)},
    "concentration": {"mol/L": (0.005, 1)},
    "dry_matter": {"%": (2, 100), "g/g": (0.05, 1), "g/kg": (101, 1000)},
    **{name: {"%": (1, 100)} for name in ("moisture", "total_moisture", "ash", "hydrogen", "oxygen")},
    "sulfur": {"%": (0, 10)},
    "carbon": {"%": (5, 100)},
}


def columns_of(headers: Cells, cells: Sequence[Cells], chosen: Mapping[str, str], known: KnownAids) -> list[RunColumn]:
    """Give a meaning to each column that has one. `cells` are each column's, without the empty ones.

    Args:
        headers: Each column's whole header.
        cells: Each column's cells that hold something.
        chosen: The user's answers: a meaning and perhaps a unit, by a column's header or number.
        known: The aids that a column may be named after.

    Raises:
        InputError: An answer names no column or no meaning, or there is no result without a guess.
    """
    by_place = {place: _guess_column(place, headers, cells) for place, own in enumerate(cells) if own or headers[place]}
    for column in (chosen_column(headers, *choice) for choice in chosen.items()):
        guessed = by_place.get(column.place, column)
        by_place[column.place] = replace(column, unit=column.unit or guessed.unit, unit_place=guessed.unit_place)
    questions: list[Diagnostic] = []
    guessed_columns = with_named_aids(list(by_place.values()), known)
    has_burns = not is_of_samples(guessed_columns)
    columns = _in_context(guessed_columns, cells) if has_burns else [*map(of_samples, guessed_columns)]
    columns = _with_a_kind_of_fuel(resolve_competing_columns(columns, cells, questions), cells)
    meanings = {column.meaning for column in columns}
    listed = f"The headers are: {' | '.join(filter(None, headers))[:400]}"
    if has_burns and not meanings & {*RISES, "gross"}:
        text = (
            f"no column holds a final temperature, a rise or a gross value. {listed}. If one does, give it a meaning "
            'like "rise K" or "gross kJ/g"'
        )
        raise InputError(Diagnostic("no-rise-column", text, "columns", "HEADER=MEANING"))
    if meanings & RISES and not meanings & {*WEIGHTS, "gross"}:
        text = f"no column holds the weight. {listed}. If one does, name it"
        questions.append(Diagnostic("no-weight-column", text, "columns", "HEADER=weight UNIT"))
    is_fahrenheit = any(
        _unit_of(column, cells[column.place], False).endswith("°F")
        for column in columns
        if column.meaning in ("final", "energy_equivalent")
    )
    columns = [_with_unit(column, cells[column.place], is_fahrenheit, meanings, questions) for column in columns]
    if questions[1:]:
        text = "\n  ".join([f"{len(questions)} things are in doubt:", *questions])
        raise InputError(Diagnostic("several-doubts", text, parts=questions))
    if questions:
        raise InputError(questions[0])
    columns = [replace(each, doubt=each.doubt or doubt_of_use(each, cells, columns)) for each in columns]
    return _with_a_date(_with_a_name(columns, cells), cells)


def _guess_column(place: int, headers: Cells, cells: Sequence[Cells]) -> RunColumn:
    own, header = cells[place], header_of(headers[place])
    if headers[place] == FLAGS and any(each.startswith(RESULTS) for each in headers[:place]):
        return RunColumn(place, FLAGS, is_chosen=True, reason="it has the warnings of an earlier reduction")
    if _is_unit_column_of_previous(place, headers, cells):
        return RunColumn(place, headers[place], reason=f"it has the units of column {place}")
    unit_place = place + 1 if _is_unit_column_of_previous(place + 1, headers, cells) else None
    unit = header.unit or (unit_in(own) if unit_place is None else unit_spelt(cells[unit_place][0]) or "")
    # A unit in the cells tells as much as one in the header, but "T2" or "Fuse" may be known without.
    meaning = (unit != header.unit and guess_from(f"{headers[place]} ({unit})").meaning) or guess_from(headers[place])[
        0
    ]
    meaning = _check_against_cells(meaning, own, bool(unit)) if own else ""
    if meaning in ("initial", "final") and header.unknown_words and size_of(own) > _WARMEST_BUCKET.get(unit, math.inf):
        meaning = ""  # such as an initial boiling point
    if (
        meaning == "filling"
        and dimension_of(unit) == "pressure"
        and (unit == "psi" or in_si(size_of(own), unit.replace("psig", "psia"), "bar") > _FULLEST_BOMB)
    ):
        reason = "psi may be gauge or absolute" if unit == "psi" else "it is too high to be the bomb's pressure"
        return RunColumn(place, headers[place], reason=reason)
    if meaning and not unit:
        unit = header.unit_for(*MEANINGS[meaning].dimensions.split()) if meaning in MEANINGS else ""
    return RunColumn(place, headers[place], meaning, unit, header.basis, factor=header.factor, unit_place=unit_place)


def _is_unit_column_of_previous(place: int, headers: Cells, cells: Sequence[Cells]) -> bool:
    """Return whether a column holds the units of the figures on its left. Initials and grades may spell units too."""
    if not 0 < place < len(cells) or (headers[place] and "unit" not in header_of(headers[place]).ideas):
        return False
    return any(map(is_value, cells[place - 1][:HEADER_WITHIN])) and is_unit_column(cells[place])


def _check_against_cells(meaning: str, cells: Cells, has_unit: bool) -> str:
    """Check a header's meaning against its cells. One with a unit keeps it, so that a bad cell is its row's error."""
    if meaning in ELEMENTS and not has_unit and _is_serial_number(cells):  # an "S" that numbers the rows
        return ""
    if meaning in EITHER or (meaning and MEANINGS[meaning].dimensions):
        if has_unit or any(readings_of(cell.lstrip("< "))[0] or fault_of(cell) for cell in cells):
            return "dry_matter" if meaning == TM and size_of(cells) > _WETTEST_COAL else meaning
        if meaning == "aid" and not any(is_just("yes_or_no", cell) for cell in set(cells)):
            return "aid_name"
        return "wire" if meaning == "wire_burnt" and not any(is_just("yes_or_no", cell) for cell in set(cells)) else ""
    fits = {
        "date": lambda cell: any(map(str.isdecimal, cell)) or fault_of(cell),  # "data" is a date in three languages
        "received": lambda cell: any(map(str.isdecimal, cell)),
        "method": method_in,
        "kind": lambda cell: has_word("calibration", cell) or has_word("check", cell),
        "curve": lambda cell: "." in cell and split_file_choice(cell)[0].rpartition(".")[2].isalpha(),
    }
    return meaning if meaning not in fits or any(map(fits[meaning], set(cells))) else ""


def _is_serial_number(cells: Cells) -> bool:
    """Return whether a column counts up in steps of one."""
    numbers = [int(cell) for cell in cells[:HEADER_WITHIN] if re.fullmatch(r"[0-9]{1,9}", cell)]
    is_whole = len(numbers) == len(cells[:HEADER_WITHIN]) > 1
    return is_whole and all(later == earlier + 1 for earlier, later in pairwise(numbers))


def _in_context(columns: list[RunColumn], cells: Sequence[Cells]) -> list[RunColumn]:
    """Correct each guess by what the other columns are."""
    meanings = {column.meaning for column in columns}
    has_figures = bool(meanings & RISES - {"curve"})
    has_weight = meanings & WEIGHTS or any(_may_be_the_weight(each) for each in columns)

    kinds = (cell for column in columns if column.meaning == "kind" for cell in set(cells[column.place]))
    # Only a check or a standard has a use for a certified value.
    if not any(has_word("check", cell) for cell in kinds) and ("energy_equivalent" in meanings or not meanings & RISES):
        columns = [_unused(each) if each.meaning == "certified" and not each.is_chosen else each for each in columns]

    def seen(column: RunColumn) -> RunColumn:
        meaning, weakness = column.meaning, guess_from(column.header).weakness
        if meaning == "curve" and weakness and (has_figures or "gross" in meanings):
            return replace(column, meaning="", reason="the table has its figures, so no file is read")
        if not meanings & RISES:
            return column if meaning in _OF_A_VALUE or (meaning == "weight" and not weakness) else _unused(column)
        if meaning == "wire_burnt" and "wire_left" in meanings and "wire_before" not in meanings and weakness >= WEAK:
            return replace(column, meaning="wire_before")  # beside what was left, a bare "Wire" is what was put in
        if meaning == "aid" and not has_weight and "benzoic" in column.ideas:
            return replace(column, meaning="weight")  # nothing else was burnt
        is_small = meaning == "corrected_rise" and size_of(cells[column.place]) < LARGEST_CORRECTION
        if is_small and meanings & {"final", "rise"} and "corr" in column.ideas:
            return replace(column, meaning=UNSIGNED)  # so small a "ΔT corr" is the correction itself
        if meaning == TM and ("received" in column.ideas or "moisture" in meanings):
            return replace(column, meaning="total_moisture")  # a large one has been taken for the dry matter
        if meaning == "bucket_water" and is_water_in_the_bomb(column.unit, cells[column.place]):
            return replace(column, meaning="", reason="it is the water in the bomb")
        if meanings & {"weight", "mass"} and meaning in _TARES:
            # What was weighed with the sample must not have burnt, or must have a column of its own.
            is_accounted = meanings & _TARES[meaning] and OTHER not in column.ideas
            return replace(column, meaning="", reason="the sample's own weight is given" if is_accounted else "")
        # A "total" may or may not have the aid in it; and "Capsule" over texts may number the crucibles.
        is_total = meaning == "crucible_and_sample" and weakness and "aid" in meanings
        return _unused(column) if is_total or (meaning == "aid_name" and column.ideas & AID_KINDS) else column

    return [column if column.is_chosen else seen(column) for column in columns]


def _may_be_the_weight(column: RunColumn) -> bool:
    """Return whether an unused column is the sample's weight left blank, or a weight of something unknown."""
    is_unknown = dimension_of(column.unit) == "mass" and column.ideas <= {OTHER, "weight"}
    return not (column.meaning or column.is_chosen) and (is_unknown or guess_from(column.header).meaning in WEIGHTS)


def _with_a_kind_of_fuel(columns: list[RunColumn], cells: Sequence[Cells]) -> list[RunColumn]:
    """Take a "Fuel" or a "Sample type" for the kind of fuel, where another column has the samples' names."""
    if any(column.meaning == "fuel" for column in columns):
        return columns
    for place, column in enumerate(columns):
        is_free = not (column.meaning or column.is_chosen or column.unit or column.doubt) and cells[column.place]
        is_a_kind = column.ideas & {"fuel", "kind"} and column.ideas <= {"fuel", "kind", "sample", "filler"}
        if is_free and is_a_kind and column.ideas != {"kind"} and not any(map(is_value, set(cells[column.place]))):
            return [*columns[:place], replace(column, meaning="fuel", reason=""), *columns[place + 1 :]]
    return columns


def _unused(column: RunColumn) -> RunColumn:
    return replace(column, meaning="")


def _with_a_name(columns: list[RunColumn], cells: Sequence[Cells]) -> list[RunColumn]:
    """Take a first column of texts for the samples' names, where no header says which has them."""
    first = columns[0]
    if any(column.meaning == "sample" for column in columns) or first.meaning or first.is_chosen or first.unit:
        return columns
    is_text = not any(map(is_value, cells[first.place][: 4 * HEADER_WITHIN]))
    return [replace(first, meaning="sample"), *columns[1:]] if is_text else columns


def _with_a_date(columns: list[RunColumn], cells: Sequence[Cells]) -> list[RunColumn]:
    """Take the only column of dates for those of the tests, where no header says which has them."""
    if any(column.meaning in ("date", "received") for column in columns):
        return columns
    heads = {each.place: cells[each.place][:HEADER_WITHIN] for each in columns if not (each.meaning or each.is_chosen)}
    dated = [place for place, own in heads.items() if own and all(map(is_written_date, own))]
    return [
        replace(each, meaning="date") if dated == [each.place] and not each.ideas & NUMBERING else each
        for each in columns
    ]


def _unit_of(column: RunColumn, cells: Cells, is_fahrenheit: bool) -> str:
    """Take the unit that is written, or else the only one that the size of the figures leaves."""
    if column.unit:
        return column.unit
    if not any(any(readings_of(cell)[0].values()) for cell in cells):
        return MEANINGS[column.meaning].example  # zeros are the same in any
    sizes, size = _BY_SIZE.get(column.meaning, {}), size_of(cells)
    if header_of(column.header).unknown_unit and not column.is_chosen:
        return ""
    if is_fahrenheit and list(sizes) == ["K"]:
        return "°F"
    unit = next((each for each, (least, most) in sizes.items() if size and least <= size <= most), "")
    # Nobody gives a result in whole MJ/kg, so an "Other heat" of 30 is in joules or calories.
    is_too_round = unit == "MJ/kg" and not any(number % 1 for cell in cells for number in readings_of(cell)[0].values())
    return "" if is_too_round and OTHER in column.ideas else unit


def _with_unit(
    column: RunColumn, cells: Cells, is_fahrenheit: bool, meanings: set[str], questions: list[Diagnostic]
) -> RunColumn:
    if not column.meaning or not MEANINGS[column.meaning].dimensions:
        return replace(column, unit="") if column.meaning else column
    meaning, unit, header = MEANINGS[column.meaning], _unit_of(column, cells, is_fahrenheit), header_of(column.header)
    if dimension_of(unit) not in meaning.dimensions.split():
        trouble = f"{written} is not a unit of that" if (written := unit or header.unknown_unit) else "has no unit"
    elif column.factor != 1 and not header.is_factor_certain:
        trouble = "its power of ten may multiply or divide"
    elif column.meaning == "gross" and not _could_be_gross_values(cells, unit, column.factor):
        trouble = f"its figures cannot be in {unit}"
    else:
        return replace(column, unit=unit)
    if column.meaning == "gross" and meanings & RISES and not column.is_chosen:
        return replace(column, meaning="", reason="it is the table's own result" if not column.ideas & {OTHER} else "")
    if column.meaning == "weight" and not meanings & RISES and not column.is_chosen:
        return _unused(column)
    units = ", ".join(_SUCH_UNITS.get(dimension, meaning.example) for dimension in meaning.dimensions.split())
    text = (
        f'{column.title} looks like {meaning.words}, and {trouble}. If it is not that, its meaning may be "ignore". '
        f"If it is, put its unit, such as {units}, in its header or after its meaning"
    )
    questions.append(column.question("column-without-unit", text, f"{column.meaning} UNIT"))
    return column


def _could_be_gross_values(cells: Cells, unit: str, factor: float) -> bool:
    """Check the size of the figures: a dietitian's "Cal/g" are kilocalories."""
    figures = [abs(number) for cell in cells[:HEADER_WITHIN] for number in readings_of(cell)[0].values() if number]
    least, most = GROSS_VALUES
    return not figures or any(least <= in_si(number * factor, unit, "J/kg") <= most for number in figures)
