"""What the reader had to assume, put to the user as questions."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from geocore.messages import GeocoreError, Message

Choices = Mapping[str, Message | str]  # the label of each answer
_YES = "yes"


@dataclass(frozen=True)
class Remedy:
    """An answer that consists in setting options of the tool."""

    label: Message
    options: Mapping[str, Any]


@dataclass(frozen=True)
class Question:
    key: str
    text: Message
    choices: Choices
    assumed: str | None  # None if nothing can be computed without an answer
    answer: str | None
    remedies: tuple[Remedy, ...] = ()
    offer: bool = False  # the assumption is safe, so the question may stay unanswered

    @property
    def is_open(self) -> bool:
        return self.answer is None and not self.offer

    @property
    def statement(self) -> Message:
        """The question with the reading in force."""
        if self.answer is not None:
            return Message("question.answered", text=self.text, choice=self.choices[self.answer])
        if self.assumed is not None and self.assumed != _YES:
            return Message("question.assumed", text=self.text, choice=self.choices[self.assumed])
        return self.text


class UnansweredError(GeocoreError):
    """A refusal that an answer would lift."""

    def __init__(self, question: Question) -> None:
        super().__init__("error.unanswered", text=question.text)
        self.question = question


@dataclass
class Inquiry:
    """The questions about one input, and the answers that the user has stored with it."""

    answers: Mapping[str, str] = field(default_factory=dict)
    questions: dict[str, Question] = field(default_factory=dict)

    def is_answered(self, key: str) -> bool:
        return bool(self.answers.get(key))

    def ask(
        self, key: str, text: Message, choices: Choices, remedies: tuple[Remedy, ...] = (), offer: bool = False
    ) -> str:
        """The user's answer. Until there is one, the first choice is assumed."""
        assumed = next(iter(choices))
        return self._put(Question(key, text, choices, assumed, self._answer(key, choices), remedies, offer)) or assumed

    def insist(self, key: str, text: Message, choices: Choices, remedies: tuple[Remedy, ...] = ()) -> str:
        """The user's answer, without which the input is refused."""
        question = Question(key, text, choices, None, self._answer(key, choices), remedies)
        if (answer := self._put(question)) is None:
            raise UnansweredError(question)
        return answer

    def confirm(self, key: str, text: Message, remedies: tuple[Remedy, ...] = ()) -> None:
        """Ask whether a reading is right, where any other would need a change of the input or the options."""
        self.ask(key, text, {_YES: Message("choice.right")}, remedies)

    def _answer(self, key: str, choices: Choices) -> str | None:
        """An answer that is not among the choices was given for other input, and does not count."""
        return self.answers[key] if self.answers.get(key) in choices else None

    def _put(self, question: Question) -> str | None:
        self.questions[question.key] = question
        return question.answer
