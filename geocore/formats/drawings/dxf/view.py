"""A moved drawing's extents, and the view with which it opens."""

import numpy as np

from geocore.arrays import Array
from geocore.formats.drawings.dxf.records import Records
from geocore.formats.drawings.dxf.tags import Edits

_MARGIN = 1.1
_USUAL_ASPECT = 1.3  # of a window


def show_all(records: Records, edits: Edits, low: Array, high: Array) -> None:
    """`low` and `high` are the corners of all that was moved."""
    middle, (width, height) = (low + high) / 2, np.maximum(high - low, 1e-3)[:2] * _MARGIN
    tall = max(height, width / _USUAL_ASPECT)

    def put(row: int, code: int, value: float) -> None:
        if 0 <= row < len(records.tags.codes) and records.tags.codes[row] == code:
            edits.changed.append((np.array([row]), np.array([value])))

    variables = {b"$EXTMIN": low, b"$EXTMAX": high, b"$VIEWCTR": middle[:2]}
    for name, point in variables.items():
        for axis, value in enumerate(point.tolist() if name in records.variables else ()):
            put(records.variables[name] + 1 + axis, 10 + 10 * axis, value)
    if b"$VIEWSIZE" in records.variables:
        put(records.variables[b"$VIEWSIZE"] + 1, 40, tall)

    windows = records.are("VPORT")
    # A view's centre counts from its target, along axes that are the world's only in a plan that is not twisted.
    askew = sum(np.abs(records.number(code, windows)) for code in (16, 26, 51)) + (records.number(36, windows, 1) <= 0)
    rows = {code: records.first(code, windows) for code in (12, 22, 17, 27, 40, 45)}
    for record, name in records.names(2, windows).items():
        if name == b"*ACTIVE":
            centre, target = ((0, 0), middle[:2]) if askew[record] else (middle[:2], (0, 0))
            for code, value in zip(rows, (*centre, *target, tall, tall), strict=True):
                put(rows[code][record], code, value)
