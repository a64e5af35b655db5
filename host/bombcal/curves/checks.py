"""Checks of a curve and its periods. `require_*` raises InputError, and `*_warnings` returns diagnostics.

Whether the model fits the curve at all is the business of `fit_check.py`.
"""

import numpy as np

from bombcal.base.diagnostics import Diagnostic, joined
from bombcal.base.errors import InputError
from bombcal.curves.burn import (
    PROBE_OR_BURN,
    SMALLEST_BURN,
    Burn,
    already_rising_error,
    is_probe_immersion,
    no_rise_error,
)
from bombcal.curves.curve import FEWEST_INITIAL, Curve, median
from bombcal.curves.tail import TailFit

COMPLETE = 0.005  # of the rise: a record that ends with more than this still to come has no final period
_SIGNIFICANT = 3.0  # standard uncertainties
_IMPRECISE = 3e-3  # of the rise: worse than any standard method allows between duplicates
_ALREADY_RISING = 0.3  # of height/τ between the first two readings; a burn starts more gently
_MANUAL_INTERVAL = 25.0  # s between readings: the gentle start of a burn is over before the second of them
_AT_THE_FIRING = 3.0  # s: a first reading this soon after the firing has felt nothing of it
_STILL_CLIMBING = 0.1  # of height/τ at the end, which a single exponential passes with a tenth still to come
_CLIMB_OVER_TAUS = 5.0  # time constants after the last stage, whatever a noisy end seems to do
_FEWEST_AFTER = 3  # readings past the steepest part, to see that the curve levels off
_MOST_REMAINING = 0.05  # of the rise: beyond this, the result would be more guess than measurement
_SHORTEST_TAIL = 1.5  # of its slow time constant; in less, a tail cannot be told from a drift
# Few bombs have given off their heat this soon after firing. A curve that levels off sooner may have a probe that runs
# ahead of the water, unless it has stayed level for several time constants and never overshot.
SHORTEST_RECORD, SHORTEST_RECORD_TAUS, _LEVEL_POINTS = 200.0, 8.0, 5  # s, time constants, points
_LEVEL_SECONDS, _LEVEL_TAUS = 150.0, 5.0  # a probe seldom runs ahead for so long, and so fewer time constants then do
_STEEP_TAUS = 3.0  # time constants: a firing that is given later than this into a rise is not that rise's
# A bomb has a tail: a step of this share of the height is followed by this share of itself, even a minute later.
_LARGE_STEP, _LEAST_TAIL = 0.1, 0.02
_OVERSHOOT = 0.02  # of the rise
_RISEN_TOO_FAR, _RISEN_A_LITTLE = 0.1, 0.003  # of the height, at a given firing time: it is not used, or with a warning
_SHORT_INITIAL, _SHORT_FINAL, _SHORT_FINAL_TAUS = 90.0, 120.0, 3.0  # s, s, and time constants for a quick calorimeter
_PLAUSIBLE_COOLING = (-1e-5, 4e-3)  # 1/s, from an adiabatic jacket that overshoots to a dry bomb in open air
_GAP_INTERVALS = 3.0  # usual intervals
_MOST_LISTED = 5  # spikes


def require_start(curve: Curve, burn: Burn, given_fire: float | None) -> None:
    """Refuse a burn that was well under way at the first reading, unless the firing was given.

    A record may well start at the firing. The rise then begins gently, unless the readings are too far apart to show
    it.
    """
    seconds, kelvin, climb = burn.outline.seconds, burn.outline.kelvin, burn.climb
    first, second = np.diff(kelvin[:3]) / np.diff(seconds[:3])
    is_sudden = climb.start <= seconds[0] and first > max(_ALREADY_RISING * climb.height / climb.time_constant, second)
    steps = np.diff(np.interp(seconds[:4], curve.seconds, curve.kelvin))
    has_no_tail = np.any((steps[:-1] > _LARGE_STEP * climb.height) & (steps[1:] < _LEAST_TAIL * steps[:-1]))
    if climb.start <= seconds[0] and has_no_tail and given_fire is None:
        raise already_rising_error(PROBE_OR_BURN)
    if (is_sudden and given_fire is None and seconds[1] - seconds[0] < _MANUAL_INTERVAL) or curve.seconds[
        0
    ] > climb.start:
        raise already_rising_error("If that reading was taken at the firing, give its time as that of the firing")


