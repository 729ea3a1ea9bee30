"""Trains, an operator and restarts at random, under a carrier that does its worst."""

import random
from collections import Counter, defaultdict
from functools import cache
from pathlib import Path

import pytest

from firmware_py.files.examples import CONFIG
from firmware_py.interlocking import compile_plan
from firmware_py.plan.load import load_plan
from firmware_py.plan.routes import ends_from
from tests.neighbours.rig import JudgedRig
from tests.neighbours.threats import THREATS, Threat
from tests.rig.shift import SEEDS

SHORT_LINE = Path(__file__).with_name("short-line.yaml")
_MISHAPS = ("repeat", "drop", "insert", "reorder", "corrupt", "delay", "misaddress")
_THROUGH = (
    {"2": "Heath", "12": "Forest", "22": "East"},
    {"2": "Heath", "12": "18", "18": "Forest", "42": "East"},
)


@cache
def compiled(text, folder):
    (path := folder / "layout.yaml").write_text(text)
    return compile_plan(load_plan(path))


@pytest.fixture(scope="module")
def layouts(tmp_path_factory):
    quick = "timing: {track_pickup: 1 s, power_release: 200 ms, cancel: 2 s}\n"
    texts = {
        "short-line": SHORT_LINE.read_text().replace("cancel: 300 ms", "cancel: 2 s"),
        "three-posts": (CONFIG / "layouts" / "three-posts.yaml")
        .read_text()
        .replace("timing: {scale: 0.1}\n", quick),
    }
    folder = tmp_path_factory.mktemp("layouts")
    return lambda name: compiled(texts[name], folder)


class NoisyRig(JudgedRig):
    def __init__(self, interlocking, seed):
        self.chance, self.noise, self.mishaps = random.Random(seed), 0, Counter()
        self._history, self._under_way = defaultdict(list), []
        super().__init__(interlocking)

    def carry(self, sender, receiver, payload):
        chance, history = self.chance, self._history[sender, receiver]
        history.append(payload)
        if chance.random() >= self.noise:
            super().carry(sender, receiver, payload)
            return
        self.mishaps[mishap := chance.choice(_MISHAPS)] += 1
        damaged = bytearray(payload)
        damaged[chance.randrange(len(payload))] ^= 1 << chance.randrange(8)
        arrivals = {
            "repeat": [(0, payload), (chance.randrange(500), chance.choice(history[-20:]))],
            "drop": [],
            "insert": [(0, chance.choice([chance.choice(history), chance.randbytes(90)])), (0, payload)],
            "reorder": [(chance.randrange(100, 400), payload)],
            "corrupt": [(0, bytes(damaged))],
            "delay": [(chance.randrange(400, 5000), payload)],
            "misaddress": [(0, chance.choice(list(self._history.values()))[-1])],
        }
        self._under_way += [(self.now + late, receiver, sender, each) for late, each in arrivals[mishap]]

    def scan(self):
        for due, receiver, sender, payload in self._under_way:
            if due <= self.now:
                self.parts[receiver].inbox.append((due, sender, payload))
        self._under_way = [each for each in self._under_way if each[0] > self.now]
        super().scan()


