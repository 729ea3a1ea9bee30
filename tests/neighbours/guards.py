"""Takes one guard out of the link, to show that it matters."""

import inspect
import textwrap

from firmware_py.neighbours.links import Links
from firmware_py.neighbours.message import unseal
from firmware_py.neighbours.peer import Peer

_ADDRESSED = Peer._from_the_neighbour
_CUTS = {
    "keyed check": (unseal, "not hmac.compare_digest(check, _check(key, content))", "False"),
    "sender": (_ADDRESSED, "(message.sender,", "(terms.neighbour,"),
    "receiver": (_ADDRESSED, "message.receiver)", "terms.name)"),
    "digest": (_ADDRESSED, "message.digest != terms.digest", "False"),
    "length": (_ADDRESSED, "len(message.a) != terms.bits_heard", "False"),
    "both channels": (_ADDRESSED, "message.a != message.b.translate(_INVERTED)", "False"),
    "sequence": (Peer.receive, "message.sequence <= sequence", "False"),
    "one run at a time": (Peer.receive, "before is not None", "False"),
    "fresh handshake": (Peer.receive, "self._sent_at.clear()", "pass"),
    "own run": (Peer.receive, "own_run == self._run", "True"),
    "freshness": (Peer.receive, "self._sent_at.get(answered)", "now"),
    "lapse": (Peer._believed, "now < self._holds_until", "self._word"),
    "answer before the scan": (Peer.tell, "answers=self._answers", "answers=self._latest"),
    "new run after a reset": (Links.hear, "if is_reset:", "if False:"),
    "silence when tripped": (Links.tell, "self._vote.trip or ", ""),
}
_SOURCES = {function: textwrap.dedent(inspect.getsource(function)) for function, _, _ in _CUTS.values()}


def remove(guards, patch=setattr):
    sources = dict(_SOURCES)
    for function, guard, stand_in in map(_CUTS.get, guards):
        assert sources[function].count(guard) == 1, f"the link no longer has: {guard}"
        sources[function] = sources[function].replace(guard, stand_in)
        made = {}
        exec(sources[function], function.__globals__, made)
        patch(function, "__code__", made[function.__name__].__code__)
