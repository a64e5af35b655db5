"""Works out a jacket's figures from the board's tuning test, which is one pulse of heat.

The jacket's temperature is fitted as a slow drift, plus the pulse after a dead time and a lag, less what the jacket
loses for being warmer. For each dead time and lag that is linear least squares. The bucket, which drifts faster while
the jacket is warmer, gives its cooling constant in the same way.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import numpy as np

from bombcal.base.diagnostics import Diagnostic
from bombcal.base.errors import DeviceError
from bombcal.curves.curve import running_integral
from bombcore.wiring_rules import TUNED_LIMITS

_VALVE_SETTLES_S = 55.0  # the readings before are left out
_MOST_ERROR = 0.1  # of the heating rate and of the cooling constant; the control bears twice that
_LEAST_RISE = 0.03  # K that the pulse must give, to stand out from a room's changes
_WELDED_SHARE = 0.5  # of the heater's power, if it comes with the contactor open
_LEAST_PULSE_SHOWN = 0.02  # K that a welded contactor must give, to be told from a room's changes
_STANDARD_ERRORS = 2  # that a fitted figure may be off by, since a drift is not white noise
_USUAL_PROBE_DELAY = 2.0  # s, either way, between two probes of one kind
_COOLING_CONSTANTS = (2e-6, 5e-4)  # 1/s: from a vacuum flask to a bare can. A probe in air has more


@dataclass(frozen=True, eq=False)
class PulseTest:
    """The board's samples in s and K, and when the heater's relay closed and opened, in its trial and to heat."""

    seconds: np.ndarray
    jacket: np.ndarray
    bucket: np.ndarray  # 0 where its probe was faulty
    relay_trial: tuple[float, float]
    heating: tuple[float, float]


@dataclass(frozen=True)
class JacketFigures:
    """The figures of a jacket that its control needs."""

    heating_rate: float  # K/s at full power
    cooling_rate: float  # K/s without the heater, at the temperature `tested_at`
    tested_at: float  # K
    loss: float  # 1/s: how much faster it cools for each kelvin more
    dead_time: int  # s
    lag: int  # s
    cooling_constant: float | None  # 1/s, of the bucket; None if the test did not show it
    probe_delay: float  # s by which the jacket's probe is slower than the bucket's

    def cooling_rate_at(self, kelvin: float) -> float:
        """Estimate the K/s at another temperature. A jacket that is tuned cold cools faster at its set point."""
        return self.cooling_rate + self.loss * (kelvin - self.tested_at)

    def for_board(self) -> dict[str, int | str]:
        """The figures under the keys of the board's configuration."""
        return {
            "jacket_heating_uk_s": round(self.heating_rate * 1e6),
            "jacket_cooling_uk_s": round(self.cooling_rate * 1e6),
            "jacket_dead_s": self.dead_time,
            "jacket_lag_s": self.lag,
            "bucket_cooling_ppb_s": round((self.cooling_constant or 0) * 1e9),
            "jacket_probe_later_ms": round(self.probe_delay * 1e3),
        }


@dataclass(frozen=True, eq=False)
class _LinearFit:
    values: np.ndarray
    errors: np.ndarray
    squares: float


def fit_jacket(test: PulseTest) -> JacketFigures:
    """The jacket's figures. Raises DeviceError if the test shows a fault, or a jacket that cannot be controlled."""
    used = test.seconds >= test.seconds[0] + _VALVE_SETTLES_S
    since, jacket = test.seconds[used] - test.heating[0], test.jacket[used]
    tested_at = float(np.interp(0, since, jacket))
    jacket = jacket - tested_at
    drift = [np.ones(len(since)), since, since**2, since**3, running_integral(since, jacket)]

    def fit(delays: tuple[int, int]) -> _LinearFit:
        pulses = [_response(test.seconds[used], edges, *delays) for edges in (test.heating, test.relay_trial)]
        return _least_squares([*pulses, *drift], jacket)

    dead_time, lag = _best_delays(lambda delays: fit(delays).squares)
    best = fit((dead_time, lag))
    heating_rate, unconnected_rate, _, slope = map(float, best.values[:4])
    _raise_if_faulty(test, heating_rate, float(best.errors[0]), unconnected_rate)
    loss = max(0.0, -float(best.values[-1]))
    return JacketFigures(heating_rate, -slope, tested_at, loss, dead_time, lag, *_fit_bucket(test))


