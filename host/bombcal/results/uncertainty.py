"""The inputs of one run that have an uncertainty. `propagation.py` finds what each does to the run's results.

To give a further key an uncertainty, add an `Input` for it. An input that is itself a result, as the energy equivalent
is, hands on the inputs of its own budget.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from bombcal.inputs.uncertain import u_of
from bombcal.inputs.vocabulary import is_benzoic_acid
from bombcal.results.budget import Contribution, new_contribution
from bombcal.results.calibration import Calibration, basis_of
from bombcal.results.left_out import USUAL_HEATS, left_out
from bombcal.results.methods.figures import BurnFigures, Figures
from bombcal.results.propagation import Input, RunInputs, Values, input_with
from bombcal.results.stated import Stated, stated_on, stated_u, with_stated
from bombcal.sheets.materials import with_built_in
from bombcal.sheets.model import CONSTITUENTS, MOISTURES, Sheet, SubstanceSection
from bombcal.sheets.usual_vessel import USUAL

_RISE_IN_FIGURES = 3e-4  # K, for a rise that comes without its curve
_ACID_FACTOR = 2e-4  # of a bomb value: GB's α stands for an acid that nobody measured, and has steps of this size
_ENERGIES = ("combustion_energy", "certified_energy", "gross_energy")
_ENTERED = "The value was entered as finished, so only the scatter of a series shows its uncertainty"


def inputs_of(
    sheet: Sheet, figures: Figures, values: Values, calibration: Calibration | None = None, assumed: Sequence[str] = ()
) -> RunInputs:
    """List the inputs of a run that have an uncertainty.

    Args:
        sheet: The run's sheet, with its rise in figures.
        figures: What its method found.
        values: Its quantities.
        calibration: Where the sheet's energy equivalent came from, unless it was typed.
        assumed: The keys of [vessel] that the sheet has from the usual vessel.
    """
    if sheet.entered.value:
        if (u := stated_u(sheet.entered.value)) is None:
            return RunInputs(sheet, values, [], gaps=[_ENTERED])
        own = [input_with("entered", "value", _error("the value as entered", u, sheet.entered.value[1]))] if u else []
        return RunInputs(sheet, values, own)
    stated = stated_on(sheet)  # before the built-in data come in, which have uncertainties too
    sheet = _with_built_in_data(sheet) if isinstance(figures, BurnFigures) else sheet
    assumptions, gaps = list[str](), list[str]()
    inputs = [*_signal(sheet, assumptions), *_equivalent(sheet, calibration, gaps)]
    if isinstance(figures, BurnFigures):
        inputs += [
            *_charge(sheet),
            *_admixtures(sheet),
            *_products(sheet),
            *_analysis(sheet),
            *_vessel(sheet, assumed),
            _small_heats(sheet, figures, stated),
        ]
    else:
        key = "energy" if sheet.electrical.energy else "time"
        heater = _error("electrical energy", sheet.uncertainty.electrical, "relative", "standard", "electrical energy")
        inputs += _scaled(sheet, "electrical", key, heater)
    inputs = with_stated(inputs, stated, sheet) if stated else inputs
    return RunInputs(sheet, values, [each for each in inputs if each.u], assumptions, gaps)


def _with_built_in_data(sheet: Sheet) -> Sheet:
    impurity = {"impurity": sheet.impurity} if sheet.impurity.mass_fraction else {}
    for where, given in (sheet.charge | impurity).items():
        part = with_built_in(given, [], where != "sample" or sheet.kind == "calibration")
        sheet = sheet if part is given else sheet.changed(where, **vars(part))
    return sheet


def _error(name: str, u: float, unit: str, group: str = "run", identity: str = "") -> Contribution:
    return new_contribution((name, u, unit, u, group, identity))


def u_of_figures(sheet: Sheet) -> float | None:
    """Find the uncertainty of a rise in figures, from those that are written beside them, or else from its key."""
    given = sheet.rise
    change = given.corrected or given.observed
    own = math.hypot(*map(u_of, (change,) if change else (given.initial, given.final)))
    if correction := u_of(given.correction) or u_of(given.cooling_correction):
        return math.hypot(own or sheet.uncertainty.rise or _RISE_IN_FIGURES, correction)
    return own or sheet.uncertainty.rise


def _signal(sheet: Sheet, assumptions: list[str]) -> Iterator[Input]:
    u = sheet.uncertainty
    if sheet.peak.area:
        yield from _scaled(sheet, "peak", "area", _error("area of the peak", u.area, "relative"))
        return
    if u.rise is None:
        assumptions.append(f"uncertainty.rise is not given, and {_RISE_IN_FIGURES * 1e3:g} mK was assumed")
    yield input_with("rise", "final", _error("corrected rise", u.rise or _RISE_IN_FIGURES, "K"))
    if sheet.calorimeter.bucket_water:
        yield input_with("calorimeter", "bucket_water", _error("water in the bucket", u.bucket_water, "kg"))


def _equivalent(sheet: Sheet, calibration: Calibration | None, gaps: list[str]) -> Iterator[Input]:
    """A measurement's energy equivalent. The burn's repeatability acts as an error of it that is the burn's own."""
    if not sheet.is_measurement:
        return
    u, given = sheet.uncertainty, sheet.calorimeter
    if sheet.peak.area and given.energy_per_area:
        key, (value, unit) = "energy_per_area", given.energy_per_area
        stated = u.energy_per_area and u.energy_per_area * value
    else:
        key, value, unit, stated = "energy_equivalent", given.energy_equivalent or 0.0, "J/K", u.energy_equivalent
    calibration = calibration or Calibration.as_given(basis_of(sheet), float(value), unit, u_of(value) or stated)
    gaps += calibration.budget.gaps
    share = calibration.repeatability if u.repeatability is None else u.repeatability
    repeatability = _error("repeatability", share, "relative", "repeatability").times(value)
    yield input_with("calorimeter", key, *calibration.budget.contributions, repeatability)


