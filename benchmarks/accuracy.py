"""Errors against known answers."""

from dataclasses import replace
from functools import partial
from multiprocessing import Pool

import numpy as np

from benchmarks.measuring import Row
from bombcal import InputError, corrected_rise, heat, reduce_sheet
from support import EXAMPLES, FIELD_FILES
from support.mishaps import BLIND_SPOTS, blind_spot, mishap, outcome_of
from support.printed import read_printed_steps
from support.quirks import misfire, quirky_burn, unfinished
from support.real import CURVES_OF, cut_shifts, real_curves, real_forecast_errors
from support.sheets import keys_of
from support.synthetic import forecast_errors, varied_burn

# None of these was looked at while the fit was designed.
QUIRKY_SEEDS = range(40_000, 42_000)
MISHAP_SEEDS = range(90_000, 92_080)


def published():
    steps, found = read_printed_steps(), reduce_sheet(EXAMPLES / "methylthiophene.toml").steps
    misses = [abs(found[step.number].value / step.unit - step.value) for step in steps]
    within, rounded = (
        sum(m <= getattr(s, limit) for m, s in zip(misses, steps, strict=True)) for limit in ("tolerance", "rounding")
    )
    figure, beside = f"{within} of {len(steps)}", f"within their rounding: {rounded}"
    yield Row("printed Washburn steps within their tolerance", figure, beside, "all", within == len(steps))
    sheet = EXAMPLES / "benzoic-acid-run2.toml"
    plain = reduce_sheet(keys_of(sheet.read_text("utf-8").split("[rise]")[0]), curve=sheet.with_suffix(".csv"))
    for what, result in (("by default", plain), ("by the thesis's method", reduce_sheet(sheet))):
        yield Row(f"energy equivalent of 1985, {what}", f"{result.value / 10141.06 - 1:+.3%}", "printed: 10141.06 J/K")


def _outcome(make, seed):
    """A case, and its rise or its refusal. The curve stays behind, since it is large."""
    case = make(seed)
    try:
        found = replace(corrected_rise(case.curve), curve=None, tail=None)
    except InputError as error:
        found = str(error)
    return replace(case, curve=None), found


def _outcomes(make, seeds):
    with Pool() as pool:
        return pool.map(partial(_outcome, make), seeds, chunksize=20)


def quirks():
    outcomes = _outcomes(quirky_burn, QUIRKY_SEEDS)
    cases, rises = zip(*((case, found) for case, found in outcomes if not isinstance(found, str)), strict=True)
    truth, digit = np.array([(case.rise, case.digit) for case in cases]).T
    errors, us = np.abs([rise.rise for rise in rises] - truth), np.array([rise.u_rise for rise in rises])
    right, refused = np.sum(errors <= np.maximum(3e-3 * truth, digit)) / len(outcomes), len(outcomes) - len(cases)
    beside = f"median error: {np.median(errors / truth):.3%}"
    yield Row(f"{len(outcomes):,} quirky curves within 0.3 %", f"{right:.1%}", beside, "97 %", right >= 0.97)
    yield Row("  refused", str(refused), "", "none", not refused)
    covered, far = np.mean(errors <= 2 * us), np.mean(errors > 3 * us)
    yield Row("  the truth within 2u", f"{covered:.1%}", "", "90 to 99 %", 0.9 <= covered <= 0.99)
    yield Row("  beyond 3u", f"{far:.2%}", f"the worst error: {np.max(errors / truth):.1%}", "0.5 %", far <= 0.005)
    for make, cause in ((misfire, "misfire"), (unfinished, "final period is missing")):
        outcomes = [found for _, found in _outcomes(make, QUIRKY_SEEDS[:300])]
        refusals = [found for found in outcomes if isinstance(found, str)]
        warned = sum(cause in " ".join(found.warnings) for found in outcomes if not isinstance(found, str))
        beside = f"{sum(cause in text for text in refusals)} refusals name the cause"
        figure, missed = f"{len(refusals)} refused, {warned} warned", len(outcomes) - len(refusals) - warned
        yield Row(f"300 curves of the kind: {make.__name__}", figure, beside, "all", not missed)


def _mishap_outcome(make, seed):
    return outcome_of(make(seed))


