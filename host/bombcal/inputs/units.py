"""Quantities as users write them, turned into SI."""

import math
import re
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from bombcal.base.constants import ATMOSPHERE, BTU_PER_POUND, CALORIE, INTERNATIONAL_CALORIE, ZERO_CELSIUS
from bombcal.base.diagnostics import Diagnostic
from bombcal.base.errors import InputError
from bombcal.base.files import without_wide_characters
from bombcal.inputs.numerals import leading_number
from bombcal.inputs.uncertain import Uncertain

# Only the laboratory's units: pint's own list takes half a second to load, and there "N" is a newton.
_DEFINITIONS = f"""
nano- = 1e-9 = n-
micro- = 1e-6 = µ- = μ- = u-
milli- = 1e-3 = m-
centi- = 1e-2 = c-
deci- = 1e-1 = d-
kilo- = 1e3 = k-
mega- = 1e6 = M-
giga- = 1e9 = G-
meter = [length] = m = metre
gram = [mass] = g
second = [time] = s = sec
kelvin = [temperature] = K = degC = deg
mole = [substance] = mol = eq
minute = 60 * s = min
hour = 60 * min = h
day = 24 * h = d
week = 7 * day
year = 365.25 * day
hectogram = 100 * g = hg
inch = 2.54 * cm = in
tonne = 1000 * kg = t
pound = 453.59237 * g = lb
ounce = lb / 16 = oz
liter = dm ** 3 = L = l = litre
cc = cm ** 3
joule = kg * m ** 2 / s ** 2 = J
calorie = {CALORIE} * J = cal
calIT = {INTERNATIONAL_CALORIE} * J
Btu = {BTU_PER_POUND} * lb * J / kg = _ = BTU = btu
watt = J / s = W
watt_hour = W * h = Wh
degF = 5 / 9 * K
pascal = J / m ** 3 = Pa
bar = 1e5 * Pa = _ = bara
atmosphere = {ATMOSPHERE} * Pa = atm
hectopascal = 100 * Pa = hPa
mmHg = atm / 760
psia = 6894.757293168 * Pa
molar = mol / L = M = N
percent = 0.01
ppm = 1e-6
ampere = [current] = A
volt = W / A = V
ohm = V / A = \u03a9 = \u2126
"""
_UNIT = re.compile(r"(?:[^\W\d_]+|\*\*-?[123](?![*\d])|[*/() ]|1(?=/))+")
_TYPOGRAPHY = str.maketrans("−–⁻¹²³·⋅º˚", "---123**°°")
_GAUGE = re.compile(r"(psi|bar|kPa|MPa|atm) ?\(?g\)?")
_UNCERTAINTY = re.compile(r"±|\+/?-|k ?=")
_CALORIES = re.compile(r"(?<![^\W\d])([kM]?cal)(?:ories?)?(?![^\W\d])")
_TEMPERATURES = {"K": (1, 0), "C": (1, ZERO_CELSIUS), "F": (5 / 9, ZERO_CELSIUS - 32 * 5 / 9)}
_LONGEST_QUANTITY = 80  # characters: far more than a number and a unit take, and a bound on what pint must parse


class WrongUnit(InputError):
    """The unit is unknown, or measures another kind of quantity."""


@dataclass(frozen=True, eq=False)
class Kind:
    """A kind of quantity. The bounds are in SI, and wide: they catch a slip of unit or sign."""

    unit: str
    example: str
    least: float = 0.0
    most: float = math.inf
    is_temperature: bool = False  # on a scale, and not a difference

    def parse(self, written: Any) -> float:
        """The value in SI of a text such as "0.9955 g". That of "0.9955 ± 0.0001 g" is an `Uncertain`.

        Raises InputError if it has no unit, has a unit of another kind, or lies outside the bounds.
        """
        if not isinstance(written, str):
            raise InputError(f'{written!r} has no unit; write it in quotes, like "{self.example}"')
        return _parsed(self, written)

    def _read(self, written: str) -> float:
        text = " ".join(without_wide_characters(written).replace("℃", "°C").split())
        if "," in text and re.match(r"[-+−–]?[\d ]*,\d", text):
            raise InputError(f'"{written}" has a comma, which may mean decimals or thousands; use a decimal point')
        readings, unit = leading_number(text)
        if "." not in readings or len(text) > _LONGEST_QUANTITY:
            raise InputError(f'"{written[:_LONGEST_QUANTITY]}" is not a number with a unit, like "{self.example}"')
        if _UNCERTAINTY.search(unit):
            text = f'"{written}" is not like "-47136.7 ± 2.3 J/g", "26434 ± 3 J/g (k = 2)" or "26434 J/g ± 0.01 %"'
            raise InputError(Diagnostic("bad-uncertainty", text))
        if not unit:
            raise InputError(f'"{written}" has no unit; write it like "{self.example}"')
        value = self._convert(readings["."], unit)
        if value < 0 <= self.least:
            raise InputError(f'"{written}" cannot be negative')
        if value > 0 >= self.most:
            raise InputError(f'"{written}" must be negative, like "{self.example}"')
        if not (math.isfinite(value) and self.least <= value <= self.most):
            raise InputError(
                f'"{written}" cannot be right; check it and its unit (an ordinary value is "{self.example}")'
            )
        if isinstance(value, Uncertain) and value.u > max(abs(self.least), abs(self.most)) / 2:
            text = f'the uncertainty of "{written}" cannot be right; it is in the unit of the value'
            raise InputError(Diagnostic("bad-uncertainty", text))
        return Uncertain(value, value.u) if isinstance(value, Uncertain) else value

    def _convert(self, number: float, unit: str) -> float:
        if scale := _scale(unit, self.unit, self.is_temperature):
            return number * scale[0] + scale[1]
        raise WrongUnit(f'"{unit}" is not a unit of this quantity; write it like "{self.example}"')


