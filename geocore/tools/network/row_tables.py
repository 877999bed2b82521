"""A network's tables of observations: residuals, vectors, reductions, variances, closures and removals."""

from dataclasses import replace

import numpy as np

from geocore.arrays import Array
from geocore.messages import Message
from geocore.network.adjusting import Adjusted
from geocore.network.closures import Closures
from geocore.network.components import TYPES, type_factors, type_variances
from geocore.network.kinds import ANGLE, KINDS
from geocore.network.model import AXES
from geocore.network.reductions import Reductions
from geocore.network.vectors import vector_rows, whole_vectors
from geocore.report.cells import length_text
from geocore.report.model import Column, Lazy, Table, Toggle, column
from geocore.report.units import COUNT, FINE_MILLIMETRE, KILOMETRE, METRE, MILLIMETRE, PPM, RATIO
from geocore.tools.network.naming import Naming
from geocore.tools.network.posing import Posed
from geocore.tools.network.quality import closure_limits, route_text
from geocore.tools.statistics import Standing, status_columns

_REDUCTIONS = ("curvature", "height", "scale", "chord")
_MEASURED = ("value", "residual", "statistic", "adjusted", "blunder")


def _what(naming: Naming, rows: Array | slice) -> list[Column]:
    """The kind and the points of these rows."""
    network, names = naming.network, np.array([*naming.network.names, ""], dtype=object)
    kinds, is_angle, axes = network.kind[rows], network.kind[rows] == ANGLE, network.axis[rows]
    words = np.array([kind.name for kind in KINDS], dtype=object)
    columns = [Column("kind", Message("column.kind"), words[kinds], terms="observed.")]
    if axes.any():
        columns.append(Column("axis", Message("column.axis"), np.array(AXES, dtype=object)[axes], terms="role."))
    columns.append(Column("from", Message("column.station"), names[network.start[rows]]))
    if is_angle.any():
        columns.append(column("backsight", names[np.where(is_angle, network.back[rows], -1)]))
    targets = np.where(network.trait("position")[rows], -1, network.end[rows])
    return [*columns, Column("to", Message("column.target"), names[targets])]


def observations_table(posed: Posed, result: Adjusted, suspect: Array) -> Table:
    naming, network, used = posed.naming, result.problem.network, result.used
    adjusted = network.value + result.residuals
    standing = Standing(used, result.rejected, ~used & ~result.rejected)
    columns = [
        *_what(naming, slice(None)),
        naming.column("value", network.value, whole=True),
        naming.column("sigma", result.solution.sigmas),
        naming.column("residual", result.residuals),
        *status_columns(standing, result.tested, suspect, result.redundancy != 0, left_out="off"),
        naming.column("adjusted", np.where(network.trait("horizontal"), adjusted % (2 * np.pi), adjusted), whole=True),
        naming.column("sigma_adjusted", result.adjusted_sigmas),
        column("redundancy", result.redundancy, RATIO),
        naming.column("mdb", result.detectable_bias),
        column("external", result.external_reliability, MILLIMETRE),
        naming.column("blunder", result.blunders),
        *naming.line_columns(network.line),
    ]
    if result.problem.is_planned:
        columns = [replace(one, label=None) if one.key in _MEASURED else one for one in columns if one.key]
    locked = result.rejected | posed.locked | network.trait("position")
    toggle = Toggle(Message("column.use"), Lazy(len(network), naming.key), used, locked, "exclude")
    marks = Lazy(len(network), naming.mark)
    return Table("observations", "network_observations", columns, result.tested.outlier | suspect, toggle, marks=marks)


def vectors_table(posed: Posed, result: Adjusted) -> Table:
    """Geocentric vectors as they were given."""
    network = result.problem.network
    rows = (
        vector_rows(network)
        if "east" in np.array(AXES)[network.axis[network.item != np.arange(len(network))] - 1]
        else np.empty((0, 3), dtype=int)
    )
    values, residuals = (whole_vectors(network, rows, one) for one in (network.value, result.residuals))
    columns = [
        *_what(posed.naming, rows[:, 0])[-2:],
        *(column(f"d{axis}", values[:, at], METRE) for at, axis in enumerate("xyz")),
        *(column(f"v_{axis}", residuals[:, at], FINE_MILLIMETRE) for at, axis in enumerate("xyz")),
    ]
    return Table("vectors", "vectors", columns, folded=True)


