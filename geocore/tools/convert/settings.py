"""The conversion tool's options."""

from geocore.coordinates.systems import System
from geocore.messages import GeocoreError
from geocore.tools.drawings.entry import DrawingSettings
from geocore.tools.job import Job
from geocore.tools.settings import Choice, NamedSystem, Offer, Part, Settings, axes_choice, decimal_choice

NO_SHIFT = "none"


class ConvertSettings(Settings):
    source = NamedSystem("from", leading=True, topic="from_system")
    target = NamedSystem("to", leading=True, topic="to_system")
    shift = Offer(leading=True, file="shift_file")
    angles = Choice("deg", "dms", "gon")
    axes = axes_choice()
    drawings = Part(DrawingSettings)
    input_angles = Choice("deg", "gon", "packed", advanced=True)
    decimal = decimal_choice()


def required_system(job: Job, key: str) -> System:
    if (system := job.system(key)) is None:
        raise job.error(key, GeocoreError("error.system_needed"))
    return system
