"""The trip latch on disk: the only thing that survives a restart."""

import os
import re
from pathlib import Path
from urllib.parse import quote

from firmware_py.files.problems import BadInput, Place


def default_state_directory() -> Path:
    return Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state") / "seinhuis"


def suffix_of(controller: str | None) -> str:
    """For the names of what is kept of a run, since the controllers of one layout may share a computer."""
    return f".{quote(controller, safe='')}" if controller else ""


class TripLatch:
    def __init__(self, directory: Path, layout: Path, controller: str | None = None) -> None:
        stem = re.sub(r"[^A-Za-z0-9_.-]", "_", layout.stem) + suffix_of(controller)
        self.path = directory.resolve() / f"{stem}.trip"

    def load(self) -> str | None:
        """The stored cause. Raises BadInput if a trip could not be kept here."""
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            if not os.access(self.path.parent, os.W_OK):
                raise PermissionError(0, "the directory is not writable")
            if not self.path.exists():
                return None
            # Even an empty file, cut short by a power loss, means that there was a trip.
            return self.path.read_text("utf-8", errors="replace").strip() or "the cause was not stored"
        except OSError as error:
            cause = f"a trip cannot be kept here: {error.strerror}; choose another --state directory"
            raise BadInput.at(Place(str(self.path), 1), cause) from None

    def store(self, cause: str | None) -> None:
        if cause is None:
            self.path.unlink(missing_ok=True)
            return
        with self.path.open("w", encoding="utf-8") as file:
            print(cause, file=file, flush=True)
            os.fsync(file.fileno())
