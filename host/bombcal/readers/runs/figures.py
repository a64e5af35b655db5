"""The figures of one row of a table of runs, and the keys of a sheet that they make."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from bombcal.base.constants import CALORIE
from bombcal.base.diagnostics import Diagnostic
from bombcal.base.errors import InputError
from bombcal.inputs.headers import header_of, unit_spelt
from bombcal.inputs.numerals import decimals_of, is_ambiguous, plainest_reading, readings_of
from bombcal.inputs.uncertain import spelt
from bombcal.inputs.unit_names import dimension_of
from bombcal.inputs.units import in_si
from bombcal.readers.runs.aids import Aid, KnownAids, weighed_with_the_sample
from bombcal.readers.runs.meanings import ELEMENTS, GROSS_VALUES, MEANINGS, RISES, WEIGHTS, Cells, DottedKeys, RunColumn
from bombcal.reduction.calorific import IN_WATER

_METHOD = re.compile(r"(?<![a-z])(astm|iso|gb|washburn)(?![a-z])", re.I)
# Where figures of each kind lie, in SI. None spans a factor of 1000, so they settle "1.028 g" and "2,410 cal/K".
_USUAL = {
    "weight": ("kg", 1e-5, 9e-3),
    "mass": ("kg", 1e-5, 9e-3),
    "energy_equivalent": ("J/K", 100, 9e4),
    "water_equivalent": ("kg", 0.02, 19),
    "bucket_water": ("kg", 0.02, 19),
    **dict.fromkeys(("gross", "aid_energy", "thread_energy", "wire_energy"), ("J/kg", *GROSS_VALUES)),
}
_BEFORE_CORRECTING = ("final", "rise", "cooling_correction", "correction")  # these only lead up to a corrected rise
# What is subtracted from a weight that has more than the sample in it. A "capsule" that is not an aid is a crucible.
_TARES = {
    "crucible_and_sample": "crucible",
    "aid_and_sample": "crucible",
    "wire_and_sample": "wire_before",
}
WIRES = ("nichrome", "nickel", "iron", "platinum")  # in this order, since nickel-chromium has a word of two
_USUAL_WIRE = 0.1  # m, that Parr's manuals tell the operator to cut
_LEAST_BUCKET = 1.0  # kg: a water equivalent below this is of the metal alone, and needs the bucket's water
_ROUNDED_RISE = 0.011  # K: what rounding a rise and its temperatures to 0.01 K can do
_COARSEST_READING = 0.1  # K: a temperature that is written as "22" was read to this at least
_LEAST_DRY_MATTER = 0.01  # less is a share that was written under a percent sign


class Figure(NamedTuple):
    """A cell's number with its unit, as a sheet spells it."""

    number: float
    unit: str

    def __str__(self) -> str:
        return f"{spelt(self.number)} {self.unit}"

    @property
    def last_digit(self) -> float:
        """The size of its last digit, in its unit."""
        return 10.0 ** -decimals_of(self.number)

    def si(self, unit: str) -> float:
        """Convert it to this unit. Raises InputError if it is of another kind."""
        return in_si(self.number, self.unit, unit)


Figures = Sequence[tuple[RunColumn, Figure]]


def figure_in(cell: str, column: RunColumn, mark: str, unit: str = "") -> Figure:
    """Read a cell, in a table whose decimal mark is `mark`. `unit` is the row's own, from a column of units.

    Raises:
        InputError: It is not a number, or has a unit of another kind.
    """
    if cell.startswith("<") and column.meaning in ELEMENTS:  # too little to detect
        return Figure(0.0, column.unit)
    numbers, own = readings_of(cell)
    unit = (unit_spelt(own or unit) or "") if own or unit else column.unit
    if not numbers or dimension_of(unit) not in MEANINGS[column.meaning].dimensions.split():
        raise InputError(
            Diagnostic("not-a-number", f'"{cell[:40]}" in {column.title} is not a number in {column.unit}')
        )
    if column.meaning in _USUAL and is_ambiguous(numbers) and dimension_of(unit) not in ("volume", "per_length"):
        si, least, most = _USUAL[column.meaning]
        usual = {each: n for each, n in numbers.items() if least <= abs(in_si(n * column.factor, unit, si)) <= most}
        numbers = usual or numbers
    return Figure(numbers.get(mark, next(iter(numbers.values()))) * (1 if own else column.factor), unit)


