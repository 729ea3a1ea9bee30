"""The proof of a shared line's handshake can fail, and each thing that it asks of the link is needed."""

import pytest

from firmware_py.proof import handshake
from firmware_py.proof.abc import Undecided
from firmware_py.proof.handshake import prove_handshake
from hil_rig.mutation.faults import planted
from hil_rig.proving.command import Status
from hil_rig.proving.railway import prove_railway
from tests.proof.test_prove import LAYOUTS, compiled

LAYOUT = LAYOUTS / "two-posts.yaml"


def finding(whole):
    return prove_handshake(whole, whole.plan.lines["Line"])


def test_prove_takes_each_part_and_each_handshake(seinhuis):
    status, printed = seinhuis("prove", LAYOUT)
    assert status == 0
    assert printed.count(" is proved in ") == 2
    assert "The handshake of line Line is proved over all" in printed


@pytest.mark.parametrize(
    ("fault", "wrong"),
    [
        ("line.WFZR: bridge FQR up", "both directions at once"),
        ("line.EFR: bridge KEFPR up", "both directions at once"),
        ("line.FLR: bridge EXSR up", "from both ends"),
        ("line.FLR: bridge WXSR up", "from both ends"),
        ("line.WFHR: stuck down", "never set west"),
    ],
)
def test_a_planted_fault_is_found(fault, wrong):
    assert wrong in finding(planted(compiled(LAYOUT), fault)).wrong


def test_a_delay_in_the_handshake_is_not_overlooked():
    whole = compiled(LAYOUT)
    part = whole.parts["Elst"]
    part.rack[part.plan.lines["Line"]].EFR.release = 1000
    with pytest.raises(Undecided, match="EFR has a delay"):
        finding(whole)


def test_a_fault_that_only_a_late_message_shows_is_told_as_a_story(tmp_path):
    whole, said = planted(compiled(LAYOUT), "line.WFZR: bridge FQR up"), []
    assert prove_railway(whole, LAYOUT, tmp_path, said.append, 300, use_cache=False) is Status.FAILED
    story = "\n".join(said).partition("the handshake of line Line FAILS")[2]
    assert "Elst hears " in story
    assert "Goor hears " in story


def test_it_needs_the_link_to_drop_what_was_under_way_before_a_restart(monkeypatch):
    steps = handshake._steps

    def with_old_messages(ends, world):
        for after, event in steps(ends, world):
            yield (
                (
                    after._replace(on_the_way=world.on_the_way, have_met=True)
                    if "restarts" in event
                    else after
                ),
                event,
            )

    monkeypatch.setattr(handshake, "_steps", with_old_messages)
    assert any("restarts" in event for event in finding(compiled(LAYOUT)).story)


def test_an_end_that_does_not_wait_for_its_echo_is_undecided():
    with pytest.raises(Undecided, match="messages under way"):
        finding(planted(compiled(LAYOUT), "line.FQR: bridge KEFHPR up"))


@pytest.mark.parametrize("fault", ["line.EFZR: bridge EFCR was down", "line.WFZR: bridge WFCR was down"])
def test_it_holds_with_the_faults_that_are_listed_as_harmless(fault):
    assert finding(planted(compiled(LAYOUT), fault)).wrong is None
