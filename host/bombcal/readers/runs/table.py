"""Reads a laboratory's spreadsheet that has one run to a row.

Nothing in it drops out in silence. Each cell is used, or carried along for a stated reason, or a doubt, which goes into
the keys of its run and keeps that preliminary. The steps are the header (`layout.py`), the meanings of the columns
(`columns.py`, `aids.py`, `unsure_columns.py`), the other columns (`unused_columns.py`, `bare_numbers.py`), the rows
that are not runs (`other_rows.py`, `statements.py`, `mentions.py`), and the runs (`rows.py`, `neighbours.py`,
`repeats.py`, `withdrawn.py`).
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

from bombcal.base.diagnostics import Diagnostic
from bombcal.base.errors import InputError
from bombcal.inputs.cells import is_empty
from bombcal.inputs.grid import Grid, read_grid
from bombcal.inputs.numerals import decimal_mark
from bombcal.readers.runs import other_rows, statements
from bombcal.readers.runs.aids import KnownAids, aids_of
from bombcal.readers.runs.analyses import sample_column_with_reason
from bombcal.readers.runs.answers import column_answers, numbered_answers, rows_answered
from bombcal.readers.runs.bare_numbers import Runs
from bombcal.readers.runs.columns import columns_of
from bombcal.readers.runs.groups import with_group_columns, with_groups
from bombcal.readers.runs.layout import find_header, header_score
from bombcal.readers.runs.meanings import IGNORE, KEEP, RISES, Cells, RunColumn
from bombcal.readers.runs.neighbours import with_dates, with_missing_aids, with_names, with_unsure_means
from bombcal.readers.runs.other_rows import Numbered
from bombcal.readers.runs.repeats import unequal_weighings, with_sums_doubted
from bombcal.readers.runs.rows import RowReader, RunRow
from bombcal.readers.runs.unused_columns import with_reason_or_doubt
from bombcal.readers.runs.withdrawn import doubts_of_notes, with_withdrawn_runs

MOST_RUNS = 100_000  # rows: decades of a busy laboratory
_SAMPLE = 200  # rows, by which the decimal mark is judged
_DITTO_MARKS = {'"', "''", "”", "“", "„", "〃", '-"-', "-//-", "ditto", "do.", "dto.", "idem", "同上"}
_MOST_NAMED = 20  # rows in one sentence


@dataclass(frozen=True)
class Answers:
    """The user's answers to the questions about a table's layout."""

    columns: Mapping[str, str] = field(default_factory=dict)  # a meaning, by a column's header or number
    dates: str | None = None  # "day-first" or "month-first"


Recall = Callable[[Cells], Answers]  # gives the answers that were given earlier for these headers


@dataclass(frozen=True)
class RunTable:
    """A file of runs, and how it was read."""

    rows: list[RunRow]
    origin: str = "table"  # or "parr" or "export"; or "samples", if its rows are not burns (`analyses.py`)
    cells: Sequence[Cells] = ()  # the whole file, for giving it back
    header: int = 0  # the number of the header's last row, from 1; 0 without one
    columns: Sequence[RunColumn] = ()
    mark: str = "."  # the decimal one
    notes: Sequence[str] = ()  # sentences on how it was read
    warnings: Sequence[str] = ()
    headers: Cells = ()  # each column's whole header
    set_aside: Collection[int] = ()  # the rows that the user wants left out
    answers: Answers = Answers()  # that were in force, with the columns by their numbers

    def as_json(self) -> dict[str, Any]:
        """Say how it was read, under the keys of --json."""
        described = [
            {"column": each.place + 1, "header": each.header, "meaning": each.meaning, "taken_as": each.taken_as}
            | {"reason": each.reason or None, "doubt": each.doubt}
            for each in self.columns
        ]
        return {
            "columns": [each for each in described if each["meaning"]],
            "other_columns": [each for each in described if not each["meaning"]],
            "unused_columns": [each.header or each.title for each in self.columns if not each.meaning],
            "notes": list(self.notes),
        }


def grid_of_runs(data: bytes, name: str, worksheet: str | None) -> tuple[Grid, list[list[str]]]:
    """Read a file's grid and all its rows. Raises InputError for a file that is not a table, or has over MOST_RUNS."""
    grid = read_grid(data, name, worksheet, header_score, typed=True)
    rows = list(islice(grid.rows, MOST_RUNS + 1))
    if len(rows) > MOST_RUNS:
        raise InputError(Diagnostic("too-large", f"{name} has more than the limit of {MOST_RUNS:,} rows"))
    return grid, rows


