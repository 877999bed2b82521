"""The transformation tool's options."""

from geocore.coordinates.rotation import CONVENTIONS
from geocore.distortion.field import Spreading
from geocore.tools.drawings.entry import DrawingSettings
from geocore.tools.settings import (
    Choice,
    Epoch,
    Flag,
    Millimetres,
    NamedSystem,
    Names,
    Number,
    Parameters,
    Part,
    Settings,
    Text,
    axes_choice,
    decimal_choice,
)
from geocore.tools.statistics import Testing
from geocore.transform.fitting import ESTIMATORS
from geocore.transform.models import MODELS, Model
from geocore.transform.site import Site

FIT: dict[str, tuple[str | bool, ...]] = {"mode": ("fit",)}
_KNOWN = {"mode": ("known",)}
USUAL_TOLERANCE = 0.1  # metres of scatter
_TURNING = tuple(name for name, model in MODELS.items() if model.turns)
_ANGULAR = tuple(name for name, model in MODELS.items() if "angle" in model.shape.values())
_SPATIAL = tuple(name for name, model in MODELS.items() if len(model.shifts) == 3)
_MOVING = tuple(name for name, model in MODELS.items() if len(model.shifts) > 1)
_ZONED = tuple(name for name, model in MODELS.items() if model.zoned)
_PIVOTED = (*(name for name, model in MODELS.items() if model.about_centroid), *_ZONED, "affine8")


class TransformSettings(Settings):
    mode = Choice("fit", "known", leading=True)
    model_name = Choice(*MODELS, Site.name, key="model", leading=True)
    estimator = Choice(*ESTIMATORS, when=FIT)
    axes = axes_choice()
    source_system = NamedSystem()
    target_system = NamedSystem()
    inner = Names(when=FIT | {"model": _ZONED})
    parameters = Parameters(when=_KNOWN)
    convention = Choice("", *CONVENTIONS, when=_KNOWN | {"model": _ANGULAR})
    matrix = Choice("small_angle", "exact", when=_KNOWN | {"model": _TURNING})
    pivot = Text(when={"model": _PIVOTED})
    inverse = Flag()
    distribute = Flag(when=FIT)
    distribution = Choice(
        Spreading.INVERSE_DISTANCE.value, Spreading.COLLOCATION.value, when=FIT | {"distribute": (True,)}
    )
    remove_outliers = Flag(when=FIT)
    variance_components = Flag(when=FIT | {"model": _SPATIAL}, topic="plan_height")
    rates = Parameters(advanced=True, when=_KNOWN)
    reference_epoch = Epoch(advanced=True, when=_KNOWN)
    epoch = Epoch(advanced=True, when=_KNOWN)
    tolerance = Millimetres(initial=f"{1000 * USUAL_TOLERANCE:g}", advanced=True, when=FIT)
    testing = Part(Testing, when=FIT)
    exchange_axes = Flag(advanced=True, when=FIT | {"model": (*_MOVING, Site.name)})
    source_name = Text(advanced=True)
    target_name = Text(advanced=True)
    hold = Parameters(advanced=True, when=FIT)
    drawings = Part(DrawingSettings)
    grid_step = Number(advanced=True, when=FIT | {"model": _MOVING})
    angles = Choice("auto", "gon", "deg", "dms", "arcsec", advanced=True)
    decimal = decimal_choice()

    @property
    def model(self) -> Model:
        return MODELS[self.model_name]

    @property
    def is_site(self) -> bool:
        """A site calibration has no one `model`."""
        return self.model_name == Site.name

    @property
    def spreading(self) -> Spreading:
        return Spreading(self.distribution) if self.distribute else Spreading.NONE

    @property
    def fits(self) -> bool:
        """Whether the parameters are to be found from common points."""
        return self.mode == "fit"
