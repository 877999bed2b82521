"""The refusal of a damaged drawing."""

from geocore.messages import GeocoreError, Message


def damaged(kind: str, reason: str, **facts: object) -> GeocoreError:
    """The reason is a key of the catalogue after "broken."."""
    return GeocoreError("error.drawing_damaged", name=kind, reason=Message(f"broken.{reason}", **facts))
