"""An entry's result, as a pure function of its raw data, its amendments and its vessel's calibrations."""

import hashlib
import json
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from bombcal.base.diagnostics import Diagnostic
from bombcal.base.errors import InputError
from bombcal.curves.rapid.calibration import RapidCalibration
from bombcal.curves.rise import Rise, corrected_rise
from bombcal.notebook.calibrations.timeline import AdoptedCalibration, CalibrationTimeline
from bombcal.notebook.runs.cached_rise import CachedRise
from bombcal.notebook.runs.entries import Entry
from bombcal.notebook.stored_warnings import warnings_as_json, warnings_from_stored
from bombcal.readers.curve_file import read_curve
from bombcal.records.endings import ending_of
from bombcal.records.run_record import RunRecord
from bombcal.results import signals
from bombcal.results.calibration import Calibration, basis_of, needs_equivalent
from bombcal.results.calibration_dates import Moment
from bombcal.results.from_sheet import Reduction, reduce
from bombcal.results.methods import Misfire
from bombcal.results.rapid_runs import rise_of_early_firing
from bombcal.results.signals import rise_of_run
from bombcal.sheets.model import Sheet
from bombcal.sheets.read import sheet_from
from bombcal.thermometry.probe import Probe, probe_fingerprint
from bombcore import __version__

ABANDONED = "abandoned"  # the role of an attachment whose name says why the rest of a run will never come


class _NoRise(InputError):
    """A run on the board that has given no rise, or none yet."""

    def __init__(self, record: RunRecord, why_abandoned: str) -> None:
        is_abandoned = why_abandoned and not record.outcome
        super().__init__(
            Diagnostic("abandoned", f"The run was interrupted: {why_abandoned}") if is_abandoned else ending_of(record)
        )
        self.status = "failed" if record.outcome or is_abandoned else "unfinished"


@dataclass(frozen=True)
class Evaluation:
    """An entry's result, or the part of it that was found before an error stopped the calculation."""

    probe: Probe | None
    was_fired: bool  # so that it counts towards its vessel's service
    excluded: str | None  # the reason
    warnings: tuple[str, ...]
    basis: str = ""
    cached_rise: CachedRise | None = None
    calibration: AdoptedCalibration | None = None
    reduction: Reduction | None = None
    obstacle: InputError | None = None  # why there is no reduction

    @property
    def value(self) -> float | None:
        """The run's main result, such as an energy equivalent or a heating value."""
        return self.reduction.value if self.reduction else None

    @property
    def rise(self) -> Rise | None:
        """The rise of the run's curve, if it has one. A cached rise comes without the curve itself."""
        return self.cached_rise.rise if self.cached_rise else None

    @property
    def status(self) -> str:
        """One of `listing.STATUSES`."""
        if self.excluded:
            return "excluded"
        if self.reduction:
            return "final" if self.reduction.is_final else "preliminary"
        if isinstance(self.obstacle, Misfire):
            return "failed"
        return self.obstacle.status if isinstance(self.obstacle, _NoRise) else "unreduced"

    @property
    def all_warnings(self) -> list[str]:
        """The warnings, with the reason for a missing result first."""
        if self.reduction:
            return list(self.reduction.warnings)
        assert self.obstacle
        reason = self.obstacle.diagnostic
        return [reason if isinstance(self.obstacle, _NoRise) else reason.about("No result"), *self.warnings]

    def summary(self) -> dict[str, Any]:
        """Return all of `as_json` but the steps and the budget."""
        return {
            "software": __version__,
            "calibration": self.calibration.id if self.calibration else None,
            "probe": self.probe.origin if self.probe else None,
            "probe_polynomial": self.probe.polynomial if self.probe else None,
            "fired": self.was_fired,
            "basis": self.basis,
            "value": None,
            "unit": "",
            **({"found_rise": self.cached_rise.as_stored()} if self.cached_rise else {}),
            **(self.reduction.summary() if self.reduction else {}),
            **warnings_as_json(self.all_warnings),
            "status": self.status,
            "excluded": self.excluded,
        }

    def as_stored(self) -> dict[str, Any]:
        """Return the summary in plain values, so that it compares equal to one that was read back."""
        return dict(json.loads(json.dumps(self.summary())))

    def as_json(self) -> dict[str, Any]:
        """Return the whole result under its JSON keys, with the steps and the budget."""
        return {"rapid": False} | self.summary() | (self.reduction.as_json() if self.reduction else {})


class CarriedOver(NamedTuple):
    """The parts of a run's stored result that are reused when it is evaluated again."""

    rise: CachedRise | None = None  # it serves again if its inputs are the same
    calibration: int | None = None  # so that no value changes unasked; staleness tells if another is due


