"""Decides whether a column that no result uses is harmless, and why, or is a doubt.

The default is the doubt. A column whose unit or name says that it could be a weight, a heat, a volume, a length or a
correction of the rise is harmless only if its header is understood, word for word, as something else. No vocabulary
has every word, so nothing here depends on knowing the word for an aid or a correction.
"""

import re
import statistics
from collections.abc import Sequence
from dataclasses import replace

from bombcal.inputs.cells import HEADER_WITHIN, fault_of
from bombcal.inputs.headers import header_of, unit_spelt
from bombcal.inputs.numerals import plainest_reading, readings_of
from bombcal.inputs.unit_names import dimension_of
from bombcal.inputs.units import in_si, measures
from bombcal.inputs.vocabulary import OTHER, has_word, is_just, says
from bombcal.readers.runs.bare_numbers import ROUGHLY, Runs, reason_for_bare_numbers
from bombcal.readers.runs.header_rules import AID_KINDS, BURNT, CORRECTIONS, NUMBERING
from bombcal.readers.runs.meanings import ASK, RISES, Cells, RunColumn

_DERIVED = {"statistic", "mean", "literature", "molar"}
_FINISHED = {"net", "result", "ash_free", "filler"}  # energies for each gram that are results, like a feed's ME
# What a column of each dimension could be, and the meanings that it might then have.
_COULD_BE = {
    "mass": ("a weight", "aid, wire_burnt or soot"),
    "heat": ("a heat", "other_heat, wire_burnt or acid, if it is to be subtracted"),
    "volume": ("a volume", "titrant or blank"),
    "length": ("a length", "wire_burnt, wire_before or wire_left, if it is the wire's"),
    "temperature": (
        "a rise or its correction",
        "corrected_rise; cooling_correction to add it; or correction to subtract it",
    ),
    "drift": ("a drift, from which a correction follows", "cooling_correction, in a column that has it worked out"),
    "amount": ("an amount of acid", "acid"),
    "concentration": ("the titrant's concentration", "concentration"),
    "equivalent": ("an energy equivalent", "energy_equivalent"),
    "per_length": ("the heat of a wire", "wire_energy"),
    "specific": ("the energy of a wire or an aid", "wire_energy or aid_energy"),
}
_ANYTHING = ("a weight, a heat or a correction", "aid g, other_heat J or cooling_correction K")
_LARGEST_RISE = 10.0  # K: a column that never goes below this many degrees holds temperatures, and no differences
LEAST_BURN = 5000.0  # J: a heat above this is that of a whole burn; a sheet takes no correction that is larger
_LIGHTEST_CRUCIBLE = 2e-3  # kg: one of metal or quartz weighs more, and an aid less
_LEAST_BUCKET = 20  # g or mL
_CORRECTIONS_SHARE = 0.03  # of a burn's heat: more than its wire and its acids give
LARGEST_CORRECTION = 0.2  # K, of a rise
_POOREST_AID = 1e6  # J/kg: even a wire gives more
_FASTEST_DRIFT = 1.0  # K/min: a bucket drifts a hundred times more slowly
# Above these sizes nothing has a bearing on a burn: a wire's length, and a bucket's water.
_LARGEST = {"length": (1.0, "m"), "mass": (10.0, "kg"), "volume": (10.0, "L")}


def size_of(cells: Cells) -> float:
    """Return the median size of a column's first figures, of those that are not zero; 0 if there are none."""
    return statistics.median(_sizes(cells[:HEADER_WITHIN]) or [0.0])


def unit_in(cells: Cells) -> str:
    """Return the unit that a column's first figures have in their own cells, or ""."""
    written = (unit_spelt(own) for numbers, own in map(readings_of, cells[:HEADER_WITHIN]) if numbers and own)
    return next(filter(None, written), "")


def is_zero_or_no(cell: str) -> bool:
    """Return whether a cell says that there was none, by a zero or a "no"."""
    numbers = readings_of(cell)[0]
    return not any(numbers.values()) if numbers else is_just("no", cell)


def is_water_in_the_bomb(unit: str, cells: Cells) -> bool:
    """Return whether an amount of water is too small to be the bucket's."""
    return (
        unit in ("g", "mL")
        and max((n for cell in cells[:1] for n in readings_of(cell)[0].values()), default=0) < _LEAST_BUCKET
    )


