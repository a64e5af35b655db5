"""A sample's analysis, which all its burns share, and when two burns of one name are of one sample.

An analysis is a mapping like {"moisture": "2.1 %", "hydrogen": "4.4 % dry"}. Each constituent has its own basis, since
they come from different analysers. A sheet has one basis for all, so a figure is converted when a burn takes it.

A burn keeps the figures that it has. It takes each other one from its sample's record, or else from the other burns if
those that give it agree.
"""

import datetime
import math
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from statistics import fmean
from typing import Any

from bombcal.base.diagnostics import Diagnostic
from bombcal.base.errors import InputError
from bombcal.inputs.dates import one_date
from bombcal.reduction.calorific import USUAL_NET_FORMULAS
from bombcal.sheets import quantities as q
from bombcal.sheets.model import CONSTITUENTS, MOISTURES, UncertaintySection, dry_share

SampleKeys = Mapping[str, Any]  # an analysis, perhaps with DETAILS; or the [sample] of a sheet

FIGURES = (*MOISTURES, *CONSTITUENTS)
SHARED = ("fuel", *FIGURES)  # what a burn's result depends on
DETAILS = ("customer", "received", "fuel", "condition")
BASES = ("as-analysed", "dry", "as-received", "with-moisture")
SAMPLE_DAYS = 30  # from a sample's first burn: time for a third burn or a retest, and less than monthly names take
_MOST_APART = 6  # standard uncertainties between two analyses of one sample: twice what repeating one allows
_ROUNDING = 5e-5  # of the fuel: half of the 0.01 % to which an analysis is written
_CONVERSION = 2e-3  # of a figure: what a moisture that is rounded to 0.1 % does to it on another basis


def name_key(name: str) -> str:
    """Spell a sample's name so that it matches whatever its case, its blanks and a stop at its end."""
    return " ".join(unicodedata.normalize("NFC", name).casefold().rstrip(". ").split())


def days_between(earlier: str, later: str) -> int:
    """Count the days from one date in ISO form to another."""
    return (datetime.date.fromisoformat(later[:10]) - datetime.date.fromisoformat(earlier[:10])).days


def sample_name_on(keys: Mapping[str, Any]) -> str:
    """Return the name of the sample that a sheet's keys burn; "" unless they are of a measurement of a fuel."""
    kind, method = (str(keys.get(key, "")).strip(" .").lower() for key in ("kind", "method"))
    is_fuel = kind == "measurement" and method in USUAL_NET_FORMULAS
    return str(keys.get("sample", {}).get("name", "")).strip() if is_fuel else ""


def is_same_sample(one: SampleKeys, one_day: str, other: SampleKeys, other_day: str, days: int) -> bool:
    """Tell whether two things of one name are of one sample, by their DETAILS and else by their days, if known."""
    customers, receipts = ([each[key] for each in (one, other) if each.get(key)] for key in ("customer", "received"))
    if len({*map(name_key, customers)}) > 1:
        return False
    if receipts[1:]:
        return one_date(receipts[0])[:10] == one_date(receipts[1])[:10]
    return not (one_day and other_day) or abs(days_between(one_day, other_day)) <= days


def given_on(keys: Mapping[str, Any]) -> dict[str, str]:
    """Return the details and the analysis that a sheet's keys give. A run in doubt vouches for no figure."""
    sample = keys.get("sample", {})
    names = DETAILS if keys.get("doubts") else (*DETAILS, *FIGURES)
    found = {name: str(sample[name]) for name in filter(sample.get, names)}
    if (basis := _basis_of(sample)) == BASES[0]:
        return found
    return found | {name: f"{found[name]} {basis}" for name in CONSTITUENTS if name in found}


def checked_figure(name: str, written: Any) -> str:
    """Return one of FIGURES as it is stored. Raises InputError unless it is a share, perhaps followed by its basis."""
    text, basis = _split_basis(" ".join(str(written).split()))
    try:
        _share(text)
    except InputError as error:
        bases = f". Its basis may follow: {', '.join(BASES)}" if name in CONSTITUENTS else ""
        raise InputError(Diagnostic("bad-value", f"{name}: {error}{bases}", name)) from error
    if name in MOISTURES and basis != BASES[0]:
        raise InputError(Diagnostic("bad-value", f'{name} has no basis; write it like "2.1 %"', name))
    return text if basis == BASES[0] else f"{text} {basis}"


