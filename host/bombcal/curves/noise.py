"""The noise of a calorimeter's curve, learnt from the residuals of a fit.

The noise is a sum of sources. Each has a known shape, which is its covariance between the points, and an unknown size.
The sizes are those that make the data likeliest with the fit's parameters integrated out: restricted maximum
likelihood, by the Fellner-Schall iteration. A point that the others cannot predict gets a larger noise of its own, so
that an outlier pulls no harder than an honest point.
"""

from enum import IntEnum

import numpy as np

from bombcal.curves.curve import median
from bombcal.curves.points import STEEP_UNTIL, Guess, Points
from bombcal.curves.regression import Posterior, posterior_of

_OUTLIER = 3.5  # standard deviations; one honest point in 2,000 lies further
_STEPS = 4  # of the iteration, each time that it is asked to learn
_SWING_SECONDS, _EDDY_SECONDS, _PROBE_SECONDS = 30.0, 8.0, 15.0  # how long each lasts in a stirred bucket
_CYCLE_SECONDS = 60.0  # suits a thermostat that switches every few minutes
_MISFIT = 0.001  # two exponentials describe a real bomb's tail no better than to this share of it
_HIDDEN_BY_EDDIES = 0.2  # of their size: a misfit that small cannot be seen, so it is taken to be there
_MISFIT_AFTER_OVERSHOOT = 0.02  # a probe that runs ahead of the water masks the slow part of the tail
_FIRST_EDDIES, _FIRST_FLAME = 0.01, 0.03  # shares of the tail to start learning from, as in a teaching bucket
_SLOWER = 1.5  # a part of the bomb that the fit does not know may be this much slower than its slowest
_LARGEST_EXPONENT = 50.0  # time constants
WANDER_SECONDS = 300.0  # the wander's size is how far it takes the temperature from the drift in this time


class NoiseSource(IntEnum):
    """The kinds of noise."""

    WHITE = 0  # the thermometer's own, and the logger's rounding
    SWINGS = 1  # of the water, or of the rounding while the temperature hardly moves
    WANDER = 2  # of the drift, as the jacket or the stirrer changes
    EDDIES = 3  # in proportion to the slope
    MISFIT = 4  # of the tail's model
    FLAME = 5  # what is left of the burn's own shape, early in the tail
    PROBE = 6  # what is left of its meeting the water
    SETTLING = 7  # eddies off a bomb that is still settling
    CYCLING = 8  # of a thermostat
    CONVERTER = 9  # its drift, where the curve gives the shape of that; as a multiple of its usual size


