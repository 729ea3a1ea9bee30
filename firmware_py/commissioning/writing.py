"""Writes a wiring file for a plan and a list of boards."""

import json
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence

from boards.board import Board
from firmware_py.commissioning.allocation import OUTPUTS, Need, Stock
from firmware_py.commissioning.board_list import as_node, fit
from firmware_py.files.document import Node
from firmware_py.files.problems import BadInput, Place
from firmware_py.interlocking import compile_plan
from firmware_py.plan.model import Plan
from firmware_py.relay.terminals import Output, Role, Source, Terminal
from firmware_py.wiring.controls import controls_of

_HEARTBEATS = [Terminal("heartbeat", "", channel) for channel in "ab"]
_DETECTORS = ("track_power", "earth_fault", "overlay")
"""Optional inputs that are not worked by hand."""
_LAMPS_FIRST = {"red": -3, "yellow": -2, "green": -1}
_LINE_LENGTH = 110


class Terminals:
    """All that a plan has to wire, by group."""

    def __init__(self, plan: Plan) -> None:
        rack = compile_plan(plan).rack
        self.outputs = rack.outputs
        contacts = {
            terminal: each
            for terminal, each in rack.inputs.items()
            if each.source is Source.FIELD and each.relay.coil is None
        }
        self.required = [key for table in (contacts, rack.outputs) for key in table if table[key].given_up]
        working = [terminal for terminal, each in rack.outputs.items() if each.role is not Role.INDICATES]
        found = dict.fromkeys((*contacts, *rack.outputs, *controls_of(plan)))
        self.all = sorted(found, key=lambda terminal: _LAMPS_FIRST.get(terminal.part, 0))
        self.vital = {*self.required, *working}
        rest = [terminal for terminal in self.all if terminal not in self.vital]
        self.lamps = {terminal for terminal in rest if terminal in rack.outputs}
        self.buttons = {each for each in rest if each not in self.lamps and each.part not in _DETECTORS}

    def are_hurried(self, group: Sequence[Terminal]) -> bool:
        """Heartbeats and cab codes, which a slow bus could not follow."""
        return any(each in _HEARTBEATS or (each in self.vital and each.part == "code") for each in group)


def wiring_text(
    plan: Plan,
    boards: Mapping[str, object],
    wanted: Collection[Terminal] | None = None,
    *,
    inputs: Iterable[str] | None = None,
    outputs: Iterable[str] | None = None,
) -> str:
    """A file with the heartbeats and the wanted terminals, by default the vital ones. Raises BadInput.

    `boards` are those of a wiring file. `inputs` and `outputs`, as BOARD.PIN, replace the pins that the
    drivers suggest. A required terminal that is not wanted is written as none.
    """
    terminals, place = Terminals(plan), Place("BOARD", 0)
    nodes = {name: as_node(board, place) for name, board in boards.items()}
    drivers = {name: each.board for name, each in fit(nodes).items()}
    ins = _order({name: board.suggested_inputs() for name, board in drivers.items()}, inputs)
    outs = _order({name: board.suggested_outputs() for name, board in drivers.items()}, outputs)
    taken = {pin for board in drivers.values() for pin in board.header_pins_taken()}
    offers = {
        name: {
            pin: _offer(board, nodes[name], pin, is_input=pin in ins[name], is_output=pin in outs[name])
            for pin in (*ins[name], *outs[name])
            if board.header_pin(pin) not in taken
        }
        for name, board in drivers.items()
    }
    chosen = terminals.vital if wanted is None else set(wanted)
    needs = dict.fromkeys(_HEARTBEATS, Need.FLASHING_AND_PERMITTING)
    for is_vital in (True, False):
        now = (each for each in terminals.all if each in chosen and (each in terminals.vital) == is_vital)
        needs |= {terminal: _need(terminals.outputs.get(terminal)) for terminal in now}
    stock = Stock(offers, list(needs.values()))
    if stock.spare(stock.scarcest()) < 0:
        raise BadInput.at(place, _shortage(stock))

    groups: dict[tuple[str, str, bool, bool], list[Terminal]] = defaultdict(list)
    for terminal, need in needs.items():
        groups[terminal.kind, terminal.name, need is Need.INPUT, terminal in terminals.vital].append(terminal)
    quickest = dict(sorted(outs.items(), key=lambda each: drivers[each[0]].exchange_time((), each[1])))
    pins = dict.fromkeys(terminals.required, "none")
    for group in sorted(groups.values(), key=lambda group: not terminals.are_hurried(group)):
        order = quickest if terminals.are_hurried(group) else ins if needs[group[0]] is Need.INPUT else outs
        found = stock.take([needs[terminal] for terminal in group], order)
        pins |= {terminal: ".".join(pin) for terminal, pin in zip(group, found, strict=True)}
    return _text(plan, nodes, {each: pins[each] for each in (*_HEARTBEATS, *terminals.all) if each in pins})


