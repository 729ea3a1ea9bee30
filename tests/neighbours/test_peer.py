"""One conversation: each refusal, and what the proof of the handshake assumes of it."""

import random
from dataclasses import replace
from typing import NamedTuple

import pytest

from firmware_py.neighbours.message import Doubtful, _check
from firmware_py.neighbours.peer import Peer, Terms
from firmware_py.plan.model.shared import MESSAGE_LIFE
from tests.neighbours.threats import altered
from tests.rig.shift import SEEDS

KEY = b"the key of this railway"
WEST, EAST = Terms("West", "East", "line", 2), Terms("East", "West", "line", 2)


def say(peer, word, now):
    peer.hear(now)
    return peer.tell(word, word.translate(str.maketrans("01", "10")), now)


def refusal(peer, payload, now):
    try:
        peer.receive(payload, now)
    except Doubtful as doubt:
        return str(doubt)
    return None


def met():
    """Each believes that the other says 00."""
    west, east = Peer(WEST, KEY), Peer(EAST, KEY)
    for _ in range(2):
        refusal(east, say(west, "00", 0), 0)
        refusal(west, say(east, "00", 0), 0)
    assert west.hear(0) == east.hear(0) == "00"
    return west, east


def test_a_word_holds_from_the_question_and_not_from_its_arrival():
    west, east = met()
    east.receive(say(west, "00", 100), 100)
    assert west.receive(say(east, "11", 100), 700)
    assert west.hear(100 + MESSAGE_LIFE - 1) == "11"
    assert west.hear(100 + MESSAGE_LIFE) is None
    assert MESSAGE_LIFE < 1000


def test_only_a_new_word_is_news():
    west, east = met()
    assert [west.receive(say(east, word, 10), 10) for word in ("00", "01", "01")] == [False, True, False]


@pytest.mark.parametrize(
    ("guard", "changes", "words"),
    [
        ("keyed check", {"key": None, "a": "10", "b": "01"}, "fails its keyed check"),
        ("keyed check", {"key": b"another"}, "the keys differ"),
        ("sender", {"sender": "North"}, "from or for another controller"),
        ("receiver", {"receiver": "North"}, "from or for another controller"),
        ("digest", {"digest": "another line"}, "defines the shared lines differently"),
        ("length", {"a": "111", "b": "000"}, "channels disagree"),
        ("both channels", {"b": "01"}, "channels disagree"),
        ("both channels", {"b": "11"}, "channels disagree"),
        ("sequence", {"sequence": 2}, "repeated or out of order"),
        ("sequence", {"sequence": 1}, "repeated or out of order"),
        ("own run", {"answers": ["an earlier run", 2]}, "too late"),
    ],
)
def test_each_guard_alone_refuses_its_message(without, guard, changes, words):
    def offer():
        west, east = met()
        return refusal(west, altered(say(east, "11", 10), **{"key": KEY} | changes), 10), west.hear(10)

    why, word = offer()
    assert words in why
    assert word == "00"
    without(guard)
    why, word = offer()
    assert why is None
    assert word != "00"


def test_a_late_answer_is_refused(without):
    def offer():
        west, east = met()
        return refusal(west, say(east, "11", 0), MESSAGE_LIFE), west.hear(MESSAGE_LIFE)

    assert offer() == ("its answers come too late, or it does not hear this controller", None)
    without("freshness")
    assert offer() == (None, "11")


def test_a_controller_does_not_believe_its_own_echo():
    west, _ = met()
    assert "another controller" in refusal(west, say(west, "11", 10), 10)


def test_every_flipped_bit_and_every_cut_is_refused():
    west, east = met()
    payload = say(east, "11", 10)
    for place, byte in enumerate(payload):
        flipped = (payload[:place] + bytes([byte ^ 1 << bit]) + payload[place + 1 :] for bit in range(8))
        assert all("keyed check" in refusal(west, each, 10) for each in (*flipped, payload[:place]))
    assert west.hear(10) == "00"
    assert west.receive(payload, 10)


@pytest.mark.parametrize(
    ("old", "new"),
    [(b'"format":1', b'"format":2'), (b'"a":"11"', b'"a":"12"'), (b"{", b'{"more":1,'), (b"}", b"")],
)
def test_a_format_of_another_release_is_refused(old, new):
    west, east = met()
    text = say(east, "11", 10).partition(b" ")[2].replace(old, new)
    assert "format" in refusal(west, _check(KEY, text) + b" " + text, 10)


