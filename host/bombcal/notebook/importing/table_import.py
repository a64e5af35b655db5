"""Adds the runs of a table, a Parr file or an export. A run that the notebook has is not added again.

Runs are numbered in the table's order, and a sample may stand above its standards. So all rows are entered first, then
the standards are adopted, and then the samples that waited for them are worked out.

A row that was corrected since it was added is the same burn. It is offered as an amendment, and is not a further run.
"""

import hashlib
import json
from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

from bombcal.base.diagnostics import Diagnostic, holding_back, joined
from bombcal.base.errors import InputError
from bombcal.notebook.calibrations.table_standards import adopt_groups, reductions_of
from bombcal.notebook.calibrations.timeline import timeline_of
from bombcal.notebook.database import Database, audit_columns, savepoint, writing
from bombcal.notebook.importing.analysis_import import add_analyses
from bombcal.notebook.importing.column_layouts import recall_layout, remember_layout
from bombcal.notebook.importing.corrected_rows import EarlierRuns, changes_of, describe_differences, runs_with_cells
from bombcal.notebook.importing.sheet_import import Attachments, files_of
from bombcal.notebook.runs.amending import amend, require_reason
from bombcal.notebook.runs.entries import Entry, add_entry, entry_of, run_with, shared_keys
from bombcal.notebook.runs.measured_aids import completed_keys
from bombcal.notebook.runs.result_store import Timelines, refresh
from bombcal.notebook.stored_warnings import warnings_as_json
from bombcal.notebook.vessels.vessel_records import vessel_names
from bombcal.readers.runs.rows import RunRow
from bombcal.readers.runs.table import RunTable
from bombcal.results.calibration import needs_equivalent
from bombcal.results.calorimeter import Calorimeter
from bombcal.results.from_table import equivalents_of_two_bases, reading_as_json
from bombcal.results.methods import Misfire
from bombcal.results.numbering import left_out_rows, with_their_numbers
from bombcal.results.row_checks import doubts_about
from bombcal.results.table_calibrations import TableCalibrations
from bombcal.results.table_files import opened_table
from bombcal.results.table_sheets import TableOptions, TableSheets, read_table_sheets
from bombcal.sheets.analysis import DETAILS
from bombcal.sheets.model import Sheet
from bombcal.sheets.read import Keys, sheet_from

# What tells one burn from another. An analysis that is filled in later does not make it a new one.
_IDENTITY = (
    "date",
    "sample.name",
    "sample.weight",
    "sample.mass",
    "rise.initial",
    "rise.final",
    "rise.observed",
    "rise.corrected",
)
_EXPORTED = "export of "  # before the fingerprint of a run that came from another notebook, without its raw data
_KNOWN = Diagnostic("known-run", "It was in the notebook already")


@dataclass(frozen=True)
class IfCorrected:
    """The handling of a row that looks like a correction of a run. By default an amendment is only offered."""

    amend: str | None = None  # the reason with which to amend that run
    is_new: bool = False  # it is another burn


@dataclass
class AddedTable:
    """The outcome of importing a table of runs."""

    table: RunTable
    runs: list[int] = field(default_factory=list)  # new or not, in the table's order
    errors: dict[int, str] = field(default_factory=dict)  # by the row's number
    warnings_by_run: list[tuple[int, str]] = field(default_factory=list)  # warnings, each with its run
    corrected: list[dict[str, Any]] = field(default_factory=list)  # each row that differs from its run, for JSON
    samples: list[dict[str, Any]] = field(default_factory=list)  # what became of each in a table of samples

    def as_json(self, db: Database) -> dict[str, Any]:
        """Return the JSON keys of the import, without the runs and the warnings that have been settled meanwhile."""
        unsettled = (each for each in self.warnings_by_run if not _is_settled_by_sample(db, *each))
        left_out = left_out_rows(self.errors.items())
        warnings = [*left_out, *self.table.warnings, *with_their_numbers("Run", unsettled)]
        outcomes = {"corrected": self.corrected, "samples": self.samples}
        return reading_as_json(self.table, self.errors) | outcomes | warnings_as_json(warnings)


