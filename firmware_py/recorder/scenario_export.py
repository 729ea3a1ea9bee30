"""A stretch of a playback as a scenario: its commands and inputs, and expectations of what followed."""

from collections.abc import Iterable
from typing import TextIO

from firmware_py.controller.controller import Controller
from firmware_py.controller.language import quoted
from firmware_py.controller.states import Change
from firmware_py.interlocking import compile_plan
from firmware_py.plan.schema import Heading, Mode
from firmware_py.recorder.block_export import block_presses, block_set_up
from firmware_py.recorder.checked import bad
from firmware_py.recorder.playback import Event, Playback, Step
from firmware_py.recorder.rehearsal import AFTER_A_COMMAND, Rehearsal, is_a_lamp_proof
from firmware_py.relay.terminals import Source, Terminal

_PREFACE = """\
# From a recording of {name}, {start:g} s to {end:g} s, beginning {date:%Y-%m-%d %H:%M:%S %z}.
# A scenario cannot say all that a recording does:
# - It runs this release's circuits, without the wiring file.
# - Every command takes 0.1 s, so inputs that moved together move one by one, and times stretch.
# - It cannot load a state. It starts cold, and sets routes again; timers and trains under way are lost.
# - Field inputs are forced, so no train runs. No lamp fails, and neither does the flasher or the desk.
# - `kill A` stands for every trip, restart and gap, and holds the relays down while inputs are set.
# An expectation that would fail for these reasons is a comment that begins "Not as recorded"."""

_LONGEST = 7 * 24 * 3_600_000
"""The export runs all that it writes, however few bytes of a recording make up the time."""
_SETTLED_AFTER = 300
"""A state that lasts less long is not expected, and inputs that come so soon after a start are set before."""
_GAS_BUTTON_READY = 1000
_MODES = {Mode.ON_SIGHT: " on-sight", Mode.AUTO: " auto"}
_CONFIRMED = ("inputs-confirmed", "outputs-confirmed")
_SWITCHES = {
    ("post", "dim"): ("dim on", "dim off"),
    ("post", "ask-stop"): ("stop", "resume"),
    ("post", "storing"): ("supply-switch storing", "supply-switch normaal"),
    ("post", "ask-lamp-test"): ("lamp-test on", "lamp-test off"),
    ("group", "ask-o"): ("selector {} o", "selector {} nx"),
    ("group", "ask-bvlo"): ("selector {} bvlo", "selector {} nx"),
}
"""For a desk's contact, the commands that close and open it."""
_PRESSING = ("release", "vacant", "unseal-window", "block")
"""The commands whose buttons the demo also presses by itself."""
_RELEASES = {"ask-offer": "offer", "ask-unlock": "unlock"}


def write_scenario(file: TextIO, playback: Playback, layout: str, start: int, end: int) -> tuple[int, int]:
    """Returns how many expectations it holds, and how many differences from the recording."""
    if end - start > _LONGEST:
        raise bad(
            playback.segments[0], "a scenario can span a week at most; choose a part with --from and --to"
        )
    plan, date = playback.controller.plan, playback.wall_time(start)
    print(_PREFACE.format(name=plan.name, start=start / 1000, end=end / 1000, date=date), file=file)
    print(f"layout {quoted(layout)}", file=file)
    rehearsal = Rehearsal(file, compile_plan(plan))
    _Story(playback, rehearsal).tell(playback.steps(start, end))
    return rehearsal.expectations, rehearsal.differences


def _closed_contacts(controller: Controller) -> set[Terminal]:
    """Those of the desk."""
    inputs, image = controller.interlocking.rack.inputs.items(), controller.image
    return {terminal for terminal, each in inputs if each.source is Source.DESK and image[each.relay.index]}


