"""The ways in which people spell units in headers and cells, and what each unit measures.

`units.py` converts the units that are named here. This module needs no library, so that reading a header is quick.
"""

import re
from functools import lru_cache

# By what they measure, and under the spelling of a sheet. Case does not matter. A spelling with a "?" is also a word or
# a symbol, like the "t" of a time or the "min" of a minimum, and so counts only where a unit is expected.
_SPELLINGS = {
    "mass": {
        "g": "g gm gms gr gram grams gramm gramme grammes gramos г 克",
        "mg": "mg milligram milligrams мг 毫克",
        "µg": "µg μg ug mcg",
        "hg": "hg?",
        "kg": "kg kgs kilo kilos kilogram kilograms kilogramm kilogramo kilogramos кг 千克 公斤",
        "t": "t? tn? tonne tonnes tonnen tonelada toneladas т? 吨",
        "lb": "lb lbs pound pounds",
        "oz": "oz ounce ounces",
        "ton": "ton? tons",  # long, short or metric: it is known only to be refused
    },
    "length": {"cm": "cm см", "mm": "mm мм", "m": "m? metres meters", "km": "km?", "in": "in? inch inches"},
    "area": {"m2": "m2? m²", "ha": "ha?"},
    "volume": {
        "mL": "ml cc cm3 cm³ мл 毫升",
        "L": "l dm3 dm³ lt? lts litre litres liter liters litro litros",
        "µL": "µl μl ul?",
        "m3": "m3? m³ nm3",
        "gal": "gal? gallon gallons",  # American or imperial, and refused like the ton
    },
    "heat": {
        "J": "j joule joules дж",
        "kJ": "kj кдж",
        "MJ": "mj мдж",
        "GJ": "gj",
        "cal": "cal cals calorie calories кал",
        "kcal": "kcal ккал",
        "Mcal": "mcal",
        "Gcal": "gcal",
        "Btu": "btu",
        "Wh": "Wh?",
        "kWh": "kwh",
        "MWh": "mwh",
    },
    "temperature": {
        "°C": "°c oc degc celsius centigrade °с c С?",
        "°F": "°f degf fahrenheit f",
        "K": "k kelvin °k к",
        "mK": "mk",
    },
    "share": {"%": "% pct percent", "ppm": "ppm"},
    "amount": {"mol": "mol", "mmol": "mmol meq", "µmol": "µmol μmol umol", "nmol": "nmol", "kmol": "kmol"},
    "concentration": {"mol/L": "M?", "mmol/L": "mM?", "µmol/L": "µM? μM? uM?", "nmol/L": "nM?"},
    "pressure": {"atm": "atm", "bar": "bar", "MPa": "mpa", "kPa": "kpa", "Pa": "Pa?", "psig": "psig", "psia": "psia"}
    | {"psi": "psi", "hPa": "hpa", "mbar": "mbar", "mmHg": "mmhg torr"},
    "time": {
        "ns": "ns? nanosecond nanoseconds",
        "µs": "µs μs us? microsecond microseconds",
        "ms": "ms? msec millis millisecond milliseconds",
        "s": "s? sec? secs sek seg second? seconds seconde? secondes secondi sekunde sekunden sekund sekundy "
        "sekundach segundo? segundos seconden с? сек секунд секунды 秒 초",
        "min": "min? mins minute minutes minuten minuta minutach minuto minutos minuti minuty minut "
        "мин минут минуты 分? 分钟",
        "h": "h? hr? hrs hour hours stunde stunden heure heures horas",
        "d": "d? day? days dia? día? dias días tage",
        "week": "wk? wks week? weeks semana? semanas wochen",
        "year": "yr? yrs year? years año? años jahre",
    },
    "resistance": {"ohm": "ohm ohms \u03a9 \u2126 ом"},
    "other": {
        "V": "V? volt volts vdc vac?",
        "mV": "mV?",
        "µV": "µv μv uV?",
        "kohm": "kohm kohms k\u03a9 k\u2126",
        "A": "A?",
        "mA": "mA?",
        "W": "W?",
        "mW": "mW?",
        "rpm": "rpm",
        "RH": "RH?",
    },
}
# What one unit over another measures. Any other ratio is "other".
_RATIOS = {
    ("heat", "temperature"): "equivalent",
    ("heat", "mass"): "specific",
    ("heat", "length"): "per_length",
    ("mass", "mass"): "share",
    ("volume", "volume"): "share",
    ("amount", "volume"): "concentration",
    ("mass", "volume"): "density",
    ("temperature", "time"): "drift",
}
_DIMENSIONS = {unit: dimension for dimension, units in _SPELLINGS.items() for unit in units}
_LISTED = [(word, unit) for units in _SPELLINGS.values() for unit, words in units.items() for word in words.split()]
PLAIN = {word.lower(): unit for word, unit in _LISTED if not word.endswith("?")}  # by their spelling in lower case
AMBIGUOUS = {word[:-1]: unit for word, unit in _LISTED if word.endswith("?")}  # by their exact spelling
_ANY_CASE = {word.lower(): unit for word, unit in reversed(AMBIGUOUS.items())} | PLAIN
_TYPOGRAPHY = str.maketrans("º˚−–⁻¹⋅", "°°---1·")
# The unit under a fraction line may follow with a negative power instead, as in "MJ kg-1" and "mol dm-3".
_INVERSE = re.compile(r"[ ·*._]([^\W\d_]+|°[CF])\^?-(?:1|(?<=m-)([3³])|(?<=m\^-)(3))(?!\d)")


