"""The key that the controllers of one railway share."""

import os
from pathlib import Path

from firmware_py.files.problems import BadInput, Place
from firmware_py.files.text import read_text

KEY_VARIABLE = "SEINHUIS_LINK_KEY"
_SHORTEST = 16


def read_key(file: Path | None) -> bytes:
    key = (read_text(file) if file else os.environ.get(KEY_VARIABLE, "")).strip()
    if len(key) < _SHORTEST or not key.isprintable():
        raise BadInput.at(
            Place(str(file), 1) if file else Place("--link-key-file", 0),
            f"the controllers need one secret key, a line of {_SHORTEST} characters or more, "
            f"in a file or in {KEY_VARIABLE}; openssl rand -hex 32 makes one",
        )
    return key.encode()
