"""The mean of repeated runs, on every basis, with its budget and its test of repeatability.

The burns' own errors average out, and their scatter shows how large those are. It counts as no less than their own
inputs explain. Fewer than five burns may agree by chance, so for them it also counts as no less than the calorimeter's
repeatability. Errors that have an identity are averaged with their signs, so one that all the runs share stays whole.
A laboratory's checks add the bias and the reproducibility that they show.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean
from typing import Any

from bombcal.base.caching import cached_property
from bombcal.base.diagnostics import Diagnostic
from bombcal.base.errors import InputError
from bombcal.base.scatter import Scatter, outlier_among
from bombcal.reduction.calorific import NetFormula
from bombcal.reduction.thermochemistry import product_intervals
from bombcal.results.budget import GROUPS, Budget, Contribution
from bombcal.results.calibration import ENOUGH_BURNS, REPEATABILITY, basis_of
from bombcal.results.evaporation import Evaporation
from bombcal.results.from_sheet import Reduction
from bombcal.results.methods.figures import AS_ANALYSED, DRY, VALUE, Bases, CalorificValues, Quantity
from bombcal.results.molar import MolarValues
from bombcal.results.repeatability import Agreement, Limit, Limits
from bombcal.results.reproducibility import CheckStatistics
from bombcal.results.unlike_burns import has_several_net_formulas, unlike_burns

# From so many groups on, the burns are not repeats, and the limit of one calorimeter is not theirs.
_GROUPS_OF_A_CLASS = 3


@dataclass(frozen=True)
class Average:
    """The mean of one quantity. Its uncertainty needs every run's budget, so it is found only when asked for."""

    runs: Sequence[Reduction]
    quantity: Quantity
    checks: CheckStatistics | None = None

    @cached_property
    def scatter(self) -> Scatter:
        """The count, mean and standard deviation of the runs' values."""
        return Scatter.of([run.values[self.quantity] for run in self.runs])

    @property
    def value(self) -> float:
        """The mean itself."""
        return self.scatter.mean

    @cached_property
    def u(self) -> float:
        """The standard uncertainty of the mean."""
        return self.budget.u

    @cached_property
    def budget(self) -> Budget:
        """One term for the burns' own errors, and the mean of each error that has an identity."""
        count, budgets = len(self.runs), [run.budget(self.quantity) for run in self.runs]
        u = math.sqrt((self._mean_variance("run") + self.repeatability**2) / count)
        shared = [error.times(1 / count) for budget in budgets for error in budget.contributions if error.identity]
        unit = self.runs[0].unit
        of_checks = self.checks.contributions(self.value, u, unit) if self.checks else []
        return Budget.of(
            [Contribution("the burns", u, unit, u, "run"), *shared, *of_checks],
            [note for budget in budgets for note in budget.assumptions],
            [gap for budget in budgets for gap in budget.gaps],
        )

    @property
    def repeatability(self) -> float:
        """The standard deviation of one burn beyond its own inputs, in the quantity's unit."""
        if len(self.runs) >= ENOUGH_BURNS:
            least = 0.0
        elif self.runs[0].sheet.kind == "calibration":
            shares = (run.sheet.uncertainty.repeatability for run in self.runs)
            least = fmean((REPEATABILITY if share is None else share) ** 2 for share in shares) * self.value**2
        else:
            least = self._mean_variance("repeatability")
        return math.sqrt(max((self.scatter.deviation or 0.0) ** 2 - self._mean_variance("run"), least))

    def _mean_variance(self, group: str) -> float:
        """Return the variance that one group of inputs gives one run, on average."""
        return self._variances.get(group, 0) / len(self.runs)

    @cached_property
    def _variances(self) -> dict[str, float]:
        sums: dict[str, float] = {}
        for run in self.runs:
            for error in run.budget(self.quantity).contributions:
                sums[error.group] = sums.get(error.group, 0) + error.change**2
        return sums


