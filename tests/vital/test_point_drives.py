"""The circuits that only a wiring file asks for. tests/wiring has them at their pins."""

from firmware_py.files.examples import find_example
from firmware_py.interlocking import compile_plan
from firmware_py.plan.load import load_plan
from firmware_py.plan.model import Position
from firmware_py.relay.terminals import Terminal
from tests.vital.pair import Pair


def test_a_stall_motor_without_contacts_is_home_after_its_time_and_stays_fed():
    plan = load_plan(find_example("layouts", "engine-change"))
    end = plan.point_ends["3"]
    pair = Pair(compile_plan(plan, {end: 600}, [end]))
    controller = pair.controller

    def after(milliseconds):
        for _ in range(milliseconds // 60):
            pair.scan()
        assert controller.trip is None
        outputs = controller.interlocking.rack.outputs
        parts = (f"{drive}_{to}" for drive in ("motor", "stall") for to in Position)
        fed = {
            part for part in parts if outputs[Terminal("point", "3", part)].steady.conducts(controller.image)
        }
        return fed, controller.desk.view.is_detected(end.point, Position.REVERSE)

    after(60)
    controller.desk.release()
    assert after(13_000) == (set(), False)
    controller.desk.key(end.point, Position.REVERSE)
    assert after(540) == ({"motor_reverse", "stall_reverse"}, False)
    assert after(300) == ({"stall_reverse"}, True)
