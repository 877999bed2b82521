"""A levelling job's network and known heights, and how tables become them."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from geocore.arrays import Array
from geocore.formats.tables import table as reader
from geocore.formats.tables.layout import HIGHEST, Layout
from geocore.levelling.network import Known, Network, build_network
from geocore.messages import GeocoreError, Message
from geocore.report.model import Table
from geocore.tasks.job import Job

WEIGHTINGS = ("sigma", "weight", "length", "setups")  # in the order of preference
HELD = 1e-16  # m²: the variance of a fixed height among weighted ones
OBSERVATIONS = Layout(
    ("dh", "dh_back", "length", "setups", "weight", "sigma"),
    ((("dh",),),),
    (("dh",), ("dh", "length")),
    names=("from", "to"),
    aliases={"dz": "dh", "sigma_up": "sigma"},
    fallbacks={"difference": "dh"},
)
KNOWN = Layout(
    ("height", "sigma"),
    ((("height",),),),
    (("height",), ("height", "sigma"), ("", "", "height")),
    aliases={"orthometric": "height", "z": "height", "sigma_up": "sigma", "sigma_z": "sigma"},
    fallbacks={"ellipsoidal": "height"},
    may_be_zero=("sigma",),
)
PLAN = Layout(("east", "north"), ((("east", "north"),),), (("east", "north"), ("east", "north", "")), plane=("",))


@dataclass
class Survey:
    network: Network
    weighting: str
    lines: list[int]
    known: Known = field(default_factory=Known)
    plan: dict[str, tuple[float, float]] = field(default_factory=dict)
    # What a Gama file settles unless the user does:
    datum: str | None = None
    datum_points: list[str] = field(default_factory=list)
    sigma0: float | None = None
    a_priori: bool = False
    benchmarks: Table | None = None  # the points of an instrument file


def read_known(job: Job) -> Known:
    if (table := job.optional_table("known")) is None:
        return Known()
    if (lofty := np.abs(table.column("height")) > HIGHEST).any():
        raise job.error("known", table.error("error.height_size", int(lofty.argmax())))
    heights = dict(zip(table.names, table.column("height").tolist(), strict=True))
    if not table.has("sigma"):
        return Known(heights)
    if job["datum"] != "weighted":
        job.notes.append(Message("note.known_sigmas_unused"))
        return Known(heights)
    with job.blaming("known"):
        return Known(heights, np.maximum(_sigmas(job, table) ** 2, HELD))


def _sigmas(job: Job, table: reader.Table) -> Array:
    sigmas = table.column("sigma")
    if "sigma" not in table.with_unit and np.median(sigmas) >= 0.1:
        job.warnings.append(Message("warning.sigma_unit", value=float(np.median(sigmas))))
    return sigmas


def single_runs(job: Job, table: reader.Table) -> reader.Table:
    """A row with a forward and a back run becomes two observations."""
    if not table.has("dh_back"):
        return table
    forward, back = table.column("dh"), table.values["dh_back"]
    if (np.abs(forward - back) < np.abs(forward + back)).sum() > np.isfinite(back).sum() / 2:
        job.warnings.append(Message("warning.back_sign"))
        back = -back
    rows, returning = np.nonzero(np.column_stack([np.ones(len(back)), np.isfinite(back)]))
    runs = table.take(rows.tolist())
    ends = np.array([runs.texts["from"], runs.texts["to"]], dtype=object)
    runs.texts["from"], runs.texts["to"] = np.where(returning, ends[::-1], ends).tolist()
    runs.names = list(map("{}→{}".format, runs.texts["from"], runs.texts["to"]))
    runs.values["dh"] = np.where(returning, back[rows], forward[rows])
    return runs


def from_table(job: Job, table: reader.Table) -> Survey:
    lengths = None
    if table.has("length"):
        lengths, unit = table.column("length"), "m" if "length" in table.with_unit else job["length_unit"]
        if unit == "auto":
            unit = "m" if np.median(lengths) > 20 else "km"
            job.warnings.append(Message("warning.length_unit", unit=unit))
        lengths = lengths / (1000 if unit == "m" else 1)
    weighting = job["weights"]
    if weighting == "auto":
        weighting = next(filter(table.has, WEIGHTINGS), "equal")
        job.warnings += [Message("warning.equal_weights")] * (weighting == "equal")
    elif weighting != "equal" and not table.has(weighting):
        raise job.error("weights", GeocoreError("error.no_weights", role=Message(f"role.{weighting}")))
    if weighting == "length" and lengths is not None:
        cofactors = lengths
    elif weighting == "equal":
        cofactors = np.ones(len(table.lines))
    else:
        cofactors = (
            _sigmas(job, table) ** 2
            if weighting == "sigma"
            else table.column(weighting) ** (-1 if weighting == "weight" else 1)
        )
    network = build_network(table.texts["from"], table.texts["to"], table.column("dh"), cofactors, lengths)
    return Survey(network, weighting, table.lines)


def observation_keys(network: Network) -> list[str]:
    """Names that keep their meaning when other rows come and go: A>B, and A>B#2 for its repeat."""
    seen: Counter[str] = Counter()
    keys = []
    for start, end in zip(network.start.tolist(), network.end.tolist(), strict=True):
        key = f"{network.names[start]}>{network.names[end]}"
        seen[key] += 1
        keys.append(key if seen[key] == 1 else f"{key}#{seen[key]}")
    return keys
