"""A `seinhuis run` for each controller on emulated boards, a real mosquitto, and one plant for all."""

import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

from firmware_py.commissioning.writing import Terminals, wiring_text
from firmware_py.interlocking import compile_plan
from firmware_py.neighbours.key import KEY_VARIABLE
from firmware_py.plan.load import load_plan
from firmware_py.runtime.locks import SCOPE
from firmware_py.wiring.load import load_wiring
from hil_rig.emulators.banks import bank_for, environment_for
from hil_rig.emulators.mosquitto import Mosquitto
from hil_rig.hil.terminals import inputs_of
from hil_rig.plant.feeds import Feeds
from hil_rig.plant.plant import Plant
from hil_rig.virtual import vital_outputs
from tests.neighbours.judge import Judge
from tests.neighbours.proxy import Proxy

LAYOUT = Path(__file__).with_name("short-line.yaml")
_MAIN = "from firmware_py.cli import main; main()"
_TICK, _PATIENCE = 0.01, 40
_PACE = 30


class Post:
    """One controller, worked from its console."""

    def __init__(self, whole, name, bank, folder, url):
        self.name, self._bank, self._log = name, bank, folder / f"{name}.log"
        file = folder / f"{name}.yaml"
        file.write_text(wiring_text(whole.parts[name], bank.boards, inputs=bank.inputs, outputs=bank.outputs))
        self.wiring = load_wiring(file, whole)
        self._inputs = inputs_of(self.wiring)
        self._arguments = ["run", LAYOUT, file, "--state", folder / "state", "--mqtt", url]
        self._arguments += ["--mqtt-commands", "--port", "0"]
        self._environment = environment_for(bank) | {SCOPE: str(folder), KEY_VARIABLE: "the key of the test"}
        self.process, self._log_begins = None, 0

    def launch(self, without=(), **environment):
        cut = f"from tests.neighbours.guards import remove; remove({without!r}); " if without else ""
        with self._log.open("ab") as log:
            self._log_begins = log.tell()
            self.process = subprocess.Popen(
                [sys.executable, "-c", cut + _MAIN, *map(str, self._arguments)],
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                bufsize=0,
                cwd=Path(__file__).parents[2],
                env=self._environment | environment,
            )

    def end(self, *, kill=False):
        if process := self.process:
            self.process = None
            with process:
                process.kill() if kill else process.terminate()

    def freeze(self):
        self.process.send_signal(signal.SIGSTOP)

    def kill_a_channel(self):
        pid = self.process.pid
        os.kill(int(Path(f"/proc/{pid}/task/{pid}/children").read_text().split()[0]), 9)

    @property
    def log(self):
        """Of this run, without the times."""
        return [line[9:] for line in self._log.read_bytes()[self._log_begins :].decode().split("\n")[:-1]]

    def ask(self, line):
        seen = len(self.log)
        self.process.stdin.write(f"{line}\n".encode())
        return wait(lambda: [each for each in self.log[seen:] if each.startswith(f"{line}: ")], self.tail)[0]

    def state(self, element):
        states = [each.removeprefix(f"{element} ") for each in self.log if each.startswith(f"{element} ")]
        return states[-1] if states else None

    def tail(self):
        return "\n".join(f"{self.name}: {line}" for line in self.log[-25:])

    def read_outputs(self):
        def is_on(pin):
            return self._bank.level(str(pin)) == ("high" if pin.active_high else "low")

        loads = {terminal: is_on(pin) for terminal, pin in self.wiring.outputs.items()}
        return loads, [is_on(pin) for pin in self.wiring.heartbeats]

    def drive_inputs(self, contacts):
        for terminal in contacts.keys() & self._inputs.keys():
            pin = self._inputs[terminal]
            self._bank.drive(str(pin), contacts[terminal] == pin.active_high)


def wait(condition, story):
    end = time.monotonic() + _PATIENCE
    while not (found := condition()):
        assert time.monotonic() < end, f"it never came:\n{story()}"
        time.sleep(_TICK)
    return found


