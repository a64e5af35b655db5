"""Finds what a free text says that could count: a title, a note, a remark or a sample's name."""

import re
from collections.abc import Iterator, Sequence

from bombcal.inputs.headers import header_of
from bombcal.inputs.numerals import leading_number, plainest_reading
from bombcal.inputs.unit_names import dimension_of, unit_named
from bombcal.inputs.units import in_si, measures
from bombcal.inputs.vocabulary import LONGEST, OTHER, affirms, ideas_in, says
from bombcal.readers.runs.figures import WIRES
from bombcal.readers.runs.header_rules import AID_KINDS
from bombcal.readers.runs.meanings import RunColumn
from bombcal.readers.runs.unused_columns import LEAST_BURN

CORRECTED_FOR = {"thread", "wire", "acid", "aid", "sulfur", "ignition", "extraneous", *AID_KINDS}  # small heats
_FIGURE = re.compile(r"(?<![\w.,])\d")
_TWO_WORDS = re.compile(r"[^\W\d][\W\d]+[^\W\d]|\+")
_SI_UNITS = {"mass": "kg", "heat": "J", "equivalent": "J/K"}
_LARGEST_CORRECTION = {"mass": 2e-3, "heat": LEAST_BURN}  # in SI: no bomb takes more of an aid beside its sample
_USUAL_SAMPLE = 5e-4  # kg: a title that names this much or more, and no aid, tells of the samples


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
    for cell, unit in quantities_in(text):
        if (si_unit := _SI_UNITS.get(dimension := dimension_of(unit))) and measures(unit, si_unit):
            yield dimension, in_si(plainest_reading(cell) or 0.0, unit, si_unit)


def quantities_in(text: str) -> Iterator[tuple[str, str]]:
    """Yield each number in a text that a unit follows, as it is written, and that unit."""
    for match in _FIGURE.finditer(text[:LONGEST]):
        numbers, rest = leading_number(written := text[match.start() : LONGEST].strip())
        if numbers and (unit := unit_named(re.split(r"[\s,;)]", rest)[0])):
            yield written.removesuffix(rest).strip(), unit


def tells_of_more(note: str, used: Sequence[RunColumn]) -> bool:
    """Return whether a note has an amount that could count, or a unit that the columns lack, like "all in °F"."""
    if amounts := list(_amounts_in(note)):
        is_the_sample = all(dimension == "mass" and size >= _USUAL_SAMPLE for dimension, size in amounts)
        has_its_column = any(ideas_in(note) & column.ideas & CORRECTED_FOR for column in used if column.unit)
        return names_something_burnt(note, used, not (is_the_sample or has_its_column))
    unit = "" if _FIGURE.search(note) else header_of(note).unit.replace("°C", "K")
    units = {each.unit.replace("°C", "K") for each in used if dimension_of(each.unit) == dimension_of(unit)}
    is_another = dimension_of(unit) in ("mass", "heat", "length", "temperature") and units and unit not in units
    is_wrapped = ideas_in(note) & {"capsule", "tape"} and not any(each.ideas & {"aid", *AID_KINDS} for each in used)
    return bool(is_another or is_wrapped) or names_something_burnt(note, used)


def names_another_wire(text: str, used: Sequence[RunColumn]) -> bool:
    """Return whether a note names a metal for the wire, whose columns name none and do not give its heat."""
    wires = [each for each in used if each.meaning.startswith("wire")]
    is_known = any(each.meaning in ("wire", "wire_energy") or dimension_of(each.unit) == "heat" for each in wires)
    metals = ideas_in(text) & set(WIRES) - {idea for each in wires for idea in each.ideas}
    return bool(wires and metals) and not is_known and "wire" in ideas_in(text) and "nichrome" not in metals