def read_run_table(
    cells: Sequence[Cells], given: Answers, known: KnownAids, recall: Recall | None, marked: Mapping[int, str]
) -> RunTable:
    """Read each run of a table. The answers that are `given` come before those that `recall` has.

    `marked` are the grid's `marked_rows`.

    Raises:
        InputError: The table as a whole cannot be read. A row that cannot be read has its `error` instead.
    """
    chosen, set_aside = column_answers(given.columns), rows_answered(given.columns, IGNORE)
    cells, kept = _without_dittos(cells), rows_answered(given.columns, KEEP)
    top, first, headers = find_header(cells, [*chosen, *chosen.values()])
    notes, warnings = list[str](), list[str]()
    numbered = [(number, row) for number, row in enumerate(cells, 1) if any(row) and number not in set_aside]
    preamble = [(number, row) for number, row in numbered if number <= top]
    body = [(number, row) for number, row in numbered if number > first and row not in cells[top:first]]
    if not body:
        raise InputError(Diagnostic("no-runs", "it has a header and no runs"))
    width = max(len(headers), *(len(row) for _, row in body))
    padded = [*headers, *[""] * (width - len(headers))]
    answers = _with_remembered(Answers(numbered_answers(padded, chosen), given.dates), headers, recall, notes)
    labels = {number: label for number, row in body if (label := other_rows.summary_label(row))}
    columns, mark, passed = _columns_and_summaries(padded, body, set(labels), answers.columns, known)
    used = [column for column in columns if column.meaning]
    stated = statements.stated_above(preamble, used, mark, notes) + statements.stated_in_headers(used, mark)
    runs, remarks, equivalents, obstacles = _classify_rows(
        [each for each in body if each[0] not in passed], used, headers, mark, notes
    )
    own_cells = _cells_by_column(runs, width)
    columns = with_group_columns(columns, runs)
    aids, columns = aids_of([*_without_a_batch(columns, runs), *(column for column, _ in stated)], known)
    beside = Runs(used, [row for _, row in runs])
    has_burns = any(column.meaning in (*RISES, "gross") for column in used)
    columns = [
        with_reason_or_doubt(each, own_cells[each.place], beside) if has_burns else sample_column_with_reason(each)
        for each in columns
        if each.place >= 0
    ]
    unequal = unequal_weighings(columns, runs, mark)
    columns = [each if each.meaning else replace(each, unit="") for each in with_sums_doubted(columns, runs, mark)]
    reader = RowReader(
        columns,
        aids,
        known,
        mark,
        has_burns,
        width=max(len(headers), 1 + max(column.place for column in used)),
        usually_filled={place for place, own in enumerate(own_cells) if _is_usually_filled(place, own, runs)},
        doubts=[
            *other_rows.tables_in(preamble),
            *_doubts_beside(columns, own_cells, len(runs)),
            *statements.doubts_in([*preamble, *remarks], stated, used),
            *statements.doubts_of_stated_aids(stated, kept),
            *doubts_of_notes(remarks),
        ],
    )
    rows = []
    for number, row in runs:
        while equivalents and equivalents[0][0] < number:
            stated = stated + equivalents.pop(0)[1]
        rows.append(
            RunRow(number, error=obstacles[number]) if number in obstacles else reader.read(number, row, stated)
        )
    rows = [row.with_doubts([unequal[row.number]]) if row.number in unequal else row for row in rows]
    notes += _note_on_rows("Skipped, since it is not a run", passed | {number for number, _ in remarks})
    notes += _note_on_rows("Set aside, as you said", set_aside)
    rows = with_unsure_means(with_names(with_dates(rows, cells, columns, answers.dates, warnings), notes), labels)
    rows = with_withdrawn_runs(rows, cells, columns, marked, kept)
    notes += _note_on_rows("Counted, with a remark that was not understood", {row.number for row in rows if row.remark})
    rows = with_groups(rows, cells, columns, notes)
    for aid in aids:
        rows = with_missing_aids(rows, cells, aid)
    return RunTable(
        rows,
        "table" if has_burns else "samples",
        cells,
        first,
        columns,
        mark,
        notes,
        warnings,
        headers,
        set_aside,
        answers,
    )


def _with_remembered(given: Answers, headers: Cells, recall: Recall | None, notes: list[str]) -> Answers:
    earlier = recall(headers) if recall else Answers()
    taken = [f'"{number}={answer}"' for number, answer in earlier.columns.items() if number not in given.columns]
    taken += [f"dates {earlier.dates}"] if earlier.dates and not given.dates else []
    if taken:
        notes.append(f"Remembered for these headers: {', '.join(taken)}")
    return Answers({**earlier.columns, **given.columns}, given.dates or earlier.dates)


