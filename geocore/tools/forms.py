"""The tools' forms as plain data for the page."""

from dataclasses import asdict
from typing import Any

from geocore.tools.registry import TOOLS
from geocore.tools.transform.parameters import INPUT_UNITS
from geocore.transform.models import MODELS
from geocore.transform.site import Site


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
