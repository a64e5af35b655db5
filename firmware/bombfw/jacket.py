"""The jacket's heater and cooling valve: holding a set point, following the bucket, and switching off at a fault.

The heater is on whenever the model says that the jacket is heading below its aim. Nothing is switched while a sample's
window is open, except off for a fault. A contactor in series with the heater's relay is closed only while the control
is on, so the board can also stop a relay that has stuck. Only a command or the start of a run switches the control on.
"""

from machine import Pin
from micropython import const

from bombcore.fixed import divide
from bombcore.settings import LIMITS
from bombcore.wiring import UNUSED, Wiring
from bombfw import Refusal
from bombfw.clock import Clock
from bombfw.jacket_model import STEP_MS, JacketModel, Pursuit
from bombfw.sampler import Sample, Sampler
from bombfw.thermometer import Thermometer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from bombfw.jacket_tuning import Tuning

_SHORTEST_HEATING_MS = const(50)  # a relay switches at the mains' next zero, which spoils shorter pulses
_MOST_BLIND_S = const(4)  # without a reading, before the heater rests; a pulse and an offset take less
_BELOW_LIMIT_UK = const(1_000_000)  # the aim stays this far from the limit, whatever the bucket does
# The switching and a changing load leave an error of a few mK, which is integrated away over the heater's delay. The
# windows add to that delay, so a quick heater gets three intervals: with less it oscillates if its tuning is 30 % off.
_QUICKEST_TRIM_S, _MOST_TRIM_UK = 30, 20_000
_FOLLOWING_TRIM_S = const(100)  # that trim is frozen at the firing, so it must be a mean and not the last swing
_APPROACH_DELAYS = const(2)  # the end of an approach is no error, and its integral would be an overshoot
_READY_S = const(60)
_READY_SHARE = const(5)  # it is ready within a fifth of what a run tolerates
# The valve stays open, so that the heater has a steady load to work against. It closes only to warm up.
_VALVE_CLOSES_UK, _VALVE_OPENS_UK = 500_000, 250_000


