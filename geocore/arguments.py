"""The command line's grammar, made from the tools' own declarations."""

import argparse
import re
from collections.abc import Sequence
from typing import Any

from geocore.messages import LANGUAGES, Message, catalogue
from geocore.report.model import flag
from geocore.tools.declarations import DRAWING, Option, Tool
from geocore.tools.registry import TOOLS
from geocore.version import __version__


def _help(message: Message) -> str:
    return message.text().replace("%", "%%")


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(";" if ";" in text else ",") if name.strip()]


def _assignments(text: str) -> dict[str, str]:
    pairs = [part.partition("=") for part in re.split(r"[;,\s]+(?=[A-Za-z_]\w*\s*=)", text.strip())]
    if not all(value.strip() for _, _, value in pairs):
        raise argparse.ArgumentTypeError(Message("cli.assignments").text())
    return {name.strip(): value.strip() for name, _, value in pairs}


def _add_option(parser: argparse.ArgumentParser, option: Option) -> None:
    by_kind: dict[str, dict[str, Any]] = {
        "choice": {"choices": [choice for choice in option.choices if choice]},
        "flag": {"action": "store_const", "const": True},
        "offer": {"metavar": "EPSG:CODE|FILE|none"},
        "names": {"type": _names, "metavar": "A,B"},
        "parameters": {"type": _assignments, "metavar": "NAME=VALUE,…"},
    }
    settings = by_kind.get(option.kind, {"metavar": option.kind.upper()})
    parser.add_argument(flag(option.key), dest=f"option_{option.key}", help=_help(option.label), **settings)


def _add_outputs(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help=_help(Message("cli.json")))
    parser.add_argument("--report", metavar="FILE.html", help=_help(Message("cli.report")))
    parser.add_argument("--short", action="store_true", help=_help(Message("cli.short")))
    parser.add_argument("--job", action="append", default=[], metavar="NAME", help=_help(Message("cli.job")))
    parser.add_argument("--language", choices=LANGUAGES, default="en", help=_help(Message("cli.language")))


def _add_tool(parser: argparse.ArgumentParser, tool: Tool) -> None:
    first, *others = tool.inputs
    parser.add_argument("file", nargs="?", metavar="FILE", help=_help(Message(f"input.{tool.name}.{first.key}")))
    if first.several:
        about = Message("cli.later_epochs" if first.series else "cli.more_files")
        parser.add_argument("more_files", nargs="*", metavar="FILE", help=_help(about))
    behind_options = {option.file for option in tool.options}
    for one in (other for other in others if other.key not in behind_options and not other.series):
        several: dict[str, Any] = {"dest": "drawings", "action": "append", "default": []}
        kind = several if one.key == DRAWING else {"dest": f"input_{one.key}"}
        parser.add_argument(flag(one.key), metavar="FILE", help=_help(Message(f"input.{tool.name}.{one.key}")), **kind)
    examples = [example.key for example in tool.examples]
    parser.add_argument("--example", nargs="?", const=examples[0], choices=examples, help=_help(Message("cli.example")))
    parser.add_argument(
        "--columns", action="append", default=[], metavar="[INPUT=]ROLE,…", help=_help(Message("cli.columns"))
    )
    parser.add_argument(
        "--answer", action="append", default=[], metavar="[INPUT.]QUESTION=CHOICE", help=_help(Message("cli.answer"))
    )
    for option in tool.options:
        _add_option(parser, option)
    _add_outputs(parser)
    parser.add_argument(
        "--export", action="append", default=[], metavar="[TABLE=]FILE", help=_help(Message("cli.export"))
    )
    parser.add_argument("--decimal-comma", action="store_true", help=_help(Message("cli.decimal_comma")))
    parser.add_argument(
        "--save", metavar="FILE.json", help=_help(Message("cli.save_fit" if tool.applied else "cli.save"))
    )


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    """Abbreviated flags are off: a later flag could make one ambiguous."""
    words = catalogue("en")
    parser = argparse.ArgumentParser("geocore", description=words["cli.about"], allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"geocore {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name in TOOLS:
        about = words[f"intro.{name}"]
        command = commands.add_parser(name, help=about, description=about, allow_abbrev=False)
        if name in arguments:  # the other tools need not be loaded
            _add_tool(command, TOOLS[name])
    run = commands.add_parser("run", help=words["cli.run"], allow_abbrev=False)
    run.add_argument("file", metavar="PROJECT")
    run.add_argument("--tool", choices=list(TOOLS), help=words["cli.tool"])
    _add_outputs(run)
    return parser.parse_args(arguments)
