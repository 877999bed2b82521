"""Seeded inputs of any size."""

from dataclasses import dataclass

import numpy as np

from geocore.arrays import Array


@dataclass(frozen=True)
class GridNetwork:
    """Point P0 is fixed at zero."""

    start: Array
    end: Array
    differences: Array
    lengths: Array

    def _rows(self, pattern: str) -> str:
        columns = self.start, self.end, self.differences, self.lengths
        return "".join(pattern.format(*row) for row in zip(*(column.tolist() for column in columns), strict=True))

    def table(self) -> str:
        return "from,to,dh,length_km\n" + self._rows("P{},P{},{:.5f},{:.3f}\n")

    def gama(self) -> str:
        points = "".join(f'<point id="P{at}" adj="z"/>\n' for at in range(1, self.end.max() + 1))
        lines = self._rows('<dh from="P{}" to="P{}" val="{:.5f}" dist="{:.3f}"/>\n')
        return (
            '<?xml version="1.0"?>\n<gama-local xmlns="http://www.gnu.org/software/gama/gama-local"><network>'
            '<parameters sigma-apr="2"/><points-observations>\n<point id="P0" z="0" fix="z"/>\n'
            f"{points}<height-differences>\n{lines}</height-differences></points-observations></network></gama-local>\n"
        )


def grid_network(size: int, blunders: int = 0) -> GridNetwork:
    rng, index = np.random.default_rng(0), np.arange(size * size).reshape(size, size)
    start, end = np.append(index[:, :-1], index[:-1]), np.append(index[:, 1:], index[1:])
    heights, lengths = rng.uniform(0, 50, size * size), rng.uniform(0.5, 2, len(start)).round(3)
    differences = heights[end] - heights[start] + rng.normal(0, 0.002 * np.sqrt(lengths))
    differences[rng.choice(len(start), blunders, replace=False)] += rng.uniform(0.05, 0.5, blunders)
    return GridNetwork(start, end, differences.round(5), lengths)


def places(count: int) -> Array:
    """East and north, around İdil."""
    return np.random.default_rng(0).uniform([470e3, 4115e3], [510e3, 4155e3], (count, 2))


def point_list(count: int) -> str:
    rows = enumerate(places(count).tolist())
    return "id\teast\tnorth\n" + "".join(f"P{at}\t{east:.3f}\t{north:.3f}\n" for at, (east, north) in rows)


def detail_survey(count: int) -> str:
    """A GSI file of one station, A, with a backsight to B 100 m north of it."""
    values = np.random.default_rng(0).integers([0, 9_500_000, 5000], [40_000_000, 10_500_000, 300_000], (count, 3))
    rows = [("B", 0, 10_000_000, 100_000), *((str(at), *row) for at, row in enumerate(values.tolist(), 1))]
    line = "110002+{:0>8} 21.322+{:08d} 22.322+{:08d} 31..00+{:08d} 87..10+00001500\n"
    return "110001+0000000A 88..10+00001500\n" + "".join(line.format(*row) for row in rows)


def control_points(count: int) -> str:
    east, north = places(count).T
    values = 20 + 0.3 * np.sin(east / 7e3) * np.cos(north / 9e3) + np.random.default_rng(1).normal(0, 0.01, count)
    rows = enumerate(zip(east, north, 700 + 50 * np.sin(east / 5e3), values, strict=True))
    return "id,east,north,orthometric,geoid\n" + "".join(
        "P{},{:.3f},{:.3f},{:.4f},{:.4f}\n".format(at, *row) for at, row in rows
    )


_PARCEL = (
    "0|LWPOLYLINE|5|{0:X}A|330|1F|100|AcDbEntity|8|PARSEL|100|AcDbPolyline|90|6|70|1|{corners}|"
    "0|TEXT|5|{0:X}B|330|1F|100|AcDbEntity|8|PARSEL_NO|100|AcDbText|10|{1:.6f}|20|{2:.6f}|30|0.0|40|1.5|1|101/{0}|"
    "100|AcDbText|0|CIRCLE|5|{0:X}C|330|1F|100|AcDbEntity|8|NOKTA|100|AcDbCircle|10|{1:.6f}|20|{2:.6f}|30|750.0|40|0.5|"
)


def parcel_drawing(megabytes: int) -> bytes:
    """A DXF file of parcels, each with six corners, a number and a circle."""
    ring = np.array([[-9, -6], [0, -7], [9, -6], [9, 6], [0, 7], [-9, 6]])

    def parcel(number: int, middle: Array) -> str:
        corners = "|".join(f"10|{east:.6f}|20|{north:.6f}" for east, north in (middle + ring).tolist())
        return _PARCEL.format(number, *middle, corners=corners)

    middles = places(megabytes * 1_000_000 // len(parcel(10_000, places(1)[0])))
    entities = "".join(parcel(number, middle) for number, middle in enumerate(middles))
    return f"0|SECTION|2|ENTITIES|{entities}0|ENDSEC|0|EOF|".replace("|", "\n").encode()
