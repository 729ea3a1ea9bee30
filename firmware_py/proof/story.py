"""The shortest story that a person could act out: from rest, one thing at a time, with pauses between.

ABC's own counterexample changes many inputs in each scan. So the search is made again on a narrower
model, in which a frame is one event and the scans that it takes to settle. That model only proposes:
whoever uses a story must replay it.
"""

from dataclasses import dataclass

from firmware_py.interlocking import Interlocking
from firmware_py.proof.abc import Abc
from firmware_py.proof.aig import FALSE, TRUE, Aig
from firmware_py.proof.goals import Goal
from firmware_py.proof.scan import Program, Timer, literal_of
from firmware_py.proof.trains import Trains
from firmware_py.proof.witness import Workout

_SCANS_TO_SETTLE = 3
_BETWEEN_EVENTS = 100
_MOST_EVENTS = 14


@dataclass(frozen=True)
class Move:
    """An input relay goes up or down. For the flasher's, up means that it runs."""

    relay: int
    is_up: bool


@dataclass(frozen=True)
class Pause:
    milliseconds: int


Event = Move | Pause


def shortest_story(
    interlocking: Interlocking, abc: Abc, goal: Goal, movable: list[int]
) -> list[Event] | None:
    """`movable` are the input relays that the story may use."""
    program, aig, manual = Program(interlocking.netlist.program), Aig(), interlocking.plan.manual
    rest = Trains(interlocking, manual).state_at_rest() if manual else Workout(interlocking).state
    flasher = interlocking.rack[interlocking.plan.post].CR.index
    delays = sorted({timer.delay for timer in program.timers() if timer.delay > _BETWEEN_EVENTS})
    options: list[int | Pause] = [*movable, *map(Pause, delays)]
    choice = [aig.input() for _ in range(len(options).bit_length())]
    chosen = {
        option: aig.all(*(bit ^ (~number >> place & 1) for place, bit in enumerate(choice)))
        for number, option in enumerate(options)
    }

    # A latch starts low, so each holds how its relay differs from rest.
    at_rest = rest[: program.relay_count]
    latches = [aig.latch() for _ in at_rest]
    timing = {timer: aig.latch() for timer in program.timers()}
    is_stuck = aig.latch()
    relays, running = [latch ^ level for latch, level in zip(latches, at_rest, strict=True)], dict(timing)
    inputs = [
        aig.choose(chosen.get(index, FALSE), was ^ 1, was)
        for index, was in enumerate(relays[: program.input_count])
    ]
    stuck = aig.choose(chosen.get(flasher, FALSE), is_stuck ^ 1, is_stuck)
    reached = []
    for scan in range(_SCANS_TO_SETTLE):

        def has_run_out(timer: Timer, scan: int = scan, running: dict[Timer, int] = running) -> int:
            # A timer that only starts during a pause runs out in it if it is shorter.
            pauses = (chosen[Pause(each)] for each in delays if each >= timer.delay + (scan > 0))
            return aig.all(running[timer], TRUE if timer.delay <= _BETWEEN_EVENTS else aig.any(*pauses))

        inputs[flasher] = aig.choose(stuck, relays[flasher], relays[flasher] ^ 1)
        were = relays
        relays, running = program.scan(aig, were, inputs, has_run_out)
        reached.append(literal_of(goal.network, aig, relays, were))
    for latch, relay, level in zip(latches, relays, at_rest, strict=True):
        aig.store(latch, relay ^ level)
    for timer, latch in timing.items():
        aig.store(latch, running[timer])
    aig.store(is_stuck, stuck)

    trace = abc.reach_soonest(aig, aig.any(*reached), _MOST_EVENTS)
    if trace is None:
        return None
    levels, story = [bool(level) for level in at_rest], list[Event]()
    levels[flasher] = True
    for high in trace.high_inputs:
        number = sum(1 << place for place, bit in enumerate(choice) if bit in high)
        for option in options[number : number + 1]:
            if isinstance(option, int):
                levels[option] = not levels[option]
            story.append(Move(option, levels[option]) if isinstance(option, int) else option)
    return story
