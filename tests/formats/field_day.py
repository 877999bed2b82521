"""A simulated day with a total station on a flat earth, and its raw file in every format and unit."""

from dataclasses import dataclass, replace
from itertools import count
from math import atan2, degrees, hypot, pi, tau

import numpy as np

GON, CC = pi / 200, pi / 2e6
METRES = {"m": 1, "ift": 0.3048, "usft": 1200 / 3937}
CIRCLES = {"gon": 400, "deg": 360, "mil": 6400}


@dataclass
class Shot:
    """As the instrument shows it, in either face."""

    target: str
    height: float
    direction: float
    zenith: float
    slope: float
    code: str = ""

    @property
    def is_second(self):
        return bool(self.zenith > pi)


@dataclass
class Station:
    name: str
    height: float
    zero: float
    shots: list


class FieldDay:
    """A traverse from B, oriented on A, through T1, T2 … to C, oriented on D; with details D1, D2 …"""

    def __init__(self, seed=0, stations=3, details=2, noise=1.0, rounds=2, errors=(8 * CC, -12 * CC)):
        self.rng, self.noise, self.errors, self.stations = np.random.default_rng(seed), noise, errors, []
        self.route = ["A", "B", *(f"T{at + 1}" for at in range(stations)), "C", "D"]
        bearings = self.rng.uniform(0, tau) + np.cumsum(self.rng.uniform(-0.8, 0.8, len(self.route)))
        steps = self.rng.uniform(90, 170, len(bearings)) * np.array([np.sin(bearings), np.cos(bearings), 0 * bearings])
        places = np.array([2000, 5000, 800]) + np.cumsum(steps.T + self.rng.uniform(-6, 6, steps.T.shape), axis=0)
        self.points, numbers = dict(zip(self.route, places.round(3), strict=True)), count(1)
        for back, name, fore in zip(self.route, self.route[1:], self.route[2:], strict=False):
            station = self.occupy(name).read_rounds([back, fore], rounds).stations[-1]
            for number in (next(numbers) for _ in range(details)):
                offset = self.rng.uniform(8, 60) * np.exp(1j * self.rng.uniform(0, tau))
                self.points[f"D{number}"] = self.points[name] + [offset.imag, offset.real, self.rng.uniform(-3, 3)]
                station.shots.append(self.shot(f"D{number}", 2.0, code="FENCE"))

    def occupy(self, name):
        self.stations.append(Station(name, round(self.rng.uniform(1.4, 1.7), 3), self.rng.uniform(0, tau), []))
        return self

    def read_rounds(self, targets, rounds=1):
        heights = {name: round(self.rng.uniform(1.2, 1.8), 3) for name in targets}
        for second, names in [(False, targets), (True, targets[::-1])] * rounds:
            self.stations[-1].shots += [self.shot(name, heights[name], second) for name in names]
        return self

    def shot(self, target, height, second=False, code=""):
        station, (collimation, index) = self.stations[-1], self.errors
        east, north, up = self.points[target] - self.points[station.name] + [0, 0, height - station.height]
        scatter = self.noise * self.rng.normal(size=3) * [8 * CC, 8 * CC, 0.001]
        direction, zenith = atan2(east, north) - station.zero + scatter[0], atan2(hypot(east, north), up) + scatter[1]
        collimation /= np.sin(zenith)
        angles = (
            (direction + pi - collimation, tau - zenith + index)
            if second
            else (direction + collimation, zenith + index)
        )
        return Shot(target, height, angles[0] % tau, angles[1], hypot(east, north, up) + scatter[2], code)

    def at(self, name):
        return next(one for one in self.stations if one.name == name)

    def spoil(self, station, target, **errors):
        """Every reading of this target."""
        own = self.at(station)
        own.shots = [
            replace(one, **{key: getattr(one, key) + size for key, size in errors.items()})
            if one.target == target
            else one
            for one in own.shots
        ]
        return self

    def known(self, names="ABCD"):
        rows = (",".join([name, *map(str, self.points[name].tolist())]) for name in names)
        return "\n".join(["id,east,north,height", *rows]) + "\n"


