"""A file of any kind means the same however it is saved or typed."""

import io
import re
import unicodedata

import pytest

from firmware_py.cli import main
from tests.files.samples import SAMPLES

# Paths, a command for the system, and names where they are first given.
AS_TYPED = r"/dev/\w+|systemctl.*|my café.yaml|localhost|Café|café|Één|West\b|East|rig\b|pi\b|relays|leds|dcc"

SAVED = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "two marks": lambda text: "\ufeff\ufeff" + text,
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 big-endian": lambda text: f"\ufeff{text}".encode("utf-16-be"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-le"),
    "utf-16 big-endian unmarked": lambda text: text.encode("utf-16-be"),
    "windows-1252": lambda text: text.replace("\n", "\r\n").replace(" ", "\u00a0").encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "line separators": lambda text: text.replace("\n", "\u2028"),
    "no last line end": str.rstrip,
    "trailing spaces and tabs": lambda text: text.replace("\n", " \t \n"),
    "comments after tabs": lambda text: text.replace("\n", "\t# één\n\t# twee\n"),
    "blank lines": lambda text: "\n" + text.replace("\n", "\n\n \t\n"),
    "non-breaking spaces": lambda text: text.replace(" ", "\u00a0"),
    "thin spaces": lambda text: text.replace(" ", "\u2009"),
    "zero-width spaces": lambda text: text.replace("2", "2\u200b"),
    "all indented": lambda text: re.sub("(?m)^", "  ", text),
    "loose accents": lambda text: unicodedata.normalize("NFD", text),
    "capitals": lambda text: re.sub(f"({AS_TYPED})|.", lambda found: found[1] or found[0].upper(), text),
}


@pytest.mark.parametrize("way", SAVED)
@pytest.mark.parametrize("kind", SAMPLES)
def test_it_means_the_same_however_it_is_saved(tmp_path, kind, way):
    sample = SAMPLES[kind]
    saved = SAVED[way](sample.text)
    assert saved != sample.text
    assert sample.meaning(tmp_path, saved) == sample.meant


@pytest.mark.parametrize(
    ("kind", "old", "spellings"),
    [
        ("layout", "1200", ["1200 m", "1200M", "1.2 km", "1.200 km", "1,2 km", "'1,2 km'", "1200,0"]),
        ("layout", "length: 100", ["length: 0,1 km", "length:\t100"]),
        ("layout", "speed: 40", ["speed: 40 km/h", "speed: 40,0 KM/H"]),
        ("layout", "1.5", ["1,5", "1,5 s", "1500 ms", "0.025 min"]),
        ("layout", "true", ["yes", "On"]),
        ("layout", "[A2T]", ["a2t", "[A2T,]"]),
        ("layout", "- point", ["\u2013 point"]),
        ("wiring", "0.06", ["60 ms", "0,06", "0,06 S"]),
        ("wiring", "0.12", ["120 ms", "0,12 s"]),
        ("wiring", "0.05", ["50 ms", "0,05"]),
        ("wiring", "60.5", ["60,5", "60.5 %"]),
        ("wiring", "café.O1", ["CAFÉ.o1"]),
        ("rig", "0.06", ["60 ms", "0,06"]),
        ("rig", "café.O1", ["CAFÉ.o1"]),
        ("scenario", "4.5", ["4,5", "4,5 s", "4500ms"]),
        ("scenario", "wait 1.5", ["wait\t1,5 s", "wait 0.025 min"]),
        ("scenario", "40 120", ["40 m 120 km/h", "40m 120km/h", "0,04 km 120"]),
        ("scenario", "2 Café", ["2 CAFÉ", '2 "café"']),
        ("scenario", "my café.yaml", ['"my café.yaml"', "..\\my trains\\my café.yaml"]),
    ],
)
def test_it_means_the_same_however_a_value_is_written(tmp_path, kind, old, spellings):
    sample = SAMPLES[kind]
    for new in spellings:
        assert sample.meaning(tmp_path, sample.changed(old, new)) == sample.meant, new


@pytest.mark.parametrize("name", ["02", "7.10", "NO", "null", "a:b", "Where?", "Köln Hbf", "14,3"])
def test_a_name_stays_as_typed(tmp_path, name):
    sample = SAMPLES["layout"]
    *_, exits, _ = sample.meaning(tmp_path, sample.changed("exit: West", f"{{exit: {name}}}"))
    assert name in exits


def test_a_name_with_an_accent_is_printed_in_a_locale_without_it(write, monkeypatch):
    monkeypatch.setattr("sys.stdout", screen := io.TextIOWrapper(io.BytesIO(), "ascii", write_through=True))
    with pytest.raises(SystemExit, match="0"):
        main(["routes", str(write(SAMPLES["layout"].text))])
    assert rb"Caf\xe9" in screen.buffer.getvalue()
