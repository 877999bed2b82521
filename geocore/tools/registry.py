"""The tools, and their forms as plain data for the page."""

from dataclasses import asdict
from typing import Any

from geocore.tools.convert import tool as convert
from geocore.tools.declarations import Tool
from geocore.tools.deform import tool as deform
from geocore.tools.epoch import tool as epoch
from geocore.tools.geoid import tool as geoid
from geocore.tools.level import tool as level
from geocore.tools.network import tool as network
from geocore.tools.transform import tool as transform
from geocore.tools.transform.parameters import INPUT_UNITS
from geocore.transform.models import MODELS
from geocore.transform.site import Site

TOOLS: dict[str, Tool] = {
    tool.name: tool
    for tool in (transform.TOOL, level.TOOL, network.TOOL, deform.TOOL, geoid.TOOL, epoch.TOOL, convert.TOOL)
}


def forms() -> dict[str, Any]:
    return {
        "tools": [
            {
                "name": tool.name,
                "inputs": [
                    {
                        key: getattr(one, key)
                        for key in ("key", "folded", "when", "names", "binary", "several", "series", "after")
                    }
                    for one in tool.inputs
                ],
                "options": [asdict(option) | {"topic": option.topic or option.key} for option in tool.options],
                "blank": tool.normalise({}),
                "examples": [{"key": one.key, "state": tool.normalise(one.state())} for one in tool.examples],
            }
            for tool in TOOLS.values()
        ],
        "parameters": {
            model.name: {key: INPUT_UNITS[kind].symbol for key, kind in model.kinds.items()}
            for model in (*MODELS.values(), Site())
        },
    }