def _order(suggested: Mapping[str, Iterable[str]], given: Iterable[str] | None) -> dict[str, list[str]]:
    if given is None:
        return {name: list(pins) for name, pins in suggested.items()}
    parts = [pin.rpartition(".") for pin in given]
    return {name: [pin for board, _, pin in parts if board == name] for name in suggested}


def _need(output: Output | None) -> Need:
    if output is None:
        return Need.INPUT
    flashes = any(feed.rate for feed in output.feeds)
    if output.role is Role.PERMITS:
        return Need.FLASHING_AND_PERMITTING if flashes else Need.PERMITTING
    return Need.FLASHING if flashes else Need.OUTPUT


def _offer(board: Board, node: Node, pin: str, *, is_input: bool, is_output: bool) -> Need:
    offer = Need.INPUT if is_input else Need(0)
    if not is_output:
        return offer
    offer |= OUTPUTS
    typed = (defaults := node.get("outputs")) and defaults.get("active")
    active = str(typed.value).lower() if typed else board.usual_active(pin, is_input=False)
    if not board.can_flash(pin):
        offer &= ~(Need.FLASHING | Need.FLASHING_AND_PERMITTING)
    if not board.can_be_cut(pin) or board.level_after_reset(pin) == (active == "high"):
        offer &= ~(Need.PERMITTING | Need.FLASHING_AND_PERMITTING)
    return offer


def _shortage(stock: Stock) -> str:
    mix = stock.scarcest()
    short, which = -stock.spare(mix), mix & OUTPUTS
    kind = "output" if Need.INPUT not in mix else "pin" if which else "input"
    demands = [
        *(["can flash"] if not which & (Need.OUTPUT | Need.PERMITTING) else []),
        *(["are off after a reset and can be cut"] if not which & (Need.OUTPUT | Need.FLASHING) else []),
    ]
    such = f"; {stock.needed(which)} outputs must be ones that {' and '.join(demands)}"
    return (
        f"{short} {kind}{'s' * (short != 1)} short: the layout needs {stock.needed(Need.INPUT)} inputs and "
        f"{stock.needed(OUTPUTS)} outputs, heartbeats included, and the boards have "
        f"{stock.offered(~Need(0))} pins, of which {stock.offered(Need.INPUT)} can be inputs and "
        f"{stock.offered(OUTPUTS)} outputs{such if which and demands else ''}. Add a board"
    )


def _text(plan: Plan, boards: Mapping[str, Node], pins: Mapping[Terminal, str]) -> str:
    elements: dict[str, dict[str, dict[str, str]]] = defaultdict(lambda: defaultdict(dict))
    for (kind, name, part), pin in pins.items():
        elements[kind][name][part] = pin
    lines = [
        "format: 1",
        *([f"controller: {as_yaml(plan.controller)}"] if plan.controller else []),
        "boards:",
    ]
    for name, node in boards.items():
        lines += _entry("  ", name, node.plain())
    for kind, named in sorted(elements.items(), key=lambda each: ("" not in each[1], each[0])):
        if "" in named:
            lines += _entry("", kind, named[""])
        else:
            lines.append(f"{kind}s:")
            lines += [line for name, parts in named.items() for line in _entry("  ", name, parts)]
    return "\n".join(lines) + "\n"


def _entry(indent: str, key: str, values: Mapping[str, object]) -> list[str]:
    head = f"{indent}{as_yaml(key)}:"
    if len(line := f"{head} {as_yaml(values)}") <= _LINE_LENGTH:
        return [line]
    return [head, *(f"{indent}  {as_yaml(name)}: {as_yaml(value)}" for name, value in values.items())]


def as_yaml(value: object) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{as_yaml(key)}: {as_yaml(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(as_yaml, value))}]"
    text = str(value)
    return text if re.fullmatch(r"[\w/][\w./-]*", text) else json.dumps(text, ensure_ascii=False)
