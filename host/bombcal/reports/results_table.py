"""A user's table of runs given back, with the results in further columns."""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from bombcal.base.energy_units import SI, EnergyUnit
from bombcal.base.errors import InputError
from bombcal.inputs.numerals import readings_of
from bombcal.inputs.uncertain import Reading
from bombcal.readers.runs.figures import figure_in
from bombcal.readers.runs.meanings import FLAGS, RunColumn
from bombcal.readers.runs.table import RunTable
from bombcal.reports.spreadsheets import Rows, as_csv, as_xlsx
from bombcal.results.bases import BASES
from bombcal.results.from_sheet import prepare_budgets
from bombcal.results.from_table import TableReduction, TableRun
from bombcal.results.mean import Mean

_PLACES = 1  # of J/g: a tenth of the best laboratories' uncertainty


def results_table(reduced: TableReduction, form: str, unit: EnergyUnit = SI) -> bytes:
    """Write the table with its results as "xlsx" or "csv". A workbook has worksheets of the means and the notes too.

    Raises:
        InputError: The form is another.
    """
    if form not in ("csv", "xlsx"):
        raise InputError("the table of results is a .xlsx or .csv file")
    prepare_budgets(run.reduction for run in reduced.runs if run.reduction)
    if form == "csv":
        return as_csv(_rows(reduced, unit))
    means = [
        {"Sample": each.name, "Runs": each.mean.scatter.count}
        | _mean_cells(each.mean, unit)
        | {
            "Standard deviation": _cell(each.mean.scatter.deviation, each.mean.first.unit, unit),
            "Standard uncertainty": _cell(each.mean.u or None, each.mean.first.unit, unit),
        }
        | {FLAGS: "; ".join(each.mean.warnings) or None}
        for each in reduced.means
    ]
    titles = _titles(means)
    worksheets: dict[str, Rows] = {
        "runs": _rows(reduced, unit),
        "means": [titles, *([row.get(title) for title in titles] for row in means)],
    }
    return as_xlsx(worksheets | {"notes": _notes(reduced.table)}, reduced.table.header or 1)


def _notes(table: RunTable) -> list[list[str]]:
    """List what the command says of the table as a whole, for whoever gets only the file."""
    doubts = [column.doubt for column in table.columns if column.doubt]
    taken = [f"{column.title} is {column.taken_as}" for column in table.columns]
    return [["How the table was read"], *([sentence] for sentence in (*table.warnings, *doubts, *table.notes, *taken))]


def _rows(reduced: TableReduction, unit: EnergyUnit) -> Iterator[list[Any]]:
    table = reduced.table
    mean_of = {row: each.mean for each in reduced.means for row in each.mean.runs}
    added = {run.row.number: _run_cells(run, mean_of.get(run.row.number), unit) for run in reduced.runs}
    added |= {number: {FLAGS: f"Left out: {error}"} for number, error in reduced.errors.items()}
    titles, width = _titles(list(added.values())), max(map(len, table.cells))
    dates = {run.row.number: run.keys.get("date") for run in reduced.runs}
    columns = {column.place: replace(column, factor=1.0) for column in table.columns}  # figures go back as written
    if not table.header:
        yield [*[None] * width, *titles]
    for number, cells in enumerate(table.cells, 1):
        own: list[Any] = (
            _typed_cells(cells, columns, table.mark, dates.get(number)) if number > table.header else list(cells)
        )
        further = titles if number == table.header else map(added.get(number, {}).get, titles)
        yield [*(None if cell == "" else cell for cell in own), *[None] * (width - len(own)), *further]


def _titles(rows: Sequence[Mapping[str, Any]]) -> list[str]:
    """List the columns that any row has, with the means after the runs' own values, and the flags last."""
    titles = dict.fromkeys(title for row in rows for title in row)
    return sorted(titles, key=lambda title: (title == FLAGS, title.startswith(("Mean", "Standard"))))


def _typed_cells(cells: Sequence[str], columns: Mapping[int, RunColumn], mark: str, date: str | None) -> list[Any]:
    """Turn figures and dates back into such, so that they can be worked with. A name like "007" stays text."""
    typed: list[Any] = list(cells)
    for place, cell in enumerate(cells):
        column, (numbers, unit) = columns.get(place), readings_of(cell)
        if Reading in map(type, numbers.values()):
            continue  # as a number it would lose its ±
        if column and column.meaning == "date" and date:
            moment = datetime.datetime.fromisoformat(date).replace(tzinfo=None)
            typed[place] = moment if "T" in date else moment.date()
        elif column and column.unit and not unit:
            with suppress(InputError):
                typed[place] = figure_in(cell, column, mark).number
        elif mark in numbers and not unit and mark in cell and not (column and column.meaning):
            typed[place] = numbers[mark]
    return typed


def _run_cells(run: TableRun, mean: Mean | None, unit: EnergyUnit) -> dict[str, Any]:
    row: dict[str, Any] = {}
    if reduction := run.reduction:
        label = unit.convert(0, reduction.unit)[1]
        for basis, values in reduction.bases.items():
            row[f"Gross value, {BASES[basis]} ({unit.label})"] = _cell(values.gross_J_per_g, "J/g", unit)
            if values.net_J_per_g is not None:
                row[f"Net value, {BASES[basis]} ({unit.label})"] = _cell(values.net_J_per_g, "J/g", unit)
        if not reduction.bases:
            row[f"{_quantity(reduction.unit)} that was found ({label})"] = _cell(reduction.value, reduction.unit, unit)
        row[f"Uncertainty of the run, k = 1 ({label})"] = _cell(reduction.budget().u or None, reduction.unit, unit)
    flags = [*run.warnings, *(mean.warnings if mean else ())]
    if run.row.excluded:
        flags.append(f"Excluded: {run.row.excluded}")
    return row | (_mean_cells(mean, unit) if mean else {}) | {FLAGS: "; ".join(flags) or None}


def _mean_cells(mean: Mean, unit: EnergyUnit) -> dict[str, Any]:
    if not mean.bases:
        own = mean.first.unit
        return {f"Mean: {_quantity(own)} ({unit.convert(0, own)[1]})": _cell(mean.value, own, unit)}
    return {
        f"Mean gross value, {BASES[basis]} ({unit.label})": _cell(values.gross_J_per_g, "J/g", unit)
        for basis, values in mean.bases.items()
    }


def _quantity(unit: str) -> str:
    return "ΔcU°" if unit == "J/g" else "Energy equivalent"


def _cell(value: float | None, own: str, unit: EnergyUnit) -> float | None:
    """Round a figure that is in its `own` unit; one for each gram in the chosen `unit`."""
    if value is None:
        return None
    return float(unit.number(value, _PLACES)) if own == "J/g" else round(value, _PLACES)
