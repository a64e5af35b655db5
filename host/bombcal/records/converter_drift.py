"""The drift of a converter's gain and offset, from the temperature of its chip, which a run's samples may have.

Neither converter can calibrate its own gain, and each chip's drift has a size and a sign of its own (SBAS661B, section
9.4.9 and figure 10). But over a run the drift has the shape of the chip's temperature, so the fit of the curve is given
that shape and finds the size.

The board takes the ADS1220's offset off as it measures it, and adds the noise of those measurements. Here a line
through all of them, against the chip's temperature, takes their place.
"""

from dataclasses import dataclass

import numpy as np

from bombcal.curves.curve import running_median
from bombcore.frames import Frame

# Typical drifts for each kelvin, from section 7.5 of SBAS661B and 6.5 of SBAS501C. The fit may find a larger one.
_GAIN_DRIFTS = {"ads1262": 0.5e-6, "ads1220": 1e-6}
_LARGEST_OFFSET_DRIFT = 0.8e-3  # K/K: the ADS1220's 0.3 µV, on a Pt100 at 1 mA
_FEWEST_SAMPLES = 20  # with the chip's temperature
_MEDIAN_OF = 3  # readings of the chip, which are single conversions and may be spikes
# The board's running mean gives a new offset the weight 1/4. So it is 3 samples late, and its steps have 1/14 of the
# variance of one measurement.
_OFFSET_LAG, _VARIANCE_OF_STEPS = 3, 1 / 14
_LEAST_OFFSET_NOISE = 1e-6  # K


@dataclass(frozen=True, eq=False)
class ConverterDrift:
    """The `correction` to add to each reading, and the shape of the drift that is left, at its usual size. In K."""

    correction: np.ndarray
    remaining: np.ndarray


def converter_drift(samples: list[Frame], converter: str, kelvin_per_ratio: float) -> ConverterDrift | None:
    """Work out the drift in a run's good samples; None if too few have the chip's temperature.

    `kelvin_per_ratio` is the probe's resistance over its slope, about 280 K for platinum.
    """
    sensed = [place for place, sample in enumerate(samples) if "chip_mk" in sample.fields]
    if len(sensed) < _FEWEST_SAMPLES or converter not in _GAIN_DRIFTS:
        return None
    places, chip = np.arange(len(samples)), np.array([samples[place].number("chip_mk") for place in sensed]) / 1e3
    chip = np.interp(places, sensed, running_median(chip - chip.mean(), _MEDIAN_OF))
    offsets = kelvin_per_ratio * np.array([_offset_share(sample) for sample in samples])
    slope, u_slope = _offset_slope(offsets, np.interp(places - _OFFSET_LAG, places, chip)) if offsets.any() else (0, 0)
    usual = np.hypot(_GAIN_DRIFTS[converter] * kelvin_per_ratio, u_slope)
    return ConverterDrift(offsets - slope * (chip - chip[0]), usual * chip)


def _offset_share(sample: Frame) -> float:
    return sample.number("offset") / sample.number("counts") if "offset" in sample.fields else 0.0


def _offset_slope(offsets: np.ndarray, chip: np.ndarray) -> tuple[float, float]:
    """Return the offset's drift in K/K and its uncertainty. Where the chip hardly moves, the datasheet limits both."""
    chip = chip - chip.mean()
    variance = np.var(np.diff(offsets)) / _VARIANCE_OF_STEPS + _LEAST_OFFSET_NOISE**2
    precision = chip @ chip / variance + (_LARGEST_OFFSET_DRIFT / 2) ** -2
    return float(chip @ offsets / variance / precision), float(precision**-0.5)
