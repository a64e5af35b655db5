"""The jacket's heater under each single fault. `make long` plays the whole matrix, with pairs of faults."""

import pytest

from rigs.heater import hazard_of, play
from rigs.heater_sequences import GUARDS, JacketSequence, rule_broken_without
from rigs.ignition import Broken, explore

TOLD = {
    "relay-stuck": "self-warming",
    "heater-open": "not-warming",
    "probe-out": "not-warming",
    "dry": "not-warming",
    "probe-open-sense": "probe",
    "hang": "off",
    "crash": "off",
    "valve-stuck-shut": "ready",
}
# The first sequence that needs each guard, as `python -m rigs.heater_sequences` prints it.
CAUGHT_BY = dict(zip(GUARDS, (7, 20, 11, 192, 32, 47, 80, 2, 0, 1), strict=True))


def test_each_fault_is_named_and_leaves_the_heater_off():
    for (fault, told), outcome in zip(TOLD.items(), play([(4, "holding", (fault,)) for fault in TOLD]), strict=True):
        assert (fault, outcome.state, hazard_of((fault,), outcome)) == (fault, told, None)
        assert told == "ready" or not outcome.is_heating


def test_the_cut_out_stops_a_stuck_relay_behind_a_welded_contactor():
    faults = ("relay-stuck", "contactor-welded")
    stopped, runaway = play([(4, "holding", faults), (4, "holding", (*faults, "cut-out-welded"))])
    assert stopped.is_cut_out and not stopped.is_heating and not hazard_of(faults, stopped)
    assert hazard_of(faults, runaway)


@pytest.mark.parametrize(
    ("fault", "file", "protection", "without_it"),
    [
        ("probe-out", "jacket_model", 'self.fault = "not-warming"', "pass"),
        ("relay-stuck", "jacket", "self._switch(False, False, False)", "self._switch(False, True, False)"),
    ],
)
def test_the_rig_notices_a_protection_that_is_taken_out(fault, file, protection, without_it):
    (outcome,) = play([(4, "holding", (fault,))], (f"bombfw/{file}.py", protection, without_it))
    assert hazard_of((fault,), outcome)


def test_no_random_sequence_breaks_a_rule_of_the_heater_or_the_ignition():
    seeds = {*range(20), *CAUGHT_BY.values()}
    assert explore(sorted(seeds), kind=JacketSequence)[1] >= 3  # some get as far as the pulse


@pytest.mark.parametrize("guard", GUARDS)
def test_the_sequences_notice_a_guard_that_is_taken_out(guard):
    assert rule_broken_without(guard, [CAUGHT_BY[guard]])[0] == "jacket-" + GUARDS[guard][0]


def test_a_stirrer_that_stands_still_blocks_the_pulse():
    class Unstirred(JacketSequence):
        def _do_start(self):
            self.hardware.turn_stirrer(False)
            super()._do_start()

    assert not explore(range(6), kind=Unstirred)[1]
    with pytest.raises(Broken, match="stirrer"):
        explore(range(30), without="stirrer", kind=Unstirred)
