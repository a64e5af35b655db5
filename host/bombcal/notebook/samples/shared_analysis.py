"""Links each burn of a fuel to its sample, and gives it the figures of the sample's analysis that it lacks.

A figure that a burn takes is an amendment of its sheet, marked as shared. So its result, its history and its signature
follow from the sheet alone, as those of any run do, and the figure follows its source when that is corrected.
"""

import json
from typing import Any

from bombcal.notebook.database import Database, insert
from bombcal.notebook.runs.entries import Entry, add_amendment, entry_of
from bombcal.notebook.samples.sample_records import (
    SampleRecord,
    could_belong_to,
    sample_days,
    sample_numbered,
    start_sample,
)
from bombcal.sheets.analysis import SHARED, days_between, given_on, name_key, sample_name_on, shared_figures


def link_to_sample(db: Database, entry: Entry) -> dict[int, bool] | None:
    """Record which sample a run burnt, and what its sheet says of that.

    Returns:
        None if nothing has changed. Otherwise the samples that it has left or joined, each with whether its other burns
        may now have more or less to take.
    """
    earlier = db.execute("SELECT * FROM burns JOIN samples ON id = sample WHERE run = ?", [entry.id]).fetchone()
    name, own = sample_name_on(entry.keys), entry.own_keys
    if not name and not earlier:
        return None
    given, day = given_on(own), entry.at[:10]
    series = str(own.get("series", "")) if name_key(str(own.get("series", ""))) != name_key(name) else ""
    facts = {"day": day, "series": series, "given": json.dumps(given, ensure_ascii=False)}
    is_same_name = bool(earlier) and earlier["key"] == name_key(name)
    if (
        is_same_name
        and facts == {key: earlier[key] for key in facts}
        and earlier["amendments"] == _sample_amendments(entry)
    ):
        return None
    if earlier:
        db.execute("DELETE FROM burns WHERE run = ?", [entry.id])
    touched = {earlier["sample"]: True} if earlier else {}
    if name:
        sample = _choose_sample(db, entry, name, series, given, earlier["sample"] if is_same_name else None)
        is_known = db.execute("SELECT 1 FROM burns WHERE sample = ? AND given = ?", [sample, facts["given"]]).fetchone()
        insert(db, "burns", run=entry.id, sample=sample, amendments=_sample_amendments(entry), **facts)
        is_as_before = earlier and (earlier["sample"], earlier["given"]) == (sample, facts["given"])
        touched[sample] = not is_as_before and (sample in touched or not is_known)
    return touched


def link_and_share(db: Database, entry: Entry) -> list[int]:
    """Link a run that is new or was amended, and pass on what that changes. Return the runs that were amended."""
    touched = link_to_sample(db, entry)
    if touched is None:
        return []
    who = entry.amendments[-1]["who"] if entry.amendments else entry.who
    row = db.execute("SELECT sample FROM burns WHERE run = ?", [entry.id]).fetchone()
    own = sample_numbered(db, row["sample"]) if row else None
    amended = [entry.id] if _sync_shared_figures(db, entry, own, who) else []
    changed = (
        own if own and own.id == each else sample_numbered(db, each) for each, is_new in touched.items() if is_new
    )
    return amended + [run for sample in changed for run in _share(db, sample, who)]


def share_analysis(db: Database, number: int, who: str | None) -> list[int]:
    """Give each burn of a sample what it lacks. Return those that were amended, which must be evaluated again."""
    return _share(db, sample_numbered(db, number), who)


def _share(db: Database, sample: SampleRecord, who: str | None) -> list[int]:
    offered = {name for source in (sample.written, *sample.given_by_burns) for name in source if name in SHARED}
    # Most burns have every figure of their own and have never taken one, so they need not be read.
    lacking = [json.dumps(each, ensure_ascii=False) for each in sample.given_by_burns if offered - set(each)]
    query = "SELECT run FROM burns WHERE sample = ? AND (amendments OR given IN (SELECT value FROM json_each(?)))"
    runs = [run for (run,) in db.execute(query, [sample.id, json.dumps(lacking)])]
    return [run for run in sorted(runs) if _sync_shared_figures(db, entry_of(db, run), sample, who)]


def _sync_shared_figures(db: Database, entry: Entry, sample: SampleRecord | None, who: str | None) -> bool:
    """Amend a run so that it has what its sample gives, and nothing that the sample no longer gives."""
    current: dict[str, Any] = entry.keys.get("sample", {})
    taken = {name: current[name] for name in entry.shared}
    own = entry.own_keys.get("sample", {})
    due = shared_figures(own, sample.written, sample.given_by_burns, taken) if sample else {}
    changed = [name for name in SHARED if due.get(name) != taken.get(name)]
    if changed:
        db.execute("UPDATE burns SET amendments = amendments + ? WHERE run = ?", [len(changed), entry.id])
    for name in changed:
        why = _amendment_reason(name, sample) if sample and name in due else "its sample no longer gives this"
        amendment = add_amendment(db, entry.id, f"sample.{name}", taken.get(name), due.get(name), why, who)
        insert(db, "shared_figures", amendment=amendment)
    return bool(changed)


def _amendment_reason(name: str, sample: SampleRecord) -> str:
    if name not in sample.written:
        return f"shared by the burns of {sample.name}"
    why = next(change.why for change in reversed(sample.history) if name in change.keys)
    return f"{sample.name} has {sample.written[name]}: {why}"


def _sample_amendments(entry: Entry) -> int:
    """Count a run's amendments of its [sample], any of which may change what it takes."""
    return sum(each["key"].startswith("sample.") for each in entry.amendments)


def _choose_sample(
    db: Database, entry: Entry, name: str, series: str, given: dict[str, str], earlier: int | None
) -> int:
    """Choose the sample of a burn: the one that it had, one that waits for its burns, the nearest, or a new one."""
    day, days = entry.at[:10], sample_days(db)
    query = """SELECT id FROM samples WHERE key = :key AND (id IS :earlier OR :series = '' OR NOT EXISTS (
        SELECT 1 FROM burns WHERE sample = id AND series NOT IN ('', :series)))"""
    numbers = db.execute(query, {"key": name_key(name), "earlier": earlier, "series": series}).fetchall()
    samples = [sample_numbered(db, number) for (number,) in numbers]
    candidates = [
        each for each in samples if (each.history or each.first_burn) and could_belong_to(each, day, given, days)
    ]

    def preference(sample: SampleRecord) -> tuple[int, ...]:
        gap = days_between(sample.day, day)
        return sample.id == earlier, not sample.first_burn, gap >= 0, -abs(gap), sample.id

    if candidates:
        return max(candidates, key=preference).id
    is_vacant = any(each.id == earlier and not (each.history or each.first_burn) for each in samples)
    return earlier if earlier and is_vacant else start_sample(db, name, entry.who)
