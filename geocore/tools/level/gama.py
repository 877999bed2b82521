"""A GNU Gama network as a survey."""

from dataclasses import replace

import numpy as np

from geocore.adjustment.testing import observation_misfits
from geocore.formats.instruments.gama import GamaNetwork
from geocore.formats.questions import Remedy
from geocore.levelling.adjusting import Levelling
from geocore.levelling.network import Known, Network, build_network
from geocore.messages import GeocoreError, Message
from geocore.tools.job import Job
from geocore.tools.level.settings import LevelSettings
from geocore.tools.level.survey import HELD, Survey
from geocore.tools.statistics import versus


def from_gama(job: Job, gama: GamaNetwork) -> Survey:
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
        job.remarks.append(Message("warning.unobserved", names=idle))
    declared = gama.fixed.union(gama.adjusted, gama.observed)
    if undeclared := [name for name in network.names if name not in declared]:
        job.remarks.append(Message("warning.undeclared", names=undeclared))
    if LevelSettings(job).weights not in ("auto", "length" if by_length else "sigma"):
        raise job.error("weights", GeocoreError("error.gama_weights"))
    survey = Survey(network, "length" if by_length else "sigma", gama.lines, plan=gama.plan, a_priori=gama.a_priori)
    survey.confidence = gama.confidence or (0.95 if gama.a_priori else None)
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
    if not survey.known.approximate:
        survey.floating = _floating(gama, network, survey.known)
    return survey


def _floating(gama: GamaNetwork, network: Network, known: Known) -> dict[str, float]:
    parts = dict(zip(network.names, network.parts(network.cofactors > 0).tolist(), strict=True))
    tied = {parts.get(name) for name in known.heights}
    loose = [name for name in gama.datum_points if name in parts and parts[name] not in tied]
    return {name: gama.heights.get(name, 0.0) for name in loose}


def compare_tests(job: Job, survey: Survey, result: Levelling) -> None:
    """Gama tests each observation singly at the file's confidence level. Say so where Geocore has tested otherwise."""
    if survey.confidence is None:
        return
    alpha, method = round(1 - survey.confidence, 9), "baarda" if survey.a_priori else "tau"
    own, adjustment = replace(result.test, method=method, alpha=alpha, per_test=True), result.adjustment
    if own == result.test or (method == "baarda" and own.sigma0 is None):
        return
    tested = own.run(observation_misfits(adjustment), adjustment.omega, adjustment.dof).spread(result.used)
    if tested.critical is None:
        return
    worst = int(np.nanargmax(tested.statistic))
    facts = versus(tested.statistic[worst], tested.limits[worst]) | {"name": survey.network.label(worst)}
    key = "warning.gama_passes" if tested.worst is None else "warning.gama_fails"
    job.remarks.append(Message(key, test=Message(f"test.{method}"), alpha=alpha, **facts))
    remedy = Remedy(Message("choice.test_as_gama"), {"test": method, "alpha": f"{alpha:g}", "per_test": True})
    choices = {"own": Message("choice.test_as_set")}
    # Single tests flag one good observation in twenty, so only a failure against the file's own σ0 must be answered.
    pressing = survey.a_priori and tested.worst is not None
    job.inquiry("observations").ask("test", Message("question.gama_test"), choices, (remedy,), offer=not pressing)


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
