"""The `geocore` command."""

import gc
import io
import json
import sys
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from geocore.arguments import parse
from geocore.cli_files import Reader, write_export
from geocore.formats.questions import UnansweredError
from geocore.messages import GeocoreError, Message
from geocore.project.file import fit_warnings, is_project, read_project
from geocore.project.jobs import Project, Stored
from geocore.project.results import Result, Results, compute
from geocore.report.cells import as_json, label_text
from geocore.report.document import Form, document
from geocore.report.model import Asked, flag
from geocore.report.terminal import answers_text, printable, report_text
from geocore.tools.declarations import DRAWING, FILE, Tool
from geocore.tools.job import Job
from geocore.tools.registry import TOOLS
from geocore.tools.saved import job_text

BAD_INPUT = 2
Answer = tuple[str, str, str]  # the input, the question and the choice


def command() -> int:
    """The program's entry. It ends after one job, so looking for garbage would only cost it time."""
    gc.disable()
    return main()


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    parsed, answers = parse(sys.argv[1:] if arguments is None else arguments), ""
    try:
        output = _run_project(parsed) if parsed.command == "run" else _run_tool(TOOLS[parsed.command], parsed)
        sys.stdout.write(output)
        return 0
    except BrokenPipeError:
        return 0
    except OSError as error:
        message = Message("error.file", name=str(error.filename), reason=error.strerror)
    except GeocoreError as error:
        message = error.message
        if isinstance(error, UnansweredError) and error.field:
            answers = "\n" + answers_text(Asked(error.field, message, error.question), parsed.language)
    except MemoryError:
        message = Message("error.memory")
    print(f"geocore: {printable(message.text(parsed.language) + answers)}", file=sys.stderr)
    return BAD_INPUT


def _only(jobs: list[Stored]) -> Stored:
    if len(jobs) > 1:
        raise GeocoreError("cli.which_job", names=[one.title for one in jobs])
    return jobs[0]


def _given(tool: Tool, parsed: Namespace) -> tuple[dict[str, Any], dict[str, str]]:
    """The options, and the files for inputs other than the first and the drawings."""
    given = vars(parsed)
    options = {one.key: given[f"option_{one.key}"] for one in tool.options if given[f"option_{one.key}"] is not None}
    if "parameters" in options or "rates" in options:
        options.setdefault("mode", "known")
    files = {one.key: given[f"input_{one.key}"] for one in tool.inputs[1:] if given.get(f"input_{one.key}")}
    if later := [one.key for one in tool.inputs[1:] if one.series]:
        if len(parsed.more_files) > len(later):
            raise GeocoreError("cli.many_files", limit=len(later) + 1)
        files |= dict(zip(later, parsed.more_files, strict=False))
    for option in tool.options:
        if option.file and options.get(option.key, "none") != "none" and Path(options[option.key]).is_file():
            files[option.file], options[option.key] = options[option.key], FILE
    return options, files


def _drawings(parsed: Namespace, files: dict[str, str], reader: Reader) -> list[str]:
    """A drawing that is given in the place of a list is taken out of there."""
    if "drawings" not in parsed:
        return []
    names: list[str] = list(parsed.drawings)
    if "apply" in files and reader.is_drawing(files["apply"]):
        names.insert(0, files.pop("apply"))
    if parsed.file and reader.is_drawing(parsed.file):
        names.insert(0, parsed.file)
    return names


def _saved_job(
    saved: Project, tool: Tool, parsed: Namespace, files: dict[str, str]
) -> tuple[Stored, dict[str, Result]]:
    """With the results that it takes. An input that is given as a file takes none."""
    jobs = saved.choose(tool.name, parsed.job) or [one for one in saved.jobs if one.tool == tool.name]
    if not jobs:
        raise GeocoreError("cli.not_in_project", tool=tool.name)
    stored = _only(jobs)
    links = {key: link for key, link in stored.links.items() if key not in files}
    jobs = [replace(one, links=links) if one is stored else one for one in saved.jobs]
    return Results().follow(replace(saved, jobs=jobs), stored.id)


def _job(tool: Tool, parsed: Namespace) -> tuple[Stored, Job, dict[str, Result], list[Answer]]:
    (options, files), reader = _given(tool, parsed), Reader()
    state = tool.normalise(next((example.state() for example in tool.examples if example.key == parsed.example), {}))
    first = "apply" if options.get("mode") == "known" else tool.inputs[0].key
    drawings = _drawings(parsed, files, reader)
    if not (parsed.file or parsed.example or drawings or first in files or {"base", "apply"} <= files.keys()):
        raise GeocoreError("cli.no_file")
    main_file = None
    if not tool.inputs[0].series and (more := vars(parsed).get("more_files")):
        main_file = reader.joined([parsed.file, *more])
    elif parsed.file and parsed.file not in drawings:
        main_file = reader.text(parsed.file)
    stored, sources = Stored(tool.name, tool.name, "", state), dict[str, Result]()
    if main_file and is_project(main_file.text) and not (tool.inputs[0].series and parsed.more_files):
        saved = read_project(main_file.text)
        stored, sources = _saved_job(saved, tool, parsed, files)
        state, reader.remarks = stored.state, list(fit_warnings(saved))
    elif parsed.job:
        raise GeocoreError("cli.does_not_apply", flags=["--job"])
    elif main_file:
        state["inputs"][first] = main_file.as_input(Path(parsed.file).name)
    state["options"] |= options
    binary = {one.key for one in tool.inputs if one.binary}
    for key, name in files.items():
        state["inputs"][key] = reader.binary(name) if key in binary else reader.text(name).as_input(Path(name).name)
    if drawings:
        state["inputs"][DRAWING] = reader.drawings(drawings)
    for assignment in parsed.columns:
        key, _, roles = assignment.rpartition("=")
        _input(state, key or first)["columns"] = [role.strip() for role in roles.split(",")]
    answers = [_answer(text, first) for text in parsed.answer]
    for key, question, choice in answers:
        _input(state, key)["answers"] = _input(state, key).get("answers", {}) | {question: choice}

    job = Job(tool, state)
    job.warnings += reader.remarks
    unused = [one.key for one in tool.options if one.key in options and not job.applies(one)]
    if unused := unused + [one.key for one in tool.inputs if one.key in files and not job.applies(one)]:
        raise GeocoreError("cli.does_not_apply", flags=list(map(flag, unused)))
    return stored, job, sources, answers


