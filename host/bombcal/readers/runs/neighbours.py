"""Completes each row from the other rows: the order of day and month, a name that was left blank, and doubts."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from bombcal.base.diagnostics import Diagnostic
from bombcal.inputs.dates import ORDERS, dates_in
from bombcal.inputs.headers import header_of
from bombcal.inputs.numerals import plainest_reading
from bombcal.inputs.vocabulary import is_just
from bombcal.readers.runs.aids import Aid
from bombcal.readers.runs.meanings import RISES, Cells, RunColumn
from bombcal.readers.runs.rows import RunRow
from bombcal.readers.runs.unused_columns import is_zero_or_no


def with_dates(
    rows: list[RunRow], cells: Sequence[Cells], every: Sequence[RunColumn], order: str | None, warnings: list[str]
) -> list[RunRow]:
    """Read each column of dates as a whole, since one date may show whether the day or the month comes first.

    A date may be spread over three columns. Where a table of burns has only the dates of receipt, those are the
    nearest that there is to the dates of the burns.
    """
    columns = {column.meaning: column for column in every}
    if "received" in columns:
        rows = _with_dates_of(columns["received"], "sample.received", rows, cells, order, warnings)
    parts = [column for part in ("year", "month", "day") for column in every if is_just(part, column.header, "dates")]
    if "date" not in columns and len(parts) == 3:
        joined = [["/".join(filter(None, (part.cell(row) for part in parts)))] for row in cells]
        return _with_dates_of(RunColumn(0, ""), "date", rows, joined, "year-first", warnings)
    column = columns.get("date") or (columns.get("received") if columns.keys() & {*RISES, "gross"} else None)
    return _with_dates_of(column, "date", rows, cells, order, warnings) if column else rows


def _with_dates_of(
    column: RunColumn, key: str, rows: list[RunRow], cells: Sequence[Cells], order: str | None, warnings: list[str]
) -> list[RunRow]:
    written = [column.cell(cells[row.number - 1]) for row in rows]
    dates = dates_in(written, order or header_of(column.header).date_order or None)
    if dates.guess:
        text = f"The dates may have day or month first, and were read {dates.guess}; give {' or '.join(ORDERS)}"
        warnings.append(Diagnostic("date-order", text, "dates"))

    def dated(row: RunRow, cell: str, date: str | None) -> RunRow:
        if date or not cell:
            return replace(row, keys=row.keys | {key: date}) if date else row
        warning = Diagnostic(
            "not-a-date", f'"{cell[:40]}" is not a date, so the run has none{" of receipt" * (key != "date")}'
        )
        return replace(row, warnings=(*row.warnings, warning))

    return list(map(dated, rows, written, dates.values))


def with_names(rows: list[RunRow], notes: list[str]) -> list[RunRow]:
    """Give a row without a name that of the row above, since a duplicate's is often left blank."""
    named, name = [], ""
    for row in rows:
        own = row.keys.get("sample.name", "")
        name = own or name
        named.append(row if own == name else replace(row, keys=row.keys | {"sample.name": name}))
    if named != rows:
        notes.append("A row without a sample's name has that of the row above it")
    return named


def with_unsure_means(rows: list[RunRow], labels: Mapping[int, str]) -> list[RunRow]:
    """Question a run that has the word "mean" beside its name. `labels` are each `summary_label`, by its row."""

    def checked(row: RunRow) -> RunRow:
        label = labels.get(row.number)
        if not label or label == row.keys.get("sample.name") or not is_just("summary", label):
            return row
        text = (
            f'It says "{label}", but is not a mean of the runs above, so it counts as a run. Change it, or set the '
            f'row aside with "row {row.number}=ignore"'
        )
        return row.with_doubts([Diagnostic("unsure-row", text, "columns", holds_back=True)])

    return list(map(checked, rows))


def with_missing_aids(rows: list[RunRow], cells: Sequence[Cells], aid: Aid) -> list[RunRow]:
    """Question a blank weight of an aid, where its row names the aid or another run of the same sample has one."""
    column, amounts = aid.weight, [each for each in (aid.weight, aid.heat) if each]
    own = {row.number: cells[row.number - 1] for row in rows}
    aided = {row.keys.get("sample.name") for row in rows if plainest_reading(column.cell(own[row.number]))}
    blank = {number for number, row in own.items() if all(each.is_blank(row) for each in amounts)}
    # A name or an energy that stands in every row was filled in beforehand, and shows nothing.
    signs = [each for each in (aid.name, aid.energy) if each and each.place >= 0]
    signs = [each for each in signs if len({each.cell(row) for row in own.values()}) > 1 or each is aid.name]

    def checked(row: RunRow) -> RunRow:
        said = [each.title for each in signs if (cell := each.cell(own[row.number])) and not is_zero_or_no(cell)]
        but = f"something in {said[0]}" if said else "another run of its sample has"
        text = f"It has nothing in {column.title}, and {but}. Fill it in, with 0 if there was none"
        is_lacking = said or row.keys.get("sample.name") in aided
        return row.with_doubts([Diagnostic("blank-cell", text, holds_back=True)]) if is_lacking else row

    return [checked(row) if row.number in blank else row for row in rows]
