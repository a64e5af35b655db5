"""The analogue side that both chips share: a Pt100 and a reference resistor in one current loop.

It behaves as `hil/circuits/probe.cir` does. In particular a broken lead need not drive the converter to full scale.
"""

from bombsim.board.noise import Noise, Wander

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_REFERENCE_OHMS = 2000.0
_BOARD_WANDER = 0.2  # K, which moves the chip's gain and offset
_CHIP_CELSIUS = 27.31  # about which it wanders
SENSOR_VOLTS_A_KELVIN = 420e-6  # of the ADS1262's own temperature sensor (SBAS661B, section 9.3.4)
_SPIKE_VOLTS = 0.002
_RELAY_VOLTS = 2e-6  # in a conversion during which a jacket's relay switches: too little to be seen as a spike
_BIAS_OHMS = 10e6  # the first circuit's, from the lower sense lead to ground: it is in parallel with the reference
_FILTER_OHMS, _FILTER_FARADS = 2000.0, 105e-9  # both sense leads' resistors, and what lies across the inputs
_LEAK_AMPERES = 0.5e-6  # what still flows with a current lead open, as through the first circuit's upper 10 MΩ


class Frontend:
    """A fixed error of gain or offset is left out: calibrating the probe in place removes it."""

    # Each chip gives its datasheet's typical figures, and then its limits: gain drift in 1/K, offset drift in V/K.
    DRIFTS = ((0.0, 0.0), (0.0, 0.0))

    def __init__(self, celsius: "Callable[[int], float]", r0: float, noisy: bool, biased: bool) -> None:
        """Take the probe's temperature as a function of the time in µs. `biased` fits the first circuit's two 10 MΩ."""
        self.fault = ""  # open (a current lead), open-sense, short, spikes, or the bus stuck: low or high
        self.switched_us = -1
        self.drifts_at_limits = False
        self._biased = biased
        self._reference_ohms = 1 / (1 / _REFERENCE_OHMS + biased / _BIAS_OHMS)
        self._ohms = r0  # as last seen through whole sense leads
        self._celsius = celsius
        self._r0 = r0
        self._noisy = float(noisy)
        self._converting = False
        self._first_us = self._period_us = self._read = self._counts = 0
        self.reseed(0, 0)

    def reseed(self, seed: int, now_us: int) -> None:
        """Draw the noise, the oscillator's error and the board's warming afresh, as for a new day."""
        self._noise = Noise(seed)
        self._wander = Wander(self._noise, _BOARD_WANDER * self._noisy)
        self._epoch_us = now_us
        self._slow = 1 + 0.02 * (self._noise.uniform() - 0.5)  # the oscillator, within its typical 1 %
        self._warmer = 0.0

    def not_ready(self, now_us: int) -> int:
        """The level of the DRDY pin."""
        return int(not self._converting or now_us < self._first_us + self._read * self._period_us)

    def exchange(self, command: bytes, now_us: int) -> bytes:
        """Answer one transfer, from chip select low to high."""
        if self.fault in ("low", "high"):
            return (b"\x00" if self.fault == "low" else b"\xff") * len(command)
        answer = self._obey(command, now_us)
        return answer + bytes(len(command) - len(answer))

    def _obey(self, command: bytes, now_us: int) -> bytes:
        raise NotImplementedError

    def _begin(self, now_us: int, period_us: float, withheld: int = 0) -> None:
        self._converting = True
        self._period_us = int(period_us * self._slow)
        self._first_us = now_us + (1 + withheld) * self._period_us
        self._read = 0
        self._warmer = self._wander.at((now_us - self._epoch_us) / 1e6)

    def _fresh(self, now_us: int) -> bool:
        """Return whether a conversion has ended since the last read. It counts as read now."""
        if self.not_ready(now_us):
            return False
        self._read = (now_us - self._first_us) // self._period_us + 1
        return True

    def _ratio(self, amperes: float, noise_volts: float) -> float:
        """The input over the reference voltage, for the newest conversion."""
        amperes = self._flowing(amperes)
        if self.fault != "open-sense":  # then the filter's capacitor holds the last voltage
            t = self._celsius(self._first_us + (2 * self._read - 3) * self._period_us // 2)
            self._ohms = 0.05 if self.fault == "short" else self._r0 * (1 + t * (3.9083e-3 - 5.775e-7 * t))  # IEC 60751
        elif self._biased:
            return 1.0
        ended_us = self._first_us + (self._read - 1) * self._period_us
        picked_up = _RELAY_VOLTS * (ended_us - self._period_us <= self.switched_us < ended_us)
        return self._amplified(amperes * self._ohms + picked_up, noise_volts) / (amperes * self._reference_ohms)

    def _amplified(self, volts: float, noise_volts: float) -> float:
        """The input as the amplifier passes it on. Gain and offset drift the same way, which is the worse case."""
        gain_drift, offset_drift = self.DRIFTS[self.drifts_at_limits]
        volts += offset_drift * self._warmer + self._noisy * noise_volts * self._noise.gauss()
        if self.fault == "spikes" and self._read % 23 == 7:
            volts += _SPIKE_VOLTS
        return volts * (1 + gain_drift * self._warmer)

    def _sensed_celsius(self, noise_volts: float) -> float:
        """Return what the chip's own temperature sensor shows."""
        return _CHIP_CELSIUS + self._warmer + self._noisy * noise_volts / SENSOR_VOLTS_A_KELVIN * self._noise.gauss()

    def _quick_ratio(self, amperes: float, test_amperes: float) -> float:
        """Return the ratio of a conversion at a high rate, with a test current in the sense leads since its start."""
        if self.fault == "open-sense":
            step = test_amperes * self._read * self._period_us / 1e6 / _FILTER_FARADS
        else:
            step = test_amperes * (_FILTER_OHMS + self._ohms)
        return (self._flowing(amperes) * self._ohms + step) / self._reference_volts(amperes)

    def _reference_volts(self, amperes: float) -> float:
        return self._flowing(amperes) * self._reference_ohms

    def _flowing(self, amperes: float) -> float:
        return _LEAK_AMPERES if self.fault == "open" or not amperes else amperes
