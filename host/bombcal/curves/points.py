"""A burn's readings made ready for the fit of its tail: where the tail starts, and means that keep the fit small."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from bombcal.curves.burn import Burn
from bombcal.curves.curve import FEWEST_INITIAL, Curve, resolution, running_integral, scatter
from bombcal.curves.regression import Designs, solve_each

STEEP_UNTIL = 0.2  # of the rise still to come; earlier, the flame and the stirring shape the curve
OFFSET_WIDTH, DRIFT_WIDTH = 10.0, 1e-2  # K, K/s: priors of θ0 and g that say nothing
# The first guess's priors of k, in 1/s, and their odds. Buckets run from 0 (adiabatic) to a few 1e-4, and a dry bomb,
# which has no water to hold its heat, to 3e-3.
_COOLINGS, _COOLING_WIDTHS, _COOLING_ODDS = np.array([(1e-4, 2e-4, 0.98), (1.5e-3, 1e-3, 0.02)]).T
_ROUGH = 0.01  # of the rise: how well the first guess's model can be expected to fit
_MOST_POINTS = 120  # more readings are averaged; the work of the fit grows with the cube of this
_OVERSHOOT = 0.02  # of the rise: a curve that goes this far past its end has a probe near the bomb
# A probe near the bomb runs ahead of the water, which makes a slow bomb look quick. So the tail is taken to start,
# and to die, no sooner than in an ordinary bomb, unless the record is so short that the bomb must be quicker.
_LEAST_START, _LEAST_TAU = 60.0, 40.0  # s
_STARTS_IN_A_RECORD, _TAUS_IN_A_RECORD = 8, 12


@dataclass(frozen=True)
class Guess:
    """A first idea of the tail. Kelvin and seconds."""

    rise: float
    start: float
    left: float  # of the rise, at that start; negative after an overshoot
    time_constant: float
    overshoots: bool = False


@dataclass(frozen=True, eq=False)
class Points:
    """Means of the readings, from the start of the initial period on."""

    seconds: np.ndarray
    kelvin: np.ndarray  # above `zero`
    zero: float  # K, the reading at the firing
    counts: np.ndarray  # of the readings in each mean
    drift: np.ndarray  # means of `drift_columns`, so that the integral loses nothing
    fire: float
    noise: float  # K, of one reading
    digit: float  # K, the logger's last
    has_jacket: bool
    converter_drift: np.ndarray  # means of the curve's, or zeros

    @property
    def has_initial(self) -> bool:
        """Return whether the initial period has readings enough to show any settling."""
        return bool(self.counts[self.seconds < self.fire].sum() >= FEWEST_INITIAL)


def drift_columns(curve: Curve, fire: float) -> np.ndarray:
    """The columns of θ0, g and k in θ0 + g t - k ∫(θ - θ0) dt, with t = 0 at `fire` seconds."""
    excess = curve.kelvin - np.interp(fire, curve.seconds, curve.kelvin)
    if curve.jacket is not None:
        excess = excess - (curve.jacket - curve.jacket.mean())
    integral = running_integral(curve.seconds, excess)
    integral -= np.interp(fire, curve.seconds, integral)
    return np.column_stack([np.ones(len(excess)), curve.seconds - fire, -integral])


def points_of(curve: Curve, fire: float, start: float) -> Points:
    """Average a curve in equal groups, none of which reaches across the firing or the `start` of the tail."""
    seconds = curve.seconds
    parts = np.searchsorted(seconds, [seconds[0], fire, start, np.inf])
    size = -(-(len(seconds) - parts[2] + parts[1]) // _MOST_POINTS)
    firsts = np.concatenate([np.arange(first, last, size) for first, last in pairwise(parts)])
    counts = np.diff(firsts, append=len(seconds))
    zero = float(np.interp(fire, seconds, curve.kelvin))
    converter = np.zeros(len(seconds)) if curve.converter_drift is None else curve.converter_drift
    table = np.column_stack([seconds, curve.kelvin - zero, converter, drift_columns(curve, fire)])
    means = np.add.reduceat(table, firsts) / counts[:, None]
    calm = curve.where((seconds < fire) | (seconds >= start))
    noise, digit = scatter(calm.seconds, calm.kelvin), resolution(curve.kelvin)
    has_jacket = curve.jacket is not None
    return Points(means[:, 0], means[:, 1], zero, counts, means[:, 3:], fire, noise, digit, has_jacket, means[:, 2])


def first_guess(curve: Curve, fire: float, burn: Burn) -> Guess:
    """Read the tail off the burn's outline, which eddies and noise do not disturb."""
    seconds, remaining, rise = _first_remaining(curve, fire, burn)
    # The most that is still to come, or to go after an overshoot, from each time on. It runs backwards.
    most = np.maximum.accumulate(np.abs(remaining)[::-1]) + 1e-12 * np.arange(len(seconds))

    def reaching(share: float) -> float:
        return float(np.interp(share * rise, most, seconds[::-1]))

    record, climb = seconds[-1] - fire, burn.climb
    overshoots = bool(remaining.min() < -_OVERSHOOT * rise)
    tau = max((reaching(STEEP_UNTIL / 4) - reaching(STEEP_UNTIL)) / np.log(4), climb.time_constant / 3)
    start = max(
        reaching(STEEP_UNTIL),
        climb.last_stage + min(tau, climb.time_constant) / 2,
        seconds[np.argmin(remaining)] + climb.time_constant if overshoots else fire,
        fire + min(_LEAST_START, record / _STARTS_IN_A_RECORD),
    )
    start = min(start, max(curve.seconds[-4:][0], curve.seconds[curve.seconds >= fire][:2][-1]))
    tau = max(tau, min(_LEAST_TAU, record / _TAUS_IN_A_RECORD))
    return Guess(rise, float(start), float(np.interp(start, seconds, remaining)), float(tau), overshoots)


def _first_remaining(curve: Curve, fire: float, burn: Burn) -> tuple[np.ndarray, np.ndarray, float]:
    """Times from the firing on, what is still to come at each, and the rise, with the last third as a final period."""
    outline, (first, last) = burn.outline, curve.seconds[[0, -1]]
    seconds = np.union1d(outline.seconds[(outline.seconds > first) & (outline.seconds < last)], [first, fire, last])
    kelvin = np.interp(seconds, outline.seconds, outline.kelvin)
    design = np.column_stack([drift_columns(Curve(seconds, kelvin), fire), seconds > fire])
    used = (seconds >= last - (last - fire) / 3) | ((seconds <= fire) & (seconds >= (first + fire) / 2))
    height, kelvin = burn.climb.height, kelvin - kelvin[0]
    priors = [(0, 0, OFFSET_WIDTH), (1, 0, DRIFT_WIDTH), (2, _COOLINGS, _COOLING_WIDTHS), (3, height, 10 * height)]
    designs, noise = Designs.of(priors, np.log(_COOLING_ODDS)), np.eye(used.sum()) * (_ROUGH * height) ** 2
    solutions = solve_each(designs, design[used], kelvin[used], noise)
    *drift, rise = solutions.values[:, np.argmax(solutions.weights)]
    after = seconds >= fire
    return seconds[after], (design[:, :3] @ drift + rise - kelvin)[after], float(max(rise, height / 4))
