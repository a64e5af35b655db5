"""Recognises a table's row after it was corrected, and finds what the correction changes.

A run is identified by its date, name, weight and rise, so a row in which one of those was corrected looks new. Such a
row is compared with the imported runs that no other row of the table matches.
"""

import json
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from bombcal.notebook.database import Database
from bombcal.notebook.runs.entries import Entry, entry_of
from bombcal.readers.runs.meanings import MEANINGS
from bombcal.sheets.dotted_keys import flattened
from bombcal.sheets.read import Keys

# The four things that tell one burn from another, each with the keys that may hold it.
_IDENTITY_PARTS = (
    ("date",),
    ("title", "sample.name"),  # a standard's own name is its title
    ("sample.weight", "sample.mass"),
    ("rise.initial", "rise.final", "rise.observed", "rise.corrected", "rise.curve", "entered.value"),
)
_DATE, _NAME, _WEIGHT, _RISE = range(4)
# Keys that a row may have had, and loses if its cell is cleared or its doubt is settled.
_ROW_KEYS = {meaning.key for meaning in MEANINGS.values()} | {"date", "group", "carried", "doubts", "ignition.energy"}
_ROW_KEYS |= {"rise.corrected", "entered.value", "entered.basis", "sample.analysis_basis"}
_ROW_KEYS -= {"method", "vessel.name", "vessel.oxygen"}  # these also come from the sheet or the vessel's record
# Runs of earlier releases lack these, which is not worth reporting.
_ADDED_LATER = ("operator", "carried", "group", "sample.customer", "sample.received", "sample.fuel")
Identity = tuple[tuple[Any, ...], ...]


class _ImportedRun(NamedTuple):
    run: int
    identity: Identity
    file: str
    row: int


class EarlierRuns:
    """The runs that came from tables, and that no row of the present table matches."""

    def __init__(self, db: Database, file: str, claimed: Collection[int]) -> None:
        """Index the imported runs. `claimed` are those that rows of the table `file` match exactly."""
        imported = list(_imported_runs(db))
        self._related_files = {file} | {each.file for each in imported if each.run in claimed}
        self._is_a_later_version = bool(claimed)
        self._taken = set(claimed)
        self._by_partial_identity: dict[tuple[int, Identity], list[_ImportedRun]] = defaultdict(list)
        self._by_row: dict[int, list[_ImportedRun]] = defaultdict(list)
        for each in (each for each in imported if each.run not in claimed):
            self._by_row[each.row].append(each)
            for part in range(len(_IDENTITY_PARTS)):
                self._by_partial_identity[part, _without(each.identity, part)].append(each)

    def take_same(self, keys: Keys) -> int | None:
        """Return the run that has been amended to what this row says, if there is one."""
        if not self._by_row:
            return None
        identity_of_row = _identity(keys)
        return self._take(
            each
            for each in self._by_partial_identity.get((_DATE, _without(identity_of_row, _DATE)), ())
            if each.identity == identity_of_row
        )

    def take_corrected(self, keys: Keys, row: int) -> int | None:
        """Return the run of which this row seems to be a correction, if there is one."""
        return self._take(self._candidates(_identity(keys), row)) if self._by_row else None

    def _take(self, candidates: Iterator[_ImportedRun]) -> int | None:
        run = next((each.run for each in candidates if each.run not in self._taken), None)
        self._taken |= {run} if run else set()
        return run

    def _candidates(self, identity_of_row: Identity, row: int) -> Iterator[_ImportedRun]:
        """Yield the likely runs, the likeliest first. A like burn in another file must share its day and sample."""
        is_a_burn, is_dated = any(identity_of_row[_RISE][:-1]), any(identity_of_row[_DATE])
        for part in range(len(_IDENTITY_PARTS)):
            for each in self._by_partial_identity.get((part, _without(identity_of_row, part)), ()):
                is_in_place = self._is_a_later_version and each.file in self._related_files and each.row == row
                is_same_day = is_dated and part in (_WEIGHT, _RISE)
                if is_in_place or (is_a_burn and (each.file in self._related_files or is_same_day)):
                    yield each
        # In a later version of the same table, a row that has kept its place may have had both figures corrected.
        for each in self._by_row.get(row, ()) if self._is_a_later_version else ():
            if each.file in self._related_files and each.identity[:_WEIGHT] == identity_of_row[:_WEIGHT]:
                yield each


def changes_of(entry: Entry, keys: Keys) -> tuple[dict[str, Any], list[str]]:
    """Find the amendments that would make a run what its row says, in which None removes a key.

    What was filled in or amended in the notebook stays. So the keys in which the row is out of date are returned apart.
    """
    current, wanted = flattened(entry.keys), flattened(keys)
    current = {key: current[key] for key in current if key in wanted or key.removeprefix("sample.") not in entry.shared}
    history = [(each["key"], each["earlier"]) for each in entry.amendments]
    gone = [key for key in current if key not in wanted and (key.startswith("auxiliary.") or key in _ROW_KEYS)]
    differing = {key: value for key, value in wanted.items() if current.get(key) != value}
    differing |= dict.fromkeys(key for key in reversed(gone) if key == "doubts" or (key, None) not in history)
    outdated = [key for key, value in differing.items() if value is not None and (key, value) in history]
    return {key: value for key, value in differing.items() if key not in outdated}, outdated


def describe_differences(entry: Entry, changes: Mapping[str, Any]) -> str:
    """List changes, like "sample.weight (1.02 g for 1.002 g)"; "" if none is worth reporting."""
    current = flattened(entry.keys)
    return ", ".join(
        key
        if isinstance(value or current.get(key), list)
        else f"{key} ({value or 'none'} for {current.get(key) or 'none'})"
        for key, value in changes.items()
        if key in current or key not in _ADDED_LATER
    )


def runs_with_cells(db: Database, rows: Mapping[int, Sequence[str]]) -> dict[int, int]:
    """Find the runs that were imported from rows with just these cells, and give each its row's number."""
    wanted = {tuple(filter(None, cells)): number for number, cells in rows.items()}
    query = (
        "SELECT run, data FROM attachments JOIN summaries USING (run) WHERE role = 'source' AND status != 'excluded'"
    )
    sources = db.execute(f"{query} AND run IN (SELECT id FROM runs WHERE origin = 'table')") if wanted else ()
    found = ((run, wanted.get(tuple(filter(None, json.loads(source)["cells"])))) for run, source in sources)
    return {run: number for run, number in found if number}


def _identity(keys: Keys) -> Identity:
    flat = flattened(keys)
    return tuple(tuple(map(flat.get, part)) for part in _IDENTITY_PARTS)


def _without(identity: Identity, part: int) -> Identity:
    return identity[:part] + identity[part + 1 :]


def _imported_runs(db: Database) -> Iterator[_ImportedRun]:
    amended = {run for (run,) in db.execute("SELECT DISTINCT run FROM amendments")}
    query = (
        "SELECT id, keys, name, data FROM runs JOIN attachments ON run = id WHERE origin = 'table' AND role = 'source'"
    )
    for run, keys, file, source in db.execute(f"{query} ORDER BY id").fetchall():
        identity = _identity(entry_of(db, run).keys if run in amended else json.loads(keys))
        yield _ImportedRun(run, identity, file, json.loads(source)["row"])
