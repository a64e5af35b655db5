"""Chooses among columns that seem to have one meaning. Each of the others gets a reason or a doubt."""

from collections.abc import Sequence
from dataclasses import replace
from math import isclose

from bombcal.base.diagnostics import Diagnostic
from bombcal.inputs.cells import is_value
from bombcal.inputs.headers import header_of
from bombcal.inputs.numerals import readings_of
from bombcal.inputs.unit_names import dimension_of
from bombcal.inputs.units import in_si, measures
from bombcal.inputs.vocabulary import OTHER, words_of
from bombcal.readers.runs.header_rules import WEAK, guess_from
from bombcal.readers.runs.meanings import ASK, EITHER, ELEMENTS, MEANINGS, RISES, TM, Cells, RunColumn
from bombcal.readers.runs.unused_columns import size_of

_DETAILS = ("customer", "received", "fuel", "condition")
# Of several columns with one of these meanings, the first will do.
LABELS = ("sample", "date", "operator", "series", "vessel", "kind", "method", "filling", "curve", *_DETAILS)
# Meanings that more than one column may have: each aid has its own, and a section and a number name one group.
_SEVERAL = ("group", "other_heat", "aid", "aid_energy", "aid_name", "thread", "thread_energy")
_OTHER_WEIGHINGS = {
    "dry",
    "wet",
    "air_dry",
    "received",
    "other_date",
    "body",
    "lot",
}  # of the sample, before a part was burnt
_RICHEST_WIRE = {"length": ("cm", 15.0), "mass": ("mg", 9.0)}  # J in each: a third more than Parr's iron wire gives
_TWO_CALORIES = 1e-3  # by which a figure may differ in another unit, since the two calories differ by 0.07 %
_MAY_ADD_UP = {"wire_burnt", "wire_left", "acid", "titrant", "soot", "cooling_correction", "correction"}  # though equal
_DRIEST_SHARE = 0.6  # of dry matter: a sample with less hardly ignites
_SUCH_AS = {"weight": "aid, crucible or soot", "wire_burnt": "wire_before, wire_left or other_heat"}


def resolve_competing_columns(
    columns: Sequence[RunColumn], cells: Sequence[Cells], questions: list[Diagnostic]
) -> list[RunColumn]:
    """Keep each meaning for the column whose header says it best. `questions` gains those where none does."""
    has_rise = any(column.meaning in RISES for column in columns)
    harmless = (*LABELS, "gross" if has_rise else "weight")
    columns = [replace(each, meaning="") if _is_a_kind_of_fuel(each, columns, cells) else each for each in columns]
    kept = []
    for column in columns:
        best = min((other for other in columns if other.meaning == column.meaning), key=_rank)
        if column.meaning in EITHER:
            questions.append(_either_question(column))
            kept.append(replace(column, meaning=""))
        elif not column.meaning or column.meaning in _SEVERAL or column is best:
            kept.append(column)
        elif column.meaning in harmless and not (column.meaning == "gross" and OTHER in column.ideas):
            kept.append(replace(column, meaning="", reason=f"{MEANINGS[column.meaning].words} is in {best.title}"))
        elif column.meaning in harmless:
            kept.append(replace(column, meaning=""))  # it may be the energy of something else
        elif reason := _redundancy_reason(column, best, cells, {each.meaning for each in columns}):
            kept.append(replace(column, meaning="", reason=reason))
        elif _rank(column) == _rank(best):
            questions.append(_tie_question(best, column))
            kept.append(replace(column, meaning=""))
        else:
            kept.append(_outranked(column, best))
    return kept


def _is_a_kind_of_fuel(column: RunColumn, columns: Sequence[RunColumn], cells: Sequence[Cells]) -> bool:
    """Return whether a "Fuel" only sorts the samples that a "Sample" names: each has one, and is not a number."""
    if column.meaning != "sample" or "fuel" not in column.ideas or column.is_chosen:
        return False
    kinds = cells[column.place]
    rivals = (each for each in columns if each.meaning == "sample" and "fuel" not in each.ideas)
    return any(
        len(names) == len(kinds)
        and len(set(names)) == len(set(zip(names, kinds, strict=True)))
        and not any(map(is_value, set(names)))
        for names in (cells[each.place] for each in rivals if _rank(each) == _rank(column))
    )


def _weakness(column: RunColumn) -> int:
    return guess_from(column.header).weakness


def _rank(column: RunColumn) -> tuple[bool, int, bool]:
    """Rank a column among its rivals; the least wins. "Weight" is before "Tape weight", and "S" before "S, dry"."""
    is_vague = OTHER in column.ideas and (
        column.meaning in ("weight", "date") or (column.meaning not in LABELS and not column.unit)
    )
    is_qualified = is_vague or (column.meaning in ELEMENTS and column.basis)
    return (False, 0, False) if column.is_chosen else (True, _weakness(column), bool(is_qualified))


