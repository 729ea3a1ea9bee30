"""What a command does not use it does not import: that keeps `--help` quick and `run` small."""

import os
import subprocess
import sys

import pytest

TELLING = """
import atexit, sys
atexit.register(lambda: print("imported:", *sys.modules))
from firmware_py.cli import main
main()
"""
LARGE = {"aiohttp", "aiomqtt", "paho", "prompt_toolkit", "pymodbus", "rich", "serial", "smbus2", "vcd"}


def imported(*arguments, typed=""):
    """Every module, and every package above it."""
    done = subprocess.run(
        [sys.executable, "-c", TELLING, *map(str, arguments)],
        input=typed,
        env=os.environ | {"GPIOZERO_PIN_FACTORY": "mock"},
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert done.returncode == 0, done.stderr
    return set(done.stdout.partition("imported:")[2].split())


@pytest.mark.parametrize("arguments", ["--version", "--help", "rig bench --help"])
def test_help_and_version_import_only_the_command_line(arguments):
    modules = imported(*arguments.split())
    assert "typer" in modules
    assert not modules & {*LARGE, "asyncio", "boards", "gpiozero", "pydantic", "yaml", "firmware_py.plan"}


def test_run_imports_only_what_its_wiring_and_options_need(tmp_path):
    modules = imported("run", "first-signal", "first-signal", "--state", tmp_path, typed="quit\n")
    assert {name for name in modules if name.startswith("boards.")} == {"boards.board", "boards.gpio"}
    unused = {"drawing", "panel.server", "proof.prover", "remote", "cli.replay", "cli.commissioning"}
    assert not modules & {*LARGE, "hil_rig", "pyosys", *(f"firmware_py.{name}" for name in unused)}
