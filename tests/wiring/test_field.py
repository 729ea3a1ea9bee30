"""Inputs, heartbeats and lamps at their pins, in virtual time."""

import asyncio
from itertools import pairwise

import pytest

from firmware_py.files.problems import BadInput

FIRST = """
format: 1
boards:
  a: {driver: fake, bus: one}
  b: {driver: fake, bus: two, every: 10}
heartbeat: {a: b.ha, b: b.hb}
post: {supply: none}
sections: {1T: none, 2T: {clear: a.2T}}
signals:
  2: {red: b.red, yellow: b.yellow, green: b.green}
"""
SPEEDS = """
format: 1
boards:
  a: {driver: fake, bus: one}
  b: {driver: fake, bus: two}
heartbeat: {a: a.ha, b: a.hb}
post: {supply: none}
sections: {WT: none, AT: none, 1T: none}
points:
  1: {motor_normal: none, motor_reverse: none, detect_normal: a.1n, detect_reverse: a.1r}
  3: {motor_normal: none, motor_reverse: none, detect_normal: a.3n, detect_reverse: a.3r}
signals:
  2: none
"""
LAMPS = "red: b.red, yellow: b.yellow, green: b.green"
ASPECTS = ("red", "yellow-flashing", "yellow", "green-flashing", "green-flashing-8", "green")
TO_FAST = {"1n": False, "3r": False}


def pins_for(names, suffix=""):
    return ", ".join(f"{name}{suffix}: b.{name}{suffix}" for name in names)


def cleared(box, text=FIRST, **levels):
    box = box("first-signal", text).start(**levels)
    box.give("route 2 East")
    box.until(lambda: "green" in box.boards["b"].high)
    return box


@pytest.mark.parametrize("every", [10, 120, 180])
def test_a_heartbeat_moves_on_a_bus_of_any_pace_and_stops_with_the_channels(box, every):
    box = box("first-signal", FIRST.replace("every: 10", f"every: {every}")).start()
    box.run(1000)
    box.is_scanning, stopped = False, box.now
    box.run(1000)
    edges = [time for spell in box.boards["b"].spells["ha"] for time in spell if time]
    assert max(later - earlier for earlier, later in pairwise(edges)) <= max(60, every)
    assert abs(edges[-1] - stopped) <= max(60, every)


def test_a_board_that_is_opened_again_and_again_does_not_beat_by_itself(box):
    box = box("first-signal", FIRST).start()
    b = box.boards["b"]
    box.until(lambda: "ha" in b.high)
    box.is_scanning, b.is_dead, b.takes_writes, before = False, True, True, len(b.spells["ha"])
    box.run(1000)
    assert len(b.spells["ha"]) == before


def test_a_heartbeat_that_a_lost_board_has_stopped_gives_no_late_edge(box):
    text = FIRST.replace("{a: b.ha, b: b.hb}", "{a: a.ha, b: a.hb}")
    for phase in (0, 60):
        one = cleared(box, text)
        one.run(phase)
        one.boards["b"].is_dead = True
        one.run(400)
        assert not one.boards["a"].high


def test_one_lost_exchange_blinks_no_red_and_no_frog(box):
    box = box("first-signal", FIRST + "states: {section 2T clear: b.frog}").start()
    b = box.boards["b"]
    before = [len(b.spells[pin]) for pin in ("red", "frog")]
    b.is_dead = True
    box.run(10)
    b.is_dead = False
    box.run(100)
    assert [len(b.spells[pin]) for pin in ("red", "frog")] == before
    assert {"red", "frog"} <= b.high


def test_a_scan_that_hangs_keeps_nothing_permissive_on(box):
    box = cleared(box)
    box.is_scanning = False
    box.run(300)
    assert "green" not in box.boards["b"].high


def test_a_scan_that_was_held_up_halfway_does_not_light_its_old_green_again(box):
    box = cleared(box)
    b = box.boards["b"]
    box.field.read(box.now)
    box.is_scanning, box.boards["a"].levels["2T"] = False, False
    box.run(300)
    before = {pin: len(b.spells[pin]) for pin in ("green", "yellow")}
    box.field.write(box.now)
    box.run(10)
    box.is_scanning = True
    box.until(lambda: "red" in b.high, within=40)
    assert {pin: len(b.spells[pin]) for pin in before} == before


