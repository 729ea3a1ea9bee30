"""The demo under Blokstelsel III: the neighbours, and the advice that its signaller and the panel share."""

import pytest

from firmware_py.controller.commands import OPERATOR
from firmware_py.controller.language import parse
from firmware_py.files.examples import CONFIG
from firmware_py.interlocking import compile_plan
from firmware_py.panel.block.advice import advise
from firmware_py.panel.block.posts import posts
from firmware_py.plan.load import load_plan
from hil_rig.demo.diagram import Diagram
from hil_rig.demo.instrument import draw_instrument, next_steps
from hil_rig.demo.shift import Shift
from hil_rig.plant.commands import PLANT
from hil_rig.virtual import VirtualRig
from tests.rig.test_story import demo

EXAMPLES = ["junction", "junction-oldest", "junction-improved", "block-post", "block-posts"]


class Post:
    def __init__(self, name, *, is_cold=False):
        self.rig = VirtualRig(compile_plan(load_plan(CONFIG / "layouts" / f"{name}.yaml")))
        self.rig.start_cold() if is_cold else self.rig.start_released()
        self.view, self.manual, self.said = self.rig.controller.desk.view, self.rig.plant.plan.manual, []
        self.shift = Shift(self.rig, self.manual, self.said.append)

    def give(self, *lines):
        for words in map(str.split, lines):
            if any(verb.name == words[0] for verb in PLANT):
                parse(PLANT, self.rig.controller.interlocking, words).act(self.rig)
            else:
                answer = self.rig.obey(parse(OPERATOR, self.rig.controller.interlocking, words), "test")
                assert answer.accepted, (words, answer)
            self.rig.run_for(600)

    def state(self, *words):
        return self.rig.states.find(words)[0].read()

    def until(self, *words):
        assert self.rig.run_until(lambda: self.state(*words[:-1]) == words[-1], 200_000)

    def advice(self, line):
        return [step.text for step in advise(self.view, None) if step.line and step.line.name == line]

    def tour(self):
        for _ in range(400):
            if self.shift.tour_step():
                return
            assert not self.rig.run_until(self.has_two_in_a_block, 2000)
        pytest.fail("\n".join([*self.said, *next_steps(self.view, self.shift.posts.bound())]))

    def has_two_in_a_block(self):
        return any(self.state("block", name) == "two-trains" for name in self.manual.lines)


@pytest.mark.parametrize("name", EXAMPLES)
def test_following_the_advice_takes_a_train_over_every_lever(name):
    post = Post(name)
    post.tour()
    assert (post.rig.trip, post.rig.plant.incidents, post.state("seals")) == (None, [], "0")
    assert all(f"> lever {lever} over: accepted" in post.said for lever in post.manual.levers)
    for line in post.manual.lines.values():
        at_rest = {window: "blocked" if window == "block" else "free" for window in line.windows}
        assert {window: post.state(f"{window}-window", line.name) for window in line.windows} == at_rest


def test_a_neighbour_sends_nothing_until_he_is_unblocked_and_blocks_behind_his_train():
    post = Post("block-post")
    neighbours = post.shift.posts

    def wait(seconds):
        for _ in range(seconds):
            neighbours.step()
            post.rig.run_for(1000)

    assert neighbours.offer()
    wait(5)
    assert (post.rig.plant.trains, post.state("block-window", "to-B")) == ({}, "blocked")
    post.give("unblock from-A")
    assert neighbours.offers() == ["train 1 is offered on from-A, for to-B"]
    wait(2)
    assert (post.state("block", "from-A"), post.state("passing-window", "from-A")) == ("one-train", "blocked")
    wait(8)
    assert (post.state("passing-window", "from-A"), post.state("block-window", "to-B")) == ("free", "free")