def reductions_tables(naming: Naming, found: Reductions) -> list[Table]:
    """The largest of each, and all of them."""
    amounts, rows = {name: getattr(found, name) for name in _REDUCTIONS}, found.rows
    applied = {name: values for name, values in amounts.items() if np.isfinite(values).any()}
    # A zenith angle's share of a length's reduction is no example of it.
    typical = {
        name: np.where(naming.network.trait("angular")[rows] == (name in ("curvature", "chord")), values, np.nan)
        for name, values in applied.items()
    }
    largest = {name: int(np.nanargmax(np.abs(values))) for name, values in typical.items() if np.isfinite(values).any()}
    at = np.array(list(largest.values()), dtype=int)
    summary = [
        Column("reduction", Message("column.reduction"), list(largest), terms="column.reduction_"),
        column("count", [int(np.isfinite(applied[name]).sum()) for name in largest], COUNT),
        naming.column("largest", np.array([applied[name][place] for name, place in largest.items()]), rows[at]),
        Column("", Message("column.of"), [naming.label(row) for row in rows[at].tolist()]),
    ]
    values = naming.network.value[rows]
    each = [
        *_what(naming, rows),
        naming.column("value", values, rows, whole=True),
        *(replace(naming.column(f"reduction_{name}", own, rows), key=name) for name, own in applied.items()),
        naming.column("on_chart", values + found.total, rows, whole=True),
    ]
    return [Table("reductions", "reductions", summary), Table("reduced", "reduced_observations", each, folded=True)]


def variances_table(result: Adjusted) -> Table:
    found = type_variances(result.solution)
    types = np.flatnonzero(found.counts)
    columns = [
        Column("type", Message("column.kind"), [TYPES[code] for code in types], terms="observed."),
        column("count", found.counts[types], COUNT),
        column("dof", found.dofs[types], RATIO),
        column("factor", type_factors(result.problem)[types], replace(RATIO, digits=3)),
        column("ratio", found.ratios[types] + (np.nan if result.problem.is_planned else 0), replace(RATIO, digits=3)),
    ]
    return Table("variances", "variances", columns, folded=result.problem.factors is None)


def closures_table(key: str, closures: Closures, names: tuple[str, ...], alpha: float) -> Table:
    values, limits = np.sqrt(closures.squares), closure_limits(closures, alpha)
    gaps = [column(f"d{axis}", closures.gaps[:, at], MILLIMETRE) for at, axis in enumerate("enu")]
    columns = [
        Column(
            "route",
            Message("column.route" if key == "loops" else "column.repeated"),
            [route_text(names, one) for one in closures.routes],
        ),
        column("length", closures.lengths, KILOMETRE),
        *(gaps if np.isfinite(closures.gaps[:, 0]).any() else gaps[2:]),
        column("relative", np.sqrt(np.nansum(closures.gaps**2, axis=1)) / closures.lengths, replace(PPM, digits=1)),
        column("statistic", values, RATIO),
        column("critical", limits, RATIO),
        column("exceeded", values > limits),
    ]
    return Table(key, f"network_{key}", columns, values > limits, folded=not (values > limits).any())


def removals_table(naming: Naming, result: Adjusted) -> Table:
    removals, rows = result.removals, np.array([one.row for one in result.removals], dtype=int)
    columns = [
        column("round", np.arange(len(removals)) + 1, COUNT),
        Column("", Message("column.removed"), [naming.label(row) for row in rows.tolist()]),
        Column("id", None, [naming.key(row) for row in rows.tolist()]),
        column("statistic", [one.statistic for one in removals], RATIO),
        column("critical", [one.critical for one in removals], RATIO),
        naming.column("blunder", np.array([one.size for one in removals]), rows),
    ]
    return Table("removals", "removals", columns, marks=[naming.mark(row) for row in rows.tolist()])


def left_out_size(naming: Naming, result: Adjusted, row: int) -> str:
    """By how much the result misses an observation."""
    network = naming.network
    own = result.residuals[row : row + 3][network.item[row : row + 3] == row]
    if not np.isfinite(own).all():
        return "–"
    return naming.size(row, own[0]) if len(own) == 1 else length_text(float(np.linalg.norm(own)))
