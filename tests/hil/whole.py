"""`make test-hil`: the passing-loop and Aki scenarios for every driver that has inputs."""

import re
import signal
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from firmware_py.files.examples import CONFIG
from hil_rig.hil.bench import Bench
from hil_rig.hil.needs import lack_of
from hil_rig.hil.terminals import FEED, towards_the_controller, towards_the_rig
from hil_rig.scenario.script import Operate, read_scripts
from tests.hil import deaths
from tests.hil.benches import ACCEPTANCE, DRIVERS, command, passes_its_commissioning, quickly_released
from tests.hil.desks import pressed
from tests.hil.test_readings import states_recognised

# Its limits leave a point's run only a second to spare, which at speed 20 is a round of a slow bus.
ARRIVAL = ACCEPTANCE / "nx-arrival.scn"
GROUPS = {
    "nx": (sorted(set(ACCEPTANCE.glob("nx-*.scn")) - {ARRIVAL}), 20),
    "arrival": ([ARRIVAL], 5),
    "aki": (sorted(ACCEPTANCE.glob("aki-*.scn")), 20),
}


@pytest.mark.realtime
@pytest.mark.parametrize("driver", DRIVERS)
@pytest.mark.parametrize("group", GROUPS)
def test_acceptance(driver, group):
    scenarios, speed = GROUPS[group]
    status, printed = command("rig", "bench", "--driver", driver, "--speed", speed, *scenarios)
    assert status == 0, printed
    assert printed.endswith(f"{len(scenarios)} passed, 0 failed\n")


@pytest.mark.realtime
@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGSTOP], ids=lambda number: number.name)
def test_a_rig_that_watches_the_heartbeat_pins_sees_everything_drop(number, tmp_path):
    seen = deaths.lit_around(number, tmp_path, relays=False)
    for name in deaths.PROCESSES:
        deaths.check(*seen[name])


LAYOUTS = [path.stem for path in sorted((CONFIG / "layouts").glob("*.yaml"))]
# The rig refuses manual block and divided layouts, as tests/junction and tests/plan show.
REFUSED = ("junction", "block-post", "two-posts", "three-posts")
SMALL = [name for name in LAYOUTS if not name.startswith(("yard", "venlo", *REFUSED))]


@pytest.mark.parametrize("layout", SMALL)
def test_commissioning_in_virtual_time(seinhuis, layout, tmp_path):
    passes_its_commissioning(seinhuis, layout, tmp_path)


NO_BUTTON = re.compile(r"only an Integra desk has|the desk has no button for (stop|cut-gas)$")
NOT_ON_THE_DESK = re.compile(r"the rig has no wire for (signal 2 turn_down|point 47 throw_reverse)")
# It gives a key's position twice, and a real key then passes through the centre.
NOT_BY_BUTTONS = ("station-11-keys",)
STATIONS = sorted((CONFIG / "scenarios").glob("station-*.scn"))


@pytest.mark.parametrize(
    "path", [each for each in STATIONS if each.stem not in NOT_BY_BUTTONS], ids=lambda path: path.stem
)
def test_a_station_s_scenario_is_refused_by_name_or_passes_by_its_buttons(path):
    (script,) = read_scripts([path])
    interlocking = script.rig.controller.interlocking
    wires = {*towards_the_controller(interlocking), *towards_the_rig(interlocking), FEED}
    harness = SimpleNamespace(path="the rig", has=wires.__contains__)
    lacks = [
        (step.action, lack) for step in script.steps if (lack := lack_of(step.action, interlocking, harness))
    ]
    assert [lack for _, lack in lacks if lack.startswith("the rig") and not NOT_ON_THE_DESK.match(lack)] == []
    if unpressed := [lack for action, lack in lacks if isinstance(action, Operate)]:
        assert all(NO_BUTTON.match(lack) or NOT_ON_THE_DESK.match(lack) for lack in unpressed), unpressed
    else:
        pressed(path)


@pytest.mark.parametrize("layout", ["integra", "hand-point", "shunting-areas"])
def test_commissioning_by_the_desk_s_buttons(seinhuis, layout, tmp_path):
    assert seinhuis("rig", "commission", layout, "-o", tmp_path)[0] == 0
    assert all(map(pressed, tmp_path.glob("*route-*.scn")))


LAMPS = {
    "integra": (
        "choose dl; push 2; route 2 Border diesel; confirm 2; occupy FT 5T; power off; gas-button on",
        {
            "choice": "dl none",
            "dl-lamp": "white blue-flashing blue",
            "diesel": "off waiting confirmed",
            "route-lamp": "dark green yellow",
            "far-announcement": "on off",
            "supply-lamp": "green red-flashing",
            "supply-buzzer": "on off",
            "gas": "on cut",
        },
    ),
    "flank-protection": (
        "route 2 Lower-East on-sight; route 8 Upper-East",
        {"signal": "white", "departure-light": "on off"},
    ),
    "shunting-areas": (
        "offer 163; shunter 163 on; key St51 reverse; withdraw 163; shunter 163 off; offer 25",
        {"area": "free barred offered taken withdrawn", "key-lamp": "off on flashing"},
    ),
    "change-over": (
        "fail-switch 461 half-way; route 8 4; fail-switch 461 off; supply ns off; supply db off",
        {
            "group": "earth lost db",
            "lock-section": "earth lost db",
            "group-lock": "free locked",
            "switching-desk": "barred operable",
        },
    ),
}


@pytest.mark.parametrize("layout", LAMPS)
def test_a_station_s_states_are_read_from_its_lamps(layout, write):
    lines, states = LAMPS[layout]
    text = "\nwait 6\n".join([f"layout {layout}", *lines.split("; "), ""])
    wanted = {(kind, word) for kind, words in states.items() for word in words.split()}
    assert wanted - states_recognised(write(text, "x.scn")) == set()


def test_the_unlocking_for_an_engine_change_is_read_from_its_lamps():
    assert ("group-lock", "unlocked") in states_recognised(
        CONFIG / "scenarios" / "station-14-engine-change.scn"
    )


@pytest.mark.realtime
def test_the_rig_as_a_command_restarts_the_controller_for_a_cold_start(write, tmp_path):
    scenario = write(
        """
        layout stub.yaml
        start cold
        route 2 East
        expect refused
        release
        expect lock 3 free within 2
        """,
        "cold.scn",
    )
    with Bench(quickly_released("stub", tmp_path), "modbus-tcp", 1) as bench, ThreadPoolExecutor() as pool:
        bench.start_controller()
        first = bench.process
        # As systemd would.
        pool.submit(lambda: (first.wait(60), bench.start_controller()))
        text = re.sub("power_cut: .*", f"command: kill {first.pid}", bench.rig_file.read_text("utf-8"))
        status, printed = command("rig", "test", write(text, "rig.yaml"), scenario)
        assert (status, bench.process is not first) == (0, True), printed
