"""Texas Instruments ADS1220 (datasheet SBAS501C, tables 14 to 20).

The current leaves AIN3, passes the probe and then the reference resistor on REFP0 and REFN0.
The probe's sense leads are on AIN1 (+) and AIN0 (-).
"""

from machine import SPI
from micropython import const

from bombcore.probe import ZERO_CELSIUS_UK
from bombfw.converter import Converter, ConverterFault

_WRITE_ALL = b"\x43"  # WREG 0100 rrnn: four registers from 0
_WRITE_FIRST = b"\x40"  # register 0 alone
_READ_ALL = b"\x23"  # RREG 0010 rrnn
_READ_DATA = b"\x10\x00\x00\x00"  # RDATA and three bytes

_MUX_AIN1_AIN0 = const(0b0110 << 4)
_MUX_SHORTED = const(0b1110 << 4)  # both inputs to half the supply (section 8.3.12)
_CONTINUOUS_20_SPS = const(0b000_00_1_0_0)
_REFP0_REFN0 = const(0b01 << 6)
_REJECT_50_AND_60_HZ = const(0b01 << 4)
_IDAC1_TO_AIN3 = const(0b100 << 5)

_MUX_REFERENCE_MONITOR = const(0b1100 << 4)  # a quarter of the reference, against the internal 2.048 V (section 8.3.11)
_CONTINUOUS_1000_SPS = const(0b110_00_1_0_0)
_BURN_OUT_SOURCES = const(1)  # 10 µA (section 8.3.10)
# 0.4 V, as in the ADS1262's own alarm. A configuration must give 0.75 V, and an open lead gives next to none.
_LEAST_REFERENCE = const((400 << 23) // (4 * 2048))

_WRITE_SECOND = b"\x44"  # register 1 alone
_TEMPERATURE_SENSOR = const(0b10)  # its result is the upper 14 bits, in steps of 1/32 K from 0 °C (section 8.3.13)
_SLOW_CONVERSION_MS = const(52)  # with an oscillator that is 2 % slow


class Ads1220(Converter):
    """The 24-bit converter, at 20 conversions a second with both mains frequencies rejected."""

    FULL_SCALE = 1 << 23
    PERIOD_US = 49_992  # table 11: 204768 cycles of 4.096 MHz
    RESTART = (b"\x08",)  # START/SYNC also restarts conversions that are going on (section 8.5.3.2)
    HAS_OFFSET = True

    def __init__(self, spi: SPI, select_pin: int, ready_pin: int, gain_code: int, current_code: int) -> None:
        super().__init__(spi, select_pin, ready_pin)
        registers = (
            _MUX_AIN1_AIN0 | gain_code << 1,
            _CONTINUOUS_20_SPS,
            _REFP0_REFN0 | _REJECT_50_AND_60_HZ | current_code,
            _IDAC1_TO_AIN3,
        )
        self._blocks = ((_WRITE_ALL, _READ_ALL, bytes(registers)),)
        self._inputs = [_WRITE_FIRST + bytes((mux | gain_code << 1,)) for mux in (_MUX_AIN1_AIN0, _MUX_SHORTED)]
        self._answer = bytearray(len(_READ_DATA))
        sources = bytes((_REFP0_REFN0 | current_code, _IDAC1_TO_AIN3))  # the mains filter is for 20 SPS alone
        self._monitor = _WRITE_ALL + bytes((_MUX_REFERENCE_MONITOR, _CONTINUOUS_1000_SPS)) + sources
        self._plain = _WRITE_ALL + bytes((_MUX_AIN1_AIN0, _CONTINUOUS_1000_SPS)) + sources
        self._tested = _WRITE_ALL + bytes((_MUX_AIN1_AIN0, _CONTINUOUS_1000_SPS | _BURN_OUT_SOURCES)) + sources

    def read(self) -> int:
        """The newest conversion, in counts."""
        answer = self._answer
        self._exchange(_READ_DATA, answer)
        counts = answer[1] << 16 | answer[2] << 8 | answer[3]
        return counts - (1 << 24) if answer[1] & 0x80 else counts

    def short_inputs(self, shorted: bool) -> None:
        """Switch the inputs, which restarts the conversion. The current flows on, so the probe stays as warm."""
        self._send(self._inputs[shorted])

    def _convert_chip_mk(self) -> int:
        registers = _WRITE_SECOND + bytes((_CONTINUOUS_20_SPS | _TEMPERATURE_SENSOR,))
        return (self._convert_with(registers, _SLOW_CONVERSION_MS) >> 10) * 1000 // 32 + ZERO_CELSIUS_UK // 1000

    def _check_reference(self) -> None:
        if self._convert_with(self._monitor) < _LEAST_REFERENCE:
            raise ConverterFault("open", "no reference voltage: a current lead is open")
