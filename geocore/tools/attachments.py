"""Files that an input holds as they are. A project stores them as Base64, in the place of a list's text."""

import base64
import hashlib
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from geocore.coordinates.rasters import Grid
from geocore.formats.files import check_size
from geocore.messages import GeocoreError, Message


@dataclass(frozen=True)
class Attachment:
    name: str
    data: bytes

    def as_input(self) -> dict[str, Any]:
        check_size(len(self.data))
        return {"text": base64.b64encode(self.data).decode(), "columns": None, "name": self.name}

    @property
    def identity(self) -> str:
        """What a report prints in place of the content."""
        return f"{self.name}\nSHA-256 {hashlib.sha256(self.data).hexdigest()}".strip()

    @cached_property
    def grid(self) -> Grid:
        from geocore.formats.grids.registry import read_grid

        return read_grid(self.data)


def drawing_attachment(files: list[tuple[str, bytes]]) -> Attachment:
    from geocore.formats.drawings.archives import bundled

    names = [name for name, _ in files]
    return Attachment(", ".join(names[:5]) + (", …" if len(names) > 5 else ""), bundled(files))


@lru_cache(maxsize=2)  # every keystroke makes a preview, which must not read the grid again
def attachment(name: str, text: str) -> Attachment:
    try:
        return Attachment(name, base64.b64decode(text, validate=True))
    except ValueError:
        raise GeocoreError("error.project_damaged") from None


def grid_summary(grid: Grid) -> Message:
    """Its kind and where it lies."""
    rasters, digits = grid.rasters, 2 if grid.geographic else 0
    south, west = (f"{min(getattr(one, side) for one in rasters):.{digits}f}" for side in ("south", "west"))
    north, east = (f"{max(getattr(one, side) for one in rasters):.{digits}f}" for side in ("north", "east"))
    return Message(
        "preview.grid" if grid.geographic else "preview.plane_grid",
        kind=Message("word.geoid_grid" if grid.is_geoid else "word.shift_grid", format=grid.format),
        nodes=sum(one.values[..., 0].size for one in rasters),
        limits=f"{south} … {north}",
        across=f"{west} … {east}",
    )
