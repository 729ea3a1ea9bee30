"""What the field itself notices, at its pins and in virtual time."""

import pytest

from tests.wiring.test_field import FIRST, cleared

PAIRED = FIRST.replace("a.2T", "{pin: a.2T, back: a.back}")
SENSORS = """
format: 1
boards: {a: {driver: fake, bus: one}}
heartbeat: none
post: {supply: none}
sections: {AT: none}
sensors: {AT/1T: {free: a.in}, 1T/2T: {free: {pin: a.out, back: a.back}}, 2T/East: none}
signals: {2: none, 4: none}
"""
POINT = """
format: 1
boards: {a: {driver: fake, bus: one}}
heartbeat: none
post: {supply: none}
sections: {WT: none, 3T: none}
signals: {2: none}
points:
  3: {detect_normal: a.N, detect_reverse: a.R, contactors_open: none, motor_normal: a.n, motor_reverse: a.r}
"""


def pulse(box, milliseconds, **levels):
    board = box.boards["a"]
    before = {pin: board.levels.get(pin, True) for pin in levels}
    for each in (levels, before):
        board.levels |= each
        box.run(milliseconds)


@pytest.mark.parametrize(("is_closed", "stop"), [(True, "off"), (False, "on")])
def test_a_stop_button_acts_at_the_start_only_if_it_is_open(box, is_closed, stop):
    text = FIRST.replace("supply: none", "supply: none, stop_button: a.stop")
    assert box("first-signal", text).start(stop=is_closed).state("stop") == stop


def test_a_pair_that_agrees_raises_an_alarm_until_a_minute_after(box):
    box = cleared(box, PAIRED, back=False)
    box.boards["a"].levels["back"] = True
    box.run(1100)
    assert box.alarms.current == ["section 2T clear: its front and back contacts agree, so it reads as off"]
    box.boards["a"].levels["2T"] = False
    box.run(59_000)
    assert box.alarms.current == ["section 2T clear: one of its two contacts has moved without the other"]
    box.run(1100)
    assert box.alarms.current == []


def test_one_contact_that_moves_alone_is_told_of_for_a_minute(box):
    box = cleared(box, PAIRED, back=False)
    pulse(box, 200, **{"2T": False, "back": True})
    assert box.alarms.current == []
    pulse(box, 40, back=True)
    box.run(59_000)
    assert box.alarms.current == ["section 2T clear: one of its two contacts has moved without the other"]
    box.run(1100)
    assert box.alarms.current == []


def test_the_bounce_of_a_change_over_is_no_alarm(box):
    box = cleared(box, PAIRED, back=False)
    for front, back in ((False, False), (False, True), (False, False), (False, True)):
        box.boards["a"].levels |= {"2T": front, "back": back}
        box.run(20)
    box.run(2000)
    assert box.alarms.current == []


@pytest.mark.parametrize(("back", "section"), [(True, "clear"), (False, "occupied")])
def test_a_train_is_counted_out_only_by_both_contacts_of_a_sensor(box, back, section):
    box = box("sensors", SENSORS).start(back=False)
    box.give("vacant 1T")
    box.until(lambda: box.state("section 1T") == "clear")
    pulse(box, 200, **{"in": False})
    pulse(box, 200, out=False, back=back)
    assert box.state("section 1T") == section


def test_the_feed_behind_the_heartbeat_relays_is_watched_both_ways(box):
    box = cleared(box, FIRST.replace("b: b.hb", "b: b.hb, feed: a.feed"))
    pulse(box, 1400, feed=False)
    assert box.alarms.current == []
    box.boards["a"].levels["feed"] = False
    box.run(1600)
    assert box.alarms.current == ["a heartbeat relay is down, though both channels beat"]
    box.controller.latch("a test")
    box.run(2000)
    assert box.alarms.current == ["tripped: a test"]
    box.boards["a"].levels["feed"] = True
    box.run(1600)
    assert box.alarms.current[1:] == ["the heartbeat relays stay up, though the channels do not beat"]


