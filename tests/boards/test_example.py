"""The manual's example of a driver in a package of its own."""

import os
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from hil_rig.emulators.banks import bank_for
from hil_rig.hil.bench import drivers_with_inputs
from hil_rig.schemas.models import schema_of
from tests.boards.test_contract import CLAUSES
from tests.manual.pages import ROOT, blocks

PACKAGE = Path(__file__).parent / "example"
PROJECT = (PACKAGE / "pyproject.toml").read_text(encoding="utf-8")


def installed(folder, drivers):
    """What pip leaves of a package's entry points."""
    (record := folder / "my_boards-1.dist-info").mkdir()
    (record / "METADATA").write_text("Name: my-boards\nVersion: 1\n", encoding="utf-8")
    lines = [f"{name} = {target}" for name, target in drivers.items()]
    (record / "entry_points.txt").write_text("\n".join(["[seinhuis.boards]", *lines]), encoding="utf-8")
    return folder


@pytest.fixture
def paths(tmp_path, monkeypatch):
    drivers = tomllib.loads(PROJECT)["project"]["entry-points"]["seinhuis.boards"]
    for path in (paths := [installed(tmp_path, drivers), PACKAGE]):
        monkeypatch.syspath_prepend(path)
    return paths


def test_it_passes_the_contract_suite_as_the_manual_runs_it(paths):
    shown = {block.language: block.text for block in blocks("boards")}
    assert shown["toml"] in PROJECT
    done = subprocess.run(
        [sys.executable, "-m", *shown["sh"].split(), "-p", "no:cacheprovider"],
        cwd=ROOT,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, [ROOT, *paths]))},
        capture_output=True,
        text=True,
    )
    assert (done.returncode, f" {len(CLAUSES)} passed" in done.stdout) == (0, True), done.stdout


def test_a_wiring_file_and_the_bench_can_use_it(paths, seinhuis):
    boards = [f"tca9534,address={address}" for address in ("0x20", "0x21")]
    assert seinhuis("wire", "first-signal", *boards, "-o", "wiring.yaml")[0] == 0
    assert "If it resets while it is being set up" in seinhuis("check", "first-signal", "wiring.yaml")[1]
    assert "tca9534" in drivers_with_inputs()


def test_its_nested_settings_could_go_into_the_schemas(paths):
    from my_boards.tca9534 import Tca9534

    assert schema_of(Tca9534.Settings)["required"] == ["address"]


def test_a_driver_without_an_emulator_is_told_so(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(installed(tmp_path, {"bare": "bare:Bare"}))
    assert "bare" not in drivers_with_inputs()
    with pytest.raises(LookupError, match="bare has no emulated bank"):
        bank_for("bare", tmp_path, 1, 1)
