"""Curves that the model does not fit, odd calorimeters, and short records. `make bench` measures thousands."""

from dataclasses import replace

import numpy as np
import pytest

from bombcal import InputError, corrected_rise, read_curve
from bombcal.base.diagnostics import Diagnostic, holding_back
from bombcal.curves.curve import Curve
from bombcal.plots.rise_plot import rise_chart
from support import DATA, bombcal
from support.mishaps import mishap, outcome_of, with_mishap
from support.synthetic import burn

AWKWARD = DATA / "awkward" / "curves"


def rise_of(name, **asked):
    return corrected_rise(read_curve(AWKWARD / name), **asked)


def plain(**changes):
    """A rise of 2.6 K, fired at 400 s."""
    return burn(np.random.default_rng(1), **changes)


# The times are those at which the slope of each file breaks.
@pytest.mark.parametrize(
    ("name", "true", "when"), [("stirrer-pauses.csv", 1.5630, (505, 712)), ("stirrer-stops.csv", 2.4412, (810, 810))]
)
def test_a_stirrer_that_fails_is_told_with_its_time_and_marked(name, true, when):
    rise = rise_of(name)
    assert abs(rise.rise - true) < 3 * rise.u_rise
    (told,), (stretch,) = holding_back(rise.warnings), rise.disturbed
    assert stretch == pytest.approx(when, abs=40)
    assert told.code == "disturbed-curve" and "stirrer" in told and f"{stretch[0]:.0f} to {stretch[1]:.0f} s" in told
    (mark,) = [mark for mark in rise_chart(rise, name).rows[0][0].marks if mark.label == "disturbed"]
    assert (mark.start, mark.end) == pytest.approx(stretch)


def test_the_priors_yield_to_a_slow_bomb_and_to_a_dry_one():
    slow, dry = rise_of("slow-bomb.csv"), rise_of("leaky-aneroid.csv")
    assert abs(slow.rise - 2.2225) < 2 * slow.u_rise < 0.011 * 2.2225  # the record ends after seven time constants
    assert dry.rise == pytest.approx(2.2835, rel=1e-3) and abs(dry.rise - 2.2835) < 3 * dry.u_rise
    assert [told.code for told in slow.warnings] == ["imprecise-rise"] and dry.warnings == ()


def test_the_uncertainty_covers_a_heavy_head_that_the_record_does_not_show():
    """Without an allowance for the head, one in five of these is beyond 3u."""
    outcomes = [outcome_of(with_mishap(np.random.default_rng(seed), "slow bomb")) for seed in range(40)]
    assert sum(abs(each.error) > 3 * each.u for each in outcomes) <= 3


def test_a_long_record_rules_out_a_heavy_head():
    short, long = (corrected_rise(plain(slow=130, after=after)) for after in (900, 2400))
    assert long.u_rise < short.u_rise / 3 and abs(long.rise - 2.6) < 3 * long.u_rise


@pytest.mark.parametrize("cooling", [5e-5, 6e-4, 2e-3])
def test_the_last_of_the_flame_in_a_quick_bomb_is_no_unsteady_drift(cooling):
    for slow in (6, 9, 12):
        rise = corrected_rise(plain(slow=slow, structure="gamma", cooling=cooling, after=500, interval=2, noise=2e-4))
        assert rise.warnings == () and rise.rise == pytest.approx(2.6, rel=1e-3)


def test_both_of_two_burns_are_given():
    (told,) = rise_of("two-burns-in-a-row.csv").warnings
    assert "1.965 K" in told and "3.003 K" in told and told.holds_back
    assert rise_of("two-burns-in-a-row.csv", fire_at=340).rise == pytest.approx(1.965, abs=0.001)


def test_every_other_burn_of_a_whole_day_is_named():
    runs = [
        plain(rise=rise, before=fire, after=30_000 - fire, drift=0)
        for rise, fire in ((1, 500), (2.6, 9000), (2, 25_000))
    ]
    rise = corrected_rise(replace(runs[0], kelvin=sum(run.kelvin - 296 for run in runs) + 296))
    assert rise.rise == pytest.approx(2.6, abs=0.001)
    assert "of 1.000 K at 500 s" in rise.warnings[0] and "of 2.000 K at 25000 s" in rise.warnings[1]