def require_levelling_off(curve: Curve, burn: Burn) -> None:
    """Refuse, before any fit, a record that does not go on past the steep part."""
    climb, outline, end = burn.climb, burn.outline, curve.seconds[-1]
    span = max(climb.time_constant / 2, min(2 * median(np.diff(curve.seconds)), _MANUAL_INTERVAL))
    rate = np.diff(np.interp([end - span, end], outline.seconds, outline.kelvin))[0] / span
    is_steep = (
        abs(rate) > _STILL_CLIMBING * climb.height / climb.time_constant
        and end < climb.last_stage + _CLIMB_OVER_TAUS * climb.time_constant
    )
    if is_steep or np.count_nonzero(curve.seconds >= climb.start + climb.time_constant) < _FEWEST_AFTER:
        raise _unfinished_error(
            burn, "while the temperature is still climbing" if is_steep and rate > 0 else "too soon after the rise"
        )


def checked_tail(burn: Burn, fire: float, fit: TailFit, is_final_given: bool) -> list[Diagnostic]:
    """Refuse a fit that has not seen most of the rise, or too little of the tail to tell.

    In the second case a final period that was given is believed, and a warning is returned.
    """
    end = fit.seconds[-1]
    left = float(fit.tail(end)) / abs(fit.rise)
    if left > _MOST_REMAINING:
        raise _unfinished_error(burn, "while the temperature is still climbing")
    overshoots = fit.corrected.max() > (1 + _OVERSHOOT) * fit.rise + _SIGNIFICANT * fit.noise
    is_level = (
        end - fire > np.clip(_LEVEL_SECONDS, _LEVEL_TAUS * fit.time_constant, SHORTEST_RECORD_TAUS * fit.time_constant)
        and np.count_nonzero(fit.seconds >= fit.start) >= _LEVEL_POINTS
    )
    is_too_short = end - fire < SHORTEST_RECORD and (overshoots or not is_level)
    # A few readings that fall long after the climb may fit a slow tail as well as a drift, but no heat is left to come.
    is_over = (
        left <= 0 and not overshoots and end - fire > max(SHORTEST_RECORD, _CLIMB_OVER_TAUS * burn.climb.time_constant)
    )
    is_tail_unseen = end - fit.start < _SHORTEST_TAIL * fit.time_constant and not is_over
    if not (left < -_MOST_REMAINING or is_tail_unseen or is_too_short):
        return []
    if not is_final_given:
        raise _unfinished_error(
            burn, "too soon after the rise", "If the burn was over by then, give the start of the final period"
        )
    text = (
        f"The record ends {end - fire:.0f} s after the firing, too soon to show that the bomb had given off its heat. "
        "The final period that was given was taken on trust"
    )
    return [Diagnostic("final-period-assumed", text, holds_back=True)]


def require_rise(rise: float, u_rise: float) -> None:
    """Refuse a rise that does not stand clear of its own uncertainty."""
    if not rise > _SIGNIFICANT * u_rise:
        raise no_rise_error(f"The best fit, {rise:.2g} ± {u_rise:.2g} K, cannot be told from zero")


def _unfinished_error(burn: Burn, when: str, if_over: str = "") -> InputError:
    if burn.climb.height < SMALLEST_BURN:
        return no_rise_error(f"It only drifts up by {burn.climb.height:.2g} K, from {burn.climb.start:.0f} s")
    text = f"the final period is missing: {_end_cause(burn)} {when}. "
    forecast = Diagnostic(
        "unfinished-curve", "A complete run on the same apparatus allows a forecast", "like", holds_back=True
    )
    if not if_over:
        return InputError(joined("unfinished-curve", text, forecast))
    return InputError(joined("unfinished-curve", text, forecast, ". ", (if_over, "final_from")))


