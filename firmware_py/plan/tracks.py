"""Reads the `tracks` of a layout, and checks that their entries pair up."""

from collections import defaultdict
from dataclasses import dataclass, field

from firmware_py.files.document import Node
from firmware_py.files.problems import Place, Report, likely
from firmware_py.files.schema import Options, key_hint, validate
from firmware_py.plan.schema import ENTRIES, CrossingOptions, PointOptions

_ENDINGS = ("exit", "buffer", "join")
_OPTIONS_ELSEWHERE: dict[str, tuple[str, type[Options]]] = {
    "point": ("points", PointOptions),
    "crossing": ("crossings", CrossingOptions),
}
_OTHER_WORDS = {
    "turnout": "point",
    "switch": "point",
    "wissel": "point",
    "block": "section",
    "bumper": "buffer",
}
_STAND_INS = {"signal": {"facing": "east"}, "limit": {"facing": "east"}, "crossing": {"announce": "one-way"}}


@dataclass(eq=False, repr=False)
class Entry:
    kind: str
    name: str
    options: Options
    node: Node
    is_sound: bool
    """False if stand-ins took the place of faulty keys."""
    track: list["Entry"] = field(default_factory=list)
    track_name: str = ""
    twin: "Entry | None" = None
    """The other appearance of a point, diamond or join."""

    @property
    def place(self) -> Place:
        return self.node.place

    @property
    def is_at_end(self) -> bool:
        return self is self.track[0] or self is self.track[-1]

    def __repr__(self) -> str:
        return f"{self.kind} {self.name}"


Track = list[Entry]


def read_tracks(root: Node, report: Report) -> list[Track]:
    nodes = root.named("tracks", report)
    if not nodes:
        report.error(root.place_of("tracks"), "no tracks; list at least one under tracks")
    tracks = [track for name, node in nodes.items() if (track := _read_track(name, node, report))]
    appearances: dict[tuple[str, str], list[Entry]] = defaultdict(list)
    for track in tracks:
        for entry in track:
            # A route may end at any of these, so they share their names.
            kind = "end" if entry.kind in ("signal", "exit", "buffer", "limit") else entry.kind
            appearances[kind, entry.name.casefold()].append(entry)
    for (kind, _), entries in appearances.items():
        if kind in ("end", "derailer"):
            for again in entries[1:]:
                report.error(again.place, f"{again}: line {entries[0].place.line} already has {entries[0]}")
        elif kind in ("point", "diamond", "join"):
            _pair(entries, report)
    return tracks


def _read_track(name: str, node: Node, report: Report) -> Track:
    if not isinstance(node.value, list) or len(node.value) < 2:
        report.error(node.place, f"track {name}: expected a list of at least two entries, from west to east")
    nodes = node.value if isinstance(node.value, list) else []
    read = [_read_entry(each, report) for each in nodes]
    track = [entry for entry in read if entry]
    for index, entry in enumerate(read):
        if entry is None:
            continue
        entry.track, entry.track_name = track, name
        if 0 < index < len(read) - 1:
            if entry.kind in _ENDINGS:
                report.error(entry.place, f"{entry} must be the first or last entry of track {name}")
        elif entry.kind not in (*_ENDINGS, "point") and len(read) > 1:
            side = "east" if index else "west"
            report.error(entry.place, f"track {name} needs an exit, buffer, join or point at its {side} end")
    return track


def _read_entry(node: Node, report: Report) -> Entry | None:
    if isinstance(node.value, str) and node.value.lower() in ENTRIES:
        report.error(node.place, f"{node.value} needs a name; write {node.value}: NAME")
        return None
    if not isinstance(node.value, dict) or not node.value:
        report.error(node.place, "expected an entry such as {section: 1T}; mind the space after the colon")
        return None
    kinds = [key.lower() for key in node.value if key.lower() in ENTRIES]
    if not kinds:
        report.error(node.place, _unknown_entry(list(node.value)))
        return None
    if len(kinds) > 1:
        report.error(node.place, f"{' and '.join(kinds)} share one entry; begin each with its own dash")
        return None
    kind = kinds[0]
    typed = node.get(kind)
    name = typed.value if typed and isinstance(typed.value, str) else ""
    errors_before = report.count
    if elsewhere := _OPTIONS_ELSEWHERE.get(kind):
        node = _without_options(node, f"{kind} {name}", *elsewhere, report)
    options = validate(node, ENTRIES[kind], report, f"{kind} {name}".strip(), _STAND_INS.get(kind))
    return Entry(kind, name, options, node, is_sound=report.count == errors_before) if options else None


def _unknown_entry(keys: list[str]) -> str:
    if other := next((key for key in keys if key.lower() in _OTHER_WORDS), None):
        return f"unknown entry {other}; did you mean {_OTHER_WORDS[other.lower()]}?"
    key = next((key for key in keys if likely(key, ENTRIES)), keys[0])
    if any(key.lower() in model.model_fields for model in ENTRIES.values()):
        return f"unknown entry {key}; if it belongs to the entry above, put a space in place of its dash"
    return f"unknown entry {key}{key_hint(key, ENTRIES)}"


def _without_options(node: Node, subject: str, group: str, model: type[Options], report: Report) -> Node:
    assert isinstance(node.value, dict)
    misplaced = [key for key in node.value if key.lower() in model.model_fields]
    for key in misplaced:
        report.error(node.place_of(key), f"{subject}: {key} goes under {group}, below the tracks")
    return Node({key: each for key, each in node.value.items() if key not in misplaced}, node.place)


def _pair(entries: list[Entry], report: Report) -> None:
    first = entries[0]
    rule = {
        "point": "a point appears within a track, and as the first or last entry of its reverse leg",
        "diamond": "a diamond appears within each of the two tracks that cross",
        "join": "a join ends two tracks, or both ends of one",
    }[first.kind]
    if len(entries) == 1:
        report.error(first.place, f"{first} appears only once; {rule}")
    elif len(entries) > 2:
        lines = f"lines {first.place.line} and {entries[1].place.line}"
        report.error(entries[2].place, f"{first} already appears on {lines}; {rule}")
    elif first.kind == "point" and first.is_at_end == entries[1].is_at_end:
        where = "at the end of" if first.is_at_end else "within"
        report.error(
            entries[1].place, f"{first} is {where} a track here and on line {first.place.line}; {rule}"
        )
    else:
        first.twin, entries[1].twin = entries[1], first
