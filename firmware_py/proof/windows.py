"""Divides a large netlist into overlapping windows, so that the cost of induction grows as the layout does.

A window keeps the coils of some elements. Every other relay that feeds them is an input, free in every
scan. So any real run, seen through the window, is a run of the window's model in which each claim has
the same value, and a step of induction that holds there holds of every real run. Which elements are kept
decides only whether a proof is found: a failure in a window means nothing, and is tried on the whole.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import or_

from firmware_py.interlocking import Interlocking
from firmware_py.proof.abc import Abc
from firmware_py.proof.induction import Induction, renumbered
from firmware_py.proof.lemma import Lemma
from firmware_py.proof.model import Model, Pair
from firmware_py.proof.scan import Program


@dataclass(frozen=True)
class Window:
    program: Program
    pairs: Sequence[Pair]
    kept: set[int]
    visible: list[Lemma]
    """The claims that speak only of kept relays."""
    own: set[Lemma]
    """Those of them that are to be proved here."""

    def following(self, abc: Abc, claims: Iterable[Lemma], assumed: Iterable[Lemma]) -> list[Lemma]:
        own = [claim for claim in claims if claim in self.own]
        if not own:
            return []
        part, numbers = self.program.part(self.kept)
        pairs = [pair for pair in self.pairs if pair[0].relay in self.kept and pair[1].relay in self.kept]
        model = Model(part, [renumbered(pair, numbers) for pair in pairs])
        near = list(filter(set(self.visible).__contains__, assumed))
        return Induction(model, [*near, *own], numbers).following(abc, own, near)


def divide(
    interlocking: Interlocking, program: Program, pairs: Sequence[Pair], claims: Sequence[Lemma], size: int
) -> list[Window]:
    """Windows of about `size` elements; none if the layout is no larger than one.

    A set of elements is a number with a bit for each. The post has none, since it is in every window.
    """
    relays, post = interlocking.netlist.relays, interlocking.plan.post.place
    places = dict.fromkeys(relay.owner.place for relay in relays if relay.owner.place != post)
    if len(places) <= size:
        return []
    bits = {post: 0} | {place: 1 << number for number, place in enumerate(places)}
    element_of = [bits[relay.owner.place] for relay in relays]

    members: dict[int, list[int]] = defaultdict(list)
    # A claim needs what can affect it within one scan, as far as the post and the next signals.
    feeders = element_of.copy()
    for relay, element in zip(relays, element_of, strict=True):
        members[element].append(relay.index)
        for contact in relay.coil.contacts() if element and relay.coil is not None else ():
            other = contact.relay
            is_last = contact.is_stick or (
                other.owner.kind == "signal" and element_of[other.index] != element
            )
            feeders[relay.index] |= (element_of if is_last else feeders)[other.index]

    spoken_of: dict[Lemma, int] = {}
    by_need: dict[int, list[Lemma]] = defaultdict(list)
    for claim in claims:
        named = [contact.relay.index for contact in claim.network.contacts()]
        named += [timer.relay for timer in claim.timers or ()]
        spoken_of[claim] = reduce(or_, (element_of[relay] for relay in named), 0)
        by_need[reduce(or_, (feeders[relay] for relay in named), 0)].append(claim)

    return [
        Window(
            program,
            pairs,
            kept={relay for element, own in members.items() if element & view == element for relay in own},
            visible=[claim for claim, elements in spoken_of.items() if elements & view == elements],
            own={claim for need in met for claim in by_need[need]},
        )
        for view, met in _gather(list(by_need), size)
    ]


def _gather(needs: list[int], size: int) -> Iterator[tuple[int, list[int]]]:
    """Unions of sets that overlap, each with the sets that it takes care of."""
    # With less room, nearly every set would get a union of its own.
    size = max(size, 2 * max(map(int.bit_count, needs)))
    while needs:
        view = needs[0]
        while near := [need for need in needs if need & view and need & ~view]:
            before = view
            for need in sorted(near, key=lambda need: (need & ~before).bit_count() / need.bit_count()):
                if (view | need).bit_count() > size:
                    break
                view |= need
            if view == before:
                break
        yield view, [need for need in needs if not need & ~view]
        needs = [need for need in needs if need & ~view]
