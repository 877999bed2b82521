"""Published data, which README.md here credits. The page loads this package only when it is first imported."""

import gzip
from pathlib import Path


def read(name: str) -> bytes:
    return gzip.decompress((Path(__file__).parent / f"{name}.gz").read_bytes())
