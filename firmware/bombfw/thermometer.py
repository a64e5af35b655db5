"""One probe on one converter: the conversions of a window become a reading or a named fault."""

from array import array

from micropython import const

from bombcore.fixed import divide, square_root
from bombcore.probe import Polynomial, resistance_nohm
from bombcore.settings import LIMITS
from bombfw.converter import Converter, ConverterFault
from bombfw.offset import SUBCOUNTS, OffsetDrift

# A conversion this far from its window's line is a spike, unless the window is itself that noisy or steep.
_SPIKE_UK = const(8000)
# Conversions of the offset between two windows. The most take about as long as the usual gap.
_FEWEST_SHORTED, _MOST_SHORTED = 8, 56
_CONVERSIONS_A_SECOND = const(20)  # as many go into a live reading, and live readings wait no longer for the offset


class Reading:
    """The mean of one window. With a fault (open, short, range, bus or spikes) it has no temperature."""

    def __init__(self, fault: str = "", detail: str = "") -> None:
        self.fault = fault
        self.detail = detail
        self.counts = self.conversions = self.spikes = self.offset = self.nohm = self.uk = self.scatter_uk = 0
        self.chip_mk = 0

    def fields(self, prefix: str = "") -> "dict[str, int | str]":
        """Return the reading's fields of a sample record, with `prefix` before each name."""
        if self.fault:
            return {prefix + "fault": self.fault}
        fields: dict[str, int | str] = {
            prefix + "counts": self.counts,
            prefix + "n": self.conversions,
            prefix + "uk": self.uk,
        }
        if self.offset:
            fields[prefix + "offset"] = self.offset
        if self.spikes:
            fields[prefix + "spikes"] = self.spikes
        if self.chip_mk:
            fields[prefix + "chip_mk"] = self.chip_mk
        return fields


