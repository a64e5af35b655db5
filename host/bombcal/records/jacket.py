"""A controlled jacket in a run's records: why it went off, and the correction for its lag behind the bucket."""

from dataclasses import dataclass

import numpy as np

from bombcal.curves.curve import Curve, running_integral

# Of the correction. The cooling constant is fitted to 3 %, and differs by about as much from one loading to the next.
_U_COOLING_CONSTANT = 0.05
_U_PROBE_DELAY = 1.0  # s: what tuning leaves of it with the noisier converter
_FAULTS = {
    "": "it was switched off",
    "probe": "a probe that it relies on gave a faulty sample",
    "over-temperature": "the jacket reached its temperature limit",
    "not-warming": (
        "the jacket does not warm as its power says. Check that its probe is in the water, that it is full and "
        "pumped, and the heater with its relay, contactor and cut-out"
    ),
    "self-warming": (
        "the jacket warms by more than its power says. The heater's relay may be stuck, the jacket short of water, or "
        "a lead of its probe broken"
    ),
}


def why_jacket_is_off(fault: str) -> str:
    """A clause for the board's name of a fault, or for none."""
    return _FAULTS.get(fault, fault)


@dataclass(frozen=True, eq=False)
class LagCorrection:
    """The heat that an adiabatic bucket has lost to its lagging jacket since the firing, in K at each reading.

    The last of these is what the correction adds to the rise, and `u` is its standard uncertainty.
    """

    lost: np.ndarray
    u: float


def lag_correction(curve: Curve, fire: float, cooling_constant: float, probe_delay: float) -> LagCorrection:
    """Compute the loss by Newton's law. The jacket's probe is `probe_delay` seconds slower than the bucket's."""
    assert curve.jacket is not None
    behind, before = curve.kelvin - curve.jacket, curve.seconds < fire
    # The usual difference before the firing is that of the two probes, and is part of the drift in any case.
    usual = np.median(behind[before]) if before.any() else 0.0
    integral = running_integral(curve.seconds, behind - usual) - probe_delay * curve.jacket
    lost = cooling_constant * (integral - np.interp(fire, curve.seconds, integral))
    of_probes = cooling_constant * _U_PROBE_DELAY * float(np.ptp(curve.kelvin))
    return LagCorrection(lost, float(np.hypot(_U_COOLING_CONSTANT * lost[-1], of_probes)))
