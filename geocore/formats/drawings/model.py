"""What every format of drawings provides."""

import io
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from geocore.arrays import Array, chunks
from geocore.coordinates.outlines import Outlines
from geocore.coordinates.systems import System
from geocore.formats.drawings.archives import Files
from geocore.formats.drawings.declared import Declaration
from geocore.messages import Message


@dataclass(frozen=True)
class Motion:
    """Takes rows of x, y, z to the same in the target, as files write them: east or longitude first, in its own unit.

    A z of NaN is none, and a row comes back as NaN if it has no value.
    """

    move: Callable[[Array], Array]
    target: System | None


@dataclass(frozen=True)
class Rewritten:
    files: Callable[[], Files]
    left: Counter[str] = field(default_factory=Counter)  # what turned out not to be movable, by kind
    misshapen: tuple[float, int] = (0.0, 0)  # by how much a circle or symbol at most departs from the motion; its item


@dataclass(frozen=True)
class Texts:
    """Written on a drawing, such as the numbers of its parcels."""

    rows: Array  # of the point at which each stands
    content: Callable[[int], str]  # by that row


@dataclass(frozen=True, eq=False)
class Drawing:
    """Its items are entities, features or placemarks."""

    name: str
    format: str
    points: Array  # x, y, z
    owners: Array  # the item of each point
    kinds: Sequence[str]  # of each item
    label: Callable[[int], str]  # of an item
    outlines: Outlines
    rewritten: Callable[[Array, Motion], Rewritten]  # given its points as they were moved
    left: Counter[str] = field(default_factory=Counter)  # what cannot be moved, by kind
    declared: Sequence[Declaration] = ()
    notes: Sequence[Message] = ()
    doubts: Sequence[Message] = ()  # whether it is whole
    texts: Texts | None = None
    on_datums: Callable[[], list[str]] = list  # its layers and texts that name one

    @cached_property
    def moved_counts(self) -> Counter[str]:
        return Counter(self.kinds[item] for item in np.flatnonzero(np.bincount(self.owners)).tolist())


def spliced(data: bytes, starts: Array, ends: Array, pieces: Callable[[Array], list[bytes]]) -> bytes:
    """With each span replaced by its piece, asked for by rows. Of empty spans at one place, the earlier comes first."""
    order, output, done = np.lexsort((ends, starts)), io.BytesIO(), 0
    for block in chunks(len(order), 50_000):
        rows, parts = order[block], list[bytes]()
        for piece, start, end in zip(pieces(rows), starts[rows].tolist(), ends[rows].tolist(), strict=True):
            parts += data[done:start], piece
            done = end
        output.write(b"".join(parts))
    output.write(data[done:])
    return output.getvalue()


def number_texts(values: Array, digits: int) -> list[bytes]:
    """As short as they can be at so many decimals."""
    return " ".join(map(repr, (values.round(digits) + 0.0).tolist())).encode().split()


def digits_for(system: System | None) -> int:
    """A thousandth of a millimetre or better."""
    return 11 if system and system.kind == "geodetic" else 7


def numbers_spliced(
    data: bytes, spans: Array, old: Array, new: Array, digits: int, *more: tuple[int, int, bytes]
) -> bytes:
    """`spans` has a start and an end for each number; one that has not changed keeps its spelling."""
    changed = np.isfinite(new) & (new != old)
    starts, ends = (np.append(spans[changed, side], [edit[side] for edit in more]).astype(int) for side in (0, 1))
    pieces = number_texts(new[changed], digits) + [edit[2] for edit in more]
    return spliced(data, starts, ends, lambda rows: [pieces[row] for row in rows.tolist()])


def gather_paths(paths: Iterable[tuple[int, int, int]]) -> Outlines:
    """From each path's first point, its number of points, and its sign."""
    starts, counts, signs = np.array([path for path in paths if path[1] > 1], dtype=int).reshape(-1, 3).T
    return Outlines.of_runs(starts, counts, signs)
