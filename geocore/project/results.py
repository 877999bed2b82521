"""Computing a project's jobs, each after those whose results it takes."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from geocore.messages import GeocoreError, Message
from geocore.project.jobs import Project, Stored
from geocore.report.checks import Assessment, Check, State
from geocore.report.document import Section
from geocore.report.export import handover_text
from geocore.report.model import Handover, Report
from geocore.tools.attachments import Attachment
from geocore.tools.handover import check_destination
from geocore.tools.job import DETACHED, Job
from geocore.tools.registry import TOOLS
from geocore.tools.saved import fit_text, job_text

_REMEMBERED = 6  # results; a large one holds much memory
_LONGEST_CHAIN = 20  # jobs that take one from another


@dataclass
class Result:
    stored: Stored  # with its linked inputs brought up to date
    job: Job
    report: Report
    sources: dict[str, "Result"]  # by input
    told: dict[str, Any]  # what its report says of them
    _texts: dict[tuple[str, str], str] = field(default_factory=dict)

    def handover(self, tool: str, key: str) -> Handover:
        for one in self.report.handovers:
            if (one.tool, one.input) == (tool, key.rpartition("_")[0] if one.whole else key):
                return one
        raise GeocoreError("error.source_lacks", name=self.stored.title)

    def text_for(self, handover: Handover) -> str:
        if (place := (handover.tool, handover.input)) not in self._texts:
            if handover.whole:
                self._texts[place] = job_text(self.job.tool.name, self.job.state)
            elif handover.table:
                self._texts[place] = handover_text(self.report, handover)
            else:
                self._texts[place] = Attachment("", self.saved_fit().encode()).as_input()["text"]
        return self._texts[place]

    def saved_fit(self) -> str:
        return fit_text(self.job.tool, self.detached_state(), self.report)

    def chain(self) -> list["Result"]:
        """The results that this one rests on, each after its own sources, and itself last."""
        results = [one for source in self.sources.values() for one in source.chain()] + [self]
        return list({one.stored.id: one for one in results}.values())

    def detached_state(self) -> dict[str, Any]:
        """To be saved without its sources. A list from one that is not good will have to be confirmed."""
        inputs = dict(self.job.state["inputs"])
        for key, source in self.sources.items():
            if source.report.assessment is not Assessment.GOOD:
                inputs[key] = inputs[key] | {"answers": inputs[key].get("answers", {}) | {DETACHED: ""}}
        return self.job.state | {"inputs": inputs}

    def section(self) -> Section:
        """Its part of the printed report."""
        job = self.job
        inputs = [(job.label(one.key), job.printed_input(one.key)) for one in job.tool.inputs if job.text(one.key)]
        return Section(self.stored.id, self.stored.name, job.tool.name, self.report, job.options_in_force(), inputs)


class Results:
    """The latest results. One is used again only while its job and its sources are what they were."""

    def __init__(self) -> None:
        self._latest: dict[str, Result] = {}

    def forget(self, identity: str | None = None) -> None:
        self._latest = {key: one for key, one in self._latest.items() if identity not in (None, key)}

    def of(
        self,
        project: Project,
        identity: str,
        progress: Callable[[str], None] = lambda stage: None,
        warnings: tuple[Message, ...] = (),
    ) -> Result:
        """The `warnings` are about its files."""
        stored, sources = self.follow(project, identity, progress)
        found = self._latest.pop(identity, None)
        if not (found and _is_current(found, stored, sources)):
            del found  # its memory may be needed
            job = Job(TOOLS[stored.tool], stored.state, progress)
            job.warnings += warnings
            found = compute(stored, job, sources)
        found.stored, found.sources = stored, sources
        self._latest = dict(list(self._latest.items())[1 - _REMEMBERED :]) | {identity: found}
        return found

    def follow(
        self, project: Project, identity: str, progress: Callable[[str], None] = lambda stage: None
    ) -> tuple[Stored, dict[str, Result]]:
        """The job with what its sources give now, and their results."""
        if project.is_deeper(identity, _LONGEST_CHAIN):
            raise GeocoreError("error.long_chain", limit=_LONGEST_CHAIN)
        stored, sources = project.job(identity), {}
        job = Job(TOOLS[stored.tool], stored.state)
        linked = [one.key for one in job.tool.inputs if one.key in stored.links and job.applies(one)]
        for key in linked:
            source = project.job(stored.links[key].job)
            try:
                sources[key] = self.of(project, source.id, progress)
            except GeocoreError as error:
                raise job.error(key, GeocoreError("error.source", name=source.title, text=error.message)) from None
            with job.blaming(key):
                stored = _taking(stored, key, sources[key])
        for key, result in sources.items():
            with job.blaming(key):
                check_destination(result.handover(stored.tool, key), stored.state)
        return stored, sources


def _is_current(result: Result, stored: Stored, sources: dict[str, Result]) -> bool:
    return result.job.state == stored.state and result.told == _outline(sources)


def _outline(sources: dict[str, Result]) -> dict[str, Any]:
    """What a report says of its sources."""
    return {key: (one.stored.name, one.report.assessment, one.report.verdict.text()) for key, one in sources.items()}


def _taking(stored: Stored, key: str, source: Result) -> Stored:
    """An option that came with the result changes when it changes there; until then the user's own value holds."""
    handover, link, given = source.handover(stored.tool, key), stored.links[key], stored.state["inputs"][key]
    text = source.text_for(handover)
    same_columns = text.partition("\n")[0] == given["text"].partition("\n")[0]
    changed = {name: value for name, value in handover.options.items() if link.options.get(name, "") != value}
    state = {
        "inputs": stored.state["inputs"] | {key: (given if same_columns else {"columns": None}) | {"text": text}},
        "options": stored.state["options"] | changed,
    }
    return replace(stored, state=state, links=stored.links | {key: replace(link, options=handover.options)})


def compute(stored: Stored, job: Job, sources: dict[str, Result]) -> Result:
    """A result is no better than those that it takes."""
    report, checks = job.run(), []
    for key, source in sources.items():
        name, verdict, assessment = source.stored.title, source.report.verdict, source.report.assessment
        report.route.append(Message("route.linked", field=job.label(key), name=name))
        if assessment is Assessment.BAD:
            checks.append(Check("sources", State.FAILED, Message("failed.sources", name=name, text=verdict)))
        elif assessment is Assessment.DOUBT:
            checks.append(Check("sources", State.DOUBT, Message("doubt.sources", name=name, text=verdict)))
    if sources:
        report.checks += checks or [Check("sources", State.PASSED, Message("passed.sources"))]
    return Result(stored, job, report, sources, _outline(sources))
