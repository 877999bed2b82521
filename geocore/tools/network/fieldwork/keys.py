"""What set-ups and readings are called in the options, by the names that the file gives them.

A#2 is the second set-up at A, A#2>B its readings of B, and A#2>B#3 the third of those. A>B is B from every set-up at A.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from geocore.formats.stations.book import Book


def _counted(names: Iterable[str]) -> list[str]:
    counts, keys = Counter[str](), []
    for name in names:
        counts[name] += 1
        keys.append(f"{name}#{counts[name]}")
    return keys


@dataclass(frozen=True)
class Keys:
    book: Book

    @cached_property
    def setups(self) -> list[str]:
        return _counted(one.station for one in self.book.setups)

    @cached_property
    def sights(self) -> list[str]:
        """For each reading."""
        return [f"{self.setups[one.setup]}>{one.target}" for one in self.book.readings]

    @cached_property
    def readings(self) -> list[str]:
        return _counted(self.sights)

    @cached_property
    def setups_of(self) -> dict[str, list[int]]:
        """By the key of a set-up, or the name of a station."""
        found: dict[str, list[int]] = {}
        for number, (setup, key) in enumerate(zip(self.book.setups, self.setups, strict=True)):
            found.setdefault(setup.station, []).append(number)
            found[key] = [number]
        return found

    @cached_property
    def rows_of(self) -> dict[str, list[int]]:
        """The readings that a key with a target stands for."""
        found: dict[str, list[int]] = {}
        for row, one in enumerate(self.book.readings):
            for key in (f"{self.book.setups[one.setup].station}>{one.target}", self.sights[row], self.readings[row]):
                found.setdefault(key, []).append(row)
        return found

    def naming(self, rows: list[int]) -> list[str]:
        """The fewest keys for these readings of one set-up."""
        sight = self.sights[rows[0]]
        return [sight] if self.rows_of[sight] == rows else [self.readings[row] for row in rows]
