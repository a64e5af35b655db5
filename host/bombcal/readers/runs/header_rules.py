"""The rules that guess the meaning of a column from its header.

A header is taken apart into a unit and some ideas (`inputs/headers.py`). The first rule below that fits both gives its
meaning. So the particular rules come first: "Benzoic acid (g)" is an aid before it could be an acid, and "Wire left
(cm)" is not the wire that burnt. A word that is common in other headers counts only if it stands alone: "Fat (% DM)" is
not the dry matter, and "Time (s)" is not the sulfur.
"""

from functools import lru_cache
from typing import NamedTuple

from bombcal.inputs.headers import header_of
from bombcal.inputs.unit_names import dimension_of
from bombcal.inputs.vocabulary import is_group_header
from bombcal.readers.runs.meanings import MEANINGS, TM, UNSIGNED

WEAK = 2  # the weakness from which a header only hints at its meaning
# Kinds of aid that a header may name. Each but the tape makes its column an aid, even if no energy is known for it.
AID_KINDS = frozenset({"benzoic", "capsule", "paper", "bag", "oil", "paraffin", "tape"})
BURNT = frozenset({"aid", "thread", "wire", "soot", *AID_KINDS})
CORRECTIONS = frozenset({"correction", "corr", "corrected", "cooling", "extraneous"})
NUMBERING = frozenset({"number", "identifier", "lot", "date", "operator"})  # a header with one of these is a label's
# Ideas that qualify a header, and make no other thing of it.
_QUALIFIERS = {"filler", "sample", "weight", "total", "mean", "number", "identifier", "burnt", "pellet", "lot"}
_QUALIFIERS |= {"dry", "matter", "TM", "air_dry", "received", "wet", "receipt", "other_date", "fuel"}


class _Rule(NamedTuple):
    ideas: str
    dimensions: str  # "-" is not a unit, and "*" is any
    meaning: str  # "" leaves the column unused
    weakness: int = 0  # of two columns with one meaning, the weaker is not used
    alone: bool = False  # the header has no further words, but for _QUALIFIERS


