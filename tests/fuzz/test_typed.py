"""What people type: console commands and scenarios."""

import asyncio
from functools import partial

import pytest

from firmware_py.files.problems import BadInput
from hil_rig.scenario.runner import Run
from hil_rig.scenario.script import read_script
from tests.fuzz import mutate
from tests.fuzz.conftest import TIMES, Hang
from tests.fuzz.railway import Post, compiled, layouts, scenarios, vocabulary

_LINES = 25


def commands(chance):
    layout = chance.choice(layouts(TIMES, ["stub"]))
    post = Post(layout)
    with asyncio.Runner() as runner:
        for valid in chance.choice(scenarios()[layout])[:_LINES]:
            valid = (
                " ".join([chance.choice(["why", "show"]), *valid.split()[1:3]])
                if "expect" in valid
                else valid
            )
            for line in (mutate.line(chance, valid, vocabulary(layout)), valid):
                answer = runner.run(post.console.answer(line))
                assert not answer.rstrip().endswith(": refused")
                if line is not valid:
                    yield (
                        "taken"
                        if "accepted" in answer or not answer.startswith(line.strip() + ":")
                        else "refused"
                    )
            post.run_for(100)


def scenario(folder, chance):
    layout = chance.choice(layouts(TIMES, ["stub"], divided=True))
    lines = [f"layout {layout}", *chance.choice(scenarios()[layout])[:_LINES]]
    everything = [line for each in scenarios()[layout] for line in each]
    for _ in range(chance.randint(1, 2)):
        if lines and chance.random() < 0.6:
            at = chance.randrange(len(lines))
            lines[at] = mutate.line(chance, lines[at], vocabulary(layout))
        else:
            lines = mutate.sequence(chance, lines, partial(chance.choice, everything))
    data = "\n".join(lines).encode(errors="surrogatepass")
    (path := folder / "fuzzed.scn").write_bytes(
        mutate.octets(chance, data) if chance.random() < 0.1 else data
    )
    try:
        script = read_script(path, compiled)
    except BadInput as bad:
        problems = bad.problems
    else:
        # A line may rightly wait for a day.
        run_until = script.rig.run_until
        script.rig.run_until = lambda condition, within: run_until(condition, min(within, 3000))
        str(Run(script, say=str).perform())
        return ["taken"]
    assert all(each.cause and each.place.file == str(path) and each.place.line for each in problems)
    return ["refused"]


def test_commands(fuzz):
    fuzz(commands, 4)


def test_scenarios(fuzz, tmp_path):
    fuzz(partial(scenario, tmp_path), 15)


@pytest.mark.parametrize(
    ("target", "fault"),
    [
        (lambda _: 1 / 0, ZeroDivisionError),
        (lambda _: [x for x in iter(int, 1) if x], Hang),
        (lambda _: ["refused"], AssertionError),
    ],
)
def test_a_crash_a_hang_and_a_target_that_refuses_all_are_faults(fuzz, target, fault):
    with pytest.raises(fault):
        fuzz(target, 1, cpu_seconds=0.05)
