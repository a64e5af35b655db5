"""Reduces a table of runs to each run's result, and the means of its duplicates.

The rows that need no calibration are reduced first. The standards among them make the table's calibrations, by which
the other rows then go.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from bombcal.base.diagnostics import Diagnostic, holding_back, joined
from bombcal.base.errors import InputError
from bombcal.base.showing import Row, Shown, flat
from bombcal.inputs.in_memory import as_file
from bombcal.readers.runs.rows import RunRow
from bombcal.readers.runs.table import RunTable
from bombcal.results.calibration import basis_of, needs_equivalent
from bombcal.results.calibration_dates import Moment
from bombcal.results.calorimeter import Calorimeter
from bombcal.results.food import FoodEnergy
from bombcal.results.from_sheet import Reduction, prepare_budgets, reduce
from bombcal.results.mean import Mean, combine
from bombcal.results.methods import Misfire
from bombcal.results.numbering import left_out_rows, numbered, with_their_numbers
from bombcal.results.repeated_curves import same_curve_doubt, with_the_same_curve
from bombcal.results.row_checks import doubts_about
from bombcal.results.signals import Signal, signal_of
from bombcal.results.table_calibrations import TableCalibrations
from bombcal.results.table_files import opened_table, without_folder
from bombcal.results.table_samples import group_by_sample, with_shared_analyses
from bombcal.results.table_sheets import TableOptions, TableSheets, read_table_sheets
from bombcal.results.westgard import Check, ControlChart, out_of_control
from bombcal.sheets.model import Sheet
from bombcal.sheets.read import Keys, sheet_from


@dataclass(frozen=True)
class TableRun:
    """One row's result. A misfire has none."""

    row: RunRow
    keys: Keys
    reduction: Reduction | None
    warnings: tuple[str, ...]
    in_control: bool | None = None  # by the table's checks of its vessel; None if there are none

    @property
    def sample(self) -> str:
        """The sample's name, or "" if it has none."""
        return str(self.keys.get("sample", {}).get("name", ""))

    @property
    def date(self) -> str | None:
        """The date of the burn, in ISO form."""
        return (self.reduction and self.reduction.sheet.date) or self.keys.get("date")

    @property
    def status(self) -> str:
        """The status, as in the notebook: final, preliminary, excluded or failed."""
        if self.row.excluded or not self.reduction:
            return "excluded" if self.row.excluded else "failed"
        return "final" if self.reduction.is_final else "preliminary"

    def as_json(self, in_full: bool = False) -> dict[str, Any]:
        """Return the run under the keys of --json. `in_full` adds its steps and its budget."""
        found: dict[str, Any] = {"sample": self.sample, "date": self.date, "group": self.keys.get("group")}
        found |= {
            "value": None,
            "unit": "",
            "gross_J_per_g": None,
            "u_gross_J_per_g": None,
            "u_gross_dry_J_per_g": None,
        }
        if reduction := self.reduction:
            found |= reduction.as_json() if in_full else reduction.summary() | reduction.uncertainty_as_json()
        dry = self.reduction.bases.get("dry") if self.reduction else None
        return {
            "row": self.row.number,
            **found,
            "gross_dry_J_per_g": dry and dry.gross_J_per_g,
            "status": self.status,
            "in_control": self.in_control,
            "warnings": list(self.warnings),
        }


@dataclass(frozen=True)
class SampleMean:
    """The runs of a table that burnt one sample."""

    name: str
    mean: Mean  # its runs are numbered by their rows

    def as_json(self) -> dict[str, Any]:
        """Return the mean under the keys of --json, which are those of a series."""
        status = "final" if self.mean.is_final else "preliminary"
        calories = food.as_json() if (food := self.food) else {}
        return self.mean.as_json() | calories | {"sample": self.name, "rows": list(self.mean.runs), "status": status}

    @property
    def food(self) -> FoodEnergy | None:
        """The mean in Calories, if a row gives the weight of a serving."""
        samples = (run.sheet.sample for run in self.mean.runs.values() if run.sheet.sample.serving and run.bases)
        return next((FoodEnergy.of(sample, self.name, self.mean.value, self.mean.u) for sample in samples), None)


