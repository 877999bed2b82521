"""The kinds of text that hold a network: a table, an instrument file or Gama XML."""

from dataclasses import replace

import numpy as np

from geocore.arrays import pick
from geocore.formats.instruments.fieldbook import Fieldbook, Leg, default_benchmarks, join_setups
from geocore.formats.instruments.gama import GamaNetwork, is_gama, read_gama
from geocore.formats.instruments.gsi import is_gsi, read_gsi
from geocore.formats.instruments.m5 import is_m5, read_m5
from geocore.formats.tables import table as reader
from geocore.levelling.network import Known, Network, build_network
from geocore.messages import GeocoreError, Message
from geocore.report.model import COUNT, Table, Toggle, column
from geocore.tasks.job import Job
from geocore.tasks.level.survey import HELD, Survey, from_table, read_known, single_runs
from geocore.tasks.statistics import present


def _fieldbook(text: str) -> Fieldbook | None:
    return read_gsi(text) if is_gsi(text) else read_m5(text) if is_m5(text) else None


def describe(text: str) -> Message | None:
    """For the preview of a text that is not a table."""
    if is_gama(text):
        return Message("preview.gama", count=len(read_gama(text).rows))
    if book := _fieldbook(text):
        return Message("preview.instrument", lines=len(book.runs), setups=sum(map(len, book.runs)))
    return None


def read_survey(job: Job) -> Survey:
    text, known = job.text("observations"), read_known(job)
    with job.blaming("observations"):
        if is_gama(text):
            survey = _from_gama(job, read_gama(text))
        elif book := _fieldbook(text):
            known = _as_recorded(known, book) if is_gsi(text) else known
            survey = _from_fieldbook(job, book, known)
        else:
            survey = from_table(job, single_runs(job, job.table("observations")))
    if known.heights:
        if survey.known.heights and not survey.known.approximate:
            job.warnings.append(Message("warning.known_replaced", names=list(survey.known.heights)))
        survey.known, survey.datum = known, None
    if plan := job.optional_table("plan"):
        survey.plan = dict(zip(plan.names, map(tuple, plan.stack("east", "north").tolist()), strict=True))
    return survey


def _as_recorded(known: Known, book: Fieldbook) -> Known:
    """GSI fills names with zeros, so it cannot tell 007 from 7."""
    visits, heights = book.occurrences(), known.heights
    names = [bare if (bare := name.lstrip("0")) in visits and bare not in heights else name for name in heights]
    return replace(known, heights=dict(zip(names, heights.values(), strict=True)))


def _from_fieldbook(job: Job, book: Fieldbook, known: Known) -> Survey:
    visits, ends = book.occurrences(), book.line_ends()
    chosen = default_benchmarks(book, known.heights).union(present(job, "benchmarks", list(visits)))
    chosen.difference_update(present(job, "turning_points", list(visits)))
    if passed := [name for name in known.heights if name in visits and name not in chosen and name not in ends]:
        raise job.error("benchmarks", GeocoreError("error.known_turning", names=passed))
    legs, warnings = join_setups(book, chosen)
    job.warnings += book.warnings + warnings
    table = reader.Table([f"{leg.start}→{leg.end}" for leg in legs], [leg.line for leg in legs], with_unit={"length"})
    table.texts = {"from": [leg.start for leg in legs], "to": [leg.end for leg in legs]}
    table.values = {"dh": np.array([leg.rise for leg in legs]), "setups": np.array([float(leg.setups) for leg in legs])}
    if all(leg.length for leg in legs):
        table.values["length"] = np.array([leg.length for leg in legs])
    names = sorted(visits, key=lambda name: (name not in chosen and name not in ends, len(name), name))
    is_end = np.array([name in ends for name in names])
    toggle = Toggle(
        Message("column.benchmark"),
        names,
        is_end | [name in chosen for name in names],
        is_end,
        "turning_points",
        "benchmarks",
    )
    columns = [
        column("id", names),
        column("visits", [visits[name] for name in names], COUNT),
        column("line_end", is_end),
    ]
    columns.append(replace(column("benchmark", toggle.checked), label=None))
    survey = replace(from_table(job, table), benchmarks=Table("benchmarks", "benchmarks", columns, toggle=toggle))
    if not known.heights:
        survey.known = _recorded_datum(job, book, survey.network)
    return survey


def _recorded_datum(job: Job, book: Fieldbook, network: Network) -> Known:
    """With no known height, each connected part starts where the instrument did: at its first recorded height."""
    parts, firsts = network.parts(np.ones(len(network.start), dtype=bool)), dict[int, Leg]()
    for run in book.runs:
        if run[0].start in network.index:
            firsts.setdefault(parts[network.index[run[0].start]], run[0])
    heights = {leg.start: book.heights.get(leg.line, 0.0) for leg in firsts.values()}
    job.warnings.append(Message("warning.recorded_datum", heights=[f"{n} = {h:.4f} m" for n, h in heights.items()]))
    for part in list(firsts)[1:]:
        job.warnings.append(Message("warning.separate_part", names=pick(network.names, parts == part)))
    return Known(heights)


def _from_gama(job: Job, gama: GamaNetwork) -> Survey:
    differences, sigmas, lengths = np.array(gama.rows).reshape(-1, 3).T
    by_length = bool(np.isnan(sigmas).all() and not gama.correlated)
    cofactors = (
        lengths if by_length else np.where(np.isnan(sigmas), gama.sigma_per_km**2 * lengths, sigmas * np.abs(sigmas))
    )
    for first, matrix in gama.correlated:
        cofactors[first : first + len(matrix)] = np.diag(matrix)
    network = build_network(
        gama.starts, gama.ends, differences, cofactors, lengths if (lengths > 0).all() else None, tuple(gama.correlated)
    )
    if idle := [name for name in gama.adjusted + sorted(gama.fixed) if name not in network.index]:
        job.warnings.append(Message("warning.unobserved", names=idle))
    declared = gama.fixed.union(gama.adjusted, gama.observed)
    if undeclared := [name for name in network.names if name not in declared]:
        job.warnings.append(Message("warning.undeclared", names=undeclared))
    if job["weights"] not in ("auto", "length" if by_length else "sigma"):
        raise job.error("weights", GeocoreError("error.gama_weights"))
    survey = Survey(network, "length" if by_length else "sigma", gama.lines, plan=gama.plan, a_priori=gama.a_priori)
    survey.sigma0 = gama.sigma_per_km if by_length else None
    fixed = {name: gama.heights[name] for name in network.names if name in gama.fixed}
    if gama.observed:
        survey.datum, survey.known = "weighted", _observed_heights(gama, fixed)
    elif fixed:
        survey.known = Known(fixed)
    else:  # the approximate heights of the datum points set the level of a free network
        survey.datum, survey.datum_points = "free", [name for name in gama.datum_points if name in network.index]
        survey.known = Known(
            {name: gama.heights[name] for name in survey.datum_points or network.names if name in gama.heights},
            approximate=True,
        )
    return survey


def _observed_heights(gama: GamaNetwork, fixed: dict[str, float]) -> Known:
    """Observed heights with their covariance, and the fixed ones among them."""
    heights = gama.observed | fixed
    covariance, done = np.zeros((len(heights), len(heights))), 0
    for matrix in gama.covariances:
        covariance[done : done + len(matrix), done : done + len(matrix)] = matrix
        done += len(matrix)
    held = np.array([name in fixed for name in heights])
    covariance[held], covariance[:, held] = 0, 0
    return Known(heights, covariance + np.diag(held * HELD))
