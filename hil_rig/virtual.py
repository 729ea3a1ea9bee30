"""The real controller and both channels on the simulated plant, in virtual time."""

from collections.abc import Callable, Mapping

from firmware_py.controller.commands import obey
from firmware_py.controller.controller import SCAN_PERIOD, SCANS_TO_SETTLE, Controller
from firmware_py.controller.language import Command
from firmware_py.controller.outputs import OutputStage
from firmware_py.controller.states import Change, States
from firmware_py.desk.answer import Answer, Refusal
from firmware_py.interlocking import Interlocking
from firmware_py.relay.terminals import Output, Role, Source, Terminal
from firmware_py.runtime.channels import DEAD, LATE
from firmware_py.vital.channel import CHANNELS, Channel
from firmware_py.vital.messages import Request
from firmware_py.vital.vote import Silence, Vote
from hil_rig.plant.commands import add_plant_states
from hil_rig.plant.lineside import restore_gas
from hil_rig.plant.plant import Plant
from hil_rig.plant.rig import bring_blocks_to_rest, give_release

# When nothing happens, scans are skipped, but never for so long that a heartbeat relay would drop.
_LONGEST_SKIP = 200
_SKIP_WITH_TRAINS = 100


def vital_outputs(interlocking: Interlocking) -> dict[Terminal, Output]:
    return {key: each for key, each in interlocking.rack.outputs.items() if each.role is not Role.INDICATES}


class VirtualRig:
    def __init__(self, interlocking: Interlocking, plant: Plant | None = None) -> None:
        self.controller = Controller(interlocking)
        outputs = vital_outputs(interlocking)
        self.plant = plant or Plant(interlocking.plan, outputs)
        self.states = States(self.controller)
        add_plant_states(self.states, self.plant)
        self.now = 0
        self.on_change: Callable[[list[Change]], None] | None = None
        self.on_scan: Callable[[list[Request]], None] | None = None
        self._outputs = OutputStage(outputs, self.controller.flasher)
        self._channels: dict[str, Channel | Silence] = {}
        self._vote_in_service: Vote | None = None
        self._is_stirring = True
        self._idles_until = 0
        """Until then the channels have nothing to do, unless a contact moves."""

    @property
    def controllers(self) -> list[Controller]:
        return [self.controller]

    @property
    def trip(self) -> str | None:
        return next(filter(None, (each.trip for each in self.controllers)), None)

    def at(self, name: str | None) -> "VirtualRig":
        """The rig of one controller of a divided layout. With None it is this one."""
        return self

    def set_lag(self, lag: int | None) -> None:
        raise Refusal("this layout is not divided among controllers")

    def obey(self, command: Command[Controller], source: str) -> Answer:
        return obey(self.controller, command)

    def kill(self, channel: str) -> None:
        self._channels[channel] = DEAD

    def freeze(self, channel: str) -> None:
        self._channels[channel] = LATE

    def start_cold(self) -> None:
        self.scan()

    def start_released(self) -> None:
        """Start cold, give release, and jump from timer to timer until all is at rest."""
        timing = self.controller.plan.timing
        self.scan()
        for controller in self.controllers:
            give_release(controller)
        for delay in (0, timing.track_pickup, timing.power_release, timing.cancel):
            self.now += delay
            # A timer may start a few scans after the one before it has run out.
            for _ in range(SCANS_TO_SETTLE):
                self.scan()
        for _ in bring_blocks_to_rest(self.controller):
            self.run_for(_LONGEST_SKIP)
        # The flasher must be seen to move again, and the balances and booms must come to rest.
        self.run_for(2000 + timing.balance_release)
        self.run_for(max((each.options.boom_time for each in self.plant.booms), default=0))
        if self.plant.plan.options.point_heating:
            restore_gas(self)
            self.run_for(2000)

    def run_for(self, milliseconds: int) -> None:
        self.run_until(lambda: False, milliseconds)

    def run_until(self, condition: Callable[[], bool], within: int) -> bool:
        """Scan until the condition holds, for at most so many milliseconds. Returns whether it came."""
        end = self.now + within
        while not condition():
            if self.now >= end:
                return False
            next_scan, idles_until = self._next_scan()
            self.now, self._idles_until = min(end, next_scan), min(end, idles_until)
            self.scan()
        return True

    def _next_scan(self) -> tuple[int, int]:
        """When it is due, and until when the channels have nothing to do."""
        controller = self.controller
        if self._is_stirring or controller.desk.is_busy or self.plant.has_moved_contacts:
            return self.now + SCAN_PERIOD, 0
        event = controller.next_event(self.now)
        # With trains the plant needs more steps than the controller does.
        idles_until = min(event, controller.scanned_at + _LONGEST_SKIP - _SKIP_WITH_TRAINS + 1)
        times = [
            self.now + (_SKIP_WITH_TRAINS if self.plant.trains else _LONGEST_SKIP),
            event,
            self.plant.next_arrival(),
            # A train's ATB times the pulses.
            self._outputs.next_edge(self.now) if self.plant.trains and self.plant.wires.edges else None,
        ]
        return min(filter(None, times)), idles_until if self.plant.trains else 0

    def scan(self) -> None:
        self.plant.advance(self.now)
        changes = self.think(self.plant.moved_contacts())
        self.plant.drive(changes, self.controller.vote.heartbeats)
        self._tell_changes()

    def think(self, contacts: Mapping[Terminal, bool]) -> dict[Terminal, bool]:
        """From the contacts that have moved to the outputs that do."""
        controller, inputs = self.controller, self.controller.interlocking.rack.inputs
        for terminal, is_closed in contacts.items():
            if (each := inputs.get(terminal)) and each.source is Source.FIELD and each.relay.coil is None:
                controller.inputs[each.relay.index] = is_closed
        before = controller.image
        idles_until, self._idles_until = self._idles_until, 0
        if not controller.trip and (contacts or self.now >= idles_until):
            self._evaluate()
        self._is_stirring = controller.image != before
        changed = self._outputs.update(controller.image, self.now)
        return {terminal: self._outputs.levels[terminal] for terminal in changed}

    def _tell_changes(self) -> None:
        if self.on_change and (changes := self.states.changes()):
            self.on_change(changes)

    def _evaluate(self) -> None:
        controller = self.controller
        if controller.vote is not self._vote_in_service:
            self._channels = {
                name: Channel(name, controller.interlocking.netlist.program) for name in CHANNELS
            }
            self._vote_in_service = controller.vote
        requests = controller.begin_scan(self.now, inputs_confirmed=True, outputs_confirmed=True)
        if self.on_scan:
            self.on_scan(requests)
        a, b = self._channels.values()
        controller.end_scan(
            a if isinstance(a, Silence) else a.scan(requests[0]),
            b if isinstance(b, Silence) else b.scan(requests[1]),
        )