def _end_cause(burn: Burn) -> str:
    if burn.later is None:
        return "the curve ends"
    what = "a second rise begins" if burn.later.height > 0 else "the probe seems to leave the water"
    return f"at {burn.later.start:.0f} s {what}"


def checked_firing(curve: Curve, burn: Burn, given: float | None, found: float) -> tuple[float, list[Diagnostic]]:
    """Return the given firing time, or the one that was found if the rise had begun by then, and any warning.

    A firing after the rise is a slip of the clock, or a later burn that misfired. The curve cannot say which, so the
    result is held back. Raises InputError if the only rise is the probe's.
    """
    if given is None or given <= found:
        return found if given is None else given, []
    seconds, height = curve.seconds, burn.climb.height
    risen = curve.kelvin - np.interp(found, seconds, curve.kelvin)
    if np.interp(given, seconds, risen) > _RISEN_TOO_FAR * height:
        text = f"The firing cannot be at {given:g} s: the rise begins at about {found:g} s"
        if is_probe_immersion(burn.climb, burn.outline.seconds):
            raise no_rise_error(f"{text}, and none follows", "fire_at")
        text += ", which was taken instead"
        if given > burn.climb.start + _STEEP_TAUS * burn.climb.time_constant:
            text += ". No rise follows: if a sample was fired at the given time, it misfired, and this is not its rise"
        return found, [Diagnostic("firing-contradicted", text, "fire_at", holds_back=True)]
    if np.any((seconds > found) & (seconds < given) & (risen > _RISEN_A_LITTLE * height)):
        text = f"The rise begins at about {found:g} s, before the firing time that was given"
        return given, [Diagnostic("firing-late", text, "fire_at")]
    return given, []


def checked_final_start(burn: Burn, given: float | None) -> tuple[float | None, list[Diagnostic]]:
    """Return the given start of the final period, or None and a warning if the curve contradicts it."""
    if given is None or burn.climb.start + burn.climb.time_constant < given < burn.last:
        return given, []
    why = "the rise is steep until later" if given < burn.last else f"{_end_cause(burn)} before that"
    text = f"The final period cannot start at {given:g} s: {why}. Its start was found from the curve instead"
    return None, [Diagnostic("final-period-contradicted", text, "final_from", holds_back=True)]


def first_reading_warnings(curve: Curve, fire: float, given_fire: float | None) -> list[Diagnostic]:
    """Say what was assumed of a record that has but one reading before the firing."""
    if np.count_nonzero(curve.seconds < fire) > 1:
        return []
    first = curve.seconds[0]
    text = (
        "No initial drift is known: the first reading was taken as the temperature at the firing, and a usual cooling "
        "constant stands in for the drift"
    )
    if given_fire is not None and given_fire >= first - _AT_THE_FIRING:
        return [Diagnostic("no-initial-drift", text)]
    advice = (
        "An earlier firing, or a probe that was still in the air, would make the rise wrong; if neither was so, give "
        "that reading's time as that of the firing"
    )
    return [Diagnostic("no-initial-drift", f"{text}. {advice}", "fire_at", f"{first:g}", holds_back=True)]


def neighbour_warnings(burn: Burn, initial_from: float) -> list[Diagnostic]:
    """Name the steps on either side of the burn that were left out, apart from other burns."""
    warnings, earlier, later = [], burn.earlier, burn.later
    if earlier and earlier.start > burn.outline.seconds[0] and earlier not in burn.others:
        fate = "it was left out" if initial_from > earlier.start else "it lies in the initial period that was given"
        step = f"There is a step of {abs(earlier.height):.2f} K at {earlier.start:.0f} s"
        warnings.append(Diagnostic("probe-dipped", f"{step}, as when a probe meets the water; {fate}"))
    if later and later not in burn.others:
        step = f"The temperature {'rises' if later.height > 0 else 'drops'} by {abs(later.height):.2g} K"
        text = f"{step} from about {later.start:.0f} s, as when a probe is lifted out; the rest was left out"
        warnings.append(Diagnostic("probe-lifted", text))
    return warnings


