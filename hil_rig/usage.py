"""What running processes take of the machine. Linux only."""

import os
from contextlib import suppress
from pathlib import Path


def cpu_ms(*processes: int | None) -> float:
    """Of all their threads, from the scheduler's own count."""
    files = (file for each in processes for file in Path(f"/proc/{each}/task").glob("*/schedstat"))
    return sum(int(file.read_text().split()[0]) for file in files) / 1e6


def resident_megabytes(*processes: int) -> float:
    """A page that they share counts for each. A channel that has just died counts nothing, and trips."""
    pages = 0
    for each in processes:
        with suppress(FileNotFoundError, ProcessLookupError):
            pages += int(Path(f"/proc/{each}/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") / 1e6


def family(process: int) -> list[int]:
    """It and its children."""
    children = []
    for status in Path("/proc").glob("[0-9]*/status"):
        try:
            if f"\nPPid:\t{process}\n" in status.read_text():
                children.append(int(status.parent.name))
        except OSError:
            continue  # It has just ended.
    return [process, *children]
