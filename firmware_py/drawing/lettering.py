"""Text and its size. All lettering is monospaced, so that it can be measured without a font."""

import math
import re
import unicodedata
from enum import Enum

# The usual monospaced faces advance by 0.55 to 0.603 of their size.
ADVANCE = 0.61
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class Style(Enum):
    TITLE = "title"
    CHAPTER = "chapter"
    NAME = "name"
    PROSE = "prose"
    LABEL = "label"
    NOTE = "note"


SIZES = {Style.TITLE: 26, Style.CHAPTER: 18, Style.NAME: 14, Style.PROSE: 12, Style.LABEL: 11, Style.NOTE: 11}


def fit_for_xml(text: str) -> str:
    """A name may hold characters that XML has no way to write."""
    return _NOT_XML.sub("\ufffd", text)


def cells(text: str) -> int:
    """How many places the text takes in a monospaced line."""
    if text.isascii():
        return len(text)
    spacing = (letter for letter in text if not unicodedata.combining(letter))
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in spacing)


def measure(text: str, style: Style) -> int:
    return math.ceil(cells(text) * SIZES[style] * ADVANCE)


def wrap(text: str, style: Style, width: int) -> list[str]:
    """Break at spaces, and within a word only if it is longer than a line."""
    room = int(width / (SIZES[style] * ADVANCE))
    lines: list[str] = []
    for word in text.split():
        if lines and cells(f"{lines[-1]} {word}") <= room:
            lines[-1] += f" {word}"
        elif cells(word) <= room:
            lines.append(word)
        else:
            lines.append("")
            for letter in word:
                if cells(lines[-1] + letter) > room:
                    lines.append("")
                lines[-1] += letter
    return lines
