"""Completes the name of a shipped example in the shell."""

from collections.abc import Callable
from glob import escape
from pathlib import Path

from firmware_py.files.examples import CONFIG


def examples_in(folder: str) -> Callable[[str], list[str]]:
    def complete(incomplete: str) -> list[str]:
        # With nothing offered the shell completes paths, which it does better.
        if "/" in incomplete or any(Path().glob(f"{escape(incomplete)}*")):
            return []
        names = sorted(path.stem for path in (CONFIG / folder).glob("*.yaml"))
        return [name for name in names if name.startswith(incomplete)]

    return complete
