"""Reads one row of a table of runs. Each of its cells is used, carried along, or a doubt of the run."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, lru_cache, partial

from bombcal.base.diagnostics import Diagnostic, holding_back
from bombcal.base.errors import InputError
from bombcal.inputs.cells import cell_name, fault_of, is_value
from bombcal.inputs.numerals import plainest_reading, readings_of
from bombcal.inputs.vocabulary import has_word, is_benzoic_acid
from bombcal.readers.runs.aids import Aid, KnownAids
from bombcal.readers.runs.analyses import analysis_keys
from bombcal.readers.runs.figures import Figure, Figures, auxiliaries_of, figure_in, keys_from, method_in, own_value_in
from bombcal.readers.runs.meanings import MEANINGS, RISES, Cells, DottedKeys, RunColumn
from bombcal.readers.runs.mentions import names_something_burnt
from bombcal.readers.runs.repeats import contradictions_in
from bombcal.readers.runs.unused_columns import is_zero_or_no

# Where one of these is blank, the row still has a result, and nothing waits for it.
_OPTIONAL = {"corrected_rise", "cooling_correction", "correction", "other_heat", "wire_before", "wire_energy"}
_OPTIONAL |= {"concentration", "blank", "thread", "thread_energy"}
_CORRECTIONS = ("cooling_correction", "correction", "other_heat")
_DESCRIPTIVE = (
    "date",
    "operator",
    "series",
    "customer",
    "received",
    "condition",
)  # so an error in one of these spoils no result


@dataclass(frozen=True, slots=True)
class RunRow:
    """One row, as the keys of a sheet; or why it cannot be read."""

    number: int  # in the file, from 1
    keys: DottedKeys = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    error: str = ""
    own_value: str = ""  # the result that the table itself has for it, with its unit
    is_own_value_dry: bool = False
    fingerprint: str = ""  # what a notebook knows it by, if the file says
    excluded: str = ""  # the reason
    certified: str = ""  # the energy that the table gives it, should it be a standard
    remark: str = ""  # one that was not understood, and that sets it apart from other runs

    def with_doubts(self, doubts: Sequence[Diagnostic]) -> "RunRow":
        """Add doubts to its keys."""
        return replace(self, keys=with_doubts(self.keys, doubts)) if doubts else self


def with_doubts(keys: DottedKeys, doubts: Sequence[Diagnostic]) -> DottedKeys:
    """Add doubts to a run's keys, in which they travel with it until they are settled."""
    fields = ({"code": each.code, "text": str(each), "field": each.field, "value": each.value} for each in doubts)
    written = [{name: value for name, value in each.items() if value} for each in fields]
    return keys | {"doubts": [*keys.get("doubts", ()), *written]} if doubts else keys


