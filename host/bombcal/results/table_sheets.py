"""Makes a sheet of each row of a table. The row comes first, then the shared sheet, and then the defaults."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from bombcal.base.diagnostics import Diagnostic, joined
from bombcal.base.energy_units import calorie_named
from bombcal.base.errors import InputError
from bombcal.base.files import read_bytes
from bombcal.inputs.cells import MOST_BYTES
from bombcal.inputs.headers import unit_spelt
from bombcal.inputs.numerals import readings_of
from bombcal.inputs.units import measures
from bombcal.inputs.vocabulary import has_word, is_benzoic_acid, may_be_benzoic_acid
from bombcal.readers.curve_file import looks_like_curve
from bombcal.readers.export_file import cells_of_json, read_export
from bombcal.readers.parr import USUAL_TITRANT, read_parr
from bombcal.readers.runs.aids import KnownAids
from bombcal.readers.runs.meanings import WEIGHTS
from bombcal.readers.runs.rows import RunRow, with_doubts
from bombcal.readers.runs.table import Answers, Recall, RunTable, grid_of_runs, read_run_table
from bombcal.results.from_sheet import reduce
from bombcal.results.table_curves import CurveFolder
from bombcal.results.table_doubts import (
    check_against_shared_sheet,
    clear_moisture_doubts,
    with_ignition_checked,
    with_remarks_checked,
)
from bombcal.results.weighing import rounding_of
from bombcal.sheets.corrections import USUAL_WIRE
from bombcal.sheets.dotted_keys import flattened, sections_of
from bombcal.sheets.materials import built_in_aids
from bombcal.sheets.quantities import corrections_named
from bombcal.sheets.read import Keys, read_keys, sheet_from

_STANDARDS_ENERGIES = {"sample.gross_energy", "sample.certified_energy", "sample.combustion_energy"}
_SIGNALS = ("rise.final", "rise.observed", "rise.corrected", "rise.curve")


@dataclass(frozen=True)
class TableOptions:
    """What the user says about a table. `reduce_table` explains each."""

    sheet: str | Path | Mapping[str, object] | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    worksheet: str | None = None
    dates: str | None = None
    corrections: str | Sequence[str] | None = None
    recall: Recall | None = None  # what a notebook remembers of a layout
    calorie: str | None = None


@dataclass(frozen=True)
class TableSheets:
    """A table that has been read, with the keys of a sheet for each row that has no error."""

    table: RunTable
    sheets: dict[int, Keys]  # by the row's number


def read_table_sheets(
    path: str | Path, options: TableOptions, calibrated: Collection[str] = (), checked: Collection[str] | None = None
) -> TableSheets:
    """Read a spreadsheet of runs, a Parr file or an export.

    `calibrated` are the vessels whose runs get their energy equivalent from the notebook. In those of them that
    are `checked`, by default all, a burn of benzoic acid is a check of that, and no standard.

    Raises:
        InputError: The file as a whole, or the shared sheet, cannot be read.
    """
    shared = _read_shared_sheet(options)
    table = check_against_shared_sheet(_read_table(path, options, shared.get("auxiliary", [])), shared)
    notes, warnings = list(table.notes), list(table.warnings)

    def is_burnt_in(vessels: Collection[str], row: RunRow) -> bool:
        return str((shared | row.keys).get("vessel.name")) in vessels

    checked = calibrated if checked is None else checked
    standards = {row.number for row in table.rows if _is_standard(row, shared, is_burnt_in(checked, row))}
    shared = _weighing_uncertainty(table, shared, notes) | shared
    has_wire = any(column.meaning in ("wire_burnt", "wire_before", "wire_left") for column in table.columns)
    folder = CurveFolder(Path(path).parent)
    sheets: dict[int, Keys] = {}
    rows = []
    for row in table.rows:
        try:
            if not row.error:
                if table.origin == "table":
                    has_calibration = bool(standards) or is_burnt_in(calibrated, row)
                    kind = {"kind": "check"} if _is_check(row, shared, is_burnt_in(checked, row)) else {}
                    keys = _complete_keys(row, shared | kind, row.number in standards, has_calibration, notes, warnings)
                    sheets[row.number] = sections_of(folder.with_curve(_with_default_wire(keys, has_wire, notes)))
                else:  # these files have whole sheets
                    sheets[row.number] = sections_of(shared | flattened(row.keys))
            rows.append(row)
        except InputError as error:
            rows.append(replace(row, error=error.diagnostic))
    notes, warnings = list(dict.fromkeys(notes)), list(dict.fromkeys(warnings))
    sheets = with_remarks_checked(rows, with_ignition_checked(table.columns, clear_moisture_doubts(sheets)))
    return TableSheets(replace(table, rows=rows, notes=notes, warnings=warnings), sheets)


def _read_table(path: str | Path, options: TableOptions, aids: Sequence[Keys]) -> RunTable:
    data, name = read_bytes(path, MOST_BYTES), str(path)
    grid, cells = (None, rows) if (rows := cells_of_json(data)) else grid_of_runs(data, name, options.worksheet)
    table = read_export(cells, name) or read_parr(
        data, name, options.dates, lambda keys: reduce(sheet_from(keys)).value
    )
    try:
        known = KnownAids(aids, built_in_aids())
        table = table or read_run_table(
            cells, Answers(options.columns, options.dates), known, options.recall, grid.marked_rows if grid else {}
        )
    except InputError as error:
        _raise_if_curve(data, name, options.worksheet, error)
        raise error.about(name) from error
    doubted = grid.marked_rows if grid and table.origin in ("table", "samples") else {}
    hidden = grid.hidden_warning([row.number for row in table.rows if row.number not in doubted]) if grid else []
    return replace(table, warnings=[*table.warnings, *hidden])


def _raise_if_curve(data: bytes, name: str, worksheet: str | None, error: InputError) -> None:
    """Raise InputError if a file that has no columns of runs is a curve, since that is the better thing to say."""
    lacks_columns = error.diagnostic.code in ("no-header", "no-rise-column", "no-weight-column", "several-doubts")
    if lacks_columns and looks_like_curve(data, name, worksheet):
        remedies = (("Find its rise", "rise", name), ", or ", ("the heat from it and a standard's curve", "heat"))
        raise InputError(joined("curve-as-table", f"{name} is a curve, and no table of runs. ", *remedies)) from error


def _read_shared_sheet(options: TableOptions) -> Keys:
    """Read the shared sheet into dotted keys, with its aids still in their list."""
    given = options.sheet or {}
    keys = dict(given) if isinstance(given, Mapping) else read_keys(given)
    sheet = sheet_from({"kind": "measurement"} | keys, "the shared sheet" if isinstance(given, Mapping) else str(given))
    if sheet.rise.curve or sheet.peak.curve:
        raise InputError(Diagnostic("shared-curve", "the sheet that the rows share cannot name a curve", "sheet"))
    if sheet.date:
        keys["date"] = sheet.date
    if options.corrections is not None:
        keys["corrections"] = list(corrections_named(options.corrections))
    if options.calorie:
        keys["calorie"] = calorie_named(options.calorie)
    aids = keys.pop("auxiliary", None)
    return flattened(keys) | ({"auxiliary": aids} if aids else {})


def _weighing_uncertainty(table: RunTable, shared: Keys, notes: list[str]) -> Keys:
    """Return the key for the uncertainty of weighing, if the table's weights have too few digits for the usual one."""
    columns = [column for column in table.columns if column.meaning in WEIGHTS]
    cells = ((each.cell(table.cells[row.number - 1]), each) for row in table.rows if not row.error for each in columns)
    written = ((cell, readings_of(cell), column) for cell, column in cells)
    rounding = rounding_of(
        (cell, unit_spelt(own) or column.unit) for cell, (numbers, own), column in written if numbers
    )
    if not rounding or "uncertainty.weighing" in shared:
        return {}
    notes.append(
        f"The weights have few digits, so each is uncertain by {rounding}; uncertainty.weighing says otherwise"
    )
    return {"uncertainty.weighing": rounding}


