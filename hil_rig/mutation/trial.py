"""Tries to kill one mutant."""

import hashlib
import signal
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property, reduce
from itertools import chain, islice, pairwise
from operator import and_, or_
from pathlib import Path
from typing import Literal, NamedTuple, NoReturn

from firmware_py.files.examples import CONFIG
from firmware_py.interlocking import Interlocking, compile_plan
from firmware_py.plan.load import load_plan
from firmware_py.plan.model import Plan
from firmware_py.proof.abc import Abc, Undecided
from firmware_py.proof.handshake import lines_with_a_handshake, prove_handshake
from firmware_py.proof.prover import Prover
from firmware_py.proof.search import replay
from firmware_py.proof.timing import Scan
from firmware_py.relay.contacts import Contact, Network, Series
from firmware_py.relay.rack import Relay
from hil_rig.mutation.comparison import more_permissive_run
from hil_rig.mutation.faults import faults_of, faulty_coil, planted, running, shape_of
from hil_rig.scenario.runner import Run
from hil_rig.scenario.script import read_script

_MOST_SHAPES = 4
# A coil of one shape can matter only where there are points, coupled ones, or opposing signals.
_ALWAYS_PROVED = ("stub", "crossover")
# For the circuits that those lack: with several blocks, or a switch-in section, fewer contacts are doubled.
_ELSE_PROVED = ("apb-siding", "atb-speeds")
_SECONDS_A_STEP = 30
_SECONDS_TO_COMPARE = 50
_SMALL = 1000
"""With more relays than this, a proof takes longer than the scenarios."""
_SCENARIOS_FIRST = 25

Verdict = Literal["proof", "scenario", "restricts", "survives", "no answer"]


class Outcome(NamedTuple):
    verdict: Verdict
    detail: str
    rests_on: str
    """The fingerprints of the layouts or the scenario that settled it; for a survivor, that of them all."""


def _fingerprint(*parts: bytes) -> str:
    return hashlib.sha256(b"\0".join(parts)).hexdigest()[:16]


@dataclass(eq=False)
class Scenario:
    path: Path
    layout: "Layout"

    @cached_property
    def fingerprint(self) -> str:
        return _fingerprint(self.path.read_bytes(), self.layout.fingerprint.encode())

    @cached_property
    def _history(self) -> "_History":
        original, scans = self.layout.original, list[Scan]()
        script = read_script(self.path, lambda path: original)
        script.rig.on_scan = lambda requests: scans.append(Scan(requests[0].now, requests[0].inputs))
        if failure := Run(script, say=lambda answer: None).perform():
            raise RuntimeError(f"a scenario fails with nothing planted: {failure}")
        size = len(original.netlist.relays)
        return _History([bytes(size), *(state[:size] for state in replay(original.netlist.program, scans))])

    @cached_property
    def _has_no_one_history(self) -> bool:
        return bool(self.layout.plan.parts) or "reset" in self.path.read_text(encoding="utf-8")

    def can_notice(self, fault: str) -> bool:
        """A fault that changes no relay in any scan of the sound run cannot change the run."""
        # A bridged coil keeps its delays, so it is compared with the sound coil and not with the relay.
        is_bridge = ": bridge" in fault
        return self._has_no_one_history or any(
            self._history.closed(faulty)
            != self._history.closed(relay.coil if is_bridge and relay.coil is not None else relay.up)
            for relay, faulty in self.layout.faulty_coils(fault)
        )


class _History:
    """Each different scan of a run is one byte of a long number, so that all are worked out at once."""

    def __init__(self, images: list[bytes]) -> None:
        steps = set(pairwise(images))
        self._always = int.from_bytes(b"\1" * len(steps))
        self._before, self._after = (
            [int.from_bytes(bytes(relay)) for relay in zip(*side, strict=True)]
            for side in zip(*steps, strict=True)
        )

    def closed(self, network: Network) -> int:
        if isinstance(network, Contact):
            up = (self._before if network.is_stick else self._after)[network.relay.index]
            return up if network.is_front else up ^ self._always
        parts = map(self.closed, getattr(network, "parts", ()))
        return reduce(and_, parts, self._always) if isinstance(network, Series) else reduce(or_, parts, 0)


