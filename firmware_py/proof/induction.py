"""Induction over scans: what holds at the start, and after any two scans in which it held, always holds."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from firmware_py.proof.abc import Abc
from firmware_py.proof.aig import Aig
from firmware_py.proof.lemma import Lemma
from firmware_py.proof.model import Model, Pair
from firmware_py.proof.scan import literal_of

_SCANS_ASSUMED = 2


class Induction:
    """A *claim* is a lemma, or a property in the form of one. Claims may lean on each other."""

    def __init__(self, model: Model, claims: Sequence[Lemma], relays: Iterable[int]) -> None:
        """`relays` says which relay of the netlist each relay of the model is."""
        numbers = {relay: number for number, relay in enumerate(relays)}
        are = {relay: model.relays[number] for relay, number in numbers.items()}
        were = {relay: model.were[number] for relay, number in numbers.items()}

        def is_broken(claim: Lemma) -> int:
            conducts = literal_of(claim.network, model.aig, are, were)
            if not claim.timers:
                return conducts
            return model.aig.all(conducts, model.runs_ahead(renumbered(claim.timers, numbers)))

        literals = list(map(is_broken, claims))
        self._aig = Aig()
        # ABC's bounded checker wants a latch. This one stays low.
        self._low = self._aig.latch()
        self._start, self._step = (
            [
                dict(zip(claims, frame, strict=True))
                for frame in model.aig.unroll(self._aig, literals, frames, from_any_state=from_any_state)
            ]
            for frames, from_any_state in ((_SCANS_ASSUMED, False), (_SCANS_ASSUMED + 1, True))
        )

    def following(self, abc: Abc, claims: list[Lemma], assumed: Sequence[Lemma]) -> list[Lemma]:
        """Those that follow from themselves and the assumed ones. A claim that fails takes its family out."""
        while claims and (broken := self._broken(abc, claims, [*assumed, *claims])):
            failed = {claim.family for claim in broken}
            claims = [claim for claim in claims if claim.family not in failed]
        return claims

    def _broken(self, abc: Abc, claims: list[Lemma], assumed: list[Lemma]) -> list[Lemma]:
        """Some of the claims that do not follow from the assumed ones, or none if all do."""
        aig, (*before, last) = self._aig, self._step
        with aig.lock:
            held = aig.any_of_many([frame[claim] for frame in before for claim in dict.fromkeys(assumed)]) ^ 1
            fails = {
                claim: aig.all(
                    aig.any(*(frame[claim] for frame in self._start), aig.all(held, last[claim])),
                    self._low ^ 1,
                )
                for claim in claims
            }
        trace = abc.satisfy(aig, list(fails.values()))
        if trace is None:
            return []
        (values,) = aig.simulate(trace.high_inputs)
        return [claim for claim, literal in fails.items() if values[literal]] or claims


def renumbered(pair: Pair, numbers: dict[int, int]) -> Pair:
    short, long = (replace(timer, relay=numbers[timer.relay]) for timer in pair)
    return short, long
