"""Tables made from headings, units, column orders and decoys, each with the answer that its author meant.

The headings are written out here, apart from the reader's vocabulary, and some are unknown to it on purpose.
"""

import re
from dataclasses import dataclass

import numpy as np

from geocore import convert

US_FOOT = 1200 / 3937
NAMES = ["Nokta No", "NN", "Point", "Name", "PT_ID", "Nokta Adı", "Station", "Punkt"]
PLANES = [("Y", "X"), ("X", "Y"), ("Sağa", "Yukarı"), ("E", "N"), ("Easting", "Northing"), ("Y (Sağa)", "X (Yukarı)")]
METRES = [("", 1), ("", 1), ("", 1), (" (m)", 1), (" [m]", 1), ("_m", 1)]
OTHER_UNITS = [(" (US ft)", US_FOOT), (" [ift]", 0.3048), (" (km)", 1000), (" (mm)", 0.001), (" (ft)", US_FOOT)]
STRANGE_UNITS = [(" (chains)", 20.1168), (" [smoot]", 1.7018), ("_pes", 0.296)]
ELLIPSOIDAL = ["h", "Ellipsoidal height", "H (GPS)", "Elip. Yük.", "h_GNSS", "Height (ellipsoid)", "GNSS H", "Ell Ht"]
LEVELLED = ["H", "Orthometric height", "h (Nivelman)", "Ortometrik Yük.", "Levelled", "Kot", "H niv", "MSL Elev"]
SIDE_WORDS = [
    *(("Eski {}", "Yeni {}"), ("{} old", "{} new"), ("Source {}", "Destination {}"), ("{}_from", "{}_to")),
    *(("{} (1. sistem)", "{} (2. sistem)"), ("Kaynak {}", "Hedef {}"), ("{} first", "{} second")),
    *(("{} vorher", "{} nachher"), ("{} ancien", "{} nouveau")),
]
DATUM_WORDS = [("ED50 {}", "ITRF96 {}"), ("{}_ED50", "{}_TUREF"), ("{} (ED-50)", "{} (ITRF)"), ("{} ED50", "{}")]
DECOYS = [
    *(("Antenna height", 1.8, 2.1), ("Rod", 1.5, 2.5), ("Jalon Yük.", 1.5, 2.5), ("Instrument height", 1.4, 1.7)),
    *(("PDOP", 1, 3), ("Base easting", 4e5, 5e5), ("Base elevation", 800, 900), ("Lateral RMS", 0.005, 0.02)),
    *(("Tree height", 5, 30), ("Height correction", 0, 0.1), ("Alan", 100, 900), ("Zzz", 1, 900)),
    ("N (EGM2008)", 37, 37.1),  # no decoy beside a levelled height that must become h
]


@dataclass
class Case:
    tool: str
    given: dict
    table: str
    keys: tuple
    truth: np.ndarray  # a row for each point, in metres and degrees
    tolerance: float = 1e-3


def write(pick, columns, count, decoys=DECOYS):
    """The columns are pairs of a heading and its cells, and are put in any order among some decoys."""
    columns = list(columns)
    for heading, low, high in pick.sample(decoys, pick.choice([0, 0, 1, 3])):
        columns.append((heading, [round(pick.uniform(low, high), 3) for _ in range(count)]))
    if pick.random() < 0.3:
        columns.append((pick.choice(["Kod", "Description"]), [pick.choice(["ÇİT", "TREE", "B"]) for _ in range(count)]))
    if pick.random() < 0.5:
        pick.shuffle(columns)
    separator, mark = pick.choice([(";", ","), ("\t", ","), (",", "."), ("\t", "."), ("   ", "."), (" ", ".")])
    case = pick.choice([str, str, str, str.upper, str.lower])
    header = [heading if re.match("[hH]($|_m| [(\\[])", heading) else case(heading) for heading, _ in columns]
    rows = [
        [cell if isinstance(cell, str) else f"{cell:.10f}".rstrip("0").replace(".", mark) + "00" for cell in row]
        for row in zip(*(cells for _, cells in columns), strict=True)
    ]
    return "\n".join(map(separator.join, [header, *rows]))


