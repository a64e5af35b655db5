"""Decides whether a column of numbers without a unit is harmless.

Where its name does not tell, its figures must. A label counts up or scatters, and a sample's property is the same for
its duplicates. An amount that was measured for each burn does neither.
"""

import re
from collections.abc import Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from bombcal.inputs.cells import fault_of
from bombcal.inputs.headers import header_of
from bombcal.inputs.numerals import decimals_of, plainest_reading
from bombcal.inputs.unit_names import unit_of_word
from bombcal.inputs.vocabulary import OTHER, ideas_in, says
from bombcal.readers.runs.header_rules import BURNT, CORRECTIONS, NUMBERING
from bombcal.readers.runs.meanings import WEIGHTS, Cells, RunColumn

# Ideas by which a column without a unit could count.
_COUNTING = {*CORRECTIONS, *BURNT, "weight", "gross", "acid", "residue", "volume", "length", "rise", "equivalent"}
_COUNTING |= {"blank", "concentration"}
# Ideas that do not say what a column holds, as in "Teippi used". The first two say that it is an amount.
_OF_AN_AMOUNT = {"burnt", "left"}
_VAGUE = {*_OF_AN_AMOUNT, OTHER, "filler", "initial", "final", "together", "total", "sample", "pellet"}
# Numbers with decimals below these could be an aid in the unit of the sample's weight. Those for grams also cover a
# wire in centimetres, a titration in millilitres and a correction in kelvin.
_LARGEST, _LARGEST_IN_MG = 10.0, 1000.0
# Between these a number is too large for a correction in kelvin, and too small for a wire or a titration. It can only
# be an aid in grams, which is weighed on the sample's balance, and so has at most one decimal fewer.
_ONLY_AN_AID = (0.1, 2.0)
_WHOLE_AMOUNTS = (4, 15_000)  # from a wire in centimetres to an aid in joules; smaller numbers count bombs or repeats
_CLUSTERED = 2.0  # times: the amounts of one thing lie closer together than this, and the numbers of crucibles do not
_FEWEST_FOR_A_TREND = 3  # figures
_SYMBOL_AS_UNIT = re.compile(r"[(\[] ?[°‰€$£¥] ?[)\]]")
ROUGHLY = "<>~≈ca. +-−"  # signs that may stand before a figure
_LEAST_ANGLE = 0.5  # degrees: less may be a correction of the rise


class Runs(NamedTuple):
    """What a column's figures are compared with."""

    used: Sequence[RunColumn]
    rows: Sequence[Cells] = ()

    def figures(self, column: RunColumn) -> list[tuple[str, float]]:
        """List each figure of a column with the name of its sample."""
        sample = next((each for each in self.used if each.meaning == "sample"), None)
        found, name = [], ""
        for row in self.rows:
            name = (sample.cell(row) or name) if sample else ""
            if (number := plainest_reading(column.cell(row).lstrip(ROUGHLY))) is not None:
                found.append((name, abs(number)))
        return found


