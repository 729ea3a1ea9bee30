"""One small file of each kind, and what it means once it is loaded."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from tempfile import TemporaryDirectory

from firmware_py.files.examples import CONFIG
from firmware_py.interlocking import compile_plan
from firmware_py.plan.load import load_plan
from firmware_py.wiring.load import load_wiring
from hil_rig.hil.rig_file import load_rig_file
from hil_rig.scenario.script import ExpectState, read_script

LAYOUT = """\
format: 1
name: Coevorden
tracks:
  siding:
    - point: 3
    - {signal: 6, facing: west}
    - {section: 2T, length: 400}
    - buffer: Café
  main:
    - exit: West
    - {section: A2T, length: 1200}
    - {signal: 2, facing: east, approach: [A2T], modes: [normal, auto]}
    - section: 3T
      length: 100
    - point: 3
    - exit: East
points:
  3: {speed: 40, proved: true}
timing: {cancel: 1.5}
"""
WIRING = """\
format: 1
boards:
  pi: {driver: gpio}
  relays: {driver: mcp23017, address: 0x20, outputs: {active: low}}
  café: {driver: modbus-rtu, port: /dev/ttyUSB0, baud: 115200, parity: even, timeout: 0.06}
  leds: {driver: pca9685, address: 0x40, lamps: {0: {brightness: 60.5, active: high}}}
  dcc: {driver: z21, host: localhost, pulse: 0.12}
  node: {driver: cmri, port: /dev/ttyUSB1, kind: smini}
heartbeat: {a: pi.20, b: pi.21}
post:
  supply: none
  release: pi.5
  release_lamp: café.O1
  supply_lamp: leds.0
sections:
  2T: {clear: {pin: pi.23, on_delay: 0.05, pull: up}}
  1T: none
signals:
  2: {red: relays.A0, yellow: relays.A1, green: relays.A2, push: pi.6}
exits:
  East: {exit_button: pi.13}
states:
  signal 2 green: pi.22
"""
RIG = """\
format: 1
boards:
  rig: {driver: mcp23017, address: 0x20}
  café: {driver: modbus-rtu, port: /dev/ttyUSB0, parity: even, timeout: 0.06}
heartbeat: none
restart: {command: systemctl restart seinhuis}
post:
  release: café.O1
sections:
  2T: {clear: {pin: rig.B1, active: low}}
signals:
  2: {red: rig.A0, yellow: rig.A1, green: rig.A2, push: rig.B2}
exits:
  East: {exit_button: rig.B3}
"""
SCENARIO = """\
layout my café.yaml
route 2 Café
expect signal 2 yellow within 4.5
expect accepted
train Één West 40 120
wait 1.5
key 3 normal
"""


@cache
def first_signal():
    return compile_plan(load_plan(CONFIG / "layouts" / "first-signal.yaml"))


def layout(path):
    plan = load_plan(path)
    lengths = {name: section.length for name, section in plan.sections.items()}
    return compile_plan(plan).netlist.digest, lengths, list(plan.exits), plan.timing


def boards(fitted):
    return [(each.name.lower(), type(each.board), getattr(each.board, "_settings", None)) for each in fitted]


def wiring(path):
    found = load_wiring(path, first_signal().plan)
    inputs = {key: (str(wire.front), wire.on_delay) for key, wire in (found.inputs | found.controls).items()}
    uses = [(str(use.pin), use.pin.active_high, use.is_input) for use in found.uses]
    return boards(found.boards), inputs, uses, [each.states for each in found.followers], found.given_up


def rig(path):
    found = load_rig_file(path, first_signal())
    pins = {key: (str(pin), pin.active_high) for key, pin in (found.drives | found.sees).items()}
    return boards(found.boards), pins, found.restart_command


_compiled = {}


def compiled(path):
    text = path.read_bytes()
    if text not in _compiled:
        _compiled[text] = compile_plan(load_plan(path))
    return _compiled[text]


def scenario(path):
    (path.parent / "my café.yaml").write_text(LAYOUT, encoding="utf-8")

    def meaning(action):
        if isinstance(action, ExpectState):
            return action.gauge.kind, action.gauge.name, action.state, action.within, action.lasting
        command = getattr(action, "command", None)
        return (command.verb.name, [*map(str, command.meanings)]) if command else action

    script = read_script(path, compiled)
    return [meaning(step.action) for step in script.steps]


@dataclass(frozen=True)
class Sample:
    text: str
    load: Callable

    def changed(self, old, new):
        assert old in self.text
        return self.text.replace(old, new, 1)

    def meaning(self, folder, content):
        """Saved under a path with spaces and an accent."""
        path = folder / "my trains" / "één file.txt"
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return self.load(path)

    @cached_property
    def meant(self):
        with TemporaryDirectory() as folder:
            return self.meaning(Path(folder), self.text)


SAMPLES = {
    "layout": Sample(LAYOUT, layout),
    "wiring": Sample(WIRING, wiring),
    "rig": Sample(RIG, rig),
    "scenario": Sample(SCENARIO, scenario),
}