@pytest.mark.parametrize("name", [pytest.param("junction", marks=pytest.mark.long), "block-posts"])
def test_after_a_start_the_advice_leads_through_the_seals_and_never_offers_one_as_a_press(name):
    post = Post(name, is_cold=True)
    post.rig.run_for(1000)
    assert "release" in advise(post.view, [])[0].text
    post.give("release")
    post.until("interlocking", "released")
    windows = sum(len(line.windows) for line in post.manual.lines.values())
    for _ in range(2 * windows):
        for step in advise(post.view, [])[:1]:
            assert step.needs_care != bool(step.command)
            seal = f"unseal-window {step.about[1]} {step.about[0].partition('-')[0]}"
            post.give(*([" ".join(step.command)] if step.command else [seal, seal]))
    assert (advise(post.view, []), post.state("seals")) == ([], str(windows))
    post.tour()
    assert post.rig.plant.incidents == []


def test_the_advice_when_the_order_is_changed():
    post = Post("junction")
    post.give("unblock from-B", "unblock from-C", "neighbour to-A unblocks", "lever B-to-A over")
    assert post.advice("from-B") == ["Clear signal B"]
    assert post.advice("from-C") == ["Wait: the train by lever B-to-A goes first"]
    post.give("signal B clear", "signal B stop")
    assert "Pilot the train past signal B, or unseal the route" in post.advice("from-B")[0]
    post.give("unseal-route B-to-A", "unseal-route B-to-A")
    assert post.advice("from-B") == ["Put lever B-to-A back"]
    post.give("lever B-to-A normal")
    assert "Pilot the next train" in post.advice("to-A")[0]
    assert not any(step.command[:1] == ("block",) for step in advise(post.view, None))


def test_after_a_piloted_train_the_advice_is_the_seal_though_another_is_offered():
    post = Post("block-post")
    post.give(
        "unblock from-A", "send 9 from-A", "neighbour from-A blocks", "neighbour to-B unblocks", "pilot 9"
    )
    post.shift.posts.offer()
    post.until("block", "to-B", "one-train")
    post.until("block", "from-A", "empty")
    post.give("block to-B")
    (step,) = advise(post.view, post.shift.posts.bound())
    assert (step.about, step.command) == (("unblocking-window", "from-A"), ())


def test_the_posts_come_from_the_plan():
    def signals(name):
        manual = load_plan(CONFIG / "layouts" / f"{name}.yaml").manual
        return [{lever.signal.name for lever in post} for post in posts(manual)]

    assert signals("junction") == [{"A", "B", "C"}]
    assert signals("block-posts") == [{"P"}, {"Q"}]


def test_the_terminal_shows_windows_levers_and_an_undetected_train():
    post = Post("block-post")
    post.give("unblock from-A", "neighbour to-B unblocks", "send 1 from-A", "lever P-to-B over")
    rows = "".join(text for _, text in draw_instrument(post.manual, post.rig.states)).split("\n")
    assert [" ".join(row.split()) for row in rows] == [
        "from-A to-B",
        "Passing ● blocked Block ○ free",
        "Unblocking ● blocked Signal ○ free",
        "Levers: P-to-B held",
    ]
    assert list(next_steps(post.view, None)) == ["Next:      from-A: give signal P clear"]
    diagram, rails = Diagram(post.rig.controller, post.rig.states), post.rig.plant.trains["1"].rails
    assert ["▒" in "".join(text for _, text in diagram.draw(0, seen)) for seen in ((), rails)] == [
        False,
        True,
    ]


@pytest.mark.long
@pytest.mark.realtime
@pytest.mark.parametrize("name", EXAMPLES)
def test_the_tour_works_trains_through(name):
    status, printed = demo(name)
    assert status == 0, printed
    assert printed.count("> block ") >= 1
    assert ("UNSAFE" in printed) == (name in ("junction-oldest", "junction-improved"))


@pytest.mark.long
@pytest.mark.realtime
@pytest.mark.parametrize("design", ["oldest", "improved"])
def test_the_books_accident_plays_as_a_story(design):
    status, printed = demo(f"junction-{design}")
    assert status == 0, printed
    assert "TWO TRAINS in the block of from-" in printed