def _is_standard(row: RunRow, shared: Keys, is_calibrated: bool) -> bool:
    """Return whether a row calibrates. Benzoic acid does, unless there is an energy equivalent for it to check."""
    keys = shared | row.keys
    if row.error or not any(key in keys for key in _SIGNALS):
        return False
    if "kind" in row.keys or shared.get("kind", "").lower() in ("calibration", "check"):
        return bool(keys["kind"].lower() == "calibration")
    return (
        not _is_check(row, shared, is_calibrated)
        and "calorimeter.energy_equivalent" not in keys
        and is_benzoic_acid(keys.get("sample.name", ""))
    )


def _is_check(row: RunRow, shared: Keys, is_calibrated: bool) -> bool:
    """Return whether a row of benzoic acid without a kind is a check: by its name, or as its vessel is calibrated."""
    name = (shared | row.keys).get("sample.name", "")
    is_open = "kind" not in row.keys and shared.get("kind", "").lower() != "calibration"
    return is_open and is_benzoic_acid(name) and (is_calibrated or has_word("check", name) or has_word("control", name))


def _complete_keys(
    row: RunRow, shared: Keys, is_standard: bool, has_calibration: bool, notes: list[str], warnings: list[str]
) -> Keys:
    keys = {"kind": "measurement", "method": "astm"} | shared | row.keys
    keys["auxiliary"] = _aids(row.keys.get("auxiliary", []), shared.get("auxiliary", []))
    has_signal = any(key in keys for key in _SIGNALS)
    has_equivalent = has_calibration or "calorimeter.energy_equivalent" in keys
    if is_standard:
        keys = {key: value for key, value in keys.items() if key != "calorimeter.energy_equivalent"}
        keys["kind"] = "calibration"
        keys = {key: value for key, value in keys.items() if key in row.keys or key not in _compound_keys(shared)}
        keys = _with_its_energy(row, keys, notes)
    elif row.own_value and not (has_signal and has_equivalent):
        notes.append("A gross value without the figures to work it out from is kept as it was entered")
        kept = {key: value for key, value in keys.items() if not key.startswith(("rise.", "calorimeter."))}
        return kept | {"entered.value": row.own_value} | ({"entered.basis": "dry"} if row.is_own_value_dry else {})
    elif not has_signal:
        raise InputError(Diagnostic("no-rise", "it has no final temperature, no rise and no gross value"))
    elif not has_equivalent:
        text = "it has no energy equivalent; give that a column, add a burn of benzoic acid, or give a shared sheet"
        raise InputError(Diagnostic("no-energy-equivalent", text, "sheet"))
    if "products.titrant" in keys and "products.titrant_concentration" not in keys:
        keys["products.titrant_concentration"] = USUAL_TITRANT
        text = (
            f"The titrant's concentration is not given, and Parr's {USUAL_TITRANT} was taken; a shared sheet gives it"
        )
        warnings.append(Diagnostic("usual-titrant", text, "sheet"))
    return keys