@dataclass(eq=False)
class Layout:
    name: str
    plan: Plan
    scenarios: list[Scenario] = field(default_factory=list)
    _last_fault: tuple[str, list[tuple[Relay, Network]]] = ("", [])

    @cached_property
    def original(self) -> Interlocking:
        return compile_plan(self.plan)

    @cached_property
    def fingerprint(self) -> str:
        return _fingerprint(*(each.netlist.digest for each in running(self.original)))

    @cached_property
    def faults(self) -> dict[str, list[Relay]]:
        found = defaultdict(list)
        for fault, relay in faults_of(self.original):
            found[fault].append(relay)
        return dict(found)

    def faulty_coils(self, fault: str) -> list[tuple[Relay, Network]]:
        if self._last_fault[0] != fault:
            self._last_fault = fault, [(relay, faulty_coil(relay, fault)) for relay in self.faults[fault]]
        return self._last_fault[1]


def _small(folder: str, pattern: str) -> list[Path]:
    """The scenarios of a large example begin with its name."""
    return [
        path
        for path in sorted((CONFIG / folder).glob(pattern))
        if not path.stem.startswith(("yard", "venlo"))
    ]


class Library:
    """The small examples, smallest first, with their scenarios."""

    def __init__(self, scenario_names: str = "*") -> None:
        layouts = {path.stem: Layout(path.stem, load_plan(path)) for path in _small("layouts", "*.yaml")}
        for path in _small("scenarios", f"{scenario_names}.scn"):
            plan = read_script(path, lambda each: layouts[each.stem].original).rig.plant.plan
            layout = next(each for each in layouts.values() if each.plan is plan)
            layout.scenarios.append(Scenario(path, layout))
        self.layouts = sorted(layouts.values(), key=lambda layout: len(layout.original.netlist.relays))
        self.faults = sorted({fault for layout in self.layouts for fault in layout.faults})
        parts = [layout.fingerprint for layout in self.layouts]
        parts += [scenario.fingerprint for layout in self.layouts for scenario in layout.scenarios]
        self.fingerprint = _fingerprint(*(part.encode() for part in parts))
        self.fingerprints = {self.fingerprint, *parts}

    def try_to_kill(self, fault: str) -> Outcome:
        """Neither a crash nor a time-out is a kill."""
        holding = [layout for layout in self.layouts if fault in layout.faults]
        mutants = _Mutants(fault)
        to_prove = _smallest_of_each_shape(holding, fault)
        scenarios = mutants.noticing(each for layout in holding for each in layout.scenarios)
        quick_proof = [layout for layout in to_prove[:1] if len(layout.original.netlist.relays) < _SMALL]
        if kill := mutants.first_kill(chain(quick_proof, islice(scenarios, _SCENARIOS_FIRST))):
            return kill
        # One that only restricts may change some relay in every scenario, and is spared the rest of them.
        difference = mutants.more_permitted(to_prove)
        if difference and (kill := mutants.first_kill(chain(scenarios, to_prove[len(quick_proof) :]))):
            return kill
        if mutants.troubles:
            return Outcome("no answer", mutants.troubles[0], "")
        if difference:
            # A comparison that ran out of time on a busy machine is worth another try.
            return Outcome("survives", difference, "" if mutants.is_undecided else self.fingerprint)
        names, fingerprints = zip(*((layout.name, layout.fingerprint) for layout in to_prove), strict=True)
        return Outcome("restricts", ", ".join(names), " ".join(fingerprints))