def _is_settled_by_sample(db: Database, run: int, warning: str) -> bool:
    """Tell whether a warning asks for a figure that a later row or file has given for the same sample."""
    section, _, name = (Diagnostic.of(warning).field or "").partition(".")
    return section == "sample" and name in shared_keys(db, run)


@dataclass
class _CalorimeterRuns:
    """The runs that a table has of one calorimeter: a group's, a vessel's, or one without a name."""

    standards: list[int] = field(default_factory=list)
    samples: list[int] = field(default_factory=list)  # that have no energy equivalent of their own
    waiting: dict[int, RunRow] = field(default_factory=dict)  # the new ones among those
    has_new_runs: bool = False


class _RetryImport(Exception):
    """A signal to roll back and start again, since stored rows cannot be changed once errors or doubts show."""


def add_table(
    db: Database, path: Path, options: TableOptions, who: str | None, if_corrected: IfCorrected | None = None
) -> AddedTable:
    """Add every row that has a result, and every misfire. Raises InputError if the file as a whole cannot be read."""
    if if_corrected and if_corrected.amend is not None:
        require_reason(if_corrected.amend)
    with opened_table(path) as files:
        options = replace(options, sheet=options.sheet or files.sheet, recall=partial(recall_layout, db))
        return _add_file(db, Path(files.table), options, who, if_corrected)


def _add_file(
    db: Database, path: Path, options: TableOptions, who: str | None, if_corrected: IfCorrected | None
) -> AddedTable:
    adopted = {vessel: timeline_of(db, vessel).adopted for vessel in vessel_names(db)}
    calibrated = [vessel for vessel, calibrations in adopted.items() if calibrations]
    # A laboratory that adopts its calibrations by hand burns benzoic acid between them as a check.
    checked = [vessel for vessel in calibrated if not all(each.is_imported for each in adopted[vessel])]
    read = read_table_sheets(path, options, calibrated, checked)
    if read.table.origin == "samples":
        return _add_samples(db, path, read, who, if_corrected or IfCorrected())
    errors, sheets = {row.number: row.error for row in read.table.rows if row.error}, {}
    for number, keys in read.sheets.items():
        try:
            sheets[number] = sheet_from(keys, "")
        except InputError as error:
            errors[number] = error.diagnostic
    findings = _RowFindings(sheets, errors, equivalents_of_two_bases(sheets))
    with writing(db):
        while True:
            with suppress(_RetryImport), savepoint(db):
                return _Import(
                    db, path, read, findings, audit_columns(who)["who"], if_corrected or IfCorrected()
                ).add_rows()


def _add_samples(db: Database, path: Path, read: TableSheets, who: str | None, if_corrected: IfCorrected) -> AddedTable:
    with writing(db):
        added = add_analyses(db, path.name, _with_shared_details(read), who, if_corrected.amend, if_corrected.is_new)
        table = _remember_answers(db, read.table, who) if added.samples else read.table
    table = replace(table, warnings=[*table.warnings, *added.warnings])
    return AddedTable(table, added.runs, added.errors, samples=added.samples)


def _with_shared_details(read: TableSheets) -> list[RunRow]:
    """Give each row of samples the details that the shared sheet has. Raises InputError if that names a basis."""
    rows = []
    for row in read.table.rows:
        sample = read.sheets.get(row.number, {}).get("sample", {})
        if "analysis_basis" in sample:
            text = 'a table of analyses takes no basis from a shared sheet; give each column its own, like "ash % dry"'
            raise InputError(Diagnostic("unused-key", text, "columns"))
        rows.append(replace(row, keys=row.keys | {f"sample.{key}": sample[key] for key in DETAILS if key in sample}))
    return rows


def _remember_answers(db: Database, table: RunTable, who: str | None) -> RunTable:
    """Keep the answers with which a table was read, and say so if they are new."""
    note = "The notebook remembers these answers for each table with the same headers"
    return replace(table, notes=[*table.notes, note]) if remember_layout(db, table, who) else table


