"""Past a limit, a file of any kind is refused in bounded memory. A mangled one is refused or read."""

import random
import re
import tracemalloc

import pytest

from firmware_py.files.document import MAX_DEPTH, MAX_VALUE_LENGTH, MAX_VALUES, read_document
from firmware_py.files.examples import CONFIG
from firmware_py.files.problems import MAX_ERRORS, BadInput, Report
from firmware_py.files.text import MAX_BYTES, MAX_LINES
from hil_rig.scenario.script import LONGEST_LINE
from tests.files.samples import SAMPLES
from tests.rig.shift import SEEDS

YAML = ["layout", "wiring", "rig"]
ANY = {
    "bytes": ("#" * MAX_BYTES, "larger than 8 MB"),
    "lines": ("\n" * MAX_LINES, "more than 100,000 lines"),
    "errors": ("".join(f"x{n}: 1\n" for n in range(1000)), f"more than {MAX_ERRORS} errors"),
    "no text": ("\x00", "control character"),
}
OF_YAML = {
    "brackets": ("a: " + "[" * 100_000, "nested more than"),
    "depth": ("a: " + "[" * (MAX_DEPTH + 1) + "]" * (MAX_DEPTH + 1), "nested more than 20 deep"),
    "dashes": ("a:\n" + "- " * 100_000, "nested more than"),
    "depth by aliases": (
        "a0: &a0 x\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(30)),
        "nested more than 20 deep",
    ),
    "aliases": (
        "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n},' * 9}]\n" for n in range(12)),
        "more than 250,000 values, aliases counted in full",
    ),
    "alias of itself": ("a: &a [*a]", r"\*a has no &a before it"),
    "value": ("a: " + "x" * (MAX_VALUE_LENGTH + 1), "more than 1,000 characters"),
}
OF_SCENARIOS = {"line": ("x" * (LONGEST_LINE + 1), "a line of more than 100,000 characters")}
LARGE = {
    "values": ("a: [" + "x," * 3_000_000, "more than 250,000 values"),
    "words": (("clear" + " 2T" * 1000 + "\n") * 2000, "more than 250,000 words"),
}
CASES = ANY | OF_YAML | OF_SCENARIOS | LARGE


@pytest.mark.parametrize(
    ("kind", "case"),
    [
        *((kind, case) for kind in YAML for case in ANY | OF_YAML),
        *(("scenario", case) for case in ANY | OF_SCENARIOS),
    ],
)
def test_past_a_limit_it_is_refused(tmp_path, kind, case):
    more, cause = CASES[case]
    with pytest.raises(BadInput, match=rf"file.txt:\d+: .*{cause}") as refusal:
        SAMPLES[kind].meaning(tmp_path, SAMPLES[kind].text + more)
    assert len(refusal.value.problems) <= MAX_ERRORS + 1


@pytest.mark.long
@pytest.mark.parametrize(("kind", "case"), [*((kind, "values") for kind in YAML), ("scenario", "words")])
def test_the_largest_files_are_refused_in_bounded_memory(tmp_path, kind, case):
    more, cause = CASES[case]
    tracemalloc.start()
    try:
        with pytest.raises(BadInput, match=cause):
            SAMPLES[kind].meaning(tmp_path, SAMPLES[kind].text + more)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 100_000_000


def test_the_limits_are_ten_times_what_the_largest_example_needs():
    def values(data):
        if isinstance(data, dict):
            return 1 + len(data) + sum(map(values, data.values()))
        return 1 + sum(map(values, data)) if isinstance(data, list) else 1

    path = CONFIG / "layouts" / "yard-1000.yaml"
    assert 10 * values(read_document(path, Report()).plain()) < MAX_VALUES
    assert 10 * path.stat().st_size < MAX_BYTES
    assert 10 * path.read_bytes().count(b"\n") < MAX_LINES


SLIPS = [
    *"{}[]:,-#&*!|>'\"%@?\t\n .",
    *["", "[]", "{}", "[[a]]", "{a: b}", "{[a]: b}", "&a x", "*a", "none", "-1", "0", "1,5", "1e999", "nan"],
    *["9" * 30, "²", "٣", "İ", "ß", '"\\0"', "---"],
]


def mangled(text, chance):
    pieces = re.findall(r"[\w./-]+|\s+|.", text)
    for _ in range(chance.randint(1, 2)):
        at, odds = chance.choice([at for at, piece in enumerate(pieces) if piece.strip()]), chance.random()
        if odds < 0.6:
            pieces[at] = chance.choice(SLIPS if odds < 0.35 else pieces)
        elif odds < 0.7:
            pieces[at] += chance.choice(SLIPS)
        else:
            lines = "".join(pieces).split("\n")
            here, there = chance.randrange(len(lines)), chance.randrange(len(lines))
            if odds < 0.85:
                lines[here] = f"{lines[here].partition(':')[0]}: {chance.choice(SLIPS)}"
            else:
                lines.insert(there, lines.pop(here) if odds < 0.93 else lines[here])
            pieces = re.findall(r"[\w./-]+|\s+|.", "\n".join(lines))
    return "".join(pieces)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("kind", SAMPLES)
def test_a_mangled_file_is_read_or_refused_with_a_line(tmp_path, kind, seed):
    chance, refusals = random.Random(seed), {}
    for _ in range(15):
        text = mangled(SAMPLES[kind].text, chance)
        try:
            SAMPLES[kind].meaning(tmp_path, text)
        except BadInput as bad:
            refusals[text] = [problem.place.line for problem in bad.problems]
    assert refusals
    for text, lines in refusals.items():
        assert 1 <= min(lines) <= max(lines) <= text.count("\n") + 1, text
