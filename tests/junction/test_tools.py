"""The rest of the product, on a layout under Blokstelsel III."""

import asyncio
from xml.etree import ElementTree

import pytest

from firmware_py.recorder.playback import Playback
from tests.recorder.bench import Bench, replayed_scans

BOARDS = ["gpio", *(f"x{n}=mcp23017,address={0x20 + n}" for n in range(6))]
A_TRAIN = (
    *("unblock from-A", "neighbour to-B unblocks", "lever P-to-B over", "wait 1", "signal P clear", "wait 5"),
    *("neighbour from-A blocks", "occupy rail", "wait 1", "clear rail", "wait 3", "lever P-to-B normal"),
    *("block to-B", "wait 1"),
)
A_SEAL = ("unseal-window to-B block", "unseal-window to-B block", "wait 1")


@pytest.mark.parametrize("design", ["oldest", "improved"])
def test_run_refuses_a_design_for_teaching(seinhuis, tmp_path, design):
    status, printed = seinhuis("run", f"junction-{design}", "block-post", "--state", tmp_path / "state")
    assert status == 2
    assert f"junction-{design}.yaml:4: block_design: {design} can let two trains into one block" in printed
    assert not (tmp_path / "state").exists()


def test_wire_writes_what_check_and_terminals_accept(seinhuis, tmp_path):
    wiring = tmp_path / "wiring.yaml"
    assert seinhuis("wire", "junction", *BOARDS, "--buttons", "--lamps", "-o", wiring)[0] == 0
    status, printed = seinhuis("check", "junction", wiring)
    assert status == 0, printed
    status, printed = seinhuis("terminals", "junction", wiring)
    assert status == 0
    for terminal in ("from-B send_unblock", "to-A block_window", "A-to-C lever", "to-C unseal_block"):
        assert terminal in printed


def test_a_block_wire_cannot_be_left_out_unsaid(seinhuis, write):
    status, printed = seinhuis("check", "block-post", write("format: 1\nboards: {pi: {driver: gpio}}\n"))
    assert status == 2
    assert all(part in printed for part in ("receive_block", "send_unblock", "receive_unblock", "send_block"))


def test_the_rig_on_wires_refuses_manual_block(seinhuis, tmp_path):
    status, printed = seinhuis("rig", "commission", "block-post", "-o", tmp_path)
    assert status == 2
    assert "block-post.yaml:14: line from-A has system: blokstelsel-iii" in printed


def test_the_book_of_circuits_has_the_windows_and_levers(seinhuis):
    status, printed = seinhuis("circuits", "block-post")
    assert status == 0
    drawn = {each.get("data-relay") for each in ElementTree.fromstring(printed).iter()}
    assert {"from-AOVR", "to-BHSPR", "P-to-BHSR"} <= drawn


@pytest.mark.parametrize(
    ("steps", "question", "cause"),
    [
        (1, "signal P", "lever P-to-B is normal"),
        (4, "signal P", "give signal P clear"),
        (6, "passing-window from-A", "the post in rear has not blocked"),
        (9, "lever P-to-B", "held until a whole train has passed section rail"),
        (11, "signal P", "has cleared once already on this unblocking of to-B"),
        (12, "unblocking-window from-A", "give block to-B"),
        (14, "block-window to-B", "the post ahead has not unblocked to-B"),
    ],
)
def test_why_names_what_is_missing(steps, question, cause):
    bench = Bench("block-post")
    bench.start_released()
    bench.do(*A_TRAIN[:steps])
    assert cause in " ".join(bench.states.explain(bench.states.find(question.split())[0]).causes)


def test_a_signal_lever_that_is_put_back_at_once_leaves_the_signal_red():
    bench = Bench("block-post")
    bench.start_released()
    bench.do(*A_TRAIN[:4])
    for is_cleared in (True, False):
        bench.controller.desk.instrument.signal(bench.controller.plan.signals["P"], is_cleared)
    bench.run_for(200)
    assert bench.states.find(["signal", "P"])[0].read() == "red"


def test_two_levers_whose_routes_cross_are_asked_for_within_one_scan():
    bench = Bench("junction")
    bench.start_released()
    bench.do("key 2 reverse", "wait 4")
    levers = bench.controller.plan.manual.levers
    for name in ("B-to-A", "A-to-C"):
        bench.controller.desk.instrument.lever(levers[name], True)
    bench.run_for(200)
    assert [bench.states.find(["lever", name])[0].read() for name in ("B-to-A", "A-to-C")] == ["normal"] * 2


@pytest.fixture(scope="module")
def recorded(tmp_path_factory):
    """It starts as the demo does, with no command for its seals."""
    folder, bench = tmp_path_factory.mktemp("recording"), Bench("block-post")

    async def record():
        async with bench.recorded(folder):
            bench.start_released()
            bench.signal_is_green_at = bench.now + 3000
            bench.do(*A_TRAIN)
            bench.seal_is_whole_at = bench.now
            bench.do(*A_SEAL)

    asyncio.run(record())
    return folder, bench


def test_a_recording_has_every_scan_and_the_seal(recorded):
    folder, bench = recorded
    playback = Playback(folder)
    assert replayed_scans(playback) == bench.scans
    assert "console: unseal-window to-B block: accepted: seal 1 is broken" in [
        e.text for e in playback.events
    ]
    playback.seek(playback.duration)
    assert playback.controller.desk.seals.count == 1
    for state in bench.controller.interlocking.rack.states:
        live, replayed = (s.why(s.find([state.kind, state.name])[0]) for s in (bench.states, playback.states))
        assert live == replayed


@pytest.mark.parametrize("is_whole", [True, False], ids=["whole", "from-a-green-signal"])
def test_a_recording_becomes_a_scenario(recorded, seinhuis, tmp_path, is_whole):
    (folder, bench), path = recorded, tmp_path / "x.scn"
    span = [
        "--from",
        0 if is_whole else bench.signal_is_green_at / 1000,
        "--to",
        bench.seal_is_whole_at / 1000,
    ]
    assert seinhuis("replay", folder, "--scenario", path, *span)[0] == 0
    lines = path.read_text().splitlines()
    assert {"expect signal P green", "expect memory P-to-B set", "expect unblocking-window from-A free"} <= {
        *lines
    }
    # To set its windows again it must break seals of its own.
    assert [line for line in lines if "# Not as recorded:" in line and "seals" not in line] == []
    assert seinhuis("test", path)[0] == 0
