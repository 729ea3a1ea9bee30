"""Makes an interlocking from a segment's description. No circuit of this release is wired."""

import hashlib
import json
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from firmware_py.files.names import Named
from firmware_py.files.problems import BadInput, Place
from firmware_py.interlocking import Interlocking
from firmware_py.plan.load import load_plan
from firmware_py.plan.model import Plan
from firmware_py.recorder.checked import text, whole
from firmware_py.relay.contacts import CLOSED, OPEN, Contact, Network, Parallel, Series
from firmware_py.relay.netlist import Netlist
from firmware_py.relay.rack import Owner, Rack, Relay, Weight, Words
from firmware_py.relay.terminals import Feed, Input, Output, Role, Source, State, Terminal

_DEEPEST = 80
_FASTEST_FLASH = 30_000
_CONTACTS = {"up": (True, False), "down": (False, False), "was-up": (True, True), "was-down": (False, True)}


@dataclass(frozen=True)
class _StandIn:
    """An owner that is not in the plan, such as a safety property."""

    kind: str
    name: str
    label: str
    place: Place


class _RecordedNetlist(Netlist):
    """The relays keep their recorded order, which sorting them again might change."""

    def __init__(self, relays: list[Relay], input_count: int, program: bytes) -> None:
        self.relays, self.input_count, self.program = relays, input_count, program
        self.by_name = Named((relay.name, relay) for relay in relays)
        self.digest = hashlib.sha256(program).digest()


def rebuild(
    name: str, layout: str, program: bytes, rows: bytes, controller: str | None = None
) -> Interlocking:
    """Checks every part, so that the program is fit for either evaluator."""
    builder = _Builder(_plan(name, layout, controller))
    for line in rows.splitlines():
        builder.add(json.loads(line))
    input_count = builder.wire(json.loads(program))
    builder.rack.is_closed = True
    netlist = _RecordedNetlist(builder.rack.relays, input_count, program)
    return Interlocking(builder.plan, builder.rack, netlist, builder.violations)


def _plan(name: str, layout: str, controller: str | None) -> Plan:
    with tempfile.TemporaryDirectory(prefix="seinhuis-") as folder:
        path = Path(folder) / "layout.yaml"
        path.write_text(layout, encoding="utf-8")
        try:
            plan = load_plan(path).part(controller, Place(str(path), 1))
        except BadInput as bad:
            first = bad.problems[0]
            raise ValueError(f"line {first.place.line} of its layout: {first.cause}") from None
    # A layout with no title is named after its file.
    plan.post.name = name
    return plan


class _Builder:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.rack = Rack()
        self.violations: list[Relay] = []
        tables = (
            *(plan.sections, plan.signals, plan.point_ends, plan.points, plan.exits),
            *(plan.crossings, plan.consents, plan.lines, plan.sidings, plan.sensors),
            *(plan.areas, plan.departure_lights, plan.neighbours),
        )
        elements = [*(each for table in tables for each in table.values()), *plan.passages, *plan.roads]
        self._owners: dict[tuple[str, str], Owner] = {(each.kind, each.name): each for each in elements}
        for each in (*plan.manual.lines.values(), *plan.manual.levers.values()) if plan.manual else ():
            self._owners[each.kind, each.name] = each
        for switch in plan.catenary.switches if plan.catenary else ():
            self._owners[switch.kind, switch.name] = switch

    def add(self, row: Any) -> None:
        match row:
            case ["relay", kind, owner, function, name, purpose]:
                shelf = self.rack[self._owner(text(kind), text(owner))]
                if text(function) in shelf:
                    raise ValueError("a relay is described twice")
                relay = shelf[text(function)]
                relay.name, relay.purpose, relay.index = text(name), text(purpose), len(self.rack.relays) - 1
            case ["words", index, level, *words]:
                relay = self._relay(index)
                (relay.when_up if level else relay.when_down)(self._words(*words))
            case ["input", terminal, index, source, at_rest, given_up]:
                self.rack.inputs[Terminal(*map(text, terminal))] = Input(
                    self._relay(index), Source[source], bool(at_rest), text(given_up) if given_up else None
                )
            case ["output", names, role, feeds, given_up]:
                terminal, fed = Terminal(*map(text, names)), tuple(self._feed(*feed) for feed in feeds)
                output = Output(Role[role], fed, text(given_up) if given_up else None)
                self.rack.outputs[terminal] = output
                self.rack[self._owner(terminal.kind, terminal.name)].outputs[terminal.part] = output
            case ["state", kind, name, words, default, is_summary]:
                networks = [(text(word), self._network(network)) for word, network in words]
                self.rack.states.append(
                    State(text(kind), text(name), networks, text(default), bool(is_summary))
                )
            case ["violation", index]:
                self.violations.append(self._relay(index))
            case _:
                raise ValueError("its rack has a row of an unknown kind")

    def wire(self, program: Any) -> int:
        """Returns the number of inputs."""
        relays = self.rack.relays
        input_count = whole(program["inputs"], len(relays) + 1)
        for relay, (network, pickup, release) in zip(relays[input_count:], program["coils"], strict=True):
            coil = self._network(network)
            if any(each.relay.index >= relay.index and not each.is_stick for each in coil.contacts()):
                raise ValueError(f"relay {relay.name} is fed by a later one")
            relay.wire(coil, relay.purpose, pickup=whole(pickup), release=whole(release))
        return input_count

    def _owner(self, kind: str, name: str) -> Owner:
        if kind == self.plan.post.kind:
            return self.plan.post
        return self._owners.get((kind, name)) or _StandIn(kind, name, name, self.plan.post.place)

    def _relay(self, index: object) -> Relay:
        return self.rack.relays[whole(index, len(self.rack.relays))]

    def _network(self, plain: Any, depth: int = 0) -> Network:
        if depth > _DEEPEST:
            raise ValueError("a network is nested too deeply")
        match plain:
            case ["series", *parts]:
                return Series(tuple(self._network(part, depth + 1) for part in parts)) if parts else CLOSED
            case ["parallel", *parts]:
                return Parallel(tuple(self._network(part, depth + 1) for part in parts)) if parts else OPEN
        return self._contact(plain)

    def _contact(self, plain: Any) -> Contact:
        match plain:
            case [str(kind), index] if kind in _CONTACTS:
                return Contact(self._relay(index), *_CONTACTS[kind])
        raise ValueError("a contact is of an unknown kind")

    def _feed(self, contact: Any, rate: object, in_second_half: object) -> Feed:
        return Feed(self._contact(contact), whole(rate, _FASTEST_FLASH), bool(in_second_half))

    def _words(self, *fields: Any) -> Words:
        said, lead, subject, agent, weight, hides, is_last_resort, only_if, see, timers = fields
        return Words(
            text=text(said),
            only_if=self._network(only_if),
            weight=Weight(weight),
            hides=bool(hides),
            is_last_resort=bool(is_last_resort),
            lead=text(lead),
            subject=text(subject),
            agent=text(agent),
            timers=[self._relay(timer) for timer in timers],
            see=None if see is None else self._network(see),
        )