def with_reason_or_doubt(column: RunColumn, cells: Cells, runs: Runs) -> RunColumn:
    """Give a column that has no meaning its reason or its doubt. `cells` are its own that hold something."""
    if column.meaning or column.reason or column.doubt:
        return column
    unit, meanings = column.unit or unit_in(cells), {each.meaning for each in runs.used}
    if _ends_in_a_letter(column, runs.used):
        unit = ""
    if reason := _plain_reason(column, cells, unit, meanings) or _harmless_reason(column, cells, unit, runs):
        return replace(column, reason=reason)
    could_be, such_as = _COULD_BE.get(dimension_of(unit), _ANYTHING)
    if dimension_of(unit) == "share" and column.ideas & {"sulfur", "S"}:
        could_be, such_as = "the sulfur", "sulfur"
    text = (
        f"There may be a correction in {column.title}, which is not understood and could be {could_be}. The result "
        f'leaves it out. If it has no bearing, give it the meaning "ignore". If it has, give it one such as {such_as}'
    )
    return replace(column, doubt=column.question("unknown-column", text, _safe_answer(column, unit)))


def _sizes(cells: Cells) -> list[float]:
    return [abs(number) for number in map(plainest_reading, cells) if number]


def _ends_in_a_letter(column: RunColumn, used: Sequence[RunColumn]) -> bool:
    """Return whether the "K" of a header like "Fulton K" is part of its name, as the table's units are in brackets."""
    has_brackets = all(each.header.endswith((")", "]")) for each in used if header_of(each.header).unit)
    return has_brackets and bool(re.search(r"\w [KCF]$", column.header)) and column.ideas <= {OTHER, "C", "condition"}


def _plain_reason(column: RunColumn, cells: Cells, unit: str, meanings: set[str]) -> str:
    """Find a reason that holds whatever the column is called."""
    if not cells:
        return "it is empty"
    if all(map(is_zero_or_no, cells)) and not _is_size_of_an_aid(column, meanings):
        return "it holds only zeros"
    if not RISES & meanings:
        return "the table has finished values"
    has_figures = any(fault_of(cell) or cell.lstrip(ROUGHLY)[:1].isdecimal() for cell in cells)
    kinds = AID_KINDS if all(is_just("yes_or_no", cell) for cell in set(cells)) else ()  # else they may be crucibles
    is_burnt = column.ideas & {"aid", "thread", *kinds} and not column.ideas & {*NUMBERING, "kind"}
    is_unweighed = is_burnt and not meanings & {"aid", "thread", "other_heat"}
    if not has_figures and not is_unweighed and dimension_of(unit) not in ("mass", "heat"):
        return "it holds text"
    return ""


def _harmless_reason(column: RunColumn, cells: Cells, unit: str, runs: Runs) -> str:
    """Say what a column of figures is, if that is something that does not count."""
    ideas, dimension = column.ideas, dimension_of(unit)
    is_error = says("correctable", column.header, "other_columns")
    is_named = is_error or ideas & {OTHER, "acid", "blank", "standard", *BURNT, *CORRECTIONS}
    if ideas & _DERIVED and not (is_named and dimension in ("mass", "heat", "volume", "length", "temperature")):
        return "it is a statistic or a value from the literature"
    if ideas >= {"weight", "rise"} and not ideas & {OTHER, *BURNT}:
        return "it is a change in the sample's weight"
    if _is_size_of_an_aid(column, {each.meaning for each in runs.used}):
        return ""
    if ("dimensions" in ideas and dimension not in ("mass", "heat", "volume")) or (
        dimension == "length" and _names_a_body(ideas)
    ):
        return "it is the size of a part or of the sample"
    if _is_too_large(cells, unit, column.factor) and not ideas & {*BURNT, *CORRECTIONS, "acid"}:
        return "it is too large to be part of a burn"
    is_ramp = dimension == "drift" and says("ramp", column.header, "other_columns")
    if is_ramp and in_si(min(_sizes(cells), default=0.0), unit, "K/min") > _FASTEST_DRIFT:
        return "it is the heating rate of a furnace"
    if dimension in ("mass", "") and _is_a_crucible(column, cells, unit):
        return "" if _is_lighter_than_the_sample(cells, unit, runs) else "it is a crucible, which does not burn"
    if not unit:
        return "" if _names_a_mixture(column, runs.used) else reason_for_bare_numbers(column, runs)
    if dimension == "heat" and not ideas & {*BURNT, *CORRECTIONS} and _goes_with_the_rise(column, unit, runs):
        return "it is the heat of the whole burn"
    if dimension in ("mass", "volume", "heat"):
        return "" if OTHER in ideas or ideas & BURNT else _reason_for_amount(column, cells, unit)
    if ideas & CORRECTIONS and dimension != "specific":
        return ""
    if dimension == "temperature" and "room" not in ideas and _follows_the_final_temperature(column, runs):
        return ""
    return _reason_for_quantity(column, cells, unit, runs.used)


