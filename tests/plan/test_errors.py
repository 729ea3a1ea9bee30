import random
import re

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from firmware_py.files.examples import CONFIG
from firmware_py.files.problems import BadInput
from firmware_py.interlocking import compile_plan
from firmware_py.plan.load import load_plan
from tests.rig.shift import SEEDS

LOOP = (CONFIG / "layouts" / "passing-loop.yaml").read_text()
AKI = (CONFIG / "layouts" / "aki-single-line.yaml").read_text()
LINE, SIDING, ATB, AHOB, SENSORS, STOPS = (
    (CONFIG / "layouts" / f"{name}.yaml").read_text()
    for name in ("left-track", "siding", "atb-speeds", "station-crossing", "sensors", "stop-sections")
)


@pytest.mark.parametrize(
    ("layout", "old", "new", "line", "cause"),
    [
        (LOOP, "6, facing: west", "6, facing: west, kind: Block", 6, "section 3T is in no line"),
        (LOOP, "6, facing: west", "6, facing: west, kind: distant", 6, "point 3 comes first"),
        (LOOP, "  5: {speed: 40}", "  5: {approach: 1T}", 26, "approach needs siding: true"),
        (LOOP, "  5: {speed: 40}", "timing: {scale: 0}", 26, "must be from 0.01 to 10"),
        (AKI, "balance", "direction", 8, "announce: direction needs a line"),
        (AKI, "kind: aki", "boom_time: 9", 12, "boom_time needs kind: ahob"),
        (LINE, "    system: reversible\n", "", 32, "system is missing"),
        (LINE, "    normal: east\n", "", 32, "normal is missing"),
        (LINE, "    speed: 140\n", "", 36, "atb needs the line's speed"),
        (LINE, "  RkWw:", "  East:", 32, "cannot be named as exit East"),
        (LINE, "[26T, 753T,", "[753T, 26T,", 33, "section 26T does not follow section 753T"),
        (LINE, "[26T, 753T,", "[26T,", 33, "section 755AT does not follow section 26T"),
        (LINE, "[26T, 753T,", "[26T, 735T,", 33, "there is no section 735T; did you mean 753T"),
        (LINE, "755MT, 755CT]", "755MT]", 33, "trains would run on beyond section 755MT"),
        (LINE, "755MT, 755CT]", "755MT, 755CT, 1T]", 33, "signal 4 stands within it"),
        (LINE, "kind: distant", "kind: distant, modes: auto", 15, "auto needs normal"),
        (
            LINE,
            "kind: distant",
            "kind: distant, stop_section: true",
            15,
            "a distant signal takes no stop_section",
        ),
        (LINE, "752, facing: west", "752, facing: east", 16, "face one way at one joint"),
        (SIDING, "  45: {siding: true}", "  45: {}", 26, "point 45 lies in it"),
        (SIDING, "siding: true", "siding: true, speed: 40", 28, "a siding takes no speed"),
        (SIDING, "    - {section: FT, length: 200}\n", "", 17, "a wagon in siding 45 would occupy"),
        (SIDING, "buffer: Factory", "exit: Factory", 18, "one plain track up to a buffer"),
        (ATB, "{east: CT}", "{east: PT}", 31, "PT is not one of its sections"),
        (ATB, "{east: CT}", "{north: CT}", 31, "switch_in: expected 'east' or 'west', not 'north'"),
        (ATB, "{west: CT}", "{East: CT}", 32, "cannot switch both in and out"),
        (AHOB, "{10: 22,", "{11: 22,", 27, "delays: there is no signal 11"),
        (AHOB, "{10: 22,", "{10: soon,", 27, "'soon' is not a duration"),
        (AHOB, "20, facing: west", "20, facing: east", 27, "signal 20 is not the last main signal before it"),
        (SENSORS, "sensors: count", "sensors: count, clear_after: 2", 9, "clear_after needs sensors: timed"),
        (
            STOPS,
            "- {section: AT, length: 500}\n    - {signal: 2,",
            "- {stop_section: true, signal: 2,",
            7,
            "no section before it",
        ),
        (LOOP, "format: 1\n", "", 1, "format is missing"),
        (LOOP, "format: 1", "format: 2", 1, "format 2 is not known"),
        (LOOP, "points:", "pionts:", 24, "unknown key pionts; did you mean points?"),
        (LOOP, "2T, length: 400", "2T, lenght: 400", 7, "unknown key lenght; did you mean length?"),
        (LOOP, "2T, length: 400", "2T, length: long", 7, "'long' is not a length"),
        (LOOP, "2T, length: 400", "2T, length: 0", 7, "must be more than 0"),
        (LOOP, "2T, length: 400", "2T, length: '1,200'", 7, "can be read in two ways"),
        (LOOP, "2T, length: 400", "2T, length: 4, Length: 5", 7, "Length is given twice"),
        (LOOP, "6, facing: west", "6", 6, "signal 6: facing is missing"),
        (LOOP, "6, facing: west", "6, facing: north", 6, "expected 'east' or 'west', not 'north'"),
        (LOOP, "signal: 6,", "signal: 8,", 18, "line 6 already has signal 8"),
        (LOOP, "exit: East", "exit: 12", 23, "already has signal 12"),
        (LOOP, "signal: 6,", "singal: 6,", 6, "unknown entry singal; did you mean signal?"),
        (LOOP, '    - point: 5\n  "1"', '    - buffer: B\n  "1"', 20, "point 5 appears only once"),
        (LOOP, "    - exit: East\n", "", 22, "needs an exit, buffer, join or point at its east end"),
        (LOOP, "exit: East", "join: J", 23, "join J appears only once"),
        (LOOP, "    - {section: 5T, length: 100}\n", "", 18, "signal 8 is not at a joint"),
        (LOOP, "section: 5T", "section: 1T", 18, "section 1T lies on both sides"),
        (
            LOOP,
            "    - {section: A2T, length: 1200}\n",
            "    - diamond: D\n",
            12,
            "diamond D is in no section",
        ),
        (
            LOOP,
            "    - exit: East",
            "    - {signal: 14, facing: east}\n    - exit: East",
            23,
            "protects no section",
        ),
        (LOOP, "approach: [A12T]", "approach: [A21T]", 21, "there is no section A21T; did you mean"),
        (LOOP, "approach: [A12T]", "fly_shunt: 99", 21, "there is no signal 99"),
        (LOOP, "modes: [normal, on-sight, auto]", "modes: [auto]", 13, "auto needs normal"),
        (LOOP, "  5: {speed: 40}", "  7: {speed: 40}", 26, "there is no point 7"),
        (LOOP, "  5: {speed: 40}", "  3: {speed: 60}", 26, "3 is given twice; first on line 25"),
        (LOOP, "  5: {speed: 40}", "  5: {fouling: [A2T]}", 26, "not the next section on either leg"),
        (LOOP, "  5: {speed: 40}", "\t5: {speed: 40}", 26, "a tab"),
        (LOOP, "  5: {speed: 40}", "  5: {speed: 40", 26, "the closing } is missing"),
        (LOOP, "  5: {speed: 40}", "timing: {cancel: soon}", 26, "'soon' is not a duration"),
        (LOOP, "  5: {speed: 40}", "---\nformat: 1", 26, "a second YAML document"),
        (AKI, "announce: balance, ", "", 8, "announce is missing"),
        (AKI, ", east: [3T]", "", 8, "balance needs approach sections"),
        (AKI, "  14.3: {", "  14.30: {", 12, "there is no crossing 14.30"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 60 else "",
)
def test_an_error_names_its_line_and_cause(seinhuis, write, layout, old, new, line, cause):
    assert old in layout
    path = write(layout.replace(old, new, 1))
    status, printed = seinhuis("check", path)
    assert status == 2
    assert any(row.startswith(f"{path}:{line}: ") and cause in row for row in printed.splitlines()), printed


def test_errors_of_every_stage_come_at_once(seinhuis, write):
    broken = (
        LOOP.replace(" 2T, length", " 2T, lenght")
        .replace("section: 5T", "section: 1T")
        .replace("[A12T]", "[Nowhere]")
        .replace("  3: {speed: 40}", "  3: {speed: fast}")
    )
    status, printed = seinhuis("check", write(broken))
    assert status == 2
    assert re.findall(r":(\d+): ", printed) == ["7", "18", "21", "25"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"- 1\n- 2\n", "expected lines of the form key: value"),
        (b"\x89PNG\r\n\x1a\n\x00\x81", "not a text file"),
    ],
    ids=range(3),
)
def test_a_file_that_is_no_layout_is_refused(seinhuis, tmp_path, data, cause):
    (tmp_path / "x.yaml").write_bytes(data)
    status, printed = seinhuis("check", tmp_path / "x.yaml")
    assert status == 2
    assert cause in printed


