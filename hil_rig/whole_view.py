"""Lets a simulated signaller see a divided layout as one."""

from collections import defaultdict
from collections.abc import Sequence

from firmware_py.controller.controller import Controller
from firmware_py.desk.view import View
from firmware_py.plan.model import Element, Section
from firmware_py.recorder import desk_notes


class WholeView(View):
    """It takes the place of the view of `whole`, which is never scanned."""

    def __init__(self, whole: Controller, parts: Sequence[Controller]) -> None:
        super().__init__(whole.interlocking)
        self._desk = whole.desk
        self._desk.view = self
        self._watchers = [(part.desk.view, desk_notes.DeskWatcher(part.desk)) for part in parts]
        self._worked: dict[tuple[str, str], list[tuple[View, Element]]] = defaultdict(list)
        for part in parts:
            plan, view = part.plan, part.desk.view
            self._worked[self.plan.post.kind, self.plan.post.name].append((view, plan.post))
            for each in (*plan.signals.values(), *plan.lines.values(), *plan.sections.values()):
                if not (isinstance(each, Section) and each.is_far):
                    elements = [each, *each.passages] if isinstance(each, Section) else [each]
                    for element in elements:
                        self._worked[element.kind, element.name].append((view, element))

    def up(self, element: Element, function: str) -> bool:
        """Of the post, a signal, a line, a section or a passage: at every controller that works it."""
        places = self._worked[element.kind, element.name]
        assert places, f"no controller works {element}"
        return all(view.up(own, function) for view, own in places)

    def follow_desks(self) -> None:
        for view, watcher in self._watchers:
            for entry in watcher.changes():
                desk_notes.apply(self._desk, entry)
            for signal, known in view.routes.items():
                self.routes[self.plan.signals[signal.name]].extras = known.extras