@dataclass(frozen=True)
class RowReader:
    """A reader for the rows of one table, which holds what they have in common."""

    columns: Sequence[RunColumn]
    aids: Sequence[Aid]
    known: KnownAids
    mark: str  # the decimal one
    has_burns: bool  # if not, the rows are of samples
    width: int  # of the header
    usually_filled: Collection[int]  # the places of the columns in which a blank may be a slip
    doubts: Sequence[Diagnostic]  # of every run

    def read(self, number: int, row: Cells, stated: Figures) -> RunRow:
        """Read a row. `stated` are the figures that serve where it has none."""
        keys = self._texts(row)
        warnings: list[str] = [*self._remarks(row), *self._blanks(row)]
        try:
            figures = self._figures(number, row)
            warnings += contradictions_in([*stated, *figures], self.aids) if self.has_burns else []
            keys |= keys_from([*stated, *figures], self.aids, warnings) if self.has_burns else analysis_keys(figures)
            keys |= _certificate(figures) if keys.get("kind") == "check" else {}
            keys |= auxiliaries_of([*stated, *figures], self.aids, row, self.known)
        except InputError as error:
            return RunRow(number, keys, error=error.diagnostic)
        carried = [[column.header or column.title, cell] for column in self._carried if (cell := column.cell(row))]
        if "rise.curve" in keys and any(column.meaning in RISES for column, _ in figures):
            carried.append(["curve", keys.pop("rise.curve")])  # the laboratory has worked it out
        if carried:
            keys["carried"] = carried
        doubts = [*dict.fromkeys((*self.doubts, *self._doubts_of_columns(row), *holding_back(warnings)))]
        own, is_dry = own_value_in(figures, keys)
        certified = _certificate([*figures, *stated]).get("sample.gross_energy", "")
        others = tuple(warning for warning in warnings if warning not in doubts)
        return RunRow(number, keys, others, own_value=own, is_own_value_dry=is_dry, certified=certified).with_doubts(
            doubts
        )

    @cached_property
    def _used(self) -> list[RunColumn]:
        return [column for column in self.columns if column.meaning]

    @cached_property
    def _parsers(self) -> list[tuple[RunColumn, Callable[..., Figure]]]:
        """Give each used column a parser that remembers its cells, since most columns have few different ones."""
        return [(each, lru_cache(typed=True)(partial(figure_in, column=each, mark=self.mark))) for each in self._used]

    @cached_property
    def _carried(self) -> list[RunColumn]:
        """List the columns that stay with the run as they are written. An export gives a group's back too."""
        return [column for column in self.columns if column.meaning in ("", "group")]

    @cached_property
    def _optional(self) -> list[RunColumn]:
        """List the columns whose blank could go unnoticed. An aid's heat is blank where there was no aid."""
        of_aids = {aid.heat.place for aid in self.aids if aid.heat}
        return [
            column
            for column in self._used
            if column.meaning in _OPTIONAL and column.place not in of_aids and not column.ideas & {"aid", "benzoic"}
        ]

    @cached_property
    def _names_something_burnt(self) -> Callable[[str, bool, bool], bool]:
        """Make the test of a text, which remembers its answers, since many rows have the same text."""
        of_aids = {each.place for aid in self.aids for each in (aid.weight, aid.energy, aid.heat, aid.name) if each}
        others = [each for each in self._used if each.place not in of_aids or each.meaning.startswith("thread")]
        return cache(
            lambda text, is_remark, is_unaided: names_something_burnt(
                text, others if is_unaided else self._used, is_remark
            )
        )

    def _is_unaided(self, row: Cells) -> bool:
        """Return whether the columns of the aids' amounts are all blank, so that none of them explains a remark."""
        amounts = (each for aid in self.aids if aid.weight.meaning == "aid" for each in (aid.weight, aid.heat) if each)
        return all(each.is_blank(row) for each in amounts)

    def _texts(self, row: Cells) -> DottedKeys:
        texts = {column.meaning: cell for column in self._used if not column.unit and (cell := column.cell(row))}
        keys: DottedKeys = {MEANINGS[name].key: str(cell) for name, cell in texts.items() if MEANINGS[name].key}
        if "kind" in texts:
            keys["kind"] = _kind_in(texts["kind"], texts.get("sample", ""))
        if "method" in texts:
            keys["method"] = method_in(texts["method"]) or texts["method"]
        return keys

    def _figures(self, number: int, row: Cells) -> Figures:
        # A decimal comma in a file of commas moves every later cell along.
        if any(readings_of(cell)[0] for cell in row[self.width :]):
            text = "it has more figures than the header has columns; is a decimal comma taken for a delimiter?"
            raise InputError(Diagnostic("too-many-cells", text))
        figures = []
        for column, figure_of in self._parsers:
            cell = column.cell(row)
            fault = "" if cell[:1].isdecimal() else fault_of(cell)
            if fault and not self._is_dispensable(column, row):
                text = f"cell {cell_name(number, column.place)}, in {column.title}, holds {fault}"
                raise InputError(Diagnostic("error-cell", text))
            if cell and column.unit and not fault:
                figures.append((column, figure_of(cell, unit=self._unit(column, row))))
        return figures

    def _unit(self, column: RunColumn, row: Cells) -> str:
        if column.unit_place is None:
            return ""
        if not (unit := "".join(row[column.unit_place : column.unit_place + 1])):
            text = f"its figure in {column.title} has no unit in column {column.unit_place + 1}"
            raise InputError(Diagnostic("missing-unit", text))
        return unit

    def _is_dispensable(self, column: RunColumn, row: Cells) -> bool:
        """Return whether a column only repeats what the row's other cells give, as its own result does."""
        has = {each.meaning for each in self._used if readings_of(each.cell(row))[0]}
        if column.meaning == "sample":
            return column.cell(row).startswith("=")  # a name may look like a formula
        if column.meaning == "gross":
            return bool(has & RISES)
        return column.meaning in _DESCRIPTIVE or (column.meaning == "rise" and has >= {"initial", "final"})

    def _doubts_of_columns(self, row: Cells) -> list[Diagnostic]:
        """Collect the doubts of the columns in which the row has something. Leaving out a zero changes nothing."""
        return [
            column.doubt
            for column in self.columns
            if column.doubt
            and (cell := column.cell(row))
            and (column.meaning or not is_zero_or_no(cell) or "dimensions" in column.ideas)
            if column.doubt.code != "share-as-fraction" or (plainest_reading(cell) or 0) < 1
        ]

    def _blanks(self, row: Cells) -> list[Diagnostic]:
        """Warn of a blank that counts as none. Where runs usually have a figure, it may be a slip, and is a doubt."""
        found = []
        for column in self._optional:
            is_blank = column.is_blank(row)
            if is_blank and column.place in self.usually_filled and self._is_needed(column, row):
                found.append(blank_doubt(column))
            elif is_blank and column.meaning in _CORRECTIONS:
                found.append(Diagnostic("blank-cell", f"It has nothing in {column.title}, so none was corrected for"))
        return found

    def _is_needed(self, column: RunColumn, row: Cells) -> bool:
        has = {each.meaning for each in self._used if each.cell(row)}
        if column.meaning == "corrected_rise":
            return not has & {"cooling_correction", "correction", "curve"}
        if column.meaning in ("cooling_correction", "correction"):
            return "corrected_rise" not in has
        goes_with = {
            "wire_before": {"wire_left"},
            "wire_energy": {"wire_burnt", "wire_left"},
            "thread_energy": {"thread"},
            **{name: {"titrant", "burette_after"} for name in ("concentration", "blank")},
        }
        return bool(has & goes_with.get(column.meaning, RISES))

    def _remarks(self, row: Cells) -> list[Diagnostic]:
        """Question each text that tells of something burnt, or gives a figure, which the result leaves out."""
        text = 'The result leaves out the remark "{}". If that counts, give it a column. If not, {} has the '
        text += 'meaning "ignore"'
        return [
            column.question("unused-statement", text.format(cell[:60], column.title))
            for column in self._carried
            if self.has_burns
            and not (column.is_chosen or column.doubt)
            and (cell := column.cell(row))
            and (column.is_remark or not is_value(cell))
            if self._names_something_burnt(cell, column.is_remark, self._is_unaided(row))
        ]


def blank_doubt(column: RunColumn) -> Diagnostic:
    """Make the doubt of a run that lacks a figure which the others have."""
    text = f'It has nothing in {column.title}, and other runs have. Fill it in, with "-" if there was none'
    return Diagnostic("blank-cell", text, holds_back=True)


def _kind_in(cell: str, sample: str) -> str:
    """Return the `kind` of a row's sheet. A "calibration check" is a check."""
    if has_word("check", cell) or (has_word("control", cell) and is_benzoic_acid(sample)):
        return "check"
    return "calibration" if has_word("calibration", cell) else "measurement"


def _certificate(figures: Figures) -> DottedKeys:
    """Return the keys of a certified value, if its row has one."""
    for column, figure in figures:
        if column.meaning == "certified":
            return {"sample.gross_energy": str(figure)} | ({"check.basis": "dry"} if column.basis == "dry" else {})
    return {}
