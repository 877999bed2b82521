"""A project's jobs as they are stored."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from geocore.messages import GeocoreError, Message
from geocore.tools.job import Job
from geocore.tools.registry import TOOLS


@dataclass(frozen=True)
class Link:
    """An input that follows another job's result. Its text is that result as it last was."""

    job: str
    options: dict[str, Any] = field(default_factory=dict)  # those that came with the result, such as its system
    stamp: str = ""  # by which the page sees, without computing, that the other job has changed


@dataclass(frozen=True)
class Stored:
    id: str
    tool: str
    name: str  # empty in version 1, which had one job of each tool
    state: dict[str, Any]  # complete
    links: dict[str, Link] = field(default_factory=dict)  # by input

    @property
    def title(self) -> Message | str:
        return self.name or Message(f"tool.{self.tool}")

    @property
    def has_input(self) -> bool:
        job = Job(TOOLS[self.tool], self.state)
        return bool(self.links) or any(job.text(one.key) for one in job.tool.inputs)


@dataclass(frozen=True)
class Project:
    jobs: list[Stored]
    name: str = ""
    sheet: dict[str, str] = field(default_factory=dict)
    fit: dict[str, Any] | None = None  # what a saved fit gave

    def job(self, identity: str) -> Stored:
        return next(one for one in self.jobs if one.id == identity)

    def is_deeper(self, identity: str, most: int) -> bool:
        """Whether the job ends a chain of more than so many."""
        reached = {identity}
        for _ in range(most):
            reached = {link.job for one in self.jobs if one.id in reached for link in one.links.values()}
        return bool(reached)

    def keys(self) -> dict[str, str]:
        """What the JSON calls each job, by its id: "level" for a tool's first, then "level-2"."""
        counts, keys = Counter[str](), {}
        for one in self.jobs:
            if one.has_input:
                counts[one.tool] += 1
                keys[one.id] = one.tool if counts[one.tool] == 1 else f"{one.tool}-{counts[one.tool]}"
        return keys

    def choose(self, tool: str | None, names: list[str]) -> list[Stored]:
        """The jobs with input that are of this tool and have one of these names or keys, as far as either is given."""
        keys = self.keys()
        jobs = [one for one in self.jobs if one.id in keys and tool in (None, one.tool)]
        for name in names:
            if not any(name in (one.name, keys[one.id]) for one in jobs):
                raise GeocoreError("error.choice", value=name, choices=[one.name or keys[one.id] for one in jobs])
        return [one for one in jobs if not names or one.name in names or keys[one.id] in names]