def unit(pick):
    return pick.choice(pick.choices([METRES, OTHER_UNITS, STRANGE_UNITS], [75, 20, 5])[0])


def names(pick, count):
    return pick.choice(NAMES), [f"P{at + 1}" for at in range(count)]


def plane(pick, points, words="{}", style=None):
    (east, north), (suffix, size) = style or pick.choice(PLANES), unit(pick)
    if east in "XY" and size != 1:  # only the size of metres shows which letter is east
        east, north = "E", "N"
    return [(words.format(east) + suffix, points[:, 0] / size), (words.format(north) + suffix, points[:, 1] / size)]


def site(rng, count):
    return (rng.uniform([4.3e5, 4.1e6], [5.6e5, 4.5e6]) + rng.uniform(0, 4000, (count, 2))).round(3)


def transform_case(pick, rng):
    source, point, shift = site(rng, 6), np.zeros((1, 2)), np.array([-28.5, -184.25])
    point += source.mean(axis=0).round(3)
    by_datum, style = pick.random() < 0.5, pick.choice(PLANES)
    words = pick.choice(DATUM_WORDS if by_datum else SIDE_WORDS)
    sides = [plane(pick, source, words[0], style), plane(pick, source + shift, words[1], style)]
    pick.shuffle(sides)
    given = {"common": write(pick, [names(pick, 6), *sides[0], *sides[1]], 6)}
    given["apply"] = write(pick, [names(pick, 1), *plane(pick, point, pick.choice([words[0], "{}"]))], 1)
    if by_datum:
        given |= {"source_system": "ED50/TM33", "target_system": "TUREF/TM33"}
    return Case("transform", given, "applied", ("east", "north"), point + shift)


def geoid_case(pick, rng):
    places, heights = site(rng, 7), rng.uniform(500, 900, 7).round(3)
    columns = [(pick.choice(ELLIPSOIDAL), heights + 36.25), (pick.choice(LEVELLED), heights)]
    given = {"control": write(pick, [names(pick, 7), *plane(pick, places), *columns], 7), "model": "plane"}
    (suffix, size), point = unit(pick), places.mean(axis=0, keepdims=True).round(3)
    upwards = pick.random() < 0.3
    column = pick.choice(LEVELLED if upwards else ELLIPSOIDAL) + suffix, [700.125 / size]
    given["apply"] = write(pick, [names(pick, 1), *plane(pick, point), column], 1)
    return Case("geoid", given, "applied", ("height",), np.array([[700.125 + (36.25 if upwards else -36.25)]]))


