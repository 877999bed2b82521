"""Several files in one input. Each stands under a line "==> name <==", as `head` and `tail` write them."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from geocore.formats.files import Decoded
from geocore.formats.questions import Inquiry, Question, UnansweredError
from geocore.messages import GeocoreError, Message

_HEADING = re.compile(r"^==> (.+) <==[ \t]*\r?(?:\n|\Z)", re.MULTILINE)


def join_files(files: Sequence[tuple[str, Decoded]]) -> Decoded:
    text = "".join(f"==> {' '.join(name.split()) or '?'} <==\n{one.text.rstrip()}\n" for name, one in files)
    notes = [note for _, one in files for note in one.notes]
    return Decoded(text, notes, any(one.code_page_in_doubt for _, one in files))


def is_joined(text: str) -> bool:
    return "==> " in text and bool(_HEADING.search(text))


class _Line(int):
    """A line of the whole text, which is written as the line of its file."""

    label: str

    def __str__(self) -> str:
        return self.label

    def __format__(self, _: str) -> str:
        return self.label


@dataclass(frozen=True)
class Part:
    """One of the files."""

    number: int
    name: str  # empty for what stands before any heading
    before: int  # lines of the whole text

    def line(self, own: int) -> int:
        if not self.name:
            return own
        line = _Line(self.before + own)
        line.label = f"{own} ({self.name})"
        return line

    def about(self, message: Message) -> Message:
        """What was said of this file alone, as it reads beside the others."""
        if not self.name:
            return message
        moved = self._moved("", message)
        return moved if self.name in moved.text() else Message("in_field", field=self.name, text=moved)

    def _moved(self, key: str, fact: Any) -> Any:
        if isinstance(fact, Message):
            return Message(fact.key, **{name: self._moved(name, one) for name, one in fact.facts.items()})
        if isinstance(fact, list | tuple):
            return [self._moved(key, one) for one in fact]
        return self.line(fact) if key in ("line", "lines") and type(fact) is int else fact

    @contextmanager
    def reading(self, inquiry: Inquiry) -> Iterator[Inquiry]:
        """The questions and errors raised inside are about this file."""
        suffix = f"_file{self.number}" if self.name else ""
        answers = {key.removesuffix(suffix): one for key, one in inquiry.answers.items() if key.endswith(suffix)}
        own = Inquiry(answers)

        def shared(question: Question) -> Question:
            return replace(question, key=question.key + suffix, text=self.about(question.text))

        try:
            yield own
        except UnansweredError as error:
            raise UnansweredError(shared(error.question)) from None
        except GeocoreError as error:
            if error.field is None:
                error.message = error.cause = self.about(error.cause)
            raise
        finally:
            inquiry.questions |= {one.key: one for one in map(shared, own.questions.values())}


@dataclass(frozen=True)
class Files:
    parts: tuple[Part, ...] = (Part(1, "", 0),)

    @property
    def are_named(self) -> bool:
        return any(part.name for part in self.parts)

    def part_at(self, line: int) -> Part:
        return self.parts[max(bisect_right([part.before for part in self.parts], line - 1) - 1, 0)]

    def line(self, line: int) -> int:
        """For a message, from a line of the whole text."""
        part = self.part_at(line)
        return part.line(int(line) - part.before)


def split_files(text: str) -> list[tuple[Part, str]]:
    """Those that hold anything."""
    first, *rest = _HEADING.split(text) if is_joined(text) else [text]
    files = [(Part(1, "", 0), first)] if first and not first.isspace() else []
    before = first.count("\n")
    for name, own in zip(rest[::2], rest[1::2], strict=True):
        if own.strip():
            files.append((Part(len(files) + 1, name, before + 1), own))
        before += 1 + own.count("\n")
    return files