def _redundancy_reason(column: RunColumn, best: RunColumn, cells: Sequence[Cells], meanings: set[str]) -> str:
    """Say why a column adds nothing to the one that is used; "" if it may."""
    if column.is_chosen:
        return ""
    if column.meaning in (*ELEMENTS, "gross") and column.basis != best.basis:
        return f"it is {best.title} on another basis"
    if column.meaning in ("wire_burnt", "acid") and dimension_of(column.unit) != dimension_of(best.unit):
        is_plain = column.unit and OTHER not in column.ideas | best.ideas and _could_be_its_heat(column, best, cells)
        return f"{MEANINGS[column.meaning].words} is in {best.title}, in another unit" if is_plain else ""
    are_numbered = _numbers_in(column) != _numbers_in(best)  # like two pellets, which may weigh the same
    is_copy = OTHER not in column.ideas and not are_numbered and _have_equal_figures(column, best, cells)
    if is_copy and column.meaning not in _MAY_ADD_UP:
        return f"it repeats {best.title}"
    if _weakness(column) <= _weakness(best) or OTHER in column.ideas | best.ideas:
        return ""
    if (
        column.meaning == "weight"
        and column.ideas & _OTHER_WEIGHINGS
        and not _may_be_burnt(column, best, cells, meanings)
    ):
        return f"it is another weighing of the sample, and what was burnt is in {best.title}"
    if column.meaning == "wire_burnt" and _weakness(column) >= WEAK:
        return f"it is the wire that was put in, and what burnt is in {best.title}"
    return f"it is a mean, and each run's own is in {best.title}" if "mean" in column.ideas else ""


def _numbers_in(column: RunColumn) -> list[str]:
    return [word for word in words_of(header_of(column.header).name).split() if word.isdecimal()]


def _could_be_its_heat(amount: RunColumn, heat: RunColumn, cells: Sequence[Cells]) -> bool:
    """Return whether a heat is no more than a length or a weight of any wire gives."""
    unit, most = _RICHEST_WIRE.get(dimension_of(amount.unit), ("", 0.0))
    if not unit or dimension_of(heat.unit) != "heat":
        return True
    return in_si(size_of(cells[heat.place]), heat.unit, "J") <= most * in_si(
        size_of(cells[amount.place]), amount.unit, unit
    )


def _have_equal_figures(one: RunColumn, other: RunColumn, cells: Sequence[Cells]) -> bool:
    """Return whether two columns have the same figures, in one unit or in two."""
    own, theirs = cells[one.place], cells[other.place]
    if one.unit == other.unit or len(own) != len(theirs) or not (one.unit and other.unit):
        return own == theirs and one.unit == other.unit
    unit = MEANINGS[one.meaning].example
    if one.meaning in ("initial", "final") or not (measures(one.unit, unit) and measures(other.unit, unit)):
        return False
    size = in_si(one.factor, one.unit, unit) / in_si(other.factor, other.unit, unit)
    return all(
        any(
            isclose(a * size, b, rel_tol=_TWO_CALORIES)
            for a in readings_of(mine)[0].values()
            for b in readings_of(its)[0].values()
        )
        for mine, its in zip(own, theirs, strict=True)
    )


def _may_be_burnt(other: RunColumn, best: RunColumn, cells: Sequence[Cells], meanings: set[str]) -> bool:
    """Return whether a lighter weighing may be what was burnt, after drying. A moisture may account for it."""
    if best.ideas & {"pellet", "vessel", "burnt"} or other.unit != best.unit:
        return False
    own, whole = size_of(cells[other.place]), size_of(cells[best.place])
    is_worked_out = meanings & {"moisture", "dry_matter", TM} and own > _DRIEST_SHARE * whole
    return own < whole and not is_worked_out


def _outranked(column: RunColumn, best: RunColumn) -> RunColumn:
    if OTHER in column.ideas and column.meaning == "weight":
        return replace(column, meaning="")  # it is the weight of something that is not understood
    text = (
        f"The result takes {MEANINGS[column.meaning].words} from {best.title}, and leaves out {column.title}, which "
        f'looks like that too. If it has no bearing, its meaning is "ignore". If it has, give one{_such_as(column)}'
    )
    return replace(column, meaning="", doubt=column.question("rival-column", text))


def _tie_question(one: RunColumn, other: RunColumn) -> Diagnostic:
    """Ask for both meanings. If only one is given, the other column is a doubt, so no answer drops it."""
    text = (
        f"{one.title} and {other.title} may both be {MEANINGS[one.meaning].words}. Give the meaning {one.meaning} to "
        f'at most one, and to the other its own{_such_as(one)}; or "ignore"'
    )
    return Diagnostic("rival-columns", text, "columns", f"{one.place + 1}={ASK}", holds_back=True)


def _such_as(column: RunColumn) -> str:
    return f", such as {_SUCH_AS[column.meaning]}" if column.meaning in _SUCH_AS else ""


def _either_question(column: RunColumn) -> Diagnostic:
    one, other = (
        column.question("column-either", f"{words} {MEANINGS[each].words}, its meaning is {each}", each)
        for words, each in zip((f"if {column.title} is", "if it is"), EITHER[column.meaning], strict=True)
    )
    return Diagnostic("column-either", f"{one}; {other}", holds_back=True, parts=(one, other))
