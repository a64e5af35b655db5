"""Linear least squares with priors, for many designs at once, averaged by how well each explains the data."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from bombcal.base.diagnostics import Diagnostic
from bombcal.base.errors import InputError

# Added to a matrix's diagonal, as a share of it, so that rounding cannot make the matrix indefinite. One source of
# noise may be a million times another, and one column may be all but a sum of the others.
_JITTER = 1e-10
# The jitter for normal equations, where it acts as a prior. So the least that will do is taken: the first, but for
# records that are not curves at all.
_NORMAL_JITTERS = (1e-14, 1e-11, 1e-8, 1e-5)


@dataclass(frozen=True, eq=False)
class Designs:
    """Rival models that choose from the same columns. Each array is by parameter and design."""

    places: np.ndarray  # of their columns
    means: np.ndarray  # of their parameters' normal priors
    widths: np.ndarray
    log_odds: np.ndarray  # of each model itself, before the data are seen

    @classmethod
    def of(cls, parameters: Sequence[tuple[ArrayLike, ArrayLike, ArrayLike]], log_odds: np.ndarray) -> "Designs":
        """Build them from each parameter's place, mean and width, which are given once or for each design."""
        shape = len(parameters), len(log_odds)
        places, means, widths = np.empty(shape, int), np.empty(shape), np.empty(shape)
        for row, parameter in enumerate(parameters):
            places[row], means[row], widths[row] = parameter
        return cls(places, means, widths, log_odds)

    def only(self, chosen: np.ndarray) -> "Designs":
        """Select the designs at these places."""
        parts = (part.take(chosen, axis=-1) for part in (self.places, self.means, self.widths, self.log_odds))
        return Designs(*parts)


@dataclass(frozen=True, eq=False)
class Solutions:
    """The fits of some designs, and their average. Most are wanted for their evidence alone, so the rest is lazy."""

    designs: Designs
    factors: np.ndarray  # by design: the Cholesky factor L of its normal equations
    sides: np.ndarray  # by design: L⁻¹ times their right side
    evidence: np.ndarray  # the logarithm of the likelihood of the data

    @cached_property
    def weights(self) -> np.ndarray:
        """The probability of each design."""
        log_odds = self.evidence + self.designs.log_odds
        odds = np.exp(log_odds - log_odds.max())
        return np.asarray(odds / odds.sum())

    @cached_property
    def _inverses(self) -> np.ndarray:
        return np.asarray(np.linalg.inv(self.factors))

    @cached_property
    def values(self) -> np.ndarray:
        """Posterior means, by parameter and design."""
        return np.asarray(np.einsum("dkp,dk->pd", self._inverses, self.sides))

    @cached_property
    def means(self) -> np.ndarray:
        """Posterior mean of each parameter, over all designs."""
        return np.asarray(self.values @ self.weights)

    @cached_property
    def uncertainties(self) -> np.ndarray:
        """Posterior standard deviation of each parameter, with the designs' disagreement."""
        variances = np.einsum("dkp,dkp->pd", self._inverses, self._inverses) + (self.values - self.means[:, None]) ** 2
        return np.asarray(np.sqrt(variances @ self.weights))

    def likeliest(self, count: int) -> Designs:
        """Select so many of the most probable designs."""
        return self.designs.only(np.argsort(self.weights)[-count:])

    def widening_by(self, rivals: "Solutions", parameter: int) -> float:
        """Return what must be added in quadrature to a parameter's uncertainty, since the `rivals` may be right."""
        own, other = (np.logaddexp.reduce(each.evidence + each.designs.log_odds) for each in (self, rivals))
        shift = rivals.means[parameter] - self.means[parameter]
        wider = max(rivals.uncertainties[parameter] ** 2 - self.uncertainties[parameter] ** 2, 0)
        return float(np.sqrt(np.exp(other - np.logaddexp(own, other)) * (shift**2 + wider)))

    def by_column(self, count: int) -> np.ndarray:
        """The average fit, as a factor for each of the `count` columns."""
        return np.bincount(self.designs.places.ravel(), (self.weights * self.values).ravel(), count)


def solve_each(designs: Designs, columns: np.ndarray, observed: np.ndarray, *covariances: np.ndarray) -> Solutions:
    """Fit each design to the observations, under each of these equally likely covariances of their noise."""
    table, size, count = np.column_stack([columns, observed]), columns.shape[1] + 1, len(designs.log_odds)
    products, volumes = np.empty((len(covariances), size, size)), np.empty(len(covariances))
    for kind, covariance in enumerate(covariances):
        whitener = whitener_of(covariance)
        whitened = whitener @ table
        products[kind], volumes[kind] = whitened.T @ whitened, np.log(whitener.diagonal()).sum()
    kinds = np.repeat(np.arange(len(covariances)), count)
    if len(covariances) > 1:
        designs = designs.only(np.tile(np.arange(count), len(covariances)))
    # The normal equations of each design are picked out of the products of all the columns, and get its priors.
    places, precisions, means = designs.places.T, designs.widths.T**-2.0, designs.means.T
    rows = (kinds[:, None] * size + places) * size
    normal, sides = products.take(rows[:, :, None] + places[:, None, :]), products.take(rows + size - 1)
    factors, sides = factorised(normal, precisions, sides + precisions * means)
    cost = products[kinds, -1, -1] + np.sum(precisions * means**2 - sides**2, axis=1)
    evidence = volumes[kinds] - cost / 2 - log_determinants(factors) - np.log(designs.widths).sum(axis=0)
    return Solutions(designs, factors, sides, evidence)


