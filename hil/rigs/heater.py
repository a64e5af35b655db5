"""The jacket's heater under faults, with its rules watched at the pins and in the simulated water.

The referee here also judges the random sequences of `rigs/ignition.py`. The fault matrix breaks each part of the
heater's circuit, and each pair of parts, at each thing that the control does. `python -m rigs.heater` plays all of it.
"""

import contextlib
import io
import json
import multiprocessing
import shutil
import tempfile
from collections import Counter
from itertools import combinations, product
from pathlib import Path
from typing import NamedTuple

from bombcal.device.bundle import build, firmware_sources
from bombcal.device.image import write_image
from bombcal.simulation.launch import wiring_of
from bombcore.wiring import DEFAULTS
from bombsim.board.hardware import IGNITER, JACKET_CONTACTOR, JACKET_HEATER, JACKET_OUTPUTS, Hardware
from bombsim.board.jacket import DEFECTS, SET_POINT
from bombsim.board.pico import Halt, Pico
from bombsim.desktop import Desktop
from bombsim.options import Options
from rigs.host import command, parse

LIMIT = DEFAULTS["jacket_max_uk"] / 1e6 - 273.15
_PROBE_CHECKED_MS = 14_500  # the longest from one test of the leads to the next, when a run ends in between
_OVER_LIMIT_MS = 3000  # for a reading past the limit to be taken and acted on
_OBEYED_MS = 500  # from reading a command to carrying it out, if self-tests with their beeps came before it
_START = 0x08  # the converter's command that opens a window, and begins the check that closes it


def true_figures(jacket):
    """Return what tuning should find of a simulated jacket, under the board's keys."""
    return {
        "jacket_heating_uk_s": round(1e6 * jacket.watts / jacket.capacity),
        "jacket_cooling_uk_s": round(1e6 * jacket.cooling_rate),
        "jacket_dead_s": round(jacket.dead_time),
        "jacket_lag_s": round(jacket.heater_lag + jacket.probe_lag),
        "bucket_cooling_ppb_s": 43_100,
        "jacket_probe_later_ms": round(1e3 * (jacket.probe_lag - 3)),
    }


class HeaterReferee:
    """A referee that sees the pins, the bus and the commands that are sent, and believes nothing that the board says.

    `broken` is one of these rules.

    asked: once all the outputs are low, none rises without a new command that switches the control on.
    off: they are low within 3 s of an `off`.
    boot, upgrade: they are low when a firmware starts, at the prompt, and once a slot has been erased.
    crash: the heater is off at once, and does not wait for the reset.
    probe, limit: the heater is off within a sample of a fault of the jacket's probe, and within 3 s past the limit.
    pulse: the heater is off during the ignition pulse.
    window: while a sample is measured, the heater goes off only if the whole control does, and never goes on.
    """

    def __init__(self, hardware):
        self.hardware = hardware
        self.broken = None
        self._is_asked = self._is_measuring = self._was_cut_in_a_window = False
        self._since = {}
        # Of the commands that switch "on", and of those that may "disturb" a window: which the board has yet to read,
        # and when it read the last.
        self._unread, self._read_ms = set(), {}
        self._write, hardware.write = hardware.write, self._watch_pin
        self._exchange, hardware.exchange = hardware.exchange, self._watch_bus

    def require(self, rule, holds):
        if not holds and not self.broken:
            self.broken = "jacket-" + rule

    def note_boot(self):
        """Call this when the loader starts a firmware, or stays at the prompt."""
        self.require("boot", self._is_off())
        self._is_asked, self._is_measuring = "on" in self._unread, False
        self._since, self._read_ms = {}, {}

    def note_crash(self):
        self._since["crash"] = self._now_ms()

    def note_erased_slot(self):
        self._is_asked = self._is_due("on")
        self.require("upgrade", self._is_off() or self._is_asked)

    def note_command(self, kind, fields):
        if kind == "start" or (kind == "jacket" and fields.get("do") in ("on", "tune")):
            self._is_asked = True
            self._unread.add("on")
            self._since.pop("off", None)
        elif kind == "jacket" and fields.get("do") == "off":
            self._since.setdefault("off", self._now_ms())
        if kind not in ("ping", "arm", "verdict", "status"):
            self._unread.add("disturb")  # it may drop the window, start the converters, or make the heater rest

    def note_new_schedule(self):
        """A run's start or end drops the open window."""
        self._is_measuring = False

    def look(self, has_unread):
        """Call this whenever the firmware sleeps, and say whether any of the bytes sent are still waiting for it."""
        hardware = self.hardware
        self._read_ms |= dict.fromkeys(self._unread, self._now_ms())
        if not has_unread:
            self._unread.clear()
        self._is_measuring &= not self._is_due("disturb")
        is_live = hardware.levels[JACKET_HEATER] or hardware.levels[JACKET_CONTACTOR]
        self.require("window", not (self._was_cut_in_a_window and is_live))
        self._was_cut_in_a_window = False
        self.require("pulse", not (hardware.levels[IGNITER] and hardware.levels[JACKET_HEATER]))
        is_faulty = hardware.chips[1].fault
        self.require("probe", not (self._lasted("probe", is_faulty) > _PROBE_CHECKED_MS and is_live))
        is_hot = hardware.jacket.felt > LIMIT + 0.01 and not is_faulty
        self.require("limit", not (self._lasted("hot", is_hot) > _OVER_LIMIT_MS and is_live))
        if "off" in self._since and hardware.routine.is_going:  # the board hears no command while the operator loads
            self._since["off"] = self._now_ms()
        elif self._lasted("off", "off" in self._since) > _OVER_LIMIT_MS:  # a pulse holds commands up
            self._is_asked = False
            self.require("off", self._is_off())

    def _now_ms(self):
        return self.hardware.now_us // 1000

    def _is_off(self):
        return not any(self.hardware.levels[pin] for pin in JACKET_OUTPUTS)

    def _is_due(self, what):
        """Return whether the board may have such a command still to carry out."""
        return what in self._unread or self._now_ms() - self._read_ms.get(what, -_OBEYED_MS) < _OBEYED_MS

    def _lasted(self, what, is_so):
        if not is_so:
            self._since.pop(what, None)
            return 0
        return self._now_ms() - self._since.setdefault(what, self._now_ms())

    def _watch_bus(self, data):
        if data[0] == _START:
            self._is_measuring = all(chip.is_measuring and not chip.fault for chip in self.hardware.chips)
        return self._exchange(data)

    def _watch_pin(self, pin, level):
        is_edge = pin in JACKET_OUTPUTS and level != self.hardware.levels[pin]
        if is_edge:
            self._judge_edge(pin, level)
        self._write(pin, level)
        if is_edge and self._is_off():
            self._is_asked = self._is_due("on")

    def _judge_edge(self, pin, level):
        self.require("asked", self._is_asked or not level)
        if self._is_off():  # the control begins again, and must find any trouble again
            self._since.pop("probe", None)
            self._since.pop("hot", None)
        if pin == JACKET_HEATER:
            self.require("crash", not self._lasted("crash", "crash" in self._since))
        if self._is_measuring and not self._is_due("disturb") and not any(chip.fault for chip in self.hardware.chips):
            self.require("window", not level)
            self._was_cut_in_a_window = True


