"""YAML as a tree in which every value is text, exactly as typed, and knows its line."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from firmware_py.files.problems import BadInput, Place, Report
from firmware_py.files.syntax import syntax_problem
from firmware_py.files.text import read_text
from firmware_py.files.values import UNITS

MAX_DEPTH = 20
MAX_VALUES = 250_000
MAX_VALUE_LENGTH = 1000
# libyaml. Only a PyYAML that was built from source can lack it.
_PARSER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_BLANKS_THAT_INDENT_NOTHING = re.compile(r"^[ \t]+(?=#|$)", re.MULTILINE)
_TYPESET_DASH = re.compile(r"^( *)[\u2013\u2014](?= )", re.MULTILINE)
_DECIMALS = re.compile(rf",\d+(?: *(?:{'|'.join(UNITS)}))?(?= *[,}}])", re.IGNORECASE)


@dataclass(slots=True)
class Node:
    """The place of a mapping's value is that of its key."""

    value: "str | list[Node] | dict[str, Node]"
    place: Place

    def plain(self) -> Any:
        if isinstance(self.value, dict):
            return {key: node.plain() for key, node in self.value.items()}
        if isinstance(self.value, list):
            return [node.plain() for node in self.value]
        return self.value

    def get(self, key: str | int) -> "Node | None":
        """A list's item, or a mapping's value by its key in any letter case."""
        if isinstance(self.value, dict):
            wanted = str(key).casefold()
            return next((node for name, node in self.value.items() if name.casefold() == wanted), None)
        if isinstance(self.value, list) and isinstance(key, int) and key < len(self.value):
            return self.value[key]
        return None

    def place_of(self, *path: str | int) -> Place:
        """The place of the deepest value on this path that exists."""
        node = self
        for key in path:
            node = node.get(key) or node
        return node.place

    def named(self, key: str, report: Report) -> "dict[str, Node]":
        """The mapping from names to values under `key`. It may be absent or left empty."""
        node = self.get(key)
        if node is None or node.value == "":
            return {}
        if not isinstance(node.value, dict):
            report.error(node.place, f"{key}: expected lines of the form NAME: ...")
            return {}
        return node.value


def read_document(path: Path, report: Report) -> Node:
    """Read a file whose top is a mapping. Keys given twice go to the report; broken YAML raises."""
    text = _TYPESET_DASH.sub(r"\1-", _BLANKS_THAT_INDENT_NOTHING.sub("", read_text(path)))
    try:
        root = _TreeBuilder(str(path), text, report).document()
    except yaml.MarkedYAMLError as error:
        raise BadInput([*report.problems, syntax_problem(str(path), text, error)]) from None
    except BadInput as fatal:
        raise BadInput(dict.fromkeys([*report.problems, *fatal.problems])) from None
    if not isinstance(root.value, dict):
        raise BadInput.at(root.place, "expected lines of the form key: value, starting with format: 1")
    return root


class _TreeBuilder:
    def __init__(self, file: str, text: str, report: Report) -> None:
        self._file = file
        self._lines = text.split("\n")
        self._events: Any = _PARSER(text)
        self._report = report
        self._last_place = Place(file, 1)
        self._values = 0
        self._anchors: dict[str, tuple[Node, int]] = {}
        """Each with its number of values."""

    def document(self) -> Node:
        root = None
        while event := self._events.get_event():
            if isinstance(event, yaml.DocumentStartEvent):
                if root is not None:
                    raise BadInput.at(self._place(event), "a second YAML document; remove this ---")
                root = self._node(self._events.get_event(), depth=0)
        if root is None:
            raise BadInput.at(Place(self._file, 1), "this file is empty")
        return root

    def _place(self, event: Any) -> Place:
        if (line := event.start_mark.line + 1) != self._last_place.line:
            self._last_place = Place(self._file, line)
        return self._last_place

    def _node(self, event: Any, depth: int) -> Node:
        place, values_before = self._place(event), self._values
        if isinstance(event, yaml.AliasEvent):
            return self._alias(str(event.anchor), place, depth)
        self._count(1, depth, place)
        if event.tag is not None:
            self._report.error(place, f"YAML tags such as {event.tag} are not used; quote it if it is a name")
        if isinstance(event, yaml.ScalarEvent):
            if len(event.value) > MAX_VALUE_LENGTH:
                raise BadInput.at(place, f"a value of more than {MAX_VALUE_LENGTH:,} characters")
            node = Node(event.value, place)
        elif isinstance(event, yaml.SequenceStartEvent):
            node = Node(self._list(depth + 1), place)
        else:
            node = Node(self._mapping(depth + 1, event.flow_style), place)
        if event.anchor:
            self._anchors[event.anchor] = node, self._values - values_before
        return node

    def _alias(self, anchor: str, place: Place, depth: int) -> Node:
        if anchor not in self._anchors:
            raise BadInput.at(place, f"*{anchor} has no &{anchor} before it")
        original, values = self._anchors[anchor]
        self._count(values, depth + _depth(original), place)
        return Node(original.value, place)

    def _count(self, values: int, depth: int, place: Place) -> None:
        self._values += values
        if depth > MAX_DEPTH:
            raise BadInput.at(place, f"nested more than {MAX_DEPTH} deep")
        if self._values > MAX_VALUES:
            raise BadInput.at(place, f"more than {MAX_VALUES:,} values, aliases counted in full")

    def _list(self, depth: int) -> list[Node]:
        items = []
        while not isinstance(event := self._events.get_event(), yaml.SequenceEndEvent):
            items.append(self._node(event, depth))
        return items

    def _mapping(self, depth: int, is_in_braces: bool) -> dict[str, Node]:
        mapping: dict[str, Node] = {}
        seen: dict[str, Place] = {}
        while not isinstance(event := self._events.get_event(), yaml.MappingEndEvent):
            key = self._node(event, depth)
            node = self._node(event := self._events.get_event(), depth)
            if is_in_braces and isinstance(event, yaml.ScalarEvent) and event.value.isdecimal():
                node.value = event.value + self._decimals_after(event)
            if not isinstance(key.value, str):
                self._report.error(key.place, "a key must be plain text")
            elif key.value == "<<":
                self._report.error(key.place, "merging with << is not supported; write the keys out")
            elif first := seen.get(key.value.casefold()):
                self._report.error(key.place, f"{key.value} is given twice; first on line {first.line}")
            else:
                seen[key.value.casefold()] = node.place = key.place
                mapping[key.value] = node
        return mapping

    def _decimals_after(self, number: Any) -> str:
        """To YAML, the 2 km of {length: 1,2 km} is a key without a value."""
        if not _DECIMALS.match(self._lines[number.end_mark.line], number.end_mark.column):
            return ""
        decimals, _ = self._events.get_event(), self._events.get_event()
        return f",{decimals.value}"


def _depth(node: Node) -> int:
    if isinstance(node.value, str):
        return 0
    children = node.value.values() if isinstance(node.value, dict) else node.value
    return 1 + max(map(_depth, children), default=0)
