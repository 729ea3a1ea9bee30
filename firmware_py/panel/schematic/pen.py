"""Writes SVG shapes around an origin."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from xml.etree.ElementTree import Element, SubElement

from firmware_py.drawing.lettering import fit_for_xml
from firmware_py.panel.schematic.sizes import Point

# From the middle of a capital or digit down to its base.
_BASELINE = 4.5


def number(value: float) -> str:
    return f"{value:.1f}".removesuffix(".0")


@dataclass(frozen=True)
class Pen:
    """Mirrors shapes by `across` and `down`, but never text."""

    parent: Element
    x: float = 0
    y: float = 0
    across: int = 1
    down: int = 1

    def at(self, x: float, y: float, across: int = 1, down: int = 1) -> "Pen":
        return Pen(self.parent, *self._place(x, y), across, down)

    def element(self, kind: str, name: str, style: str = "") -> "Pen":
        attributes = {"data-kind": kind, "data-name": fit_for_xml(name)}
        return replace(self, parent=SubElement(self.parent, "g", attributes | {"class": style or kind}))

    def group(self, style: str) -> "Pen":
        return replace(self, parent=SubElement(self.parent, "g", {"class": style}))

    def path(self, style: str, *traces: Iterable[Point], closed: bool = False) -> Element:
        lines = ("L".join(" ".join(map(number, self._place(*at))) for at in trace) for trace in traces)
        data = "".join(f"M{line}{'Z' * closed}" for line in lines)
        return SubElement(self.parent, "path", {"class": style, "d": data})

    def box(self, style: str, corner: Point, opposite: Point, radius: float = 0) -> None:
        (west, east), (top, bottom) = map(
            sorted, zip(self._place(*corner), self._place(*opposite), strict=True)
        )
        self._shape("rect", style, x=west, y=top, width=east - west, height=bottom - top, rx=radius)

    def circle(self, style: str, centre: Point, radius: float) -> None:
        x, y = self._place(*centre)
        self._shape("circle", style, cx=x, cy=y, r=radius)

    def text(self, style: str, at: Point, text: str = "", way: int = 0) -> None:
        """Centred on `at`, or running from there to the west (-1) or east (1)."""
        x, y = self._place(*at)
        element = self._shape("text", style, x=x, y=y + _BASELINE)
        element.set("text-anchor", ("middle", "start", "end")[way * self.across])
        element.text = fit_for_xml(text)

    def _place(self, x: float, y: float) -> Point:
        return self.x + self.across * x, self.y + self.down * y

    def _shape(self, tag: str, style: str, **measures: float) -> Element:
        attributes = {key: number(value) for key, value in measures.items()}
        return SubElement(self.parent, tag, {"class": style} | attributes)
