"""The random sequences of `rigs/ignition.py`, with a controlled jacket and a stirrer's sensor.

Both referees watch: that of the ignition, and that of the heater. `python -m rigs.heater_sequences N` plays N of them,
after showing that they catch a firmware that lacks any one of `GUARDS`.
"""

import base64
import json
import shutil
import sys
from unittest import mock

from bombcal.device.bundle import MANIFEST, build, sha256
from bombcal.simulation.launch import wiring_of
from bombsim.board.hardware import IGNITER
from bombsim.board.jacket import DEFECTS, SET_POINT
from bombsim.options import Options
from rigs import ignition
from rigs.heater import HeaterReferee, true_figures, write_firmware

_OPTIONS = Options(jacket="isoperibol", jacket_probe=True, stirrer_sensor=True)
_READY_S = 62  # by which a run is later, since it waits for the jacket
_TOLERANCE_UK = 5_000_000  # so that the jacket is ready as soon as it can be
_STIRRER_SEEN_MS = 2400  # the second in which it stops, a whole one without it, and a turn of the main loop
_PROBE_WATCHED_MS = 16_000  # longer than the referee waits for a fault of the probe to be found
# What an upgrade brings: a firmware that knows nothing of the heater's pins, and fails its trial.
_STRANGER = build({"bombfw/__init__.py": b"\n", "bombfw/instrument.py": b"serve = id\n"}, compiled=False)
# Each guard of the heater: the rule that is broken without it, its file, its text, and what takes its place.
GUARDS = {
    "off at a reset": ("boot", "boot.py", '"jacket_heater", "jacket_contactor", ', ""),
    "off at a crash": ("crash", "bombfw/instrument.py", "board.make_safe()", "pass"),
    "off at an upgrade": ("upgrade", "bombfw/service_commands.py", "board.make_safe()", "pass"),
    "off on command": ("off", "bombfw/bench_commands.py", "jacket.switch_off()", "pass"),
    "off at a probe's fault": ("probe", "bombfw/jacket.py", 'self.switch_off("probe")', "pass"),
    "off past the limit": ("limit", "bombfw/jacket.py", 'self.switch_off("over-temperature")', "pass"),
    "off in the pulse": ("pulse", "bombfw/bench.py", "self.jacket.pause()", "pass"),
    "stays off after a reset": (
        "asked",
        "bombfw/bench.py",
        "self.sampler)\n",
        "self.sampler); self.jacket.switch_on()\n",
    ),
    "stays off after a fault": ("asked", "bombfw/jacket.py", "self._bucket.is_live = False\n\n", "bool(fault)\n\n"),
    "no switching in a window": ("window", "bombfw/jacket.py", " or self._sampler.is_open", ""),
}


