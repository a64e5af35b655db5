"""The uncertainties that a sheet writes beside its figures, as in "0.9955 ± 0.0001 g", as inputs of the budget.

Each takes the place of that figure's default. A figure that has none becomes a further input.
"""

import math
from collections.abc import Mapping, Sequence

from bombcal.inputs.uncertain import Uncertain, u_of
from bombcal.results.budget import Contribution
from bombcal.results.propagation import Input, input_with
from bombcal.sheets.model import Sheet

Stated = Mapping[tuple[str, str], float]  # standard uncertainties in SI, by section and key

# The sections that results are calculated from. The rise is one input, however many figures it has.
_SECTIONS = {"calorimeter", "vessel", "sample", "impurity", "balance", "products", "ignition", "peak", "electrical"}
# What is measured anew for each burn. Any other figure is a property, and the runs that have the same share its error.
_OF_ONE_BURN = {"mass", "weight", "bucket_water", "water", "oxygen", "nitric_acid", "nitrous_acid", "soot", "titrant"}
_OF_ONE_BURN |= {"sulfur_correction", "carbon_dioxide", "energy", "wire_burnt", "area", "voltage", "current", "time"}
_HANDLED_ELSEWHERE = {"energy_equivalent", "energy_per_area"}  # as a calibration


def stated_on(sheet: Sheet) -> Stated:
    """Collect the uncertainties that are written beside a sheet's figures."""
    sections = {name: getattr(sheet, name) for name in sheet.model_fields_set & _SECTIONS} | sheet.charge
    return {
        (name, key): u
        for name, section in sections.items()
        for key in section.model_fields_set
        if type(value := getattr(section, key)) in (Uncertain, tuple) and (u := stated_u(value)) is not None
    }


def stated_u(figure: object) -> float | None:
    """Return the uncertainty of a figure, of a figure with its unit, or of the mean of a burette's readings."""
    parts = figure if isinstance(figure, tuple) else (figure,)
    if Uncertain not in map(type, parts):
        return None
    parts = tuple(part for part in parts if isinstance(part, float))
    return math.hypot(*map(u_of, parts)) / len(parts)


def with_stated(inputs: Sequence[Input], stated: Stated, sheet: Sheet) -> list[Input]:
    """Put the stated uncertainties in place of the defaults among `inputs`, and add the others."""
    found = list(inputs)
    # The small heats only enter at the ignition's energy, and are not its default.
    places = {each[:2]: place for place, each in enumerate(found) if each.errors and each[:2] != ("ignition", "energy")}
    for (section, key), u in sorted(stated.items()):
        if key in _HANDLED_ELSEWHERE:
            continue
        figure = getattr(sheet.section(section), key)
        if (section, key) in places:
            error = found[places[section, key]].errors[0]
            found[places[section, key]] = input_with(section, key, _resized(error, u, figure))
        else:
            found.append(input_with(section, key, _resized(_error_of(sheet, section, key), u, figure)))
    return found


def _error_of(sheet: Sheet, section: str, key: str) -> Contribution:
    part, is_aid = sheet.section(section), section.startswith("auxiliary")
    name = f"{key.replace('_', ' ')} of {getattr(part, 'name', '') or section}"
    if key in _OF_ONE_BURN and (section, key) != ("sample", "oxygen"):
        return Contribution(name, 0.0, "", 0.0, "run")
    identity = f"{name.lower()}, {getattr(part, key)!r}"
    return Contribution(name, 0.0, "", 0.0, "aid" if is_aid else "method", identity)


def _resized(error: Contribution, u: float, figure: float | tuple[float, ...]) -> Contribution:
    """Give an error the size `u`. A budget lists it as a share of the figure, unless its default had a unit."""
    size = abs(figure[0] if isinstance(figure, tuple) else figure)
    if error.input_unit not in ("", "relative") or not size:
        return error._replace(u_input=u, input_unit=error.input_unit or "SI", change=u)
    return error._replace(u_input=u / size, input_unit="relative", change=u)