def _packed(angle, decimals=1):
    """Degrees, and the digits of minutes and seconds."""
    seconds, fraction = divmod(round(degrees(angle % tau) * 3600 * 10**decimals), 10**decimals)
    return seconds // 3600, f"{seconds // 60 % 60:02d}{seconds % 60:02d}{fraction:0{decimals}d}"


def _texts(angle, length):
    """How angles and lengths are written in these units."""

    def of_angle(value):
        return "{}.{}".format(*_packed(value, 2)) if angle == "dms" else f"{value % tau / tau * CIRCLES[angle]:.6f}"

    return of_angle, lambda value: "" if np.isnan(value) else f"{value / METRES[length]:.4f}"


def gsi(day, angle="gon", length="m", width=16, marked="words"):
    """A station is `marked` by the words of its record, or by a code block."""
    lines, (unit, step) = [], {"m": ("6", 1e-4) if width == 16 else ("0", 1e-3), "ift": ("7", 0.3048e-4)}[length]

    def word(head, value):
        return f"{head}{'-' if str(value).startswith('-') else '+'}{str(value).lstrip('-').rjust(width, '0')}"

    def of_angle(index, value):
        if angle == "dms":
            return word(f"{index}.324", "{}{}".format(*_packed(value)))
        code, digits = {"gon": (2, 5), "deg": (3, 5), "mil": (5, 4)}[angle]
        return word(f"{index}.32{code}", round(value % tau / tau * CIRCLES[angle] * 10**digits))

    def add(index, name, *words):
        lines.append(
            "*" * (width == 16) + " ".join([word(f"{index}{(len(lines) + 1) % 10_000:04d}", name), *words]) + " "
        )

    for station in day.stations:
        if marked == "code":
            add(41, 21, word("42....", station.name), word("43....", round(station.height / METRES[length] * 1000)))
        else:
            add(11, station.name, word(f"88..1{unit}", round(station.height / step)))
        for one in station.shots:
            lengths = [
                word(f"{index}..0{unit}", round(value / step)) for index, value in ((31, one.slope), (87, one.height))
            ]
            add(
                11,
                one.target,
                of_angle(21, one.direction),
                of_angle(22, one.zenith),
                *lengths,
                *[word("71....", one.code)] * bool(one.code),
            )
    return "\n".join(lines) + "\n"


def sdr(day, angle="gon", length="m"):
    of_angle, of_length = _texts(angle, length)

    def record(head, names, values):
        return head + "".join(name.rjust(16) for name in names) + "".join(value.ljust(16) for value in values)

    flags = {"deg": "1", "gon": "2", "mil": "4"}[angle] + ("1" if length == "m" else "2") + "3111"
    lines = ["\x02", f"00NMSDR33 V04-04.02     01-Jan-26 08:00 {flags}", "10NMDAY             121111"]
    for station in day.stations:
        lines.append(record("02TP", [station.name], ["", "", "", of_length(station.height)]))
        for one in station.shots:
            values = of_length(one.slope), of_angle(one.zenith), of_angle(one.direction), one.code
            lines += [
                record("03NM", [], [of_length(one.height)]),
                record(f"09F{1 + one.is_second}", [station.name, one.target], values),
            ]
    return "\n".join([*lines, "\x0312345"]) + "\n"


def gts7(day, angle="gon", length="m"):
    of_angle, of_length = _texts(angle, length)
    lines = [
        "GTS-700 v3.0",
        "JOB     DAY,",
        f"UNITS   {'M' if length == 'm' else 'F'},{'G' if angle == 'gon' else 'D'}",
    ]
    for station in day.stations:
        lines.append(f"STN     {station.name},{of_length(station.height)},")
        for one in station.shots:
            lines += [
                f"{'SS' if one.code else 'FS'}      {one.target},{of_length(one.height)},{one.code}",
                f"SD      {of_angle(one.direction)},{of_angle(one.zenith)},{of_length(one.slope)}",
            ]
    return "\n".join(lines) + "\n"