class Day:
    def __init__(self, interlocking, seed):
        self.rig = NoisyRig(interlocking, seed)
        self.plant, self.plan, self.pick = self.rig.plant, interlocking.plan, random.Random(seed).choice
        self.owners = {name: owner for owner, part in self.plan.parts.items() for name in part.signals}
        self.run_over, self.directions, self.restarts = set(), set(), 0
        self.plant.pace = 5
        self.rig.start_released()

    def operate(self):
        trains = self.plant.trains.values()
        waiting = [each.waits_at for each in trains if each.waits_at and each.waits_at.is_controlled]
        signal = self.pick(waiting * 8 + self.plan.entrances)
        owner = self.owners[signal.name]
        line, end = self.pick(list(self.plan.parts[owner].lines)), self.pick(ends_from(signal)).name
        self.rig.give(f"direction {line} {self.pick([signal.heading] * 3 + ['east', 'west'])}", owner)
        self.rig.run_for(self.pick([0, 20, 40, 300]))
        self.rig.give(f"route {signal.name} {end}", owner)
        unused = self.pick(self.plan.entrances)
        if not any(train.speed for train in trains):
            self.rig.give(f"cancel {unused.name}", self.owners[unused.name])

    def send_train(self):
        """Only behind a signal at stop: beyond the edge, nothing keeps trains apart."""
        if not self.plant.trains:
            start, facing = self.pick([("West", "4"), ("East", "22" if "22" in self.owners else "42")])
            if not self.rig.proceeds(facing):
                self.plant.add_train("1", self.plan.exits[start], 40, 60)

    def meddle(self):
        self.rig.noise = self.pick([0, 0.1, 0.3, 0.3, 0.9])

    def hide_a_vehicle(self):
        """A threat, and then a vehicle where only the threatened messages can tell of it."""
        receiver = self.pick(list(self.plan.parts))
        part = self.plan.parts[receiver]
        sender = self.pick(list(part.neighbours.values()))
        far = self.pick([each.name for line in sender.lines for each in line.sections if each.is_far])
        self.rig.noise = 0
        threat = self.rig.meddlers[sender.name, receiver] = Threat(self.pick(list(THREATS)))
        self.rig.run_until(lambda: threat.is_ready, 500)
        for is_there in (True, False):
            self.plant.detectors.operate([self.plan.sections[far]], is_there)
            self.rig.run_for(1200 * is_there)
        self.rig.meddlers.clear()

    def restart(self):
        name = self.pick(list(self.parts))
        self.rig.give(
            f"direction {self.pick(list(self.parts[name].lines))} {self.pick(['east', 'west'])}", name
        )
        self.rig.run_for(self.pick([20, 40, 60, 80]))
        self.rig.restart(name)
        self.restarts += 1
        self.rig.run_for(100)
        self.rig.give("release", name)

    @property
    def parts(self):
        return self.plan.parts

    def work(self, steps):
        deeds = [self.operate] * 14 + [self.meddle] * 3 + [self.hide_a_vehicle] * 2 + [self.restart]
        for _ in range(steps):
            self.send_train()
            self.pick(deeds)()
            self.rig.run_for(self.pick([20, 100, 500, 1200]))
            self.run_over |= self.plant.detectors.under_trains
            if self.rig.judge.faults:
                break
        return self

    def run_a_train_through(self):
        rig = self.rig
        rig.noise = 0
        for name in list(self.plant.trains):
            self.plant.lift_train(name)
        for signal in self.plan.entrances:
            rig.give(f"cancel {signal.name}", self.owners[signal.name])
        rig.run_for(8000)
        for line in self.plan.lines:
            rig.give(f"direction {line} east", "Goor")
        rig.run_for(500)
        for signal, end in _THROUGH["42" in self.owners].items():
            answer = rig.give(f"route {signal} {end}", self.owners[signal])
            assert answer.accepted, answer
            rig.run_for(100)
        self.plant.pace = 20
        self.plant.add_train("last", self.plan.exits["West"], 40, 60)
        assert rig.run_until(lambda: not self.plant.trains, 30_000)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("layout", ["short-line", "three-posts"])
def test_no_signal_is_too_permissive_and_traffic_resumes(layouts, layout, seed):
    day = Day(layouts(layout), seed).work(120)
    assert day.rig.judge.faults == []
    assert set(day.rig.mishaps) == set(_MISHAPS)
    day.run_a_train_through()
    assert day.rig.judge.faults == []
    assert day.rig.trip is None


@pytest.mark.parametrize(
    "guard", ["lapse", *(pytest.param(each, marks=pytest.mark.long) for each in ("freshness", "keyed check"))]
)
def test_the_judge_sees_what_a_missing_guard_causes(layouts, without, guard):
    without(guard)
    assert any(Day(layouts("short-line"), seed).work(120).rig.judge.faults for seed in range(60))
