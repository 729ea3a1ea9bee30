"""Reads `catenary` from a layout, and puts a lock section at every joint that needs one."""

from collections.abc import Iterator
from typing import Annotated, Literal

from firmware_py.files.document import Node
from firmware_py.files.problems import Place, Report, hint
from firmware_py.files.schema import Options, check_keys, validate
from firmware_py.files.values import Keyword, Names, check_name
from firmware_py.plan.catenary import SUPPLIES, Catenary, Group, LockSection, Part, Voltage
from firmware_py.plan.model import Buffer, Plan, Rail, Section
from firmware_py.plan.rails import first_section_ahead

_KEYS = ["fixed", "rest", "no_wire", "groups", "lock_sections"]


class _Fixed(Options):
    ns: Names = ()
    """The sections under the Dutch voltage."""
    db: Names = ()
    """The sections under the German voltage."""


class Wires(Options):
    fixed: _Fixed = _Fixed()
    """Wire that is never switched."""
    rest: Annotated[Literal["ns", "db"], Keyword] | None = None
    """The voltage of every section that is listed nowhere."""
    no_wire: Names = ()
    """The exceptions to rest."""


class GroupOptions(Options):
    sections: Names
    """The sections under it."""
    engine_change: bool = False
    """Engines are changed here. It is then one section."""


def read_catenary(root: Node, plan: Plan, report: Report) -> Catenary | None:
    """Needs the rails, signals, lines and shunting areas."""
    node = root.get("catenary")
    if node is None:
        return None
    if not isinstance(node.value, dict):
        report.error(node.place, f"catenary: expected its keys, which are {', '.join(_KEYS)}")
        return None
    reader, before = _Reader(node, plan, report), report.count
    check_keys(node, _KEYS, report, "catenary")
    reader.read_groups()
    reader.read_fixed()
    # A section that was misspelt would only lead to more errors about its joints.
    if report.count == before:
        reader.place_lock_sections()
        reader.check_signals()
    return reader.catenary