@dataclass
class _RowFindings:
    """The sheets, errors and doubts of a table's rows, by row number. They are kept between attempts."""

    sheets: dict[int, Sheet]
    errors: dict[int, str]
    doubts: dict[int, list[Diagnostic]]


class _Import:
    """One attempt to add a table's rows, but for those that are known to have errors."""

    def __init__(
        self,
        db: Database,
        path: Path,
        read: TableSheets,
        findings: _RowFindings,
        who: str | None,
        if_corrected: IfCorrected,
    ) -> None:
        self._db, self._path, self._read, self._findings, self._who = db, path, read, findings, who
        self._added = AddedTable(read.table, errors=dict(findings.errors))
        self._vessels = vessel_names(db)
        self._timelines: Timelines = cache(partial(timeline_of, db))
        self._calorimeters: dict[Calorimeter, _CalorimeterRuns] = defaultdict(_CalorimeterRuns)
        self._if_corrected, seen = if_corrected, Counter[str]()
        self._fingerprints = {row.number: _fingerprint(row, seen) for row in read.table.rows if not row.error}
        self._known = {
            number: run for number, mark in self._fingerprints.items() if (run := _run_with_fingerprint(db, mark))
        }
        has_others = read.table.origin == "table" and len(self._known) < len(self._fingerprints)
        self._earlier = EarlierRuns(db, path.name, set(self._known.values())) if has_others else None
        self._known |= self._already_amended_runs()
        # Exports and Parr's files give each sample its own energy equivalent, so their standards calibrate nothing.
        standards = [keys for keys in read.sheets.values() if keys.get("kind", "").lower() == "calibration"]
        self._with_standards = {_calorimeter_in(keys) for keys in standards if read.table.origin == "table"}
        self._groups_of_vessel = Counter(each.vessel for each in self._with_standards)

    def add_rows(self) -> AddedTable:
        """Add the rows. Raises _RetryImport if a sample fails, or is in doubt, only once its standards are in."""
        added = self._added
        for row in self._read.table.rows:
            try:
                if not row.error:
                    with savepoint(self._db):
                        added.runs += self._add_row(row)
            except InputError as error:
                added.errors[row.number] = error.diagnostic
        for calorimeter in self._calorimeters.values():
            if calorimeter.has_new_runs:
                self._calibrate(calorimeter)
        if added.runs:
            added.table = _remember_answers(self._db, added.table, self._who)
        added.warnings_by_run += self._runs_set_aside()
        added.errors = dict(sorted(added.errors.items()))
        added.warnings_by_run.sort(key=lambda each: each[0])
        return added

    def _runs_set_aside(self) -> list[tuple[int, str]]:
        """Warn of each run that was added earlier from a row which the user has set aside."""
        table = self._read.table
        rows = {number: table.cells[number - 1] for number in table.set_aside if 0 < number <= len(table.cells)}
        text = "Its row, {}, was set aside, but the notebook has the run already. Exclude it"
        return [
            (run, Diagnostic("set-aside-run", text.format(number), "exclude", str(run)))
            for run, number in runs_with_cells(self._db, rows).items()
        ]

    def _add_row(self, row: RunRow) -> list[int]:
        """Return the row's run, which is new or not; none if the row is known to have an error."""
        if row.number in self._added.errors:
            return []
        written = self._read.sheets[row.number]
        sheet, own = self._findings.sheets[row.number], _calorimeter_in(written).among(self._with_standards)
        is_sample, has_standards, name = needs_equivalent(sheet), own in self._with_standards, own.vessel
        # A table may name bombs that the notebook does not know. That matters only if it needs their calibration.
        is_unknown = name not in self._vessels and "vessel.name" in row.keys and (has_standards or not is_sample)
        # A vessel has one calibration at a time, so groups that each calibrated it go by their own batches.
        is_shared = name and has_standards and self._groups_of_vessel[name] > 1
        keys = _without_its_vessel(written) if is_unknown or is_shared else written
        earlier = self._known_run(row, keys)
        run = earlier or self._enter(row, keys, files_of(sheet, self._path.parent), self._fingerprints[row.number])
        if is_unknown and not earlier and sheet.kind == "check":
            text = f'The notebook has no vessel "{name}", so this check is charted with those of every unknown vessel'
            self._added.warnings_by_run.append((run, Diagnostic("unknown-vessel", text, "add_vessel", name)))
        if not earlier and not (is_sample and has_standards):
            self._store_first_result(run, row)
        if has_standards and (is_sample or sheet.kind == "calibration"):
            calorimeter = self._calorimeters[own]
            (calorimeter.samples if is_sample else calorimeter.standards).append(run)
            calorimeter.has_new_runs |= not earlier
            if is_sample and not earlier:
                calorimeter.waiting[run] = row
        return [run]

    def _already_amended_runs(self) -> dict[int, int]:
        """Find the runs that have been amended to what a row says, by the rows' numbers."""
        others = ((number, keys) for number, keys in self._read.sheets.items() if number not in self._known)
        return {number: run for number, keys in others if self._earlier and (run := self._earlier.take_same(keys))}

    def _known_run(self, row: RunRow, keys: Keys) -> int | None:
        """Return the run that a row is already. If the row differs from it, amend the run or offer to."""
        run = self._known.get(row.number)
        if not run and self._earlier and not self._if_corrected.is_new:
            run = self._earlier.take_corrected(keys, row.number)
        if run:
            is_export = self._read.table.origin == "export"  # it has the same run under other keys
            self._added.warnings_by_run += [
                (run, each) for each in ([_KNOWN] if is_export else self._compare(run, row, keys))
            ]
        return run

    def _compare(self, run: int, row: RunRow, keys: Keys) -> list[str]:
        """Tell how a row differs from its run. With a reason, or if an answer has settled a doubt, amend the run."""
        entry = entry_of(self._db, run)
        changes, outdated = changes_of(entry, keys)
        words, why = describe_differences(entry, changes), self._if_corrected.amend
        if outdated := [key for key in outdated if key != "doubts"]:
            text = f"Its row has an earlier {', '.join(outdated)}; the run has been amended since, and stays so"
            self._added.warnings_by_run.append((run, Diagnostic("outdated-row", text)))
        if why is None and "doubts" in changes and "doubts" in entry.keys and self._has_the_same_cells(entry, row):
            why = "the columns of its table were settled"
        if not (changes if why else words):
            return [_KNOWN, *sheet_from(entry.keys).held_back] if "doubts" in entry.keys else [_KNOWN]
        if why:
            amend(self._db, run, changes, why, self._who)
        self._added.corrected.append({"row": row.number, "run": run, "changes": changes, "amended": bool(why)})
        if why:
            amended = Diagnostic("amended-run", f"It was amended, in {words or ', '.join(changes)}")
            return [amended, *refresh(self._db, run).all_warnings]
        if row.number in self._known:
            known = f"It was in the notebook already, with another {words}. Give a reason to amend it"
            return [Diagnostic("corrected-row", known, "amend", "REASON")]
        question = f"Row {row.number} looks like this burn, with another {words}, and was not added. "
        amending = ("If it was corrected, give a reason to amend the run", "amend", "REASON")
        return [joined("corrected-row", question, amending, "; ", ("if it is another burn, add it as new", "new"))]

    def _has_the_same_cells(self, entry: Entry, row: RunRow) -> bool:
        cells = json.loads(entry.attachments["source"][1])["cells"]
        return list(filter(None, cells)) == list(filter(None, self._read.table.cells[row.number - 1]))

    def _enter(self, row: RunRow, keys: Keys, files: Attachments, fingerprint: str) -> int:
        table = self._read.table
        source = {
            "row": row.number,
            "header": table.cells[table.header - 1] if table.header else [],
            "cells": table.cells[row.number - 1],
        }
        attachments = files | {"source": (self._path.name, json.dumps(source).encode())}
        mark = _EXPORTED + fingerprint.removeprefix(_EXPORTED) if table.origin == "export" else fingerprint
        remarks = [*row.warnings, *holding_back(table.warnings), *self._findings.doubts.get(row.number, ())]
        sheet = self._findings.sheets[row.number]
        keys = completed_keys(self._db, keys, "") if sheet.vessel.name or sheet.auxiliary else keys
        return add_entry(self._db, table.origin, mark, keys, attachments, remarks, self._who)

    def _store_first_result(self, run: int, row: RunRow) -> None:
        """Store a new run's first result. Raises InputError if it has none, unless it misfired."""
        evaluation = refresh(self._db, run, timelines=self._timelines)
        if evaluation.obstacle and not isinstance(evaluation.obstacle, Misfire):
            raise evaluation.obstacle
        if row.excluded:
            amend(self._db, run, {"excluded": row.excluded}, row.excluded, self._who)
        doubts = doubts_about(row, evaluation.reduction) if evaluation.reduction else []
        self._added.warnings_by_run += [(run, warning) for warning in (*evaluation.all_warnings, *doubts)]

    def _calibrate(self, calorimeter: _CalorimeterRuns) -> None:
        """Adopt the standards, and work out the samples that waited. Raises _RetryImport as `add_rows` does."""
        db, findings = self._db, self._findings
        known = len(findings.errors), len(findings.doubts)
        samples = {run: sheet_from(entry_of(db, run).keys) for run in calorimeter.samples}
        bad_rows = (row for row in self._read.table.rows if row.number in self._added.errors)
        standards = reductions_of(db, calorimeter.standards)
        calibrations = TableCalibrations(standards, samples, bad_rows, self._read.table.columns)
        # Refused, and not held back: a later answer could not take a pooled calibration apart again.
        for doubt in calibrations.unnamed_groups.values():
            raise InputError(doubt.about("nothing was added"))
        try:
            with savepoint(db):
                adopt_groups(db, calibrations.groups, calorimeter.samples, self._who)
        except InputError as error:
            reason = error.diagnostic.about("the table's standards make no calibration")
            self._added.warnings_by_run.append((calorimeter.standards[0], reason))
            findings.errors |= {row.number: reason for row in calorimeter.waiting.values()}
        self._timelines = cache(partial(timeline_of, db))
        for run, row in calorimeter.waiting.items():
            try:
                self._store_first_result(run, row)
            except InputError as error:
                findings.errors.setdefault(row.number, error.diagnostic)
            if doubts := calibrations.doubts_about(samples[run]):
                findings.doubts[row.number] = doubts
        if (len(findings.errors), len(findings.doubts)) != known:
            raise _RetryImport


