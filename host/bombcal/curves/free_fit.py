"""Fits a curve without the priors, and searches it for the moments at which the calorimeter changed.

The model is that of `tail.py`, but the cooling constant is free, the tail may be any smooth mixture of exponentials,
and most of the steep part is fitted too. It is what one smooth burn in one unchanging calorimeter can look like. The
gain in evidence is worked out for each change of `changes.py` at every moment at once, and the odds of a change are
the sum over all of them. So a faint change that fits many moments counts for more than a sharp one that fits one by
chance. The learnt noise has taken up some of any misfit, so the search is also made under a calmer noise. The best
change is added, the noise is learnt again, and so on. `fit_check.py` decides which of these fits to believe.
"""

from dataclasses import dataclass, replace

import numpy as np

from bombcal.curves.changes import Change, ChangeKind, ChangeShapes, is_flare
from bombcal.curves.curve import Curve
from bombcal.curves.noise import WANDER_SECONDS, CurveNoise, NoiseSource
from bombcal.curves.points import DRIFT_WIDTH, OFFSET_WIDTH, STEEP_UNTIL, Guess, points_of
from bombcal.curves.regression import Posterior, evidence_gains
from bombcal.curves.tail import TailFit, decays

_FLAME_END_SHARE = 0.3  # of the rise: before this the sample shapes the curve, and no shape is wrong
# Heat is still being made if a tenth of the rise, beyond this share of it, takes hardly longer than the quickest tenth.
_LATE_SHARE, _RAMP_RATIO = 0.75, 1.3
_RAMP_OVER = 0.2  # of the steepest slope: once the curve stays below it, no more heat is being made
_BELOW_THE_DRIFT = 3.0  # times the noise: a fall after the firing that is not chance
_COOLING_WIDTH = 3e-3  # 1/s: that of a dry bomb, which holds no bucket back
_TAIL_RUNGS = np.geomspace(0.05, 3, 11)  # the tail's time constants, as multiples of the slow one that was fitted
# Their priors, as shares of the rise. The quickest stand for the last of the flame, which may have any shape. The
# bomb's heat is shared among the middle ones, and only its head is much slower.
_TAIL_WIDTHS = np.where(_TAIL_RUNGS < 1.5, np.clip(0.5 / _TAIL_RUNGS, 0.4, 1), 0.008)
_SETTLING_RUNGS = _TAIL_RUNGS[4:9]  # from a quarter of it to a little more, as in the tail's own fit
_RISE_WIDTH = 10.0  # times the rise that was fitted
_SETTLING_MARGIN = 2.0  # times the settling that was fitted: the prior of each of its rungs
_FEWEST_POINTS = 15  # with fewer, a free tail fits anything
_MOST_CHANGES = 3  # something begins and ends, with one to spare
# The odds of each kind of change before the curve is seen. They are not observed frequencies: they are set so that one
# calm simulated curve in a hundred looks more likely disturbed than not. Large changes are rarer.
_ODDS = dict.fromkeys(ChangeKind, 0.06) | {ChangeKind.LARGE_DRIFT: 0.02, ChangeKind.PACE: 0.02}
_FURTHER_COST = 4.0  # in the log odds, of each change after the first
# In the log odds. A change that falls short by less than this, and than the odds against the noise, may yet win when
# the noise is learnt again.
_REFIT_MARGIN = 2.5
_OUTLIER_COST = 4.0  # of each outlier, in the log odds: one point in fifty is one
_ROUNDS = 2  # of learning the noise
# A calm calorimeter's jacket wanders by so many K, its k is at least so many 1/s, and its eddies are this share of what
# is still to come. The odds of more noise than that fall with this power of its size.
_USUAL_JACKET, _USUAL_COOLING, _USUAL_EDDIES, _NOISE_POWER = 0.02, 3e-5, 0.02, 2.5
_CALMER_EDDIES = 1 / 3  # of those that were learnt, for the second search


@dataclass(frozen=True, eq=False)
class FreeFit:
    """A fit without priors, with some changes or none."""

    rise: float
    u_rise: float
    changes: tuple[Change, ...]
    shapes: ChangeShapes
    sizes: np.ndarray  # root mean square of each parameter of the changes
    log_odds: float  # of this account of the curve, but for a constant

    @property
    def is_healthy(self) -> bool:
        """Return whether it has no change but harmless ones."""
        return all(change.is_harmless for change in self.changes)

    def with_odds_at_least(self, log_odds: float) -> "FreeFit":
        """Return it with these log odds, if they are better than its own."""
        return replace(self, log_odds=max(self.log_odds, log_odds))

    def change_columns(self, seconds: np.ndarray) -> np.ndarray:
        """Return the columns of the changes at these times, with the sizes that were found as their priors."""
        return np.asarray(self.shapes.columns(self.changes, seconds) * self.sizes)


