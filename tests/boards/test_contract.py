"""What the controller may expect of any board: every installed driver, against its emulated bank."""

import select
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from functools import partial
from importlib.metadata import entry_points
from itertools import product
from typing import get_args

import pytest
from pydantic import ValidationError

from boards.board import Board, BoardError, PinError
from hil_rig.emulators.banks import Trouble, bank_for, bank_kinds, reachable

DRIVERS = {entry.name: entry for entry in entry_points(group="seinhuis.boards")}
BANKS = bank_kinds()
WITHOUT_INPUTS = {driver for driver, bank in BANKS.items() if not bank.has_inputs}
WITH_INPUTS = sorted(DRIVERS.keys() - WITHOUT_INPUTS)
# These have time-outs. Their cases are mostly waiting, so they run side by side, each on its own bank.
ON_A_LINE = {driver for driver, bank in BANKS.items() if bank.is_on_a_line}
REPORTING = {driver for driver, bank in BANKS.items() if bank.reports_unasked}
SIDE_BY_SIDE = 14
DEADLINE = 20


def until(condition, what):
    deadline = time.monotonic() + DEADLINE
    while not condition():
        assert time.monotonic() < deadline, what()
        time.sleep(0.002)


def word(high):
    return "high" if high else "low"


class Bench:
    """One board of a bank, served as the runtime serves it."""

    def __init__(self, driver, bank):
        self.driver, self.bank, self.kind, self.made = driver, bank, DRIVERS[driver].load(), []
        self.name = bank.outputs[0].partition(".")[0]
        self.settings = {key: value for key, value in bank.boards[self.name].items() if key != "driver"}
        self.pull = "up" if "up" in self.kind.pulls else min(self.kind.pulls, default=None)
        self.restart()
        self.inputs, self.outputs = self.own(bank.inputs), self.own(bank.outputs)
        self.off = {pin: self.board.usual_active(pin, is_input=False) == "low" for pin in self.outputs}
        self.active = {pin: self.board.usual_active(pin, is_input=True) == "high" for pin in self.inputs}
        # The first of each is on and the second is off.
        self.wanted = {pin: high != (pin == self.outputs[0]) for pin, high in self.off.items()}
        self.drive({pin: high == (pin == self.inputs[0]) for pin, high in self.active.items()})
        self.last = None

    def own(self, pins):
        return [pin.partition(".")[2] for pin in pins if pin.startswith(f"{self.name}.")][:2]

    def restart(self):
        self.board, self.is_open = self.kind(self.kind.Settings.model_validate(self.settings)), False
        self.made.append(self.board)

    def drive(self, levels):
        self.driven = levels
        for pin, high in levels.items():
            self.bank.drive(f"{self.name}.{pin}", high)

    def histories(self):
        return {pin: self.bank.history(f"{self.name}.{pin}") for pin in self.outputs}

    def since(self, earlier):
        return {pin: levels[len(earlier[pin]) :] for pin, levels in self.histories().items()}

    def shows_wanted(self):
        return all(self.bank.level(f"{self.name}.{pin}") == word(high) for pin, high in self.wanted.items())

    def serve(self):
        """The inputs, or None after a BoardError. Any other exception fails the test."""
        started = time.monotonic()
        try:
            if not self.is_open:
                self.board.open(dict.fromkeys(self.inputs, self.pull), self.off)
            self.last = found = self.board.exchange(dict(self.wanted))
        except BoardError as error:
            self.last, found = error, None
        assert time.monotonic() - started < DEADLINE, "the driver hung"
        self.is_open = found is not None
        return found

    def serve_truthfully(self):
        """A write that the driver confirms needs no further exchange, and an idle input is never active."""
        found = self.serve()
        if found is not None:
            until(self.shows_wanted, lambda: f"{self.wanted} was confirmed, not {self.histories()}")
            for pin, high in found.items():
                assert high == self.driven[pin] or high != self.active[pin], f"{pin} is falsely active"
        return found

    def settle(self):
        until(lambda: self.serve() == self.driven, lambda: f"wanted {self.driven}, got {self.last!r}")
        until(self.shows_wanted, lambda: f"{self.wanted} was confirmed, not {self.histories()}")

    def is_restrictive(self, found):
        return found is None or (bool(self.inputs) and not found)


