"""Times the edges of a crossing's flashing lamps at their pins, against the system's monotonic clock."""

import statistics
import time
from array import array
from collections.abc import Mapping

from firmware_py.relay.terminals import Feed, Terminal
from firmware_py.runtime.runtime import Runtime
from hil_rig.soak.findings import Findings

_WINDOW = 300
_MOST_DRIFT = 1.0
# Between them these two always flash, and never together.
_LAMPS = ("white_1", "red_1")
# A lamp that has only just begun to flash has an edge that the flasher did not give.
_SETTLES_IN = 0.3


def lateness(milliseconds: float, feed: Feed, level: bool) -> float:
    """Since this edge was due. One that is a little early gives a negative time."""
    period = 60_000 / feed.rate
    due = period / 2 * (level == feed.in_second_half)
    return (milliseconds - due + period / 10) % period - period / 10


class FlashTimer:
    """Make it once the controller's clock is no longer moved by hand."""

    def __init__(self, runtime: Runtime) -> None:
        self._controller, self._zero = runtime.controller, self._find_zero(runtime)
        self._times, self._late = array("d"), array("d")
        crossing = next(iter(runtime.controller.plan.crossings))
        lamps = [Terminal("crossing", crossing, part) for part in _LAMPS]
        outputs = runtime.controller.interlocking.rack.outputs
        self._feeds = {runtime.wiring.outputs[each].name: outputs[each].feeds for each in lamps}
        self._last: dict[str, tuple[Feed | None, float, bool]] = dict.fromkeys(self._feeds, (None, 0, False))
        board = runtime.wiring.boards[0].board
        exchange = board.exchange

        def timed(outputs: Mapping[str, bool]) -> dict[str, bool]:
            self._see(outputs, time.monotonic())
            return exchange(outputs)

        board.exchange = timed  # type: ignore[method-assign]

    @staticmethod
    def _find_zero(runtime: Runtime) -> float:
        """The monotonic time at which the controller's clock read 0, to well within its millisecond."""
        readings = ((runtime.clock.now(), time.monotonic()) for _ in range(10_000))
        return min(monotonic - now / 1000 for now, monotonic in readings)

    def _see(self, pins: Mapping[str, bool], now: float) -> None:
        image = self._controller.image
        for pin, feeds in self._feeds.items():
            feed = next((each for each in feeds if each.rate and each.contact.conducts(image)), None)
            before, since, level = self._last[pin]
            since = since if feed is before else now
            self._last[pin] = feed, since, pins[pin]
            if feed and pins[pin] != level and now - since > _SETTLES_IN:
                self._times.append(now)
                self._late.append(lateness((now - self._zero) * 1000, feed, pins[pin]))

    def judge(self, findings: Findings, began: float, ended: float) -> None:
        judge_edges(findings, list(zip(self._times, self._late, strict=False)), began, ended)


def judge_edges(findings: Findings, edges: list[tuple[float, float]], began: float, ended: float) -> None:
    """Each edge is its time in seconds, and how many milliseconds it was late."""
    window = min(_WINDOW, (ended - began) / 2)
    first = [late for at, late in edges if at < began + window]
    last = [late for at, late in edges if at >= ended - window]
    if not first or not last:
        findings.failures.append("the lamps did not flash from the start to the end")
        return
    all_late, drift = [late for _, late in edges], statistics.median(last) - statistics.median(first)
    findings.figures |= {
        "flash edges": len(edges),
        "ms late: median": statistics.median(all_late),
        "ms late: 99th percentile": statistics.quantiles(all_late, n=100, method="inclusive")[-1],
        "ms late: worst": max(all_late),
        f"ms of drift between the medians of the first and last {window:.0f} s": drift,
    }
    if abs(drift) > _MOST_DRIFT:
        findings.failures.append(f"the flashes drift by {drift:.1f} ms; the limit is {_MOST_DRIFT:g}")