class Railway:
    def __init__(self, folder, stack):
        self.folder, self.plan = folder, load_plan(LAYOUT)
        self.broker = Mosquitto(folder)
        stack.callback(self.broker.kill)
        self.broker.launch()
        self.proxy = Proxy(self.broker.port)
        stack.callback(self.proxy.close)
        self.posts = {}
        for name, part in self.plan.parts.items():
            (folder / name).mkdir()
            pins = len(Terminals(part).vital)
            bank = stack.enter_context(bank_for("modbus-tcp", folder / name, pins, pins + 2))
            self.posts[name] = Post(self.plan, name, bank, folder, self.proxy.url)
        self.plant = Plant(self.plan, vital_outputs(compile_plan(self.plan)))
        self.plant.pace = _PACE
        outputs = {name: vital_outputs(post.wiring.interlocking) for name, post in self.posts.items()}
        self._feeds = Feeds(self.plant, outputs)
        self.judge = Judge(self.plant)
        self._lock, self._began = threading.Lock(), time.monotonic()

    def step(self):
        with self._lock:
            self.plant.advance(int((time.monotonic() - self._began) * 1000))
            contacts = self.plant.moved_contacts()
            for name, post in self.posts.items():
                post.drive_inputs(contacts)
                self._feeds.drive(name, *post.read_outputs())
            self.judge.look()

    def until(self, condition):
        """`condition` is tried between two steps of the plant."""

        def holds():
            with self._lock:
                return condition()

        return wait(holds, lambda: "\n".join(post.tail() for post in self.posts.values()))

    def pause(self, milliseconds):
        end = self.plant.now + milliseconds
        self.until(lambda: self.plant.now >= end)

    def release(self, *names):
        for name in names:
            self.until(lambda: any(" is running" in line for line in self.posts[name].log))  # noqa: B023
            self.insist(name, "release")

    def recover_from_a_stall(self):
        """A computer that stands still for 250 ms rightly locks everything. No other lock is excused."""
        for name, post in self.posts.items():
            has_stalled = any("stood still" in line or "does not answer" in line for line in post.log)
            if has_stalled and post.state("interlocking") == "locked":
                self.insist(name, "release")
                wait(lambda: post.state("interlocking") == "released", post.tail)  # noqa: B023

    def insist(self, name, line):
        wait(lambda: "accepted" in self.posts[name].ask(line), self.posts[name].tail)

    def proceeds(self, name):
        return self.judge.proceeds(self.plan.signals[name])

    def occupy(self, section, is_occupied=True):
        with self._lock:
            self.plant.detectors.operate([self.plan.sections[section]], is_occupied)
        self.step()

    def directions(self, line):
        ends = [name for name, part in self.plan.parts.items() if line in part.lines]
        return [self.posts[name].state(f"line {line}") for name in ends]

    def turn(self, heading):
        for line, leader in (("Heath", "Elst"), ("Forest", "Goor")):
            while self.directions(line) != [heading] * 2:
                self.insist(leader, f"direction {line} {heading}")
                self.pause(100)

    def run_a_train(self, heading):
        """From end to end."""
        start, routes = {
            "east": ("West", {"Elst": "2 Heath", "Goor": "12 Forest", "Holten": "22 East"}),
            "west": ("East", {"Holten": "24 Forest", "Goor": "14 Heath", "Elst": "4 West"}),
        }[heading]
        self.turn(heading)
        for name, route in routes.items():
            self.insist(name, f"route {route}")
        with self._lock:
            train = self.plant.add_train(heading, self.plan.exits[start], 120, 60)
        self.until(lambda: train.has_left)
        assert train.rails[-1].exit.name == heading.title()


@contextmanager
def running_railway(folder, without=()):
    with ExitStack() as stack:
        railway, ending = Railway(folder, stack), threading.Event()

        def tick():
            while not ending.wait(_TICK):
                railway.step()

        railway.step()
        (ticker := threading.Thread(target=tick, name="plant", daemon=True)).start()
        stack.callback(ticker.join)
        stack.callback(ending.set)
        for post in railway.posts.values():
            stack.callback(post.end)
            post.launch(without)
        railway.release(*railway.posts)
        yield railway