@dataclass(frozen=True, eq=False)
class Either:
    """A quantity that may be of several kinds, such as water by volume or by mass."""

    kinds: tuple[Kind, ...]

    def parse(self, written: Any) -> tuple[float, str]:
        """The value and SI unit by the first kind that accepts the text. Raises InputError if none does."""
        return _parsed_either(self, written) if isinstance(written, str) else self._read(written)

    def _read(self, written: Any) -> tuple[float, str]:
        errors = []
        for kind in self.kinds:
            try:
                return kind.parse(written), kind.unit
            except InputError as error:
                errors.append(error)
        # The kind whose unit fits has the more useful complaint.
        raise next((error for error in errors if not isinstance(error, WrongUnit)), errors[0])


# The sheets of a series differ in few of their values, and an import reads those of a long table twice.
_parsed, _parsed_either = lru_cache(maxsize=16_384)(Kind._read), lru_cache(maxsize=256)(Either._read)


def in_international_calories(written: str) -> str:
    """Return a quantity with its plain calories made those of the International Table, as "2410 calIT/K"."""
    return _CALORIES.sub(r"\1IT", written) if leading_number(written)[0] else written


def measures(unit: str, si_unit: str) -> bool:
    """Return whether a unit, as a user writes it, has the dimension of this SI unit."""
    return _size(unit, si_unit) is not None


def in_si(number: float, unit: str, si_unit: str) -> float:
    """Convert a figure, which is not a temperature on a scale. Raises WrongUnit for a unit of another kind."""
    return _any_size(si_unit)._convert(number, unit)


@cache
def _any_size(si_unit: str) -> Kind:
    return Kind(si_unit, f"1 {si_unit}")


@lru_cache(maxsize=512)
def _scale(unit: str, si_unit: str, is_temperature: bool) -> tuple[float, float] | None:
    """Find the factor and the offset that convert `unit` to `si_unit`; None if it is unknown or of another kind."""
    unit = unit.translate(_TYPOGRAPHY)
    if si_unit == "K" and (degrees := re.fullmatch(r"(?:° ?|deg ?)?([KCF])", unit)):
        factor, zero = _TEMPERATURES[degrees[1]]
        return factor, zero if is_temperature else 0.0
    if si_unit == "Pa" and unit.lower() == "psi":
        raise InputError("psi may be gauge or absolute; write psig or psia")
    gauge = _GAUGE.fullmatch(unit) if si_unit == "Pa" else None
    size = None if is_temperature else _size(gauge[1].replace("psi", "psia") if gauge else unit, si_unit)
    return None if size is None else (size, ATMOSPHERE if gauge else 0.0)


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry(None)
    registry.load_definitions(_DEFINITIONS.splitlines())
    return registry


@lru_cache(maxsize=512)
def _size(unit: str, si_unit: str) -> float | None:
    """Return the size of `unit` in `si_unit`; None if the unit is unknown or of another kind."""
    unit = unit.replace("°C", "K").replace("°F", "degF").replace("%", "percent")
    unit = re.sub(r"(?<=[^\W\d_])(?:\^|\*\*)?(-?\d)", r"**\1", unit)
    if unit == si_unit:
        return 1.0
    if not _UNIT.fullmatch(unit) or "** " in unit:
        return None
    registry = _registry()  # outside the net below, so that a broken pint is not blamed on the unit
    try:
        return float(registry.Quantity(1.0, unit).to(si_unit).magnitude)
    except Exception:  # pint's parser raises errors of many unrelated types
        return None
