"""A journey under way, with its judge; and the record of one without a fault."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from firmware_py.interlocking import Interlocking
from hil_rig.faults.fault import Fault
from hil_rig.faults.journey import Crew, Journey
from hil_rig.faults.judge import Judge
from hil_rig.faults.outlook import Outlook, outlook
from hil_rig.faults.world import BEAT, World

_LONGEST_JOURNEY = 600_000


class Run:
    def __init__(self, journey: Journey, interlocking: Interlocking) -> None:
        self.world = World(interlocking)
        self.world.start_released()
        self.judge = Judge(self.world.plant)
        self.crew = Crew(journey, self.world, self.judge)
        for _ in range(5):
            self.world.run_for(BEAT)
            self.judge.look()
        self.began = self.world.now
        self.alarms: list[str] = []
        self.wary_until = 0
        """Until then it looks closely, as it does while a hazard lasts."""
        self.listen()

    @property
    def beat(self) -> int:
        return (self.world.now - self.began) // BEAT

    def go_on(self) -> None:
        """For one beat."""
        world, judge = self.world, self.judge
        end = world.now + BEAT
        self.crew.act()
        while world.now < end:
            is_wary = world.now < self.wary_until
            world.pace = 20 if judge.open else 50 if is_wary else BEAT
            world.step()
            judge.look()
            if is_wary:
                self.listen()

    def listen(self) -> None:
        self.alarms = self.alarms or [alarm for each in self.world.cabinets.values() for alarm in each.alarms]

    def fingerprint(self) -> object:
        """Two runs that agree in this go on alike."""
        world = self.world
        images = [each.controller.image for each in world.cabinets.values()]
        trains = [
            (each.rails[-1], round(each.head), round(each.speed)) for each in world.plant.trains.values()
        ]
        return self.crew.taken, images, trains, dict(world.plant.contacts), set(world.plant.wires.live)


class Unsound(Exception):
    """A journey goes wrong with no fault."""


@dataclass
class Record:
    """One entry for each beat."""

    outlooks: list[Outlook] = field(default_factory=list)
    fingerprints: list[object] = field(default_factory=list)
    speeds: list[dict[str, float]] = field(default_factory=list)
    steps_taken: list[int] = field(default_factory=list)
    bites: dict[str, list[bool]] = field(default_factory=dict)
    moments: list[int] = field(default_factory=list)
    """The beats just before and just after each event."""


def record(run: Run, faults: Iterable[Fault]) -> Record:
    made, moments = Record(), set()
    before: object = None
    watched = [(made.bites.setdefault(str(fault), []), fault.bites) for fault in faults if fault.bites]
    while not run.crew.is_done:
        made.outlooks.append(outlook(run.world, run.judge))
        made.fingerprints.append(run.fingerprint())
        made.speeds.append({name: train.speed for name, train in run.world.plant.trains.items()})
        made.steps_taken.append(run.crew.taken)
        for beats, bites in watched:
            beats.append(bites(run.judge))
        if (scene := (made.outlooks[-1], run.judge.authorities.changes, run.crew.taken)) != before:
            before = scene
            moments |= {max(0, run.beat - 1), run.beat}
        run.go_on()
        run.listen()
        troubles = [*filter(None, [run.judge.wrong_side]), *run.crew.refusals, *run.alarms]
        if troubles or run.beat * BEAT > _LONGEST_JOURNEY:
            cause = troubles[0] if troubles else "it does not end"
            raise Unsound(f"at {run.beat * BEAT / 1000:g} s, in step {run.crew.taken + 1}: {cause}")
    made.moments = sorted(moments)
    return made
