"""What a person may declare of a section whose detection cannot be believed."""

from collections.abc import Callable

from firmware_py.desk.answer import Refusal
from firmware_py.desk.reasons import reason, why_held
from firmware_py.desk.view import View
from firmware_py.plan.model import Section

_CONFIRM_WITHIN = 10_000


def check_vacant(view: View, section: Section) -> None:
    if not section.is_detected:
        raise Refusal(f"{section} has no detection at all")
    if not section.sensors and not section.stops:
        raise Refusal(f"{section} has no sensors and no stop section; its track circuit speaks for it")
    for element, function in (
        (view.plan.post, "SPOR"),
        *((sensor, "SR") for sensor in section.sensors),
        *([] if section.sensors else [(section, "TR")]),
    ):
        if not view.up(element, function):
            raise Refusal(reason(view, element, function))


class Seals:
    """Makes a sealed release deliberate, and counts it."""

    def __init__(self, view: View) -> None:
        self._view = view
        self._asked: tuple[object, int] | None = None
        self.count = 0

    def is_confirmed(self, section: Section) -> bool:
        return self.is_repeated(section, lambda: self._check(section))

    def is_repeated(self, seal: object, check: Callable[[], None]) -> bool:
        """True at the second of two requests in a row. Raises Refusal."""
        (earlier, when), self._asked = self._asked or (None, 0), None
        check()
        now = self._view.timers.now
        if earlier == seal and now - when <= _CONFIRM_WITHIN:
            self.count += 1
            return True
        self._asked = seal, now
        return False

    def _check(self, section: Section) -> None:
        view = self._view
        if view.plan.manual:
            raise Refusal("under Blokstelsel III the seals are unseal-route and unseal-window")
        if not view.up(view.plan.post, "POSPR"):
            raise Refusal(reason(view, view.plan.post, "POSPR"))
        if not view.is_occupied(section):
            raise Refusal(f"{section} is clear")
        for passage in section.passages:
            if not view.up(passage, "ZPR"):
                raise Refusal(why_held(view, passage, f"{section} is locked"))
            for way in view.plan.ways_to.get(passage, ()):
                if view.is_held(way.passage) and all(
                    view.is_commanded(end.point, to) for end, to, _ in way.legs
                ):
                    raise Refusal(f"a train may still come from {way.passage.section}; unseal that first")
        if view.plan.follows_trains_in(section) and view.up(section, "TMR"):
            return
        fouled = (passage for end, _ in section.fouls for passage in end.section.passages)
        is_apb = section.line is not None and section.line.system == "apb"
        if not any(map(view.is_held, (*section.passages, *fouled))) and not (
            is_apb and (view.up(section, "TEFTR") or view.up(section, "TWFTR"))
        ):
            raise Refusal(f"{section} holds no route, so there is nothing to release")