def _is_too_large(cells: Cells, unit: str, factor: float) -> bool:
    """Return whether every figure is beyond what a wire, an aid or a bucket could have, as an elevation is."""
    largest, its_unit = _LARGEST.get(dimension_of(unit), (0.0, ""))
    is_comparable = largest and measures(unit, its_unit) and not unit_in(cells)
    return bool(is_comparable) and in_si(min(_sizes(cells), default=0.0) * factor, unit, its_unit) > largest


def _names_a_mixture(column: RunColumn, used: Sequence[RunColumn]) -> bool:
    """Return whether a share or a ratio says that the sample was mixed with something which has no column."""
    is_named = column.ideas & {"aid", "benzoic"} or says("mixture", column.header, "other_columns")
    is_benzoic = re.search(r"\bBA\b", column.header)  # "Ba" is barium
    is_label = column.ideas & NUMBERING and not says("count", column.header, "other_columns")
    return bool(is_named or is_benzoic) and not is_label and not any(each.meaning == "aid" for each in used)


def _is_size_of_an_aid(column: RunColumn, meanings: set[str]) -> bool:
    """Return whether a column like "Capsule size" shows that an aid was burnt, which has no weight and no heat."""
    is_of_an_aid = "dimensions" in column.ideas and column.ideas & {"aid", *AID_KINDS}
    return bool(is_of_an_aid) and not meanings & {"aid", "other_heat"}


def _names_a_body(ideas: frozenset[str]) -> bool:
    return bool(ideas & {"body", "sample", "total"}) and not ideas & {OTHER, *BURNT}


def _is_a_crucible(column: RunColumn, cells: Cells, unit: str) -> bool:
    """Return whether a weight is a crucible's, empty or not. A light one with further words may be one that burns."""
    ideas = column.ideas - {"weight", "filler"}
    if not ideas & {"crucible", "total", "result"} or ideas & BURNT:
        return False
    is_plain = ideas in ({"crucible"}, {"crucible", "together", "sample"}, {"crucible", "together", "ash"})
    is_weight = bool(unit) or "crucible" in ideas or "weight" in column.ideas
    return is_plain or (is_weight and in_si(size_of(cells), unit or "g", "kg") >= _LIGHTEST_CRUCIBLE)


def _is_lighter_than_the_sample(cells: Cells, unit: str, runs: Runs) -> bool:
    """Return whether a crucible is so light that it may burn, or that the sample's weight may include it."""
    weight = next((each for each in runs.used if each.meaning in ("weight", "mass")), None)
    if not (weight and unit and size_of(cells)):
        return False
    return in_si(size_of(cells), unit, weight.unit) < weight.factor * size_of([weight.cell(row) for row in runs.rows])


def _follows_the_final_temperature(column: RunColumn, runs: Runs) -> bool:
    """Return whether a temperature is so near the final one in each run that it may be that, corrected."""
    final = next((each for each in runs.used if each.meaning == "final"), None)
    if not final or any(each.meaning == "corrected_rise" for each in runs.used):
        return False
    pairs = [[plainest_reading(each.cell(row)) for each in (column, final)] for row in runs.rows[:HEADER_WITHIN]]
    gaps = [abs(own - its) for own, its in pairs if own and its]
    return 0 < max(gaps, default=0) < LARGEST_CORRECTION


