"""What the tests of the rig share."""

import subprocess
import sys
from pathlib import Path

from firmware_py.files.examples import CONFIG
from hil_rig.hil.bench import drivers_with_inputs

ACCEPTANCE = Path(__file__).parents[1] / "acceptance"
DRIVERS = drivers_with_inputs()


def quickly_released(name, folder):
    """A shipped layout whose release takes a second."""
    path = folder / f"{name}.yaml"
    text = (CONFIG / "layouts" / path.name).read_text(encoding="utf-8")
    path.write_text(f"{text}timing: {{cancel: 500 ms, power_release: 500 ms, track_pickup: 1}}\n", "utf-8")
    return path


def command(*arguments):
    """Its exit status and all that it printed."""
    done = subprocess.run(
        [Path(sys.executable).with_name("seinhuis"), *map(str, arguments)],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=900,
    )
    return done.returncode, done.stdout


def passes_its_commissioning(seinhuis, layout, folder):
    assert seinhuis("rig", "commission", layout, "-o", folder)[0] == 0
    status, printed = seinhuis("test", *sorted(folder.glob("*.scn")))
    assert status == 0, printed
