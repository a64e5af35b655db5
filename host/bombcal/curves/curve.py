"""A temperature curve, and the few operations that every method needs."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

FEWEST_SAMPLES = 6  # one at the firing, two on the rise and three after it
FEWEST_INITIAL = 3  # readings, for a slope that has a scatter


@dataclass(frozen=True)
class GivenPeriods:
    """Times of the periods that a user or an instrument gives, in seconds. None is left to be found.

    The initial period is from `initial_from` to just before `fire`.
    """

    initial_from: float | None = None
    fire: float | None = None
    final_from: float | None = None

    def over(self, other: "GivenPeriods") -> "GivenPeriods":
        """Return these times, and the other's where these say nothing."""
        return replace(other, **{name: time for name, time in vars(self).items() if time is not None})


NONE_GIVEN = GivenPeriods()


@dataclass(frozen=True, eq=False)
class Curve:
    """Temperatures against strictly rising times. With `relative`, the zero of temperature is arbitrary."""

    seconds: np.ndarray
    kelvin: np.ndarray
    relative: bool = False
    jacket: np.ndarray | None = None  # K, of a jacket that is meant to stand still
    periods: GivenPeriods = NONE_GIVEN  # as the instrument marked them
    origin: str = ""  # which columns and units were taken
    warnings: tuple[str, ...] = ()
    # K: the shape of the converter's drift, at its usual size. The fit finds its true size and its sign.
    converter_drift: np.ndarray | None = None

    def where(self, keep: np.ndarray) -> "Curve":
        """The readings that a mask picks."""
        return self._with_columns(lambda column: column[keep])

    def thinned(self, step: float, origin: float = 0.0) -> "Curve":
        """Means over `step` seconds, with a boundary at `origin`. Curves that are no denser stay as they are."""
        if len(self.seconds) < 2 or median(np.diff(self.seconds)) > step / 1.5:
            return self
        return self.means(np.unique((self.seconds - origin) // step, return_inverse=True)[1])

    def in_groups(self, size: int) -> "Curve":
        """Means of each `size` readings."""
        return self.means(np.arange(len(self.seconds)) // size)

    def means(self, bins: np.ndarray) -> "Curve":
        """Means of the readings that have the same number in `bins`, which counts up from 0."""
        counts = np.bincount(bins)
        return self._with_columns(lambda column: np.bincount(bins, column) / counts)

    def _with_columns(self, change: Callable[[np.ndarray], np.ndarray]) -> "Curve":
        jacket, drift = (None if column is None else change(column) for column in (self.jacket, self.converter_drift))
        return replace(
            self, seconds=change(self.seconds), kelvin=change(self.kelvin), jacket=jacket, converter_drift=drift
        )


def running_integral(seconds: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Integral from the first time to each, by trapezoids."""
    return np.concatenate([[0.0], np.cumsum(np.diff(seconds) * (values[1:] + values[:-1]) / 2)])


def resolution(values: np.ndarray) -> float:
    """The smallest step between readings, which is the logger's last digit if it rounds."""
    steps = np.diff(np.unique(values))
    steps = steps[steps > 1e-9]
    return float(steps.min()) if len(steps) else 0.0


def scatter(seconds: np.ndarray, values: np.ndarray) -> float:
    """The noise of one reading, from how far each lies off the chord of its neighbours."""
    floor = max(resolution(values) / np.sqrt(12), 1e-6)
    if len(values) < 5:
        return float(floor)
    share = (seconds[1:-1] - seconds[:-2]) / (seconds[2:] - seconds[:-2])
    off = values[1:-1] - values[:-2] - share * (values[2:] - values[:-2])
    # The median of |x| is 0.6745 σ, and a chord's own noise adds a factor of √1.5.
    return float(max(floor, median(np.abs(off)) / 0.6745 / np.sqrt(1.5)))


def median(values: np.ndarray) -> float:
    """Median by sorting. numpy's takes ten times as long over a short curve, and a fit asks for dozens."""
    ordered = np.sort(values)
    return float(ordered[len(values) // 2] + ordered[(len(values) - 1) // 2]) / 2


def running_median(values: np.ndarray, width: int = 5) -> np.ndarray:
    """Running median over an odd number of values. At the ends, it is the median of the nearest full window."""
    if len(values) < width:
        return np.full(len(values), median(values))
    middle = np.sort(np.lib.stride_tricks.sliding_window_view(values, width), axis=1)[:, width // 2]
    return middle.take(np.arange(len(values)) - width // 2, mode="clip")