def packed(degrees):
    seconds = np.round(np.abs(degrees) * 3600, 5)
    return np.sign(degrees) * (seconds // 3600 + seconds % 3600 // 60 / 100 + seconds % 60 / 10_000)


def convert_case(pick, rng):
    if pick.random() < 0.4:
        return zone_case(pick, rng)
    truth = rng.uniform([-60, -170], [60, 170]) + rng.uniform(0, 0.05, (5, 2))
    forms = [("", float), (" (deg)", float), (" (gon)", lambda value: value / 0.9), (" (DDD.MMSS)", packed)]
    forms += [("", packed), (" (DMS)", packed), (" [rad]", np.radians), (" (mils)", lambda value: value / 0.05625)]
    (suffix, written), titles = pick.choice(forms), pick.choice([("Lat", "Lon"), ("Enlem", "Boylam"), ("φ", "λ")])
    columns, signs = [], pick.random() < 0.4
    for title, values, letters in zip(titles, truth.T, ("NS", "EW"), strict=True):
        if signs and (values < 0).all():
            title, values = f"{title} ({letters[1]})", -values
        columns.append((title + suffix, list(map(written, values))))
    given = {"points": write(pick, [names(pick, 5), *columns], 5), "from_": "WGS84/geodetic", "to": "WGS84/geodetic"}
    return Case("convert", given, "points", ("lat", "lon"), truth, 1e-7)


def zone_case(pick, rng):
    points, meridian, datum = site(rng, 4), pick.choice([30, 33, 33]), pick.choice(["ED50", "TUREF", "TUREF"])
    told = pick.choice(["column", "heading"])
    words = f"{{}} ({datum} TM{meridian})" if told == "heading" else "{}"
    columns = [names(pick, 4), *plane(pick, points, words), (pick.choice(ELLIPSOIDAL + LEVELLED), [900.5] * 4)]
    if told == "column":
        columns += [(pick.choice(["DOM", "Dilim", "CM", "Şerit"]), [str(meridian)] * 4), ("Datum", [datum] * 4)]
    height = 900.5 if columns[3][0] in ELLIPSOIDAL else 936.75
    truth = convert(np.column_stack([points, [height] * 4]), f"{datum}/TM{meridian}", f"{datum}/geocentric")
    given = {"points": write(pick, columns, 4, DECOYS[:-1]), "from_": "TUREF/TM33", "to": "TUREF/geocentric"}
    return Case("convert", given, "points", ("x", "y", "z"), truth)


def level_case(pick, rng):
    pairs = [(0, 1), (1, 2), (2, 3), (3, 0), (0, 2), (1, 3)]
    heights = np.append(100, 100 + rng.uniform(-0.7, 0.7, 3)).round(3)
    rises, backs = np.array([heights[b] - heights[a] for a, b in pairs]), rng.uniform(1.5, 2.4, 6).round(3)
    ends = pick.choice([("From", "To"), ("DN", "BN"), ("BN", "SN"), ("Başlangıç", "Bitiş"), ("Station", "Target")])
    columns = [(ends[side], [f"R{pair[side]}" for pair in pairs]) for side in (0, 1)]
    suffix, size = unit(pick)
    kind = pick.choice(["dh", "dh", "runs", "readings"])
    if kind == "dh":
        columns.append((pick.choice(["dh", "Δh", "Kot Farkı", "Height diff"]) + suffix, rises / size))
    else:
        titles = (
            [("Gidiş", "Dönüş"), ("Forward", "Back")] if kind == "runs" else [("İleri", "Geri"), ("Forward", "Back")]
        )
        cells = (rises, -rises) if kind == "runs" else (backs - rises, backs)
        columns += [(title + suffix, values / size) for title, values in zip(pick.choice(titles), cells, strict=True)]
    title, scale = pick.choice([("S (km)", 1), ("Length (m)", 1000), ("Mesafe", 1000)])
    columns.append((title, rng.uniform(0.1, 0.9, 6).round(3) * scale))
    given = {"observations": write(pick, columns, 6), "known": "R0 100.0"}
    return Case("level", given, "points", ("height",), heights[:, None])


def epoch_case(pick, rng):
    places, speeds = rng.uniform([36, 27], [42, 44], (4, 2)).round(4), rng.uniform(-0.03, 0.03, (4, 2)).round(4)
    suffix, size = pick.choice(
        [(" (mm/yr)", 1e-3), (" [m/y]", 1), ("", 1), ("", 1e-3), (" (cm/yıl)", 1e-2), ("", 1e-2)]
    )
    east, north, sigma = pick.choice([("Ve", "Vn", "σVe"), ("E vel", "N vel", "SVe"), ("Doğu Hızı", "Kuzey Hızı", "")])
    columns = [names(pick, 4), ("Lat (deg)", places[:, 0]), ("Lon (deg)", places[:, 1])]
    columns += [(east + suffix, speeds[:, 0] / size), (north + suffix, speeds[:, 1] / size)]
    if sigma:
        columns += [(sigma + suffix, [4e-4 / size] * 4), (sigma[:-1] + "n" + suffix, [3e-4 / size] * 4)]
    given = {"stations": write(pick, columns, 4), "from_": "2005", "to": "2015"}
    return Case("epoch", given, "shifts", ("de", "dn"), 10 * speeds, 1e-6)


MAKERS = (transform_case, geoid_case, convert_case, level_case, epoch_case)
