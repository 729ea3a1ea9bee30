"""A finished rack, put in the order in which one scan settles it."""

import hashlib
import json
from graphlib import CycleError, TopologicalSorter
from typing import Any

from firmware_py.files.names import Named
from firmware_py.relay.contacts import Contact, Network, Parallel, Series
from firmware_py.relay.rack import Rack, Relay, WiringFault


class Netlist:
    """Inputs come first, and every other relay after all those whose present contacts feed it.

    An *image* is one byte for each relay in this order: 1 for up and 0 for down.
    """

    def __init__(self, rack: Rack) -> None:
        rack.is_closed = True
        inputs = [each.relay for each in rack.inputs.values() if each.relay.coil is None]
        self.relays = inputs + _in_order(rack.relays, set(inputs))
        self.input_count = len(inputs)
        for index, relay in enumerate(self.relays):
            relay.index = index
        self.by_name: Named[Relay] = Named()
        for relay in rack.relays:
            # Signal 2's GGZR and signal 2G's GZR would bear one name.
            while relay.name in self.by_name:
                relay.name += "'"
            self.by_name[relay.name] = relay
        coils = [
            [plain(relay.coil), relay.pickup, relay.release]
            for relay in self.relays
            if relay.coil is not None
        ]
        self.program = json.dumps(
            {"inputs": self.input_count, "coils": coils}, separators=(",", ":")
        ).encode()
        """All that a channel is told. See `firmware_py.vital`."""
        self.digest = hashlib.sha256(self.program).digest()


def _in_order(relays: list[Relay], inputs: set[Relay]) -> list[Relay]:
    feeds: dict[Relay, list[Relay]] = {}
    for relay in relays:
        if relay.coil is not None:
            present = (contact.relay for contact in relay.coil.contacts() if not contact.is_stick)
            feeds[relay] = [feeder for feeder in present if feeder not in inputs]
        elif relay not in inputs:
            raise WiringFault(f"{relay.name} of {relay.owner} has contacts but no coil")
    try:
        return list(TopologicalSorter(feeds).static_order())
    except CycleError as cycle:
        raise WiringFault(f"these relays feed each other with no stick contact: {cycle.args[1]}") from None


def plain(network: Network) -> list[Any]:
    if isinstance(network, Contact):
        return [
            ("was-" if network.is_stick else "") + ("up" if network.is_front else "down"),
            network.relay.index,
        ]
    assert isinstance(network, Series | Parallel)
    return ["series" if isinstance(network, Series) else "parallel", *map(plain, network.parts)]
