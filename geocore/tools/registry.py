"""The tools by their names, in the order of their tabs."""

from collections.abc import Iterator, Mapping
from importlib import import_module

from geocore.tools.declarations import Tool

_NAMES = ("transform", "level", "network", "deform", "geoid", "epoch", "convert")


class _Tools(Mapping[str, Tool]):
    """Each is imported when it is first asked for, so that a job starts without the others."""

    def __getitem__(self, name: str) -> Tool:
        if name not in _NAMES:
            raise KeyError(name)
        tool: Tool = import_module(f"geocore.tools.{name}.tool").TOOL
        return tool

    def __iter__(self) -> Iterator[str]:
        return iter(_NAMES)

    def __len__(self) -> int:
        return len(_NAMES)


TOOLS: Mapping[str, Tool] = _Tools()
