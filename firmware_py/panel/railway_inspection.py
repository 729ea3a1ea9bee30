"""Asks about the selected element at the controllers that work it."""

from collections.abc import Collection
from contextlib import suppress
from typing import Any

from firmware_py.controller.language import CommandError, look_up
from firmware_py.panel.inspection import Inspector
from firmware_py.panel.messages import Select
from firmware_py.panel.railway import UNKNOWN, Railway, is_far
from firmware_py.plan.model import Signal
from firmware_py.plan.schema import Mode


class RailwayInspector(Inspector):
    def __init__(self, railway: Railway) -> None:
        super().__init__(railway)
        self._railway = railway
        self._inspectors: dict[str, Inspector] = {}

    def _at(self, name: str) -> Inspector:
        subject = self._railway.at(name)
        if name not in self._inspectors or self._inspectors[name]._subject is not subject:
            self._inspectors[name] = Inspector(subject)
        return self._inspectors[name]

    def _owners(self, kind: str, name: str) -> dict[str, str | None]:
        """Each with its doubt. Raises CommandError."""
        outposts = self._railway.outposts
        if kind == "outpost":
            return {name: look_up(dict(outposts), "controller", name).doubt}
        owners = {}
        for each, outpost in outposts.items():
            with suppress(CommandError):
                self._at(each).relay(kind, name)
                if not is_far(self._railway.at(each), kind, name):
                    owners[each] = outpost.doubt
        if not owners:
            raise CommandError(f"no controller works {kind} {name}")
        return owners

    def live_circuit(self, asked: Select) -> dict[str, Any]:
        owners = self._owners(asked.kind, asked.name)
        known = [name for name, doubt in owners.items() if not doubt]
        name = asked.at if asked.at in owners else next(iter(known), "")
        if name not in known:
            return {"circuit": "", "relays": {}}
        # The relay may be one of a controller that has since fallen silent.
        has_it = asked.relay in self._railway.at(name).controller.interlocking.netlist.by_name
        return self._at(name).live_circuit(asked if has_it else asked.model_copy(update={"relay": ""}))

    def why(self, kind: str, name: str) -> list[dict[str, Any]]:
        answers = []
        for owner, doubt in self._owners(kind, name).items():
            title = f"{'controller' if kind == 'outpost' else f'{kind} {name}'.strip()} is {UNKNOWN}"
            found = (
                [{"title": title, "causes": [doubt], "chain": []}]
                if doubt
                else self._at(owner).why(kind, name)
            )
            answers += [each | {"title": f"{owner}: {each['title']}", "at": owner} for each in found]
        return answers

    async def exits(self, entrance: Signal, mode: Mode, words: Collection[str] = ()) -> list[list[str]]:
        [(owner, doubt)] = self._owners("signal", entrance.name).items()
        own = self._railway.at(owner).controller.plan.signals[entrance.name]
        return [] if doubt else await self._at(owner).exits(own, mode, words)
