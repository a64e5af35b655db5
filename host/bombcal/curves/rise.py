"""The corrected temperature rise of a curve, with its uncertainty.

The burn is found and cut out (`periods.py`), and its tail is fitted (`tail.py`). The fit tells whether the bomb's heat
was spent in time for a final period. If it was, the classical rise of Regnault and Pfaundler is given, which a reader
can check by hand; if not, the fit's own. Last, `fit_check.py` asks whether the model fits the curve at all.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from bombcal.base.diagnostics import Diagnostic
from bombcal.base.errors import InputError
from bombcal.base.showing import Shown
from bombcal.curves import checks
from bombcal.curves.burn import is_probe_immersion
from bombcal.curves.classical import Drift, classical_rise, drift_of, mean_time
from bombcal.curves.curve import FEWEST_INITIAL, NONE_GIVEN, Curve, GivenPeriods
from bombcal.curves.fit_check import FitCheck, check_fit
from bombcal.curves.periods import (
    FEWEST_IN_A_PERIOD,
    IsolatedBurn,
    find_final_start,
    find_straight_start,
    isolate_burn,
    reading_from,
)
from bombcal.curves.tail import U_COOLING_LAW, TailFit, fit_tail

METHODS = ("regnault-pfaundler", "dickinson", "tail-fit")
# A tail or a settling is negligible below this share of the rise, the noise, or this share of the uncertainty.
_NEGLIGIBLE_SHARE, _NEGLIGIBLE_OF_U = 2e-5, 1 / 3
_NOTICEABLE = 5.0  # times the negligible size: a classical result is then worth a warning
# A classical rise that is further from the fit than so many uncertainties, or this share, has met something that it
# cannot take, such as an outlier or a cycling thermostat.
_AGREEMENT_SIGMAS, _AGREEMENT_SHARE = 2.0, 6e-4
# Of the rise, for a record that starts at the firing or ends very soon after it. A first reading that is a few seconds
# late, or a slow part of the bomb that has not shown itself yet, costs about so much.
_U_SHORT_RECORD = 0.005
_U_UNSEEN_TAIL = 0.25  # of the tail that was still to come: no fit can vouch for much more than it has seen


@dataclass(frozen=True, eq=False)
class Rise(Shown):
    """A corrected temperature rise. All but `curve` and `tail` is public, and in kelvin and seconds.

    Attributes:
        rise: What the burn alone would have done to a calorimeter that exchanged no heat.
        u_rise: Its standard uncertainty.
        method: "regnault-pfaundler", "dickinson", "tail-fit", "forecast", "rapid", or "carried-on" for a run that was
            fired as a rapid one and went on to a final period.
        initial_from: The start of the initial period.
        fire: The firing, which starts the main period.
        final_from: The start of the final period; of a forecast or a rapid run, the time of the last reading.
        initial_temperature: At the firing; None if the curve's zero is arbitrary.
        cooling_constant: Newton's k, in 1/s.
        origin: Which columns and units the curve was read from.
        warnings: Sentences on whatever is doubtful.
        correction: The change over the main period, less the rise.
        mean_time: When 63 % of that change was over; None for a forecast or a rapid run.
        initial_drift: The straight line through that period, with `rate` and `standard_error` in K/s; or None.
        final_drift: The same line through the final period.
        disturbed: The stretches, each from one time to another, in which the curve does not follow the model.
    """

    rise: float
    u_rise: float
    method: str
    initial_from: float
    fire: float
    final_from: float
    initial_temperature: float | None
    cooling_constant: float
    origin: str
    warnings: tuple[str, ...]
    correction: float = 0.0
    mean_time: float | None = None
    initial_drift: Drift | None = None
    final_drift: Drift | None = None
    disturbed: tuple[tuple[float, float], ...] = ()
    curve: Curve | None = field(default=None, repr=False)
    tail: TailFit | None = field(default=None, repr=False)

    @property
    def is_forecast(self) -> bool:
        """Return whether the rise is a forecast from an unfinished curve."""
        return self.method == "forecast"

    def _shown_keys(self) -> tuple[str, ...]:
        return "rise_K", "u_rise_K", "method", "initial_from_s", "fire_s", "final_from_s"

    def as_json(self) -> dict[str, object]:
        """Return what `bombcal rise --json` prints."""
        initial, final = self.initial_drift, self.final_drift
        return {
            "rise_K": self.rise,
            "u_rise_K": self.u_rise,
            "method": self.method,
            "forecast": self.is_forecast,
            "initial_from_s": self.initial_from,
            "fire_s": self.fire,
            "final_from_s": self.final_from,
            "initial_temperature_K": self.initial_temperature,
            "cooling_constant_per_s": self.cooling_constant,
            "initial_drift_K_per_s": initial and initial.rate,
            "u_initial_drift_K_per_s": initial and initial.standard_error,
            "final_drift_K_per_s": final and final.rate,
            "u_final_drift_K_per_s": final and final.standard_error,
            "mean_time_s": self.mean_time,
            "correction_K": None if self.method in ("forecast", "rapid") else self.correction,
            "disturbed_s": [list(stretch) for stretch in self.disturbed],
            "read_as": self.origin,
            "warnings": list(self.warnings),
        }


def corrected_rise(
    curve: Curve,
    method: str | None = None,
    *,
    fire_at: float | None = None,
    final_from: float | None = None,
    initial_from: float | None = None,
) -> Rise:
    """Find the burn in a curve, and its temperature rise corrected for stirring and the exchange of heat.

    Args:
        curve: From `read_curve`.
        method: "regnault-pfaundler", "dickinson" or "tail-fit". By default the first, if the bucket was at rest before
            the firing and after the burn and no jacket was logged or controlled; otherwise the last.
        fire_at: The moment of firing, in s on the curve's clock. Like the next two, it is found if it is not given.
        final_from: The start of the final period, in s.
        initial_from: The start of the initial period, in s.

    Raises:
        InputError: The curve has no burn, or an unfinished one, or a given time cannot be right.

    Example:
        >>> import bombcal
        >>> rise = bombcal.corrected_rise(bombcal.read_curve("benzoic-acid-run2.csv"))
        >>> round(rise.rise, 4), rise.method, round(rise.mean_time, 1)
        (2.5874, 'regnault-pfaundler', 487.4)
    """
    if method not in (None, *METHODS):
        text = f"the method must be one of {', '.join(METHODS)}"
        raise InputError(Diagnostic("unknown-method", text, "method", holds_back=True))
    found = isolate_burn(curve, GivenPeriods(initial_from, fire_at, final_from))
    fit, tail_warnings = _checked_tail(found)
    found = replace(found, warnings=(*found.warnings, *tail_warnings))
    fitted = _Estimate("tail-fit", fit.rise, _uncertainty(found, fit), found.initial_from)
    negligible = max(_NEGLIGIBLE_SHARE * fit.rise, fit.noise, _NEGLIGIBLE_OF_U * fit.u_rise)
    final_from = found.given.final_from
    final_from = reading_from(
        found.curve.seconds, find_final_start(found.curve, fit, negligible) if final_from is None else final_from
    )
    if method is None:
        estimate = _default_estimate(found, fit, fitted, final_from, negligible)
    else:
        estimate = (
            fitted if method == "tail-fit" else _classical_estimate(found, fit, fitted, final_from, negligible, method)
        )
    checks.require_rise(estimate.rise, estimate.u_rise)
    check = check_fit(found, fit, fitted.u_rise)
    return _build_rise(curve, found, fit, estimate, final_from, check)


def _checked_tail(found: IsolatedBurn) -> tuple[TailFit, list[Diagnostic]]:
    """Fit the tail of a burn, and return the fit with any warning. Raises InputError if the record ends too soon."""
    checks.require_levelling_off(found.curve, found.burn)
    fit = fit_tail(found.curve, found.fire, found.burn)
    return fit, checks.checked_tail(found.burn, found.fire, fit, is_final_given=found.given.final_from is not None)


def other_burn_warnings(whole: Curve, found: IsolatedBurn, rise: float) -> list[Diagnostic]:
    """Name each other burn in the record, with its time and its rise. `rise` is that of the burn which was taken."""
    warnings, taken = [], f"That of {rise:.3f} K at {found.fire:.0f} s was taken"
    for event in found.burn.others:
        try:
            other = isolate_burn(replace(whole, periods=NONE_GIVEN), NONE_GIVEN, near=event.start)
            # The outline of a long record is coarse, and a closer look may show the event to be no burn of its own.
            climb = other.burn.climb
            if (
                is_probe_immersion(climb, other.burn.outline.seconds)
                or abs(other.fire - found.fire) < climb.time_constant
            ):
                continue
            text = f"There is a second burn, of {_checked_tail(other)[0].rise:.3f} K at {other.fire:.0f} s. {taken}"
        except InputError:
            what = f"There is another rise, of about {event.height:.2g} K at {event.start:.0f} s"
            text = f"{what}: a second burn that is not complete, or the probe outside the water. {taken}"
            warnings.append(Diagnostic("other-rise", text))
            continue
        if found.given.fire is None:
            advice = "give the time of the firing to choose between them"
            warnings.append(Diagnostic("second-burn", f"{text}; {advice}", "fire_at", holds_back=True))
        else:
            warnings.append(Diagnostic("second-burn", text))
    return warnings


@dataclass(frozen=True)
class _Estimate:
    method: str
    rise: float
    u_rise: float
    initial_from: float
    warnings: tuple[Diagnostic, ...] = ()


def _uncertainty(found: IsolatedBurn, fit: TailFit) -> float:
    """Add to the fit's uncertainty what it cannot know: the tail's end, the water between readings, and the law."""
    seconds = found.curve.seconds
    steep = found.curve.where(
        (seconds >= seconds[seconds < found.fire][-1]) & (seconds <= fit.start + fit.time_constant)
    )
    # Between two readings, the change may have come at any time. That counts as far as its rate differs from that of
    # both its neighbours, since the errors of a smooth bend cancel.
    spans = np.diff(steep.seconds)
    bends = np.diff(np.diff(steep.kelvin) / spans, prepend=0, append=0)
    between = np.linalg.norm(spans**2 * np.minimum(np.abs(np.diff(bends)), np.abs(bends[:-1]))) / np.sqrt(12)
    # In an overshoot or an eddy, the probe does not show the water that the jacket sees.
    overshoot = np.trapezoid(np.maximum(fit.corrected - fit.rise - _AGREEMENT_SIGMAS * fit.noise, 0), fit.seconds)
    beside = np.hypot(overshoot / np.sqrt(3), fit.eddies * fit.rise * fit.time_constant)
    cooling_law = U_COOLING_LAW * fit.rise * (fit.start + fit.time_constant - found.fire)
    # Both stand for the heat that the record ended too soon to see.
    unseen = max(_U_UNSEEN_TAIL * abs(float(fit.tail(seconds[-1]))), fit.u_head)
    is_short = np.count_nonzero(seconds < found.fire) < FEWEST_INITIAL or seconds[-1] - found.fire < min(
        checks.SHORTEST_RECORD, checks.SHORTEST_RECORD_TAUS * fit.time_constant
    )
    assumed = _U_SHORT_RECORD * fit.rise * is_short
    exchanged = fit.cooling * np.linalg.norm([between, beside, cooling_law])
    return float(np.linalg.norm([fit.u_rise, unseen, assumed, exchanged]))


def _default_estimate(
    found: IsolatedBurn, fit: TailFit, fitted: _Estimate, final_from: float, negligible: float
) -> _Estimate:
    seconds = found.curve.seconds
    is_at_rest = abs(fit.tail(final_from)) <= negligible and abs(fit.settling(seconds[0])) <= _NOTICEABLE * negligible
    fewest = min(np.count_nonzero(seconds < found.fire), np.count_nonzero(seconds >= final_from))
    knows_more = found.curve.jacket is not None or found.curve.converter_drift is not None
    if not is_at_rest or fewest < FEWEST_IN_A_PERIOD or knows_more:
        return fitted
    try:
        classical = _classical_estimate(found, fit, fitted, final_from, negligible, "regnault-pfaundler")
    except InputError:
        return fitted
    return (
        classical
        if abs(classical.rise - fit.rise) <= min(_AGREEMENT_SIGMAS * fitted.u_rise, _AGREEMENT_SHARE * fit.rise)
        else fitted
    )


def _classical_estimate(
    found: IsolatedBurn, fit: TailFit, fitted: _Estimate, final_from: float, negligible: float, method: str
) -> _Estimate:
    curve, fire, initial_from = found.curve, found.fire, found.given.initial_from
    if initial_from is None:
        initial_from = find_straight_start(curve, fit, fire, _NOTICEABLE * negligible)
    rise = classical_rise(curve.where(curve.seconds >= initial_from), fire, final_from, method)
    if curve.jacket is not None:  # the classical methods know no jacket, so the fit says what it is worth
        rise += fit.rise - fit_tail(replace(curve, jacket=None), fire, found.burn).rise
    warnings = []
    if abs(fit.tail(final_from)) > _NOTICEABLE * negligible:
        text = f"The bomb is still giving off heat in the final period; tail-fit gives {fit.rise:.4f} K"
        warnings.append(Diagnostic("live-tail", text, "method", "tail-fit"))
    elif abs(fit.settling(initial_from)) > _NOTICEABLE * negligible and abs(rise - fit.rise) > fitted.u_rise:
        text = f"The bucket is still settling in the initial period; tail-fit gives {fit.rise:.4f} K"
        warnings.append(Diagnostic("still-settling", text, "method", "tail-fit"))
    # Whatever the classical method neglects shows as its distance from the fit.
    u_rise = float(np.hypot(fitted.u_rise, (rise - fit.rise) / np.sqrt(2)))
    return _Estimate(method, rise, u_rise, initial_from, tuple(warnings))


def _build_rise(
    whole: Curve, found: IsolatedBurn, fit: TailFit, estimate: _Estimate, final_from: float, check: FitCheck
) -> Rise:
    seconds, kelvin, fire = found.curve.seconds, found.curve.kelvin, found.fire
    initial, final = (seconds >= estimate.initial_from) & (seconds < fire), seconds >= final_from
    u_rise = float(np.hypot(estimate.u_rise, check.u_rise))
    return Rise(
        rise=estimate.rise,
        u_rise=u_rise,
        method=estimate.method,
        initial_from=estimate.initial_from,
        fire=fire,
        final_from=final_from,
        initial_temperature=None if whole.relative else fit.at_firing,
        cooling_constant=fit.cooling,
        origin=whole.origin,
        warnings=(
            *found.warnings,
            *other_burn_warnings(whole, found, estimate.rise),
            *check.warnings,
            *checks.period_warnings(found.curve, found.burn, fire, fit),
            *estimate.warnings,
            *checks.rise_warnings(estimate.rise, u_rise),
        ),
        correction=float(np.interp(final_from, seconds, kelvin)) - fit.at_firing - estimate.rise,
        mean_time=mean_time(found.curve, fire, final_from),
        initial_drift=drift_of(seconds[initial], kelvin[initial]),
        final_drift=drift_of(seconds[final], kelvin[final]),
        disturbed=check.stretches,
        curve=whole,
        tail=fit,
    )
