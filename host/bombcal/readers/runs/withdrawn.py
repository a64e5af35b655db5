"""Finds the runs that their table marks as bad, by a remark, a flag, a heading or the way their row is formatted.

Only the user knows whether such a run should count. So it is reduced, and held back until they say.

No list has every word for a bad burn. So a status, and a remark that speaks of the burn or the apparatus, mark their
run unless they are understood as sound. Any other remark is noted, and `results/table_doubts.py` checks its result.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby

from bombcal.base.diagnostics import Diagnostic
from bombcal.inputs.cells import is_value
from bombcal.inputs.vocabulary import OTHER, affirms, clauses_of, has_word, is_just, says, words_beside
from bombcal.readers.runs.layout import header_score
from bombcal.readers.runs.meanings import IGNORE, KEEP, Cells, RunColumn
from bombcal.readers.runs.mentions import names_an_admixture
from bombcal.readers.runs.other_rows import Numbered
from bombcal.readers.runs.rows import RunRow
from bombcal.readers.runs.unused_columns import is_zero_or_no

_SHORTEST_WORD = 4  # letters: shorter ones, like "the" and "was", tell nothing
_COMMENTED = re.compile(r"(?:#|//) ?[^\W\d]")  # a name whose row is commented out; "#3" is a number


def with_withdrawn_runs(
    rows: list[RunRow],
    cells: Sequence[Cells],
    columns: Sequence[RunColumn],
    formatted: Mapping[int, str],
    kept: Collection[int],
) -> list[RunRow]:
    """Give a doubt to each run that is marked as bad.

    Args:
        rows: The runs.
        cells: The whole table.
        columns: Its columns, used or not.
        formatted: How rows are formatted, like "hidden", by their numbers.
        kept: The rows that count whatever their marks, as the user has said.
    """
    doubts: dict[int, Diagnostic] = {}
    numbers = [row.number for row in rows if row.number not in kept]
    for how, group in groupby((row.number for row in rows), lambda n: None if n in kept else formatted.get(n)):
        if how:  # a block gets one answer, since a laboratory may hide a year of runs
            block = list(group)
            doubts |= dict.fromkeys(block, row_doubt("hidden-row", f"It is {how} in the workbook", block[0], block[-1]))
    has_soot = any(column.meaning == "soot" for column in columns)
    used, remarks = [column for column in columns if column.meaning], dict[int, str]()
    for column in (each for each in columns if each.meaning == "sample" or not (each.meaning or each.is_chosen)):
        written = {number: cell for number in numbers if (cell := column.cell(cells[number - 1]))}
        counts = Counter(written.values())
        # Whatever its header's language, a column that only some runs have a text in holds remarks.
        is_remark = column.is_remark or (not column.meaning and len(written) < len(numbers) and column.ideas <= {OTHER})
        marks = {*_marks_among(counts, column, is_remark, has_soot), *_unusual_statuses(counts, column, len(numbers))}
        marks |= {name for name in counts if column.meaning and names_an_admixture(name, used)}
        is_occasional = not column.meaning and (column.is_remark or len(written) < len(numbers))
        unknown = {cell for cell in counts if is_occasional and counts[cell] < len(numbers) and _is_unexplained(cell)}
        for number, cell in written.items() if marks or unknown else ():
            finding = f'It has "{cell[:60]}" in {column.title}'
            if cell in marks:
                doubts[number] = row_doubt("spoilt-run", finding, number, number)
            elif cell in unknown:
                remarks[number] = finding
    remarks = {number: remark for number, remark in remarks.items() if number not in doubts}
    rows = [replace(row, remark=remarks[row.number]) if row.number in remarks else row for row in rows]
    return [row.with_doubts([doubts[row.number]]) if row.number in doubts else row for row in rows]


def doubts_of_notes(notes: Numbered) -> list[Diagnostic]:
    """Question each note among the runs that withdraws some, like "Discarded runs". It is not known which it means.

    A footnote is read as a run's remark is. Any other note may be a heading, or describe the method.
    """

    def withdraws(cell: str) -> bool:
        is_footnote = cell.startswith(("*", "†"))
        return _is_bad_remark(cell) if is_footnote else affirms("withdrawn", cell, 1) or affirms("mishap", cell)

    text = (
        'Row {0} says "{1}", and every run was counted. Set aside those that it means, and then the note itself with '
        '"row {0}={2}"'
    )
    return [
        Diagnostic("spoilt-run", text.format(number, cell[:60], IGNORE), "columns", holds_back=True)
        for number, row in notes
        if (cell := next((each for each in row if withdraws(each)), "")) and header_score(row) <= 2
    ]


def _marks_among(cells: Collection[str], column: RunColumn, is_remark: bool, has_soot: bool) -> Iterator[str]:
    """Yield those of a column's cells that mark a run as bad. A remark may do so in passing, and a name may not."""
    header = column.header
    if says("specification", header, "other_columns"):  # it is the fuel that failed, and not the burn
        return
    is_a_verdict = has_word("approved", header) and not words_beside(header, "approved", "of_a_burn")
    if not column.meaning and (says("usable", header, "other_columns") or is_a_verdict):
        yield from filter(is_zero_or_no, cells)
    elif has_word("withdrawn", header) or (has_word("mishap", header) and not has_soot):
        said = (cell for cell in cells if cell == "1" or not (is_value(cell) or _is_sound(cell)))
        yield from (cell for cell in said if not is_zero_or_no(cell))
    if is_remark:
        yield from (cell for cell in cells if _is_bad_remark(cell) and not (has_soot and _is_only_of_soot(cell)))
    else:
        texts = (cell for cell in cells if not cell[-1].isdecimal())
        yield from (cell for cell in texts if any(is_just("withdrawn", clause) for clause in clauses_of(cell)))
        is_commented = column.meaning and not all(map(_COMMENTED.match, cells))
        yield from filter(_COMMENTED.match, cells) if is_commented else ()


