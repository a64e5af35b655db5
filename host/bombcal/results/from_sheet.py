"""Reduces a sheet, with its curve if it has one, to the result of the run."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from bombcal.base.caching import cached_property
from bombcal.base.diagnostics import Diagnostic, holding_back
from bombcal.base.errors import InputError
from bombcal.base.showing import Shown
from bombcal.reduction.calorific import NetFormula
from bombcal.reduction.experiment import Temperatures
from bombcal.reduction.formula import Formula
from bombcal.reduction.steps import Step
from bombcal.results import signals
from bombcal.results.budget import Budget
from bombcal.results.calibration import Calibration
from bombcal.results.checks import check_result
from bombcal.results.evaporation import Evaporation, evaporation_of
from bombcal.results.food import FoodEnergy
from bombcal.results.methods import Calculation, electrical, entered, fuel, standard_state
from bombcal.results.methods.figures import (
    AS_ANALYSED,
    DRY,
    VALUE,
    Bases,
    EnteredFigures,
    Figures,
    FuelFigures,
    Quantity,
    StandardStateFigures,
)
from bombcal.results.molar import MolarValues
from bombcal.results.propagation import Propagation, RunInputs, propagate
from bombcal.results.uncertainty import inputs_of, u_of_figures
from bombcal.results.westgard import CheckResult
from bombcal.sheets import model
from bombcal.sheets.composition import refuse_unused_keys
from bombcal.sheets.corrections import awaited, goes_by_acid_factor
from bombcal.sheets.experiment import bucket_excess
from bombcal.sheets.model import Sheet
from bombcal.sheets.slips import check_weighings
from bombcal.sheets.usual_vessel import lacking_keys, with_usual_vessel

if TYPE_CHECKING:
    from bombcal.curves.rise import Rise

_RUNS_AT_ONCE = 500  # enough for arrays to pay, and few enough for their sheets to stay in the processor's cache
_NO_RISE = model.RiseSection()
_METHODS = {"washburn": standard_state, "astm": fuel, "iso": fuel, "gb": fuel, "electrical": electrical}


@dataclass(frozen=True)
class Reduction(Shown):
    """A reduced burn. Its public part is `value`, `unit`, `warnings`, `as_json` and `rows`."""

    sheet: Sheet
    rise: Rise | None
    temperatures: Temperatures
    calculation: Calculation
    warnings: tuple[str, ...]
    assumed: tuple[str, ...] = ()  # keys of [vessel] that the sheet lacked, and now has from the usual vessel
    calibration: Calibration | None = None  # where its energy equivalent came from, unless the sheet had that
    check: CheckResult | None = None  # of a check, once it can be compared with its certified value

    @property
    def equivalent(self) -> float:
        """The energy equivalent in J/K, for the nominal water in the bucket; or that for each unit of a peak's area."""
        return self.calculation.equivalent - (0 if self.sheet.peak.area else bucket_excess(self.sheet))

    @property
    def value(self) -> float:
        """The main result: the energy equivalent, ΔcU° or the gross value."""
        return self.figures.specific_energy if self.sheet.is_measurement else self.equivalent

    @property
    def unit(self) -> str:
        """The unit of `value`: "J/g" for a measurement; "J/K", or J for each unit of area, for a calibration."""
        area = self.sheet.peak.area
        return "J/g" if self.sheet.is_measurement else f"J/({area[1]})" if area else "J/K"

    @property
    def figures(self) -> Figures:
        """The figures that the method found."""
        return self.calculation.figures

    @cached_property
    def bases(self) -> Bases:
        """A fuel's values on each basis; empty for any other kind of run."""
        figures = self.figures
        if self.sheet.is_measurement and isinstance(figures, FuelFigures | EnteredFigures):
            return figures.bases
        return {}

    @cached_property
    def values(self) -> dict[Quantity, float]:
        """The results that have a budget and enter a mean: `value`, and a fuel's values on each basis."""
        found = {VALUE: self.value}
        for basis, values in self.bases.items():
            found[Quantity(basis)] = values.gross_J_per_g
            if values.net_J_per_g is not None:
                found[Quantity(basis, is_net=True)] = values.net_J_per_g
        return found

    @property
    def net_formula(self) -> NetFormula | None:
        """The formula of a fuel's net values; None if it has none."""
        return self.sheet.net_formula if any(quantity.is_net for quantity in self.values) else None

    @property
    def formula(self) -> Formula | None:
        """The sample's, if the result is in the standard state."""
        return self.figures.formula if isinstance(self.figures, StandardStateFigures | EnteredFigures) else None

    @property
    def molar(self) -> MolarValues | None:
        """The values for each mole with their uncertainties, if this is a measurement in the standard state."""
        formula, figures = self.formula, self.figures
        if not self.sheet.is_measurement or not formula:
            return None
        grams = figures.molar_mass_g_per_mol if isinstance(figures, StandardStateFigures) else formula.molar_mass * 1e3
        return MolarValues(formula, self.value, self.budget().u, grams, self.evaporation)

    @property
    def food(self) -> FoodEnergy | None:
        """The gross value in Calories, if the sheet gives the weight of a serving."""
        sample = self.sheet.sample
        return FoodEnergy.of(sample, "", self.value, self.budget().u) if sample.serving and self.bases else None

    @cached_property
    def evaporation(self) -> Evaporation | None:
        """The sample's sublimation or vaporisation at 298.15 K, if the sheet gives it."""
        return evaporation_of(self.sheet)

    @property
    def recovery(self) -> float | None:
        """The sample's carbon dioxide over what its weighing should give, if that was collected."""
        return self.figures.carbon_dioxide_recovery if isinstance(self.figures, StandardStateFigures) else None

    @property
    def rise_sum(self) -> str | None:
        """The sum that gives the corrected rise, in words; None if the sheet has a curve, or no such sum."""
        return None if self.rise else signals.rise_sum(self.sheet.rise)

    @cached_property
    def awaiting(self) -> list[str]:
        """The analyses that are not on the sheet yet."""
        return awaited(self.sheet)

    @property
    def is_final(self) -> bool:
        """Return whether no analysis is awaited, and no warning holds the result back."""
        return not (self.awaiting or holding_back(self.warnings))

    @property
    def steps(self) -> dict[int, Step]:
        """The steps of the calculation, by their numbers."""
        return self.calculation.steps()

    @property
    def in_figures(self) -> Sheet:
        """The sheet with its rise in figures, so that every input of the result is one of its keys."""
        if self.sheet.peak.area or self.sheet.entered.value:
            return self.sheet
        ends = self.temperatures
        rise = _NO_RISE.model_copy(update={"initial": ends.initial, "final": ends.final, "correction": ends.correction})
        sheet = self.sheet.model_copy(update={"rise": rise})
        if goes_by_acid_factor(sheet) and isinstance(figures := self.figures, FuelFigures):
            # GB's α goes in steps, and a budget must not move across one.
            heat = figures.run_equivalent * self.temperatures.rise - figures.ignition_J - figures.auxiliary_J
            sheet = sheet.changed(
                "products", nitric_acid_factor=fuel.acid_factor(sheet, 1e3 * heat / figures.sample_mass_g)
            )
        u = (sheet.uncertainty.rise or self.rise.u_rise) if self.rise else u_of_figures(self.sheet)
        return sheet if u == sheet.uncertainty.rise else sheet.changed("uncertainty", rise=u)

    @property
    def is_rapid(self) -> bool:
        """Return whether its rise is that of a rapid run, which has no final period."""
        return self.rise.method == "rapid" if self.rise else self.sheet.rise.rapid

    def budget(self, quantity: Quantity = VALUE) -> Budget:
        """The uncertainty budget of one of `values`."""
        quantity = VALUE if quantity == AS_ANALYSED else quantity
        if quantity not in self._budgets:
            self._budgets[quantity] = self._propagation.budget(quantity)
        return self._budgets[quantity]

    @cached_property
    def _budgets(self) -> dict[Quantity, Budget]:
        return {}

    @cached_property
    def _propagation(self) -> Propagation:
        return propagate([self.inputs], _values_of)[0]

    @property
    def inputs(self) -> RunInputs:
        """The inputs that have an uncertainty."""
        return inputs_of(self.in_figures, self.figures, self.values, self.calibration, self.assumed)

    def analysis_as_json(self) -> dict[str, Any]:
        """A fuel's moistures and its dry analysis in %, and the formula of its net value; nothing for another run."""
        if not self.bases:
            return {}
        sample = self.sheet.sample
        shares = {name: getattr(sample, name) for name in model.MOISTURES}
        shares |= {f"{name}_dry": share for name, share in sample.dry_shares().items()}
        return {
            "analysis_percent": {name: 100 * share for name, share in shares.items() if share is not None},
            "oxygen_by_difference": sample.has_oxygen_by_difference,
            "net_value": self.net_formula and self.net_formula.words,
        }

    def uncertainty_as_json(self) -> dict[str, Any]:
        """The standard uncertainties of a fuel's gross values; None for any other run, and for an entered value."""

        def u_of(quantity: Quantity) -> float | None:
            return (self.budget(quantity).u or None) if quantity in self.values else None

        return {"u_gross_J_per_g": u_of(AS_ANALYSED), "u_gross_dry_J_per_g": u_of(DRY)}

    def summary(self) -> dict[str, Any]:
        """The keys of `as_json` but for the steps and the budget, which take longer."""
        sheet, area = self.sheet, self.sheet.peak.area
        return {
            "title": sheet.title,
            "sample": sheet.sample.name,
            "kind": sheet.kind,
            "method": sheet.method,
            "value": self.value,
            "unit": self.unit,
            "rise_K": None if area or sheet.entered.value else self.temperatures.rise,
            "u_rise_K": self.rise and self.rise.u_rise,
            "rise_method": self.rise and self.rise.method,
            "energy_equivalent_J_per_K": None if area else self.equivalent or None,
            "energy_equivalent_is": "W" if sheet.is_fuel_method else "epsilon",
            **({"area": area[0], "area_unit": area[1], "energy_per_area": self.equivalent} if area else {}),
            **self.figures.as_json(),
            # Only where they apply, so that a stored result of an earlier version stays equal to a new one.
            **({"date": sheet.date} if sheet.date else {}),
            **({"entered": True} if sheet.entered.value else {}),
            **({"rapid": True} if self.is_rapid else {}),
            **({"check": self.check.as_json()} if self.check else {}),
            "awaiting": list(self.awaiting),
            "warnings": list(self.warnings),
        }

    def _shown_keys(self) -> tuple[str, ...]:
        enthalpies = (f"{name}_enthalpy_kJ_per_mol" for name in ("combustion", "formation", "gas_formation"))
        return "sample", "kind", "method", "rise_K", "value", "u_value", "unit", "net_J_per_g", *enthalpies, "awaiting"

    def as_json(self) -> dict[str, Any]:
        """Return what `bombcal reduce --json` prints."""
        found, budget = self.summary(), self.budget()
        found |= (
            {"rapid": self.is_rapid, "rise_sum": self.rise_sum} | self.uncertainty_as_json() | self.analysis_as_json()
        )
        if (molar := self.molar) and not self.sheet.entered.value:
            found |= molar.intervals_as_json()
        found |= molar.gas_as_json() if molar else {}
        found |= self.food.as_json() if self.food else {}
        return (
            found | budget.as_json() | {"steps": {str(number): step._asdict() for number, step in self.steps.items()}}
        )