def _cells_by_column(rows: Numbered, width: int) -> list[list[str]]:
    return [[row[place] for _, row in rows if place < len(row) and not is_empty(row[place])] for place in range(width)]


def _is_usually_filled(place: int, own: Cells, runs: Numbered) -> bool:
    """Return whether half of the runs have something in a column; or the first alone, which may stand for all."""
    return 2 * len(own) >= len(runs) or [*runs[0][1][place : place + 1]] == own != []


def _doubts_beside(columns: Sequence[RunColumn], cells: Sequence[Cells], runs: int) -> list[Diagnostic]:
    """Collect the doubts of short columns that stand apart from the table, since their figures may be for every run."""
    places = {column.place for column in columns}
    gap = min(set(range(min(places), len(cells) + 1)) - places)
    apart = (column for column in columns if (column.place > gap or not column.header) and not column.meaning)
    return [column.doubt for column in apart if column.doubt and len(cells[column.place]) < runs]


def _without_dittos(cells: Sequence[Cells]) -> list[Cells]:
    """Replace each ditto mark by the cell above it."""
    rows: list[Cells] = []
    for row in cells:
        if rows and not _DITTO_MARKS.isdisjoint(row):
            above = [*rows[-1], *[""] * len(row)]
            row = [over if cell in _DITTO_MARKS and over else cell for cell, over in zip(row, above, strict=False)]
        rows.append(row)
    return rows


def _columns_and_summaries(
    headers: Cells, body: Numbered, labelled: set[int], chosen: Mapping[str, str], known: KnownAids
) -> tuple[list[RunColumn], str, set[int]]:
    """Settle the columns and the decimal mark, and find the rows of means, whose figures must not sway either."""

    def settled(passed: set[int]) -> tuple[list[RunColumn], str]:
        rows = [each for each in body if each[0] not in passed] or body
        columns = columns_of(headers, _cells_by_column(rows, len(headers)), chosen, known)
        figures = [
            column.cell(row) for _, row in rows[:_SAMPLE] for column in columns if column.meaning and column.unit
        ]
        # If every cell could do with either mark, the one that stands in them is decimal.
        return columns, decimal_mark(figures) or max(".,", key=lambda mark: sum(mark in cell for cell in figures))

    columns, mark = settled(labelled)
    passed = other_rows.summaries_in(body, labelled, [column for column in columns if column.meaning], mark)
    return *((columns, mark) if passed == labelled else settled(passed)), passed


def _classify_rows(
    body: Numbered, used: Sequence[RunColumn], headers: Cells, mark: str, notes: list[str]
) -> tuple[Numbered, Numbered, list[tuple[int, statements.Stated]], dict[int, Diagnostic]]:
    """Split the rows into runs, remarks and new energy equivalents; and say which runs are of another table."""
    runs, remarks, equivalents, obstacles, obstacle = [], [], [], dict[int, Diagnostic](), None
    for number, row in body:
        if equivalent := statements.equivalent_in(number, row, mark, notes):
            equivalents.append((number, equivalent))
        elif other_rows.is_remark(row, used, len(headers)):
            remarks.append((number, row))
            if other_rows.is_another_header(row, headers):
                text = f"it is of another table, which begins in row {number}; give that a file of its own"
                obstacle = Diagnostic("another-table", text)
        else:
            runs.append((number, row))
            obstacles |= {number: obstacle} if obstacle else {}
    return runs, remarks, equivalents, obstacles


def _note_on_rows(words: str, numbers: set[int]) -> list[str]:
    listed = [*map(str, sorted(numbers)[:_MOST_NAMED]), *(["..."] if len(numbers) > _MOST_NAMED else [])]
    return [f"{words}: row {', '.join(listed)}"] if numbers else []


def _without_a_batch(columns: list[RunColumn], runs: Numbered) -> list[RunColumn]:
    """Carry a "Series" along if it has several samples in it. A series gets one mean, and this is only a batch."""
    series, sample = (next((each for each in columns if each.meaning == name), None) for name in ("series", "sample"))
    if not series or not sample or series.is_chosen:
        return columns
    pairs = {pair for _, row in runs if all(pair := (series.cell(row), sample.cell(row)))}
    batch = replace(series, meaning="", reason="it has several samples in one series, so it is a batch")
    return [batch if column is series and len(pairs) > len(dict(pairs)) else column for column in columns]
