"""An operator who presses anything at random, judged from the plant alone. `make campaign` tries more."""

from contextlib import suppress

import pytest

from firmware_py import interlocking
from firmware_py.circuits import route_levers
from firmware_py.desk.answer import Refusal
from firmware_py.files.examples import CONFIG
from firmware_py.relay.contacts import CLOSED
from tests.rig.shift import SEEDS, Shift


class BlockShift(Shift):
    """Keeps the proof's assumptions by looking at the trains and the instrument."""

    def __init__(self, name, seed):
        super().__init__(CONFIG / "layouts" / f"{name}.yaml", seed)
        self.plant, self.manual = self.rig.plant, self.plan.manual
        self.plant.pace = 10
        self.neighbours = self.plant.neighbours
        self.fullest = self.piloted = 0
        self.offered = {}
        """For each line, the lever whose signal has cleared towards it and that no train has taken."""

    def shows(self, kind, element, state):
        return self.rig.states.find([kind, element.name])[0].read() == state

    def is_empty(self, line):
        return not self.neighbours.trains_in(line)

    def is_at_rest(self, signal):
        """A train needs room to stop, where the proof's stops at once."""
        near = (each for each in self.plant.trains.values() if each.speed)
        return not any(rail.signal is signal for each in near for rail in each.rails_ahead())

    def is_used(self, lever):
        return not self.plant.detectors.under_trains.isdisjoint(lever.sections)

    def operate(self):
        lever = self.pick(self.manual.levers.values())
        line, signal = self.pick(self.manual.lines.values()), lever.signal.name
        choices = [[f"unblock {line.name}"], [f"lever {lever.name} normal"]] * 3 + [[f"block {line.name}"]]
        choices += [[f"lever {lever.name} over", f"signal {signal} clear"], [f"signal {signal} clear"]]
        choices += [
            [f"key {point.name} {to}", f"key {point.name} centre"] for point, to in lever.positions.items()
        ]
        if self.is_at_rest(lever.signal):
            choices += [[f"signal {signal} stop"]]
            if not self.is_used(lever):
                choices += [[f"unseal-route {lever.name}"] * 2]
        if self.is_empty(line) and self.chance.random() < 0.3:
            choices += [[f"unseal-window {line.name} {self.pick(line.windows)}"] * 2]
        is_under_a_train = any(
            point.sections[0] in self.plant.detectors.under_trains for point in lever.positions
        )
        for command in self.pick(choices):
            # The oldest design holds no route, so there the operator must mind the points himself.
            if self.manual.holds_routes or not (is_under_a_train and command.startswith("key")):
                self.give(command)
                self.wait(40)

    def help_a_train(self):
        """Pressing at random alone would move few trains."""
        lever = self.pick(self.manual.levers.values())
        train = next((each for each in self.plant.trains.values() if each.waits_at is lever.signal), None)
        if train is None or self.is_used(lever):
            return
        for other in lever.converging if self.chance.random() < 0.5 else ():
            self.change_the_order(other)
        self.lay(lever)
        self.note_the_signals()
        other, is_set = self.offered.get(lever.destination), all(map(self.plant.lies, lever.legs))
        if (
            other in lever.converging
            and is_set
            and all(self.shows("lever", each, "normal") for each in lever.rivals)
        ):
            self.give(f"pilot {train.name}")
            self.piloted += 1
            assert self.rig.run_until(lambda: train not in self.neighbours.trains_in(lever.origin), 60_000)
        else:
            for command in (f"lever {lever.name} over", f"signal {lever.signal.name} clear"):
                self.give(command)
                self.wait(40)

    def lay(self, lever):
        for point, to in lever.positions.items():
            self.give(f"key {point.name} {to}")
            self.rig.run_until(lambda: all(map(self.plant.lies, lever.legs)), 3100)
            self.wait(60)
            self.give(f"key {point.name} centre")

    def change_the_order(self, lever):
        """Clear a signal, and take that back before its train has moved."""
        name, signal = lever.name, lever.signal.name
        self.lay(lever)
        if not self.is_at_rest(lever.signal) or self.is_used(lever):
            return
        for command in (f"lever {name} over", f"signal {signal} clear", f"signal {signal} stop"):
            self.give(command)
            self.wait(40)
            self.note_the_signals()
        for command in (*[f"unseal-route {name}"] * 2, f"lever {name} normal"):
            self.give(command)
            self.wait(40)

    def note_the_signals(self):
        for lever in self.manual.levers.values():
            if self.shows("signal", lever.signal, "green") and not self.shows("lever", lever, "normal"):
                self.offered[lever.destination] = lever
        self.offered = {
            line: lever
            for line, lever in self.offered.items()
            if self.is_empty(line) and self.shows("block-window", line, "free")
        }

    def work_a_neighbour(self):
        line = self.pick(each for each in self.manual.lines.values() if each.has_neighbour)
        if not line.entry:
            if self.is_empty(line) and self.shows("block-window", line, "blocked"):
                self.give(f"neighbour {line.name} unblocks")
        elif line in self.neighbours.has_sent:
            self.give(f"neighbour {line.name} blocks")
        else:
            with suppress(Refusal):
                self.give(f"send {len(self.story)} {line.name}")

    def work(self, steps):
        for _ in range(steps):
            self.pick([*[self.operate] * 7, *[self.work_a_neighbour] * 2, self.help_a_train])()
            self.wait(self.pick([100, 100, 600]))
            self.note_the_signals()
            self.fullest = max(len(self.neighbours.trains_in(line)) for line in self.manual.lines.values())
            if self.fullest > 1 or self.plant.incidents or self.rig.controller.trip:
                break
        return self


@pytest.mark.parametrize("seed", [pytest.param(n, marks=[pytest.mark.long] * (n > 0)) for n in SEEDS])
@pytest.mark.parametrize("layout", ["junction", pytest.param("block-posts", marks=pytest.mark.long)])
def test_no_operator_gets_two_trains_into_one_block(layout, seed):
    shift = BlockShift(layout, seed)
    for _ in range(20):
        shift.work(200).assert_safe()
        if shift.seen["memory", "set"] > 1 and shift.seen["seals", "3"]:
            return
    pytest.fail("too few trains have passed, or too few seals were broken")


@pytest.mark.long
def test_nor_does_one_who_pilots_trains():
    shifts = [BlockShift("junction", seed).work(800) for seed in range(4)]
    for shift in shifts:
        shift.assert_safe()
    assert any(shift.piloted for shift in shifts)


@pytest.mark.parametrize("design", ["oldest", pytest.param("improved", marks=pytest.mark.long)])
def test_the_same_operator_does_so_in_an_older_design(design):
    assert any(BlockShift(f"junction-{design}", seed).work(500).fullest > 1 for seed in range(20))


@pytest.mark.long
def test_the_judge_sees_the_accident_of_a_missing_memory(monkeypatch):
    monkeypatch.setattr(route_levers, "_memory", lambda site, lever: site[lever].HSR.wire(CLOSED, "always"))
    monkeypatch.setattr(interlocking, "wire_properties", lambda plan, rack: [])
    incidents = (
        each for seed in range(20) for each in BlockShift("junction", seed).work(500).plant.incidents
    )
    assert any("are both in the block" in each for each in incidents)