@dataclass(frozen=True)
class Mean:
    """Runs of one kind, and their mean. `combine` makes one."""

    runs: Mapping[int, Reduction]  # by their numbers
    averages: Mapping[Quantity, Average]  # of each quantity that every run has
    limit: Limit  # how far two of a fuel's gross values may lie apart
    checks: CheckStatistics | None = None  # the laboratory's, if it has enough

    @property
    def first(self) -> Reduction:
        """The first run, which stands for all in its kind, its basis and its unit."""
        return next(iter(self.runs.values()))

    @property
    def scatter(self) -> Scatter:
        """The count, mean and standard deviation of the runs' values."""
        return self.averages[VALUE].scatter

    @property
    def budget(self) -> Budget:
        """The budget of `value`."""
        return self.averages[VALUE].budget

    @property
    def value(self) -> float:
        """The mean of what the runs were made to find."""
        return self.scatter.mean

    @property
    def u(self) -> float:
        """The standard uncertainty of `value`."""
        return self.averages[VALUE].u

    @property
    def rsd(self) -> float | None:
        """The relative standard deviation of one run; None for a single one."""
        return self.scatter.rsd

    @property
    def parts(self) -> dict[str, float]:
        """The contribution of each group of inputs to `u`, the largest first. The usual ones are always there."""
        usual = ["scatter", "certificate", "auxiliaries", *["calibration"] * (self.first.sheet.is_measurement)]
        parts = dict.fromkeys(usual, 0.0) | {GROUPS[group]: u for group, u in self.budget.by_group().items()}
        return dict(sorted(parts.items(), key=lambda part: -part[1]))

    @cached_property
    def bases(self) -> Bases:
        """A fuel's mean values on each basis that every run has; empty for any other kind of run."""
        return self._on_each_basis(lambda average: average.value)

    @property
    def net_formula(self) -> NetFormula | None:
        """The formula of a fuel's mean net values; None if it has none."""
        return self.first.sheet.net_formula if any(quantity.is_net for quantity in self.averages) else None

    @property
    def molar(self) -> MolarValues | None:
        """The mean's values for each mole, if the runs are measurements in the standard state."""
        first = self.first.molar
        step = self._evaporations[0] if len(self._evaporations) == 1 else None
        return first and replace(first, energy=self.value, u=self.u, evaporation=step)

    def formation_errors(self, own: str) -> dict[str, float]:
        """Return each input's effect on ΔfH°, in kJ/mol by its identity. `own` names the error of these burns alone.

        Two series share some, like their calibration and the products' ΔfH°, which then cancel in a reaction.
        """
        if not (molar := self.molar):
            return {}
        errors = {each.identity or own: -each.change * molar.molar_mass / 1e3 for each in self.budget.contributions}
        products = product_intervals(molar.formula)
        return errors | {f"ΔfH° of {name}": interval / 2e3 for name, interval in products.items() if interval}

    @property
    def recovery(self) -> Scatter | None:
        """The recoveries of carbon dioxide, of those runs that have one."""
        found = [run.recovery for run in self.runs.values() if run.recovery]
        return Scatter.of(found) if found else None

    @property
    def _evaporations(self) -> list[Evaporation]:
        """The distinct enthalpies of evaporation. It is a property of the substance, so one run may give it for all."""
        return list(dict.fromkeys(run.evaporation for run in self.runs.values() if run.evaporation))

    @cached_property
    def is_final(self) -> bool:
        """Return whether every run is final."""
        return all(run.is_final for run in self.runs.values())

    @cached_property
    def agreement(self) -> Agreement | None:
        """The test of repeatability; None unless there are two runs or more of a fuel."""
        if not self._compared.basis or len(self.runs) == 1:
            return None
        values = [run.values[self._compared] for run in self.runs.values()]
        return Agreement(self._compared.basis, values, self.limit, self.is_final)

    @cached_property
    def outlier(self) -> int | None:
        """The number of the run that fails Grubbs's test, if one does."""
        place = outlier_among([run.values[self._compared] for run in self.runs.values()])
        return None if place is None else list(self.runs)[place]

    @cached_property
    def disagreement(self) -> Diagnostic | None:
        """The warning of runs that fail the test. Runs that await different analyses cannot be compared yet."""
        test = self.agreement
        if not test or test.has_passed or len({tuple(run.awaiting) for run in self.runs.values()}) > 1:
            return None
        return None if len({run.sheet.group for run in self.runs.values()}) >= _GROUPS_OF_A_CLASS else test.warning

    @cached_property
    def warnings(self) -> list[Diagnostic]:
        """Warnings of runs that disagree, or are unlike in their method, their analysis or their gas."""
        if len(self._evaporations) > 1:
            text = "The runs give different enthalpies of evaporation, so the gas has no value; correct or remove one"
            return [Diagnostic("evaporations-differ", text)]
        return [*filter(None, [self.disagreement]), *unlike_burns(self.runs)] if self.first.bases else []

    def as_json(self) -> dict[str, Any]:
        """The figures of a series, under the keys of --json."""
        first, scatter = self.first, self.scatter
        return {
            "kind": first.sheet.kind,
            "method": first.sheet.method,
            "basis": basis_of(first.sheet),
            "sample": first.sheet.sample.name,
            "formula": str(first.formula) if first.formula else None,
            "unit": first.unit,
            "count": scatter.count,
            "mean": scatter.mean,
            "standard_deviation": scatter.deviation,
            "standard_deviation_of_mean": scatter.of_the_mean,
            "rsd": self.rsd,
            "parts": self.parts,
            "u": self.u,
            "uncertainty": 2 * self.u,
            **self._recovery_as_json(),
            **(self._fuel_as_json() if first.bases else self._enthalpies_as_json()),
        }

    @cached_property
    def _compared(self) -> Quantity:
        """The quantity to compare: the dry value where every run has one, since portions dry by different amounts."""
        return next((each for each in (DRY, AS_ANALYSED) if each in self.averages), VALUE)

    def _on_each_basis(self, figure: Callable[[Average], float]) -> Bases:
        found = {quantity: figure(average) for quantity, average in self.averages.items()}
        return {
            quantity.basis: CalorificValues(gross, found.get(Quantity(quantity.basis, is_net=True)))
            for quantity, gross in found.items()
            if quantity.basis and not quantity.is_net
        }

    def _fuel_as_json(self) -> dict[str, Any]:
        uncertainties = self._on_each_basis(lambda average: average.u)
        return {
            "gross_J_per_g": self.value,
            "u_gross_J_per_g": self.u,
            "bases": {basis: values.as_json(uncertainties[basis]) for basis, values in self.bases.items()},
            "repeatability": self.agreement and self.agreement.as_json(),
            "checks": self.checks and self.checks.as_json(),
            "net_value": self.net_formula and self.net_formula.words,
        }

    def _recovery_as_json(self) -> dict[str, float | None]:
        if not (found := self.recovery):
            return {}
        return {"carbon_dioxide_recovery": found.mean, "u_carbon_dioxide_recovery": found.of_the_mean}

    def _enthalpies_as_json(self) -> dict[str, Any]:
        if not (molar := self.molar):
            return {}
        condensed = molar.energies.as_json() | molar.intervals_as_json()
        return {"combustion_energy_J_per_g": self.value, **condensed, **molar.gas_as_json()}


