"""Reads the `boards` of a wiring file, and hands out their pins once each."""

from contextlib import suppress
from importlib.metadata import entry_points
from typing import Annotated, Literal

from boards.board import Active, Board, Duty, PinError, Pull
from firmware_py.files.document import Node
from firmware_py.files.names import Named
from firmware_py.files.problems import Place, Report, hint
from firmware_py.files.schema import Options, check_keys, validate
from firmware_py.files.values import Keyword, Milliseconds, Name, OneOrMore
from firmware_py.relay.terminals import Role
from firmware_py.wiring.model import Fitted, InputWire, Pin, Use

_Active = Annotated[Active, Keyword]
_NOT_THE_DRIVERS = ("driver", "inputs", "outputs", "track_power")
_BUTTON_BOUNCE = 20


class OutputDefaults(Options):
    active: _Active | None = None
    """The level that switches the load on."""
    accept: Annotated[tuple[Annotated[Literal["uncut", "on-at-reset"], Keyword], ...], OneOrMore] = ()
    """The hazards that you accept."""


class InputDefaults(Options):
    active: _Active | None = None
    """The level that means on. With low the contact closes to ground."""
    accept: Annotated[tuple[Annotated[Literal["on-at-fault"], Keyword], ...], OneOrMore] = ()
    """The hazards that you accept."""
    pull: Annotated[Pull, Keyword] | None = None
    """By default away from active, so that a broken wire reads as off."""
    on_delay: Milliseconds = _BUTTON_BOUNCE
    """How long it must be on before it is believed."""
    off_delay: Milliseconds | None = None
    """How long it must be off before it is believed."""


class OutputOptions(OutputDefaults):
    pin: Name
    """BOARD.PIN, such as pi.17."""


class InputOptions(InputDefaults):
    pin: Name
    """BOARD.PIN, such as pi.17."""
    back: Name | None = None
    """The pin of the same relay's back contact."""


