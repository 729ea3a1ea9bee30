"""Works through a page from top to bottom, in the current folder, as its reader would.

A block after "`NAME`:" is that file, or a diff to it, and one after "`NAME` holds:" is a part of it.
A `text` block after commands holds what they print, and one with `>` prompts is typed to the last demo.
Any other is output that this cannot bring about, and is not checked here.
"""

import re
import shlex
from pathlib import Path

import smbus2

from firmware_py.circuits import wire_circuits
from firmware_py.circuits.site import Site
from firmware_py.files.examples import find_example
from firmware_py.plan.load import load_plan
from firmware_py.relay import rack as racks
from firmware_py.relay import terminals
from firmware_py.relay.netlist import Netlist
from tests.cli.commands import COMMANDS
from tests.explain.box import Box
from tests.manual.fragments import load_example
from tests.manual.pages import PAGES, ROOT, page

# What is not run, and why. A `seinhuis` command among these is still parsed, and its examples looked up.
NOT_RUN = {
    r"seinhuis (demo|run|panel|monitor)\b": "runs until it is stopped",
    r"seinhuis (probe|io|rig echo|rig self-test|rig test)\b|pytest --seinhuis": "needs boards",
    r"seinhuis rig bench\b": "takes real time; tests/hil runs the bench",
    r"seinhuis test config/scenarios/": "tests/test_scenarios.py runs these files",
    r"seinhuis replay\b": "needs a recording; tests/recorder replays them",
    r"seinhuis .*\b(LAYOUT|WIRING)\b": "is a pattern to fill in",
    r"(sudo|systemctl|journalctl)\b|SEINHUIS_\w+=.*": "sets up a Pi",
    r"(make|pytest)\b|\. \.venv": "is the project's own installation and tests",
    r"(ticket=\$\()?mosquitto_|openssl\b|printf\b": "is another program",
}
LANGUAGES_NOT_RUN = {"cpp": "needs an ESP32", "ini": "needs a Pi", "toml": "is part of another package"}
# Left to `make campaign`.
SLOW = r"seinhuis prove junction"
FAILS_ON_PURPOSE = {"seinhuis prove junction-oldest": 1}
# What a page takes it that the reader has.
OWN_FILES = {"rig": {"station.yaml": "stub"}}
_EXAMPLES = {"layout": "layouts", "wiring": "wiring"}
_BETWEEN_TYPED_LINES = "wait 4"


def commands_in(block):
    for line in block.text.replace("\\\n", " ").splitlines():
        for command in re.sub(r"(^|\s)#.*", "", line).split(" | "):
            if command := re.sub(r"^(\w+=('.*?'|\S+) )+(?=seinhuis|pytest)", "", command.strip()):
                yield command