def _input(state: dict[str, Any], key: str) -> dict[str, Any]:
    if key not in state["inputs"]:
        raise GeocoreError("error.choice", value=key, choices=list(state["inputs"]))
    return state["inputs"][key]


def _answer(text: str, first: str) -> Answer:
    name, _, choice = text.partition("=")
    key, _, question = name.rpartition(".")
    return key or first, question, choice


def _check_answers(job: Job, answers: list[Answer]) -> None:
    """A mistyped answer must not pass for one that took effect."""
    for key, name, choice in answers:
        if (question := job.inquiry(key).questions.get(name)) is None:
            raise GeocoreError("cli.not_asked", name=f"{key}.{name}")
        if question.answer is None:
            raise GeocoreError("error.choice", value=choice, choices=list(question.choices))


def _run_tool(tool: Tool, parsed: Namespace) -> str:
    stored, job, sources, answers = _job(tool, parsed)
    result = compute(stored, job, sources)
    report = result.report
    _check_answers(job, answers)
    if parsed.save:
        text = result.saved_fit() if tool.applied else job_text(tool.name, result.detached_state())
        Path(parsed.save).write_text(text, encoding="utf-8")
    given = vars(parsed)
    read = parsed.file, given.get("input_apply"), *given.get("drawings", ()), *given.get("more_files", ())
    inputs = list(filter(None, read))
    for target in parsed.export:
        cautions = write_export(report, target, parsed.language, "," if parsed.decimal_comma else ".", inputs)
        known = {one.text() for one in report.warnings}
        report.warnings += [one for one in cautions if one.text() not in known]
    _write_report(parsed, [result], Project([stored]))
    return _json(as_json(report, parsed.language)) if parsed.json else report_text(report, parsed.language)


def _run_project(parsed: Namespace) -> str:
    opened, language = read_project(Reader().text(parsed.file).text), parsed.language
    if not (jobs := opened.choose(parsed.tool, parsed.job)):
        raise GeocoreError("error.empty")
    if parsed.tool and parsed.json:
        _only(jobs)
    computed, results = Results(), []
    for stored in jobs:
        try:
            results.append(computed.of(opened, stored.id, warnings=fit_warnings(opened)))
        except GeocoreError as error:
            raise GeocoreError("in_field", field=stored.title, text=error.message) from None
    _write_report(parsed, results, opened)
    if not parsed.json:
        titles = [printable(label_text(one.title, language)) for one in jobs]
        texts = [report_text(one.report, language) for one in results]
        return "\n".join(f"== {title} ==\n{text}" for title, text in zip(titles, texts, strict=True))
    keys = opened.keys()
    outputs = {keys[one.stored.id]: as_json(one.report, language) for one in results}
    if parsed.tool:
        return _json(outputs[keys[jobs[0].id]])
    data = {
        "summary": {name: output["summary"] for name, output in outputs.items()},
        "tables": {f"{name}.{key}": rows for name, output in outputs.items() for key, rows in output["tables"].items()},
        "warnings": [warning for output in outputs.values() for warning in output["warnings"]],
    }
    if any(one.name for one in jobs):
        data["jobs"] = [{"key": keys[one.id], "tool": one.tool, "name": one.name} for one in jobs]
    return _json(data)


def _json(data: dict[str, Any]) -> str:
    """Writing the digits is a third of a large job's time, unless orjson does it. Pyodide has no orjson."""
    if find_spec("orjson") is None:
        return json.dumps(data, allow_nan=False, ensure_ascii=False) + "\n"
    orjson = import_module("orjson")
    return orjson.dumps(data, option=orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_APPEND_NEWLINE).decode()


def _write_report(parsed: Namespace, results: list[Result], project: Project) -> None:
    if not parsed.report:
        return
    package = find_spec("plotly")
    if package is None or package.origin is None:
        raise GeocoreError("cli.no_plotly")
    plotly = (Path(package.origin).parent / "package_data" / "plotly.min.js").read_text(encoding="utf-8")
    form = Form(project.name, project.sheet, parsed.language, full=not parsed.short)
    Path(parsed.report).write_bytes(document([one.section() for one in results], form, plotly=plotly).encode())
