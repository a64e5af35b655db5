"""The one parser of numbers, however they are spelt.

One cell cannot say whether "1,234" has decimals or thousands, so `readings_of` gives both of its readings. The other
cells of its table (`decimal_mark`), or what its column can hold, choose between them. A number may have its
uncertainty after it, as in "-47136.7 ± 2.3 J/g".
"""

import math
import re
from collections import Counter
from collections.abc import Iterable

from bombcal.base.diagnostics import Diagnostic
from bombcal.inputs.cells import RAISED, TIMES, StoredNumber
from bombcal.inputs.uncertain import Reading

_PLAIN = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺−–", "0123456789-+--")
_BLANKS = " '’_\u00a0\u202f\u2009"  # that group digits in threes, before the decimal mark or after it
_WITHOUT_BLANKS = str.maketrans("−–", "--", _BLANKS)
_GROUP = rf"(?<=\d)(?<!\d{{4}})[{_BLANKS}](?=\d{{3}}(?!\d))|(?<=[.,]\d{{3}})[{_BLANKS}](?=\d\d?(?!\d))"
# Copying from a page loses the raising of an exponent, so that "5.00 × 10³" arrives as "5.00 × 103".
_NUMBER = re.compile(
    rf"(?P<digits>(?:[-+−–] ?)?[.,]?\d(?:[\d.,]|{_GROUP}){{0,40}})"
    rf"(?:[eE](?P<e>[-+−]?\d{{1,3}})|{TIMES}10(?P<raised>{RAISED}|\d\d?))?(?![\d.,])"
)
# Most numbers are like "0.9955 g" or "24.175", with nothing to take apart. This shortcut reads them the same. Its
# second group holds a number whose point may also group thousands.
_SIMPLE = re.compile(r"(([1-9]\d{0,2}\.\d{3})|\d{1,20}(\.\d{1,20})?)(?:$| (?=[a-wyzA-WYZ%°]))", re.ASCII)
_UNIT = re.compile(r"(?:[^\d.,±]|(?<=[mglLK])\^?-?[123](?!\d)){0,20}")
_PLUS_MINUS = re.compile(r"±|\+/?[-−]")
_LONGEST_COVERAGE = 16  # characters
_COVERAGE = re.compile(r"[ ,;]*\(? ?k ?= ?([1-3](?:\.\d{1,3})?) ?\)?$")
_THOUSANDS = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+") for mark in ".,"}


def leading_number(text: str) -> tuple[dict[str, float], str]:
    """The number with which a text begins, under each decimal mark that can read it, and the rest of the text.

    One that has an uncertainty is a `Reading`. That is a standard uncertainty, unless a factor like "(k = 2)" follows.

    >>> readings, unit = leading_number("(26434 ± 3) J/g (k = 2)")
    >>> readings["."], readings["."].u, unit
    (26434.0, 1.5, 'J/g')
    """
    if ("±" in text or "+" in text) and (found := _with_uncertainty(text)):
        return found
    return _without_uncertainty(text)


def _with_uncertainty(text: str) -> tuple[dict[str, float], str] | None:
    """Read "5 ± 1 g", "(5 ± 1) g", "5 g ± 1 g" or "5 g ± 20 %". Any other text gives None."""
    coverage = _COVERAGE.search(text[-_LONGEST_COVERAGE:])
    text = text.removesuffix(coverage[0]) if coverage else text
    parts = _PLUS_MINUS.split(text[1:].replace(")", " ", 1) if text.startswith("(") else text)
    if len(parts) != 2:
        return None
    (values, own_unit), (errors, unit) = (_without_uncertainty(part.strip()) for part in parts)
    is_relative = unit == "%" and own_unit not in ("", "%")
    if own_unit not in ("", unit) and not is_relative:
        return None
    factor = float(coverage[1]) if coverage else 1.0
    readings: dict[str, float] = {
        mark: Reading(value, errors[mark] * (abs(value) / 100 if is_relative else 1) / factor)
        for mark, value in values.items()
        if 0 <= errors.get(mark, -1) < math.inf
    }
    return (readings, own_unit or unit) if readings else None


