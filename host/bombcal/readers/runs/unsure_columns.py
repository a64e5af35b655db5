"""Questions a column that is used, where its header or its figures do not quite bear the guess out."""

from collections.abc import Sequence

from bombcal.base.diagnostics import Diagnostic
from bombcal.inputs.cells import HEADER_WITHIN
from bombcal.inputs.headers import header_of
from bombcal.inputs.numerals import readings_of
from bombcal.inputs.unit_names import dimension_of
from bombcal.inputs.units import in_si
from bombcal.inputs.vocabulary import words_of
from bombcal.readers.runs.header_rules import AID_KINDS, WEAK, guess_from
from bombcal.readers.runs.meanings import MEANINGS, RISES, WEIGHTS, Cells, RunColumn
from bombcal.readers.runs.unused_columns import size_of, unit_in

_DRIEST_FRESH = 80  # %: a feed with less dry matter is dried before it is ground
_USUAL_SULFUR = 4  # %: few fuels have more, and a diesel has as many ppm
_LEAST_FRACTION = 0.01  # a moisture below this is not a fraction either, but the trace of water in an oil
_USUAL_FRACTION = 0.2  # the most moisture of a sample that is dry to the touch
# Meanings that count only beside one of these others.
_GOES_WITH = {
    "wire_before": {"wire_left", "wire_burnt", "wire_and_sample"},
    "wire_energy": {"wire_burnt", "wire_left"},
    "burette_before": {"burette_after"},
    **{name: {"titrant", "burette_after", "acid"} for name in ("concentration", "blank")},
}
# Meanings that a word which is not understood may turn round, as "recovered" does a wire; and what each may then be.
_EASILY_MISTAKEN = {
    "wire_burnt": "wire_before or wire_left. Another metal than nickel-chromium needs its wire_energy",
    "moisture": "total_moisture or ignore",
    "total_moisture": "moisture or ignore",
    **dict.fromkeys(("sulfur", "hydrogen"), "ignore. Its unit may be followed by dry or as received"),
    **dict.fromkeys(("titrant", "burette_before", "burette_after"), "blank or ignore"),
    "weight": "aid_and_sample or crucible_and_sample",
    "gross": "gross dry, or gross as received. A value that includes an aid's heat is not the sample's",
    "acid": "other_heat, so that the titration counts too",
    "cooling_correction": "ignore. A rate of cooling must first be multiplied by its time",
    "thread": "aid, with its energy",
}


def doubt_of_use(column: RunColumn, cells: Sequence[Cells], columns: Sequence[RunColumn]) -> Diagnostic | None:
    """Question a guess that gives a result, and that the header or the figures do not quite bear out."""
    if column.is_chosen or not column.meaning:
        return None
    meaning, own, meanings = column.meaning, cells[column.place], {each.meaning for each in columns}
    if meaning in ("moisture", "total_moisture") and column.unit == "%" and _are_fractions(own):
        text = (
            f"Values in {column.title} are below 1, and few samples but oils and cokes are so dry. They were taken "
            'as percentages. Confirm that with the unit "%", or give "g/g" if they are fractions'
        )
        return column.question("share-as-fraction", text, f"{meaning} UNIT")
    is_fresh = meaning == "dry_matter" and column.ideas & {"wet", "received"} and meanings & RISES
    is_dried = any(each.basis == "dry" for each in columns if each.meaning in WEIGHTS)
    is_bare = meaning == "wire_burnt" and guess_from(column.header).weakness >= WEAK
    if is_fresh and not is_dried and in_si(size_of(own), column.unit, "%") < _DRIEST_FRESH:
        rest = 'of what was burnt. Confirm the meaning dry_matter; or, if that was dried, make its weight "weight dry"'
    elif meaning in _GOES_WITH and not _GOES_WITH[meaning] & meanings:
        rest = f"alone, which does nothing without {' or '.join(sorted(_GOES_WITH[meaning]))}. "
        rest += 'Give it another meaning, or "ignore"'
    elif is_bare and "wire_before" in meanings and "wire_left" not in meanings:
        rest = "though it may be what was left. Say which it is: wire_burnt or wire_left"
    elif meaning == "crucible_and_sample" and "aid" in meanings and "sample" not in column.ideas:
        rest = "and without the aid. Confirm the meaning crucible_and_sample, or give aid_and_sample"
    elif meaning == "corrected_rise" and "net" in column.ideas and _has_only_a_correction(meanings):
        rest = "and leaves its correction out. Confirm the meaning corrected_rise, or give rise"
    elif meaning == "sulfur" and not (header_of(column.header).unit or unit_in(own)) and size_of(own) > _USUAL_SULFUR:
        rest = 'in %, which is a lot. Confirm that with the meaning "sulfur %", or give "sulfur ppm"'
    elif word := _word_in_doubt(column, cells, columns):
        others = _EASILY_MISTAKEN[meaning]
        rest = f'though "{word}" is not understood. Confirm the meaning {meaning}, or give another, such as {others}'
    else:
        return None
    return column.question("unsure-column", f"The result takes {column.title} as {MEANINGS[meaning].words} {rest}")


def _word_in_doubt(column: RunColumn, cells: Sequence[Cells], columns: Sequence[RunColumn]) -> str:
    """Return a word of a used column's header that is not understood and could change its meaning; or ""."""
    header, meanings = header_of(column.header), {each.meaning for each in columns}
    names = " ".join(name for each in columns if each.meaning == "sample" for name in cells[each.place][:HEADER_WITHIN])
    words = [word for word in header.unknown_words if word not in words_of(names)]  # as in "Diesel weight"
    has_aid = any(each.meaning == "aid" or (each.unit and each.ideas & {"aid", *AID_KINDS}) for each in columns)
    has_moisture = meanings & {"moisture", "dry_matter"} and not (header.basis or "air_dry" in header.ideas)
    has_energy = header.energy or "wire_energy" in meanings
    could_change = {
        "weight": meanings & RISES and ("together" in header.ideas or (has_aid and "sample" not in header.ideas)),
        "gross": not meanings & RISES and (has_aid or has_moisture),
        "cooling_correction": not header.ideas & {"correction", "corr"},
        "acid": "titrant" in meanings,  # which it would replace
        "wire_burnt": dimension_of(column.unit) != "heat" and not ("burnt" in header.ideas and has_energy),
    }
    return words[0] if words and could_change.get(column.meaning, column.meaning in _EASILY_MISTAKEN) else ""


def _has_only_a_correction(meanings: set[str]) -> bool:
    return bool(meanings & {"cooling_correction", "correction"}) and not meanings & {"rise", "final"}


def _are_fractions(cells: Cells) -> bool:
    """Return whether all of a column's percentages may be fractions, or some that are far below the others."""
    figures = [min(numbers.values()) for numbers, own in map(readings_of, set(cells)) if numbers and not own]
    largest = 1 if max(figures, default=0) < 1 else _USUAL_FRACTION
    return any(_LEAST_FRACTION <= figure < largest for figure in figures)
