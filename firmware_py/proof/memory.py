"""Remembers the outcome of proofs, under the digest of the netlist, its properties and the prover."""

import hashlib
import os
from pathlib import Path
from typing import Literal

from firmware_py.interlocking import Interlocking

Verdict = Literal["proved", "failed"]

_PROVER = Path(__file__).parent


def _file(interlocking: Interlocking) -> Path:
    """The properties are relays of the netlist, so its digest covers them; which relays they are is added."""
    violations = [relay.index for relay in interlocking.violations]
    outputs = [
        (terminal, [(feed.contact.relay.index, feed.contact.is_front, feed.rate) for feed in output.feeds])
        for terminal, output in interlocking.rack.outputs.items()
    ]
    digest = hashlib.sha256(interlocking.netlist.digest + ascii((violations, outputs)).encode())
    # A prover that has been mended, or that assumes other things, must not believe older results.
    for module in sorted(_PROVER.glob("*.py")):
        digest.update(module.read_bytes())
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    return cache / "seinhuis" / "proofs" / digest.hexdigest()


def recall(interlocking: Interlocking) -> Verdict | None:
    try:
        stored = _file(interlocking).read_bytes()
    except OSError:
        return None
    return "proved" if stored == b"proved\n" else "failed" if stored == b"failed\n" else None


def remember(interlocking: Interlocking, verdict: Verdict) -> None:
    """Raises OSError."""
    file = _file(interlocking)
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_bytes(f"{verdict}\n".encode())
