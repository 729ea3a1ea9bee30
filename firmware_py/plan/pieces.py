"""Finds a section that lies in pieces which do not touch, as a copied line leaves it."""

from collections.abc import Mapping

from firmware_py.files.problems import Report
from firmware_py.plan.model import Rail
from firmware_py.plan.tracks import Entry


def warn_of_pieces(runs: Mapping[Entry, list[Rail]], report: Report) -> None:
    """`runs` has the rails east of each entry."""
    crossed = {run[0]: runs[at.twin][0] for at, run in runs.items() if at.kind == "diamond" and at.twin}
    firsts: dict[str, Entry] = {}
    seen: set[Rail] = set()
    for entry, run in runs.items():
        if entry.kind != "section" or run[0] in seen:
            continue
        seen |= _piece(run[0], crossed)
        if (first := firsts.setdefault(entry.name.casefold(), entry)) is not entry:
            cause = f"{entry} is also on line {first.place.line}, and the two pieces do not touch"
            report.warn(entry.place, f"{cause}; rename one, unless one detector watches both")


def _piece(start: Rail, crossed: Mapping[Rail, Rail]) -> set[Rail]:
    piece, waiting = {start}, [start]
    while waiting:
        rail = waiting.pop()
        for touched in (rail.reversed, crossed.get(rail, rail), *(link.to for link in rail.onward)):
            if touched not in piece and touched.section in (start.section, None):
                piece.add(touched)
                waiting.append(touched)
    return piece
