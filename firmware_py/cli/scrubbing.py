"""Shows a recording on the panel."""

import logging

from firmware_py.cli.services import PanelOptions
from firmware_py.cli.serving import open_panel
from firmware_py.desk.answer import Answer
from firmware_py.files.problems import BadInput
from firmware_py.panel.picture import Picture
from firmware_py.panel.subject import Subject
from firmware_py.recorder.checked import bad
from firmware_py.recorder.playback import Playback
from firmware_py.relay.rack import WiringFault
from firmware_py.runtime.console import printed_log, stop_on_signals

log = logging.getLogger("seinhuis")

_MOST_EVENTS = 2000


class Recorded(Subject):
    def __init__(self, playback: Playback) -> None:
        super().__init__(playback.controller, playback.states)
        self._playback = playback
        events = [[event.position, event.text] for event in playback.events[-_MOST_EVENTS:]]
        self.timeline = {"duration": playback.duration, "events": events}
        try:
            Picture(self).changes()
        except (WiringFault, LookupError) as lack:
            cause = f"its relays do not fit this release's panel ({lack}); play it without --port"
            raise bad(playback.segments[-1], cause) from None

    def reports(self) -> dict[str, str]:
        playback = self._playback
        alarms = [super().reports()["alarms"], *map(str, playback.problems)]
        if not all(playback.checked.values()):
            alarms.append("this replay differs from the recorded checksums")
        time = playback.wall_time(playback.position)
        return {
            "alarms": "\n".join(alarms).strip(),
            "position": f"{playback.position}\t{time:%Y-%m-%d %H:%M:%S}",
        }

    def seek(self, position: int) -> Answer:
        try:
            self._playback.seek(position)
        except BadInput as damage:
            return Answer(False, str(damage))
        changes = self.states.changes()
        for listener in self.listeners:
            listener(changes)
        return Answer(True)


async def scrub(playback: Playback, start: int, options: PanelOptions) -> None:
    """Until Ctrl-C."""
    subject, stop = Recorded(playback), stop_on_signals()
    subject.seek(start)
    panel = open_panel(subject, options)
    assert panel
    with printed_log():
        async with panel.serving():
            log.info("The recording is at %s", panel.address)
            await stop.wait()
