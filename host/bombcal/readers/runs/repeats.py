"""Checks what a table says twice. Two figures for one thing must agree, and a sum must not count beside its parts."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from bombcal.base.diagnostics import Diagnostic
from bombcal.base.errors import InputError
from bombcal.inputs.cells import HEADER_WITHIN
from bombcal.inputs.unit_names import dimension_of
from bombcal.inputs.vocabulary import OTHER
from bombcal.readers.runs.aids import Aid
from bombcal.readers.runs.figures import Figure, Figures, difference_of, figure_in
from bombcal.readers.runs.header_rules import guess_from
from bombcal.readers.runs.meanings import Cells, RunColumn
from bombcal.readers.runs.other_rows import Numbered

# A figure that a row gives beside the two whose difference it is.
_DIFFERENCES = {"wire_burnt": ("wire_before", "wire_left"), "titrant": ("burette_after", "burette_before")}
_SLACK = 0.05  # of a small correction: by so much it may be off, or by what rounding can do
_ROUNDED_SHARE = 1.0  # %: by which a moisture and a dry matter may miss 100 %
_MOST_CORRECTED = 0.15  # of a rise: even a poorly insulated bucket loses less
_LEAST_CORRECTION = 1e-4  # K
_COARSEST = 0.01  # of a weight: one that is written as "0.8" has lost its zeros, and is no coarser
_ADVICE = 'Correct the row, or give a column another meaning or "ignore"'


def contradictions_in(figures: Figures, aids: Sequence[Aid]) -> list[Diagnostic]:
    """Find the figures that a row gives in two ways, and that differ. Only one way is used, so the other is a doubt."""
    of = {column.meaning: figure for column, figure in figures}
    pairs = [*_unequal_differences(of), *_unequal_rises(of)]
    if "moisture" in of and "dry_matter" in of:
        gap = abs(of["moisture"].si("%") + of["dry_matter"].si("%") - 100)
        pairs += [("moisture", "dry_matter")] * (gap > _ROUNDED_SHARE)
    columns = {column.meaning: column for column, _ in figures} if pairs else {}
    found = [_contradiction(columns[used], columns[other]) for used, other in pairs]
    at = {column.place: figure for column, figure in figures} if aids else {}
    for aid in aids:
        if aid.heat and aid.energy and all(each.place in at for each in (aid.weight, aid.energy, aid.heat)):
            heat = at[aid.heat.place]
            worked_out = Figure(at[aid.weight.place].si("kg") * at[aid.energy.place].si("J/kg"), "J")
            found += [_contradiction(aid.heat, aid.weight)] if heat.number and _differ(heat, worked_out) else []
    return found


def _contradiction(used: RunColumn, other: RunColumn) -> Diagnostic:
    text = f"The result takes {used.title}, and what follows from {other.title} does not agree. {_ADVICE}"
    return other.question("contradiction", text)


def _differ(own: Figure, other: Figure) -> bool:
    return abs(own.number - other.si(own.unit)) > max(_SLACK * own.number, own.last_digit)


def _unequal_differences(of: Mapping[str, Figure]) -> Iterator[tuple[str, str]]:
    for name, (larger, smaller) in _DIFFERENCES.items():
        if name in of and larger in of and smaller in of:
            are_alike = len({dimension_of(of[each].unit) for each in (name, larger, smaller)}) == 1
            if are_alike and _differ(of[name], difference_of(of, larger, smaller)):
                yield name, smaller


def _unequal_rises(of: Mapping[str, Figure]) -> Iterator[tuple[str, str]]:
    """Compare a corrected rise with the observed one, and with the correction if the row has that."""
    has_ends = "initial" in of and "final" in of and of["initial"].unit == of["final"].unit
    if "corrected_rise" not in of or not ("rise" in of or has_ends):
        return
    corrected, raw = of["corrected_rise"], of.get("rise") or difference_of(of, "final", "initial")
    gap, rounding = abs(corrected.si("K") - raw.si("K")), 2 * max(corrected.last_digit, raw.last_digit)
    names = [name for name in ("cooling_correction", "correction") if name in of]
    if gap > _MOST_CORRECTED * abs(raw.si("K")) + rounding:
        yield "corrected_rise", "rise" if "rise" in of else "final"
    elif names and gap < _LEAST_CORRECTION < abs(of[names[0]].si("K")) - corrected.last_digit:
        yield "corrected_rise", names[0]


def with_sums_doubted(columns: Sequence[RunColumn], runs: Numbered, mark: str) -> list[RunColumn]:
    """Question a heat that is called a total, or is the sum of the other heats, since it would count twice."""
    heats = [each for each in columns if dimension_of(each.unit) == "heat" and each.meaning]
    has_parts = len(heats) > 1 or any(each.meaning in ("aid", "thread", "wire_burnt", "wire_left") for each in columns)

    def is_a_sum(column: RunColumn) -> bool:
        parts = [each for each in heats if each is not column]
        sums = [
            (own, Figure(sum(figures), "J"))
            for _, row in runs[:HEADER_WITHIN]
            if (own := _figure(column, row, mark)) and own.number
            if len(figures := [each.si("J") for part in parts if (each := _figure(part, row, mark))]) > 1
        ]
        return bool(sums) and all(abs(own.number - total.si(own.unit)) <= own.last_digit / 2 for own, total in sums)

    def checked(column: RunColumn) -> RunColumn:
        if column.meaning != "other_heat" or column.is_chosen or column.doubt or column.place < 0 or not has_parts:
            return column
        text = (
            f"The heat in {column.title} looks like a sum, and was counted beside the other corrections. Give the "
            'meaning "ignore" to it or to its parts; or, if it is none, confirm the meaning other_heat'
        )
        is_doubtful = "total" in column.ideas or is_a_sum(column)
        return replace(column, doubt=column.question("twin-columns", text)) if is_doubtful else column

    return list(map(checked, columns))


def unequal_weighings(columns: Sequence[RunColumn], runs: Numbered, mark: str) -> dict[int, Diagnostic]:
    """Question, by their rows, the weights that are not the difference of the crucible's two weighings.

    Where none of several is, those weighings are of another portion, as for the ash.
    """
    unused = (each for each in columns if each.unit and not (each.meaning or each.is_chosen or OTHER in each.ideas))
    of = {meaning: replace(each, meaning=meaning) for each in unused if (meaning := guess_from(each.header).meaning)}
    weight = next((each for each in columns if each.meaning == "weight"), None)
    if not weight or not {"crucible", "crucible_and_sample"} <= of.keys():
        return {}
    others = [each for each in columns if each.meaning in ("aid", "thread", "wire_before")]
    is_equal = {}
    for number, row in runs:
        own, empty, full = (_figure(each, row, mark) for each in (weight, of["crucible"], of["crucible_and_sample"]))
        if own and empty and full:
            figures = (_figure(each, row, mark) for each in others)
            with_it = sum(each.si("g") for each in figures if each and dimension_of(each.unit) == "mass")
            digit = max(Figure(each.last_digit, each.unit).si("g") for each in (own, empty, full))
            rounding = min(2 * digit, _COARSEST * own.si("g"))
            is_equal[number] = -rounding <= full.si("g") - empty.si("g") - own.si("g") <= with_it + rounding
    doubt = _contradiction(weight, of["crucible_and_sample"])
    is_of_the_burn = any(is_equal.values()) or len(is_equal) == 1
    return {number: doubt for number, equal in is_equal.items() if is_of_the_burn and not equal}


def _figure(column: RunColumn, row: Cells, mark: str) -> Figure | None:
    try:
        return figure_in(column.cell(row), column, mark)
    except InputError:  # if the cell counts, its row says so
        return None