def test_a_driver_may_answer_with_the_same_table_every_time(box):
    box = cleared(box)
    table = {"2T": True}
    box.boards["a"].exchange = lambda outputs: table
    for level, state in ((False, "occupied"), (True, "clear"), (False, "occupied")):
        table["2T"] = level
        box.run(200)
        assert box.state("section 2T") == state


@pytest.mark.parametrize(("pin", "level"), [("2T", False), ("2T", None), ("back", True)])
def test_a_drop_that_only_the_worker_saw_still_puts_the_signal_to_red(box, pin, level):
    box = cleared(box, FIRST.replace("a.2T", "{pin: a.2T, back: a.back}"), back=False)
    levels = box.boards["a"].levels
    box.is_scanning, before = False, levels.get(pin, True)
    for each in (level, before):
        levels[pin] = each
        box.run(10)
    box.is_scanning = True
    box.run(500)
    assert box.state("signal 2") == "red"


def test_a_short_red_reaches_a_slow_board_and_a_short_green_is_not_stretched(box):
    box = cleared(box, FIRST.replace("every: 10", "every: 180"))
    b = box.boards["b"]
    reds = len(b.spells["red"])
    box.until(lambda: box.now % 180 == 0)
    box.controller.forced[box.controller.interlocking.netlist.by_name["OCR"].index] = False
    box.run(40)
    box.controller.forced.clear()
    box.run(100)
    assert box.state("signal 2") == "green"
    box.run(400)
    assert (len(b.spells["red"]), len(b.spells["green"]), b.high - {"ha", "hb"}) == (reds + 1, 2, {"green"})
    box.give("cancel 2")
    box.until(lambda: box.state("relay 2ASR") == "up" and box.now % 180 == 0)
    box.give("route 2 East")
    box.until(lambda: box.state("signal 2") == "green", within=120)
    box.give("cancel 2")
    box.run(400)
    assert len(b.spells["green"]) == 2


def test_an_input_that_is_not_known_reads_as_off_and_is_named_once(box, caplog):
    box = cleared(box)
    for level, state in ((None, "occupied"), (True, "clear"), (None, "occupied")):
        box.boards["a"].levels["2T"] = level
        box.run(200)
        assert box.state("section 2T") == state
    assert box.state("relay ICR") == "down"
    assert caplog.text.count("board a: 2T not known") == 1


@pytest.mark.parametrize(
    ("board", "pin", "level"), [("b", "power", False), ("b", "power", None), ("a", "on", False)]
)
def test_a_station_and_a_wire_give_the_track_power_in_series(box, board, pin, level):
    text = FIRST.replace("fake, bus: two", "station, bus: two").replace(
        "none}", "none, track_power: a.on}", 1
    )
    box = cleared(box, text)
    box.boards[board].levels[pin] = level
    box.run(60)
    assert (box.state("signal 2"), box.state("interlocking")) == ("red", "locked")


def test_declining_the_track_power_is_given_up(box):
    box = cleared(box, FIRST.replace("fake, bus: two", "station, track_power: none, bus: two"))
    box.boards["b"].levels["power"] = False
    box.run(60)
    assert box.state("signal 2") == "green"
    assert "the track power of board b is not watched" in box.wiring.given_up[-1]


@pytest.mark.parametrize(("common", "dark"), [("anode", True), ("Cathode", False)])
def test_common_sets_the_lamps_between_the_pin_and_the_board(wired, common, dark):
    text = FIRST.replace("every: 10", "outputs: {active: low}").replace(
        "b.green", "{pin: b.green, active: high}"
    )
    text = text.replace("{red:", f"{{common: {common}, button_red: b.desk, red:")
    levels = wired("first-signal", text).boards[1].off_levels
    assert [levels[pin] for pin in ("red", "yellow", "green", "desk")] == [dark, dark, False, True]


