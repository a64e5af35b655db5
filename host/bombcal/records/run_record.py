"""The frames of one run, and the curve and the warnings that they give."""

from collections.abc import Iterable
from itertools import compress
from typing import Any

import numpy as np

from bombcal.base.diagnostics import Diagnostic
from bombcal.base.errors import InputError
from bombcal.curves.curve import NONE_GIVEN, Curve, GivenPeriods
from bombcal.records.converter_drift import ConverterDrift, converter_drift
from bombcal.records.jacket import LagCorrection, lag_correction, why_jacket_is_off
from bombcal.thermometry.probe import Probe
from bombcore.classical import ClassicalRise
from bombcore.drift import unsteadiness
from bombcore.frames import Frame, FrameError, Parser, decode
from bombcore.probe import Polynomial, resistance_nohm

FORMAT = 1
HEADING = b"# bombcal frame log, format "
FIRED_EARLY = "The run began as a rapid one, so without its vessel's reference curve its rise may be off by up to 0.3 %"
_MOST_RECORDS = 100_000  # that are looked for, so that one absurd number in a log cannot make an endless list of gaps
_EVENTS = {
    "lid-open": "The lid was opened after firing",
    "main-overran": "The main period reached its time limit before the drift was steady",
    "late-rise": "The temperature rose after the misfire was declared: the sample may have burnt late",
}
_FUSE_EVENTS = {"fuse-burnt": "burnt", "fuse-whole": "whole"}


def is_frame_log(data: bytes) -> bool:
    """Return whether a file's bytes begin with a frame log's heading, or with a frame."""
    return data.removeprefix(b"\xef\xbb\xbf").startswith((HEADING, b"@1 "))


def is_record(frame: Frame) -> bool:
    """Return whether a frame belongs in a run's journal, unlike an answer to a command or a request to be armed."""
    return frame.kind not in ("ack", "nak", "ask")


def _failure_after_firing(event: Frame) -> Diagnostic | None:
    """Return the warning for hardware that failed while the run went on, so that its rise cannot be relied on."""
    if event.text("what") == "stirrer-stopped":
        text = "The stirrer stopped after the firing, so the probe did not show the bucket. Repeat the run"
    elif event.text("what") == "jacket-off":
        text = f"The jacket's control went off after the firing: {why_jacket_is_off(event.text('why'))}. Repeat the run"
    else:
        return None
    return Diagnostic(event.text("what"), text, holds_back=True)


