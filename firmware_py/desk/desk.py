"""Carries out the operator's commands by asking the netlist for points and routes."""

from collections.abc import Collection, Mapping

from firmware_py.circuits.site import LETTER, WAY
from firmware_py.desk.answer import Refusal
from firmware_py.desk.buttons import Buttons
from firmware_py.desk.catenary import SwitchingDesk
from firmware_py.desk.integra import IntegraButtons
from firmware_py.desk.lines import check_reversal, is_set
from firmware_py.desk.manual_block import BlockInstrument
from firmware_py.desk.preparation import prepare
from firmware_py.desk.reasons import reason, why_immobile
from firmware_py.desk.recovery import Seals, check_vacant
from firmware_py.desk.restrictions import extras_of
from firmware_py.desk.shunting import Shunting
from firmware_py.desk.view import SetRoute, View
from firmware_py.interlocking import Interlocking
from firmware_py.plan.model import Element, Exit, Line, Point, Position, Section, Signal
from firmware_py.plan.schema import Heading, Mode
from firmware_py.relay.rack import Relay


class Desk:
    """A command returns a remark or None, or raises Refusal."""

    def __init__(self, interlocking: Interlocking) -> None:
        self.view = View(interlocking)
        self._post = interlocking.plan.post
        self._rack = interlocking.rack
        self._is_night = self._is_stopped = self._is_at_storing = False
        self.buttons = IntegraButtons(self) if interlocking.plan.options.desk == "integra" else Buttons(self)
        self.seals = Seals(self.view)
        self.shunting = Shunting(self.view)
        self.switching = SwitchingDesk(self.view, self.press)
        self.instrument = BlockInstrument(self.view, self.seals, self.press)
        self._presses: dict[object, Relay] = {}
        self._requests: list[Relay] = []
        self._move_buttons = {
            point: {position: self._rack[point][f"{LETTER[position]}R"] for position in Position}
            for point in interlocking.plan.points.values()
        }

    def route(
        self,
        entrance: Signal,
        exit: Signal | Exit | Line,
        mode: Mode = Mode.NORMAL,
        words: Collection[str] = (),
    ) -> str | None:
        view = self.view
        if entrance.is_manual:
            raise Refusal(
                f"{entrance} is a manual signal; throw its lever, then give signal {entrance.name} clear"
            )
        if not entrance.is_controlled:
            raise Refusal(f"{entrance} is a {entrance.options.kind} signal, and works by itself")
        if not view.up(self._post, "POSPR"):
            raise Refusal(reason(view, self._post, "POSPR"))
        remark = None
        for route, extras in extras_of(view, prepare(view, entrance, exit, mode), words).items():
            known = view.routes.setdefault(
                route.entrance, SetRoute(route, mode, view.up(route.entrance, "TTPR"))
            )
            if known.is_asked and (known.mode, known.extras) == (mode, extras):
                remark = "it was set already"
            known.mode, known.extras = mode, extras
            if not known.is_asked:
                for point, position in route.positions.items():
                    self._move(point, position)
                for end, position, _ in route.legs:
                    if position in end.requests:
                        self._move_along(end.requests[position])
        return remark

    def cancel(self, signal: Signal) -> None:
        if signal.is_manual:
            raise Refusal(f"{signal} is a manual signal; give signal {signal.name} stop")
        was_chosen = self.buttons.give_up(signal)
        if self.view.routes.pop(signal, None) is None and not was_chosen:
            raise Refusal(f"no route is set from {signal}")

    def manual(self, signal: Signal) -> None:
        known = self.view.routes.get(signal)
        if known is None or known.mode is not Mode.AUTO:
            raise Refusal(f"{signal} is not working automatically")
        known.mode = Mode.NORMAL

    def key(self, point: Point, position: Position | None) -> str | None:
        view = self.view
        if self.shunting.swallows_key(point, position):
            return f"the key of {point} is cut out for shunting, until it has been at centre"
        if position is None:
            view.keys.pop(point, None)
            return None
        view.keys[point] = position
        routes = [known.route for known in view.routes.values()]
        holder = next((each for each in routes if each.positions.get(point) is position.other), None)
        if holder or not view.is_movable(point):
            if view.is_detected(point, position):
                return None
            is_only_promised = holder and not view.is_locked_by_a_route(point)
            cause = f"{point} is held by {holder}" if is_only_promised else why_immobile(view, point)
            return f"the point does not follow: {cause}"
        self._move(point, position)
        for end in point.ends:
            self._move_along(end.requests.get(position, {}))
        return None

    def throw(self, point: Point, position: Position) -> None:
        if not point.is_local:
            raise Refusal(f"{point} has no buttons of its own; use its key")
        if not self.view.is_movable(point):
            raise Refusal(why_immobile(self.view, point))
        self._move(point, position)

    def release(self) -> None:
        if not self.view.up(self._post, "POKR"):
            raise Refusal(reason(self.view, self._post, "POSPR"))
        self.press(self._post, "POPBR")

    def direction(self, line: Line, heading: Heading) -> str | None:
        if is_set(self.view, line, heading):
            return "it was set so already"
        check_reversal(self.view, line, heading)
        self._presses[line] = self._rack[line][f"{WAY[heading]}FPB"]
        return f"{line.boundary.neighbour} is being asked" if line.boundary else None

    def stop(self) -> None:
        self._is_stopped = True

    def resume(self) -> None:
        if not self.view.up(self._post, "STPB"):
            raise Refusal("the stop button is still pressed")
        if not self._is_stopped:
            raise Refusal("there is no emergency stop")
        self._is_stopped = False
        self.press(self._post, "STRPB")

    def vacant(self, *sections: Section) -> None:
        for section in sections:
            check_vacant(self.view, section)
        for section in sections:
            self.press(section, "TVPB")

    def unseal(self, section: Section) -> str:
        if not self.seals.is_confirmed(section):
            return f"make sure that no train is in {section}, then give this again to break the seal"
        self.press(section, "TNPB")
        seconds = self.view.plan.timing.sealed_release / 1000
        return f"seal {self.seals.count} is broken; the locking comes free in {seconds:g} s"

    def acknowledge(self, *elements: Element) -> None:
        plan = self.view.plan
        buzzers = [(signal, "ANNR", "APB") for signal in plan.signals.values() if signal.announcement]
        faults = [(crossing, "XKBR", "XKPB") for crossing in plan.crossings.values()]
        sounding = [
            (element, button)
            for element, buzzer, button in (*buzzers, *faults)
            if (element in elements or not elements)
            and button in self._rack[element]
            and self.view.up(element, buzzer)
        ]
        if not sounding:
            raise Refusal("there is nothing to acknowledge")
        for element, button in sounding:
            self.press(element, button)

    def dim(self, is_night: bool) -> None:
        self._is_night = is_night

    def supply_switch(self, is_at_storing: bool) -> None:
        if "POLPR" not in self._rack[self._post]:
            raise Refusal("only an Integra desk has a supply switch")
        self._is_at_storing = is_at_storing

    def cut_gas(self) -> str:
        if "GSPB" not in self._rack[self._post]:
            raise Refusal("this layout has no gas point heating")
        self.press(self._post, "GSPB")
        return "it stays off until it is restored on the spot"

    def press(self, element: Element, function: str) -> None:
        """Close a contact for one scan."""
        self._presses[element, function] = self._rack[element][function]

    def _move(self, point: Point, position: Position) -> None:
        self._presses[point] = self._move_buttons[point][position]

    def _move_along(self, requested: Mapping[Point, Position]) -> None:
        """A request point gives way to its key, to every route and to a shunting area."""
        view = self.view
        held = [view.keys, view.wanted_by_areas(), *(known.route.positions for known in view.routes.values())]
        for point, position in requested.items():
            if view.is_movable(point) and all(each.get(point) is not position.other for each in held):
                self._move(point, position)

    def forget(self) -> None:
        """After a trip only the switches stay as they stand."""
        self.view.routes.clear()
        self.shunting.forget()
        self._presses.clear()
        self.buttons.forget()

    @property
    def is_busy(self) -> bool:
        return bool(self._presses) or any(self.shunting.moves())

    def write_requests(self, inputs: bytearray) -> None:
        """Before a scan: put the desk's contacts into the input image."""
        view, rack = self.view, self._rack
        requests = [rack[self._post].DIMLPR] if self._is_night else []
        requests += self.shunting.requests()
        for point, position in self.shunting.moves():
            self._move(point, position)
        requests += self.switching.requests()
        if self._is_stopped:
            requests.append(rack[self._post].STLPR)
        if self._is_at_storing:
            requests.append(rack[self._post].POLPR)
        requests += self.buttons.requests()
        for signal, known in list(view.routes.items()):
            if not known.is_asked:
                self._complete(signal, known)
            s = rack[signal]
            requests += [rack.inputs[s.terminal(f"ask-{word}")].relay for word in known.extras]
            if known.is_asked:
                requests += [s.GGLPR if known.mode is Mode.ON_SIGHT else s.GLPR]
                requests += [s.AUTR] if known.mode is Mode.AUTO else []
            elif signal in view.routes:
                requests.append(s.PBPR)
        # The netlist acts on a contact as it closes, so one that is still closed waits a scan.
        for key, relay in list(self._presses.items()):
            if not view.image[relay.index]:
                requests.append(self._presses.pop(key))
        for relay in self._requests:
            inputs[relay.index] = 0
        for relay in requests:
            inputs[relay.index] = 1
        self._requests = requests

    def _complete(self, signal: Signal, known: SetRoute) -> None:
        """Locking stops a motor, so the route is asked for only once its points are at rest."""
        view, positions = self.view, known.route.positions
        if any(point in self._presses for point in positions):
            return
        if not all(view.is_commanded(point, position) for point, position in positions.items()):
            del view.routes[signal]  # A lock came between the request and the scan.
            return
        locked_along = {end.point for section in known.route.sections for end in section.point_ends}
        known.is_asked = (
            all(view.is_detected(point, to) or view.is_trailed(point) for point, to in positions.items())
            and not any(view.is_running(point) or point in self._presses for point in locked_along)
            and not (view.up(signal, "GLPR") or view.up(signal, "GGLPR"))
        )

    def observe(self, image: bytes) -> None:
        """After a scan: forget the routes that a train has used or a failure has dropped."""
        view = self.view
        view.image = image
        self.shunting.observe()
        # The desk keeps a stop that the button gave, so that it outlasts a trip.
        self._is_stopped |= any(image) and not view.up(self._post, "STPB")
        for signal, known in list(view.routes.items()):
            if known.is_asked:
                has_ended = not (view.up(signal, "GZR") or view.up(signal, "GGZR"))
            else:
                before, known.two_tracks_occupied = known.two_tracks_occupied, view.up(signal, "TTPR")
                has_ended = not view.up(self._post, "POSPR") or (known.two_tracks_occupied and not before)
            if has_ended:
                del view.routes[signal]
