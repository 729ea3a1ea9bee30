"""The track plan as coloured text: two lines for each track, with the two ends of a point in one column."""

from collections.abc import Collection, Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from firmware_py.controller.controller import Controller
from firmware_py.controller.states import States
from firmware_py.plan.model import Plan, Rail, Section, Spot
from firmware_py.plan.schema import Heading

Styled = list[tuple[str, str]]
_Key = tuple[object, ...]
_MOST_POINTS = 12


class Diagram:
    def __init__(self, controller: Controller, states: States) -> None:
        self._controller = controller
        self._states = states
        self._plan = controller.plan
        try:
            self._columns = _columns(self._plan, align_twins=True)
        except CycleError:  # A track that returns to its own point.
            self._columns = _columns(self._plan, align_twins=False)

    def draw(self, now: int, under_trains: Collection[Rail] = ()) -> Styled:
        """Trains are drawn by `under_trains` only where no track circuit shows them."""
        text: Styled = []
        for track, columns in zip(self._plan.tracks, self._columns, strict=True):
            names = ""
            line: Styled = [("", " " * columns[0])]
            for index, (spot, column) in enumerate(zip(track, columns, strict=True)):
                names = names.ljust(column) + spot.name
                style, symbol = self._symbol(spot, index in (0, len(track) - 1), now)
                line.append((style, symbol))
                if index + 1 < len(track):
                    line.append(
                        self._rail(
                            spot.section or track[index + 1].section,
                            columns[index + 1] - column - len(symbol),
                            any(each in under_trains or each.reversed in under_trains for each in spot.rails),
                        )
                    )
            text += [("class:name", names + "\n"), *line, ("", "\n")]
        return text

    def _state(self, kind: str, name: str) -> str:
        return self._states.find([kind, name])[0].read()

    def _rail(self, section: Section | None, width: int, has_train: bool) -> tuple[str, str]:
        view = self._controller.desk.view
        if section and not section.is_detected:
            return ("class:yellow", "▒" * width) if has_train else ("", "┄" * width)
        if section and view.is_occupied(section):
            return "class:occupied", "█" * width
        if section and any(map(view.is_held, section.passages)):
            return "class:route", "═" * width
        return "", "─" * width

    def _symbol(self, spot: Spot, is_at_end: bool, now: int) -> tuple[str, str]:
        flasher = self._controller.flasher
        match spot.kind:
            case "signal":
                aspect = self._state("signal", spot.name)
                colour = aspect.partition("-")[0]
                is_dark = colour == "dark" or ("flashing" in aspect and not flasher.is_on(75, now))
                letter = "·" if is_dark else colour[0].upper()
                faces_east = self._plan.signals[spot.name].options.facing is Heading.EAST
                return f"class:{colour}", f"{letter}>" if faces_east else f"<{letter}"
            case "point" if spot.name in self._plan.sidings:
                is_locked = self._state("siding", spot.name) == "locked"
                return ("bold", "○" if is_at_end else "●") if is_locked else ("class:yellow", "?")
            case "point":
                state = self._state("point", spot.name)
                lies_here = state == ("reverse" if is_at_end else "normal")
                return ("class:yellow", "?") if state == "lost" else ("bold", "●" if lies_here else "○")
            case "derailer":
                state = self._state("point", spot.name)
                return (
                    ("class:yellow", "?") if state == "lost" else ("bold", "▲" if state == "normal" else "_")
                )
            case "section" if spot.section and _begins_a_part(spot.section):
                return "class:name", "║"
            case "limit":
                return "", "¦"
            case "crossing":
                if self._state("crossing", spot.name) == "open":
                    return "", "╫"
                return "class:red", "X" if flasher.is_on(45, now) else "x"
        return "", {"section": "┼", "diamond": "╳", "buffer": "▌", "exit": "…", "join": "↔"}[spot.kind]  # noqa: RUF001

    def _lie(self, point: str) -> str:
        state, is_running = self._state("point", point), self._state("motor", point) != "off"
        return "moving" if is_running and state == "lost" else state

    def summary(self) -> Iterator[str]:
        """What the picture shows only by colour, in words."""
        plan = self._plan
        aspects = ((name, self._state("signal", name)) for name in plan.signals)
        yield "Signals:   " + (
            ", ".join(f"{name} {each}" for name, each in aspects if each != "red") or "all red"
        )
        if plan.points:
            points = (f"{name} {self._lie(name)} ({self._state('lock', name)})" for name in plan.points)
            if len(plan.points) > _MOST_POINTS:
                points = (each for each in points if " normal (" not in each)
            yield "Points:    " + (", ".join(points) or "all normal")
        if plan.lines:
            lines = (
                f"{name} {self._state('line', name)} ({self._state('line-lock', name)})"
                for name in plan.lines
            )
            yield "Lines:     " + ", ".join(lines)
        if plan.parts:
            heard = {"up": "heard", "down": "NOT HEARD"}
            yield "Posts:     " + ", ".join(
                f"{name} {heard[self._state('link', name)]}" for name in plan.parts
            )
        for title, kind, names in (
            ("Groups:    ", "group", plan.catenary.groups if plan.catenary else ()),
            ("Areas:     ", "area", plan.areas),
        ):
            if names:
                yield title + ", ".join(f"{name} {self._state(kind, name)}" for name in names)
        if plan.crossings:
            crossings = (
                f"{name} {self._state('crossing', name)}, bell {self._state('bell', name)}"
                for name in plan.crossings
            )
            yield "Crossings: " + "; ".join(crossings)


def _begins_a_part(section: Section) -> bool:
    division = section.line.options.divided if section.line else None
    return division is not None and division.at.casefold() == section.name.casefold()


def _columns(plan: Plan, *, align_twins: bool) -> list[list[int]]:
    """Each entry as far west as the names before it allow."""
    keys: list[list[_Key]] = [
        [
            (spot.kind, spot.name.casefold())
            if align_twins and spot.kind in ("point", "diamond")
            else (row, index)
            for index, spot in enumerate(track)
        ]
        for row, track in enumerate(plan.tracks)
    ]
    before: dict[_Key, dict[_Key, int]] = {key: {} for row in keys for key in row}
    for track, row in zip(plan.tracks, keys, strict=True):
        for spot, (west, east) in zip(track, pairwise(row), strict=False):
            before[east][west] = max(len(spot.name) + 1, 6 if spot.kind == "section" else 3)
    column: dict[_Key, int] = {}
    for key in TopologicalSorter(before).static_order():
        column[key] = max((column[west] + width for west, width in before[key].items()), default=0)
    return [[column[key] for key in row] for row in keys]
