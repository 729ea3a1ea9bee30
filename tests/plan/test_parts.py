"""Dividing a layout among controllers: what is refused, and that the parts together do what the whole did."""

import random
import re
from itertools import pairwise

import pytest

from firmware_py.controller.commands import OPERATOR
from firmware_py.controller.language import parse
from firmware_py.files.problems import BadInput
from firmware_py.interlocking import compile_plan
from firmware_py.plan.load import load_plan
from firmware_py.plan.routes import ends_from
from hil_rig.divided import DividedRig, rig_for
from hil_rig.plant.commands import PLANT
from tests.plan.test_lines import example
from tests.rig.shift import SEEDS

DIVIDED = "divided: {west: Elst, east: Goor, at: BT}"


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("two-posts", "at: BT", "at: AT", "name the first section of Goor, which is one of BT, CT, DT, ET"),
        ("two-posts", "east: Goor", "east: ELST", "name two different controllers"),
        ("two-posts", ", at: BT", "", "at is missing"),
        ("two-posts", "system: reversible", "system: apb", "only a one-way or reversible line"),
        ("two-posts", "scale: 0.1", "track_pickup: 500 ms", "a divided layout needs 1 s or more"),
        ("three-posts", "west: Goor, east: Holten", "west: Gor, east: Holten", "by both Gor and Goor"),
        (
            "two-posts",
            "  branch:\n",
            "  apart: [{exit: P}, {section: PT}, {exit: Q}]\n  branch:\n",
            "section PT has no controller",
        ),
        (
            "two-posts",
            "    - {section: AT, length: 700}\n",
            "    - {section: AT, length: 700}\n    - join: J\n  on:\n    - join: J\n",
            "a join lies before BT",
        ),
        (
            "three-posts",
            "601, facing: east, kind: block",
            "601, facing: east, kind: block, stop_section: true",
            "parts signal 601 from its stop section",
        ),
        (
            "two-posts",
            "{signal: 701, facing: west, kind: block}",
            "{signal: 701, facing: west, kind: distant}",
            "parts signal 701 from its main signal 4",
        ),
        (
            "two-posts",
            "direction, west: [CT]",
            "balance, west: [AT, BT, CT]",
            "cannot reach across a boundary",
        ),
        ("two-posts", "announce: direction", "announce: balance", "into a divided line with ATB"),
        (
            "two-posts",
            "{signal: 12, facing: east}",
            "{signal: 12, facing: east, approach: [3T, AT, BT, CT, DT, ET]}",
            "there is no section 3T (controller Goor knows only its own",
        ),
        (
            "two-posts",
            "points:",
            "crossings: {7.2: {delays: {2: 5}}}\npoints:",
            "there is no signal 2 (controller",
        ),
        (
            "block-oval",
            "normal: east",
            "normal: east, divided: {west: A, east: B, at: 2T}",
            "closes on itself",
        ),
    ],
)
def test_what_cannot_be_divided_is_refused_at_its_line(seinhuis, write, name, old, new, cause):
    path = write(example(name, old, new))
    status, printed = seinhuis("check", path)
    assert status == 2
    assert re.search(rf"^{re.escape(str(path))}:\d+: .*{re.escape(cause)}", printed, re.MULTILINE), printed


def test_a_command_that_needs_one_controller_asks_for_it(seinhuis, write, tmp_path, monkeypatch):
    assert "give --controller NAME; choose from Elst, Goor" in seinhuis("circuits", "two-posts")[1]
    assert "did you mean Goor?" in seinhuis("wire", "two-posts", "gpio", "--controller", "Gor")[1]
    assert "is not divided" in seinhuis("circuits", "stub", "--controller", "Goor")[1]
    assert "give controller: NAME" in seinhuis("check", "two-posts", "first-signal")[1]
    assert "the rig tests one controller" in seinhuis("rig", "commission", "two-posts", "-o", tmp_path)[1]
    assert seinhuis("circuits", "two-posts", "LineEFCR", "--controller", "elst")[0] == 0

    wiring = tmp_path / "elst.yaml"
    assert seinhuis("wire", "two-posts", "gpio", "--controller", "elst", "-o", wiring)[0] == 0
    assert "controller: Elst" in (text := wiring.read_text(encoding="utf-8"))
    assert ("AT:" in text, "BT:" in text) == (True, False)
    assert "Elst is in order: 3 sections" in seinhuis("check", "two-posts", wiring)[1]
    run = "run", "two-posts", wiring, "--state", tmp_path
    monkeypatch.delenv("SEINHUIS_LINK_KEY", raising=False)
    assert "need one secret key" in seinhuis(*run)[1]
    assert "key.txt:1: " in seinhuis(*run, "--link-key-file", write("short", "key.txt"))[1]
    assert (
        "needs a broker" in seinhuis(*run, "--link-key-file", write("sixteen letters, or more", "key.txt"))[1]
    )


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("route 2 12", "no one controller works all that this names"),
        ("push Line", "say whose desk is meant: at Elst or at Goor"),
        ("kill A", "begin with at CONTROLLER"),
        ("expect relay POR up", "begin with at CONTROLLER"),
        ("at Goor occupy AT", "leave at out"),
        ("at Gor release", "did you mean Goor?"),
        ("at Goor cancel 2", "there is no signal 2"),
        ("broker soon", "expected on, off or a time"),
    ],
)
def test_a_scenario_says_which_controller_it_means(seinhuis, write, line, cause):
    status, printed = seinhuis("test", write(f"layout two-posts\n{line}", "x.scn"))
    assert (status, "x.scn:2: " in printed, cause in printed) == (2, True, True), printed


