"""What the loader makes of a layout under Blokstelsel III, and what it refuses."""

import json

import pytest

from firmware_py.files.examples import CONFIG

POST, JUNCTION, OLDEST, LOOP, DIVIDED = (
    (CONFIG / "layouts" / f"{name}.yaml").read_text()
    for name in ("block-post", "junction", "junction-oldest", "passing-loop", "two-posts-one-way")
)
COMBINED = "cannot be combined with blokstelsel-iii"
REAR, AHEAD = "[AP], system: blokstelsel-iii, normal: east", "insulated_rail: rail"
SIGNAL, RAIL = "    - {signal: P, facing: east, kind: manual}\n", "    - {section: rail, length: 30}\n"
BEYOND = "    - {section: beyond, length: 50}\n"
DIVISION = "divided: {west: W, east: E, at: PB}"


def edited(text, *pairs):
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert text.count(old) == 1, old
        text = text.replace(old, new)
    return text


def with_track(entries, *pairs):
    """A second track, between points in the section beyond the signal or to an end of its own."""
    return edited(POST, "lines:", f"  side: [{entries}]\nlines:", *pairs)


def with_ways(count):
    loops = "".join(f"  t{n}: [point: {n}1, point: {n}2]\n" for n in range(count))
    points = "".join(f"    - point: {n}1\n    - point: {n}2\n" for n in range(count))
    return edited(POST, "lines:", f"{loops}lines:", BEYOND, BEYOND + points)


RING = edited(POST, "exit: A", "join: J", "exit: B", "join: J", "    - {section: PB, length: 900}\n", "")
RING = edited(RING.partition("  to-B")[0], REAR, f"{REAR}, {AHEAD}")
FACING = BEYOND, f"{BEYOND}    - point: 1\n"

