"""A shift at a post under Blokstelsel III: the neighbours, and a signaller who follows the panel's advice."""

import asyncio
import logging
from collections.abc import Callable
from itertools import count

from firmware_py.controller.commands import OPERATOR
from firmware_py.controller.language import parse, quoted
from firmware_py.controller.states import Change
from firmware_py.panel.block.advice import Step, advise
from firmware_py.plan.manual import Lever, ManualBlock, ManualLine
from hil_rig.demo.console import DemoConsole
from hil_rig.demo.posts import Posts
from hil_rig.demo.signaller import SOURCE
from hil_rig.plant.rig import Rig

log = logging.getLogger("seinhuis")

_HEADWAY = 25
_BETWEEN_STEPS = 0.25
_FEWEST_TRAINS = 2
_LONGEST_TOUR = 120


class Shift:
    def __init__(self, rig: Rig, manual: ManualBlock, say: Callable[[str], object]) -> None:
        self._rig, self._say = rig, say
        self.posts = Posts(rig, manual, say)
        self._to_show = _reached_from(self.posts.entries)
        self._offers = 0

    def _advice(self) -> list[Step]:
        return advise(self._rig.controller.desk.view, self.posts.bound())

    def work_the_post(self) -> None:
        """One press at most."""
        if step := next(filter(self._is_due, self._advice()), None):
            answer = self._rig.obey(parse(OPERATOR, self._rig.controller.interlocking, step.command), SOURCE)
            if answer.accepted:
                self._say(f"> {' '.join(map(quoted, step.command))}: {answer}")

    def _is_due(self, step: Step) -> bool:
        if not step.command or step.command[0] != "signal":
            return bool(step.command)
        assert step.line
        return bool(self._rig.plant.neighbours.trains_in(step.line)) != step.after_the_train

    def tour_step(self) -> bool:
        """Returns whether every lever has had its train, and all is at rest again."""
        needs_more = self._offers < _FEWEST_TRAINS or not all(self.posts.booked[x] for x in self._to_show)
        if needs_more and self.posts.entries:
            self._offers += self.posts.offer()
        self.posts.step()
        self.work_the_post()
        return self.posts.is_quiet and not self._advice()


def _reached_from(entries: list[ManualLine]) -> list[Lever]:
    levers = [lever for line in entries for lever in line.levers_out]
    for lever in levers:
        levers += [each for each in lever.destination.levers_out if each not in levers]
    return levers


def log_two_trains(changes: list[Change]) -> None:
    for change in changes:
        if (change.kind, change.state) == ("block", "two-trains"):
            log.warning("There are TWO TRAINS in the block of %s.", change.name)


async def tour_of_the_post(rig: Rig, manual: ManualBlock) -> bool:
    """Returns whether the trains got through."""
    shift = Shift(rig, manual, log.info)
    if not shift.posts.entries:
        log.info("No line comes from a neighbour, so no train is offered.")
    for _ in range(int(_LONGEST_TOUR / _BETWEEN_STEPS)):
        if shift.tour_step():
            return True
        await asyncio.sleep(_BETWEEN_STEPS)
    log.error("The trains have not got through in %d s.", _LONGEST_TOUR)
    return False


async def work_shift(rig: Rig, manual: ManualBlock, console: DemoConsole, *, with_signaller: bool) -> None:
    shift = Shift(rig, manual, log.info)
    console.posts = shift.posts
    notice = "A simulated signaller works the post until you do."
    if with_signaller:
        log.info(notice)
    for second in count():
        if second % _HEADWAY == 0:
            shift.posts.offer()
        shift.posts.step()
        is_working = with_signaller and not console.has_taken_over
        console.tell(notice * is_working)
        # Slowly enough to be followed.
        if is_working and second % 2:
            shift.work_the_post()
        await asyncio.sleep(1)
