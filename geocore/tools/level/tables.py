"""The tables of an adjusted levelling network."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import cache

import numpy as np

from geocore.arrays import Array
from geocore.formats.tables import table as reader
from geocore.levelling.adjusting import Levelling
from geocore.levelling.constraints import KnownCheck
from geocore.messages import Message
from geocore.report.model import Column, Lazy, Places, Table, Toggle, column
from geocore.report.units import COUNT, FINE_MILLIMETRE, FINE_RATIO, KILOMETRE, METRE, MILLIMETRE, RATIO, Unit
from geocore.tools.job import Job
from geocore.tools.level.survey import Survey, observation_keys, plan_system
from geocore.tools.provenance import code_columns, with_codes
from geocore.tools.statistics import (
    Standing,
    status_columns,
)

_READING = replace(METRE, digits=5)


def heights_table(job: Job, survey: Survey, result: Levelling) -> Table:
    columns = [
        column("id", result.names),
        column("height", result.heights, METRE),
        column("sigma", result.sigmas, FINE_MILLIMETRE),
    ]
    if result.datum != "free":
        columns += [
            column("free_height", result.free_heights, METRE),
            column("free_sigma", result.free_sigmas, FINE_MILLIMETRE),
            column("free_difference", result.heights - result.free_heights, FINE_MILLIMETRE),
            column("known", [name in survey.known.heights for name in result.names]),
        ]
    coded = [job.tables[key] for key in ("known", "plan") if key in job.tables]
    coded.append(reader.Table(list(survey.codes), [], {"code": list(survey.codes.values())}))

    def places() -> Array:
        return np.column_stack([[survey.plan.get(name, (np.nan, np.nan)) for name in result.names], result.heights])

    columns += code_columns(result.names, *coded)
    return Table("points", "heights", columns, places=Places(plan_system(job), places) if survey.plan else None)


def standing(result: Levelling) -> Standing:
    """An observation that is switched off checks nothing."""
    return Standing(result.used, result.rejected, ~result.used & ~result.rejected)


def given_table(heights: Mapping[str, float], survey: Survey, result: Levelling, named: Collection[str]) -> Table:
    """Every known height, with a tick box for holding it. The checks object to the `named` ones."""
    names, given, index = list(heights), np.array(list(heights.values())), result.network.index
    found = np.array([result.heights[index[name]] if name in index else np.nan for name in names])
    held = np.array([name in survey.known.heights for name in names])
    columns = [
        column("id", names),
        Column("given", Message("column.known_height"), given, METRE),
        Column("height", Message("column.adjusted_height"), found, METRE),
        column("difference", found - given, MILLIMETRE),
        Column("held", None, held),
    ]
    toggle = Toggle(Message("column.hold"), names, held, np.zeros(len(names), dtype=bool), "release")
    return Table("given", "given_heights", columns, np.array([name in named for name in names]), toggle)


def observations_table(survey: Survey, result: Levelling, suspect: Array) -> Table:
    network, names = result.network, np.array(result.names, dtype=object)
    columns = [
        column("from", names[network.start]),
        column("to", names[network.end]),
        column("dh", network.differences, _READING),
        *([] if network.lengths is None else [column("length", network.lengths * 1000, KILOMETRE)]),
        column("residual", result.residuals, FINE_MILLIMETRE),
        *status_columns(standing(result), result.tested, suspect, result.redundancy != 0, left_out="off"),
        column("adjusted", network.differences + result.residuals, _READING),
        column("sigma_adjusted", result.adjusted_sigmas, FINE_MILLIMETRE),
        column("qvv", result.residual_cofactors, Unit("mm²", 1e6, 4) if survey.weighting == "sigma" else FINE_RATIO),
        column("redundancy", result.redundancy, RATIO),
        column("mdb", result.detectable_bias, MILLIMETRE),
        column("external", result.external_reliability, MILLIMETRE),
        column("blunder", result.blunders, MILLIMETRE),
        column("line", np.array(survey.lines), COUNT),
    ]
    keys = cache(lambda: observation_keys(network))
    by_row = Lazy(len(result.used), lambda row: keys()[row])
    toggle = Toggle(Message("column.use"), by_row, result.used, result.rejected, "exclude")
    table = Table(
        "observations",
        "observations",
        columns,
        result.outlier | suspect,
        toggle,
        marks=Lazy(len(result.used), network.label),
    )
    return with_codes(table, survey.rows) if survey.rows else table


def known_table(survey: Survey, check: KnownCheck) -> Table:
    names, tested = list(survey.known.heights), check.tested
    status = np.select([tested.outlier, np.isnan(tested.statistic)], ["outlier", "untested"], "passed")
    columns = [
        column("id", names),
        column("height", list(survey.known.heights.values()), METRE),
        column("misfit", check.misfit, MILLIMETRE),
        column("statistic", tested.statistic, RATIO),
        column("critical", tested.limits, RATIO),
        Column("status", Message("column.status"), status, terms="status."),
        Column("outlier", None, tested.outlier),
    ]
    caption = None
    if overall := check.overall:
        caption = Message("note.known_overall", statistic=overall.statistic, critical=overall.critical)
    return Table("known", "known_heights", columns, tested.outlier, caption=caption, folded=True)
