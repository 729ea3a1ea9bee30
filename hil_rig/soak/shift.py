"""An operator, trains and faults, all at random, on the virtual rig."""

import random
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import TypeVar

from firmware_py.controller.commands import OPERATOR, obey
from firmware_py.controller.language import parse
from firmware_py.interlocking import compile_plan
from firmware_py.plan.load import load_plan
from firmware_py.plan.model import Buffer, Exit, Section, Signal
from firmware_py.plan.routes import ends_from
from firmware_py.relay.terminals import Terminal
from hil_rig.demo.traffic import is_free, way_in
from hil_rig.plant.commands import PLANT
from hil_rig.virtual import VirtualRig

_Thing = TypeVar("_Thing")


class Shift:
    def __init__(self, path: Path, seed: int) -> None:
        self.plan = load_plan(path)
        self.rig = VirtualRig(compile_plan(self.plan))
        self.chance = random.Random(seed)
        self.story: list[str] = []
        self.given = 0
        self.seen: Counter[tuple[str, str]] = Counter()
        self.run_over: set[Section] = set()
        self.rig.start_released()
        self.rig.states.changes()
        self.rig.on_change = lambda changes: self.seen.update((each.kind, each.state) for each in changes)

    def pick(self, things: Iterable[_Thing]) -> _Thing:
        return self.chance.choice(list(things))

    def give(self, line: str) -> None:
        words = line.split()
        self.story.append(line)
        self.given += 1
        if any(verb.name == words[0] for verb in PLANT):
            parse(PLANT, self.rig.controller.interlocking, words).act(self.rig)
        else:
            obey(self.rig.controller, parse(OPERATOR, self.rig.controller.interlocking, words))
        self.rig.scan()

    def wait(self, milliseconds: int) -> None:
        self.story.append(f"wait {milliseconds} ms")
        self.rig.run_for(milliseconds)

    def operate(self, signal: Signal | None = None) -> None:
        signal = signal or self.pick(self.plan.entrances)
        ends = [end.name for end in ends_from(signal)] or [signal.name]
        route = f"route {signal.name} {self.pick(ends)}"
        keys = []
        if self.plan.points:
            keyed = self.pick(self.rig.controller.desk.view.keys or self.plan.points.values())
            keys = [f"key {self.pick(self.plan.points)} {self.pick(['normal', 'reverse'])}"]
            keys += [f"key {keyed.name} centre"] * 3
        self.give(
            self.pick(
                [route] * 8
                + [f"{route} on-sight"] * 2
                + [f"{route} auto", f"manual {signal.name}", f"route {signal.name} {self.pick(ends)}"]
                + [f"cancel {self.pick(self.plan.signals)}"] * 3
                + keys
            )
        )

    def disturb(self) -> None:
        plan = self.plan
        section, end, signal = self.pick(plan.sections), self.pick(plan.point_ends), self.pick(plan.signals)
        taken = [name for name, each in self.plan.sections.items() if self.rig.plant.is_occupied(each)]
        lamp = f"{signal} {self.pick(['red', 'yellow'])}"
        usual = [
            f"occupy {section}",
            f"clear {self.pick(taken or [section])}",
            f"clear {self.pick(taken or [section])}",
        ]
        rare = [f"trail {end}", f"crank {end} normal", f"crank {end} reverse", f"jam {end}", f"repair {end}"]
        rare += [f"burn {lamp}", f"relamp {lamp}", "flasher off", "flasher on", "flasher on", "power off"]
        self.give(self.pick(rare if self.chance.random() < 0.2 else usual))

    def send_train(self, name: object) -> None:
        starts: list[Exit | Signal] = [
            each for each in self.plan.exits.values() if not isinstance(each, Buffer)
        ]
        # Nothing protects a train that comes in where no signal stands.
        starts = [each for each in starts if way_in(self.plan, each)[-1].signal]
        behind = {each: way_in(self.plan, each)[0].section for each in self.plan.entrances}
        start = self.pick(starts or [each for each, rear in behind.items() if rear and rear.name[0] == "W"])
        if is_free(self.rig, start):
            self.give(f"train {name} {start.name} {self.pick([15, 60, 100])} 60")

    def traffic(self, steps: int) -> None:
        plant, standing = self.rig.plant, Counter[str]()
        for _ in range(steps):
            if len(plant.trains) < 3 and self.chance.random() < 0.3:
                self.send_train(self.given)
            waiting = [train.waits_at for train in plant.trains.values() if train.waits_at]
            if plant.trains:
                self.operate(self.pick(waiting) if waiting and self.chance.random() < 0.6 else None)
            # Routes that nobody uses would keep every train out.
            for signal in [] if plant.trains else list(self.rig.controller.desk.view.routes):
                self.give(f"cancel {signal.name}")
            self.wait(self.pick([100, 500, 2000, 4000]))
            self.run_over |= plant.detectors.under_trains
            standing = Counter(
                {name: standing[name] + 1 for name, train in plant.trains.items() if not train.speed}
            )
            for name in [name for name, count in standing.items() if count > 25]:
                plant.lift_train(name)
            if plant.incidents or self.rig.controller.trip:
                break

    def recover(self) -> None:
        for command in ("power on", "track-power on", "release", "resume"):
            self.give(command)

    def assert_safe(self) -> None:
        story = "\n".join(self.story)
        assert self.rig.controller.trip is None, story
        assert self.rig.plant.incidents == [], story


class LineShift(Shift):
    def operate(self, signal: Signal | None = None) -> None:
        if signal and not signal.is_controlled:
            signal = None
        roll, line = self.chance.random(), self.pick(self.plan.lines.values())
        way = self.pick(["east", "west"])
        if roll < 0.25 and line.system == "reversible":
            self.give(self.pick([f"direction {line.name} {way}", f"switch {line.name} {way}"]))
        elif roll < 0.3:
            self.give(self.pick(["stop"] + ["resume"] * 4))
        elif roll < 0.35:
            self.give("resume")
            for section in self.plan.sections.values():
                if section.stops and not self.rig.plant.is_occupied(section):
                    self.give(f"vacant {section.name}")
        else:
            super().operate(signal)

    def disturb(self) -> None:
        plant = self.rig.plant
        section, on_or_off = self.pick(self.plan.sections), self.pick(["on", "off", "off"])
        taken = [name for name, each in self.plan.sections.items() if plant.is_occupied(each)] or [section]
        rare = ["power off", "track-power off", *(f"unseal {name}" for name in taken)]
        for road in self.plan.roads:
            name = road.crossing.name
            rare += [f"keyswitch {name} {road.track} {on_or_off}", f"hand-switch {name} {on_or_off}"]
            rare += [f"jam-booms {name} {on_or_off}"] * road.crossing.has_booms
        for name in self.plan.sidings:
            part = self.pick(["point", "derailer"])
            rare += [f"knob {name} {on_or_off}", f"overlay {name} {on_or_off}", f"restore {name} {part}"]
            rare += [f"take {name} {part}"] * (Terminal("siding", name, "magnet") in plant.wires.live)
        usual = [f"occupy {section}", f"clear {self.pick(taken)}", f"clear {self.pick(taken)}"]
        command = self.pick(rare if self.chance.random() < 0.25 else usual)
        for _ in range(1 + command.startswith("unseal")):
            self.give(command)
