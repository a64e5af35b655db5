"""One module for each `method` of a sheet. Each turns a sheet and its temperatures into a Calculation."""

from collections.abc import Callable
from typing import NamedTuple

from bombcal.base.diagnostics import Diagnostic
from bombcal.base.errors import InputError
from bombcal.reduction.steps import Step
from bombcal.results.methods.figures import Figures

# A rise below this many K is a misfire if it also makes the sample poorer, or the calorimeter larger, than any that
# is burnt without an aid. The fuse alone gives up to 0.04 K in a semimicro calorimeter.
_MISFIRE_BELOW, _POOREST, _LARGEST_EQUIVALENT = 0.05, 1e6, 1e5  # K, J/kg, J/K


class Misfire(InputError):
    """The calorimeter hardly warmed, so the sample cannot have burnt."""


def raise_if_misfire(rise: float, heat: float, equivalent: float) -> None:
    """Refuse a rise in K that the fuse alone could give, going by the sample's heat in J/kg and the J/K it implies."""
    if rise < _MISFIRE_BELOW and (heat < _POOREST or equivalent > _LARGEST_EQUIVALENT):
        raise Misfire(Diagnostic("misfire", f"the corrected rise is only {rise:.2g} K, so this was a misfire"))


class Calculation(NamedTuple):
    """The outcome of one method's calculation for one run."""

    equivalent: float  # of this run, for each kelvin or each unit of area; 0 for a measurement that was entered
    figures: Figures
    steps: Callable[[], dict[int, Step]]  # listed only when asked for, since that takes time


def numbered(*rows: tuple[str, float | None, str]) -> Callable[[], dict[int, Step]]:
    """Steps from 1 on, each given by its name, its value and its unit."""
    return lambda: {number: Step(*row) for number, row in enumerate(rows, 1)}
