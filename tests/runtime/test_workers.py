"""Between its rounds a worker serves only the boards that have news."""

import socket
import threading
from contextlib import suppress

import pytest

from boards.board import BoardError
from firmware_py.files.problems import Place
from firmware_py.runtime import workers
from firmware_py.runtime.buses import Link
from firmware_py.runtime.switchboard import Switchboard
from firmware_py.wiring.model import Fitted, Pin


class ReportingBoard:
    def __init__(self):
        self.outside, self._inside = socket.socketpair()
        self._inside.setblocking(False)
        self.level, self.written, self.is_noisy = False, [], False
        self.exchanged = threading.Semaphore(0)

    def open(self, inputs, outputs):
        pass

    def exchange(self, outputs):
        self.written.append(outputs["lamp"])
        if not self.is_noisy:
            with suppress(BlockingIOError):
                self.level = self._inside.recv(1) == b"1"
        self.exchanged.release()
        return {"track": self.level}

    def news_descriptor(self):
        return self._inside.fileno()

    def close(self):
        self.outside.close()
        self._inside.close()


@pytest.fixture
def bus(monkeypatch):
    """Two boards that have had their one round: the next is an hour away."""
    monkeypatch.setattr(workers, "POLL_PERIOD", 3600)
    boards = [
        Fitted(name, Place("", 0), ReportingBoard(), {"track": "none"}, {"lamp": False}) for name in "ab"
    ]
    links, changed = {fitted: Link(fitted) for fitted in boards}, threading.Semaphore(0)
    switchboard = Switchboard(links)
    switchboard.hand_over()
    worker = workers.BusWorker("bus", list(links.values()), changed.release)
    worker.start()
    assert changed.acquire(timeout=20)
    assert all(fitted.board.exchanged.acquire(timeout=20) for fitted in boards)
    yield worker, switchboard, links, changed
    worker.end()
    worker.join(20)
    assert not worker.is_alive()


def test_a_report_is_read_at_once(bus):
    _, _, links, changed = bus
    quiet, reporting = links
    reporting.board.outside.send(b"1")
    assert changed.acquire(timeout=20)
    assert links[reporting].read.pins == {"track": True}
    assert len(quiet.board.written) == 1


def test_an_output_is_written_at_once(bus):
    worker, switchboard, (quiet, busy), _ = bus
    switchboard.set(Pin(busy, "lamp", True), True)
    assert switchboard.hand_over()
    worker.nudge()
    assert busy.board.exchanged.acquire(timeout=20)
    assert (quiet.board.written, busy.board.written) == ([False], [False, True])


def test_noise_cannot_keep_the_worker_busy(bus):
    worker, switchboard, (other, noisy), _ = bus
    noisy.board.is_noisy = True
    noisy.board.outside.send(b"?")
    assert all(noisy.board.exchanged.acquire(timeout=20) for _ in range(5))
    switchboard.set(Pin(other, "lamp", True), True)
    switchboard.hand_over()
    worker.nudge()
    assert other.board.exchanged.acquire(timeout=20)
    assert len(noisy.board.written) == 1 + 5


def test_news_that_would_outlast_the_pause_starts_the_round(bus):
    _, _, links, _ = bus
    quiet, slow = links
    links[slow].took = 7200
    slow.board.outside.send(b"1")
    assert quiet.board.exchanged.acquire(timeout=20)


def test_a_board_that_fails_in_the_pause_is_not_waited_for_twice_before_the_others(bus):
    worker, switchboard, (dying, sound), _ = bus
    asked = threading.Semaphore(0)
    rounds_of_the_other = []

    def time_out(outputs):
        rounds_of_the_other.append(len(sound.board.written))
        asked.release()
        raise BoardError("it does not answer")

    dying.board.exchange = time_out
    for is_on in (True, False):
        switchboard.set(Pin(dying, "lamp", True), is_on)
        switchboard.hand_over()
        worker.nudge()
        assert asked.acquire(timeout=20)
    assert rounds_of_the_other[:2] == [1, 2]


def test_a_descriptor_that_cannot_be_watched_leaves_the_rounds_going(bus, monkeypatch):
    worker, _, links, _ = bus
    quiet, closed = links
    monkeypatch.setattr(workers, "POLL_PERIOD", 0.001)
    closed.board.news_descriptor = lambda: -1
    links[closed].took = 7200
    closed.board.outside.send(b"1")
    assert all(quiet.board.exchanged.acquire(timeout=5) for _ in range(3))
    assert worker.is_alive()