class _Reader:
    def __init__(self, node: Node, plan: Plan, report: Report) -> None:
        self._node, self._plan, self._report = node, plan, report
        self._listed: dict[Section, Place] = {}
        self.catenary = Catenary()

    def _section(self, name: str, place: Place, subject: str) -> Section | None:
        if name not in self._plan.sections:
            self._report.error(
                place, f"{subject}: there is no section {name}{hint(name, self._plan.sections)}"
            )
        return self._plan.sections.get(name)

    def _claim(self, names: tuple[str, ...], node: Node | None, subject: str) -> Iterator[Section]:
        for index, name in enumerate(names):
            place = (node or self._node).place_of(index)
            if (section := self._section(name, place, subject)) in self._listed:
                cause = f"{section} is listed on line {self._listed[section].line} too; it has one wire"
                self._report.error(place, f"{subject}: {cause}")
            elif section:
                self._listed[section] = place
                yield section

    def _named(self, key: str) -> Iterator[tuple[str, Node]]:
        for name, node in self._node.named(key, self._report).items():
            try:
                yield check_name(name), node
            except ValueError as error:
                self._report.error(node.place, f"{key}: {error}")

    def read_groups(self) -> None:
        named = list(self._named("groups"))
        if not named:
            self._report.error(self._node.place, "catenary: give groups, such as {467: {sections: [80T]}}")
        for name, node in named:
            subject = f"group {name}"
            if (options := validate(node, GroupOptions, self._report, subject)) is None:
                continue
            sections = list(self._claim(options.sections, node.get("sections"), subject))
            group = self.catenary.groups[name] = Group(name, node.place, sections, options.engine_change)
            self.catenary.above |= dict.fromkeys(sections, group)
            if not options.sections:
                self._report.error(node.place, f"{group}: sections: give at least one")
            if group.engine_change and len(sections) > 1:
                self._report.error(node.place, f"{group}: with engine_change it must be one section")
            for section in (each for each in sections if each.line):
                cause = f"{section} belongs to {section.line}, where no route can switch it"
                self._report.error(node.place, f"{group}: {cause}; put it under fixed")

    def read_fixed(self) -> None:
        given = {key: node for key in Wires.model_fields if (node := self._node.get(key))}
        wires = validate(Node(given, self._node.place), Wires, self._report, "catenary") or Wires()
        for voltage in SUPPLIES:
            node = given["fixed"].get(voltage) if "fixed" in given else None
            sections = self._claim(getattr(wires.fixed, voltage), node, "fixed")
            self.catenary.above |= dict.fromkeys(sections, voltage)
        list(self._claim(wires.no_wire, given.get("no_wire"), "no_wire"))
        if wires.rest:
            rest = [section for section in self._plan.sections.values() if section not in self._listed]
            self.catenary.above |= dict.fromkeys(rest, Voltage(wires.rest))

    def place_lock_sections(self) -> None:
        catenary, joints = self.catenary, _joints(self._plan)
        for name, node in self._named("lock_sections"):
            self._read_lock_section(name, node, joints)
        for joint, (west, east) in joints.items():
            sides = catenary.above.get(west), catenary.above.get(east)
            if sides[0] is None or sides[1] is None or sides[0] is sides[1] or joint in catenary.at_joint:
                continue
            place = self._listed.get(west) or self._listed[east]
            if catenary.group_above(west) or catenary.group_above(east):
                name = f"{west.name}/{east.name}"
                while name in catenary.lock_sections:
                    name += "'"
                self._add(LockSection(name, place, (west, east), (sides[0], sides[1])))
            else:
                cause = f"fixed NS meets fixed DB between {west.name} and {east.name}"
                self._report.error(place, f"catenary: {cause}; put a group or a section with no wire between")

    def _read_lock_section(
        self, name: str, node: Node, joints: dict[frozenset[Section], tuple[Section, Section]]
    ) -> None:
        subject, names = f"lock section {name}", node.plain()
        if not isinstance(names, list) or len(names) != 2 or not all(isinstance(each, str) for each in names):
            self._report.error(node.place, f"{subject}: expected the sections on its two sides, as [1T, 2T]")
            return
        one, other = (self._section(each, node.place, subject) for each in names)
        if one is None or other is None:
            return
        joint, above = frozenset((one, other)), self.catenary.above
        if joint not in joints:
            cause = f"{one.name} and {other.name} do not meet"
        elif bare := [section for section in (one, other) if section not in above]:
            cause = f"{bare[0]} has no wire"
        elif above[one] is above[other] or not any(map(self.catenary.group_above, joint)):
            cause = f"no group ends between {one.name} and {other.name}"
        elif joint in self.catenary.at_joint:
            cause = f"{self.catenary.at_joint[joint]} is at this joint already"
        else:
            west, east = joints[joint]
            sides: tuple[Part, Part] = above[west], above[east]
            self._add(LockSection(name, node.place, (west, east), sides))
            return
        self._report.error(node.place, f"{subject}: {cause}")

    def _add(self, lock: LockSection) -> None:
        self.catenary.lock_sections[lock.name] = self.catenary.at_joint[frozenset(lock.sections)] = lock
        for group in lock.groups:
            group.lock_sections.append(lock)

    def check_signals(self) -> None:
        """Only a controlled signal can keep a train from the wrong voltage."""
        for area in self._plan.areas.values():
            for above in dict.fromkeys(filter(None, map(self.catenary.group_above, area.sections))):
                cause = f"it lies under {above}, and its white signals do not check the voltage"
                self._report.warn(area.place, f"{area}: {cause}")
        rails = self._plan.rails
        waiting = [rail.reversed for rail in rails if rail.exit and not isinstance(rail.exit, Buffer)]
        seen: set[Rail] = set(waiting)
        while waiting:
            rail = waiting.pop()
            if group := self.catenary.group_above(rail.section):
                cause = f"a train from outside can reach {rail.section} without passing a controlled signal"
                self._report.warn(group.place, f"{group}: {cause}, whatever the voltage")
            elif not (rail.signal and rail.signal.is_controlled):
                onward = [link.to for link in rail.onward if link.to not in seen]
                seen.update(onward)
                waiting += onward


def _joints(plan: Plan) -> dict[frozenset[Section], tuple[Section, Section]]:
    """Each pair of sections that meet, from west to east."""
    joints: dict[frozenset[Section], tuple[Section, Section]] = {}
    for rail in plan.rails:
        for link in rail.onward if rail.section else ():
            ahead = first_section_ahead(link.to)
            if rail.section and ahead and ahead.section and ahead.section is not rail.section:
                pair = (rail.section, ahead.section)
                joints.setdefault(frozenset(pair), pair if rail.heading == "east" else pair[::-1])
    return joints
