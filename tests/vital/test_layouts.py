"""Every small layout compiles, and starts safely. That takes the wiring through nearly all its branches."""

import pytest

from firmware_py.controller.controller import SCANS_TO_SETTLE
from firmware_py.files.examples import CONFIG
from firmware_py.interlocking import compile_plan
from firmware_py.plan.load import load_plan
from firmware_py.relay.terminals import Role
from tests.safety.bench import LAYOUTS
from tests.vital.pair import Pair

ALL = [*(CONFIG / "layouts").glob("*.yaml"), *LAYOUTS.glob("*.yaml")]
SMALL = sorted(path for path in ALL if not path.stem.startswith(("yard-", "venlo")))


@pytest.mark.parametrize("layout", SMALL, ids=lambda path: path.stem)
def test_nothing_permits_while_tripped_and_a_start_breaks_no_property(layout):
    whole = compile_plan(load_plan(layout))
    for interlocking in whole.parts.values() or [whole]:
        all_down = bytes(len(interlocking.netlist.relays))
        for terminal, output in interlocking.rack.outputs.items():
            is_fed = (output.steady | output.flashing).conducts(all_down)
            assert not (output.role is Role.PERMITS and is_fed), terminal
        pair = Pair(interlocking)
        for _ in range(SCANS_TO_SETTLE):
            pair.scan()
        assert pair.controller.trip is None
