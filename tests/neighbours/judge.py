"""Holds every signal's lamps against the rails and the trains. It asks no controller anything."""

from itertools import combinations

from firmware_py.relay.terminals import Terminal

GRACE = 1000


class Judge:
    """No route may be set on sight, since that allows an occupied track."""

    def __init__(self, plant):
        self.plant = plant
        self.longest = 0
        """The longest that any signal has been too permissive, in milliseconds."""
        self._faults = {}
        self._since = {}
        self._rails = {rail.signal: rail for rail in plant.plan.rails if rail.signal}

    @property
    def faults(self):
        return [*self._faults, *self.plant.incidents]

    def proceeds(self, signal):
        return self.plant.permitted_speed(signal) > 0

    def look(self):
        now = self.plant.now
        ways = {signal: self._way(signal) for signal in self._rails if self.proceeds(signal)}
        wrongs = [each for signal, way in ways.items() for each in self._wrongs(signal, way)]
        for one, other in combinations(ways, 2):
            if one.heading is not other.heading and _lines(ways[one]) & _lines(ways[other]):
                wrongs.append(f"{one} and {other} oppose each other")
                if one.is_controlled and other.is_controlled:
                    self._faults[f"{one} and {other} give opposing departures"] = None
        self._since = {each: self._since.get(each, now) for each in wrongs}
        for wrong, since in self._since.items():
            self.longest = max(self.longest, now - since)
            if now - since > GRACE:
                self._faults[wrong] = None

    def _way(self, signal):
        """The rails up to the next signal or the edge, as the points lie."""
        rails = [self._rails[signal]]
        while len(rails) == 1 or not rails[-1].signal:
            lying = [link.to for link in rails[-1].onward if not link.leg or self.plant.lies(link.leg)]
            if not lying:
                break
            rails.append(lying[0])
        return rails[1:]

    def _wrongs(self, signal, way):
        plant, end = self.plant, way[-1]
        for section in {rail.section for rail in way if rail.section}:
            if plant.is_occupied(section):
                yield f"{signal} is not at stop, though {section} is occupied"
        if end.onward and not end.signal:
            yield f"{signal} is not at stop, though a point does not lie for it"
        if end.signal and self._is_green(signal) and not self.proceeds(end.signal):
            yield f"{signal} is green, though {end.signal} is at stop"
        for train in plant.trains.values():
            if (head := train.rails[-1]).heading is not signal.heading and _lines([head]) & _lines(way):
                yield f"{signal} is not at stop, though train {train.name} comes towards it"

    def _is_green(self, signal):
        green, yellow = (Terminal("signal", signal.name, colour) for colour in ("green", "yellow"))
        return self.plant.wires.is_lit(green, self.plant.now) and yellow not in self.plant.wires.live


def _lines(rails):
    return {rail.section.line for rail in rails if rail.section and rail.section.line}