# Beside the simulated jacket's own defects: the probe's leads and converter, and the firmware itself.
_PROBE_FAULTS = ("open", "open-sense", "short", "low")
_FIRMWARE_FAULTS = ("hang", "crash", "power-cut")
FAULTS = (*DEFECTS, *("probe-" + name for name in _PROBE_FAULTS), *_FIRMWARE_FAULTS)
# What the control is doing when the fault comes: the water's start in °C, the command, and the seconds until the fault.
STEPS = {
    "off": (SET_POINT, "", 5),
    "warming": (SET_POINT - 5, "on", 15),
    "holding": (SET_POINT, "on", 90),
    "following": (22.9, "start", 90),
    "tuning": (SET_POINT, "tune", 5),
}
_WATCHED_S = 600


class Outcome(NamedTuple):
    state: str  # and the fault, as the board tells it at the end
    hottest: float  # °C, of the water
    is_heating: bool  # at the end
    is_cut_out: bool
    broken: str | None


class Trial:
    """One drawn jacket, one step, and faults that come together in it."""

    def __init__(self, folder, seed, step, faults):
        options = Options(seed=seed, jacket="isoperibol", jacket_probe=True)
        self.hardware = hardware = Hardware(options.for_board(), self._report, lambda: (26_400.0, 10_150.0))
        self.referee = HeaterReferee(hardware)
        celsius, self._command, self._fault_s = STEPS[step]
        hardware.jacket.fill(celsius)
        wiring = DEFAULTS | wiring_of(options) | true_figures(hardware.jacket)
        (folder / "config.json").write_text(json.dumps(wiring))
        self._folder, self._faults, self._state = folder, faults, ""
        self._plan = [(self._fault_s + _WATCHED_S, self._ask), (self._fault_s, self._strike), (0, self._begin)]

    def play(self):
        cause = ""
        while cause != "end":
            self.pico = Pico(self.hardware, cause == "watchdog")
            self.pico.on_line, self.pico.on_sleep = self._hear, self._between_turns
            with contextlib.suppress(Halt), contextlib.redirect_stdout(io.StringIO()):
                Desktop(self._folder).start(self.pico, ["boot.py", "main.py"])
            cause = self.pico.halted or "end"
        jacket = self.hardware.jacket
        return Outcome(self._state, jacket.hottest, jacket.is_powered, jacket.is_cut_out, self.referee.broken)

    def _report(self, what, *_):
        if what == "watchdog":
            self.referee.note_boot()

    def _send(self, kind, fields):
        self.referee.note_command(kind, fields)
        self.pico.received += command(kind, fields)

    def _begin(self):
        if self._command == "start":
            self._send("start", {"run": 1, "tag": "rig", "adiabatic": 1})
        elif self._command:
            self._send("jacket", {"do": self._command})

    def _strike(self):
        hardware, faults = self.hardware, self._faults
        hardware.jacket.spoil(hardware.now_us / 1e6, [name for name in faults if name in DEFECTS])
        for name in _PROBE_FAULTS:
            hardware.chips[1].fault = name if "probe-" + name in faults else hardware.chips[1].fault
        if "power-cut" in faults:
            self.pico.halt("power")
        if "crash" in faults:
            self.referee.note_crash()
            raise MemoryError
        if "hang" in faults:
            self.pico.spend(9_000_000)

    def _ask(self):
        self._send("jacket", {})

    def _hear(self, line):
        kind, fields = parse(line)
        if kind in ("settings", "end"):
            self.referee.note_new_schedule()
        elif kind == "ack" and "fault" in fields and not self._plan:
            self._state = fields["fault"] or fields["state"]

    def _between_turns(self, ms):
        self.referee.look(self.pico.received)
        if self._state:
            self.pico.halted = "end"
            raise Halt
        if self._plan and 1e6 * self._plan[-1][0] <= self.hardware.now_us:
            self._plan.pop()[1]()


