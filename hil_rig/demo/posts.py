"""The people at the neighbouring posts under Blokstelsel III, who offer, send and take trains."""

import json
from collections import Counter
from collections.abc import Callable
from itertools import count

from firmware_py.plan.manual import Lever, ManualBlock, ManualLine
from firmware_py.plan.model import Signal
from firmware_py.plan.schema import Heading
from hil_rig.plant.plant import Plant
from hil_rig.plant.rig import Rig
from hil_rig.plant.train import Train

_MOST_TRAINS = 3


class Posts:
    """They go by their own windows and by what they see, and never make a mistake."""

    def __init__(self, rig: Rig, manual: ManualBlock, say: Callable[[str], object]) -> None:
        self._rig, self._plant, self._say = rig, rig.plant, say
        self._before = {line.signal: line for line in manual.lines.values() if line.signal}
        self.entries = [line for line in manual.lines.values() if line.entry]
        self._offered: dict[ManualLine, str] = {}
        self._bookings: dict[str, dict[ManualLine, Lever]] = {}
        """For each train in the order of their offers, its lever at each signal."""
        self._names = map(str, count(1))
        self.booked: Counter[Lever] = Counter()

    @property
    def is_quiet(self) -> bool:
        return not self._offered and not self._plant.trains

    def offer(self) -> bool:
        """One more train, on the line whose levers have had the fewest. Returns whether there was room."""
        waiting = [line for line in self.entries if line not in self._offered]
        if not waiting or len(self._offered) + len(self._plant.trains) >= _MOST_TRAINS:
            return False
        waiting.sort(key=lambda line: bool(self._plant.neighbours.trains_in(line)))
        self._offer(min(waiting, key=lambda line: min(self.booked[lever] for lever in line.levers_out)))
        return True

    def _offer(self, line: ManualLine) -> None:
        self._offered[line] = next(name for name in self._names if name not in self._plant.trains)
        self._say(self._offer_on(line))

    def step(self) -> None:
        neighbours, view = self._plant.neighbours, self._rig.controller.desk.view
        known = {*self._offered.values(), *(train.name for train in self._plant.trains.values())}
        self._bookings = {name: levers for name, levers in self._bookings.items() if name in known}
        # A post that is out of service would not hear their current.
        if self._rig.controller.trip or not view.up(view.plan.post, "POSPR"):
            return
        for line in self.entries:
            self._work_in_rear(line)
        for lever in self.bound():
            to, is_accepted = lever.destination, view.up(lever.origin, "OSR")
            if is_accepted and to in neighbours.free and not neighbours.trains_in(to):
                neighbours.work(to)
                self._say(f"the post ahead unblocks {to.name}")

    def _work_in_rear(self, line: ManualLine) -> None:
        neighbours = self._plant.neighbours
        if line in neighbours.has_sent:
            if all(map(_is_wholly_in, neighbours.trains_in(line))):
                neighbours.work(line)
                self._say(f"the post in rear blocks {line.name} behind its train")
        elif line in neighbours.free and line not in self._offered:
            self._offer(line)
        elif line in neighbours.free:
            name = self._offered.pop(line)
            # Somebody may have given a train of their own this name meanwhile.
            if name not in self._plant.trains:
                neighbours.send(line, name)
                self._say(f"the post in rear sends train {name} on {line.name}")

    def bound(self) -> list[Lever]:
        """What the first train to come to each signal needs there, the longest awaited first."""
        up, first = self._rig.controller.desk.view.up, dict[ManualLine, str]()
        for train in self._plant.trains.values():
            if signal := _next_signal(train):
                first.setdefault(self._before[signal], train.name)
        # An unblocking that a piloted train has used admits no other, though its window stays blocked.
        for line, name in list(first.items()):
            if (to := self._lever(name, line).destination).signal and (up(to, "BVR") or not up(to, "OSR")):
                first.setdefault(to, name)
        for line, name in self._offered.items():
            if line in self._plant.neighbours.free or not up(line, "OSR"):
                first.setdefault(line, name)
        levers = [(name, self._lever(name, line)) for line, name in first.items()]
        return [lever for _, lever in sorted(levers, key=lambda each: list(self._bookings).index(each[0]))]

    def _lever(self, name: str, line: ManualLine) -> Lever:
        booking = self._bookings.setdefault(name, {})
        if line not in booking:
            booking[line] = min(line.levers_out, key=lambda lever: self.booked[lever])
            self.booked[booking[line]] += 1
        return booking[line]

    def offers(self) -> list[str]:
        return [self._offer_on(line) for line in self._offered]

    def _offer_on(self, line: ManualLine) -> str:
        name = self._offered[line]
        return f"train {name} is offered on {line.name}, for {self._lever(name, line).destination.name}"


def _is_wholly_in(train: Train) -> bool:
    return sum(end - start for _, start, end in train.spans()) >= train.length - 1 and all(
        rail.section for rail, _, _ in train.spans()
    )


def _next_signal(train: Train) -> Signal | None:
    return next((rail.signal for rail in train.rails_ahead() if rail.signal), None)


def sightings(plant: Plant) -> str:
    """Where each train is, for the panel's sightings.js."""

    def spans(train: Train) -> list[list[float]]:
        found = []
        for rail, start, end in (span for span in train.spans() if span[0].section and span[0].length):
            shares = (each / rail.length for each in (end, start))
            from_the_west = (each if rail.heading is Heading.EAST else 1 - each for each in shares)
            found.append([plant.plan.rails.index(rail) // 2, *(round(each, 3) for each in from_the_west)])
        return found

    return json.dumps(
        [
            {
                "name": train.name,
                "signal": (ahead := _next_signal(train)) and ahead.name,
                "spans": spans(train),
            }
            for train in plant.trains.values()
        ]
    )