def factorised(normal: np.ndarray, precisions: ArrayLike, sides: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Factorise a stack of normal equations, with the priors' `precisions` added to their diagonals.

    Returns the Cholesky factors L, and L⁻¹ times the right `sides`. Those come from the same call, as one more row.
    Raises InputError if rounding has spoilt the equations beyond repair.
    """
    count = normal.shape[-1]
    bordered, diagonal = np.empty((len(normal), count + 1, count + 1)), np.arange(count)
    bordered[:, :count, :count], bordered[:, count, count] = normal, np.finfo(float).max
    bordered[:, count, :count] = bordered[:, :count, count] = sides
    squares = normal[:, diagonal, diagonal]
    for jitter in _NORMAL_JITTERS:
        bordered[:, diagonal, diagonal] = squares + precisions + jitter * np.abs(squares)
        with suppress(np.linalg.LinAlgError):
            factors = np.linalg.cholesky(bordered)
            return factors[:, :count, :count], factors[:, count, :count]
    text = "the readings are too erratic to be fitted; check that the right columns were read"
    raise InputError(Diagnostic("erratic-curve", text, holds_back=True))


def log_determinants(factors: np.ndarray) -> np.ndarray:
    """Logarithm of the determinant of each triangle in a stack."""
    return np.asarray(np.log(np.einsum("dii->di", factors)).sum(axis=1))


def evidence_gains(normal: np.ndarray, sides: np.ndarray) -> np.ndarray:
    """Gain in the log evidence from each of some rival blocks of columns, whose parameters have priors of 0 ± 1.

    `normal` and `sides` are each block's normal equations, with the model that is already there projected out.
    """
    factors, sides = factorised(normal, 1.0, sides)
    return np.asarray(np.sum(sides**2, axis=1) / 2 - log_determinants(factors))


def whitener_of(covariance: np.ndarray) -> np.ndarray:
    """The triangular matrix that turns noise of this covariance into white noise of size 1."""
    return np.asarray(np.linalg.inv(np.linalg.cholesky(covariance + np.diag(_JITTER * covariance.diagonal()))))


@dataclass(frozen=True, eq=False)
class Posterior:
    """The fit of one design whose parameters have priors of 0 ± 1."""

    triangle: np.ndarray  # R, where RᵀR are the normal equations
    side: np.ndarray  # R times the parameters
    precision: np.ndarray  # the inverse of the observations' covariance, with the parameters integrated out
    pull: np.ndarray  # that precision times the observations
    evidence: float  # the logarithm of the likelihood of the data, but for a constant

    @property
    def values(self) -> np.ndarray:
        """Posterior mean of each parameter."""
        return np.asarray(np.linalg.solve(self.triangle, self.side))

    @property
    def uncertainties(self) -> np.ndarray:
        """Posterior standard deviation of each parameter."""
        return np.asarray(np.linalg.norm(np.linalg.inv(self.triangle), axis=1))


def posterior_of(design: np.ndarray, observed: np.ndarray, covariance: np.ndarray) -> Posterior:
    """Fit a design whose parameters have priors of 0 ± 1 to observations whose noise has this covariance."""
    whitener, count = whitener_of(covariance), design.shape[1]
    basis, triangle = np.linalg.qr(np.vstack([whitener @ design, np.eye(count)]))
    whitened = np.append(whitener @ observed, np.zeros(count))
    side, fitted = whitened @ basis, basis[:-count].T @ whitener
    residuals = whitened - basis @ side
    volume = np.log(whitener.diagonal()).sum() - np.log(np.abs(triangle.diagonal())).sum()
    precision, pull = whitener.T @ whitener - fitted.T @ fitted, residuals[:-count] @ whitener
    return Posterior(triangle, side, precision, pull, float(volume - residuals @ residuals / 2))


def solve(
    design: np.ndarray, observed: np.ndarray, covariance: np.ndarray, means: np.ndarray, widths: np.ndarray
) -> np.ndarray:
    """The parameters of one design. Each has a normal prior of the given mean and width."""
    return np.asarray(means + widths * posterior_of(design * widths, observed - design @ means, covariance).values)
