"""The trains and neighbours that the proof of a manual block sees, with its terminals worked by hand."""

import pytest

from firmware_py.files.examples import find_example
from firmware_py.plan.load import load_plan
from firmware_py.relay.netlist import Netlist
from firmware_py.safety.traffic import Traffic
from firmware_py.vital.evaluator_a import EvaluatorA

ONE_TRAIN = ["line from-A send_unblock", "line from-A sends"]


def after(layout, *scans):
    """In each scan one input is up. Gives the traffic, and the relays that are up at the end."""
    plan = load_plan(find_example("layouts", layout))
    traffic = Traffic(plan, plan.manual)
    netlist = Netlist(traffic.rack)
    evaluator = EvaluatorA(netlist.program)
    assert set(scans) <= {"", *map(str, traffic.rack.inputs)}
    for now, given in enumerate(scans):
        evaluator.scan(now, bytes(str(terminal) == given for terminal in traffic.rack.inputs))
    return plan.manual, traffic, evaluator.state()


def accidents(layout, *scans):
    _, traffic, image = after(layout, *scans)
    return [each.relay.purpose for each in traffic.accidents if image[each.relay.index]]


@pytest.mark.parametrize("layout", ["junction", "junction-oldest"])
def test_nothing_happens_by_itself(layout):
    _, traffic, image = after(layout, "", "")
    assert not any(image[each.relay.index] for each in (*traffic.accidents, *traffic.abilities))
    assert not image[traffic.impossible.index]


def test_a_train_that_is_sent_after_another_is_an_accident():
    assert accidents("block-post", "", *ONE_TRAIN) == []
    assert accidents("block-post", "", *ONE_TRAIN, "line from-A sends") == []
    assert accidents("block-post", "", *ONE_TRAIN, "line from-A receive_block", *ONE_TRAIN) == [
        "two trains are in the block of line from-A"
    ]


def test_a_run_that_breaks_an_assumption_has_no_accidents():
    unsealed = [*ONE_TRAIN, "line from-A ask-unseal-passing", "line from-A receive_block"]
    assert accidents("block-post", "", *unsealed, *ONE_TRAIN) == []


def test_no_train_has_been_sent_on_before_one_has_left_the_rail():
    manual, traffic, image = after("block-post", "", *ONE_TRAIN)
    assert not traffic.has_sent_a_train(manual.lines["to-B"]).conducts(image)