_RULES = [
    _Rule("standard statistic gross", "equivalent", "energy_equivalent", 1, alone=True),  # a "Std value"
    _Rule("statistic", "*", ""),
    _Rule("certified", "specific", "certified"),
    _Rule("literature", "*", ""),
    _Rule("molar weight", "*", ""),
    _Rule("dimensions", "length -", ""),  # such as a wire's diameter
    _Rule("serving", "mass", "serving"),
    _Rule("serving", "*", ""),
    _Rule("operator", "-", "operator"),
    _Rule("customer sample", "-", "sample", 3),
    _Rule("customer number", "-", ""),
    _Rule("customer", "-", "customer"),
    _Rule("condition", "-", "condition", alone=True),
    _Rule("curve", "-", "curve"),
    _Rule("file", "-", "curve", 3),
    _Rule("lot sample", "-", "sample", 3, alone=True),
    _Rule("lot weight", "mass", "weight", 3, alone=True),
    _Rule("lot", "-", ""),
    *(_Rule(f"{idea} number", "-", "") for idea in ("wire", "aid", "thread", "crucible", "acid")),
    *(_Rule(f"{idea} number", "-", "") for idea in ("S", "sulfur", "ash", "moisture")),  # "S.No" is a serial number
    *(_Rule(f"{aid} {rest}", "mass heat -", "") for aid in ("aid", "thread") for rest in ("left", "residue", "ash")),
    _Rule("mean", "equivalent", "energy_equivalent", 1),
    _Rule("mean ash_free", "*", ""),
    _Rule("mean net", "*", ""),
    _Rule("mean gross", "specific", "gross", 3),
    _Rule("mean", "*", ""),
    _Rule("date receipt", "-", "received"),
    _Rule("date other_date", "-", "date", 1),
    _Rule("date", "-", "date"),
    _Rule("", "equivalent", "energy_equivalent"),
    _Rule("equivalent", "mass", "water_equivalent"),
    _Rule("equivalent", "-", "energy_equivalent"),
    _Rule("room", "*", ""),
    _Rule("carbon_dioxide sample", "*", ""),  # only the whole of it is taken, and the aids' share is worked out
    _Rule("carbon_dioxide", "mass", "carbon_dioxide", alone=True),
    _Rule("carbon_dioxide carbon", "mass", "carbon_dioxide", alone=True),
    _Rule("carbon_dioxide", "*", ""),
    _Rule("cooling", "temperature -", "cooling_correction"),
    _Rule("corrected rise", "temperature -", "corrected_rise"),
    _Rule("corr rise", "temperature -", "corrected_rise"),
    *(_Rule(f"{idea} temperature", "temperature -", meaning) for idea, meaning in (
        ("correction", UNSIGNED), ("rise", "rise"), ("initial", "initial"), ("final", "final"), ("ignition", "initial"),
    )),
    *(_Rule(idea, "temperature", meaning) for idea, meaning in (
        ("correction", UNSIGNED), ("rise", "rise"), ("initial", "initial"), ("final", "final"), ("corr", UNSIGNED),
        ("corrected", "corrected_rise"),
    )),
    _Rule("rise weight", "-", ""),
    _Rule("rise", "-", "rise", 1),
    _Rule("thread", "mass", "thread"),
    _Rule("thread", "specific", "thread_energy"),
    _Rule("thread", "heat", "other_heat"),
    _Rule("thread", "*", ""),
    _Rule("aid crucible", "mass -", ""),
    _Rule("tape sample together", "mass -", "aid_and_sample"),
    _Rule("tape", "heat", "other_heat"),
    _Rule("tape", "specific", "aid_energy"),
    _Rule("tape", "*", ""),  # it becomes an aid where its energy is known
    *(_Rule(f"aid {idea}", "-", "aid_name") for idea in ("name", "kind")),
    _Rule("aid sample together", "mass -", "aid_and_sample"),
    _Rule("aid sample", "mass", "weight", 1),
    _Rule("aid", "mass", "aid"),
    _Rule("aid weight", "-", "aid"),
    _Rule("aid", "specific", "aid_energy"),
    _Rule("aid", "heat", "other_heat"),
    _Rule("aid", "-", "aid", alone=True),
    _Rule("aid moisture", "*", ""),
    _Rule("wire sample together", "mass -", "wire_and_sample"),
    _Rule("wire sample", "mass", ""),
    _Rule("result wire", "-", "gross", WEAK),  # such as "Gross heat with fuse correction"
    _Rule("result acid", "-", "gross", WEAK),
    _Rule("wire", "per_length specific", "wire_energy"),
    _Rule("wire left", "length mass -", "wire_left"),
    _Rule("wire left", "*", ""),
    _Rule("wire initial", "length mass -", "wire_before"),
    _Rule("wire", "heat", "wire_burnt"),
    _Rule("wire burnt", "length mass -", "wire_burnt", 1),
    _Rule("wire", "length mass -", "wire_burnt", WEAK),
    _Rule("sulfur", "heat", "sulfur_correction"),
    _Rule("S", "heat", "sulfur_correction", alone=True),
    _Rule("S correction", "heat", "sulfur_correction"),
    _Rule("ash_free", "share specific -", ""),
    _Rule("sulfur", "share -", "sulfur"),
    _Rule("S", "share -", "sulfur", alone=True),
    _Rule("sulfur", "*", ""),
    _Rule("", "concentration", "concentration"),
    _Rule("concentration", "-", "concentration"),
    _Rule("blank", "volume", "blank"),
    _Rule("initial", "volume", "burette_before"),
    _Rule("final", "volume", "burette_after"),
    _Rule("acid", "volume", "titrant"),
    _Rule("acid", "heat amount", "acid"),
    _Rule("acid correction", "-", "acid"),
    _Rule("acid", "-", "acid", alone=True),
    _Rule("acid", "share", ""),  # such as the acid-insoluble ash
    _Rule("nitrogen", "heat", "acid"),
    _Rule("N", "heat", "acid"),
    _Rule("ignition", "heat", "other_heat"),
    _Rule("extraneous", "heat", "other_heat"),
    _Rule("oxygen", "pressure", "filling"),
    _Rule("H including moisture", "share", "hydrogen"),
    _Rule("O including moisture", "share", "oxygen"),
    *(_Rule(name, "share", name) for name in ("ash", "hydrogen", "nitrogen", "oxygen")),
    *(_Rule(name[0].upper(), "share", name, alone=True) for name in ("hydrogen", "nitrogen", "oxygen")),
    _Rule("ash", "-", "ash", alone=True),
    *(_Rule(idea, "share", "carbon", alone=True) for idea in ("carbon", "C")),  # and not the fixed carbon
    *(_Rule(idea, "share", "chlorine", alone=True) for idea in ("chlorine", "Cl")),
    _Rule("moisture surface", "share -", ""),
    _Rule("moisture air_dry", "share -", "moisture"),
    _Rule("moisture dry", "share -", ""),  # for each gram of dry matter, which is another figure
    _Rule("moisture total", "share -", "total_moisture"),
    _Rule("moisture received", "share -", "total_moisture"),
    _Rule("moisture", "share", "moisture"),
    _Rule("water", "specific", ""),  # its heat capacity, or its heat of evaporation
    _Rule("net weight", "mass -", "weight"),
    _Rule("net", "specific -", ""),
    _Rule("gross air_dry", "specific", "gross"),
    *(_Rule(f"gross {basis}", "specific", "gross", 1) for basis in ("dry", "received")),
    _Rule("gross", "specific", "gross"),
    _Rule("filler", "specific", ""),  # such as a feed's DE
    _Rule("", "specific", "gross", 1, alone=True),
    _Rule("TM", "share -", TM, alone=True),
    _Rule("dry matter", "share -", "dry_matter", alone=True),
    _Rule("dry", "share", "dry_matter", 1, alone=True),
    _Rule("crucible residue", "mass -", ""),
    _Rule("crucible ash", "mass -", ""),
    _Rule("crucible left", "mass -", ""),  # after the burn
    _Rule("crucible sample", "mass -", "crucible_and_sample"),
    _Rule("crucible together", "mass", "crucible_and_sample"),
    _Rule("crucible", "mass", "crucible"),
    _Rule("crucible weight", "-", "crucible"),
    *(_Rule(f"{idea} weight", "mass", "crucible_and_sample", 1) for idea in ("total", "result")),  # "Gross weight"
    _Rule("water vessel", "mass volume", ""),
    _Rule("water", "mass volume", "bucket_water"),
    _Rule("moisture", "-", "moisture", alone=True),
    _Rule("soot", "mass", "soot"),
    *(_Rule(idea, "mass -", "") for idea in ("ash", "residue", "crucible")),
    _Rule("vacuum", "mass", "mass"),
    _Rule("vessel weight", "mass", "weight"),  # these two are what went into the bomb
    _Rule("pellet", "mass", "weight"),
    *(_Rule(idea, "mass", "weight", WEAK) for idea in ("body", "other_date")),  # such as "Sample received (kg)"
    _Rule("air_dry", "mass", "weight", 1),
    *(_Rule(basis, "mass", "weight", WEAK) for basis in ("dry", "wet")),
    _Rule("sample", "mass", "weight"),
    _Rule("weight sample", "-", "weight"),
    _Rule("weight", "mass", "weight", 1),
    _Rule("weight", "-", "weight", 1, alone=True),
    _Rule("density", "density", "density"),
    *(_Rule(name, "-", name) for name in ("formula", "series", "vessel", "method")),
    _Rule("kind sample", "-", "sample", 3),
    _Rule("kind", "-", "kind"),
    # With no unit, "Fremdenergie" or "Blank value" is some other heat, and not the table's own result.
    *(_Rule(f"gross {idea}", "-", "") for idea in ("extraneous", "aid", "ignition", "blank")),
    _Rule("gross", "-", "gross", WEAK),
    _Rule("receipt", "-", "received", alone=True),
    _Rule("sample name", "-", "sample"),
    _Rule("sample number", "-", "sample", 2),
    _Rule("sample", "-", "sample", 1, alone=True),
    _Rule("name", "-", "sample", 2),
    _Rule("identifier", "-", "sample", 4),
]  # fmt: skip


