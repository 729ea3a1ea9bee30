"""NX-22: where lamps are proved, one that fails lowers the aspect."""

from firmware_py.plan.model import Exit, Signal
from firmware_py.relay.contacts import CLOSED, OPEN, Network, parallel
from firmware_py.safety.chains import Chains
from firmware_py.safety.observer import Observer

# The rules give no time. This is ample for a lamp to light, also one that flashes.
_LAMP_OUT = 2000


def watch(observer: Observer, chains: Chains) -> None:
    proved = [signal for signal in observer.heads if signal.options.proved]
    if not proved:
        return
    for signal in proved:
        numbers = (f"number_{n}" for n in observer.heads[signal].numbers)
        lamps = ["yellow", "green", "second_yellow", *numbers]
        observer.forbid(
            signal,
            "lamp-out",
            parallel(_out(observer, signal, lamp) for lamp in lamps if lamp != _lowest(signal)),
            f"{signal} keeps an aspect although one of its lamps is out (NX-22)",
        )
        if not signal.is_distant:
            observer.forbid(
                signal,
                "false-feed",
                observer.off[signal].up
                & parallel(_stray(observer, signal, lamp) for lamp in ("red", *lamps)),
                f"{signal} is off although one of its lamps burns by itself (NX-22)",
            )
    dark = {signal: _out(observer, signal, _lowest(signal)) for signal in proved}

    def is_lit(end: Signal | Exit) -> Network:
        if isinstance(end, Exit):
            return CLOSED
        return ~parallel(dark[each] for each in (end, end.distant) if each and each in dark)

    lit = chains.at_end("lit", is_lit, "the next signal is lit")
    for signal in observer.off:
        observer.forbid(
            signal,
            "towards-dark",
            observer.off_normally(signal) & ~lit[signal],
            f"{signal} is off towards a signal that is dark (NX-22)",
        )


def _lowest(signal: Signal) -> str:
    """The lamp that has no lower aspect to fall back on."""
    return "yellow" if signal.is_distant else "red"


def _out(observer: Observer, signal: Signal, lamp: str) -> Network:
    fed = observer.fed(signal, lamp)
    if fed is OPEN:
        return OPEN
    return observer.lasting(
        signal,
        f"{lamp}-out",
        fed & observer.input(signal, f"{lamp}_proof").down,
        _LAMP_OUT,
        f"the {lamp} lamp of {signal} is fed and draws no current",
    )


def _stray(observer: Observer, signal: Signal, lamp: str) -> Network:
    if observer.fed(signal, lamp) is OPEN:
        return OPEN
    current, was_out = observer.input(signal, f"{lamp}_proof"), observer.relay(signal, f"{lamp}-was-out")
    was_out.wire(current.down | was_out.was_up, f"the {lamp} lamp of {signal} has been without current")
    return observer.lasting(
        signal,
        f"{lamp}-stray",
        current.up & was_out.up & ~observer.output(signal, lamp).steady,
        _LAMP_OUT,
        f"the {lamp} lamp of {signal} draws current without a break, and is not fed so",
    )