def _fingerprint(row: RunRow, seen: Counter[str]) -> str:
    """Return a row's fingerprint. Identical rows are separate burns, so it includes their count so far."""
    if row.fingerprint:
        return row.fingerprint
    has_rise = any(key.startswith("rise.") for key in row.keys)
    curve = [row.keys["rise.curve"]] if "rise.curve" in row.keys else []
    identity = json.dumps([*map(row.keys.get, _IDENTITY), None if has_rise else row.own_value, *curve])
    seen[identity] += 1
    return hashlib.sha256(f"{identity} {seen[identity]}".encode()).hexdigest()


def _run_with_fingerprint(db: Database, fingerprint: str) -> int | None:
    original = fingerprint.removeprefix(_EXPORTED)
    return run_with(db, original) or run_with(db, _EXPORTED + original) or _exported_from_here(db, fingerprint)


def _calorimeter_in(keys: Keys) -> Calorimeter:
    return Calorimeter(str(keys.get("group", "")), str(keys.get("vessel", {}).get("name", "")))


def _without_its_vessel(keys: Keys) -> Keys:
    return keys | {"vessel": {key: value for key, value in keys["vessel"].items() if key != "name"}}


def _exported_from_here(db: Database, fingerprint: str) -> int | None:
    """Find the run of a row in an earlier release's export, which gives only its number and time of recording."""
    words = fingerprint.split(" ", 3)
    if len(words) < 4 or words[0] != "run":
        return None
    found = db.execute("SELECT id FROM runs WHERE id = ? AND at = ?", [words[1], words[3]]).fetchone()
    return int(found["id"]) if found else None