class _Story:
    def __init__(self, playback: Playback, rehearsal: Rehearsal) -> None:
        self._playback, self._rehearsal = playback, rehearsal
        self._recorded = playback.controller
        inputs = self._recorded.interlocking.rack.inputs
        self._wires = {
            terminal: each.relay.index
            for terminal, each in inputs.items()
            if (each.source is Source.FIELD and not is_a_lamp_proof(terminal)) or terminal.part in _CONFIRMED
        }
        # The demo gives its release at the desk, without a command.
        self._presses = block_presses(self._recorded.interlocking) | {
            each.relay.index: [f"vacant {quoted(terminal.name)}" if terminal.name else "release"]
            for terminal, each in inputs.items()
            if each.source is Source.DESK and terminal.part in ("release", "ask-vacant")
        }
        self._levels: dict[Terminal, bool] = {}
        self._pressed: set[int] = set()
        self._unexpected: dict[tuple[str, str], Change] = {}
        self._is_starting = False
        self._first_scan: int | None = None
        self._moved_at = 0
        self._commanded_at = -_SETTLED_AFTER
        self._told_at = self._rehearsed_at = 0

    def tell(self, steps: Iterable[Step]) -> None:
        for step in steps:
            if step.position - self._moved_at >= _SETTLED_AFTER:
                self._expect(self._moved_at + _SETTLED_AFTER)
            if step.kind == "jump":
                self._jump(step.position)
            elif step.event:
                self._event(step.event)
            elif step.kind == "scan":
                self._scan(step)
            if step.has_moved and (changes := self._playback.states.changes()):
                self._unexpected |= {(change.kind, change.name): change for change in changes}
                self._moved_at = step.position
        self._finish_starting()
        self._expect(self._playback.position)

    def _scan(self, step: Step) -> None:
        if self._is_starting and self._first_scan is None:
            self._first_scan = step.position
        elif self._first_scan is not None and step.position - self._first_scan >= _SETTLED_AFTER:
            self._finish_starting()
        if not step.has_moved:
            return
        levels, before = self._read_wires(), self._levels
        pressed = {index for index in self._presses if self._recorded.image[index]}
        if pressed - self._pressed and step.position - self._commanded_at > AFTER_A_COMMAND:
            self._finish_starting()
            self._advance(step.position)
            for index in sorted(pressed - self._pressed):
                for line in self._presses[index]:
                    self._rehearsal.command(line)
        self._levels, self._pressed = levels, pressed
        if levels != before and not self._is_starting:
            self._advance(step.position)
            self._force()

    def _read_wires(self) -> dict[Terminal, bool]:
        return {terminal: bool(self._recorded.image[index]) for terminal, index in self._wires.items()}

    def _force(self) -> None:
        """A supply or a board fails before the contacts that it takes along, and comes back after them."""

        def turn(wire: tuple[Terminal, bool]) -> int:
            return (1 if wire[1] else -1) if wire[0].kind == "post" else 0

        for terminal, is_up in sorted(self._levels.items(), key=turn):
            self._rehearsal.force(terminal, is_up)

    def _event(self, event: Event) -> None:
        if event.kind == "reset":
            self._is_starting = True
        elif event.kind == "trip":
            self._finish_starting()
            self._advance(event.position)
            self._rehearsal.write(f"# {event.text}")
            self._rehearsal.trip()
        elif event.kind == "command" and not (event.accepted and event.command.lower() == "reset"):
            self._finish_starting()
            self._advance(event.position)
            self._rehearsal.command(event.command, event.accepted)
            if event.accepted and event.command.lower().startswith(_PRESSING):
                self._commanded_at = event.position

    def _advance(self, position: int) -> None:
        """No interval is shorter than it was, so that a timer that had run out has run out here too."""
        self._rehearsal.wait(position - self._told_at - (self._rehearsal.now - self._rehearsed_at))
        self._anchor(max(position, self._told_at))

    def _anchor(self, position: int) -> None:
        self._told_at, self._rehearsed_at = position, self._rehearsal.now

    def _expect(self, position: int) -> None:
        if self._unexpected and not self._is_starting:
            self._advance(position)
            for change in self._unexpected.values():
                self._rehearsal.expect(change)
            self._unexpected.clear()

    def _finish_starting(self) -> None:
        if not self._is_starting:
            return
        self._rehearsal.trip()
        self._force()
        self._rehearsal.command("reset")
        self._anchor(self._playback.position if self._first_scan is None else self._first_scan)
        self._is_starting, self._first_scan = False, None

    def _jump(self, position: int) -> None:
        rehearsal, is_running = self._rehearsal, any(self._recorded.image)
        rehearsal.write(f"# The recording at {position / 1000:g} s")
        self._unexpected.clear()
        self._levels, self._first_scan = self._read_wires(), None
        self._set_switches()
        rehearsal.trip()
        self._is_starting = not self._recorded.trip
        if is_running:
            self._finish_starting()
            self._set_up_again()
        self._set_keys()
        self._anchor(position)
        states = self._playback.states
        states.changes()
        if is_running:
            rehearsal.states.changes()
            rehearsed = set(rehearsal.states.snapshot())
            for change in states.snapshot():
                if change.kind == "signal" or change not in rehearsed:
                    rehearsal.expect(change)

    def _set_switches(self) -> None:
        """They outlast a trip, but not a restart."""
        wanted, stands = _closed_contacts(self._recorded), _closed_contacts(self._rehearsal.controller)
        for terminals, opens in ((stands - wanted, True), (wanted - stands, False)):
            for kind, name, part in sorted(terminals):
                if (kind, part) in _SWITCHES:
                    self._rehearsal.command(_SWITCHES[kind, part][opens].format(quoted(name)))

    def _set_keys(self) -> None:
        wanted, stands = self._recorded.desk.view.keys, self._rehearsal.controller.desk.view.keys
        for point in wanted | stands:
            if wanted.get(point) != stands.get(point):
                self._rehearsal.command(f"key {quoted(point.name)} {wanted.get(point, 'centre')}")

    def _set_up_again(self) -> None:
        """What an operator would do to bring a cold start to the recorded state."""
        rehearsal, plan = self._rehearsal, self._recorded.plan
        self._playback.states.changes()
        states = {(kind, name): state for kind, name, state in self._playback.states.snapshot()}
        rehearsal.wait(plan.timing.track_pickup)
        if states.get(("gas", "")) == "on":
            rehearsal.wait(_GAS_BUTTON_READY)
            for is_pressed in (True, False):
                rehearsal.force(Terminal("post", "", "gas_restore"), is_pressed)
        if states.get(("interlocking", "")) == "locked":
            return
        rehearsal.command("release")
        for section in plan.sections.values():
            if (section.sensors or section.stops) and states.get(("section", section.name)) == "clear":
                rehearsal.command(f"vacant {quoted(section.name)}")
        if states.get(("interlocking", "")) != "released":
            return
        timing = plan.timing
        booms = max((each.options.boom_time for each in plan.crossings.values() if each.has_booms), default=0)
        rehearsal.wait(
            timing.power_release + timing.cancel + timing.track_pickup + timing.balance_release + booms
        )
        views = self._recorded.desk.view, rehearsal.controller.desk.view
        for command in block_set_up(plan.manual, *views) if plan.manual else ():
            rehearsal.command(command)
        for line in plan.lines.values():
            if (heading := states.get(("line", line.name))) in list(Heading):
                rehearsal.command(f"direction {quoted(line.name)} {heading}")
        closed = _closed_contacts(self._recorded)
        for _, name, part in sorted(closed):
            if part in _RELEASES:
                rehearsal.command(f"{_RELEASES[part]} {quoted(name)}")
        for known in self._recorded.desk.view.routes.values():
            ends = f"{quoted(known.route.entrance.name)} {quoted(known.route.exit.name)}"
            signal = known.route.entrance.name
            words = [f" {word}" for word in ("stop", "diesel") if ("signal", signal, f"ask-{word}") in closed]
            rehearsal.command(f"route {ends}{_MODES.get(known.mode, '')}{''.join(words)}")
        rehearsal.wait(timing.track_pickup)
