"""The observer on a rack of stand-in terminals, which a test drives in place of an interlocking."""

from functools import cache
from pathlib import Path

import pytest

from firmware_py.files.examples import find_example
from firmware_py.plan.catenary import Voltage
from firmware_py.plan.load import load_plan
from firmware_py.relay.netlist import Netlist
from firmware_py.relay.rack import Rack
from firmware_py.relay.terminals import Feed, Input, Output, Role, Source, Terminal
from firmware_py.safety import wire_properties
from firmware_py.vital.evaluator_a import EvaluatorA

LAYOUTS = Path(__file__).parent / "layouts"
LAMPS = ["red", "yellow", "green", "white", "second_yellow", *(f"number_{n}" for n in (3, 4, 6, 8))]
CODES = (75, 96, 120, 180, 220)
SIDING_CONTACTS = ["point_home", "point_locked", "derailer_home", "derailer_locked"]
AT_REST = {
    *("supply", "track_power", "stop_button", "inputs-confirmed", "clear", "free", "detect_normal", "given"),
    *("red", "lock_lamp", "red_1", "red_2", "bell", "key_normal", "hand_normal", *SIDING_CONTACTS),
    *("switch_normal", "detect_earth"),
}
RELEASED = "+release; -release; 4.1"
ASPECTS = {
    "red": ["red"],
    "white": ["white"],
    "dark": [],
    "yellow-flashing": ["yellow*"],
    "yellow": ["yellow"],
    "yellow-yellow": ["yellow", "second_yellow"],
    "green-flashing": ["green*"],
    "green": ["green"],
    **{f"yellow-{n}": ["yellow", f"number_{n}"] for n in (3, 4, 6, 8)},
    **{f"green-flashing-{n}": ["green*", f"number_{n}"] for n in (3, 4, 6, 8)},
}


@cache
def stand_in(layout):
    """Each terminal gets a switch called `NAME.PART`, and each output one more with `*` to make it flash."""
    own = LAYOUTS / f"{layout}.yaml"
    plan, rack, switches = load_plan(own if own.exists() else find_example("layouts", layout)), Rack(), {}

    def switch(element, name, part):
        relay = switches[f"{name}.{part}".lstrip(".")] = rack[element][part]
        rack.inputs[Terminal(element.kind, name, part)] = Input(relay, Source.FIELD)
        return relay

    def fit(elements, inputs, outputs=()):
        for element in elements:
            name = "" if element is plan.post else element.name
            for part in inputs:
                switch(element, name, part)
            for part in outputs:
                feeds = Feed(switch(element, name, part).up), Feed(switch(element, name, f"{part}*").up, 75)
                rack.outputs[Terminal(element.kind, name, part)] = Output(Role.PERMITS, feeds)

    fit([plan.post], ["supply", "track_power", "release", "flasher", "inputs-confirmed"])
    fit([plan.post], ["stop_button", "ask-stop", "ask-resume"])
    fit(plan.sections.values(), ["clear", "ask-unseal", "ask-vacant"], ["lamp", "lost_lamp"])
    for section in plan.sections.values():
        feeds = tuple(Feed(switch(section, section.name, f"code{rate}").up, rate) for rate in CODES)
        rack.outputs[Terminal(section.kind, section.name, "code")] = Output(Role.PERMITS, feeds)
    fit(plan.sensors.values(), ["free"])
    fit(
        plan.lines.values(),
        ["ask-east", "ask-west", "switch_east", "switch_west"],
        ["east_lamp", "west_lamp"],
    )
    fit(plan.sidings.values(), [*SIDING_CONTACTS, "knob", "overlay", "ask-unlock"], ["magnet"])
    fit(plan.areas.values(), ["ask-offer", "switch_taken", "switch_normal"], ["offer_lamp", "taken_lamp"])
    fit(plan.departure_lights.values(), [], ["light"])
    if plan.catenary:
        fit([plan.post], ["ns_off", "db_off"])
        fit(plan.catenary.groups.values(), ["ask-o", "ask-bvlo"], ["locked"])
        fit(plan.catenary.switches, [f"detect_{to}" for to in Voltage], [f"drive_{to}" for to in Voltage])
    if plan.manual:
        windows = ("passing", "unblocking", "block")
        presses = ["ask-unblock", "ask-block", *(f"ask-unseal-{each}" for each in windows)]
        shown = ["send_block", "send_unblock", *(f"{each}_window" for each in windows)]
        fit(plan.manual.lines.values(), [*presses, "receive_block", "receive_unblock"], shown)
        fit(plan.manual.levers.values(), ["ask-unseal"], ["over_lamp"])
        fit(plan.signals.values(), ["ask-clear"])
    fit(plan.roads, ["key_normal", "key_turned", "close_button", "open_button"], ["local_lamp"])
    fit(plan.consents.values(), ["given"])
    fit(plan.points.values(), ["ask-normal", "ask-reverse"], ["lock_lamp", "normal_lamp", "reverse_lamp"])
    fit(plan.point_ends.values(), ["detect_normal", "detect_reverse"], ["motor_normal", "motor_reverse"])
    asks = ["ask-normal", "ask-on-sight", "ask-auto", "ask-stop", "ask-diesel", "ask-confirm"]
    fit(plan.signals.values(), asks + [f"{lamp}_proof" for lamp in LAMPS], [*LAMPS, "stop_section"])
    fit(plan.crossings.values(), ["hand_normal"], ["white_1", "white_2", "red_1", "red_2", "bell"])
    fit(plan.crossings.values(), ["boom_up", "boom_down"], ["boom_hold", "boom_raise"])
    violations = wire_properties(plan, rack)
    return Netlist(rack), switches, violations, plan


