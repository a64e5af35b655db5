"""A model of the jacket, which tells the controller where its temperature is heading. It takes one step a second.

The heater's heat passes a dead time and a lag before the probe shows it, and all else is one unknown rate of cooling.
Each reading corrects the model's temperature and that rate (a Luenberger observer). The temperature at which the jacket
would come to rest is then known at once, so the heater can go off before the probe has seen its heat (as in a Smith
predictor). Heat is counted in the µK by which it warms the jacket.

The same model checks that the jacket answers to its power: it adds up the heat that goes missing, or comes unasked.
"""

from array import array

from micropython import const

from bombcore.fixed import divide, square_root
from bombcore.probe import ZERO_CELSIUS_UK

STEP_MS = const(1000)
# The observer settles in this share of the heater's delay. A slower one falls behind a changing coolant, and a quicker
# one would chase the errors of the model.
_OBSERVER_PERCENT = const(25)
_QUICKEST_OBSERVER_S = const(4)
# A sound jacket may cool by twice what it did when it was tuned, and by 1 mK/s more for each kelvin above 19 °C.
_COOL_ROOM_UK = ZERO_CELSIUS_UK + 19_000_000
_LEAST_TIME_CONSTANT_S = const(1000)
_MOST_WARMING_UK_S = const(1000)  # by a warm room, a pump and the bucket
_MAINS_SHARE = const(5)  # a fifth of the heat may be missing or too much, with the mains 10 % off
# Heat beyond all that which ends the control. An error of the model's lag gives a quarter of these in a burn.
_MOST_MISSING_UK, _MOST_UNASKED_UK = 1_500_000, 750_000
_FORGETTING_S = const(16)

_SLOPE_S = const(3)  # the bucket's slope is smoothed over so long
_REPAYING_S = const(60)  # the time in which a small lag is made up
_MOST_OVERSHOOT_UK = const(500_000)


class JacketModel:
    """An observer of the jacket.

    `uk` is its temperature, `cooling_nk_s` all that is not the heater, and `fault` "" while it answers to its power.
    """

    def __init__(self, uk: int, heating_uk_s: int, cooling_uk_s: int, dead_s: int, lag_s: int) -> None:
        """The figures after the first are those that `bombcal device tune` has stored."""
        self.uk = uk
        self.cooling_nk_s = 1000 * cooling_uk_s
        self.fault = ""
        self.delay_s = dead_s + lag_s
        self._heating_uk_s = heating_uk_s
        self._usual_cooling_uk_s = max(0, cooling_uk_s)
        self._lag_s = lag_s
        self._observer_s = max(_QUICKEST_OBSERVER_S, self.delay_s * _OBSERVER_PERCENT // 100)
        self._in_dead_time = array("i", bytes(4 * dead_s))
        self._steps = self._in_lag_uk = self._on_its_way_uk = self._missing_uk = 0
        self._unasked_uk = -heating_uk_s * self.delay_s  # the heater may have been on just before

    def step(self, heated_ms: int, reading_uk: int) -> None:
        """Go on by a second, in which the heater was on for so long. A reading of 0 is none."""
        heat_uk = self._heating_uk_s * heated_ms // STEP_MS
        place = self._steps % len(self._in_dead_time)
        self._steps += 1
        self._in_lag_uk += self._in_dead_time[place]
        self._in_dead_time[place] = heat_uk
        arriving_uk = self._in_lag_uk // (self._lag_s + 1)
        self._in_lag_uk -= arriving_uk
        self._on_its_way_uk += heat_uk - arriving_uk
        before_uk = self.uk
        self.uk += arriving_uk - self.cooling_nk_s // 1000
        if reading_uk:  # these two gains damp the observer critically
            surprise_uk = reading_uk - self.uk
            self.uk += divide(2 * surprise_uk, self._observer_s)
            self.cooling_nk_s -= divide(1000 * surprise_uk, self._observer_s * self._observer_s)
        self._check(arriving_uk, before_uk + arriving_uk - self.uk)

    def heading_uk(self, heated_ms: int, since_ms: int) -> int:
        """Return where the jacket would come to rest if the heater only made up for the cooling from now on.

        That is `since_ms` after the last step, with the heater on for `heated_ms` of them.
        """
        cooling_uk_s = self.cooling_nk_s // 1000
        lately_uk = (self._heating_uk_s * heated_ms - cooling_uk_s * since_ms) // 1000
        return self.uk + self._on_its_way_uk - cooling_uk_s * self.delay_s + lately_uk

    def _check(self, arriving_uk: int, lost_uk: int) -> None:
        margin_uk = arriving_uk // _MAINS_SHARE
        usual_uk = 2 * self._usual_cooling_uk_s + max(1_000_000, self.uk - _COOL_ROOM_UK) // _LEAST_TIME_CONSTANT_S
        # A heater that is on all the time and warms nothing is never usual, however weak it is.
        is_missing = lost_uk > min(usual_uk + margin_uk, self._heating_uk_s * 9 // 10)
        is_unasked = -lost_uk > _MOST_WARMING_UK_S + margin_uk + self._heating_uk_s // 10
        self._missing_uk += lost_uk if is_missing else -self._missing_uk // _FORGETTING_S
        self._unasked_uk += -lost_uk if is_unasked else -self._unasked_uk // _FORGETTING_S
        if self._missing_uk > _MOST_MISSING_UK:
            self.fault = "not-warming"
        elif self._unasked_uk > _MOST_UNASKED_UK:
            self.fault = "self-warming"


class Pursuit:
    """The aim of an adiabatic jacket, which is where the bucket will be once the heat has arrived.

    No heater keeps up with the steepest part of a burn. What the bucket loses goes with the integral of the lag, so the
    jacket then overshoots until that integral is back at zero, by no more than it can cool off meanwhile.
    """

    def __init__(self, uk: int) -> None:
        self.uk = uk
        self.is_repaying = False  # from the firing on
        self._slope_uk_s = self._owed_uk_s = 0

    def step(self, reading_uk: int, model: JacketModel) -> int:
        """Go on by a second with the bucket's reading, of which 0 is none, and give the jacket's aim."""
        self.uk += self._slope_uk_s
        if reading_uk:
            self._slope_uk_s += divide(reading_uk - self.uk, _SLOPE_S)
            self.uk = reading_uk
        if self.is_repaying:
            self._owed_uk_s += self.uk - model.uk
        coolable_uk = square_root(max(0, model.cooling_nk_s // 1000) * abs(self._owed_uk_s))
        overshoot_uk = min(self._owed_uk_s // _REPAYING_S, coolable_uk, _MOST_OVERSHOOT_UK)
        return self.uk + self._slope_uk_s * model.delay_s + max(-_MOST_OVERSHOOT_UK, overshoot_uk)