def fit_freely(curve: Curve, fire: float, fit: TailFit) -> list[FreeFit]:
    """Fit the curve that `fit` was made for with no change, then with one, and so on while that seems worth a try.

    The list is empty if the curve has too few readings to tell.
    """
    start = _flame_end(fire, fit)
    model = _FreeModel(curve, _flame_start(fire, start, fit), start, fit)
    if len(model.seconds) < _FEWEST_POINTS:
        return []
    fits, cost = [model.fit((), 0.0)], 0.0
    while len(fits) <= _MOST_CHANGES:
        # Each account of the curve is judged under the noise that suits it best, of all that were tried.
        margin = _REFIT_MARGIN + model.noise_penalty()  # before the search, which changes the noise
        found, changes = model.best_change(), fits[-1].changes
        fits[-1] = fits[-1].with_odds_at_least(found.log_evidence_without - cost)
        next_cost = cost + found.cost + _FURTHER_COST * bool(changes)
        log_odds = found.log_evidence - next_cost
        if log_odds < max(each.log_odds for each in fits) - margin:
            break
        changed = model.fit((*changes, found.change), next_cost).with_odds_at_least(log_odds)
        fits[-1] = fits[-1].with_odds_at_least(model.log_evidence(changes) - cost)
        fits.append(changed)
        cost = next_cost
    return fits


def _flame_start(fire: float, flame_end: float, fit: TailFit) -> float:
    """Return the time until which the calorimeter alone shapes the curve.

    The firing is found where the curve leaves its drift. A burn only warms, so a fall from there on is not part of it.
    """
    early = np.where((fit.seconds >= fire) & (fit.seconds < flame_end), fit.corrected, 0)
    lowest = int(np.argmin(early))
    if early[lowest] >= -_BELOW_THE_DRIFT * fit.noise:
        return fire
    return min(flame_end, float(fit.seconds[lowest : lowest + 2].mean()))


def _flame_end(fire: float, fit: TailFit) -> float:
    """The time from which the calorimeter alone shapes the curve, after any heater's ramp or fierce second stage."""
    climbed = np.maximum.accumulate(np.where(fit.seconds > fire, fit.corrected, 0))
    shares = np.linspace(0.1, 0.9, 9)
    durations = np.diff(np.interp(shares * fit.rise, climbed, fit.seconds))
    if durations[shares[1:] > _LATE_SHARE].min() < _RAMP_RATIO * durations.min():
        rates = np.diff(climbed) / np.diff(fit.seconds)
        return min(fit.start, float(fit.seconds[1:][rates >= _RAMP_OVER * rates.max()][-1]))
    place = min(int(np.searchsorted(climbed, _FLAME_END_SHARE * fit.rise)), len(climbed) - 1)
    return min(fit.start, float(fit.seconds[place]))


@dataclass(frozen=True)
class _Search:
    """The outcome of a search for one more change."""

    change: Change
    log_evidence: float  # with that change, less the odds against the noise
    log_evidence_without: float  # the same without the change
    cost: float  # the log odds against the change before the curve is seen, less what the other candidates add


