"""The pages of the manual, with their examples and headings."""

import re
import textwrap
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
PAGES = {path.stem: path for path in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))}
_FENCED = re.compile(r"^ *```(\w*)\n(.*?)^ *```$", re.DOTALL | re.MULTILINE)


class Block(NamedTuple):
    page: str
    line: int
    language: str
    text: str
    lead: str
    """The paragraph before it."""


def page(name):
    return PAGES[name].read_text(encoding="utf-8")


def blocks(name):
    text = page(name)
    for found in _FENCED.finditer(text):
        before = text[: found.start()]
        lead = " ".join(before.rstrip().rpartition("\n\n")[2].split())
        yield Block(name, before.count("\n") + 1, found[1], textwrap.dedent(found[2]), lead)


def prose(path):
    return _FENCED.sub("", path.read_text(encoding="utf-8"))


def anchors(path):
    """As GitHub makes them of the headings."""
    headings = re.findall(r"(?m)^#+ (.*)", prose(path))
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def chapter(name, heading):
    return page(name).partition(f"\n## {heading}\n")[2].partition("\n## ")[0]


def column(text, heading):
    """The cells under this heading, of every table that has it."""
    for table in re.findall(r"(?m)(?:^\|.*\n)+", text):
        headings, _, *rows = (
            [cell.strip() for cell in re.split(r"(?<!\\)\|", row)] for row in table.splitlines()
        )
        if heading in headings:
            yield from (row[headings.index(heading)] for row in rows)


def code_in(*texts):
    return {word for text in texts for word in re.findall(r"`([^`]+)`", text)}
