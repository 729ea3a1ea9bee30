"""Whether memory grows while a soak runs. Linux only."""

import gc
import os
import sys
from array import array

from hil_rig.soak.findings import Findings
from hil_rig.usage import resident_megabytes

_MOST_OBJECTS, _MOST_KILOBYTES = 1000, 2000


class Growth:
    """Caches fill and trains come and go, so it compares the lows of the second and the last quarter."""

    def __init__(self, what: str, limit: int) -> None:
        self._what, self._limit = what, limit
        self.samples = array("q")

    def judge(self, findings: Findings) -> None:
        if not (quarter := len(self.samples) // 4):
            findings.failures.append(f"the run is too short to measure its {self._what}")
            return
        early, late = min(self.samples[quarter : 2 * quarter]), min(self.samples[-quarter:])
        findings.figures |= {self._what: late, f"growth in {self._what}": late - early}
        if late - early > self._limit:
            findings.failures.append(
                f"memory grows by {late - early} {self._what}; the limit is {self._limit}"
            )


class Memory:
    """Of this process, and of any others."""

    def __init__(self, *others: int) -> None:
        self._processes = [os.getpid(), *others]
        self._objects = Growth("Python objects", _MOST_OBJECTS)
        self._resident = Growth("resident kB", _MOST_KILOBYTES)

    def sample(self) -> None:
        gc.collect()
        self._objects.samples.append(sys.getallocatedblocks())
        self._resident.samples.append(round(resident_megabytes(*self._processes) * 1000))

    def judge(self, findings: Findings) -> None:
        self._objects.judge(findings)
        self._resident.judge(findings)
