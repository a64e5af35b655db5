"""Asks whether a record looks like one smooth burn in one unchanging calorimeter, and what it costs if it does not.

There is no rule for each mishap. `free_fit.py` fits the curve without the priors, and finds any moments at which it
changed its course. The tail is then fitted again with those changes allowed. The distance to that alternative, and the
alternative's own uncertainty, are what the rise may be off by. A change that hardly moves the rise is
harmless, and is passed over. Last, the residuals are tested for structure that no change explains.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import polynomial

from bombcal.base.diagnostics import Diagnostic
from bombcal.curves.changes import STIRRER_DRIFT, Change, ChangeKind
from bombcal.curves.curve import resolution
from bombcal.curves.free_fit import FreeFit, fit_freely
from bombcal.curves.periods import IsolatedBurn
from bombcal.curves.tail import TailFit, fit_tail

# Log odds in favour of changes. A mere suspicion is not told. A likely change is told, which one calm curve in a
# hundred brings about. A certain one can hold the result back, and hardly any calm curve has one.
_SUSPECT, _LIKELY, _CERTAIN = -1.3, 0.0, 3.0
_MOST_ON_SUSPICION = 1.7  # times the uncertainty, which is thus at most doubled without a word
_SLOWED = 0.5  # of the pace at which the tail dies
# Times the uncertainty. A change that could move the rise by less than the first holds nothing back, and is told only
# if it is certain and reaches the second: the fit may have taken up a part of it, and then understates the cost.
_ALARM_RATIO, _WORTH_A_WORD = 1.5, 0.2
_HARMLESS = 1e-4  # of the rise: a cost below what the most exacting work aims at is never told
_SIGNIFICANT = 3.0  # standard deviations
_CALM = 0.02  # of the rise still to come; before that, eddies are not a fault of the drift
_CALM_EDDIES = 2e-4  # of the rise: nor are they until they have died down to this
_UNSTEADY = 2e-3  # of the rise, from the lowest residual to the highest
_PROBE_SETTLES = 75.0  # s at the start, or a third of the initial period, in which a bend is the probe's
_FEWEST_RESIDUALS = 5  # for a correlation
_NEW_DRIFT = "the drift changes", "the stirrer stops or starts, the lid is lifted or the jacket's temperature changes"
_NEW_PACE = "the rise changes its pace", "the stirrer pauses or stops, or the sample smoulders or flares up"
_SYMPTOMS_AND_CAUSES = {
    ChangeKind.LEVEL: ("the level jumps", "the probe is moved or a contact is loose"),
    ChangeKind.DRIFT: _NEW_DRIFT,
    ChangeKind.LARGE_DRIFT: _NEW_DRIFT,
    ChangeKind.PASSING_DRIFT: _NEW_DRIFT,
    ChangeKind.BEND: ("the drift begins to change", "the jacket or the room is warming or cooling"),
    ChangeKind.SLOWING: _NEW_PACE,
    ChangeKind.PACE: _NEW_PACE,
    ChangeKind.STAGE: _NEW_PACE,
}


@dataclass(frozen=True)
class FitCheck:
    """Outcome of the check."""

    u_rise: float = 0.0  # K, to be added in quadrature
    stretches: tuple[tuple[float, float], ...] = ()  # from when to when the curve misbehaves, in s
    warnings: tuple[Diagnostic, ...] = ()


def check_fit(found: IsolatedBurn, fit: TailFit, u_rise: float) -> FitCheck:
    """Check the `fit` of a burn, whose rise has this uncertainty in K if the model holds."""
    fits, check = fit_freely(found.curve, found.fire, fit), FitCheck()
    if fits:
        best = max(fits, key=lambda each: each.log_odds - _SUSPECT * (not each.is_healthy))
        check = _check_changes(found, fit, u_rise, fits, best) if best.changes else _check_priors(fit, u_rise, best)
    if check.warnings:
        return check
    unsteady = dict(_unsteady_periods(found, fit, u_rise))
    return FitCheck(check.u_rise, tuple(unsteady), tuple(unsteady.values()))


def _check_changes(found: IsolatedBurn, fit: TailFit, u_rise: float, fits: list[FreeFit], best: FreeFit) -> FitCheck:
    """Work out what the changes of the `best` of the free `fits` cost, and tell of them if that matters."""
    # A further change that is not certain has a size that is little more than a guess, and is left out.
    simplest = next(each for each in fits[1:] if each.log_odds >= best.log_odds - _CERTAIN)
    stretch = _stretch_of(simplest.changes, found.fire, fit)
    u_more = _cost_of_changes(found, fit, simplest, stretch)
    healthy = max(each.log_odds for each in fits if each.is_healthy)
    if best.log_odds - healthy <= _LIKELY:
        return FitCheck(min(u_more, _MOST_ON_SUSPICION * u_rise))
    is_certain, is_costly = best.log_odds - healthy >= _CERTAIN, u_more > _ALARM_RATIO * u_rise
    if u_more < _HARMLESS * fit.rise or not (is_costly or (is_certain and u_more > _WORTH_A_WORD * u_rise)):
        return FitCheck(u_more)
    symptom, cause = _SYMPTOMS_AND_CAUSES[simplest.changes[0].kind]  # the one that was found first stands out most
    text = (
        f"The curve {'is' if is_certain else 'may be'} disturbed from about {stretch[0]:.0f} to {stretch[1]:.0f} s: "
        f"{symptom}, as when {cause}. The rise may be off by {u_more:.2g} K, which was added to its uncertainty; "
        "repeat the burn if that is too much"
    )
    return FitCheck(u_more, (stretch,), (Diagnostic("disturbed-curve", text, holds_back=is_certain and is_costly),))


def _check_priors(fit: TailFit, u_rise: float, free: FreeFit) -> FitCheck:
    """Compare the fit with a `free` one that has no changes."""
    if abs(free.rise - fit.rise) <= _SIGNIFICANT * np.hypot(free.u_rise, u_rise):
        return FitCheck()
    text = (
        f"The curve after {fit.start:.0f} s is unlike that of a usual calorimeter: a fit that assumes less gives "
        f"{free.rise:.4f} K. That is common when a part of the bomb is very slow or the sample smoulders; record "
        "for longer after firing"
    )
    warning = Diagnostic("unusual-calorimeter", text, holds_back=True)
    return FitCheck(abs(free.rise - fit.rise), ((fit.start, float(fit.seconds[-1])),), (warning,))


def _cost_of_changes(found: IsolatedBurn, fit: TailFit, free: FreeFit, stretch: tuple[float, float]) -> float:
    """Fit the tail again with the changes allowed, at the sizes found. Returns how far off the rise may be, in K."""

    def columns(seconds: np.ndarray) -> np.ndarray:
        # Whatever disturbed the stretch may have changed the drift in it too, which a steep curve would not show.
        return np.column_stack(
            [free.change_columns(seconds), STIRRER_DRIFT * (np.clip(seconds, *stretch) - stretch[0])]
        )

    other = fit_tail(found.curve, found.fire, found.burn, columns)
    return float(np.sqrt((other.rise - fit.rise) ** 2 + max(other.u_rise**2 - fit.u_rise**2, 0)))


def _stretch_of(changes: tuple[Change, ...], fire: float, fit: TailFit) -> tuple[float, float]:
    """Times from the first change to the last. Where the rise picks up again, they begin where it had slowed."""
    times = [change.time for change in changes]
    times += [change.time + change.duration for change in changes if change.kind is ChangeKind.PASSING_DRIFT]
    first, last = min(times), max(times)
    middles, remaining = (
        (fit.seconds[1:] + fit.seconds[:-1]) / 2,
        fit.rise - (fit.corrected[1:] + fit.corrected[:-1]) / 2,
    )
    pace = np.diff(fit.corrected) / np.diff(fit.seconds) / np.maximum(remaining, _CALM * fit.rise)
    brisk = (middles > fire) & (middles < first) & (pace > _SLOWED / fit.time_constant)
    if brisk.any() and np.interp(first, middles, remaining) > _CALM * fit.rise:
        first = float(middles[brisk][-1])
    # The stretch ends a point after the first that shows the change.
    return first, float(fit.seconds[min(int(np.searchsorted(fit.seconds, last)) + 1, len(fit.seconds) - 1)])


def _unsteady_periods(
    found: IsolatedBurn, fit: TailFit, u_rise: float
) -> Iterator[tuple[tuple[float, float], Diagnostic]]:
    """Yield each drift period whose residuals swing, with its warning.

    The fit has learnt those swings as noise. They hold the result back only if its uncertainty does not cover them.
    """
    seconds, fire = fit.seconds, found.fire
    initial = (seconds < fire) & (seconds >= seconds[0] + min(_PROBE_SETTLES, (fire - seconds[0]) / 3))
    calm = min(_CALM, _CALM_EDDIES / fit.eddies) * fit.rise
    # The first of the tail may still have the shape of the flame, which is no fault of the drift either.
    final = (seconds >= fit.start + fit.time_constant) & (np.abs(fit.tail(seconds)) < calm)
    for name, period in (("initial", initial), ("final", final)):
        if np.count_nonzero(period) < _FEWEST_RESIDUALS:
            continue
        # A steady slope is no swing: the fit has taken it for the jacket's wander, and has allowed for that.
        times, residuals = seconds[period] - fire, fit.residuals[period]
        residuals = residuals - polynomial.polyval(times, polynomial.polyfit(times, residuals, 1))
        if _is_correlated(residuals) and np.ptp(residuals) > _UNSTEADY * fit.rise + resolution(found.curve.kelvin):
            first, last = map(float, seconds[period][[0, -1]])
            text = (
                f"The drift in the {name} period is unsteady: from {first:.0f} to {last:.0f} s it swings by "
                f"{np.ptp(residuals):.2g} K. Check the stirrer, the probe and the jacket"
            )
            is_uncovered = bool(np.ptp(residuals) > _SIGNIFICANT * u_rise)
            yield (first, last), Diagnostic("unsteady-drift", text, holds_back=is_uncovered)


def _is_correlated(residuals: np.ndarray) -> bool:
    """Return whether neighbours are more alike than white noise makes them, whose correlation is 0 ± 1/√n."""
    bound = min(0.5, _SIGNIFICANT / np.sqrt(len(residuals)))
    return bool(residuals[1:] @ residuals[:-1] > bound * (residuals @ residuals))
