"""A converter's drift, taken out by the temperature of its chip."""

import numpy as np
import pytest
from scipy.signal import lfilter

from bombcal.curves.curve import Curve, GivenPeriods
from bombcal.curves.rise import corrected_rise
from bombcal.records.converter_drift import converter_drift
from bombcore.frames import Frame

SECONDS, FIRE, RISE = np.arange(10, 1550, 10.0), 515.0, 2.6
KELVIN_PER_RATIO, COUNTS = 280.0, 10**9
CHIP = 0.2 * np.sin(SECONDS / 130 + 2)


def samples(chip=CHIP, offsets=0 * CHIP):
    fields = zip(np.round(1e3 * (300 + chip)), np.round(offsets / KELVIN_PER_RATIO * COUNTS), strict=True)
    return [Frame(1, "sample", {"counts": COUNTS, "chip_mk": int(mk), "offset": int(offset)}) for mk, offset in fields]


def rise_with(drift, shape):
    since = np.maximum(SECONDS - FIRE, 0)
    kelvin = 296 + 1e-5 * SECONDS + RISE * (1 - (np.exp(-since / 20) + np.exp(-since / 60)) / 2)
    kelvin += drift + np.random.default_rng(1).normal(0, 20e-6, len(SECONDS))
    return corrected_rise(Curve(SECONDS, kelvin, periods=GivenPeriods(fire=FIRE), converter_drift=shape))


@pytest.mark.parametrize("sign", [1, -1])
def test_a_gain_that_drifts_at_the_datasheets_limit_leaves_the_rise_true(sign):
    drift = sign * 4e-6 * KELVIN_PER_RATIO * CHIP
    found = rise_with(drift, converter_drift(samples(), "ads1262", KELVIN_PER_RATIO).remaining)
    assert (found.rise, found.warnings) == (pytest.approx(RISE, rel=3e-5), ())
    assert rise_with(drift, None).rise != pytest.approx(RISE, rel=1e-4)


def test_the_line_through_the_offsets_has_less_noise_than_the_boards_running_mean():
    true = 0.5e-3 * (CHIP - CHIP[0])
    measured = lfilter([0.25], [1, -0.75], true + np.random.default_rng(2).normal(0, 200e-6, len(CHIP)))
    drift = converter_drift(samples(offsets=measured), "ads1220", KELVIN_PER_RATIO)
    assert np.std(true - measured + drift.correction) < np.std(true - measured) / 2


def test_a_spike_or_a_gap_in_the_chips_temperature_does_no_harm():
    spoilt = samples(CHIP + 50 * (SECONDS == 700))
    del spoilt[30].fields["chip_mk"]
    found, clean = (converter_drift(each, "ads1262", KELVIN_PER_RATIO).remaining for each in (spoilt, samples()))
    assert np.std(found - clean) < 0.05 * np.std(clean)
    assert converter_drift([Frame(1, "sample", {"counts": COUNTS})] * 100, "ads1262", KELVIN_PER_RATIO) is None