class Pins:
    def __init__(self, root: Node, report: Report) -> None:
        self._report = report
        self._drivers = Named((point.name, point) for point in entry_points(group="seinhuis.boards"))
        self._nodes = Named(root.named("boards", report).items())
        self.uses: dict[tuple[Fitted, str], Use] = {}
        self.boards: Named[Fitted] = Named()
        self._board_at: dict[str, str] = {}
        for name, node in self._nodes.items():
            self._fit(name, node)

    def _fit(self, name: str, node: Node) -> None:
        driver = node.get("driver")
        if driver is None or not isinstance(driver.value, str) or driver.value not in self._drivers:
            typed = str(driver.plain()) if driver else ""
            cause = f"unknown driver {typed}" if driver else "driver is missing, as in {driver: gpio}"
            self._report.error(node.place_of("driver"), f"board {name}: {cause}{hint(typed, self._drivers)}")
            return
        assert isinstance(node.value, dict)
        kind: type[Board] = self._drivers[driver.value].load()
        for key, defaults in (("inputs", InputDefaults), ("outputs", OutputDefaults)):
            if given := node.get(key):
                validate(given, defaults, self._report, f"board {name}: {key}")
        errors_before = self._report.count
        known = [field.alias or key for key, field in kind.Settings.model_fields.items()]
        check_keys(node, [*known, *_NOT_THE_DRIVERS], self._report, f"board {name}")
        own = {key: each for key, each in node.value.items() if key.lower() in known}
        settings = validate(Node(own, node.place), kind.Settings, self._report, f"board {name}")
        if settings is None or self._report.count > errors_before:
            return
        board = kind(settings)
        where = f"{board.address} on {board.bus}"
        if (other := self._board_at.setdefault(where, name)) != name:
            self._report.error(node.place, f"board {name}: board {other} is already at {where}")
        self.boards[name] = Fitted(name, node.place, board)

    def output(
        self,
        node: Node,
        subject: str,
        role: Role | None = None,
        rate: int = 0,
        active: Active | None = None,
        duty: Duty | None = None,
    ) -> Pin | None:
        """`active` is its element's polarity, which goes before its board's. `duty` follows from `role`."""
        options = validate(self._with_defaults(node, "outputs", active), OutputOptions, self._report, subject)
        place = node.place_of("pin")
        if options is None or (found := self._find(options.pin, subject, place)) is None:
            return None
        fitted, name = found
        try:
            name = fitted.board.output_pin(name)
            level = options.active or fitted.board.usual_active(name, is_input=False)
            duty = duty or ("permission" if role is Role.PERMITS else "other")
            fitted.board.check_output(name, level, duty, fitted.off_levels)
        except PinError as error:
            self._report.error(place, f"{subject}: {error}")
            return None
        pin = Pin(fitted, name, level == "high")
        if not self._claim(Use(pin, subject, place, False, role, rate, options.accept)):
            return None
        fitted.off_levels[name] = not pin.active_high
        return pin

    def input(self, node: Node, subject: str, *, is_button: bool) -> InputWire | None:
        options = validate(self._with_defaults(node, "inputs"), InputOptions, self._report, subject)
        if options is None:
            return None
        front = self._input_pin(options.pin, options, subject, node.place_of("pin"))
        back = None
        if options.back:
            back = self._input_pin(options.back, options, f"{subject} back", node.place_of("back"))
        # A field contact that opens restricts, and that is believed at once.
        default_off_delay = _BUTTON_BOUNCE if is_button else 0
        off_delay = default_off_delay if options.off_delay is None else options.off_delay
        return InputWire(front, back, options.on_delay, off_delay) if front else None

    def track_power(self, fitted: Fitted) -> InputWire | None:
        """A command station's own report, which none of its board's defaults may invert or delay."""
        if (name := fitted.board.track_power_pin) is None:
            return None
        pin = Pin(fitted, name, active_high=True)
        self.uses.setdefault((fitted, name), Use(pin, "post track_power", fitted.place, is_input=True))
        fitted.inputs.setdefault(name, "none")
        return InputWire(pin)

    def _input_pin(self, text: str, options: InputOptions, subject: str, place: Place) -> Pin | None:
        if (found := self._find(text, subject, place)) is None:
            return None
        fitted, name = found
        board, spellings = fitted.board, spellings_by_pull(fitted.board, name)
        usual = next((board.usual_active(each, is_input=True) for each in spellings.values()), "low")
        active = options.active or usual
        # Unless told otherwise, a broken wire reads as off.
        away: Pull = "up" if active == "low" else "down"
        needs_none = away not in spellings and (active == usual or spellings.keys() == {"none"})
        pull: Pull = options.pull or ("none" if needs_none else away)
        try:
            pin = Pin(fitted, board.input_pin(name, pull), active == "high")
        except PinError as error:
            self._report.error(place, f"{subject}: {error}")
            return None
        if not self._claim(Use(pin, subject, place, is_input=True, accepts=options.accept)):
            return None
        fitted.inputs[pin.name] = pull
        return pin

    def _with_defaults(self, node: Node, key: str, active: Active | None = None) -> Node:
        """The pin's own options, on top of those that its board gives all its inputs or outputs."""
        own = {"pin": node} if isinstance(node.value, str) else node.value
        if not isinstance(own, dict):
            return node
        pin = Node(own, node.place).get("pin")
        board = self._nodes.get(pin.value.rpartition(".")[0]) if pin and isinstance(pin.value, str) else None
        defaults = board.get(key) if board else None
        model = InputDefaults if key == "inputs" else OutputDefaults
        layers = [{"active": Node(active, node.place)} if active else {}, own]
        if defaults and isinstance(defaults.value, dict) and _is_sound(defaults, model):
            layers.insert(0, defaults.value)
        return Node({name.lower(): each for layer in layers for name, each in layer.items()}, node.place)

    def _find(self, text: str, subject: str, place: Place) -> tuple[Fitted, str] | None:
        board, dot, name = text.rpartition(".")
        if not dot:
            self._report.error(place, f"{subject}: expected BOARD.PIN, such as pi.17, not '{text}'")
        elif board not in self._nodes:
            self._report.error(place, f"{subject}: there is no board {board}{hint(board, self._nodes)}")
        return (self.boards[board], name) if board in self.boards else None

    def _claim(self, use: Use) -> bool:
        first = self.uses.setdefault((use.pin.board, use.pin.name), use)
        if first is not use:
            cause = f"{use.pin} is already used for {first.purpose}, on line {first.place.line}"
            self._report.error(use.place, f"{use.purpose}: {cause}")
        return first is use


def is_none(node: Node | None) -> bool:
    return node is not None and isinstance(node.value, str) and node.value.lower() == "none"


def spellings_by_pull(board: Board, name: str) -> dict[Pull, str]:
    """A board spells an input only for a pull that this very pin can have."""
    spellings = {}
    for pull in board.pulls:
        with suppress(PinError):
            spellings[pull] = board.input_pin(name, pull)
    return spellings


def _is_sound(node: Node, model: type[Options]) -> bool:
    """Faulty defaults were reported with their board, and are not reported again for each pin."""
    scratch = Report()
    validate(node, model, scratch, "")
    return not scratch.has_errors