class Reader:
    def __init__(self, name, seinhuis, monkeypatch, *, is_patient):
        self._seinhuis, self._monkeypatch, self._is_patient = seinhuis, monkeypatch, is_patient
        self._page, self._printed, self._demo = name, "", None
        for file, example in OWN_FILES.get(name, {}).items():
            Path(file).write_bytes(find_example("layouts", example).read_bytes())

    def follow(self, block):
        named = re.search(r"`([\w/.-]+\.(?:yaml|scn))`( holds)?:$", block.lead)
        if named and named[2]:
            assert block.text in Path(named[1]).read_text(encoding="utf-8")
        elif named and block.language == "diff":
            _patch(Path(named[1]), block.text)
        elif named:
            _save(Path(named[1]), block.text)
        elif block.language not in LANGUAGES_NOT_RUN:
            getattr(self, f"_{block.language or 'diagram'}")(block)

    def _diagram(self, block):
        assert not re.search(r"(?m)^(\w+=\S+ )?(seinhuis|make|pytest) [^─]*$", block.text), "mark it as sh"

    def _yaml(self, block):
        load_example(block, Path("example.yaml"))

    def _scenario(self, block):
        _save(Path("example.scn"), block.text)
        self._run(["test", "example.scn"])

    def _sh(self, block):
        self._printed = ""
        for command in commands_in(block):
            if command.startswith("seinhuis "):
                self._give(command)
            elif command.startswith("cd "):
                self._monkeypatch.chdir(command.removeprefix("cd "))
            else:
                assert _is_excused(command), f"{command}: say in NOT_RUN why this cannot run"

    def _text(self, block):
        if block.text.startswith("> ") and self._demo:
            _converse(Box(self._demo), block.text)
        elif block.lead.endswith("```"):
            assert [line for line in block.text.splitlines() if line not in self._printed] == [], (
                self._printed
            )

    def _python(self, block):
        self._monkeypatch.setattr(smbus2, "SMBus", smbus2.SMBus)  # Put back after an example replaces it.
        plan = load_plan(find_example("layouts", "passing-loop"))
        wire_circuits(site := Site(plan, rack := racks.Rack(), {}, ()))
        # What a circuit's module has at hand.
        names = (
            vars(racks) | vars(terminals) | {"Site": Site, "post": site.post, "point": site[plan.points["3"]]}
        )
        exec(block.text, names)
        if "def wire(" in block.text:
            relays = len(rack.relays)
            names["wire"](site)
            assert len(Netlist(rack).relays) > relays
        # Of a test on the rig only the scenario is run, in virtual time. tests/hil has the real fixture.
        for lines in re.findall(r'seinhuis_rig.run\("""(.*?)"""', block.text, re.DOTALL):
            self._scenario(block._replace(text=f"layout passing-loop\n{lines}"))

    def _give(self, command):
        words = [each for word in shlex.split(command)[1:] for each in _expanded(word)]
        if _is_excused(command) or (re.match(SLOW, command) and not self._is_patient):
            given = _parsed(words)
            self._demo = given["layout"] if words[0] == "demo" else self._demo
            return
        self._run(words, FAILS_ON_PURPOSE.get(command, 0))
        if f"]({words[-1]})" in page(self._page):
            shown, drawn = PAGES[self._page].parent / words[-1], Path(words[-1]).resolve()
            assert shown.is_file() and shown.read_bytes() == drawn.read_bytes(), f"cp {drawn} {shown}"  # noqa: PT018

    def _run(self, words, expected=0):
        status, printed = self._seinhuis(*words)
        assert status == expected, printed
        self._printed += printed


def _is_excused(command):
    return any(re.match(pattern, command) for pattern in NOT_RUN)


def _expanded(word):
    """As a shell would, in the clone or in the reader's folder."""
    if "*" not in word:
        return [word]
    found = sorted((ROOT if word.startswith(("config/", "tests/")) else Path()).glob(word))
    assert found or "/" not in word, f"no file matches {word}"
    return [str(path) for path in found] or [word]


def _parsed(words):
    called, rest = "seinhuis", list(words)
    while called not in COMMANDS:
        called += f" {rest.pop(0)}"
    given = COMMANDS[called].make_context(called, rest).params
    for name, folder in _EXAMPLES.items():
        if given.get(name) and not given[name].isupper():
            find_example(folder, given[name])
    return given


def _save(path, text):
    """The line that names the schema stays."""
    old = path.read_text(encoding="utf-8") if path.exists() else ""
    path.write_text("".join(re.findall(r"# yaml-language-server.*\n", old)) + text, encoding="utf-8")


def _patch(path, diff):
    old, new = ("".join(line[1:] for line in diff.splitlines(True) if line[0] != sign) for sign in "+-")
    text = path.read_text(encoding="utf-8")
    assert text.count(old) == 1
    path.write_text(text.replace(old, new), encoding="utf-8")


def _converse(box, session):
    """In virtual time. An answer may be shortened, or left out if the command is accepted."""
    for typed, shown in re.findall(r"(?m)^> (.*)\n((?:[^>].*\n)*)", session):
        verb, _, element = typed.partition(" ")
        if verb == "why":
            answer = box.why(element)
        elif verb == "show":
            answer = f"{element} {box.rig.states.named(verb, element.split()).read()}"
        else:
            box.answer = "accepted"
            box.give(typed)
            answer = f"{typed}: {box.answer}"
            shown = shown or f"{typed}: accepted\n"
            box.give(_BETWEEN_TYPED_LINES)
        assert f"{answer}\n".startswith(shown), answer
