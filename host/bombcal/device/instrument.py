"""An instrument as programs use it. Burns go through `Notebook.run`, so that none goes unrecorded."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, Self

from bombcal.base.diagnostics import Diagnostic
from bombcal.base.errors import InputError
from bombcal.device import configuration, install, jacket, status, upgrade
from bombcal.device.bundle import Bundle, build
from bombcal.device.collect import with_hazard
from bombcal.device.link import Link, is_running
from bombcal.device.self_test import run_self_test
from bombcal.thermometry.probe import probe_named

JsonObject = dict[str, Any]


class Instrument:
    """A connection to a calorimeter's board, to test, configure, install and upgrade it.

    Use it in a `with` block, which frees the port at its end. Its methods return what the `bombcal device` commands
    print with --json. None of them fires: a burn goes through `Notebook.run`.

    In the examples, `port` is the name of a serial port, such as "/dev/ttyACM0" or "COM3", or the address that `bombcal
    sim` prints. `new_port` is that of a board with bare MicroPython.

    Example:
        >>> import bombcal
        >>> with bombcal.Instrument(port) as instrument:
        ...     instrument.status()["state"]
        'idle'
    """

    def __init__(self, port: str | None = None) -> None:
        """Open the board's port, which no other program can use until it is closed.

        Args:
            port: A serial port's name, or a simulator's address. By default the one in the environment variable
                BOMBCAL_PORT, or else the one Pico that is plugged in.

        Raises:
            DeviceError: The port cannot be opened, or none is named and there is not exactly one Pico.

        Example:
            >>> with bombcal.Instrument(port) as instrument:
            ...     instrument.status()["port"] == port
            True
        """
        self.link = Link(port)

    def __enter__(self) -> Self:
        """Give the instrument itself, whose port is open already."""
        return self

    def __exit__(self, *_: object) -> None:
        """Close the port. A run that is going on is not aborted."""
        self.link.close()

    def status(self, clear: bool = False) -> JsonObject:
        """Ask the board for its firmware, its state, its interlocks and any crash.

        Args:
            clear: Make the board forget its notes of a crash, a rollback and a fault in the ignition circuit.

        Returns:
            "version", "slot", "state", "port" and "warnings". Unless the state is "maintenance", also "armed",
                "arm_key_turned", "lid_closed", "capacitor_charged", "fuse_connected", "last_run", "uncollected_runs",
                "ignition_tested", "ignition_fault", "crash" and others. The fuse is None while it cannot be tested,
                as with the key off.

        Raises:
            DeviceError: The board does not answer.

        Example:
            >>> with bombcal.Instrument(port) as instrument:
            ...     status = instrument.status()
            >>> status["armed"], status["crash"]
            (False, None)
        """
        return status.status_of(self.link, clear)

    def check(
        self, resistor: str | None = None, minutes: float = 10, progress: Callable[[float], None] = lambda share: None
    ) -> JsonObject:
        """Run the board's self-test, and read its probes and interlocks. It never fires.

        Args:
            resistor: "bucket" or "jacket", if a fixed resistor stands in place of that probe. The converter's noise and
                drift are then measured too.
            minutes: How long to measure them, from 2 to 120.
            progress: Called again and again with the share of that time that has passed, from 0 to 1.

        Returns:
            "passed", the outcome of each of the "self_tests", the interlocks, and "warnings" on what failed. "probes"
                has each probe's temperature and noise in K and its resistance in Ω, or else its fault. With a resistor,
                "resistor" has "noise_K" of one sample, "expected_noise_K", "noise_limit_K", "drift_K_per_10_min" and
                "drift_limit_K_per_10_min".

        Raises:
            InputError: `resistor` or `minutes` is none of the above.
            DeviceError: The board does not answer, or a run is going on. A test that fails raises nothing.

        Example:
            >>> with bombcal.Instrument(port) as instrument:
            ...     report = instrument.check()
            >>> report["passed"], list(report["probes"])
            (True, ['bucket'])
        """
        return run_self_test(self.link, resistor, minutes, progress).as_json()

    def tune(self, progress: Callable[[float], None] = lambda share: None) -> JsonObject:
        """Find the gains of the jacket's control by a pulse of heat, store them, and switch the control on.

        It takes about 10 minutes, and warms the jacket by up to 3 K. The pump must run, and for adiabatic runs a
        filled, stirred bucket must be in place.

        Args:
            progress: Called again and again with the share of the test that is over, from 0 to 1.

        Returns:
            "heating_rate_K_per_s", "cooling_rate_K_per_s" at the set point, "dead_time_s", "lag_s", the bucket's
                "cooling_constant_per_s" or None, "probe_delay_s", "can_follow_a_burn", and "warnings" on what this
                jacket cannot do.

        Raises:
            DeviceError: No jacket heater is wired, a run is going on, or the test found a fault. Nothing is stored.

        Example:
            >>> with bombcal.Instrument(port) as instrument:  # this board has no jacket heater
            ...     instrument.tune()
            Traceback (most recent call last):
            bombcal.base.errors.DeviceError: ...no jacket heater is wired...
        """
        return jacket.tune(self.link, progress)

    def jacket(self, switch: str | None = None, set_point: str | None = None, wait: bool = False) -> JsonObject:
        """Ask after the jacket's control, or switch it. Once it is on, the board goes on without the host.

        Args:
            switch: "on", which also clears a fault, or "off".
            set_point: A temperature to store, like "25 °C".
            wait: Return only once the jacket has stopped settling.

        Returns:
            "state" ("untuned", "tuning", "off", "settling", "ready" or "fault"), "ready", "fault", "temperature_K",
                "set_point_K", the heater's "power" from 0 to 1, and "warnings".

        Raises:
            InputError: The switch or the set point cannot be.
            DeviceError: No jacket heater is wired, or the control cannot go on: untuned, or during a run.

        Example:
            >>> with bombcal.Instrument(port) as instrument:  # this board has no jacket heater
            ...     instrument.jacket("on", "25 °C", wait=True)
            Traceback (most recent call last):
            bombcal.base.errors.DeviceError: ...no jacket heater is wired...
        """
        if switch not in (None, "on", "off"):
            raise InputError(Diagnostic("bad-setting", 'The jacket is switched "on" or "off"', "switch"))
        if switch == "off":  # first, so that a bad set point cannot keep the heater on
            jacket.jacket_status(self.link, switch)
        if set_point is not None:
            jacket.store_set_point(self.link, set_point)
        found = jacket.jacket_status(self.link, switch or "")
        return jacket.wait_until_ready(self.link) if wait else found

    def abort(self) -> JsonObject:
        """End the run that is going on, if there is one. The board keeps what it has measured.

        Returns:
            The status afterwards, as from `status`. If the bomb was fired and no rise was seen, it warns of that.

        Raises:
            DeviceError: The board does not answer, or its firmware is too old or too new for this bombcal.

        Example:
            >>> with bombcal.Instrument(port) as instrument:
            ...     instrument.abort()["armed"]
            False
        """
        before = self.link.agree()
        if is_running(before):
            self.link.command("abort", {"run": before.number("run")})
        return with_hazard(self.link, self.status())

    def configure(self, file: str | Path | None = None) -> JsonObject:
        """Read or change the board's pins, converter, reference resistors, probes and heater limits.

        Args:
            file: A TOML file of the values to change, with their units, as `bombcal device configure` prints it. All of
                them are changed or none. Without a file nothing is changed.

        Returns:
            Under "configuration", every value that the board now has. A key ends in its unit: "_ua" is µA, "_mv" mV,
                "_uohm" µΩ, "_uk" µK and "_s" s.

        Raises:
            InputError: The file cannot be read, or describes a board that cannot work.
            DeviceError: The board does not answer, or is asked for a change during a run.

        Example:
            >>> from pathlib import Path
            >>> _ = Path("board.toml").write_text('heater_time = "5 min"')
            >>> with bombcal.Instrument(port) as instrument:
            ...     instrument.configure("board.toml")["configuration"]["heater_max_s"]
            300
        """
        changes = configuration.read_configuration(file) if file else {}
        values = configuration.configure(self.link, changes) if changes else configuration.configuration_of(self.link)
        return {"configuration": values}

    def load_probe(self, probe: str | Path, jacket: bool = False) -> None:
        """Store a probe's polynomial on the board, for the runs from now on.

        An energy equivalent holds for one probe, so calibrate again after changing the bucket's.

        Args:
            probe: "pt100", "pt500", "pt1000", or the path of a file from `bombcal probe`.
            jacket: Whether it is the jacket's probe, and not the bucket's.

        Raises:
            InputError: The file is not a probe, or the probe does not suit the board's gain and reference resistor.
            DeviceError: The board does not answer, or a run is going on.

        Example:
            >>> with bombcal.Instrument(port) as instrument:
            ...     instrument.load_probe("pt100")
        """
        configuration.configure(self.link, {"jacket_probe" if jacket else "probe": probe_named(probe).polynomial})

    def resistance(self, jacket: bool = False) -> float:
        """The resistance in Ω of the bucket's probe, or the jacket's, from the board's next sample.

        This is internal, and may change in any release. It raises DeviceError if the probe is faulty or not wired.
        """
        return status.resistance_of(self.link, "jacket" if jacket else "bucket")

    def install(self, config: str | Path | None = None, bundle: str | Path | None = None) -> JsonObject:
        """Make a calorimeter of a Pico that has MicroPython, and start it.

        The configuration and the runs of an earlier installation stay. Another program's files that are in the way get
        the ending ".bak".

        Args:
            config: A TOML file as for `configure`. The defaults leave out the building guide's charge input.
            bundle: A file from `bombcal firmware build`. By default, the firmware that this bombcal carries.

        Returns:
            The status afterwards, as from `status`, with a warning for each file that was renamed.

        Raises:
            InputError: The configuration or the bundle cannot be used.
            DeviceError: The board is no Pico, has no MicroPython that can load the bundle, or is in a run.

        Example:
            >>> with bombcal.Instrument(new_port) as instrument:
            ...     status = instrument.install()
            >>> status["state"], status["slot"]
            ('idle', 'a')
        """
        values = configuration.read_configuration(config) if config else {}
        warnings = install.install(self.link, Bundle.load(bundle) if bundle else build(), values)
        after = self.status()
        return after | {"warnings": after["warnings"] + warnings}

    def upgrade(
        self, bundle: str | Path | None = None, progress: Callable[[float], None] = lambda share: None
    ) -> JsonObject:
        """Write firmware to the slot that is not in use, try it, and keep it if it works.

        Until the new firmware has answered, any reset or power cut brings back the old one.

        Args:
            bundle: A file from `bombcal firmware build`. By default, the firmware that this bombcal carries.
            progress: Called again and again with the share that has been sent, from 0 to 1.

        Returns:
            The status afterwards, as from `status`.

        Raises:
            InputError: The bundle is damaged.
            DeviceError: A run is going on, the board cannot load the bundle, or the new firmware failed its trial.

        Example:
            >>> with bombcal.Instrument(port) as instrument:
            ...     status = instrument.upgrade()
            >>> status["slot"], status["previous_slot"]
            ('b', 'a')
        """
        chosen = Bundle.load(bundle) if bundle else build(compiled=bool(self.link.status().number("mpy")))
        upgrade.upgrade(self.link, chosen, progress)
        return self.status()

    def rollback(self) -> JsonObject:
        """Return to the firmware in the other slot, which ran before the last upgrade.

        Returns:
            The status afterwards, as from `status`.

        Raises:
            DeviceError: A run is going on, or there is no earlier firmware, or it does not start.

        Example:
            >>> with bombcal.Instrument(port) as instrument:  # after the upgrade above
            ...     instrument.rollback()["slot"]
            'a'
        """
        upgrade.roll_back(self.link)
        return self.status()

    def maintenance(self) -> JsonObject:
        """Leave the board at the MicroPython prompt with its outputs safe, for mpremote or Thonny.

        Returns:
            The "version" and "slot" of the firmware that was stopped, and the "state", which is "maintenance".

        Raises:
            DeviceError: The board does not answer, or a run is going on.

        Example:
            >>> with bombcal.Instrument(port) as instrument:
            ...     instrument.maintenance()["state"]
            'maintenance'
        """
        before = self.status()
        upgrade.enter_maintenance(self.link)
        return {"version": before["version"], "slot": before["slot"], "state": "maintenance"}

    def restart(self) -> JsonObject:
        """Bring the board back from maintenance. One that is running its firmware is left alone.

        Returns:
            The status afterwards, as from `status`.

        Raises:
            DeviceError: The firmware does not answer after the reset.

        Example:
            >>> with bombcal.Instrument(port) as instrument:
            ...     instrument.restart()["state"]
            'idle'
        """
        upgrade.restart(self.link)
        return self.status()
