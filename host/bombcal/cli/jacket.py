"""The device commands for a jacket that the board controls."""

from typing import Annotated, Any, Literal

import typer
from typer import Argument, Option

from bombcal.base.constants import ZERO_CELSIUS
from bombcal.cli.options import Json, Port
from bombcal.cli.output import figure, print_stderr, progress_bar, show


def jacket(
    switch: Annotated[
        Literal["on", "off"] | None, Argument(help="Switch the control. Without it, the state is only shown.")
    ] = None,
    set_point: Annotated[
        str | None, Option(help='The temperature to store, like "25 °C". It is held between runs too.')
    ] = None,
    wait: Annotated[bool, Option("--wait", help="Return only once the jacket is ready.")] = False,
    port: Port = None,
    as_json: Json = False,
) -> None:
    """Show the jacket's control, or switch it on or off."""
    from bombcal.device.instrument import Instrument

    with Instrument(port) as instrument:
        found = instrument.jacket(switch, set_point)
        if wait and found["state"] == "settling":
            print_stderr(f"Waiting for the jacket, which is at {_celsius(found['temperature_K'])}")
            found = instrument.jacket(wait=True)
    rows = [
        ("state", found["state"]),
        ("temperature", _celsius(found["temperature_K"])),
        ("set point", _celsius(found["set_point_K"])),
        ("heater", f"{100 * found['power']:.1f} %"),
    ]
    show(found, as_json, rows)
    if found["fault"] or (wait and not found["ready"]):
        raise typer.Exit(1)


def tune(port: Port = None, as_json: Json = False) -> None:
    """Find the jacket's gains by a pulse of heat, store them, and switch it on. It takes 10 minutes."""
    from bombcal.device.instrument import Instrument

    with Instrument(port) as instrument, progress_bar("tuning the jacket") as progress:
        found = instrument.tune(progress)
    show(found, as_json, _tuned_rows(found))


def _tuned_rows(found: dict[str, Any]) -> list[tuple[str, str | None]]:
    return [
        ("the heater warms it by", f"{60 * found['heating_rate_K_per_s']:.2f} K/min"),
        ("without the heater it cools by", f"{60 * found['cooling_rate_K_per_s']:.2f} K/min at the set point"),
        ("dead time and time constant", f"{found['dead_time_s']} s and {found['lag_s']} s"),
        ("the bucket's cooling constant", figure(found["cooling_constant_per_s"], ".3g", "/s")),
        ("can follow a burn", "yes" if found["can_follow_a_burn"] else "no"),
        ("stored", "yes, and the control is on"),
    ]


def _celsius(kelvin: float | None) -> str:
    return f"{kelvin - ZERO_CELSIUS:.4f} °C" if kelvin else "not known"
