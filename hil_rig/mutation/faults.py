"""The mistakes that are planted: each in every copy of its circuit, as a slip in the module would be."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from firmware_py.files.names import Named
from firmware_py.interlocking import Interlocking
from firmware_py.relay.contacts import CLOSED, OPEN, Contact, Network, Parallel, Series, parallel, series
from firmware_py.relay.netlist import Netlist
from firmware_py.relay.rack import Relay

NO_DELAY = "without its delay"
_STUCK = {"stuck up": CLOSED, "stuck down": OPEN}


def circuit_of(relay: Relay) -> str:
    """The relay's name with all that belongs to one layout left out, such as `signal.ASR`."""
    function = relay.name.removeprefix(relay.owner.label).rstrip("'")
    function = re.sub(r"(YR|XWPR|XSR)\(.*\)", r"\1", re.sub(r"\.\d+$", ".lap", function))
    return f"{relay.owner.kind}.{re.sub(r'[0-9]+', 'n', function)}"


def _contacts(relay: Relay) -> Iterator[str]:
    """A name for each contact in the coil. Those that are alike are numbered."""
    seen: Counter[str] = Counter()
    for contact in relay.coil.contacts() if relay.coil is not None else ():
        whose = circuit_of(contact.relay)
        whose = whose.partition(".")[2] if contact.relay.owner.name == relay.owner.name else whose
        name = f"{whose} {'was ' * contact.is_stick}{'up' if contact.is_front else 'down'}"
        seen[name] += 1
        yield f"bridge {name}" + (f" ({seen[name]})" if seen[name] > 1 else "")


def shape_of(relay: Relay) -> frozenset[str]:
    return frozenset(_contacts(relay))


def running(interlocking: Interlocking) -> list[Interlocking]:
    return list(interlocking.parts.values()) or [interlocking]


def faults_of(interlocking: Interlocking) -> Iterator[tuple[str, Relay]]:
    """Each fault's name, with each relay that it changes."""
    for relay in (relay for each in running(interlocking) for relay in each.rack.relays):
        if relay.coil is not None and relay.owner.kind != "check":
            stuck = [name for name, coil in _STUCK.items() if coil is not relay.coil]
            for change in (*stuck, *[NO_DELAY] * bool(relay.pickup or relay.release), *_contacts(relay)):
                yield f"{circuit_of(relay)}: {change}", relay


def faulty_coil(relay: Relay, fault: str) -> Network:
    assert relay.coil is not None
    change, names = fault.partition(": ")[2], _contacts(relay)

    def bridged(network: Network) -> Network:
        if isinstance(network, Contact):
            return CLOSED if next(names) == change else network
        assert isinstance(network, Series | Parallel)
        parts = [bridged(part) for part in network.parts]
        return series(parts) if isinstance(network, Series) else parallel(parts)

    return _STUCK[change] if change in _STUCK else bridged(relay.coil)


def planted(interlocking: Interlocking, fault: str) -> Interlocking:
    """Spoils the rack that it is given."""
    if interlocking.parts:
        parts = Named((name, planted(part, fault)) for name, part in interlocking.parts.items())
        return replace(interlocking, parts=parts)
    for relay in [relay for name, relay in faults_of(interlocking) if name == fault]:
        relay.coil = faulty_coil(relay, fault)
        if not fault.partition(": ")[2].startswith("bridge"):
            relay.pickup = relay.release = 0
    return replace(interlocking, netlist=Netlist(interlocking.rack))
