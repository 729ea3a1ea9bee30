"""Finds the route that can be set now, or the reason why none can (NX-1 to 5, 14, 17; NX course III)."""

from collections.abc import Callable, Iterator
from functools import partial

from firmware_py.desk.answer import Refusal
from firmware_py.desk.lines import check_departure, is_set
from firmware_py.desk.reasons import key_is_at, reason, why_held, why_immobile
from firmware_py.desk.restrictions import check_rules, why_released
from firmware_py.desk.view import View
from firmware_py.plan.model import Departure, Exit, Line, Passage, Point, Position, Section, Signal, Way
from firmware_py.plan.routes import Route, answers_to, ends_answering_to, routes_between, straight_route
from firmware_py.plan.schema import Mode
from firmware_py.plan.search import TooTangled

_Bar = Callable[[], str]
"""Gives its reason when called. The search steps round most bars, and never asks."""


def prepare(view: View, entrance: Signal, named: Signal | Exit | Line, mode: Mode) -> list[Route]:
    """One route, or several for through routing. Raises Refusal."""
    try:
        return _find(view, entrance, named, mode)
    except TooTangled as tangled:
        raise Refusal(tangled.problems[0].cause) from None


def _find(view: View, entrance: Signal, named: Signal | Exit | Line, mode: Mode) -> list[Route]:
    # Through a reversing loop one signal can reach both ends of a line.
    exits = ends_answering_to(entrance, named)
    exits.sort(
        key=lambda end: isinstance(end, Departure) and not is_set(view, end.block.line, end.block.heading)
    )
    preferred = next((route for exit in exits for route in routes_between(view.plan, entrance, exit)), None)
    if preferred is None:
        return _through(view, entrance, named, mode)
    exit = preferred.exit
    bars = _Bars(view, entrance, mode)
    if known := view.routes.get(entrance):
        if known.route.exit is not exit or (known.mode is Mode.ON_SIGHT) != (mode is Mode.ON_SIGHT):
            how = " on sight" if known.mode is Mode.ON_SIGHT else ""
            raise Refusal(f"{known.route} is already set{how}; cancel it first")
        route = known.route
        if known.is_asked and Mode.AUTO in (known.mode, mode):
            return [route]
    else:
        route = preferred
        if any(map(bars.against, route.ways)):
            route = next(routes_between(view.plan, entrance, exit, lambda way: not bars.against(way)), route)
    bars.check(route)
    return [route]


def _through(view: View, entrance: Signal, exit: Signal | Exit | Line, mode: Mode) -> list[Route]:
    routes: dict[Signal, Route] = {}
    ahead: Signal | Exit | None = entrance
    while isinstance(ahead, Signal) and ahead not in routes and not (routes and ahead is exit):
        route = straight_route(ahead)
        if route:
            routes[ahead] = route
        ahead = route.exit if route else None
    if ahead is None or not answers_to(ahead, exit) or not routes:
        raise Refusal(f"no route, and no straight row of routes, leads from {entrance.name} to {exit.name}")
    if mode is Mode.ON_SIGHT:
        raise Refusal("through routing is not allowed on sight")
    row = list(routes.values())
    entered: dict[Section, Route] = {}
    for route in row:
        if known := view.routes.get(route.entrance):
            raise Refusal(f"{known.route} is already set")
        _Bars(view, route.entrance, mode).check(route)
        for section in route.sections:
            if route is not row[-1] and view.is_occupied(section):
                raise Refusal(reason(view, section, "TPR"))
            if entered.setdefault(section, route) is not route:
                raise Refusal(f"{section} is in both {entered[section]} and {route}")
    return row


