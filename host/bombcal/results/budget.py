"""The uncertainty budget of a result, after the GUM, and the arithmetic of budgets.

Every input has an identity, and every contribution a sign. An input without an identity belongs to one burn, like its
weighing. Contributions of one identity are one error, like that of a certificate, and are added before they are
squared. So what burns share stays whole in their mean, and cancels between a standard and a sample, with no rule of its
own.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

# What an input is, for summing a budget up. Each has the words by which a mean lists it.
GROUPS = {
    "run": "scatter",
    "repeatability": "scatter",
    "calibration": "calibration",
    "standard": "certificate",
    "aid": "auxiliaries",
    "method": "method",
    "moisture": "moisture",
    "analysis": "analysis",
    "bias": "the checks' bias",
    "days": "the checks' reproducibility",
    "vessel": "the assumed vessel",
    "left out": "heats left out",
}
_CANCELLED = 1e-9  # of the largest contribution: a smaller one is what rounding leaves of two that cancel


class Contribution(NamedTuple):
    """The effect of one input's uncertainty on a result."""

    name: str
    u_input: float
    input_unit: str
    change: float  # of the result, in its unit, when the input rises by `u_input`
    group: str  # one of GROUPS
    identity: str = ""  # equal wherever the input is the same one; empty if it belongs to one burn

    @property
    def u(self) -> float:
        """The size of the change."""
        return abs(self.change)

    def times(self, factor: float) -> "Contribution":
        """The contribution to a quantity that changes `factor` times as much."""
        name, u_input, unit, change, group, identity = self
        return new_contribution((name, u_input, unit, change * factor, group, identity))

    def as_json(self) -> dict[str, Any]:
        """One line of a budget, under the keys of --json."""
        return {
            "name": self.name,
            "u_input": self.u_input,
            "input_unit": self.input_unit,
            "sensitivity": self.change / self.u_input,
            "u": self.u,
            "group": self.group,
        }


new_contribution = partial(tuple.__new__, Contribution)  # from a tuple, in half the time of the constructor


@dataclass(frozen=True, slots=True)
class Budget:
    """The contributions to a result's uncertainty, the largest first. They are independent of each other."""

    contributions: tuple[Contribution, ...] = ()
    assumptions: tuple[str, ...] = ()  # sentences on what the sheet left open
    gaps: tuple[str, ...] = ()  # sentences on what is missing; with any, the combined uncertainty is a guess

    @classmethod
    def of(
        cls, contributions: Iterable[Contribution], assumptions: Iterable[str] = (), gaps: Iterable[str] = ()
    ) -> "Budget":
        """Add up the contributions that have one identity, and drop those that come to nothing."""
        kept: list[Contribution] = []
        shared: dict[str, Contribution] = {}
        largest = 0.0
        for each in contributions:
            change, identity = each.change, each.identity
            if abs(change) > largest:
                largest = abs(change)
            if not identity:
                kept.append(each)
            elif identity in shared:
                name, u_input, unit, earlier, group, _ = shared[identity]
                shared[identity] = new_contribution((name, u_input, unit, earlier + change, group, identity))
            else:
                shared[identity] = each
        kept += shared.values()
        kept.sort(key=lambda each: -abs(each.change))
        while kept and abs(kept[-1].change) <= _CANCELLED * largest:
            kept.pop()
        return cls(tuple(kept), tuple(dict.fromkeys(assumptions)), tuple(dict.fromkeys(gaps)))

    @property
    def u(self) -> float:
        """The combined standard uncertainty, in the unit of the result."""
        return math.hypot(*[each.change for each in self.contributions])

    def by_group(self) -> dict[str, float]:
        """The combined uncertainty of each group of inputs."""
        groups: dict[str, float] = {}
        for each in self.contributions:
            groups[each.group] = math.hypot(groups.get(each.group, 0), each.change)
        return groups

    def as_json(self) -> dict[str, Any]:
        """The budget under the keys of --json."""
        return {
            "u_value": self.u,
            "budget": [each.as_json() for each in self.contributions],
            "budget_notes": [*self.assumptions, *self.gaps],
            "budget_is_whole": not self.gaps,
        }
