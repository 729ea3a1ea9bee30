"""`hold_lost_trains`, turned on for the examples and for random layouts, under simulated trains."""

import json
import re
from collections import Counter

import pytest

from firmware_py.files.examples import CONFIG
from firmware_py.plan.model import Buffer, Exit
from firmware_py.runtime.alarms import Alarms
from hil_rig.demo.traffic import entries, is_free, way_in
from tests.explain.box import Box
from tests.lines import random_railway
from tests.rig.shift import SEEDS, LineShift, Shift
from tests.yards import random_yard

LAYOUTS = CONFIG / "layouts"
QUICK = ("lost-trains", "scissors")
EXAMPLES = [
    pytest.param(path.stem, marks=[pytest.mark.long] * (path.stem not in QUICK))
    for path in sorted(LAYOUTS.glob("*.yaml"))
    if path.stem != "yard-1000"
    and not re.search("blokstelsel-iii|divided:", path.read_text(encoding="utf-8"))
]
DIVIDED = ["two-posts", "two-posts-one-way"]
ALARM = "a train has vanished from section 3T, or skipped the next section"


def example(name):
    return (LAYOUTS / f"{name}.yaml").read_text(encoding="utf-8")


def turned_on(layout):
    if "hold_lost_trains" in layout:
        return layout
    if layout.startswith("{"):
        keys = json.loads(layout)
        return json.dumps(keys | {"options": keys.get("options", {}) | {"hold_lost_trains": True}})
    if "\noptions:" not in layout:
        return layout + "\noptions: {hold_lost_trains: true}\n"
    layout = layout.replace("\noptions: {", "\noptions: {hold_lost_trains: true, ")
    return layout.replace("\noptions:\n", "\noptions:\n  hold_lost_trains: true\n")


def shift_on(path, seed):
    shift = Shift(path, seed)
    assert shift.plan.options.hold_lost_trains
    return LineShift(path, seed) if shift.plan.lines and shift.plan.entrances else shift


def is_guarded(rails):
    """A train that comes this way meets a signal before it trails a point."""
    return not any(leg and not leg.facing for rail in rails[:-1] for _, leg in rail.onward)


def run_trains(shift, steps):
    """Light engines at speed and long trains. One that has stood for long turns back, in a station."""
    plant, standing = shift.rig.plant, Counter()
    starts = [each for each in entries(shift.plan) if is_guarded(way_in(shift.plan, each))]
    for consent in shift.plan.consents:
        shift.give(f"consent {consent} on")
    for step in range(steps):
        start = shift.pick(starts)
        if len(plant.trains) < 2 and is_free(shift.rig, start) and (isinstance(start, Exit) or not step):
            shift.give(f"train {step} {start.name} {shift.pick(['10 160', '80 80', '500 100'])}")
        waiting = [train.waits_at for train in plant.trains.values() if train.waits_at]
        if shift.plan.entrances and waiting:
            shift.operate(shift.pick(waiting))
        shift.wait(3000)
        shift.run_over |= plant.detectors.under_trains
        assert not shift.seen["lost-train", "on"], "\n".join(shift.story)
        if plant.incidents:  # Some examples have no signal for a train that has turned back.
            assert any(line.startswith("reverse") for line in shift.story), plant.incidents
            return
        standing = Counter(
            {name: standing[name] + 1 for name, each in plant.trains.items() if not each.speed}
        )
        for name, train in plant.trains.items():
            at_a_buffer = any(isinstance(rail.exit, Buffer) for rail in train.rails_ahead())
            has_come_in = train.passed and not any(section.line for section in train.sections)
            if has_come_in and standing[name] > (2 if at_a_buffer else 10):
                shift.give(f"reverse {name}")
                standing[name] = 0


@pytest.mark.parametrize("name", EXAMPLES)
def test_trains_raise_no_alarm_on_an_example(write, name):
    for seed in SEEDS[: 1 if len(SEEDS) < 3 else 4]:
        shift = shift_on(write(turned_on(example(name))), seed)
        run_trains(shift, 80)
        assert shift.rig.controller.trip is None
        assert len(shift.run_over) > 1


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.long
def test_trains_raise_no_alarm_on_a_random_layout(write, seed):
    shift = shift_on(write(turned_on((random_yard if seed % 2 else random_railway)(seed))), seed)
    run_trains(shift, 60)
    assert shift.rig.controller.trip is None
    assert shift.run_over