def mishaps():
    with Pool() as pool:
        outcomes = pool.map(partial(_mishap_outcome, mishap), MISHAP_SEEDS, chunksize=20)
        outcomes += pool.map(partial(_mishap_outcome, blind_spot), MISHAP_SEEDS[:240], chunksize=20)
    for what, left_out in (
        (f"{len(outcomes):,} mishaps: beyond 3u with no warning", ()),
        ("  without the kinds that mimic a healthy curve", BLIND_SPOTS),
        ("  also without a lifted lid", (*BLIND_SPOTS, "lid lifted")),
    ):
        silent = [each.is_silently_wrong for each in outcomes if each.kind not in left_out]
        yield Row(what, f"{np.mean(silent):.1%}", f"{sum(silent)} of {len(silent):,}", "1 %", np.mean(silent) <= 0.01)
    alarms = np.mean([bool(each.warnings) for each in outcomes if each.kind == "calm"])
    yield Row("  calm curves that warn", f"{alarms:.1%}", "", "5 %", alarms <= 0.05)
    for kind in dict.fromkeys(each.kind for each in outcomes):
        group = [each for each in outcomes if each.kind == kind]
        errors, us = np.abs([(each.error, each.u) for each in group]).T
        figure = f"{sum(each.is_silently_wrong for each in group)} of {len(group)}; {np.isnan(errors).sum()} refused"
        yield Row(f"  {kind}", figure, f"median error {np.nanmedian(errors):.2%}, u {np.nanmedian(us):.2%}")


def rise():
    burns = [varied_burn(seed) for seed in range(200)]
    found, classical = (
        [corrected_rise(curve, method) for curve, _ in burns] for method in (None, "regnault-pfaundler")
    )
    truth = np.array([true for _, true in burns])
    error, plain = (np.abs([each.rise for each in rises] / truth - 1) for rises in (found, classical))
    middle, beside = np.median(error), f"Regnault-Pfaundler: {np.median(plain):.3%}"
    yield Row("median error of the rise, 200 calm calorimeters", f"{middle:.3%}", beside, "0.02 %", middle < 2e-4)
    covered = np.mean(error * truth <= [2 * each.u_rise for each in found])
    yield Row("  the truth within 2u", f"{covered:.1%}", "", "90 to 99 %", 0.9 <= covered <= 0.99)


def real():
    curves = real_curves()
    for laboratory, count in CURVES_OF.items():
        if lacking := max(0, count - sum(name.startswith(laboratory) for name in curves)):
            yield Row(
                f"the real curves of {laboratory}",
                f"{lacking} of {count} MISSING",
                "docs/validation.md says where they are",
            )
    shifts = cut_shifts(curves)
    middle = np.median(np.abs(list(shifts.values())))
    yield Row(
        f"median shift without the last 200 s, {len(curves)} real curves", f"{middle:.3%}", "", "0.12 %", middle < 12e-4
    )
    for name, shift in shifts.items():
        yield Row(f"  {name}", f"{shift:+.3%}", "", "0.5 %" * name.startswith("boise"), abs(shift) < 5e-3)
    for after in (180, 300, 420) if len(curves) > 1 else ():
        errors, us = np.abs(real_forecast_errors(curves, after))
        figure = f"{np.median(errors):.2%}, at worst {errors.max():.2%}"
        beside = f"u: {np.median(us):.2%}; {np.sum(errors < 2 * us)} of {len(us)} within 2u"
        yield Row(f"median error of real forecasts at {after} s", figure, beside)


def student():
    """Naphthalene from two real curves, with the weights and the wire's heat that their author recorded."""
    standard, sample = (FIELD_FILES / "ustc" / name for name in ("benzoic.txt", "naphthalene.txt"))
    what = "naphthalene's ΔcH° from a student's curves"
    if not (standard.exists() and sample.exists()):
        yield Row(what, "MISSING", "docs/validation.md says where they are")
        return
    found = heat(
        {standard: "0.8284 g, wire 0.0117 g"}, {sample: "0.6055 g, wire 0.0101 g"}, formula="C10H8", wire="3242 J/g"
    ).as_json()
    error = found["combustion_enthalpy_kJ_per_mol"] / found["literature"]["combustion_enthalpy_kJ_per_mol"] - 1
    stated = 2 * found["u_gross_J_per_g"] / found["gross_J_per_g"]
    yield Row(what, f"{error:+.2%}", f"stated 2u: {stated:.2%}", "1 %", abs(error) < 0.01)


def forecast():
    within = np.mean(np.abs(forecast_errors(range(200))[0]) < 1e-3)
    yield Row("forecasts at 180 s within 0.1 %", f"{within:.1%}", "", "95 %", within >= 0.95)
    within = np.mean(np.abs(forecast_errors(range(200), unlike=0.01)[0]) < 1e-3)
    yield Row("  with time constants that differ by 1 %", f"{within:.1%}")