@dataclass(frozen=True)
class TableReduction(Shown):
    """A reduced table. Its public part is `warnings`, `errors`, `as_json`, `rows` and `mean_rows`."""

    table: RunTable
    runs: list[TableRun]
    errors: dict[int, str]  # why each row that was left out could not be reduced, by its number
    calibrations: TableCalibrations
    sheets: Mapping[int, Keys]  # of each row that could be read
    signals: Mapping[int, Signal]  # of each row whose sheet and curve are sound
    folder: Path  # in which its curves are, or were

    @property
    def is_of_a_class(self) -> bool:
        """Return whether it has groups that each calibrated, or that each logged their curves."""
        return self.calibrations.are_by_group or any(each.sheet.group and each.rise for each in self.signals.values())

    @cached_property
    def means(self) -> list[SampleMean]:
        """The mean of each series, or else of each sample that has a name."""
        calibration_of = {row: rows[0] for rows in self.calibrations.groups for row in rows}
        samples = group_by_sample({run.row.number: run.keys for run in self.runs if not run.keys.get("series")})
        sample_of = {row: place for place, rows in enumerate(samples) for row in rows}
        spellings: dict[int, str] = {}  # the first of each sample
        groups: dict[tuple[str, object], dict[int, Reduction]] = {}
        for row, reduction in _included_results(self.runs).items():
            sheet = reduction.sheet
            alike = (
                sheet.kind,
                sheet.method,
                reduction.unit,
                calibration_of.get(row) or reduction.formula,
                sample_of.get(row),
            )
            name = sheet.series or sheet.sample.name
            name = spellings.setdefault(sample_of[row], name) if row in sample_of else name
            groups.setdefault((name, alike), {})[row] = reduction
        return [SampleMean(name, combine(runs)) for (name, _), runs in groups.items() if name]

    @property
    def warnings(self) -> list[str]:
        """The table's own warnings, and then each warning of its rows once, with all the rows that have it."""
        of_runs = [
            (run.row.number, each) for run in self.runs for each in run.warnings if each not in self.table.warnings
        ]
        of_means = [warning.about(each.name) for each in self.means for warning in each.mean.warnings]
        return [*self.table.warnings, *with_their_numbers("Row", of_runs), *of_means]

    def as_json(self, in_full: bool = False) -> dict[str, Any]:
        """Return what `bombcal reduce --json` prints for a table. `in_full` adds each run's steps and budget."""
        prepare_budgets(run.reduction for run in self.runs if run.reduction)
        return {
            "runs": [run.as_json(in_full) for run in self.runs],
            "means": [mean.as_json() for mean in self.means],
            "calibrations": self.calibrations.as_json(),
            **self.reading_as_json(),
        }

    def rows(self) -> list[Row]:
        """Return a flat dictionary for each run. A row that was left out has its error as a warning."""
        prepare_budgets(run.reduction for run in self.runs if run.reduction)
        left_out = [{"row": row, "status": "left out", "warnings": error} for row, error in self.errors.items()]
        return sorted([*(flat(run.as_json()) for run in self.runs), *left_out], key=lambda row: row["row"])

    def mean_rows(self) -> list[Row]:
        """Return a flat dictionary for each sample's mean."""
        return [flat(each) for each in self.as_json()["means"]]

    def _shown_keys(self) -> tuple[str, ...]:
        results = "value", "unit", "gross_dry_J_per_g", "carbon_dioxide_recovery"
        return "row", "date", "group", "sample", *results, "status"

    def reading_as_json(self) -> dict[str, Any]:
        """Return the keys of `as_json` that need no budget: how the table was read, and the warnings."""
        warnings = [*left_out_rows(self.errors.items()), *self.warnings]
        return reading_as_json(self.table, self.errors) | {"warnings": warnings}


