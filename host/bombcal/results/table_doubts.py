"""Doubts about a table that its cells alone cannot raise or settle: they need the shared sheet, or a result."""

from bisect import bisect
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import islice
from math import isclose
from statistics import median

from bombcal.base.diagnostics import Diagnostic
from bombcal.base.errors import InputError
from bombcal.inputs.numerals import plainest_reading
from bombcal.readers.runs.meanings import RunColumn
from bombcal.readers.runs.rows import RunRow, blank_doubt, with_doubts
from bombcal.readers.runs.table import RunTable
from bombcal.readers.runs.withdrawn import row_doubt
from bombcal.results.calibration import needs_equivalent
from bombcal.results.from_sheet import reduce
from bombcal.sheets.corrections import ignition_energy
from bombcal.sheets.quantities import corrections_named
from bombcal.sheets.read import Keys, sheet_from

_BUCKET = "calorimeter.bucket_water"
_SAME_FILLING = 5e-4  # of the bucket's water: the range of fillings that are weighed to ±0.5 g in 2 kg
_RICHEST_MOIST = 36_000  # J/g dry: more than any coal, wood or feed. Oils and plastics give more, and hold no water.
_RUNS_TESTED = 50  # runs, by which a column of moistures is judged
_NEIGHBOURS = 5  # runs of its sample on either side, with which a run that has a remark is compared
# The correction that a column of each meaning is for, and the key that it fills.
_SMALL_HEATS = {
    **dict.fromkeys(("wire_burnt", "wire_left"), ("wire", "ignition.wire_burnt")),
    "titrant": ("acid", "products.titrant"),
    "acid": ("acid", "products.nitric_acid"),
}
_IGNITION = {"energy", "wire_burnt"}
_SAME_HEAT = 0.01  # of a wire's heat, which is written with two or three digits
_SAME_SINGLE_HEAT = 0.001  # one pair may be as close as that by chance, so it must be equal but for the calorie
_LIKE_BURNS = 0.005  # of a result: the 120 J/g that ISO 1928 allows the duplicates of a coal
_USUAL_EQUIVALENT = 10_000.0  # J/K; it serves only to compare runs with each other


def check_against_shared_sheet(table: RunTable, shared: Keys) -> RunTable:
    """Question what the rows and the shared sheet, under its dotted keys, leave open between them."""
    if table.origin != "table":
        return table
    return _check_blanks(_check_bucket_water(_check_ignition_column(table, shared), shared), shared)


def clear_moisture_doubts(sheets: dict[int, Keys]) -> dict[int, Keys]:
    """Withdraw the doubt that moistures below 1 % are fractions, if each fuel would then be too rich to be moist."""

    def other_doubts(keys: Keys) -> list[Keys]:
        return [each for each in keys.get("doubts", ()) if each["code"] != "share-as-fraction"]

    doubted = {number: keys for number, keys in sheets.items() if keys.get("doubts", []) != other_doubts(keys)}
    if not doubted or any(_may_be_moist(keys) for keys in islice(doubted.values(), _RUNS_TESTED)):
        return sheets
    cleared = {number: keys | {"doubts": other_doubts(keys)} for number, keys in doubted.items()}
    return sheets | {
        number: {key: value for key, value in keys.items() if key != "doubts" or value}
        for number, keys in cleared.items()
    }


def with_remarks_checked(rows: Sequence[RunRow], sheets: dict[int, Keys]) -> dict[int, Keys]:
    """Question each run that has a remark which was not understood, if no other run of its sample agrees with it."""

    def sample_of(keys: Keys) -> tuple[object, ...]:
        return keys.get("sample", {}).get("name"), keys.get("group"), keys.get("kind")

    remarked = [row for row in rows if row.remark and row.number in sheets]
    runs_of: dict[tuple[object, ...], list[int]] = {}
    for number, keys in sheets.items() if remarked else ():
        runs_of.setdefault(sample_of(keys), []).append(number)
    standards = (_value_of(keys) for keys in sheets.values() if keys.get("kind") == "calibration")
    equivalent = next(filter(None, standards), _USUAL_EQUIVALENT) if remarked else _USUAL_EQUIVALENT
    value_of = cache(lambda number: _value_of(sheets[number], equivalent))
    checked = dict(sheets)
    for row in remarked:
        alike = runs_of[sample_of(sheets[row.number])]
        place = bisect(alike, row.number) - 1
        others = alike[max(0, place - _NEIGHBOURS) : place] + alike[place + 1 : place + 1 + _NEIGHBOURS]
        own = others and value_of(row.number)
        gaps = [own / value - 1 for value in map(value_of, others) if value] if own else []
        if gaps and abs(gap := min(gaps, key=abs)) > _LIKE_BURNS:
            finding = f"{row.remark}, is {gap:+.1%} from the nearest other run of its sample"
            doubt = row_doubt("spoilt-run", finding, row.number, row.number)
            checked[row.number] = with_doubts(sheets[row.number], [doubt])
    return checked


