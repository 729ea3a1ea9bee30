"""The track diagram as a document of its own: dark on white, and without any state.

The paint is in attributes, since drawing programs do not know the CSS that the panel uses.
"""

from xml.etree.ElementTree import Element, SubElement, tostring

from firmware_py.panel.schematic.pen import Pen, number
from firmware_py.panel.schematic.placing import place
from firmware_py.panel.schematic.sheet import write_sheet
from firmware_py.panel.schematic.sizes import name_width
from firmware_py.plan.model import Plan

_PAPER, _INK, _QUIET, _ROAD = "#ffffff", "#1b2430", "#5d6673", "#e3e7ec"
_NS, _DB, _AREA = "#17549c", "#9b30c0", "#2f9e5b"
_FONT = '"DejaVu Sans Mono", Menlo, Consolas, "Liberation Mono", monospace'
_TITLE_AT = (16, 20)

Paint = dict[str, str]
_SOLID = {"fill": _INK}


def _line(colour: str, width: float = 1.5, **more: str) -> Paint:
    stroke = {f"stroke-{key}": value for key, value in more.items()}
    return {"stroke": colour, "stroke-width": number(width), **stroke}


def _text(colour: str, size: int = 13, weight: str = "normal") -> Paint:
    return {"fill": colour, "font-size": str(size), "font-weight": weight}


# By a shape's classes, or by one of its group's and then those.
_PAINTS: dict[str, Paint] = {
    "rail": _line(_INK, 3),
    "undetected": _line(_QUIET),
    "joint-gap": _line(_PAPER, 10),
    "name": _text(_INK),
    "section name": _text(_QUIET, 11),
    "signal name": _text(_INK, weight="bold"),
    "boundary name": _text(_NS, 12),
    "border": _line(_NS, dasharray="9 3 2 3"),
    "road": {"fill": _ROAD},
    "boom up": _line(_INK, 3),
    "pad": _line(_QUIET) | {"fill": _PAPER},
    "wire": _line(_QUIET, 16, opacity="0.3", dasharray="3 5"),
    "wire fixed ns": _line(_NS, 16, opacity="0.2"),
    "wire fixed db": _line(_DB, 16, opacity="0.2", dasharray="12 6"),
    "extent": _line(_AREA, 28, opacity="0.15"),
    **dict.fromkeys(("mast", "head", "nose", "block", "arrow"), _line(_INK)),
    **dict.fromkeys(("controlled nose", "hinge", "shoe on"), _SOLID),
    **dict.fromkeys(("joint", "bridge"), _line(_QUIET)),
    **dict.fromkeys(
        ("kerb", "plate", "socket", "button", "departure", "arrow east", "arrow west"), _line(_QUIET, 1)
    ),
}


def print_plan(plan: Plan) -> bytes:
    sheet = write_sheet(plan, place(plan))
    _paint(sheet)
    _, _, across, down = map(float, sheet.attrib["viewBox"].split())
    width, height = max(across, name_width(plan.name) + 2 * _TITLE_AT[0]), down + _TITLE_AT[1]
    size = {"width": number(width), "height": number(height)}
    root = Element("svg", xmlns=sheet.attrib["xmlns"], viewBox=" ".join(["0 0", *size.values()]))
    root.attrib |= size | {"fill": "none", "stroke-linejoin": "round", "font-family": _FONT}
    title = SubElement(root, "title")
    SubElement(root, "rect", size, fill=_PAPER)
    Pen(root).text("title", _TITLE_AT, plan.name, way=1)
    root[-1].attrib |= _text(_INK, weight="bold")
    title.text = root[-1].text
    SubElement(root, "g", transform=f"translate(0 {_TITLE_AT[1]})").extend(sheet)
    document: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return document + b"\n"


def _paint(group: Element) -> None:
    """Drops every shape that has no paint, since those show a state or take a click."""
    owners = group.get("class", "").split()
    for shape in group:
        style = shape.get("class", "")
        if shape.tag == "g":
            _paint(shape)
        else:
            keys = [*(f"{owner} {style}" for owner in owners), style]
            shape.attrib |= next((_PAINTS[key] for key in keys if key in _PAINTS), {})
    group[:] = [shape for shape in group if len(shape) or {"fill", "stroke"} & shape.attrib.keys()]
