"""EGM96 from its 15′ GTX grid, thinned to the form that geocore/coordinates/egm96.py reads."""

import gzip
import sys
from pathlib import Path

import numpy as np

from builder.environment import ROOT


def thinned(gtx: bytes) -> bytes:
    """Decimetres every 30′. Differences along rows and columns are small, and so compress well."""
    heights = np.frombuffer(gtx, ">f4", offset=40).reshape(721, 1440)[::2, ::2]
    decimetres = np.rint(heights * 10).astype(int)
    differences = np.diff(np.diff(decimetres, axis=0, prepend=0), axis=1, prepend=0).astype("<i2")
    return differences.view(np.uint8).reshape(-1, 2).T.tobytes()  # all low bytes, then all high ones


if __name__ == "__main__":
    content = gzip.compress(thinned(Path(sys.argv[1]).read_bytes()), mtime=0)
    (ROOT / "geocore" / "data" / "egm96.bin.gz").write_bytes(content)
