"""Sorts a layout's circuits into chapters, one for each element."""

import re
from dataclasses import dataclass, field

from firmware_py.drawing.circuit import Circuit, output_circuit, relay_circuits
from firmware_py.interlocking import Interlocking
from firmware_py.plan.model import Passage, PointEnd, Road
from firmware_py.relay.rack import Owner

CHECK = "check"
_KINDS = ["post", "signal", "point", "section", "sensor", "line", "lever", "siding", "crossing"]


@dataclass
class Chapter:
    kind: str
    name: str
    circuits: list[Circuit] = field(default_factory=list)

    @property
    def title(self) -> str:
        return f"{self.kind.capitalize()} {self.name}"


def chapters_of(interlocking: Interlocking, with_checks: bool) -> list[Chapter]:
    """Each follows the current: inputs, then relays in the order of the scan, then outputs."""
    chapters: dict[tuple[str, str], Chapter] = {}

    def enter(kind: str, name: str, circuit: Circuit) -> None:
        chapters.setdefault((kind, name), Chapter(kind, name)).circuits.append(circuit)

    rack, plan = interlocking.rack, interlocking.plan
    circuits = relay_circuits(rack)
    for relay in interlocking.netlist.relays:
        if with_checks or relay.owner.kind != CHECK:
            enter(*_home(relay.owner), circuits[relay])
    owners: dict[tuple[str, str], Owner] = {(r.owner.kind, r.owner.name): r.owner for r in rack.relays}
    owners[plan.post.kind, ""] = plan.post
    for terminal, output in rack.outputs.items():
        key = terminal.kind, terminal.name
        if owner := owners.get(key):
            enter(*_home(owner), output_circuit(terminal, output, owner.place))
        else:
            enter(*key, output_circuit(terminal, output, None))
    return sorted(chapters.values(), key=_order)


def _home(owner: Owner) -> tuple[str, str]:
    """A part of an element is filed with the whole."""
    match owner:
        case Passage():
            owner = owner.section
        case PointEnd():
            owner = owner.point
        case Road():
            owner = owner.crossing
    return owner.kind, owner.name


def _order(chapter: Chapter) -> tuple[bool, int, str, str]:
    rank = _KINDS.index(chapter.kind) if chapter.kind in _KINDS else len(_KINDS)
    # Padded, so that signal 4 comes before signal 10.
    name = re.sub(r"\d+", lambda number: number[0].zfill(12), chapter.name.casefold())
    return chapter.kind == CHECK, rank, chapter.kind, name
