"""The one parser of a column's header: its name, its unit, its basis, a power of ten, and the format of its dates.

What has a shape of its own is cut out first: an example, a format, a titrant's strength, an energy, a power of ten.
Then every word that spells a unit (`unit_names.py`) is ranked by where it stands. The words that are left are the name,
and `vocabulary.py` knows the ideas in those.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from bombcal.inputs.cells import RAISED, TIMES, Spanned, is_empty, is_value
from bombcal.inputs.numerals import exponent_of
from bombcal.inputs.unit_names import AMBIGUOUS, PLAIN, dimension_of, standard_spelling, unit_named, unit_of_word
from bombcal.inputs.vocabulary import LONGEST, OTHER, ideas_in, unknown_words

_BRACKETS = str.maketrans("\n[]{}∆", " ()()Δ")
# A word that may be a unit. In Chinese it may follow a name without a blank, so those letters are not among these.
_LETTERS = "A-Za-zµÀ-ÖØ-öø-ɏͰ-ԯ\u2126"
_WORD = rf"%|(?:°|(?<![\d{_LETTERS}]))[{_LETTERS}]+[23²³]?(?![^\W_])|分钟|[千毫]克|公斤|毫升|[秒分克吨초](?!\w)"
_UNIT = re.compile(rf"(?=({_WORD})(?: ?/ ?({_WORD}))?)")
_CONCENTRATION = re.compile(r"(\d*[.,]\d+) ?(N|M|mol ?/ ?[Ll]|mol/dm3)(?![^\W_])|N/(\d+)")
# A lone digit numbers its column, as in "Run 2 J/g".
_QUANTITY = re.compile(r"(?:\b[x×] ?|[@=] ?|\bat )?(?<![\w.,])(\d[\d.,]{0,8}\d) ?([^\W\d]{1,4} ?/ ?[^\W\d]{1,3})\b")
_TWO_EQUIVALENTS = re.compile(r"Na2CO3|Ba\(OH\)2|carbonat", re.I)  # a mole of these neutralises two of nitric acid
# cal/gDM, ash%DM, ΔTcorr, tempF
_RUN_TOGETHER = re.compile(r"(?<=g)(?=[A-Z]{2,4}\b)|(?<=%)(?=\w)|(?<=T)(?=[ck]orr)|(?<=[a-z]{3})(?=[CFK]$)")
# An example, whose "e.g." is not a gram; and the temperature of an oven, as in "DM 105 °C (%)".
_NO_UNIT = re.compile(r"\((?:e\.g\.|z\. ?B\.)[^)]*\)|(?<![^\W_])(?<![.,])\d{2,3} ?°C")
_CALIBRATION = re.compile(r"(?i)\bcal\.?(?=[ _](?:date|due|no|nr|number|id|ref|file)\b)")  # and no calorie
# A ratio of two elements, like "H/C" or "Na/K", whose second is not a unit and whose first is not an analysis.
_ELEMENT_RATIO = re.compile(r"(?<![^\W_])(?:[HOCNS]|Cl|Na|Ca|Mg)[/:][HOCNSP](?![^\W_])|\b(?:Na|Ca|Mg)/K\b")
_POWER = re.compile(rf"(?P<times>{TIMES})?(?<![\d.])(?:10(?P<raised>{RAISED}|[1-9]\b)|1[eE](?P<e>[-+]?\d\d?))")
# The same in figures, as in "(x100 s)" and "(1000 kg)". In "Wire (10 cm)" and "Water (1000 g)" the figure is none.
_MULTIPLE = re.compile(r"(?<=\() ?(?:[x×] ?1(0{1,6})(?![\d^*⁻⁰¹²³⁴⁵⁶⁷⁸⁹−-])|(?:1[ ,.]?|')(000)(?= ?(?:kg|t|lbs?|s)\)))")
# The letters for a day, a month and a year, in the languages of the vocabulary.
_DAY, _MONTH, _YEAR = "(?:day|[dtjgд]{1,2})", "(?:month|mo|[mм]{1,3}|aa)", "(?:year|[yjarг]{1,4})"
_DATE_FORMATS = {
    order: re.compile(rf"(?i)(?<![^\W_])(?:{'[-/. _]'.join(parts)}|{packed})(?![^\W_])")
    for order, parts, packed in (
        ("day-first", (_DAY, _MONTH, _YEAR), r"dd?mm?y{1,4}|dd[-/.]mm|day[- ]first"),
        ("month-first", (_MONTH, _DAY, _YEAR), r"mm?dd?y{1,4}|mm[-/.]dd|month[- ]first"),
        ("year-first", (_YEAR, _MONTH, _DAY), r"y{1,4}mm?dd?"),
    )
}
_CLOCK_FORMAT = re.compile(r"(?i)(?<![^\W_])(?:(hh?:mm?(?:in)?)(:ss?)?|(?:mm?|min):s(?:s|ec)?)(?![^\W_])")
_BESIDE_A_UNIT = {"dry", "matter", "TM", "air_dry", "received", "wet", "acid", "weight", "filler"}
_SYMBOLS = {"t", "T", "m", "c", "V", "A", "W"}  # of quantities, far more often than of units
_NO_TEXT = "-–[]() "  # what stands in a row of units for a column that has none


@dataclass(frozen=True)
class Header:
    """The parts of a parsed header."""

    name: str  # its text without the parts below
    unit: str = ""  # as a sheet spells it; "" if there is none
    unknown_unit: str = ""  # what stands in a unit's place and is none that is known, like the "grains" of "m (grains)"
    possible_units: tuple[str, ...] = ()  # the likeliest first; see `unit_for`
    concentration: str = ""  # of a titrant, as in "Acid (mL 0.0709 N)"
    energy: str = ""  # for each gram or centimetre of what the column measures, as in "Wire (cm, 2.3 cal/cm)"
    date_order: str = ""  # "day-first", "month-first" or "year-first"
    clock_format: str = ""  # "h:m", "m:s" or "h:m:s"
    factor: float = 1.0  # by which a power of ten multiplies the column's numbers, as in "c / 10⁻² M"
    is_factor_certain: bool = True  # not for "c × 10³", which some authors mean one way and some the other

    @property
    def ideas(self) -> frozenset[str]:
        """The keys of `vocabulary.toml` that have a word in its name, and OTHER if that has further words."""
        return ideas_in(self.name)

    @property
    def unknown_words(self) -> tuple[str, ...]:
        """The words of its name that stand for no idea, in lower case."""
        return unknown_words(self.name)

    @property
    def basis(self) -> str:
        """The basis of its figures: the "dry" sample, the sample as "received", or else "" for the sample as burnt.

        A hydrogen or an oxygen may be of that "with-moisture", where it includes the water's.
        """
        if self.ideas >= {"including", "moisture"}:
            return "with-moisture"
        if "air_dry" in self.ideas:
            return ""
        return "dry" if "dry" in self.ideas else "received" if self.ideas & {"received", "wet"} else ""

    def unit_for(self, *dimensions: str) -> str:
        """Return the unit of a column that is known to have one of these dimensions, like the "t" of "mass_t"."""
        return next((unit for unit in self.possible_units if dimension_of(unit) in dimensions), "")


class _UnitMatch(NamedTuple):
    """A unit in a header. Of two, the greater is the likelier."""

    is_sure: bool  # whatever the column holds
    is_ratio: bool
    is_bracketed: bool
    is_percent: bool
    start: int
    end: int
    unit: str
    is_possible: bool  # if the column holds what it measures


@lru_cache(maxsize=1024)
def header_of(text: str) -> Header:
    """Read a header. Its unit may stand in brackets, or at its end after a slash, a comma, an underscore or a blank.

    >>> header_of("Weight (lbs)").unit, header_of("t / 10³ s").factor, header_of("Date (dd/mm/yy)").date_order
    ('lb', 1000.0, 'day-first')
    """
    text, factor, is_certain = _without_power(text[:LONGEST].translate(_BRACKETS))
    text = _ELEMENT_RATIO.sub("ratio", _CALIBRATION.sub("calibration", text)).replace("CV of ", "energy of ")
    text = _RUN_TOGETHER.sub(" ", _NO_UNIT.sub(" ", standard_spelling(text)))
    text, date_order, clock_format = _without_formats(text)
    text, concentration = _without_concentration(text)
    text, energy = _without_energy(text)
    spelt = sorted(_units_in(text), reverse=True)
    unit = unknown = ""
    if spelt and spelt[0].is_sure:
        unit, text = spelt[0].unit, f"{text[: spelt[0].start]} {text[spelt[0].end :]}"
    elif not spelt or not spelt[0].is_bracketed:
        words = re.findall(r"(?<=[^(])\( ?([^\W\d][^\s()]{0,15}(?: ?/ ?[^()]{1,10})?) ?\)", text)
        unknown = next((word for word in reversed(words) if "/" in word or ideas_in(word) == {OTHER}), "")
    possible = tuple(each.unit for each in spelt if each.is_possible)
    name = " ".join(re.sub(r"\( *\)", " ", text.replace("_", " ")).split()).strip(" /,")
    return Header(name, unit, unknown, possible, concentration, energy, date_order, clock_format, factor, is_certain)


def unit_spelt(text: str) -> str | None:
    """A unit that stands alone, or with its basis, as a sheet spells it; None if the text is more than that."""
    if unit := unit_named(text.strip("()[] ")):
        return unit
    header = header_of(text)
    return header.unit if header.unit and not header.ideas - _BESIDE_A_UNIT else None


def is_unit_row(row: Sequence[str]) -> bool:
    """Return whether most of a row's cells are units, and none is a figure."""
    filled = [cell for cell in row if cell.strip(_NO_TEXT)]
    units = [cell for cell in filled if unit_spelt(cell)]
    return not any(map(is_value, filled)) and 2 * len(units) > len(filled) and not _SYMBOLS.issuperset(units)