def _with_its_energy(row: RunRow, keys: Keys, notes: list[str]) -> Keys:
    """Give a standard the energy that its table or the shared sheet has for it, or else that of benzoic acid."""
    name, is_washburn = keys.get("sample.name", ""), str(keys["method"]).lower() == "washburn"
    if row.certified:
        keys = {key: value for key, value in keys.items() if key not in _STANDARDS_ENERGIES}
        keys["sample.certified_energy" if is_washburn else "sample.gross_energy"] = row.certified
        notes.append(
            f"The standard has {row.certified}, for its {'mass in vacuum' if is_washburn else 'weight in air'}"
        )
        return keys | ({"title": name, "sample.name": "benzoic acid"} if is_benzoic_acid(name) else {})
    if _STANDARDS_ENERGIES & set(keys):
        return keys
    notes.append("The standard is certified benzoic acid; the shared sheet may give its sample.gross_energy")
    text = (
        f'The standard "{name[:60]}" was taken for benzoic acid. Give its energy in a column "Certified value (J/g)", '
        "or as sample.gross_energy in the shared sheet"
    )
    doubts = [] if may_be_benzoic_acid(name) else [Diagnostic("unknown-standard", text, "sheet", holds_back=True)]
    return with_doubts(keys | {"title": name, "sample.name": "benzoic acid"}, doubts)


def _compound_keys(shared: Keys) -> set[str]:
    """Find the shared keys that describe the compound under study, and so are not those of the table's standards."""
    is_of_the_standard = shared.get("kind", "").lower() == "calibration" or _STANDARDS_ENERGIES & set(shared)
    if (
        is_of_the_standard
        or is_benzoic_acid(shared.get("sample.name", ""))
        or shared.get("method", "").lower() != "washburn"
    ):
        return set()
    return {key for key in shared if key == "series" or key.startswith(("sample.", "impurity."))}


def _with_default_wire(keys: Keys, has_column: bool, notes: list[str]) -> Keys:
    """Name the usual wire where none is named. In a table with a column for it, a run without a figure then waits."""
    wire = str(keys.get("ignition.wire_burnt", ""))
    if not (wire or has_column) or {"ignition.wire", "ignition.wire_energy", "entered.value"} & set(keys):
        return keys
    if wire and not measures(wire.partition(" ")[2], "J"):
        notes.append(f"The wire was taken to be {USUAL_WIRE}; the shared sheet may name another as ignition.wire")
    return keys | {"ignition.wire": USUAL_WIRE}


def _aids(own: list[Keys], shared: list[Keys]) -> list[Keys]:
    """Add the aids that the shared sheet weighs, but for those that the row has weighed itself."""
    names = [aid["name"] for aid in own]
    return own + [aid for aid in shared if ("weight" in aid or "mass" in aid) and aid.get("name") not in names]