@pytest.mark.parametrize("seed", SEEDS)
def test_no_command_or_failure_breaks_a_safety_property(write, seed):
    shift = shift_on(write(turned_on((random_yard if seed % 2 else random_railway)(seed))), seed)
    for step in range(200):
        shift.operate() if shift.chance.random() < 0.4 else shift.disturb()
        if step % 25 == 0:
            shift.recover()
        shift.wait(shift.pick([0, 20, 100, 500, 2500, 4000]))
    shift.assert_safe()
    assert shift.seen["lost-train", "on"]


@pytest.mark.long
@pytest.mark.parametrize(
    "name", [case.values[0] for case in EXAMPLES if not re.match("yard|venlo", case.values[0])] + DIVIDED
)
def test_an_example_is_still_proved(seinhuis, write, name):
    status, printed = seinhuis("prove", write(turned_on(example(name))))
    assert status == 0, printed


def test_the_alarm_comes_and_goes_and_why_names_the_cause():
    box = Box("lost-trains", "occupy 3T; clear 3T; wait 3")
    alarms = Alarms(box.rig.controller)
    alarms.follow(box.rig.states.changes())
    assert alarms.current == [ALARM]
    for element in ("lost-train 3T", "section 3T"):
        assert box.explain(element).causes == [f"{ALARM}; find it, then give unseal 3T"]
    box = Box("lost-trains", "occupy 3T; clear 3T; wait 3; unseal 3T; unseal 3T; wait 20")
    assert box.explain("lock 3").causes == [
        f"point 3 is locked: {ALARM}; the sealed release is timing, 100 s to go"
    ]
    box.rig.run_for(101_000)
    alarms.follow(box.rig.states.changes())
    assert alarms.current == []


@pytest.mark.parametrize("outage", [20, 5000])
def test_a_train_may_move_on_while_a_board_is_lost(monkeypatch, outage):
    rig = Box("lost-trains", "occupy 3T; wait 3").rig
    controller, sections = rig.controller, rig.controller.plan.sections
    begin_scan = controller.begin_scan
    with monkeypatch.context() as patch:
        patch.setattr(
            controller,
            "begin_scan",
            lambda now, **both: begin_scan(now, **both | {"inputs_confirmed": False}),
        )
        rig.plant.detectors.operate(sections.values(), True)
        rig.run_for(outage)
    rig.run_for(100)
    rig.plant.detectors.operate([each for each in sections.values() if each.name != "CT"], False)
    rig.run_for(10_000)
    assert [
        each.name for each in rig.states.gauges() if each.kind == "lost-train" and each.read() == "on"
    ] == []
    assert controller.trip is None


@pytest.mark.long
def test_trains_cross_a_boundary_and_each_controller_holds_its_own(seinhuis, write):
    write(turned_on(example("two-posts")))
    scenario = """
        layout layout.yaml
        broker 0.3
        route 2 Line
        route 12 East
        train 1 West 10 160
        expect track 13T occupied within 200
        expect section 13T clear within 60
        expect line-lock Line free
        occupy BT
        wait 3
        clear BT
        expect lost-train BT on within 2.1
        expect lost-train AT off
        route 2 Line
        expect signal 2 red for 5
        cancel 2
        unseal BT
        unseal BT
        expect line-lock Line free within 17
    """
    status, printed = seinhuis("test", write(scenario, "boundary.scn"))
    assert status == 0, printed


@pytest.mark.parametrize("name", ["holds-its-route", "skips-a-section", "on-the-line"])
def test_without_the_option_the_locking_is_let_go(seinhuis, write, name):
    write(example("lost-trains").replace("hold_lost_trains: true", "hold_lost_trains: false"))
    story = (CONFIG / "scenarios" / f"lost-train-{name}.scn").read_text(encoding="utf-8")
    story = re.sub(
        "expect lost-train .*", "wait 2.1", story.replace("layout lost-trains", "layout layout.yaml")
    )
    status, printed = seinhuis("test", write(story, "without.scn"))
    assert status == 1, printed


def test_manual_block_refuses_it(seinhuis, write):
    status, printed = seinhuis("check", write(turned_on(example("block-post"))))
    assert status == 2
    assert "hold_lost_trains cannot be combined" in printed