def _charge(sheet: Sheet) -> Iterator[Input]:
    """The amount of each substance, the sample's density, and the energy of a standard and of each aid."""
    u = sheet.uncertainty
    for where, part in sheet.charge.items():
        name = part.name or where
        yield input_with(where, "mass" if part.mass else "weight", _error(f"weighing of {name}", u.weighing, "kg"))
        if where == "sample" and part.density:
            identity = f"density of {name.lower()}, {part.density!r}"
            yield from _scaled(
                sheet, where, "density", _error(f"density of {name}", u.density, "relative", "method", identity)
            )
        if where != "sample" or sheet.kind == "calibration":
            yield _known_energy(sheet, where, part, name)


def _admixtures(sheet: Sheet) -> Iterator[Input]:
    """The water in a compound and in its aids, and its impurity. Runs with one figure have it from one analysis."""
    u = sheet.uncertainty
    for where, part in sheet.charge.items():
        if part.moisture and (where != "sample" or not sheet.is_fuel_method):
            name, group = f"water in {part.name or where}", "moisture" if where == "sample" else "aid"
            error = _error(name, u.admixture, "relative", group, f"{name.lower()}, {part.moisture!r}")
            yield from _scaled(sheet, where, "moisture", error)
    if share := sheet.impurity.mass_fraction:
        name = sheet.impurity.name or "the impurity"
        error = _error(f"share of {name}", u.admixture, "relative", "analysis", f"share of {name.lower()}, {share!r}")
        yield from _scaled(sheet, "impurity", "mass_fraction", error)
        yield _known_energy(sheet, "impurity", sheet.impurity, name)


def _known_energy(sheet: Sheet, where: str, part: SubstanceSection, name: str) -> Input:
    """Substances of one name and one energy are one batch. A certified one is as good in an aid as in a standard."""
    u, key = sheet.uncertainty, next(key for key in _ENERGIES if getattr(part, key))
    energy = _number(getattr(part, key))
    is_certified = key == "certified_energy" or is_benzoic_acid(part.name)
    is_standard = where == "sample" or (is_certified and "auxiliary_energy" not in u.model_fields_set)
    default, group = ("standard", "standard") if is_standard else ("auxiliary_energy", "aid")
    share = getattr(u, default)
    if default not in u.model_fields_set and (own := stated_u(getattr(part, key))):  # as a built-in substance has
        share = own / abs(energy)
    error = _error(f"energy of {name}", share, "relative", group, f"energy of {part.name.lower()}, {energy!r}")
    return input_with(where, key, error.times(energy))


