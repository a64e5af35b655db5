"""The base of both converters' drivers: the bus, registers that are written and read back, and the check of the leads.

A broken lead does not show reliably in a conversion. Without current, input and reference are both near zero and their
ratio may be anything; an open sense lead leaves its filter capacitor holding the last voltage. So after each window the
reference is measured, and a test current of 10 µA is sent through the sense leads (Texas Instruments, SBAA483).
"""

import time
from binascii import hexlify

from machine import SPI, Pin
from micropython import const

_RESET = b"\x06"
_QUICK_MS = const(3)  # for a conversion at the checks' rate of 1000 a second or more
# The test current moves an open sense lead's 100 nF by about 1 V in this time, and a sound one by 0.02 V.
_TEST_CURRENT_MS = const(12)
_OPEN_STEP = const(8)  # so a step of more than an eighth of the reference, which is 0.1 to 0.5 V, is an open lead


class ConverterFault(Exception):
    """A fault of the converter or its leads. Its arguments are the fault's name (bus or open) and a sentence."""


class Converter:
    """One chip on the SPI bus. `not_ready` reads its DRDY pin, and a driver gives its registers and `read`."""

    FULL_SCALE = 0
    PERIOD_US = 0
    WITHHELD = 0  # conversions after a start that give no result
    RESTART: "tuple[bytes, ...]" = ()  # the commands that begin conversions afresh
    HAS_OFFSET = False  # whether its offset drifts enough to be measured; a chopped converter's does not

    def __init__(self, spi: SPI, select_pin: int, ready_pin: int) -> None:
        self._spi = spi
        self._select = Pin(select_pin, Pin.OUT, value=1)
        self.not_ready = Pin(ready_pin, Pin.IN, Pin.PULL_UP).value
        # (write command, read command, contents) for each block of registers
        self._blocks: tuple[tuple[bytes, bytes, bytes], ...] = ()
        # The writes for quick conversions of the probe at gain 1, without the test current and with it
        self._plain = self._tested = b""

    def start(self) -> None:
        """Begin conversions afresh. They go on between samples, so the probe's self-heating is steady."""
        try:
            self.verify()
        except ConverterFault:
            self._send(_RESET)
            time.sleep_ms(1)
            self._configure()
            self.verify()
        self._restart()

    def check_leads(self) -> None:
        """Raise ConverterFault if any of the probe's four leads is open. It takes under 20 ms."""
        try:
            self._check_reference()
            plain = self._convert_with(self._plain)
            if self._convert_with(self._tested, _TEST_CURRENT_MS) - plain > self.FULL_SCALE // _OPEN_STEP:
                raise ConverterFault("open", "the test current does not pass: a sense lead is open")
        finally:
            self._configure()

    def chip_mk(self) -> int:
        """Read the chip's own temperature in mK, with which its gain drifts; 0 if that fails. It takes under 60 ms."""
        try:
            return self._convert_chip_mk()
        except ConverterFault:
            return 0  # the sample is good without it
        finally:
            self._configure()

    def verify(self) -> None:
        """Raise ConverterFault, with the likely cause, unless the registers hold what was written."""
        for _, read, expected in self._blocks:
            found = bytes(self._send(read + bytes(len(expected)))[len(read) :])
            if found != expected:
                if not any(found):
                    likely = "no supply, or MISO open"
                elif min(found) == 0xFF:
                    likely = "chip select or clock open"
                else:
                    likely = "the wrong chip, or noise on the bus"
                wrote, got = hexlify(expected).decode(), hexlify(found).decode()
                raise ConverterFault("bus", f"registers should read {wrote} and read {got}: {likely}")

    def read(self) -> int:
        """The newest conversion, in counts."""
        raise NotImplementedError

    def short_inputs(self, shorted: bool) -> None:
        """Convert the offset in place of the probe, or the probe again. Only for a chip with HAS_OFFSET."""
        raise NotImplementedError

    def _convert_chip_mk(self) -> int:
        raise NotImplementedError

    def _check_reference(self) -> None:
        """Check the reference voltage, on a chip that does not watch its reference in every conversion."""

    def _convert_with(self, registers: bytes, wait_ms: int = _QUICK_MS) -> int:
        self._send(registers)
        self._restart()
        time.sleep_ms(wait_ms)
        return self.read()

    def _configure(self) -> None:
        for write, _, contents in self._blocks:
            self._send(write + contents)

    def _restart(self) -> None:
        for command in self.RESTART:
            self._send(command)

    def _send(self, command: bytes) -> bytearray:
        answer = bytearray(len(command))
        self._exchange(command, answer)
        return answer

    def _exchange(self, command: bytes, answer: bytearray) -> None:
        self._select.value(0)
        self._spi.write_readinto(command, answer)
        self._select.value(1)
