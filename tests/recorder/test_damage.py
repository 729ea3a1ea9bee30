import asyncio
import hashlib
import json
import os
import zlib
from itertools import pairwise

import pytest

from firmware_py.files.problems import BadInput
from firmware_py.recorder.frames import MAGIC, SIGNATURE, Batch, Kind, Stamp, entries_of, frame, frames
from firmware_py.recorder.playback import Playback
from firmware_py.recorder.segments import Segment
from tests.recorder.bench import record, replayed_scans, segments

FIRST_BATCH = 4


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sound")
    bench = asyncio.run(record(folder, "release", "wait 9", "route 2 East", "wait 8", layout="first-signal"))
    return segments(folder)[0].read_bytes(), bench.scans


def saved(tmp_path, data, name="00000001.seinrec"):
    (tmp_path / name).write_bytes(data)
    return tmp_path / name


def test_every_truncation_opens_up_to_the_cut(sound, tmp_path, monkeypatch):
    data, scans = sound
    batches = list(frames(data))[FIRST_BATCH:]
    ends = [offset for _, _, offset in batches[1:]] + [len(data)]
    # Rebuilding one description thousands of times would show nothing more.
    described, rebuild = {}, Segment.described

    def described_once(segment):
        key = segment.data[: segment.first_batch]
        return described.get(key) or described.setdefault(key, rebuild(segment))

    monkeypatch.setattr(Segment, "described", described_once)
    path = saved(tmp_path, data, "cut.seinrec")
    for length in reversed(range(len(data) + 1)):
        os.truncate(path, length)
        kept = [
            Stamp.of(payload) for (_, payload, _), end in zip(batches, ends, strict=True) if end <= length
        ]
        if not kept:
            with pytest.raises(BadInput, match="cut before its first full state"):
                Playback(path)
            continue
        playback = Playback(path)
        assert replayed_scans(playback) == [each for each in scans if kept[1:] and each[0] <= kept[-1].end]
        assert all(playback.checked.values())
        assert playback.problems == []


def test_zeros_after_a_power_loss_are_a_cut_and_the_next_run_follows(sound, tmp_path, seinhuis_replay):
    data, _ = sound
    saved(tmp_path, data[:-30] + bytes(4000))
    saved(tmp_path, b"", "00000002.seinrec")
    asyncio.run(record(tmp_path, "wait 1", layout="first-signal"))
    status, printed = seinhuis_replay(tmp_path)
    assert status == 0
    assert printed.index("route 2") < printed.index("breaks off") < printed.rindex("controller starts")


def test_a_changed_byte_is_reported_and_what_is_before_it_plays(sound, tmp_path, seinhuis_replay):
    data, _ = sound
    offsets = [offset for _, _, offset in frames(data)]
    for number, (start, end) in enumerate(pairwise(offsets)):
        for place in (start + 2, end - 9):
            status, printed = seinhuis_replay(
                saved(tmp_path, data[:place] + bytes([data[place] ^ 16]) + data[place + 1 :])
            )
            assert (status, f"damaged at byte {start}" in printed) == (2, True)
            assert ("the controller starts" in printed) == (number > FIRST_BATCH)


def test_foreign_files_and_newer_formats_are_named(sound, tmp_path, seinhuis_replay):
    assert "there is no recording" in seinhuis_replay(tmp_path)[1]
    assert "cannot read this file" in seinhuis_replay(tmp_path / "absent")[1]
    saved(tmp_path, sound[0])
    foreign = saved(tmp_path, b"format: 1\n", "00000002.seinrec")
    newer = saved(tmp_path, MAGIC + b"\2\0anything", "00000003.seinrec")
    assert seinhuis_replay(foreign) == (2, f"{foreign}:1: this is not a recording")
    assert "has format 2, and this release reads format 1; it needs a newer" in seinhuis_replay(newer)[1]
    status, printed = seinhuis_replay(tmp_path)
    assert status == 2
    assert all(words in printed for words in ("signal 2 green", str(foreign), str(newer)))


@pytest.mark.parametrize(
    "coil",
    [
        [["up", "0]; print(1); r[0"], 0, 0],
        [["up", -1], 0, 0],
        [["up", 10**6], 0, 0],
        [["up", True], 0, 0],
        [["up", 60], 0, 0],
        [["sideways", 0], 0, 0],
        [["up", 0], "1", 0],
        [["up", 0], 0, 10**30],
        [json.loads('["series",' * 200 + '["up",0]' + "]" * 200), 0, 0],
        None,
    ],
)
def test_a_program_that_is_not_valid_is_refused(sound, tmp_path, coil):
    parts = [[kind, payload] for kind, payload, _ in frames(sound[0])]
    program = json.loads(zlib.decompress(parts[2][1]))
    program["coils"][0] = coil
    plain = json.dumps(program).encode()
    digest = hashlib.sha256(plain + zlib.decompress(parts[3][1])).hexdigest()
    parts[0][1] = json.dumps(json.loads(parts[0][1]) | {"netlist": digest}).encode()
    parts[2][1] = zlib.compress(plain)
    with pytest.raises(BadInput, match=r"this segment is not valid: (?!its netlist)"):
        Playback(saved(tmp_path, SIGNATURE + b"".join(frame(*part) for part in parts)))


def with_entry(data, entry):
    """One more entry at the end of the last batch."""
    *_, (kind, payload, offset) = frames(data)
    assert kind == Kind.BATCH
    stamp = Stamp.of(payload)._asdict()
    return data[:offset] + Batch(**stamp, entries=[*entries_of(payload), entry]).framed()


@pytest.mark.parametrize(
    "entry",
    [
        *(-1, 10**9, 1.5, None, {}, [], "scan", ["scan", 0, [999]], ["scan", 0, 7], ["trip", 0, 7]),
        *(["dance", 0], ["desk", 0, [["key", "9", "normal"]]], ["desk", 0, [["route", "2", {}, "x", 0, 0]]]),
    ],
)
def test_an_entry_that_is_not_valid_is_bad_input(sound, tmp_path, seinhuis_replay, entry):
    status, printed = seinhuis_replay(saved(tmp_path, with_entry(sound[0], entry)))
    assert (status, "this segment is not valid" in printed) == (2, True)


def test_an_address_without_a_port_is_refused(sound, tmp_path, seinhuis_replay):
    status, printed = seinhuis_replay(saved(tmp_path, sound[0]), "--host", "localhost")
    assert (status, "--host: this needs --port as well" in printed) == (2, True)


def test_recorded_text_cannot_work_the_terminal(sound, tmp_path, seinhuis_replay):
    status, printed = seinhuis_replay(saved(tmp_path, with_entry(sound[0], ["trip", 0, "a\x1b[2J\nb"])))
    assert (status, "tripped: a [2J b" in printed) == (0, True)
