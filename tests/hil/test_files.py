"""The rig file, the faster layout, and all that is refused before anything runs."""

import subprocess
import sys
from importlib.metadata import entry_points

import pytest

from firmware_py.controller.commands import OPERATOR
from firmware_py.files.examples import CONFIG
from firmware_py.interlocking import compile_plan
from firmware_py.plan.load import load_plan
from hil_rig.emulators.banks import bank_kinds
from hil_rig.hil.gestures import _GESTURES
from hil_rig.hil.needs import _MOVES
from hil_rig.hil.rig_file import load_rig_file
from hil_rig.hil.session import Session
from hil_rig.hil.speed import faster_layout
from hil_rig.plant.commands import PLANT
from hil_rig.scenario.script import read_scripts
from tests.hil.benches import DRIVERS
from tests.manual.pages import blocks, page

FIRST = CONFIG / "layouts" / "first-signal.yaml"
RIG = CONFIG / "rigs" / "first-signal.yaml"
HEAD = "format: 1\nboards:\n  rig: {driver: mcp23017, address: 0x20}\n"


def test_every_driver_with_inputs_is_tried():
    every = {point.name for point in entry_points(group="seinhuis.boards")}
    # The contract suite holds each bank's `has_inputs` to its driver.
    assert set(DRIVERS) == every - {driver for driver, bank in bank_kinds().items() if not bank.has_inputs}


def test_the_tables_hold_only_commands_that_exist():
    assert _GESTURES.keys() <= {verb.name for verb in OPERATOR}
    assert _MOVES.keys() <= {verb.name for verb in PLANT}


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("expect relay 2GZR up", "no wire shows the state of relay 2GZR"),
        ("expect section 2T clear", "has no wire for section 2T lamp"),
        ("expect controller running", "has no wire for heartbeat feed"),
        ("expect refused", "has no wire for post accepted_lamp, post refused_lamp"),
        ("cancel 2", "has no wire for signal 2 pull"),
        ("route 2 East on-sight", "has no wire for signal 2 turn_down"),
        ("occupy 2T 1T", "has no wire for section 1T clear"),
        ("power off", "has no wire for post supply"),
        ("stop", "the desk has no button for stop"),
        ("kill A", "no wire can do kill"),
        ("why signal 2", "no wire carries the answer"),
        ("wait 0.1", "at speed 4 this would take 25 ms, too short to tell; use 2 or less"),
        ("expect signal 2 red for 0.1", "too short to tell"),
    ],
)
def test_a_line_with_no_wire_is_refused_by_name(seinhuis, write, line, cause):
    scenario = write(f"layout first-signal\nroute 2 East\n{line}\n", "x.scn")
    status, printed = seinhuis("rig", "test", "first-signal", scenario, "--speed", 4)
    assert status == 2
    assert printed.startswith(f"{scenario}:3: {line}: ")
    assert cause in printed
    assert printed.count("\n") == 1


def test_a_start_that_the_rig_cannot_make_is_refused(seinhuis, write):
    cold, warm = (
        write("layout first-signal\nstart cold\n", "cold.scn"),
        write("layout first-signal\n", "warm.scn"),
    )
    other = write("layout stub\n", "other.scn")
    rig = write(f"{HEAD}heartbeat: none\n", "rig.yaml")
    status, printed = seinhuis("rig", "test", rig, cold, warm, other)
    assert status == 2
    assert f"{cold}:2: start cold: {rig} has no restart" in printed
    assert f"{warm}:1: a scenario starts released, and {rig} has no wire for post release" in printed
    assert f"{other}:1: the controller runs {FIRST}" in printed


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("signals: {2: {red: rig.A0}}", "write heartbeat: {a: PIN, b: PIN}"),
        ("heartbeat: {a: rig.A0, feed: rig.A1}", "write heartbeat: {a: PIN, b: PIN}"),
        (
            "heartbeat: none\nsignals: {2: {gren: rig.A0}}",
            ":5: signal 2 has no terminal gren; did you mean green?",
        ),
        ("heartbeat: none\nsignals: {4: {red: rig.A0}}", ":5: the layout has no signal 4"),
        ("heartbeat: none\nsignals: {2: rig.A0}", ":5: signal 2: expected its terminals"),
        ("heartbeat: none\nsignals: {2: {red: rig.A0, push: rig.A0}}", "already used"),
        ("heartbeat: none\nsignals: {2: {red: {pin: rig.A0, on_delay: 1}}}", "unknown key on_delay"),
        ("heartbeat: none\nrestart: {command: a, power_cut: rig.A0}", "either command or power_cut"),
        ("heartbeat: none\nrestart: {command: a 'b}", "no closing quotation"),
        ("heartbeat: none\nsignal: {}", ":5: unknown key signal; did you mean signals?"),
    ],
)
def test_a_bad_rig_file_is_refused_with_its_line(seinhuis, write, text, cause):
    rig = write(HEAD + text, "rig.yaml")
    status, printed = seinhuis("rig", "self-test", "first-signal", rig)
    assert (status, printed.startswith(f"{rig}:"), cause in printed) == (2, True, True), printed


