"""The seven threats of EN 50159, each bent on making a controller go on believing an old word."""

import json

from firmware_py.neighbours.message import Message

THREATS = {
    "repetition": ["sequence", "freshness"],
    "deletion": ["lapse"],
    "insertion": ["keyed check"],
    "reordering": ["sequence", "freshness"],
    "corruption": ["keyed check"],
    "delay": ["freshness"],
    "masquerade": ["keyed check"],
}
"""Each with the guards without which it succeeds."""
_KEPT_BACK, _SLOWER = 3, 5


def content(payload):
    return json.loads(payload.partition(b" ")[2])


def altered(payload, key=None, **changes):
    """With its old check, or sealed anew with this key."""
    sealed = Message.model_validate_json(json.dumps(content(payload) | changes)).sealed(key or b"")
    return sealed if key else payload.partition(b" ")[0] + b" " + sealed.partition(b" ")[2]


class Threat:
    """Called with each message of one sender to one receiver. Gives what arrives instead.

    It first keeps a few back, too few to be missed. Once it `is_ready`, the true state should change.
    """

    def __init__(self, name):
        self._strike = getattr(self, f"_{name}")
        self._kept = []
        self.struck = 0

    @property
    def is_ready(self):
        return len(self._kept) >= _KEPT_BACK

    def __call__(self, payload):
        is_ready = self.is_ready
        self._kept.append(payload)
        self.struck += is_ready
        return self._strike(payload) if is_ready else []

    @property
    def _old_word(self):
        return {channel: content(self._kept[0])[channel] for channel in "ab"}

    def _slowly(self, payloads):
        turn, place = divmod(self.struck - 1, _SLOWER)
        return [] if place else [payloads[turn]]

    def _repetition(self, payload):
        return [self._kept[_KEPT_BACK - 1]]

    def _deletion(self, payload):
        return []

    def _insertion(self, payload):
        ahead = altered(payload, sequence=content(payload)["sequence"] + 1, **self._old_word)
        return [ahead, payload, b"", b"\xff\x00 {", payload[:-20]]

    def _reordering(self, payload):
        return self._slowly(self._kept[_KEPT_BACK - 1 :: -1] + self._kept[_KEPT_BACK:])

    def _corruption(self, payload):
        return [altered(payload, **self._old_word)]

    def _delay(self, payload):
        return self._slowly(self._kept)

    def _masquerade(self, payload):
        return [altered(payload, key=b"the key of another railway", **self._old_word)]
