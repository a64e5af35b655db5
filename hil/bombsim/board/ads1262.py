"""An ADS1262, register by register (TI SBAS661B).

Current from AINCOM, sense on AIN0 (+) and AIN1 (-), reference resistor on AIN4 (+) and AIN5 (-).
"""

from bombsim.board.frontend import SENSOR_VOLTS_A_KELVIN, Frontend

# Table 38, from ID to GPIODAT.
_AT_RESET = b"\x03\x11\x05\x00\x80\x04\x01\x00\x00\x00\x00\x00\x40\xbb\x00\x00\x00\x00\x00\x00\x00"
_MICROAMPERES = (0, 50, 100, 250, 500, 750, 1000, 1500, 2000, 2500, 3000, 0, 0, 0, 0, 0)  # table 49
# Table 1, 20 SPS with the FIR filter, by gain. Chopping averages pairs, which a mean of many cannot gain from.
_NOISE_MICROVOLTS = (0.393, 0.191, 0.104, 0.057, 0.039, 0.030)
_QUICK_NOISE_VOLTS = 2.451e-6  # table 1, 1200 SPS with the sinc1 filter, at gain 1
_RATES = (2.5, 5, 10, 16.6, 20, 50, 60, 100, 400, 1200, 2400, 4800, 7200, 14400, 19200, 38400)  # table 44
_RESTART_US = 2220  # table 17: what the FIR filter needs beyond a period
_RESTARTING = (3, 4, 5, 6, 13, 14, 15)  # table 38: a write to one of these registers restarts the conversion
_BIAS_MICROAMPERES = (0, 0.5, 2, 10, 50, 200)  # table 43
_LOW_REFERENCE_VOLTS = 0.4  # section 9.3.8.4


class SimulatedAds1262(Frontend):
    """The ADS1262, whose status byte tells of a low reference, and of an amplifier out of range."""

    DRIFTS = ((0.5e-6, 1e-9), (4e-6, 5e-9))  # section 7.5, with chopping
    _registers = _AT_RESET
    _alarms = 0

    def _obey(self, command: bytes, now_us: int) -> bytes:
        code, registers = command[0], self._registers
        if code >> 1 == 9:  # RDATA1
            return b"\x00" + self._data(now_us)
        if code >> 5 == 1:  # RREG
            return b"\x00\x00" + registers[code & 31 : (code & 31) + command[1] + 1]
        if code >> 5 == 2:  # WREG
            first, count = code & 31, command[1] + 1
            self._registers = registers[:first] + command[2 : 2 + count] + registers[first + count :]
            if self._converting and any(first <= address < first + count for address in _RESTARTING):
                self._start(now_us)
        elif code >> 1 == 3:  # RESET
            self._registers = _AT_RESET
            self._converting = False
        elif code >> 1 == 5:  # STOP1
            self._converting = False
        elif code >> 1 == 4 and not self._converting:  # START1; a restart needs STOP1 first (section 9.4.1.1)
            self._start(now_us)
        return b""

    def _start(self, now_us: int) -> None:
        chopped = self._registers[3] >> 4 & 1
        self._begin(now_us, 1e6 / _RATES[self._registers[5] & 15] + chopped * _RESTART_US, chopped)

    def _data(self, now_us: int) -> bytes:
        fresh = self._fresh(now_us)
        if fresh:
            self._convert()
            self._converting = not self._registers[3] & 0x40
        data = (self._counts & 0xFFFFFFFF).to_bytes(4, "big")
        power, interface = self._registers[1], self._registers[2]
        status = bytes((fresh << 6 | self._alarms | power >> 4 & 1,)) if interface & 4 else b""
        return status + data + (bytes(((sum(data) + 0x9B) & 0xFF,)) if interface & 3 == 1 else b"")

    def _convert(self) -> None:
        registers = self._registers
        gain_code = 0 if registers[5] & 0x80 else registers[5] >> 4 & 7
        sign = 1 if registers[6] == 0x01 else -1 if registers[6] == 0x10 else 0
        microamperes = 0
        for shift in (0, 4):
            if registers[13] >> shift & 15 == 10 and registers[1] & 1:
                microamperes += _MICROAMPERES[registers[14] >> shift & 15]
        amperes = microamperes * 1e-6
        if registers[15] == 0x1B and registers[4] == 0x80:  # the reference resistor, and the FIR filter
            ratio = self._ratio(amperes, _NOISE_MICROVOLTS[gain_code] * 1e-6) * (1 << gain_code)
        elif registers[15] == 0x1B and registers[4] < len(_BIAS_MICROAMPERES) and not registers[3]:  # sinc1, unchopped
            ratio = self._quick_ratio(amperes, _BIAS_MICROAMPERES[registers[4]] * 1e-6) * (1 << gain_code)
        elif registers[3:7] == b"\x00\x00\x09\xbb" and not registers[15] and registers[1] & 1:
            # The temperature sensor, unchopped and at gain 1, against the internal 2.5 V (section 9.3.4).
            sign, ratio = 1, (0.1224 + SENSOR_VOLTS_A_KELVIN * (self._sensed_celsius(_QUICK_NOISE_VOLTS) - 25)) / 2.5
        else:
            ratio = 0.123
        self._alarms = 0x10 * (self._reference_volts(amperes) < _LOW_REFERENCE_VOLTS) | 0x02 * (ratio > 1.05)
        self._counts = max(-0x80000000, min(0x7FFFFFFF, round(sign * ratio * 0x80000000)))