def shared_figures(
    own: SampleKeys, record: SampleKeys, burns: Sequence[SampleKeys], taken: SampleKeys | None = None
) -> dict[str, str]:
    """Find each of SHARED that a burn lacks and its sample has, as the burn's sheet would have it.

    Args:
        own: The burn's own [sample].
        record: The analysis on the sample's record.
        burns: That which each of the sample's burns gives, from `given_on`.
        taken: What the burn has taken before. That stays while some burn gives it, though a later one disagrees.
    """
    found: dict[str, str] = {}
    for name in (name for name in SHARED if name not in own):  # the moistures come first, and convert the others
        offers = list(_converted_figures(name, [record] if name in record else burns, {**own, **found}))
        if (earlier := (taken or {}).get(name)) in offers:
            found[name] = earlier
        elif offers and all(_agree(name, offers[0], other) for other in offers):
            found[name] = offers[0]
    return found


def contradicted(record: SampleKeys, sample: SampleKeys) -> list[str]:
    """List those of SHARED in which a burn's [sample] differs from an analysis by more than rounding."""
    return [
        name
        for name in SHARED
        if name in sample
        and any(not _agree(name, sample[name], each) for each in _converted_figures(name, [record], sample))
    ]


def mean_analysis(repeats: Sequence[Mapping[str, str]]) -> dict[str, str]:
    """Average the repeats of an analysis, which are on the same bases. Raises InputError if they are far apart."""
    found = {}
    for name in dict.fromkeys(name for each in repeats for name in each):
        written = [each[name] for each in repeats if name in each]
        found[name] = written[0]
        if len(set(written)) > 1:
            shares = [_share(_split_basis(each)[0]) for each in written] if name in FIGURES else []
            if not shares or are_far_apart(name, shares, UncertaintySection()):
                figures = " and ".join(dict.fromkeys(written))
                text = f"the rows of its sample have {name} {figures}, too far apart for repeats; correct or date them"
                raise InputError(Diagnostic("unlike-analyses", text))
            found[name] = checked_figure(name, f"{100 * fmean(shares):.5g} % {_split_basis(written[0])[1]}")
    return found


def are_far_apart(name: str, shares: Sequence[float], u: UncertaintySection) -> bool:
    """Tell whether results for one of FIGURES differ by more than those of one sample could."""
    allowed = u.sulfur * max(shares) + _ROUNDING if name == "sulfur" else getattr(u, name)  # the sulfur's is relative
    return max(shares) - min(shares) > _MOST_APART * allowed


def as_sheet_keys(analysis: SampleKeys) -> dict[str, str]:
    """Return an analysis as the [sample] of a sheet, so that it can be checked before any burn has it."""
    return shared_figures({}, analysis, ())


def _converted_figures(name: str, sources: Iterable[SampleKeys], sample: SampleKeys) -> Iterator[str]:
    """Yield what each source gives of a figure, on the basis of a sheet's [sample]."""
    for source in (source for source in sources if name in source):
        text, basis = _split_basis(source[name])
        wanted, moisture = _basis_of(sample), sample.get("moisture", "0 %")
        water = "total_moisture" if basis == "as-received" else "moisture"
        then = source.get(water, sample.get(water))
        if name not in CONSTITUENTS:
            yield source[name]
        elif basis == wanted and (basis == "dry" or then is None or _share(then) == _share(moisture)):
            yield text
        elif then is not None or basis != "as-received":  # a burn without its moisture is taken as dry, and waits
            dry = dry_share(name, _share(text), basis, _share(then or moisture))
            none, whole = (dry_share(name, share, wanted, _share(moisture)) for share in (0.0, 1.0))
            yield f"{100 * (dry - none) / (whole - none):.5g} %"  # the conversion is linear, so these two invert it


def _agree(name: str, one: str, other: str) -> bool:
    if name not in FIGURES:
        return name_key(one) == name_key(other)
    slack = _CONVERSION if name in CONSTITUENTS else 0.0
    return one == other or math.isclose(_share(one), _share(other), rel_tol=slack, abs_tol=_ROUNDING)


def _basis_of(sample: SampleKeys) -> str:
    return str(sample.get("analysis_basis", BASES[0])).strip(" .").lower()


def _split_basis(written: str) -> tuple[str, str]:
    """Part a figure from the basis that follows it."""
    text, _, basis = written.rpartition(" ")
    return (text, basis.lower()) if basis.lower() in BASES else (written, BASES[0])


def _share(text: str) -> float:
    return q.SHARE.parse(text)
