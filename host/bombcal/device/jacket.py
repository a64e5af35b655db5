"""The host's part in the jacket's control: switching it, asking after it, and tuning it. The board does the rest."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np

from bombcal.base.diagnostics import Diagnostic
from bombcal.base.errors import DeviceError
from bombcal.device.conduct import require_idle
from bombcal.device.configuration import configure, parse_set_point
from bombcal.device.jacket_fit import JacketFigures, PulseTest, fit_jacket
from bombcal.device.link import Link, Refused
from bombcal.records.jacket import why_jacket_is_off
from bombcal.records.run_record import RunRecord
from bombcore.frames import Frame

_POLL_S = 0.2
# K/s. A burn of 2.6 K is mostly over in a minute; with less, the jacket cannot make up its lag before the final period.
_FOLLOWING_RATE = 0.03
_LEAST_COOLING_RATE = 0.05 / 60  # K/s: with less, an overshoot stays, and cooling after a burn takes an hour
_MOST_HOLDING_POWER = 0.6  # the heater is then needed during the samples, when it cannot be switched


def jacket_status(link: Link, action: str = "") -> dict[str, Any]:
    """Return the status for `Instrument.jacket`, after switching the control "on" or "off" if that is asked."""
    answer = _command(link, action)
    return _status(answer.text("state"), answer.text("fault"), *map(answer.number, ("uk", "set_uk", "power")))


def jacket_status_in(record: RunRecord) -> dict[str, Any] | None:
    """Return the jacket's status from a run's records, with no set point if it is adiabatic; None without control."""
    control, settings, samples = record.one("jacket"), record.one("settings"), record.all("sample")
    if not (control and settings and samples):
        return None
    newest = samples[-1]
    faults = [event.text("why") for event in record.all("event") if event.text("what") == "jacket-off"]
    state = ("fault" if faults[0] else "off") if faults else "ready" if newest.number("jacket_ready") else "settling"
    set_uk = 0 if settings.number("adiabatic") else control.number("jacket_set_uk")
    return _status(
        state, "".join(faults), int(newest.fields.get("jacket_uk", 0)), set_uk, newest.number("jacket_power")
    )


def _status(state: str, fault: str, uk: int, set_uk: int, permille: int) -> dict[str, Any]:
    return {
        "state": state,
        "ready": state == "ready",
        "fault": fault or None,
        "temperature_K": uk / 1e6 or None,
        "set_point_K": set_uk / 1e6 or None,
        "power": permille / 1000,
        "warnings": [_fault_warning(fault)] if fault else [],
    }


def store_set_point(link: Link, set_point: str) -> None:
    """Store a temperature like "25 °C". A control that was on goes on. Raises InputError if it cannot be held."""
    change = parse_set_point(set_point)
    was_on = jacket_status(link)["state"] in ("settling", "ready")
    configure(link, change)
    if was_on:
        _command(link, "on")


def wait_until_ready(link: Link) -> dict[str, Any]:
    """Give the jacket's status once it is no longer settling."""
    while (status := jacket_status(link))["state"] == "settling":
        time.sleep(_POLL_S)
    return status


def tune(link: Link, progress: Callable[[float], None]) -> dict[str, Any]:
    """Run the board's test, store the figures, and switch the control on. Gives what `Instrument.tune` returns.

    Raises DeviceError, and stores nothing, if the test is cut short or shows a fault.
    """
    require_idle(link)
    try:
        answer = _command(link, "tune")
        while answer.text("state") == "tuning":
            progress(answer.number("percent") / 100)
            time.sleep(_POLL_S)
            answer = _command(link, "")
    except KeyboardInterrupt:
        _command(link, "off")
        raise
    if answer.text("fault"):
        raise DeviceError(_fault_warning(answer.text("fault")))
    if answer.fields.get("percent") != 100:
        raise DeviceError(Diagnostic("tuning-cut-short", "The board was reset or switched off during the test", "tune"))
    progress(1.0)
    figures = fit_jacket(_pulse_test(link, answer))
    configure(link, figures.for_board())
    cooling_rate = figures.cooling_rate_at(_command(link, "on").number("set_uk") / 1e6)
    return {
        "heating_rate_K_per_s": figures.heating_rate,
        "cooling_rate_K_per_s": cooling_rate,
        "dead_time_s": figures.dead_time,
        "lag_s": figures.lag,
        "cooling_constant_per_s": figures.cooling_constant,
        "probe_delay_s": figures.probe_delay,
        "can_follow_a_burn": figures.heating_rate >= _FOLLOWING_RATE,
        "warnings": _capability_warnings(figures, cooling_rate),
    }


def _command(link: Link, action: str) -> Frame:
    try:
        return link.command("jacket", {"do": action})
    except Refused as refusal:
        if refusal.why == "unknown":
            text = "The board's firmware cannot control a jacket; upgrade it"
            raise DeviceError(Diagnostic("old-firmware", text, "upgrade")) from refusal
        if refusal.why == "no-jacket":
            text = "On this board no jacket heater is wired; set pins.jacket_heater in its configuration"
            raise DeviceError(Diagnostic("no-jacket", text)) from refusal
        raise


def _fault_warning(fault: str) -> Diagnostic:
    return Diagnostic(
        "jacket-" + fault, f"The jacket's control went off, because {why_jacket_is_off(fault)}", "jacket_on"
    )


def _pulse_test(link: Link, answer: Frame) -> PulseTest:
    rows: list[list[int]] = []
    while samples := link.command("jacket", {"first": len(rows)}).text("samples"):
        rows += [[int(number) for number in sample.split(":")] for sample in samples.split(",")]
    milliseconds, jacket, bucket = np.transpose(rows)
    edges = [int(edge) / 1e3 for edge in answer.text("edges").split(",")]
    return PulseTest(milliseconds / 1e3, jacket / 1e6, bucket / 1e6, (edges[0], edges[1]), (edges[2], edges[3]))


def _capability_warnings(figures: JacketFigures, cooling_rate: float) -> list[Diagnostic]:
    """List warnings of what this jacket cannot do, and what would help. `cooling_rate` is that at the set point."""
    heating, cooling, warnings = 60 * figures.heating_rate, 60 * cooling_rate, []
    if figures.heating_rate < _FOLLOWING_RATE:
        text = (
            f"The heater is too weak to follow a burn: it gives {heating:.2f} K/min, and an adiabatic jacket needs "
            f"{60 * _FOLLOWING_RATE:g} K/min. It can hold an isoperibol one"
        )
        warnings.append(Diagnostic("jacket-heater-weak", text))
    if cooling_rate < _LEAST_COOLING_RATE:
        text = (
            f"The jacket cools by only {cooling:.2f} K/min (0.1 to 0.3 is best). Give it more coolant, or keep the set "
            "point 2 K or more above the room and the runs isoperibol"
        )
        warnings.append(Diagnostic("jacket-cooling-weak", text))
    elif cooling > _MOST_HOLDING_POWER * heating:
        text = f"Holding takes {cooling / heating:.0%} of the heater (limit {_MOST_HOLDING_POWER:.0%}); cool less"
        warnings.append(Diagnostic("jacket-cooling-strong", text))
    if figures.cooling_constant is None and figures.heating_rate >= _FOLLOWING_RATE:
        text = (
            "The bucket's cooling constant did not show, so an adiabatic run is not corrected for the jacket's lag. "
            "For such runs, tune with a filled bucket that has been stirred for ten minutes"
        )
        warnings.append(Diagnostic("no-cooling-constant", text))
    return warnings
