"""The controller's side of the wires: reads contacts and buttons, and writes lamps and contactors."""

import asyncio
import logging
from collections.abc import Callable, Mapping

from firmware_py.controller.controller import Controller
from firmware_py.files.problems import BadInput, Problem
from firmware_py.relay.terminals import Terminal
from firmware_py.runtime.alarms import Alarms
from firmware_py.runtime.buses import Levels, Link, moved_pins
from firmware_py.runtime.contacts import Contact, Images
from firmware_py.runtime.loads import Loads
from firmware_py.runtime.watchman import Watchman
from firmware_py.runtime.workers import BusWorker, workers_for
from firmware_py.wiring.controls import controls_of
from firmware_py.wiring.model import Fitted, Wiring

log = logging.getLogger("seinhuis")

_OPEN_WITHIN = 10
_CLOSE_WITHIN = 2
_TRACK_POWER = Terminal("post", "", "track_power")


class Field:
    def __init__(self, wiring: Wiring, controller: Controller, alarms: Alarms) -> None:
        self._alarms = alarms
        self._wiring = wiring
        self._controller = controller
        self._links = {fitted: Link(fitted, wiring.permissive_pins(fitted)) for fitted in wiring.boards}
        self._workers: list[BusWorker] = []
        # A false drop may have passed for a train. Its route must then hold as long as a cancelled one.
        self._contacts = {
            terminal: Contact(wire, controller.plan.timing.cancel if terminal.kind == "section" else 0)
            for terminal, wire in (wiring.inputs | wiring.controls).items()
        }
        for terminal, each in wiring.interlocking.rack.inputs.items():
            # The first debounce is no press: a stop button or a gas button would latch at every start.
            if each.at_rest and not each.given_up and terminal in wiring.inputs:
                self._contacts[terminal].is_closed = True
        self._stations = [Contact(wire) for wire in wiring.track_power]
        self._power_in_series = [*self._stations, *filter(None, [self._contacts.get(_TRACK_POWER)])]
        self._power_relay = wiring.interlocking.rack.inputs[_TRACK_POWER].relay.index
        self._feed = Contact(wiring.heartbeat_feed) if wiring.heartbeat_feed else None
        self.watchman = Watchman(controller, alarms)
        self._reader = Images(
            each.wire for each in (*self._contacts.values(), *self._stations, self._feed) if each
        )
        self._never_unknown = {fitted: set(fitted.inputs) for fitted in wiring.boards}
        self._controls = controls_of(controller.plan)
        self._positions: dict[Terminal, bool] = {}
        self._images: dict[Fitted, Mapping[str, bool] | None] = dict.fromkeys(wiring.boards)
        self._on_pin: dict[tuple[Fitted, str], list[Terminal]] = {}
        for terminal, contact in self._contacts.items():
            for pin in filter(None, (contact.wire.front, contact.wire.back)):
                self._on_pin.setdefault((pin.board, pin.name), []).append(terminal)
        self._unsettled = set(self._contacts)
        self._reported: dict[Link, tuple[int, bool]] = dict.fromkeys(self._links.values(), (0, True))
        self._loads = Loads(wiring, controller, self._links)
        self.outputs = self._loads.stage
        self._unknown_tracks: set[Terminal] = set()
        self.inputs_confirmed = self.outputs_confirmed = False

    async def open(self, on_change: Callable[[], object]) -> None:
        """Claim every output at its off level. Raises BadInput if a board does not come up."""
        self._workers = workers_for(self._links.values(), on_change)
        for worker in self._workers:
            worker.start()
        for worker in self._workers:
            await asyncio.to_thread(worker.has_served.wait, _OPEN_WITHIN)
        if dead := [link for link in self._links.values() if link.confirmed == Levels()]:
            raise BadInput(
                Problem(link.fitted.place, f"board {link.fitted.name}: {link.fault or 'it does not answer'}")
                for link in dead
            )

    def read(self, now: int) -> list[tuple[str, ...]]:
        """Put the contacts into the controller's inputs. Returns the commands that buttons have given."""
        self.watchman.watch_the_time(now)
        self.watchman.watch_the_relays(now)
        self.outputs_confirmed = self._loads.confirm(now)
        images, due, self._unsettled = self._images, self._unsettled, set()
        for fitted, link in self._links.items():
            before, image = images[fitted], self._reader.take(fitted, link.read)
            status = link.fault_count, link.fault is None and image is not None
            if status != self._reported[link]:
                self._report_board(link, *status)
            if image is not before:
                images[fitted] = image
                self._report_unknown(fitted, image)
                for pin in moved_pins(before or {}, image or {}):
                    due.update(self._on_pin.get((fitted, pin), ()))
        for terminal in due:
            self._sample(terminal, now)
        self.inputs_confirmed = not self._unknown_tracks
        self._watch_track_power(images, now)
        if self._feed:
            self._feed.sample(images, now)
            self.watchman.watch_the_feed(self._feed.is_closed, self.outputs_confirmed, now)
        return [] if self._wiring.controls.keys().isdisjoint(due) else self._commands()

    def _sample(self, terminal: Terminal, now: int) -> None:
        contact = self._contacts[terminal]
        was_broken = contact.pair_is_broken
        contact.sample(self._images, now)
        self.watchman.watch_a_pair(terminal, contact, now)
        # What was taken for a train was none. One scan of doubt undoes a count, a bridge or a passing.
        has_just_broken = contact.pair_is_broken and not was_broken
        has_misled = has_just_broken or (
            contact.has_flickered and (terminal.kind == "sensor" or contact.is_distrusted)
        )
        if has_misled or contact.has_flickered or not contact.is_settled:
            self._unsettled.add(terminal)
        if terminal in self._wiring.inputs:
            relay = self._wiring.interlocking.rack.inputs[terminal].relay
            self._controller.inputs[relay.index] = bool(contact.is_closed)
            if (has_misled or contact.is_closed is None) and terminal.kind in ("section", "sensor"):
                self._unknown_tracks.add(terminal)
            else:
                self._unknown_tracks.discard(terminal)

    def _watch_track_power(self, images: Mapping[Fitted, Mapping[str, bool] | None], now: int) -> None:
        for contact in self._stations:
            contact.sample(images, now)
        self._controller.inputs[self._power_relay] = all(each.is_closed for each in self._power_in_series)

    def _report_unknown(self, fitted: Fitted, image: Mapping[str, bool] | None) -> None:
        if image is not None and (unknown := self._never_unknown[fitted].difference(image)):
            self._never_unknown[fitted] -= unknown
            log.warning("board %s: %s not known, and so read as off", fitted.name, ", ".join(sorted(unknown)))

    def _commands(self) -> list[tuple[str, ...]]:
        opened, closed = [], []
        for terminal in self._wiring.controls:
            control, is_closed = self._controls[terminal], self._contacts[terminal].is_closed
            before = self._positions.get(terminal, False if control.keeps_its_position else None)
            if is_closed is None:
                # A press that began while the board was away must not act when it comes back.
                if not control.opening:
                    self._positions.pop(terminal, None)
                continue
            self._positions[terminal] = is_closed
            if is_closed and before is False:
                closed.append(control.closing)
            elif before and not is_closed and control.opening:
                opened.append(control.opening)
        # A key that is thrown straight across may close one contact before the other has opened.
        still_turned = {
            self._controls[terminal].opening for terminal, is_on in self._positions.items() if is_on
        }
        return [*(command for command in opened if command not in still_turned), *closed]

    def _report_board(self, link: Link, count: int, is_sound: bool) -> None:
        name, (faults, was_sound) = link.fitted.name, self._reported[link]
        if count > faults:
            log.warning("board %s: %s", name, link.last_fault)
        elif was_sound and not is_sound and link.fault is None:
            log.warning("board %s does not answer in time", name)
        if is_sound and (count > faults or not was_sound):
            log.info("board %s is set up again", name)
        self._reported[link] = count, is_sound
        self._alarms.set(f"board {name}", None if is_sound else f"board {name} does not answer")

    def write(self, now: int) -> None:
        if self._loads.write(now) and (writers := [each for each in self._workers if each.has_news_to_write]):
            for worker in writers:
                worker.nudge()
            writers[0].give_way()

    async def close(self) -> None:
        self._loads.make_safe()
        for worker in self._workers:
            worker.end()
        for worker in self._workers:
            await asyncio.to_thread(worker.join, _CLOSE_WITHIN)
        for link in self._links.values():
            if link.confirmed not in (link.wanted, Levels()):
                log.error("board %s could not be made safe: %s", link.fitted.name, link.fault or "it hangs")