def a_board_describes_itself_and_its_pins_without_hardware(bench):
    bench.bank.disturb("unplugged")
    bench.restart()
    board = bench.board
    assert isinstance(board, Board)
    assert board.bus
    assert board.address
    assert board.confirmed_write.strip()
    assert 0 < board.restrictive_within < DEADLINE / 2
    assert 0 <= board.exchange_time(bench.inputs, bench.outputs) < board.restrictive_within
    assert all(caveat.strip() for caveat in board.caveats(bench.inputs, bench.outputs))
    assert bool(board.suggested_inputs()) == bool(bench.inputs) == (bench.driver in WITH_INPUTS)
    assert len(bench.outputs) == 2
    with pytest.raises(ValidationError, match="colour"):
        board.Settings.model_validate({**bench.settings, "colour": "green"})

    for pins in (board.suggested_inputs(), board.suggested_outputs()):
        assert len(set(pins)) == len(pins)
    for pin in (*board.suggested_inputs(), *bench.inputs):
        assert board.input_pin(pin, bench.pull) == pin
    for pin in (*board.suggested_outputs(), *bench.outputs):
        assert board.output_pin(pin) == pin

    for name in ["", "no such pin", "17\n", "\u0661"]:
        with pytest.raises(PinError):
            board.output_pin(name)
        with pytest.raises(PinError):
            board.input_pin(name, bench.pull or "none")
    for pin, pull in product(bench.inputs, ["up", "down", "none"]):
        if pull in board.pulls:
            assert board.input_pin(pin, pull) == pin
        else:
            with pytest.raises(PinError, match="pull"):
                board.input_pin(pin, pull)


def exchange_gives_every_input_and_nothing_else_also_after_reopening(bench):
    for levels in product([False, True], repeat=len(bench.inputs)):
        bench.drive(dict(zip(bench.inputs, levels, strict=True)))
        bench.settle()
        assert {type(level) for level in bench.last.values()} == {bool}
    bench.drive(bench.active)
    bench.settle()
    bench.is_open = False
    bench.settle()


def outputs_follow_one_by_one_and_a_restart_takes_them_straight_to_off(bench):
    first, second = bench.outputs
    bench.wanted = dict(bench.off)
    bench.settle()
    for pin, other in [(first, second), (second, first)]:
        before = bench.histories()
        bench.wanted[pin] = not bench.off[pin]
        bench.settle()
        assert bench.since(before) == {pin: [word(bench.wanted[pin])], other: []}
    before = bench.histories()
    bench.board.close()
    assert bench.histories() == before
    bench.restart()
    bench.wanted = dict(bench.off)
    bench.settle()
    assert bench.since(before) == {pin: [word(high)] for pin, high in bench.off.items()}


def no_output_comes_on_through_open_reopen_close_and_restart(bench):
    # One load is active-low and one active-high.
    bench.off = bench.wanted = dict(zip(bench.outputs, [True, False], strict=True))
    before = bench.histories()
    bench.settle()
    bench.is_open = False
    bench.settle()
    bench.board.close()
    bench.restart()
    bench.settle()
    for pin, levels in bench.since(before).items():
        assert word(not bench.off[pin]) not in levels, pin


def a_board_exchanges_only_between_open_and_close_and_a_probe_moves_no_output(bench):
    def answers():
        with suppress(BoardError):
            bench.board.probe()
            return True

    for _ in ("at power-on", "with an output on"):
        before = bench.histories()
        bench.board.close()
        with pytest.raises(BoardError):
            bench.board.exchange(bench.off)
        bench.board.close()
        until(answers, lambda: "the board does not answer a probe")
        with pytest.raises(BoardError):
            bench.board.exchange(bench.off)
        assert bench.histories() == before
        bench.is_open = False
        bench.settle()


def a_silent_board_confirms_no_write_and_answers_no_probe(bench):
    bench.settle()
    bench.bank.disturb("silence")
    bench.wanted = {pin: not high for pin, high in bench.wanted.items()}
    bench.serve_truthfully()
    bench.board.close()
    with pytest.raises(BoardError):
        bench.board.probe()


def trouble_restricts_in_time_and_the_board_comes_back_by_itself(bench, trouble):
    bench.settle()
    before = bench.histories()
    bench.bank.disturb(trouble)
    limit = time.monotonic() + bench.board.restrictive_within
    while True:
        late = time.monotonic() > limit
        if bench.is_restrictive(bench.serve_truthfully()):
            break
        assert not late, f"still {bench.last} after {bench.board.restrictive_within} s"
        time.sleep(0.002)

    # The world moves on unseen. A fast bus gets many tries at being fooled, and a slow one at least one.
    bench.drive({pin: not high for pin, high in bench.driven.items()})
    first, second = bench.outputs
    assert word(not bench.off[second]) not in bench.since(before)[second]
    bench.wanted = {pin: not high for pin, high in bench.wanted.items()}
    end = time.monotonic() + 0.03
    while True:
        assert bench.is_restrictive(bench.serve_truthfully())
        if time.monotonic() > end:
            break

    bench.bank.disturb(None)
    until(lambda: bench.serve_truthfully() == bench.driven, lambda: f"not back: {bench.last!r}")
    assert word(not bench.off[first]) not in bench.since(before)[first]


