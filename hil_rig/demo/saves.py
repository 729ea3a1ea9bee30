"""Notices that a file was saved."""

from asyncio import sleep
from pathlib import Path

_LOOK_EVERY = 0.2


class Saves:
    """It looks at the name and holds no file open, since many editors save by renaming a new file."""

    def __init__(self, path: Path) -> None:
        """Make it before the file is read, so that no save is missed."""
        self._path = path
        self._known = self._stamp()
        self._is_a_file = path.is_file()

    async def next(self) -> None:
        """Returns once the file has changed and come to rest: half-way through a save it is empty or gone."""
        before = self._known
        while True:
            await sleep(_LOOK_EVERY)
            now = self._stamp()
            # A pipe changes too, but cannot be read again.
            if self._is_a_file and now == before != self._known:
                self._known = now
                return
            before = now

    def _stamp(self) -> tuple[int, ...]:
        try:
            found = self._path.stat()
        except OSError:
            return ()
        return found.st_ino, found.st_size, found.st_mtime_ns