class JacketSequence(ignition.Sequence):
    """Adds the things that get in the way of a jacket. Their names are picked up with the others."""

    MORE_OPTIONS = (("jacket", "isoperibol"), ("jacket_probe", True), ("jacket_watts", 0), ("jacket_valve", True))
    idle_sleep_ms = 0  # the jacket is controlled between runs too

    def __init__(self, seed, folder, is_rapid):
        super().__init__(seed, folder, is_rapid)
        jacket, path = self.hardware.jacket, folder / "config.json"
        self._is_adiabatic = self.random.random() < 0.4
        jacket.fill(22.9 if self._is_adiabatic else SET_POINT)
        own = {key: pin for key, pin in wiring_of(_OPTIONS).items() if "jacket" in key or "stirrer" in key}
        path.write_text(json.dumps(json.loads(path.read_text()) | own | true_figures(jacket)))
        self.heater_referee = HeaterReferee(self.hardware)
        self._stirred_ms = 0
        later_s = _READY_S - 24 * is_rapid  # a rapid run's initial period goes on meanwhile
        # Three quarters of the events stay with the arming and the pulse, and the rest fall in the wait.
        self._plan = sorted(
            [(at + later_s * (at > 7) * min(1, 4 * self.random.random()), what) for at, what in self._plan],
            reverse=True,
        )
        self._end_ms += 1000 * later_s
        shutil.rmtree(folder / "b", ignore_errors=True)
        self._old_file = folder / "b" / "old.py"  # it goes when an upgrade really begins
        self._is_upgrading = False

    def play(self):
        super().play()
        if self.pico.halted != "end":
            self.heater_referee.note_boot()
        if self.heater_referee.broken:
            raise ignition.Broken(self.heater_referee.broken, self.log)

    def _report(self, what, *words):
        super()._report(what, *words)
        if what == "watchdog":
            self.heater_referee.note_boot()

    def _hear(self, line):
        if b" end " in line or b" settings " in line:
            self.heater_referee.note_new_schedule()
        super()._hear(line)

    def _between_turns(self, ms):
        now = self.hardware.now_us // 1000
        self._stirred_ms = now if self.hardware.stirrer_turns else self._stirred_ms
        self.referee.require("stirrer", not self.hardware.levels[IGNITER] or now - self._stirred_ms < _STIRRER_SEEN_MS)
        self.heater_referee.look(self.pico.received)
        if self._is_upgrading and not self._old_file.exists():
            self.heater_referee.note_erased_slot()
            self._fill_idle_slot()
        self.referee.require(self.heater_referee.broken, not self.heater_referee.broken)
        return super()._between_turns(ms)

    def _send(self, kind, fields):
        if kind == "start":
            fields = fields | {"adiabatic": int(self._is_adiabatic), "jacket_uk": _TOLERANCE_UK}
        self.heater_referee.note_command(kind, fields)
        super()._send(kind, fields)

    def _do_jacket(self):
        self._send("jacket", {"do": self.random.choice(["on", "off", "tune", ""])})

    def _do_upgrade(self):
        """Begin an upgrade, and in half the cases see it through to the reset. The board may refuse it in a run."""
        self._fill_idle_slot()
        self._send("abort", {"run": self._run})
        self._send("erase", {"slot": "b", "size": 1000})
        if self.random.random() < 0.5:
            for path, data in _STRANGER.files.items():
                self._send("put", {"slot": "b", "path": path, "offset": 0, "data": base64.b64encode(data).decode()})
            self._send("switch", {"slot": "b", "manifest": sha256(_STRANGER.files[MANIFEST])})

    def _fill_idle_slot(self):
        self._old_file.parent.mkdir(exist_ok=True)
        self._old_file.touch()
        self._is_upgrading = True

    def _do_exception(self):
        self.heater_referee.note_crash()
        super()._do_exception()

    def _do_jacket_probe(self):
        chip = self.hardware.chips[1]
        chip.fault = "" if chip.fault else self.random.choice(["open", "open-sense", "short", "low", "high"])
        self._end_ms = max(self._end_ms, self.hardware.now_us // 1000 + _PROBE_WATCHED_MS)

    def _do_jacket_defect(self):
        self.hardware.jacket.spoil(self.hardware.now_us / 1e6, [self.random.choice(DEFECTS)])

    def _do_hot_water(self):
        self.hardware.jacket.fill(self.random.uniform(34, 37))

    def _do_stirrer(self):
        self.hardware.turn_stirrer(not self.hardware.stirrer_turns)


def rule_broken_without(guard, seeds):
    """Play these seeds on a firmware that lacks one of GUARDS. Return the first rule that is broken and its seed."""
    with mock.patch.object(ignition, "write_image", lambda folder, *_: write_firmware(folder, GUARDS[guard][1:])):
        try:
            ignition.explore(seeds, kind=JacketSequence)
        except ignition.Broken as broken:
            return broken.args[0], broken.args[-1]
    return None, None


if __name__ == "__main__":
    for name, (rule, *_) in GUARDS.items():
        found, seed = rule_broken_without(name, range(2000))
        print(f"Without the guard '{name}', the rule {found} is broken by {seed}", flush=True)
        assert found == "jacket-" + rule
    ignition.play_many(int(sys.argv[1]), JacketSequence)
