"""An ADS1220, register by register (TI SBAS501C).

It is wired as its datasheet's four-wire example: current from AIN3, sense on AIN1 (+) and AIN0 (-).
"""

from bombsim.board.frontend import Frontend

_MICROAMPERES = (0, 10, 50, 100, 250, 500, 1000, 1500)  # table 19
_NOISE_MICROVOLTS = (3.71, 1.54, 1.15, 0.80, 0.35, 0.23, 0.10, 0.09)  # table 1, 20 SPS, by gain
_CYCLES = (204_768, 91_120, 46_128, 23_664, 12_464, 6896, 4144, 4144)  # table 11, of 4.096 MHz
_OFFSET_MATCH_VOLTS = 20e-6  # section 6.5: the offset of one pair of inputs is not that of another
_HUM_VOLTS = 20e-6  # what mains pick-up adds when the filter is off


class SimulatedAds1220(Frontend):
    """The ADS1220, which has no alarm: with a lead open it converts whatever its inputs hold."""

    DRIFTS = ((1e-6, 0.08e-6), (4e-6, 0.3e-6))  # section 6.5
    _registers = bytes(4)

    @property
    def is_measuring(self) -> bool:
        """Return whether it is set to its slowest rate, at which the probe is read, and not to its own sensor."""
        return not self._registers[1] & 0xE2

    def _obey(self, command: bytes, now_us: int) -> bytes:
        code = command[0]
        if code >> 4 == 1:  # RDATA
            if self._fresh(now_us):
                self._counts = self._convert()
                self._converting = bool(self._registers[1] & 4)
            return (self._counts & 0xFFFFFF).to_bytes(4, "big")
        first, count = code >> 2 & 3, (code & 3) + 1
        if code >> 4 == 2:  # RREG
            return b"\x00" + self._registers[first : first + count]
        if code >> 4 == 4:  # WREG
            self._registers = (self._registers[:first] + command[1 : 1 + count] + self._registers[first + count :])[:4]
            if self._converting:  # any write restarts the conversion (section 8.4.2.2)
                self._begin(now_us, _CYCLES[self._registers[1] >> 5] / 4.096)
        elif code >> 1 == 3:  # RESET
            self._registers = bytes(4)
            self._converting = False
        elif code >> 1 == 1:  # POWERDOWN
            self._converting = False
        elif code >> 1 == 4:  # START/SYNC
            self._begin(now_us, _CYCLES[self._registers[1] >> 5] / 4.096)
        return b""

    def _convert(self) -> int:
        inputs, mode, sources, routing = self._registers
        mux, gain_code = inputs >> 4, inputs >> 1 & 7
        sign = 1 if mux == 6 else -1 if mux == 0 else 0
        feeding = (routing >> 5 == 4) + (routing >> 2 & 7 == 4)
        amperes = feeding * _MICROAMPERES[sources & 7] * 1e-6
        if mode & 2:  # the temperature sensor (section 8.3.13). No noise is given, so it has that of an input at gain 1
            noise_volts = _NOISE_MICROVOLTS[0] * 1e-6 * (_CYCLES[0] / _CYCLES[mode >> 5]) ** 0.5
            return round(32 * self._sensed_celsius(noise_volts)) << 10
        if sources >> 6 != 1:  # another reference
            return 0x123456
        if mux == 12:  # a quarter of the reference, against the internal one (section 8.3.11)
            return round(self._reference_volts(amperes) / 4 / 2.048 * 0x800000)
        noise_volts = _NOISE_MICROVOLTS[gain_code] * 1e-6 if sources & 0x30 else _HUM_VOLTS
        if mux == 14:  # both inputs at half the supply (section 8.3.12)
            sign, ratio = 1, self._amplified(_OFFSET_MATCH_VOLTS, noise_volts) / self._reference_volts(amperes)
        elif mode & 0xF9:  # a high rate, or the burn-out sources (section 8.3.10)
            ratio = self._quick_ratio(amperes, 10e-6 * (mode & 1))
        else:
            ratio = self._ratio(amperes, noise_volts)
        return max(-0x800000, min(0x7FFFFF, round(sign * ratio * (0x800000 << gain_code))))