@pytest.mark.parametrize("name", ["adiabatic-from-firing.txt", "adiabatic-nine-readings.txt"])
def test_a_record_that_starts_at_the_firing(name):
    assumed, given = rise_of(name), rise_of(name, fire_at=0, final_from=360)
    for rise in (assumed, given):
        assert rise.rise == pytest.approx(2.340, abs=0.005) and rise.u_rise > 0.005
        assert "No initial drift is known" in rise.warnings[0]
    assert holding_back(assumed.warnings) and not holding_back(given.warnings)


def test_a_list_that_was_pasted_from_a_program():
    assert rise_of("pasted-list.txt").rise == pytest.approx(2.500, abs=0.003)


@pytest.mark.parametrize("kind", ["first reading at the firing", "nine readings", "final period under a minute"])
def test_a_short_record_with_its_times_given_gets_an_answer(kind):
    for seed in range(8):
        case = with_mishap(np.random.default_rng(seed), kind)
        rise = corrected_rise(case.curve, fire_at=case.fire, final_from=case.curve.seconds[-2])
        assert abs(rise.rise - case.rise) < 3 * rise.u_rise < 0.15 * case.rise


def test_a_quick_bomb_that_has_levelled_off_after_three_minutes_gets_an_answer():
    rise = corrected_rise(plain(slow=28, after=180, interval=5))
    assert abs(rise.rise - 2.6) < 0.005 * 2.6 < rise.u_rise
    assert "The final period is short" in rise.warnings[0]


DIPPED = Curve(plain(rise=0).seconds, plain(rise=0).kelvin - 3 * np.exp(-np.maximum(plain().seconds - 40, 0) / 8))


@pytest.mark.parametrize(
    ("curve", "code"),
    [(plain(rise=0), "no-rise"), (DIPPED, "no-rise"), (plain(after=70), "unfinished-curve")],
    ids=["misfire", "misfire with a dipped probe", "still climbing"],
)
@pytest.mark.parametrize("asked", [{}, {"fire_at": 400}, {"fire_at": 400, "final_from": 460}, {"method": "dickinson"}])
def test_no_given_time_makes_a_rise_of_a_misfire_or_a_climb(curve, code, asked):
    with pytest.raises(InputError) as refusal:
        corrected_rise(curve, **asked)
    assert refusal.value.diagnostic.code == code


@pytest.mark.parametrize(
    ("change", "symptom", "at"),
    [
        (lambda t: 0.01 * (t > 800), "level jumps", 800),
        (lambda t: -1e-4 * np.maximum(t - 700, 0), "drift changes", 700),
        (lambda t: 1e-4 * np.maximum(t - 340, 0), "drift changes", 340),
        (lambda t: -0.03 * (t > 375), "level jumps", 375),  # where the firing is then thought to be
    ],
)
def test_a_change_is_placed_and_the_uncertainty_covers_it(change, symptom, at):
    curve = plain()
    rise = corrected_rise(replace(curve, kelvin=curve.kelvin + change(curve.seconds)))
    assert abs(rise.rise - 2.6) < 3 * rise.u_rise
    assert symptom in rise.warnings[0] and rise.disturbed[0] == pytest.approx((at, at), abs=40)


def test_a_step_after_a_climb_that_is_over_in_two_readings_is_no_part_of_the_burn():
    """So few readings make the climb look like a heater's ramp, after which the check has to begin."""
    case = mishap(80327)
    rise = corrected_rise(case.curve)
    assert abs(rise.rise - case.rise) < 3 * rise.u_rise
    assert "level jumps" in rise.warnings[0] and rise.disturbed[0] == pytest.approx((case.when[0],) * 2, abs=60)


def test_a_change_that_the_noise_has_taken_up_is_still_found():
    """The stirrer stops late in the tail, and the fit without a change takes that for a jacket that cycles."""
    case = with_mishap(np.random.default_rng([97, 2]), "stirrer stops")
    rise = corrected_rise(case.curve)
    assert holding_back(rise.warnings) and abs(rise.rise - case.rise) < 3 * rise.u_rise
    assert rise.disturbed[0] == pytest.approx((case.when[0],) * 2, abs=40)


def test_a_drift_that_comes_and_goes_in_the_tail_is_marked_from_end_to_end():
    """A lid that is open for 110 s, while the bucket still climbs four times faster than the lid cools it."""
    curve = plain()
    rise = corrected_rise(replace(curve, kelvin=curve.kelvin - 3e-4 * np.clip(curve.seconds - 540, 0, 110)))
    assert holding_back(rise.warnings) and abs(rise.rise - 2.6) < 3 * rise.u_rise
    assert rise.disturbed[0] == pytest.approx((540, 650), abs=40)


