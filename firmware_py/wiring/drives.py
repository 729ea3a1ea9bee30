"""What moves each point, and whether it can be done in the time that the netlist allows."""

from typing import Annotated, Literal

from firmware_py.circuits.point_control import CHANGE_OVER
from firmware_py.controller.controller import SCAN_PERIOD
from firmware_py.files.document import Node
from firmware_py.files.names import Named
from firmware_py.files.problems import Report, hint
from firmware_py.files.schema import Options, validate
from firmware_py.files.values import Keyword, Milliseconds, Name
from firmware_py.plan.model import Plan, PointEnd
from firmware_py.wiring.model import Drive, Supply, Wiring
from firmware_py.wiring.speed import paces

_USUAL_PULSE, _SHORTEST_PULSE, _LONGEST_PULSE = 100, 20, 1000
# Milliseconds by which a running time must end before the point's time-out.
_MARGIN = 250


class SupplyOptions(Options):
    recharge: Milliseconds
    """The rest that it needs between two pulses."""


class DriveOptions(Options):
    drive: Annotated[Literal["contactors", "stall", "coil"], Keyword] = "contactors"
    """What moves the point."""
    pulse: Milliseconds | None = None
    """Of a coil."""
    supply: Name | None = None
    """Of a coil: the name, under supplies, of the one that it shares."""
    detection: Annotated[Literal["none"], Keyword] | None = None
    """The point has no contacts. It then needs a running_time."""
    running_time: Milliseconds | None = None
    """After this, a point without contacts is taken to have arrived."""


DRIVE_KEYS = tuple(DriveOptions.model_fields)


def read_drives(root: Node, plan: Plan, report: Report) -> dict[PointEnd, Drive]:
    supplies: Named[Supply] = Named()
    for name, node in root.named("supplies", report).items():
        supply = validate(node, SupplyOptions, report, f"supply {name}")
        supplies[name] = Supply(name, supply.recharge if supply else 0)
    nodes, drives = Named(root.named("points", Report()).items()), {}
    for end in plan.point_ends.values():
        # What point 3 says holds for 3A and 3B, unless they say otherwise.
        layers = [nodes[name] for name in (end.point.name, end.name) if name in nodes]
        keys = {key: each for layer in layers for key in DRIVE_KEYS if (each := layer.get(key))}
        node = Node(keys, layers[-1].place if layers else root.place)
        options = validate(node, DriveOptions, report, str(end)) or DriveOptions()
        for key, cause in _faults(options, node, end, plan, supplies).items():
            report.error(node.place_of(key), f"{end}: {cause}")
        lacks_contacts = "detection" in keys or "running_time" in keys
        is_in_range = 0 < (options.running_time or 0) < plan.timing.point_timeout - _MARGIN
        running_time = options.running_time if is_in_range else plan.timing.point_timeout
        drives[end] = Drive(
            options.drive,
            node.place_of("running_time"),
            running_time if lacks_contacts else None,
            (options.pulse or _USUAL_PULSE) if options.drive == "coil" else 0,
            supplies.get(options.supply or ""),
        )
    return drives


def _faults(
    options: DriveOptions, node: Node, end: PointEnd, plan: Plan, supplies: Named[Supply]
) -> dict[str, str]:
    faults, limit = {}, plan.timing.point_timeout - _MARGIN
    if bool(node.get("detection")) != bool(node.get("running_time")):
        faults["running_time"] = "a point without contacts needs both detection: none and a running_time"
    elif options.running_time is not None and not 0 < options.running_time < limit:
        faults["running_time"] = (
            f"running_time must be between 0 and {limit / 1000:g} s, to end before point_timeout"
        )
    if options.pulse is not None and not _SHORTEST_PULSE <= options.pulse <= _LONGEST_PULSE:
        faults["pulse"] = f"pulse must be from {_SHORTEST_PULSE} ms to {_LONGEST_PULSE} ms"
    if options.supply and options.supply not in supplies:
        faults["supply"] = f"there is no {options.supply} under supplies{hint(options.supply, supplies)}"
    is_mistyped = node.get("drive") and "drive" not in options.model_fields_set
    if options.drive != "coil" and not is_mistyped:
        faults |= {key: f"{key} is only for drive: coil" for key in ("pulse", "supply") if node.get(key)}
    if options.drive == "stall" and end.is_proved:
        faults["drive"] = (
            "a stall motor stays switched on, so it cannot be proved; take that out of the layout"
        )
    return faults


def judge_drives(wiring: Wiring, report: Report) -> None:
    by_bus = paces(wiring.boards)
    turns: dict[str, int] = {}
    for name, drive in wiring.drives.items():
        pins = wiring.motor_pins(name).values()
        if drive.kind == "coil" and (
            slow := [pin for pin in pins if not pin.board.board.can_flash(pin.name)]
        ):
            report.error(drive.place, f"point {name}: {slow[0]} cannot time a pulse; leave drive: coil out")
        latency = max((by_bus[pin.board.board.bus].latency for pin in pins), default=0)
        lag = max((pin.board.board.carried_out_within(pin.name) for pin in pins), default=0)
        if lag and len({pin.board for pin in pins}) > 1:
            cause = "a station queues its commands, so both motor pins could be on at once"
            report.error(drive.place, f"point {name}: {cause}; put them on one board")
        recharge = drive.supply.recharge if drive.supply else 0
        # Both the make and the break are waited for, and each wait ends in a scan.
        turns[name] = round((2 * latency + lag) * 1000) + drive.pulse + recharge + 2 * SCAN_PERIOD
    for name, drive in wiring.drives.items():
        queue = [
            each for each, other in wiring.drives.items() if drive.supply and other.supply == drive.supply
        ]
        wait = CHANGE_OVER + sum(turns[each] for each in queue or [name])
        limit = drive.running_time or wiring.interlocking.plan.timing.point_timeout
        if wait > limit and wiring.motor_pins(name):
            key = "running_time" if drive.running_time else "point_timeout in the layout"
            why = f"the {len(queue)} coils on its supply" if len(queue) > 1 else "its drive and its board"
            cure = f"raise {key} to that" + ", or share them over more supplies" * (len(queue) > 1)
            report.error(drive.place, f"point {name}: {why} can take {wait} ms; {cure}")
        if drive.running_time:
            wiring.given_up.append(
                f"point {name} has no detection: it counts as home after {drive.running_time / 1000:g} s of "
                "driving, even if it is jammed or trailed, and as lost from every start until it has been "
                "driven"
            )
        if drive.running_time and len(wiring.motor_pins(name)) < 2:
            wiring.given_up.append(f"point {name} counts as home also where it has no pin to drive it")
    _judge_switches(wiring, report)
    coils = [name for name, drive in wiring.drives.items() if drive.kind == "coil"]
    if coils and not wiring.heartbeats:
        wiring.given_up.append(
            f"nothing cuts the coils of point {', '.join(coils)}: one burns out if the controller dies or "
            "its board is lost during a pulse, unless it has an end switch or a capacitor supply"
        )


def _judge_switches(wiring: Wiring, report: Report) -> None:
    for switch, drives in wiring.switch_pins().items():
        pins = drives.values()
        queued = [pin for pin in pins if pin.board.board.carried_out_within(pin.name)]
        if queued and len({pin.board for pin in pins}) > 1:
            place = next(use.place for use in wiring.uses if use.pin == queued[0])
            cause = "a station queues its commands, so two drives could be on at once"
            report.error(place, f"{switch}: {cause}; put them on one board")
