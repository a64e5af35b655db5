"""A run's raw data, and its sheet as the amendments have left it."""

import json
import sqlite3
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from bombcal.base.diagnostics import Diagnostic
from bombcal.base.errors import InputError
from bombcal.inputs.dates import one_date
from bombcal.notebook.calibrations.timeline import chosen_calibration
from bombcal.notebook.database import Database, audit_columns, insert
from bombcal.notebook.laboratory.sheet_defaults import with_laboratory_defaults
from bombcal.notebook.stored_warnings import warnings_as_stored, warnings_from_stored
from bombcal.results.calibration_dates import Moment
from bombcal.sheets.dotted_keys import with_key
from bombcal.sheets.read import Keys

# Marks: the properties of a run, outside its sheet, that an amendment may set.
MARKS = ("excluded", "calibration", "probe")


@dataclass(frozen=True)
class Entry:
    """A run as the notebook holds it, with its amendments applied to its `keys` and `marks`."""

    id: int
    recorded_at: str
    who: str
    origin: str
    fingerprint: str
    keys: Keys
    marks: dict[str, Any]
    remarks: list[Diagnostic]  # warnings from when it was added
    amendments: list[dict[str, Any]]
    attachments: dict[str, tuple[str, bytes]]
    frames: bytes
    batch: int | None  # see `calibrations/table_standards.py`
    resumed_logs: list[int]  # the rows of that table that have lengthened its curve
    shared: frozenset[str] = (
        frozenset()
    )  # the keys of [sample] that it has from its sample; see `samples/shared_analysis.py`

    @property
    def own_keys(self) -> Keys:
        """The sheet without the keys that were inherited from the run's sample."""
        own = {name: value for name, value in self.keys.get("sample", {}).items() if name not in self.shared}
        return self.keys | {"sample": own}

    @property
    def at(self) -> str:
        """The time of the burn, in ISO form: the sheet's date, or else the time of recording.

        A run on our board uses the clock, since its sheet may be an old one that was used again.
        """
        return one_date(self.keys["date"]) if self.keys.get("date") and not self.frames else self.recorded_at

    @property
    def operator(self) -> str:
        """The operator's name from the sheet, or else the name of whoever entered the run."""
        return str(self.keys.get("operator") or self.who)

    @property
    def carried(self) -> list[tuple[str, str]]:
        """The header and the cell of each column of its table that no result depends on."""
        return [(header, cell) for header, cell in self.keys.get("carried", ())]

    @property
    def moment(self) -> Moment:
        """The time and order of the burn, which decide its calibration."""
        return Moment(self.at, self.id, str(self.keys.get("kind")).lower() == "check")

    @property
    def vessel(self) -> str:
        """The name of its vessel, or "" if the sheet names none."""
        return str(self.keys.get("vessel", {}).get("name", ""))


def add_entry(
    db: Database,
    origin: str,
    fingerprint: str,
    keys: Keys,
    attachments: Mapping[str, tuple[str, bytes]],
    remarks: Iterable[str],
    who: str | None,
) -> int:
    """Store a new run's raw data, and return its number. The `fingerprint` identifies it in later imports."""
    texts = {"keys": json.dumps(with_laboratory_defaults(db, keys)), "remarks": json.dumps(warnings_as_stored(remarks))}
    run = insert(db, "runs", **audit_columns(who), origin=origin, fingerprint=fingerprint, **texts)
    for role, (name, data) in attachments.items():
        insert(db, "attachments", run=run, role=role, name=name, data=data)
    return run


def add_amendment(db: Database, run: int, key: str, earlier: Any, value: Any, why: str, who: str | None) -> int:
    """Store one change of a run, unchecked, and return its number."""
    texts = {"earlier": json.dumps(earlier), "value": json.dumps(value)}
    return insert(db, "amendments", run=run, **audit_columns(who), why=why, key=key, **texts)


def run_with(db: Database, fingerprint: str) -> int | None:
    """Return the number of the run with this fingerprint; None if there is none."""
    row = db.execute("SELECT id FROM runs WHERE fingerprint = ?", [fingerprint]).fetchone()
    return int(row["id"]) if row else None


def entry_of(db: Database, run: int) -> Entry:
    """Read a run. Raises InputError if the notebook has none of that number."""

    def rows(table: str, order: str) -> list[sqlite3.Row]:
        return db.execute(f"SELECT * FROM {table} WHERE run = ? ORDER BY {order}", [run]).fetchall()

    row = db.execute("SELECT * FROM runs WHERE id = ?", [run]).fetchone() if 0 < run < 2**62 else None
    if row is None:
        raise InputError(f"the notebook has no run {run}")
    keys, remarks, marks, amendments = json.loads(row["keys"]), row["remarks"], {}, []
    attachments = {each["role"]: (each["name"], each["data"]) for each in rows("attachments", "role")}
    resumed = rows("resumed_logs", "id")
    for longer in resumed[-1:]:
        keys, remarks = keys | {"rise": json.loads(longer["rise"])}, longer["remarks"]
        attachments = {role: file for role, file in attachments.items() if role not in ("curve", "misfire")}
        attachments[longer["role"]] = (longer["name"], longer["data"])
    for change in rows("amendments", "id"):
        value = json.loads(change["value"])
        amendments.append(dict(change) | {"earlier": json.loads(change["earlier"]), "value": value})
        if change["key"] in MARKS:
            marks[change["key"]] = value
        else:
            keys = with_key(keys, change["key"], value)
    frames = b"".join(line for (line,) in db.execute("SELECT line FROM frames WHERE run = ? ORDER BY seq", [run]))
    amended = {change["key"] for change in amendments}
    if marks.get("calibration"):
        marks["calibration"] = chosen_calibration(db, run)
        amended |= {"date"} if marks["calibration"] else set()  # a choice settles what a missing date left open
    return Entry(
        run,
        row["at"],
        row["who"],
        row["origin"],
        row["fingerprint"],
        keys,
        marks,
        # A remark is settled by an amendment of its field.
        [each for each in warnings_from_stored(json.loads(remarks)) if each.field not in amended],
        amendments,
        attachments,
        frames,
        next((each["batch"] for each in rows("batches", "run")), None),
        [each["id"] for each in resumed],
        shared_keys(db, run) if amendments else frozenset(),
    )


def shared_keys(db: Database, run: int) -> frozenset[str]:
    """Return the keys of [sample] that a run has from its sample."""
    query = """SELECT key FROM amendments JOIN shared_figures ON amendment = id
        WHERE value != 'null' AND id IN (SELECT max(id) FROM amendments WHERE run = ? GROUP BY key)"""
    return frozenset(key.removeprefix("sample.") for (key,) in db.execute(query, [run]))
