"""Brings the controller and the railway to where a scenario starts, by the wires alone."""

import subprocess
from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from firmware_py.controller.language import quoted, split
from firmware_py.files.problems import Place, Report
from firmware_py.plan.catenary import Switch, Voltage
from firmware_py.plan.model import Element, Point, Position
from firmware_py.relay.terminals import Terminal
from hil_rig.hil.hands import HELD_FOR
from hil_rig.hil.needs import lack_of, needs_release
from hil_rig.hil.performer import Performer
from hil_rig.hil.railway import Railway
from hil_rig.hil.terminals import FEED, POWER_CUT, post
from hil_rig.plant.catenary import STROKE
from hil_rig.plant.wires import HEARTBEAT_RELAY_DROPS_AFTER
from hil_rig.scenario.runner import Failure, Unmet
from hil_rig.scenario.script import SOON, Step, read_steps
from hil_rig.virtual import VirtualRig

_BEATS_WITHIN = 10_000
_BOOTS_WITHIN = 180_000
_ONE_EDGE_LASTS = HEARTBEAT_RELAY_DROPS_AFTER + 100
_RESET_EVERY = 2000
_SETTLES_WITHIN = 3
"""Seconds on the clock. Getting to the start is not what a scenario times."""
_POWER_OFF_FOR = 1000
_GAS_BUTTON_RESTS = 600
_ALARMS = {"stop_lamp": "resume", "earth_lamp": "earth reset"}


class _Failed(Exception):
    def __init__(self, failure: Failure) -> None:
        self.failure = failure