class HeaderGuess(NamedTuple):
    """A header's meaning, which is "" if it has none, and how weak the match is."""

    meaning: str
    weakness: int = 0


@lru_cache(maxsize=1024)
def guess_from(text: str) -> HeaderGuess:
    """The meaning of a header: a key of MEANINGS or of EITHER, or none. A sheet's dotted key stands for itself."""
    if named := meaning_named(text):
        return HeaderGuess(named)
    if is_group_header(text):
        return HeaderGuess("group")
    header = header_of(text)
    dimension = dimension_of(header.unit) if header.unit else "-"
    has = header.ideas - AID_KINDS | {"aid"} if header.ideas & AID_KINDS - {"tape"} else header.ideas
    is_mean_share = dimension == "share" and "mean" in has  # an analysis is often a mean of its own duplicates
    has -= {"mean"} if is_mean_share else set()
    for rule in _RULES:
        ideas = set(rule.ideas.split())
        fits = has >= ideas and {"*", dimension} & set(rule.dimensions.split())
        if fits and not (rule.alone and has - ideas - _QUALIFIERS):
            return HeaderGuess(rule.meaning, rule.weakness + is_mean_share)
    return HeaderGuess("")


def meaning_named(key: str) -> str:
    """The meaning whose cells go to this dotted key of a sheet, or ""."""
    if key == "rise.corrected":
        return "corrected_rise"
    return next((name for name, meaning in MEANINGS.items() if meaning.key == key and "." in key), "")