def with_ignition_checked(columns: Sequence[RunColumn], sheets: dict[int, Keys]) -> dict[int, Keys]:
    """Question a heat of ignition that is the wire's own in every run, or goes with it, since it would count twice."""
    heats = [column for column in columns if column.meaning == "other_heat"]
    if len(heats) != 1 or heats[0].is_chosen or "ignition" not in heats[0].ideas:
        return sheets
    with_both = {number: keys for number, keys in sheets.items() if keys.get("ignition", {}).keys() >= _IGNITION}
    shares = {}  # of the wire's heat, by that
    for keys in islice(with_both.values(), _RUNS_TESTED):
        with suppress(InputError, ZeroDivisionError):
            sheet = sheet_from(keys)
            wire = ignition_energy(sheet.changed("ignition", energy=None), [])
            shares[wire] = (sheet.ignition.energy or 0) / wire
    expected = median(shares.values()) if len(shares) > 2 else 1.0  # the table may take the wire for another metal
    tolerance = _SAME_HEAT if len(shares) > 1 else _SAME_SINGLE_HEAT
    if not shares or not all(isclose(share, expected, rel_tol=tolerance) and share for share in shares.values()):
        return sheets
    text = (
        f"The heat in {heats[0].title} looks like the wire's, and both were counted. If it is, its meaning is "
        "wire_burnt; if it is not, confirm the meaning other_heat"
    )
    doubts = [heats[0].question("twin-columns", text)]
    return sheets | {number: with_doubts(keys, doubts) for number, keys in with_both.items()}


def _value_of(keys: Keys, equivalent: float | None = None) -> float | None:
    """Reduce a run, with this energy equivalent in J/K if it has none. A run without a result gives None."""
    with suppress(InputError):
        sheet = sheet_from(keys)
        is_lacking = needs_equivalent(sheet)
        return reduce(sheet.changed("calorimeter", energy_equivalent=equivalent) if is_lacking else sheet).value
    return None


def _may_be_moist(keys: Keys) -> bool:
    with suppress(InputError):  # without a result of its own, it may be anything
        reduction = reduce(sheet_from(keys))
        fraction = 100 * (reduction.sheet.sample.moisture or 0)
        return bool(reduction.bases) and reduction.value < _RICHEST_MOIST * (1 - fraction)
    return True


def _check_ignition_column(table: RunTable, shared: Keys) -> RunTable:
    """Question a column of heats that takes the place of the sheet's ignition energy, and may be something else."""
    heats = [column for column in table.columns if column.meaning == "other_heat"]
    if (
        "ignition.energy" not in shared
        or not heats
        or any(each.is_chosen or "ignition" in each.ideas for each in heats)
    ):
        return table
    text = (
        f"The heat in {heats[0].title} was taken in place of the shared sheet's ignition.energy. If both count, give "
        "the ignition a column too. If it includes the ignition, confirm its meaning, other_heat"
    )
    doubts = [heats[0].question("overridden-ignition", text)]
    return replace(
        table, rows=[row.with_doubts(doubts) if "ignition.energy" in row.keys else row for row in table.rows]
    )


def _check_blanks(table: RunTable, shared: Keys) -> RunTable:
    """Question a blank wire or acid that is not waited for, in a column in which half of the runs have a figure."""
    rows, awaited = table.rows, corrections_named(shared.get("corrections", "all"))
    for column in table.columns:
        correction, key = _SMALL_HEATS.get(column.meaning, ("", ""))
        if correction and correction not in awaited and key not in shared:
            blank = {row.number for row in rows if column.is_blank(table.cells[row.number - 1])}
            doubts = [blank_doubt(column)] if 2 * len(blank) <= len(rows) else []
            rows = [row.with_doubts(doubts) if row.number in blank and key not in row.keys else row for row in rows]
    return replace(table, rows=rows)


def _check_bucket_water(table: RunTable, shared: Keys) -> RunTable:
    """Correct for a bucket's filling where the nominal one is known. If it is not, fillings that vary are a doubt."""
    if "calorimeter.nominal_bucket_water" in shared or not any(_BUCKET in row.keys for row in table.rows):
        return table
    fillings: dict[tuple[object, ...], list[float]] = {}  # of the runs that go by one energy equivalent
    for row in table.rows:
        if _BUCKET in row.keys:
            alike = tuple(map(row.keys.get, ("group", "vessel.name", "calorimeter.energy_equivalent")))
            fillings.setdefault(alike, []).append(plainest_reading(row.keys[_BUCKET]) or 0.0)
    doubts: list[Diagnostic] = []
    if any(max(each) - min(each) > _SAME_FILLING * max(each) for each in fillings.values()):
        for column in (each for each in table.columns if each.meaning == "bucket_water"):
            text = (
                f"The water in {column.title} varies, and the energy equivalent was not corrected for that. Give "
                'its filling as calorimeter.nominal_bucket_water in the shared sheet, or the meaning "ignore"'
            )
            doubts.append(column.question("bucket-water-varies", text))
    rows = [replace(row, keys={key: value for key, value in row.keys.items() if key != _BUCKET}) for row in table.rows]
    return replace(table, rows=[row.with_doubts(doubts) for row in rows])