def test_a_written_rig_file_meets_what_the_example_meets(seinhuis, tmp_path):
    path = tmp_path / "rig.yaml"
    assert (
        seinhuis("rig", "wire", "first-signal", "first-signal", "mcp23017,address=0x20", "-o", path)[0] == 0
    )
    written, shipped = (load_rig_file(each, compile_plan(load_plan(FIRST))) for each in (path, RIG))
    for side in ("drives", "sees"):
        levels = [
            {end: pin.active_high for end, pin in getattr(rig, side).items()} for rig in (written, shipped)
        ]
        assert levels[0] == levels[1] != {}


def test_a_rig_file_knows_coils_and_says_when_pins_run_short(seinhuis, tmp_path):
    path, given = tmp_path / "rig.yaml", ("rig", "wire", "demo", "model-railway")
    status, printed = seinhuis(*given, "pcf8574,address=0x20", "-o", path)
    assert (status, "pins short" in printed, path.exists()) == (2, True, False)
    assert seinhuis(*given, "modbus-tcp,host=127.0.0.1,input_count=64,output_count=64", "-o", path)[0] == 0
    assert load_rig_file(path, compile_plan(load_plan(CONFIG / "layouts" / "demo.yaml"))).coils


@pytest.mark.parametrize("name", ["double-line", "sensors", "station-crossing", "first-signal"])
def test_the_faster_layout_has_the_same_relays_with_its_delays_divided(write, name):
    path = CONFIG / "layouts" / f"{name}.yaml"
    slow, fast = (compile_plan(load_plan(each)) for each in (path, write(faster_layout(path, 4))))
    assert len(slow.netlist.relays) == len(fast.netlist.relays)
    for one, other in zip(slow.netlist.relays, fast.netlist.relays, strict=True):
        for before, after in ((one.pickup, other.pickup), (one.release, other.release)):
            # What watches the flasher, a lamp, a contactor or a hand on a switch keeps its speed.
            is_fixed = before <= 1500 or one.name.endswith("FLTER")
            assert after == before / 4 or (after == before and is_fixed), one


@pytest.mark.parametrize(
    ("speed", "cause"),
    [(21, "would take 95 ms, too short to tell; use 20 or less"), (0.5, "1 or more"), ("nan", "1 or more")],
)
def test_a_speed_that_cannot_be_told_is_refused(seinhuis, tmp_path, speed, cause):
    status, printed = seinhuis("rig", "faster", "passing-loop", "--speed", speed, "-o", tmp_path / "x.yaml")
    assert (status, cause in printed, list(tmp_path.glob("*.yaml"))) == (2, True, [])


def test_the_manual_s_examples_work(seinhuis, write):
    def example(language):
        return next(block.text for block in blocks("rig") if block.language == language)

    scenario, rig = write(example("scenario"), "x.scn"), write(example("yaml"), "rig.yaml")
    assert seinhuis("test", scenario)[0] == 0
    for each in (rig, RIG):
        Session(FIRST, each, 1).check(read_scripts([scenario]))
    assert [name for name in ("bench", "wire", "echo", "self-test") if f"rig {name}" not in page("rig")] == []


def test_the_plugin_costs_nothing_unused_and_fails_a_test_whose_rig_is_broken(write, tmp_path):
    write(f"{HEAD}heartbeat: {{a: nowhere.1, b: rig.A0}}\n", "rig.yaml")
    write(
        """
        import sys

        def test_unused():
            assert "hil_rig.hil.plugin" in sys.modules
            assert "firmware_py" not in sys.modules

        def test_used(seinhuis_rig):
            assert seinhuis_rig
        """,
        "test_mine.py",
    )
    options = ["--seinhuis-layout=first-signal", "--seinhuis-rig=rig.yaml"]
    done = subprocess.run(
        [sys.executable, "-m", "pytest", *options], cwd=tmp_path, capture_output=True, text=True
    )
    assert "1 passed, 1 error" in done.stdout
    assert "rig.yaml:4: heartbeat a: there is no board nowhere" in done.stdout