# The text, the start of the line that is blamed, and the cause.
REFUSALS = [
    (
        edited(LOOP, "{signal: 6, facing: west", "{signal: 6, kind: manual, facing: west"),
        "- {signal: 6",
        "signal 6: kind: manual needs lines with system: blokstelsel-iii",
    ),
    (LOOP + "options: {block_design: oldest}", "options", "block_design needs lines with system"),
    (
        edited(DIVIDED, "    system: one-way", "    insulated_rail: x\n    system: one-way"),
        "Line:",
        "insulated_rail needs lines with system",
    ),
    (edited(OLDEST, "design: oldest", "design: newest"), "options", "newest"),
    (POST + "crossings: {}", "crossings", f"crossings {COMBINED}"),
    (POST + "options: {desk: integra}", "options", f"options: desk {COMBINED}"),
    (POST + "timing: {sealed_release: 5}", "timing", f"timing: sealed_release {COMBINED}"),
    (JUNCTION + "points:\n  1: {speed: 40}", "1: {speed", f"point 1: speed {COMBINED}"),
    (edited(POST, REAR, f"{REAR}, speed: 80"), "from-A", f"line from-A: speed {COMBINED}"),
    (edited(POST, AHEAD, f"{AHEAD}, {DIVISION}"), "to-B", f"line to-B: divided {COMBINED}"),
    (edited(POST, REAR, "[AP], system: one-way, normal: east"), "from-A", f"system: one-way {COMBINED}"),
    (
        edited(POST, REAR, f"[AP], system: one-way, normal: east, {DIVISION}"),
        "from-A",
        f"from-A: divided {COMBINED}",
    ),
    (edited(POST, "exit: B", "{exit: B, clear: true}"), "- {exit: B", f"exit B: clear {COMBINED}"),
    (edited(POST, BEYOND, f"{BEYOND}    - derailer: D\n"), "- derailer", f"derailer D {COMBINED}"),
    (
        edited(POST, ", kind: manual", ""),
        "- {signal",
        f"signal P needs kind: manual; a controlled signal {COMBINED}",
    ),
    (edited(POST, "manual}", "manual, proved: true}"), "- {signal", "proved"),
    (edited(POST, REAR, "[AP], system: blokstelsel-iii"), "from-A", "normal is missing"),
    (edited(POST, "[PB]", "[PB, beyond]"), "to-B", "section beyond does not follow section PB"),
    (edited(POST, "[PB]", "[beyond, rail, PB]"), "to-B", "signal P leads straight into it"),
    (
        edited(POST, "exit: B", "buffer: B"),
        "to-B",
        "at its east end it needs a manual signal facing east, or an exit",
    ),
    (
        edited(POST, SIGNAL, "", "[AP]", "[AP, beyond, rail, PB]").partition("  to-B")[0],
        "from-A",
        "past no post",
    ),
    (edited(POST, REAR, f"{REAR}, {AHEAD}"), "from-A", "its insulated rail is the neighbour's"),
    (edited(POST, AHEAD, "insulated_rail: rial"), "to-B", "there is no section rial; did you mean rail"),
    (edited(POST, f", {AHEAD}", ""), "to-B", "insulated_rail is missing"),
    (
        edited(POST, AHEAD, "insulated_rail: beyond"),
        "- {signal",
        "from section rail, which must then be its insulated_rail",
    ),
    (
        edited(POST, f"  from-A: {{sections: {REAR}}}\n", ""),
        "- {signal",
        "signal P must stand at the end of a line",
    ),
    (RING, "- {signal", "a ring needs a second post"),
    (with_ways(1), "- {signal", "whose lever would be a second P-to-B"),
    (
        with_track("point: 1, section: S, buffer: E", *FACING),
        "- {signal",
        "leads to buffer E with no block between",
    ),
    (
        with_track("buffer: E, section: S, point: 1", RAIL, f"{RAIL}    - point: 1\n"),
        "to-B",
        "the rail must lie beyond them",
    ),
    (
        with_track("point: 1, section: rail, section: PC, exit: C", *FACING)
        + f"  to-C: {{sections: [PC], system: blokstelsel-iii, normal: east, {AHEAD}}}",
        "to-C",
        "trains to other lines run over section rail too",
    ),
    (
        with_track("buffer: E, section: c, section: PC, exit: C")
        + "  to-C: {sections: [PC], system: blokstelsel-iii, normal: east, insulated_rail: c}",
        "to-C",
        "no signal leads into line to-C",
    ),
    (
        with_track(
            "point: 1, section: c, {signal: C, facing: west, kind: manual}, section: CP, exit: C", *FACING
        )
        + "  from-C: {sections: [CP], system: blokstelsel-iii, normal: west}",
        "- {signal: P",
        "leads into line from-C against its direction",
    ),
]


@pytest.mark.parametrize(("text", "blamed", "cause"), REFUSALS, ids=[each[2] for each in REFUSALS])
def test_a_refusal_has_file_line_and_cause(seinhuis, write, text, blamed, cause):
    path = write(text)
    line = next(n for n, each in enumerate(text.split("\n"), 1) if each.strip().startswith(blamed))
    status, printed = seinhuis("check", path)
    assert status == 2
    assert [each for each in printed.split("\n") if each.startswith(f"{path}:{line}: ") and cause in each], (
        printed
    )


def test_routes_lists_the_levers(seinhuis):
    routes = json.loads(seinhuis("routes", "junction", "--json")[1])
    assert [(each["from"], each["to"]) for each in routes] == [
        ("C", "to-A"),
        ("B", "to-A"),
        ("A", "to-B"),
        ("A", "to-C"),
    ]
    assert routes[3] == {
        "from": "A",
        "to": "to-C",
        "sections": ["W2", "X", "c"],
        "points": {"2": "reverse"},
        "preferred": True,
    }


def test_check_counts_the_levers_and_warns_of_a_design_for_teaching(seinhuis):
    status, printed = seinhuis("check", "junction")
    assert (status, "6 lines, 4 levers" in printed, "warning" in printed) == (0, True, False)
    status, printed = seinhuis("check", "junction-oldest")
    assert status == 0
    assert (
        "junction-oldest.yaml:4: warning: block_design: oldest can let two trains into one block" in printed
    )
