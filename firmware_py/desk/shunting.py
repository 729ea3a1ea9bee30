"""The desk's part in releasing areas and hand points (station rules 7 and 9 to 11)."""

from collections.abc import Iterator

from firmware_py.desk.answer import Refusal
from firmware_py.desk.reasons import key_is_at, reason
from firmware_py.desk.view import View
from firmware_py.plan.model import Point, Position, Siding
from firmware_py.plan.station import Area
from firmware_py.relay.rack import Relay


class Shunting:
    def __init__(self, view: View) -> None:
        self._view = view
        self._areas = list(view.plan.areas.values())
        self._shared = {point for area in self._areas for point in area.yields_to}
        self._asked: dict[Area | Siding, tuple[Relay, Relay]] = {}
        """The desk's contact, and the relay that shows that the netlist has taken it."""
        self._dead_keys: set[Point] = set()

    def offer(self, area: Area) -> str | None:
        view = self._view
        if area in self._asked:
            return "it was offered already"
        if key := self._key_against(area):
            raise Refusal(key)
        for route in (known.route for known in view.routes.values() if not known.is_asked):
            is_against = any(route.positions.get(point) is to.other for point, to in area.points.items())
            if is_against or not set(route.sections).isdisjoint(area.sections):
                raise Refusal(f"{area} is held by {route}")
        if not view.up(area, "VAR"):
            raise Refusal(reason(view, area, "VAR"))
        self._asked[area] = view.rack[area].VGPB, view.rack[area].VGR
        return None

    def withdraw(self, area: Area) -> None:
        if self._asked.pop(area, None) is None:
            raise Refusal(f"{area} is not offered")

    def unlock(self, siding: Siding) -> str | None:
        view, shelf = self._view, self._view.rack[siding]
        if "HZR" not in shelf:
            by = "its knob" if siding.end.section.line else "its shunting area"
            raise Refusal(f"{siding} is released by {by}, and not from the desk")
        if siding in self._asked:
            return "it was released already"
        for route in (known.route for known in view.routes.values()):
            if any(siding in way.sidings for way in route.ways):
                raise Refusal(f"{siding} is held by {route}")
        if not view.up(siding, "HFR"):
            raise Refusal(reason(view, siding, "HFR"))
        self._asked[siding] = shelf.HZPB, shelf.HZR
        return None

    def lock(self, siding: Siding) -> None:
        if self._asked.pop(siding, None) is None:
            raise Refusal(f"{siding} is not released")

    def swallows_key(self, point: Point, position: Position | None) -> bool:
        """Whether the key is cut out. Turned meanwhile, it stays so until it has been at centre."""
        if position is None:
            self._dead_keys.discard(point)
        elif point in self._shared and self._view.up(point, "WSKR"):
            self._dead_keys.add(point)
        return point in self._dead_keys

    def _key_against(self, area: Area) -> str | None:
        for point, wanted in (area.points | area.taken).items():
            position = self._view.keys.get(point)
            if position and (position is not wanted or point in self._shared):
                return key_is_at(point, position)
        return None

    def moves(self) -> Iterator[tuple[Point, Position]]:
        """The points that an area wants, that have no command for it yet, and that can take one."""
        view = self._view
        for point, position in view.wanted_by_areas().items() if self._areas else ():
            if not view.is_commanded(point, position) and view.is_movable(point):
                yield point, position

    def requests(self) -> list[Relay]:
        if not (self._areas or self._asked):
            return []
        rack = self._view.rack
        keyed = (rack[area].VKPB for area in self._areas if self._key_against(area))
        return [
            *(ask for ask, _ in self._asked.values()),
            *keyed,
            *(rack[each].WSPB for each in self._dead_keys),
        ]

    def observe(self) -> None:
        """A request that the netlist did not take at once is not kept for later."""
        image = self._view.image
        for each, (ask, taken) in list(self._asked.items()):
            if image[ask.index] and not image[taken.index]:
                del self._asked[each]

    def forget(self) -> None:
        self._asked.clear()
