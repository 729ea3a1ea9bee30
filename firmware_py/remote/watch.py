"""What a broker says of its controllers. Anyone may have written it, so all of it is made harmless here."""

import asyncio
import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from urllib.parse import unquote

import aiomqtt

from firmware_py.files.problems import BadInput
from firmware_py.remote.connection import connect, trouble
from firmware_py.remote.settings import Broker
from firmware_py.remote.topics import ROOT, Topics

MOST_TOPICS = 100_000
_LONGEST_WORD = 100
LONGEST_ALARM = 300
_MOST_ALARMS = 50
MOST_CONTROLLERS = 100
_NOT_STATES = ("command", "reply", "ticket", "jmri")
_QUIET = 0.3
_MOST_QUIET_WAITS = 100
_PAUSE = 1.0


def harmless(text: str, longest: int = _LONGEST_WORD) -> str:
    shown = "".join(letter if letter.isprintable() else "?" for letter in text[:longest])
    return shown + "..." * (len(text) > longest)


def _json(text: str) -> object:
    with suppress(ValueError, RecursionError):
        return json.loads(text)
    return None


def _alarms(text: str) -> list[str]:
    found = _json(text) if text else []
    alarms = found if isinstance(found, list) else [text]
    shown = [harmless(each, LONGEST_ALARM) for each in alarms[:_MOST_ALARMS] if isinstance(each, str)]
    return shown + [f"and {len(alarms) - _MOST_ALARMS} more"] * (len(alarms) > _MOST_ALARMS)


def _health(text: str) -> str:
    match _json(text):
        case {"uptime": int(uptime), "scans_per_second": int(rate), "longest_gap_ms": int(gap)}:
            return harmless(f"up {uptime} s, {rate} scans a second, longest gap {gap} ms")
    return ""


@dataclass
class Post:
    """One controller."""

    status: str = "unknown"
    health: str = ""
    alarms: list[str] = field(default_factory=list)
    states: dict[tuple[str, str], str] = field(default_factory=dict)

    def lines(self) -> Iterator[str]:
        yield f"status {self.status}"
        if self.health:
            yield f"health {self.health}"
        yield from (f"alarm {alarm}" for alarm in self.alarms)
        yield from (_line(*element, state) for element, state in sorted(self.states.items()))


def _line(*words: str) -> str:
    return " ".join(word for word in words if word)


class Watch:
    def __init__(self, broker: Broker, names: Sequence[str]) -> None:
        self._broker = broker
        self._patterns = [f"{Topics(name).base}/#" for name in dict.fromkeys(names)] or [f"{ROOT}/#"]
        self._topics = 0
        self.posts: dict[str, Post] = {}
        self.trouble: str | None = None
        self.tell: Callable[[str], None] = lambda line: None
        """Called with a line for each change but that of health."""

    def lines(self) -> list[str]:
        return [f"{name} {line}" for name, post in sorted(self.posts.items()) for line in post.lines()]

    async def read_once(self) -> None:
        try:
            async with connect(self._broker, self._receive) as connection:
                await connection.must_listen(*self._patterns)
                # MQTT does not mark the last retained message. An answer to a later request comes after it
                # from mosquitto, and a silence covers other brokers.
                await connection.unsubscribe(ROOT)
                for _ in range(_MOST_QUIET_WAITS):
                    before = self._topics
                    await asyncio.sleep(_QUIET)
                    if self._topics == before:
                        break
                await connection.unsubscribe(ROOT)
        except aiomqtt.MqttError as error:
            raise BadInput.of_option("--mqtt", trouble(self._broker.address, error)) from None

    async def follow(self) -> None:
        while True:
            try:
                async with connect(self._broker, self._receive) as connection:
                    await connection.must_listen(*self._patterns)
                    self.trouble = None
                    await connection.until_lost()
            except (aiomqtt.MqttError, BadInput) as error:
                self.trouble = trouble(self._broker.address, error)
            for name in self.posts:
                self.tell(f"{name} status unknown")
            self.posts, self._topics = {}, 0
            await asyncio.sleep(_PAUSE)

    def _receive(self, message: aiomqtt.Message) -> None:
        levels = [harmless(unquote(level)) for level in message.topic.value.split("/", 4)[1:]]
        if not message.retain or len(levels) not in (2, 3) or levels[1] in _NOT_STATES:
            return
        controller, kind, name = (*levels, "")[:3]
        if controller not in self.posts and (not message.payload or len(self.posts) >= MOST_CONTROLLERS):
            return
        post = self.posts.setdefault(controller, Post())
        for line in self._update(post, kind, name, message.payload.decode(errors="replace")):
            self.tell(f"{controller} {line}")
        if post == Post():
            del self.posts[controller]

    def _update(self, post: Post, kind: str, name: str, text: str) -> list[str]:
        match kind, name:
            case "health", "":
                post.health = _health(text)
                return []
            case "status", "":
                post.status = harmless(text) or "unknown"
                return [f"status {post.status}"]
            case "alarms", "":
                before, post.alarms = post.alarms, _alarms(text)
                return [
                    *(f"alarm-ended {alarm}" for alarm in before if alarm not in post.alarms),
                    *(f"alarm {alarm}" for alarm in post.alarms if alarm not in before),
                ]
        state, known = harmless(text), post.states.get((kind, name), "")
        if state == known or (not known and self._topics >= MOST_TOPICS):
            return []
        self._topics += bool(state) - bool(known)
        if state:
            post.states[kind, name] = state
        else:
            del post.states[kind, name]
        return [_line(kind, name, state or "gone")]
