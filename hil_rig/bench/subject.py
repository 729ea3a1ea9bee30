"""The `seinhuis` command, which also prints when its clock began, since flashes are counted from then."""

import time

from firmware_py.cli import main
from firmware_py.runtime import runtime


class _ToldClock(runtime.Clock):
    def __init__(self) -> None:
        began = time.monotonic()
        super().__init__()
        print(f"The clock began at {began!r}", flush=True)


if __name__ == "__main__":
    vars(runtime)["Clock"] = _ToldClock
    main()
