import logging
import os
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from vcd.reader import TokenKind, tokenize

from firmware_py.files.examples import CONFIG
from firmware_py.interlocking import compile_plan
from firmware_py.plan.load import load_plan
from firmware_py.proof import memory
from firmware_py.relay.netlist import Netlist
from firmware_py.runtime.service import prepare
from hil_rig.mutation.faults import planted
from hil_rig.proving.command import Proving, Status
from hil_rig.scenario.runner import Run
from hil_rig.scenario.script import read_script

LAYOUTS = CONFIG / "layouts"
LARGE = ("yard-100", "yard-1000", "venlo")
# tests/junction/test_proof.py proves these, or finds the accidents of those for teaching.
MANUAL_BLOCK = ("block-post", "block-posts", "junction", "junction-improved", "junction-oldest")
SMALL = [path for path in sorted(LAYOUTS.glob("*.yaml")) if path.stem not in (*LARGE, *MANUAL_BLOCK)]


def compiled(path):
    return compile_plan(load_plan(path))


def prove(interlocking, path, folder, *, use_cache=False):
    said = []
    status = Proving(interlocking, path, folder, said.append).run(300, use_cache=use_cache)
    return status, "\n".join(said)


@pytest.mark.parametrize("layout", SMALL, ids=lambda path: path.stem)
def test_every_small_example_is_proved(seinhuis, layout):
    status, printed = seinhuis("prove", "--no-cache", layout)
    assert status == 0, printed
    assert "safety properties hold in every reachable state" in printed


def test_an_area_with_a_white_route_and_the_operators_hand_point_is_proved(seinhuis):
    status, printed = seinhuis("prove", Path(__file__).parents[1] / "safety/layouts/depot.yaml")
    assert status == 0, printed


def test_points_without_contacts_are_proved_too(seinhuis, write):
    wiring = write(
        """
        format: 1
        boards: {pi: {driver: gpio}}
        heartbeat: none
        post: none
        sections: {A2T: none, 3T: none, 1T: none, 2T: none, 5T: none, A12T: none}
        signals: {2: none, 4: none, 6: none, 8: none, 10: none, 12: none}
        points:
          3: {motor_normal: pi.11, motor_reverse: pi.12, detection: none, running_time: 2 s}
          5: {motor_normal: pi.9, motor_reverse: pi.10, detection: none, running_time: 2 s}
        """
    )
    status, printed = seinhuis("prove", "passing-loop", wiring)
    assert status == 0, printed


def without(fault):
    return lambda interlocking: planted(interlocking, fault)


def cancellation_a_second_short(interlocking):
    interlocking.netlist.by_name["8TER"].pickup -= 1000
    return replace(interlocking, netlist=Netlist(interlocking.rack))


FAULTS = {
    "opposing check": ("passing-loop", without("passage.GPR: bridge passage.ZPR up"), "two signals lead"),
    "lock contact": ("passing-loop", without("section.TLR: bridge TPR up"), "while its section is occupied"),
    "short timer": ("passing-loop", cancellation_a_second_short, "not released"),
    "line lock": ("siding", without("line.FLR: bridge FTPR up"), "is turned under a train"),
    "approach": ("aki-single-line", without("road.WAR: stuck up"), "does not warn"),
    "flank": ("flank-protection", without("point.WELR: stuck up"), "while a route requires it"),
    "lock section": ("engine-change", without("group.LSR: bridge lock_section.MKR up"), "is not at earth"),
}


@pytest.mark.parametrize(("name", "spoil", "words"), FAULTS.values(), ids=FAULTS)
def test_a_planted_fault_is_found_and_replayed(tmp_path, name, spoil, words):
    path = LAYOUTS / f"{name}.yaml"
    faulty = spoil(compiled(path))

    status, printed = prove(faulty, path, tmp_path)

    assert status is Status.FAILED
    assert f"{path}:" in printed
    assert words in printed.partition("The shortest story")[0]
    assert words in printed.partition("!!")[2]
    scenario = tmp_path / f"{name}-counterexample.scn"
    failure = Run(read_script(scenario, lambda layout: faulty)).perform()
    assert words in failure.seen
    assert Run(read_script(scenario, compiled)).perform() is None
    with scenario.with_suffix(".vcd").open("rb") as file:
        tokens = list(tokenize(file))
    names = {each.var.id_code: each.var.reference for each in tokens if each.kind is TokenKind.VAR}
    raised = {
        names[each.scalar_change.id_code]
        for each in tokens
        if each.kind is TokenKind.CHANGE_SCALAR and each.scalar_change.value == "1"
    }
    assert raised & {relay.name for relay in faulty.violations if words in relay.purpose}