def divisions(name, write):
    """The example with all its lines divided, at each joint at which that can be done."""
    text = example(name) + "timing: {scale: 0.01, track_pickup: 1}\n"
    whole = load_plan(write(text))
    refusals = []
    for joints in zip(*(pairwise(line.sections) for line in whole.lines.values()), strict=True):
        first, *rest = text.split("system: ")
        option = "divided: {{west: W, east: E, at: {}}}" + (", " if first.endswith(", ") else "\n    ")
        cut = first + "".join(
            option.format(east.name) + "system: " + part for (_, east), part in zip(joints, rest, strict=True)
        )
        try:
            yield whole, load_plan(write(cut))
        except BadInput as bad:
            refusals += bad.problems
    assert all(re.search("a boundary parts|a balance|knows only", each.cause) for each in refusals)


def move(plan, dice):
    """Small steps only: a burst of changes may reach two controllers in another order than one."""
    signal, section = (
        dice.choice(plan.entrances),
        dice.choice([each for each in plan.sections.values() if each.line]),
    )
    moves = [
        *[f"route {signal.name} {dice.choice(ends_from(signal)).name}"] * 4,
        f"cancel {signal.name}",
        f"occupy {section.name}",
        *[f"clear {' '.join(plan.sections)}"] * 2,
        f"direction {section.line.name} {dice.choice(['east', 'west'])}",
        *(f"keyswitch {road.crossing.name} {road.track} off" for road in section.roads * 3),
        *(f"keyswitch {road.crossing.name} {road.track} on" for road in section.roads),
    ]
    return dice.choice(moves).split()


@pytest.mark.parametrize("seed", SEEDS[:: 2 if len(SEEDS) > 2 else len(SEEDS)])
@pytest.mark.parametrize(
    "name",
    [
        "atb-speeds",
        *(
            pytest.param(name, marks=pytest.mark.long)
            for name in (
                "double-line",
                "left-track",
                "left-track-block",
                "left-track-intermediate",
                "one-way-line",
            )
        ),
    ],
)
def test_the_parts_come_to_the_states_of_the_whole(write, name, seed):
    aspects = set()
    for plans in divisions(name, write):
        rigs, dice = [rig_for(compile_plan(plan)) for plan in plans], random.Random(seed)
        assert isinstance(rigs[1], DividedRig)
        for rig in rigs:
            rig.start_released()
        story = []
        opening = (["route", each.name, ends_from(each)[0].name] for each in plans[0].entrances[::-1])
        for words in [*opening, *(move(plans[0], dice) for _ in range(15))]:
            story.append(words)
            for rig in rigs:
                command = parse([*OPERATOR, *PLANT], rig.controller.interlocking, words)
                rig.obey(command, "test") if command.verb in OPERATOR else command.act(rig)
                rig.run_for(20_000 if plans[0].crossings else 5000)
                rig.states.changes()
            whole, parts = (
                {
                    each
                    for each in rig.states.snapshot()
                    if each.kind in ("signal", "code", "crossing", "line")
                }
                for rig in rigs
            )
            assert (whole ^ parts, rigs[1].trip) == (set(), None), story
            aspects |= {each.state for each in parts if each.kind == "signal"}
    assert {"red", "yellow"} < aspects