def each_case(cases):
    """`cases` gives by layout and property: a story with a blank, what breaks it, and the near miss."""
    each = [
        pytest.param(layout, name, *case, id=f"{layout}-{name}-{number}")
        for layout, properties in cases.items()
        for name, stories in properties.items()
        for number, case in enumerate(stories)
    ]
    return pytest.mark.parametrize(("layout", "name", "story", "wrong", "right"), each)


class Bench:
    """Starts with every signal at its lowest, every point locked normal and every crossing warning.

    No line has a direction, and a section with sensors reads occupied. The overhead line is at earth.

    A story is scans, parted by `;`. In one scan `+3T.clear` closes a switch and `-3T.clear` opens it,
    `2=green` shows an aspect, `3=reverse` puts blades home, `467=ns` a switch, `Dorp=open` stops a warning,
    `Line=east` shows a direction, and a number lets that many seconds pass first, in scans of 100 ms. The
    flasher runs until `stall`.
    """

    def __init__(self, layout):
        netlist, self.switches, self.violations, plan = stand_in(layout)
        self.evaluator = EvaluatorA(netlist.program)
        self.inputs = bytearray(netlist.input_count)
        self.now, self.is_flashing, self.raised = 0, True, set()
        for name in self.switches:
            self.set(name, name.rpartition(".")[2] in AT_REST or name.endswith("_proof"))
        for signal in plan.signals.values():
            self.act(f"{signal.name}={'yellow' if signal.is_distant else 'red'}")
        for section in plan.sections.values():
            self.set(f"{section.name}.clear", not section.sensors)

    def set(self, name, value):
        self.inputs[self.switches[name].index] = value

    def play(self, story):
        """The properties raised so far."""
        for scan in story.split(";"):
            for word in scan.split():
                self.act(word)
            self.scan(20)
        return self.raised

    def act(self, word):
        name, _, state = word.partition("=")
        if word == "stall":
            self.is_flashing = False
        elif word[0] in "+-":
            self.set(word[1:], word[0] == "+")
        elif state in ASPECTS:
            for lamp in (*LAMPS, "yellow*", "green*"):
                self.set(f"{name}.{lamp}", lamp in ASPECTS[state])
        elif state in ("normal", "reverse", "lost"):
            for position in ("normal", "reverse"):
                self.set(f"{name}.detect_{position}", position == state)
        elif state in list(Voltage):
            for voltage in Voltage:
                self.set(f"{name}.detect_{voltage}", voltage == state)
        elif state in ("east", "west", "none"):
            for heading in ("east", "west"):
                self.set(f"{name}.{heading}_lamp", heading == state)
        elif state in ("open", "warning"):
            for part in ("white_1", "white_2", "red_1", "red_2", "bell"):
                self.set(f"{name}.{part}", part.startswith("white") == (state == "open"))
        else:
            for _ in range(round(float(word) * 10)):
                self.scan(100)

    def scan(self, milliseconds):
        self.now += milliseconds
        if self.is_flashing:
            self.set("flasher", self.now // 400 % 2)
        self.evaluator.scan(self.now, self.inputs)
        image = self.evaluator.state()
        self.raised |= {each.name.removeprefix("check.") for each in self.violations if image[each.index]}