class _Bars:
    """What stands in the way of one request."""

    def __init__(self, view: View, entrance: Signal, mode: Mode) -> None:
        if not entrance.allows(mode):
            raise Refusal(f"{entrance} does not have the mode {mode}")
        self._view = view
        self._mode, self._on_sight = mode, mode is Mode.ON_SIGHT
        self._has_areas = bool(view.plan.areas)
        self._for_shunting = view.wanted_by_areas() if self._has_areas else {}
        # A route that passes one section twice must not be barred by its own timing self.
        self._own = set() if view.up(entrance.first, "ZPR") else set(view.lying_way(entrance))
        self._others = [known.route for signal, known in view.routes.items() if signal is not entrance]
        self._fly_shunted: set[Passage] = set()
        if self._on_sight and (partner := entrance.fly_shunt) and not view.up(partner, "GZSR"):
            known = view.routes.get(partner)
            if known and known.mode is Mode.ON_SIGHT:
                self._fly_shunted = {way.passage for way in known.route.ways}
            elif not known and not view.up(partner, "ASR"):
                self._fly_shunted = set(view.lying_way(partner))
        self._claimed: set[Point | Section] = set()
        for route in self._others:
            self._claimed.update(route.claims)
        self._known: dict[Way, _Bar | None] = {}

    def check(self, route: Route) -> None:
        """Beyond the bars, this knows causes that never make the search take another way."""
        view = self._view
        check_rules(view, route, self._mode)
        if isinstance(route.exit, Departure):
            check_departure(view, route.exit, self._on_sight)
        for way in route.ways:
            if bar := self.against(way):
                raise Refusal(bar())
        for end in (route.entrance, route.exit):
            if (
                end.consent
                and (end is route.entrance or isinstance(end, Exit))
                and not view.up(end.consent, "CR")
            ):
                raise Refusal(reason(view, end.consent, "CR"))
        if not self._on_sight and view.is_occupied(route.sections[0]):
            raise Refusal(reason(view, route.sections[0], "TPR"))
        for point, position in route.positions.items():
            needs_no_command = view.is_commanded(point, position) and (
                view.is_detected(point, position) or view.is_running(point) or view.is_trailed(point)
            )
            if not needs_no_command and not view.is_movable(point):
                raise Refusal(why_immobile(view, point))

    def against(self, way: Way) -> _Bar | None:
        """The key or the other route that bars this way."""
        if way not in self._known:
            self._known[way] = self._against(way)
        return self._known[way]

    def _against(self, way: Way) -> _Bar | None:
        for point, position in way.positions:
            if bar := self._against_point(point, position.other):
                return bar
        if (way.sidings or self._has_areas) and (released := why_released(self._view, way)):
            return partial(str, released)
        return self._set_route_in(way) or self._lock_against(way) or self._fouling(way)

    def _against_point(self, point: Point, other: Position) -> _Bar | None:
        view = self._view
        if view.keys.get(point) is other:
            return partial(key_is_at, point, other)
        if view.is_commanded(point, other) and view.is_locked_by_a_route(point):
            return partial(why_immobile, view, point)
        for route in reversed(self._others) if point in self._claimed else ():
            if route.positions.get(point) is other:
                return partial("{} is held {} by {}".format, point, other, route)
        if self._for_shunting.get(point) is other:
            return partial("{} is held {} for shunting".format, point, other)
        return None

    def _set_route_in(self, way: Way) -> _Bar | None:
        for section in (way.passage.section, *way.fouling):
            for other, route in self._ways_in(section) if section in self._claimed else ():
                only_foul_it = section not in (way.passage.section, other.passage.section)
                is_partner = other.passage is way.opposite and other.passage in self._fly_shunted
                if not only_foul_it and not is_partner:
                    return partial("{} is in {}".format, section, route)
        return None

    def _ways_in(self, section: Section) -> Iterator[tuple[Way, Route]]:
        for route in (each for each in self._others if section in each.claims):
            yield from ((way, route) for way in route.ways if section in (way.passage.section, *way.fouling))

    def _lock_against(self, way: Way) -> _Bar | None:
        view, section = self._view, way.passage.section
        for rival in way.passage.rivals:
            if (
                not view.is_held(rival)
                or rival in self._own
                or (rival is way.opposite and rival in self._fly_shunted)
            ):
                continue
            if self._holds_against_us(rival, may_pass_a_train=view.is_occupied(section)):
                return partial(why_held, view, rival, f"{section} is locked")
        return None

    def _fouling(self, way: Way) -> _Bar | None:
        view, own = self._view, way.passage.section
        for section in way.fouling:
            for passage in section.passages:
                # A train that only stands there makes the signal wait, as in any later section.
                if not view.up(passage, "ZPR") or (view.is_held(passage) and not view.is_occupied(section)):
                    return partial(why_held, view, passage, f"{section}, which fouls the route, is locked")
        for end, position in own.fouls:
            for passage in end.section.passages if view.is_commanded(end.point, position) else ():
                is_fouled = any(own in each.fouling for each in passage.ways)
                if is_fouled and self._holds_against_us(passage, may_pass_a_train=True):
                    return partial(why_held, view, passage, f"{own} fouls {end}, which is locked")
        return None

    def _holds_against_us(self, passage: Passage, may_pass_a_train: bool) -> bool:
        if self._on_sight and may_pass_a_train:
            return not self._view.up(passage, "ZPR")
        return self._view.is_held(passage)
