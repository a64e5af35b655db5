"""Stacks similar sheets into one sheet of arrays, so that a calculation written for one run does them all at once.

A figure that differs between the sheets becomes a `Stacked`, which is an array that can stand in an `if`. Where the
runs would not all take the same branch, or differ in more than figures, `NotStackable` says how to part them.
"""

from collections.abc import Hashable, Sequence
from itertools import repeat
from operator import is_
from typing import Any, Self

import numpy as np
from pydantic import BaseModel

# Keys that only describe a run. A substance's name is one, once its built-in data have been filled in.
_DESCRIPTIONS = {"title", "series", "date", "operator", "carried", "doubts", "name", "weighed", "customer", "received"}
_DESCRIPTIONS |= {"group", "serving"}


class NotStackable(Exception):
    """The runs cannot be calculated together. Those with equal `traits`, of which each has one, perhaps can."""

    def __init__(self, traits: Sequence[Hashable]) -> None:
        super().__init__()
        self.traits = traits


class Stacked(np.ndarray[Any, Any]):
    """One figure of many runs, which behaves as a float does."""

    def __bool__(self) -> bool:
        plain = np.asarray(self, bool)
        if plain.all() != plain.any():
            raise NotStackable(plain.tolist())
        return bool(plain[0])

    def __format__(self, form: str) -> str:
        """Format the first run's figure. Only warnings ask for that, and nobody reads those of a stack."""
        return format(self.item(0), form)

    def _not_in_place(self, other: Any) -> Self:
        """Make `x *= 2` give a new value, as it does for a float."""
        return NotImplemented  # type: ignore[no-any-return]

    __iadd__ = __isub__ = __imul__ = __itruediv__ = _not_in_place


def stacked(values: Sequence[Any]) -> Any:
    """Join one value of each run: a figure, a word, a tuple or a whole sheet. Raises NotStackable if unlike."""
    first = values[0]
    if all(map(is_, values, repeat(first))):
        return first
    if all(map(isinstance, values, repeat(float))):
        return np.array(values).view(Stacked)
    if isinstance(first, BaseModel):
        columns = zip(vars(first), zip(*(vars(each).values() for each in values), strict=True), strict=True)
        fields = type(first).model_fields
        return first.model_copy(
            update={key: fields[key].default if key in _DESCRIPTIONS else stacked(column) for key, column in columns}
        )
    shapes = [len(each) if type(each) is tuple else float if isinstance(each, float) else each for each in values]
    if len(set(shapes)) > 1:
        raise NotStackable(shapes)
    return tuple(map(stacked, zip(*values, strict=True))) if type(first) is tuple else first
