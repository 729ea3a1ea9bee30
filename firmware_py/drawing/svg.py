"""Writes a sheet as one self-contained SVG document."""

from xml.etree.ElementTree import Element, SubElement, tostring

from firmware_py.drawing.circuit import Part, Symbol
from firmware_py.drawing.figure import Figure, Label, Line, Placed, Sheet, anchor
from firmware_py.drawing.lettering import SIZES, fit_for_xml
from firmware_py.drawing.symbols import PICKED_UP, SHAPES, Shape

_CONTACTS = {Symbol.FRONT, Symbol.BACK, Symbol.STICK_FRONT, Symbol.STICK_BACK}
# Everything is drawn in currentColor, so that one `color` on a contact recolours its symbol and its name.
STYLE = """
.circuits { color: #1b2430; fill: currentColor; font-family: "DejaVu Sans Mono", Menlo, Consolas, monospace }
.circuits text { fill: currentColor }
.circuits .title, .circuits .chapter, .circuits .name { font-weight: bold }
.circuits .note { color: #5d6673 }
.circuits .link { color: #17549c }
.circuits .paper { fill: #fffefb }
.circuits .shade { fill: #e9edf2 }
.circuits .wire { fill: none; stroke: currentColor; stroke-width: 1.4 }
.circuits .upright { stroke-linecap: square }
.circuits .rule { stroke: #d3d8df }
.circuits a:hover, .circuits :target > .name { color: #c2410c }
""" + "".join(f".circuits .{style.value} {{ font-size: {size}px }}\n" for style, size in SIZES.items())
_PEN = {"fill": "none", "stroke": "currentColor", "stroke-width": "1.4"}


def to_svg(sheet: Sheet, *, is_live: bool = False) -> bytes:
    """A live one is for a page that has STYLE already, and moves the contacts."""
    width, height = sheet.width, sum(figure.height for figure in sheet.figures)
    size = {"width": str(width), "height": str(height)}
    root = Element("svg", {"xmlns": "http://www.w3.org/2000/svg", "class": "circuits", **size})
    root.set("viewBox", f"0 0 {width} {height}")
    SubElement(root, "title").text = sheet.title
    if not is_live:
        SubElement(root, "style").text = STYLE
    used = {placed.part.symbol for figure in sheet.figures for placed in figure.parts}
    shapes = {symbol.value: shape for symbol, shape in SHAPES.items() if symbol in used}
    _define(root, shapes | {f"{symbol.value}-up": shape for symbol, shape in PICKED_UP.items() if is_live})
    SubElement(root, "rect", {"class": "paper", **size})
    anchors = {figure.anchor for figure in sheet.figures if figure.anchor}
    top = 0
    for figure in sheet.figures:
        _figure(SubElement(root, "g", transform=f"translate(0 {top})"), figure, width, anchors)
        top += figure.height
    for child in root:
        child.tail = "\n"
    text = fit_for_xml(tostring(root, encoding="unicode"))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'.encode()


def _define(root: Element, shapes: dict[str, Shape]) -> None:
    definitions = SubElement(root, "defs")
    for name, shape in shapes.items():
        group = SubElement(definitions, "g", id=f"symbol-{name}")
        if shape.tint:
            tint = {"fill": "currentColor", "fill-opacity": "0.1", "stroke-width": "0.5"}
            SubElement(group, "path", _PEN | tint, d=shape.tint)
        SubElement(group, "path", _PEN | {"stroke-linejoin": "round"}, d=shape.stroke)
        if shape.solid:
            SubElement(group, "path", d=shape.solid, fill="currentColor")


def _figure(group: Element, figure: Figure, width: int, anchors: set[str]) -> None:
    if figure.anchor:
        group.set("id", figure.anchor)
    if figure.circuit:
        group.set("data-circuit", figure.circuit.name)
    if figure.is_shaded:
        SubElement(group, "rect", {"class": "shade"}, width=str(width), height=str(figure.height))
    SubElement(group, "path", {"class": "rule"}, d=f"M0 {figure.height - 0.5}H{width}")
    for label in figure.labels:
        _label(group, label)
    _wires(group, figure.wires)
    for x, y in figure.junctions:
        SubElement(group, "circle", cx=str(x), cy=str(y), r="3")
    for placed in figure.parts:
        _part(group, placed, anchors)


def _wires(group: Element, wires: list[Line]) -> None:
    if level := "".join(f"M{x1} {y1}H{x2}" for (x1, y1), (x2, y2) in wires if y1 == y2):
        SubElement(group, "path", {"class": "wire", "d": level})
    # Only these get caps, which fill the corners. Between level wires and symbols caps would show as bumps.
    if upright := "".join(f"M{x1} {y1}V{y2}" for (x1, y1), (_, y2) in wires if y1 != y2):
        SubElement(group, "path", {"class": "wire upright", "d": upright})


def _part(parent: Element, placed: Placed, anchors: set[str]) -> None:
    part = placed.part
    if part.relay and part.symbol in _CONTACTS and (target := anchor("relay", part.relay)) in anchors:
        group = SubElement(parent, "a", _data(part), href=f"#{target}")
    else:
        group = SubElement(parent, "g", _data(part))
    SubElement(group, "use", href=f"#symbol-{part.symbol.value}", x=str(placed.x), y=str(placed.y))
    for label in placed.labels:
        _label(group, label)


def _data(part: Part) -> dict[str, str]:
    data = {"data-symbol": part.symbol.value, "data-relay": part.relay, "data-terminal": part.terminal}
    return {key: value for key, value in data.items() if value}


def _label(parent: Element, label: Label) -> None:
    if label.link:
        parent = SubElement(parent, "a", {"class": "link"}, href=f"#{label.link}")
    text = SubElement(parent, "text", {"class": label.style.value}, x=str(label.x), y=str(label.y))
    if label.align != "start":
        text.set("text-anchor", label.align)
    text.text = label.text