def test_a_restarted_neighbour_is_heard_only_after_its_old_word_has_lapsed():
    west, east = met()[0], Peer(EAST, KEY)
    heard = {}
    for now in range(100, 1200, 100):
        refusal(east, say(west, "00", now), now)
        refusal(west, say(east, "11", now), now)
        heard[now] = west.hear(now), east.hear(now)
    assert heard[700] == ("00", None)
    assert heard[800] == (None, None)
    assert heard[1100] == ("11", "00")


def test_a_run_that_has_ended_is_not_believed_after_its_successor(without):
    def words():
        west, old, new = Peer(WEST, KEY), Peer(EAST, KEY), Peer(EAST, KEY)
        refusal(new, say(west, "00", 0), 0)
        refusal(old, say(west, "00", 500), 500)
        kept_back = say(old, "01", 500)
        refusal(west, say(new, "11", 600), 600)
        first = west.hear(600)
        refusal(west, kept_back, 900)
        return first, west.hear(900)

    assert words() == (None, None)
    without("fresh handshake")
    assert words() == ("11", "01")


class Scan(NamedTuple):
    """What only the test knows of the scan that a word comes from."""

    time: int
    run: int
    hearing: int | None
    """The run of the other end that it heard."""


class Conversation:
    """Two ends, with clocks of their own, under a carrier that can deliver any message at any time.

    Each word is the number of its scan, so what is believed can be traced.
    """

    def __init__(self, seed):
        self.chance, self.now = random.Random(seed), 0
        self.scans, self.sent, self.broken, self.believed = [], ([], []), set(), 0
        self.peers, self.runs, self.started = [None, None], [0, 0], [0, 0]
        self.last_word, self.scanning = [-1, -1], [None, None]
        self.restart(0)
        self.restart(1)

    def restart(self, side):
        self.peers[side] = Peer(replace((WEST, EAST)[side], bits_heard=16), KEY)
        self.runs[side], self.started[side] = self.runs[side] + 1, self.now
        self.scanning[side] = None

    def deliver(self, side):
        if sent := self.sent[1 - side]:
            back = self.chance.choice([1] * 8 + [3, 3, 10, 30])
            refusal(self.peers[side], self.chance.choice(sent[-back:]), self.now - self.started[side])

    def scan(self, side):
        """Half of one, since messages also arrive while the channels work."""
        peer, now = self.peers[side], self.now - self.started[side]
        if self.scanning[side]:
            number, began = self.scanning[side]
            self.sent[side].append(peer.tell(f"{number:016b}", f"{number ^ 0xFFFF:016b}", began))
            self.scanning[side] = None
            return
        word = peer.hear(now)
        self.scanning[side] = len(self.scans), now
        self.scans.append(Scan(self.now, self.runs[side], word and self.scans[int(word, 2)].run))
        if word:
            self.judge(side, int(word, 2))

    def judge(self, side, number):
        source = self.scans[number]
        self.believed += 1
        if self.now - source.time >= MESSAGE_LIFE:
            self.broken.add("too old")
        if number < self.last_word[side]:
            self.broken.add("out of order")
        if source.time < self.started[side] or source.hearing not in (None, self.runs[side]):
            self.broken.add("from before the restart")
        self.last_word[side] = number

    def run(self, steps):
        for _ in range(steps):
            self.now += self.chance.choice([0, 1, 5, 20, 60] * 20 + [700])
            act = self.chance.choice([self.scan] * 50 + [self.deliver] * 30 + [self.restart])
            act(self.chance.randrange(2))
        return self


@pytest.mark.parametrize("seed", SEEDS)
def test_what_is_believed_is_fresh_in_order_and_from_after_each_restart(seed):
    conversation = Conversation(seed).run(20_000)
    assert conversation.broken == set()
    assert conversation.believed > 500


@pytest.mark.parametrize(
    ("guard", "broken"),
    [
        ("lapse", "too old"),
        ("freshness", "too old"),
        ("sequence", "out of order"),
        ("own run", "from before the restart"),
        ("one run at a time", "from before the restart"),
        ("answer before the scan", "from before the restart"),
    ],
)
def test_without_one_guard_that_is_no_longer_so(without, guard, broken):
    without(guard)
    assert any(broken in Conversation(seed).run(2000).broken for seed in range(200))
