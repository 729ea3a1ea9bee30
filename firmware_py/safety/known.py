"""What a family of properties is given."""

from dataclasses import dataclass

from firmware_py.relay.rack import Relay
from firmware_py.safety.chains import Chains
from firmware_py.safety.lines import Lines
from firmware_py.safety.locking import Holds
from firmware_py.safety.observer import Observer


@dataclass(frozen=True)
class Known:
    observer: Observer
    chains: Chains
    holds: Holds
    lines: Lines
    released: Relay
    """Up once the release after a start or a supply failure has run out."""