def combine(runs: Mapping[int, Reduction], limits: Limits | None = None, checks: CheckStatistics | None = None) -> Mean:
    """Average one run or more.

    Args:
        runs: The runs, by their numbers in a notebook or their rows in a table.
        limits: The laboratory's own repeatability limits. The kind of fuel on the sheets chooses among them.
        checks: What the laboratory's checks show, for the budget.

    Raises:
        InputError: The runs are not of one kind.
    """
    _require_alike(runs)
    every = list(runs.values())
    shared = [quantity for quantity in every[0].values if all(quantity in run.values for run in every)]
    if every[0].bases and has_several_net_formulas(runs):
        shared = [quantity for quantity in shared if not quantity.is_net]
    averages = {each: Average(every, each, checks) for each in shared if each != AS_ANALYSED}
    if every[0].bases:  # the same figure under its other name, and the first of the bases
        averages = {AS_ANALYSED: averages[VALUE]} | averages
    fuel = next(filter(None, (run.sheet.sample.fuel for run in every)), "")
    return Mean(dict(runs), averages, (limits or Limits()).of(fuel), checks)


def _require_alike(runs: Mapping[int, Reduction]) -> None:
    """Raise InputError unless the runs are of one kind: calibrations of one vessel, or measurements of one compound."""

    def traits(run: Reduction) -> dict[str, object]:
        sheet = run.sheet
        own: dict[str, object] = (
            {"vessel": sheet.vessel.name} if sheet.kind == "calibration" else {"formula": run.formula}
        )
        return {"kind": sheet.kind, "basis": basis_of(sheet), "unit": run.unit} | own

    (first, expected), *others = ((number, traits(run)) for number, run in runs.items())
    for number, found in others:
        if trait := next((name for name in expected if found.get(name) != expected[name]), None):
            text = f"runs {first} and {number} differ in their {trait}, so they are not one series"
            raise InputError(Diagnostic("unlike-runs", text))
