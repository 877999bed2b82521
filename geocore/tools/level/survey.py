"""A levelling job's network and known heights, and how tables become them."""

from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.systems import System
from geocore.formats.instruments.fieldbook import Fieldbook
from geocore.formats.instruments.visits import Visits
from geocore.formats.limits import HIGHEST
from geocore.formats.tables import table as reader
from geocore.formats.tables.layout import READINGS, Layout
from geocore.levelling.network import Known, Network, build_network
from geocore.messages import GeocoreError, Message
from geocore.report.model import Table
from geocore.tools.job import Job
from geocore.tools.level.settings import WEIGHTINGS, LevelSettings

HELD = 1e-16  # m²: the variance of a fixed height among weighted ones
DIFFERENCES = Layout(
    ("dh", "dh_back", "rise", "fall", "length", "setups", "weight", "sigma"),
    ((("dh",), ("rise", "fall")),),
    (("dh",), ("dh", "length")),
    names=("from", "to"),
    aliases={"dz": "dh", "du": "dh", "sigma_up": "sigma"},
    fallbacks={"difference": "dh"},
    sparse=("rise",),
    largest_sigma=0.1,
)
_FURTHER_READINGS = ("back_upper", "back_lower", "fore_upper", "fore_lower", "back_second", "fore_second")
OBSERVATIONS = replace(
    DIFFERENCES,
    roles=(
        *DIFFERENCES.roles,
        *READINGS,
        "back_length",
        "side_length",
        "fore_length",
        *_FURTHER_READINGS,
        "chainage",
        "height",
    ),
    needs=((("back", "fore"), ("back", "intermediate"), *DIFFERENCES.needs[0]),),
    wanted=(("length", "sigma", "weight", "setups", "back"),),
    wanted_beside={"back": "intermediate"},
    sparse=("rise", "back"),
)
KNOWN = Layout(
    ("height", "sigma"),
    ((("height",),),),
    (("height",), ("height", "sigma"), ("", "", "height")),
    aliases=dict.fromkeys(("orthometric", "elevation", "z"), "height") | {"sigma_up": "sigma", "sigma_z": "sigma"},
    fallbacks={"ellipsoidal": "height"},
    switches=("enable", "fixed", "solution"),
    may_be_zero=("sigma",),
    largest_sigma=0.1,
)
_PLAN = Layout(("east", "north"), ((("east", "north"),),), (("east", "north"), ("east", "north", "")), plane=("",))


def plan_system(job: Job) -> System | None:
    system = job.system("system")
    if system and not system.projection:
        raise job.error("system", GeocoreError("error.plan_system"))
    return system


def plan_layout(job: Job) -> Layout:
    return replace(_PLAN, expected={"": job.expected("system")}) if plan_system(job) else _PLAN


@dataclass
class Survey:
    network: Network
    weighting: str
    lines: list[int]
    known: Known = field(default_factory=Known)
    plan: dict[str, tuple[float, float]] = field(default_factory=dict)
    setups: Array | None = None
    # What a Gama file settles unless the user does:
    datum: str | None = None
    datum_points: list[str] = field(default_factory=list)
    sigma0: float | None = None
    a_priori: bool = False
    confidence: float | None = None
    floating: dict[str, float] = field(default_factory=dict)  # datum points of parts that no known height holds
    # What comes with staff readings:
    book: Fieldbook | None = None
    visits: Visits | None = None
    sides: Array | None = None  # true for intermediate sights
    benchmarks: Table | None = None
    codes: dict[str, str] = field(default_factory=dict)
    rows: reader.Table | None = None  # one for each observation


def read_known(job: Job) -> Known:
    if (table := job.optional_table("known")) is None:
        return Known()
    if (lofty := np.abs(table.column("height")) > HIGHEST).any():
        raise job.error("known", table.error("error.height_size", int(lofty.argmax())))
    heights = dict(zip(table.names, table.column("height").tolist(), strict=True))
    if not table.has("sigma"):
        return Known(heights)
    if LevelSettings(job).datum != "weighted":
        job.notes.append(Message("note.known_sigmas_unused"))
        return Known(heights)
    with job.blaming("known"):
        return Known(heights, np.maximum(table.column("sigma") ** 2, HELD))


def single_runs(job: Job, table: reader.Table) -> reader.Table:
    """A row with a forward and a back run becomes two observations."""
    if not table.has("dh"):
        rises = table.stack("rise", "fall", blank=np.nan)
        if (empty := np.isnan(rises).all(axis=1)).any():
            raise table.error("error.blank", int(empty.argmax()), column=Message("role.dh"))
        table.values["dh"] = np.nan_to_num(np.abs(rises)) @ [1, -1]
    if not table.has("dh_back"):
        return table
    forward, back = table.column("dh"), table.values["dh_back"]
    if (np.abs(forward - back) < np.abs(forward + back)).sum() > np.isfinite(back).sum() / 2:
        job.remarks.append(Message("warning.back_sign"))
        back = -back
    rows, returning = np.nonzero(np.column_stack([np.ones(len(back)), np.isfinite(back)]))
    runs = table.take(rows.tolist())
    ends = np.array([runs.texts["from"], runs.texts["to"]], dtype=object)
    runs.texts["from"], runs.texts["to"] = np.where(returning, ends[::-1], ends).tolist()
    runs.names = list(map("{}→{}".format, runs.texts["from"], runs.texts["to"]))
    runs.values["dh"] = np.where(returning, back[rows], forward[rows])
    return runs


def from_table(job: Job, table: reader.Table) -> Survey:
    lengths = table.column("length") / 1000 if table.has("length") else None
    weighting = LevelSettings(job).weights
    if weighting == "auto":
        weighting = next(filter(table.has, WEIGHTINGS), "equal")
        if weighting == "equal":
            job.remarks.append(Message("warning.equal_weights"))
    elif weighting != "equal" and not table.has(weighting):
        raise job.error("weights", GeocoreError("error.no_weights", role=Message(f"role.{weighting}")))
    if weighting == "length" and lengths is not None:
        cofactors = lengths
    elif weighting == "equal":
        cofactors = np.ones(len(table.lines))
    elif weighting == "sigma":
        cofactors = table.column("sigma") ** 2
    elif weighting == "weight":
        cofactors = 1 / table.column("weight")
    else:
        cofactors = table.column("setups")
    setups = table.column("setups") if np.isfinite(table.column("setups", blank=np.nan)).all() else None
    network = build_network(table.texts["from"], table.texts["to"], table.column("dh"), cofactors, lengths)
    return Survey(network, weighting, table.lines, setups=setups, rows=table)


def observation_keys(network: Network) -> list[str]:
    """Names that keep their meaning when other rows come and go: A>B, and A>B#2 for its repeat."""
    seen: Counter[str] = Counter()
    keys = []
    for start, end in zip(network.start.tolist(), network.end.tolist(), strict=True):
        key = f"{network.names[start]}>{network.names[end]}"
        seen[key] += 1
        keys.append(key if seen[key] == 1 else f"{key}#{seen[key]}")
    return keys
