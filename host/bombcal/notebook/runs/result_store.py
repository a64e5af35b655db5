"""Stores results. A new one is added when anything in it has changed, and the earlier ones stay."""

import json
import multiprocessing
import os
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import nullcontext
from functools import cache, partial
from typing import Any

from bombcal.notebook.calibrations.timeline import CalibrationTimeline, timeline_of
from bombcal.notebook.database import Database, insert, now, writing
from bombcal.notebook.runs.cached_rise import CachedRise
from bombcal.notebook.runs.entries import Entry, entry_of
from bombcal.notebook.runs.evaluation import CarriedOver, Evaluation, evaluate
from bombcal.notebook.runs.listing import find
from bombcal.notebook.samples.shared_analysis import link_and_share

StoredResult = dict[str, Any]  # see `Evaluation.as_stored`
Timelines = Callable[[str, int | None], CalibrationTimeline]  # `timeline_of` with a cache, for evaluating many runs
_Inputs = tuple[Entry, CalibrationTimeline, CarriedOver]
_RUNS_PER_TRANSACTION = 100  # runs in one transaction: a run being recorded must not wait long
# For fewer runs than these, starting the processes takes longer than they save.
_MIN_PARALLEL_REDUCTIONS, _MIN_PARALLEL_FITS = 500, 50
# Processes, of about 60 MB each. With more, the one that reads and writes the database could not keep up.
_MAX_REDUCING_WORKERS, _MAX_FITTING_WORKERS = 2, 8
_LARGE_BLOCK = 8_000_000  # bytes
_PARENT_CHECK_S = 0.2  # between a worker's checks that its parent is alive


def newest_result(db: Database, run: int) -> StoredResult | None:
    """Return a run's current stored result; None if it has none."""
    row = db.execute("SELECT result FROM results WHERE run = ? ORDER BY id DESC LIMIT 1", [run]).fetchone()
    return json.loads(row["result"]) if row else None


def history_of(db: Database, run: int) -> list[tuple[str, StoredResult]]:
    """Return every result that was stored for a run, with its time; oldest first."""
    rows = db.execute("SELECT at, result FROM results WHERE run = ? ORDER BY id", [run]).fetchall()
    return [(at, json.loads(result)) for at, result in rows]


def evaluation_of(db: Database, entry: Entry, afresh: bool = False) -> Evaluation:
    """Evaluate an entry without storing it. `afresh` fits its curve again, so that the rise has its residuals."""
    return evaluate(*_inputs(db, entry, afresh))


def refresh(db: Database, run: int, keeps_calibration: bool = True, timelines: Timelines | None = None) -> Evaluation:
    """Evaluate a run and store the result. Without `keeps_calibration`, it takes the calibration in force on its day.

    A burn that is new or was amended first shares its analysis with the others of its sample, which are refreshed too.
    """
    with writing(db):
        entry = entry_of(db, run)
        amended = link_and_share(db, entry)
        for other in sorted(set(amended) - {run}):
            refresh(db, other, timelines=timelines)
        entry, timeline, kept = _inputs(db, entry_of(db, run) if run in amended else entry, False, timelines)
        evaluation = evaluate(entry, timeline, kept if keeps_calibration else CarriedOver(kept.rise))
        earlier = newest_result(db, run)  # only a comparison with that needs plain values
        _store(db, entry, evaluation.as_stored() if earlier else evaluation.summary(), earlier)
    return evaluation


def refresh_unreduced(db: Database, vessel: str) -> None:
    """Give a vessel's runs that were waiting for a calibration their results."""
    for waiting in find(db, vessel=vessel, status="unreduced"):
        refresh(db, waiting.run)