def _goes_with_the_rise(column: RunColumn, unit: str, runs: Runs) -> bool:
    """Return whether a heat is about the rise times the energy equivalent, as no correction is."""
    of = {each.meaning: each for each in runs.used}
    rises, equivalents = [], []
    for row in runs.rows[:HEADER_WITHIN]:
        figures = {name: plainest_reading(each.cell(row)) or 0.0 for name, each in of.items() if each.unit}
        name = next((name for name in ("corrected_rise", "rise", "final") if figures.get(name)), "")
        rise = name and in_si(figures[name] - figures.get("initial", 0) * (name == "final"), of[name].unit, "K")
        if rise and (heat := plainest_reading(column.cell(row))):
            rises.append(rise)
            equivalents.append(in_si(abs(heat), unit, "J") / rise)
    if given := of.get("energy_equivalent"):
        expected = in_si(size_of([given.cell(row) for row in runs.rows[:HEADER_WITHIN]]), given.unit, "J/K")
    elif rises and max(rises) > (1 + 2 * _CORRECTIONS_SHARE) * min(rises):
        expected = equivalents[0] if equivalents[0] * rises[0] > LEAST_BURN else 0.0
    else:
        return False
    return bool(equivalents) and all(abs(each - expected) < _CORRECTIONS_SHARE * expected for each in equivalents)


def _reason_for_amount(column: RunColumn, cells: Cells, unit: str) -> str:
    """Say what a weight, a volume or a heat is, whose header has only known words."""
    ideas, dimension = column.ideas, dimension_of(unit)
    if dimension == "heat":
        is_whole = not ideas & CORRECTIONS and in_si(size_of(cells), unit, "J") > LEAST_BURN
        return "it is the heat of the whole burn" if is_whole and ideas & {"gross", "total"} else ""
    if ideas & {"ash", "ash_free"} and dimension == "mass":
        return "it is the ash, or the sample without it"
    if "vessel" in ideas or ideas & {"oxygen", "room"}:
        return "it describes the bomb or its filling"
    return "it is of the whole lot" if ideas & {"lot", "body", "other_date"} else ""


def _reason_for_quantity(column: RunColumn, cells: Cells, unit: str, used: Sequence[RunColumn]) -> str:
    ideas, dimension, meanings = column.ideas, dimension_of(unit), {each.meaning for each in used}
    if dimension == "temperature":
        # A rise or a correction is small, and is never given in whole degrees.
        is_level = all(size >= _LARGEST_RISE or not size % 1 for size in _sizes(cells)) and bool(_sizes(cells))
        is_level = (
            is_level and unit != "mK" and "rise" not in ideas and not says("adjusted", column.header, "other_columns")
        )
        is_of_the_room = "room" in ideas and (OTHER not in ideas or size_of(cells) >= _LARGEST_RISE)
        is_other = is_of_the_room or is_level or says("property", column.header, "other_columns")
        return "it is a temperature beside those of the burn" if is_other else ""
    if dimension == "specific":
        weighed = {each.meaning for each in used if dimension_of(each.unit) == "mass"}
        could_serve = weighed & {"aid", "thread", "wire_burnt", "wire_left"}
        is_result = (ideas & _FINISHED and not ideas & BURNT) or in_si(size_of(cells), unit, "J/kg") < _POOREST_AID
        return "it is a result of another kind" if is_result or not could_serve else ""
    if dimension == "share":
        is_sulfur = "sulfur" in ideas or ("S" in ideas and OTHER not in ideas)
        is_needed = is_sulfur and not {"sulfur", "sulfur_correction"} & meanings
        is_of_the_sample = "sample" in ideas and ideas <= {"sample", "pellet", "weight", "filler"}
        is_unburnt = has_word("mishap", column.header) and not ideas & {"carbon", "C"} and "soot" not in meanings
        if _names_a_mixture(column, used) or is_of_the_sample or is_unburnt or (ideas & BURNT and "moisture" in ideas):
            return ""
        if "moisture" in ideas and not ideas & {"room", OTHER}:
            return "it is not the moisture of the sample as burnt or as received"
        return "" if is_needed else "it is an analysis that is not needed"
    if dimension in ("time", "pressure", "density", "resistance", "area"):
        return f"no result needs this {dimension}"
    if dimension == "other" and dimension_of(unit.partition("/")[0]) in ("heat", "volume", "mass", "amount"):
        return "" if ideas & BURNT else "it is a result or an analysis of another kind"  # such as kJ/mol
    return "it is a reading of the instrument" if dimension == "other" and "/" not in unit else ""


def _safe_answer(column: RunColumn, unit: str) -> str:
    """Suggest a meaning only where taking it without a thought gives no wrong number: an aid still needs its energy."""
    is_unknown = not column.ideas - {OTHER, "weight", "gross", "filler", "tape"}
    return "aid" if is_unknown and dimension_of(unit) == "mass" else ASK
