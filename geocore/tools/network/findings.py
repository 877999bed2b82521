"""What is blamed, in words and as actions."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geocore.formats.questions import Remedy
from geocore.messages import Message
from geocore.network.blame import Blame
from geocore.network.control import Part
from geocore.network.sets.readings import level_lengths
from geocore.report.cells import length_text
from geocore.tools.job import Job
from geocore.tools.network.fieldwork.reducing import Fieldwork
from geocore.tools.network.naming import Naming, part_key, part_label
from geocore.tools.network.settings import NetworkSettings
from geocore.tools.statistics import versus

_ELSEWHERE = 1.0  # metres


def rows_of(blames: Sequence[Blame]) -> list[int]:
    """With their rivals."""
    return [row for one in blames for row in (one.row, *one.rival_rows) if row is not None]


def parts_of(blames: Sequence[Blame]) -> list[Part]:
    return [part for one in blames for part in (one.part, *one.rival_parts) if part is not None]


@dataclass(frozen=True)
class Findings:
    job: Job
    naming: Naming
    fieldwork: Fieldwork | None

    def _label(self, blame: Blame) -> Message:
        return self.naming.label(blame.row or 0) if blame.part is None else part_label(self._names, blame.part)

    @property
    def _names(self) -> tuple[str, ...]:
        return self.naming.network.names

    def labels(self, blames: Sequence[Blame]) -> list[Message]:
        return list(map(self._label, blames))

    def rivals(self, blame: Blame) -> list[Message]:
        return [*map(self.naming.label, blame.rival_rows), *(part_label(self._names, one) for one in blame.rival_parts)]

    def keys(self, blames: Sequence[Blame]) -> list[str]:
        """For a check's list of what it concerns."""
        return list(
            dict.fromkeys([*map(self.naming.key, rows_of(blames)), *(self._names[one] for one, _ in parts_of(blames))])
        )

    def sentence(self, blame: Blame) -> Message:
        facts = versus(blame.statistic, blame.critical) | {"name": self._label(blame)}
        if blame.row is None:
            text = Message("verdict.control_misfit", size=length_text(abs(blame.size)), **facts)
        else:
            text = Message("verdict.network_blunder", size=self.naming.size(blame.row, blame.size), **facts)
        return text if blame.is_sure else Message("failed.with_twins", text=text, names=self.rivals(blame))

    def _parting(self, blames: Sequence[Blame]) -> list[Remedy]:
        """In a raw file, a sight that is metres off is most often of another point than it says."""
        if (work := self.fieldwork) is None:
            return []
        network, sights, means = self.naming.network, work.sights, list[int]()
        for blame in blames:
            if blame.part and abs(blame.size) > _ELSEWHERE:
                own = np.flatnonzero(sights.aimed_at([self._names[blame.part[0]]]))
                means += own.tolist() * (len(own) == 1)
            elif blame.row is not None:
                own = np.flatnonzero((sights.line == network.line[blame.row]) & sights.is_polar)
                levers = level_lengths(sights.values[own]) if network.trait("angular")[blame.row] else np.ones(len(own))
                means += own[abs(blame.size) * levers > _ELSEWHERE].tolist()
        if not (renames := work.renames(np.unique(np.array(means, dtype=int)))):
            return []
        lines = [work.files.line(line) for line in np.unique(sights.line[means]).tolist()]
        entries = [*NetworkSettings(self.job).rename, *map("=".join, renames.items())]
        return [Remedy(Message("action.other_point", lines=lines), {"rename": entries})]

    def actions(self, blames: Sequence[Blame]) -> tuple[Remedy, ...]:
        """Leaving out one of several that cannot be told apart would be a guess, and is not offered."""
        settings, sure = NetworkSettings(self.job), [one for one in blames if one.is_sure]
        rows, parts = rows_of(sure), parts_of(sure)
        actions = self._parting(blames)
        if rows:
            listed = list(dict.fromkeys([*settings.exclude, *map(self.naming.key, rows)]))
            actions.append(
                Remedy(Message("action.leave_out", names=list(map(self.naming.label, rows))), {"exclude": listed})
            )
        for part in parts[:3]:
            label = Message("action.release_control", name=part_label(self._names, part))
            actions.append(Remedy(label, {"release": [*settings.release, part_key(self._names, part)]}))
        return tuple(actions)