def is_unit_column(cells: Sequence[str]) -> bool:
    """Return whether a column has cells, and each is a unit."""
    filled = {cell for cell in cells if not is_empty(cell)}
    return bool(filled) and all(map(unit_spelt, filled))


def join_header(rows: Sequence[Sequence[str]]) -> list[str]:
    """Join a header that is spread over several rows into one text for each column.

    >>> join_header([["Sample", "Temperature", ""], ["", "initial", "final"], ["-", "°C", "°C"]])
    ['Sample', 'Temperature initial (°C)', 'Temperature final (°C)']
    """
    width = max(map(len, rows), default=0)
    lines = [[*row, *[""] * (width - len(row))] for row in rows]
    parts: list[list[str]] = [[] for _ in range(width)]
    for number, line in enumerate(lines):
        below = lines[number + 1] if number + 1 < len(lines) else [""] * width
        # Saved as text, a merged cell is in its first column alone. A workbook says how far it reaches.
        may_span, has_units = not any(isinstance(cell, Spanned) for cell in line), number > 0 and is_unit_row(line)
        left = ""
        for place, cell in enumerate(line):
            is_under_left = may_span and place > 0 and below[place] and below[place - 1]
            if isinstance(cell, Spanned) and (len(lines) > 1):
                cell = cell.text
            elif not cell and is_under_left and parts[place] == parts[place - 1][: len(parts[place])]:
                cell = left if number == 0 or parts[place] else ""
            left = cell
            if cell.strip(_NO_TEXT) and cell not in parts[place]:
                is_unit = (
                    number > 0 and cell[0] not in "([" and (has_units or (unit_spelt(cell) and cell not in AMBIGUOUS))
                )
                if not (is_unit and parts[place] and unit_spelt(cell) == header_of(" ".join(parts[place])).unit):
                    parts[place].append(f"({cell})" if is_unit else cell)
    return [" ".join(each) for each in parts]


