"""The jacket's control and the stirrer's input, through the firmware, the link and the host."""

import numpy as np
import pytest

from bombcal import DeviceError, InputError, Instrument, Notebook
from bombcal.curves.rise import corrected_rise
from bombcal.device import jacket
from bombcal.device.configuration import checked, configure
from bombcal.device.jacket_fit import PulseTest, fit_jacket
from bombcal.device.upgrade import upgrade
from bombcal.records.endings import ending_of
from bombcal.records.run_record import RunRecord
from bombcal.simulation.launch import loadable_firmware
from bombcore.frames import Frame
from bombsim.board.jacket import WaterJacket
from rigs.heater import true_figures
from support import bombcal, bombcal_json
from support.runs import on_cpython, run
from support.sheets import PELLET

BRIEF = {"settle_s": 0, "steady_s": 60, "initial_s": 100, "final_s": 200}
CHIP_MK = 300_460  # the simulated converters are at 27.31 °C, within 0.2 K


@pytest.fixture
def controlled(start_simulator):
    """A simulator with a drawn jacket. Unless it is to be tuned, the board is given the model's own figures."""

    def start(mode="isoperibol", seed=4, is_tuned=True, **options):
        simulator, link = start_simulator(seed=seed, jacket=mode, jacket_probe=True, idle_speed=2000, **options)
        if is_tuned:
            configure(link, true_figures(WaterJacket(seed, True)))
        return simulator, link

    return start


def test_tuning_finds_the_jacket_and_an_isoperibol_run_stays_within_10_mk(controlled):
    simulator, link = controlled(is_tuned=False, converter="ads1262")
    with pytest.raises(DeviceError, match="not been tuned"):
        run(link)
    shares, truth = [], WaterJacket(4, True)
    found = jacket.tune(link, shares.append)
    assert found["heating_rate_K_per_s"] == pytest.approx(truth.watts / truth.capacity, rel=0.08)  # mains: 4 %
    assert found["dead_time_s"] + found["lag_s"] == pytest.approx(
        truth.dead_time + truth.heater_lag + truth.probe_lag, abs=3
    )
    assert found["cooling_constant_per_s"] == pytest.approx(4.31e-5, rel=0.05)
    assert (found["warnings"], shares[-1], shares == sorted(shares)) == ([], 1, True)
    assert jacket.wait_until_ready(link)["ready"]
    record = run(link, **BRIEF)
    worst, rms = simulator.jacket_errors[-1]
    assert (record.outcome, record.samples_lost, record.warnings()) == ("complete", 0, [])
    assert worst < 0.010 and rms < 0.003
    assert all(sample.number("chip_mk") == pytest.approx(CHIP_MK, abs=250) for sample in record.all("sample"))
    first = record.one("result").number("first")
    assert record.curve().periods.initial_from <= first / 1e3 - 10  # the steady end of the settling serves too
    bumped = [
        Frame(f.seq, f.kind, f.fields | {"uk": f.number("uk") + 20_000})
        if f.kind == "sample" and f.number("t") == first - 10_000
        else f
        for f in record.frames.values()
    ]
    assert RunRecord(bumped).curve().periods.initial_from == first / 1e3  # unless it was disturbed
    assert jacket.jacket_status(link)["state"] == "ready"  # it goes on between runs
    upgrade(link, loadable_firmware())
    assert jacket.jacket_status(link)["state"] == "off"


def test_the_host_corrects_for_a_jacket_that_lags(controlled):
    """A heater of 0.012 K/s takes over three minutes for the burn, which costs the bucket more than 0.1 %."""
    weak = WaterJacket(4, True, heater_watts=375)
    simulator, link = controlled("adiabatic", is_tuned=False, converter="ads1262", jacket_watts=weak.watts)
    configure(link, true_figures(weak))
    record = run(link, adiabatic=1, **BRIEF)
    lag, rise = record.lag_correction(), corrected_rise(record.curve()).rise
    assert lag.lost.max() > 1e-3 * rise
    assert rise == pytest.approx(simulator.charge.rise, rel=1e-4)
    untuned = [Frame(f.seq, f.kind, f.fields | {"bucket_cooling_ppb_s": 0}) for f in record.frames.values()]
    assert corrected_rise(RunRecord(untuned).curve()).rise != pytest.approx(simulator.charge.rise, rel=2e-4)


