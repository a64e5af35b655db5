"""The review status of a result: whether it is stale or out of control, who signed it, and whether it changed since."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from bombcal.base.diagnostics import Diagnostic
from bombcal.base.errors import InputError
from bombcal.notebook.database import Database, audit_columns, insert
from bombcal.notebook.review.staleness import Staleness
from bombcal.notebook.runs.listing import COUNTED, RunSummary, find, is_same_value
from bombcal.notebook.stored_warnings import warnings_as_stored, warnings_from_stored
from bombcal.results.westgard import Check, out_of_control

_FEW_RUNS = 500  # up to so many are read one by one, in less time than a whole notebook takes


class Signature(NamedTuple):
    """Someone's approval of a result as it was then."""

    who: str
    at: str
    value: float
    revision: int  # 0 for the result as it was first signed
    why: str = ""  # the reason for signing it despite its `warnings`
    warnings: tuple[Diagnostic, ...] = ()  # what the signer was told
    failed_checks: tuple[int, ...] = ()  # the runs of those that the reason answers

    def as_json(self) -> dict[str, Any]:
        """Return each field under its own name; the last three only if there is a reason or a warning."""
        plain = {"who": self.who, "at": self.at, "value": self.value, "revision": self.revision}
        note = {"why": self.why, "warnings": list(self.warnings), "failed_checks": list(self.failed_checks)}
        return plain | note if self.why or self.warnings else plain


@dataclass(frozen=True)
class ReviewStatus:
    """The staleness, failed checks and signatures of one run's result."""

    stale_because: list[str]
    signatures: list[Signature]  # oldest first
    revision: int  # goes up by one when a signed result changes
    failed_checks: list[Check] | None = None  # around it; None if its vessel has no check with a verdict

    @property
    def in_control(self) -> bool | None:
        """Return whether no check has failed between the good ones before and after it; None if there are no checks."""
        return None if self.failed_checks is None else not self.failed_checks

    @property
    def control_warnings(self) -> list[Diagnostic]:
        """The warning of a result that is out of control, if it is."""
        return [out_of_control(self.failed_checks)] if self.failed_checks else []

    @property
    def approval(self) -> Signature | None:
        """The signature that holds for the result as it is now. A check that fails afterwards suspends it."""
        last = self.signatures[-1] if self.signatures else None
        holds = last and last.revision == self.revision and not self.stale_because
        return last if holds and not self._has_failed_since_signing else None

    @property
    def _has_failed_since_signing(self) -> bool:
        failed = {check.number for check in self.failed_checks or ()}
        return bool(self.signatures and failed.difference(self.signatures[-1].failed_checks))

    @property
    def warnings(self) -> list[Diagnostic]:
        """The warnings that a reader of the result must see."""
        warnings = [
            Diagnostic("stale", f"The result is stale: {reason}", "recompute_stale") for reason in self.stale_because
        ]
        warnings += self.control_warnings
        if self._has_failed_since_signing:
            text = (
                f"{self.signatures[-1].who} signed it before that was known, so it must be signed again with a reason"
            )
            warnings.append(Diagnostic("suspended-signature", text))
        if self.signatures and (last := self.signatures[-1]).revision < self.revision:
            text = f"Revision {self.revision} is not signed. {last.who} signed {last.value:.7g} on {last.at[:10]}"
            warnings.append(Diagnostic("unsigned-revision", text))
        return warnings

    def as_json(self) -> dict[str, Any]:
        """Return the status under its JSON keys."""
        approval = self.approval
        return {
            "stale": bool(self.stale_because),
            "stale_because": self.stale_because,
            "in_control": self.in_control,
            "failed_checks": [check.number for check in self.failed_checks or ()],
            "signed_because": (approval and approval.why) or None,
            "signed_by": approval and approval.who,
            "signed_at": approval and approval.at,
            "revision": self.revision,
            "signatures": [signature.as_json() for signature in self.signatures],
        }


class ListedRun(NamedTuple):
    """A run's line in a list, with its review status."""

    summary: RunSummary
    review: ReviewStatus

    @property
    def status(self) -> str:
        """One of `listing.STATUSES`."""
        return self.summary.status

    @property
    def rapid(self) -> bool:
        """Return whether its result is that of a rapid run."""
        return bool(self.summary.rapid)

    @property
    def needs_attention(self) -> bool:
        """True if it is stale, or out of control and not signed with a reason. A failed check itself is history."""
        is_open = self.review.in_control is False and not self.review.approval and self.summary.kind != "check"
        return is_open or bool(self.review.stale_because)

    def as_json(self) -> dict[str, Any]:
        """Return its entry in `bombcal notebook list --json`."""
        return self.summary.as_json() | self.review.as_json()