class Thermometer:
    """Gathers a window's conversions in a buffer that is taken once, and judges them when it closes.

    While `is_live`, it also converts between the windows, for the quick readings of the jacket's control. With
    `reads_chip`, each reading has the converter's own temperature, by which the host takes its drift out.
    """

    def __init__(self, converter: Converter, gain: int, reference_uohm: int, polynomial: Polynomial) -> None:
        self.converter = converter
        self.counts_per_reference = gain * converter.FULL_SCALE
        self._reference_uohm = reference_uohm
        self._polynomial = polynomial
        self._spike_counts = max(4, self._counts(polynomial.span_nohm(_SPIKE_UK)))
        self._buffer = array("i", bytes(4 * self._conversions_in(LIMITS["window_ms"][2])))
        self._wanted = self._taken = 0
        self._trouble: ConverterFault | None = None
        self._offset = OffsetDrift(self._spike_counts)
        self._shorted = array("i", bytes(4 * _MOST_SHORTED * converter.HAS_OFFSET))
        self._shorted_taken = 0
        self._is_shorted = self.is_live = self.reads_chip = False
        self._live: list[int] = []

    def forget_offset(self) -> None:
        """Follow the offset's drift afresh, so that a run owes nothing to the wait before it."""
        self._offset = OffsetDrift(self._spike_counts)
        self._shorted_taken = 0
        self._short(False)

    def open_window(self, window_ms: int) -> None:
        """Restart the converter, for as many conversions as fit the window."""
        self._taken = 0
        self._trouble = None
        self._short(False)
        try:
            self.converter.start()
            self._wanted = self._conversions_in(window_ms)
        except ConverterFault as trouble:
            self._trouble = trouble
            self._wanted = 0

    def collect(self) -> bool:
        """Take a conversion if one is waiting. True once the window is full."""
        if self._taken < self._wanted and not self.converter.not_ready():
            try:
                self._buffer[self._taken] = self._read()
            except ConverterFault as trouble:
                # A lone bad conversion leaves with the spikes; a window of them reads as the fault.
                self._trouble = trouble
                self._buffer[self._taken] = 0
            self._taken += 1
        return self._taken == self._wanted

    def collect_between(self) -> None:
        """Take a waiting conversion between windows: of the shorted inputs, and then for live readings."""
        if not (self._is_shorted or self.is_live) or self.converter.not_ready():
            return
        if self._is_shorted:
            self._shorted[self._shorted_taken] = self.converter.read()
            self._shorted_taken += 1
            self._short(self._shorted_taken < (_CONVERSIONS_A_SECOND if self.is_live else _MOST_SHORTED))
            return
        try:
            self._read()
        except ConverterFault:
            pass  # there is then no live reading, and the next window names the fault

    def live_uk(self) -> int:
        """The median of the conversions since the last call, which a relay's spikes cannot move; 0 if there is none."""
        counts, self._live = self._live, []
        nohm = self._nohm(_median(counts), 1) if 4 * len(counts) >= _CONVERSIONS_A_SECOND else 0
        return self._polynomial.temperature_uk(nohm) if self._polynomial.covers(nohm) else 0

    def _read(self) -> int:
        counts = self.converter.read()
        if self.is_live and len(self._live) < _CONVERSIONS_A_SECOND:
            self._live.append(counts - self._offset.drift // SUBCOUNTS)
        return counts

    def close_window(self) -> Reading:
        """Check the converter and the leads, and give the mean of the conversions without their spikes."""
        reading = self._judge_window()
        if self.reads_chip and not reading.fault:
            reading.chip_mk = self.converter.chip_mk()
        self._shorted_taken = 0
        self._short(self.converter.HAS_OFFSET and not reading.fault)
        return reading

    def _short(self, shorted: bool) -> None:
        if shorted != self._is_shorted:
            self._is_shorted = shorted
            self.converter.short_inputs(shorted)

    def _offset_in(self, conversions: int) -> int:
        """Take in the offset measured before this window, and return its drift's sum in so many conversions."""
        if self._shorted_taken >= _FEWEST_SHORTED:
            counts = list(self._shorted[: self._shorted_taken])
            spikes = _find_spikes(counts, self._spike_counts)[0]
            self._offset.add(sum(counts) - sum(counts[i] for i in spikes), len(counts) - len(spikes))
        return divide(self._offset.drift * conversions, SUBCOUNTS)

    def _judge_window(self) -> Reading:
        try:
            self.converter.verify()
            if not self._wanted or 4 * self._taken < 3 * self._wanted:
                return self._troubled("bus", f"{self._taken} of {self._wanted} conversions came: is DRDY open?")
            self.converter.check_leads()
        except ConverterFault as trouble:
            return Reading(*trouble.args)
        counts = list(self._buffer[: self._taken])
        middle = _median(counts)
        if abs(middle) >= self.converter.FULL_SCALE - 1 or self._nohm(middle, 1) > 2 * self._polynomial.centre_nohm:
            return Reading("open", "the converter is at full scale: a probe lead is open")
        if 2 * self._nohm(middle, 1) < self._polynomial.centre_nohm:
            return self._troubled("short", "far too little resistance: the probe is shorted or reversed")
        return self._average(counts)

    def _average(self, counts: "list[int]") -> Reading:
        spikes, scatter = _find_spikes(counts, self._spike_counts)
        if 8 * len(spikes) > len(counts):
            return self._troubled("spikes", f"{len(spikes)} of {len(counts)} conversions were spikes")
        # Each spike takes its mirror image along, so that the mean stays centred on the sample time.
        dropped = set(spikes + [len(counts) - 1 - i for i in spikes])
        offset = self._offset_in(len(counts) - len(dropped))
        total = sum(counts) - sum(counts[i] for i in dropped) - offset
        nohm = self._nohm(total, len(counts) - len(dropped))
        if not self._polynomial.covers(nohm):
            return Reading("range", f"{nohm // 1_000_000} milliohm is outside the probe's polynomial")
        reading = Reading()
        reading.offset = offset
        reading.counts, reading.conversions, reading.spikes = total, len(counts) - len(dropped), len(spikes)
        reading.nohm, reading.uk = nohm, self._polynomial.temperature_uk(nohm)
        reading.scatter_uk = self._polynomial.temperature_uk(nohm + self._nohm(scatter, 16)) - reading.uk
        return reading

    def _troubled(self, fault: str, detail: str) -> Reading:
        """Return a reading with this fault, or with the converter's own, which is the better diagnosis."""
        return Reading(*self._trouble.args) if self._trouble else Reading(fault, detail)

    def _conversions_in(self, window_ms: int) -> int:
        return window_ms * 1000 // self.converter.PERIOD_US - self.converter.WITHHELD

    def _nohm(self, counts: int, conversions: int) -> int:
        return resistance_nohm(counts, conversions, self._reference_uohm, self.counts_per_reference)

    def _counts(self, nohm: int) -> int:
        return divide(nohm * self.counts_per_reference, self._reference_uohm * 1000)


def _median(values: "list[int]") -> int:
    return sorted(values)[len(values) // 2]


def _find_spikes(counts: "list[int]", least: int) -> "tuple[list[int], int]":
    """The places of the spikes, and the scatter of the rest in sixteenths of a count.

    The line goes through the medians of the two halves, which spikes cannot move.
    """
    half = len(counts) // 2
    climb = _median(counts[-half:]) - _median(counts[:half])
    step = len(counts) - half
    level = [value - climb * i // step for i, value in enumerate(counts)]
    middle = _median(level)
    distances = [abs(value - middle) for value in level]
    limit = max(least, 10 * _median(distances)) + abs(climb)
    spikes = [i for i, distance in enumerate(distances) if distance > limit]
    squares = sum([distance * distance for distance in distances if distance <= limit])
    return spikes, square_root(256 * squares // (len(counts) - len(spikes)))
