"""Newton cooling, fitted together with the settling before the burn and the dying tail after it.

    θ(t) = θ0 + g t - k ∫(θ - θ0) dt + B1 exp(-t/τ1) + B2 exp(-t/τ2) + [ΔT - Σ A exp(-t/τ)]

The bracket is absent before firing. Its sum has the slow time constant τ1, the fast τ2, and a trace of a third. The
integral is over the measured curve, as Regnault and Pfaundler take it, so the steep part needs no model and is left
out. The B terms are a bomb that went into the water a little warm or cold. Its heat comes through the same steel as the
burn's, so they share their time constants with the tail.

For given time constants the model is linear. It is solved for every pair from a ladder of time constants, with and
without settling, and the answers are averaged by their evidence. So no search can diverge, and a short record that fits
several time constants gets the uncertainty of their disagreement. Between such rounds, `noise.py` learns the noise from
the residuals. A jacket's slow wander hides in the fitted drifts and cannot be learnt, so the last round averages over
its likely sizes too. A heavy head, which a short record cannot rule out either, is fitted beside it.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bombcal.curves.burn import Burn
from bombcal.curves.curve import Curve, median
from bombcal.curves.noise import WANDER_SECONDS, CurveNoise, NoiseSource
from bombcal.curves.points import DRIFT_WIDTH, OFFSET_WIDTH, STEEP_UNTIL, Guess, Points, first_guess, points_of
from bombcal.curves.regression import Designs, Solutions, solve_each

_RUNG = 0.16  # between the logarithms of neighbouring time constants. A column of slopes covers what lies between
_SLOW_RUNGS = np.arange(-7, 11)  # about the first guess: from a third of it to five times
_FAST_RUNGS = np.array([3, 5, 7, 10])  # below the slow time constant: 1.6 to 5 times faster
_FASTEST_RUNGS, _FASTEST_WIDTH = 6, 0.05  # below that again: a trace of the flame, as a share of the tail
_FAINTEST = 0.02  # of a usual tail: even a heater that is switched off may leave so much
_TAU_WIDTH = 0.6  # of the prior of the slow time constant's logarithm
SETTLING_WIDTHS = (1e-6, 0.01, 0.3)  # K: a bucket at rest, nearly at rest, and freshly loaded
# By the time that the steep part is over, the faster time constants have nearly died, and the slowest holds most of the
# rest. Without this, a short record cannot tell a faint, very slow tail from a larger cooling constant.
_SLOW_SHARE = 0.75
_KINDS = np.array(
    [
        # How common; k and its width in 1/s; the width of g in K/s; that of the slow share; a slower head's share of
        # the tail, and its width.
        (0.6, 4e-5, 4e-5, DRIFT_WIDTH, 0.2, 0, 0),  # a polished bucket in an air gap, as all the real ones at hand are
        (0.3, 1.5e-4, 3e-4, DRIFT_WIDTH, 0.2, 0, 0),  # a bucket that leaks more
        (0.1, 1e-4, 2e-4, DRIFT_WIDTH, 1.0, 0, 0),  # a tail of any make-up, as after an overshoot
        (0.01, 1.5e-3, 1e-3, DRIFT_WIDTH, 0.5, 0, 0),  # a dry bomb
        (0.7, 5e-5, 6e-5, DRIFT_WIDTH, 0.3, 0, 0.05),  # a bomb with a slow head; see `_HEAD_FROM`
    ]
)
# With no initial drift, one line has to give both g and k. If it is level, the jacket is most likely adiabatic.
_KINDS_WITHOUT_INITIAL = np.array([(0.5, 0, 3e-6, 5e-6, 0.2, 0, 0), (0.5, 5e-5, 5e-5, 3e-4, 0.2, 0, 0)])
# A head that holds some per cent of the whole rise. A record of a few time constants takes most of its heat for a
# drift, and can neither show it nor rule it out. So it widens the uncertainty by its odds, and does not move the rise.
_HEAVY_HEAD = np.array([(0.7, 5e-5, 5e-5, DRIFT_WIDTH, 0.3, 0.12, 0.07)])
# A heavy bomb has a thick head, which gives off its heat some three times more slowly than the wall does. The odds of
# that kind grow with the first guess of the slow time constant, and are half of their full size at this one.
_HEAD_RUNGS, _HEAD_FROM, _HEAD_STEEPNESS = 6, 100.0, 6  # rungs above the slow time constant, s, power
U_COOLING_LAW = 0.005  # of the heat exchanged: evaporation and radiation grow faster than the temperature
_ABSENT = 1e-9  # K: the width of a term that a design does not have
_JACKET_WANDERS = (0.001, 0.01, 0.05)  # K in a few minutes: a good thermostat, a plain one, and that of 1985
_ROUNDS = 2  # of learning the noise
_PLAUSIBLE, _LIKELIEST = 400, 80  # designs that go on after the first round, and to the last; the others weigh nothing
_DRIFT, _COOLING, _RISE = 1, 2, 3  # their places among the parameters
_RUNGS = np.arange(_SLOW_RUNGS[0] - _FAST_RUNGS[-1] - _FASTEST_RUNGS, _SLOW_RUNGS[-1] + _HEAD_RUNGS + 1)
_SLOPES = np.gradient(
    np.eye(len(_RUNGS)), _RUNG, axis=1
)  # with the time constant's logarithm, from a rung's two neighbours


@dataclass(frozen=True, eq=False)
class TailFit:
    """The fit above. Kelvin and seconds."""

    rise: float
    u_rise: float  # from the noise, the time constants and the jacket
    u_head: float  # what a heavy head adds to that in quadrature, as far as the curve cannot rule one out
    drift: float  # g, in K/s
    cooling: float  # k, in 1/s
    u_cooling: float
    noise: float  # of one fitted point
    scatter: float  # the white part of that
    eddies: float  # as a share of what is still to come
    start: float  # of the fitted tail
    time_constant: float  # the slow one
    time_constants: np.ndarray  # the ladder
    amplitudes: np.ndarray  # of the tail at its start, for each of those time constants
    unsettled: np.ndarray  # the same of the settling, at the first point
    at_firing: float  # the temperature
    seconds: np.ndarray  # every point from the initial period on
    corrected: np.ndarray  # there: the temperature less θ0, the drift, the cooling and the settling
    fitted: np.ndarray  # NaN in the steep part, like the residuals
    residuals: np.ndarray

    def tail(self, seconds: np.ndarray | float) -> np.ndarray:
        """Part of the rise that is still to come, in K."""
        return np.asarray(decays(np.subtract(seconds, self.start), self.time_constants) @ self.amplitudes)

    def settling(self, seconds: np.ndarray | float) -> np.ndarray:
        """Distance of the bucket from its steady drift, apart from the burn, in K."""
        return np.asarray(decays(np.subtract(seconds, self.seconds[0]), self.time_constants) @ self.unsettled)


def decays(since: np.ndarray | float, taus: np.ndarray) -> np.ndarray:
    """Return exp(-t/τ) with a column for each time constant, and 1 before t = 0."""
    return np.asarray(np.exp(-np.maximum(since, 0)[..., None] / taus))


def fit_tail(
    curve: Curve, fire: float, burn: Burn, further: Callable[[np.ndarray], np.ndarray] | None = None
) -> TailFit:
    """Fit a curve that begins with its initial period, is fired at `fire` seconds, and holds nothing but this burn.

    `further` gives more columns at any times. Their parameters have priors of 0 ± 1, and are integrated out.
    """
    guess = first_guess(curve, fire, burn)
    model = _TailModel(points_of(curve, fire, guess.start), guess)
    columns, observed = model.columns[model.used], model.points.kelvin[model.used]
    designs = model.designs_of(_KINDS if model.points.has_initial else _KINDS_WITHOUT_INITIAL)
    noise = CurveNoise(model.points, model.used, guess)
    extra = further(model.points.seconds[model.used]) if further else np.empty((len(observed), 0))

    def solved(designs: Designs, *wanders: float | None) -> Solutions:
        return solve_each(designs, columns, observed, *(noise.covariance(each) + extra @ extra.T for each in wanders))

    solutions = solved(designs, None)
    designs = solutions.likeliest(_PLAUSIBLE)
    # Newton's law is not exact, and a dry bomb cools so fast that a small departure would pass for a slow tail.
    departure = U_COOLING_LAW * abs(solutions.means[_COOLING]) * guess.rise
    extra = np.column_stack([extra, departure * np.maximum(model.points.seconds[model.used] - fire, 0)])
    for _ in range(_ROUNDS):
        best = solutions.likeliest(1)
        chosen, means, widths = columns[:, best.places[:, 0]], best.means[:, 0], best.widths[:, 0]
        noise.learn(np.hstack([chosen * widths, extra]), observed - chosen @ means, model.tau_of(best)[0])
        solutions = solved(designs, None)
    designs = solutions.likeliest(_LIKELIEST)
    # A jacket that is off by 1 K changes the drift by k, and a random walk's slope is √3 times its mean slope.
    per_kelvin = 0 if model.points.has_jacket else abs(solutions.means[_COOLING]) * WANDER_SECONDS / np.sqrt(3)
    wanders = [noise.size_of(NoiseSource.WANDER), *(per_kelvin * size for size in _JACKET_WANDERS)]
    heavy = solved(model.designs_of(_HEAVY_HEAD), None)
    heavy, solutions = (solved(each, *wanders) for each in (heavy.likeliest(_LIKELIEST // 4), designs))
    return model.result(solutions, noise, solutions.widening_by(heavy, _RISE))


class _TailModel:
    """Every column that some pair of time constants needs, and for each pair the columns that it takes."""

    def __init__(self, points: Points, guess: Guess) -> None:
        self.points, self.guess = points, guess
        after = points.seconds >= guess.start
        self.used = after | (points.seconds < points.fire)
        self.time_constants = guess.time_constant * np.exp(_RUNG * _RUNGS)
        tails = -decays(points.seconds - guess.start, self.time_constants) * after[:, None]
        self.settlings = decays(points.seconds - points.seconds[0], self.time_constants)
        self.columns = np.column_stack([points.drift, after, tails, self.settlings, tails @ _SLOPES])

    def designs_of(self, kinds: np.ndarray) -> Designs:
        """Make a design for each of these kinds of calorimeter, each pair of time constants and each settling."""
        guess, settlings = self.guess, SETTLING_WIDTHS if self.points.has_initial else [_ABSENT]
        choices = np.meshgrid(_SLOW_RUNGS, _FAST_RUNGS, settlings, np.arange(len(kinds)))
        rung, gap, settling, kind = (each.ravel() for each in choices)
        odds, cooling, cooling_width, drift_width, share_width, head, head_width = kinds[kind].T
        tail, settle, slope = (_RISE + 1 + len(_RUNGS) * block for block in range(3))
        slow, fast, usual = rung - _RUNGS[0], rung - _RUNGS[0] - gap, STEEP_UNTIL * guess.rise
        size = np.where(share_width < 1, max(abs(guess.left), _FAINTEST * usual), usual)
        odds = odds / np.where(head_width, 1 + (_HEAD_FROM / guess.time_constant) ** _HEAD_STEEPNESS, 1)
        return Designs.of(
            [
                (0, 0, OFFSET_WIDTH),
                (_DRIFT, 0, drift_width),
                (_COOLING, cooling, cooling_width),
                (_RISE, guess.rise, 10 * guess.rise),
                (tail + slow, _SLOW_SHARE * guess.left, share_width * size),
                (tail + fast, (1 - _SLOW_SHARE) * guess.left, share_width * size),
                (settle + slow, 0, settling),
                (settle + fast, 0, settling),
                (slope + slow, 0, size * _RUNG / np.sqrt(12)),
                (tail + fast - _FASTEST_RUNGS, 0, _FASTEST_WIDTH * size),
                (tail + slow + _HEAD_RUNGS, head * size, head_width * size + _ABSENT),
            ],
            np.log(odds) - (rung * _RUNG / _TAU_WIDTH) ** 2 / 2,
        )

    def tau_of(self, designs: Designs) -> np.ndarray:
        """The slow time constant of each."""
        return np.asarray(self.time_constants[designs.places[_RISE + 1] - _RISE - 1])

    def result(self, solutions: Solutions, noise: CurveNoise, u_head: float) -> TailFit:
        points, values = self.points, solutions.by_column(self.columns.shape[1])
        amplitudes, unsettled, slopes = np.split(values[_RISE + 1 :], 3)
        baseline = points.drift @ values[:_RISE] + self.settlings @ unsettled
        fitted = np.where(self.used, self.columns @ values, np.nan)
        return TailFit(
            rise=float(values[_RISE]),
            u_rise=float(solutions.uncertainties[_RISE]),
            u_head=u_head,
            drift=float(values[_DRIFT]),
            cooling=float(values[_COOLING]),
            u_cooling=float(solutions.uncertainties[_COOLING]),
            noise=noise.of_a_point,
            scatter=float(np.sqrt(noise.variances[NoiseSource.WHITE] / median(points.counts))),
            eddies=noise.size_of(NoiseSource.EDDIES),
            start=self.guess.start,
            time_constant=float(np.exp(solutions.weights @ np.log(self.tau_of(solutions.designs)))),
            time_constants=self.time_constants,
            amplitudes=amplitudes + _SLOPES @ slopes,
            unsettled=unsettled,
            at_firing=float(
                points.zero + values[0] + decays(points.fire - points.seconds[0], self.time_constants) @ unsettled
            ),
            seconds=points.seconds,
            corrected=points.kelvin - baseline,
            fitted=points.zero + fitted,
            residuals=points.kelvin - fitted,
        )
