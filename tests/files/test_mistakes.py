"""A slip in a file of any kind is told with its line, its cause and its cure."""

import pytest

from firmware_py.files.problems import BadInput, hint
from tests.files.samples import SAMPLES

MISTAKES = {
    "layout": [
        ("    - point: 3", "\t- point: 3", 5, "a tab; indent with spaces"),
        ("      length", "    \tlength", 14, "a tab"),
        ("- point: 3", "-\tpoint: 3", 5, "a tab"),
        ("format: 1", "format:1", 1, "a space after the colon"),
        ("points:", "points", 17, "expected key: value"),
        ("  3: {speed", "  3:{speed", 18, "a space after the colon"),
        ("length: 400}", "length: 400", 7, "the closing } is missing"),
        ("[A2T]", "[A2T", 12, "the closing ] is missing"),
        ("length: 400}", "length: 400}}", 7, "'}' follows a value that has already ended"),
        ("length: 400}", "length:}", 7, "a value is missing"),
        ("  main:", '  "main:', 9, "a quotation mark is not closed"),
        ("    - {section: 2T", "     - {section: 2T", 7, "indented unlike those above it"),
        ("      length", "        length", 14, "indented further than the key on line 13"),
        ("- exit: East", "-exit: East", 16, "put a space after the dash"),
        ("{section: 2T, length: 400}", "section: 2T, length: 400", 7, "on one line in {braces}"),
        ("exit: East", "exit: @East", 16, "needs quotes"),
        ("format: 1", "```yaml\nformat: 1", 1, "came along from a manual"),
        ("format: 1", "format: 1\n+    - {section: XT, length: 30}", 2, "marks a new line"),
        ("tracks:", "traks:", 3, "did you mean tracks?"),
        ("facing: west", "fcaing: west", 6, "did you mean facing?"),
        ("facing: west", "facing:west", 6, "put a colon and a space after facing"),
        ("signal: 6", "signal 6", 6, "put a colon and a space after signal"),
        ("      length", "    - length", 14, "put a space in place of its dash"),
        ("  3: {speed", "3: {speed", 18, "indent it"),
        ("[A2T]", "A2T, 3T", 12, "put that in [brackets]"),
        ("- point: 3", "- {point: 3, speed: 40}", 5, "speed goes under points"),
        ("proved: true", "requires: {normal: {3: left}}", 18, "requires: normal: 3: expected 'normal' or"),
        ("{cancel: 1.5}", "{<<: {cancel: 1}}", 19, "write the keys out"),
        ("length: 400", "length: 400, Length: 5", 7, "Length is given twice"),
        ("  main:", "  siding:", 9, "given twice; first on line 4"),
        ("signal: 6", "signal: 2", 12, "line 6 already has signal 2"),
        ("    - point: 3\n    - exit", "    - exit", 5, "appears only once; a point appears within a track"),
        ("    - section: 3T\n      length: 100\n", "", 12, "not at a joint"),
        ("1200", "1,200", 11, "can be read in two ways"),
        ("1200", "1.200", 11, "can be read in two ways"),
        ("speed: 40", "speed: 25 mph", 18, "not a speed such as 40 or 40 km/h"),
        ("Café", "\u201cCafé\u201d", 8, "curly quotes"),
    ],
    "wiring": [
        ("  release:", "\trelease:", 12, "a tab; indent with spaces"),
        ("heartbeat:", "hartbeat:", 9, "did you mean heartbeat?"),
        ("address", "adress", 4, "did you mean address?"),
        ("outputs:", "output:", 4, "did you mean outputs?"),
        ("brightness", "brigtness", 6, "did you mean brightness?"),
        ("on_delay", "on-delay", 16, "did you mean on_delay?"),
        ("red:", "rde:", 19, "did you mean red?"),
        ("red: ", "red:", 19, "put a colon and a space after red"),
        ("East:", "Esat:", 21, "did you mean East?"),
        ("{driver: gpio}", "gpio", 3, "as in {driver: gpio}"),
        ("  relays:", "  PI:", 4, "given twice; first on line 3"),
        ("push: pi.6", "push: pi.6, red: pi.7", 19, "red is given twice"),
        ("pi.13", "pi.6", 21, "already used for signal 2 push, on line 19"),
        ("pulse: 0.12", "recharge: 1.200 ms", 7, "can be read in two ways"),
        ("0.12", "1,200 ms", 7, "can be read in two ways"),
        ("0.06", "60", 5, "Use a time with its unit"),
        ("0x20", "20", 4, "write 0x20"),
    ],
    "rig": [
        ("  release:", "\trelease:", 8, "a tab; indent with spaces"),
        ("signals:", "singals:", 11, "did you mean signals?"),
        ("command", "comand", 6, "did you mean command?"),
        ("red:", "rde:", 12, "did you mean red?"),
        ("  café:", "  Rig:", 4, "given twice; first on line 3"),
        ("push: rig.B2", "push: rig.B2, Push: rig.B4", 12, "Push is given twice"),
        ("rig.B2", "rig.B1", 12, "already used for section 2T clear, on line 10"),
        ("exits:", "points:", 14, "the layout has no point East"),
        ("0x20", "0x20, inputs: {on_delay: 1}", 3, "leave on_delay out"),
        ("0x20", "0x20, track_power: rig.A7", 3, "leave it out"),
        ("0.06", "60", 4, "Use a time with its unit"),
    ],
    "scenario": [
        ("route", "ruote", 2, "did you mean route?"),
        ("2 Café", "2 Cafe", 2, "did you mean Café?"),
        ("2 Café", '2 "Café', 2, "a quotation mark is not closed"),
        ("yellow", "yelow", 3, "did you mean yellow?"),
        ("within 4.5", "within 4.5 within 3", 3, "is not a duration"),
        ("wait 1.5", "wait 1,500", 6, "can be read in two ways"),
        ("40 120", "120 km/h", 5, "is not a length"),
        ("3 normal", "3 normal now", 7, "expected: key POINT"),
        ("wait 1.5", "layout demo", 6, "must be the first command"),
        ("my café", "x" * 300, 1, "there is no file"),
    ],
}


@pytest.mark.parametrize(
    ("kind", "old", "new", "line", "cause"),
    [(kind, *each) for kind, mistakes in MISTAKES.items() for each in mistakes],
    ids=lambda value: str(value)[:20],
)
def test_a_mistake_is_told_with_its_line_and_cure(tmp_path, kind, old, new, line, cause):
    sample = SAMPLES[kind]
    with pytest.raises(BadInput) as refusal:
        sample.meaning(tmp_path, sample.changed(old, new))
    rows = str(refusal.value).splitlines()
    assert any(f"één file.txt:{line}: " in row and cause in row for row in rows), rows


@pytest.mark.parametrize("kind", SAMPLES)
@pytest.mark.parametrize("word", ["Niçd".encode() + b"\xeb", "Соби".encode("cp1251"), "封揽".encode("gbk")])
def test_text_that_would_be_misread_is_refused(tmp_path, kind, word):
    with pytest.raises(BadInput, match=r"file.txt:2: .*save it as UTF-8"):
        SAMPLES[kind].meaning(tmp_path, b"\n# " + word + b"\n" + SAMPLES[kind].text.encode())


def test_the_likely_spelling_is_found_among_thousands_of_names():
    names = [f"{track}.{bay}PT" for track in range(100) for bay in range(50)]
    assert (
        hint("99.49PX", names)
        == hint("99.49TP", names)
        == hint("9x9.49PT", names)
        == "; did you mean 99.49PT?"
    )
