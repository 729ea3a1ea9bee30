"""Loads a YAML example as the product would. One that is only a part of a file is first made whole."""

import yaml

from firmware_py.commissioning.board_list import boards_in, fit
from firmware_py.files.examples import find_example
from firmware_py.files.problems import BadInput
from firmware_py.interlocking import compile_plan
from firmware_py.plan.load import load_plan
from firmware_py.wiring.load import load_wiring
from hil_rig.hil.rig_file import load_rig_file

# By page, the shipped layouts that its examples belong to.
LAYOUT_PARTS = {
    "controllers": ["three-posts"],
    "integra": ["passing-loop"],
    "lost-trains": ["passing-loop"],
    "overhead-line": ["engine-change"],
    "shunting": ["shunting-areas"],
    "stations": ["hand-point", "swalmen", "venlo"],
}
WIRING_PARTS = {"drives": "demo"}
WHOLE_FILES = {"wiring": "first-signal", "rig": "first-signal"}
_BOARDS = {"pi": {"driver": "gpio"}, "lamps": {"driver": "mcp23017", "address": "0x20"}}


def load_example(block, path):
    given = _read(block.text)
    path.write_text(block.text, encoding="utf-8")
    if "tracks" in given:
        compile_plan(load_plan(path))
    elif set(given) == {"boards"}:
        fit(boards_in(path))
    elif block.page == "rig":
        load_rig_file(path, compile_plan(_plan(WHOLE_FILES["rig"])))
    elif block.page in WHOLE_FILES:
        load_wiring(path, _plan(WHOLE_FILES[block.page]))
    elif block.page in WIRING_PARTS:
        plan = _plan(WIRING_PARTS[block.page])
        load_wiring(_merged(_unwired(plan), given, path), plan)
    else:
        assert block.page in LAYOUT_PARTS, f"say in {__name__} which layout this example belongs to"
        _load_in_one_of(LAYOUT_PARTS[block.page], given, path)


def _load_in_one_of(layouts, part, path):
    refusals = []
    for name in layouts:
        whole = _read(find_example("layouts", name).read_text(encoding="utf-8"))
        try:
            load_plan(_merged(whole, part, path))
        except BadInput as bad:
            refusals.append(f"In {name}: {bad}")
        else:
            return
    raise AssertionError("\n".join(refusals))


def _read(text):
    return yaml.load(text, yaml.BaseLoader)


def _plan(name):
    return load_plan(find_example("layouts", name))


def _unwired(plan):
    kinds = ("sections", "signals", "crossings")
    elements = {kind: dict.fromkeys(getattr(plan, kind), "none") for kind in kinds}
    blind = {"motor_normal": "none", "motor_reverse": "none", "detection": "none", "running_time": "1"}
    elements["points"] = {name: dict(blind) for name in plan.points}
    return {"format": "1", "boards": _BOARDS, "heartbeat": "none", "post": {"supply": "none"}, **elements}


def _merged(whole, part, path):
    for key, value in part.items():
        whole[key] = whole.get(key, {}) | value if isinstance(value, dict) else value
    path.write_text(yaml.dump(whole, sort_keys=False), encoding="utf-8")
    return path
