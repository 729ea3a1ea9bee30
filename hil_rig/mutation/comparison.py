"""Proves that a mutant can only restrict, by running it beside the original on the same inputs."""

import json
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import combinations

from firmware_py.interlocking import Interlocking
from firmware_py.proof.abc import Abc
from firmware_py.proof.goals import Goal
from firmware_py.proof.model import Model, ordered
from firmware_py.proof.scan import Program, with_numbers
from firmware_py.proof.search import Reached, Search, quiet_inputs
from firmware_py.relay.contacts import OPEN, Contact, Network, parallel
from firmware_py.relay.rack import Relay
from firmware_py.relay.terminals import Role, Terminal

_Fed = Callable[[Terminal], dict[int, Network]]
"""An output's feeds by their rate, which is 0 for steady."""

_CODES_FROM_THE_BEST = (75, 96, 120, 180, 220)
_GREEN_FLASHING = 4


def more_permissive_run(original: Interlocking, mutant: Interlocking, abc: Abc) -> Reached | None:
    """A run in which the mutant permits what the original does not, or None if there is proved to be none."""
    first, second = (json.loads(each.netlist.program) for each in (original, mutant))

    def moved(index: int) -> int:
        return index if index < first["inputs"] else index + len(first["coils"])

    coils = first["coils"] + [[with_numbers(network, moved), *delays] for network, *delays in second["coils"]]
    both = json.dumps({"inputs": first["inputs"], "coils": coils}).encode()
    program = Program(both)
    counterpart = {
        relay.index: moved(mutant.netlist.by_name[relay.name].index) for relay in original.netlist.relays
    }
    timers = set(program.timers())
    pairs = [
        pair
        for timer in program.timers()
        if (other := replace(timer, relay=counterpart.get(timer.relay, -1))) in timers
        for pair in ordered(timer, other)
    ]
    goals = list(_goals(original, _fed(original, lambda index: index), _fed(mutant, moved)))
    for terminal, relay in original.rack.told.items():
        if terminal.part.startswith("wants"):
            continue  # A request, like the desk's, permits nothing.
        sound, faulty = relay.up, _moved(mutant.rack.told[terminal].up, moved)
        # In the handshake a statement that is not made has a meaning too.
        is_handshake = terminal.part.startswith(("propose", "echo", "runs"))
        more = faulty & ~sound | (sound & ~faulty if is_handshake else OPEN)
        goals.append(Goal(f"{terminal} is told wrongly", original.plan.post.place, more, "more"))
    return Search(abc, Model(program, pairs), both, quiet_inputs(original)).find(goals)


def _moved(contact: Contact, index_in_both: Callable[[int], int]) -> Contact:
    # A copy would keep the original's own contacts, and `~` would lead back to those.
    relay = Relay(contact.relay.owner, "")
    relay.index = index_in_both(contact.relay.index)
    return relay.up if contact.is_front else relay.down


def _fed(interlocking: Interlocking, index_in_both: Callable[[int], int]) -> _Fed:
    def fed(terminal: Terminal) -> dict[int, Network]:
        output = interlocking.rack.outputs.get(terminal)
        by_rate: dict[int, Network] = {}
        for feed in output.feeds if output else ():
            by_rate[feed.rate] = by_rate.get(feed.rate, OPEN) | _moved(feed.contact, index_in_both)
        return by_rate

    return fed


def _goals(interlocking: Interlocking, original: _Fed, mutant: _Fed) -> Iterator[Goal]:
    for terminal, output in interlocking.rack.outputs.items():
        # A number or a second yellow is less than steady green.
        is_less = terminal.part.startswith(("number", "second"))
        better = original(terminal._replace(part="green")).get(0, OPEN) if is_less else OPEN
        sound, faulty = (_permissions(terminal, output.role, fed) for fed in (original, mutant))
        for before, after in zip(sound, faulty, strict=True):
            network = after & ~(before | better)
            yield Goal(f"{terminal} permits more", interlocking.plan.post.place, network, "more")


def _permissions(terminal: Terminal, role: Role, fed: _Fed) -> list[Network]:
    """What an output can allow. Aspects and codes are ladders, so that a lower one is not counted as new."""
    feeds, green = fed(terminal), fed(terminal._replace(part="green"))
    is_on, is_steady, is_green = parallel(feeds.values()), feeds.get(0, OPEN), parallel(green.values())
    if role is Role.PROTECTS:
        return [~is_on]
    if role is Role.INDICATES:
        # These show what points and lines may do, before they do it.
        return {"lock_lamp": [~is_on], "east_lamp": [is_on], "west_lamp": [is_on]}.get(terminal.part, [])
    match terminal.part.split("_"):
        case ["yellow"]:
            return [is_on | is_green, is_steady | is_green]
        case ["green"]:
            return [is_on, is_steady]
        case ["number", tens] if int(tens) < _GREEN_FLASHING:
            return [is_on, is_green & ~is_on]
        case ["code"]:
            codes = [feeds[rate] for rate in sorted(feeds, key=_CODES_FROM_THE_BEST.index)]
            # Two codes at once could be read as any.
            mixed = parallel(one & other for one, other in combinations(codes, 2))
            return [mixed, *(parallel(codes[: place + 1]) for place in range(len(codes)))]
    return [is_on]