def a_reset_is_noticed_or_mended_in_time_and_switches_nothing_on(bench):
    bench.settle()
    bench.bank.reset()
    before = bench.histories()
    bench.drive({pin: not high for pin, high in bench.active.items()})
    limit = time.monotonic() + bench.board.restrictive_within

    def is_back():
        found = bench.serve_truthfully() if time.monotonic() > limit else bench.serve()
        # The second input was idle all along, so not even an old reading has it active.
        assert all((found or {}).get(pin) != bench.active[pin] for pin in bench.inputs[1:])
        return found == bench.driven and bench.shows_wanted()

    until(is_back, lambda: f"not back: {bench.last!r}, {bench.histories()}")
    bench.drive(bench.active)
    bench.settle()
    idle = bench.outputs[1]
    assert word(not bench.off[idle]) not in bench.since(before)[idle]


def a_board_that_reports_unasked_says_so_and_falls_quiet_again(bench):
    bench.settle()
    descriptor = bench.board.news_descriptor()
    assert (descriptor is not None) == (bench.driver in REPORTING)
    if descriptor is not None:

        def has_news():
            return bool(select.select([descriptor], [], [], 0)[0])

        until(lambda: bench.serve() and not has_news(), lambda: "it is never quiet")
        bench.drive({pin: not high for pin, high in bench.driven.items()})
        until(has_news, lambda: "no report came")


CLAUSES = {
    clause.__name__: clause
    for clause in (
        a_board_describes_itself_and_its_pins_without_hardware,
        exchange_gives_every_input_and_nothing_else_also_after_reopening,
        outputs_follow_one_by_one_and_a_restart_takes_them_straight_to_off,
        no_output_comes_on_through_open_reopen_close_and_restart,
        a_board_exchanges_only_between_open_and_close_and_a_probe_moves_no_output,
        a_silent_board_confirms_no_write_and_answers_no_probe,
        a_reset_is_noticed_or_mended_in_time_and_switches_nothing_on,
        a_board_that_reports_unasked_says_so_and_falls_quiet_again,
    )
} | {
    f"{trouble} restricts": partial(
        trouble_restricts_in_time_and_the_board_comes_back_by_itself, trouble=trouble
    )
    for trouble in get_args(Trouble)
}


def cases(drivers):
    needs_inputs = exchange_gives_every_input_and_nothing_else_also_after_reopening
    pairs = product(CLAUSES, sorted(drivers))
    return [
        (driver, name) for name, driver in pairs if driver in WITH_INPUTS or CLAUSES[name] is not needs_inputs
    ]


def hold_to(clause, driver, folder):
    with bank_for(driver, folder, 2 * (driver in WITH_INPUTS), 2) as bank, ExitStack() as stack:
        # Reaching a bank changes the whole process, and one on a line needs none of it.
        if driver not in ON_A_LINE:
            stack.enter_context(reachable(bank))
        bench = Bench(driver, bank)
        stack.callback(lambda: [board.close() for board in bench.made])
        CLAUSES[clause](bench)


@pytest.mark.parametrize(("driver", "clause"), cases(DRIVERS.keys() - ON_A_LINE))
def test_a_board_on_the_pi(driver, clause, tmp_path):
    hold_to(clause, driver, tmp_path)


@pytest.fixture(scope="module")
def outcomes(request, tmp_path_factory):
    """Of the cases that were selected."""
    chosen = [item for item in request.session.items if item.function is test_a_board_on_a_line]
    with ThreadPoolExecutor(SIDE_BY_SIDE) as pool:
        return {
            item: pool.submit(hold_to, **item.callspec.params, folder=tmp_path_factory.mktemp("bank"))
            for item in chosen
        }


@pytest.mark.realtime
@pytest.mark.parametrize(("driver", "clause"), cases(ON_A_LINE))
def test_a_board_on_a_line(driver, clause, outcomes, request):
    outcomes[request.node].result()
