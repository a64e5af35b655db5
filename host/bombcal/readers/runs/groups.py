"""Finds the group that each row of a class's table belongs to. Each group has a calorimeter of its own.

A column such as "Group", "Team" or "Station" names it. A column of students or of a course's sections may name it too,
but only where several of its values each have a standard and a sample: two students may well share one calorimeter.
Several such columns together name one group, so that group 1 of section A is not group 1 of section B.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from bombcal.inputs.vocabulary import has_word, is_benzoic_acid, is_group_header, is_just, without_group_words
from bombcal.readers.runs.meanings import Cells, RunColumn
from bombcal.readers.runs.other_rows import Numbered
from bombcal.readers.runs.rows import RunRow


def with_group_columns(columns: Sequence[RunColumn], runs: Numbered) -> list[RunColumn]:
    """Keep the meaning "group" for those columns that do divide the runs, and give it to any other that does."""

    def divides(column: RunColumn) -> bool:
        return len({column.cell(row).casefold() for _, row in runs} - {""}) > 1

    def has_own_standards(column: RunColumn) -> bool:
        standards = {number for number, row in runs if _is_standard(columns, row)}
        of_standards = {column.cell(row) for number, row in runs if number in standards}
        of_samples = {column.cell(row) for number, row in runs if number not in standards}
        return len(of_standards & of_samples - {""}) > 1

    has_groups = any(column.meaning == "group" and divides(column) for column in columns)
    further = ("section",) if has_groups else ("section", "student")

    def settled(column: RunColumn) -> RunColumn:
        if column.is_chosen:
            return column
        if column.meaning == "group" and not divides(column):
            return replace(column, meaning="", reason="all the runs are of one group")
        if not column.meaning and any(is_group_header(column.header, kind) for kind in further):
            return replace(column, meaning="group", reason="") if has_own_standards(column) else column
        return column

    return [settled(column) for column in columns]


def with_groups(
    rows: list[RunRow], cells: Sequence[Cells], columns: Sequence[RunColumn], notes: list[str]
) -> list[RunRow]:
    """Give each row its `group`. Standards under a name like "all" or "teacher" belong to none."""
    parts = [_names_in(column, rows, cells, notes) for column in columns if column.meaning == "group"]
    if not parts:
        return rows
    standards = {row.number for row in rows if _is_standard(columns, cells[row.number - 1])}
    groups = [" / ".join(filter(None, names)) for names in zip(*parts, strict=True)]
    with_samples = {group for row, group in zip(rows, groups, strict=True) if row.number not in standards}
    shared = {group for group in groups if group not in with_samples and is_just("everyone", group, "groups")}
    return [
        replace(row, keys=row.keys | {"group": group}) if group and group not in shared else row
        for row, group in zip(rows, groups, strict=True)
    ]


def _names_in(column: RunColumn, rows: Sequence[RunRow], cells: Sequence[Cells], notes: list[str]) -> list[str]:
    """List each row's name in one column, in its first spelling.

    Where each name is written only once, as a heading of its rows, a blank cell has the name above it.
    """
    written = ["".join(cells[row.number - 1][column.place : column.place + 1]) for row in rows]
    filled = list(filter(None, written))
    has_headings = len(set(filled)) == len(filled) <= 2 * written.count("")
    names, spellings = [""], dict[str, str]()
    for row, cell in zip(rows, written, strict=True):
        name = column.cell(cells[row.number - 1])
        if not cell and has_headings:
            name = names[-1]
        names.append(spellings.setdefault(without_group_words(name), name))
    if any(name and not cell for name, cell in zip(names[1:], written, strict=True)):
        notes.append(f"A row with nothing in {column.title} is of the group above it")
    return names[1:]


def _is_standard(columns: Sequence[RunColumn], row: Cells) -> bool:
    cell_of: Mapping[str, str] = {column.meaning: column.cell(row) for column in columns}
    if cell_of.get("kind"):
        return has_word("calibration", cell_of["kind"])
    return is_benzoic_acid(cell_of.get("sample", ""))
