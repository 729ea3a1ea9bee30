import json
import random
import struct

import pytest

from firmware_py.vital.evaluator_a import EvaluatorA
from firmware_py.vital.evaluator_b import EvaluatorB
from firmware_py.vital.messages import INVERTED
from hil_rig.tree_walker import TreeWalker


def program(inputs, *coils):
    return json.dumps({"inputs": inputs, "coils": coils}).encode()


def upright(evaluator):
    return evaluator.state().translate(INVERTED) if isinstance(evaluator, EvaluatorB) else evaluator.state()


def follow(evaluator, relay, *scans):
    levels = []
    for now, level in scans:
        evaluator.scan(now, bytes([level]))
        levels.append(upright(evaluator)[relay])
    return levels


@pytest.mark.parametrize("kind", [EvaluatorA, EvaluatorB, TreeWalker])
class TestEach:
    def test_a_pickup_needs_its_whole_time_unbroken(self, kind):
        evaluator = kind(program(1, [["up", 0], 100, 0]))
        assert follow(evaluator, 1, (0, 1), (99, 1), (99, 0), (120, 1), (219, 1), (220, 1), (221, 0)) == [
            0
        ] * 5 + [1, 0]

    def test_a_release_needs_its_whole_time_unbroken(self, kind):
        evaluator = kind(program(1, [["up", 0], 0, 100]))
        assert follow(evaluator, 1, (0, 1), (10, 0), (109, 1), (120, 0), (219, 0), (220, 0)) == [1] * 5 + [0]

    def test_a_stick_contact_shows_the_last_scan(self, kind):
        evaluator = kind(program(1, [["series", ["up", 0], ["was-down", 0]], 0, 0]))
        assert follow(evaluator, 1, (0, 0), (1, 1), (2, 1), (3, 0), (4, 1)) == [0, 1, 0, 0, 1]

    def test_the_state_holds_the_deadline(self, kind):
        evaluator = kind(program(1, [["up", 0], 100, 0]))
        evaluator.scan(2**40, b"\1")
        assert upright(evaluator) == b"\1\0" + struct.pack("<q", 2**40 + 100)


def random_network(chance, relay, total, depth=3):
    if depth and chance.random() < 0.6:
        parts = [
            random_network(chance, relay, total, depth - 1) for _ in range(chance.choice([0, 1, 2, 2, 2, 3]))
        ]
        return [chance.choice(["series", "parallel"]), *parts]
    contact = chance.choice(["up", "down", "up", "down", "was-up", "was-down"])
    return [contact, chance.randrange(total if "was" in contact else relay)]


@pytest.mark.parametrize("seed", range(30))
def test_both_agree_bit_for_bit_on_random_netlists(seed):
    chance = random.Random(seed)
    delays = [0, 0, 0, 0, 30, 200]
    coils = [
        [random_network(chance, n, 60), chance.choice(delays), chance.choice(delays)] for n in range(8, 60)
    ]
    a, b = EvaluatorA(program(8, *coils)), EvaluatorB(program(8, *coils))
    plain = TreeWalker(program(8, *coils))
    inputs, now, states = bytearray(8), 0, set()
    for _ in range(300):
        for _ in range(chance.choice([0, 0, 1, 3])):
            inputs[chance.randrange(8)] ^= 1
        now += chance.choice([0, 10, 20, 150])
        a.scan(now, bytes(inputs))
        b.scan(now, bytes(inputs))
        plain.scan(now, bytes(inputs))
        assert a.state() == upright(b) == plain.state()
        states.add(a.state()[8:60])
    assert len(states) > 10


@pytest.mark.parametrize(("inputs", "scans"), [([b"\0"], 50), ([b"\0", b"\1"], 250)])
@pytest.mark.parametrize("relay", [1, 2, 170, 333])
def test_channel_a_finds_a_coil_that_was_overlooked(relay, inputs, scans):
    evaluator = EvaluatorA(program(1, *[[["series"], 0, 0]] * 333))
    for now in range(7):
        evaluator.scan(now, b"\1")
    evaluator.flip(relay)
    assert not evaluator.state()[relay]
    for now in range(scans + 1):
        evaluator.scan(now, inputs[now % len(inputs)])
    assert evaluator.state()[relay]


@pytest.mark.parametrize("timer", [0, 1, 70, 110])
def test_channel_a_finds_a_timer_that_was_left_running(timer):
    evaluator = EvaluatorA(program(1, *[[["up", 0], 0, 0], [["up", 0], 100, 0], [["series"], 0, 0]] * 111))
    evaluator.scan(0, b"\0")
    at_rest = evaluator.state()
    evaluator.flip(334 + timer)
    assert evaluator.state() != at_rest
    for now in range(50):
        evaluator.scan(now, b"\0")
    assert evaluator.state() == at_rest


def test_a_fork_and_its_origin_go_their_own_ways():
    origin = EvaluatorA(program(1, [["up", 0], 100, 0], [["was-up", 1], 0, 0]))
    origin.scan(0, b"\1")
    fork = origin.fork()
    assert follow(fork, 2, (100, 1), (101, 1)) == [0, 1]
    assert follow(origin, 2, (50, 0), (100, 0), (101, 0)) == [0, 0, 0]


def test_channel_b_goes_on_from_a_state_with_its_timers():
    netlist = program(1, [["up", 0], 100, 0])
    origin, restored = EvaluatorB(netlist), EvaluatorB(netlist)
    origin.scan(0, b"\1")
    restored.restore(origin.state())
    assert not restored.is_at_rest(50)
    assert follow(restored, 1, (50, 1)) == [0]
    assert restored.is_at_rest(99)
    assert not restored.is_at_rest(100)
    assert follow(restored, 1, (100, 1)) == [1]