def method_in(cell: str) -> str:
    """Return the method that a cell like "ISO 1928" names; "" if it names none, or several."""
    named = {word.lower() for word in _METHOD.findall(cell)}
    return named.pop() if len(named) == 1 else ""


def keys_from(figures: Figures, aids: Sequence[Aid], warnings: list[str]) -> DottedKeys:
    """Make the keys of a sheet from a row's figures, but for its aids. `warnings` gains assumptions and doubts.

    Raises:
        InputError: A figure lacks the one that it goes with.
    """
    of = {column.meaning: figure for column, figure in figures}
    columns = {column.meaning: column for column, _ in figures}
    if "corrected_rise" in of:
        of = {name: figure for name, figure in of.items() if name not in _BEFORE_CORRECTING}
    elif "final" in of and "rise" in of:
        del of[_redundant_rise(of, columns["rise"], warnings)]
    keys: DottedKeys = {MEANINGS[name].key: str(figure) for name, figure in of.items() if MEANINGS[name].key}
    if rise := of.get("corrected_rise"):
        keys["rise.corrected" if rise.number > 0 else "rise.observed"] = str(rise)
    if "weight" not in of and "mass" not in of:
        keys |= _net_weight(figures, of, columns, aids)
    if "weight" in of and "benzoic" in columns["weight"].ideas:
        keys["kind"] = "calibration"
    if heats := [figure.si("J") for column, figure in figures if column.meaning == "other_heat"]:
        keys["ignition.energy"] = str(Figure(sum(heats), "J"))
    if "acid" in of:  # the heat was worked out from the titration
        keys.pop("products.titrant", None)
    return (
        keys
        | _titration(of, columns)
        | _wire(of, columns, warnings)
        | _equivalent(of, warnings)
        | _analysis(figures, of)
    )


def auxiliaries_of(figures: Figures, aids: Sequence[Aid], row: Cells, known: KnownAids) -> DottedKeys:
    """Make a row's aids, as a list under "auxiliary". Raises InputError for one that has no energy."""
    at = {column.place: figure for column, figure in figures if figure.number}
    found = [
        aid.keys(
            str(weight),
            str((aid.energy and at.get(aid.energy.place)) or ""),
            aid.name.cell(row) if aid.name else "",
            known,
        )
        for aid in aids
        if (weight := at.get(aid.weight.place)) and not (aid.heat and aid.heat.place in at)
    ]
    return {"auxiliary": found} if found else {}


def _net_weight(
    figures: Figures, of: dict[str, Figure], columns: Mapping[str, RunColumn], aids: Sequence[Aid]
) -> DottedKeys:
    """Subtract the tare from a weight that has more than the sample in it."""
    whole = next((name for name in _TARES if name in of), None)
    if whole is None:
        return {}
    if whole == "aid_and_sample" and (aid := weighed_with_the_sample(columns[whole], aids)):
        places = (columns[whole].place, aid.weight.place)
        both = {column.meaning: figure for column, figure in figures if column.place in places}
        rest = difference_of(both, whole, aid.weight.meaning)
        has_crucible = "crucible" in of and of["crucible"].si(rest.unit) < rest.number
        return {"sample.weight": str(difference_of(of | {whole: rest}, whole, "crucible") if has_crucible else rest)}
    return {"sample.weight": str(difference_of(of, whole, _TARES[whole]))}


def _titration(of: dict[str, Figure], columns: Mapping[str, RunColumn]) -> DottedKeys:
    keys = {}
    if "titrant" not in of and "acid" not in of and "burette_after" in of:
        keys["products.titrant"] = str(difference_of(of, "burette_after", "burette_before"))
    for name in ("burette_after", "titrant"):
        if name in of and "concentration" not in of and (strength := header_of(columns[name].header).concentration):
            keys["products.titrant_concentration"] = strength
    return keys


