"""A table whose names keep their spelling and match in any letter case."""

from collections.abc import Iterable, Iterator, MutableMapping, ValuesView
from typing import TypeVar

T = TypeVar("T")


class Named(MutableMapping[str, T]):
    def __init__(self, items: Iterable[tuple[str, T]] = ()) -> None:
        self._spellings: dict[str, str] = {}
        self._items: dict[str, T] = {}
        for name, item in items:
            self[name] = item

    def __getitem__(self, name: str) -> T:
        return self._items[name.casefold()]

    def __setitem__(self, name: str, item: T) -> None:
        key = name.casefold()
        self._spellings[key], self._items[key] = name, item

    def __delitem__(self, name: str) -> None:
        del self._spellings[name.casefold()], self._items[name.casefold()]

    def __iter__(self) -> Iterator[str]:
        return iter(self._spellings.values())

    def __len__(self) -> int:
        return len(self._items)

    def values(self) -> ValuesView[T]:
        return self._items.values()
