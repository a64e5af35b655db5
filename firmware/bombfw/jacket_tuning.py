"""The test from which the host works out a jacket's gains: one pulse of heat, with the samples before and after it.

The valve is open throughout. First the heater's relay is tried with the contactor open, which must warm nothing. Then
the heater is on until the jacket has risen clearly, and the jacket is left to itself. The test ends without a host.
"""

from micropython import const

from bombfw.sampler import Sample

# Counted in samples, which are 10 s apart. The first few are left to the valve. With less coasting or a smaller
# rise, the bucket's answer is lost in an ADS1220's noise, and with it the cooling constant.
_TRY_RELAY_AFTER, _HEAT_AFTER, _COASTING = 9, 18, 36
_DRIFT_SAMPLES = const(3)
_TRY_RELAY_MS = const(5000)
_CLEAR_RISE_UK = const(500_000)
_LONGEST_HEATING_MS = const(60_000)  # a strong heater gives 6 K in that time, if the probe has fallen out
_USUAL_SAMPLES = _HEAT_AFTER + 2 + _COASTING


class Tuning:
    """The tuning test.

    `samples` has the time and the jacket's and the bucket's µK. `edges` has the times of the relay's four edges.
    """

    def __init__(self) -> None:
        self.samples: list[tuple[int, int, int]] = []
        self.edges: list[int] = []
        self._has_risen = False
        self._coasted = 0

    @property
    def is_over(self) -> bool:
        """Return whether the test has run to its end."""
        return self._coasted >= _COASTING

    @property
    def percent(self) -> int:
        """The test's progress, from 0 to 100."""
        return 100 if self.is_over else min(99, 100 * len(self.samples) // _USUAL_SAMPLES)

    def take(self, sample: Sample) -> None:
        """Keep a sample. The bucket's temperature is 0 if its probe is faulty."""
        assert sample.jacket
        self.samples.append((sample.time_ms, sample.jacket.uk, sample.bucket.uk))
        self._coasted += len(self.edges) == 4

    def watch(self, now: int, uk: int) -> None:
        """Compare a quick reading, of which 0 is none, with the drift before the heating."""
        if uk and len(self.edges) == 3:
            first, last = self.samples[_HEAT_AFTER - 1 - _DRIFT_SAMPLES], self.samples[_HEAT_AFTER - 1]
            drifted_uk = last[1] + (last[1] - first[1]) * (now - last[0]) // (last[0] - first[0])
            self._has_risen = self._has_risen or uk - drifted_uk > _CLEAR_RISE_UK

    def outputs(self, now: int, is_window_next: bool) -> "tuple[bool, bool]":
        """Return whether the heater's relay and the contactor are to be closed."""
        edges = self.edges
        for_ms = now - edges[-1] if edges else 0
        is_due = (
            len(self.samples) >= _TRY_RELAY_AFTER,
            for_ms >= _TRY_RELAY_MS or is_window_next,
            len(self.samples) >= _HEAT_AFTER,
            for_ms >= _LONGEST_HEATING_MS or self._has_risen,
            False,
        )
        if is_due[len(edges)]:
            edges.append(now)
        return len(edges) % 2 == 1, len(edges) == 3
