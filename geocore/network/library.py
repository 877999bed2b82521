"""Adjusting a control network from Python."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING

from geocore.adjustment.testing import OutlierTest
from geocore.arrays import ArrayLike

if TYPE_CHECKING:
    from geocore.network.adjusting import Adjusted

Points = Mapping[str, Sequence[float | None]]


@dataclass(frozen=True)
class Observation:
    """One measurement from `start` to `end`, in metres or radians.

    Its `kind` is "direction", "angle", "azimuth", "distance" (horizontal), "slope", "zenith", "dh" or "vector"; or
    "coordinate" for weighted control, whose `end` is its `start`. A vector has three values, and a coordinate two or
    three; their `sigma` is one number, one for each value, or a covariance matrix. A `value` of None is only planned.

    An angle is turned clockwise from its `backsight`. A station's directions of one `set` share an orientation.
    """

    kind: str
    start: str
    end: str
    value: ArrayLike | None
    sigma: ArrayLike
    _: KW_ONLY
    backsight: str = ""
    set: object = None
    instrument_height: float = 0.0
    target_height: float = 0.0


def adjust_network(
    observations: Sequence[Observation],
    fixed: Points | None = None,
    *,
    approximate: Points | None = None,
    datum_points: Sequence[str] = (),
    system: str | None = None,
    refraction: float = 0.13,
    correlated: Sequence[tuple[Sequence[int], ArrayLike]] = (),
    test: OutlierTest | None = None,
    remove_outliers: bool = False,
    variance_components: bool = False,
) -> "Adjusted":
    """Adjust total-station work, GNSS vectors and levelling together.

    `fixed` and `approximate` give points as east, north and height, where None or a missing height is unknown. Other
    points are placed from the observations. What the fixed points leave open is free, on the `datum_points`.

    Without a `system` the earth is flat, and vectors are east, north and up. With a projected one, heights are
    ellipsoidal, vectors are geocentric, and observations are as measured on the ground.

    Each of `correlated` has the indices of some observations and the covariance matrix of their values.

    >>> sides = [Observation("distance", name, "P", 50.0, 0.002) for name in "ABC"]
    >>> network = adjust_network(sides, {"A": (0, 0), "B": (60, 0), "C": (0, 80)})
    >>> network.dof, network.coordinates[network.names.index("P"), :2].round(4).tolist()
    (1, [30.0, 40.0])
    """
    from geocore.network.adjusting import adjust_problem
    from geocore.network.arguments import problem_of

    problem = problem_of(observations, fixed or {}, approximate or {}, datum_points, system, refraction, correlated)
    return adjust_problem(problem, test or OutlierTest(), remove_outliers, variance_components, a_priori=False)