def test_a_second_counterexample_does_not_overwrite_the_first(tmp_path):
    path = LAYOUTS / "stub.yaml"
    for _ in range(2):
        prove(planted(compiled(path), "section.TLR: bridge TPR up"), path, tmp_path)
    assert len(list(tmp_path.glob("*.scn"))) == len(list(tmp_path.glob("*.vcd"))) == 2


@pytest.mark.parametrize(
    ("name", "fault", "words"),
    [
        ("stub", "signal.GPR: stuck down", "can never clear"),
        ("stub", "point.RWMR: stuck down", "can never move reverse"),
        ("aki-single-line", "crossing.XR: stuck down", "can never open"),
    ],
)
def test_an_empty_proof_is_a_failure(tmp_path, name, fault, words):
    path = LAYOUTS / f"{name}.yaml"
    status, printed = prove(planted(compiled(path), fault), path, tmp_path)
    assert status is Status.FAILED
    assert words in printed


@pytest.mark.parametrize("seconds", ["inf", 99999999])
def test_a_time_out_may_be_as_long_as_one_likes(seinhuis, seconds):
    status, printed = seinhuis("prove", "--no-cache", "--timeout", seconds, "first-signal")
    assert status == 0
    assert " is proved in " in printed


def test_a_time_out_is_undecided_and_is_not_remembered(seinhuis):
    for _ in range(2):
        status, printed = seinhuis("prove", "--timeout", 0, "passing-loop")
        assert status == 3
        assert "UNDECIDED: the time ran out" in printed
        assert "prove" not in printed


@pytest.mark.parametrize(
    "script", ["exit 0", "kill -SEGV $$", "echo Property UNDECIDED", "echo No output asserted in 0 frames"]
)
def test_an_abc_that_gives_no_answer_proves_nothing(seinhuis, write, monkeypatch, script):
    program = write(f"#!/bin/sh\n{script}\n", "abc")
    program.chmod(0o755)
    monkeypatch.setenv("SEINHUIS_ABC", str(program))
    status, printed = seinhuis("prove", "stub")
    assert status == 3
    assert "UNDECIDED" in printed


def test_without_abc_prove_says_how_to_get_it_and_all_else_works(seinhuis, monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "pyosys", None)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("SEINHUIS_ABC", raising=False)
    status, printed = seinhuis("prove", "stub")
    assert status == 3
    assert "pip install pyosys" in printed
    assert seinhuis("test", CONFIG / "scenarios" / "nx-12-cancelling.scn")[0] == 0


def test_a_proof_is_remembered_for_that_netlist_alone(seinhuis, write):
    text = (LAYOUTS / "first-signal.yaml").read_text(encoding="utf-8")
    assert "before" not in seinhuis("prove", write(text))[1]
    assert "before" in seinhuis("prove", write(f"# Only a comment differs.\n{text}"))[1]
    assert "before" not in seinhuis("prove", "--no-cache", write(text))[1]
    assert "before" not in seinhuis("prove", write(text.replace("cancel: 5", "cancel: 6")))[1]


def test_a_failure_is_never_recalled_as_a_proof(tmp_path):
    path = LAYOUTS / "stub.yaml"
    faulty = planted(compiled(path), "section.TLR: bridge TPR up")
    assert [prove(faulty, path, tmp_path, use_cache=True)[0] for _ in range(2)] == [Status.FAILED] * 2


def test_a_changed_prover_recalls_nothing(tmp_path, monkeypatch):
    interlocking = compiled(LAYOUTS / "stub.yaml")
    monkeypatch.setattr(memory, "_PROVER", tmp_path)
    (tmp_path / "trains.py").write_text("one assumption")
    memory.remember(interlocking, "proved")
    assert memory.recall(interlocking) == "proved"
    (tmp_path / "trains.py").write_text("another")
    assert memory.recall(interlocking) is None


def test_run_says_whether_its_layout_is_proved(seinhuis, caplog, tmp_path, monkeypatch):
    monkeypatch.setattr(logging.getLogger("seinhuis"), "propagate", True)
    caplog.set_level(logging.INFO, "seinhuis")
    files = LAYOUTS / "first-signal.yaml", CONFIG / "wiring" / "first-signal.yaml"
    prepare(*files, tmp_path)
    assert "has not been proved" in caplog.messages[-1]
    seinhuis("prove", files[0])
    prepare(*files, tmp_path)
    assert caplog.messages[-1] == "This netlist has been proved."
    (stored,) = Path(os.environ["XDG_CACHE_HOME"]).glob("seinhuis/proofs/*")
    stored.write_bytes(b"prov")
    prepare(*files, tmp_path)
    assert "has not been proved" in caplog.messages[-1]