def test_seven_segments_show_the_number_and_go_out_with_it(box):
    box = box("speed-signs", f"{SPEEDS}  4: {{{LAMPS}, segments: {{{pins_for('abcdefg')}}}}}").start(
        **TO_FAST
    )
    box.give("route 4 Fast")
    box.until(lambda: box.state("signal 4") == "green-flashing-8")
    assert box.boards["b"].high - {"green"} == set("abcdefg")
    box.give("cancel 4")
    box.run(100)
    assert box.boards["b"].high == {"red"}


def test_an_aspect_is_held_steady_and_falls_with_the_flasher_a_trip_and_the_exit(box):
    box = box("speed-signs", f"{SPEEDS}  4: {{aspects: {{{pins_for(ASPECTS)}}}}}").start(**TO_FAST)
    b = box.boards["b"]
    box.give("route 4 Fast")
    box.run(2000)
    assert (b.high, len(b.spells["green-flashing-8"])) == ({"green-flashing-8"}, 1)
    box.controller.flasher.stuck_at = box.now
    box.run(1000)
    assert b.high == {"yellow"}
    b.is_dead = True
    box.run(300)
    assert box.state("relay OCR") == "down"
    b.is_dead = False
    box.until(lambda: b.high == {"yellow"} and box.state("signal 4") == "yellow")
    box.controller.latch("a test")
    box.run(40)
    assert b.high == {"red"}
    asyncio.run(box.field.close())
    assert {pin for pin, high in box.field._links[box.wiring.boards[1]].wanted.pins.items() if high} == {
        "red"
    }


def test_wired_aspects_without_a_red_are_given_up(wired):
    wiring = wired("speed-signs", f"{SPEEDS}  4: {{aspects: {{red: none, {pins_for(ASPECTS[1:])}}}}}")
    assert "signal 4 has no pin for red: it may then be dark" in wiring.given_up


@pytest.mark.parametrize(
    ("signal", "cause"),
    [
        (f"aspects: {{{pins_for(ASPECTS[:-1])}}}", "aspects: green left out"),
        (f"aspects: {{{pins_for([*ASPECTS, 'white'])}}}", "unknown key white"),
        (f"aspects: {{{pins_for(ASPECTS[1:])}, red: a.red}}", "must be on one board"),
        (f"red: b.r, aspects: {{{pins_for(ASPECTS)}}}", "its aspects stand in for red"),
        (f"{LAMPS}, segments: {{{pins_for('abcdef')}}}", "segments: g left out"),
        (f"{LAMPS}, common: plus", "expected anode or cathode"),
    ],
)
def test_a_faulty_head_is_refused_at_its_line(wired, signal, cause):
    with pytest.raises(BadInput, match=f"wiring.yaml:13: signal 4.*{cause}"):
        wired("speed-signs", f"{SPEEDS}  4: {{{signal}}}")


def test_a_proved_lamp_may_flash_and_falls_back_when_its_current_fails(box):
    lamps = ("red", "yellow", "green", "number_8")
    text = SPEEDS + f"  4: {{{pins_for(lamps)}, {pins_for(lamps, '_proof')}}}"
    box = box("proved-lamps", text).start(**TO_FAST)
    b = box.boards["b"]

    def burn(milliseconds, *working):
        for _ in range(milliseconds // 10):
            b.levels = {f"{lamp}_proof": lamp in b.high and lamp in working for lamp in lamps}
            box.run(10)

    box.give("route 4 Fast")
    burn(3000, *lamps)
    assert (box.state("signal 4"), len(b.spells["green"]) > 2) == ("green-flashing-8", True)
    burn(1200, "red", "yellow", "number_8")
    assert (b.high, box.controller.trip) == ({"yellow"}, None)


def test_any_state_drives_a_plain_output_whose_board_is_not_vital(box):
    states = "states:\n  point 1 reverse: [b.frog, b.twin]\n  signal 4 red yellow: b.slow\n"
    states += "  controller tripped: b.trip"
    box = box("speed-signs", f"{SPEEDS}  4: none\n{states}").start(**TO_FAST)
    b = box.boards["b"]
    assert b.high == {"frog", "twin", "slow"}
    b.is_dead = True
    box.run(400)
    assert box.state("relay OCR") == "up"
    b.is_dead = False
    box.controller.latch("a test")
    box.run(100)
    assert b.high == {"slow", "trip"}