def _products(sheet: Sheet) -> Iterator[Input]:
    u, sample, products = sheet.uncertainty, sheet.sample, sheet.products
    titration = _error("titration", u.acid, "relative")
    if titrant := products.titrant:
        yield input_with("products", "titrant", titration.times(sum(titrant) / len(titrant) - sheet.products.blank))
    if products.nitric_acid:
        yield from _scaled(sheet, "products", "nitric_acid", titration)
    if sheet.sample.mass_from == "carbon dioxide" and sheet.products.carbon_dioxide:
        yield input_with("products", "carbon_dioxide", _error("carbon dioxide", u.carbon_dioxide, "kg"))
    if products.soot:
        yield from _scaled(sheet, "products", "soot", _error("soot", u.soot, "relative"))
    if products.sulfur_correction:
        yield from _scaled(sheet, "products", "sulfur_correction", _error("sulfur correction", u.sulfur, "relative"))
    if sheet.products.nitric_acid_factor:
        factor = _error("acid factor α", _ACID_FACTOR, "relative", "method", f"acid factor of a {sheet.kind}")
        yield input_with("products", "nitric_acid_factor", factor)
    if sample.sulfur:  # duplicates that have the same figure have it from one analysis
        sulfur = _error("sulfur", u.sulfur, "relative", "analysis", f"sulfur, {sample.sulfur!r}")
        yield from _scaled(sheet, "sample", "sulfur", sulfur)


def _analysis(sheet: Sheet) -> Iterator[Input]:
    """A fuel's moistures, its ash and its elements. The sulfur is with the products."""
    if not (sheet.is_fuel_method and sheet.is_measurement):
        return
    for name in (*MOISTURES, *CONSTITUENTS):
        if name != "sulfur" and (share := getattr(sheet.sample, name)):
            u, words = getattr(sheet.uncertainty, name), name.replace("_", " ")
            if name not in sheet.uncertainty.model_fields_set:
                u = min(u, share / 2)  # a trace, like the water in an oil, is found by a finer method
            group = "moisture" if name in MOISTURES else "analysis"
            yield input_with("sample", name, _error(words, u, "g/g", group, f"{words}, {share!r}"))


def _vessel(sheet: Sheet, assumed: Sequence[str]) -> Iterator[Input]:
    if sheet.is_fuel_method:  # the bomb's contents are part of W
        return
    u = sheet.uncertainty.filling
    errors = {
        "volume": [],
        "water": [_error("water in the bomb", u, "relative")],
        "oxygen": [_error("oxygen pressure", u, "relative")],
    }
    for key in assumed:
        errors[key].append(_error(f"assumed {key} of the bomb", USUAL[key].u, "relative", "vessel", f"assumed {key}"))
    for key, of_key in errors.items():
        yield from _scaled(sheet, "vessel", key, *of_key)


def _small_heats(sheet: Sheet, figures: BurnFigures, stated: Stated) -> Input:
    """Collect the errors that are heats into one input, since each enters the result as the ignition's does."""
    u, correction = sheet.uncertainty, figures.standard_state_correction_J or 0.0
    electrical = sheet.ignition.energy or 0.0
    heats = {"energy": electrical, "wire_burnt": figures.ignition_J - electrical}
    by_default = figures.ignition_J - sum([heat for key, heat in heats.items() if ("ignition", key) in stated])
    errors = [_error("ignition and wire", u.ignition * by_default, "J")]
    if correction:
        errors.append(_error("Washburn tables", u.tables, "relative", "method", "Washburn tables").times(correction))
    if lacking := {name: USUAL_HEATS[name] for name in left_out(sheet)}:
        errors += [
            _error(f"{name} left out", heat.size, "J", "left out", f"usual {name}") for name, heat in lacking.items()
        ]
        spread = math.hypot(*(heat.spread for heat in lacking.values()))
        errors.append(_error("heats left out, from burn to burn", spread, "J"))
    return input_with("ignition", "energy", *errors)


def _number(value: Any) -> float:
    """The number of a sheet's figure, which is a pair if it may have one of several units."""
    return float(value[0] if isinstance(value, tuple) else value or 0.0)


def _scaled(sheet: Sheet, section: str, key: str, *errors: Contribution) -> Sequence[Input]:
    """An input whose errors are relative, if the sheet has it."""
    size = _number(getattr(sheet.section(section), key))
    return [input_with(section, key, *[error.times(size) for error in errors])] if size else ()
