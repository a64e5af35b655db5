"""The schema of a table of runs: what a column may mean, and a column as it is taken."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from bombcal.base.diagnostics import Diagnostic
from bombcal.inputs.cells import is_empty, is_missing
from bombcal.inputs.headers import header_of

Cells = Sequence[str]
DottedKeys = dict[str, Any]
IGNORE = "ignore"  # the answer that sets a column or a row aside
KEEP = "keep"  # the answer that lets a row count, though it is hidden or marked as bad
# The headers that bombcal adds to a table that it gives back: of its warnings, and how those of its results begin.
FLAGS, RESULTS = "Flags", ("Gross value, ", "Uncertainty of the run")
ASK = "MEANING"  # stands in an answer where any guess of ours could give a wrong result
ELEMENTS = ("ash", "sulfur", "hydrogen", "nitrogen", "oxygen", "carbon", "chlorine")
OF_A_SAMPLE = ("customer", "received", "fuel", "condition", "moisture", "total_moisture", "dry_matter", *ELEMENTS)


class Meaning(NamedTuple):
    """A thing that a column may hold."""

    words: str  # for the output
    key: str = ""  # of the sheet, if the cells go there as they are
    dimensions: str = ""  # those that its unit may have; none for a text
    example: str = ""  # of a unit


# Under the names that --column takes.
MEANINGS = {
    "sample": Meaning("the sample's name", "sample.name"),
    "customer": Meaning("the customer", "sample.customer"),
    "received": Meaning("the date of receipt"),
    "fuel": Meaning("the kind of fuel", "sample.fuel"),
    "condition": Meaning("the sample's condition", "sample.condition"),
    "date": Meaning("the date of the test"),
    "operator": Meaning("the operator", "operator"),
    "series": Meaning("the series", "series"),
    "group": Meaning("the group"),
    "vessel": Meaning("the vessel's name", "vessel.name"),
    "kind": Meaning("calibration, measurement or check"),
    "method": Meaning("the method", "method"),
    "formula": Meaning("the formula", "sample.formula"),
    "weight": Meaning("the sample's weight in air", "sample.weight", "mass", "g"),
    "mass": Meaning("the sample's mass in vacuum", "sample.mass", "mass", "g"),
    "crucible": Meaning("the empty crucible", "", "mass", "g"),
    "crucible_and_sample": Meaning("the crucible with the sample", "", "mass", "g"),
    "aid_and_sample": Meaning("the aid with the sample", "", "mass", "g"),
    "wire_and_sample": Meaning("the wire with the sample", "", "mass", "g"),
    "density": Meaning("the sample's density", "sample.density", "density", "g/mL"),
    "serving": Meaning("the weight of a food's serving", "sample.serving", "mass", "g"),
    "initial": Meaning("the initial temperature", "rise.initial", "temperature", "°C"),
    "final": Meaning("the final temperature", "rise.final", "temperature", "°C"),
    "rise": Meaning("the observed rise", "rise.observed", "temperature", "K"),
    "corrected_rise": Meaning("the corrected rise", "", "temperature", "K"),
    "curve": Meaning("the file of the run's curve", "rise.curve"),
    "cooling_correction": Meaning("a correction, added to the rise", "rise.cooling_correction", "temperature", "K"),
    "correction": Meaning("a correction, subtracted from the rise", "rise.correction", "temperature", "K"),
    "energy_equivalent": Meaning("the energy equivalent", "calorimeter.energy_equivalent", "equivalent", "cal/K"),
    "water_equivalent": Meaning("the water equivalent, to which the bucket's water is added", "", "mass", "g"),
    "bucket_water": Meaning("the water in the bucket", "", "mass volume", "g"),
    "wire": Meaning("the kind of wire", "ignition.wire"),
    "wire_burnt": Meaning("the wire that burnt", "ignition.wire_burnt", "length mass heat", "cm"),
    "wire_before": Meaning("the wire before the burn", "", "length mass", "cm"),
    "wire_left": Meaning("the wire that was left", "", "length mass", "cm"),
    "wire_energy": Meaning("the wire's heat of combustion", "ignition.wire_energy", "per_length specific", "cal/cm"),
    "other_heat": Meaning("a heat that is not the sample's", "", "heat", "J"),
    "thread": Meaning("the weight of the cotton thread", "", "mass", "g"),
    "thread_energy": Meaning("the thread's heat of combustion", "", "specific", "J/g"),
    "aid": Meaning("the weight of a combustion aid", "", "mass", "g"),
    "aid_energy": Meaning("the aid's gross value", "", "specific", "J/g"),
    "aid_name": Meaning("the aid's name"),
    "titrant": Meaning("the titrant", "products.titrant", "volume", "mL"),
    "burette_before": Meaning("the burette before the titration", "", "volume", "mL"),
    "burette_after": Meaning("the burette after the titration", "", "volume", "mL"),
    "concentration": Meaning("the titrant's concentration", "products.titrant_concentration", "concentration", "mol/L"),
    "blank": Meaning("the titration's blank", "products.blank", "volume", "mL"),
    "acid": Meaning("the nitric acid", "products.nitric_acid", "heat amount", "cal"),
    "sulfur_correction": Meaning("the sulfur correction", "products.sulfur_correction", "heat", "cal"),
    "soot": Meaning("the soot", "products.soot", "mass", "mg"),
    "carbon_dioxide": Meaning("the carbon dioxide that was collected", "products.carbon_dioxide", "mass", "g"),
    "filling": Meaning("the oxygen's pressure", "vessel.oxygen", "pressure", "atm"),
    "dry_matter": Meaning("the dry matter", "", "share", "%"),
    "moisture": Meaning("the moisture of the sample as burnt", "sample.moisture", "share", "%"),
    "total_moisture": Meaning("the total moisture", "sample.total_moisture", "share", "%"),
    **{name: Meaning(f"the {name}", f"sample.{name}", "share", "%") for name in ELEMENTS},
    "certified": Meaning("the certified gross value of a check or a standard", "", "specific", "J/g"),
    "gross": Meaning("the table's own gross value", "", "specific", "MJ/kg"),
}
# Headers that leave two meanings open: a correction of the rise that does not say whether it is added, and "TM", which
# is the Trockenmasse of a German feed and the total moisture of an English coal.
UNSIGNED, TM = "unsigned_correction", "tm"
EITHER = {UNSIGNED: ("cooling_correction", "correction"), TM: ("dry_matter", "total_moisture")}
RISES = {"final", "rise", "corrected_rise", "curve"}  # a run with one of these can be worked out
WEIGHTS = {"weight", "mass", "crucible_and_sample", "aid_and_sample", "wire_and_sample"}  # if it has one of these too
_BASES = {
    "": "",
    "dry": " of the dry sample",
    "received": " as received",
    "with-moisture": " with that of the moisture",
}
GROSS_VALUES = (2e5, 1.5e8)  # J/kg: from a jellyfish to hydrogen


@dataclass(frozen=True)
class RunColumn:
    """A column, and how it is taken. It is used if it has a meaning; if not, it has a reason or a doubt."""

    place: int  # from 0; a figure that stands above the header has a negative one
    header: str
    meaning: str = ""  # a key of MEANINGS
    unit: str = ""
    basis: str = ""  # as a header has it
    is_chosen: bool = False  # by the user
    reason: str = ""  # why no result depends on it
    doubt: Diagnostic | None = None  # holds back each run that has something in it; a used column may have one too
    factor: float = 1.0  # the power of ten that its header names
    unit_place: int | None = None  # of the column that has each figure's unit
    aid_energy: str = ""  # of an aid, as the user's answer gives it
    detail: str = ""  # further words for `taken_as`

    @property
    def title(self) -> str:
        """Name it for a message."""
        if self.place < 0:
            return f'"{self.header[:60]}"'
        return f'column {self.place + 1} ("{self.header[:60]}")' if self.header else f"column {self.place + 1}"

    @property
    def ideas(self) -> frozenset[str]:
        """Return the keys of the vocabulary that its header has a word of."""
        return header_of(self.header).ideas

    @property
    def is_remark(self) -> bool:
        """True if it holds free remarks on the runs: its header says so, or it has none."""
        return not self.meaning and (not self.header or "remark" in self.ideas)

    @property
    def taken_as(self) -> str:
        """Give its meaning in words, or why it is not used."""
        if not self.meaning:
            return "in doubt" if self.doubt else f"carried along: {self.reason}"
        words = MEANINGS[self.meaning].words
        if self.meaning in ("gross", "certified", *ELEMENTS):
            words += _BASES[self.basis]
        elif self.meaning in WEIGHTS and self.basis == "dry":
            words += ", after drying"
        return ", ".join(filter(None, (words, self.unit and f"in {self.unit}", self.detail, self.doubt and "in doubt")))

    def cell(self, row: Cells) -> str:
        """Return its cell in this row; "" if that holds nothing. A sample may be called "NA"."""
        cell = row[self.place] if self.place < len(row) else ""
        return cell if cell[-1:].isdecimal() or not is_empty(cell) or self.meaning == "sample" else ""

    def is_blank(self, row: Cells) -> bool:
        """Return whether its cell in this row leaves it open if there was anything, as a dash does not."""
        return self.place >= len(row) or is_missing(row[self.place])

    def question(self, code: str, text: str, answer: str = ASK) -> Diagnostic:
        """Make a doubt about it, which `answer` settles. The text should say when that answer is the right one."""
        return Diagnostic(code, text, "columns", f"{self.place + 1}={answer}", holds_back=True)
