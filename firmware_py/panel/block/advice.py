"""What the operator of a post can do next, read from the relays. It decides nothing."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from firmware_py.desk.reasons import NOT_RUNNING, reason
from firmware_py.desk.view import View
from firmware_py.plan.manual import Lever, ManualBlock, ManualLine, Window


@dataclass(frozen=True)
class Step:
    line: ManualLine | None
    text: str
    about: tuple[str, str] | None = None
    """The kind and name of the part that it concerns."""
    command: tuple[str, ...] = ()
    needs_care: bool = False
    """Such as a seal, which has no command here since it must never be one press away."""
    after_the_train: bool = False
    """No relay knows whether the train has passed, so the operator must look."""


def advise(view: View, bound: Sequence[Lever] | None) -> list[Step]:
    """`bound` has the levers that the coming trains need, the first train first. None if nobody knows."""
    manual = view.plan.manual
    if manual is None:
        return []
    if not any(view.image):
        return [Step(None, NOT_RUNNING.capitalize(), needs_care=True)]
    steps = list(_Adviser(view, manual, bound).steps())
    if not view.up(view.plan.post, "POSPR"):
        steps.insert(
            0, Step(None, "Give release, and wait until the points and levers come free", needs_care=True)
        )
    return steps


def _window(line: ManualLine, window: Window) -> tuple[str, str]:
    return f"{window}-window", line.name


def _seal(line: ManualLine, window: Window) -> Step:
    text = f"Once the block is empty, unseal its {window} window"
    return Step(line, text, _window(line, window), needs_care=True)


class _Adviser:
    def __init__(self, view: View, manual: ManualBlock, bound: Sequence[Lever] | None) -> None:
        self._view, self._up, self._manual = view, view.up, manual
        self._knows_trains = bound is not None
        self._wishes = {lever.origin: lever for lever in bound or ()}
        self._being_set: list[Lever] = []

    def steps(self) -> Iterator[Step]:
        found = {
            line: [*self._ahead(line), *self._in_rear(line)]
            for line in dict.fromkeys([*self._wishes, *self._manual.lines.values()])
        }
        return (step for line in self._manual.lines.values() for step in found[line])

    def _ahead(self, line: ManualLine) -> Iterator[Step]:
        if not line.rail:
            return
        if not self._up(line, "BNSR"):
            yield _seal(line, Window.BLOCK)
        elif self._is_spent(line) and not any(map(self._is_in_use, line.levers_in)):
            text = "Its one clearing is used up. Pilot the next train past the signal, then block behind it"
            yield Step(line, text, ("signal-lock", line.name), needs_care=True)
        elif line.signal and self._up(line, "HSPR") and not self._up(line, "OSR"):
            text = "The seal gave an unblocking that nobody asked for: block, to hand it back"
            yield Step(line, text, _window(line, Window.BLOCK), ("block", line.name))

    def _in_rear(self, line: ManualLine) -> Iterator[Step]:
        up, wish = self._up, self._wishes.get(line)
        if not line.signal or (line.rail and not up(line, "BNSR")):
            return
        if used := [lever for lever in line.levers_out if self._is_in_use(lever)]:
            yield from (self._with_lever(each) if up(each, "KR") else self._block(each) for each in used)
        elif not up(line, "VNSR"):
            yield _seal(line, Window.PASSING)
        elif up(line, "OMR"):
            if wish or not self._knows_trains:
                text = "Unblock, to accept the train" if wish else "Unblock when a train is offered"
                yield Step(line, text, _window(line, Window.UNBLOCKING), ("unblock", line.name))
        elif not up(line, "OSR"):
            waits = Step(line, f"Wait: {reason(self._view, line, 'VVR')}", _window(line, Window.PASSING))
            yield _seal(line, Window.UNBLOCKING) if up(line, "VVR") else waits
        elif wish or not self._knows_trains:
            yield from map(self._set_route, [wish] if wish else line.levers_out)
        elif up(line, "VVR"):
            yield _seal(line, Window.UNBLOCKING)
        else:
            yield Step(line, "Wait for a train", _window(line, Window.PASSING))

    def _is_spent(self, line: ManualLine) -> bool:
        return self._up(line, "BVR") and not self._up(line, "HSPR")

    def _is_remembered(self, lever: Lever) -> bool:
        if self._view.plan.is_for_teaching:
            return self._up(lever, "LCR") and self._is_spent(lever.destination)
        return self._up(lever, "HSR")

    def _is_in_use(self, lever: Lever) -> bool:
        return self._up(lever, "KR") or self._is_remembered(lever)

    def _set_route(self, lever: Lever) -> Step:
        view, line, to, this = self._view, lever.origin, lever.destination, ("lever", lever.name)
        lead = f"For {to.name}, " if len(line.levers_out) > 1 else ""

        def step(text: str, about: tuple[str, str], *command: str) -> Step:
            return Step(line, lead + text if lead else text[0].upper() + text[1:], about, command)

        if not self._up(to, "HSPR"):
            return step(f"wait until the post ahead unblocks {to.name}", _window(to, Window.BLOCK))
        if first := [each for each in lever.rivals if self._up(each, "KR") or each in self._being_set]:
            return step(f"wait: the train by {first[0]} goes first", this)
        self._being_set += [lever] * self._knows_trains
        for point, position in lever.positions.items():
            about = "point", point.ends[0].name
            if not view.is_commanded(point, position) and view.is_movable(point):
                return step(f"set {point} {position}", about, "key", point.name, position)
        if self._up(lever, "KOMR"):
            return step(f"throw {lever}", this, "lever", lever.name, "over")
        return step(f"wait: {reason(view, lever, 'KOMR')}", this)

    def _with_lever(self, lever: Lever) -> Step:
        up, line, to, signal = self._up, lever.origin, lever.destination, lever.signal
        this, handle = ("lever", lever.name), ("signal", signal.name)
        holds = self._manual.holds_routes
        is_held = holds and not up(lever, "WVR")
        put_back = Step(line, f"Put {lever} back", this, ("lever", lever.name, "normal"))
        if up(lever, "GZR"):
            if holds:
                return Step(line, f"Wait for the train to pass {signal}", handle)
            text = f"Once the whole train has passed, put {signal} to stop"
            return Step(line, text, handle, ("signal", signal.name, "stop"), after_the_train=True)
        if is_held and up(lever, "ISR"):
            return Step(line, f"Wait until the whole train has passed rail {lever.rail.name}", this)
        if (holds and not is_held) or (not holds and self._is_spent(to)):
            return put_back
        if (wish := self._wishes.get(line, lever)) is not lever:
            text = f"The train is for {wish.destination.name}: unseal the route of {lever}"
            return Step(line, text, ("held-route", lever.name), needs_care=True) if is_held else put_back
        if up(lever, "GMR"):
            return Step(line, f"Clear {signal}", handle, ("signal", signal.name, "clear"))
        if self._is_spent(to):
            text = f"No signal clears twice. Pilot the train past {signal}, or unseal the route"
            return Step(line, text, ("held-route", lever.name), needs_care=True)
        return Step(line, f"Wait: {reason(self._view, lever, 'GMR')}", handle)

    def _block(self, lever: Lever) -> Step:
        line, to = lever.origin, lever.destination
        if not self._up(to, "BMR"):
            return Step(line, f"Wait: {reason(self._view, to, 'BMR')}", _window(to, Window.BLOCK))
        return Step(line, f"Block {to.name} behind the train", _window(to, Window.BLOCK), ("block", to.name))