class Jacket:
    """The jacket's controller.

    `fault` is why it went off by itself. `power` is the heater's share of the last interval, in 1/1000.
    """

    def __init__(self, wiring: Wiring, thermometers: "list[Thermometer]", sampler: Sampler) -> None:
        self.fault = ""
        self.is_on = False
        self.power = self.uk = 0
        self.tuning: Tuning | None = None
        self._wiring = wiring
        self._heating_uk_s = wiring.number("jacket_heating_uk_s")
        self._bucket, self._probe = thermometers
        self._bucket.reads_chip = True  # in a controlled jacket, the converter's drift is the largest error left
        self._sampler = sampler
        self._heater, self._contactor, self._valve = [
            None if pin == UNUSED else Pin(pin, Pin.OUT, value=0)
            for pin in [wiring.number("pin_jacket_" + name) for name in ("heater", "contactor", "valve")]
        ]
        self._clock = Clock()
        self._model: JacketModel | None = None
        self._pursuit: Pursuit | None = None
        self._is_heating = self._is_cooling = False
        self._counted_ms = self._stepped_ms = self._heated_ms = self._sampled_ms = self._heated_since_sample_ms = 0
        self._aim_uk = self._trim_uk = self._blind_s = self._near_s = self._steady_s = self._tolerance_uk = 0
        self.hold()

    @property
    def state(self) -> str:
        """The control's state: one of fault, tuning, untuned, off, settling and ready."""
        if self.fault:
            return "fault"
        if not self.is_on:
            return "off" if self._heating_uk_s else "untuned"
        return "tuning" if self.tuning else "ready" if self._steady_s >= _READY_S else "settling"

    def switch_on(self) -> None:
        """Begin to control, and forget any fault. Raises Refusal if the jacket has not been tuned."""
        if not self._heating_uk_s or self.state == "tuning":
            raise Refusal("untuned", "the jacket has not been tuned; run bombcal device tune to its end")
        if not self.is_on:
            self._begin(None)

    def tune(self) -> None:
        """Begin the test of `jacket_tuning.py`, after which the control is off."""
        from bombfw.jacket_tuning import Tuning

        if self.state != "tuning":
            self.switch_off()
            self._begin(Tuning())

    def switch_off(self, fault: str = "") -> None:
        """Drive the three outputs low, until the next command or run."""
        self._switch(False, False, False)
        self.fault = fault or self.fault
        self.is_on = self._probe.is_live = self._bucket.is_live = False

    def pause(self) -> None:
        """Switch the heater off until the next turn, before work that may take long."""
        self._heat(False)

    def begin_run(self, settings: "dict[str, int]") -> None:
        """Control as a run's settings ask. Raises Refusal if that cannot be done."""
        if self.fault:
            raise Refusal("jacket", f"the jacket is off for a fault ({self.fault}); see bombcal device jacket")
        if 2 * settings["window_ms"] > settings["interval_ms"] or settings["interval_ms"] > LIMITS["interval_ms"][0]:
            raise Refusal("jacket", "jacket control needs an interval of 10 s or less, and twice the window or more")
        self.switch_on()
        self._tolerance_uk = settings["jacket_uk"] // _READY_SHARE
        if settings["adiabatic"]:
            self._bucket.is_live = True
            self._steady_s = 0

    def note_firing(self) -> None:
        """Note the firing, after which an adiabatic jacket makes up for its lag."""
        if self._pursuit:
            self._pursuit.is_repaying = True

    def hold(self) -> None:
        """Return to the set point, as between runs."""
        if self._pursuit:
            self._steady_s = 0
        self._pursuit, self._bucket.is_live = None, False
        self._tolerance_uk = LIMITS["jacket_uk"][0] // _READY_SHARE

    def take(self, sample: Sample) -> None:
        """Work out the power, and go off at a fault of a probe that the control relies on."""
        now = self._count()
        self.power = 1000 * self._heated_since_sample_ms // max(1, now - self._sampled_ms)
        self._sampled_ms, self._heated_since_sample_ms = now, 0
        assert sample.jacket
        self.uk = sample.jacket.uk
        if not self.is_on:
            return
        if sample.jacket.fault or (self._bucket.is_live and sample.bucket.fault):
            self.switch_off("probe")
        elif self.tuning:
            self.tuning.take(sample)

    def tick(self, now: int) -> None:
        """Move the model on and switch the outputs. `now` is the sampler's time, and its `poll` must come next."""
        if not self.is_on:
            return
        since_ms = self._count() - self._stepped_ms
        while since_ms >= STEP_MS and self.is_on:
            since_ms -= STEP_MS
            self._step(now)
        if not self.is_on or self._sampler.is_open:
            return
        if self.tuning:
            heats, is_connected = self.tuning.outputs(now, self._sampler.is_about_to_open(now))
            self._switch(heats and not self._is_blind(), is_connected, True)
            if self.tuning.is_over:
                self.switch_off()
        elif self._model:
            below_uk = self._aim_uk - self._model.uk
            cools = self._bucket.is_live or below_uk < (_VALVE_CLOSES_UK if self._is_cooling else _VALVE_OPENS_UK)
            self._switch(self._wants_heat(self._model, now, since_ms), True, cools)

    def _begin(self, tuning: "Tuning | None") -> None:
        self.fault, self.tuning, self._model = "", tuning, None
        self._stepped_ms = self._count()
        self._heated_ms = self._near_s = self._steady_s = self._trim_uk = 0
        self._blind_s = _MOST_BLIND_S
        self.hold()
        self._probe.live_uk()  # what is left from before
        self.is_on = self._probe.is_live = True

    def _step(self, now: int) -> None:
        heated_ms = min(self._heated_ms, STEP_MS)
        self._heated_ms -= heated_ms
        self._stepped_ms += STEP_MS
        uk, number = self._probe.live_uk(), self._wiring.number
        self._blind_s = 0 if uk else self._blind_s + 1
        if uk >= number("jacket_max_uk"):
            self.switch_off("over-temperature")
        elif self.tuning:
            self.tuning.watch(now, uk)
        elif self._model:
            self._model.step(heated_ms, uk)
            self._take_aim(self._model)
            if self._model.fault:
                self.switch_off(self._model.fault)
        elif uk:
            tuned = [number("jacket_" + name) for name in ("heating_uk_s", "cooling_uk_s", "dead_s", "lag_s")]
            self._model, self._aim_uk = JacketModel(uk, *tuned), uk

    def _take_aim(self, model: JacketModel) -> None:
        aim_uk = wanted_uk = self._wiring.number("jacket_set_uk")
        if self._bucket.is_live:
            bucket_uk = self._bucket.live_uk()
            self._pursuit = self._pursuit or (Pursuit(bucket_uk) if bucket_uk else None)
            aim_uk = self._pursuit.step(bucket_uk, model) if self._pursuit else model.uk
            wanted_uk = self._pursuit.uk if self._pursuit else 0
        self._trim(wanted_uk - model.uk, model.delay_s)
        self._aim_uk = min(aim_uk + self._trim_uk, self._wiring.number("jacket_max_uk") - _BELOW_LIMIT_UK)
        self._steady_s = self._steady_s + 1 if abs(model.uk - wanted_uk) <= self._tolerance_uk else 0

    def _trim(self, error_uk: int, delay_s: int) -> None:
        self._near_s = self._near_s + 1 if abs(error_uk) < _MOST_TRIM_UK else 0
        if self._near_s > _APPROACH_DELAYS * delay_s and not (self._pursuit and self._pursuit.is_repaying):
            trim_s = max(delay_s, _FOLLOWING_TRIM_S if self._pursuit else _QUICKEST_TRIM_S)
            self._trim_uk = max(-_MOST_TRIM_UK, min(_MOST_TRIM_UK, self._trim_uk + divide(error_uk, trim_s)))

    def _is_blind(self) -> bool:
        """A broken lead may give plausible quick readings, so the last sample must have been good too."""
        return self._blind_s >= _MOST_BLIND_S or not self.uk

    def _wants_heat(self, model: JacketModel, now: int, since_ms: int) -> bool:
        if self._is_blind():
            return False
        sampler, cooling_uk_s = self._sampler, model.cooling_nk_s // 1000
        # The jacket sags in each window, so it aims higher by the mean of that.
        sag_uk = cooling_uk_s * sampler.window_ms // 1000 * sampler.window_ms // (2 * sampler.interval_ms)
        short_uk = self._aim_uk + sag_uk - model.heading_uk(self._heated_ms, since_ms)
        if sampler.is_about_to_open(now):  # for the whole window, so only if that ends nearer to the aim
            return 1000 * short_uk > (self._heating_uk_s // 2 - cooling_uk_s) * sampler.window_ms and short_uk > 0
        band_uk = self._heating_uk_s * _SHORTEST_HEATING_MS // 2000
        return short_uk > (-band_uk if self._is_heating else band_uk)

    def _count(self) -> int:
        """Add up the time for which the heater has really been on, and give the time."""
        now = self._clock.now()
        if self._is_heating:
            self._heated_ms += now - self._counted_ms
            self._heated_since_sample_ms += now - self._counted_ms
        self._counted_ms = now
        return now

    def _heat(self, on: bool) -> None:
        """The one place that switches the heater."""
        assert self._heater
        self._heater.value(on)
        if on != self._is_heating:
            self._count()
            self._is_heating = on

    def _switch(self, heats: bool, is_connected: bool, cools: bool) -> None:
        self._heat(heats)
        self._is_cooling = cools
        for output, level in ((self._contactor, is_connected), (self._valve, cools)):
            if output:
                output.value(level)
