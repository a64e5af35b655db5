"""The ways in which a calorimeter can change during a run, each as a few more columns for the fit of its curve.

They are shapes, and not causes: a step of the level, a new drift that lasts or ends again, a drift that begins to bend,
or a tail that goes on at another pace. `free_fit.py` tries each of them at every moment.
"""

from dataclasses import dataclass
from enum import Enum

import numpy as np

from bombcal.curves.curve import median
from bombcal.curves.noise import decay
from bombcal.curves.tail import TailFit, decays

# Widths of the priors. A stirrer warms a bucket by up to 1e-4 K/s, an open lid cools it by several times that, and a
# room that warms by 1 K in 1,000 s bends its drift by about 5e-8 K/s².
_STEP, STIRRER_DRIFT, _LARGE_DRIFT, _BEND = 0.02, 1e-4, 6e-4, 7e-8  # K, K/s, K/s, K/s²
_PROBE_TAU, _UNSURE_ONSET = 3.0, 0.3  # s that a probe takes to follow a change, and how much more of a step may be late
_DURATIONS = np.geomspace(40, 226, 6)  # s, of a drift that ends again
_SLOWING_DURATIONS = np.array([50, 100, 200, np.inf])  # s
_SLOWINGS, _SLOWING_WIDTHS = np.array([0.4, 1.5]), np.array([1.0, 0.1])  # shares of the pace, and of the tail
_PACE_RUNGS = np.geomspace(0.25, 4, 4)  # the time constants of a new pace, as multiples of the old one
_PACE_WIDTH = 0.5  # of what was still to come
_PACE_BEND = 0.1  # of that, for the bend of the tail before the change, in each time constant squared
_STAGE_RUNGS = np.geomspace(0.05, 1, 5)  # the time constants of a new stage, which has a flame of its own
_LATEST_STAGE = 120.0  # s after the firing
_FAINTEST_TAIL = 10.0  # times the noise: a smaller tail has no pace to speak of, and a smaller settling is over
_ENVELOPE_SHARES = np.array([0.7, 0.35, 0.15, 0.05])  # of the rise: where the envelope is tied to the curve
_MOST_MOMENTS = 160  # at which a change is tried; the work grows with their number
_WIDEST_STEP = 10.0  # s between those moments in a coarse record, since a change may begin between two readings
_BEND_STRIDE = 6  # moments: a bend has no sharp beginning


class ChangeKind(Enum):
    """The kinds of change."""

    LEVEL = "level"
    DRIFT = "drift"
    LARGE_DRIFT = "large drift"
    PASSING_DRIFT = "passing drift"
    BEND = "bend"
    SLOWING = "slowing"  # the tail dies a little more slowly, for a while or for good
    PACE = "pace"  # it goes on at any other pace
    STAGE = "stage"  # the sample flares up again, which is a change of pace that can only bring heat forward


@dataclass(frozen=True)
class Change:
    """A change of the calorimeter."""

    kind: ChangeKind
    time: float  # s
    duration: float  # s; infinite if it lasts

    @property
    def is_harmless(self) -> bool:
        """Return whether it is a stage of the burn. Only a stirrer that starts late would look the same."""
        return self.kind is ChangeKind.STAGE


@dataclass(frozen=True, eq=False)
class Candidates:
    """The changes of one kind, at every moment at which it can happen."""

    kind: ChangeKind
    times: np.ndarray
    durations: np.ndarray
    columns: np.ndarray  # by change, column and point

    def change(self, place: int) -> Change:
        """Return the change at this place in the arrays."""
        return Change(self.kind, float(self.times[place]), float(self.durations[place]))


