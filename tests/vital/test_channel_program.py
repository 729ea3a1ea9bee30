"""The channel's program, run in this process on streams that are written beforehand."""

import gc
import io
import json
import runpy
import signal
import sys
from types import SimpleNamespace

import pytest

from firmware_py.vital import channel
from firmware_py.vital.channel import Channel
from firmware_py.vital.messages import INVERTED, LENGTH, Reply, Request

PROGRAM = b'{"inputs":1,"coils":[[["down",0],0,0]]}'


def framed(*messages):
    return b"".join(LENGTH.pack(len(message)) + message for message in messages)


def request(sequence, level):
    return Request(sequence, 20 * sequence, True, 0, -1, bytes([level])).pack()


@pytest.fixture
def serve(monkeypatch):
    """Gives the messages that the program sends, and the signals that it sets."""

    def serve(name, given):
        sent, handlers = io.BytesIO(), {}
        with monkeypatch.context() as patch:
            patch.setattr(sys, "argv", ["channel", name])
            patch.setattr(sys, "stdin", SimpleNamespace(buffer=io.BytesIO(given)))
            patch.setattr(sys, "stdout", SimpleNamespace(buffer=sent))
            patch.setattr(signal, "signal", handlers.__setitem__)
            patch.setattr(gc, "disable", lambda: None)
            runpy.run_path(channel.__file__, run_name="__main__")
        sent.seek(0)
        return [
            sent.read(*LENGTH.unpack(head)) for head in iter(lambda: sent.read(LENGTH.size), b"")
        ], handlers

    return serve


@pytest.mark.parametrize("name", channel.CHANNELS)
def test_it_answers_each_whole_request_and_ends_at_one_that_is_cut(serve, name):
    (ready, *answers), _ = serve(name, framed(PROGRAM, request(1, 0), request(2, 1), request(3, 0))[:-1])
    replies = list(map(Reply.unpack, answers))
    assert ready == b"ready"
    assert [reply.sequence for reply in replies] == [1, 2]
    assert [reply.state.translate(INVERTED if name == "B" else None) for reply in replies] == [
        b"\0\1",
        b"\1\0",
    ]


@pytest.mark.parametrize("given", [b"", b"\1\0", framed(PROGRAM)[:-1]])
def test_without_a_whole_program_it_says_nothing(serve, given):
    assert serve("A", given)[0] == []


def test_a_closed_pipe_ends_it_where_there_is_such_a_signal(serve, monkeypatch):
    assert serve("A", b"")[1] == {signal.SIGPIPE: signal.SIG_DFL}
    monkeypatch.delattr(signal, "SIGPIPE")
    assert serve("A", framed(PROGRAM)) == ([b"ready"], {})


def test_a_reply_that_is_cut_short_is_refused():
    with pytest.raises(ValueError, match="cut short"):
        Reply.unpack(Reply(1, bytes(32), 0, 0, False, b"").pack()[:-1])


@pytest.mark.parametrize("relay", [1, 4095, 4096, 9000, 9001])
def test_an_upset_on_any_page_of_a_large_state_changes_the_checksum(relay):
    """Relay 9001 is the timer."""
    coils = [[["up", 0], 0, 0]] * 8999 + [[["up", 0], 100, 0]]
    a, b = (Channel(name, json.dumps({"inputs": 1, "coils": coils}).encode()) for name in "AB")
    for sequence, level in enumerate([b"\1", b"\1", b"\0"], 1):
        request = Request(sequence, 20 * sequence, True, 0, -1, level)
        sound = a.scan(request).checksum
        assert b.scan(request).checksum == sound
    upset = request._replace(flip=relay)
    assert a.scan(upset).checksum_before == b.scan(upset).checksum_before != sound