def _units_in(text: str) -> Iterator[_UnitMatch]:
    """Yield each word, or ratio of two, that spells a unit."""
    end = 0
    for match in _UNIT.finditer(text):
        start, over, under = match.start(), unit_of_word(match[1]), unit_of_word(match[2] or "")
        before = text[:start]
        if start < end or not over:
            continue
        is_bracketed = before.count("(") > before.count(")")
        is_plain = match[1].lower() in PLAIN and match[1] not in AMBIGUOUS
        # A letter at the very start is a symbol, like the "m" of "m/g", the "C" of "C (%)" and the "A" of "[A]/M".
        is_symbol = len(match[1]) == 1 and match[1] != "%"
        is_symbol &= not before.strip() or (before == "(" and not is_plain and text != f"({match[1]})")
        if under and is_plain and not (is_symbol and dimension_of(f"{over}/{under}") == "other"):
            end = match.end(2)
            yield _UnitMatch(True, True, is_bracketed, False, start, end, f"{over}/{under}", True)
            continue
        end, after = match.end(1), text[match.end(1) :]
        # Half of a ratio is not the unit, as in "(therm/kg)" and "(kg/drum)".
        is_half = is_bracketed and (re.search(r"[^\s(]{2} ?/ ?$", before) or re.match(r" ?/ ?\w", after))
        if (is_symbol and not (is_plain and not after.strip())) or (is_half and over != "%"):
            continue
        is_sure, is_possible = _unit_certainty(match[1], is_plain, before, after, is_bracketed)
        yield _UnitMatch(
            is_sure, False, is_bracketed and (is_sure or is_possible), over == "%", start, end, over, is_possible
        )


