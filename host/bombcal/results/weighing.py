"""The uncertainty of a weight that was written with few digits."""

import math
from collections.abc import Iterable

from bombcal.inputs.numerals import decimals_written
from bombcal.inputs.units import in_si

_ANALYTICAL = 1.1e-7  # kg: a last digit of 0.1 mg or less is an analytical balance's, which a sheet assumes anyway


def rounding_of(weights: Iterable[tuple[str, str]]) -> str | None:
    """Find the `uncertainty.weighing` of weights from one balance, each given as it was written and with its unit.

    The weight with the most digits shows the balance's step, since a spreadsheet drops the zeros at the end of the
    others. The answer is None where that step is too fine to matter.

    >>> rounding_of([("0.62", "g"), ("1", "g")]), rounding_of([("0.6013", "g"), ("1", "g")])
    ('2.89 mg', None)
    """
    last_digits = {(decimals_written(written), unit) for written, unit in weights}
    step = min((in_si(10.0**-decimals, unit, "kg") for decimals, unit in last_digits), default=0.0)
    return f"{1e6 * step / math.sqrt(12):.3g} mg" if step > _ANALYTICAL else None