def _best_delays(squares: Callable[[tuple[int, int]], float]) -> tuple[int, int]:
    """The board counts both in whole seconds, so a coarse grid and then a fine one find them."""
    (least_dead, most_dead), (_, most_lag) = TUNED_LIMITS["jacket_dead_s"], TUNED_LIMITS["jacket_lag_s"]
    dead, lag = min(product(range(least_dead, most_dead, 4), range(1, most_lag, 4)), key=squares)
    near = product(
        range(max(least_dead, dead - 6), min(most_dead, dead + 7)), range(max(1, lag - 8), min(most_lag, lag + 9))
    )
    return min(near, key=squares)


def _response(seconds: np.ndarray, edges: tuple[float, float], dead_time: float, lag: float) -> np.ndarray:
    """The seconds of a pulse's heat that have arrived at each time."""
    on, off = (np.maximum(0, seconds - edge - dead_time) for edge in edges)
    return np.asarray(on - off + lag * (np.exp(-on / lag) - np.exp(-off / lag)))


def _least_squares(columns: list[np.ndarray], values: np.ndarray) -> _LinearFit:
    design = np.column_stack(columns)
    sizes = np.linalg.norm(design, axis=0) + 1e-30
    inverse = np.linalg.pinv(design / sizes) / sizes[:, None]
    found = inverse @ values
    squares = float(np.sum((values - design @ found) ** 2))
    return _LinearFit(found, np.linalg.norm(inverse, axis=1) * np.sqrt(squares / (len(values) - len(columns))), squares)


def _raise_if_faulty(test: PulseTest, rate: float, error: float, unconnected_rate: float) -> None:
    heated, tried = (off - on for on, off in (test.heating, test.relay_trial))
    most = TUNED_LIMITS["jacket_heating_uk_s"][1] / 1e6
    if rate * heated < _LEAST_RISE or error > _MOST_ERROR * rate:
        text = (
            f"{heated:.0f} s of heating gave the jacket no clear rise ({rate * heated:.2f} ± {error * heated:.2f} K). "
            "Check its water, pump and probe, and the heater's supply, relay, contactor and cut-out"
        )
        raise DeviceError(Diagnostic("jacket-not-warming", text))
    if unconnected_rate > _WELDED_SHARE * rate and unconnected_rate * tried > _LEAST_PULSE_SHOWN:
        text = "The heater warms the jacket with its contactor open. Replace the contactor, and check its driver"
        raise DeviceError(Diagnostic("jacket-contactor", text))
    if rate > most:
        text = (
            f"The heater warms the jacket by {rate:.2f} K/s (limit {most:g} K/s). Fill the jacket, or fit a weaker one"
        )
        raise DeviceError(Diagnostic("jacket-heater-strong", text))


def _fit_bucket(test: PulseTest) -> tuple[float | None, float]:
    """The cooling constant by Newton's law, or None without a settled bucket; and the delay between the probes.

    A jacket's probe that is late by a second makes the bucket seem to gain a second's exchange too early.
    """
    if not test.bucket.all():
        return None, 0.0
    since = test.seconds - test.seconds[0]
    exchange = running_integral(since, test.jacket - test.bucket)
    # The square stands for whatever else bends the drift, so that this shows in the error and not in the value.
    columns = [exchange, test.jacket - test.jacket[0], np.ones(len(since)), since, since**2]
    fit = _least_squares(columns, test.bucket - test.bucket[0])
    constant, (least, most) = float(fit.values[0]), _COOLING_CONSTANTS
    if not max(least, _STANDARD_ERRORS * fit.errors[0] / _MOST_ERROR) < constant < most:
        return None, 0.0
    delay, error = float(fit.values[1] / constant), _STANDARD_ERRORS * float(fit.errors[1] / constant)
    return constant, delay / (1 + (error / _USUAL_PROBE_DELAY) ** 2)  # a noisy figure counts for less
