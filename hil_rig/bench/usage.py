"""What running processes take of the machine."""

import re
from pathlib import Path


def cpu_ms(*processes: int | None) -> float:
    """Of all their threads, from the scheduler's own count."""
    files = (file for each in processes for file in Path(f"/proc/{each}/task").glob("*/schedstat"))
    return sum(int(file.read_text().split()[0]) for file in files) / 1e6


def resident_megabytes(*processes: int) -> float:
    """A page that they share counts for each."""
    found = (re.findall(r"VmRSS:\s*(\d+)", Path(f"/proc/{each}/status").read_text()) for each in processes)
    return sum(int(kibibytes) for (kibibytes,) in found) * 1024 / 1e6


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
