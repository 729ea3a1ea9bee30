"""Errors and warnings about a user's file, each as FILE:LINE: cause."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches

MAX_ERRORS = 200
_MOST_COMPARED = 300
_MOST_LISTED = 24


@dataclass(frozen=True, order=True)
class Place:
    file: str
    line: int
    """0 if `file` is no file, but an option of the command."""

    def __str__(self) -> str:
        return f"{self.file}:{self.line}" if self.line else self.file


@dataclass(frozen=True)
class Problem:
    place: Place
    cause: str
    is_warning: bool = False

    def __str__(self) -> str:
        return f"{self.place}: {'warning: ' if self.is_warning else ''}{self.cause}"


class BadInput(Exception):
    """A file cannot be used. Holds every problem that was found in it."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = list(problems)
        super().__init__("\n".join(map(str, self.problems)))

    @classmethod
    def at(cls, place: Place, cause: str) -> "BadInput":
        return cls([Problem(place, cause)])

    @classmethod
    def of_option(cls, option: str, cause: str) -> "BadInput":
        return cls.at(Place(option, 0), cause)


@dataclass
class Report:
    """Collects problems, so that a user gets them all at once."""

    _problems: list[Problem] = field(default_factory=list)
    _errors: int = 0

    def error(self, place: Place, cause: str) -> None:
        """Raises BadInput once there are more than anyone would read."""
        if self._errors == MAX_ERRORS:
            last = Problem(place, f"more than {MAX_ERRORS} errors; mend these first")
            raise BadInput([*self.problems, last])
        self._errors += 1
        self._problems.append(Problem(place, cause))

    def warn(self, place: Place, cause: str) -> None:
        self._problems.append(Problem(place, cause, is_warning=True))

    @property
    def problems(self) -> list[Problem]:
        return sorted(dict.fromkeys(self._problems), key=lambda problem: problem.place)

    @property
    def count(self) -> int:
        """Of the errors. A stage that leaves it as it was has gone well, whatever it has warned of."""
        return self._errors

    @property
    def has_errors(self) -> bool:
        return self._errors > 0

    def raise_errors(self) -> None:
        if self.has_errors:
            raise BadInput(self.problems)


def hint(word: str, choices: Iterable[str]) -> str:
    """The end of a message about an unknown word: its likely spelling, or a short list of choices."""
    by_key = {choice.casefold(): choice for choice in choices}
    if close := likely(word, by_key):
        return f"; did you mean {by_key[close]}?"
    if 0 < len(by_key) <= _MOST_LISTED:
        return f"; choose from {', '.join(by_key.values())}"
    return ""


def likely(word: str, keys: Collection[str]) -> str | None:
    """The key, of these in lower case, that the word is probably meant to be."""
    word = word.casefold()
    swaps = (word[:at] + word[at + 1] + word[at] + word[at + 2 :] for at in range(len(word) - 1))
    if swapped := next((each for each in swaps if each in keys), None):
        return swapped
    if len(keys) > _MOST_COMPARED:
        # Comparing is slow, and one slip leaves half of a word whole.
        head, tail = word[: len(word) // 2], word[len(word) // 2 :]
        keys = [key for key in keys if key.startswith(head) or key.endswith(tail)][:_MOST_COMPARED]
    return next(iter(get_close_matches(word, keys, n=1, cutoff=0.7)), None)
