"""Each epoch of a job, adjusted free and cleaned."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from geocore.adjustment.testing import Comparison
from geocore.arrays import Array
from geocore.coordinates.systems import System
from geocore.deformation.epoch import Epoch, freed, levelling_epoch, list_epoch, network_epoch
from geocore.levelling.adjusting import adjust_network
from geocore.levelling.network import Known
from geocore.messages import GeocoreError, Message
from geocore.network.adjusting import Adjusted, GrossError, adjust_problem
from geocore.network.faults import PointsError
from geocore.network.spaces import Earth
from geocore.report.cells import length_text
from geocore.tools.deform.order import DATE, order_warnings, written_dates
from geocore.tools.deform.passing import Passing, not_compared, renamed, set_apart
from geocore.tools.deform.settings import EPOCHS, DeformSettings
from geocore.tools.deform.sheets import spread_sheet
from geocore.tools.deform.sources import Source, open_source, reading
from geocore.tools.job import Job
from geocore.tools.level.outcome import used_lines
from geocore.tools.level.settings import LevelSettings
from geocore.tools.level.sources import read_survey
from geocore.tools.namesakes import namesakes
from geocore.tools.network import points as lists
from geocore.tools.network.fieldwork.checks import sets_check
from geocore.tools.network.findings import Findings
from geocore.tools.network.place import Place, place_off_grid
from geocore.tools.network.posing import Posed, pose
from geocore.tools.network.quality import redundancy_check
from geocore.tools.network.settings import NetworkSettings


@dataclass(frozen=True)
class Surveyed:
    key: str
    kind: str
    epoch: Epoch
    observations: int = 0
    removed: list[Message] = field(default_factory=list)
    doubts: list[Message] = field(default_factory=list)  # about its blunders
    unchecked: Message | None = None  # the observations in which one would not show
    overall: Comparison | None = None  # its scatter against its sigmas
    a_priori: bool = False
    place: Place | None = None
    plan: dict[str, tuple[float, float]] = field(default_factory=dict)  # of a levelling job's points
    passing: Passing = field(default_factory=Passing)
    hidden: frozenset[str] = frozenset()  # its turning points, as the `epoch` names them

    @property
    def system(self) -> System | None:
        return self.place.system if self.place else None


def read_epochs(job: Job) -> tuple[list[Surveyed], list[float]]:
    """And their years, if the user gave dates."""
    job.options["dates"] = [part for entry in job.options["dates"] for part in _parted(entry, DATE.fullmatch)]
    spread_sheet(job)
    keys, found = [key for key in EPOCHS if job.text(key)], list[Surveyed]()
    if len(keys) == 1 and len(written_dates(job.text(keys[0]))) > 1:
        raise job.error(keys[0], GeocoreError("error.epochs_side_by_side"))
    for key in EPOCHS[:2]:
        if key not in keys:
            raise job.error(key, GeocoreError("error.empty"))
    texts = []
    for key in keys:
        source = open_source(job, key)
        texts.append(source.job.text(source.input))
        if found and (source.kind == "list") != (found[0].kind == "list"):
            raise job.error(key, GeocoreError("error.list_and_survey"))
        with reading(job, source):
            if source.kind == "list":
                found.append(_listed(job, source, found[0].place if found else None))
            else:
                found.append((_levelled if source.kind == "level" else _network)(job, source))
    systems = {one.system.name for one in found if one.system and one.place and not one.place.geocentric}
    if len(systems - {""}) > 1:
        raise GeocoreError("error.epoch_systems", names=sorted(systems))
    years = DeformSettings(job).years(len(keys))
    job.warnings += order_warnings(job, keys, texts, years)
    passed = not_compared(job.inquiry(keys[0]), [one.epoch for one in found], [one.passing for one in found])
    for at, names in enumerate(passed):
        epoch, hidden = set_apart(found[at].epoch, names, keys[at])
        found[at] = replace(found[at], epoch=epoch, hidden=hidden)
    every = {name for one in found for name in one.epoch.names}
    given = job.options["reference"]
    job.options["reference"] = [part for entry in given for part in _parted(entry, every.__contains__)]
    return _with_one_spelling(job, found), years


def _parted(entry: str, is_one: Callable[[str], object]) -> list[str]:
    """Entries with only blanks between them, unless the whole is one."""
    parts = entry.split()
    return parts if parts and not is_one(entry) and all(map(is_one, parts)) else [entry]


def _with_one_spelling(job: Job, found: list[Surveyed]) -> list[Surveyed]:
    """B4 of one epoch may be B-4 of the next. Spellings that stand in the same epoch are different points."""
    names = list(dict.fromkeys(name for one in found for name in one.epoch.names if name not in one.hidden))
    groups = [
        group for group in namesakes(names) if all(sum(name in one.epoch.index for name in group) < 2 for one in found)
    ]
    text = Message("question.epoch_namesakes", names=[name for group in groups for name in group])
    choices = {"yes": Message("choice.separate_points"), "same": Message("choice.same_points")}
    if not groups or job.inquiry(found[-1].key).ask("names", text, choices) != "same":
        return found
    first = {name: group[0] for group in groups for name in group}
    return [replace(one, epoch=renamed(one.epoch, first)) for one in found]


def _levelled(job: Job, source: Source) -> Surveyed:
    settings, (survey, _) = DeformSettings(job), read_survey(source.job)
    unit = 1.0 if survey.weighting == "sigma" else survey.sigma0 or LevelSettings(source.job).testing.sigma0
    unit = unit or (settings.sigma_levelling if survey.weighting == "length" else None)
    test, network = settings.outlier_test(), survey.network
    test = replace(test, sigma0=unit, method="tau" if test.method == "baarda" and not unit else test.method)
    used, by_sections = used_lines(source.job, network), LevelSettings(source.job).variance_components
    result = adjust_network(network, Known(), "free", (), used, test, not settings.keep_outliers, False, by_sections)
    # The height that a book merely starts from is not known.
    is_fixed = not survey.known.approximate and (survey.book is None or bool(source.job.text("known")))
    known = {name: one for name, one in survey.known.heights.items() if is_fixed and name in network.index}
    own = Surveyed(source.key, "level", levelling_epoch(result, known, unit), int(result.used.sum()), plan=survey.plan)
    for one in result.removals:
        own.removed.append(Message("list.blunder", name=network.label(one.index), size=length_text(abs(one.blunder))))
        if one.twins:
            own.doubts.append(
                Message("warning.twins", name=network.label(one.index), names=list(map(network.label, one.twins)))
            )
    if kept := network.labels(result.tested.outlier):
        own.doubts.append(Message("doubt.outliers_kept", names=kept))
    loose = network.labels(result.redundancy == 0)
    unchecked = Message("doubt.unchecked_rows", names=loose) if loose else None
    passing = Passing.of(survey.visits, {*known, *settings.reference, *source.job.options["benchmarks"]})
    # The comparison has a datum of its own.
    source.job.remarks[:] = [one for one in source.job.remarks if one.key != "warning.recorded_datum"]
    return replace(own, unchecked=unchecked, overall=result.overall, a_priori=survey.a_priori, passing=passing)


def _adjusted_free(job: Job, source: Source, posed: Posed) -> Adjusted:
    """Control that the free network cannot place, such as a backsight without a distance, is left out."""
    settings, problem = DeformSettings(job), freed(posed.tied)
    estimates = NetworkSettings(source.job).variance_components
    while True:
        try:
            return adjust_problem(problem, settings.outlier_test(), not settings.keep_outliers, estimates, False)
        except PointsError as error:
            points = np.isin(problem.network.names, error.names)
            if not (points.any() and posed.tied.control[points].any(axis=1).all()):
                raise
            source.job.remarks.append(Message("warning.control_not_free", names=error.names))
            problem = replace(problem, used=problem.used & ~problem.network.touching(points))
        except GrossError as error:
            if not error.blames:
                raise
            text = Findings(source.job, posed.naming, None).sentence(error.blames[0])
            raise GeocoreError("error.gross", text=text) from None


def _network(job: Job, source: Source) -> Surveyed:
    posed = pose(source.job, with_details=False)
    if posed.problem.is_planned:
        raise GeocoreError("error.planned_epoch")
    result, naming = _adjusted_free(job, source, posed), posed.naming
    epoch = network_epoch(result.solution, np.where(posed.tied.held, posed.tied.given, np.nan))
    epoch = replace(epoch, removed=len(result.removals))
    own = Surveyed(source.key, "network", epoch, int(result.used.sum()), overall=result.overall, place=posed.place)
    findings = Findings(source.job, naming, None)
    for one in result.removals:
        assert one.row is not None
        own.removed.append(Message("list.blunder", name=naming.label(one.row), size=naming.size(one.row, one.size)))
        if not one.is_sure:
            own.doubts.append(Message("warning.twins", name=naming.label(one.row), names=findings.rivals(one)))
    if result.is_bent:
        raise GeocoreError("failed.bent", names=result.solution.setup.worst_points)
    if kept := np.flatnonzero(result.tested.outlier).tolist():
        own.doubts.append(Message("doubt.outliers_kept", names=list(map(naming.label, kept))))
    if posed.fieldwork and (sets := sets_check(source.job, posed.fieldwork, naming)).objects:
        own.doubts.append(sets.text)
    redundancy = redundancy_check(result, naming)
    unchecked = Message("doubt.unchecked") if not result.dof else redundancy.text if redundancy.objects else None
    return replace(own, unchecked=unchecked, a_priori=posed.survey.a_priori)


def _listed(job: Job, source: Source, place: Place | None) -> Surveyed:
    """A list that is on no grid is charted like the first."""
    points = lists.read_points(source.job, "points", has_vectors=True)
    assert points
    if DeformSettings(job).plan_only:
        if points.form == lists.XYZ:
            raise job.error("plan_only", GeocoreError("error.plan_of_xyz"))
        points = replace(points, coordinates=points.coordinates * [1, 1, np.nan])
    (sigmas, geocentric), fallback = points.sigmas(), DeformSettings(job).sigma_list
    sigmas = np.where(np.isnan(sigmas), fallback or np.nan, sigmas)
    if (lacking := np.isnan(sigmas) & np.isfinite(points.coordinates)).any():
        raise points.table.error("error.list_sigma", int(lacking.any(axis=1).argmax()))
    system, is_plane = lists.named_system(source.job), points.form == lists.PLANE
    if place and is_plane == isinstance(place.space, Earth):
        raise GeocoreError("error.list_forms")
    if is_plane:
        return Surveyed(
            source.key, "list", list_epoch(points.table.names, points.coordinates, sigmas), place=Place.flat(system)
        )
    place = place or place_off_grid(system, points.coordinates, points.form)
    assert isinstance(place.space, Earth)
    chart: Array = place.chart(points.coordinates, points.form)
    scene = place.space.at(np.where(np.isnan(chart), np.nan_to_num(chart[np.isfinite(chart[:, 0])][0]), chart))
    epoch = list_epoch(points.table.names, chart, sigmas, scene.frames.mT if geocentric else None)
    return Surveyed(source.key, "list", replace(epoch, stretch=scene.stretch), place=place)
