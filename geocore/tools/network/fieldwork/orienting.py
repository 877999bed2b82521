"""Set-ups that sight nothing by which they could be oriented."""

from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np

from geocore.arrays import Array
from geocore.network.sets.readings import HZ
from geocore.network.sets.sights import Sights


@dataclass(frozen=True)
class Orienting:
    in_network: Array  # true for each sight that is
    azimuths: dict[int, float] = field(default_factory=dict)  # by sight, from its set-up's zero
    lost: list[int] = field(default_factory=list)  # the set-ups whose details nothing orients


def orient(sights: Sights, in_network: Array, known: Collection[str], zeros: Array) -> Orienting:
    """A set-up needs a sight of a `known` point or of an earlier one. Without that, it takes the file's zero.

    If it has only details, one of them joins the network, to carry the orientation.
    """
    found, earlier = Orienting(in_network.copy()), set[str]()
    aimed = np.flatnonzero(np.isfinite(sights.values[:, HZ]))
    aimed = aimed[np.argsort(sights.setup[aimed], kind="stable")]
    for rows in np.split(aimed, np.flatnonzero(np.diff(sights.setup[aimed])) + 1) if len(aimed) else ():
        setup, ties, polar = int(sights.setup[rows[0]]), rows[in_network[rows]].tolist(), rows[sights.is_polar[rows]]
        has_zero, targets = bool(np.isfinite(zeros[setup])), [sights.target[row] for row in ties]
        if not ties and len(polar):
            if has_zero or (not earlier and len(known) < 2):
                ties = [int(polar[0])]
                found.in_network[ties] = True
            else:
                found.lost.append(setup)
        if ties and has_zero and not any(name in known or name in earlier for name in targets):
            found.azimuths[ties[0]] = float(zeros[setup] + sights.values[ties[0], HZ])
        earlier.update(targets)
        if ties:
            earlier.add(sights.stations[setup])
    return found
