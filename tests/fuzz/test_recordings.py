"""Recordings that are changed behind their checksums, played and exported as `seinhuis replay` does."""

import asyncio
import hashlib
import io
import json
import zlib
from functools import partial
from unittest.mock import AsyncMock

import pytest

from firmware_py.cli.scrubbing import Recorded
from firmware_py.files.examples import find_example
from firmware_py.files.problems import BadInput
from firmware_py.panel.access import Right
from firmware_py.panel.inspection import Inspector
from firmware_py.panel.picture import Picture
from firmware_py.panel.visitor import Visitor
from firmware_py.recorder.frames import SIGNATURE, Batch, Stamp, entries_of, frame, frames
from firmware_py.recorder.listing import listing
from firmware_py.recorder.playback import Playback
from firmware_py.recorder.scenario_export import write_scenario
from firmware_py.recorder.vcd_export import write_vcd
from tests.fuzz import mutate
from tests.recorder.bench import record, segments

STORY = ("release", "wait 7", "route 2 East", "wait 1", "occupy 2T", "flip A 2GHR", "reset", "wait 1")


class Parts:
    """A segment taken apart."""

    def __init__(self, data):
        head, *described = (payload for _, payload, _ in frames(data))
        self.layout, program, rows = map(zlib.decompress, described[:3])
        self.head, self.program = json.loads(head), json.loads(program)
        self.rows = [json.loads(each) for each in rows.splitlines()]
        self.batches = [Batch(**Stamp.of(each)._asdict(), entries=entries_of(each)) for each in described[3:]]

    def joined(self, change_head=lambda head: head):
        program, rows = json.dumps(self.program).encode(), "\n".join(map(json.dumps, self.rows)).encode()
        head = change_head(self.head | {"netlist": hashlib.sha256(program + rows).hexdigest()})
        parts = json.dumps(head).encode(), *map(zlib.compress, (self.layout, program, rows))
        framed = [frame(kind, each) for kind, each in enumerate(parts, 1)]
        return b"".join([SIGNATURE, *framed, *(each.framed() for each in self.batches)])


def changed(chance, data):
    parts = Parts(data)
    batch = chance.choice(parts.batches)
    match chance.choice(
        [
            "bytes",
            "head",
            "layout",
            "program",
            "row",
            "row",
            "rows",
            "entry",
            "entry",
            "stamp",
            "order",
            "silence",
        ]
    ):
        case "bytes":
            return mutate.octets(chance, data)
        case "head":
            return parts.joined(partial(mutate.tree, chance))
        case "layout":
            parts.layout = find_example(
                "layouts", chance.choice(["stub", "two-posts", "junction"])
            ).read_bytes()
        case "program":
            parts.program = mutate.tree(chance, parts.program)
        case "row":
            kind = chance.choice(sorted({each[0] for each in parts.rows}))
            at = chance.choice([at for at, each in enumerate(parts.rows) if each[0] == kind])
            parts.rows[at] = mutate.tree(chance, parts.rows[at])
        case "rows":
            parts.rows = mutate.sequence(chance, parts.rows, partial(chance.choice, parts.rows))
        case "entry":
            at = chance.choice(
                [at for at, each in enumerate(batch.entries) if not isinstance(each, int)] or [0]
            )
            batch.entries[at : at + 1] = [mutate.tree(chance, each) for each in batch.entries[at : at + 1]]
        case "stamp":
            field = chance.choice(["serial", "start", "end", "wall", "has_state", "has_events"])
            setattr(
                batch,
                field,
                chance.choice([0, 1, 2**32 - 1, *[2**45, 2**47 - 1, 2**63] * (field != "serial")]),
            )
        case "silence":
            for each in parts.batches[parts.batches.index(batch) :]:
                each.start, each.end = each.start + 2**40, each.end + 2**40
        case "order":
            parts.batches = mutate.sequence(chance, parts.batches, partial(chance.choice, parts.batches))
    return parts.joined()


async def _select_all(subject, inspector):
    for gauge in subject.states.gauges():
        visitor = Visitor(AsyncMock(), Right.WATCH, subject, inspector)
        await visitor._take(
            json.dumps({"type": "select", "kind": gauge.kind, "name": gauge.name, "mode": "normal"})
        )
        await visitor._inspect()
        subject.states.why(gauge)


def replay(path):
    playback = Playback(path)
    end = playback.duration
    assert all(each.isprintable() for each in listing(playback, 0, end))
    write_vcd(io.StringIO(), playback, 0, end)
    write_scenario(io.StringIO(), playback, "layout.yaml", 0, end)
    subject = Recorded(playback)
    picture, inspector = Picture(subject), Inspector(subject)
    subject.listeners.append(picture.follow)
    for position in (3000, 8000, end):
        subject.seek(position)
        picture.changes()
        asyncio.run(_select_all(subject, inspector))
    playback.check_up_to(end)


def recording(path, data, chance):
    path.write_bytes(changed(chance, data))
    try:
        replay(path)
    except BadInput as bad:
        return ["refused" if str(path) in str(bad) else f"refused without its file: {bad}"]
    return ["taken"]


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    asyncio.run(record(folder := tmp_path_factory.mktemp("sound"), *STORY, layout="first-signal"))
    return segments(folder)[0].read_bytes()


def test_recordings(fuzz, sound, tmp_path):
    fuzz(partial(recording, tmp_path / "fuzzed.seinrec", sound), 12)


def renamed(sound, path, kind, old):
    """As from a release that had no such relay or state."""
    parts = Parts(sound)
    for row in (each for each in parts.rows if each[0] == kind and old in each):
        row[row.index(old)] = "other"
    path.write_bytes(parts.joined())
    return path


@pytest.mark.parametrize("relay", ["TER", "POTER"])
def test_relays_that_the_panel_needs_are_missed_before_it_opens(sound, tmp_path, relay):
    playback = Playback(renamed(sound, tmp_path / "old.seinrec", "relay", relay))
    with pytest.raises(
        BadInput, match=rf"old.seinrec:1: its relays do not fit this release's panel .*{relay}"
    ):
        Recorded(playback)


@pytest.mark.parametrize(
    ("kind", "old", "cause"), [("relay", "GHR", "no relay GHR"), ("state", "signal", "no signal 2")]
)
async def test_a_selection_that_a_recording_cannot_explain_is_refused(sound, tmp_path, kind, old, cause):
    subject, socket = Recorded(Playback(renamed(sound, tmp_path / "old.seinrec", kind, old))), AsyncMock()
    visitor = Visitor(socket, Right.WATCH, subject, Inspector(subject))
    await visitor._answer('{"type": "select", "kind": "signal", "name": "2"}')
    assert [await visitor._inspect(), await visitor._inspect()] == [{}, {}]
    [sent] = socket.send_json.call_args_list
    assert cause in sent.args[0]["text"]


def test_years_of_silence_are_not_rehearsed(sound, tmp_path):
    parts = Parts(sound)
    parts.batches[-1].start += 2**40
    parts.batches[-1].end += 2**40
    (path := tmp_path / "long.seinrec").write_bytes(parts.joined())
    with pytest.raises(BadInput, match="a week at most; choose a part with --from and --to"):
        replay(path)
