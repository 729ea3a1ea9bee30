"""The block instrument and the levers of a post under Blokstelsel III. Each command is one press."""

from collections.abc import Callable

from firmware_py.circuits.block_windows import WINDOW
from firmware_py.desk.answer import Refusal
from firmware_py.desk.reasons import reason
from firmware_py.desk.recovery import Seals
from firmware_py.desk.view import View
from firmware_py.plan.manual import Lever, ManualLine, Window
from firmware_py.plan.model import Element, Signal


class BlockInstrument:
    def __init__(self, view: View, seals: Seals, press: Callable[[Element, str], None]) -> None:
        self._view, self._seals, self._press = view, seals, press

    def _allows(self, element: Element, function: str) -> bool:
        """A press counts in the next scan, and a relay behind a stick contact may pick only then."""
        view, coil = self._view, self._view.rack[element][function].coil
        return view.up(element, function) or (coil is not None and coil.conducts(view.image))

    def _press_if(self, element: Element, allowed: str, button: str) -> None:
        if not self._allows(element, allowed):
            raise Refusal(reason(self._view, element, allowed))
        self._press(element, button)

    def unblock(self, line: ManualLine) -> None:
        if not line.signal:
            raise Refusal(f"{line} leads away from this post; only the post ahead can unblock it")
        self._press_if(line, "OMR", "OPB")

    def block(self, line: ManualLine) -> None:
        if not line.rail:
            raise Refusal(f"{line} leads to this post; block the line that the train has gone to")
        self._press_if(line, "BMR", "BPB")

    def lever(self, lever: Lever, is_over: bool) -> str | None:
        if self._view.up(lever, "KR") == is_over:
            return "it was so already"
        self._press_if(lever, *(("KOMR", "KOPB") if is_over else ("KNMR", "KNPB")))
        return None

    def signal(self, signal: Signal, is_cleared: bool) -> str | None:
        view = self._view
        if not view.plan.manual:
            raise Refusal(f"{signal} has no lever; give route {signal.name} TO")
        if not is_cleared:
            # Also at red, since a command to clear it may still be waiting for its scan.
            self._press(signal, "SNPB")
        elif any(self._allows(lever, "GMR") for lever in view.plan.manual.levers_of(signal)):
            self._press(signal, "SPB")
        else:
            raise Refusal(reason(view, signal, "SHR"))
        return "it was so already" if view.up(signal, "SHR") == is_cleared else None

    def unseal_route(self, lever: Lever) -> str:
        view = self._view

        def check() -> None:
            if "WVR" not in view.rack[lever] or view.up(lever, "WVR"):
                raise Refusal(f"{lever} is not held")
            if view.up(lever, "GZR"):
                raise Refusal(f"{lever.signal} is clear; put it to stop first")

        return self._break_seal(lever, "NPB", check, f"no train has used the route of {lever}, or still can")

    def unseal_window(self, line: ManualLine, window: Window) -> str:
        view = self._view

        def check() -> None:
            if window not in line.windows:
                raise Refusal(f"{line} has no {window} window at this post")
            if view.up(line, f"{WINDOW[window]}VR"):
                raise Refusal(f"the {window} window of {line.name} is free")
            if window is Window.UNBLOCKING and not view.up(line, "VVR"):
                raise Refusal(f"the passing window must be free first: {reason(view, line, 'VVR')}")

        return self._break_seal(line, f"{WINDOW[window]}NPB", check, f"the block of {line.name} is empty")

    def _break_seal(self, element: Element, button: str, check: Callable[[], None], condition: str) -> str:
        if not self._seals.is_repeated((element, button), check):
            return f"make sure that {condition}, then give this again to break the seal"
        self._press(element, button)
        return f"seal {self._seals.count} is broken"