def review_status_of(db: Database, run: int, staleness: Staleness | None = None) -> ReviewStatus:
    """Find a run's review status. Pass one `staleness` for many runs, so that each calibration is checked once."""
    staleness = staleness or Staleness(db)
    query = "SELECT * FROM signatures LEFT JOIN signature_notes ON signature = id WHERE run = ? ORDER BY id"
    rows = db.execute(query, [run]).fetchall()
    signatures: list[Signature] = []
    revision = 0
    for row, later in zip(rows, [*rows[1:], _signed_state(db, run)] if rows else [], strict=True):
        signatures.append(Signature(row["who"], row["at"], row["value"], revision, *_signature_note(row)))
        if row["amendments"] != later["amendments"] or not is_same_value(row["value"], later["value"]):
            revision += 1
    return ReviewStatus(staleness.reasons(run), signatures, revision, staleness.failed_checks(run))


def _signature_note(row: Any) -> tuple[str, tuple[Diagnostic, ...], tuple[int, ...]]:
    if row["why"] is None:
        return "", (), ()
    return row["why"], tuple(warnings_from_stored(json.loads(row["warnings"]))), tuple(json.loads(row["failed_checks"]))


def review_status_with_fresh_value(
    db: Database, run: int, fresh: float | None, staleness: Staleness | None = None
) -> ReviewStatus:
    """Find the status of a run that was just evaluated. A stored value that differs from `fresh` is stale."""
    review, state = review_status_of(db, run, staleness), _signed_state(db, run)
    if review.stale_because or state["status"] not in COUNTED or is_same_value(fresh, state["value"]):
        return review
    reason = f"the stored value, {state['value']:.7g}, differs from this one"
    return replace(review, stale_because=[reason])


def listed(db: Database, rows: Sequence[RunSummary], staleness: Staleness | None = None) -> list[ListedRun]:
    """Return runs for a list, each with its review status."""
    staleness = staleness or Staleness(db)
    return [ListedRun(row, review_status_of(db, row.run, staleness)) for row in rows]


def stale_or_out_of_control(
    db: Database, rows: Sequence[RunSummary], staleness: Staleness | None = None
) -> list[ListedRun]:
    """Return the runs that are stale or out of control. It is quick enough for a whole notebook."""
    staleness = staleness or Staleness(db)
    if len(rows) > _FEW_RUNS:
        staleness.read_all()
    doubtful = [row for row in rows if staleness.reasons(row.run) or staleness.failed_checks(row.run)]
    return listed(db, doubtful, staleness)


def listed_among(db: Database, runs: Iterable[int]) -> list[ListedRun]:
    """Return these runs for a list, oldest first."""
    wanted, staleness = set(runs), Staleness(db)
    if len(wanted) > _FEW_RUNS:
        staleness.read_all()
    return listed(db, [row for row in find(db) if row.run in wanted], staleness)


def add_signature(
    db: Database, run: int, review: ReviewStatus, who: str | None, why: str, warnings: Sequence[Diagnostic]
) -> None:
    """Record that someone approves a run's stored result despite these warnings, unless they have done so already."""
    signer, state, current = audit_columns(who), _signed_state(db, run), review.approval
    if current and current.who == signer["who"] and why in ("", current.why) and set(warnings) <= set(current.warnings):
        return
    result = {key: state[key] for key in ("result", "amendments", "value")}
    signature = insert(db, "signatures", run=run, **result, **signer)
    if why or warnings:
        failed = [check.number for check in review.failed_checks or ()]
        texts = {"warnings": json.dumps(warnings_as_stored(warnings)), "failed_checks": json.dumps(failed)}
        insert(db, "signature_notes", signature=signature, why=why, **texts)


def _signed_state(db: Database, run: int) -> Any:
    query = """SELECT status, value, (SELECT max(id) FROM results WHERE run = :run) AS result,
        (SELECT count(*) FROM amendments WHERE run = :run) AS amendments FROM summaries WHERE run = :run"""
    state = db.execute(query, {"run": run}).fetchone() if 0 < run < 2**62 else None
    if state is None:
        raise InputError(f"the notebook has no run {run}")
    return state
