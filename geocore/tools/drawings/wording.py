"""A drawing in a CAD format has no system, but its name, its layers or its title may tell its datum."""

from collections.abc import Sequence

from geocore.formats.drawings.model import Drawing
from geocore.formats.questions import Inquiry, Remedy
from geocore.formats.tables.frames import Agreement, Frame
from geocore.formats.tables.headings import stated_agreement
from geocore.messages import Message


def ask_about_wording(
    inquiry: Inquiry, drawings: Sequence[Drawing], frame: Frame, remedies: tuple[Remedy, ...] = ()
) -> None:
    """`frame` is that from which they are moved. Words stay as they are when a drawing moves, so they may be stale."""
    for drawing in (one for one in drawings if frame.datums and not one.declared):
        found = {stated_agreement(text, frame): text for text in reversed([drawing.name, *drawing.on_datums()])}
        if found.keys() - {Agreement.SILENT} == {Agreement.DIFFERS}:
            text = Message("question.worded", name=drawing.name, words=found[Agreement.DIFFERS], system=frame.name)
            inquiry.ask("worded", text, {"stale": Message("choice.words_stale", system=frame.name)}, remedies)
            return