@on_cpython
def test_a_weak_heater_is_named_and_still_holds(controlled):
    simulator, link = controlled(is_tuned=False, seed=1, jacket_watts=60, jacket_valve=False)
    link.close()
    found = bombcal_json("device", "tune", "--port", simulator.port)
    assert not found["can_follow_a_burn"] and "too weak to follow a burn" in found["warnings"][0]
    printed = bombcal("device", "jacket", "--set-point", "23.5 °C", "--wait", "--port", simulator.port).stdout
    assert "ready" in printed and "23.5000 °C" in printed
    with Instrument(simulator.port) as instrument:
        with pytest.raises(InputError, match="below the limit"):
            instrument.jacket("off", "34 °C")
        assert instrument.status()["jacket"] == "off"


@on_cpython
def test_a_jacket_that_is_tuned_cold_is_judged_at_its_set_point(controlled):
    """With an ADS1220, which must also find the cooling constant, and read its own temperature."""
    _, link = controlled(is_tuned=False, seed=7)
    found = jacket.tune(link, lambda share: None)
    assert 0.5 < found["cooling_rate_K_per_s"] / WaterJacket(7, True).cooling_rate < 2  # it is extrapolated over 5 K
    assert (found["warnings"], found["cooling_constant_per_s"]) == ([], pytest.approx(4.31e-5, rel=0.15))
    assert link.command("reading", {"channel": "bucket"}).number("chip_mk") == pytest.approx(CHIP_MK, abs=250)


def test_a_stuck_relay_ends_the_run_and_refuses_the_next(controlled):
    simulator, link = controlled(fault="jacket-heater-stuck")
    assert "relay may be stuck" in ending_of(run(link))
    assert simulator.pulses == 0
    with pytest.raises(DeviceError, match="off for a fault"):
        run(link)
    link.close()
    assert "device jacket on" in bombcal("device", "status", "--port", simulator.port).stderr


def test_a_stirrer_that_stops_after_the_firing_holds_the_result_back(start_simulator, tmp_path):
    simulator, link = start_simulator(stirrer_sensor=True, fault="stirrer-stops")
    link.close()
    (tmp_path / "pellet.toml").write_text(PELLET)
    with Notebook(tmp_path) as book:
        found = book.run(tmp_path / "pellet.toml", simulator.port)
    assert [each.code for each in found["warnings"] if getattr(each, "holds_back", False)][:1] == ["stirrer-stopped"]
    assert found["status"] != "final"


def pulse_test(rate=0.05, unconnected_rate=0.0, cooling_constant=4e-5, noise=1e-4):
    """Heat that arrives after 6 s, with a lag of 14 s."""
    fine = np.arange(0, 460, 0.1)
    power = rate * ((fine > 186) & (fine < 206)) + unconnected_rate * ((fine > 96) & (fine < 101))
    water = 296 - 0.002 * fine + 0.1 * np.cumsum(np.convolve(power, np.exp(-fine / 14) / 140)[: len(fine)])
    bucket = 295 + 0.1 * cooling_constant * np.cumsum(water - 295)
    noises = np.random.default_rng(1).normal(0, noise, (2, 46))
    return PulseTest(fine[::100], water[::100] + noises[0], bucket[::100] + noises[1] / 5, (90, 95), (180, 200))


def test_the_fit_gives_back_a_known_jacket():
    found = fit_jacket(pulse_test())
    assert (found.dead_time, found.lag) == (6, 14)
    assert (found.heating_rate, found.cooling_rate, found.cooling_constant) == pytest.approx(
        (0.05, 0.002, 4e-5), rel=0.02
    )
    assert fit_jacket(pulse_test(cooling_constant=1e-2)).cooling_constant is None  # a probe in air


@pytest.mark.parametrize(
    ("test", "words"),
    [
        ({"rate": 0, "noise": 3e-3}, "no clear rise"),
        ({"unconnected_rate": 0.05}, "contactor open"),
        ({"rate": 0.3}, "weaker"),
    ],
)
def test_tuning_refuses_a_faulty_jacket(test, words):
    with pytest.raises(DeviceError, match=words):
        fit_jacket(pulse_test(**test))


@pytest.mark.parametrize(
    "pins",
    [
        {"pin_jacket_heater": 2, "pin_jacket_contactor": 3},
        {"pin_jacket_heater": 2, "pin_jacket_cs": 21, "pin_jacket_drdy": 22},
    ],
)
def test_a_heater_needs_its_probe_and_its_contactor(pins):
    with pytest.raises(InputError, match="jacket control needs"):
        checked(pins)
