"""Three `seinhuis run` and a real mosquitto. All through, the judge holds the lamps against the plant."""

import pytest

from firmware_py.remote.topics import between
from tests.neighbours.judge import GRACE
from tests.neighbours.railway import running_railway, wait
from tests.neighbours.threats import THREATS, Threat

pytestmark = pytest.mark.realtime
long = pytest.mark.long

GUARDED = {
    "601": ("B1T", "Goor", "Elst"),
    "701": ("D1T", "Holten", "Goor"),
    "602": ("A2T", "Elst", "Goor"),
    "702": ("C2T", "Goor", "Holten"),
}
"""For each block signal a section that it guards, who tells of that, and to whom."""


@pytest.fixture(scope="module")
def shared_railway(tmp_path_factory):
    with running_railway(tmp_path_factory.mktemp("railway")) as railway:
        yield railway
        print(f"No signal was too permissive for longer than {railway.judge.longest} ms.")


@pytest.fixture
def railway(shared_railway):
    shared_railway.recover_from_a_stall()
    yield shared_railway
    shared_railway.proxy.meddlers.clear()
    assert shared_railway.judge.faults == []


def occupy_under(railway, name, signal):
    """The vehicle comes while the threat acts and the signal is still off."""
    section, *ends = GUARDED[signal]
    for _ in range(10):
        railway.proxy.meddlers.clear()
        railway.until(lambda: railway.proceeds(signal))
        threat = railway.proxy.meddlers[between(*ends)] = Threat(name)
        railway.until(lambda: threat.is_ready)  # noqa: B023
        # On a busy computer the messages that were kept back may already have been missed.
        if railway.proceeds(signal):
            railway.occupy(section)
            railway.pause(GRACE + 100)
            assert threat.struck
            return
    pytest.fail("the link never stayed up for long enough")


def survive(railway, name, signal):
    section, sender, receiver = GUARDED[signal]
    occupy_under(railway, name, signal)
    assert not railway.proceeds(signal)
    railway.proxy.meddlers.clear()
    railway.occupy(section, False)
    railway.until(lambda: railway.posts[receiver].state(f"link {sender}") == "up")


def test_a_train_runs_from_end_to_end(railway):
    railway.run_a_train("east")


# The two lines take turns, so that one comes free while the other is under threat.
@pytest.mark.parametrize(("name", "signal"), list(zip(THREATS, ["601", "701"] * 4, strict=False)))
def test_no_threat_hides_a_vehicle(railway, name, signal):
    railway.turn("east")
    survive(railway, name, signal)


@long
@pytest.mark.parametrize("name", THREATS)
def test_nor_from_the_eastern_ends_and_a_train_runs_after_each(railway, name):
    railway.turn("west")
    for signal in ("602", "702"):
        survive(railway, name, signal)
    railway.run_a_train("west")


@pytest.mark.parametrize(("stop", "start"), [("kill", "launch"), pytest.param("freeze", "thaw", marks=long)])
def test_a_stopped_broker_hides_no_vehicle_and_no_line_turns(railway, stop, start):
    railway.turn("east")
    railway.until(lambda: railway.proceeds("601") and railway.proceeds("701"))
    getattr(railway.broker, stop)()
    railway.occupy("B1T")
    railway.pause(GRACE + 100)
    assert not railway.proceeds("601")
    assert not railway.proceeds("701")
    for name in ("Goor", "Holten"):
        assert "refused" in railway.posts[name].ask("direction Forest west")
    railway.occupy("B1T", False)
    getattr(railway.broker, start)()
    railway.until(lambda: railway.proceeds("601") and railway.proceeds("701"))
    assert railway.directions("Forest") == ["east", "east"]


