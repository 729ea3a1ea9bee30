"""Writes the schemas anew: `make schemas`."""

from firmware_py.files.examples import CONFIG
from hil_rig.schemas.texts import schema_texts

for name, text in schema_texts().items():
    (CONFIG / "schemas" / name).write_text(text, encoding="utf-8")