def test_a_missing_file_or_example_is_named(seinhuis, tmp_path):
    assert seinhuis("check", tmp_path / "gone.yaml")[0] == 2
    assert "did you mean passing-loop?" in seinhuis("routes", "pasing-loop")[1]


def test_names_stay_as_typed(write):
    plan = load_plan(
        write(LOOP.replace("signal: 6,", "signal: 02,").replace("West", "NO").replace("East", "7.10"))
    )
    assert {"02", "2"} <= set(plan.signals)
    assert list(plan.exits) == ["NO", "7.10"]


@pytest.mark.parametrize(
    ("old", "new", "warnings"),
    [
        ("speed: 100", "speed: 100", []),
        ("speed: 100", "speed: 109", []),
        (
            "speed: 100",
            "speed: 110",
            ["from the west is too short: 640 m at 110 km/h gives 20.9 s", "east is too short"],
        ),
        ("speed: 100", "speed: 89", []),
        ("speed: 100", "speed: 88", ["west is too long", "east is too long"]),
        ("speed: 100", "speed: 100, extra_width: 3", ["needs 23.1 to 28.1 s", "needs 23.1"]),
        ("1T, length: 640", "1T", []),
        ("1T, length: 640", "1T, length: 300", ["23 s takes 639 m"]),
        ("west: [1T]", "west: [1T, 2T]", ["no middle section"]),
        (
            "west: [1T], east: [3T]",
            "west: [3T], east: [1T]",
            ["3T is listed under west", "1T is listed under east"],
        ),
    ],
)
def test_check_warns_about_the_approaches_of_a_crossing(seinhuis, write, old, new, warnings):
    path = write(AKI.replace(old, new))
    status, printed = seinhuis("check", path)
    rows = [row for row in printed.splitlines() if row.startswith(f"{path}:8: warning: ")]
    assert status == 0
    assert len(rows) == len(warnings), printed
    assert all(any(warning in row for row in rows) for warning in warnings), printed