def recompute(db: Database, runs: Sequence[int], progress: Callable[[float], None], afresh: bool) -> None:
    """Refresh many runs, in batches, on several processes if that pays. `progress` is told the share that is done."""
    workers = min(_MAX_FITTING_WORKERS if afresh else _MAX_REDUCING_WORKERS, os.cpu_count() or 1)
    is_parallel = len(runs) >= (_MIN_PARALLEL_FITS if afresh else _MIN_PARALLEL_REDUCTIONS) and workers > 1
    with _pool(workers) if is_parallel and "fork" in multiprocessing.get_all_start_methods() else nullcontext() as pool:

        def start_batch(first: int) -> tuple[list[_Inputs], Iterator[StoredResult]]:
            timelines = cache(partial(timeline_of, db))
            batch = [
                _inputs(db, entry_of(db, run), afresh, timelines) for run in runs[first : first + _RUNS_PER_TRANSACTION]
            ]
            return batch, pool.map(_evaluate_for_storage, batch, chunksize=5) if pool else map(
                _evaluate_for_storage, batch
            )

        # The next batch is begun before one is stored, so that the workers never wait for the database.
        next_batch = start_batch(0)
        for first in range(0, len(runs), _RUNS_PER_TRANSACTION):
            (batch, found), next_batch = next_batch, start_batch(first + _RUNS_PER_TRANSACTION)
            _store_batch(db, batch, list(found))
            progress(min(1, (first + _RUNS_PER_TRANSACTION) / len(runs)))


def _pool(workers: int) -> ProcessPoolExecutor:
    # Once it has freed a large block, glibc keeps that much at hand. Otherwise it gives each fit's arrays back to the
    # system, and fetching them again takes a tenth of the time.
    bytes(_LARGE_BLOCK)
    return ProcessPoolExecutor(workers, multiprocessing.get_context("fork"), _exit_with_parent, (os.getpid(),))


def _exit_with_parent(parent: int) -> None:
    """Make a worker exit once its parent is gone. A killed parent tells nobody, so it would wait for ever."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(_PARENT_CHECK_S)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _store_batch(db: Database, batch: list[_Inputs], found: list[StoredResult]) -> None:
    with writing(db):
        timelines = cache(partial(timeline_of, db))
        for (entry, timeline, _), result in zip(batch, found, strict=True):
            current = _inputs(db, entry_of(db, entry.id), False, timelines)
            if current[0] != entry or current[1].adopted != timeline.adopted:  # another writer came in between
                entry, result = current[0], _evaluate_for_storage(current)
            _store(db, entry, result, newest_result(db, entry.id))


def _inputs(db: Database, entry: Entry, afresh: bool, timelines: Timelines | None = None) -> _Inputs:
    stored = newest_result(db, entry.id) or {}
    rise = CachedRise.from_stored(stored["found_rise"]) if "found_rise" in stored and not afresh else None
    timeline = (timelines or partial(timeline_of, db))(entry.vessel, entry.batch)
    return entry, timeline, CarriedOver(rise, stored.get("calibration"))


def _evaluate_for_storage(inputs: _Inputs) -> StoredResult:
    return evaluate(*inputs).as_stored()


def _store(db: Database, entry: Entry, result: StoredResult, earlier: StoredResult | None) -> None:
    # Version 2 stored no diagnostics, and their coming makes no new result.
    if not earlier or result != {"diagnostics": result["diagnostics"]} | earlier:
        insert(db, "results", run=entry.id, at=now(), result=json.dumps(result))
    keys = entry.keys
    sample = keys.get("sample", {}).get("name", "")
    texts = {
        "title": keys.get("title", ""),
        "sample": sample,
        # A check of benzoic acid must not join the series of the standards.
        "series": keys.get("series") or (f"{sample} check" if entry.moment.is_check else sample),
        "vessel": entry.vessel,
        "kind": result.get("kind") or keys.get("kind", "").lower(),
        "method": result.get("method") or keys.get("method", "washburn").lower(),
        **{name: result[name] for name in ("basis", "status", "unit")},
    }
    names = [*dict.fromkeys([entry.who, entry.operator]), *(cell for _, cell in entry.carried)]
    names += filter(None, map(keys.get("sample", {}).get, ("customer", "fuel")))
    words = " ".join([*texts.values(), entry.at[:10], *names, result.get("formula", "")]).casefold()
    is_rapid = result.get("rapid", False)
    words += " rapid" if is_rapid else ""
    db.execute("DELETE FROM summaries WHERE run = ?", [entry.id])
    facts = {name: result[name] for name in ("fired", "value", "calibration", "software")}
    insert(db, "summaries", run=entry.id, at=entry.at, words=words, rapid=is_rapid, **facts, **texts)
