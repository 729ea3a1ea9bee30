"""The manual's new circuit and its property, each added as the page says: a module and one line."""

import os
import shutil
import subprocess
import sys

from tests.manual.pages import ROOT, blocks

SCENARIO = """
layout passing-loop
expect walk-lamp 1T on within 10
occupy 1T
expect walk-lamp 1T off
clear 1T
expect walk-lamp 1T off for 11
expect walk-lamp 1T on within 2
"""
COMMAND = "from firmware_py.cli import main; main(['test', 'walk.scn'])"


def add(package, module, after):
    (package / "walk_lamps.py").write_text(module, encoding="utf-8")
    names = package / "__init__.py"
    names.write_text(names.read_text("utf-8").replace(after, f'{after}\n    "walk_lamps",'), "utf-8")


def test_the_circuit_works_and_its_property_finds_a_slip(tmp_path, write):
    def run():
        environment = os.environ | {"PYTHONPATH": f"{tmp_path}{os.pathsep}{ROOT}"}
        command = [sys.executable, "-c", COMMAND]
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)

    package = shutil.copytree(ROOT / "firmware_py", tmp_path / "firmware_py")
    (tmp_path / "config").symlink_to(ROOT / "config")
    write(SCENARIO, "walk.scn")
    circuit, its_property = (block.text for block in blocks("circuits"))
    add(package / "circuits", circuit, after='"point_heating",')
    add(package / "safety", its_property, after='"gas",')
    sound = run()
    assert sound.returncode == 0, sound.stdout + sound.stderr

    (package / "circuits/walk_lamps.py").write_text(circuit.replace("track.TPR.up & ", ""), "utf-8")
    faulty = run()
    assert "people are let across section 1T, which is occupied" in faulty.stdout + faulty.stderr