def _unit_certainty(word: str, is_plain: bool, before: str, after: str, is_bracketed: bool) -> tuple[bool, bool]:
    """Return whether a word is surely a unit in this place, and whether it is one in a column of the right kind."""
    is_last = not re.search(r"[^\W_]", after)
    is_set_off = is_bracketed or (is_last and bool(re.search(r"(?:[/_,°]|\b(?:in|en)) ?$", before)))
    if is_plain:
        is_letter = word in ("c", "f", "l")
        is_named = bool(before.strip()) and not is_letter  # "Probe F" may be in °F, and "F" is only a name
        return is_bracketed or not is_letter, len(word) > 1 or is_set_off or word > "z" or (is_last and is_named)
    # "Sample(s)" has no unit.
    is_alone = re.search(r"(?<![a-z]{5})[(/] ?$", before) and (is_last or re.match(r" ?\)", after))
    is_possible = (
        is_set_off or (is_last and (word.islower() or word == "M")) or (len(word) > 1 and word.lower() != "in")
    )
    return bool(is_alone) and word in AMBIGUOUS and not re.search(r"\(.*/ ?$", before), is_possible


def _without_power(text: str) -> tuple[str, float, bool]:
    """Cut out a power of ten. One that stands with the unit multiplies, and one with the quantity divides."""
    for match in _POWER.finditer(text):
        before, after = text[: match.start()], text[match.end() :]
        is_with_unit = bool(re.search(r"(?:[/,]|\S ?\(|\bin)[ (]*$", before))
        is_first = not before.strip()
        if match[0].isdecimal() and not (is_with_unit and after.strip(" )") and not re.match(" ?°", after)):
            continue  # as in "sample 103" and "DM (105 °C)"
        exponent = exponent_of(match["raised"] or match["e"])
        if not is_with_unit and not is_first:
            # A concentration is small, so "× 10³" and "× 10⁻³" both mostly stand over thousandths.
            exponent = abs(exponent)
        rest = f"{before}{after.lstrip(' ×*·⋅')}" if is_with_unit or is_first else f"{before} {after}"
        is_certain = is_first or (is_with_unit and (exponent < 0 or not match["times"]))
        return rest.strip(), 10.0 ** (exponent if is_with_unit else -exponent), is_certain
    if multiple := _MULTIPLE.search(text):
        return _MULTIPLE.sub("", text, 1), 10.0 ** len(multiple[1] or multiple[2]), bool(multiple[2])
    return text, 1.0, True


def _without_formats(text: str) -> tuple[str, str, str]:
    """Cut out the formats of a date and of a clock."""
    clock = _CLOCK_FORMAT.search(text)
    clock_format = "" if not clock else "h:m:s" if clock[2] else "h:m" if clock[1] else "m:s"
    text = _CLOCK_FORMAT.sub(" ", text)
    found = [(match, order) for order, pattern in _DATE_FORMATS.items() if (match := pattern.search(text))]
    if not found:
        return text, "", clock_format
    match, order = max(found, key=lambda each: len(each[0][0]))
    return text.replace(match[0], " "), order, clock_format


def _without_energy(text: str) -> tuple[str, str]:
    """Cut out a figure with the unit of a heat for each mass or length."""
    for found in _QUANTITY.finditer(text):
        if dimension_of(unit := unit_named(found[2])) in ("specific", "per_length"):
            return text.replace(found[0], " "), f"{found[1]} {unit}"
    return text, ""


def _without_concentration(text: str) -> tuple[str, str]:
    """Cut out a titrant's strength, and give it in equivalents."""
    if not (found := _CONCENTRATION.search(text)):
        return text, ""
    strength = 1 / max(int(found[3]), 1) if found[3] else float(found[1].replace(",", "."))
    is_molar = found[2] not in (None, "N")
    return text.replace(found[0], " "), f"{strength * (2 if is_molar and _TWO_EQUIVALENTS.search(text) else 1)} mol/L"
