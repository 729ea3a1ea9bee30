"""The grammar of the command language: a verb, then words that are looked up in the plan."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

from firmware_py.files.names import Named
from firmware_py.files.problems import hint
from firmware_py.files.values import UNITS
from firmware_py.interlocking import Interlocking
from firmware_py.plan.model import Plan

Target = TypeVar("Target")

_WORD = re.compile(r'\s*(?:"([^"]*)"|([^\s"#]+)|(#.*|$))')
_OTHER_WORDS = {"set": ("route", "key"), "green": ("route",), "point": ("key",), "turnout": ("key",)}


class CommandError(ValueError):
    """The text is no command for this layout. A command that only cannot act now is refused instead."""


def split(line: str) -> list[str]:
    """The words of a line. `#` starts a comment, and double quotes keep spaces in a name."""
    words: list[str] = []
    position = 0
    while found := _WORD.match(line, position):
        if found[3] is not None:
            return words
        words.append(found[2] or found[1])
        position = found.end()
    raise CommandError("a quotation mark is not closed")


def quoted(name: str) -> str:
    return f'"{name}"' if re.search(r"[\s#]", name) else name


@dataclass(frozen=True)
class Word:
    label: str
    read: Callable[[Interlocking, str], Any]
    is_optional: bool = False
    repeats: bool = False
    takes_unit: bool = False

    @property
    def optional(self) -> "Word":
        return replace(self, is_optional=True)

    @property
    def repeated(self) -> "Word":
        return replace(self, repeats=True)

    def __str__(self) -> str:
        return (f"[{self.label}]" if self.is_optional else self.label) + "..." * self.repeats


def look_up(table: Mapping[str, Any], what: str, word: str) -> Any:
    if word not in table:
        if longer := next(
            (name for name in table if name.casefold().startswith(f"{word.casefold()} ")), None
        ):
            raise CommandError(
                f"there is no {what} {word}; a name with a space needs quotes: {quoted(longer)}"
            )
        raise CommandError(f"there is no {what} {word}{hint(word, table)}")
    return table[word]


def name_of(label: str, what: str, *tables: Callable[[Plan], Mapping[str, Any]]) -> Word:
    def read(interlocking: Interlocking, word: str) -> Any:
        plan = interlocking.plan
        for table in tables:
            if word in table(plan):
                return table(plan)[word]
        known = Named(item for table in tables for item in table(plan).items())
        if word in plan.sections:
            raise CommandError(f"{word} is a section, and there is no {what} {word}{hint(word, known)}")
        return look_up(known, what, word)

    return Word(label, read)


def one_of(meanings: Mapping[str, Any]) -> Word:
    def read(interlocking: Interlocking, word: str) -> Any:
        if word.lower() not in meanings:
            raise CommandError(f"expected {' or '.join(meanings)}, not {word}")
        return meanings[word.lower()]

    return Word("|".join(meanings), read)


@dataclass(frozen=True)
class Verb(Generic[Target]):
    name: str
    words: Sequence[Word]
    help: str
    act: Callable[..., str | None]
    """Called with the target and the words' meanings."""
    check: Callable[["Command[Target]"], None] = lambda command: None
    """Raises CommandError if the words do not go together."""

    @property
    def usage(self) -> str:
        return " ".join([self.name, *map(str, self.words)])


@dataclass(frozen=True)
class Command(Generic[Target]):
    verb: Verb[Target]
    meanings: tuple[Any, ...]
    words: tuple[str, ...]

    def act(self, target: Target) -> str | None:
        return self.verb.act(target, *self.meanings)


def parse(
    verbs: Iterable[Verb[Target]],
    interlocking: Interlocking,
    words: Sequence[str],
    other_verbs: Iterable[str] = (),
) -> Command[Target]:
    """`other_verbs` are those that the caller handles itself; they only improve the message."""
    by_name = {verb.name: verb for verb in verbs}
    name, given = words[0].lower(), list(words[1:])
    if name not in by_name:
        meant = [by_name[each].usage for each in _OTHER_WORDS.get(name, ()) if each in by_name]
        cure = f"; try {', or '.join(meant)}" if meant else hint(name, [*by_name, *other_verbs])
        raise CommandError(f"unknown command {words[0]}{cure}")
    verb = by_name[name]
    expected = list(verb.words)
    for at, word in enumerate(expected):
        if word.takes_unit and at + 1 < len(given) and given[at + 1].lower() in UNITS:
            given[at] += f" {given.pop(at + 1)}"
    if expected and expected[-1].repeats:
        expected += [expected[-1]] * (len(given) - len(expected))
    if not sum(not word.is_optional for word in expected) <= len(given) <= len(expected):
        raise CommandError(f"expected: {verb.usage}")
    meanings = (word.read(interlocking, text) for word, text in zip(expected, given, strict=False))
    verb.check(command := Command(verb, tuple(meanings), tuple(words)))
    return command
