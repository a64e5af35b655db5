"""The rows of a table that are not runs: means, headings and notes."""

import statistics
from collections.abc import Sequence
from itertools import groupby

from bombcal.base.diagnostics import Diagnostic
from bombcal.inputs.cells import fault_of, is_empty, is_value
from bombcal.inputs.headers import header_of, is_unit_row, unit_spelt
from bombcal.inputs.numerals import decimals_of, readings_of
from bombcal.inputs.unit_names import dimension_of
from bombcal.inputs.vocabulary import has_word, is_just
from bombcal.readers.runs.header_rules import guess_from
from bombcal.readers.runs.layout import DECISIVE, header_score
from bombcal.readers.runs.meanings import RISES, WEIGHTS, Cells, RunColumn

Numbered = Sequence[tuple[int, Cells]]  # rows, each with its number in the file
_LABEL_WITHIN = 3  # cells from the left, in which a row of means says that it is one
_MOST_REPLICATES = 20  # runs just above a row, of which it may be the mean


def summary_label(row: Cells) -> str:
    """Return the cell by which a row says that it holds means, deviations or the like; "" if there is none."""
    first = next(filter(None, row), "")
    texts = [cell for cell in row[:_LABEL_WITHIN] if cell and not cell[0].isdecimal()]
    if is_just("sum", first) or is_just("summary_or_name", first) or (row and has_word("summary", row[0])):
        return first
    return next((text for text in texts if is_just("summary", text)), "")


def summaries_in(rows: Numbered, labelled: set[int], used: Sequence[RunColumn], mark: str) -> set[int]:
    """Find which of the `labelled` rows are summaries, by their numbers.

    A row with a weight and a rise is a run, whatever its name, unless those are the means or the sums of the runs above
    it. So "Average quality hay" is a run. A row like "SD" or "Max" beside such a summary is one too.
    """
    is_finished = not any(column.meaning in RISES for column in used)
    key_columns = [
        each for each in used if each.meaning in ({"gross"} if is_finished else RISES | WEIGHTS) and each.unit
    ]
    found, above, since = set[int](), list[Cells](), 0
    for has_label, group in groupby(rows, lambda numbered: numbered[0] in labelled):
        block = list(group)
        if has_label:
            passed = _summaries_of_block(block, above, since, key_columns, mark)
            found |= passed
            block = [each for each in block if each[0] not in passed]
            since = len(above) + len(block) if passed else since
        above += [row for _, row in block]
    return found


def _summaries_of_block(
    block: Numbered, above: Sequence[Cells], since: int, key_columns: Sequence[RunColumn], mark: str
) -> set[int]:
    """Find the summaries among adjacent labelled rows. `since` is where the runs after the last summary begin."""
    needed = [RISES, WEIGHTS] if any(column.meaning in RISES for column in key_columns) else [{"gross"}]
    summaries, beside, earlier = set[int](), set[int](), list(above[since:])
    for number, row in block:
        label = summary_label(row)
        is_bare = any(is_just(idea, label) for idea in ("summary", "sum", "summary_or_name"))
        has = {column.meaning for column in key_columns if _number(row, column, mark) or fault_of(column.cell(row))}
        is_whole = all(has & each for each in needed) and not (is_bare and needed == [{"gross"}])
        may_be_a_name = is_just("summary_or_name", label) and row[0]
        if not has or (is_bare and not is_whole) or _is_a_statistic(row, earlier, above, key_columns, mark, is_bare):
            (beside if may_be_a_name else summaries).add(number)
        elif is_bare and not _resembles_last_run(row, earlier, key_columns, mark):
            beside.add(number)  # a deviation of some other kind
        else:
            earlier.append(row)
    return summaries | beside if summaries else set()


def _resembles_last_run(row: Cells, runs: Sequence[Cells], key_columns: Sequence[RunColumn], mark: str) -> bool:
    """Return whether a row's figures are each within a factor of two of the last run's."""
    pairs = ((_number(row, column, mark), _number(runs[-1], column, mark)) for column in key_columns if runs)
    return all(theirs / 2 <= own <= 2 * theirs for own, theirs in pairs if own and theirs)


