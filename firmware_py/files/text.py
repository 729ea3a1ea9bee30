"""The one place where a user's file becomes text."""

import codecs
import re
import unicodedata
from pathlib import Path

from firmware_py.files.problems import BadInput, Place

MAX_BYTES = 8_000_000
MAX_LINES = 100_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# An accent in UTF-8, or a whole word in another script. Windows-1252 would read either as nonsense.
_NOT_WESTERN = re.compile(rb"[\xc2\xc3][\x80-\xbf]|[\x80-\x9f\xa1-\xff]{4}")
_LINE_ENDS = ("\r\n", "\r", "\x85", "\u2028", "\u2029")
_SPACES = "\u00a0\u2002\u2003\u2007\u2008\u2009\u200a\u202f\u3000"
# What comes along unseen when text is pasted or files are joined.
_INVISIBLE = "\u00ad\u200b\u2060\ufeff"
_PLAIN = {**dict.fromkeys(_LINE_ENDS, "\n"), **dict.fromkeys(_SPACES, " "), **dict.fromkeys(_INVISIBLE, "")}
_CONTROL_CHARACTER = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ufffe\uffff]")


def read_text(path: Path) -> str:
    """Decode as editors save, with plain line ends and plain spaces."""
    start = Place(str(path), 1)
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise BadInput.at(start, f"cannot read this file: {error.strerror}") from None
    if len(data) > MAX_BYTES:
        raise BadInput.at(start, f"this file is larger than {MAX_BYTES // 1_000_000} MB")
    text = _decode(data, start)
    for typed, plain in _PLAIN.items():
        text = text.replace(typed, plain)
    if text.count("\n") > MAX_LINES:
        raise BadInput.at(start, f"this file has more than {MAX_LINES:,} lines")
    if found := _CONTROL_CHARACTER.search(text):
        place = Place(str(path), text.count("\n", 0, found.start()) + 1)
        raise BadInput.at(place, f"control character U+{ord(found[0]):04X}; save the file as UTF-8 text")
    return unicodedata.normalize("NFC", text)


def _decode(data: bytes, start: Place) -> str:
    marked = [encoding for mark, encoding in _MARKS if data.startswith(mark)]
    # UTF-16 without its mark shows in the zero beside a first letter.
    if not marked and len(data) > 1 and data[:2].count(0) == 1:
        marked = ["utf-16-le" if data[0] else "utf-16-be"]
    for encoding in marked[:1] or ["utf-8", "cp1252"]:
        if encoding == "cp1252" and (found := _NOT_WESTERN.search(data)):
            place = Place(start.file, data.count(b"\n", 0, found.start()) + 1)
            raise BadInput.at(place, "this file is neither all UTF-8 nor all Windows-1252; save it as UTF-8")
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    raise BadInput.at(start, "this is not a text file; save it as UTF-8")
