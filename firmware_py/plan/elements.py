"""Turns the entries of the tracks into elements, and resolves the names that they refer to."""

import re
from collections import Counter
from collections.abc import Iterable

from firmware_py.files.document import Node
from firmware_py.files.problems import Report, hint
from firmware_py.plan import schema
from firmware_py.plan.model import (
    Buffer,
    Consent,
    Crossing,
    Element,
    Exit,
    Plan,
    Point,
    PointEnd,
    Road,
    Section,
    Signal,
)
from firmware_py.plan.schema import Mode
from firmware_py.plan.station import Limit
from firmware_py.plan.tracks import Entry, Track

_COUPLED_END = re.compile(r"(.*\d)[A-D]", re.IGNORECASE)
_DISTANT_KEYS = {"signal", "facing", "kind", "double_yellow", "proved"}
_KEYS_OF = {
    "distant": _DISTANT_KEYS,
    "block": {*_DISTANT_KEYS, "stop_section"},
    "manual": {"signal", "facing", "kind"},
}


class Elements:
    """Fills the plan's tables, and remembers which element each entry stands for."""

    def __init__(self, plan: Plan, tracks: list[Track], lies_in: dict[Entry, Entry], report: Report) -> None:
        self._plan = plan
        self._report = report
        self._entries = [entry for track in tracks for entry in track]
        self.of: dict[Entry, Element] = {}
        self._add_sections()
        self.section_at = {entry: plan.sections[section.name] for entry, section in lies_in.items()}
        self._add_points()
        self._add_derailers()
        self._add_ends()
        self._add_roads()

    def of_kind(self, kind: str) -> list[Entry]:
        return [entry for entry in self._entries if entry.kind == kind]

    def _add_sections(self) -> None:
        for entry in self._entries:
            if isinstance(entry.options, schema.SectionEntry):
                section = self._plan.sections.setdefault(entry.name, Section(entry.name, entry.place))
                if entry.options.length:
                    section.length = (section.length or 0) + entry.options.length

    def _add_points(self) -> None:
        entries = [entry for entry in self.of_kind("point") if not entry.is_at_end]
        names = {entry.name.casefold() for entry in entries}
        stems = Counter(found[1] for name in names if (found := _COUPLED_END.fullmatch(name)))
        for entry in entries:
            found = _COUPLED_END.fullmatch(entry.name)
            name = found[1] if found and stems[found[1].casefold()] > 1 else entry.name
            if name != entry.name and name.casefold() in names:
                self._report.error(
                    entry.place, f"{entry} is worked as {name}, but another point has that name"
                )
            point = self._plan.points.setdefault(name, Point(name, entry.place))
            self._add_end(entry, point)

    def _add_derailers(self) -> None:
        plan = self._plan
        for entry in self.of_kind("derailer"):
            assert isinstance(entry.options, schema.DerailerEntry)
            partner = entry.options.with_
            if (namesakes := plan.ends_named(entry.name)) and not namesakes[0].is_derailer:
                self._report.error(entry.place, f"{entry} is worked as a point, and a point has that name")
            elif partner is None:
                self._add_end(entry, plan.points.setdefault(entry.name, Point(entry.name, entry.place)))
            elif ends := plan.ends_named(partner):
                self._name_blades_apart(ends[0].point)
                self._add_end(entry, ends[0].point)
            else:
                cause = f"there is no point {partner}{hint(partner, plan.points)}"
                self._report.error(entry.node.place_of("with"), f"{entry}: with: {cause}")

    def _name_blades_apart(self, point: Point) -> None:
        """With a derailer, 47 names both, and the blades become W47 ("wissel")."""
        end = point.ends[0]
        if end.name != point.name:
            return
        if self._plan.ends_named(name := f"W{end.name}"):
            self._report.error(
                end.place, f"{end} has a derailer, so its blades are {name}; rename point {name}"
            )
            return
        self._plan.point_ends[name] = self._plan.point_ends.pop(end.name)
        for entry in (each for each in self.of_kind("point") if each.name.casefold() == end.name.casefold()):
            entry.name = name
        end.name = name

    def _add_end(self, entry: Entry, point: Point) -> None:
        if entry in self.section_at:
            end = PointEnd(entry.name, entry.place, point, self.section_at[entry])
            end.is_derailer = entry.kind == "derailer"
            point.ends.append(end)
            end.section.point_ends.append(end)
            self._plan.point_ends[end.name] = self.of[entry] = end

    def _add_ends(self) -> None:
        plan = self._plan
        for entry in self._entries:
            name, place = entry.name, entry.place
            match entry.options:
                case schema.ExitEntry(clear=clear, consent=consent):
                    plan.exits[name] = self.of[entry] = Exit(
                        name, place, clear, self._consent(consent, entry)
                    )
                case schema.BufferEntry(consent=consent):
                    plan.exits[name] = self.of[entry] = Buffer(
                        name, place, False, self._consent(consent, entry)
                    )
                case schema.LimitEntry():
                    plan.exits[name] = self.of[entry] = Limit(name, place)
                case schema.SignalEntry() as options:
                    plan.signals[name] = self.of[entry] = self._signal(entry, options)
        for entry, signal in self.of.items():
            if isinstance(signal, Signal) and signal.options.fly_shunt:
                self._pair_for_fly_shunting(signal, signal.options.fly_shunt, entry.node)

    def _consent(self, name: str | None, entry: Entry) -> Consent | None:
        return self._plan.consents.setdefault(name, Consent(name, entry.place)) if name else None

    def _signal(self, entry: Entry, options: schema.SignalEntry) -> Signal:
        signal = Signal(entry.name, entry.place, options, consent=self._consent(options.consent, entry))
        for key in sorted(options.model_fields_set - _KEYS_OF.get(options.kind, options.model_fields_set)):
            self._report.error(entry.node.place_of(key), f"{signal}: a {options.kind} signal takes no {key}")
        signal.approach = self.sections_named(options.approach, entry, entry.node, "approach")
        signal.announcement = self.sections_named(options.announcement, entry, entry.node, "announcement")
        signal.far_announcement = self.sections_named(
            options.far_announcement, entry, entry.node, "far_announcement"
        )
        if control := options.approach_control:
            found = self.sections_named([control.section], entry, entry.node, "approach_control")
            signal.approach_control = found[0] if found else None
        return signal

    def _pair_for_fly_shunting(self, signal: Signal, name: str, node: Node) -> None:
        partner = self._plan.signals.get(name)
        if partner is None:
            cause = f"there is no signal {name}{hint(name, self._plan.signals)}"
        elif partner is signal:
            cause = "name the opposing signal"
        elif not (signal.allows(Mode.ON_SIGHT) and partner.allows(Mode.ON_SIGHT)):
            cause = "both signals need the mode on-sight"
        elif signal.fly_shunt not in (None, partner) or partner.fly_shunt not in (None, signal):
            cause = "a signal can be in one pair only"
        else:
            signal.fly_shunt, partner.fly_shunt = partner, signal
            return
        self._report.error(node.place_of("fly_shunt"), f"{signal}: fly_shunt: {cause}")

    def _add_roads(self) -> None:
        tracks_crossed = Counter(entry.name.casefold() for entry in self.of_kind("crossing"))
        for entry in self._entries:
            if not isinstance(options := entry.options, schema.CrossingEntry):
                continue
            crossing = self._plan.crossings.setdefault(entry.name, Crossing(entry.name, entry.place))
            west = self.sections_named(options.west, entry, entry.node, "west")
            east = self.sections_named(options.east, entry, entry.node, "east")
            if entry.is_sound:
                self._check_approaches(entry, options, [section for section in west if section in east])
            if entry in self.section_at:
                several = tracks_crossed[entry.name.casefold()] > 1
                name = f"{crossing.name}/{len(crossing.roads) + 1}" if several else crossing.name
                section = self.section_at[entry]
                road = Road(
                    name, entry.place, crossing, section, options.announce, entry.track_name, west, east
                )
                crossing.roads.append(road)
                section.roads.append(road)
                self.of[entry] = road

    def _check_approaches(self, entry: Entry, options: schema.CrossingEntry, both: list[Section]) -> None:
        if options.announce == "balance" and not (options.west and options.east):
            self._report.error(entry.place, f"{entry}: balance needs approach sections under west and east")
        elif options.announce == "balance" and both:
            self._report.error(entry.place, f"{entry}: {both[0]} is listed under both west and east")
        elif not (options.west or options.east):
            self._report.warn(
                entry.place, f"{entry} has no approach, so it warns only with a train on the road"
            )

    def sections_named(self, names: Iterable[str], subject: object, node: Node, key: str) -> list[Section]:
        found: list[Section] = []
        for index, name in enumerate(names):
            place = node.place_of(key, index)
            if name not in self._plan.sections:
                cause = f"there is no section {name}{hint(name, self._plan.sections)}"
                self._report.error(place, f"{subject}: {key}: {cause}")
            elif self._plan.sections[name] in found:
                self._report.error(place, f"{subject}: {key}: {name} is given twice")
            else:
                found.append(self._plan.sections[name])
        return found