@pytest.mark.parametrize(("gap", "trips"), [(300, False), (2000, False), (2020, True), (-1000, True)])
def test_a_gap_between_two_scans_is_an_alarm_or_a_trip(box, gap, trips):
    box = cleared(box)
    box.run(-box.now % 20)
    box.now += gap - 20
    box.run(100)
    trouble = f"the scan stood still, or the clock jumped, for {gap / 1000:g} s"
    advice = "if this recurs, give the computer less to do"
    assert (f"tripped: {trouble}" if trips else f"{trouble}; {advice}") in box.alarms.current
    assert bool(box.controller.trip) == trips


def test_a_stopped_flasher_and_a_trailed_point_are_alarms(box):
    box = box("proved-contactors", POINT).start(R=False)
    box.run(3000)
    assert box.alarms.current == []
    box.controller.flasher.stuck_at, box.boards["a"].levels["N"] = box.now, False
    box.run(2100)
    trailed = "point 3 has been trailed, or has lost its detection"
    assert sorted(box.alarms.current) == [trailed, "the flasher has stopped"]
    box.controller.flasher.stuck_at, box.boards["a"].levels["N"] = None, True
    box.run(2100)
    assert box.alarms.current == []


def test_a_failed_lamp_is_an_alarm(box):
    text = "format: 1\nboards: {a: {driver: fake, bus: one}}\nheartbeat: none\npost: {supply: none}\n"
    text += "sections: {AT: none, BT: none, CT: none, DT: none}\nsignals:\n  2: none\n  6: none\n"
    text += "  4: {yellow: a.y, green: a.g, yellow_proof: a.Y, green_proof: a.G}\n"
    box = box("proved-distant", text).start(G=False)
    box.run(2500)
    assert box.alarms.current == []
    box.boards["a"].levels["Y"] = False
    box.run(2500)
    assert box.alarms.current == ["the yellow lamp of signal 4 has failed"]


@pytest.mark.parametrize(
    "then",
    [
        [({"back": False}, 700)],
        [({"3T": True, "back": False}, 200), ({"back": True}, 40), ({"back": False}, 40)],
    ],
    ids=["broken", "flickering"],
)
def test_a_faulty_pair_in_the_far_approach_ends_the_bridge_of_a_balance(box, then):
    text = "format: 1\nboards: {a: {driver: fake, bus: one}}\nheartbeat: none\ncrossings: {14.3: none}\n"
    text += "sections: {1T: {clear: a.1T}, 2T: {clear: a.2T}, 3T: {clear: {pin: a.3T, back: a.back}}}\n"
    box = box("aki-single-line", text).start(back=False)
    box.run(3000)
    levels = box.boards["a"].levels
    for moved in ({"1T": False}, {"2T": False}, {"3T": False, "back": True}, {"1T": True}, {"2T": True}):
        levels |= moved
        box.run(500)
    assert box.state("crossing 14.3") == "open"
    for moved, time in then:
        levels |= moved
        box.run(time)
    assert box.state("crossing 14.3") == "warning"


@pytest.mark.parametrize(("back", "lock"), [(True, "free"), (False, "locked")])
def test_a_drop_of_one_contact_holds_a_route_as_long_as_cancelling_does(box, back, lock):
    box = box("proved-contactors", POINT.replace("3T: none", "3T: {clear: {pin: a.3T, back: a.back}}"))
    box.start(R=False, back=False).give("route 2 East")
    box.until(lambda: box.state("signal 2") == "yellow")
    levels = box.boards["a"].levels
    for moved, time in (({"3T": False, "back": back}, 40), ({"3T": True, "back": False}, 160)):
        levels |= moved
        box.run(time)
    assert box.state("lock 3") == lock
    box.until(lambda: box.state("lock 3") == "free", within=200)