@pytest.mark.parametrize(
    ("name", "line", "held"),
    [
        pytest.param("Elst", "Heath", "proposal", marks=long),
        pytest.param("Elst", "Heath", "answer", marks=long),
        pytest.param("Goor", "Heath", "proposal", marks=long),
        pytest.param("Goor", "Forest", "proposal", marks=long),
        pytest.param("Goor", "Forest", "answer", marks=long),
        pytest.param("Holten", "Forest", "proposal", marks=long),
        pytest.param("Holten", "Forest", "answer", marks=long),
        ("Goor", "Heath", "answer"),
    ],
)
def test_a_restart_in_mid_handshake_and_then_a_train(railway, name, line, held):
    """The messages that were held arrive after all, once the new process listens."""
    west, east, departures = {
        "Heath": ("Elst", "Goor", ("2", "14")),
        "Forest": ("Goor", "Holten", ("12", "24")),
    }[line]
    topic, kept = between(west, east) if held == "proposal" else between(east, west), []
    midway = ["none", "east" if held == "proposal" else "west"]
    for _ in range(10):
        railway.proxy.meddlers.clear()
        railway.turn("east")
        railway.until(lambda: railway.proceeds("601") and railway.proceeds("701"))
        railway.pause(200)
        railway.proxy.meddlers[topic] = lambda payload: kept.append(payload) or []
        if "accepted" in railway.posts[west].ask(f"direction {line} west"):
            break
    railway.until(lambda: railway.directions(line) == midway and kept)
    railway.posts[name].end(kill=True)
    railway.posts[name].launch()
    railway.release(name)

    def after_those_held(payload):
        late, kept[:] = kept[:], []
        return [*late, payload]

    railway.until(lambda: any("connected to the broker" in each for each in railway.posts[name].log))
    railway.proxy.meddlers[topic] = after_those_held

    def both_ends_try():
        return [
            end
            for end, signal in zip((west, east), departures, strict=True)
            if "accepted" in railway.posts[end].ask(f"route {signal} {line}")
        ]

    (winner,) = wait(both_ends_try, railway.posts[name].tail)
    signal = departures[winner == east]
    railway.until(lambda: railway.proceeds(signal))
    assert "refused" in railway.posts[east if winner == west else west].ask(
        f"route {departures[winner == west]} {line}"
    )
    assert kept == []
    railway.insist(winner, f"cancel {signal}")
    railway.run_a_train("west")


@long
def test_a_trip_is_latched_for_one_controller_alone(railway):
    elst, goor = railway.posts["Elst"], railway.posts["Goor"]
    goor.kill_a_channel()
    railway.until(lambda: elst.state("link Goor") == "down")
    trips = railway.until(lambda: list((railway.folder / "state").glob("*.trip")))
    assert [each.name for each in trips] == ["short-line.Goor.trip"]
    for post in (elst, goor):
        post.end()
        post.launch()
    railway.release("Elst")
    railway.until(lambda: any("TRIPPED before this start" in line for line in goor.log))
    railway.until(lambda: "controller Goor is not heard: it is silent" in elst.log)
    assert not any("TRIPPED" in line for line in elst.log)
    assert trips[0].exists()
    railway.insist("Goor", "reset")
    railway.release("Goor")
    railway.run_a_train("east")


@long
def test_a_controller_with_another_key_is_not_heard_and_the_log_says_why(railway):
    goor, holten = railway.posts["Goor"], railway.posts["Holten"]
    holten.end()
    holten.launch(SEINHUIS_LINK_KEY="the key of another railway")
    railway.until(lambda: any("the keys differ" in line for line in holten.log))
    assert goor.state("link Holten") == "down"
    assert holten.state("link Goor") != "up"
    holten.end()
    holten.launch()
    railway.release("Holten")
    railway.run_a_train("east")


def test_the_recording_of_a_part_replays(railway, seinhuis):
    railway.until(lambda: railway.posts["Holten"].state("link Goor") == "up")
    railway.posts["Holten"].end()
    status, printed = seinhuis("replay", railway.folder / "state" / "recordings" / "short-line.Holten")
    assert status == 0, printed
    assert "The replay agrees with the recording" in printed
    assert "link Goor up" in printed
    assert "line Forest east" in printed
