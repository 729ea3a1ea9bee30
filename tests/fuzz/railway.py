"""The shipped scenarios as valid input, and a runtime in virtual time to give it to."""

import asyncio
from collections import defaultdict
from functools import cache
from types import SimpleNamespace

from firmware_py.files.examples import CONFIG, find_example
from firmware_py.interlocking import compile_plan
from firmware_py.plan.load import load_plan
from hil_rig.demo.console import DemoConsole
from hil_rig.virtual import VirtualRig

_TOO_LARGE = ("venlo", "yard-100", "yard-1000")


@cache
def compiled(path):
    return compile_plan(load_plan(path))


@cache
def scenarios():
    """The lines of each, after the one that names the layout."""
    found = defaultdict(list)
    for path in sorted((CONFIG / "scenarios").glob("*.scn")):
        lines = [each.partition("#")[0].strip() for each in path.read_text(encoding="utf-8").splitlines()]
        first, *rest = filter(None, lines)
        if (name := first.split()[1]).replace("-", "").isalnum() and name not in _TOO_LARGE:
            found[name].append(rest)
    return dict(found)


@cache
def vocabulary(layout):
    """Its own words, and every verb."""
    verbs = {line.split()[0] for each in scenarios().values() for lines in each for line in lines}
    own = {word for lines in scenarios()[layout] for line in lines for word in line.split()}
    return sorted(verbs | own | {"show", "help"})


def layouts(times, few, *, divided=False):
    """A quick run cannot afford to compile them all."""
    names = few if times == 1 else scenarios()
    return [each for each in names if divided or not compiled(find_example("layouts", each)).parts]


class Post(VirtualRig):
    """As much of a runtime as the console, the panel and MQTT use."""

    def __init__(self, layout):
        super().__init__(compiled(find_example("layouts", layout)))
        self.runtime, self.listeners, self.command_listeners = self, [], []
        self.alarms = SimpleNamespace(current=[])
        self.console = DemoConsole(self, asyncio.Event())
        self.start_released()

    async def command(self, command, source):
        answer = self.obey(command, source)
        self.scan()
        self.run_for(60)
        return answer
