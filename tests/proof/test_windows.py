"""A window may miss a proof, but never proves what is not so."""

import random
from dataclasses import replace

import pytest

from firmware_py.files.examples import CONFIG
from firmware_py.interlocking import compile_plan
from firmware_py.plan.load import load_plan
from firmware_py.proof import prover
from firmware_py.proof.abc import Abc
from firmware_py.proof.aig import FALSE, Aig
from firmware_py.proof.lemma import Lemma
from firmware_py.proof.lemmas import lemmas
from firmware_py.proof.model import Model
from firmware_py.proof.prover import Prover
from firmware_py.proof.scan import Program
from firmware_py.proof.windows import Window
from firmware_py.relay.netlist import Netlist
from hil_rig.mutation.faults import faults_of, faulty_coil


def long_yard(tracks, bays):
    """In each bay a crossover joins every track to the next."""
    lines = ["format: 1", "tracks:"]
    for track in range(tracks):
        row = [f"exit: W{track}", f"section: W{track}T, length: 900"]
        for bay in range(bays):
            row.append(f"signal: E{track}.{bay}, facing: east")
            for upper, end in ((track - 1, "B"), (track, "A")):
                if 0 <= upper < tracks - 1:
                    row.append(f"section: {track}.{bay}{end}T, length: 60")
                    row.append(f"point: {1 + bay * tracks + upper}{end}")
            row += [f"signal: W{track}.{bay}, facing: west", f"section: {track}.{bay}PT, length: 400"]
        lines += [f"  main{track}:", *(f"    - {{{entry}}}" for entry in [*row, f"exit: E{track}"])]
    numbers = (1 + bay * tracks + upper for bay in range(bays) for upper in range(tracks - 1))
    return "\n".join(lines + [f"  X{n}: [{{point: {n}A}}, {{point: {n}B}}]" for n in numbers])


def planted_once(interlocking, fault):
    """In the middle one of the relays that it fits."""
    relays = [relay for name, relay in faults_of(interlocking) if name == fault]
    relays.sort(key=lambda relay: relay.owner.place.line)
    relay = relays[len(relays) // 2]
    relay.coil = faulty_coil(relay, fault)
    return replace(interlocking, netlist=Netlist(interlocking.rack))


@pytest.fixture
def in_windows(monkeypatch):
    """For each time that a window was asked: how many claims were its to prove, and how many it proved."""
    counts, following = [], Window.following

    def counted(window, abc, claims, assumed):
        found = following(window, abc, claims, assumed)
        counts.append((len(window.own.intersection(claims)), len(found)))
        return found

    monkeypatch.setattr(Window, "following", counted)
    return counts


@pytest.mark.parametrize("place", range(4))
def test_abc_looks_at_every_output(place):
    aig = Aig()
    a, b, high = aig.input(), aig.input(), aig.latch() ^ 1
    never = [FALSE, aig.all(aig.all(a, high), aig.all(a ^ 1, b)), high ^ 1]
    abc = Abc(60)
    assert abc.satisfy(aig, never) is None
    assert abc.satisfy(aig, [*never[:place], aig.all(a, b, high), *never[place:]]).high_inputs == [[a, b]]


@pytest.mark.parametrize("seed", range(5))
def test_any_part_of_a_program_can_do_what_the_whole_does(seed):
    chance = random.Random(seed)
    program = Program(compile_plan(load_plan(CONFIG / "layouts" / "passing-loop.yaml")).netlist.program)
    part, numbers = program.part(chance.sample(range(program.relay_count), program.relay_count // 2))
    whole, seen = Model(program, []), Model(part, [])
    # Twins share a timer in the whole and may not in the part, so all timers run out together here.
    due = [chance.random() < 0.5 for _ in range(60)]
    frames = whole.aig.simulate(
        [*(each for each in whole.inputs if chance.random() < 0.7), *[*whole.may_run_out.values()] * is_due]
        for is_due in due
    )
    feeds = dict(zip(numbers, seen.inputs, strict=False))
    parts = seen.aig.simulate(
        [
            *(literal for relay, literal in feeds.items() if values[whole.relays[relay]]),
            *[*seen.may_run_out.values()] * is_due,
        ]
        for values, is_due in zip(frames, due, strict=True)
    )
    expected = [[values[whole.relays[relay]] for relay in numbers] for values in frames]
    assert [[values[literal] for literal in seen.relays] for values in parts] == expected
    assert len(set(map(tuple, expected))) > 50


def test_windows_alone_prove_a_long_yard(write, in_windows):
    yard = compile_plan(load_plan(write(long_yard(2, 7))))

    assert Prover(yard, Abc(300), window_size=1).prove().is_proved

    assert sum(asked > 50 for asked, _ in in_windows) >= 4
    assert sum(proved for _, proved in in_windows) == len(lemmas(yard)) + len(yard.violations)


def test_what_windows_cannot_prove_is_tried_on_the_whole(monkeypatch):
    monkeypatch.setattr(Window, "following", lambda *_: [])
    monkeypatch.setattr(Prover, "_search", lambda _: pytest.fail("induction should be enough"))
    crossover = compile_plan(load_plan(CONFIG / "layouts" / "crossover.yaml"))
    assert Prover(crossover, Abc(300), window_size=1).prove().is_proved


def test_a_false_lemma_in_one_window_hides_no_fault(write, monkeypatch):
    yard = planted_once(compile_plan(load_plan(write(long_yard(2, 3)))), "section.TLR: bridge TPR up")
    wishes = [Lemma(relay.name.rpartition(".")[2], relay.up) for relay in yard.violations]
    monkeypatch.setattr(prover, "lemmas", lambda _: [*lemmas(yard), *wishes])

    found = Prover(yard, Abc(300), window_size=1).prove().counterexample

    assert "while its section is occupied" in found.goal.words


@pytest.mark.long
@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("section.TLR: bridge TPR up", "while its section is occupied"),
        ("signal.ASR: stuck up", "not released"),
    ],
)
def test_one_fault_in_a_large_yard_is_found(write, in_windows, fault, words):
    yard = planted_once(compile_plan(load_plan(write(long_yard(5, 18)))), fault)

    found = Prover(yard, Abc(1800)).prove().counterexample

    assert words in found.goal.words
    assert any(proved < asked for asked, proved in in_windows)
