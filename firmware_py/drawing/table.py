"""The locking table as text, JSON and CSV. Each comes in pieces, since routes can be very many."""

import csv
import io
import json
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from firmware_py.drawing.lettering import cells
from firmware_py.plan.manual import ManualBlock, ManualLine
from firmware_py.plan.model import Leg, Section, Signal
from firmware_py.plan.routes import Route


class _LeverRoute(NamedTuple):
    entrance: Signal
    exit: ManualLine
    station_sections: list[Section]
    legs: list[Leg]


Table = Iterable[tuple[Route | _LeverRoute, bool]]

# Columns can be aligned only over rows that are known, so text comes a page at a time.
_PAGE = 1000


def of_levers(manual: ManualBlock) -> Table:
    """Each is the only way between its ends, and so the preferred one."""
    for lever in manual.levers.values():
        yield _LeverRoute(lever.signal, lever.destination, lever.sections, lever.legs), True


def as_text(table: Table) -> Iterator[str]:
    heading = ["from", "to", "preferred", "sections", "points"]
    rows = (
        [
            route.entrance.name,
            route.exit.name,
            "yes" if is_preferred else "no",
            " ".join(section.name for section in route.station_sections) or "-",
            _points(route) or "-",
        ]
        for route, is_preferred in table
    )
    lines = chain([heading], rows)
    widths = [0] * len(heading)
    while page := list(islice(lines, _PAGE)):
        widths = [max(width, *(cells(row[column]) for row in page)) for column, width in enumerate(widths)]
        for row in page:
            padded = (text + " " * (width - cells(text)) for text, width in zip(row, widths, strict=True))
            yield "  ".join(padded).rstrip() + "\n"


def as_json(table: Table) -> Iterator[str]:
    separator = "["
    for route, is_preferred in table:
        row = {
            "from": route.entrance.name,
            "to": route.exit.name,
            "sections": [section.name for section in route.station_sections],
            "points": {leg.end.name: leg.position for leg in route.legs},
            "preferred": is_preferred,
        }
        yield f"{separator}\n  {json.dumps(row)}"
        separator = ","
    yield "[]\n" if separator == "[" else "\n]\n"


def as_csv(table: Table) -> Iterator[str]:
    yield csv_record("from", "to", "sections", "points", "preferred")
    for route, is_preferred in table:
        sections = ", ".join(section.name for section in route.station_sections)
        preferred = "yes" if is_preferred else "no"
        yield csv_record(route.entrance.name, route.exit.name, sections, _points(route), preferred)


def _points(route: Route | _LeverRoute) -> str:
    return ", ".join(f"{leg.end.name} {leg.position}" for leg in route.legs)


def csv_record(*fields: str) -> str:
    # A spreadsheet would run these as formulas, even in quotes.
    plain = (f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text for text in fields)
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(plain)
    return line.getvalue()