def _is_a_statistic(
    row: Cells,
    last: Sequence[Cells],
    every: Sequence[Cells],
    key_columns: Sequence[RunColumn],
    mark: str,
    is_bare: bool,
) -> bool:
    """Return whether a row's figures are exactly a statistic of the last runs, of those it names, or of all."""
    spans = [last[-count:] for count in range(1 if is_bare else 2, min(len(last), _MOST_REPLICATES) + 1)]
    label = summary_label(row).casefold()
    spans.append([each for each in every if (name := next(filter(None, each)).casefold()) in label and name != label])
    own = {column: number for column in key_columns if (number := _number(row, column, mark))}

    def agrees(span: Sequence[Cells], column: RunColumn) -> bool:
        figures = [number for each in span if (number := _number(each, column, mark))]
        if not figures or (len(set(figures)) == 1 and summary_label(span[-1]) == summary_label(row)):
            return False  # a replicate that came out alike is not a mean
        last_digit = max(10.0 ** -decimals_of(round(own[column], 6)), 1e-6)
        possible = [statistics.fmean(figures), sum(figures), *([statistics.stdev(figures)] if figures[1:] else [])]
        possible += (
            [min(figures), max(figures)] if is_bare and figures[1:] and is_just("summary_or_name", label) else []
        )
        return any(abs(own[column] - each) <= min(0.51 * last_digit, 0.01 * abs(each)) for each in possible)

    return any(all(agrees(span, column) for column in own) for span in (*spans, last, every) if span[not is_bare :])


def _number(row: Cells, column: RunColumn, mark: str) -> float:
    numbers = readings_of(column.cell(row))[0]
    return numbers.get(mark, next(iter(numbers.values()), 0.0))


def is_remark(row: Cells, used: Sequence[RunColumn], width: int) -> bool:
    """Return whether a row is a heading, a note or a header; or one in which formulas and a constant wait for a run."""
    burn = [column.cell(row) for column in used if column.meaning in RISES | WEIGHTS]
    if any(any(readings_of(cell)[0].values()) for cell in burn):
        return _states_a_constant(row)
    is_named = any(column.cell(row) for column in used if column.meaning == "sample")
    counting = [column.cell(row) for column in used if column.unit]
    if any(readings_of(cell)[0] or fault_of(cell) for cell in counting):
        return not is_named and any(column.meaning in RISES for column in used) and not _is_typed(burn)
    return (
        sum(not is_empty(cell) for cell in row) <= 1
        or (2 * len(row) <= width and not any(burn))
        or header_score(row) > 2
        or is_unit_row(row)
        or (":" in row[0] and not any(map(is_value, row)))  # like "Checked by: AB"
    )


def _states_a_constant(row: Cells) -> bool:
    """Return whether a row is just a label and a figure, like "Wire energy (J/cm)" and "4.1"."""
    if len(row) - row.count("") != 2:
        return False
    label = next(filter(None, row))
    is_a_heat = dimension_of(header_of(label).unit) in ("heat", "specific", "per_length", "equivalent")
    return not is_value(label) and (is_a_heat or guess_from(label).meaning == "energy_equivalent")


def _is_typed(cells: Cells) -> bool:
    """Return whether somebody typed a text, where a formula without inputs would show a zero or an error."""
    return any(cell and not readings_of(cell)[0] and not fault_of(cell) for cell in cells)


def is_another_header(row: Cells, headers: Cells) -> bool:
    """Return whether a remark is the header of a further table, whose columns are not those of the first."""
    pairs = list(zip(row, [*headers, *[""] * len(row)], strict=False))
    if is_unit_row(row):
        return any(unit_spelt(cell) not in (None, header_of(header).unit) for cell, header in pairs)
    if header_score(row) <= 2 or any(map(is_value, row)):
        return False
    meanings = [guess_from(cell).meaning for cell in row]
    return bool({*RISES, *WEIGHTS, "gross"}.intersection(meanings)) and any(
        (meaning and meaning != guess_from(header).meaning) or header_of(cell).unit not in ("", header_of(header).unit)
        for meaning, (cell, header) in zip(meanings, pairs, strict=True)
    )


def tables_in(preamble: Numbered) -> list[Diagnostic]:
    """Question a further table above the header, whose runs would pass for titles."""
    text = (
        "Row {0} begins another table of runs, which was not read. Give that a file of its own, or set it aside with "
        '"row {0}=ignore"'
    )
    return [
        Diagnostic("another-table", text.format(number), "columns", holds_back=True)
        for place, (number, row) in enumerate(preamble)
        if header_score(row) > DECISIVE and not any(map(is_value, row))
        if any(sum(map(is_value, below)) >= 2 for _, below in preamble[place + 1 : place + 3])
    ]
