"""Station rules 14 and 15: from which side a train came under a group, and whether its engine has left."""

from collections.abc import Mapping

from firmware_py.plan.catenary import Group
from firmware_py.plan.model import Passage, Section, Signal
from firmware_py.plan.schema import Heading
from firmware_py.relay.contacts import OPEN, Network, parallel
from firmware_py.relay.rack import Relay
from firmware_py.safety.chains import Chains
from firmware_py.safety.locking import Holds
from firmware_py.safety.observer import Observer
from firmware_py.safety.wire import Wire


class Arrivals:
    def __init__(self, observer: Observer, chains: Chains, holds: Holds, wire: Wire) -> None:
        self._observer, self._holds = observer, holds
        groups = wire.catenary.groups.values()
        self.engine_gone = dict.fromkeys(groups, OPEN)
        """The vehicles that stand under the group need not lock it."""
        if changing := [group for group in groups if group.engine_change]:
            # The locking follows a signal by one scan.
            off = {signal: observer.off[signal].was_up for signal in wire.diesel}
            electric = {signal: off[signal] & diesel.was_down for signal, diesel in wire.diesel.items()}
            self._let_in = chains.beyond("let-in", off, "lies beyond a signal that is off")
            self._electric = chains.beyond("electric", electric, "lies in a signalled electric route")
            self.engine_gone |= {group: self._engine_gone(group) for group in changing}
        self.standing = {
            (section, heading): self._standing(group, section, heading)
            for group in groups
            for section in group.sections
            for heading in dict.fromkeys(passage.heading for passage in section.passages)
        }
        """A train of this heading has arrived in the section, or may have before the start."""

    def _standing(self, group: Group, section: Section, heading: Heading) -> Network:
        observer = self._observer
        none = observer.relay(section, f"none-came-{heading}")
        return none.wire(
            observer.clear[section].up
            | self._holds.unsealed(section)
            | self.engine_gone[group]
            | none.was_up & ~(observer.clear[section].drops & self._holds.heading(section, heading)),
            f"no engine that came heading {heading} stands in {section}",
        ).down

    def _engine_gone(self, group: Group) -> Network:
        observer, (section,) = self._observer, group.sections
        gone = observer.relay(group, "engine-gone")
        stays = observer.clear[section].down & observer.supply
        let_in = observer.relay(group, "let-in").wire(
            _into(section, self._let_in), f"a signal is off into {section}"
        )
        left = []
        for heading in Heading:
            arrived = observer.relay(group, f"arrived-{heading}")
            # It may have been piloted past a red signal, so all we know is where it did not come from.
            arrives = observer.clear[section].drops & ~self._holds.heading(section, heading.opposite)
            arrived.wire(
                stays & (arrives | arrived.was_up & gone.was_down & ~let_in.picks),
                f"a train has arrived in {section}, heading {heading}, and nothing has happened since",
            )
            ahead = (each for each in observer.plan.entrances if each.rear is section)
            left += [self._leaves(each, arrived) for each in ahead if each.options.facing is heading]
        return gone.wire(
            stays & (parallel(left) | gone.was_up & ~_into(section, self._electric)),
            f"the engine has left the train under {group}",
        ).up

    def _leaves(self, signal: Signal, arrived: Relay) -> Network:
        """It has passed the signal, and clears the first section beyond."""
        first = self._observer.clear[signal.first.section]
        second = self._observer.occupied(
            [way.next_section or way.passage.section for way in signal.first.ways]
        )
        passing = self._observer.relay(signal, "engine-passing")
        passing.wire(
            arrived.up & first.down & (self._observer.has_cleared(signal).was_up & second | passing.was_up),
            f"the engine of the train that arrived has passed {signal}",
        )
        return arrived.up & passing.was_up & first.up


def _into(section: Section, chain: Mapping[Passage, Network]) -> Network:
    return parallel(chain.get(passage, OPEN) for passage in section.passages)
