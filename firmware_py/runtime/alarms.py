"""What needs a person's attention, in words."""

from collections.abc import Iterable

from firmware_py.controller.controller import Controller
from firmware_py.controller.states import Change

_ALARMING = {
    ("crossing-fault", "on"): "crossing {} has a fault",
    ("lost-train", "on"): "a train has vanished from section {}, or skipped the next section",
    ("earth-fault", "on"): "there is an earth fault",
    (
        "gas",
        "cut",
    ): "the point heaters' gas is off; press its restore button (in a demo: restore-gas)",
    ("supply-lamp", "red-flashing"): "the supply has failed",
    ("stop", "on"): "there is an emergency stop",
}
_KINDS = {kind for kind, _ in _ALARMING}


class Alarms:
    def __init__(self, controller: Controller) -> None:
        self._controller = controller
        self._of_states: dict[tuple[str, str], str] = {}
        self._of_parts: dict[str, str] = {}

    def set(self, part: str, trouble: str | None) -> None:
        """Raise or clear the alarm of something outside the relays, such as a board or the recorder."""
        if trouble:
            self._of_parts[part] = trouble
        else:
            self._of_parts.pop(part, None)

    def follow(self, changes: Iterable[Change]) -> None:
        for kind, name, state in (change for change in changes if change.kind in _KINDS):
            if words := _ALARMING.get((kind, state)):
                self._of_states[kind, name] = words.format(name)
            else:
                self._of_states.pop((kind, name), None)

    @property
    def current(self) -> list[str]:
        """With every relay down the states all look alarming, so a trip stands in for them."""
        controller = self._controller
        of_states = self._of_states.values() if any(controller.image) else ()
        trip = [f"tripped: {controller.trip}"] if controller.trip else []
        return [*trip, *of_states, *self._of_parts.values()]