def _wire(of: dict[str, Figure], columns: Mapping[str, RunColumn], warnings: list[str]) -> DottedKeys:
    ideas = {idea for name, column in columns.items() if name.startswith("wire_") for idea in column.ideas}
    kind = next((kind for kind in WIRES if kind in ideas), "")
    keys = {"ignition.wire": kind} if kind else {}
    if "wire_burnt" not in of and "wire_left" in of:
        if "wire_before" not in of and dimension_of(of["wire_left"].unit) == "length":
            of["wire_before"] = Figure(100 * _USUAL_WIRE, "cm")
            warnings.append(
                Diagnostic("usual-wire", f"The wire was taken to be {of['wire_before']} long before the burn")
            )
        keys["ignition.wire_burnt"] = str(difference_of(of, "wire_before", "wire_left"))
    return keys


def _equivalent(of: dict[str, Figure], warnings: list[str]) -> DottedKeys:
    """Add the bucket's water to an energy equivalent that is of the metal alone; or else pass the water on."""
    if "energy_equivalent" not in of and "water_equivalent" in of:
        return {"calorimeter.energy_equivalent": _equivalent_from_water(of)}
    if "bucket_water" not in of:
        return {}
    if "energy_equivalent" in of and (water := _bucket(of) * CALORIE) > (own := of["energy_equivalent"].si("J/K")):
        text = "The energy equivalent is less than that of the bucket's water alone, so the water's was added"
        warnings.append(Diagnostic("water-added", text))
        return {"calorimeter.energy_equivalent": str(Figure(own + water, "J/K"))}
    return {"calorimeter.bucket_water": str(Figure(_bucket(of), "g"))}


def own_value_in(figures: Figures, keys: DottedKeys) -> tuple[str, bool]:
    """Return the row's own gross value, or "", and whether it is of the dry sample. `keys` are those of the figures."""
    for column, figure in figures:
        if column.meaning == "gross" and figure.number:
            positive = Figure(abs(figure.number), figure.unit)  # a chemist gives the heat that leaves a minus sign
            dried = _on_dry_basis(column, positive, keys)
            return str(dried or positive), dried is not None
    return "", False


def _redundant_rise(of: dict[str, Figure], column: RunColumn, warnings: list[str]) -> str:
    """Choose which of "rise" and "final" to do without. They must agree, to the digits that they have."""
    if "initial" not in of:
        return "final"
    initial, final, rise = of["initial"], of["final"], of["rise"]
    if initial.unit != final.unit:
        return "rise"
    difference = Figure(final.number - initial.number, final.unit)
    step = min(initial.last_digit, final.last_digit, _COARSEST_READING)
    gap = abs(difference.si("K") - rise.si("K"))
    if rise.last_digit < step and 0 < round(gap, 9) <= step:
        return "final"
    if gap > _ROUNDED_RISE:
        text = (
            f"The table's rise is {rise}, and its temperatures, which were used, differ by {difference}. Correct the "
            f'row, or give {column.title} the meaning corrected_rise or "ignore"'
        )
        warnings.append(column.question("contradiction", text))
    return "rise"


def difference_of(of: Mapping[str, Figure], larger: str, smaller: str) -> Figure:
    """Subtract the figure of one meaning from that of another. Raises InputError unless the row has both."""
    if larger not in of or smaller not in of or dimension_of(of[larger].unit) != dimension_of(of[smaller].unit):
        text = f"{MEANINGS[larger].words} and {MEANINGS[smaller].words} are both needed, in like units"
        raise InputError(Diagnostic("missing-figure", text))
    unit = of[larger].unit
    return Figure(round(of[larger].number - of[smaller].si(unit), 10), unit)


def _bucket(of: dict[str, Figure]) -> float:
    """Return the bucket's water in g, which is also its heat capacity in cal/K."""
    water = of.get("bucket_water")
    return 0.0 if water is None else water.si("mL" if dimension_of(water.unit) == "volume" else "g")