def nikon(day, angle="gon", length="m"):
    of_angle, of_length = _texts(angle, length)
    lengths, angles = (
        {"m": "Metres", "ift": "Feet", "usft": "Feet US"},
        {"gon": "Gons", "dms": "DDDMMSS", "mil": "Mils"},
    )
    lines = ["CO,Nikon RAW data format V2.00", f"CO,Dist Units: {lengths[length]}", f"CO,Angle Units: {angles[angle]}"]
    lines += ["CO,Zero VA: Zenith", "CO,Coord Order: NEZ"]
    for station in day.stations:
        first = station.shots[0]
        lines.append(f"ST,{station.name},,{first.target},,{of_length(station.height)},,{of_angle(first.direction)}")
        for one in station.shots:
            values = of_length(one.height), of_length(one.slope), of_angle(one.direction), of_angle(one.zenith)
            lines.append(
                ",".join(["SS" if one.code else f"F{1 + one.is_second}", one.target, *values, "08:00:00", one.code])
            )
    return "\n".join(lines) + "\n"


def rw5(day, angle="gon", length="m"):
    of_angle, of_length = _texts(angle, length)
    lines = [
        "JB,NMDAY,DT01-01-2026",
        f"MO,AD0,UN{['ift', 'm', 'usft'].index(length)},SF1.0,EC1,EO0.0,AU{int(angle == 'gon')}",
    ]
    for station in day.stations:
        first = station.shots[0]
        lines += [f"OC,OP{station.name}", f"BK,OP{station.name},BP{first.target},BS,BC{of_angle(first.direction)}"]
        for one in station.shots:
            kind = "SS" if one.code else "FB"[one.target == first.target] + "DR"[one.is_second]
            values = f"AR{of_angle(one.direction)},ZE{of_angle(one.zenith)},SD{of_length(one.slope)}"
            lines += [
                f"LS,HI{of_length(station.height)},HR{of_length(one.height)}",
                f"{kind},OP{station.name},FP{one.target},{values},--{one.code}",
            ]
    return "\n".join(lines) + "\n"


def jobxml(day, angle="deg", length="m", ppm=14.0, prism=-0.0344):
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<JOBFile jobName="DAY">', "<FieldBook>"]

    def elements(**fields):
        return "".join(f"<{key}>{value}</{key}>" for key, value in fields.items())

    def record(tag, **fields):
        lines.append(f'<{tag} ID="{len(lines):08x}">{elements(**fields)}</{tag}>')
        return f"{len(lines) - 1:08x}"

    record("UnitsRecord", DistanceUnits="USSurveyFeet", AngleUnits="Gons")
    air = record("AtmosphereRecord", PPM=ppm, ApplyPPMToRawDistances="true")
    for station in day.stations:
        own = record("StationRecord", StationName=station.name, TheodoliteHeight=station.height, AtmosphereID=air)
        for one in station.shots:
            target = record("TargetRecord", PrismConstant=prism, TargetHeight=one.height)
            circle = elements(
                HorizontalCircle=degrees(one.direction),
                VerticalCircle=degrees(one.zenith),
                EDMDistance=(one.slope - prism) / (1 + 1e-6 * ppm),
                Face=f"Face{1 + one.is_second}",
            )
            names = {"Name": one.target, "Code": one.code, "Method": "DirectReading", "Deleted": "false"}
            record("PointRecord", **names, Circle=circle, StationID=own, TargetID=target)
    return "\n".join([*lines, "</FieldBook>", "</JOBFile>"]) + "\n"


def _forms(writer, angles, lengths, **more):
    return [
        (writer, {"angle": angle, "length": length} | more) for angle in angles.split() for length in lengths.split()
    ]


FORMS = [
    *_forms(gsi, "gon deg dms mil", "m ift"),
    *_forms(gsi, "gon dms", "m", width=8, marked="code"),
    *_forms(gsi, "gon", "ift", marked="code"),
    *_forms(sdr, "gon deg mil", "m ift usft"),
    *_forms(gts7, "gon dms", "m ift usft"),
    *_forms(nikon, "gon dms mil", "m ift usft"),
    *_forms(rw5, "gon dms", "m ift usft"),
    *_forms(jobxml, "deg", "m"),
]
WRITERS = gsi, sdr, gts7, nikon, rw5, jobxml
