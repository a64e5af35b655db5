"""Checks of a row's result that suggest that one of its columns was taken for the wrong thing."""

from bombcal.base.diagnostics import Diagnostic
from bombcal.base.errors import InputError
from bombcal.inputs.vocabulary import is_benzoic_acid
from bombcal.readers.runs.rows import RunRow
from bombcal.results.checks import gap_from_benzoic_acid
from bombcal.results.from_sheet import Reduction
from bombcal.sheets.quantities import FINISHED_VALUE

# Of a result: a table's own value that is further off was not merely rounded, or worked with another calorie.
_AGREEMENT = 0.001
_WETTEST = 0.4  # of a sample as burnt: a wetter one hardly ignites
_POOREST = 5000  # J/g: less than an oil shale or a sludge that burns alone
_LEAST_AID = 1000  # J: more is not a fuse's heat, but an aid's
_RICHEST_DRY = 50_000  # J/g: more than any wax or plastic


def doubts_about(row: RunRow, reduction: Reduction) -> list[Diagnostic]:
    """Warn of a result that is unlike the table's own, or unlike what the sample can give."""
    of_its_size = _benzoic_acid_warnings(reduction) or _poor_fuel_warnings(row, reduction)
    return _own_value_warnings(row, reduction) + _moisture_warnings(row, reduction) + of_its_size


def _poor_fuel_warnings(row: RunRow, reduction: Reduction) -> list[Diagnostic]:
    """Warn of a value so low that the sample could not have burnt by itself."""
    if not reduction.bases or reduction.value >= _POOREST or row.fingerprint:
        return []
    is_unaided = not (reduction.sheet.auxiliary or reduction.sheet.entered.value or reduction.sheet.peak.area)
    text = (
        f"A sample of less than {_POOREST} J/g hardly burns without an aid. Check that the weight is the sample's "
        "alone, and that the energy equivalent includes the bucket's water"
    )
    return (
        [Diagnostic("too-poor-to-burn", text)]
        if is_unaided and (reduction.sheet.ignition.energy or 0) < _LEAST_AID
        else []
    )


def _benzoic_acid_warnings(reduction: Reduction) -> list[Diagnostic]:
    """Warn if benzoic acid that was burnt as a sample comes out wrong, which points to the energy equivalent."""
    if reduction.sheet.kind != "measurement" or not reduction.bases or not is_benzoic_acid(reduction.sheet.sample.name):
        return []
    gap = gap_from_benzoic_acid(reduction.value)
    text = f"That is {gap:+.1%} from benzoic acid's value; check the energy equivalent"
    return [Diagnostic("failed-check", text)] if gap else []


def _moisture_warnings(row: RunRow, reduction: Reduction) -> list[Diagnostic]:
    """Warn of a moisture that seems to be from before drying, as tables of fish and fresh feeds have it."""
    moisture, dry = reduction.sheet.sample.moisture or 0, reduction.bases.get("dry")
    if not dry or not moisture or row.fingerprint:  # only tables have columns to choose
        return []
    if reduction.sheet.entered.value:
        is_doubtful, choice = dry.gross_J_per_g > _RICHEST_DRY and not row.is_own_value_dry, "gross dry"
    else:
        is_doubtful, choice = dry.gross_J_per_g > _RICHEST_DRY or moisture > _WETTEST, "weight dry"
    text = (
        "Its moisture is too high to be that of the sample as burnt; "
        f'if the sample was dried before that, give its column the meaning "{choice}"'
    )
    return [Diagnostic("dried-sample", text, "columns")] if is_doubtful else []


def _own_value_warnings(row: RunRow, reduction: Reduction) -> list[Diagnostic]:
    """Warn if the table has a result of its own for this row, and that differs from ours."""
    dry = reduction.bases.get("dry")
    if not row.own_value or (row.is_own_value_dry and not dry):
        return []
    try:
        own, unit = FINISHED_VALUE.parse(row.own_value)
    except InputError:
        return []  # such as an energy for each unit of a peak's area
    if (unit == "J/K") != (reduction.sheet.kind == "calibration"):
        return []
    found = dry.gross_J_per_g if dry and row.is_own_value_dry else reduction.value
    gap = (own if unit == "J/K" else own / 1e3) / found - 1
    text = f"The table's own value, {row.own_value}, differs by {gap:+.2%}"
    return [Diagnostic("own-value-differs", text)] if abs(gap) > _AGREEMENT else []
