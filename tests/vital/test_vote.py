import pytest

from firmware_py.explain.moment import delayed_relays
from firmware_py.files.examples import find_example
from firmware_py.interlocking import compile_plan
from firmware_py.plan.load import load_plan
from firmware_py.vital.channel import CHANNELS
from firmware_py.vital.vote import Silence
from hil_rig.mutation.faults import planted
from tests.vital.pair import Pair


@pytest.fixture(scope="module")
def interlocking():
    return compile_plan(load_plan(find_example("layouts", "first-signal")))


@pytest.mark.parametrize("channel", CHANNELS)
def test_an_upset_of_any_relay_trips_in_the_same_scan(interlocking, channel):
    for relay in interlocking.netlist.relays:
        pair = Pair(interlocking)
        pair.scan()
        pair.scan()
        assert pair.controller.trip is None
        pair.controller.flips[channel] = relay.index
        pair.scan()
        assert "the channels differ" in pair.controller.trip, relay
        assert not any(pair.controller.image)


@pytest.mark.parametrize("channel", ["A", "B"])
def test_an_upset_of_any_timer_trips_in_the_same_scan(interlocking, channel):
    netlist = interlocking.netlist
    assert delayed_relays(netlist)
    for relay, place in delayed_relays(netlist).items():
        pair = Pair(interlocking)
        pair.scan()
        pair.controller.flips[channel] = len(netlist.relays) + place
        pair.scan()
        assert f"channel {channel} was upset" in pair.controller.trip, relay


@pytest.mark.parametrize("channel", ["A", "B"])
def test_an_upset_before_the_first_scan_blames_no_sound_channel(interlocking, channel):
    pair = Pair(interlocking)
    pair.controller.flips[channel] = 0
    pair.scan()
    assert pair.controller.trip == "the channels differ: they did not start alike"


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda reply: reply._replace(sequence=7), "channel B answered scan 7 instead of 1"),
        (lambda reply: reply._replace(digest=bytes(32)), "channel B runs another netlist"),
        (lambda reply: reply._replace(state=reply.state[:-1] + b"\0"), "the channels differ on a timer"),
        (lambda reply: Silence("has died"), "channel B has died"),
    ],
)
def test_a_bad_answer_trips_and_the_first_cause_stays(interlocking, spoil, cause):
    pair = Pair(interlocking)
    a, b = pair.replies()
    pair.controller.end_scan(a, spoil(b))
    pair.controller.end_scan(Silence("is gone too"), b)
    assert pair.controller.trip == cause


def test_the_heartbeats_toggle_only_while_the_outputs_are_confirmed(interlocking):
    pair = Pair(interlocking)
    assert [pair.scan() for _ in range(3)] == [(False, False), (True, True), (False, False)]
    assert {pair.scan(confirmed=False) for _ in range(3)} == {(False, False)}
    assert pair.scan() == (True, True)


def test_a_channel_that_disagrees_stops_beating_even_if_the_vote_misses_it(interlocking):
    pair = Pair(interlocking)
    pair.scan()
    beats = set()
    for now in range(100, 700, 60):
        request = pair.controller.begin_scan(now, True, True)[0]
        beats.add(pair.channels[0].scan(request._replace(other_checksum=1)).heartbeat)
    assert beats == {False}


def test_a_broken_property_trips_though_the_channels_agree():
    faulty = planted(compile_plan(load_plan(find_example("layouts", "stub"))), "point.WLR: stuck up")
    pair = Pair(faulty)
    pair.scan()
    assert pair.controller.trip.startswith("a safety property is broken: point ")
    assert not any(pair.controller.image)