def standard_spelling(text: str) -> str:
    """A text with one way of writing degrees and fractions of units.

    >>> standard_spelling("deg C"), standard_spelling("MJ kg⁻¹"), standard_spelling("kcal_per_kg")
    ('°C', 'MJ/kg', 'kcal/kg')
    """
    text = text.replace("℃", "°C").replace("℉", "°F").translate(_TYPOGRAPHY)
    text = re.sub(r"(?i)(?<![a-z])(?:deg(?:rees?)?\.?|grad)[ _]?(?=[CF](?![a-z]))|° |(?<![a-z])\*(?=[CF]\b)", "°", text)
    text = re.sub(r"(?i)[ _](?:per|por)[ _]", "/", re.sub(r"(?i)metric ton(?:ne)?", "tonne", text))
    text = re.sub(r"(?<=g) ?(?:KOH|I2|I₂|NaOH) ?(?=/)", "", text)  # an acid value is in mg KOH/g
    text = _INVERSE.sub(lambda match: f"/{match[1]}{'3' if match[2] or match[3] else ''}", text)
    text = re.sub(r"(?<=mol)[ _·*]?(?=(?:[Ll]|dm3)\b)", "/", text)
    return re.sub(r"(?<=m)(?:\^|\*\*)(?=[23])", "", re.sub(r"/ ?100 ?g\b", "/hg", text))


def unit_of_word(word: str) -> str:
    """The unit that one word spells where a unit is expected; "" if it spells none."""
    return AMBIGUOUS.get(word) or _ANY_CASE.get(word.lower(), "")


@lru_cache(maxsize=1024)
def unit_named(text: str) -> str:
    """The unit that a whole text spells, as a sheet would spell it; "" if the text is anything else.

    >>> unit_named("Kcal / Kg"), unit_named("tonnes"), unit_named("mmol dm⁻³"), unit_named("boxes")
    ('kcal/kg', 't', 'mmol/L', '')
    """
    units = [unit_of_word(part.strip(" .")) for part in standard_spelling(text).split("/")]
    return "/".join(units) if all(units) and len(units) <= 2 else ""


@lru_cache(maxsize=1024)
def dimension_of(unit: str) -> str:
    """Return the dimension of a unit in a sheet's spelling, like "mass", "specific" or "other"; "" if unknown."""
    over, slash, under = unit.partition("/")
    if not slash or over not in _DIMENSIONS or under not in _DIMENSIONS:
        return _DIMENSIONS.get(unit, "")
    return _RATIOS.get((_DIMENSIONS[over], _DIMENSIONS[under]), "other")
