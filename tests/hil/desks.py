"""The rig's hands on the desk's contacts, in virtual time."""

from types import SimpleNamespace
from unittest.mock import patch

from firmware_py.controller.commands import OPERATOR, obey
from firmware_py.controller.language import parse
from firmware_py.desk.answer import Answer
from firmware_py.wiring.controls import controls_of
from hil_rig.hil.gestures import gestures_for
from hil_rig.hil.hands import Hands
from hil_rig.hil.trace import Trace
from hil_rig.scenario import runner
from hil_rig.scenario.script import read_scripts


class VirtualHands(Hands):
    def __init__(self, rig):
        self.controller, self.controls, self.trace = rig.controller, controls_of(rig.controller.plan), Trace()
        self.given = []
        harness = SimpleNamespace(has=self.controls.__contains__)
        super().__init__(SimpleNamespace(rig=harness, trace=self.trace, now=0, set=self._set))

    def _set(self, contact, is_closed):
        self.trace.record(contact, is_closed)
        control = self.controls[contact]
        held = {each.opening for terminal, each in self.controls.items() if self.trace.is_on(terminal)}
        words = control.closing if is_closed else () if control.opening in held else control.opening
        self.answer = words and obey(self.controller, parse(OPERATOR, self.controller.interlocking, words))
        self.given += [" ".join(words)] * bool(words)
        return 0

    def _move(self, contact, is_closed):
        self._set(contact, is_closed)
        return self.answer.accepted


def pressed(path):
    """Runs a scenario with every command given by its buttons. Returns what those gave."""
    (script,) = read_scripts([path])
    hands, plan = VirtualHands(script.rig), script.rig.controller.plan
    with patch.object(script.rig, "obey", lambda command, _: Answer(hands.make(gestures_for(command, plan)))):
        failure = runner.Run(script).perform()
    assert failure is None, failure
    return hands.given
