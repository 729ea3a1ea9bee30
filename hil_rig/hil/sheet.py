"""One commissioning scenario while it is being written."""

import math

from firmware_py.controller.commands import obey
from firmware_py.controller.language import quoted, split
from firmware_py.files.problems import Place, Report
from firmware_py.interlocking import Interlocking
from firmware_py.plan.model import Element, Section
from hil_rig.plant.blades import RUNNING_TIME
from hil_rig.plant.catenary import STROKE
from hil_rig.scenario.script import AFTER_A_COMMAND, Disturb, Operate, Wait, read_steps
from hil_rig.virtual import VirtualRig

HOLDS_FOR = 5
_MARGIN = 2


def name_of(element: Element) -> str:
    return quoted(element.name)


class Sheet:
    """The lines of one scenario. Its commands also act on a virtual railway as they are written."""

    def __init__(self, interlocking: Interlocking) -> None:
        self.plan = plan = interlocking.plan
        self.lines: list[str] = []
        self._rig = VirtualRig(interlocking)
        self._rig.start_released()
        delays = (delay for crossing in plan.crossings.values() for delay in crossing.delays.values())
        self._settles_within = RUNNING_TIME + _MARGIN * 1000 + max(delays, default=0)
        # The lock sections go to earth, the group from one supply to the other, and the lock sections follow.
        self._settles_within += 4 * STROKE if plan.catenary else 0
        self._rises_within = max((each.options.boom_time for each in self._rig.plant.booms), default=0)

    def head(self, text: str) -> None:
        self.lines += ["", f"# {text[0].upper()}{text[1:]}"]

    def do(self, *lines: str) -> None:
        rig = self._rig
        self.lines += lines
        for step in read_steps(((Place("", 0), split(line)) for line in lines), rig, Report()):
            match step.action:
                case Operate(command):
                    obey(rig.controller, command)
                case Disturb(disturbance):
                    disturbance.act(rig)
                case Wait(duration):
                    rig.run_for(duration)
            rig.scan()
            rig.run_for(AFTER_A_COMMAND)

    def expect(self, text: str) -> None:
        self.lines.append(f"expect {text}")

    def hold(self, text: str) -> None:
        """Expect that it stays so, and let that time pass."""
        self.expect(f"{text} for {HOLDS_FOR}")
        self._rig.run_for(HOLDS_FOR * 1000)

    def state(self, kind: str, element: Element) -> str:
        return self._rig.states.find([kind, element.name])[0].read()

    def expect_once_settled(self, kind: str, element: Element, never: str = "", must_be: str = "") -> None:
        """Expect the state that it comes to. If that breaks `never` or `must_be`, the scenario will fail."""
        rig, began = self._rig, self._rig.now
        gauge, changed = rig.states.find([kind, element.name])[0], began
        state = gauge.read()

        def has_changed() -> bool:
            return gauge.read() != state

        while rig.run_until(has_changed, self._settles_within + self._rises_within * (kind == "crossing")):
            state, changed = gauge.read(), rig.now
        if must_be:
            state = must_be
        elif state == never:
            state = {"signal": "yellow", "crossing": "open"}[kind]
        self.expect(
            f"{kind} {name_of(element)} {state} within {math.ceil((changed - began) / 1000) + _MARGIN}"
        )

    def occupy(self, section: Section) -> None:
        self.head(f"A vehicle in {section.name}")
        self.do(
            f"sensor {name_of(section.sensors[0])} on" if section.sensors else f"occupy {name_of(section)}"
        )

    def clear(self, section: Section) -> None:
        self.do(
            f"sensor {name_of(section.sensors[0])} off" if section.sensors else f"clear {name_of(section)}"
        )
        sensor = section.sensors[0] if section.sensors else None
        touched = [each for each in self.plan.sections.values() if each is section or sensor in each.sensors]
        self.do(*(f"vacant {name_of(each)}" for each in touched if each.sensors or each.stops))
        timing = self.plan.timing
        self.do(
            f"wait {(timing.track_pickup + timing.balance_release * bool(self.plan.crossings)) / 1000 + 1:g}"
        )
        if self.plan.follows_trains_in(section) and self.state("lost-train", section) == "on":
            self._free_the_lost_train(section)

    def _free_the_lost_train(self, section: Section) -> None:
        view, timing = self._rig.controller.desk.view, self.plan.timing
        self.head("It has vanished, and is held until the sealed release")
        self.expect(f"lost-train {name_of(section)} on")
        into_it = [signal for signal, known in view.routes.items() if section in known.route.sections]
        self.do(*(f"cancel {name_of(signal)}" for signal in into_it))
        if not all(view.up(passage, "ZPR") for passage in section.passages):
            self.do(f"wait {timing.cancel / 1000 + 1:g}")
        self.do(*[f"unseal {name_of(section)}"] * 2)
        self.do(f"wait {(timing.sealed_release + timing.track_pickup) / 1000 + 1:g}")
        self.expect(f"lost-train {name_of(section)} off")