class Start:
    """`words` only gives the names of a layout their meaning, and never runs."""

    def __init__(self, railway: Railway, performer: Performer, words: VirtualRig, place: Place) -> None:
        self._railway, self._performer, self._words, self._place = railway, performer, words, place
        self._plan = railway.interlocking.plan

    def perform(self, *, cold: bool) -> Failure | None:
        self._railway.blind = None
        try:
            self._restart() if cold else self._release()
        except Unmet as unmet:
            text = "start cold" if cold else "before the start"
            return Failure(self._place, text, unmet.expected, unmet.seen, self._performer.last_events())
        except _Failed as failed:
            return replace(failed.failure, text=f"before the start, {failed.failure.text}")
        return None

    def _restart(self) -> None:
        railway, trace = self._railway, self._railway.trace
        railway.renew(every_point_normal=True)
        # A rig that has only just begun has yet to see the old heartbeat, and would take it for the new.
        railway.until(lambda: trace.is_on(FEED), railway.now + HEARTBEAT_RELAY_DROPS_AFTER)
        edges = len(trace.edges[FEED])
        if railway.rig.restart_command:
            _run(railway.rig.restart_command)
        else:
            railway.set(POWER_CUT, True)
            railway.pause(_POWER_OFF_FOR)
        stopped = railway.until(
            lambda: not trace.is_on(FEED) or len(trace.edges[FEED]) > edges, railway.now + _BEATS_WITHIN
        )
        railway.set(POWER_CUT, False)
        if stopped is None:
            raise Unmet("the heartbeat stops for the restart", "it went on")
        if self._plan.catenary:
            # Until it stopped, the controller drove the switches back to its last commands.
            railway.renew(every_point_normal=True)
        self._await_the_heartbeat(_BOOTS_WITHIN)
        # Pins that were left high fall as the controller claims them, which is one edge and no heartbeat.
        if railway.until(lambda: not trace.is_on(FEED), railway.now + _ONE_EDGE_LASTS) is not None:
            self._await_the_heartbeat(_BOOTS_WITHIN)

    def _release(self) -> None:
        railway, plan, timing = self._railway, self._plan, self._plan.timing
        railway.renew()
        if railway.rig.has(FEED):
            self._await_the_heartbeat(_BEATS_WITHIN)
            # Only now does the desk show how it wants the points.
            railway.renew()
        railway.pause(SOON)
        # A supply failure drops every route at once.
        if railway.rig.has(post("supply")):
            self._do("power off")
            railway.pause(SOON)
            self._do("power on")
        # An Integra desk also remembers its choices.
        if plan.options.desk == "integra" or not railway.rig.has(post("supply")):
            self._do(*_each("cancel {}", plan.entrances))
        self._do(*_each("withdraw {}", plan.areas.values()), *_each("lock {}", plan.sidings.values()))
        self._do(*(cure for lamp, cure in _ALARMS.items() if self._may_be_lit(lamp)))
        self._do(*_each("vacant {}", (each for each in plan.sections.values() if each.sensors or each.stops)))
        settling = timing.track_pickup + timing.balance_release
        settling += max((each.options.boom_time for each in railway.plant.booms), default=0)
        if needs_release(plan):
            self._do("release")
            settling = max(settling, timing.power_release + timing.cancel)
        railway.pause(settling / railway.speed + SOON)
        self._do(*_each("expect lock {} free", plan.points.values()), checks=True)
        for point in plan.points.values():
            self._lay_normal(point)
        # A key may have taken another point along.
        for point in [each for each in plan.points.values() if not self._lies_normal(each)]:
            self._lay_normal(point)
        self._earth_the_groups()
        if plan.options.point_heating and railway.rig.has(post("gas_restore")):
            railway.pause(_GAS_BUTTON_RESTS)
            self._do("restore-gas")
            railway.pause(2 * _GAS_BUTTON_RESTS)
            self._do("expect gas on", checks=True)
        reversible = (line for line in plan.lines.values() if line.system == "reversible")
        self._do(*(f"direction {quoted(line.name)} {line.normal}" for line in reversible))
        if any(map(self._may_be_lit, ("buzzer", "fault_buzzer"))):
            self._do("acknowledge")
        self._do(
            *_each("expect section {} clear", plan.sections.values()),
            *_each("expect point {} normal", plan.points.values()),
            *_each("expect signal {} red", plan.entrances),
            *_each("expect crossing {} open", plan.crossings.values()),
            checks=True,
        )

    def _may_be_lit(self, part: str) -> bool:
        railway, lamp = self._railway, post(part)
        exists = lamp in railway.interlocking.rack.outputs
        return exists and (railway.trace.is_on(lamp) or not railway.rig.has(lamp))

    def _await_the_heartbeat(self, within: int) -> None:
        """A trip outlasts a restart, so reset is pressed if there is a wire for it."""
        railway = self._railway
        end, wait = railway.now + within, HEARTBEAT_RELAY_DROPS_AFTER
        while railway.until(lambda: railway.trace.is_on(FEED), railway.now + wait) is None:
            if railway.now > end:
                raise Unmet(
                    "a heartbeat", railway.blind or f"none in {within // 1000} s; is seinhuis run running?"
                )
            railway.set(post("reset"), True)
            railway.pause(HELD_FOR)
            railway.set(post("reset"), False)
            wait = _RESET_EVERY

    def _earth_the_groups(self) -> None:
        """The controller keeps a group's last command, and only the switching desk can change that."""
        railway, catenary = self._railway, self._plan.catenary
        if catenary is None:
            return

        def astray() -> list[Switch]:
            blades = railway.plant.overhead.blades.items()
            return [switch for switch, blade in blades if blade.motor or blade.position is not Voltage.EARTH]

        railway.pause(SOON)
        if not astray():
            return
        groups = catenary.groups.values()
        self._do("supply ns off", "supply db off", *_each("selector {} bvlo", groups))
        self._do(*_each("voltage {} earth", groups))
        railway.until(lambda: not astray(), railway.now + 2 * STROKE / railway.speed + _SETTLES_WITHIN * 1000)
        if left := astray():
            raise Unmet(f"{left[0]} at earth", "the wires of the switching desk did not bring it there")
        self._do(*_each("selector {} nx", groups), "supply ns on", "supply db on")

    def _lies_normal(self, point: Point) -> bool:
        return all(self._railway.plant.blades[end].home is Position.NORMAL for end in point.ends)

    def _lay_normal(self, point: Point) -> None:
        railway, name = self._railway, quoted(point.name)
        lies_normal, verb = partial(self._lies_normal, point), "throw" if point.is_local else "key"
        has_key = railway.rig.has(Terminal("point", point.name, f"{verb}_normal"))
        is_detected = all(railway.rig.has(Terminal("point", end.name, "detect_normal")) for end in point.ends)
        if lies_normal() and (is_detected or not has_key):
            return
        if not has_key:
            raise Unmet(f"{point} normal", f"it lies reverse, and there is no wire for its {verb}_normal")
        self._do(f"{verb} {name} normal")
        timeout = railway.now + self._plan.timing.point_timeout / railway.speed + SOON
        railway.until(lambda: is_detected and lies_normal(), timeout)
        if not point.is_local:
            self._do(f"key {name} centre")
        if not lies_normal():
            raise Unmet(f"{point} follows its key", "its motor did not bring it to normal")

    def _do(self, *lines: str, checks: bool = False) -> None:
        """These are the rig's own lines, so it leaves out those for which it has no wire."""
        railway = self._railway
        lines = (
            tuple(f"{line} within {_SETTLES_WITHIN * railway.speed:g}" for line in lines) if checks else lines
        )
        steps: list[Step] = read_steps(((self._place, split(line)) for line in lines), self._words, Report())
        wired = [step for step in steps if not lack_of(step.action, railway.interlocking, railway.rig)]
        if failure := self._performer.perform(wired):
            causes = [
                f"a wire is wrong, or the controller's layout is not the one for speed {railway.speed:g}"
            ]
            raise _Failed(replace(failure, causes=causes if checks else ()))


def _each(line: str, elements: Iterable[Element]) -> list[str]:
    return [line.format(quoted(element.name)) for element in elements]


def _run(command: list[str]) -> None:
    try:
        done = subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, timeout=_BOOTS_WITHIN / 1000
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise Unmet("the restart command runs", str(error)) from None
    if done.returncode:
        said = done.stderr.decode(errors="replace").strip()
        raise Unmet("the restart command succeeds", f"exit status {done.returncode} {said}".strip())