def reduce_table(
    path: str | Path | Any,
    *,
    sheet: str | Path | Mapping[str, Any] | None = None,
    columns: Mapping[str, str] | None = None,
    worksheet: str | None = None,
    dates: str | None = None,
    corrections: str | Sequence[str] | None = None,
    calorie: str | None = None,
) -> TableReduction:
    """Reduce every run of a spreadsheet that has one to a row, of a Parr result file, or of bombcal's own export.

    Args:
        path: The file, as CSV or xlsx; or a DataFrame or a dictionary of columns, whose first run is then row 2; or
            a folder or a .zip file that holds the table with its curves, and perhaps the shared sheet.
        sheet: What all rows share: the path of a sheet, or its keys. A row's own figures come first.
        columns: Meanings for columns, which are named by header or number, like {"EE": "energy_equivalent cal/K"}.
        worksheet: The name of the worksheet, in a workbook that has several tables.
        dates: "day-first" or "month-first", where the dates themselves do not tell.
        corrections: The corrections that are made, among "acid", "wire", "sulfur" and "moisture"; by default all.
        calorie: What the table's "cal" means: "thermochemical", which is the default, or "international".

    Returns:
        A result with `warnings`, `errors` by row number, and `as_json()` for what `bombcal reduce --json` prints.

    Raises:
        InputError: The file as a whole cannot be read, or a column is in doubt. A bad row raises nothing.

    Example:
        >>> import bombcal
        >>> table = bombcal.reduce_table("feeds.csv")
        >>> first = table.as_json()["runs"][0]
        >>> round(first["gross_J_per_g"])  # (2410 × 1.780 - 7.5 × 2.3 - 6.8) cal from 1.0020 g
        17812
    """
    with opened_table(as_file(path)) as files:
        options = TableOptions(sheet or files.sheet, columns or {}, worksheet, dates, corrections, calorie=calorie)
        return _reduce_file(files.table, options)


def _reduce_file(path: str | Path, options: TableOptions) -> TableReduction:
    read, folder = read_table_sheets(path, options), Path(path).parent
    if read.table.origin == "samples":
        text = f"{path} has no column of a final temperature, a rise or a gross value, so it is not a table of burns. "
        remedies = (
            ("If one holds that, give it its meaning", "columns"),
            ". ",
            ("Analyses go into a notebook", "add", str(path)),
        )
        raise InputError(joined("no-rise-column", text, *remedies))
    notes = list(read.table.notes)
    read = TableSheets(replace(read.table, notes=notes), with_shared_analyses(read.sheets, notes))
    rows = {row.number: row for row in read.table.rows}
    errors = {number: row.error for number, row in rows.items() if row.error}
    signals: dict[int, Signal] = {}
    for number in (number for number in rows if number not in errors):
        try:
            signals[number] = signal_of(sheet_from(read.sheets[number], ""), folder, in_a_table=True)
        except InputError as error:
            errors[number] = without_folder(error.diagnostic, folder)
    sheets = {number: signal.sheet for number, signal in signals.items()}
    ambiguous, repeated = equivalents_of_two_bases(sheets), _repeated_curves(signals)

    def reduced(numbers: Iterable[int], calibrations: TableCalibrations | None = None) -> list[TableRun]:
        runs = []
        for number in numbers:
            doubts = [*holding_back(read.table.warnings), *ambiguous.get(number, ()), *repeated.get(number, ())]
            try:
                runs.append(_reduce_row(rows[number], read.sheets[number], signals[number], doubts, calibrations))
            except InputError as error:
                errors[number] = error.diagnostic
        return runs

    waiting = {number: sheet for number, sheet in sheets.items() if needs_equivalent(sheet)}
    runs = reduced(number for number in sheets if number not in waiting)
    standards = {number: run for number, run in _included_results(runs).items() if run.sheet.kind == "calibration"}
    calibrations = TableCalibrations(standards, waiting, (rows[number] for number in errors), read.table.columns)
    runs = sorted(runs + reduced(waiting, calibrations), key=lambda run: run.row.number)
    runs = _mark_out_of_control(runs, calibrations)
    notes, warnings = [*read.table.notes, *calibrations.notes], [*read.table.warnings, *calibrations.warnings]
    table = replace(read.table, notes=notes, warnings=warnings)
    return TableReduction(table, runs, dict(sorted(errors.items())), calibrations, read.sheets, signals, folder)