class RunRecord:
    """The records of one run by their numbers. They may come in any order, and more than once."""

    def __init__(self, frames: Iterable[Frame] = ()) -> None:
        self.frames: dict[int, Frame] = {}
        self.damaged_lines = 0
        self._converted: dict[tuple[str, str], tuple[list[int], list[int]]] = {}  # by channel and polynomial
        for frame in frames:
            self.add(frame)

    @classmethod
    def parse(cls, data: bytes, name: str) -> "RunRecord":
        """Read a frame log's bytes. Damaged lines are counted and passed over.

        Raises InputError, calling the file `name`, if it is of a newer format or holds several runs.
        """
        heading = data.removeprefix(b"\xef\xbb\xbf").split(b"\n", 1)[0].strip()
        if heading.startswith(HEADING) and heading != HEADING + str(FORMAT).encode():
            raise InputError(f"{name} is a frame log of a newer format; upgrade bombcal")
        parser, frames = Parser(), []
        for line in data.splitlines():
            try:
                frames.append(decode(line))
            except FrameError:  # the parser is slower, and finds the frames in a line that has more in it
                frames += parser.feed(line + b"\n")
        frames = list(filter(is_record, frames))
        if len({frame.fields.get("run") for frame in frames}) > 1:
            raise InputError(f"{name} holds several runs; put each in a file of its own")
        record = cls(frames)
        record.damaged_lines = parser.damaged
        return record

    def add(self, frame: Frame) -> bool:
        """Keep a frame under its number. Returns False if that number is there already."""
        self._converted.clear()
        return self.frames.setdefault(frame.seq, frame) is frame

    def all(self, kind: str) -> list[Frame]:
        """The records of a kind, such as "sample", in the order in which the board wrote them."""
        return [self.frames[seq] for seq in sorted(self.frames) if self.frames[seq].kind == kind]

    def one(self, kind: str) -> Frame | None:
        """The record of a kind that a run has only once, such as "fired"; None if it has not come."""
        return next((frame for frame in self.frames.values() if frame.kind == kind), None)

    def missing(self, last: int = 0) -> list[int]:
        """The numbers of the records that have not come, up to `last` or the highest that has."""
        newest = min(max([last, *self.frames]), _MOST_RECORDS)
        return [seq for seq in range(1, newest + 1) if seq not in self.frames]

    @property
    def outcome(self) -> str:
        """The run's ending: "complete", "misfire", "aborted" or "interrupted"; "" while it goes on."""
        end = self.one("end")
        return end.text("outcome") if end else ""

    @property
    def was_fired_early(self) -> bool:
        """Return whether it began as a rapid run, whatever became of it."""
        settings = self.one("settings")
        return bool(settings and settings.fields.get("rapid_s"))

    @property
    def is_rapid(self) -> bool:
        """Return whether it ended as a rapid run, without a final period."""
        end = self.one("end")
        return bool(end and end.fields.get("rapid"))

    @property
    def fuse(self) -> str:
        """The fuse's state after the pulse: "burnt", "whole", or "" if it could not tell.

        The `fuse` field of the `fired` record is passed over, since the first firmware wrote 0 there for any fuse.
        """
        found = [_FUSE_EVENTS[event.text("what")] for event in self.all("event") if event.text("what") in _FUSE_EVENTS]
        return found[-1] if found else ""

    @property
    def samples_lost(self) -> int:
        """The number of places in the sampling schedule, up to the last sample, that have no record."""
        samples, settings = self.all("sample"), self.one("settings")
        if not samples or not settings:
            return 0
        return samples[-1].number("t") // settings.number("interval_ms") - len(samples)

    def recomputed(self) -> ClassicalRise | None:
        """The board's classical rise, worked out again from the raw counts; None if the board gave no result."""
        result = self.one("result")
        if result is None:
            return None
        times, temperatures = self._readings("", None, result.number("first"))
        return ClassicalRise(times, temperatures, result.number("fire"), result.number("final"))

    def curve(self, probe: Probe | None = None) -> Curve:
        """The temperature curve from the raw counts, with the probe that the board had or with another.

        Raises InputError if the run never fired or was a misfire, or if its counts cannot be converted.
        """
        try:
            return self._curve(probe)
        except (FrameError, ZeroDivisionError) as error:
            raise InputError(f"the frame log is not one that a board wrote: {error}") from error

    def lag_correction(self) -> LagCorrection | None:
        """Return what `curve` adds to an adiabatic run's readings; None unless the board knew the cooling constant."""
        control, settings, fired = self.one("jacket"), self.one("settings"), self.one("fired")
        if not (control and settings and fired and settings.fields.get("adiabatic")):
            return None
        # Both by the board's own probes, since it is their difference that the control kept at zero.
        (times, bucket), (jacket_times, jacket) = (self._readings(prefix, None, 0) for prefix in ("", "jacket_"))
        if not (jacket_times and control.number("bucket_cooling_ppb_s")):
            return None
        both = Curve(np.array(times) / 1e3, np.array(bucket) / 1e6, jacket=np.interp(times, jacket_times, jacket) / 1e6)
        tuned = control.number("bucket_cooling_ppb_s") / 1e9, control.number("jacket_probe_later_ms") / 1e3
        return lag_correction(both, fired.number("t") / 1e3, *tuned)

    def warnings(self) -> list[str]:
        """Sentences on whatever went amiss: faulty samples, lost records, an unsteady drift, an early end."""
        warnings = [_EVENTS[event.text("what")] for event in self.all("event") if event.text("what") in _EVENTS]
        warnings += filter(None, map(_failure_after_firing, self.all("event")))
        samples, result, settings = self.all("sample"), self.one("result"), self.one("settings")
        for channel, prefix in (("probe", ""), ("jacket probe", "jacket_")):
            faults = [sample.text(prefix + "fault") for sample in samples if sample.text(prefix + "fault")]
            if faults:
                warnings.append(
                    f"{len(faults)} sample(s) of the {channel} were faulty ({', '.join(sorted(set(faults)))})"
                )
        spiky = sum("spikes" in sample.fields for sample in samples)
        if spiky:
            warnings.append(f"The board left spikes out of {spiky} sample(s); look for electrical noise")
        if self.missing() or self.damaged_lines:
            warnings.append(
                f"{max(len(self.missing()), self.damaged_lines)} record(s) of the run are missing or damaged"
            )
        if result and result.text("unsteady"):
            warnings.append(f"The drift of the final period never became steady ({result.text('unsteady')})")
        if result and settings and settings.fields.get("adiabatic"):
            final = [
                s for s in samples if s.number("t") >= result.number("final") and {"uk", "jacket_uk"} <= set(s.fields)
            ]
            lag = max((abs(s.number("uk") - s.number("jacket_uk")) for s in final), default=0)
            if lag > settings.number("jacket_uk"):
                warnings.append(
                    f"The adiabatic jacket was up to {lag / 1e6:.2f} K from the bucket in the final period (limit "
                    f"{settings.number('jacket_uk') / 1e6:g} K); check its heater and its cooling"
                )
        if self.outcome not in ("complete", ""):
            warnings.append(f"The run was not completed: {self.outcome}")
        return warnings

    def _curve(self, probe: Probe | None) -> Curve:
        fired, result, settings = self.one("fired"), self.one("result"), self.one("settings")
        if fired is None and self.outcome and not self.all("end")[0].fields.get("fired"):
            raise InputError(f"the run was {self.outcome} before firing, so it has no rise")
        if self.one("misfire"):
            raise InputError("the run was a misfire, so it has no rise")
        times, temperatures = self._readings("", probe, 0)
        seconds = np.array(times) / 1e3
        periods = NONE_GIVEN
        if fired and (fit := self.one("fit")):
            first = self._steady_from(result) if result else fit.number("first")
            periods = GivenPeriods(
                first / 1e3, fired.number("t") / 1e3, result.number("final") / 1e3 if result else None
            )
        jacket = None
        jacket_times, jacket_temperatures = self._readings("jacket_", None, 0)
        if jacket_times and settings and not settings.fields.get("adiabatic"):
            jacket = np.interp(times, jacket_times, jacket_temperatures) / 1e6
        origin = "the board's raw counts, with " + (f"the probe {probe.origin}" if probe else "its own probe")
        kelvin = np.array(temperatures) / 1e6
        if lag := self.lag_correction():
            kelvin += lag.lost
            origin += f", and {1e3 * lag.lost[-1]:+.2f} mK for the jacket's lag"
        if drift := self._converter_drift():
            kelvin += drift.correction
        warnings = tuple(self.warnings())
        return Curve(seconds, kelvin, False, jacket, periods, origin, warnings, drift.remaining if drift else None)

    def _steady_from(self, result: Frame) -> int:
        """Return where the host's initial period starts, in ms.

        In a controlled jacket that is the steady end of the settling, if the board's own test passes the whole stretch:
        the longer the drift, the better the converter's drift can be told from it. Otherwise it is the board's period.
        """
        first, fire, settings = result.number("first"), result.number("fire"), self.one("settings")
        if not (settings and self.one("jacket")) or self.was_fired_early:
            return first
        earlier = first - 1000 * settings.number("steady_s")
        samples = [sample for sample in self.all("sample") if earlier <= sample.number("t") < fire]
        if not samples or not all("uk" in sample.fields and sample.fields.get("jacket_ready") for sample in samples):
            return first
        times, temperatures = ([sample.number(name) for sample in samples] for name in ("t", "uk"))
        limits = {name: settings.number(name) for name in ("drift_nk_s", "noise_uk", "bend_nk_s")}
        return first if unsteadiness(times, temperatures, limits) else times[0]

    def _converter_drift(self) -> ConverterDrift | None:
        if (loop := self._probe_record("")) is None:
            return None
        polynomial = Polynomial(loop.text("polynomial"))
        kelvin_per_ratio = polynomial.centre_nohm / polynomial.span_nohm(1_000_000)
        samples = [sample for sample in self.all("sample") if "counts" in sample.fields]
        return converter_drift(samples, loop.text("converter"), kelvin_per_ratio)

    def _probe_record(self, prefix: str) -> Frame | None:
        return next((frame for frame in self.all("probe") if frame.text("channel") == (prefix[:-1] or "bucket")), None)

    def _readings(self, prefix: str, probe: Probe | None, first_ms: int) -> tuple[list[int], list[int]]:
        """Times in ms and temperatures in µK, of the bucket or, with the prefix "jacket_", of the jacket."""
        key = prefix, probe.polynomial if probe else ""
        if key not in self._converted:
            self._converted[key] = self._convert(prefix, probe)
        times, temperatures = self._converted[key]
        kept = [time >= first_ms for time in times]
        return list(compress(times, kept)), list(compress(temperatures, kept))

    def _convert(self, prefix: str, probe: Probe | None) -> tuple[list[int], list[int]]:
        counts, conversions = prefix + "counts", prefix + "n"
        samples = [sample for sample in self.all("sample") if counts in sample.fields]
        times = [sample.number("t") for sample in samples]
        loop = self._probe_record(prefix)
        if loop is None:
            if probe:
                raise InputError("the frame log has lost its probe record, so its counts cannot be converted again")
            return times, [sample.number(prefix + "uk") for sample in samples]
        polynomial = Polynomial(probe.polynomial if probe else loop.text("polynomial"))
        scale = loop.number("reference_uohm"), loop.number("counts_per_reference")
        nohm = [resistance_nohm(sample.number(counts), sample.number(conversions), *scale) for sample in samples]
        if nohm and not (polynomial.covers(min(nohm)) and polynomial.covers(max(nohm))):
            raise InputError(f"the run's {nohm[0] / 1e9:.4g} Ω lie outside that probe's range")
        # The board's own arithmetic, on all the samples at once. As objects, the integers cannot overflow.
        all_at_once: Any = polynomial.temperature_uk
        return times, list(all_at_once(np.array(nohm, object)))
