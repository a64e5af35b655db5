"""Finds where the burns of one fuel are unlike, so that their mean says less than it seems to."""

from collections.abc import Iterator, Mapping

from bombcal.base.diagnostics import Diagnostic
from bombcal.results.from_sheet import Reduction
from bombcal.sheets.analysis import are_far_apart

# What a mean loses if some of its runs lack a figure. A run that lacks its moisture or its sulfur waits for that.
_NEEDED_FOR = {
    "hydrogen": "net values",
    "total_moisture": "values as received",
    "ash": "dry and ash-free values",
}


def unlike_burns(runs: Mapping[int, Reduction]) -> Iterator[Diagnostic]:
    """Warn of different methods, of a figure that only some runs have, and of analyses that are far apart."""
    sheets = {number: run.sheet for number, run in runs.items()}
    methods = {sheet.method: number for number, sheet in reversed(sheets.items())}
    if len(methods) > 1:
        each = " and ".join(f"{method.upper()} (run {number})" for method, number in sorted(methods.items()))
        yield Diagnostic("mixed-methods", f"The mean is of runs by different methods: {each}", "method")
    if has_several_net_formulas(runs) and all(sheet.sample.hydrogen is not None for sheet in sheets.values()):
        text = "The runs' net values are by different formulas, so they have no mean; give the runs one net_value"
        yield Diagnostic("mixed-net-values", text, "net_value")
    samples = {number: sheet.sample for number, sheet in sheets.items()}
    if all(getattr(each, name) is None for each in samples.values() for name in _NEEDED_FOR):
        return
    analyses = {
        number: {"total_moisture": each.total_moisture, **each.dry_shares()} for number, each in samples.items()
    }
    for name, lost in _NEEDED_FOR.items():
        shares = {number: share for number, each in analyses.items() if (share := each.get(name)) is not None}
        if shares and len(shares) < len(sheets):
            lacking = ", ".join(str(number) for number in sheets if number not in shares)
            text = f"Run {min(shares)} has sample.{name} and run {lacking} has not, so the mean has no {lost}"
            yield Diagnostic("partial-analysis", text, f"sample.{name}")
        elif shares:
            (least, low), (most, high) = (pick((share, run) for run, share in shares.items()) for pick in (min, max))
            if all(are_far_apart(name, (least, most), sheets[run].uncertainty) for run in (low, high)):
                text = (
                    f"sample.{name} is {100 * least:.3g} % in run {low} and {100 * most:.3g} % in run {high}"
                    f"{'' if name == 'total_moisture' else ', dry'}. One sample has one analysis; check both"
                )
                yield Diagnostic("unlike-analyses", text, f"sample.{name}")


def has_several_net_formulas(runs: Mapping[int, Reduction]) -> bool:
    """Tell whether the net values of these runs of a fuel are different quantities."""
    return len({run.sheet.net_formula for run in runs.values()}) > 1