class CurveNoise:
    """The sources' sizes and the outliers, as far as they have been learnt, at the `used` points.

    A fit whose tail may have any shape gives what is still `remaining` at each, in K. Its eddies then go with that, and
    it has no misfit and no flame to hide behind.
    """

    def __init__(self, points: Points, used: np.ndarray, guess: Guess, remaining: np.ndarray | None = None) -> None:
        self._seconds, self._counts, self._fire = points.seconds[used], points.counts[used], points.fire
        self._guess, self._remaining, self._has_initial = guess, remaining, points.has_initial
        reading, mean = points.noise, points.noise / np.sqrt(median(self._counts))
        first_and_least = {
            NoiseSource.WHITE: (reading, max(reading / 2, points.digit / np.sqrt(12))),
            NoiseSource.SWINGS: (mean, mean / 10),
            NoiseSource.WANDER: (mean / 3, mean / 30),
            NoiseSource.EDDIES: (_FIRST_EDDIES, _MISFIT / 10),
            NoiseSource.MISFIT: (2 * _MISFIT, _MISFIT_AFTER_OVERSHOOT if guess.overshoots else _MISFIT),
            NoiseSource.FLAME: (_FIRST_FLAME, _MISFIT),
            NoiseSource.PROBE: (10 * reading, reading / 10),
            NoiseSource.SETTLING: (mean, mean / 10),
            NoiseSource.CYCLING: (mean, mean / 10),
            NoiseSource.CONVERTER: (1, 1),
        }
        first, self._least = np.square([first_and_least[source] for source in NoiseSource]).T
        self.variances = np.maximum(first, self._least)
        self.outlying = np.zeros(len(self._seconds))  # each point's added variance
        self._apart = np.abs(self._seconds - self._seconds[:, None])
        self._shapes = np.zeros((len(NoiseSource), *self._apart.shape))
        self._shapes[NoiseSource.CONVERTER] = np.outer(points.converter_drift[used], points.converter_drift[used])
        self._set_steady_shapes()
        self._set_shapes_for(guess.time_constant)

    @property
    def of_a_point(self) -> float:
        """The standard deviation of one point in a calm part of the curve, in K."""
        slow = self.variances[NoiseSource.SWINGS] + self.variances[NoiseSource.CYCLING]
        return float(np.sqrt(self.variances[NoiseSource.WHITE] / median(self._counts) + slow))

    def size_of(self, source: NoiseSource) -> float:
        """Return the standard deviation of one source: in K, or as a share of the tail for those that go with it."""
        return float(np.sqrt(self.variances[source]))

    def limited_to(self, sizes: dict[NoiseSource, float]) -> np.ndarray:
        """Return the variances, with these sources cut down to these sizes if they are larger."""
        limits = np.square([sizes.get(source, np.inf) for source in NoiseSource])
        return np.asarray(np.maximum(np.minimum(self.variances, limits), self._least))

    def covariance(self, wander: float | None = None) -> np.ndarray:
        """Covariance between the points, in K²; if one is given, with another size of the wander."""
        variances = self.variances.copy()
        if wander is not None:
            variances[NoiseSource.WANDER] = wander**2
        covariance = variances @ self._shapes.reshape(len(variances), -1)
        covariance[:: len(self._seconds) + 1] += self.outlying
        return np.asarray(covariance.reshape(self._apart.shape))

    def posterior(self, design: np.ndarray, observed: np.ndarray) -> Posterior:
        """Fit a design whose parameters have priors of 0 ± 1, under this noise."""
        return posterior_of(design, observed, self.covariance())

    def learn(self, design: np.ndarray, observed: np.ndarray, tau: float) -> None:
        """Improve the sizes from a design with priors of 0 ± 1, whose tail has the slow time constant `tau`."""
        self._set_shapes_for(tau)
        shapes = self._shapes.reshape(len(NoiseSource), -1)
        for _ in range(_STEPS):
            fit = self.posterior(design, observed)
            precision, pull = fit.precision, fit.pull
            seen, expected = shapes @ (pull * pull[:, None]).ravel(), shapes @ precision.ravel()
            # The 1e-30 is for a source that the fit takes up whole, and of which nothing can be learnt.
            self.variances = np.maximum(self.variances * np.abs(seen) / np.maximum(expected, 1e-30), self._least)
            hidden = _HIDDEN_BY_EDDIES**2 * self.variances[NoiseSource.EDDIES]
            self.variances[NoiseSource.MISFIT] = max(self.variances[NoiseSource.MISFIT], hidden)
            # By how much the other points miss each one, and by how much they should.
            spread = 1 / np.maximum(precision.diagonal(), 1e-30)
            missed, usual = pull * spread, spread - self.outlying
            self.outlying = np.where(missed**2 > _OUTLIER**2 * usual, missed**2, 0)

    def _set_steady_shapes(self) -> None:
        """Set the shapes that do not depend on the tail's time constant."""
        seconds, apart, shapes, after = self._seconds, self._apart, self._shapes, self._seconds >= self._fire
        # A drift that walks at random, on either side of the firing.
        away = np.abs(seconds - self._fire) / WANDER_SECONDS
        near, far = np.minimum(away, away[:, None]), np.maximum(away, away[:, None])
        shapes[NoiseSource.WHITE] = np.diag(1 / self._counts)
        shapes[NoiseSource.SWINGS] = decay(apart / _SWING_SECONDS)
        shapes[NoiseSource.WANDER] = near**2 * (3 * far - near) / 2 * (after == after[:, None])
        shapes[NoiseSource.CYCLING] = decay((apart / _CYCLE_SECONDS) ** 2)
        meeting = decay((seconds - seconds[0]) / _PROBE_SECONDS) * self._has_initial
        shapes[NoiseSource.PROBE] = _scaled_by(meeting, decay(apart / (4 * _PROBE_SECONDS)))
        self._eddying = decay(apart / _EDDY_SECONDS)

    def _set_shapes_for(self, tau: float) -> None:
        seconds, apart, shapes, guess = self._seconds, self._apart, self._shapes, self._guess
        since, size = np.maximum(seconds - guess.start, 0), STEEP_UNTIL * guess.rise * (seconds >= self._fire)
        slower = _SLOWER * (max(tau, _SLOWER * guess.time_constant) if guess.overshoots else tau)
        if self._remaining is None:
            shapes[NoiseSource.EDDIES] = _scaled_by(size * decay(since / tau), self._eddying)
            shapes[NoiseSource.MISFIT] = _scaled_by(size * decay(since / slower), decay((apart / slower) ** 2))
            shapes[NoiseSource.FLAME] = _scaled_by(size * decay(2 * since / tau), decay(apart / tau))
        else:
            shapes[NoiseSource.EDDIES] = _scaled_by(self._remaining, self._eddying)
        shapes[NoiseSource.SETTLING] = _scaled_by(
            decay((seconds - seconds[0]) / tau) * self._has_initial, self._eddying
        )


def decay(taus: np.ndarray) -> np.ndarray:
    """Return exp(-x), held clear of underflow, which slows a processor a hundredfold."""
    return np.asarray(np.exp(-np.minimum(taus, _LARGEST_EXPONENT)))


def _scaled_by(envelope: np.ndarray, correlation: np.ndarray) -> np.ndarray:
    return np.asarray(envelope * envelope[:, None] * correlation)
