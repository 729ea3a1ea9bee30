"""Completion in a real shell, progress and colour."""

import io
import os
import re
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from firmware_py.cli import progress
from firmware_py.cli.completion import examples_in

COMPLETING = r"""
eval "$(seinhuis --show-completion; :)"
for line in "$@"; do
    read -ra COMP_WORDS <<< "$line"
    COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
    _seinhuis_completion seinhuis
    echo "${COMPREPLY[*]}"
done
"""


def test_bash_completes_commands_and_examples(tmp_path):
    offers = {
        "seinhuis dr": "draw",
        "seinhuis check demo mod": "model-railway",
    }
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    env = os.environ | {"PATH": path, "PYTHONPATH": str(Path(__file__).parents[2])}
    done = subprocess.run(
        ["bash", "-c", COMPLETING, "bash", *offers], cwd=tmp_path, env=env, capture_output=True, text=True
    )
    assert (done.stdout.splitlines(), done.stderr) == (list(offers.values()), "")


def test_a_file_of_your_own_is_left_to_the_shell(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    complete = examples_in("layouts")
    assert complete("ven") == ["venlo"]
    (tmp_path / "venray.yaml").touch()
    assert complete("ven") == complete("./") == []


class Terminal(io.StringIO):
    def __init__(self):
        super().__init__()
        self.has_text = threading.Event()

    def isatty(self):
        return True

    def flush(self):
        self.has_text.set()

    def lines(self):
        """As they stand on the screen."""
        lines = []
        for line in self.getvalue().split("\n"):
            shown = ""
            for part in line.split("\r"):
                shown = part + shown[len(part) :]
            lines.append(shown.rstrip())
        return lines


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(progress, "_QUIET_FOR", 0)


def test_progress_makes_way_for_output_and_leaves_nothing(monkeypatch, impatient):
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    monkeypatch.setattr(sys, "stdout", terminal)
    with progress.working("Compiling a long name") as say:
        assert terminal.has_text.wait(30)
        say("news")
    assert re.search(r"\d s  Compiling a long name", terminal.getvalue())
    assert terminal.lines() == ["news", ""]


def test_a_command_shows_progress_only_on_a_terminal(seinhuis, monkeypatch, impatient):
    assert "Compiling" not in seinhuis("check", "yard-20")[1]
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    assert seinhuis("check", "yard-20")[0] == 0
    assert "Compiling yard-20" in terminal.getvalue()
