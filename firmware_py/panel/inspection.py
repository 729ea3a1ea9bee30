"""What the panel tells of the element that is selected: why, its circuit, and where its routes can lead."""

import asyncio
import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import lru_cache
from typing import Any

from firmware_py.controller.language import CommandError, look_up
from firmware_py.controller.states import Gauge
from firmware_py.desk.answer import Refusal
from firmware_py.desk.preparation import prepare
from firmware_py.desk.restrictions import extras_of
from firmware_py.drawing.book import excerpt
from firmware_py.drawing.svg import to_svg
from firmware_py.panel.messages import Select
from firmware_py.panel.subject import Subject
from firmware_py.plan.catenary import Catenary
from firmware_py.plan.model import Departure, Element, Exit, Neighbour, Signal
from firmware_py.plan.routes import ends_from, straight_route
from firmware_py.plan.schema import Mode
from firmware_py.relay.rack import Relay

_ALSO_ASKED = {
    "point": ("lock", "key-lamp"),
    "line": ("line-lock",),
    "siding": ("magnet", "unlocking"),
    "group": ("group-lock", "selector"),
    "signal": ("diesel", "far-announcement"),
    "supply-lamp": ("supply-buzzer",),
}
"""Beside its own kind, as far as the element has them."""
_ONLY_IF_NOT_OFF = ("key-lamp", "diesel", "far-announcement")
_OF_THE_POST = {"switching-desk": "BVOR", "supply-lamp": "POBR", "gas": "GSR"}
_CHAIN_LINE = re.compile(r"\s*(.+?) (?:up|down)\b")
_LONGEST_ROW = 12


class Inspector:
    def __init__(self, subject: Subject) -> None:
        self._subject = subject
        self._interlocking = subject.controller.interlocking
        self.circuit = lru_cache(64)(self._circuit)

    def relay(self, kind: str, name: str) -> Relay:
        """The one that decides most about an element. Raises CommandError."""
        plan, rack = self._interlocking.plan, self._interlocking.rack
        if kind == "relay":
            relay: Relay = look_up(self._interlocking.netlist.by_name, kind, name)
            return relay
        if kind in _OF_THE_POST and _OF_THE_POST[kind] in rack[plan.post] and not name:
            return rack[plan.post][_OF_THE_POST[kind]]
        if kind == "outpost":
            return rack[plan.post].POSPR
        if kind == "boundary":
            return rack[self._neighbour_on(name)].LKR
        catenary = plan.catenary or Catenary()
        tables: dict[str, tuple[Any, str]] = {
            "signal": (plan.signals, "GHR"),
            "point": (plan.point_ends, "LSR"),
            "section": (plan.sections, "TPR"),
            "crossing": (plan.crossings, "XR"),
            "line": (plan.lines, "FLR"),
            "siding": (plan.sidings, "WLZR"),
            "area": (plan.areas, "VAR"),
            "group": (catenary.groups, "LSR"),
            "lock-section": (catenary.lock_sections, "MMR"),
        }
        table, function = look_up(tables, "kind", kind)
        element: Element = look_up(table, kind, name)
        return rack[element]["DR" if isinstance(element, Signal) and element.is_distant else function]

    def _neighbour_on(self, line: str) -> Neighbour:
        shared = {each.name: far for far in self._interlocking.plan.neighbours.values() for each in far.lines}
        neighbour: Neighbour = look_up(shared, "shared line", line)
        return neighbour

    def live_circuit(self, asked: Select) -> dict[str, Any]:
        """Raises CommandError."""
        own = self.relay(asked.kind, asked.name)
        relay = self.relay("relay", asked.relay) if asked.relay else own
        return {"circuit": self.circuit(relay), "relays": self.levels(relay)}

    def why(self, kind: str, name: str) -> list[dict[str, Any]]:
        states, answers = self._subject.states, []
        for gauge in self._gauges(kind, name):
            explanation = states.explain(gauge)
            chain = [
                [line, found[1] if (found := _CHAIN_LINE.match(line)) else ""] for line in explanation.chain
            ]
            answers.append(
                {"title": f"{gauge} is {gauge.read()}", "causes": explanation.causes, "chain": chain}
            )
        return answers

    def _gauges(self, kind: str, name: str) -> Iterator[Gauge]:
        plan, states = self._interlocking.plan, self._subject.states
        if kind in ("outpost", "boundary"):
            links = plan.neighbours if kind == "outpost" else [self._neighbour_on(name).name]
            asked = [["controller"], ["interlocking"]] * (kind == "outpost") + [
                ["link", each] for each in links
            ]
            yield from (states.find(words)[0] for words in asked)
            return
        yield states.find([kind, name])[0]
        also = [(each, name) for each in _ALSO_ASKED.get(kind, ())]
        if kind == "point":
            also[-1] = "key-lamp", plan.point_ends[name].point.name
        if kind == "signal":
            lights = (each for each in plan.departure_lights.values() if each.signal is plan.signals[name])
            also += (("departure-light", each.name) for each in lights)
        for words in also:
            with suppress(CommandError):
                gauge = states.find(words)[0]
                if gauge.kind not in _ONLY_IF_NOT_OFF or gauge.read() != "off":
                    yield gauge

    def _circuit(self, relay: Relay) -> str:
        return to_svg(excerpt(self._interlocking, [relay]), is_live=True).decode()

    def levels(self, relay: Relay) -> dict[str, int]:
        """Of the relay and of all whose contacts feed it."""
        image = self._subject.controller.image
        contacts = relay.coil.contacts() if relay.coil is not None else ()
        return {each.name: image[each.index] for each in (relay, *(contact.relay for contact in contacts))}

    async def exits(self, entrance: Signal, mode: Mode, words: Collection[str] = ()) -> list[list[str]]:
        """The kind and name of each end to which a route would be accepted now."""
        view, found = self._subject.controller.desk.view, []
        if not entrance.is_controlled or not view.up(view.plan.post, "POSPR"):
            return []
        for end in dict.fromkeys([*ends_from(entrance), *_straight_ends(entrance)]):
            # In a large station all of them together would hold up a scan.
            await asyncio.sleep(0)
            with suppress(Refusal):
                extras_of(view, prepare(view, entrance, end, mode), words)
                found.append([end.kind if isinstance(end, Signal | Departure) else "exit", end.name])
        return found


def _straight_ends(entrance: Signal) -> list[Signal | Exit]:
    ends: list[Signal | Exit] = [entrance]
    while (
        len(ends) <= _LONGEST_ROW and isinstance(last := ends[-1], Signal) and (route := straight_route(last))
    ):
        ends.append(route.exit)
    return ends[1:]
