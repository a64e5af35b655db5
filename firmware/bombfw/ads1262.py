"""Texas Instruments ADS1262 and ADS1263 (datasheet SBAS661B, tables 22, 37 and 40 to 50).

The current leaves AINCOM, passes the probe and then the reference resistor on AIN4 (+) and AIN5 (-).
The probe's sense leads are on AIN0 (+) and AIN1 (-). START is tied low and RESET high.
"""

from machine import SPI
from micropython import const

from bombcore.probe import ZERO_CELSIUS_UK
from bombfw.converter import Converter, ConverterFault

_WRITE = const(0x40)
_READ = const(0x20)
_READ_DATA = b"\x12\x00\x00\x00\x00\x00\x00"  # RDATA1, status, four bytes, checksum
_POWER = const(0x01)  # followed by INTERFACE, MODE0, MODE1, MODE2 and INPMUX
_MODE0 = const(0x03)
_IDACMUX = const(0x0D)  # followed by IDACMAG and REFMUX

_INTERNAL_REFERENCE_ON = const(0x01)  # the current sources need it; this also clears the reset flag
_STATUS_AND_CHECKSUM = const(0b1_01)
_CONTINUOUS_CHOPPED = const(0b0_0_01_0000)  # chopping cuts the offset drift from 12 to 1 nV/K at gain 16
_FIR_FILTER = const(0b100 << 5)
_RATE_20_SPS = const(0b0100)
_INPUT_AIN0_AIN1 = const(0x01)
_IDAC1_TO_AINCOM = const(0xBA)  # and IDAC2 to nothing
_REFERENCE_AIN4_AIN5 = const(0b011_011)

_CONTINUOUS = const(0)  # without chopping, which would swap the test current's direction at every conversion
_SINC1_FILTER = const(0)
_SENSOR_BIAS_10_UA = const(0b011)  # section 9.3.3
_RATE_1200_SPS = const(0b1001)

_REFMUX = const(0x0F)
_REFERENCE_INTERNAL, _INTERNAL_REFERENCE_NV = 0, 2_500_000_000
_INPUT_TEMPERATURE_SENSOR = const(0xBB)  # at gain 1, without chopping (section 9.3.4)
_SENSOR_NV_AT_25_CELSIUS, _SENSOR_NV_A_MK = 122_400_000, 420  # equation 9

_NEW_DATA = const(0x40)
_LOW_REFERENCE = const(0x10)
_AMPLIFIER_ALARMS = const(0x0E)
_WAS_RESET = const(0x01)
_CHECKSUM_OFFSET = const(0x9B)


class Ads1262(Converter):
    """The 32-bit converter, chopped, at 20 conversions a second. Each comes with alarms and a checksum."""

    FULL_SCALE = 1 << 31
    PERIOD_US = 52_220  # table 17 and equation 21
    WITHHELD = 1
    RESTART = (b"\x0a", b"\x08")  # STOP1 and START1: START1 alone does not restart a running chip (section 9.4.1.1)

    def __init__(self, spi: SPI, select_pin: int, ready_pin: int, gain_code: int, current_code: int) -> None:
        super().__init__(spi, select_pin, ready_pin)
        modes = (
            _INTERNAL_REFERENCE_ON,
            _STATUS_AND_CHECKSUM,
            _CONTINUOUS_CHOPPED,
            _FIR_FILTER,
            gain_code << 4 | _RATE_20_SPS,
            _INPUT_AIN0_AIN1,
        )
        excitation = (_IDAC1_TO_AINCOM, current_code, _REFERENCE_AIN4_AIN5)
        self._blocks = (_block(_POWER, bytes(modes)), _block(_IDACMUX, bytes(excitation)))
        self._answer = bytearray(len(_READ_DATA))
        write = bytes((_WRITE | _MODE0, 2))  # three registers
        self._plain = write + bytes((_CONTINUOUS, _SINC1_FILTER, _RATE_1200_SPS))
        self._tested = write + bytes((_CONTINUOUS, _SINC1_FILTER | _SENSOR_BIAS_10_UA, _RATE_1200_SPS))

    def read(self) -> int:
        """The newest conversion, in counts. Raises ConverterFault for a wrong checksum or an alarm."""
        answer = self._answer
        self._exchange(_READ_DATA, answer)
        _, status, high, upper, lower, low, checksum = answer
        if (high + upper + lower + low + _CHECKSUM_OFFSET) & 0xFF != checksum:
            raise ConverterFault("bus", "wrong checksum: noise on the bus, or MISO open")
        if status & _WAS_RESET or not status & _NEW_DATA:
            raise ConverterFault("bus", "the converter was reset or gave no new data")
        if status & _LOW_REFERENCE:
            raise ConverterFault("open", "no reference voltage: a current lead is open")
        if status & _AMPLIFIER_ALARMS:
            raise ConverterFault("open", "the amplifier is out of range: a sense lead is open")
        counts = high << 24 | upper << 16 | lower << 8 | low
        return counts - (1 << 32) if high & 0x80 else counts

    def _convert_chip_mk(self) -> int:
        self._send(bytes((_WRITE | _REFMUX, 0, _REFERENCE_INTERNAL)))
        modes = (_WRITE | _MODE0, 3, _CONTINUOUS, _SINC1_FILTER, _RATE_1200_SPS, _INPUT_TEMPERATURE_SENSOR)
        nanovolts = self._convert_with(bytes(modes)) * _INTERNAL_REFERENCE_NV // self.FULL_SCALE
        return (nanovolts - _SENSOR_NV_AT_25_CELSIUS) // _SENSOR_NV_A_MK + 25_000 + ZERO_CELSIUS_UK // 1000


def _block(address: int, contents: bytes) -> "tuple[bytes, bytes, bytes]":
    count = len(contents) - 1
    return bytes((_WRITE | address, count)), bytes((_READ | address, count)), contents
