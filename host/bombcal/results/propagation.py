"""Propagation of a run's input uncertainties to its results, by finite differences.

Each input is moved by its standard uncertainty and the run is reduced again, so no derivative is written out, and one
pass serves every quantity that the run gives. The like runs of a long table take each pass together, as arrays.
"""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from bombcal.base.errors import InputError
from bombcal.results.budget import Budget, Contribution, new_contribution
from bombcal.results.methods.figures import Quantity
from bombcal.results.stacking import NotStackable, stacked
from bombcal.sheets.model import Sheet

_FEWEST_STACKED = 12  # runs: fewer are quicker one by one

Values = Mapping[Quantity, float]
Calculate = Callable[[Sheet], Values]  # reduces a sheet to its quantities


class Input(NamedTuple):
    """One figure of a sheet, and the errors that it may have."""

    section: str  # like "products" or "auxiliary.1"
    key: str
    errors: Sequence[Contribution]  # to the figure itself
    u: float  # the standard uncertainty of the figure, in SI


def input_with(section: str, key: str, *errors: Contribution) -> Input:
    """Make an input whose errors are in its own unit."""
    u = abs(errors[0].change) if len(errors) == 1 else math.hypot(*[error.change for error in errors])
    return tuple.__new__(Input, (section, key, errors, u))  # in half the time of the constructor


class RunInputs(NamedTuple):
    """A run's sheet with every figure filled in, its quantities, and the inputs that have an uncertainty."""

    sheet: Sheet
    values: Values
    inputs: Sequence[Input]
    assumptions: Sequence[str] = ()
    gaps: Sequence[str] = ()

    @property
    def errors(self) -> list[Contribution]:
        """The errors of all the inputs, before they are propagated."""
        return [error for source in self.inputs for error in source.errors]


class Propagation(NamedTuple):
    """The sensitivities of a run's quantities to its inputs."""

    inputs: Sequence[Input]
    assumptions: Sequence[str]
    gaps: Sequence[str]
    slopes: Mapping[Quantity, Sequence[float]]  # its change for each unit of each input

    def budget(self, quantity: Quantity) -> Budget:
        """The budget of one of the quantities."""
        slopes = zip(self.inputs, self.slopes[quantity], strict=True)
        found = [  # as `Contribution.times` does, without a call for each
            new_contribution((name, u_input, unit, change * slope, group, identity))
            for source, slope in slopes
            if slope
            for name, u_input, unit, change, group, identity in source.errors
        ]
        return Budget.of(found, self.assumptions, self.gaps)


def propagate(runs: Sequence[RunInputs], calculate: Calculate) -> list[Propagation]:
    """Find the slopes of each of these runs."""
    found: dict[int, Propagation] = {}
    shapes = ((*run.values, *[source[:2] for source in run.inputs], run.sheet.is_fuel_method) for run in runs)
    groups = _grouped(range(len(runs)), shapes)
    while groups:
        places = groups.pop()
        like = [runs[place] for place in places]
        try:
            found.update(
                zip(
                    places,
                    _propagate_stacked(like, calculate) or [_propagate_one(run, calculate) for run in like],
                    strict=True,
                )
            )
        except NotStackable as unlike:
            groups += _grouped(places, unlike.traits)
    return [found[place] for place in range(len(runs))]


def _grouped(places: Iterable[int], traits: Iterable[Hashable]) -> list[list[int]]:
    groups: dict[Hashable, list[int]] = {}
    for place, trait in zip(places, traits, strict=True):
        groups.setdefault(trait, []).append(place)
    return list(groups.values())


def _propagate_one(run: RunInputs, calculate: Calculate) -> Propagation:
    slopes = [_slopes(run.sheet, source, source.u, run.values, calculate) for source in run.inputs]
    return Propagation(
        run.inputs,
        run.assumptions,
        run.gaps,
        {quantity: [each[quantity] for each in slopes] for quantity in run.values},
    )


def _propagate_stacked(runs: Sequence[RunInputs], calculate: Calculate) -> list[Propagation]:
    """Propagate similar runs as arrays. The list is empty if they must go one by one, as Washburn's splines do."""
    first = runs[0]
    if len(runs) < _FEWEST_STACKED or not first.sheet.is_fuel_method or not first.inputs:
        return []
    sheet = stacked([run.sheet for run in runs])
    values = {quantity: stacked([run.values[quantity] for run in runs]) for quantity in first.values}
    steps = [stacked([source.u for source in same]) for same in zip(*(run.inputs for run in runs), strict=True)]
    try:
        again = calculate(sheet)
        if any(again[quantity] != value for quantity, value in values.items()):
            return []
        slopes = [_slopes(sheet, *pair, values, calculate) for pair in zip(first.inputs, steps, strict=True)]
    except (TypeError, InputError):  # the calculation needs a plain number, or something that a stack leaves out
        return []
    zeros = 0 * steps[0]
    by_run = [zip(*[(each[quantity] + zeros).tolist() for each in slopes], strict=True) for quantity in values]
    return [
        Propagation(run.inputs, run.assumptions, run.gaps, dict(zip(values, its, strict=True)))
        for run, *its in zip(runs, *by_run, strict=True)
    ]


def _slopes(sheet: Sheet, source: Input, u: float, values: Values, calculate: Calculate) -> Values:
    """The change of each quantity for each unit of an input; zero if that has no room to move."""
    for step in (u, -u):
        try:
            moved = calculate(_moved(sheet, source, step))
        except InputError:
            continue  # the input stands at a limit, so it is moved the other way
        return {quantity: (moved[quantity] - value) / step for quantity, value in values.items()}
    return dict.fromkeys(values, 0.0)


def _moved(sheet: Sheet, source: Input, step: float) -> Sheet:
    value = getattr(sheet.section(source.section), source.key)
    return sheet.changed(source.section, **{source.key: _plus(value, step)})


def _plus(value: Any, step: float) -> Any:
    """Add to a figure. A tuple is a figure with its unit, or the readings of a burette, which all move."""
    if isinstance(value, tuple):
        return tuple(part if isinstance(part, str) else part + step for part in value)
    return step if value is None else value + step
