"""The layouts that the rig on wires can play."""

from pathlib import Path

from firmware_py.files.problems import BadInput
from firmware_py.plan.load import load_plan
from firmware_py.plan.model import Plan
from firmware_py.plan.schema import MANUAL


def load_for_the_rig(path: Path) -> Plan:
    plan = load_plan(path)
    for line in (each for each in plan.lines.values() if each.options.divided):
        raise BadInput.at(
            line.place, f"{line} is divided, and the rig tests one controller with no neighbours"
        )
    for block in plan.manual.lines.values() if plan.manual else ():
        raise BadInput.at(block.place, f"{block} has system: {MANUAL}, and the rig plays no neighbours")
    return plan
