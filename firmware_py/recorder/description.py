"""What every segment begins with: the layout, the program, and the rack that gives them words."""

import hashlib
import secrets
import zlib
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Any

from firmware_py.files.text import read_text
from firmware_py.interlocking import Interlocking
from firmware_py.recorder.frames import SIGNATURE, Kind, compact, frame
from firmware_py.relay.contacts import Contact, Network, Parallel, Series
from firmware_py.relay.rack import Rack, Relay, Words


def describe(interlocking: Interlocking, layout: Path) -> bytes:
    """It works a line at a time, so that in a thread it never holds the interpreter for long."""
    program = interlocking.netlist.program
    digest, deflater, rack = hashlib.sha256(program), zlib.compressobj(), bytearray()
    for row in _rows(interlocking):
        line = compact(row) + b"\n"
        digest.update(line)
        rack += deflater.compress(line)
    rack += deflater.flush()
    head = {
        "release": version("seinhuis"),
        "run": secrets.token_hex(8),
        "name": interlocking.plan.name,
        "netlist": digest.hexdigest(),
    }
    if controller := interlocking.plan.controller:
        head["controller"] = controller
    return b"".join(
        [
            SIGNATURE,
            frame(Kind.HEAD, compact(head)),
            frame(Kind.LAYOUT, zlib.compress(read_text(layout).encode())),
            frame(Kind.PROGRAM, zlib.compress(program)),
            frame(Kind.RACK, bytes(rack)),
        ]
    )


def _rows(interlocking: Interlocking) -> Iterator[list[Any]]:
    rack, relays = interlocking.rack, interlocking.netlist.relays
    for relay in relays:
        yield ["relay", relay.owner.kind, relay.owner.name, _function(rack, relay), relay.name, relay.purpose]
    for relay in relays:
        for level, choices in enumerate(relay.words):
            yield from (["words", relay.index, level, *_words(words)] for words in choices)
    for terminal, each in rack.inputs.items():
        yield ["input", terminal, each.relay.index, each.source.name, each.at_rest, each.given_up]
    for terminal, output in rack.outputs.items():
        feeds = [[_network(contact), rate, in_second_half] for contact, rate, in_second_half in output.feeds]
        yield ["output", terminal, output.role.name, feeds, output.given_up]
    for state in rack.states:
        words = [[word, _network(network)] for word, network in state.words]
        yield ["state", state.kind, state.name, words, state.default, state.is_summary]
    for relay in interlocking.violations:
        yield ["violation", relay.index]


def _function(rack: Rack, relay: Relay) -> str:
    """Its name on its shelf. The netlist adds primes to a name that is taken."""
    shelf, function = rack[relay.owner], relay.name.removeprefix(relay.owner.label)
    while function.endswith("'") and not (function in shelf and shelf[function] is relay):
        function = function[:-1]
    return function


def _words(words: Words) -> list[Any]:
    return [
        *(words.text, words.lead, words.subject, words.agent),
        *(int(words.weight), words.hides, words.is_last_resort),
        _network(words.only_if),
        None if words.see is None else _network(words.see),
        [timer.index for timer in words.timers],
    ]


def _network(network: Network) -> list[Any]:
    if isinstance(network, Contact):
        return ["was-" * network.is_stick + ("up" if network.is_front else "down"), network.relay.index]
    assert isinstance(network, Series | Parallel)
    return ["series" if isinstance(network, Series) else "parallel", *map(_network, network.parts)]
