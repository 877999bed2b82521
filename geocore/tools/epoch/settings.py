"""The epoch tool's options."""

from geocore.tools.settings import Choice, Epoch, NamedSystem, Settings, axes_choice, decimal_choice


class EpochSettings(Settings):
    end = Epoch("to", leading=True, topic="to_epoch")
    start = Epoch("from", leading=True, topic="from_epoch")
    system = NamedSystem(topic="station_system")
    velocity_unit = Choice("auto", "m", "mm")
    missing = Choice("interpolate", "refuse")
    quake = Epoch(advanced=True)
    axes = axes_choice(advanced=True)
    decimal = decimal_choice()