def _smallest_of_each_shape(layouts: list[Layout], fault: str) -> list[Layout]:
    """The smallest layout for each set of contacts that the coil can have, and two usual ones."""
    chosen, seen = [], set[frozenset[str]]()
    for layout in [each for each in layouts if not each.plan.is_for_teaching] or layouts:
        if shapes := {shape_of(relay) for relay in layout.faults[fault]} - seen:
            chosen.append(layout)
            seen |= shapes
    usual = [layout for layout in layouts if layout.name in _ALWAYS_PROVED]
    usual = usual or [layout for layout in layouts if layout.name in _ELSE_PROVED]
    return list(dict.fromkeys(chosen[:_MOST_SHAPES] + usual))


class _Mutants:
    def __init__(self, fault: str) -> None:
        self._fault = fault
        self._made: dict[Layout, Interlocking] = {}
        self.troubles: list[str] = []
        self.is_undecided = False

    def of(self, layout: Layout) -> Interlocking:
        if layout not in self._made:
            self._made[layout] = planted(compile_plan(layout.plan), self._fault)
        return self._made[layout]

    def _changed(self, layout: Layout) -> list[tuple[Interlocking, Interlocking]]:
        """Each netlist that runs and holds the fault, after its original."""
        pairs = zip(running(layout.original), running(self.of(layout)), strict=True)
        return [(sound, faulty) for sound, faulty in pairs if sound.netlist.digest != faulty.netlist.digest]

    def noticing(self, scenarios: Iterable[Scenario]) -> Iterator[Scenario]:
        for scenario in scenarios:
            with self._noting_trouble():
                if not scenario.can_notice(self._fault):
                    continue
            yield scenario

    def first_kill(self, attempts: Iterable[Layout | Scenario]) -> Outcome | None:
        for attempt in attempts:
            with self._noting_trouble():
                if outcome := self.attack(attempt):
                    return outcome
        return None

    def more_permitted(self, layouts: list[Layout]) -> str | None:
        """What the mutant may permit and the original does not."""
        for layout in layouts:
            with self._noting_trouble():
                try:
                    for sound, faulty in self._changed(layout):
                        if run := more_permissive_run(sound, faulty, Abc(_SECONDS_TO_COMPARE)):
                            return f"{layout.name}: {run.goal.words}"
                except Undecided as doubt:
                    self.is_undecided = True
                    return f"{layout.name}: {doubt}"
        return None

    @contextmanager
    def _noting_trouble(self) -> Iterator[None]:
        try:
            with _TimeLimit():
                yield
        except Exception as trouble:
            self.troubles.append(repr(trouble))

    def _counterexamples(self, layout: Layout) -> Iterator[str]:
        for line in lines_with_a_handshake(whole := self.of(layout)):
            if (finding := prove_handshake(whole, line)).story and finding.wrong:
                yield finding.wrong
        # A design for teaching has a counterexample with nothing planted.
        for _, faulty in [] if layout.plan.is_for_teaching else self._changed(layout):
            result = Prover(faulty, Abc(_SECONDS_A_STEP), jobs=1).prove(by_induction_first=False)
            if result.counterexample:
                yield result.counterexample.goal.words
            elif not result.is_proved and not result.impossible:
                raise Undecided(result.doubts[0])

    def attack(self, attempt: Layout | Scenario) -> Outcome | None:
        if isinstance(attempt, Layout):
            if wrong := next(self._counterexamples(attempt), None):
                return Outcome("proof", f"{attempt.name}: {wrong}", attempt.fingerprint)
        else:
            script = read_script(attempt.path, lambda path: self.of(attempt.layout))
            if failure := Run(script, say=lambda answer: None).perform():
                return Outcome("scenario", f"{attempt.path.name}:{failure.place.line}", attempt.fingerprint)
        return None


class _TimeLimit:
    def __enter__(self) -> None:
        signal.signal(signal.SIGALRM, self._expire)
        signal.alarm(2 * _SECONDS_A_STEP)

    def __exit__(self, *_: object) -> None:
        signal.alarm(0)

    def _expire(self, *_: object) -> NoReturn:
        raise TimeoutError
