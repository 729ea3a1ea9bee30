"""The slips that a beginner makes in a first layout."""

import pytest

TERMINUS = """format: 1
tracks:
  main:
    - exit: Fiddle yard
    - section: AT
    - {signal: 2, facing: east}
    - section: 1T
    - point: 1
    - {signal: 4, facing: west}
    - section: P1
    - buffer: End
  siding:
    - point: 1
    - {signal: 6, facing: west}
    - section: ST
    - buffer: Coal
"""


def test_a_terminus_gets_no_warning(seinhuis, write):
    status, printed = seinhuis("check", write(TERMINUS))
    assert (status, "warning" in printed) == (0, False)


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ("facing: west", "facing: east", ":6: warning: no route leads to an exit"),
        (
            "    - {signal: 2, facing: east}\n",
            "",
            ":8: warning: no signal faces a train that comes from an exit",
        ),
        ("    - section: ST\n", "", ":14: warning: no section lies between signal 6 and buffer Coal"),
        ("buffer: Coal", "buffer", ":16: buffer needs a name"),
        ("siding:\n    - point", "siding:\n    - turnout", ":13: unknown entry turnout; did you mean point?"),
    ],
)
def test_a_slip_is_named(seinhuis, write, old, new, told):
    assert told in seinhuis("check", write(TERMINUS.replace(old, new)))[1]


def test_files_in_the_wrong_order_are_named(seinhuis, write):
    layout, wiring = write(TERMINUS), write("format: 1\nboards: {pi: {driver: gpio}}\n", "wiring.yaml")
    assert seinhuis("check", wiring, layout)[1].strip().endswith("LAYOUT comes before WIRING")
    assert seinhuis("check", layout, layout)[1].strip().endswith("a wiring file is needed here")


def test_a_green_lamp_that_could_never_burn_is_explained(seinhuis, write):
    wiring = write("format: 1\nboards: {pi: {driver: gpio}}\nsignals: {4: {green: pi.17}}\n", "wiring.yaml")
    assert (
        ":3: signal 4 has no terminal green; it never shows" in seinhuis("check", write(TERMINUS), wiring)[1]
    )


@pytest.mark.parametrize(
    ("line", "told"),
    [
        ("route 4 Fiddle yard", 'needs quotes: "Fiddle yard"'),
        ("route 2 P1", "P1 is a section, and there is no signal, exit, buffer or line P1"),
        ("set signal 2 green", "unknown command set; try route FROM TO"),
        ("point 1", "unknown command point; try key POINT"),
    ],
)
def test_a_command_that_was_guessed_gets_the_right_one(seinhuis, write, line, told):
    assert told in seinhuis("test", write(f"layout {write(TERMINUS).name}\n{line}\n", "guess.scn"))[1]