def _equivalent_from_water(of: dict[str, Figure]) -> str:
    """Count the calorimeter as so much water, at 1 cal/(g K), as older textbooks do."""
    own = of["water_equivalent"].si("g")
    grams = own if own > _bucket(of) else own + _bucket(of)  # the metal alone never counts for more than the water
    if "bucket_water" not in of and grams < 1000 * _LEAST_BUCKET:
        text = f"a water equivalent of {grams:g} g lacks the bucket's water; give that a column too"
        raise InputError(Diagnostic("missing-figure", text))
    return str(Figure(grams, "cal/K"))


def _moistures(figures: Figures, of: dict[str, Figure]) -> DottedKeys:
    """Find the moisture of the sample as it was burnt, and as it was received, each in %."""
    burnt, received = (of[name].si("%") if name in of else None for name in ("moisture", "total_moisture"))
    if burnt is None and "dry_matter" in of:
        burnt = 100 - of["dry_matter"].si("%")
        if not 0 <= burnt < 100 * (1 - _LEAST_DRY_MATTER):
            text = f"a dry matter of {of['dry_matter']} cannot be right"
            raise InputError(Diagnostic("impossible-figure", text))
    bases = {column.meaning: column.basis for column, _ in figures}
    if RISES & set(of) and any(bases.get(name) == "dry" for name in WEIGHTS):  # the water had gone before the burn
        burnt, received = 0.0, burnt if received is None else received
    elif not RISES & set(of) and burnt is None and bases.get("gross") == "received":
        burnt = received
    both = {"sample.moisture": burnt, "sample.total_moisture": received}
    return {key: str(Figure(round(share, 10), "%")) for key, share in both.items() if share is not None}


def _dry_share(moisture: str) -> float:
    return 1 - (plainest_reading(moisture) or 0.0) / 100


def _on_dry_basis(column: RunColumn, figure: Figure, moistures: DottedKeys) -> Figure | None:
    """A figure for each gram of dry sample; None if it is of the sample as it was burnt."""
    if column.basis == "received" and (share := _dry_share(moistures.get("sample.total_moisture", "100 %"))) > 0:
        return Figure(figure.number / share, figure.unit)
    return figure if column.basis == "dry" else None


def _analysis_without_water(wet: Figures, figures: Figures, of: dict[str, Figure]) -> DottedKeys:
    """Make the keys of an analysis in which the `wet` figures include the moisture's hydrogen or oxygen."""
    if not (moisture := _moistures(figures, of).get("sample.moisture")):
        raise InputError(Diagnostic("missing-figure", f"{wet[0][0].title} includes the moisture's, so that is needed"))
    water = 100 * (1 - _dry_share(moisture))
    own = [
        (replace(c, basis=""), Figure(round(f.si("%") - IN_WATER.get(c.meaning, 0) * water, 4), "%")) for c, f in wet
    ]
    keys = {MEANINGS[column.meaning].key: str(figure) for column, figure in own}
    return keys | _analysis([*(each for each in figures if each not in wet), *own], of)


def _analysis(figures: Figures, of: dict[str, Figure]) -> DottedKeys:
    """The moistures, and any share that is on another basis, which is brought to that of the others."""
    keys = _moistures(figures, of)
    if wet := [(column, figure) for column, figure in figures if column.basis == "with-moisture"]:
        return keys | _analysis_without_water(wet, figures, of)
    shares = [(column, _on_dry_basis(column, figure, keys)) for column, figure in figures if column.meaning in ELEMENTS]
    dry = [(column, figure) for column, figure in shares if figure is not None]
    if not dry:
        return keys
    if len(dry) == len(shares):
        return keys | {f"sample.{c.meaning}": str(figure) for c, figure in dry} | {"sample.analysis_basis": "dry"}
    if "sample.moisture" not in keys:
        text = f"{dry[0][0].title} is on another basis than the others, so the moisture is needed"
        raise InputError(Diagnostic("missing-figure", text))
    share = _dry_share(keys["sample.moisture"])
    return keys | {f"sample.{c.meaning}": str(Figure(figure.number * share, figure.unit)) for c, figure in dry}
