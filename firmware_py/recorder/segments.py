"""Finds the segments of a recording, and picks a stretch of them with one netlist."""

import hashlib
import json
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path

from firmware_py.files.problems import BadInput, Problem
from firmware_py.files.text import MAX_BYTES
from firmware_py.interlocking import Interlocking
from firmware_py.recorder.checked import bad, inflated, reading, text
from firmware_py.recorder.folder import NUMBERED, SUFFIX
from firmware_py.recorder.frames import FORMAT, MAGIC, SIGNATURE, VERSION, Cut, Damaged, Kind, frames
from firmware_py.recorder.rebuild import rebuild

_LARGEST_SEGMENT = 1_000_000_000
_LARGEST_PART = 200_000_000
_PARTS = (Kind.HEAD, Kind.LAYOUT, Kind.PROGRAM, Kind.RACK, Kind.BATCH)


@dataclass(frozen=True, eq=False)
class Segment:
    """Its description is whole, and so is its first batch."""

    path: Path
    run: str
    name: str
    netlist: str
    data: bytes = field(repr=False)
    """Held in memory, since a recorder may delete the file meanwhile."""
    first_batch: int
    controller: str | None

    def described(self) -> tuple[str, Interlocking]:
        """The layout's text, and the interlocking as it was compiled then."""
        parts = {kind: payload for kind, payload, _ in frames(self.data[: self.first_batch])}
        with reading(self.path):
            layout = inflated(parts[Kind.LAYOUT], 3 * MAX_BYTES).decode()
            program, rows = (inflated(parts[kind], _LARGEST_PART) for kind in (Kind.PROGRAM, Kind.RACK))
            if hashlib.sha256(program + rows).hexdigest() != self.netlist:
                raise ValueError("its netlist is not the one that its head names")
            return layout, rebuild(self.name, layout, program, rows, self.controller)


@dataclass(frozen=True)
class Stretch:
    segments: list[Segment]
    others: list[Path]
    """The first segment of each other stretch in the folder."""
    problems: list[Problem]
    """The files that were passed over."""


def find_stretch(path: Path) -> Stretch:
    """The latest stretch of a folder, or the one from a segment on."""
    try:
        is_folder = path.is_dir()
        if is_folder:
            files = sorted(each for each in path.iterdir() if each.suffix == SUFFIX)
        elif NUMBERED.fullmatch(path.name) and path.exists():
            files = sorted(each for each in path.parent.iterdir() if NUMBERED.fullmatch(each.name))
        else:
            files = [path]
    except OSError as error:
        raise bad(path, f"cannot read this: {error.strerror}") from None
    segments: list[Segment] = []
    problems: list[Problem] = []
    for file in files:
        try:
            if segment := _read(file):
                segments.append(segment)
            elif file == path:
                raise bad(file, "this segment was cut before its first full state, so it holds nothing")
        except BadInput as unfit:
            if file == path:
                raise
            problems += unfit.problems if is_folder or file > path else []
    stretches = [list(group) for _, group in groupby(segments, lambda segment: segment.netlist)]
    if not stretches:
        raise BadInput(problems) if problems else bad(path, "there is no recording in this folder")
    chosen = next((each for each in stretches if any(one.path == path for one in each)), stretches[-1])
    others = [each[0].path for each in stretches if each is not chosen]
    return Stretch([each for each in chosen if is_folder or each.path >= path], others, problems)


def _read(path: Path) -> Segment | None:
    """None if it was cut before it held anything."""
    data = _contents(path)
    found: list[tuple[int, bytes, int]] = []
    try:
        for each in frames(data):
            found.append(each)
            if len(found) == len(_PARTS):
                break
    except Cut:
        return None
    except Damaged as damage:
        raise bad(path, f"this segment is damaged at byte {damage}, before its first full state") from None
    if len(found) < len(_PARTS):
        return None
    with reading(path):
        if tuple(kind for kind, _, _ in found) != _PARTS:
            raise ValueError("its parts are not in order")
        head = json.loads(found[0][1])
        run, name, netlist = (text(head[key]) for key in ("run", "name", "netlist"))
        controller = text(head["controller"]) if "controller" in head else None
        return Segment(path, run, name, netlist, data, found[-1][2], controller)


def _contents(path: Path) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise bad(path, "this is not a recording")
        with path.open("rb") as file:
            signature = file.read(len(SIGNATURE))
            if not any(signature):
                return b""
            if not MAGIC.startswith(signature[: len(MAGIC)]):
                raise bad(path, "this is not a recording")
            if len(signature) == len(SIGNATURE) and signature != SIGNATURE:
                (version,) = VERSION.unpack_from(signature, len(MAGIC))
                cause = f"this recording has format {version}, and this release reads format {FORMAT}"
                raise bad(path, cause + "; it needs a newer seinhuis" * (version > FORMAT))
            if path.stat().st_size > _LARGEST_SEGMENT:
                raise bad(path, "this file is too large to be a segment")
            return signature + file.read()
    except OSError as error:
        raise bad(path, f"cannot read this file: {error.strerror}") from None
