"""The desk's real buttons and switches, and the command that each gives (NX-23 to 25)."""

from dataclasses import dataclass

from firmware_py.circuits.integra import choices_of
from firmware_py.plan.catenary import Voltage
from firmware_py.plan.manual import ManualBlock
from firmware_py.plan.model import Plan
from firmware_py.plan.schema import Heading
from firmware_py.relay.terminals import Terminal


@dataclass(frozen=True)
class Control:
    closing: tuple[str, ...]
    opening: tuple[str, ...] = ()
    keeps_its_position: bool = False
    """It counts as it stands at the start. A button must first be seen released."""


def controls_of(plan: Plan) -> dict[Terminal, Control]:
    post = {
        "release": Control(("release",)),
        "reset": Control(("reset",)),
        "resume": Control(("resume",)),
        "acknowledge": Control(("acknowledge",)),
        "dim_switch": Control(("dim", "on"), ("dim", "off"), keeps_its_position=True),
        "earth_test": Control(("earth", "test")),
        "earth_reset": Control(("earth", "reset")),
    }
    controls = {Terminal("post", "", part): control for part, control in post.items()}
    for name in (signal.name for signal in plan.entrances):
        signal = {
            "push": Control(("push", name)),
            "pull": Control(("cancel", name)),
            "turn_down": Control(("turn", name, "down"), ("turn", name, "back")),
            "turn_up": Control(("turn", name, "up"), ("turn", name, "back")),
            "exit_button": Control(("exit", name)),
            "acknowledge": Control(("acknowledge", name)),
        }
        controls |= {Terminal("signal", name, part): control for part, control in signal.items()}
    controls |= _block_instrument(plan.manual) if plan.manual else {}
    for name, exit in () if plan.manual else plan.exits.items():
        controls[Terminal(exit.kind, name, "exit_button")] = Control(("exit", name))
    for name, line in plan.lines.items():
        controls[Terminal("line", name, "exit_button")] = Control(("exit", name))
        for heading in Heading if line.system == "reversible" else ():
            controls[Terminal("line", name, f"{heading}_button")] = Control(("direction", name, heading))
    for name, section in () if plan.manual else plan.sections.items():
        controls[Terminal("section", name, "unseal")] = Control(("unseal", name))
        if section.sensors or section.stops:
            controls[Terminal("section", name, "vacant")] = Control(("vacant", name))
    for name, point in plan.points.items():
        for position in ("normal", "reverse"):
            if point.is_local:
                controls[Terminal("point", name, f"throw_{position}")] = Control(("throw", name, position))
            key = Control(("key", name, position), ("key", name, "centre"), keeps_its_position=True)
            controls[Terminal("point", name, f"key_{position}")] = key
    for name in plan.crossings:
        controls[Terminal("crossing", name, "acknowledge")] = Control(("acknowledge", name))
    for name in plan.areas:
        controls |= {Terminal("area", name, verb): Control((verb, name)) for verb in ("offer", "withdraw")}
    for name in (name for name, siding in plan.sidings.items() if siding.end.section.line is None):
        controls |= {Terminal("siding", name, verb): Control((verb, name)) for verb in ("unlock", "lock")}
    return (_integra_desk(plan, controls) if choices_of(plan) else controls) | _switching_desk(plan)


def _block_instrument(manual: ManualBlock) -> dict[Terminal, Control]:
    controls = {}
    for name, line in manual.lines.items():
        for window in line.windows:
            controls[Terminal("line", name, f"unseal_{window}")] = Control(("unseal-window", name, window))
        if line.rail:
            controls[Terminal("line", name, "block_button")] = Control(("block", name))
        if signal := line.signal:
            controls[Terminal("line", name, "unblock_button")] = Control(("unblock", name))
            worked = Control(("signal", signal.name, "clear"), ("signal", signal.name, "stop"))
            controls[Terminal("signal", signal.name, "lever")] = worked
    for name in manual.levers:
        controls[Terminal("lever", name, "lever")] = Control(
            ("lever", name, "over"), ("lever", name, "normal")
        )
        controls[Terminal("lever", name, "unseal")] = Control(("unseal-route", name))
    return controls


def _integra_desk(plan: Plan, nx: dict[Terminal, Control]) -> dict[Terminal, Control]:
    """Its signal buttons are only pushed, and its announcements need no acknowledging."""
    lacking = ("pull", "turn_down", "turn_up", "acknowledge")
    controls = {key: each for key, each in nx.items() if key.kind != "signal" or key.part not in lacking}
    for choice in choices_of(plan):
        controls[Terminal("post", "", f"choose_{choice}")] = Control(("choose", choice))
    controls[Terminal("post", "", "supply_switch")] = Control(
        ("supply-switch", "storing"), ("supply-switch", "normaal"), keeps_its_position=True
    )
    return controls


def _switching_desk(plan: Plan) -> dict[Terminal, Control]:
    if plan.catenary is None:
        return {}
    controls = {Terminal("post", "", "lamp_test"): Control(("lamp-test", "on"), ("lamp-test", "off"))}
    for voltage in Voltage:
        controls[Terminal("post", "", f"{voltage}_button")] = Control(("hold", voltage), ("hold", "none"))
    for name in plan.catenary.groups:
        controls[Terminal("group", name, "group_button")] = Control(("voltage", name))
        for position in ("o", "bvlo"):
            turn = Control(("selector", name, position), ("selector", name, "nx"), keeps_its_position=True)
            controls[Terminal("group", name, f"selector_{position}")] = turn
    for signal in filter(plan.catenary.concerns, plan.entrances):
        controls[Terminal("signal", signal.name, "diesel_button")] = Control(("confirm", signal.name))
    return controls