class _FreeModel:
    """The model above at the points outside the flame, with its noise as far as that has been learnt."""

    def __init__(self, curve: Curve, fire: float, start: float, fit: TailFit) -> None:
        points = points_of(curve, fire, start)
        used = (points.seconds < fire) | (points.seconds >= start)
        self.seconds, self._observed, self._fit = points.seconds[used], points.kelvin[used], fit
        seconds, after = self.seconds, self.seconds >= start
        tails = decays(seconds - start, fit.time_constant * _TAIL_RUNGS) * after[:, None]
        settling_width = (_SETTLING_MARGIN * np.abs(fit.unsettled).sum() + fit.noise) * points.has_initial
        self._columns = np.column_stack(
            [
                _RISE_WIDTH * fit.rise * after,
                points.drift[used] * [OFFSET_WIDTH, DRIFT_WIDTH, _COOLING_WIDTH],
                tails * fit.rise * _TAIL_WIDTHS,
                decays(seconds - seconds[0], fit.time_constant * _SETTLING_RUNGS) * settling_width,
            ]
        )
        self._shapes = ChangeShapes(fire, start, fit)
        guess = Guess(fit.rise, start, STEEP_UNTIL * fit.rise, fit.time_constant)
        self._noise = CurveNoise(points, used, guess, self._shapes.envelope(seconds))
        self._candidates = self._shapes.candidates(seconds)

    def fit(self, changes: tuple[Change, ...], cost: float) -> FreeFit:
        """Learn the noise with these changes in the model, and fit it. `cost` is the log odds against them."""
        self._design = design = self._design_with(changes)
        for _ in range(_ROUNDS):
            self._noise.learn(design, self._observed, self._fit.time_constant)
        fit = self._noise.posterior(design, self._observed)
        values, uncertainties, scale = fit.values, fit.uncertainties, _RISE_WIDTH * self._fit.rise
        sizes = np.hypot(values, uncertainties)[self._columns.shape[1] :]
        log_odds = fit.evidence - self.noise_penalty() - cost
        return FreeFit(
            float(scale * values[0]), float(scale * uncertainties[0]), changes, self._shapes, sizes, log_odds
        )

    def log_evidence(self, changes: tuple[Change, ...]) -> float:
        """Return the log evidence for these changes under the noise as it stands, less the odds against that noise."""
        return self._noise.posterior(self._design_with(changes), self._observed).evidence - self.noise_penalty()

    def _design_with(self, changes: tuple[Change, ...]) -> np.ndarray:
        return np.hstack([self._columns, self._shapes.columns(changes, self.seconds)])

    def best_change(self) -> _Search:
        """Find the change that would add most to the last fit. The noise is left as that under which it was found."""
        noise, found = self._noise, []
        noise.outlying[:] = 0  # they may be the change itself, and are learnt again if they are not
        calmer = self._usual_noise() | {NoiseSource.EDDIES: _CALMER_EDDIES * noise.size_of(NoiseSource.EDDIES)}
        for variances in (noise.variances, noise.limited_to(calmer)):
            noise.variances = variances
            found.append((self._search(noise.posterior(self._design, self._observed)), variances))
        best, noise.variances = max(found, key=lambda each: each[0].log_evidence - each[0].cost)
        return replace(best, log_evidence_without=max(search.log_evidence_without for search, _ in found))

    def _search(self, fit: Posterior) -> _Search:
        rivals = []
        for each in self._candidates:
            blocks = each.columns
            weighted = (blocks.reshape(-1, len(self.seconds)) @ fit.precision).reshape(blocks.shape)
            normal, sides = weighted @ blocks.swapaxes(1, 2), blocks @ fit.pull
            gains = evidence_gains(normal, sides)
            if each.kind is ChangeKind.STAGE:
                gains[~is_flare(np.linalg.solve(normal + np.eye(sides.shape[1]), sides[..., None])[..., 0])] = -np.inf
            log_odds = np.logaddexp.reduce(gains) + np.log(_ODDS[each.kind] / len(gains))
            rivals.append((log_odds, each.change(int(np.argmax(gains))), float(gains.max())))
        _, change, gain = max(rivals, key=lambda rival: rival[0])
        # A stage is harmless and the other kinds are not, so neither may count for the other.
        alike = [log_odds for log_odds, rival, _ in rivals if rival.is_harmless == change.is_harmless]
        without = fit.evidence - self.noise_penalty()
        return _Search(change, without + gain, without, gain - float(np.logaddexp.reduce(alike)))

    def _usual_noise(self) -> dict[NoiseSource, float]:
        """Return the sizes that these sources reach in a calm calorimeter."""
        white = self._noise.size_of(NoiseSource.WHITE)
        return {
            NoiseSource.WANDER: _USUAL_JACKET * max(abs(self._fit.cooling), _USUAL_COOLING) * WANDER_SECONDS,
            NoiseSource.SWINGS: white,
            NoiseSource.CYCLING: white / 2,
            NoiseSource.EDDIES: _USUAL_EDDIES,
        }

    def noise_penalty(self) -> float:
        """Return the log odds against this noise in a calm calorimeter. Without them, any misfit could pass for it."""
        ratios = [self._noise.size_of(source) / usual for source, usual in self._usual_noise().items()]
        outliers = _OUTLIER_COST * np.count_nonzero(self._noise.outlying)
        return float(outliers + _NOISE_POWER * np.log(np.hypot(1, ratios)).sum())
