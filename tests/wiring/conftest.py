"""A wiring file on stand-in boards, with the field, the workers' links and both channels in virtual time."""

from collections import defaultdict
from importlib.metadata import entry_points
from types import SimpleNamespace

import pytest
from pydantic import BaseModel

from boards.board import Board, BoardError
from firmware_py.controller.commands import OPERATOR, obey
from firmware_py.controller.controller import Controller
from firmware_py.controller.language import parse
from firmware_py.controller.states import States
from firmware_py.files.examples import CONFIG
from firmware_py.plan.load import load_plan
from firmware_py.runtime import buses, switchboard
from firmware_py.runtime.alarms import Alarms
from firmware_py.runtime.field import Field
from firmware_py.vital.channel import CHANNELS, Channel
from firmware_py.wiring import pins
from firmware_py.wiring.load import load_wiring

QUICK = "timing: {cancel: 0.1, power_release: 0.05, track_pickup: 0.05}\n"


class Fake(Board):
    """Has every pin. An input is on unless `levels` says otherwise, and None there is unknown."""

    class Settings(BaseModel):
        bus: str
        every: int = 10
        lag: float = 0

    pulls = frozenset({"none"})

    def __init__(self, settings):
        self.settings, self.levels, self.is_dead, self.takes_writes = settings, {}, False, False
        self.spells, self.now = defaultdict(list), None

    bus = property(lambda self: self.settings.bus)
    address = property(lambda self: "here")
    suggested_inputs = suggested_outputs = probe = close = lambda self: None

    def input_pin(self, name, pull):
        return name

    def output_pin(self, name):
        return name

    def usual_active(self, pin, *, is_input):
        return "high"

    def carried_out_within(self, pin):
        return self.settings.lag

    def exchange_time(self, inputs, outputs):
        return 0

    def open(self, inputs, outputs):
        self._inputs = inputs
        if not self.is_dead or self.takes_writes:
            self._drive(outputs)

    def exchange(self, outputs):
        if not self.is_dead or self.takes_writes:
            self._drive(outputs)
        if self.is_dead:
            raise BoardError("it is dead")
        return {pin: high for pin in self._inputs if (high := self.levels.get(pin, True)) is not None}

    def _drive(self, outputs):
        """`spells` has each pin's times high, as [from, until]."""
        for pin, high in outputs.items():
            if high and pin not in self.high:
                self.spells[pin].append([self.now(), None])
            elif not high and pin in self.high:
                self.spells[pin][-1][1] = self.now()

    @property
    def high(self):
        return {pin for pin, spells in self.spells.items() if spells and spells[-1][1] is None}


class FakeStation(Fake):
    track_power_pin = "power"


class Box:
    """Scans every 20 ms, and serves each board at its own `every`."""

    def __init__(self, wiring):
        self.now, self.is_scanning = 0, True
        self.controller = Controller(wiring.interlocking)
        self.states, self.alarms = States(self.controller), Alarms(self.controller)
        self.boards = {fitted.name: fitted.board for fitted in wiring.boards}
        self.wiring = wiring
        for board in self.boards.values():
            board.now = lambda: self.now
        self._channels = [Channel(name, wiring.interlocking.netlist.program) for name in CHANNELS]

    def start(self, **levels):
        self.field = Field(self.wiring, self.controller, self.alarms)
        self.boards["a"].levels |= levels
        self.run(400)
        self.give("release")
        self.until(lambda: self.state("interlocking") == "released")
        self.run(500)
        return self

    def run(self, milliseconds):
        for _ in range(milliseconds // 10):
            self.now += 10
            if self.now % 20 == 0 and self.is_scanning:
                self._scan()
            for link in self.field._links.values():
                if self.now % link.fitted.board.settings.every == 0 or self.now == 10:
                    link.serve()

    def until(self, condition, within=5000):
        end = self.now + within
        while not condition():
            assert self.now < end, f"it never came; trip: {self.controller.trip}"
            self.run(10)

    def _scan(self):
        controller, field = self.controller, self.field
        field.read(self.now)
        if not controller.trip:
            requests = controller.begin_scan(self.now, field.inputs_confirmed, field.outputs_confirmed)
            controller.end_scan(*(each.scan(ask) for each, ask in zip(self._channels, requests, strict=True)))
        field.write(self.now)

    def give(self, *lines):
        for line in lines:
            answer = obey(self.controller, parse(OPERATOR, self.controller.interlocking, line.split()))
            assert answer.accepted, answer

    def state(self, words):
        return self.states.find(words.split())[0].read()


@pytest.fixture
def wired(write, monkeypatch):
    """Loads a wiring for an example layout. `fake` and `station` are drivers too."""
    fakes = {"fake": Fake, "station": FakeStation}
    drivers = [SimpleNamespace(name=name, load=lambda kind=kind: kind) for name, kind in fakes.items()]
    drivers += entry_points(group="seinhuis.boards")
    monkeypatch.setattr(pins, "entry_points", lambda group: drivers)

    def load(layout, text):
        plan = load_plan(
            write((CONFIG / "layouts" / f"{layout}.yaml").read_text().partition("timing:")[0] + QUICK)
        )
        return load_wiring(write(text, "wiring.yaml"), plan)

    return load


@pytest.fixture
def box(wired, monkeypatch):
    def build(layout, text):
        made = Box(wired(layout, text))
        for module in (buses, switchboard):
            monkeypatch.setattr(module, "time", SimpleNamespace(monotonic=lambda: made.now / 1000))
        return made

    return build
