"""A fit as a datum shift: for the conversion tool, and as an NTv2 file for other programs."""

import numpy as np

from geocore.coordinates.rasters import Declared
from geocore.formats.limits import MOST_NODES
from geocore.messages import GeocoreError, Message
from geocore.report.model import Export, Handover, Report
from geocore.tools.declarations import FILE
from geocore.tools.extrapolation import reach_of
from geocore.tools.job import Job
from geocore.tools.published_gap import published_check
from geocore.tools.transform.common import Common
from geocore.tools.transform.settings import TransformSettings
from geocore.transform.fitted_shift import FittedShift
from geocore.transform.result import TransformationFit


def add_shift(job: Job, report: Report, common: Common, fit: TransformationFit) -> None:
    source, target = common.sides
    if not source.moves_positions:
        return
    shift = None
    if source.working and target.working:
        shift = report.shift = FittedShift(fit, source.working, target.working, TransformSettings(job).spreading)
        report.handovers.append(Handover("", "convert", "shift_file", {}, {"shift": FILE}))
    report.exports["gsb"] = Export(lambda: _ntv2(job, shift), lambda: _cautions(job, shift))


def _cautions(job: Job, shift: FittedShift | None) -> list[Message]:
    cautions = [] if TransformSettings(job).distribute else [Message("warning.ntv2_plain")]
    if shift:
        start = shift.source.to_geodetic(shift.common())[:, :2]
        start = np.column_stack([start, np.full(len(start), np.nan)])
        if (check := published_check(shift.source, shift.target, start, shift.apply(start))).objects:
            cautions.append(check.text)
    return cautions


def _ntv2(job: Job, shift: FittedShift | None) -> bytes:
    from geocore.formats.grids import ntv2

    if shift is None:
        raise GeocoreError("error.ntv2_needs_systems")
    step = TransformSettings(job).grid_step
    with job.blaming("grid_step"):
        raster = shift.raster(reach_of(shift.common()), MOST_NODES, step)
    return ntv2.write(raster, *(Declared(one.datum or "", one.ellipsoid) for one in (shift.source, shift.target)))