def _without_uncertainty(text: str) -> tuple[dict[str, float], str]:
    if simple := _SIMPLE.match(text):
        digits, may_be_grouped, decimals = simple.groups()
        number, rest = float(digits), text[simple.end() :].strip()
        if isinstance(text, StoredNumber) or not (may_be_grouped or decimals):
            return {".": number, ",": number}, rest
        return ({".": number, ",": float(digits.replace(".", ""))} if may_be_grouped else {".": number}), rest
    match = _NUMBER.match(text)
    if not match:
        return {}, text
    digits, power = match["digits"].translate(_WITHOUT_BLANKS), match["e"] or match["raised"]
    exponent = f"e{exponent_of(power)}" if power else ""
    readings = {}
    for mark, grouping in (".,", ",."):
        whole, _, decimals = digits.partition(mark)
        is_grouped_rightly = grouping not in whole or (not power and _THOUSANDS[grouping].fullmatch(whole))
        if is_grouped_rightly and mark not in decimals and grouping not in decimals:
            readings[mark] = float(f"{whole.replace(grouping, '')}.{decimals}{exponent}")
    if isinstance(text, StoredNumber) and "." in readings:
        readings[","] = readings["."]
    return readings, text[match.end() :].strip()


def readings_of(cell: str) -> tuple[dict[str, float], str]:
    """Parse a cell: its number under each decimal mark that can read it, and the unit that follows it.

    >>> readings_of("1,234 g"), readings_of("5,04 × 10⁻³"), readings_of("10 5")
    (({'.': 1234.0, ',': 1.234}, 'g'), ({',': 0.00504}, ''), ({}, ''))
    """
    # An apostrophe in front keeps a spreadsheet from changing what was typed.
    readings, unit = leading_number(cell.lstrip("' ") if cell.startswith(("'", " ")) else cell)
    if not readings or (unit and not _UNIT.fullmatch(unit)) or not all(map(math.isfinite, readings.values())):
        return {}, ""
    return readings, unit


def plain_number(cell: str) -> float | None:
    """A number as a program writes it: with either decimal mark, and with no thousands and no unit. Otherwise None."""
    readings, unit = readings_of(cell)
    return None if unit else readings.get("," if "," in cell else ".")


def plainest_reading(cell: str) -> float | None:
    """A cell's number with a lone mark taken as the decimal one, for judging its size; None if it has none."""
    return min(readings_of(cell)[0].values(), key=abs, default=None)


def decimals_of(number: float) -> int:
    """Count a number's decimals, without the zeros at its end and the noise of floating point."""
    return len(f"{number:.10f}".rstrip("0").partition(".")[2])


def decimals_written(cell: str) -> int:
    """Count the digits after the decimal mark of a cell's number, with the zeros at their end."""
    number = _NUMBER.match(cell.lstrip("'( "))
    return len(found[1]) if number and (found := re.search(r"[.,](\d+)$", number["digits"])) else 0


def is_ambiguous(readings: dict[str, float]) -> bool:
    """Return whether a cell's readings differ, as those of "1,234" do."""
    return len(set(readings.values())) > 1


def ambiguous_number(cell: str) -> Diagnostic:
    """The warning that a cell like "1.200" was read with decimals, though nothing in its table spoke for that."""
    text = f'"{cell}" may have decimals or thousands, and was read with decimals; write thousands without a separator'
    return Diagnostic("ambiguous-number", text)


def marks_needed(cells: Iterable[str]) -> Counter[str]:
    """Count, for each decimal mark, how many of the cells can be read with that one alone."""
    return Counter(next(iter(readings)) for readings, _ in map(readings_of, cells) if len(readings) == 1)


def decimal_mark(cells: Iterable[str]) -> str:
    """The decimal mark that more of the cells need than the other; "" if there is none."""
    needed = marks_needed(cells)
    return "" if needed["."] == needed[","] else max(".,", key=needed.__getitem__)


def exponent_of(written: str) -> int:
    """The value of an exponent like "⁻³" or "^{-3}"."""
    return int(re.sub(r"[^\d+-]", "", written.translate(_PLAIN)))
