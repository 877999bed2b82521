"""A job's moved drawings under the names that the user asks for."""

from pathlib import Path, PurePosixPath

from geocore.formats.drawings.archives import is_archive, packed
from geocore.formats.drawings.shapefile import STALE
from geocore.messages import GeocoreError
from geocore.report.model import Drawings


def one_file(drawings: Drawings) -> bytes:
    """Of the type that their `name` has."""
    files = drawings.files()
    return packed(files) if len(files) > 1 else next(iter(files.values()))


def files_at(drawings: Drawings, path: Path) -> dict[Path, bytes] | None:
    """A shapefile goes into its parts. None if the drawings are not of the path's type."""
    wanted, own = (name.lower().replace(".geojson", ".json") for name in (path.suffix, Path(drawings.name).suffix))
    if wanted == own:
        return {path: one_file(drawings)}
    if wanted not in (".zip", ".shp"):
        return None
    files = drawings.files()
    if wanted == ".zip":
        return {path: packed(files)}
    stems = {name[:-4].lower() for name in files if PurePosixPath(name).suffix.lower() == ".shp"}
    stem = min(stems, default="")
    if len(stems) != 1 or any(is_archive(files[name]) or not name.lower().startswith(f"{stem}.") for name in files):
        return None
    parts = {path.with_name(path.stem + name[len(stem) :].lower()): content for name, content in files.items()}
    beside = (path.with_suffix(f".{extension}") for extension in ("prj", "cpg", "dbf", *STALE))
    if older := [one.name for one in beside if one not in parts and one.exists()]:
        raise GeocoreError("cli.older_parts", names=older)
    return parts
