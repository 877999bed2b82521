"""What a tool accepts. The page's forms, the command line's flags and the project file are all made from this."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from geocore.formats.tables.layout import Layout
from geocore.messages import GeocoreError, Message
from geocore.report.model import Report
from geocore.tools.attachments import drawing_attachment

if TYPE_CHECKING:
    from geocore.tools.job import Job

When = Mapping[str, tuple[str | bool, ...]]  # applies only while each of these options has one of these values
Offers = dict[str, Message]  # the label of each value
FILE = "file"
DRAWING = "drawing"  # the input that holds drawings, as one ZIP archive
_EMPTY: dict[str, Any] = {"flag": False, "names": [], "parameters": {}}


@dataclass(frozen=True)
class Option:
    """Kinds: choice, flag, number, epoch, text, system, names (a list), parameters (name → number), and offer
    (a text, for which the job itself has the choices).

    Numbers and epochs are kept as typed, so that a project holds exactly what the user entered.
    """

    key: str
    kind: str = "choice"
    choices: tuple[str, ...] = ()
    initial: str = ""
    leading: bool = False  # stands above the inputs
    advanced: bool = False  # is folded away
    group: str = ""  # of advanced options that stand under a heading
    when: When = field(default_factory=dict)
    topic: str = ""  # its name in the catalogue, if not the key
    file: str = ""  # the input that an offer's value "file" stands for

    @property
    def default(self) -> Any:
        return self.choices[0] if self.choices else _EMPTY.get(self.kind, self.initial)

    @property
    def label(self) -> Message:
        return Message(f"option.{self.topic or self.key}")

    def choice_label(self, value: str) -> Message:
        return Message(f"{self.topic or self.key}.{value or 'none'}")

    def accepts(self, value: Any) -> bool:
        if type(value) is not type(self.default):
            return False
        if isinstance(value, list | dict):
            return all(isinstance(item, str) for item in (value.values() if isinstance(value, dict) else value))
        return not self.choices or value in self.choices


@dataclass(frozen=True)
class Input:
    key: str
    layout: Callable[["Job"], Layout] = lambda job: Layout((), (), ())
    folded: bool = False
    when: When = field(default_factory=dict)
    describe: Callable[["Job"], Message] | None = None  # for the files of levels and for grids, which are not tables
    names: tuple[str, ...] = ()  # options that name its points, and go with its list. The first input has them all
    own_reader: bool = False  # `describe` reads it, whatever it holds
    binary: bool = False  # it holds a file as it is, and no table
    several: bool = False  # it can hold several files, joined
    series: bool = False  # one of several alike, whose keys end in their numbers. They are the command's arguments
    after: str = ""  # an input that must be filled for this one to be shown


@dataclass(frozen=True)
class Example:
    key: str
    files: dict[str, str]  # input → file in geocore/examples
    options: dict[str, Any] = field(default_factory=dict)

    def state(self) -> dict[str, Any]:
        folder = Path(__file__).parent.parent / "examples"
        texts = {key: (folder / name).read_text(encoding="utf-8") for key, name in self.files.items()}
        inputs: dict[str, Any] = {key: {"text": text} for key, text in texts.items()}
        if name := self.files.get(DRAWING):
            inputs[DRAWING] = drawing_attachment([(name, texts[DRAWING].encode())]).as_input()
        return {"inputs": inputs, "options": self.options}


@dataclass(frozen=True)
class Tool:
    name: str
    inputs: tuple[Input, ...]
    options: tuple[Option, ...]
    examples: tuple[Example, ...]
    compute: Callable[["Job"], Report]
    applied: tuple[str, ...] = ()  # the inputs that a saved fit leaves out; empty if it has no fit to save
    offers: Callable[["Job"], dict[str, Offers]] = lambda job: {}  # by option, where there is something to choose

    def normalise(self, state: Any) -> dict[str, Any]:
        """A complete state from a partial one, which is refused if it holds anything unknown."""
        if not isinstance(state, dict) or not state.keys() <= {"inputs", "options"}:
            raise GeocoreError("error.project_entry", name=self.name)
        inputs, options = state.get("inputs", {}), state.get("options", {})
        checks = {option.key: option.accepts for option in self.options}
        for given, known in ((inputs, dict.fromkeys((one.key for one in self.inputs), _is_input)), (options, checks)):
            if not isinstance(given, dict):
                raise GeocoreError("error.project_entry", name=self.name)
            for key, value in given.items():
                if key not in known or not known[key](value):
                    raise GeocoreError("error.project_entry", name=f"{self.name}.{key[:40]}")
        return {
            "inputs": {one.key: {"text": "", "columns": None} | inputs.get(one.key, {}) for one in self.inputs},
            "options": {option.key: options.get(option.key, option.default) for option in self.options},
        }


def _is_input(value: Any) -> bool:
    if not isinstance(value, dict) or not value.keys() <= {"text", "columns", "answers", "name"}:
        return False
    columns, answers = value.get("columns"), value.get("answers", {})
    if not (isinstance(columns, list | None) and isinstance(answers, dict)):
        return False
    return all(
        isinstance(text, str)
        for text in (value.get("text"), value.get("name", ""), *(columns or ()), *answers.values())
    )