def reason_for_bare_numbers(column: RunColumn, runs: Runs) -> str:
    """Say why a column of bare numbers is harmless; "" if its name or its figures suggest that it counts."""
    ideas, header = column.ideas, column.header
    is_count_of_aids = ideas & BURNT and says("count", header, "other_columns")
    if fault_of(header):  # it has lost its name
        return ""
    if says("portions", header, "other_columns") and not ideas & {"sample", "pellet"}:
        return ""
    if ideas & NUMBERING and not ideas & {"weight", "gross", *CORRECTIONS} and not is_count_of_aids:
        return "it is a label"
    is_property = says("property", header, "other_columns") and not ideas & {"weight", *BURNT}
    if (is_property or ideas & {"room", "incidental"}) and not ideas & CORRECTIONS:
        return "no result needs it"
    unknown_unit = header_of(header).unknown_unit
    is_rate = unit_of_word(unknown_unit.partition("/")[2].strip())  # such as "t/ha", or "dS/m", whose m is not a mass
    if is_rate and not ideas_in(header.replace(unknown_unit, "")) & _COUNTING:
        return "it is a rate or an analysis of another kind"
    if ideas & _COUNTING and not (ideas & {"net", "ash_free"} and "weight" not in ideas):
        return ""
    figures = runs.figures(column)
    if unknown_unit and any(number % 1 for _, number in figures):
        return ""
    if not ideas <= _VAGUE:
        return "it has no unit, and its name is not that of a weight, a heat or a correction"
    if not figures:
        return "" if any(fault_of(column.cell(row)) for row in runs.rows) else "it holds no plain numbers"
    is_occasional = not header and 2 * len(figures) <= len(runs.rows)  # like a constant beside the table
    is_an_amount = ideas & _OF_AN_AMOUNT and figures[0][1] <= _WHOLE_AMOUNTS[1]
    return "" if is_an_amount or is_occasional else _reason_from_figures(column, figures, runs)


def _reason_from_figures(column: RunColumn, figures: Sequence[tuple[str, float]], runs: Runs) -> str:
    numbers = [number for _, number in figures if number] or [0.0]
    by_sample: dict[str, list[float]] = {}
    for name, number in figures:
        by_sample.setdefault(name, []).append(number)
    duplicates = [set(each) for name, each in by_sample.items() if name and each[1:]]
    is_of_each_burn = any(len(each) > 1 for each in duplicates)
    if not is_of_each_burn and len(set().union(*duplicates) - {0}) > 1:
        return "it is the same for a sample's duplicates, so it describes the sample"
    if _SYMBOL_AS_UNIT.search(column.header) and median(numbers) >= _LEAST_ANGLE:
        return "no result needs it"
    # Where no header has a unit, or a column has no header, the lack of a unit says nothing.
    lacks_units = not column.header or not any(header_of(each.header).unit for each in runs.used)
    if any(number % 1 for number in numbers):
        is_an_amount = lacks_units or (is_of_each_burn and median(numbers) <= _WHOLE_AMOUNTS[1])
        return "" if is_an_amount or _could_be_measured(numbers, runs) else "its figures fit no weight or correction"
    if not column.header and len(numbers) < _FEWEST_FOR_A_TREND and min(numbers) >= _WHOLE_AMOUNTS[0]:
        return ""  # neither a name nor a trend shows it to be a label
    is_label = says("numbered", column.header, "other_columns") or not (is_of_each_burn or lacks_units)
    return "it has whole numbers, as a label has" if is_label or not _are_whole_amounts(numbers) else ""


def _could_be_measured(numbers: Sequence[float], runs: Runs) -> bool:
    """Return whether numbers with decimals have the size and the digits of something that counts."""
    weight = next((each for each in runs.used if each.meaning in WEIGHTS), None)
    if weight and weight.unit == "mg":
        return median(numbers) < _LARGEST_IN_MG
    if weight and len(set(numbers)) > 1 and _ONLY_AN_AID[0] <= median(numbers) < _ONLY_AN_AID[1]:
        digits = max((decimals_of(number) for _, number in runs.figures(weight)), default=0)
        return max(map(decimals_of, numbers)) >= digits - 1
    return median(numbers) < _LARGEST


def _are_whole_amounts(numbers: Sequence[float]) -> bool:
    """Return whether whole numbers go up and down within a narrow range, as repeated measurements do."""
    least, most = min(numbers), max(numbers)
    steps = [later - earlier for earlier, later in pairwise(numbers)]
    is_counting = len(numbers) < _FEWEST_FOR_A_TREND or min(steps) >= 0 or 2 * steps.count(1) > len(steps)
    return not is_counting and _WHOLE_AMOUNTS[0] <= least and most <= min(_CLUSTERED * least, _WHOLE_AMOUNTS[1])