def reduce(
    sheet: Sheet,
    rise: Rise | None = None,
    earlier_warnings: tuple[str, ...] = (),
    calibration: Calibration | None = None,
) -> Reduction:
    """Reduce a sheet by its method.

    Args:
        sheet: The burn.
        rise: That of its curve, unless the sheet has the rise in figures.
        earlier_warnings: Those of reading it, which the result keeps.
        calibration: What a measurement goes by, if its sheet has no energy equivalent.

    Raises:
        InputError: The sheet lacks something or cannot be right.
    """
    warnings = [*earlier_warnings, *sheet.held_back, *(rise.warnings if rise else ()), *check_weighings(sheet)]
    if calibration:
        if sheet.uncertainty.energy_equivalent or sheet.uncertainty.energy_per_area:
            text = "The uncertainty that the sheet gives its energy equivalent was set aside for the calibration's own"
            warnings.append(Diagnostic("unused-key", text))
        sheet = calibration.applied_to(sheet)
        warnings += calibration.warnings
    if sheet.method != "electrical" and sheet.electrical.model_fields_set:
        raise InputError(Diagnostic("unused-section", '[electrical] needs method = "electrical"'))
    temperatures = signals.temperatures_of(sheet, rise)
    assumed = lacking_keys(sheet)
    sheet = with_usual_vessel(sheet, assumed, warnings)
    refuse_unused_keys(sheet, warnings)
    calculation = _calculate(sheet, temperatures, warnings)
    reduction = Reduction(sheet, rise, temperatures, calculation, (), assumed, calibration)
    if reduction.is_rapid and sheet.kind == "calibration":
        text = "a rapid run cannot be a calibration, since its error would pass into every later result"
        raise InputError(Diagnostic("rapid-calibration", text))
    if reduction.equivalent <= 0 and not sheet.entered.value:
        text = "the energy equivalent comes out below zero; check the sheet's figures and their units"
        raise InputError(Diagnostic("negative-equivalent", text))
    warnings += reduction.evaporation.warnings if reduction.evaporation else ()
    check = check_result(sheet, reduction.values, calibration, warnings)
    vars(reduction).update(warnings=tuple(dict.fromkeys(warnings)), check=check)  # a copy would lose what is cached
    return reduction


def prepare_budgets(runs: Iterable[Reduction]) -> None:
    """Propagate the uncertainties of many runs at once, which is quicker than each doing so when it is asked."""
    waiting = [run for run in runs if "_propagation" not in vars(run)]
    for first in range(0, len(waiting), _RUNS_AT_ONCE):
        runs = waiting[first : first + _RUNS_AT_ONCE]
        for run, propagation in zip(runs, propagate([run.inputs for run in runs], _values_of), strict=True):
            vars(run)["_propagation"] = propagation


def _calculate(sheet: Sheet, temperatures: Temperatures, warnings: list[str]) -> Calculation:
    method = entered if sheet.entered.value else _METHODS[sheet.method]
    calculation: Calculation = method.calculate(sheet, temperatures, warnings)
    return calculation


def _values_of(sheet: Sheet) -> dict[Quantity, float]:
    """Reduce a sheet that has passed `reduce` once, without its checks. A budget does so for every input."""
    temperatures = signals.temperatures_of(sheet, None)
    return Reduction(sheet, None, temperatures, _calculate(sheet, temperatures, []), ()).values
