"""From the voted relays and the flasher to the level of each output."""

from collections.abc import Mapping

from firmware_py.controller.flasher import Flasher, next_edge
from firmware_py.relay.terminals import ANSWER_LAMPS, Output, Terminal

_BLINK = 200
# Comparing bytes is far cheaper than making numbers of them, so only stretches that differ are searched.
_STRIDE = 512


class OutputStage:
    """Keeps `levels` up to date, looking again only at the outputs that can have changed."""

    def __init__(self, outputs: Mapping[Terminal, Output], flasher: Flasher) -> None:
        self._outputs = outputs
        self._flasher = flasher
        self._fed_by: dict[int, list[Terminal]] = {}
        for terminal, output in outputs.items():
            for feed in output.feeds:
                self._fed_by.setdefault(feed.contact.relay.index, []).append(terminal)
        self._image: bytes | None = None
        self._flashing: dict[Terminal, int] = {}
        self._blinks: dict[Terminal, int] = {}
        self.levels = dict.fromkeys(outputs, False)

    def answer(self, accepted: bool, now: int) -> None:
        """Blink the desk's lamp for this answer to a button, if it is wired."""
        for meaning, lamp in ANSWER_LAMPS.items():
            if lamp in self._outputs:
                self._blinks[lamp] = now + _BLINK if meaning == accepted else 0

    def update(self, image: bytes, now: int) -> list[Terminal]:
        """Returns the outputs whose level has changed."""
        if self._image is None:
            touched = list(self._outputs)
        elif image is self._image:
            touched = []
        else:
            touched = [each for relay in moved(self._image, image) for each in self._fed_by.get(relay, ())]
        self._image = image
        for terminal in touched:
            rates = [feed.rate for feed in self._outputs[terminal].feeds if feed.contact.conducts(image)]
            if any(rates):
                self._flashing[terminal] = max(rates)
            else:
                self._flashing.pop(terminal, None)
        changed = []
        for terminal in (*touched, *self._flashing, *self._blinks):
            level = self._flasher.level(self._outputs[terminal], image, now)
            level |= now < self._blinks.get(terminal, now)
            if level != self.levels[terminal]:
                self.levels[terminal] = level
                changed.append(terminal)
        return changed

    def next_edge(self, now: int) -> int | None:
        return min((next_edge(rate, now) for rate in set(self._flashing.values())), default=None)


def moved(before: bytes, after: bytes) -> list[int]:
    """The relays in which two images differ."""
    if before == after:
        return []
    found = []
    for start in range(0, len(after), _STRIDE):
        if (old := before[start : start + _STRIDE]) != (new := after[start : start + _STRIDE]):
            difference, place = (int.from_bytes(old) ^ int.from_bytes(new)).to_bytes(len(new)), -1
            while (place := difference.find(1, place + 1)) >= 0:
                found.append(start + place)
    return found
