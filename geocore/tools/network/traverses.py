"""The classical sheets of a network's traverses, and their check."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geocore.arrays import Array
from geocore.messages import Message
from geocore.network.traverses.figure import NORTH
from geocore.network.traverses.sheet import Tolerances, Traverse
from geocore.report.cells import length_text
from geocore.report.checks import Check, State
from geocore.report.model import Column, Table, column
from geocore.report.units import COUNT, METRE, MILLIMETRE
from geocore.tools.job import Job
from geocore.tools.network.point_tables import plan_labels
from geocore.tools.network.posing import Posed
from geocore.tools.network.settings import NetworkSettings
from geocore.tools.positions import grid_unit

_MISCLOSURES = ("angular", "longitudinal", "transverse")
_LISTED = 8  # points of a route


def _tolerances(job: Job) -> Tolerances:
    settings = NetworkSettings(job)
    return Tolerances(
        settings.traverse_angle, settings.traverse_constant, settings.traverse_along, settings.traverse_across
    )


class Sheets:
    def __init__(self, job: Job, posed: Posed, traverses: Sequence[Traverse]) -> None:
        self._job, self._posed, self._traverses, self._tolerances = job, posed, traverses, _tolerances(job)
        self._names, self._naming = posed.problem.network.names, posed.naming
        self._misclosures = np.array([one.misclosures for one in traverses])
        self._limits = np.array([one.limits(self._tolerances) for one in traverses])
        self._shares = np.nan_to_num(np.abs(self._misclosures) / self._limits)

    def _route(self, traverse: Traverse) -> str:
        names = [self._names[point] for point in traverse.route.points]
        return "→".join(names if len(names) <= _LISTED else [*names[:3], "…", *names[-3:]])

    def _culprits(self, traverse: Traverse) -> list[Message]:
        names = [self._names[point] for point in traverse.route.points]
        return [
            Message("culprit.angle", name=names[one.place])
            if one.is_angle
            else Message("culprit.side", name="→".join(names[one.place : one.place + 2]))
            for one in traverse.culprits(self._tolerances)
        ]

    def check(self) -> Check:
        """An angular misclosure comes first, since the others follow from it."""
        shares = self._shares
        number = int(shares.max(axis=1).argmax())
        kind, traverse = 0 if shares[number, 0] > 1 else int(shares[number].argmax()), self._traverses[number]
        size, figures = length_text if kind else self._naming.angle_text, (float(shares[number, kind]), 1.0)
        facts = {
            "route": self._route(traverse),
            "kind": Message(f"misclosure.{_MISCLOSURES[kind]}"),
            "size": size(abs(float(self._misclosures[number, kind]))),
            "limit": size(float(self._limits[number, kind])),
        }
        if figures[0] <= 1:
            return Check("traverses", State.PASSED, Message("passed.traverses", count=len(shares), **facts), *figures)
        text, culprits = Message("failed.traverse", **facts), self._culprits(traverse)
        text = Message("failed.traverse_culprits", text=text, names=culprits) if culprits else text
        return Check("traverses", State.FAILED, text, *figures)

    def summary(self) -> Table:
        traverses, exceeded = self._traverses, (self._shares > 1).any(axis=1)
        lengths, gaps = (
            np.array([one.sides.sum() for one in traverses]),
            np.array([abs(one.linear) for one in traverses]),
        )
        columns = [
            column("traverse", np.arange(len(traverses)) + 1, COUNT),
            Column("route", Message("column.traverse_route"), list(map(self._route, traverses))),
            column("length", lengths, replace(METRE, digits=1)),
        ]
        for at, key in enumerate(_MISCLOSURES):
            unit = MILLIMETRE if at else replace(self._naming.small_angle, digits=1)
            limit = Column(f"{key}_limit", Message("column.tolerance"), self._limits[:, at], unit)
            columns += [column(key, self._misclosures[:, at], unit), limit]
        blamed = [self._culprits(one) if bad else [] for one, bad in zip(traverses, exceeded.tolist(), strict=True)]
        columns += [
            column("linear", gaps, MILLIMETRE),
            column("one_in", np.round(lengths / np.maximum(gaps, 1e-4), -2), COUNT),
            Column("exceeded", None, exceeded),
            *[Column("", Message("column.culprit"), [Message("list.plain", names=one) for one in blamed])]
            * any(blamed),
        ]
        return Table("traverses", "traverses", columns, exceeded)

    def sheet(self) -> Table:
        numbers = [number for number, one in enumerate(self._traverses, 1) for _ in self._points(one)]
        values = np.vstack([self._rows(one) for one in self._traverses])
        whole, (east, north), unit = (
            self._naming.whole_angle,
            plan_labels(self._job, self._posed),
            grid_unit(self._posed.place.system),
        )
        columns = [
            column("traverse", np.array(numbers), COUNT),
            column("id", [self._names[point] for one in self._traverses for point in self._points(one)]),
            Column("angle", Message("column.turned_angle"), values[:, 0], whole),
            column("correction", values[:, 1], replace(self._naming.small_angle, digits=1)),
            Column("bearing", Message("column.bearing"), values[:, 2], whole),
            Column("side", Message("column.side"), values[:, 3], METRE),
            *(
                Column(key, Message("column.step", label=label), values[:, at], METRE)
                for key, label, at in (("de", east, 4), ("dn", north, 5))
            ),
            *(
                Column(key, Message("column.share", label=label), values[:, at], MILLIMETRE)
                for key, label, at in (("v_east", east, 6), ("v_north", north, 7))
            ),
            Column("sheet_east", east, values[:, 8], unit),
            Column("sheet_north", north, values[:, 9], unit),
        ]
        return Table("traverse_sheet", "traverse_sheet", columns, folded=True)

    @staticmethod
    def _points(traverse: Traverse) -> list[int]:
        route = traverse.route
        return [one for one in (route.first_sight, *route.points, route.last_sight) if one is not None and one != NORTH]

    @staticmethod
    def _rows(traverse: Traverse) -> Array:
        """A side and its bearing stand in the row of their start. The points sighted from the ends have rows too."""
        sides = np.column_stack(
            [traverse.sides, traverse.steps.imag, traverse.steps.real, traverse.shares.imag, traverse.shares.real]
        )
        corrections = np.where(np.isnan(traverse.angles + traverse.angular), np.nan, traverse.correction)
        at_points = [traverse.angles, corrections, traverse.bearings]
        rows = np.column_stack(
            [*at_points, np.vstack([sides, np.full(5, np.nan)]), traverse.places.imag, traverse.places.real]
        )
        before, after = np.full((2, 1, rows.shape[1]), np.nan)
        before[0, 2] = traverse.opening % (2 * np.pi)
        if traverse.route.first_sight not in (None, NORTH):
            rows = np.vstack([before, rows])
        if traverse.route.last_sight not in (None, NORTH):
            rows = np.vstack([rows, after])
        return rows