def test_the_length_of_a_model_gets_a_warning(seinhuis, write):
    status, printed = seinhuis("check", write(LOOP.replace("2T, length: 400", "2T, length: 1.2 m")))
    assert (status, ":7: warning: section 2T is only 1.2 m long" in printed) == (0, True)


@pytest.mark.parametrize(
    ("up", "down", "warns"),
    [
        ("section: A, section: B, section: a", "section: C", True),
        ("section: A", "section: A", True),
        ("section: A, section: A", "section: C", False),
        ("section: A, diamond: X", "section: A, diamond: X", False),
        ("section: A, point: 1", "section: A, point: 2, exit: E2]\n  x: [point: 1, point: 2]\n#", False),
    ],
)
def test_a_section_in_pieces_gets_a_warning(write, up, down, warns):
    tracks = f"  up: [exit: W1, {up}, exit: E1]\n  down: [exit: W2, {down}, exit: E2]"
    warnings = [str(each) for each in load_plan(write(f"format: 1\ntracks:\n{tracks}")).warnings]
    assert ["is also on line 3, and the two pieces do not touch" in each for each in warnings] == [
        True
    ] * warns


def test_double_track_needs_903_metres_at_125(seinhuis, write):
    track = """
      {0}: [{{exit: W{0}}}, {{section: A{0}, length: {1}}}, {{section: M{0}}},
          {{crossing: X, announce: one-way, west: [A{0}]}}, {{exit: E{0}}}]"""
    layout = (
        "format: 1\ntracks:" + track.format(1, 903) + track.format(2, 800) + "\ncrossings: {X: {speed: 125}}"
    )
    printed = seinhuis("check", write(layout))[1]
    assert printed.count("warning") == 2
    assert "800 m at 125 km/h gives 23.0 s; an Aki needs 24 to 29 s, and 26 s takes 903 m" in printed