class ChangeShapes:
    """The columns that changes add to the curve of one burn, for parameters whose priors are 0 ± 1."""

    def __init__(self, fire: float, start: float, fit: TailFit) -> None:
        """Take the times of the firing and of the flame's end, and the fit of the tail."""
        self._fire, self._start, self._tau, self._fit = fire, start, fit.time_constant, fit
        after = fit.seconds >= start
        remaining = np.maximum.accumulate(np.abs(fit.rise - fit.corrected[after])[::-1])[::-1]
        self._levels = abs(fit.rise) * _ENVELOPE_SHARES
        self._level_times = np.interp(-self._levels, -remaining, fit.seconds[after])

    def envelope(self, seconds: np.ndarray) -> np.ndarray:
        """Return a smooth stand-in for what is still to come, in K, and 0 until the flame's end.

        The measured course would not do, since whatever is scaled by it could take the shape of the misfit.
        """
        beyond = decays(seconds - self._level_times[-1], np.array([self._tau]))[:, 0]
        between = np.exp(np.interp(seconds, self._level_times, np.log(self._levels)))
        return np.asarray(between * beyond * (seconds >= self._start))

    def columns(self, changes: tuple[Change, ...], seconds: np.ndarray) -> np.ndarray:
        """Return the columns of these changes at these times."""
        blocks = [
            self._blocks(each.kind, np.array([each.time]), np.array([each.duration]), seconds) for each in changes
        ]
        return np.vstack([np.empty((0, len(seconds))), *(block[0] for block in blocks)]).T

    def candidates(self, seconds: np.ndarray) -> list[Candidates]:
        """List every change that a curve with points at these times could show."""
        step = max(min(median(np.diff(seconds)), _WIDEST_STEP), np.ptp(seconds) / _MOST_MOMENTS)
        moments = np.arange(seconds[1], seconds[-2], step)
        faintest = _FAINTEST_TAIL * self._fit.noise
        # A real bucket settles unevenly after it is loaded, which is no change of the calorimeter.
        moments = moments[(moments >= self._fire) | (np.abs(self._fit.settling(moments)) < faintest)]
        in_tail = moments[self.envelope(moments) > faintest]
        lasting = np.array([np.inf])
        possible = dict.fromkeys(ChangeKind, (moments, lasting)) | {
            ChangeKind.PASSING_DRIFT: (moments, _DURATIONS),
            ChangeKind.BEND: (moments[::_BEND_STRIDE], lasting),
            ChangeKind.SLOWING: (in_tail, _SLOWING_DURATIONS),
            ChangeKind.PACE: (in_tail, lasting),
            ChangeKind.STAGE: (in_tail[in_tail < self._fire + _LATEST_STAGE], lasting),
        }
        found = []
        for kind, choices in possible.items():
            times, durations = (each.ravel() for each in np.meshgrid(*choices))
            if len(times):
                found.append(Candidates(kind, times, durations, self._blocks(kind, times, durations, seconds)))
        return found

    def _blocks(self, kind: ChangeKind, times: np.ndarray, durations: np.ndarray, seconds: np.ndarray) -> np.ndarray:
        since = np.maximum(seconds - times[:, None], 0)
        if kind is ChangeKind.BEND:
            return np.asarray(_BEND / 2 * since[:, None] ** 2)
        if kind is ChangeKind.LEVEL:
            late = _probe_lag(since)
            return np.asarray(_STEP * np.stack([1 - late, _UNSURE_ONSET * late * (since > 0)], axis=1))
        lasted = _lagged_ramp(since)
        if np.isfinite(durations).any():
            lasted = lasted - _lagged_ramp(np.maximum(since - durations[:, None], 0))
        lasted = lasted[:, None]
        if kind in (ChangeKind.LARGE_DRIFT, ChangeKind.PASSING_DRIFT):
            return np.asarray(_LARGE_DRIFT * lasted)
        if kind is ChangeKind.DRIFT:
            return np.asarray(STIRRER_DRIFT * lasted)
        # The other kinds hold heat back and let it go later. That moves the tail, but not the rise; the drift does.
        if kind is ChangeKind.SLOWING:
            held = (
                np.expm1(-lasted * _SLOWINGS[:, None] / self._tau) * _SLOWING_WIDTHS[:, None] * self.envelope(seconds)
            )
            return np.concatenate([STIRRER_DRIFT * lasted, held], axis=1)
        held = decays(since, self._tau * (_PACE_RUNGS if kind is ChangeKind.PACE else _STAGE_RUNGS)).swapaxes(1, 2)
        if kind is ChangeKind.PACE:
            until = np.maximum(times[:, None, None] - seconds, 0) / self._tau
            held = np.concatenate([held, until, _PACE_BEND * until**2], axis=1)
        held *= _PACE_WIDTH * self.envelope(times)[:, None, None] * (seconds >= self._fire)
        return np.concatenate([STIRRER_DRIFT * lasted, held], axis=1)


def is_flare(values: np.ndarray) -> np.ndarray:
    """Return whether each stage, by its parameters, brings heat forward over the next half of a time constant."""
    return np.asarray(values[:, -len(_STAGE_RUNGS) :] @ np.expm1(-0.5 / _STAGE_RUNGS) > 0)


def _probe_lag(since: np.ndarray) -> np.ndarray:
    """Return the share of a step that the probe has not felt yet."""
    return decay(since / _PROBE_TAU)


def _lagged_ramp(since: np.ndarray) -> np.ndarray:
    """Return a ramp as the probe shows it."""
    return np.asarray(since - _PROBE_TAU * (1 - _probe_lag(since)))