def spike_warnings(times: np.ndarray) -> list[Diagnostic]:
    """Say which readings were left out."""
    if not len(times):
        return []
    listed = ", ".join(f"{time:g}" for time in times[:_MOST_LISTED]) + (", ..." if len(times) > _MOST_LISTED else "")
    return [Diagnostic("spikes", f"{len(times)} spike{'s were' if len(times) > 1 else ' was'} left out, at {listed} s")]


def period_warnings(curve: Curve, burn: Burn, fire: float, fit: TailFit) -> list[Diagnostic]:
    """Warn of short periods, of gaps and of an impossible cooling constant."""
    warnings = [*_initial_period_warnings(curve, fire), *_final_period_warnings(curve, fire, fit)]
    seconds, gaps = curve.seconds, np.diff(curve.seconds)
    is_gap = gaps > max(burn.climb.time_constant, _GAP_INTERVALS * median(gaps))
    steep = is_gap & (seconds[1:] > burn.climb.start) & (seconds[:-1] < fit.start)
    if steep.any():
        warnings.append(Diagnostic("gap", f"There is a gap of {gaps[steep].max():.0f} s in the main period"))
    low, high = _PLAUSIBLE_COOLING
    if not low < fit.cooling + _SIGNIFICANT * fit.u_cooling or fit.cooling - _SIGNIFICANT * fit.u_cooling > high:
        text = (
            f"The two drifts give a cooling constant of {fit.cooling:.2g} /s (limits {low:g} and {high:g} /s): the "
            "bucket was not settled, or the jacket changed; let both settle and repeat the burn"
        )
        warnings.append(Diagnostic("impossible-cooling", text, holds_back=True))
    return warnings


def _initial_period_warnings(curve: Curve, fire: float) -> list[Diagnostic]:
    count, length = np.count_nonzero(curve.seconds < fire), fire - curve.seconds[0]
    if count == 1:  # see `first_reading_warnings`
        return []
    if count >= FEWEST_INITIAL and length >= _SHORT_INITIAL:
        return []
    assumed = ", so the bucket was taken to be at rest" if count < FEWEST_INITIAL else ""
    text = f"The initial period is short ({length:.0f} s, {count} readings){assumed}; record 5 minutes before firing"
    return [Diagnostic("short-initial-period", text)]


def _final_period_warnings(curve: Curve, fire: float, fit: TailFit) -> list[Diagnostic]:
    end = curve.seconds[-1]
    # A tail that is lost in the noise is as good as dead.
    alive, left = max(COMPLETE * fit.rise, fit.scatter), abs(float(fit.tail(end)))
    if left > alive:
        text = (
            f"The final period is missing: {left / fit.rise:.1%} of the rise was still to come when the record ended "
            f"(limit {alive / fit.rise:.1%}); record for longer after firing"
        )
        return [Diagnostic("no-final-period", text)]
    if (
        end - fire < SHORTEST_RECORD
        or abs(fit.tail(end - min(_SHORT_FINAL, _SHORT_FINAL_TAUS * fit.time_constant))) > alive
    ):
        text = (
            "The final period is short, so its drift rests on a usual cooling constant; record for longer after firing"
        )
        return [Diagnostic("short-final-period", text)]
    return []


def rise_warnings(rise: float, u_rise: float) -> list[Diagnostic]:
    """Warn of a rise that is very small, or very uncertain."""
    warnings = []
    if rise < SMALLEST_BURN:
        text = (
            f"The rise is only {rise:.3f} K (limit {SMALLEST_BURN:g} K), as in a misfire of the fuse alone; "
            "check whether the sample burnt"
        )
        warnings.append(Diagnostic("misfire", text, holds_back=True))
    if u_rise > _IMPRECISE * rise:
        text = (
            f"The rise is uncertain by {u_rise / rise:.2%} (limit {_IMPRECISE:.1%}); longer and steadier drift periods "
            "make it more precise"
        )
        warnings.append(Diagnostic("imprecise-rise", text))
    return warnings