NAMES = st.sampled_from(["1", "2", "3A", "3B"])
ENTRY = st.one_of(
    *(st.builds(f"{{{{{kind}: {{}}}}}}".format, NAMES) for kind in ["section", "point", "diamond"] * 2),
    st.builds("{{signal: S{}, facing: {}}}".format, st.integers(0, 30), st.sampled_from(["east", "west"])),
    st.builds("{{crossing: X, announce: balance, west: [{}], east: [{}]}}".format, NAMES, NAMES),
    st.sampled_from(["x", "{}", "{section: []}", "{point: 1, signal: 2}", "{join: 1}"]),
)
END = st.one_of(
    st.builds("{{exit: E{}}}".format, st.integers(0, 30)),
    st.builds("{{point: {}}}".format, NAMES),
    st.builds("{{join: {}}}".format, st.integers(1, 2)),
)


@settings(max_examples=300, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(st.lists(st.tuples(END, st.lists(ENTRY, max_size=5), END), min_size=1, max_size=3))
def test_any_heap_of_entries_compiles_or_is_refused_with_an_error(write, tracks):
    rows = (f"  t{n}: [{', '.join([west, *inner, east])}]\n" for n, (west, inner, east) in enumerate(tracks))
    try:
        outcome = compile_plan(load_plan(write("format: 1\ntracks:\n" + "".join(rows)))).plan.rails
    except BadInput as bad:
        outcome = [problem for problem in bad.problems if not problem.is_warning]
    assert outcome


@pytest.mark.parametrize("seed", SEEDS)
def test_a_mangled_line_compiles_or_is_refused_with_an_error(write, seed):
    chance, outcomes = random.Random(seed), set()
    swaps = [
        "east west",
        "block distant",
        "block controlled",
        "reversible apb",
        "reversible one-way",
        "exit buffer",
    ]
    swaps += [
        "direction route",
        "balance direction",
        "length sensors: count, length",
        "facing proved: true, facing",
    ]
    for _ in range(60):
        name = chance.choice(
            [
                "siding",
                "atb-speeds",
                "apb-crossing",
                "block-oval",
                "stop-sections",
                "one-way-line",
                "flank-protection",
                "hand-point",
                "shunting-areas",
                "stop-and-door",
            ]
        )
        lines = (CONFIG / "layouts" / f"{name}.yaml").read_text().split("\n")
        for _ in range(chance.randint(1, 3)):
            here, there = (chance.randrange(4, len(lines)) for _ in range(2))
            if chance.random() < 0.3:
                lines.insert(there, lines.pop(here))
            elif chance.random() < 0.3:
                del lines[here]
            else:
                old, new = chance.choice(swaps).split(" ", 1)[:: chance.choice([1, -1])]
                lines[here:] = "\n".join(lines[here:]).replace(old, new, 1).split("\n")
        try:
            outcomes.add(bool(compile_plan(load_plan(write("\n".join(lines)))).netlist.relays))
        except BadInput:
            outcomes.add(False)
    assert outcomes == {True, False}