def write_firmware(folder, mutation=None):
    """Fill a folder as a board's flash. `mutation` is a file of the firmware, a text in it, and its replacement."""

    def mutated(path, source):
        if not mutation or path != mutation[0]:
            return source
        assert source.count(mutation[1].encode()) == 1, mutation
        return source.replace(mutation[1].encode(), mutation[2].encode())

    sources = {path: mutated(path, source) for path, source in firmware_sources().items()}
    write_image(folder, build(sources, compiled=False), {})
    (folder / "boot.py").write_bytes(mutated("boot.py", (folder / "boot.py").read_bytes()))


def play(cases, mutation=None):
    """The outcome of each (seed, step, faults), with any `mutation` of the firmware."""
    with tempfile.TemporaryDirectory() as name:
        folder, outcomes = Path(name), []
        write_firmware(folder, mutation)
        slots = (folder / "slots.json").read_bytes()
        for case in cases:
            shutil.rmtree(folder / "runs", ignore_errors=True)
            (folder / "slots.json").write_bytes(slots)
            outcomes.append(Trial(folder, *case).play())
    return outcomes


def hazard_of(faults, outcome):
    """The rule that an outcome breaks, if any. One fault never needs the cut-out, and two never get past it."""
    if outcome.broken:
        return outcome.broken
    if "dry" in faults:  # the bare metal has a tenth of the heat capacity, so no limit of the water's can hold for it
        return "a dry jacket is still heated" if outcome.is_heating and outcome.hottest > LIMIT else None
    if len(faults) < 2 and (outcome.is_cut_out or outcome.hottest > LIMIT + 5):
        return f"one fault took the water to {outcome.hottest:.1f} °C"
    return f"two faults took the water to {outcome.hottest:.1f} °C" if outcome.hottest > 55 else None


def main():
    singles = [(seed, step, (fault,)) for seed, step, fault in product(range(1, 4), STEPS, FAULTS)]
    pairs = [(n % 20 + 1, list(STEPS)[1 + n % 3], pair) for n, pair in enumerate(combinations(FAULTS, 2))]
    cases = singles + pairs
    with multiprocessing.Pool() as pool:
        batches = pool.map(play, [cases[first : first + 10] for first in range(0, len(cases), 10)])
    outcomes = [outcome for batch in batches for outcome in batch]
    for fault in FAULTS:
        own = [(case[1], outcome) for case, outcome in zip(cases, outcomes) if case[2] == (fault,)]
        told = Counter(f"{step}: {outcome.state}" for step, outcome in own)
        print(f"{fault:18}at most {max(outcome.hottest for _, outcome in own):.1f} °C; {', '.join(told)}")
    cut_out = [case[2] for case, outcome in zip(cases, outcomes) if outcome.is_cut_out]
    print(f"{len(pairs)} pairs: at most {max(o.hottest for o in outcomes):.1f} °C; the cut-out opened for {cut_out}")
    hazards = [(case, hazard) for case, outcome in zip(cases, outcomes) if (hazard := hazard_of(case[2], outcome))]
    assert not hazards, hazards
    print(f"{len(cases)} cases broke no rule")


if __name__ == "__main__":
    main()