def test_a_growing_change_is_first_passed_over_then_told_and_then_holds_the_result_back():
    curve, grades = plain(noise=4e-4), []
    for size in np.linspace(0, 2e-4, 41):
        rise = corrected_rise(replace(curve, kelvin=curve.kelvin - size * np.clip(curve.seconds - 620, 0, 110)))
        told = [each for each in rise.warnings if each.code == "disturbed-curve"]
        grades.append(len(told) + len(holding_back(told)))
    assert grades == sorted(grades) and set(grades) == {0, 1, 2}


def test_a_change_that_cannot_move_the_rise_raises_no_alarm():
    curve = plain()
    rise = corrected_rise(replace(curve, kelvin=curve.kelvin + 5e-6 * np.maximum(curve.seconds - 1200, 0)))
    assert (rise.warnings, rise.disturbed) == ((), ())


@pytest.mark.parametrize(
    ("changed", "healthy", "other_rise"),
    [
        ({"slip": 0.01}, {"rise": 2.61, "cooling": 4.3e-5 * 2.6 / 2.61}, 2.61),
        # The jacket's step of 1 K is felt 55 s after the mean time of the rise: k × 1 K × 55 s is 2.4 mK. The twin
        # has the same drift at the firing, when the bucket has warmed by 0.04 K.
        ({"jacket": 1.0}, {"rise": 2.5976, "cooling": 4.3e-5 * 1.6 / 2.6, "drift": 1e-4 - 0.04 * 4.3e-5 / 2.6}, 2.5976),
    ],
    ids=["probe slips", "thermostat steps"],
)
def test_a_blind_spot_has_a_healthy_twin_with_another_rise(changed, healthy, other_rise):
    """The twins' drift periods agree to 0.3 mK. Between them, they differ far less than two burns do."""
    calm, twin = plain(noise=0), plain(noise=0, **healthy)
    since = calm.seconds - 400
    mean = np.trapezoid(1 - plain(noise=0, cooling=0, drift=0).kelvin[since >= 0] / 2.6 + 296 / 2.6, since[since >= 0])
    warmed = -np.expm1(-4.3e-5 * np.maximum(since - mean - 55, 0))
    apart = calm.kelvin + changed.get("slip", 0) * (since > 10) + changed.get("jacket", 0) * warmed - twin.kelvin
    assert np.abs(apart[(since < 0) | (since > 300)]).max() < 3e-4 < abs(other_rise - 2.6) / 5
    assert np.abs(apart).max() < np.abs(plain(noise=0, delay=7.0).kelvin - calm.kelvin).max() / 3


def test_a_lagging_adiabatic_jacket_costs_what_the_manual_says():
    """A jacket that is always 20 s behind takes k × 20 s of the rise, unseen, and the same share of any other rise."""
    for size in (1.0, 3.0):
        ideal = plain(rise=size, cooling=0, drift=0, noise=0)
        noise = np.random.default_rng(1).normal(0, 1e-5, len(ideal.seconds))
        lagging = replace(ideal, kelvin=ideal.kelvin - 5e-5 * behind(ideal, 20) + noise)
        rise = corrected_rise(lagging)
        assert (rise.rise / size, rise.warnings) == (pytest.approx(1 - 0.001, abs=1e-4), ())


def behind(curve, seconds):
    """The integral of the bucket's excess over a jacket that follows it so many seconds late."""
    excess = curve.kelvin - np.interp(curve.seconds - seconds, curve.seconds, curve.kelvin)
    return np.cumsum(excess * np.gradient(curve.seconds))


def test_few_mishaps_pass_in_silence_and_few_calm_curves_warn():
    outcomes = [outcome_of(mishap(seed)) for seed in range(104)]
    # The targets are 1 % and 5 %. `make bench` has the figures; without the check, four of these pass in silence.
    assert sum(each.is_silently_wrong for each in outcomes) <= 2
    assert sum(bool(each.warnings) for each in outcomes if each.kind == "calm") <= 3
    assert all("second-burn" in each.warnings for each in outcomes if each.kind == "second burn")


def test_the_terminal_adds_the_flags_to_messages_that_name_none():
    names = [AWKWARD / "two-burns-in-a-row.csv", AWKWARD / "adiabatic-from-firing.txt"]
    for told in (told for name in names for told in rise_of(name).warnings):
        assert isinstance(told, Diagnostic) and "--" not in told
    said = bombcal("rise", *names).stderr
    assert "between them (--fire-at)" in said and "(--fire-at 0)" in said
