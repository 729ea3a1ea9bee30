"""Keeps every core busy, and measures how busy they were. Linux only."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

# It ends by itself if the soak is killed.
_SPIN = "import os, sys\nwhile os.getppid() == int(sys.argv[1]): sum(range(100_000))"


@contextmanager
def busy_cores() -> Iterator[None]:
    """One process for each core, at the controller's own priority."""
    with ExitStack() as stack:
        for _ in range(os.cpu_count() or 1):
            process = stack.enter_context(subprocess.Popen([sys.executable, "-c", _SPIN, str(os.getpid())]))
            stack.callback(process.kill)
        yield


def _idle_and_all_ticks() -> tuple[int, int]:
    ticks = [int(each) for each in Path("/proc/stat").read_text().split()[1:9]]
    return ticks[3] + ticks[4], sum(ticks)


class Load:
    def __init__(self) -> None:
        self._idle, self._all = _idle_and_all_ticks()
        self._sum, self._count = 0.0, 0

    def sample(self) -> None:
        self._sum, self._count = self._sum + os.getloadavg()[0], self._count + 1

    @property
    def figures(self) -> dict[str, float]:
        idle, ticks = _idle_and_all_ticks()
        return {
            f"% busy, of all {os.cpu_count()} cores": 100
            - 100 * (idle - self._idle) / max(1, ticks - self._all),
            "load average": self._sum / max(1, self._count),
        }
