"""ZIP archives, within limits."""

import io
import zipfile
import zlib
from collections import Counter

from geocore.formats.drawings.faults import damaged
from geocore.formats.limits import MOST_DRAWING_BYTES, MOST_FILES
from geocore.messages import GeocoreError

Files = dict[str, bytes]  # by name


def is_archive(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def names_in(data: bytes) -> list[str]:
    """None if it cannot be opened."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return archive.namelist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return []


class Unpacker:
    """Archives within archives count towards the same limits."""

    def __init__(self) -> None:
        self._bytes = self._files = 0

    def forget(self, archives: list[bytes]) -> None:
        """What they hold will be counted in their stead."""
        self._bytes -= sum(map(len, archives))
        self._files -= len(archives)

    def unpack(self, data: bytes) -> Files:
        try:
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                entries = [one for one in archive.infolist() if not one.filename.endswith("/")]
                self._bytes += sum(one.file_size for one in entries)
                self._files += len(entries)
                if self._bytes > MOST_DRAWING_BYTES or self._files > MOST_FILES:
                    raise too_large()
                if any(one.flag_bits & 1 or one.compress_type not in (0, zipfile.ZIP_DEFLATED) for one in entries):
                    raise damaged("ZIP", "locked")
                files = {}
                for one in entries:
                    with archive.open(one) as member:  # which stops at the size that the archive states
                        files[one.filename] = member.read(one.file_size + 1)
                if len(files) < len(entries):
                    raise damaged("ZIP", "structure")
                return files
        except GeocoreError:
            raise
        except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, NotImplementedError, OverflowError):
            raise damaged("ZIP", "archive") from None


def too_large() -> GeocoreError:
    return GeocoreError("error.drawing_size", limit=MOST_DRAWING_BYTES // 1_000_000, count=MOST_FILES)


def bundled(files: list[tuple[str, bytes]]) -> bytes:
    """As one archive, which is how a job holds them."""
    if sum(len(data) for _, data in files) > MOST_DRAWING_BYTES or len(files) > MOST_FILES:
        raise too_large()
    if twice := [name for name, count in Counter(name for name, _ in files).items() if count > 1]:
        raise GeocoreError("error.drawing_names", names=twice)
    return packed(dict(files))


def packed(files: Files) -> bytes:
    """The same files always give the same bytes."""
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.external_attr = 3, 0o644 << 16
            archive.writestr(entry, content, zipfile.ZIP_STORED if is_archive(content) else zipfile.ZIP_DEFLATED, 1)
    return output.getvalue()
