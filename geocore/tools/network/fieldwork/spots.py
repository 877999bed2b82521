"""Two spots under one name, and one spot under two."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from geocore.arrays import Array
from geocore.formats.joined import Files
from geocore.formats.questions import Inquiry, Remedy
from geocore.messages import Message
from geocore.network.sets.spots import twins
from geocore.report.cells import length_text
from geocore.tools.job import Job
from geocore.tools.namesakes import CHECK_WORDS
from geocore.tools.network.settings import KEY

_QUESTION = "spots"
_AFFIX = re.compile(rf"[-_./ ]|(?i:{CHECK_WORDS}|ck)|(?<=\d)[A-Za-z]+$")
_CHECK = re.compile(CHECK_WORDS, re.IGNORECASE)
_MISSED, _HIT = 2.0, 0.03  # metres


class Parting:
    """Gives each further spot of a name its own: P~2, P~3 and so on."""

    def __init__(self, inquiry: Inquiry, files: Files, taken: Iterable[str]) -> None:
        self._inquiry, self._files, self._taken = inquiry, files, set(taken)
        self._counts: dict[str, int] = {}
        self._parted: list[Message] = []

    def apart(self, names: Sequence[str], spots: list[list[int]], lines: Sequence[int] | Array) -> list[str]:
        """Each of the `spots` has places in the `names`."""
        names = list(names)
        for spot in spots:
            old = new = names[spot[0]]
            while new in self._taken:
                self._counts[old] = self._counts.get(old, 1) + 1
                new = f"{old}~{self._counts[old]}"
            self._taken.add(new)
            self._parted.append(Message("at_line", name=new, line=self._files.line(int(lines[spot[0]]))))
            for place in () if self._inquiry.answers.get(_QUESTION) == "same" else spot:
                names[place] = new
        return names

    def ask(self) -> None:
        if self._parted:
            choices = {"apart": Message("choice.spots_apart"), "same": Message("choice.spots_same")}
            text = Message("question.spots", names=list(self._counts), parted=self._parted)
            self._inquiry.ask(_QUESTION, text, choices)


def _check_shots(names: Sequence[str], coordinates: Array, ranks: Array) -> dict[int, int]:
    """Details that are named after a point of the network, as N4CHK is, or only as a check, and lie near it."""
    found, main = {}, {names[at]: at for at in np.flatnonzero(ranks < 2).tolist()}
    for one in np.flatnonzero(ranks == 2).tolist() if main else ():
        hosts = [main[part] for part in _AFFIX.split(names[one]) if part in main]
        for host in hosts or (main.values() if _CHECK.match(names[one]) else ()):
            if np.hypot(*(coordinates[one, :2] - coordinates[host, :2])) < _MISSED:
                found[one] = host
    return found


def ask_about_twins(
    job: Job, names: Sequence[str], coordinates: Array, sigmas: Array, ranks: Array, own: set[str]
) -> None:
    """`ranks` are 0 for control, 1 for other points and 2 for details. The files have their `own` names."""
    found = _check_shots(names, coordinates, ranks) | twins(coordinates, sigmas, ranks)
    gaps = {one: float(np.sqrt(np.nansum((coordinates[one] - coordinates[host]) ** 2))) for one, host in found.items()}
    listed = {
        one: Message("list.twins", name=names[one], other=names[host], size=length_text(gaps[one]))
        for one, host in found.items()
    }
    main = [one for one, host in found.items() if ranks[host] < 2]
    if details := [text for one, text in listed.items() if ranks[found[one]] == 2]:
        job.remarks.append(Message("warning.detail_twins", names=details))
    # A question of its own, so that an answer about the names does not silence it.
    if missed := [one for one in main if gaps[one] > max(_HIT, 4 * np.sqrt(np.nansum(sigmas[[one, found[one]]] ** 2)))]:
        text = Message("question.check_missed", names=[listed[one] for one in missed])
        job.inquiry(KEY).ask("missed", text, {"other": Message("choice.separate_points")})
    if main:
        merged = [one for one in main if names[one] in own and found[one] not in found]
        renames = [*job.options["rename"], *(f"{names[one]}={names[found[one]]}" for one in merged)]
        remedies = (Remedy(Message("action.merge"), {"rename": renames}),) if merged else ()
        text = Message("question.twins", names=[listed[one] for one in main])
        job.inquiry(KEY).ask("twins", text, {"apart": Message("choice.twins_apart")}, remedies)
