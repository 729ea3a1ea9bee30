"""The emergency stop, and the stop sections that hold a model train at a red signal."""

from functools import cache

from firmware_py.plan.model import Section, Signal
from firmware_py.relay.contacts import OPEN, Network, parallel
from firmware_py.safety.lines import Lines
from firmware_py.safety.locking import Holds
from firmware_py.safety.observer import Observer


def watch(observer: Observer, holds: Holds, lines: Lines) -> Network:
    """Returns the emergency stop."""
    stopped = watch_emergency_stop(observer)
    _watch_stop_sections(observer, holds, lines)
    return stopped


def watch_emergency_stop(observer: Observer) -> Network:
    post = observer.plan.post
    stopped = observer.relay(post, "stopped")
    stopped.wire(
        observer.input(post, "stop_button").down
        | observer.input(post, "ask-stop").up
        | stopped.was_up & observer.input(post, "ask-resume").down,
        "the emergency stop has been given, and not lifted",
    )
    for signal in observer.off:
        observer.forbid(
            signal,
            "unstopped",
            stopped.up & (observer.permits(signal) | observer.fed(signal, "stop_section")),
            f"{signal} is off, or its stop section live, during an emergency stop",
        )
    return stopped.up


def _watch_stop_sections(observer: Observer, holds: Holds, lines: Lines) -> None:
    @cache
    def lets_pass(signal: Signal, rear: Section) -> Network:
        off, passing = observer.off[signal], observer.relay(signal, "passing")
        # A supply failure occupies both sides too, but is no train.
        both_sides = observer.clear[rear].down & observer.clear[signal.beyond].down & observer.supply
        was_white = (
            OPEN if observer.heads[signal].shunting is OPEN else observer.shown(signal, "white").was_up
        )
        passing.wire(both_sides & (off.was_up | was_white | passing.was_up), f"a train is passing {signal}")
        return observer.permits(signal) | passing.up

    for section in observer.plan.sections.values():
        for signal in section.stops:
            other_way = signal.options.facing.opposite
            if section.line:
                against = lines.runs(section.line, other_way)
            else:
                opposing = (
                    each for each in observer.off if each.rear is section and each.options.facing is other_way
                )
                against = _admitted(observer, holds, signal, section) | parallel(
                    lets_pass(each, section) for each in opposing
                )
            observer.forbid(
                signal,
                "live",
                observer.fed(signal, "stop_section") & ~(lets_pass(signal, section) | against),
                f"the stop section of {signal} is live although a train may be running towards its red",
            )


def _admitted(observer: Observer, holds: Holds, signal: Signal, section: Section) -> Network:
    """A train has been signalled into the section against the signal.

    The interlocking may hold that route for longer than we do, and an occupation need not be its train.
    So this ends only when a train is signalled into the clear section towards the signal.
    """
    clear, facing = observer.clear[section], signal.options.facing
    towards, against = holds.heading(section, facing), holds.heading(section, facing.opposite)
    holds_nothing = clear.up | clear.was_up | observer.shown(signal, "stop_section").was_up
    admitted = observer.relay(signal, "admitted")
    return admitted.wire(
        against & holds_nothing | admitted.was_up & ~(clear.up & towards),
        f"a train has been signalled into {section} against {signal}",
    ).up
