"""The names of the topics."""

from urllib.parse import quote

ROOT = "seinhuis"
ONLINE, OFFLINE = "online", "offline"


def level(name: str) -> str:
    """Any name as one level without wildcards, escaped as in a URL."""
    return quote(name, safe="")


def between(sender: str, receiver: str) -> str:
    """Outside ROOT, so that those who watch the states are spared these."""
    return f"{ROOT}-link/{level(sender)}/{level(receiver)}"


class Topics:
    def __init__(self, controller: str) -> None:
        self.controller = controller
        self.base = f"{ROOT}/{level(controller)}"
        self.status = f"{self.base}/status"
        self.alarms = f"{self.base}/alarms"
        self.health = f"{self.base}/health"
        self.ticket = f"{self.base}/ticket"
        self.command = f"{self.base}/command"
        self.reply = f"{self.base}/reply"
        # Outside ROOT too.
        self.call = f"{ROOT}-panel/{level(controller)}/call"
        self.mirror = f"{ROOT}-panel/{level(controller)}/mirror"

    def element(self, kind: str, name: str) -> str:
        return f"{self.base}/{kind}/{level(name)}" if name else f"{self.base}/{kind}"