def evaluate(entry: Entry, timeline: CalibrationTimeline, carried_over: CarriedOver) -> Evaluation:
    """Compute an entry's result, given the calibrations of its vessel or its batch."""
    was_fired = b" fired " in entry.frames or b" fired=1 " in entry.frames
    evaluation = Evaluation(_probe_of(entry), was_fired, entry.marks.get("excluded"), tuple(entry.remarks))
    warnings = list(evaluation.warnings)
    try:
        if not entry.keys:
            raise InputError(Diagnostic("no-sheet", "it has no sheet; amend it with one", "amend", str(entry.id)))
        sheet = sheet_from(entry.keys)
        was_fired |= entry.origin in ("file", "parr", "table", "export", "thermometer") and sheet.method != "electrical"
        evaluation = replace(evaluation, basis=basis_of(sheet), was_fired=was_fired)
        if "misfire" in entry.attachments:  # a logged burn keeps its curve under that role
            raise Misfire("the bomb misfired")
        if sheet.peak.curve and "curve" in entry.attachments:
            sheet = signals.with_peak_area(sheet, *entry.attachments["curve"], warnings)
        elif entry.origin in ("instrument", "simulator") or "curve" in entry.attachments:
            evaluation = replace(
                evaluation, cached_rise=_cached_or_fitted_rise(entry, sheet, evaluation.probe, carried_over.rise)
            )
        calibration = None
        if needs_equivalent(sheet) and (entry.vessel or entry.batch):
            adopted = calibration_for(
                timeline, sheet, entry.moment, entry.marks.get("calibration"), carried_over.calibration
            )
            calibration, evaluation = to_calibration(adopted), replace(evaluation, calibration=adopted)
            warnings += calibration_mismatches(adopted, evaluation.probe, entry.origin == "simulator")
        reduction = reduce(sheet, evaluation.rise, tuple(warnings), calibration)
        return replace(evaluation, warnings=tuple(warnings), reduction=reduction)
    except InputError as error:
        return replace(evaluation, warnings=tuple(warnings), obstacle=error)


def calibration_for(
    timeline: CalibrationTimeline, sheet: Sheet, burn: Moment, chosen: int | None = None, kept: int | None = None
) -> AdoptedCalibration:
    """Return the calibration that was `chosen` for a burn, else the one that it has `kept`, else that of its day.

    Raises InputError if there is none for the sheet's method.
    """
    vessel, basis = sheet.vessel.name, basis_of(sheet)
    found = timeline.numbered(chosen or kept, basis) or (None if chosen else timeline.in_force_for(burn, basis))
    if found:
        return found
    which = f"calibration {chosen}" if chosen else "calibration"
    obstacles = [f". Calibration {each.id} cannot serve: {each.obstacle}" for each in timeline.adopted if each.obstacle]
    text = f"{f'vessel {vessel}' if vessel else 'its table'} has no {which} for this method{''.join(obstacles[-1:])}"
    raise InputError(Diagnostic("no-calibration", text, "calibrate" if vessel else None, vessel or None))


def to_calibration(adopted: AdoptedCalibration) -> Calibration:
    """Convert a stored record to the `Calibration` that `results` reduces with."""
    warnings = warnings_from_stored(adopted.stored.get("warnings_for_results", ()))
    return replace(Calibration.from_stored(adopted.stored), warnings=tuple(warnings))


def _cached_or_fitted_rise(entry: Entry, sheet: Sheet, probe: Probe | None, earlier: CachedRise | None) -> CachedRise:
    polynomial = probe.polynomial if probe else None
    depends_on = json.dumps([__version__, entry.keys.get("rise"), polynomial, len(entry.frames), *entry.resumed_logs])
    inputs = hashlib.sha256(depends_on.encode()).hexdigest()[:16]
    return earlier if earlier and earlier.inputs == inputs else CachedRise(inputs, _fit_rise(entry, sheet, probe))


def _probe_of(entry: Entry) -> Probe | None:
    if entry.marks.get("probe"):
        return Probe(**entry.marks["probe"])
    if "probe" in entry.attachments:
        origin, polynomial = entry.attachments["probe"]
        return Probe(polynomial.decode(), origin)
    if not entry.frames:
        return None
    heading = RunRecord.parse(b"\n".join(entry.frames.split(b"\n", 4)[:4]), "the run")
    first, loop = heading.one("run"), heading.one("probe")
    if first and loop:
        return Probe(
            loop.text("polynomial"), f"{probe_fingerprint(loop.text('polynomial'))} on board {first.text('board')}"
        )
    return None


def _fit_rise(entry: Entry, sheet: Sheet, probe: Probe | None) -> Rise:
    if "curve" in entry.attachments:
        return signals.rise_of(sheet, signals.curve_in(sheet, *entry.attachments["curve"], probe))
    record, like = RunRecord.parse(entry.frames, f"run {entry.id}"), entry.attachments.get("like")
    probe, stored = probe if entry.marks.get("probe") else None, entry.attachments.get("rapid")
    if record.was_fired_early:
        rise = rise_of_early_firing(record, sheet, RapidCalibration.from_stored(stored[1]) if stored else None, probe)
    else:
        rise = rise_of_run(record, sheet, corrected_rise(read_curve(like[0], data=like[1])) if like else None, probe)
    if rise is None:
        raise _NoRise(record, entry.attachments.get(ABANDONED, ("",))[0])
    return rise


def calibration_mismatches(
    calibration: AdoptedCalibration, probe: Probe | None, is_simulated: bool
) -> list[Diagnostic]:
    """Warn of each way in which a calibration does not suit a run that is made with this probe."""
    found = {}
    if probe and calibration.probes and probe.polynomial not in calibration.probes:
        found["other-probe"] = "was made with another probe"
    if calibration.is_simulated and not is_simulated:
        found["simulated-calibration"] = "was made on a simulated instrument"
    if not calibration.is_accepted:
        found["calibration-not-accepted"] = "was adopted although it failed its acceptance limits"
    return [Diagnostic(code, f"Calibration {calibration.id} {words}") for code, words in found.items()]