def _is_bad_remark(cell: str) -> bool:
    is_listed = affirms("mishap", cell) or affirms("withdrawn", cell, 1) or is_just("repeat", cell)
    return is_listed or "?" in cell or any(map(_finds_fault, clauses_of(cell)))


def _is_only_of_soot(cell: str) -> bool:
    return says("soot", cell) and not affirms("withdrawn", cell, 1)


def _unusual_statuses(counts: Mapping[str, int], column: RunColumn, runs: int) -> list[str]:
    """List a status column's texts that are neither sound nor what most runs have. Its header or its cells show it."""
    if column.meaning or says("specification", column.header, "other_columns"):
        return []
    if has_word("of_a_burn", column.header) and all(is_just("yes_or_no", cell) for cell in counts):
        is_known = has_word("approved", column.header) or has_word("mishap", column.header)
        return [] if is_known or len(counts) < 2 else [cell for cell, count in counts.items() if 2 * count <= runs]
    approved = sum(count for cell, count in counts.items() if is_just("approved", cell))
    is_named = any(says(idea, column.header, "other_columns") for idea in ("status", "usable"))
    if not (is_named or (2 * approved >= runs and not column.is_remark)):
        return []
    return [cell for cell, count in counts.items() if 2 * count <= runs and _is_unexplained(cell)]


def _is_unexplained(cell: str) -> bool:
    """Return whether a cell is a text that is not known to mean a sound run."""
    is_plain = is_value(cell) or is_just("yes_or_no", cell)
    return not is_plain and not all(_is_sound(clause) for clause in clauses_of(cell))


def _is_sound(clause: str) -> bool:
    """Return whether a clause approves or denies a mishap and says little else, or only names a part, as "bomb 2"."""
    is_denial = any(has_word(idea, clause) and not affirms(idea, clause) for idea in ("mishap", "withdrawn"))
    is_reassuring = is_denial or affirms("approved", clause) or affirms("routine", clause)
    if not has_word("of_a_burn", clause):
        return is_reassuring
    rest = words_beside(clause, "of_a_burn", "approved", "routine", "mishap", "withdrawn")
    return sum(len(word) >= _SHORTEST_WORD for word in rest) <= 1 if is_reassuring else not rest


def _finds_fault(clause: str) -> bool:
    """Return whether a clause of a remark denies approval, or speaks of the burn and is not understood as sound."""
    is_about_the_burn = has_word("approved", clause) or has_word("of_a_burn", clause)
    return is_about_the_burn and not _is_sound(clause)


def row_doubt(code: str, finding: str, first: int, last: int) -> Diagnostic:
    """Make the doubt whether some rows should count."""
    rows = f"row {first}" if first == last else f"rows {first}-{last}"
    text = f'{finding}, and was counted. Set it aside with "{rows}={IGNORE}", or confirm it with "{rows}={KEEP}"'
    return Diagnostic(code, text, "columns", holds_back=True)
