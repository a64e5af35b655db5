"""The jacket's control on drawn jackets, each tuned by the command, through the firmware, the link and the notebook.

The isoperibol runs are many, so their firmware runs on CPython, which takes half the time and gives the same integers.
"""

import os
from dataclasses import replace
from functools import partial
from multiprocessing import Pool
from statistics import fmean, median, stdev

import numpy as np

from benchmarks.measuring import Row, Scratch
from bombcal import Instrument, Notebook
from bombcal.device.configuration import configure
from bombcal.simulation.launch import simulate
from bombsim.options import Options
from bombsim.process import find_micropython
from support.sheets import PELLET

SEEDS = range(121, 141)  # none of these jackets was looked at while the control was designed
CALIBRATIONS = 10
_NO_CONTROL = dict.fromkeys(("pin_jacket_heater", "pin_jacket_contactor", "pin_jacket_valve"), -1)


def _burns(options, count, is_controlled, seed):
    """List each burn's energy equivalent, the board's and the host's error of the rise, u, and the jacket's errors.

    Without control the jacket drifts with the room, and its probe is still logged.
    """
    sheet = f'run.jacket = "{options.jacket}"\n' if is_controlled else 'run.jacket_tolerance = "5 K"\n'
    found = []
    with Scratch() as lab, simulate(replace(options, seed=seed)) as simulator, Notebook(lab) as book:
        (lab / "pellet.toml").write_text(sheet + PELLET)
        with Instrument(simulator.port) as instrument:
            instrument.tune() if is_controlled else configure(instrument.link, _NO_CONTROL)
        for _ in range(count):
            if is_controlled:
                with Instrument(simulator.port) as instrument:
                    assert instrument.jacket(wait=True)["ready"]
            run, truth = book.run(lab / "pellet.toml", simulator.port), simulator.charge.rise
            assert run["outcome"] == "complete", run["warnings"]
            rises = [run["device_rise_K"] / truth - 1, run["rise_K"] / truth - 1, run["u_rise_K"] / truth]
            found.append((run["value"], *rises, *simulator.jacket_errors[-1]))
    return found


def _rms(values):
    return np.sqrt(np.mean(np.square(values)))


def _use_cpython():
    os.environ["BOMBCAL_RUNTIME"] = "cpython"
    find_micropython.cache_clear()


def _of_all_jackets(mode, converter, count, is_controlled):
    """The columns of `_burns`, each with a row for each jacket."""
    options = Options(jacket=mode, jacket_probe=True, stirrer_sensor=True, converter=converter, idle_speed=5000)
    with Pool(initializer=_use_cpython if mode == "isoperibol" else None) as pool:
        return np.moveaxis(pool.map(partial(_burns, options, count, is_controlled), SEEDS, chunksize=1), 2, 0)


def isoperibol():
    values, _, _, _, worst, rms = _of_all_jackets("isoperibol", "ads1262", CALIBRATIONS, True)
    free_values, _, _, _, free_worst, free_rms = _of_all_jackets("isoperibol", "ads1262", 1, False)
    what, beside = f"isoperibol, {worst.size} runs in {len(SEEDS)} jackets: worst departure", "without control: "
    figure = f"{1e3 * worst.max():.1f} mK (median {1e3 * np.median(worst):.1f})"
    yield Row(what, figure, f"{beside}{np.median(free_worst):.1f} K", "10 mK", worst.max() < 0.010)
    figure = f"{1e3 * rms.max():.1f} mK (median {1e3 * np.median(rms):.1f})"
    yield Row("  worst rms of a run", figure, f"{beside}{np.median(free_rms):.1f} K", "3 mK", rms.max() < 0.003)
    # Without control there is one run in each room, and their scatter stands beside that of ten in one.
    *rsds, free_rsd = (stdev(row) / fmean(row) for row in (*values, free_values[:, 0]))
    figure = f"{max(rsds):.4%} (median {median(rsds):.4%})"
    what = f"  worst RSD of {CALIBRATIONS} calibrations, ADS1262"
    yield Row(what, figure, f"{beside}{free_rsd:.4%}", "0.003 %", max(rsds) < 3e-5)
    pooled = f"RSD pooled over all jackets: {_rms(rsds):.4%}"
    yield Row("  jackets whose RSD is under 0.003 %", f"{sum(rsd < 3e-5 for rsd in rsds)} of {len(rsds)}", pooled)


def adiabatic():
    _, free_board, free_host, *_ = np.abs(_of_all_jackets("adiabatic", "ads1262", 1, False))
    for converter in ("ads1262", "ads1220"):
        _, board, host, u, lag, _ = np.abs(_of_all_jackets("adiabatic", converter, 1, True))
        for whose, errors, free, most in (("board", board, free_board, 5e-4), ("host", host, free_host, 1e-4)):
            what, figure = f"adiabatic, {converter}: worst error by the {whose}", f"{errors.max():.4%}"
            target, beside = f"{100 * most:g} %", f"without control: {free.max():.4%}"
            yield Row(what, f"{figure} (median {np.median(errors):.4%})", beside, target, errors.max() < most)
        yield Row("  runs within 0.01 % by the host", f"{np.sum(host < 1e-4)} of {host.size}", f"rms {_rms(host):.4%}")
        beside = f"the jacket lags by up to {lag.max():.2f} K"
        yield Row("  the truth within 2u", f"{np.sum(host <= 2 * u)} of {host.size}", beside)
