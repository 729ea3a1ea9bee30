"""A divided layout in virtual time, with a judge, and with whoever meddles with its messages."""

from functools import partial

from firmware_py.controller.commands import OPERATOR
from firmware_py.controller.language import parse
from hil_rig import divided
from tests.neighbours.judge import Judge

KEY = divided._KEY


class JudgedRig(divided.DividedRig):
    def __init__(self, interlocking):
        super().__init__(interlocking)
        self.judge = Judge(self.plant)
        self.meddlers = {}
        """By sender and receiver: from a message to those that arrive instead."""

    def carry(self, sender, receiver, payload):
        for each in self.meddlers.get((sender, receiver), lambda payload: [payload])(payload):
            super().carry(sender, receiver, each)

    def scan(self):
        super().scan()
        self.judge.look()

    def restart(self, name):
        """A new process, at once. What was on its way to the old one still arrives."""
        old = self.parts[name]
        new = self.parts[name] = divided.PartRig(old.controller.interlocking, self.plant)
        new.now, new.inbox, new.links.send = self.now, old.inbox, partial(self.carry, name)
        off = dict.fromkeys(divided.vital_outputs(old.controller.interlocking), False)
        self._feeds.drive(name, off | new.think(self.plant.contacts), old.controller.vote.heartbeats)

    def give(self, line, at):
        part = self.parts[at]
        return part.obey(parse(OPERATOR, part.controller.interlocking, line.split()), "test")

    def proceeds(self, signal):
        return self.judge.proceeds(self.plant.plan.signals[signal])

    def directions(self, line):
        ends = (part for part in self.parts.values() if line in part.controller.plan.lines)
        return [part.states.named("show", ["line", line]).read() for part in ends]