def _repeated_curves(signals: Mapping[int, Signal]) -> dict[int, list[Diagnostic]]:
    """Hold back, by their rows, the runs that have one curve. Groups may all be handed the same burn of a standard."""

    def is_handed_out(*rows: int) -> bool:
        one, other = (signals[row].sheet for row in rows)
        return one.group != other.group and not one.is_measurement and one.sample == other.sample

    alike = with_the_same_curve({row: signal.rise for row, signal in signals.items() if signal.rise})
    alike = {row: [other for other in others if not is_handed_out(row, other)] for row, others in alike.items()}
    return {row: [same_curve_doubt(numbered("row", others))] for row, others in alike.items() if others}


def _reduce_row(
    row: RunRow, keys: Keys, signal: Signal, doubts: Sequence[str], calibrations: TableCalibrations | None
) -> TableRun:
    """Reduce one row. Raises InputError if it has no result, unless that is because it misfired."""
    calibration, undated = calibrations.for_row(row.number, signal.sheet) if calibrations else (None, [])
    try:
        reduction = reduce(signal.sheet, signal.rise, (*row.warnings, *signal.warnings, *doubts, *undated), calibration)
    except Misfire as error:
        return TableRun(row, keys, None, (error.diagnostic.about("No result"),))
    return TableRun(row, keys, reduction, (*reduction.warnings, *doubts_about(row, reduction)))


def _mark_out_of_control(runs: list[TableRun], calibrations: TableCalibrations) -> list[TableRun]:
    """Chart the table's checks for each calorimeter, and mark the results that a failed one puts out of control."""
    checks: dict[Calorimeter, list[Check]] = {}
    for row, each in _included_results(runs).items():
        if each.sheet.kind == "check":
            moment, calibration = Moment(each.sheet.date or None, row), each.calibration and min(each.calibration.runs)
            checks.setdefault(calibrations.calorimeter_of(each.sheet), []).append(
                Check(moment, "", each.check, calibration)
            )
    charts = {calorimeter: ControlChart(own) for calorimeter, own in checks.items()}

    def marked(run: TableRun) -> TableRun:
        result = run.reduction
        chart = charts.get(calibrations.calorimeter_of(result.sheet)) if result and charts else None
        if not (result and result.sheet.is_measurement and chart):
            return run
        calibration = result.calibration and min(result.calibration.runs)
        failures = chart.failures_around(Moment(result.sheet.date or None, run.row.number), calibration)
        warnings = (*run.warnings, out_of_control(failures, "row")) if failures else run.warnings
        return replace(run, warnings=warnings, in_control=None if failures is None else not failures)

    return [marked(run) for run in runs]


def _included_results(runs: Iterable[TableRun]) -> dict[int, Reduction]:
    """Return the results that enter a mean or a calibration, by their rows."""
    return {run.row.number: run.reduction for run in runs if run.reduction and not run.row.excluded}


def equivalents_of_two_bases(sheets: Mapping[int, Sheet]) -> dict[int, list[Diagnostic]]:
    """Hold back, by their rows, the runs that were given one figure both as W and as ε."""
    bases: dict[float | None, set[str]] = {}
    given = {row: sheet for row, sheet in sheets.items() if sheet.is_measurement}
    given = {row: sheet for row, sheet in given.items() if sheet.calorimeter.energy_equivalent}
    for sheet in given.values():
        bases.setdefault(sheet.calorimeter.energy_equivalent, set()).add(basis_of(sheet))
    text = (
        "One energy equivalent is given for a fuel method, where it includes the bomb's contents, and for the Washburn "
        "method, where it does not and is about 0.15 % smaller; give each its own, or give the standards' burns"
    )
    doubt = Diagnostic("equivalent-of-two-bases", text, "calorimeter.energy_equivalent", holds_back=True)
    return {row: [doubt] for row, sheet in given.items() if len(bases[sheet.calorimeter.energy_equivalent]) > 1}


def reading_as_json(table: RunTable, errors: Mapping[int, str]) -> dict[str, Any]:
    """Return how a table was read, and which rows were left out, under the keys of --json."""
    return {"errors": [{"row": number, "error": error} for number, error in errors.items()]} | table.as_json()
